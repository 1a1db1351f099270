/* The rules that tie the units of one period together. */
#include "solver/milp/formulation-private.h"

#include <math.h>

/* A surplus is a little dearer than a shortage, so that a ramp too steep is told as power missing.
 */
#define SURPLUS_PREMIUM 1.001

/* Far enough apart to rank the rules. */
double stk_breach_penalty(StkRule rule)
{
    switch (rule) {
    case STK_RULE_RESERVE:
        return 1;
    case STK_RULE_DEMAND:
        return 1e3;
    case STK_RULE_LINE:
        return 1e6;
    default:
        return 1e8;
    }
}

/* By how much a rule is broken: nothing, unless the closest plan is sought. */
static StkQuantity add_breach(StkFormulation *formulation, double penalty, StkLabel label)
{
    if (formulation->options.goal != STK_GOAL_CLOSEST)
        return stk_quantity_constant(0);
    const double *blame = formulation->options.blame;
    StkQuantity breach =
        stk_program_add_column(formulation->program, STK_COLUMN_REAL, 0, INFINITY, label);
    stk_program_add_cost(formulation->program, penalty * (blame ? blame[label.period] : 1), breach);
    return breach;
}

static StkQuantity *renewable_at(const StkFormulation *formulation, int renewable, int t)
{
    return &formulation->renewables[(gsize)renewable * formulation->problem->n_periods + t];
}

static void add_renewables(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    for (int j = 0; j < problem->n_renewables; j++) {
        const StkSource *source = &problem->renewables[j];
        *renewable_at(formulation, j, t) =
            stk_period_is_frozen(formulation, t)
                ? stk_quantity_constant(
                      formulation->options.reference->renewable[(gsize)j * problem->n_periods + t])
                : stk_program_add_column(formulation->program, STK_COLUMN_REAL, source->low[t],
                                         source->high[t], (StkLabel){"renewable", j, t, -1});
    }
}

/* Adds `factor` times the power put in at `bus`, or everywhere if that is -1. */
static void add_generation_terms(StkFormulation *formulation, int t, int bus, double factor)
{
    const StkProblem *problem = formulation->problem;
    for (int g = 0; g < formulation->n_groups; g++) {
        if (bus < 0 || formulation->groups[g].unit->bus == bus)
            stk_add_power_terms(formulation, &formulation->groups[g], t, factor);
    }
    for (int j = 0; j < problem->n_renewables; j++) {
        if (bus < 0 || problem->renewables[j].bus == bus)
            stk_program_add_term(formulation->program, factor, *renewable_at(formulation, j, t));
    }
}

/* Power generated below and above the demand. */
typedef struct {
    StkQuantity shortage, surplus;
} Imbalance;

static Imbalance add_balance(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    Imbalance imbalance = {0};
    if (!isfinite(problem->demand[t]) || stk_period_is_frozen(formulation, t))
        return imbalance;
    if (problem->must_serve)
        imbalance.shortage = add_breach(formulation, stk_breach_penalty(STK_RULE_DEMAND),
                                        (StkLabel){"shortage", 0, t, -1});
    imbalance.surplus =
        add_breach(formulation, SURPLUS_PREMIUM * stk_breach_penalty(STK_RULE_DEMAND),
                   (StkLabel){"surplus", 0, t, -1});
    add_generation_terms(formulation, t, -1, 1);
    stk_program_add_term(formulation->program, 1, imbalance.shortage);
    stk_program_add_term(formulation->program, -1, imbalance.surplus);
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
        if (cell->has_reach) {
            stk_program_add_term(program, group->unit->pmin[t], cell->on);
            stk_program_add_term(program, 1, cell->reach);
        } else if (!stk_quantity_is_zero(cell->on)) {
            stk_add_capacity_terms(formulation, group, t);
        }
        if (!by_demand)
            stk_add_power_terms(formulation, group, t, -1);
    }
    if (by_demand) {
        for (int j = 0; j < problem->n_renewables; j++)
            stk_program_add_term(program, 1, *renewable_at(formulation, j, t));
        stk_program_add_term(program, 1, imbalance.shortage);
        stk_program_add_term(program, -1, imbalance.surplus);
        stk_program_add_term(program, -1, stk_quantity_constant(problem->demand[t]));
    }
    if (problem->must_serve)
        stk_program_add_term(program, 1,
                             add_breach(formulation, stk_breach_penalty(STK_RULE_RESERVE),
                                        (StkLabel){"missing", 0, t, -1}));
    stk_program_end_row(program, problem->must_serve ? problem->reserve[t] : -INFINITY,
                        problem->sells_reserve ? problem->reserve[t] : INFINITY);
}

/* The units that are on can cover demand and reserve, and can go as low as the demand. */
static void add_knapsacks(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    StkProgram *program = formulation->program;
    double least = problem->demand[t] + problem->reserve[t];
    double most = problem->demand[t];
    for (int j = 0; j < problem->n_renewables; j++) {
        least -= problem->renewables[j].high[t];
        most -= problem->renewables[j].low[t];
    }
    if (problem->must_serve) {
        for (int g = 0; g < formulation->n_groups; g++) {
            if (!stk_quantity_is_zero(formulation->groups[g].cells[t].on))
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

/* The most that each bus can put in. */
static double *find_bus_capacities(const StkProblem *problem, int t)
{
    double *capacity = g_new0(double, problem->n_buses);
    for (int i = 0; i < problem->n_units; i++)
        capacity[problem->units[i].bus] += problem->units[i].pmax[t];
    for (int j = 0; j < problem->n_renewables; j++)
        capacity[problem->renewables[j].bus] += problem->renewables[j].high[t];
    return capacity;
}

static void add_lines(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    StkProgram *program = formulation->program;
    g_autofree double *capacity = find_bus_capacities(problem, t);
    g_autofree StkQuantity *injection = g_new0(StkQuantity, problem->n_buses);
    for (int b = 0; b < problem->n_buses; b++) {
        if (capacity[b] == 0)
            continue;
        injection[b] = stk_program_add_column(program, STK_COLUMN_REAL, 0, capacity[b],
                                              (StkLabel){"bus", b, t, -1});
        add_generation_terms(formulation, t, b, 1);
        stk_program_add_term(program, -1, injection[b]);
        stk_program_end_row(program, 0, 0);
    }
    for (int l = 0; l < problem->n_lines; l++) {
        const StkBranch *line = &problem->lines[l];
        if (!isfinite(line->limit))
            continue;
        for (int b = 0; b < problem->n_buses; b++)
            stk_program_add_term(program, line->factor[b], injection[b]);
        for (int sign = -1; sign <= 1; sign += 2)
            stk_program_add_term(program, sign,
                                 add_breach(formulation, stk_breach_penalty(STK_RULE_LINE),
                                            (StkLabel){"overload", l, t, sign + 1}));
        stk_program_end_row(program, -line->limit, line->limit);
    }
}

static void add_crews(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    for (int plant = 0; plant < problem->n_plants; plant++) {
        for (int g = 0; g < formulation->n_groups; g++) {
            if (formulation->groups[g].unit->plant == plant)
                stk_program_add_term(formulation->program, 1,
                                     formulation->groups[g].cells[t].start);
        }
        stk_program_add_term(formulation->program, -1,
                             add_breach(formulation, stk_breach_penalty(STK_RULE_CREW),
                                        (StkLabel){"crew", plant, t, -1}));
        stk_program_end_row(formulation->program, -INFINITY, floor(problem->max_starts_per_plant));
    }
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
    for (int j = 0; j < problem->n_renewables; j++)
        stk_program_add_cost(program, -price, *renewable_at(formulation, j, t));
}

void stk_formulate_period(StkFormulation *formulation, int t)
{
    const StkProblem *problem = formulation->problem;
    gboolean seeks_loss = formulation->options.goal == STK_GOAL_LOSS;
    add_renewables(formulation, t);
    if (problem->for_profit && seeks_loss)
        add_income(formulation, t);
    Imbalance imbalance = add_balance(formulation, t);
    if (stk_reserve_matters(formulation, t))
        add_reserve(formulation, t, imbalance);
    if (stk_period_is_frozen(formulation, t))
        return;
    if (seeks_loss && isfinite(problem->demand[t]))
        add_knapsacks(formulation, t);
    if (problem->n_lines > 0)
        add_lines(formulation, t);
    if (isfinite(problem->max_starts_per_plant))
        add_crews(formulation, t);
}
