#include "studies/trials/trials.h"
#include "cli/study.h"

static CliStatus run_trials(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliStudy) command = {&stk_trials_kind, .chooses_methods = TRUE};
    g_auto(GStrv) lists = NULL;
    int n_seeds = 10;
    gboolean by_iterations = FALSE;
    const GOptionEntry entries[] = {
        {"methods", 0, 0, G_OPTION_ARG_STRING_ARRAY, &lists,
         N_("Names with commas between (default: all that prove no bound)"), "LIST"},
        {"method", 0, G_OPTION_FLAG_HIDDEN, G_OPTION_ARG_STRING_ARRAY, &lists, NULL, NULL},
        {"seeds", 0, 0, G_OPTION_ARG_INT, &n_seeds, N_("Runs of each method (default: 10)"), "N"},
        {"by-iterations", 0, 0, G_OPTION_ARG_NONE, &by_iterations,
         N_("Draw the convergence curves against iterations and not time"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_study_add_options(&command, context);
    if (!cli_parse(context, arguments, &cli_trials_command, error))
        return CLI_BAD_INPUT;
    if (n_seeds < 1 || n_seeds > STK_MOST_SEEDS) {
        cli_fail(error, _("--seeds must be from 1 to %d."), STK_MOST_SEEDS);
        return CLI_BAD_INPUT;
    }
    command.default_chart = by_iterations ? STK_TRIALS_ITERATIONS : STK_TRIALS_CONVERGENCE;
    if (!cli_study_open(&command, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    g_autofree char *methods = lists ? g_strjoinv(",", lists) : g_strdup("");
    g_autoptr(StkCase) input = cli_source_make_case(&command.source, -1, error);
    StkTrialsParameters parameters = {{stk_trials_kind.parameters}, methods, n_seeds};
    return input ? cli_study_run(&command, input, &parameters, NULL, error) : CLI_BAD_INPUT;
}

const CliCommand cli_trials_command = {
    "trials",
    "CASE",
    1,
    1,
    N_("Run methods over several seeds: best, mean, worst, deviation, time and iterations"),
    "example:kazarlis-10-day --methods priority-list,mpl-css --seeds 10",
    run_trials,
};
