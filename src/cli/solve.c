#include "cli/details.h"
#include "cli/run-files.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "cli/summary.h"
#include "io/results/results.h"
#include "model/weeks/replan.h"

typedef struct {
    CliSource source;
    CliSolving solving;
    CliDetails details;
    CliRunFiles files;
    char *save, *name, *start_path, *start_run;
} Solve;

static void solve_clear(Solve *solve)
{
    cli_source_clear(&solve->source);
    cli_solving_clear(&solve->solving);
    cli_details_clear(&solve->details);
    cli_run_files_clear(&solve->files);
    g_free(solve->save);
    g_free(solve->name);
    g_free(solve->start_path);
    g_free(solve->start_run);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Solve, solve_clear)

static void add_options(Solve *solve, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"start-from", 0, 0, G_OPTION_ARG_FILENAME, &solve->start_path,
         N_("Begin from a result file, or from a project’s last run"), "FILE"},
        {"start-run", 0, 0, G_OPTION_ARG_STRING, &solve->start_run,
         N_("Begin from this run of the project, by name or number"), "RUN"},
        {"save", 0, 0, G_OPTION_ARG_FILENAME, &solve->save,
         N_("Save the project with this run added"), "FILE.stoker"},
        {"name", 0, 0, G_OPTION_ARG_STRING, &solve->name, N_("What to call the run"), "NAME"},
        G_OPTION_ENTRY_NULL,
    };

    cli_solving_add_options(&solve->solving, context, TRUE);
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_run_files_add_options(&solve->files, context);
    cli_details_add_options(&solve->details, context);
    cli_source_add_options(&solve->source, context, TRUE);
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
    result->restart = stk_result_file_get_restart(file, problem, result->schedule);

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

static void print_run(const Solve *solve, const StkRun *start, const StkRun *run)
{
    if (cli_run_files_print_json(&solve->files, run))
        return;
    cli_print_summary(run);
    print_change(start, run);
    cli_print_changes(solve->source.project, run);
    cli_details_print(&solve->details, run);
}

static gboolean write_outputs(Solve *solve, const StkRun *run)
{
    GError *error = NULL;

    if (solve->save)
        cli_source_keep_run(&solve->source, run, solve->name);

    gboolean saved = !solve->save || cli_source_save(&solve->source, solve->save, &error);
    cli_print_error(&error);
    return cli_run_files_write(&solve->files, solve->source.project,
                               &(StkNamedRun){solve->name, run}) &&
           saved;
}

static CliStatus run_solve(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(Solve) solve = {0};

    add_options(&solve, context);
    if (!cli_parse(context, arguments, &cli_solve_command, error) ||
        !cli_solving_begin(&solve.solving, error) ||
        !cli_run_files_check(&solve.files, (*arguments)[0], error) ||
        !cli_source_check_save(solve.save, error) ||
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
