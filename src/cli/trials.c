#include "solver/trials.h"
#include "cli/grid.h"
#include "cli/output.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "cli/terminal.h"
#include "io/disk.h"
#include "io/table/table.h"
#include "model/text.h"

#include <math.h>

#define MOST_SEEDS 10000

/* Without a list: every method from the papers. */
static GStrv choose_methods(GStrv lists)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (char **list = lists; list && *list; list++) {
        g_auto(GStrv) items = g_strsplit_set(*list, ", ", -1);
        for (char **item = items; *item; item++)
            if (**item)
                g_strv_builder_add(names, *item);
    }
    for (const StkMethod *const *method = stk_methods(); !lists && *method; method++)
        if (!(*method)->proves_bound)
            g_strv_builder_add(names, (*method)->name);
    return g_strv_builder_end(names);
}

static void show_progress(const StkRun *run, int done, int total, gpointer unused)
{
    cli_show_progress(_("Run %d of %d, %s  (Ctrl+C keeps those done)"), done, total,
                      run->options->method);
}

/* NAN if no run of the method proved a bound. */
static double best_gap(const StkTrial *trial)
{
    if (trial->best_run < 0)
        return NAN;

    const StkResult *result = ((const StkRun *)trial->runs->pdata[trial->best_run])->result;
    return stk_relative_gap(result->value, result->bound);
}

static CliStatus print_trials(const GPtrArray *trials)
{
    const char *const headings[] = {_("Valid"),     _("Best"),       _("Mean"), _("Worst"),
                                    _("Deviation"), _("Mean time"),  _("Gap"),  _("Iterations"),
                                    _("Best at"),   _("Evaluations")};
    g_autoptr(CliGrid) grid = cli_grid_new("lr");
    int n_valid = 0;

    cli_grid_row(grid, _("Method"));
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        cli_grid_add(grid, headings[i]);
    for (guint i = 0; i < trials->len; i++) {
        const StkTrial *trial = trials->pdata[i];
        if (trial->refusal)
            cli_warn("%s: %s", trial->method, trial->refusal);
        cli_grid_row(grid, trial->method);
        cli_grid_take(grid, g_strdup_printf("%d/%u", trial->n_valid, trial->runs->len));
        cli_grid_add_number(grid, trial->best, 2);
        cli_grid_add_number(grid, trial->mean, 2);
        cli_grid_add_number(grid, trial->worst, 2);
        cli_grid_add_number(grid, trial->deviation, 2);
        cli_grid_take(grid, stk_format_seconds(trial->mean_seconds));
        cli_grid_take(grid, stk_format_percent(best_gap(trial)));
        cli_grid_take(grid, stk_format_locale_number(trial->mean_work.iterations, 0));
        cli_grid_take(grid, stk_format_locale_number(trial->mean_work.best_iteration, 0));
        cli_grid_take(grid, stk_format_locale_number(trial->mean_work.evaluations, 0));
        n_valid += trial->n_valid;
    }
    cli_grid_print(grid);
    return n_valid > 0 ? CLI_DONE : CLI_NO_SCHEDULE;
}

static gboolean write_runs(const GPtrArray *trials, const char *path, GError **error)
{
    static const char *const headings[] = {"method",     "seed",        "status",
                                           "value",      "bound",       "seconds",
                                           "iterations", "evaluations", "best_iteration"};
    g_autoptr(StkTable) table = stk_table_new("trials", path);

    stk_table_add_row(table, 0);
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        stk_table_add_text(table, headings[i]);
    for (guint i = 0; i < trials->len; i++) {
        const StkTrial *trial = trials->pdata[i];
        for (guint j = 0; j < trial->runs->len; j++) {
            const StkRun *run = trial->runs->pdata[j];
            stk_table_add_row(table, 0);
            stk_table_add_text(table, trial->method);
            stk_table_add_number(table, run->options->seed);
            stk_table_add_text(table, stk_outcome_choices[run->result->outcome].key);
            stk_table_add_number(table, run->result->value);
            stk_table_add_number(table, run->result->bound);
            stk_table_add_number(table, run->result->seconds);
            stk_table_add_number(table, run->result->work.iterations);
            stk_table_add_number(table, run->result->work.evaluations);
            stk_table_add_number(table, run->result->work.best_iteration);
        }
    }

    g_autofree char *csv = stk_table_to_csv(table);
    return stk_write_file(path, csv, strlen(csv), error);
}

static gboolean write_convergence(const GPtrArray *trials, const StkSettings *settings,
                                  gboolean by_iterations, const char *path, GError **error)
{
    g_autoptr(GArray) traces = g_array_new(FALSE, FALSE, sizeof(StkTrace));

    for (guint i = 0; i < trials->len; i++) {
        const StkTrial *trial = trials->pdata[i];
        for (guint j = 0; j < trial->runs->len; j++) {
            const GArray *history = ((const StkRun *)trial->runs->pdata[j])->result->history;
            StkTrace trace = {trial->method, (const StkProgress *)history->data, (int)history->len};
            g_array_append_val(traces, trace);
        }
    }

    g_autoptr(StkChart) chart = (by_iterations ? stk_iteration_chart_new
                                               : stk_convergence_chart_new)(
        (const StkTrace *)traces->data, (int)traces->len, settings->objective, settings->currency);
    return cli_write_chart(chart, path, error);
}

static CliStatus run_trials(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliSource) source = {0};
    g_auto(CliSolving) solving = {0};
    g_auto(GStrv) lists = NULL;
    g_autofree char *csv = NULL, *chart = NULL;
    int n_seeds = 10;
    gboolean by_iterations = FALSE;
    const GOptionEntry entries[] = {
        {"methods", 0, 0, G_OPTION_ARG_STRING_ARRAY, &lists,
         N_("Names with commas between (default: all that prove no bound)"), "LIST"},
        {"method", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_STRING_ARRAY, &lists, NULL, NULL},
        {"seeds", 0, 0, G_OPTION_ARG_INT, &n_seeds, N_("Runs of each method (default: 10)"), "N"},
        {"csv", 0, 0, G_OPTION_ARG_FILENAME, &csv, N_("Write a line for each run"), "FILE"},
        {"chart", 0, 0, G_OPTION_ARG_FILENAME, &chart,
         N_("Draw the convergence curves, as .svg, .png or .pdf"), "FILE"},
        {"by-iterations", 0, 0, G_OPTION_ARG_NONE, &by_iterations,
         N_("Draw them against iterations and not time"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_solving_add_options(&solving, context, FALSE);
    cli_source_add_options(&source, context, TRUE);
    if (!cli_parse(context, arguments, &cli_trials_command, error))
        return CLI_BAD_INPUT;
    if (n_seeds < 1 || n_seeds > MOST_SEEDS) {
        cli_fail(error, _("--seeds must be from 1 to %d."), MOST_SEEDS);
        return CLI_BAD_INPUT;
    }
    if (!cli_solving_begin(&solving, error) || !cli_check_writable(csv, error) ||
        !cli_check_writable(chart, error) || !cli_source_open(&source, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    g_autoptr(StkCase) input = cli_source_make_case(&source, -1, error);
    g_auto(GStrv) methods = choose_methods(lists);
    g_autoptr(GPtrArray) trials =
        input
            ? stk_trials_run(input, solving.options, (const char *const *)methods, n_seeds,
                             solving.cancellable, solving.quiet ? NULL : show_progress, NULL, error)
            : NULL;
    cli_clear_progress();
    if (!trials)
        return CLI_BAD_INPUT;

    gboolean written =
        (!csv || write_runs(trials, csv, error)) &&
        (!chart || write_convergence(trials, input->settings, by_iterations, chart, error));
    CliStatus status = print_trials(trials);
    return written ? status : CLI_BAD_INPUT;
}

const CliCommand cli_trials_command = {
    "trials",
    "CASE",
    1,
    1,
    N_("Run methods over several seeds: best, mean, worst, deviation, time and iterations"),
    "example:kazarlis-10-day --methods priority-list,mpl-css --seeds 10",
    run_trials,
};
