#include "cli/source.h"
#include "cli/summary.h"
#include "io/results/results.h"
#include "model/check/offer.h"
#include "model/text.h"

#include <math.h>

/* Prints what is untrue in the file's own figures, and returns how many such claims there are. */
static int judge_claims(const StkResultFile *file, const StkProblem *problem,
                        const StkVerdict *verdict)
{
    double value = stk_result_file_get_number(file, "value");
    double bound = stk_result_file_get_number(file, "bound");
    gboolean false_value = !isnan(value) && !stk_values_agree(value, verdict->value);
    gboolean false_bound = verdict->faults->len == 0 && !stk_values_agree(bound, verdict->value) &&
                           (problem->for_profit ? bound < verdict->value : bound > verdict->value);
    g_autofree char *actual = stk_format_locale_number(verdict->value, 2);
    g_autofree char *claimed_value = stk_format_locale_number(value, 2);
    g_autofree char *claimed_bound = stk_format_locale_number(bound, 2);

    if (false_value)
        g_print(_("The result claims %s, but the schedule comes to %s.\n"), claimed_value, actual);
    if (false_bound)
        g_print(_("The bound of %s is false: the schedule itself comes to %s.\n"), claimed_bound,
                actual);
    return false_value + false_bound;
}

static CliStatus judge(const StkResultFile *file, const StkCase *input, GError **error)
{
    g_autoptr(StkProblem) problem = stk_problem_new(input, error);
    g_autoptr(StkSchedule) schedule =
        problem ? stk_result_file_get_schedule(file, problem, error) : NULL;

    if (!schedule)
        return CLI_BAD_INPUT;

    g_autoptr(StkVerdict) verdict = stk_check_offer(problem, schedule);
    guint n_faults = verdict->faults->len;
    cli_print_case(problem);
    cli_print_shortfalls(problem, schedule, verdict);
    if (n_faults > 0)
        g_print(
            ngettext("The schedule breaks %u rule:\n", "The schedule breaks %u rules:\n", n_faults),
            n_faults);
    else
        g_print("%s\n", _("The schedule is valid: it keeps every rule."));
    cli_print_faults(verdict->faults);

    int false_claims = judge_claims(file, problem, verdict);
    cli_print_figures(&(CliPriced){NULL, problem, verdict}, 1);
    return n_faults == 0 && false_claims == 0 ? CLI_DONE : CLI_NO_SCHEDULE;
}

static CliStatus run_check(GOptionContext *context, GStrv *arguments, GError **error)
{
    g_auto(CliSource) source = {0};

    cli_source_add_options(&source, context, TRUE);
    if (!cli_parse(context, arguments, &cli_check_command, error) ||
        !cli_source_open(&source, (*arguments)[0], error))
        return CLI_BAD_INPUT;

    g_autoptr(StkResultFile) file = stk_result_file_read((*arguments)[1], error);
    if (!file)
        return CLI_BAD_INPUT;

    StkObjective objective = STK_OBJECTIVE_COST;
    gboolean names_objective = stk_result_file_get_objective(file, &objective);
    g_autoptr(StkCase) input =
        cli_source_make_case(&source, names_objective ? (int)objective : -1, error);
    return input ? judge(file, input, error) : CLI_BAD_INPUT;
}

const CliCommand cli_check_command = {
    "check",
    "CASE RESULT.json",
    2,
    2,
    N_("Price a schedule from anywhere, and list the rules that it breaks"),
    "week/ result.json",
    run_check,
};
