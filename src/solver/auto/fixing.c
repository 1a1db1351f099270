/* Hands Cbc the part of the problem that is really in doubt. A unit-period's regret is the rise in
 * the relaxation's value if it is forced against its plan, so no schedule that differs there can
 * cost less than the bound plus that regret. */
#include "model/order.h"
#include "solver/auto/race.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Regrets are true only if the dual function prices all that a unit's state changes. */
#define VALID_FOR                                                                                  \
    (STK_FEATURES_THERMAL | STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE |                          \
     STK_FEATURE_RESERVE_SHORTFALL)
/* A proof is hopeless if only one unit-period in this many can stay free. */
#define HOPELESS_SHARE 20

typedef struct {
    StkDecomposition *decomposition;
    double *regrets; /* [leader * n_periods + t] */
} RegretTask;

static void find_regrets(int index, int worker, gpointer data)
{
    const RegretTask *work = data;
    StkRelaxation *relaxation = work->decomposition->subgradient->relaxation;
    const StkLagrangian *lagrangian = relaxation->lagrangian;
    int n_periods = lagrangian->problem->n_periods;
    int i = relaxation->leaders[index];
    StkPlanner *planner = stk_relaxation_planner(relaxation, worker);
    stk_relaxation_make_offers(relaxation, i, planner);

    StkGenerator forced = *lagrangian->units[i].data;
    g_autofree gint8 *states = g_memdup2(forced.forced, n_periods);
    forced.forced = states;
    StkUnitModel unit = lagrangian->units[i];
    unit.data = &forced;
    const guint8 *on = stk_plan_in(relaxation->plans, i).on;
    double switch_price = relaxation->multipliers[lagrangian->at.switches + i];
    for (int t = 0; t < n_periods; t++) {
        double *regret = &work->regrets[i * n_periods + t];
        *regret = states[t] == STK_FORCED_FREE ? 0 : INFINITY;
        if (states[t] != STK_FORCED_FREE || stk_search_interrupted(work->decomposition->search))
            continue;
        states[t] = on[t] ? STK_FORCED_OFF : STK_FORCED_ON;
        double value = stk_plan_value(planner, &unit, switch_price);
        *regret = (value - relaxation->values[i]) * lagrangian->problem->step;
        states[t] = STK_FORCED_FREE;
    }
}

/* The regret below which about `count` unit-periods lie. */
static double regret_at_rank(const StkRelaxation *relaxation, const double *regrets, int count)
{
    gsize n_periods = relaxation->lagrangian->problem->n_periods;
    gsize cells = relaxation->n_leaders * n_periods;
    if (count == 0 || (gsize)count >= cells)
        return INFINITY;
    g_autofree double *sorted = g_new(double, cells);
    for (int k = 0; k < relaxation->n_leaders; k++)
        memcpy(sorted + k * n_periods, regrets + relaxation->leaders[k] * n_periods,
               sizeof(double) * n_periods);
    qsort(sorted, cells, sizeof(double), stk_compare_doubles);
    return sorted[count];
}

/* Where the best schedule differs from the plans, a unit and its twins stay free, so that Cbc can
 * begin from it. */
static gint8 *fix_beyond(const StkDecomposition *decomposition, const double *regrets,
                         double threshold)
{
    const StkLagrangian *lagrangian = decomposition->lagrangian;
    int n_periods = lagrangian->problem->n_periods;
    int cells = lagrangian->problem->n_units * n_periods;
    const guint8 *planned = decomposition->subgradient->relaxation->plans->all.on;
    g_autoptr(StkSchedule) best = stk_search_copy_best(decomposition->search);
    gint8 *fixed = g_new0(gint8, cells + 1);
    for (int cell = 0; cell < cells; cell++) {
        int led = lagrangian->units[cell / n_periods].twin * n_periods + cell % n_periods;
        if (led == cell)
            fixed[cell] = regrets[cell] >= threshold ? (gint8)planned[cell] : STK_FORCED_FREE;
        if (best->on[cell] != planned[led])
            fixed[led] = STK_FORCED_FREE;
    }
    for (int cell = 0; cell < cells; cell++)
        fixed[cell] =
            fixed[lagrangian->units[cell / n_periods].twin * n_periods + cell % n_periods];
    return fixed;
}

void stk_decomposition_branch(StkDecomposition *decomposition, StkBranching branching)
{
    StkSearch *search = decomposition->search;
    StkRelaxation *relaxation = decomposition->subgradient->relaxation;
    const StkProblem *problem = decomposition->lagrangian->problem;
    StkMilpTask task = {.max_iterations = branching.most_iterations};
    double loss = stk_search_best_loss(search);
    if (stk_search_should_stop(search))
        return;
    if (loss == INFINITY || !stk_system_has_only(decomposition->lagrangian->system, VALID_FOR)) {
        stk_milp_improve(search, &task);
        return;
    }

    /* Regrets cost a plan each. */
    if (branching.only_for_proof &&
        relaxation->n_leaders * problem->n_periods / HOPELESS_SHARE > branching.most_free)
        return;

    stk_relaxation_evaluate(relaxation, decomposition->subgradient->multipliers, STK_PLAN_EXACT);
    double value = stk_relaxation_dual_value(relaxation, search);
    g_autofree double *regrets = g_new0(double, (gsize)problem->n_units * problem->n_periods + 1);
    RegretTask work = {decomposition, regrets};
    stk_share_tasks(relaxation->n_leaders, find_regrets, &work);

    /* A little more than the gap needs, so that rounding cannot leave it just unproved. */
    double needed = loss - 0.99 * stk_search_options(search)->gap * fabs(loss) - value;
    double affordable = regret_at_rank(relaxation, regrets, branching.most_free);
    if (stk_search_interrupted(search) || (branching.only_for_proof && affordable < needed))
        return;
    double threshold = MIN(needed, affordable);
    g_autofree gint8 *fixed = fix_beyond(decomposition, regrets, threshold);
    task.has_good_start = branching.rival != NULL;
    task.fixed = fixed;
    task.fixing_is_proved = TRUE;
    task.fixed_cutoff = isinf(threshold) ? INFINITY : value + threshold;
    if (branching.rival)
        stk_race(search, task, branching.rival);
    else
        stk_milp_improve(search, &task);
}
