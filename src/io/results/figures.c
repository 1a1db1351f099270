#include "io/results/figures.h"

#include <math.h>

const StkFigure stk_figures[] = {
    {"energy", STK_FIGURE_AMOUNT, offsetof(StkTotals, energy)},
    {"starts", STK_FIGURE_STARTS},
    {"running_cost", STK_FIGURE_AMOUNT, offsetof(StkTotals, running_cost)},
    {"start_cost", STK_FIGURE_AMOUNT, offsetof(StkTotals, start_cost)},
    {"stop_cost", STK_FIGURE_AMOUNT, offsetof(StkTotals, stop_cost)},
    {"co2_cost", STK_FIGURE_AMOUNT, offsetof(StkTotals, co2_cost)},
    {"cost", STK_FIGURE_AMOUNT, offsetof(StkTotals, cost)},
    {"energy_income", STK_FIGURE_INCOME, offsetof(StkTotals, energy_income)},
    {"reserve_income", STK_FIGURE_INCOME, offsetof(StkTotals, reserve_income)},
    {"income", STK_FIGURE_INCOME, offsetof(StkTotals, income)},
    {"profit", STK_FIGURE_PROFIT},
    {"co2", STK_FIGURE_AMOUNT, offsetof(StkTotals, co2)},
    {NULL},
};

double stk_figure_total(const StkFigure *figure, const StkTotals *totals, const StkProblem *problem)
{
    if (figure->kind == STK_FIGURE_STARTS)
        return totals->starts;
    if (figure->kind != STK_FIGURE_AMOUNT && !problem->has_prices)
        return NAN;
    if (figure->kind == STK_FIGURE_PROFIT)
        return totals->income - totals->cost;
    return G_STRUCT_MEMBER(double, totals, figure->offset);
}
