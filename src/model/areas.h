/* Prices and balances by area. In a grid of links alone that names no areas, each bus is one. */
#pragma once

#include "model/run.h"

typedef enum {
    STK_AREA_DEMAND,
    STK_AREA_OUTPUT, /* the net power of all its resources */
    STK_AREA_UNSERVED,
    STK_AREA_EXPORT, /* output + unserved − demand: what lines and links carry away */
    STK_AREA_PRICE,  /* the mean at its buses, weighted by demand if it has any; may be NAN */
    STK_AREA_LOWEST_PRICE,
    STK_AREA_HIGHEST_PRICE,
    STK_N_AREA_FIGURES,
} StkAreaFigure;

extern const char *const stk_area_figure_keys[STK_N_AREA_FIGURES];

typedef struct {
    const char *name;                   /* the run's; empty for the buses that name no area */
    double *series[STK_N_AREA_FIGURES]; /* per period, in MW or per MWh */
    /* Before any look-ahead: MWh, the mean price weighted likewise, and the extremes. */
    double totals[STK_N_AREA_FIGURES];
} StkAreaBalance;

/* StkAreaBalance, in the order of their first buses. It is empty without a schedule or a grid, or
 * with fewer than two areas. */
GArray *stk_run_list_areas(const StkRun *run);

/* In a profit run that need not serve it, this is the bus's part of what is sold. */
double stk_run_bus_demand(const StkRun *run, int bus, int t);
