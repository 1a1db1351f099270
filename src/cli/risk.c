#include "studies/risk/risk.h"
#include "cli/study.h"
#include "model/effects.h"

/* The text of each parameter's option; NULL if it is not given. */
typedef struct {
    char *run, *draws, *reserve_levels, *unserved_price;
    gboolean recommit;
} RiskOptions;

static void clear_options(RiskOptions *options)
{
    g_free(options->run);
    g_free(options->draws);
    g_free(options->reserve_levels);
    g_free(options->unserved_price);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RiskOptions, clear_options)

/* The latest valid run that is of this very case; NULL if there is none. */
static const StkKeptRun *find_current_run(const CliSource *source, const StkCase *input)
{
    const StkProject *project = source->project;

    for (guint i = project->runs->len; i-- > 0;) {
        const StkKeptRun *kept = project->runs->pdata[i];
        const StkCase *solved = kept->run->problem->input;
        if (stk_run_is_valid(kept->run) && !stk_project_run_is_stale(project, kept->run) &&
            solved->settings->objective == input->settings->objective &&
            g_str_equal(solved->profile->settings->name, input->profile->settings->name))
            return kept;
    }
    return NULL;
}

/* The option that would change what a stored run was solved for; NULL if there is none. */
static char *find_change(const CliSource *source)
{
    for (char **text = source->settings; text && *text; text++) {
        g_autofree char *key = g_strstrip(g_strndup(*text, strcspn(*text, "=")));
        if (!stk_is_risk_key(key))
            return g_strconcat("--setting ", key, NULL);
    }
    return g_strdup(source->pins                ? "--pin"
                    : source->objective         ? "--objective"
                    : source->outages           ? "--outage"
                    : source->forecasts.imports ? "--import"
                                                : NULL);
}

static CliStatus test_schedule(CliStudy *command, const char *name, gconstpointer parameters,
                               GError **error)
{
    CliSource *source = &command->source;
    g_autoptr(StkCase) input = name ? NULL : cli_source_make_case(source, -1, error);
    const StkKeptRun *kept = name ? cli_source_find_run(source, name, error) : NULL;

    if (!kept && !input)
        return CLI_BAD_INPUT;

    g_autofree char *change = name ? find_change(source) : NULL;
    if (change) {
        cli_fail(
            error,
            _("%s asks for a new schedule, so it cannot be used with --run. Without --run, the "
              "changed case is solved and tested."),
            change);
        return CLI_BAD_INPUT;
    }
    if (input && !source->pins)
        kept = find_current_run(source, input);
    if (!kept)
        return cli_study_run(command, input, parameters, NULL, error);

    g_autoptr(StkCase) solved = stk_case_copy(kept->run->problem->input);
    stk_project_update_risks(source->project, solved);
    if (name)
        cli_source_warn_if_stale(source, kept);
    else if (!command->solving.quiet)
        g_printerr(_("Testing the run “%s”.\n"), kept->name);
    if (stk_project_run_is_stale(source->project, kept->run))
        cli_warn("%s",
                 _("It is tested with the inputs that it was solved for, except for the outage "
                   "rates and the forecast errors."));
    return cli_study_run(command, solved, parameters, kept->run, error);
}

static CliStatus run_risk(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliStudy) command = {.kind = &stk_risk_kind};
    g_auto(RiskOptions) options = {0};
    const GOptionEntry entries[] = {
        {"run", 0, 0, G_OPTION_ARG_STRING, &options.run,
         N_("A stored run, by name or number (default: the latest that is up to date, or a new "
            "one)"),
         "RUN"},
        {"draws", 0, 0, G_OPTION_ARG_STRING, &options.draws,
         N_("How many times to draw outages and errors (default: 1000)"), "N"},
        {"recommit", 0, 0, G_OPTION_ARG_NONE, &options.recommit,
         N_("Solve each draw afresh, with its outages and errors known"), NULL},
        {"reserve-levels", 0, 0, G_OPTION_ARG_STRING, &options.reserve_levels,
         N_("Also test these reserves, in percent of demand or in MW: 0,5,10 or 0:20:5 or 400MW"),
         "LEVELS"},
        {"unserved-price", 0, 0, G_OPTION_ARG_STRING, &options.unserved_price,
         N_("Per MWh, in the draws (default: the case’s, or at least 10000)"), "PRICE"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GPtrArray) records = stk_records_new();
    StkRiskParameters *parameters = stk_record_new(&stk_risk_parameters_type);

    g_ptr_array_add(records, parameters);
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_study_add_options(&command, context);
    if (!cli_parse(context, arguments, &cli_risk_command, error) ||
        !cli_read_field("--draws", options.draws, parameters, "draws", error) ||
        !cli_read_field("--reserve-levels", options.reserve_levels, parameters, "reserve_levels",
                        error) ||
        !cli_read_field("--unserved-price", options.unserved_price, parameters, "unserved_price",
                        error))
        return CLI_BAD_INPUT;
    parameters->recommit = options.recommit;
    command.default_chart = options.reserve_levels ? STK_RISK_CHART_RESERVE : STK_RISK_CHART_CHANCE;
    for (char **chart = command.charts; chart && *chart && !options.reserve_levels; chart++) {
        if (g_str_has_prefix(*chart, "reserve=")) {
            cli_fail(error, _("The chart of cost against risk needs --reserve-levels."));
            return CLI_BAD_INPUT;
        }
    }
    if (!cli_study_open(&command, (*arguments)[0], error))
        return CLI_BAD_INPUT;
    return test_schedule(&command, options.run, parameters, error);
}

const CliCommand cli_risk_command = {
    .name = "risk",
    .operands = "CASE",
    .least_operands = 1,
    .most_operands = 1,
    .summary = N_("Put a schedule through forced outages and forecast errors"),
    .example = "example:example-week --reserve-levels 0:20:5 --report risk.pdf",
    .run = run_risk,
};
