/* A risk study in tables for people. */
#include "model/text.h"
#include "studies/risk/figures.h"

#include <glib/gi18n-lib.h>

#define MOST_ROWS 10
/* From this planned value on, money is shown in thousands, and from the next in millions. */
#define LARGE_SUM 1e6
#define HUGE_SUM 1e9

/* Draws that are alike still differ by the rounding of their dispatch. */
static gboolean has_error(double value, double error)
{
    return error > 1e-8 * fabs(value);
}

static int decimals_for(double value, double error)
{
    /* Two digits of the error, or three of a value that has none. */
    double scale = has_error(value, error) ? error : fabs(value) / 10;

    return scale > 0 ? (int)CLAMP(1 - floor(log10(scale)), 0, 6) : 0;
}

double stk_round_to_error(double value, double error)
{
    double step = error >= 100 ? pow(10, floor(log10(error)) - 1) : 0;

    return step > 0 && isfinite(step) ? round(value / step) * step : value;
}

char *stk_format_with_error(double value, double error, const char *measure)
{
    int decimals = decimals_for(value, error);
    g_autofree char *number = stk_format_number(value, decimals);
    g_autofree char *margin = stk_format_number(error, decimals);
    GString *text = g_string_new(number);

    if (has_error(value, error))
        g_string_append_printf(text, " ± %s", margin);
    if (measure && *measure && !isnan(value))
        g_string_append_printf(text, " %s", measure);
    return g_string_free(text, FALSE);
}

static char *format_with_error(double value, double error)
{
    return stk_format_with_error(value, error, NULL);
}

static void take(StkTable *table, char *text)
{
    stk_table_add_text(table, text);
    g_free(text);
}

static void add_estimate(StkTable *table, StkEstimate estimate)
{
    take(table, format_with_error(estimate.mean, estimate.standard_error));
}

static double money_scale(const StkRisk *risk)
{
    const StkRun *run = risk->schedules[0].run;
    double sum = run ? fabs(stk_run_week_value(run)) : 0;

    return sum >= HUGE_SUM ? 1e6 : sum >= LARGE_SUM ? 1e3 : 1;
}

static char *name_with_scale(const StkRisk *risk, const char *name)
{
    if (money_scale(risk) > 1e3)
        /* Translators: the name of a table. */
        return g_strdup_printf(_("%s (money in millions)"), name);
    /* Translators: the name of a table. */
    return money_scale(risk) > 1 ? g_strdup_printf(_("%s (money in thousands)"), name)
                                 : g_strdup(name);
}

static void begin_row(StkTable *table, const char *name)
{
    stk_table_add_row(table, 0);
    stk_table_add_text(table, name);
}

/* `headings` ends with NULL. */
static StkTable *begin_table(StkAnswer *answer, const char *name, const char *const *headings)
{
    StkTable *table = stk_table_new(name, name);

    begin_row(table, headings[0]);
    while (*++headings)
        stk_table_add_text(table, *headings);
    g_ptr_array_add(answer->tables, table);
    return table;
}

static void add_spread(StkTable *table, const char *name, const StkSpread *spread, double scale)
{
    StkEstimate mean = spread->estimate;
    int decimals = decimals_for(mean.mean / scale, mean.standard_error / scale);

    begin_row(table, name);
    take(table, format_with_error(mean.mean / scale, mean.standard_error / scale));
    take(table, format_with_error(spread->deviation.value / scale,
                                  spread->deviation.standard_error / scale));
    for (int k = 0; k < STK_N_PERCENTILES; k++)
        take(table, stk_format_short(spread->percentiles[k].value / scale, decimals));
    take(table, stk_format_short(spread->most / scale, decimals));
}

static void add_spreads(StkAnswer *answer, const StkRisk *risk)
{
    const StkRiskSchedule *tested = &risk->schedules[0];
    const StkSpread *spreads = tested->spreads;
    const char *const headings[] = {_("Figure"),  _("Mean"),   _("Standard deviation"),
                                    "P5",         _("Median"), "P95",
                                    _("Highest"), NULL};
    g_autofree char *name = name_with_scale(risk, _("Over all draws"));
    StkTable *table = begin_table(answer, name, headings);
    double scale = money_scale(risk);

    if (tested->n_losing > 0) {
        add_spread(table, _("Lost load (h)"), &spreads[STK_RISK_LOST_HOURS], 1);
        add_spread(table, _("Unserved (MWh)"), &spreads[STK_RISK_UNSERVED], 1);
    }
    add_spread(table, _("Cost"), &spreads[STK_RISK_COST], scale);
    if (tested->n_losing > 0)
        add_spread(table, _("Operating cost"), &spreads[STK_RISK_OPERATING_COST], scale);
    if (risk->problem->for_profit)
        add_spread(table, _("Profit"), &spreads[STK_RISK_PROFIT], scale);
    if (spreads[STK_RISK_STARTS].most > 0)
        add_spread(table, _("Quick starts"), &spreads[STK_RISK_STARTS], 1);
    if (tested->n_with_surplus > 0)
        add_spread(table, _("Surplus (MWh)"), &spreads[STK_RISK_SURPLUS], 1);
}

static void add_change(StkTable *table, StkEstimate change, double scale)
{
    /* Equal schedules differ by rounding alone. */
    gboolean is_nil = fabs(change.mean) + change.standard_error < 0.005;
    g_autofree char *text =
        is_nil ? g_strdup("0")
               : format_with_error(change.mean / scale, change.standard_error / scale);

    take(table, g_strconcat(change.mean > 0 && !is_nil ? "+" : "", text, NULL));
}

static void add_level(StkTable *table, const StkRisk *risk, int index)
{
    const StkRiskSchedule *schedule = &risk->schedules[index];

    begin_row(table, schedule->label);
    take(table, stk_format_quantity(stk_risk_mean_reserve(risk, index), 0));
    if (schedule->n_counted == 0) {
        stk_table_add_text(table, _("No valid schedule"));
        return;
    }

    const StkResult *result = schedule->run->result;
    take(table, stk_format_number(stk_run_week_value(schedule->run) / money_scale(risk), 0));
    take(table, stk_format_percent(stk_relative_gap(result->value, result->bound)));
    if (schedule->n_losing > 0 || !risk->is_uncertain) {
        take(table, stk_format_percent(schedule->chance.mean));
        add_estimate(table, schedule->spreads[STK_RISK_UNSERVED].estimate);
    } else {
        g_autofree char *most = stk_format_percent(schedule->chance.high);
        take(table, g_strconcat("< ", most, NULL));
        stk_table_add_text(table, _("none seen"));
    }
    if (index > 0) {
        add_change(table, schedule->changes[STK_RISK_OPERATING_LOSS], money_scale(risk));
        add_change(table, schedule->changes[STK_RISK_LOSS], money_scale(risk));
    }
}

static void add_levels(StkAnswer *answer, const StkRisk *risk)
{
    const char *const headings[] = {
        _("Reserve"),
        _("Mean (MW)"),
        risk->problem->for_profit ? _("Planned profit") : _("Planned cost"),
        _("Gap"),
        _("Chance of loss"),
        _("Unserved (MWh)"),
        _("Extra operating cost"),
        _("Extra cost in all"),
        NULL,
    };
    g_autofree char *name = name_with_scale(risk, _("What the reserve buys"));
    StkTable *table = begin_table(answer, name, headings);

    for (int k = 0; k < risk->n_schedules; k++)
        add_level(table, risk, k);
}

static void add_shares(StkAnswer *answer, const StkRisk *risk, gboolean by_bus)
{
    const StkProblem *problem = risk->problem;
    const StkEstimate *estimates = by_bus ? risk->schedules[0].by_bus : risk->schedules[0].by_cause;
    g_autoptr(GArray) order = stk_risk_rank(estimates, by_bus ? problem->n_buses : risk->n_causes);
    const char *const headings[] = {by_bus ? _("Bus") : _("Cause"),
                                    /* Translators: the margin is income less running cost. */
                                    problem->must_serve ? _("Unserved (MWh)") : _("Margin lost"),
                                    _("Share"), NULL};
    double all = 0;

    if (order->len == 0)
        return;
    StkTable *table =
        begin_table(answer, by_bus ? _("Where load is lost") : _("Main causes"), headings);
    for (guint k = 0; k < order->len; k++)
        all += estimates[g_array_index(order, int, k)].mean;
    for (guint k = 0; k < MIN(order->len, MOST_ROWS); k++) {
        int item = g_array_index(order, int, k);
        begin_row(table, by_bus ? problem->buses[item].name : stk_risk_cause_name(risk, item));
        add_estimate(table, estimates[item]);
        take(table, stk_format_percent(estimates[item].mean / all));
    }
}

void stk_risk_add_tables(StkAnswer *answer)
{
    const StkRisk *risk = answer->figures;

    /* It comes first, since its rows open as runs. */
    if (risk->n_schedules > 1 && risk->n_done > 0)
        add_levels(answer, risk);
    if (risk->schedules[0].n_counted > 0)
        add_spreads(answer, risk);
    add_shares(answer, risk, FALSE);
    if (risk->problem->has_grid)
        add_shares(answer, risk, TRUE);
}
