/* The baseline of all five papers. */
#include "solver/methods/heuristic.h"
#include "solver/methods/methods.h"
#include "solver/methods/solution/repair.h"

static void commit_in_merit_order(StkHeuristic *heuristic, gconstpointer parameters)
{
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->blank);
    stk_commit_by_merit(solution, heuristic->work, STK_GREED_STRICT);
    stk_heuristic_make_feasible(heuristic, solution);
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, commit_in_merit_order);
}

static const StkField fields[] = {STK_DISPATCH_PARAMETER};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(StkParameters, fields);

const StkMethod stk_method_priority_list = {
    .name = "priority-list",
    .summary = N_("Merit order by average cost at full load, repaired for minimum times"),
    .parameters = &parameters_type,
    .supports = stk_heuristic_supports,
    .run = run,
};
