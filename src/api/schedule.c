/* A schedule from outside, and its way through the checker. */
#include "api/api-private.h"

#include "io/fail.h"
#include "io/results/results.h"

#include <math.h>

struct StokerSchedule {
    StkProblem *problem;
    StkSchedule *inner;
};

StokerSchedule *stoker_schedule_new(const StokerCase *input, GError **error)
{
    g_return_val_if_fail(input, NULL);

    StkProblem *problem = stk_problem_new(input->inner, error);
    return problem ? g_memdup2(&(StokerSchedule){problem, stk_schedule_for(problem)},
                               sizeof(StokerSchedule))
                   : NULL;
}

StokerSchedule *stoker_schedule_open(const StokerCase *input, const char *path, GError **error)
{
    g_return_val_if_fail(input && path, NULL);

    g_autoptr(StokerSchedule) schedule = stoker_schedule_new(input, error);
    g_autoptr(StkResultFile) file = schedule ? stk_result_file_read(path, error) : NULL;
    StkSchedule *read = file ? stk_result_file_get_schedule(file, schedule->problem, error) : NULL;
    if (!read)
        return NULL;
    stk_schedule_free(schedule->inner);
    schedule->inner = read;
    return g_steal_pointer(&schedule);
}

void stoker_schedule_free(StokerSchedule *schedule)
{
    if (!schedule)
        return;
    stk_problem_unref(schedule->problem);
    stk_schedule_free(schedule->inner);
    g_free(schedule);
}

gboolean stoker_schedule_set(StokerSchedule *schedule, const char *key, const char *row,
                             const double *values, int n_values, GError **error)
{
    g_return_val_if_fail(schedule && key && values, FALSE);

    int output = 0, index = 0;
    if (!stk_find_output_row(schedule->problem, key, row, &output, &index, error) ||
        !stk_check_length(n_values, schedule->problem->n_periods, error))
        return FALSE;
    gboolean is_on = output == STK_OUTPUT_ON;
    if (!is_on && output >= STK_N_DECISIONS)
        return STK_BAD_INPUT(error,
                             _("The series “%s” follows from a schedule, and cannot be set."), key);
    for (int t = 0; t < n_values; t++)
        if (is_on ? values[t] != 0 && values[t] != 1 : !isfinite(values[t]))
            return STK_BAD_INPUT(error,
                                 is_on ? _("%s, period %d: The value must be 0 or 1.")
                                       : _("%s, period %d: The value must be a number."),
                                 key, t + 1);
    for (int t = 0; t < n_values; t++) {
        if (is_on)
            schedule->inner->on[index * n_values + t] = values[t] != 0;
        else
            stk_schedule_row(schedule->inner, output, index)[t] = values[t];
    }
    return TRUE;
}

StokerRun *stoker_schedule_check(const StokerSchedule *schedule, GError **error)
{
    g_return_val_if_fail(schedule, NULL);

    g_autoptr(StkVerdict) verdict = stk_check(schedule->problem, schedule->inner);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    StkResult *result = stk_result_new();
    stk_set_text(&options->method, "imported");
    if (verdict->faults->len == 0) {
        result->outcome = STK_OUTCOME_FEASIBLE;
        result->value = verdict->value;
        result->schedule = stk_schedule_copy(schedule->inner);
    } else {
        g_ptr_array_unref(result->problems);
        result->problems = g_ptr_array_ref(verdict->faults);
    }
    return stk_wrap_run(stk_run_new(schedule->problem, options, result,
                                    g_get_real_time() / G_USEC_PER_SEC, STK_VERSION, error));
}
