/* The command `study`, which takes one from a project. */
#include "cli/grid.h"
#include "cli/study.h"

static void list_studies(const StkProject *project)
{
    const char *const headings[] = {_("Name"), _("Kind"), _("Profile"), _("State")};
    g_autoptr(CliGrid) grid = cli_grid_new("rl");

    cli_grid_row(grid, "");
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        cli_grid_add(grid, headings[i]);
    for (guint i = 0; i < project->studies->len; i++) {
        const StkKeptStudy *kept = project->studies->pdata[i];
        const char *state = stk_study_is_finished(kept->study) ? _("Finished") : _("Stopped");
        g_autofree char *number = g_strdup_printf("%u", i + 1);
        cli_grid_row(grid, number);
        cli_grid_add(grid, kept->name);
        cli_grid_add(grid, kept->study->kind);
        cli_grid_add(grid, stk_profile_title(kept->study->input->profile));
        cli_grid_take(grid, stk_project_study_is_stale(project, kept->study)
                                ? g_strdup_printf("%s, %s", state, _("out of date"))
                                : g_strdup(state));
    }
    cli_grid_print(grid);
}

/* By name or by number from 1; the last one if `name` is NULL. */
static const StkKeptStudy *find_study(const CliSource *source, const char *name, GError **error)
{
    const GPtrArray *studies = source->project->studies;
    guint64 number = studies->len;

    if (studies->len == 0) {
        cli_fail(error, _("%s holds no studies. The option --save of a study keeps it."),
                 source->path);
        return NULL;
    }
    for (guint i = studies->len; name && i-- > 0;)
        if (g_str_equal(((const StkKeptStudy *)studies->pdata[i])->name, name))
            return studies->pdata[i];
    if (!name || g_ascii_string_to_unsigned(name, 10, 1, studies->len, &number, NULL))
        return studies->pdata[number - 1];
    cli_fail(error, _("%s has no study “%s”. “stoker-cli study --list” lists its studies."),
             source->path, name);
    return NULL;
}

static CliStatus run_study(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliStudy) command = {0};
    g_autofree char *name = NULL;
    gboolean lists = FALSE, resumes = FALSE;
    const GOptionEntry entries[] = {
        {"study", 0, 0, G_OPTION_ARG_STRING, &name, N_("By name or number (default: the last)"),
         "STUDY"},
        {"list", 0, 0, G_OPTION_ARG_NONE, &lists, N_("List the project’s studies"), NULL},
        {"resume", 0, 0, G_OPTION_ARG_NONE, &resumes,
         N_("Finish it first, with the inputs that it began with"), NULL},
        {"threads", 0, 0, G_OPTION_ARG_STRING, &command.solving.threads,
         N_("Processor cores to use (default: all)"), "N"},
        {"quiet", 'q', 0, G_OPTION_ARG_NONE, &command.solving.quiet, N_("Show no progress line"),
         NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_study_add_file_options(&command, context);
    cli_study_add_split_options(&command, context);
    cli_report_add_options(&command.report, context);
    if (!cli_parse(context, arguments, &cli_study_command, error) ||
        !cli_solving_begin(&command.solving, error) ||
        !cli_source_open(&command.source, (*arguments)[0], error))
        return CLI_BAD_INPUT;
    if (lists) {
        list_studies(command.source.project);
        return CLI_DONE;
    }

    const StkKeptStudy *kept = find_study(&command.source, name, error);
    command.kind = kept ? stk_study_kind_find(kept->study->kind, error) : NULL;
    if (!command.kind || !cli_study_check_split(&command, error) ||
        !cli_study_check_files(&command, (*arguments)[0], error))
        return CLI_BAD_INPUT;
    if (!command.name && *kept->name)
        command.name = g_strdup(kept->name);
    command.source.profile =
        MAX(0, stk_project_find_profile(command.source.project,
                                        kept->study->input->profile->settings->name));

    g_autoptr(StkStudy) study = stk_study_copy(kept->study);
    if (!resumes && !command.part && !command.cluster)
        return cli_study_conclude(&command, study);
    study->options->threads = command.solving.options->threads;
    return cli_study_resume(&command, study, error);
}

const CliCommand cli_study_command = {
    .name = "study",
    .operands = "PROJECT",
    .least_operands = 1,
    .most_operands = 1,
    .summary = N_("Show, export or finish a study that is kept in a project"),
    .example = "week.stoker --study Risk --report risk.pdf",
    .run = run_study,
};
