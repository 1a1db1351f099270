#include "app/runs/control/wording.h"

#include "model/run-text.h"
#include "model/shortfalls.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define CHANGES_NAMED 3

const char *stk_run_currency(const StkRun *run)
{
    return run->problem->input->settings->currency;
}

const char *stk_run_profile_name(const StkRun *run)
{
    return run->problem->input->profile->settings->name;
}

const char *stk_run_method_name(const StkRun *run)
{
    return run->options->method[0] != '\0' ? run->options->method : "auto";
}

/* NULL unless a valid schedule leaves demand unserved or misses reserve. */
static const char *name_shortfall(const StkRun *run)
{
    if (!stk_run_is_valid(run) ||
        run->verdict->total.unserved + run->verdict->total.missed_reserve <= 0)
        return NULL;

    g_autoptr(GPtrArray) shortfalls =
        stk_list_shortfalls(run->problem, run->result->schedule, run->verdict);
    const StkShortfall *first = shortfalls->len > 0 ? shortfalls->pdata[0] : NULL;
    if (first == NULL || first->rule == STK_RULE_LIMIT)
        return NULL;
    return first->rule == STK_RULE_DEMAND ? _("Demand unserved") : _("Reserve missed");
}

StkBadge stk_run_badge(const StkRun *run)
{
    const StkResult *result = run->result;
    g_autofree char *status = stk_run_describe_status(run);
    const char *text = g_intern_string(status);
    const char *shortfall = name_shortfall(run);

    /* Green would say that all is well. */
    if (shortfall != NULL)
        return (StkBadge){shortfall,
                          _("Checked, but it falls short at the price that you set for that"),
                          "warning"};
    if (result->outcome == STK_OUTCOME_OPTIMAL)
        return (StkBadge){text,
                          _("Checked, and proved to be at least this near to the best possible"),
                          "success"};
    if (result->outcome == STK_OUTCOME_FEASIBLE)
        return (StkBadge){text,
                          result->stop_reason == STK_STOP_CANCELLED
                              ? _("Checked: the best schedule when the run was stopped")
                              : _("Checked, but not proved within the gap that was asked for"),
                          "accent"};
    if (result->outcome == STK_OUTCOME_NO_SOLUTION)
        return (StkBadge){text, _("None was found, though one may exist"), "warning"};
    return (StkBadge){text,
                      result->schedule != NULL
                          ? _("No schedule keeps every rule; the closest plan is shown")
                          : _("No schedule keeps every rule"),
                      "error"};
}

StkBadge stk_freshness_badge(StkFreshness freshness)
{
    if (freshness == STK_RUN_STALE)
        return (StkBadge){_("Out of date"), _("The inputs have changed since this run"), "warning"};
    if (freshness == STK_RUN_REPLANNED)
        return (StkBadge){_("Re-planned"), _("The rest of this run’s week was planned again"),
                          NULL};
    if (freshness == STK_RUN_OTHER_PINS)
        return (StkBadge){_("Other pins"), _("Only the pins have changed since this run"), NULL};
    return (StkBadge){NULL, NULL, NULL};
}

char *stk_run_describe_making(const StkRun *run)
{
    g_autoptr(GDateTime) created = g_date_time_new_from_unix_local(run->created);
    /* Translators: when a run was made, as a format of g_date_time_format(). */
    g_autofree char *date =
        created != NULL ? g_date_time_format(created, _("%-d %b, %H:%M")) : NULL;

    return g_strjoin(" · ", stk_run_method_name(run), date, NULL);
}

char *stk_run_describe_origin(const StkRun *run)
{
    g_autofree char *making = stk_run_describe_making(run);

    if (stk_run_profile_name(run)[0] == '\0')
        return g_steal_pointer(&making);
    return g_strjoin(" · ", stk_run_profile_name(run), making, NULL);
}

char *stk_run_describe_result(const StkRun *run)
{
    const StkResult *result = run->result;

    if (result->outcome == STK_OUTCOME_INFEASIBLE) {
        guint count = result->problems->len;
        return g_strdup_printf(ngettext("%u problem", "%u problems", count), count);
    }
    if (!stk_run_is_valid(run))
        return g_strdup(_("No schedule was found"));

    g_autofree char *value = stk_format_money(stk_run_week_value(run), 0, stk_run_currency(run));
    return g_strdup_printf(run->problem->for_profit ? _("Profit %s") : _("Cost %s"), value);
}

char *stk_run_describe_changes(const StkProject *project, const StkRun *run)
{
    int profile = stk_project_find_profile(project, stk_run_profile_name(run));

    if (profile < 0)
        return g_strdup_printf(_("The project no longer has this run’s profile, “%s”."),
                               stk_profile_title(run->problem->input->profile));

    g_autoptr(StkCase) now = stk_project_make_case(project, profile);
    now->settings->objective = run->problem->input->settings->objective;
    g_autoptr(GPtrArray) differences = stk_case_differences(run->problem->input, now);
    g_autoptr(GString) subjects = g_string_new(NULL);
    guint named = MIN(differences->len, CHANGES_NAMED), rest = differences->len - named;

    for (guint i = 0; i < named; i++) {
        const StkDifference *difference = g_ptr_array_index(differences, i);
        g_string_append_printf(subjects, "%s%s", i > 0 ? "; " : "", difference->subject);
    }
    if (named == 0)
        return g_strdup(_("The inputs have changed since this run."));
    if (rest == 0)
        return g_strdup_printf(_("Changed since this run: %s."), subjects->str);
    return g_strdup_printf(ngettext("Changed since this run: %s; and %u more input.",
                                    "Changed since this run: %s; and %u more inputs.", rest),
                           subjects->str, rest);
}

/* What the two gaps leave open, where that is more than a tenth of the cost; else nothing. */
static char *describe_doubt(const StkRun *run, const StkRun *baseline)
{
    double cost = stk_pins_cost(run, baseline);
    double least = fmax(cost - fabs(run->result->value - run->result->bound), 0);
    double most = cost + fabs(baseline->result->value - baseline->result->bound);

    if (isnan(run->result->bound) || isnan(most) || most - least <= cost / 10)
        return NULL;
    g_autofree char *from = stk_format_money(least, 0, stk_run_currency(run));
    g_autofree char *to = stk_format_money(most, 0, stk_run_currency(run));
    return g_strdup_printf(_("The gaps allow %s to %s."), from, to);
}

char *stk_run_describe_pin_cost(const StkProject *project, const StkRun *run)
{
    const StkKeptRun *baseline = stk_pins_find_baseline(project, run);

    if (baseline == NULL)
        return g_strdup(_("To see what pinning costs, clear the pins and run again."));
    if (run->result->outcome == STK_OUTCOME_INFEASIBLE)
        return g_strdup(_("No schedule keeps these pins."));
    if (!stk_run_is_valid(run))
        return g_strdup(_("No schedule with these pins was found."));

    double cost = stk_pins_cost(run, baseline->run);
    g_autofree char *amount = stk_format_money(fabs(cost), 0, stk_run_currency(run));
    g_autofree char *share = stk_format_percent(fabs(cost / baseline->run->result->value));
    if (fabs(cost) < 0.5)
        return g_strdup_printf(_("Pinning costs nothing against “%s”."), baseline->name);
    if (cost < 0)
        return g_strdup_printf(_("This beats “%s” by %s, so that run was not yet the best."),
                               baseline->name, amount);

    g_autofree char *doubt = describe_doubt(run, baseline->run);
    g_autofree char *text = g_strdup_printf(run->problem->for_profit
                                                ? _("Pinning loses %s of profit (%s) against “%s”.")
                                                : _("Pinning costs %s (%s) against “%s”."),
                                            amount, share, baseline->name);
    return g_strjoin(" ", text, doubt, NULL);
}

const char *stk_figure_title(StkHeadline figure)
{
    static const char *const titles[STK_N_FIGURES] = {
        N_("Cost"),       N_("Income"), N_("Profit"),        N_("Energy served"),
        N_("Proved gap"), N_("Starts"), N_("Lowest margin"), N_("CO₂"),
    };

    return _(titles[figure]);
}

static gboolean has_co2_rates(const StkProblem *problem)
{
    for (int unit = 0; unit < problem->n_units; unit++) {
        if (problem->units[unit].co2_rate > 0)
            return TRUE;
    }
    return FALSE;
}

double stk_figure_value(StkHeadline figure, const StkRun *run)
{
    if (run->verdict == NULL)
        return NAN;

    const StkTotals *total = &run->verdict->total;
    switch (figure) {
    case STK_FIGURE_COST:
        return total->cost;
    case STK_FIGURE_INCOME:
        return run->problem->has_prices ? total->income : NAN;
    case STK_FIGURE_PROFIT:
        return run->problem->has_prices ? total->income - total->cost : NAN;
    case STK_FIGURE_ENERGY:
        return total->energy;
    case STK_FIGURE_GAP:
        return stk_relative_gap(run->result->value, run->result->bound);
    case STK_FIGURE_STARTS:
        return total->starts;
    case STK_FIGURE_MARGIN:
        return run->problem->must_serve ? run->verdict->lowest_margin : NAN;
    default:
        return has_co2_rates(run->problem) ? total->co2 : NAN;
    }
}

char *stk_figure_format(StkHeadline figure, double value, const char *currency)
{
    if (!isfinite(value))
        return stk_format_number(NAN, 0);
    if (figure == STK_FIGURE_STARTS)
        return stk_format_number(value, 0);
    if (figure == STK_FIGURE_GAP)
        return stk_format_percent(value);
    if (figure == STK_FIGURE_MARGIN)
        return stk_format_power(value);
    if (figure == STK_FIGURE_ENERGY) {
        g_autofree char *energy = stk_format_quantity(value, 0);
        return g_strdup_printf("%s MWh", energy);
    }
    if (figure != STK_FIGURE_CO2)
        return stk_format_money(value, 0, currency);

    g_autofree char *tonnes = stk_format_quantity(value, 0);
    /* Translators: tonnes. */
    return g_strdup_printf(_("%s t"), tonnes);
}

char *stk_figure_format_change(StkHeadline figure, double change, const char *currency)
{
    g_autofree char *size = stk_figure_format(figure, fabs(change), currency);
    g_autofree char *zero = stk_figure_format(figure, 0, currency);

    if (!isfinite(change) || g_str_equal(size, zero))
        return g_steal_pointer(&size);
    return g_strconcat(change > 0 ? "+" : "−", size, NULL);
}

static char *describe_cold_starts(const StkRun *run)
{
    int n_periods = run->problem->n_periods, cells = run->problem->n_units * n_periods, cold = 0;
    int week = stk_run_week_periods(run);

    for (int i = 0; i < cells; i++)
        cold += run->verdict->event[i] == STK_EVENT_COLD_START && i % n_periods < week;
    return g_strdup_printf(ngettext("%d cold", "%d cold", cold), cold);
}

static char *describe_absence(StkHeadline figure, const StkRun *run)
{
    if (run->verdict == NULL)
        return g_strdup("");
    if (figure == STK_FIGURE_GAP)
        return g_strdup(_("No bound"));
    if (figure == STK_FIGURE_MARGIN)
        return g_strdup(_("No reserve required"));
    return g_strdup(figure == STK_FIGURE_CO2 ? _("No CO₂ rates") : _("No prices"));
}

char *stk_figure_detail(StkHeadline figure, const StkRun *run)
{
    double value = stk_figure_value(figure, run);
    g_autofree char *amount = NULL;

    if (!isfinite(value))
        return describe_absence(figure, run);
    if (figure == STK_FIGURE_STARTS)
        return describe_cold_starts(run);
    if (figure == STK_FIGURE_MARGIN)
        return stk_profile_period_label(run->problem->input->profile,
                                        MAX(run->verdict->lowest_margin_period, 0));
    if (figure == STK_FIGURE_GAP && stk_run_looks_ahead(run)) {
        amount = stk_format_hours(run->problem->n_periods * run->problem->step);
        /* Translators: the hours, those of the look-ahead included, for which the gap is proved. */
        return g_strdup_printf(_("For all %s"), amount);
    }
    if (figure == STK_FIGURE_GAP) {
        amount = stk_format_seconds(run->result->seconds);
        return g_strdup_printf(_("Solved in %s"), amount);
    }
    if (figure == STK_FIGURE_PROFIT) {
        amount = stk_format_money(run->verdict->total.income, 0, stk_run_currency(run));
        return g_strdup_printf(_("Income %s"), amount);
    }
    if (figure == STK_FIGURE_ENERGY || run->verdict->total.energy <= 0)
        return g_strdup("");

    double rate = value / run->verdict->total.energy;
    amount = figure == STK_FIGURE_CO2 ? stk_format_number(rate, 2)
                                      : stk_format_money(rate, 2, stk_run_currency(run));
    return g_strdup_printf(figure == STK_FIGURE_CO2 ? _("%s t per MWh") : _("%s per MWh"), amount);
}

const char *stk_option_title(StkRunOption option)
{
    static const char *const titles[STK_N_RUN_OPTIONS] = {
        N_("Method"),     N_("Parameters"), N_("Gap asked for"),
        N_("Time limit"), N_("Seed"),       N_("Stoker version"),
    };

    return _(titles[option]);
}

char *stk_option_format(StkRunOption option, const StkRun *run)
{
    const StkOptions *options = run->options;

    switch (option) {
    case STK_OPTION_METHOD:
        return g_strdup(stk_run_method_name(run));
    case STK_OPTION_PARAMETERS:
        return g_strdup(options->parameters[0] != '\0' ? options->parameters : _("Defaults"));
    case STK_OPTION_GAP:
        return stk_format_percent(options->gap);
    case STK_OPTION_TIME_LIMIT:
        return isfinite(options->time_limit) ? stk_format_seconds(options->time_limit)
                                             : g_strdup(_("No limit"));
    case STK_OPTION_SEED:
        return g_strdup_printf("%.0f", options->seed);
    default:
        return g_strdup(run->version);
    }
}
