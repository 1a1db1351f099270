#include "cli/details.h"
#include "cli/grid.h"
#include "cli/source.h"
#include "cli/summary.h"
#include "model/copied.h"
#include "model/run-text.h"
#include "model/text.h"
#include "model/weeks/replan.h"

static void list_runs(const StkProject *project)
{
    const char *const headings[] = {_("Run"),     _("Profile"), _("Objective"),
                                    _("Outcome"), _("Value"),   _("Gap")};
    g_autoptr(CliGrid) grid = cli_grid_new("rllllrrl");

    cli_grid_row(grid, "");
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        cli_grid_add(grid, headings[i]);
    for (guint i = 0; i < project->runs->len; i++) {
        const StkKeptRun *kept = project->runs->pdata[i];
        const StkCase *input = kept->run->problem->input;
        const StkResult *result = kept->run->result;
        g_autofree char *number = g_strdup_printf("%u", i + 1);
        cli_grid_row(grid, number);
        cli_grid_add(grid, kept->name);
        cli_grid_add(grid, stk_profile_title(input->profile));
        cli_grid_add(grid, _(stk_objective_choices[input->settings->objective].label));
        cli_grid_take(grid, stk_run_describe_status(kept->run));
        cli_grid_add_number(grid, stk_run_week_value(kept->run), 2);
        cli_grid_take(grid, stk_format_percent(stk_relative_gap(result->value, result->bound)));
        if (stk_project_find_replan(project, kept->run) >= 0)
            cli_grid_add(grid, _("re-planned"));
        else if (stk_project_run_is_stale(project, kept->run))
            cli_grid_add(grid, _("inputs have changed"));
    }
    cli_grid_print(grid);
}

static void list_profiles(const StkProject *project)
{
    const char *const headings[] = {_("From"), _("Periods"), _("Look-ahead"), _("Copied")};
    g_autoptr(CliGrid) grid = cli_grid_new("llrrl");

    cli_grid_row(grid, _("Profile"));
    for (size_t i = 0; i < G_N_ELEMENTS(headings); i++)
        cli_grid_add(grid, headings[i]);
    for (guint i = 0; i < project->profiles->len; i++) {
        const StkProfile *profile = project->profiles->pdata[i];
        StkTimeline timeline = stk_profile_timeline(profile);
        g_autofree char *copied = stk_profile_list_copied(profile);
        int week = stk_profile_week_periods(profile);
        cli_grid_row(grid, stk_profile_title(profile));
        cli_grid_take(grid, timeline.dated ? stk_profile_instant_cell(profile, timeline.start)
                                           : g_strdup(""));
        cli_grid_add_number(grid, week, 0);
        cli_grid_add_number(grid, profile->n_periods - week, 0);
        cli_grid_add(grid, copied ? copied : "");
    }
    cli_grid_print(grid);
}

static CliStatus run_show(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliSource) source = {0};
    g_auto(CliDetails) details = {0};
    g_autofree char *name = NULL;
    gboolean list = FALSE, profiles = FALSE;
    const GOptionEntry entries[] = {
        {"list", 0, 0, G_OPTION_ARG_NONE, &list, N_("List the project’s runs"), NULL},
        {"profiles", 0, 0, G_OPTION_ARG_NONE, &profiles,
         N_("List its profiles, and their copied series"), NULL},
        {"run", 0, 0, G_OPTION_ARG_STRING, &name, N_("By name or number (default: the last)"),
         "RUN"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_details_add_options(&details, context);
    if (!cli_parse(context, arguments, &cli_show_command, error) ||
        !cli_source_open(&source, (*arguments)[0], error))
        return CLI_BAD_INPUT;
    if (profiles)
        list_profiles(source.project);
    if (list)
        list_runs(source.project);
    if (profiles || list)
        return CLI_DONE;

    const StkKeptRun *kept = cli_source_find_run(&source, name, error);
    if (!kept || !cli_details_check(&details, kept->run->problem->input, error))
        return CLI_BAD_INPUT;
    cli_source_warn_if_stale(&source, kept);
    cli_print_summary(kept->run);
    cli_print_changes(source.project, kept->run);
    cli_details_print(&details, kept->run);
    return stk_run_is_valid(kept->run) ? CLI_DONE : CLI_NO_SCHEDULE;
}

const CliCommand cli_show_command = {
    "show",
    "PROJECT.stoker",
    1,
    1,
    N_("Print a run that a project keeps, and say why it is so"),
    "week.stoker --by-unit --explain G3:17-19",
    run_show,
};
