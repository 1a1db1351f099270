#include "studies/sweep/sweep.h"
#include "cli/study.h"

static CliStatus run_sweep(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliStudy) command = {&stk_sweep_kind};
    g_auto(GStrv) variations = NULL;
    const GOptionEntry entries[] = {
        {"vary", 0, 0, G_OPTION_ARG_STRING_ARRAY, &variations,
         N_("A,B,C or FROM:TO:STEP for a key such as co2_price, demand*, G1.pmax or set.cooling; "
            "several make a grid"),
         "KEY=VALUES"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_study_add_options(&command, context);
    if (!cli_parse(context, arguments, &cli_sweep_command, error))
        return CLI_BAD_INPUT;
    if (!variations) {
        cli_fail(error, _("Say what to vary, as in --vary co2_price=0:100:25."));
        return CLI_BAD_INPUT;
    }
    if (!cli_study_open(&command, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    g_autofree char *lines = g_strjoinv("\n", variations);
    g_autoptr(StkCase) input = cli_source_make_case(&command.source, -1, error);
    StkSweepParameters parameters = {{stk_sweep_kind.parameters}, lines};
    return input ? cli_study_run(&command, input, &parameters, NULL, error) : CLI_BAD_INPUT;
}

const CliCommand cli_sweep_command = {
    .name = "sweep",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = N_("Solve a case at several values of a price, a series, a size or a parameter"),
    .example = "example:example-week --vary co2_price=0:120:30 --chart cost.svg",
    .run = run_sweep,
};
