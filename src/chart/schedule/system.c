/* Reserve and prices over time. */
#include "chart/frame/layers.h"

#include "chart/overview/overview.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static void add_required_reserve(StkLayerChart *self, const StkRun *run)
{
    StkChart *chart = &self->chart;
    const StkVerdict *verdict = run->verdict;
    const double *required = run->problem->reserve;
    StkLayer *covered = stk_layers_add(self, NULL, STK_MARK_WASH, STK_GREY);
    StkLayer *margin = stk_layers_add(self, _("Margin"), STK_MARK_WASH, STK_GREEN);
    StkLayer *missing = stk_layers_add(self, _("Missing"), STK_MARK_HATCH, STK_RED);
    StkLayer *held = stk_layers_add(self, _("Held"), STK_MARK_LINE, STK_GREEN);
    StkLayer *needed = stk_layers_add(self, _("Required"), STK_MARK_DASHES, STK_INK);

    for (int t = 0; t < chart->n_periods; t++) {
        covered->high[t] = margin->low[t] = missing->low[t] =
            fmin(verdict->reserve[t], required[t]);
        margin->high[t] = held->high[t] = verdict->reserve[t];
        missing->high[t] = needed->high[t] = required[t];
    }
    chart->description = stk_chart_print(
        chart, _("Spinning reserve held against reserve required. The lowest margin is %s (%s)."),
        stk_phrase_mw(chart->words, verdict->lowest_margin),
        stk_phrase_period(chart->words, chart->calendar->profile, verdict->lowest_margin_period));
}

/* A profit run need not hold reserve; it may sell some. */
static void add_offered_reserve(StkLayerChart *self, const StkRun *run)
{
    gboolean sold = run->problem->sells_reserve;
    StkLayer *area = stk_layers_add(self, NULL, STK_MARK_WASH, STK_GREEN);
    StkLayer *held = stk_layers_add(self, sold ? _("Sold") : _("Held"), STK_MARK_LINE, STK_GREEN);
    StkLayer *bought = stk_layers_add(self, _("Most that is bought"), STK_MARK_DASHES, STK_INK);

    for (int t = 0; t < self->chart.n_periods; t++) {
        area->high[t] = held->high[t] = run->verdict->reserve[t];
        bought->high[t] = sold ? run->problem->reserve[t] : NAN;
    }
    self->chart.description = sold ? _("Reserve sold against the most that the market buys.")
                                   : _("Spinning reserve held. This run requires none.");
}

StkChart *stk_reserve_chart_new(const StkRun *run)
{
    StkLayerChart *self = stk_chart_new(&stk_layer_chart_class, _("Spinning reserve"));

    self->chart.measure = "MW";
    if (!stk_chart_follow_run(&self->chart, run))
        return &self->chart;
    if (run->problem->must_serve)
        add_required_reserve(self, run);
    else
        add_offered_reserve(self, run);
    stk_layers_finish(self);
    return &self->chart;
}

static void add_price(StkLayerChart *self, const char *label, const double *prices, StkMark mark,
                      StkTint tint)
{
    StkLayer *layer = stk_layers_add(self, label, mark, tint);

    for (int t = 0; t < self->chart.n_periods; t++)
        layer->high[t] = prices ? prices[t] : NAN;
}

static void add_bus_prices(StkLayerChart *self, const StkRun *run)
{
    int n_periods = self->chart.n_periods;
    StkLayer *spread = stk_layers_add(self, _("Spread between buses"), STK_MARK_WASH, STK_BLUE);

    for (int t = 0; t < n_periods; t++) {
        StkAxisRange range = STK_NO_RANGE;
        for (int bus = 0; run->result->bus_price && bus < run->problem->n_buses; bus++)
            stk_range_include(&range, run->result->bus_price[bus * n_periods + t]);
        spread->low[t] = range.low <= range.high ? range.low : NAN;
        spread->high[t] = range.low <= range.high ? range.high : NAN;
    }
}

static gboolean any_above_zero(const double *values, int n_values)
{
    for (int t = 0; values && t < n_values; t++)
        if (values[t] > STK_LAYER_THINNEST)
            return TRUE;
    return FALSE;
}

StkChart *stk_price_chart_new(const StkRun *run)
{
    StkLayerChart *self = stk_chart_new(&stk_layer_chart_class, _("Prices"));
    StkChart *chart = &self->chart;
    const StkCase *input = run->problem->input;
    const StkResult *result = run->result;

    chart->measure = stk_chart_keep(chart, stk_measure_in("¤/MWh", input->settings->currency));
    if (!stk_chart_follow_run(chart, run))
        return chart;
    add_bus_prices(self, run);
    add_price(self, _("Market price"), input->profile->series[STK_SERIES_PRICE], STK_MARK_LINE,
              STK_ORANGE);
    add_price(self, _("Marginal price"), result->marginal_price, STK_MARK_LINE, STK_BLUE);
    add_price(self, _("Market reserve price"), input->profile->series[STK_SERIES_RESERVE_PRICE],
              STK_MARK_DASHES, STK_PURPLE);
    if (any_above_zero(result->reserve_price, chart->n_periods))
        add_price(self, _("Marginal reserve price"), result->reserve_price, STK_MARK_DASHES,
                  STK_GREEN);
    stk_layers_finish(self);

    if (self->layers->len == 0)
        chart->absence = _("This run has no prices.");
    else
        chart->description = stk_chart_print(
            chart, _("Prices in each period, up to %s. A gap in a line is a period with no price."),
            stk_chart_keep(chart, stk_layers_format(chart, chart->values.high)));
    stk_cut_off_price_peaks(chart);
    return chart;
}
