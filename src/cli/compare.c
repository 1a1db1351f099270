#include "cli/grid.h"
#include "cli/output.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "cli/summary.h"
#include "model/run-text.h"
#include "model/text.h"

#include <math.h>

#define MOST_DIFFERENCES 30

static void print_differing_inputs(const StkNamedRun runs[2])
{
    g_autoptr(GPtrArray) differences =
        stk_case_differences(runs[0].run->problem->input, runs[1].run->problem->input);
    g_autoptr(CliGrid) grid = cli_grid_new("lr");

    cli_grid_row(grid, _("Inputs that differ"));
    cli_grid_add(grid, runs[0].name);
    cli_grid_add(grid, runs[1].name);
    for (guint i = 0; i < MIN(differences->len, MOST_DIFFERENCES); i++) {
        const StkDifference *difference = differences->pdata[i];
        cli_grid_row(grid, difference->subject);
        cli_grid_add(grid, difference->before);
        cli_grid_add(grid, difference->after);
    }
    if (differences->len > MOST_DIFFERENCES)
        cli_grid_row(grid, "…");
    if (differences->len > 0) {
        g_print("\n");
        cli_grid_print(grid);
    }
}

/* Hours on, cost and profit; dashes if the run has no such unit. */
static void add_unit_figures(CliGrid *grid, const StkRun *run, const char *name)
{
    const StkProblem *problem = run->problem;
    int unit = stk_records_find(problem->input->fleet->units, name), periods_on = 0;
    StkTotals totals = unit >= 0 ? run->verdict->by_unit[unit] : (StkTotals){.cost = NAN};

    for (int t = 0; unit >= 0 && t < stk_run_week_periods(run); t++)
        periods_on += run->result->schedule->on[unit * problem->n_periods + t];
    cli_grid_take(grid, stk_format_short(unit >= 0 ? periods_on * problem->step : NAN, 2));
    cli_grid_add_number(grid, totals.cost, 2);
    cli_grid_add_number(grid, problem->has_prices ? totals.income - totals.cost : NAN, 2);
}

static void print_units(const StkNamedRun runs[2])
{
    const StkProblem *problem = runs[0].run->problem;
    g_autoptr(CliGrid) grid = cli_grid_new("lr");

    cli_grid_row(grid, "");
    for (int column = 0; column < 6; column++)
        cli_grid_add(grid, column % 3 == 2 ? runs[column / 3].name : "");
    cli_grid_row(grid, _("Unit"));
    for (int side = 0; side < 2; side++) {
        cli_grid_add(grid, _("Hours on"));
        cli_grid_add(grid, _("Cost"));
        cli_grid_add(grid, _("Profit"));
    }
    for (int i = 0; i < problem->n_units; i++) {
        cli_grid_row(grid, problem->units[i].name);
        add_unit_figures(grid, runs[0].run, problem->units[i].name);
        add_unit_figures(grid, runs[1].run, problem->units[i].name);
    }
    g_print("\n");
    cli_grid_print(grid);
}

static CliStatus print_comparison(const StkNamedRun runs[2], gboolean were_stored, gboolean by_unit)
{
    CliPriced priced[2];

    cli_print_case(runs[0].run->problem);
    for (int i = 0; i < 2; i++) {
        g_print("\n");
        cli_print_outcome(runs[i].run);
        priced[i] = (CliPriced){runs[i].name, runs[i].run->problem, runs[i].run->verdict};
    }

    gboolean valid[2] = {stk_run_is_valid(runs[0].run), stk_run_is_valid(runs[1].run)};
    if (valid[0] || valid[1])
        cli_print_figures(priced + !valid[0], valid[0] + valid[1]);
    g_autofree char *served =
        stk_describe_energy_served(runs[0].name, runs[0].run, runs[1].name, runs[1].run);
    if (served && valid[0] && valid[1])
        g_print("\n%s\n", served);
    if (were_stored)
        print_differing_inputs(runs);
    if (!valid[0] || !valid[1])
        return CLI_NO_SCHEDULE;
    if (by_unit)
        print_units(runs);
    return CLI_DONE;
}

/* Adds a cost run and a profit run to the project. */
static gboolean solve_both(CliSource *source, const CliSolving *solving, GError **error)
{
    g_autoptr(StkCase) input = cli_source_make_case(source, STK_OBJECTIVE_PROFIT, error);

    for (int objective = STK_OBJECTIVE_COST; input && objective <= STK_OBJECTIVE_PROFIT;
         objective++) {
        input->settings->objective = objective;
        g_autoptr(StkRun) run = cli_solving_run(solving, input, NULL, error);
        if (!run)
            return FALSE;
        cli_source_keep_run(source, run, NULL);
    }
    return input != NULL;
}

/* The runs called `names`, or the last two if that is NULL. */
static gboolean pick_runs(const CliSource *source, GStrv names, StkNamedRun runs[2], GError **error)
{
    const GPtrArray *all = source->project->runs;

    for (guint i = 0; i < 2; i++) {
        const StkKeptRun *kept =
            names ? cli_source_find_run(source, names[i], error) : all->pdata[all->len - 2 + i];
        if (!kept)
            return FALSE;
        runs[i] = (StkNamedRun){kept->name, kept->run};
    }
    return TRUE;
}

static CliStatus run_compare(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliSource) source = {0};
    g_auto(CliSolving) solving = {0};
    g_auto(CliReport) report = {0};
    g_auto(GStrv) names = NULL;
    g_autofree char *pdf = NULL, *save = NULL;
    gboolean by_unit = FALSE;
    StkNamedRun runs[2];
    const GOptionEntry entries[] = {
        {"run", 0, 0, G_OPTION_ARG_STRING_ARRAY, &names,
         N_("Given twice: compare these runs of the project, and solve nothing"), "RUN"},
        {"by-unit", 0, 0, G_OPTION_ARG_NONE, &by_unit, N_("Also compare unit by unit"), NULL},
        {"save", 0, 0, G_OPTION_ARG_FILENAME, &save, N_("Save the project with both runs added"),
         "FILE.stoker"},
        {"report", 0, 0, G_OPTION_ARG_FILENAME, &pdf, N_("Write the report"), "FILE.pdf"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_report_add_options(&report, context);
    cli_solving_add_options(&solving, context, TRUE);
    cli_source_add_options(&source, context, FALSE);
    if (!cli_parse(context, arguments, &cli_compare_command, error))
        return CLI_BAD_INPUT;
    if (names && g_strv_length(names) != 2) {
        cli_fail(error, _("Give --run twice, once for each run."));
        return CLI_BAD_INPUT;
    }
    if (!cli_solving_begin(&solving, error) ||
        !cli_report_resolve(&report, (*arguments)[0], error) || !cli_check_writable(pdf, error) ||
        !cli_source_check_save(save, error) || !cli_source_open(&source, (*arguments)[0], error) ||
        (!names && !solve_both(&source, &solving, error)) ||
        !pick_runs(&source, names, runs, error))
        return CLI_BAD_INPUT;

    report.project = names ? source.project : NULL;
    gboolean saved = !save || cli_source_save(&source, save, error);
    cli_print_error(error);
    gboolean reported = !pdf || cli_report_write(&report, &runs[0], &runs[1], pdf, error);
    CliStatus status = print_comparison(runs, names != NULL, by_unit);
    return saved && reported ? status : CLI_BAD_INPUT;
}

const CliCommand cli_compare_command = {
    "compare",
    "CASE",
    1,
    1,
    N_("Set a cost run and a profit run side by side"),
    "example:example-week --report both.pdf",
    run_compare,
};
