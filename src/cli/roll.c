#include "studies/roll/roll.h"
#include "cli/study.h"

static CliStatus run_roll(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliStudy) command = {&stk_roll_kind};
    g_autofree char *window = NULL, *look_ahead = NULL, *chains = NULL;
    g_autofree StkRollParameters *parameters = stk_record_new(&stk_roll_parameters_type);
    const GOptionEntry entries[] = {
        {"window", 0, 0, G_OPTION_ARG_STRING, &window,
         N_("The hours that each window keeps (default: 168); the gap and the time limit are each "
            "window’s"),
         "HOURS"},
        {"look-ahead", 0, 0, G_OPTION_ARG_STRING, &look_ahead,
         N_("The hours that it plans beyond those (default: 24)"), "HOURS"},
        {"chains", 0, 0, G_OPTION_ARG_STRING, &chains,
         N_("Parts of the horizon that can be solved side by side (default: by its length, up to "
            "8)"),
         "N"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_study_add_options(&command, context);
    if (!cli_parse(context, arguments, &cli_roll_command, error) ||
        !cli_read_field("--window", window, parameters, "window", error) ||
        !cli_read_field("--look-ahead", look_ahead, parameters, "look_ahead", error) ||
        !cli_read_field("--chains", chains, parameters, "chains", error) ||
        !cli_study_open(&command, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    g_autoptr(StkCase) input = cli_source_make_case(&command.source, -1, error);
    return input ? cli_study_run(&command, input, parameters, NULL, error) : CLI_BAD_INPUT;
}

const CliCommand cli_roll_command = {
    .name = "roll",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = N_("Solve months or a year, window by window, as one checked schedule"),
    .example = "year.xlsx --gap 0.005 --json year.json --report year.pdf",
    .run = run_roll,
};
