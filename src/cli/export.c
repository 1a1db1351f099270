#include "cli/output.h"
#include "cli/source.h"
#include "io/disk.h"
#include "io/results/results.h"
#include "model/check/offer.h"
#include "solver/milp/milp.h"

static gboolean is_model(const char *path)
{
    return cli_has_extension(path, ".lp") || cli_has_extension(path, ".mps");
}

static StkProblem *make_problem(CliSource *source, int objective, GError **error)
{
    g_autoptr(StkCase) input = cli_source_make_case(source, objective, error);

    return input ? stk_problem_new(input, error) : NULL;
}

static gboolean write_model(CliSource *source, const char *path, GError **error)
{
    g_autoptr(StkProblem) problem = make_problem(source, -1, error);

    if (!problem || !stk_features_require(problem->features, stk_milp_features(), "milp", error))
        return FALSE;
    if (!stk_milp_export_is_whole(problem))
        cli_warn(
            _("N-1 security has too many limits for one file, so %s gets those that are likely "
              "to bind. Its bound holds, but a schedule from it must be checked."),
            path);
    g_autoptr(GString) text =
        stk_milp_export(problem, cli_has_extension(path, ".lp") ? STK_MILP_LP : STK_MILP_MPS);
    return stk_write_file(path, text->str, text->len, error);
}

/* The checker vouches for the schedule alone, so the file's bound and prices are left out. */
static StkRun *import_result(CliSource *source, const char *path, GError **error)
{
    g_autoptr(StkResultFile) file = stk_result_file_read(path, error);
    StkObjective objective = STK_OBJECTIVE_COST;

    if (!file)
        return NULL;

    gboolean names_objective = stk_result_file_get_objective(file, &objective);
    g_autoptr(StkProblem) problem =
        make_problem(source, names_objective ? (int)objective : -1, error);
    g_autoptr(StkResult) result = stk_result_new();
    result->schedule = problem ? stk_result_file_get_schedule(file, problem, error) : NULL;
    if (!result->schedule)
        return NULL;

    g_autoptr(StkVerdict) verdict = stk_check_offer(problem, result->schedule);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_set_text(&options->method, "imported");
    result->outcome = STK_OUTCOME_FEASIBLE;
    result->value = verdict->value;
    return stk_run_new(problem, options, g_steal_pointer(&result),
                       g_get_real_time() / G_USEC_PER_SEC, STK_VERSION, error);
}

static const StkKeptRun *choose_run(CliSource *source, const char *name, const char *result_path,
                                    GError **error)
{
    if (result_path) {
        g_autoptr(StkRun) run = import_result(source, result_path, error);
        return run ? stk_project_add_run(source->project, run, NULL) : NULL;
    }
    if (source->project->runs->len == 0) {
        cli_fail(error, _("%s holds no runs. Give --result, or use “stoker-cli solve --export”."),
                 source->path);
        return NULL;
    }

    const StkKeptRun *kept = cli_source_find_run(source, name, error);
    if (kept)
        cli_source_warn_if_stale(source, kept);
    return kept;
}

static gboolean check_targets(GStrv targets, gboolean *needs_run, GError **error)
{
    for (; *targets; targets++) {
        if (!(is_model(*targets) ? cli_check_writable(*targets, error)
                                 : cli_check_target(*targets, error)))
            return FALSE;
        *needs_run |= !is_model(*targets);
    }
    return TRUE;
}

static CliStatus run_export(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliSource) source = {0};
    g_auto(CliReport) report = {0};
    g_autofree char *name = NULL, *result_path = NULL;
    gboolean needs_run = FALSE;
    const GOptionEntry entries[] = {
        {"run", 0, 0, G_OPTION_ARG_STRING, &name, N_("By name or number (default: the last)"),
         "RUN"},
        {"result", 0, 0, G_OPTION_ARG_FILENAME, &result_path,
         N_("Take the schedule from a result file"), "FILE.json"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_set_summary(
        context,
        _("Writes the case as a mixed-integer programme (.lp, .mps), or a run as figures\n"
          "(.json, .csv, .xlsx), as the report (.pdf) or as a chart (.svg, .png, .pdf).\n"
          "CHART is gantt, dispatch, reserve, prices, lines, costs, unit-cost, unit-profit,\n"
          "day-cost, day-profit, levels, stored-values, limits, rivers, map, map-after-loss,\n"
          "area-prices, area-balances, convergence or iterations.\n"
          "orders=FILE writes the starts and stops as a table (.csv, .xlsx), binding=FILE\n"
          "the lines that bind, and areas=FILE the prices and balances of areas."));
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_report_add_options(&report, context);
    cli_source_add_options(&source, context, TRUE);
    if (!cli_parse(context, arguments, &cli_export_command, error) ||
        !check_targets(*arguments + 1, &needs_run, error) ||
        !cli_report_resolve(&report, (*arguments)[0], error) ||
        !cli_source_open(&source, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    const StkKeptRun *kept = needs_run ? choose_run(&source, name, result_path, error) : NULL;
    if (needs_run && !kept)
        return CLI_BAD_INPUT;

    report.project = source.project;
    StkNamedRun run = {kept && *kept->name ? kept->name : NULL, kept ? kept->run : NULL};
    for (char **target = *arguments + 1; *target; target++)
        if (!(is_model(*target) ? write_model(&source, *target, error)
                                : cli_write_target(&report, &run, *target, error)))
            return CLI_BAD_INPUT;
    return CLI_DONE;
}

const CliCommand cli_export_command = {
    "export",
    "CASE [CHART=]FILE…",
    2,
    G_MAXINT,
    N_("Write the model for another solver, or a run as tables, charts or a report"),
    "week.stoker model.lp results.xlsx dispatch=dispatch.svg",
    run_export,
};
