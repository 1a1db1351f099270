#include "cli/source.h"
#include "io/peers/pypsa/pypsa.h"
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

static gboolean write_pypsa(const StkCase *input, const char *path, GError **error)
{
    g_autoptr(GPtrArray) omissions = stk_omissions_new();

    if (!stk_pypsa_write(input, path, omissions, error))
        return FALSE;
    g_autofree char *text = stk_omissions_describe(omissions);
    if (*text)
        g_printerr(_("In writing %s for PyPSA:\n%s\n"), path, text);
    return TRUE;
}

static CliStatus run_convert(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliSource) source = {0};
    gboolean to_pypsa = FALSE;
    const GOptionEntry entries[] = {
        {"pypsa", 0, 0, G_OPTION_ARG_NONE, &to_pypsa,
         N_("Write TO as a PyPSA folder, and list what that leaves out"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_source_add_options(&source, context, TRUE);
    if (!cli_parse(context, arguments, &cli_convert_command, error) ||
        !cli_source_open(&source, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    const char *path = (*arguments)[1];
    g_autoptr(StkCase) input = cli_source_make_case(&source, -1, error);
    if (!input)
        return CLI_BAD_INPUT;

    gboolean to_project = !to_pypsa && stk_format_of_path(path) == STK_FORMAT_PROJECT;
    if (to_project && !source.profile_name && !source.pins)
        return cli_source_save(&source, path, error) ? CLI_DONE : CLI_BAD_INPUT;
    gboolean from_project = source.opened && source.opened->format == STK_FORMAT_PROJECT;
    if (!to_project && from_project)
        stk_case_steady_outflows(input);
    /* Dated outages can reach far beyond the periods, which other programs do not expect. */
    if (!to_project && (from_project || *input->profile->settings->start))
        stk_profile_clip_availability(input->profile);
    if (!(to_pypsa ? write_pypsa : stk_save_case)(input, path, error))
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
    N_("Turn a case into a .stoker project, an .xlsx workbook, a folder or a PyPSA folder"),
    "week/ week.xlsx",
    run_convert,
};
