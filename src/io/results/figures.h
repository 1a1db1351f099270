/* The sums that every export gives for a unit, a period and the whole run. */
#pragma once

#include "model/check.h"

typedef struct {
    const char *key;
    enum {
        STK_FIGURE_AMOUNT,
        STK_FIGURE_INCOME, /* absent without prices, as is the profit */
        STK_FIGURE_PROFIT,
        STK_FIGURE_STARTS,
    } kind;
    size_t offset; /* in StkTotals, of an amount or an income */
} StkFigure;

extern const StkFigure stk_figures[]; /* ends with a NULL key */

/* NAN if the figure is absent. */
double stk_figure_total(const StkFigure *figure, const StkTotals *totals,
                        const StkProblem *problem);
