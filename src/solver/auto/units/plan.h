/* One unit's best plan at given prices, by dynamic programming.
 *
 * A running unit has an output P and a reach Q, its output plus its reserve. Reserve is priced
 * through the reach because that depends on the output before, and not on the output now. */
#pragma once

#include "solver/auto/units/unit-model.h"

/* What running in one period earns. The MW at P earns `power` - `power_fade` * P, and the MW of
 * reach at Q earns the greater of 0 and `reach` - `reach_fade` * Q. */
typedef struct {
    double power, power_fade;
    double reach, reach_fade;
    /* Earned for running at all, and in its place in the first and the last period of a run. */
    double bonus, first_bonus, last_bonus;
    double start_price; /* on top of the start cost; INFINITY forbids a start */
    double fuel_price;  /* on top of the fuel's own; not negative */
} StkOffer;

/* The MW of a reserve product at A earns the lesser of `most` and `price` - `fade` * A. */
typedef struct {
    double price, fade, most;
    gboolean takes_spare; /* whether the product takes any amount that earns nothing */
} StkAwardOffer;

/* What a reach of `reach` earns. */
static inline double stk_reach_income(const StkOffer *offer, double reach)
{
    if (offer->reach <= 0)
        return 0;
    if (offer->reach_fade * reach > offer->reach)
        return offer->reach * offer->reach / (2 * offer->reach_fade);
    return (offer->reach - offer->reach_fade * reach / 2) * reach;
}

/* Arrays by period, which the caller owns. */
typedef struct {
    guint8 *on;
    double *power, *reach;
    double *awards; /* [place * n_periods + t], for the products that the unit may hold, in order */
} StkPlan;

/* Those of every unit, one after another. */
typedef struct {
    int n_periods;
    int n_places; /* the most products that a unit may hold */
    StkPlan all;
} StkPlans;

StkPlans *stk_plans_new(const StkProblem *problem);
void stk_plans_free(StkPlans *plans);
void stk_plans_write(const StkPlans *plans, const StkProblem *problem, StkSchedule *schedule);

static inline StkPlan stk_plan_in(const StkPlans *plans, int unit)
{
    gsize first = (gsize)unit * plans->n_periods;
    return (StkPlan){plans->all.on + first, plans->all.power + first, plans->all.reach + first,
                     plans->all.awards + first * plans->n_places};
}

typedef enum {
    STK_PLAN_EXACT,
    STK_PLAN_NEARBY,  /* as exact, but starts only near those of `plan` or of the relaxed plan */
    STK_PLAN_RELAXED, /* ramps ignored; never dearer than the exact plan */
} StkPlanEffort;

/* Working memory for one thread. */
typedef struct StkPlanner StkPlanner;

StkPlanner *stk_planner_new(const StkProblem *problem);
void stk_planner_free(StkPlanner *planner);

/* Before a unit is planned, the caller fills in each period's offer, and then ends them. So it does
 * for each product that the unit may hold, either with prices or with offers, but not with both. A
 * price below 0 says that the product takes nothing, and 0 that it takes what is spare. */
StkOffer *stk_planner_offers(StkPlanner *planner);
double *stk_planner_award_prices(StkPlanner *planner, int product);
StkAwardOffer *stk_planner_award_offers(StkPlanner *planner, int product);
void stk_planner_end_offers(StkPlanner *planner, const StkUnitModel *unit);

/* Returns the plan's cost less its earnings, or INFINITY if the unit's own rules allow none.
 * `switch_price` is charged for each start and stop. The limit on switches is left to that
 * price, and a ramped unit ignores its zones. */
double stk_plan_unit(StkPlanner *planner, const StkUnitModel *unit, double switch_price,
                     StkPlanEffort effort, StkPlan plan);

/* Whether a plan gives nothing at all. */
gboolean stk_plan_is_idle(const StkPlanner *planner, const StkUnitModel *unit, StkPlan plan);

/* Moves the plan that was just made out of the unit's zones, if it can. The result proves nothing.
 */
void stk_plan_out_of_zones(StkPlanner *planner, StkPlan plan);
/* The exact plan's value alone. */
double stk_plan_value(StkPlanner *planner, const StkUnitModel *unit, double switch_price);

/* A plan's StkAmount by period, which is good until the planner is used again. */
const double *stk_plan_amounts(StkPlanner *planner, const StkUnitModel *unit, StkPlan plan,
                               int amount);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPlans, stk_plans_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPlanner, stk_planner_free)
