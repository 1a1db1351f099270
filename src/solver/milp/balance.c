/* The balance of power and the spinning reserve of one period. */
#include "solver/milp/formulation-private.h"

#include <math.h>

/* A surplus is a little dearer than a shortage, so that a ramp too steep is told as power missing.
 */
#define SURPLUS_PREMIUM 1.001

/* The knapsacks take what the resources can supply from the system, and leave out a reserve that
 * may fall short. */
#define KNAPSACK_FEATURES                                                                          \
    (STK_FEATURES_THERMAL | STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE |                          \
     STK_FEATURE_RESERVE_SHORTFALL)

static void add_all_resources(StkFormulation *formulation, int t, StkAmount amount)
{
    for (int r = 0; r < formulation->system->n_resources; r++)
        stk_add_resource_terms(formulation, r, t, amount, 1);
}

/* Power generated below and above the demand. */
typedef struct {
    StkSum shortage, surplus;
} Imbalance;

static Imbalance add_balance(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    Imbalance imbalance = {0};
    if (!isfinite(problem->demand[t]) || stk_period_is_frozen(formulation, t))
        return imbalance;
    for (int g = 0; g < formulation->n_groups; g++)
        stk_add_power_terms(formulation, &formulation->groups[g], t, 1);
    add_all_resources(formulation, t, STK_AMOUNT_POWER);
    double penalty = stk_breach_penalty(STK_RULE_DEMAND);
    if (problem->must_serve)
        imbalance.shortage = stk_add_miss_term(formulation, 1, INFINITY, penalty, t, t + 1,
                                               (StkLabel){"shortage", 0, t, -1});
    imbalance.surplus = stk_add_miss_term(formulation, -1, INFINITY, SURPLUS_PREMIUM * penalty, t,
                                          t + 1, (StkLabel){"surplus", 0, t, -1});
    stk_program_end_row(formulation->program, problem->must_serve ? problem->demand[t] : -INFINITY,
                        problem->demand[t]);
    return imbalance;
}

/* Reserve is what the units can reach less what they generate. Where demand is met exactly the
 * latter is known, which leaves a row that is nearly a knapsack. */
static void add_reserve(StkFormulation *formulation, int t, Imbalance imbalance)
{
    const StkProblem *problem = formulation->problem;
    StkProgram *program = formulation->program;
    gboolean by_demand = problem->must_serve && isfinite(problem->demand[t]) &&
                         !stk_period_is_frozen(formulation, t);
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkGroup *group = &formulation->groups[g];
        const StkCell *cell = &group->cells[t];
        if (!group->unit->holds_reserve) {
            stk_add_power_terms(formulation, group, t, 1);
        } else if (cell->has_reach) {
            stk_program_add_term(program, group->unit->pmin[t], cell->on);
            stk_program_add_term(program, 1, cell->reach);
        } else if (!stk_sum_is_zero(cell->on)) {
            stk_add_capacity_terms(formulation, group, t);
        }
        if (!by_demand)
            stk_add_power_terms(formulation, group, t, -1);
    }
    add_all_resources(formulation, t, STK_AMOUNT_SPINNING);
    if (by_demand) {
        add_all_resources(formulation, t, STK_AMOUNT_POWER);
        stk_program_add_term(program, 1, imbalance.shortage);
        stk_program_add_term(program, -1, imbalance.surplus);
        stk_program_add_term(program, -1, stk_sum_constant(problem->demand[t]));
    }
    if (problem->must_serve)
        stk_add_miss_term(formulation, 1, problem->reserve_shortfall_price,
                          stk_breach_penalty(STK_RULE_RESERVE), t, t + 1,
                          (StkLabel){"missing", 0, t, -1});
    stk_program_end_row(program, problem->must_serve ? problem->reserve[t] : -INFINITY,
                        problem->sells_reserve ? problem->reserve[t] : INFINITY);
}

/* The units that are on can cover demand and reserve, and can go as low as the demand. */
static void add_knapsacks(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    StkProgram *program = formulation->program;
    StkSupplyRange supply = formulation->system->supply[t];
    double reserve = isinf(problem->reserve_shortfall_price) ? problem->reserve[t] : 0;
    double least = problem->demand[t] + reserve - supply.most;
    double most = problem->demand[t] - supply.least;
    if (problem->must_serve) {
        for (int g = 0; g < formulation->n_groups; g++) {
            if (!stk_sum_is_zero(formulation->groups[g].cells[t].on))
                stk_add_capacity_terms(formulation, &formulation->groups[g], t);
        }
        stk_program_move_row(program, formulation->knapsacks, least, INFINITY);
    }
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkGroup *group = &formulation->groups[g];
        stk_program_add_term(program, -group->unit->pmin[t], group->cells[t].on);
    }
    stk_program_move_row(program, formulation->knapsacks, -most, INFINITY);
}

static void add_income(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    StkProgram *program = formulation->program;
    double price = problem->step * problem->price[t];
    double reserve_price = problem->step * problem->reserve_income[t];
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkGroup *group = &formulation->groups[g];
        const StkCell *cell = &group->cells[t];
        stk_program_add_cost(program, -price * group->unit->pmin[t], cell->on);
        stk_program_add_cost(program, -price, cell->above);
        if (cell->has_reach && problem->sells_reserve) {
            stk_program_add_cost(program, -reserve_price, cell->reach);
            stk_program_add_cost(program, reserve_price, cell->above);
        }
    }
}

void stk_formulate_period(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    gboolean seeks_loss = formulation->options.goal == STK_GOAL_LOSS;
    if (problem->for_profit && seeks_loss)
        add_income(formulation, t);
    Imbalance imbalance = add_balance(formulation, t);
    if (stk_reserve_matters(formulation, t))
        add_reserve(formulation, t, imbalance);
    if (!stk_period_is_frozen(formulation, t) && seeks_loss && isfinite(problem->demand[t]) &&
        stk_system_has_only(formulation->system, KNAPSACK_FEATURES))
        add_knapsacks(formulation, t);
}
