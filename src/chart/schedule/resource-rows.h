/* The rows of stores, hydro stations and trades in the commitment chart. */
#pragma once

#include "chart/frame/chart-private.h"

/* `restricted` has the names of those with a row in the availability table. */
void stk_add_resource_items(StkChart *chart, GHashTable *restricted);
void stk_add_resource_keys(StkChart *chart);
void stk_draw_resource_row(StkChart *chart, int asset, double top, double bottom);
void stk_describe_resource_row(const StkRun *run, int asset, int t, GString *text);
