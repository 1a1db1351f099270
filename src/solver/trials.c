#include "solver/trials.h"

#include "model/error.h"
#include "solver/methods/methods.h"
#include "solver/parallel.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define MOST_SEEDS 100000

typedef struct {
    StkTrial *trial;
    StkOptions *options;
    StkRun *run;
} TrialJob;

typedef struct {
    const StkCase *input;
    GCancellable *cancellable;
    StkTrialFunc on_run;
    gpointer user_data;
    GArray *jobs;

    GMutex lock; /* guards what follows, and serialises `on_run` */
    int n_done;
    GError *error;
} TrialBatch;

static void free_trial(gpointer data)
{
    StkTrial *trial = data;
    g_free(trial->method);
    g_free(trial->refusal);
    g_ptr_array_unref(trial->runs);
    g_free(trial);
}

static void clear_job(gpointer data)
{
    TrialJob *job = data;
    stk_record_free(job->options);
    g_clear_pointer(&job->run, stk_run_unref);
}

static StkTrial *new_trial(const StkMethod *method, const StkProblem *problem)
{
    StkTrial *trial = g_new(StkTrial, 1);
    *trial = (StkTrial){
        .method = g_strdup(method->name),
        .runs = g_ptr_array_new_with_free_func((GDestroyNotify)stk_run_unref),
        .best_run = -1,
    };
    g_autoptr(GError) refusal = NULL;
    if (!stk_method_supports(method, problem, &refusal))
        trial->refusal = g_strdup(refusal->message);
    return trial;
}

static gboolean has_parameter(const StkMethod *method, const char *setting)
{
    g_autofree char *key = g_strndup(setting, strcspn(setting, "="));
    return method->parameters != NULL && stk_record_field(method->parameters, key) != NULL;
}

/* A method gets the settings that it has a parameter for. One that no method has goes to them all,
 * so that it is refused. */
static char *settings_for(const StkMethod *method, const GPtrArray *methods, const char *text)
{
    GString *chosen = g_string_new(NULL);
    g_auto(GStrv) settings = g_strsplit_set(text, " \t\n", -1);
    for (char **setting = settings; *setting != NULL; setting++) {
        gboolean is_known = FALSE;
        for (guint i = 0; i < methods->len; i++)
            is_known |= has_parameter(methods->pdata[i], *setting);
        if (**setting != '\0' && (!is_known || has_parameter(method, *setting)))
            g_string_append_printf(chosen, "%s%s", chosen->len > 0 ? " " : "", *setting);
    }
    return g_string_free(chosen, FALSE);
}

static gboolean add_jobs(GArray *jobs, StkTrial *trial, const StkMethod *method,
                         const char *settings, const StkOptions *options, int n_seeds,
                         GError **error)
{
    gpointer parameters = NULL;
    if (!stk_method_parse_parameters(method, settings, &parameters, error))
        return FALSE;
    g_clear_pointer(&parameters, stk_record_free);
    for (int i = 0; i < n_seeds && trial->refusal == NULL; i++) {
        TrialJob job = {trial, stk_record_copy(options)};
        stk_set_text(&job.options->method, method->name);
        stk_set_text(&job.options->parameters, settings);
        job.options->seed += i;
        g_array_append_val(jobs, job);
    }
    return TRUE;
}

static void run_job(int index, int worker, gpointer user_data)
{
    TrialBatch *batch = user_data;
    TrialJob *job = &g_array_index(batch->jobs, TrialJob, index);
    if (g_cancellable_is_cancelled(batch->cancellable))
        return;
    g_autoptr(GError) error = NULL;
    job->run = stk_solve(batch->input, job->options,
                         &(StkSolveHooks){.cancellable = batch->cancellable}, &error);
    /* A run that was cut short would pass for a bad seed. */
    if (job->run != NULL && job->run->result->stop_reason == STK_STOP_CANCELLED)
        g_clear_pointer(&job->run, stk_run_unref);

    g_mutex_lock(&batch->lock);
    batch->n_done++;
    if (batch->error == NULL)
        batch->error = g_steal_pointer(&error);
    if (job->run != NULL && batch->on_run != NULL)
        batch->on_run(job->run, batch->n_done, (int)batch->jobs->len, batch->user_data);
    g_mutex_unlock(&batch->lock);
}

/* Runs side by side share the threads, so that their times compare. */
static void run_jobs(TrialBatch *batch, const StkOptions *options)
{
    int n_jobs = (int)batch->jobs->len;
    int n_threads = stk_options_threads(options);
    int side_by_side = CLAMP(n_jobs, 1, n_threads);
    int threads_each = n_threads / side_by_side;
    for (int i = 0; i < n_jobs; i++)
        g_array_index(batch->jobs, TrialJob, i).options->threads = threads_each;

    g_mutex_init(&batch->lock);
    g_autoptr(StkWorkers) workers = stk_workers_new(side_by_side);
    stk_workers_run(workers, n_jobs, run_job, batch);
    g_mutex_clear(&batch->lock);
    for (int i = 0; i < n_jobs; i++) {
        TrialJob *job = &g_array_index(batch->jobs, TrialJob, i);
        if (job->run != NULL)
            g_ptr_array_add(job->trial->runs, g_steal_pointer(&job->run));
    }
}

static void summarise(StkTrial *trial, gboolean for_profit)
{
    double sign = for_profit ? -1 : 1;
    double mean = 0;
    double squares = 0;
    double seconds = 0;
    StkEffort work = {0};
    trial->best = trial->worst = NAN;
    for (guint i = 0; i < trial->runs->len; i++) {
        const StkRun *run = trial->runs->pdata[i];
        if (!stk_run_is_valid(run))
            continue;
        double value = run->result->value;
        if (trial->n_valid == 0 || sign * value < sign * trial->best) {
            trial->best = value;
            trial->best_run = (int)i;
        }
        if (trial->n_valid == 0 || sign * value > sign * trial->worst)
            trial->worst = value;
        double deviation = value - mean;
        mean += deviation / ++trial->n_valid;
        squares += deviation * (value - mean);
        seconds += run->result->seconds;
        work.iterations += run->result->work.iterations;
        work.evaluations += run->result->work.evaluations;
        work.best_iteration += run->result->work.best_iteration;
    }
    trial->mean = trial->n_valid > 0 ? mean : NAN;
    trial->deviation = trial->n_valid > 0 ? sqrt(squares / MAX(1, trial->n_valid - 1)) : NAN;
    double count = trial->n_valid > 0 ? (double)trial->n_valid : NAN;
    trial->mean_seconds = seconds / count;
    trial->mean_work =
        (StkEffort){work.iterations / count, work.evaluations / count, work.best_iteration / count};
}

static GPtrArray *find_methods(const char *const *names, GError **error)
{
    g_autoptr(GPtrArray) methods = g_ptr_array_new();
    for (; *names != NULL; names++) {
        const StkMethod *method = stk_method_find(*names, error);
        if (method == NULL)
            return NULL;
        g_ptr_array_add(methods, (gpointer)method);
    }
    return g_steal_pointer(&methods);
}

GPtrArray *stk_trials_run(const StkCase *input, const StkOptions *options,
                          const char *const *methods, int n_seeds, GCancellable *cancellable,
                          StkTrialFunc on_run, gpointer user_data, GError **error)
{
    g_return_val_if_fail(input != NULL && options != NULL && methods != NULL, NULL);
    if (n_seeds < 1 || n_seeds > MOST_SEEDS) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The number of seeds must be from 1 to %d."), MOST_SEEDS);
        return NULL;
    }
    g_autoptr(GPtrArray) chosen = find_methods(methods, error);
    g_autoptr(StkProblem) problem = chosen != NULL ? stk_problem_new(input, error) : NULL;
    if (problem == NULL)
        return NULL;

    g_autoptr(GPtrArray) trials = g_ptr_array_new_with_free_func(free_trial);
    g_autoptr(GArray) jobs = g_array_new(FALSE, FALSE, sizeof(TrialJob));
    g_array_set_clear_func(jobs, clear_job);
    for (guint i = 0; i < chosen->len; i++) {
        const StkMethod *method = chosen->pdata[i];
        g_autofree char *settings = settings_for(method, chosen, options->parameters);
        g_ptr_array_add(trials, new_trial(method, problem));
        if (!add_jobs(jobs, trials->pdata[i], method, settings, options, n_seeds, error))
            return NULL;
    }

    TrialBatch batch = {input, cancellable, on_run, user_data, jobs};
    run_jobs(&batch, options);
    if (batch.error != NULL) {
        g_propagate_error(error, batch.error);
        return NULL;
    }
    for (guint i = 0; i < trials->len; i++)
        summarise(trials->pdata[i], problem->for_profit);
    return g_steal_pointer(&trials);
}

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
