/* Improves a schedule a slice at a time. Luck that one attempt on the whole horizon would need on
 * every day at once is here gathered day by day. */
#include "solver/auto/campaign.h"

#include <math.h>

/* A slice is left alone once it is within this share of the gap that the whole still has. */
#define SLICE_GAP_SHARE 0.1
#define SLICE_GROWTH 1.06

static const StkClimb slice_climb = {120, 0.03, 0.0005, STK_PLAN_NEARBY, STK_STEPS_BETWEEN_CUTS};

typedef struct {
    const StkCampaign *whole;
    StkPolish polish;
    StkSlice *slice;
    double gap;
    StkRandom random;
    StkSchedule *better; /* NULL if none was found */
} SliceTask;

typedef struct {
    int first, end;
} Span;

static void solve_slice(int index, int worker, gpointer data)
{
    SliceTask *task = (SliceTask *)data + index;
    if (stk_search_interrupted(task->whole->search))
        return;
    g_autoptr(StkSearch) branch =
        stk_search_new_branch(task->whole->search, &task->slice->problem, task->gap);
    double before = stk_search_offer(branch, task->slice->schedule);
    if (before == INFINITY)
        return;
    g_autoptr(StkCampaign) part =
        stk_campaign_for_slice(task->whole, task->slice, branch, 1, task->random);
    part->n_settled = stk_random_below(&part->random, 1000);
    stk_campaign_climb(part, slice_climb);
    for (int k = 0; k < task->polish.n_settles; k++)
        stk_campaign_settle(part, 1, SLICE_GROWTH);
    if (task->polish.branching.most_free > 0)
        stk_campaign_branch(part, task->polish.branching);
    if (stk_search_best_loss(branch) < before - 1e-8 * fabs(before))
        task->better = stk_search_copy_best(branch);
}

/* Slices that were solved side by side may clash, which the checker finds. All are tried at once,
 * then each half, and so on. */
static void splice_what_fits(StkSearch *search, const SliceTask *tasks, int count)
{
    g_autoptr(GArray) spans = g_array_new(FALSE, FALSE, sizeof(Span));
    g_array_append_val(spans, ((Span){0, count}));
    for (guint next = 0; next < spans->len; next++) {
        Span span = g_array_index(spans, Span, next);
        g_autoptr(StkSchedule) spliced = stk_search_copy_best(search);
        int changed = 0;
        for (const SliceTask *task = tasks + span.first; task < tasks + span.end; task++) {
            if (task->better) {
                stk_slice_splice(task->slice, task->better, spliced);
                changed++;
            }
        }
        double before = stk_search_best_loss(search);
        if (changed == 0 || stk_search_offer(search, spliced) < before || changed == 1)
            continue;
        if (stk_search_interrupted(search))
            return;
        int middle = (span.first + span.end) / 2;
        Span halves[] = {{span.first, middle}, {middle, span.end}};
        g_array_append_vals(spans, halves, 2);
    }
}

static void solve_slices(StkCampaign *campaign, StkPolish polish, const GArray *firsts)
{
    StkSearch *search = campaign->search;
    int n_periods = campaign->market->problem->n_periods;
    g_autoptr(StkSchedule) best = stk_search_copy_best(search);
    double gap = stk_relative_gap(stk_search_best_loss(search), stk_search_bound(search));
    g_autofree SliceTask *tasks = g_new0(SliceTask, firsts->len);
    for (guint k = 0; k < firsts->len; k++) {
        int first = g_array_index(firsts, int, k);
        tasks[k] = (SliceTask){
            .whole = campaign,
            .polish = polish,
            .slice = stk_slice_new(campaign->market, best, MAX(first, 0),
                                   MIN(first + polish.periods, n_periods)),
            .gap = fmin(SLICE_GAP_SHARE * gap, 1e-4),
            .random = {stk_random_bits(&campaign->random)},
        };
    }
    stk_workers_run(campaign->workers, (int)firsts->len, solve_slice, tasks);
    splice_what_fits(search, tasks, (int)firsts->len);
    for (guint k = 0; k < firsts->len; k++) {
        g_clear_pointer(&tasks[k].better, stk_schedule_free);
        stk_slice_free(tasks[k].slice);
    }
}

void stk_campaign_polish(StkCampaign *campaign, StkPolish polish)
{
    StkSearch *search = campaign->search;
    int n_periods = campaign->market->problem->n_periods;
    double before = stk_search_best_loss(search);
    if (before == INFINITY)
        return;
    /* Every other slice at once, so that they seldom clash; then those between, overlapping them.
     */
    int stride = polish.periods * 3 / 2 + 1;
    int offset = -stk_random_below(&campaign->random, stride);
    for (int half = 0; half < 2 && !stk_search_should_stop(search); half++) {
        g_autoptr(GArray) firsts = g_array_new(FALSE, FALSE, sizeof(int));
        for (int first = offset + half * stride / 2; first < n_periods; first += stride)
            if (MIN(first + polish.periods, n_periods) - MAX(first, 0) > polish.periods / 4)
                g_array_append_val(firsts, first);
        solve_slices(campaign, polish, firsts);
    }
    /* Outputs held at the slices' ends are now free to move. */
    g_autoptr(StkSchedule) best = stk_search_copy_best(search);
    if (stk_search_best_loss(search) < before && !stk_search_interrupted(search))
        stk_search_dispatch_and_offer(search, best);
}
