#include "cli/details.h"
#include "cli/output.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "cli/summary.h"
#include "io/results/results.h"
#include "model/weeks/replan.h"

#include <stdio.h>

typedef struct {
    CliSource source;
    CliSolving solving;
    CliDetails details;
    CliReport report;
    char *json, *pdf, *save, *name, *start_path, *start_run;
    GStrv exports;
} Solve;

static void solve_clear(Solve *solve)
{
    cli_source_clear(&solve->source);
    cli_solving_clear(&solve->solving);
    cli_details_clear(&solve->details);
    cli_report_clear(&solve->report);
    g_free(solve->json);
    g_free(solve->pdf);
    g_free(solve->save);
    g_free(solve->name);
    g_free(solve->start_path);
    g_free(solve->start_run);
    g_strfreev(solve->exports);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Solve, solve_clear)

static void add_options(Solve *solve, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"start-from", 0, 0, G_OPTION_ARG_FILENAME, &solve->start_path,
         N_("Begin from a result file, or from a project’s last run"), "FILE"},
        {"start-run", 0, 0, G_OPTION_ARG_STRING, &solve->start_run,
         N_("Begin from this run of the project, by name or number"), "RUN"},
        {"json", 0, 0, G_OPTION_ARG_FILENAME, &solve->json,
         N_("Write the result file; - prints it in place of the summary"), "FILE"},
        {"report", 0, 0, G_OPTION_ARG_FILENAME, &solve->pdf, N_("Write the report"), "FILE.pdf"},
        {"export", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &solve->exports,
         N_("Write .csv, .xlsx, or a chart such as dispatch=week.svg"), "[CHART=]FILE"},
        {"save", 0, 0, G_OPTION_ARG_FILENAME, &solve->save,
         N_("Save the project with this run added"), "FILE.stoker"},
        {"name", 0, 0, G_OPTION_ARG_STRING, &solve->name, N_("What to call the run"), "NAME"},
        G_OPTION_ENTRY_NULL,
    };

    cli_solving_add_options(&solve->solving, context, TRUE);
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_report_add_options(&solve->report, context);
    cli_details_add_options(&solve->details, context);
    cli_source_add_options(&solve->source, context, TRUE);
}

static gboolean check_outputs(Solve *solve, const char *path, GError **error)
{
    for (char **target = solve->exports; target && *target; target++)
        if (!cli_check_target(*target, error))
            return FALSE;
    return cli_report_resolve(&solve->report, path, error) &&
           cli_check_writable(solve->json, error) && cli_check_writable(solve->pdf, error) &&
           cli_source_check_save(solve->save, error);
}

/* The schedule of a result file need not keep today's rules, so it cannot be made into a checked
 * run. It is lent to the solver for this one call, and never shown. */
static StkRun *solve_from_result(Solve *solve, const StkCase *input, GError **error)
{
    g_autoptr(StkProblem) problem = stk_problem_new(input, error);
    g_autoptr(StkResultFile) file = problem ? stk_result_file_read(solve->start_path, error) : NULL;
    g_autoptr(StkResult) result = stk_result_new();

    result->schedule = file ? stk_result_file_get_schedule(file, problem, error) : NULL;
    if (!result->schedule)
        return NULL;

    StkRun start = {.problem = problem, .options = solve->solving.options, .result = result};
    return cli_solving_run(&solve->solving, input, &start, error);
}

static StkRun *open_start(const Solve *solve, GError **error)
{
    g_auto(CliSource) other = {0};

    if (solve->start_path && !cli_source_open(&other, solve->start_path, error))
        return NULL;

    const StkKeptRun *kept =
        cli_source_find_run(solve->start_path ? &other : &solve->source, solve->start_run, error);
    return kept ? stk_run_ref(kept->run) : NULL;
}

static void print_change(const StkRun *start, const StkRun *run)
{
    if (!start || !stk_run_is_valid(start) || !stk_run_is_valid(run) ||
        start->problem->for_profit != run->problem->for_profit)
        return;
    g_print("\n");
    cli_print_money(run->problem->for_profit ? _("Change in profit from the starting run")
                                             : _("Change in cost from the starting run"),
                    run->result->value - start->result->value, run->problem);
}

static gboolean prints_json(const Solve *solve)
{
    return g_strcmp0(solve->json, "-") == 0 || g_strcmp0(solve->json, "/dev/stdout") == 0;
}

static void print_run(const Solve *solve, const StkRun *start, const StkRun *run)
{
    if (prints_json(solve)) {
        g_autofree char *json = stk_run_to_json(run);
        fputs(json, stdout); /* JSON is UTF-8 whatever the locale */
        return;
    }
    cli_print_summary(run);
    print_change(start, run);
    cli_print_changes(solve->source.project, run);
    cli_details_print(&solve->details, run);
}

/* One file that fails must not cost the others. */
static gboolean write_outputs(Solve *solve, const StkRun *run)
{
    const StkNamedRun named = {solve->name, run};
    GError *error = NULL;
    int failures = 0;

    solve->report.project = solve->source.project;
    if (solve->json && !prints_json(solve) && !stk_run_write_json(run, solve->json, &error))
        failures += cli_print_error(&error);
    if (solve->save) {
        cli_source_keep_run(&solve->source, run, solve->name);
        if (!cli_source_save(&solve->source, solve->save, &error))
            failures += cli_print_error(&error);
    }
    if (solve->pdf && !cli_report_write(&solve->report, &named, NULL, solve->pdf, &error))
        failures += cli_print_error(&error);
    for (char **target = solve->exports; target && *target; target++)
        if (!cli_write_target(&solve->report, &named, *target, &error))
            failures += cli_print_error(&error);
    return failures == 0;
}

static CliStatus run_solve(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(Solve) solve = {0};

    add_options(&solve, context);
    if (!cli_parse(context, arguments, &cli_solve_command, error) ||
        !cli_solving_begin(&solve.solving, error) ||
        !check_outputs(&solve, (*arguments)[0], error) ||
        !cli_source_open(&solve.source, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    g_autoptr(StkCase) input = cli_source_make_case(&solve.source, -1, error);
    if (!input || !cli_details_check(&solve.details, input, error))
        return CLI_BAD_INPUT;

    gboolean from_result =
        solve.start_path && stk_format_of_path(solve.start_path) != STK_FORMAT_PROJECT;
    gboolean from_run = !from_result && (solve.start_path || solve.start_run);
    g_autoptr(StkRun) start = from_run ? open_start(&solve, error) : NULL;
    if (from_run && !start)
        return CLI_BAD_INPUT;

    /* A re-plan begins from the orders that stand, so that few of them change. */
    const StkKeptRun *standing = stk_project_find_replanned(solve.source.project, input->profile);
    const StkRun *first = !start && standing ? standing->run : start;
    g_autoptr(StkRun) run = from_result ? solve_from_result(&solve, input, error)
                                        : cli_solving_run(&solve.solving, input, first, error);
    if (!run)
        return CLI_BAD_INPUT;

    /* Files first: a reader that closes the pipe early, such as head, ends the program. */
    gboolean written = write_outputs(&solve, run);
    print_run(&solve, start, run);
    if (!written)
        return CLI_BAD_INPUT;
    return stk_run_is_valid(run) ? CLI_DONE : CLI_NO_SCHEDULE;
}

const CliCommand cli_solve_command = {
    "solve",
    "CASE",
    1,
    1,
    N_("Find a checked schedule, with a proved gap"),
    "example:example-week --gap 0.001 --report week.pdf",
    run_solve,
};
