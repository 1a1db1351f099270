/* The lines that bind and the areas of a run that has a schedule, as tables of results. */
#pragma once

#include "io/results/result-columns.h"

/* Each has its headings alone if there is nothing to list. */
StkTable *stk_binding_result_table(const StkRun *run);
StkTable *stk_area_result_table(const StkRun *run);
/* A column "area_KEY:NAME" for each figure of each area. */
void stk_columns_add_areas(StkColumns *sheet);
