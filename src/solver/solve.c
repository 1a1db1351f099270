#include "solver/solve.h"

#include "model/check/full.h"
#include "model/parallel.h"
#include "solver/auto/auto.h"
#include "solver/diagnose.h"
#include "solver/system/lazy-rows.h"

#include <math.h>

/* The bound is proved apart, so that the method neither stops at it nor sees its schedules. */
static void run_unproving_method(const StkMethod *method, StkSearch *search)
{
    gboolean with_bound = stk_search_options(search)->with_bound;
    /* It comes first because a method may use all the time there is. */
    double bound = with_bound ? stk_auto_prove_bound(search) : -INFINITY;
    if (bound < INFINITY)
        method->run(search);
    /* A method that finds nothing cannot tell whether there was anything to find. */
    if (!with_bound && bound < INFINITY && !stk_search_has_schedule(search) &&
        stk_auto_prove_bound(search) == INFINITY)
        bound = INFINITY;
    stk_search_prove_bound(search, bound);
}

static gboolean is_cancelled(gpointer cancellable)
{
    return g_cancellable_is_cancelled(cancellable);
}

typedef struct {
    StkSearch *search;
    gboolean is_infeasible;
} Outset;

static void set_out(int task, int worker, gpointer data)
{
    Outset *outset = data;
    const StkSystem *system = stk_search_system(outset->search);
    if (task == 0)
        outset->is_infeasible = stk_plainly_infeasible(system);
    else
        stk_system_prepare(system, stk_search_poll_interrupted, outset->search);
}

/* On the largest grids each step of setting out takes a tenth of a second, so Stop is heeded
 * between them. */
static StkResult *find_result(const StkMethod *method, const StkProblem *problem,
                              const StkOptions *options, gconstpointer parameters,
                              const StkSolveHooks *hooks)
{
    GCancellable *cancellable = hooks ? hooks->cancellable : NULL;
    g_autoptr(StkSystem) system = stk_system_new_unless(problem, cancellable);
    if (!system) {
        StkResult *result = stk_result_new();
        result->stop_reason = STK_STOP_CANCELLED;
        return result;
    }
    g_autoptr(StkSearch) search = stk_search_new_on(problem, system, options, parameters, hooks);
    if (cancellable && stk_full_check_is_slow(problem))
        stk_search_check_in_full(search);
    Outset outset = {search};
    stk_share_tasks(2, set_out, &outset);
    if (is_cancelled(cancellable))
        return stk_search_make_result(search);
    if (outset.is_infeasible)
        stk_search_prove_bound(search, INFINITY);
    else if (method->proves_bound)
        method->run(search);
    else
        run_unproving_method(method, search);
    StkResult *result = stk_search_make_result(search);
    if (result->outcome == STK_OUTCOME_INFEASIBLE && !(hooks && hooks->without_reasons))
        stk_diagnose(search, result);
    return result;
}

StkRun *stk_solve(const StkCase *input, const StkOptions *options, const StkSolveHooks *hooks,
                  GError **error)
{
    g_return_val_if_fail(input != NULL && options != NULL, NULL);

    const StkMethod *method = stk_method_find(options->method, error);
    gpointer parsed = NULL;
    if (!method || !stk_method_parse_parameters(method, options->parameters, &parsed, error))
        return NULL;
    g_autoptr(GPtrArray) parameters = stk_records_new();
    if (parsed)
        g_ptr_array_add(parameters, parsed);
    g_autoptr(StkWorkers) workers = stk_workers_new(stk_options_threads(options));
    g_autoptr(StkProblem) problem =
        stk_problem_new_until(input, is_cancelled, hooks ? hooks->cancellable : NULL, error);
    if (!problem || !stk_method_supports(method, problem, error))
        return NULL;

    g_autoptr(StkOptions) named = stk_record_copy(options);
    g_free(named->method);
    named->method = g_strdup(method->name);
    StkResult *result = find_result(method, problem, named, parsed, hooks);
    return stk_run_new(problem, named, result, g_get_real_time() / G_USEC_PER_SEC, STK_VERSION,
                       error);
}
