#include "io/results/figures.h"

#include <math.h>

#define AMOUNT(member) #member, STK_FIGURE_AMOUNT, offsetof(StkTotals, member)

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
    {"fuel", STK_FIGURE_FUEL, offsetof(StkTotals, fuel)},
    {AMOUNT(trade_cost), STK_FEATURE_TRADES},
    {AMOUNT(unserved), STK_FEATURE_UNSERVED},
    {AMOUNT(unserved_cost), STK_FEATURE_UNSERVED},
    {AMOUNT(missed_reserve), STK_FEATURE_RESERVE_SHORTFALL | STK_FEATURE_PRODUCTS},
    {AMOUNT(shortfall_cost), STK_FEATURE_RESERVE_SHORTFALL | STK_FEATURE_PRODUCTS},
    {AMOUNT(penalty_cost), STK_FEATURE_LIMITS},
    {AMOUNT(overload), STK_FEATURE_OVERLOADS},
    {AMOUNT(overload_cost), STK_FEATURE_OVERLOADS},
    {AMOUNT(stored_value), STK_FEATURE_STORAGE | STK_FEATURE_HYDRO},
    {NULL},
};

const StkFigure *stk_next_figure(const StkProblem *problem, const StkFigure *figure)
{
    for (figure = figure ? figure + 1 : stk_figures; figure->key; figure++)
        if (figure->kind == STK_FIGURE_FUEL ? problem->n_fuels > 0
                                            : !figure->needs || (figure->needs & problem->features))
            return figure;
    return NULL;
}

double stk_figure_total(const StkFigure *figure, const StkTotals *totals, const StkProblem *problem)
{
    if (figure->kind == STK_FIGURE_STARTS)
        return totals->starts;
    if ((figure->kind == STK_FIGURE_INCOME || figure->kind == STK_FIGURE_PROFIT) &&
        !problem->has_prices)
        return NAN;
    if (figure->kind == STK_FIGURE_PROFIT)
        return totals->income - totals->cost;
    return G_STRUCT_MEMBER(double, totals, figure->offset);
}
