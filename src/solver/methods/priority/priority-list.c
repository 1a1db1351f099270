/* The baseline of all five papers. */
#include "solver/methods/heuristic.h"
#include "solver/methods/methods.h"
/* The plain list: in each period the units from its head until there is enough capacity, kept on
 * for longer where their minimum times demand it. */
static void commit_as_published(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    g_autofree double *wanted = g_new(double, rules->n_periods);
    for (int t = 0; t < rules->n_periods; t++)
        wanted[t] = stk_wanted_capacity(rules, t);
    for (int rank = 0; rank < rules->n_units; rank++) {
        int unit = rules->merit[rank];
        for (int t = 0; t < rules->n_periods; t++)
            work->row[t] = solution->periods[t].total.top < wanted[t] - STK_SOLUTION_TOLERANCE;
        stk_solution_set_nearest_row(solution, work, unit,
                                     (StkRowPreference){.state = 1, .lean_late = TRUE});
    }
}

static void commit_in_merit_order(StkHeuristic *heuristic, gconstpointer parameters)
{
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->blank);
    if (heuristic->as_published)
        commit_as_published(solution, heuristic->work);
    else
        stk_commit_by_merit(solution, heuristic->work, STK_GREED_STRICT);
    stk_heuristic_make_feasible(heuristic, solution);
    stk_heuristic_count_iteration(heuristic, solution);
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, commit_in_merit_order);
}

static const StkField fields[] = {STK_AS_PUBLISHED_PARAMETER, STK_DISPATCH_PARAMETER};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(StkParameters, fields);

const StkMethod stk_method_priority_list = {
    .name = "priority-list",
    .summary = N_("Merit order by average cost at full output, repaired for minimum times"),
    .parameters = &parameters_type,
    .features = stk_heuristic_features,
    .run = run,
};
