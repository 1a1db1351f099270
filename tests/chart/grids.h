/* Runs on grids, with prices worked by hand so that they do not depend on a solver. */
#pragma once

#include "chart/network/map.h"
#include "support/builder.h"

#define STK_TRIANGLE_LINE 2 /* from A to C, which binds in the second period */

/* `outputs` is as for stk_test_schedule(). `bus_prices` may be NULL. */
StkRun *stk_priced_run(const StkCase *input, const char *outputs, const double *bus_prices,
                       const StkLinePrice *line_prices, guint n_line_prices);
/* Two half hours on a triangle A, B, C of equal lines, with a link from C to D. */
StkRun *stk_triangle_run(void);
/* `side` × `side` buses without coordinates, fed from one corner. */
StkRun *stk_lattice_run(int side, int n_periods);

void stk_add_map_tests(void);
