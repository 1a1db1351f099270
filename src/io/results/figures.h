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
        STK_FIGURE_FUEL, /* an amount, given only if a fuel is burnt */
    } kind;
    size_t offset;     /* in StkTotals, of an amount or an income */
    StkFeatures needs; /* it is given only for a problem that has one of these; 0: for all */
} StkFigure;

extern const StkFigure stk_figures[]; /* ends with a NULL key */

/* The figure after `figure`, or the first for NULL, that the problem has use for; NULL at the end.
 */
const StkFigure *stk_next_figure(const StkProblem *problem, const StkFigure *figure);

#define STK_EACH_FIGURE(figure, problem)                                                           \
    const StkFigure *figure = stk_next_figure(problem, NULL);                                      \
    (figure);                                                                                      \
    (figure) = stk_next_figure(problem, figure)

/* NAN if the figure is absent. */
double stk_figure_total(const StkFigure *figure, const StkTotals *totals,
                        const StkProblem *problem);
