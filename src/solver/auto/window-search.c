/* Improves a schedule a window at a time. Luck that one attempt on the whole horizon would need on
 * every day at once is here gathered day by day. */
#include "solver/auto/decomposition.h"

#include "solver/auto/augmented.h"
#include "solver/auto/trim.h"

#include <string.h>

/* A window is left alone once it is within this share of the gap that the whole still has. */
#define WINDOW_GAP_SHARE 0.1
#define WIDEST_WINDOW_GAP 1e-4
/* A window is small, so it can afford a slowly rising penalty and a full ascent with cuts. */
#define WINDOW_GROWTH 1.06
/* The last ones would leave a thread idle, so each makes its schedules two at a time. */
#define LAST_WINDOWS 2

static const StkAscent window_ascent = {.steps = 120,
                                        .first_size = 0.03,
                                        .last_size = 0.0005,
                                        .effort = STK_PLAN_NEARBY,
                                        .adds_cuts = TRUE};

typedef struct {
    const StkDecomposition *whole;
    StkWindowSearch options;
    const StkSchedule *held;
    int first, end;
    int at_once; /* augmented Lagrangians */
    double gap;
    StkRandom random;
    StkTimeWindow *window; /* NULL if it was never begun */
    StkSchedule *better;   /* NULL if none was found */
} WindowTask;

typedef struct {
    int first, end;
} TaskRange;

static void solve_window(int index, int worker, gpointer data)
{
    WindowTask *task = (WindowTask *)data + index;
    StkSearch *search = task->whole->search;
    if (stk_search_interrupted(search))
        return;
    task->window =
        stk_time_window_new(task->whole->lagrangian, search, task->held, task->first, task->end);
    if (stk_search_interrupted(search))
        return;
    g_autoptr(StkSearch) branch = stk_time_window_search(task->window, task->gap);
    double before = stk_search_offer(branch, task->window->schedule);
    if (before == INFINITY || stk_search_interrupted(search))
        return;
    g_autoptr(StkDecomposition) part =
        stk_decomposition_for_window(task->whole, task->window, branch, task->random);
    part->n_augmented = stk_random_below(&part->random, 1000);
    if (task->options.n_augmented > 0) {
        stk_decomposition_ascend(part, window_ascent);
    } else {
        stk_cuts_limit_prices(part->subgradient->relaxation->cuts, part->plain_multipliers);
        stk_trim_runs(part->subgradient->relaxation, part->plain_multipliers, branch);
    }
    for (int k = 0; k < task->options.n_augmented; k += task->at_once)
        stk_decomposition_augment(part, task->at_once, WINDOW_GROWTH);
    if (task->options.branching.most_free > 0)
        stk_decomposition_branch(part, task->options.branching);
    if (stk_search_best_loss(branch) < before - 1e-8 * fabs(before))
        task->better = stk_search_copy_best(branch);
}

/* Windows that were solved side by side may clash, which the checker finds. All are tried at once,
 * then each half, and so on. */
static void splice_what_fits(StkSearch *search, const WindowTask *tasks, int count)
{
    g_autoptr(GArray) spans = g_array_new(FALSE, FALSE, sizeof(TaskRange));
    g_array_append_val(spans, ((TaskRange){0, count}));
    for (guint next = 0; next < spans->len; next++) {
        TaskRange span = g_array_index(spans, TaskRange, next);
        g_autoptr(StkSchedule) spliced = stk_search_copy_best(search);
        int changed = 0;
        for (const WindowTask *task = tasks + span.first; task < tasks + span.end; task++) {
            if (task->better) {
                stk_time_window_splice(task->window, task->better, spliced);
                changed++;
            }
        }
        double before = stk_search_best_loss(search);
        if (changed == 0 || stk_search_offer(search, spliced) < before || changed == 1)
            continue;
        if (stk_search_interrupted(search))
            return;
        int middle = (span.first + span.end) / 2;
        TaskRange halves[] = {{span.first, middle}, {middle, span.end}};
        g_array_append_vals(spans, halves, 2);
    }
}

static void solve_windows(StkDecomposition *decomposition, StkWindowSearch options,
                          const GArray *firsts)
{
    StkSearch *search = decomposition->search;
    int n_periods = decomposition->lagrangian->problem->n_periods;
    g_autoptr(StkSchedule) best = stk_search_copy_best(search);
    double gap = stk_relative_gap(stk_search_best_loss(search), stk_search_bound(search));
    g_autofree WindowTask *tasks = g_new0(WindowTask, firsts->len);
    for (guint k = 0; k < firsts->len; k++) {
        int first = g_array_index(firsts, int, k);
        tasks[k] = (WindowTask){
            .whole = decomposition,
            .options = options,
            .held = best,
            .first = MAX(first, 0),
            .end = MIN(first + options.periods, n_periods),
            .at_once = k + LAST_WINDOWS >= firsts->len ? 2 : 1,
            .gap = fmin(WINDOW_GAP_SHARE * gap, WIDEST_WINDOW_GAP),
            .random = {stk_random_bits(&decomposition->random)},
        };
    }
    stk_share_tasks((int)firsts->len, solve_window, tasks);
    splice_what_fits(search, tasks, (int)firsts->len);
    for (guint k = 0; k < firsts->len; k++) {
        g_clear_pointer(&tasks[k].better, stk_schedule_free);
        g_clear_pointer(&tasks[k].window, stk_time_window_free);
    }
}

/* By period. */
static guint8 *find_wanted(const StkDecomposition *decomposition, StkWindowSearch options)
{
    int n_periods = decomposition->lagrangian->problem->n_periods;
    if (options.n_augmented > 0)
        return memset(g_malloc(n_periods), TRUE, n_periods);
    return stk_find_trimmable(decomposition->subgradient->relaxation,
                              decomposition->subgradient->multipliers, decomposition->search);
}

void stk_decomposition_search_windows(StkDecomposition *decomposition, StkWindowSearch options)
{
    StkSearch *search = decomposition->search;
    int n_periods = decomposition->lagrangian->problem->n_periods;
    double before = stk_search_best_loss(search);
    if (before == INFINITY || stk_search_should_stop(search) ||
        !stk_system_has_only(decomposition->lagrangian->system, STK_WINDOWS_VALID_FOR))
        return;
    /* Every other window at once, so that they seldom clash; then those between, overlapping them.
     */
    int stride = options.periods * 3 / 2 + 1;
    int offset = -stk_random_below(&decomposition->random, stride);
    g_autofree guint8 *is_wanted = find_wanted(decomposition, options);
    for (int half = 0; half < 2 && !stk_search_should_stop(search); half++) {
        g_autoptr(GArray) firsts = g_array_new(FALSE, FALSE, sizeof(int));
        for (int first = offset + half * stride / 2; first < n_periods; first += stride) {
            int length = MIN(first + options.periods, n_periods) - MAX(first, 0);
            if (length > options.periods / 4 && memchr(is_wanted + MAX(first, 0), TRUE, length))
                g_array_append_val(firsts, first);
        }
        solve_windows(decomposition, options, firsts);
    }
    /* Outputs held at the windows' ends are now free to move. */
    g_autoptr(StkSchedule) best = stk_search_copy_best(search);
    if (stk_search_best_loss(search) < before && !stk_search_interrupted(search))
        stk_dispatch_planned(decomposition->lagrangian, search, best, stk_search_bound(search));
}
