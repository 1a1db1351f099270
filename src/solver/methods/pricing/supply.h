/* The least cost of each total output of a set of running units, and the best total to choose. */
#pragma once

#include "solver/methods/units/rules.h"

/* Between two knots the marginal price is linear in output. */
typedef struct {
    double mw, price, cost;
} StkKnot;

typedef struct {
    StkKnot *knots; /* at least one; the first has every unit at its lower limit */
    int n_knots;
    double high, top; /* the most output, and the most output plus reserve */
} StkSupplyCurve;

/* What the units sell or serve in one period. */
typedef struct {
    double power, reserve;
} StkSale;

/* The knot that would lie at `mw`. Beyond the last one its price continues. */
StkKnot stk_supply_at(const StkSupplyCurve *supply, double mw);
/* The total with the least loss in period `t`, or the nearest one if the units cannot serve it. */
StkSale stk_supply_best_sale(const StkSupplyCurve *supply, const StkRules *rules, int t);
/* The income per hour, if it is a profit run, less the cost of the offers that are taken. */
double stk_sale_income(StkSale sale, const StkRules *rules, int t);
