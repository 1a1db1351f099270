#include "cli/source.h"
#include "model/calendar-entry.h"
#include "model/weeks/carry.h"

static void warn_of_losses(const CliSource *source, const char *path)
{
    const StkProject *project = source->project;
    const StkProfile *profile = project->profiles->pdata[source->profile];

    if (project->profiles->len > 1 && !source->profile_name)
        cli_warn(_("%s holds only the profile “%s”; --profile chooses another."), path,
                 stk_profile_title(profile));
    if (project->runs->len > 0)
        cli_warn(_("%s holds no runs; only a .stoker project does."), path);
}

static CliStatus run_convert(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliSource) source = {0};

    cli_source_add_options(&source, context, TRUE);
    if (!cli_parse(context, arguments, &cli_convert_command, error) ||
        !cli_source_open(&source, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    const char *path = (*arguments)[1];
    g_autoptr(StkCase) input = cli_source_make_case(&source, -1, error);
    if (!input)
        return CLI_BAD_INPUT;

    gboolean to_project = stk_format_of_path(path) == STK_FORMAT_PROJECT;
    if (to_project && !source.profile_name && !source.pins)
        return cli_source_save(&source, path, error) ? CLI_DONE : CLI_BAD_INPUT;
    if (!to_project && source.opened && source.opened->format == STK_FORMAT_PROJECT) {
        stk_case_steady_outflows(input);
        stk_profile_clip_availability(input->profile);
    }
    if (!stk_save_case(input, path, error))
        return CLI_BAD_INPUT;
    if (!to_project)
        warn_of_losses(&source, path);
    return CLI_DONE;
}

const CliCommand cli_convert_command = {
    "convert",
    "FROM TO",
    2,
    2,
    N_("Turn a case into a .stoker project, an .xlsx workbook or a folder"),
    "week/ week.xlsx",
    run_convert,
};
