#include "solver/saving.h"

#include "solver/methods/methods.h"

#include <math.h>

double stk_run_saving_over_priority_list(const StkRun *run, GCancellable *cancellable)
{
    g_return_val_if_fail(run != NULL, NAN);
    if (!stk_run_is_valid(run))
        return NAN;
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_set_text(&options->method, stk_method_priority_list.name);
    g_autoptr(StkRun) baseline =
        stk_solve(run->problem->input, options, &(StkSolveHooks){.cancellable = cancellable}, NULL);
    if (baseline == NULL || !stk_run_is_valid(baseline))
        return NAN;
    double saving = baseline->result->value - run->result->value;
    return run->problem->for_profit ? -saving : saving;
}
