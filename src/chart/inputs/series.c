/* A profile's series, and whether the fleet can meet them. */
#include "chart/frame/layers.h"

#include "model/lanes.h"
#include "model/tables.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define HEADROOM 0.08 /* of the range, so that the highest point can be dragged higher */

static void draw_handles(StkChart *chart, const StkLayer *layer)
{
    const StkFrame *frame = &chart->frame;
    double em = chart->canvas.em, spacing = stk_frame_x(frame, 1) - stk_frame_x(frame, 0);
    gboolean all = spacing >= 0.7 * em;

    for (int t = frame->first; t < frame->last; t++) {
        gboolean pointed = t == frame->view.cursor;
        if (isfinite(layer->high[t]) && (all || pointed))
            stk_draw_symbol(&chart->canvas, STK_MARK_DOT, layer->tint, stk_frame_x(frame, t + 0.5),
                            stk_frame_y(frame, layer->high[t]),
                            pointed ? 0.4 * em : fmin(0.28 * em, 0.25 * spacing));
    }
}

/* The line that is edited is the last layer. */
static void draw_series(StkChart *chart)
{
    const GPtrArray *layers = ((StkLayerChart *)chart)->layers;

    stk_layers_draw(chart);
    if (layers->len > 0 && ((StkLayer *)layers->pdata[layers->len - 1])->mark == STK_MARK_LINE)
        draw_handles(chart, layers->pdata[layers->len - 1]);
}

static const StkChartClass series_class = {
    .size = sizeof(StkLayerChart),
    .plot_height = 16,
    .draw = draw_series,
    .describe_hit = stk_layers_describe,
    .clear = stk_layers_clear,
};

static void add_copy(StkLayerChart *self, const char *label, const double *values, StkMark mark,
                     StkTint tint)
{
    StkLayer *layer = stk_layers_add(self, label, mark, tint);

    memcpy(layer->high, values, sizeof(double) * (gsize)self->chart.n_periods);
}

static StkLayerChart *input_chart_new(const StkChartClass *class, const StkCase *input,
                                      const char *title, const char *measure)
{
    StkLayerChart *self = stk_chart_new(class, title);

    self->chart.measure =
        stk_chart_keep(&self->chart, stk_measure_in(stk_settings_measure(input->settings, measure),
                                                    input->settings->currency));
    stk_chart_set_horizon(&self->chart, input);
    return self;
}

static StkChart *finish_series(StkLayerChart *self, const double *values)
{
    StkChart *chart = &self->chart;
    StkAxisRange range = STK_NO_RANGE;

    stk_layers_finish(self);
    for (int t = 0; t < chart->n_periods; t++)
        stk_range_include(&range, values[t]);
    if (range.low > range.high) {
        /* Not empty, so that the first points can be drawn on it. */
        stk_range_include(&chart->values, 100);
        chart->description = stk_chart_print(chart, _("%s: no values yet."), chart->title);
        return chart;
    }
    stk_range_include(&chart->values, range.high + HEADROOM * (range.high - chart->values.low));
    chart->description =
        stk_chart_print(chart, _("%s in each period, from %s to %s."), chart->title,
                        stk_chart_keep(chart, stk_layers_format(chart, range.low)),
                        stk_chart_keep(chart, stk_layers_format(chart, range.high)));
    return chart;
}

StkChart *stk_series_chart_new(const StkCase *input, int lane)
{
    if (stk_profile_lane_renewable(input->profile, lane) >= 0)
        return stk_renewable_chart_new(input, stk_profile_lane_renewable(input->profile, lane));

    g_autofree char *title = stk_profile_lane_title(input->profile, lane);
    const double *values = stk_profile_lane(input->profile, lane);
    StkLayerChart *self =
        input_chart_new(&series_class, input, title,
                        stk_profile_lane_field(input->profile, input->fleet, lane)->measure);
    StkTint tint = lane == STK_SERIES_PRICE           ? stk_tint_lighten(STK_ORANGE, -0.12)
                   : lane == STK_SERIES_RESERVE_PRICE ? STK_PURPLE
                   : lane == STK_SERIES_RESERVE       ? STK_GREEN
                                                      : STK_BLUE;

    add_copy(self, NULL, values, STK_MARK_SOLID, stk_tint_fade(tint, 0.15));
    add_copy(self, self->chart.title, values, STK_MARK_LINE, tint);
    return finish_series(self, values);
}

StkChart *stk_renewable_chart_new(const StkCase *input, int renewable)
{
    const StkRenewable *source = input->profile->renewables->pdata[renewable];
    StkLayerChart *self = input_chart_new(&series_class, input, source->name, "MW");
    StkTint tint = stk_renewable_tint(source->name, renewable);

    add_copy(self, NULL, source->available, STK_MARK_WASH, tint);
    add_copy(self, _("Must be taken"), source->must_take, STK_MARK_SOLID, tint);
    add_copy(self, _("Available"), source->available, STK_MARK_LINE,
             (StkTint){stk_tint_lighten(tint, -0.42).light, tint.dark});
    return finish_series(self, source->available);
}

static void describe_outlook(StkChart *chart, const StkLayer *shortage)
{
    int n_short = 0, worst = 0;

    for (int t = 0; t < chart->n_periods; t++) {
        double missing = shortage->high[t] - shortage->low[t];
        if (missing > STK_LAYER_THINNEST) {
            stk_chart_mark_trouble(chart, t);
            n_short++;
        }
        if (missing > shortage->high[worst] - shortage->low[worst])
            worst = t;
    }
    chart->description = _("Available capacity covers demand plus reserve in every period.");
    if (n_short > 0)
        chart->description = stk_chart_print(
            chart,
            g_dngettext(GETTEXT_PACKAGE, "Capacity is short in %d period, by %s (%s).",
                        "Capacity is short in %d periods, by up to %s (%s).", n_short),
            n_short, stk_phrase_mw(chart->words, shortage->high[worst] - shortage->low[worst]),
            stk_phrase_period(chart->words, chart->calendar->profile, worst));
}

StkChart *stk_outlook_chart_new(const StkCase *input)
{
    StkLayerChart *self =
        input_chart_new(&stk_layer_chart_class, input, _("Demand, reserve and capacity"), "MW");
    StkChart *chart = &self->chart;
    g_autofree StkOutlook *outlook = stk_case_outlook(input);
    g_autoptr(GPtrArray) resources = stk_fleet_list_resources(input->fleet);
    gboolean has_others =
        input->profile->renewables->len + resources->len > input->fleet->units->len;
    StkLayer *demand = stk_layers_add(self, _("Demand"), STK_MARK_WASH, STK_BLUE);
    StkLayer *reserve = stk_layers_add(self, _("Reserve"), STK_MARK_SOLID, STK_ORANGE);
    StkLayer *shortage = stk_layers_add(self, _("Shortage"), STK_MARK_SOLID, STK_RED);
    StkLayer *units = stk_layers_add(self, _("Units alone"), STK_MARK_DASHES, STK_DIM_INK);
    StkLayer *capacity = stk_layers_add(self, _("Available capacity"), STK_MARK_LINE, STK_INK);

    for (int t = 0; t < chart->n_periods; t++) {
        const StkOutlook *now = &outlook[t];
        double needed = now->demand + now->reserve;
        demand->high[t] = reserve->low[t] = now->demand;
        reserve->high[t] = shortage->high[t] = needed;
        units->high[t] = has_others ? now->capacity : NAN;
        /* Renewables hold no reserve, so they count only as far as the demand. */
        capacity->high[t] = now->capacity + now->other + fmin(now->renewable, now->demand);
        shortage->low[t] = fmin(needed, capacity->high[t]);
    }
    describe_outlook(chart, shortage);
    stk_layers_finish(self);
    return chart;
}
