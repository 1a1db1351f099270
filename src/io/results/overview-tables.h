#pragma once

#include "model/run.h"

/* Appends StkTable items, if the run is valid and longer than a week. */
void stk_run_add_overview_tables(const StkRun *run, GPtrArray *tables);
