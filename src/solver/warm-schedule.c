#include "solver/warm-schedule.h"

/* The row of the old run with the same name, or -1. Awards have no name of their own. */
static int find_old_row(const StkProblem *problem, const StkProblem *old, StkRowKind rows, int row)
{
    int count = stk_problem_n_rows(old, rows);
    if (rows == STK_ROWS_AWARDS)
        return count == stk_problem_n_rows(problem, rows) ? row : -1;
    for (int k = 0; k < count; k++) {
        int other = (row + k) % count;
        if (g_strcmp0(stk_problem_row_name(old, rows, other),
                      stk_problem_row_name(problem, rows, row)) == 0)
            return other;
    }
    return -1;
}

StkSchedule *stk_schedule_from_run(const StkSystem *system, const StkRun *run)
{
    const StkProblem *problem = system->problem;
    const StkSchedule *old = run ? run->result->schedule : NULL;
    if (!old)
        return NULL;
    int n_periods = problem->n_periods;
    /* A re-plan begins part of the way through the run that it replaces. */
    double skipped = fmax(0, problem->input->profile->replan->elapsed_hours -
                                 run->problem->input->profile->replan->elapsed_hours);
    StkSchedule *start = stk_schedule_compact_for(problem);
    for (StkOutput output = 0; output < STK_N_DECISIONS; output++) {
        for (int row = 0; row < start->n_rows[output]; row++) {
            if (!stk_schedule_keeps_row(start, output, row))
                continue;
            int match = find_old_row(problem, run->problem, stk_outputs[output].rows, row);
            for (int t = 0; match >= 0 && t < n_periods; t++) {
                int then = (int)((skipped + t * problem->step) / run->problem->step + 1e-9) %
                           old->n_periods;
                stk_schedule_row(start, output, row)[t] =
                    stk_schedule_row(old, output, match)[then];
                if (output == STK_OUTPUT_POWER)
                    start->on[row * n_periods + t] = old->on[match * old->n_periods + then];
            }
        }
    }
    g_autofree double *values = g_new(double, system->n_variables + 1);
    for (int v = 0; v < system->n_variables; v++)
        values[v] = stk_system_read(system, start, v);
    stk_system_write(system, values, 0, n_periods, start);
    return start;
}
