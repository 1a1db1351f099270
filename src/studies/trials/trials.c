#include "studies/trials/trials.h"

#include "model/error.h"
#include "studies/packed.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

/* The plan's data. Pieces go by method, without those that refuse the case, and then by seed. */
typedef struct {
    StkProblem *problem;
    GPtrArray *methods;  /* StkMethod, borrowed */
    GPtrArray *entrants; /* StkOptions: those of each method that runs, with its first seed */
    int n_seeds;
} TrialsPlan;

static void free_plan(gpointer data)
{
    TrialsPlan *trials = data;
    g_clear_pointer(&trials->problem, stk_problem_unref);
    g_ptr_array_unref(trials->methods);
    g_ptr_array_unref(trials->entrants);
    g_free(trials);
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

static gboolean find_methods(const char *text, GPtrArray *methods, GError **error)
{
    g_auto(GStrv) names = g_strsplit_set(text, ", ", -1);
    for (char **name = names; *name != NULL; name++) {
        const StkMethod *method = **name != '\0' ? stk_method_find(*name, error) : NULL;
        if (**name != '\0' && method == NULL)
            return FALSE;
        if (method != NULL)
            g_ptr_array_add(methods, (gpointer)method);
    }
    for (const StkMethod *const *method = stk_methods(); *text == '\0' && *method != NULL;
         method++) {
        if (!(*method)->proves_bound)
            g_ptr_array_add(methods, (gpointer)*method);
    }
    return TRUE;
}

static gboolean plan_trials(StkStudyPlan *plan, GError **error)
{
    const StkTrialsParameters *parameters = plan->parameters;
    TrialsPlan *trials = plan->data = g_new(TrialsPlan, 1);
    *trials = (TrialsPlan){NULL, g_ptr_array_new(), stk_records_new(), (int)parameters->seeds};
    if (!find_methods(parameters->methods, trials->methods, error))
        return FALSE;
    trials->problem = stk_problem_new(plan->study->input, error);
    for (guint i = 0; trials->problem != NULL && i < trials->methods->len; i++) {
        const StkMethod *method = trials->methods->pdata[i];
        g_autoptr(StkOptions) options = stk_record_copy(plan->study->options);
        g_autofree char *settings = settings_for(method, trials->methods, options->parameters);
        gpointer record = NULL;
        if (!stk_method_parse_parameters(method, settings, &record, error))
            return FALSE;
        g_clear_pointer(&record, stk_record_free);
        stk_set_text(&options->method, method->name);
        stk_set_text(&options->parameters, settings);
        if (stk_method_supports(method, trials->problem, NULL))
            g_ptr_array_add(trials->entrants, g_steal_pointer(&options));
    }
    plan->n_pieces = (int)MIN((gint64)trials->entrants->len * trials->n_seeds, G_MAXINT);
    return trials->problem != NULL;
}

static StkOptions *options_of(const TrialsPlan *trials, int piece)
{
    StkOptions *options = stk_record_copy(trials->entrants->pdata[piece / trials->n_seeds]);
    options->seed += piece % trials->n_seeds;
    return options;
}

static GVariant *solve_seed(const StkPieceJob *job, GError **error)
{
    g_autoptr(StkOptions) options = options_of(job->plan->data, job->index);
    options->threads = job->options->threads;
    g_autoptr(StkRun) run = stk_solve(job->plan->study->input, options,
                                      &(StkSolveHooks){.cancellable = job->cancellable}, error);
    /* A run that was cut short would pass for a bad seed. */
    return run != NULL && run->result->stop_reason != STK_STOP_CANCELLED ? stk_run_pack(run) : NULL;
}

static void free_trial(gpointer data)
{
    StkTrial *trial = data;
    g_free(trial->method);
    g_free(trial->refusal);
    g_ptr_array_unref(trial->runs);
    g_free(trial);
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

static gboolean conclude(StkAnswer *answer, GError **error)
{
    const TrialsPlan *plan = answer->plan->data;
    GPtrArray *trials = answer->figures = g_ptr_array_new_with_free_func(free_trial);
    int piece = 0;
    for (guint i = 0; i < plan->methods->len; i++) {
        StkTrial *trial = new_trial(plan->methods->pdata[i], plan->problem);
        g_ptr_array_add(trials, trial);
        for (int seed = 0; trial->refusal == NULL && seed < plan->n_seeds; seed++, piece++) {
            if (answer->study->pieces[piece] == NULL)
                continue;
            g_autoptr(StkOptions) options = options_of(plan, piece);
            StkRun *run =
                stk_run_unpack(answer->study->pieces[piece], plan->problem, options, error);
            if (run == NULL)
                return FALSE;
            g_ptr_array_add(trial->runs, run);
        }
        summarise(trial, plan->problem->for_profit);
    }
    stk_trials_describe(answer);
    return TRUE;
}

static const StkField parameter_fields[] = {
    {STK_FIELD(StkTrialsParameters, methods, TEXT), .label = N_("Methods")},
    {STK_FIELD(StkTrialsParameters, seeds, WHOLE), .label = N_("Seeds"),
     .help = N_("How many times each method runs."), .fallback = 10, .low = 1,
     .high = STK_MOST_SEEDS},
};

static const StkRecordType parameters_type = {"trials", sizeof(StkTrialsParameters),
                                              parameter_fields, G_N_ELEMENTS(parameter_fields)};

static const StkChoice chart_choices[] = {
    [STK_TRIALS_CONVERGENCE] = {"convergence", N_("Convergence")},
    [STK_TRIALS_ITERATIONS] = {"iterations", N_("Iterations")},
    {NULL, NULL},
};

const StkStudyKind stk_trials_kind = {
    .key = "trials",
    .label = N_("Trials"),
    .summary = N_("How good, how steady and how quick is each method, over several seeds?"),
    .progress = N_("%d of %d runs"),
    .parameters = &parameters_type,
    .compares_times = TRUE,
    .plan = plan_trials,
    .free_data = free_plan,
    .piece_type = STK_PACKED_RUN,
    .solve = solve_seed,
    .conclude = conclude,
    .free_figures = (GDestroyNotify)g_ptr_array_unref,
    .to_json = stk_trials_to_json,
    .add_sheets = stk_trials_add_sheets,
    .charts = chart_choices,
    .chart = stk_trials_chart_new,
};
