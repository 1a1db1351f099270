/* Trials as a table to read, as JSON, as sheets and as charts. */
#include "chart/kinds.h"
#include "io/results/result-columns.h"
#include "io/text/json-writer.h"
#include "model/text.h"
#include "studies/trials/trials.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define RUN_KEYS "value bound seconds iterations evaluations best_iteration"
#define TRIAL_KEYS                                                                                 \
    "valid best mean worst deviation mean_seconds mean_iterations mean_evaluations "               \
    "mean_best_iteration"

/* In the order of those keys. */
typedef struct {
    double values[9];
} TrialFigures;

static TrialFigures figures_of_run(const StkRun *run)
{
    const StkResult *result = run->result;

    return (TrialFigures){{result->value, result->bound, result->seconds, result->work.iterations,
                           result->work.evaluations, result->work.best_iteration}};
}

static TrialFigures figures_of_trial(const StkTrial *trial)
{
    return (TrialFigures){{trial->n_valid, trial->best, trial->mean, trial->worst, trial->deviation,
                           trial->mean_seconds, trial->mean_work.iterations,
                           trial->mean_work.evaluations, trial->mean_work.best_iteration}};
}

static void add_method(StkTable *table, const StkTrial *trial, const StkRun *best)
{
    char *cells[] = {
        g_strdup(trial->method),
        g_strdup_printf("%d/%u", trial->n_valid, trial->runs->len),
        stk_format_locale_number(trial->best, 2),
        stk_format_locale_number(trial->mean, 2),
        stk_format_locale_number(trial->worst, 2),
        stk_format_locale_number(trial->deviation, 2),
        stk_format_seconds(trial->mean_seconds),
        stk_format_percent(best ? stk_relative_gap(best->result->value, best->result->bound) : NAN),
        stk_format_locale_number(trial->mean_work.iterations, 0),
        stk_format_locale_number(trial->mean_work.best_iteration, 0),
        stk_format_locale_number(trial->mean_work.evaluations, 0),
    };

    stk_table_add_row(table, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(cells); i++) {
        stk_table_add_text(table, cells[i]);
        g_free(cells[i]);
    }
}

/* Scripts read the command's table, so there are no sentences around it. */
void stk_trials_describe(StkAnswer *answer)
{
    const char *const headings[] = {_("Method"),     _("Valid"),     _("Best"),       _("Mean"),
                                    _("Worst"),      _("Deviation"), _("Mean time"),  _("Gap"),
                                    _("Iterations"), _("Best at"),   _("Evaluations")};
    const GPtrArray *trials = answer->figures;
    gboolean for_profit = answer->study->input->settings->objective == STK_OBJECTIVE_PROFIT;
    StkTable *table = stk_table_new(for_profit ? _("Profit by method") : _("Cost by method"), "");

    stk_table_add_row(table, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        stk_table_add_text(table, headings[i]);
    for (guint i = 0; i < trials->len; i++) {
        const StkTrial *trial = trials->pdata[i];
        const StkRun *best = trial->best_run >= 0 ? trial->runs->pdata[trial->best_run] : NULL;
        g_autofree char *name = g_strdup_printf(_("Best of %s"), trial->method);
        if (trial->refusal)
            g_ptr_array_add(answer->warnings,
                            g_strdup_printf("%s: %s", trial->method, trial->refusal));
        if (best)
            stk_answer_add_run(answer, best, name);
        g_ptr_array_add(answer->row_runs, best ? answer->runs->pdata[answer->runs->len - 1] : NULL);
        add_method(table, trial, best);
    }
    g_ptr_array_add(answer->tables, table);
    answer->has_result = answer->runs->len > 0;
}

static void add_members(StkJsonWriter *writer, const char *keys, TrialFigures figures)
{
    g_auto(GStrv) list = g_strsplit(keys, " ", -1);

    for (int i = 0; list[i]; i++)
        stk_json_add_number(writer, list[i], figures.values[i]);
}

char *stk_trials_to_json(const StkAnswer *answer)
{
    const StkSettings *settings = answer->study->input->settings;
    const GPtrArray *trials = answer->figures;
    StkJsonWriter writer = stk_json_writer();

    stk_json_add_string(&writer, "objective", stk_objective_choices[settings->objective].key);
    stk_json_add_string(&writer, "version", STK_VERSION);
    stk_json_add_string(&writer, "title", settings->title);
    stk_json_add_string(&writer, "currency", settings->currency);
    stk_json_add_number(&writer, "seeds", ((StkTrialsParameters *)answer->plan->parameters)->seeds);
    stk_json_begin(&writer, "methods", '[');
    for (guint i = 0; i < trials->len; i++) {
        const StkTrial *trial = trials->pdata[i];
        stk_json_begin(&writer, NULL, '{');
        stk_json_add_string(&writer, "method", trial->method);
        if (trial->refusal)
            stk_json_add_string(&writer, "refusal", trial->refusal);
        add_members(&writer, TRIAL_KEYS, figures_of_trial(trial));
        stk_json_begin(&writer, "runs", '[');
        for (guint j = 0; j < trial->runs->len; j++) {
            const StkRun *run = trial->runs->pdata[j];
            stk_json_begin(&writer, NULL, '{');
            stk_json_add_number(&writer, "seed", run->options->seed);
            stk_json_add_string(&writer, "status", stk_outcome_choices[run->result->outcome].key);
            add_members(&writer, RUN_KEYS, figures_of_run(run));
            stk_json_end(&writer, '}');
        }
        stk_json_end(&writer, ']');
        stk_json_end(&writer, '}');
    }
    stk_json_end(&writer, ']');
    return stk_json_finish(&writer);
}

/* As many as the headings have left. */
static void fill_row(StkTable *table, int n_filled, TrialFigures figures)
{
    for (int i = 0; i < stk_table_row_length(table, 0) - n_filled; i++)
        stk_table_add_number(table, figures.values[i]);
}

void stk_trials_add_sheets(const StkAnswer *answer, GPtrArray *sheets)
{
    const GPtrArray *trials = answer->figures;
    StkTable *runs = stk_table_with_headings("trials", "method seed status " RUN_KEYS);
    StkTable *methods = stk_table_with_headings("methods", "method " TRIAL_KEYS);

    for (guint i = 0; i < trials->len; i++) {
        const StkTrial *trial = trials->pdata[i];
        stk_table_add_row(methods, 0);
        stk_table_add_text(methods, trial->method);
        fill_row(methods, 1, figures_of_trial(trial));
        for (guint j = 0; j < trial->runs->len; j++) {
            const StkRun *run = trial->runs->pdata[j];
            stk_table_add_row(runs, 0);
            stk_table_add_text(runs, trial->method);
            stk_table_add_number(runs, run->options->seed);
            stk_table_add_text(runs, stk_outcome_choices[run->result->outcome].key);
            fill_row(runs, 3, figures_of_run(run));
        }
    }
    g_ptr_array_add(sheets, runs);
    g_ptr_array_add(sheets, methods);
}

StkChart *stk_trials_chart_new(const StkAnswer *answer, int index)
{
    const StkSettings *settings = answer->study->input->settings;
    const GPtrArray *trials = answer->figures;
    g_autoptr(GArray) traces = g_array_new(FALSE, FALSE, sizeof(StkTrace));

    for (guint i = 0; i < trials->len; i++) {
        const StkTrial *trial = trials->pdata[i];
        for (guint j = 0; j < trial->runs->len; j++) {
            const GArray *history = ((const StkRun *)trial->runs->pdata[j])->result->history;
            StkTrace trace = {trial->method, (const StkProgress *)history->data, (int)history->len};
            g_array_append_val(traces, trace);
        }
    }
    return (index == STK_TRIALS_ITERATIONS ? stk_iteration_chart_new : stk_convergence_chart_new)(
        (const StkTrace *)traces->data, (int)traces->len, settings->objective, settings->currency);
}
