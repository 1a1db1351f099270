#include "solver/milp/job.h"

#include <math.h>

StkJob *stk_job_new(StkSearch *search, StkBudget *budget, const gint8 *fixed)
{
    const StkProblem *problem = stk_search_problem(search);
    gsize n_cells = (gsize)problem->n_units * problem->n_periods;
    StkJob *job = g_new(StkJob, 1);
    *job = (StkJob){
        .search = search,
        .problem = problem,
        .budget = budget,
        .fixed = g_new(gint8, n_cells),
        .ceiling = INFINITY,
        .gap = STK_NEIGHBOURHOOD_GAP,
        .bound = -INFINITY,
        .loss = INFINITY,
        .touching = g_ptr_array_new_with_free_func((GDestroyNotify)stk_schedule_free),
        .latest = g_ptr_array_new_with_free_func((GDestroyNotify)stk_schedule_free),
        .dispatched = g_hash_table_new(NULL, NULL),
        .lazy_rows = stk_lazy_rows_new(stk_search_system(search)),
        .loss_at_neighbourhood = INFINITY,
    };
    for (gsize k = 0; k < n_cells; k++)
        job->fixed[k] = (gint8)(fixed ? fixed[k] : STK_FORCED_FREE);
    return job;
}

void stk_job_free(StkJob *job)
{
    g_free(job->fixed);
    g_clear_pointer(&job->best, stk_schedule_free);
    g_ptr_array_unref(job->touching);
    g_ptr_array_unref(job->latest);
    g_hash_table_unref(job->dispatched);
    stk_lazy_rows_free(job->lazy_rows);
    g_free(job);
}

double stk_job_cutoff(gconstpointer job)
{
    const StkJob *self = job;
    if (!isfinite(self->loss))
        return self->ceiling;
    /* A little less than the gap, so that rounding cannot leave it just unproved. */
    double allowed = 0.99 * stk_search_allowed_gap(self->search, self->gap, self->loss);
    return MIN(self->loss - allowed, self->ceiling);
}

/* That there is no schedule at all is stated only once the job is exhausted. */
void stk_job_prove(double bound, gpointer job)
{
    StkJob *self = job;
    self->bound = fmax(self->bound, fmin(bound, fmin(self->ceiling, self->loss)));
    if (self->is_proved && isfinite(self->bound))
        stk_search_prove_bound(self->search, self->bound);
}

void stk_job_keep_if_better(StkJob *job, const StkSchedule *schedule, double loss)
{
    if (loss >= job->loss)
        return;
    g_clear_pointer(&job->best, stk_schedule_free);
    job->best = stk_schedule_copy(schedule);
    job->loss = loss;
}

/* The solution as it stands is offered too, since it is at hand if the dispatch is cut short. */
void stk_job_take_solution(const double *solution, gpointer job)
{
    StkJob *self = job;
    self->has_overlapped |= stk_formulation_overlaps(self->formulation, solution);
    self->has_new_rows |=
        stk_formulation_add_broken_rows(self->formulation, solution, self->lazy_rows);
    StkSchedule *found = stk_formulation_schedule(self->formulation, solution);
    g_autoptr(StkSchedule) dispatched = stk_schedule_copy(found);
    double loss = stk_search_dispatch_and_offer(self->search, dispatched);
    stk_job_keep_if_better(self, dispatched, loss);
    stk_job_keep_if_better(self, found, stk_search_offer(self->search, found));

    g_ptr_array_set_size(self->latest, 0);
    g_ptr_array_add(self->latest, found);
    if (isfinite(loss))
        g_ptr_array_add(self->latest, g_steal_pointer(&dispatched));
}

void stk_job_fix_group(StkJob *job, const StkGroup *group, int t, gboolean is_on)
{
    for (int m = 0; m < group->size; m++)
        job->fixed[stk_member_cell(job->problem, group, m, t)] =
            is_on ? STK_FORCED_ON : STK_FORCED_OFF;
}
