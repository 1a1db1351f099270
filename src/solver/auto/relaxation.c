#include "solver/auto/relaxation.h"

#include "solver/auto/resources/resource-plans.h"

#include <string.h>

/* Nanoseconds for one period of a unit's programme, without ramps and with them. */
#define PLAIN_EFFORT 20
#define RAMPED_EFFORT 120
#define TALLY_EFFORT 4 /* likewise */
/* A unit that has been idle this long is left so in nearby plans. Its shares fade for longer. */
#define IDLE_EVALUATIONS 12
#define FADED_EVALUATIONS 150

StkRelaxation *stk_relaxation_new(const StkLagrangian *lagrangian)
{
    const StkProblem *problem = lagrangian->problem;
    StkRelaxation *relaxation = g_new0(StkRelaxation, 1);
    relaxation->lagrangian = lagrangian;
    relaxation->leaders = g_new(int, problem->n_units + 1);
    for (int i = 0; i < problem->n_units; i++) {
        if (lagrangian->units[i].twin == i) {
            relaxation->leaders[relaxation->n_leaders++] = i;
            relaxation->effort_of_plans +=
                (double)problem->n_periods *
                (lagrangian->units[i].ramped ? RAMPED_EFFORT : PLAIN_EFFORT);
        }
    }
    relaxation->n_planners = stk_workers_count();
    relaxation->planners = g_new0(StkPlanner *, relaxation->n_planners);
    relaxation->planners[0] = stk_planner_new(problem);
    relaxation->cuts = stk_cuts_new(lagrangian);
    relaxation->congestion = stk_congestion_new(lagrangian);
    relaxation->plans = stk_plans_new(problem);
    relaxation->values = g_new0(double, problem->n_units + 1);
    relaxation->idle = g_new0(int, problem->n_units + 1);
    relaxation->slack = g_new0(StkSlack, problem->n_periods);
    relaxation->amounts = g_new0(double, lagrangian->at.count);
    return relaxation;
}

void stk_relaxation_free(StkRelaxation *relaxation)
{
    for (int k = 0; k < relaxation->n_planners; k++)
        g_clear_pointer(&relaxation->planners[k], stk_planner_free);
    g_free(relaxation->planners);
    g_free(relaxation->leaders);
    stk_cuts_free(relaxation->cuts);
    stk_congestion_free(relaxation->congestion);
    stk_plans_free(relaxation->plans);
    g_free(relaxation->values);
    g_free(relaxation->idle);
    g_free(relaxation->slack);
    g_free(relaxation->amounts);
    g_free(relaxation);
}

void stk_relaxation_make_offers(const StkRelaxation *relaxation, int i, StkPlanner *planner)
{
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    stk_offer_multipliers(lagrangian, relaxation->multipliers, i, planner);
    stk_congestion_offer(relaxation->congestion, i, stk_planner_offers(planner));
    stk_cuts_add_bonuses(relaxation->cuts, i, stk_planner_offers(planner));
    stk_planner_end_offers(planner, &lagrangian->units[i]);
}

static void plan_leader(StkRelaxation *relaxation, StkPlanner *planner, int i)
{
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    const StkUnitModel *unit = &lagrangian->units[i];
    StkPlan plan = stk_plan_in(relaxation->plans, i);
    if (relaxation->effort != STK_PLAN_NEARBY || relaxation->idle[i] < IDLE_EVALUATIONS) {
        stk_relaxation_make_offers(relaxation, i, planner);
        relaxation->values[i] =
            stk_plan_unit(planner, unit, relaxation->multipliers[lagrangian->at.switches + i],
                          relaxation->effort, plan);
    }
    relaxation->idle[i] = stk_plan_is_idle(planner, unit, plan) ? relaxation->idle[i] + 1 : 0;
}

StkPlanner *stk_relaxation_planner(StkRelaxation *relaxation, int worker)
{
    if (!relaxation->planners[worker])
        relaxation->planners[worker] = stk_planner_new(relaxation->lagrangian->problem);
    return relaxation->planners[worker];
}

typedef struct {
    StkRelaxation *relaxation;
    StkSideJob job;
} Planning;

/* The side job comes before the first leader. */
static void plan_leaders(int first, int end, int worker, gpointer data)
{
    const Planning *planning = data;
    StkRelaxation *relaxation = planning->relaxation;
    if (first == 0 && planning->job.run)
        planning->job.run(planning->job.data);
    for (int k = MAX(first, 1); k < end; k++)
        plan_leader(relaxation, stk_relaxation_planner(relaxation, worker),
                    relaxation->leaders[k - 1]);
}

/* Adds a leader and its twins to the amounts, and returns their part of the value. */
static double tally_leader(StkRelaxation *relaxation, int i)
{
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    const StkUnitModel *unit = &lagrangian->units[i];
    StkPlan plan = stk_plan_in(relaxation->plans, i);
    double value = relaxation->values[i];
    if (relaxation->idle[i] == 0)
        stk_lagrangian_add_plan(lagrangian, relaxation->planners[0], i, plan, unit->n_twins,
                                relaxation->amounts);
    if (isfinite(unit->data->max_switches)) {
        int k = lagrangian->at.switches + i;
        relaxation->amounts[k] = stk_count_switches(unit, plan.on, lagrangian->problem->n_periods) -
                                 unit->data->max_switches;
        value -= relaxation->multipliers[k] * unit->data->max_switches;
    }
    return unit->n_twins * value;
}

enum {
    TALLY_RULES,
    TALLY_CUTS,
    N_TALLIES
};

static void tally(int first, int end, int worker, gpointer data)
{
    StkRelaxation *relaxation = data;
    for (int k = 0; first == TALLY_RULES && k < relaxation->n_leaders; k++)
        relaxation->value += tally_leader(relaxation, relaxation->leaders[k]);
    for (int k = 0; end > TALLY_CUTS && k < relaxation->n_leaders; k++) {
        int i = relaxation->leaders[k];
        if (relaxation->idle[i] < MIN(relaxation->n_evaluations, FADED_EVALUATIONS))
            stk_cuts_tally(relaxation->cuts, i, stk_plan_in(relaxation->plans, i));
    }
}

static double value_of_rules(const StkRelaxation *relaxation)
{
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    const StkSystem *system = lagrangian->system;
    const double *multipliers = relaxation->multipliers;
    double value = system->fixed_cost;
    for (int t = 0; t < lagrangian->problem->n_periods; t++)
        value += stk_slack_value(&relaxation->slack[t], multipliers[lagrangian->at.power + t],
                                 multipliers[lagrangian->at.reach + t]);
    for (int k = 0; k < system->n_rows; k++) {
        double multiplier = multipliers[lagrangian->at.rows + k];
        if (multiplier != 0)
            value += multiplier * (multiplier > 0 ? system->rows[k].low : system->rows[k].high);
    }
    return value + stk_congestion_value(relaxation->congestion, relaxation->slack, multipliers);
}

gboolean stk_relaxation_evaluate_beside(StkRelaxation *relaxation, const double *multipliers,
                                        StkPlanEffort effort, StkSideJob job)
{
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    relaxation->multipliers = multipliers;
    relaxation->effort = effort;
    relaxation->n_evaluations++;
    stk_cuts_limit_prices(relaxation->cuts, multipliers);
    const GArray *cuts = relaxation->cuts->list;
    stk_cuts_discount_slack(lagrangian, (const StkCut *)(gconstpointer)cuts->data, (int)cuts->len,
                            relaxation->slack);
    stk_share_stretches(relaxation->n_leaders + 1, relaxation->effort_of_plans + job.effort,
                        plan_leaders, &(Planning){relaxation, job});

    memset(relaxation->amounts, 0, sizeof(double) * lagrangian->at.count);
    relaxation->value = stk_cuts_begin_tally(relaxation->cuts);
    stk_share_stretches(
        N_TALLIES, (double)TALLY_EFFORT * relaxation->n_leaders * lagrangian->problem->n_periods,
        tally, relaxation);
    relaxation->value += value_of_rules(relaxation);
    return relaxation->value < INFINITY;
}

gboolean stk_relaxation_evaluate(StkRelaxation *relaxation, const double *multipliers,
                                 StkPlanEffort effort)
{
    return stk_relaxation_evaluate_beside(relaxation, multipliers, effort, (StkSideJob){0});
}

double stk_relaxation_dual_value(const StkRelaxation *relaxation, StkSearch *search)
{
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    return (relaxation->value + stk_resources_value(relaxation->cuts, relaxation->multipliers,
                                                    relaxation->congestion, search)) *
           lagrangian->problem->step;
}
