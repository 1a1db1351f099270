#include "studies/sweep.h"

#include "model/error.h"
#include "solver/parallel.h"

#include <glib/gi18n-lib.h>

/* Longer chains would save more cold starts, and leave cores idle in a small sweep. */
#define LONGEST_CHAIN 4

static const StkVariation *variation_at(const StkSweep *sweep, int index)
{
    return sweep->variations->pdata[index];
}

/* The distance between two points that differ by one step of this variation. */
static int stride_of(const StkSweep *sweep, int variation)
{
    int stride = 1;
    for (int i = variation + 1; i < (int)sweep->variations->len; i++)
        stride *= variation_at(sweep, i)->n_values;
    return stride;
}

int stk_sweep_value_index(const StkSweep *sweep, int point, int variation)
{
    return point / stride_of(sweep, variation) % variation_at(sweep, variation)->n_values;
}

const char *stk_sweep_value(const StkSweep *sweep, int point, int variation)
{
    return variation_at(sweep, variation)->values[stk_sweep_value_index(sweep, point, variation)];
}

char *stk_sweep_label(const StkSweep *sweep, int point, int omitted)
{
    GString *label = g_string_new(NULL);
    for (int i = 0; i < (int)sweep->variations->len; i++) {
        if (i != omitted)
            g_string_append_printf(label, "%s%s=%s", label->len > 0 ? ", " : "",
                                   variation_at(sweep, i)->key, stk_sweep_value(sweep, point, i));
    }
    return g_string_free(label, FALSE);
}

/* Chains run along the last variation of the case itself. Where only the method differs, a start
 * from a neighbour would credit one setting with the work of another. -1 if there is none. */
static int chain_variation(const StkSweep *sweep)
{
    int i = (int)sweep->variations->len - 1;
    while (i >= 0 && (!stk_variation_changes_case(variation_at(sweep, i)) ||
                      variation_at(sweep, i)->n_values == 1))
        i--;
    return i;
}

int stk_sweep_neighbour(const StkSweep *sweep, int point)
{
    int along = chain_variation(sweep);
    if (along < 0)
        return -1;
    int n_values = variation_at(sweep, along)->n_values;
    int n_chains = (n_values + LONGEST_CHAIN - 1) / LONGEST_CHAIN;
    int index = stk_sweep_value_index(sweep, point, along);
    gboolean continues =
        index > 0 && index * n_chains / n_values == (index - 1) * n_chains / n_values;
    return continues ? point - stride_of(sweep, along) : -1;
}

static gboolean blame_point(const StkSweep *sweep, int point, GError **error)
{
    g_autofree char *label = stk_sweep_label(sweep, point, -1);
    g_prefix_error(error, "%s: ", label);
    return FALSE;
}

static gboolean apply_point(const StkSweep *sweep, int point, StkCase *input, StkOptions *options,
                            GError **error)
{
    for (int i = 0; i < (int)sweep->variations->len; i++) {
        if (!stk_variation_apply(variation_at(sweep, i), stk_sweep_value_index(sweep, point, i),
                                 input, options, error))
            return FALSE;
    }
    return TRUE;
}

static gboolean check_point(const StkSweep *sweep, int point, GError **error)
{
    g_autoptr(StkCase) input = stk_case_copy(sweep->input);
    g_autoptr(StkOptions) options = stk_record_copy(sweep->options);
    if (!apply_point(sweep, point, input, options, error))
        return FALSE;
    const StkMethod *method = stk_method_find(options->method, error);
    gpointer parameters = NULL;
    if (method == NULL ||
        !stk_method_parse_parameters(method, options->parameters, &parameters, error))
        return FALSE;
    g_clear_pointer(&parameters, stk_record_free);
    g_autoptr(StkProblem) problem = stk_problem_new(input, error);
    return problem != NULL && stk_method_supports(method, problem, error);
}

/* 0 on failure. */
static int count_points(const GPtrArray *variations, GError **error)
{
    double count = 1;
    for (guint i = 0; i < variations->len; i++) {
        const StkVariation *variation = variations->pdata[i];
        count *= variation->n_values;
        for (guint earlier = 0; earlier < i; earlier++) {
            if (g_str_equal(variation->key, ((StkVariation *)variations->pdata[earlier])->key)) {
                g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("“%s” is varied twice."),
                            variation->key);
                return 0;
            }
        }
    }
    if (count <= STK_MOST_SWEEP_POINTS)
        return (int)count;
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("The grid has %.0f points, and a sweep may have %d."), count,
                STK_MOST_SWEEP_POINTS);
    return 0;
}

StkSweep *stk_sweep_new(const StkCase *input, const StkOptions *options, GPtrArray *variations,
                        GError **error)
{
    g_return_val_if_fail(input != NULL && options != NULL && variations->len > 0, NULL);
    int n_points = count_points(variations, error);
    if (n_points == 0)
        return NULL;

    g_autoptr(StkSweep) sweep = g_new(StkSweep, 1);
    *sweep = (StkSweep){
        .input = stk_case_copy(input),
        .options = stk_record_copy(options),
        .variations = g_ptr_array_ref(variations),
        .n_points = n_points,
        .runs = g_new0(StkRun *, n_points),
    };
    sweep->options->with_bound = TRUE;
    for (int point = 0; point < n_points; point++) {
        if (!check_point(sweep, point, error)) {
            blame_point(sweep, point, error);
            return NULL;
        }
    }
    return g_steal_pointer(&sweep);
}

void stk_sweep_free(StkSweep *sweep)
{
    for (int point = 0; point < sweep->n_points; point++)
        g_clear_pointer(&sweep->runs[point], stk_run_unref);
    g_free(sweep->runs);
    g_ptr_array_unref(sweep->variations);
    stk_record_free(sweep->options);
    stk_case_free(sweep->input);
    g_free(sweep);
}

typedef struct {
    StkSweep *sweep;
    GArray *chains; /* the first point of each, as an int */
    int threads_each;
    GCancellable *cancellable;
    StkSweepFunc on_point;
    gpointer user_data;

    GMutex lock; /* guards what follows, and serialises `on_point` */
    int n_done;
    GError *error;
} SweepBatch;

/* Returns whether the point now has a run. */
static gboolean solve_point(SweepBatch *batch, int point, const StkRun *start)
{
    StkSweep *sweep = batch->sweep;
    g_autoptr(StkCase) input = stk_case_copy(sweep->input);
    g_autoptr(StkOptions) options = stk_record_copy(sweep->options);
    g_autoptr(GError) error = NULL;
    g_autoptr(StkRun) run = NULL;
    options->threads = batch->threads_each;
    if (apply_point(sweep, point, input, options, &error))
        run =
            stk_solve(input, options,
                      &(StkSolveHooks){.start = start, .cancellable = batch->cancellable}, &error);
    /* A run that was cut short would pass for a trend. */
    if (run != NULL && run->result->stop_reason == STK_STOP_CANCELLED)
        return FALSE;

    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&batch->lock);
    if (run == NULL) {
        blame_point(sweep, point, &error);
        if (batch->error == NULL)
            batch->error = g_steal_pointer(&error);
        return FALSE;
    }
    sweep->runs[point] = g_steal_pointer(&run);
    batch->n_done++;
    if (batch->on_point != NULL)
        batch->on_point(batch->n_done, sweep->n_points, batch->user_data);
    return TRUE;
}

static void solve_chain(int index, int worker, gpointer user_data)
{
    SweepBatch *batch = user_data;
    const StkSweep *sweep = batch->sweep;
    int stride = stride_of(sweep, MAX(0, chain_variation(sweep)));
    const StkRun *start = NULL;
    for (int point = g_array_index(batch->chains, int, index);; point += stride) {
        if (sweep->runs[point] == NULL &&
            (g_cancellable_is_cancelled(batch->cancellable) || !solve_point(batch, point, start)))
            return;
        if (stk_run_is_valid(sweep->runs[point]))
            start = sweep->runs[point];
        if (point + stride >= sweep->n_points ||
            stk_sweep_neighbour(sweep, point + stride) != point)
            return;
    }
}

gboolean stk_sweep_run(StkSweep *sweep, GCancellable *cancellable, StkSweepFunc on_point,
                       gpointer user_data, GError **error)
{
    g_autoptr(GArray) chains = g_array_new(FALSE, FALSE, sizeof(int));
    SweepBatch batch = {
        .sweep = sweep,
        .chains = chains,
        .cancellable = cancellable,
        .on_point = on_point,
        .user_data = user_data,
    };
    for (int point = 0; point < sweep->n_points; point++) {
        batch.n_done += sweep->runs[point] != NULL;
        if (stk_sweep_neighbour(sweep, point) < 0)
            g_array_append_val(chains, point);
    }

    int n_threads = stk_options_threads(sweep->options);
    int side_by_side = CLAMP((int)chains->len, 1, n_threads);
    batch.threads_each = n_threads / side_by_side;
    g_mutex_init(&batch.lock);
    g_autoptr(StkWorkers) workers = stk_workers_new(side_by_side);
    stk_workers_run(workers, (int)chains->len, solve_chain, &batch);
    g_mutex_clear(&batch.lock);
    if (batch.error != NULL)
        g_propagate_error(error, batch.error);
    return batch.error == NULL;
}
