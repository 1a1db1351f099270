#include "solver/search-private.h"

#include "solver/dispatch.h"
#include "solver/unit-rules.h"
#include "solver/warm-schedule.h"

#include <math.h>

#define REPORT_INTERVAL 0.1
/* Relative gaps below this are lost in rounding. */
#define SMALLEST_GAP 1e-9
/* A schedule may use the checker's tolerance, and so pass a true bound by this share of its loss
 * plus this many times the resolution. */
#define TOLERATED_SHARE 1e-6
#define TOLERATED_RESOLUTIONS 1e4

double stk_search_elapsed(const StkSearch *search)
{
    return (double)(g_get_monotonic_time() - search->began) / G_USEC_PER_SEC;
}

/* The geometric mean of what the units cost or earn in an hour at full output. */
static double typical_money(const StkProblem *problem)
{
    double sum = 0;
    int count = 0;
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        double money = fabs(stk_curve_cost(unit->cost[0], unit->pmax[0])) +
                       fabs(problem->price[0]) * unit->pmax[0];
        sum += money > 0 ? log(money) : 0;
        count += money > 0;
    }
    return exp(sum / MAX(count, 1));
}

StkSearch *stk_search_new_on(const StkProblem *problem, const StkSystem *system,
                             const StkOptions *options, gconstpointer parameters,
                             const StkSolveHooks *hooks)
{
    StkSearch *search = g_new0(StkSearch, 1);
    search->own_system = system ? NULL : stk_system_new(problem);
    search->system = system ? system : search->own_system;
    search->problem = problem;
    search->options = options;
    search->parameters = parameters;
    if (hooks)
        search->hooks = *hooks;
    search->start = stk_schedule_from_run(search->system, search->hooks.start);
    search->began = g_get_monotonic_time();
    search->resolution = SMALLEST_GAP * typical_money(problem);
    g_mutex_init(&search->lock);
    search->loss = INFINITY;
    search->bound = search->inherited = -INFINITY;
    search->work = (StkEffort){NAN, NAN, NAN};
    search->least_seen = INFINITY;
    search->stride = 1;
    search->history = g_array_new(FALSE, FALSE, sizeof(StkProgress));
    return search;
}

StkSearch *stk_search_new(const StkProblem *problem, const StkOptions *options,
                          gconstpointer parameters, const StkSolveHooks *hooks)
{
    return stk_search_new_on(problem, NULL, options, parameters, hooks);
}

static StkSearch *new_branch(StkSearch *parent, const StkProblem *problem, const StkSystem *system,
                             double gap)
{
    StkOptions *options = stk_record_copy(parent->options);
    options->gap = gap;
    StkSolveHooks hooks = {.cancellable = parent->hooks.cancellable};
    StkSearch *branch = stk_search_new_on(problem, system, options, parent->parameters, &hooks);
    branch->own_options = options;
    branch->parent = parent;
    branch->began = parent->began;
    return branch;
}

StkSearch *stk_search_new_part(StkSearch *parent, const StkSystem *system, StkJudge judge,
                               gconstpointer data, double gap)
{
    StkSearch *part = new_branch(parent, system->problem, system, gap);
    part->judge = judge;
    part->judge_data = data;
    return part;
}

StkSearch *stk_search_new_branch(StkSearch *parent, const StkProblem *problem, double gap)
{
    if (problem != parent->problem)
        return new_branch(parent, problem, NULL, gap);
    return stk_search_new_part(parent, parent->system, parent->judge, parent->judge_data, gap);
}

void stk_search_limit_time(StkSearch *branch, double seconds)
{
    double left = stk_search_seconds_left(branch);
    if (seconds < left)
        branch->own_options->time_limit = stk_search_elapsed(branch) + seconds;
}

void stk_search_set_ceiling(StkSearch *part, double loss)
{
    part->loss = loss;
}

void stk_search_check_in_full(StkSearch *search)
{
    search->checks_in_full = TRUE;
}

void stk_search_free(StkSearch *search)
{
    g_clear_pointer(&search->own_system, stk_system_free);
    g_clear_pointer(&search->own_options, stk_record_free);
    g_clear_pointer(&search->start, stk_schedule_free);
    g_clear_pointer(&search->best, stk_schedule_free);
    g_clear_pointer(&search->prices, stk_prices_free);
    stk_full_check_free(search->check);
    stk_priced_schedule_clear(&search->priced);
    g_clear_pointer(&search->restart, g_array_unref);
    g_array_unref(search->history);
    g_mutex_clear(&search->lock);
    g_free(search);
}

const StkProblem *stk_search_problem(const StkSearch *search)
{
    return search->problem;
}

const StkSystem *stk_search_system(const StkSearch *search)
{
    return search->system;
}

gboolean stk_search_is_part(const StkSearch *search)
{
    return search->judge != NULL;
}

const StkOptions *stk_search_options(const StkSearch *search)
{
    return search->options;
}

gconstpointer stk_search_parameters(const StkSearch *search)
{
    return search->parameters;
}

int stk_options_threads(const StkOptions *options)
{
    return options->threads >= 1 ? (int)MIN(options->threads, 256) : (int)g_get_num_processors();
}

const StkSchedule *stk_search_start(const StkSearch *search)
{
    return search->start;
}

const StkRun *stk_search_start_run(const StkSearch *search)
{
    return search->hooks.start;
}

double stk_search_seconds_left(const StkSearch *search)
{
    return search->options->time_limit - stk_search_elapsed(search);
}

double stk_search_resolution(const StkSearch *search)
{
    return search->resolution;
}

double stk_search_allowed_gap(const StkSearch *search, double gap, double loss)
{
    return MAX(gap, SMALLEST_GAP) * fabs(loss) + search->resolution;
}

static double best_bound(const StkSearch *search)
{
    return MAX(search->bound, search->inherited);
}

void stk_search_test_bound(StkSearch *search)
{
    double tolerated =
        TOLERATED_SHARE * fabs(search->loss) + TOLERATED_RESOLUTIONS * search->resolution;
    if (search->contradicted || !(best_bound(search) > search->loss + tolerated))
        return;
    search->contradicted = TRUE;
    /* A part's system may ask for more than its judge does, and its bound is never shown. */
    if (!search->judge && search->best)
        g_critical("The bound %.10g is false: a checked schedule has a loss of %.10g.",
                   best_bound(search), search->loss);
}

double stk_search_trusted_bound(const StkSearch *search)
{
    return search->contradicted ? -INFINITY : MIN(best_bound(search), search->loss);
}

gboolean stk_search_is_within_gap(const StkSearch *search)
{
    return search->best && search->loss - stk_search_trusted_bound(search) <=
                               stk_search_allowed_gap(search, search->options->gap, search->loss);
}

gboolean stk_search_interrupted(StkSearch *search)
{
    StkSearch *root = search;
    while (root->parent)
        root = root->parent;
    double now = stk_search_elapsed(root);
    if (root->hooks.progress && g_mutex_trylock(&root->lock)) {
        if (now - root->reported_at >= REPORT_INTERVAL)
            stk_search_report(root, FALSE);
        g_mutex_unlock(&root->lock);
    }
    return now >= search->options->time_limit ||
           g_cancellable_is_cancelled(root->hooks.cancellable);
}

gboolean stk_search_poll_interrupted(gpointer search)
{
    return stk_search_interrupted(search);
}

gboolean stk_search_should_stop(StkSearch *search)
{
    if (stk_search_interrupted(search))
        return TRUE;
    g_mutex_lock(&search->lock);
    gboolean settled =
        stk_search_is_within_gap(search) || (!search->best && search->bound == INFINITY);
    g_mutex_unlock(&search->lock);
    return settled;
}

double stk_search_best_loss(StkSearch *search)
{
    g_mutex_lock(&search->lock);
    double loss = search->loss;
    g_mutex_unlock(&search->lock);
    return loss;
}

gboolean stk_search_has_schedule(StkSearch *search)
{
    return stk_search_best_loss(search) < INFINITY;
}

StkPrices *stk_search_copy_prices(StkSearch *search)
{
    g_mutex_lock(&search->lock);
    StkPrices *prices = search->prices ? stk_prices_copy(search->prices) : NULL;
    g_mutex_unlock(&search->lock);
    return prices;
}

StkSchedule *stk_search_copy_best(StkSearch *search)
{
    g_mutex_lock(&search->lock);
    StkSchedule *best = search->best ? stk_schedule_copy(search->best) : NULL;
    g_mutex_unlock(&search->lock);
    return best;
}

double stk_search_enough(StkSearch *search)
{
    double loss = stk_search_best_loss(search);
    /* A little less than the gap, so that rounding cannot leave it just unproved. */
    return isinf(loss) ? loss
                       : loss - 0.9999 * stk_search_allowed_gap(search, search->options->gap, loss);
}

double stk_search_left_to_prove(StkSearch *search)
{
    return stk_search_enough(search) - stk_search_bound(search);
}

double stk_search_absolute_gap(StkSearch *search)
{
    return stk_search_best_loss(search) - stk_search_bound(search);
}

void stk_search_prove_bound(StkSearch *search, double loss)
{
    g_mutex_lock(&search->lock);
    if (loss > search->bound) {
        search->bound = loss;
        stk_search_test_bound(search);
        if (stk_search_elapsed(search) - search->reported_at >= REPORT_INTERVAL / 4)
            stk_search_report(search, TRUE);
    }
    g_mutex_unlock(&search->lock);
}

double stk_search_bound(StkSearch *search)
{
    g_mutex_lock(&search->lock);
    double bound = search->bound;
    g_mutex_unlock(&search->lock);
    return bound;
}

void stk_search_inherit_bound(StkSearch *search, double loss)
{
    g_mutex_lock(&search->lock);
    search->inherited = MAX(search->inherited, loss);
    stk_search_test_bound(search);
    g_mutex_unlock(&search->lock);
}

double stk_search_best_bound(StkSearch *search)
{
    g_mutex_lock(&search->lock);
    double bound = best_bound(search);
    g_mutex_unlock(&search->lock);
    return bound;
}

void stk_search_note_stall(StkSearch *search)
{
    g_mutex_lock(&search->lock);
    search->stalled = TRUE;
    g_mutex_unlock(&search->lock);
}

void stk_search_set_restart(StkSearch *search, GArray *restart)
{
    g_mutex_lock(&search->lock);
    g_clear_pointer(&search->restart, g_array_unref);
    search->restart = restart;
    g_mutex_unlock(&search->lock);
}
