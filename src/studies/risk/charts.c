/* The charts of a risk study. */
#include "chart/kinds.h"
#include "chart/risk/risk-charts.h"
#include "studies/risk/figures.h"

#include <glib/gi18n-lib.h>

const StkChoice stk_risk_chart_choices[] = {
    [STK_RISK_CHART_COMMITMENT] = {"commitment", N_("Commitment")},
    [STK_RISK_CHART_CHANCE] = {"chance", N_("Chance of lost load")},
    [STK_RISK_CHART_RESERVE] = {"reserve", N_("Cost against risk")},
    [STK_RISK_CHART_SPREAD] = {"spread", N_("Spread of cost")},
    [STK_RISK_CHART_CAUSES] = {"causes", N_("Causes")},
    {NULL},
};

static StkInterval interval_of(StkEstimate estimate)
{
    return (StkInterval){estimate.mean, estimate.low, estimate.high};
}

static StkChart *chart_chance(const StkRisk *risk)
{
    const StkRiskSchedule *tested = &risk->schedules[0];
    g_autofree StkInterval *chances = g_new(StkInterval, risk->n_periods);
    gboolean has_any = tested->n_counted > 0 && risk->problem->must_serve;

    for (int t = 0; t < risk->n_periods; t++) {
        chances[t] = interval_of(tested->period_chance[t]);
        if (!risk->is_uncertain)
            chances[t].low = chances[t].high = chances[t].value;
    }
    return stk_chance_chart_new(risk->problem->input, chances, has_any ? risk->n_periods : 0);
}

/* With the interval of its difference from the run, which the same draws make far narrower than its
 * own. */
static StkInterval unserved_of(const StkRiskSchedule *schedule)
{
    double mean = schedule->spreads[STK_RISK_UNSERVED].estimate.mean;
    StkEstimate change = schedule->changes[STK_RISK_UNSERVED];

    return (StkInterval){mean, fmax(0, mean + change.low - change.mean),
                         mean + change.high - change.mean};
}

static StkChart *chart_levels(const StkRisk *risk)
{
    g_autofree StkRiskPoint *points = g_new(StkRiskPoint, risk->n_schedules);
    int n_points = 0;

    for (int k = 0; k < risk->n_schedules && risk->n_schedules > 1; k++) {
        const StkRiskSchedule *schedule = &risk->schedules[k];
        if (!isnan(schedule->changes[STK_RISK_OPERATING_LOSS].mean))
            points[n_points++] =
                (StkRiskPoint){schedule->label, k == 0, unserved_of(schedule),
                               interval_of(schedule->changes[STK_RISK_OPERATING_LOSS]),
                               interval_of(schedule->chance)};
    }
    return stk_frontier_chart_new(points, n_points, risk->problem->input->settings->currency);
}

static StkChart *chart_causes(const StkRisk *risk)
{
    const StkEstimate *estimates = risk->schedules[0].by_cause;
    g_autoptr(GArray) order = stk_risk_rank(estimates, risk->n_causes);
    g_autofree StkRiskCause *causes = g_new(StkRiskCause, order->len + 1);

    for (guint k = 0; k < order->len; k++) {
        int cause = g_array_index(order, int, k);
        causes[k] = (StkRiskCause){stk_risk_cause_name(risk, cause),
                                   cause < risk->problem->n_units ? cause : -1,
                                   estimates[cause].mean, estimates[cause].standard_error};
    }
    return stk_cause_chart_new(risk->problem, causes, (int)order->len);
}

static StkChart *chart_spread(const StkRisk *risk)
{
    const StkRiskSchedule *tested = &risk->schedules[0];
    StkRiskFigure figure = risk->problem->for_profit ? STK_RISK_PROFIT : STK_RISK_COST;
    const StkSpread *spread = &tested->spreads[figure];

    return stk_spread_chart_new(&(StkSpreadPlot){
        .for_profit = risk->problem->for_profit,
        .currency = risk->problem->input->settings->currency,
        .values = tested->values[figure],
        .unserved = tested->values[STK_RISK_UNSERVED],
        .n_draws = risk->n_done,
        .planned = tested->run ? stk_run_week_value(tested->run) : NAN,
        .mean = spread->estimate.mean,
        .p5 = spread->percentiles[0].value,
        .p95 = spread->percentiles[STK_N_PERCENTILES - 1].value,
    });
}

StkChart *stk_risk_chart_new(const StkAnswer *answer, int index)
{
    const StkRisk *risk = answer->figures;

    switch (index) {
    case STK_RISK_CHART_COMMITMENT:
        return risk->schedules[0].run ? stk_gantt_chart_new(risk->schedules[0].run) : NULL;
    case STK_RISK_CHART_CHANCE:
        return chart_chance(risk);
    case STK_RISK_CHART_RESERVE:
        return chart_levels(risk);
    case STK_RISK_CHART_CAUSES:
        return chart_causes(risk);
    default:
        return chart_spread(risk);
    }
}
