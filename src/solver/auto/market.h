/* The rules that tie units together, and their prices.
 *
 * With W the renewable power taken, S the power served or sold and R the reserve required or sold,
 * the two main rules are: outputs + W = S, and reaches + W >= S + R. */
#pragma once

#include "solver/auto/plan.h"
#include "solver/search.h"

/* What the rest of the system can do in one period. */
typedef struct {
    double renewable_low, renewable_high; /* 0 if there are lines: each source then acts alone */
    double sales_low, sales_high, sales_price;
    double reserve_low, reserve_high, reserve_price;
} StkSlack;

/* Where each kind of price begins in a vector of prices. The same places serve for the amounts by
 * which the rules are missed. */
typedef struct {
    int power, reach; /* by period */
    int lines;        /* [line * n_periods + t] */
    int crews;        /* [plant * n_periods + t] */
    int energy;       /* by unit */
    int switches;     /* by unit */
    int count;
} StkPriceLayout;

/* How one price has been moving. */
typedef struct {
    double trend, magnitude; /* running means of its rule's excess, and of the square of that */
    double gain;             /* 0 before the first step */
} StkPace;

/* Immutable, and shared by all of a solve's threads. */
typedef struct {
    const StkProblem *problem;
    StkUnitModel *units;
    StkSlack *slack;
    StkPriceLayout at;
    int n_crews;        /* 0 unless starts per plant are limited */
    gboolean has_ramps; /* whether any unit is ramped */
    double most_loss; /* more than any schedule has, so a bound above it proves that none exists */
    double typical_price; /* per MWh, for scaling steps */
    double typical_size;  /* MW of a unit */
} StkMarket;

StkMarket *stk_market_new(const StkProblem *problem);
void stk_market_free(StkMarket *market);
/* Prices read off the merit order. Free with g_free(). */
double *stk_market_first_prices(const StkMarket *market);

typedef struct {
    double net_demand; /* S - W */
    double reserve;
    double power_price, reach_price;
    /* If the slack sets the price, the net demand can move between these at that price. */
    double least, most, slack_price;
} StkClearing;

/* Moves one period's two prices by their steps times what `power` and `reach` leave short, with the
 * slack responding to the new prices. `from` holds the old prices. */
StkClearing stk_market_clear(const StkSlack *slack, StkClearing from, double power, double reach,
                             double power_step, double reach_step);

/* The demand that a profit run leaves unserved even with all its renewables taken. */
static inline double stk_unsold(const StkSlack *slack, double net_demand)
{
    return MAX(slack->sales_high - slack->renewable_high - net_demand, 0);
}

/* What a MW at `bus` earns from the lines' prices. */
double stk_market_line_income(const StkMarket *market, const double *prices, int bus, int t);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkMarket, stk_market_free)
