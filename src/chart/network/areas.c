/* Prices and balances by area, over time. */
#include "chart/frame/layers.h"
#include "chart/network/wording.h"
#include "chart/overview/overview.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_PRICE_LINES 8
#define MOST_BALANCES 24
#define CAPTION_HEIGHT 1.25 /* ems above each row, for its scale */

#define EXPORT_TINT stk_tint_fade(STK_BLUE, 0.45)
#define IMPORT_TINT stk_tint_fade(STK_ORANGE, 0.7)

/* The areas on show: all in their order, or the `most` with the greatest turnover. */
static GArray *choose_areas(StkChart *chart, const StkRun *run, guint most, int **chosen)
{
    GArray *areas = stk_run_list_areas(run);
    g_autofree double *keys = g_new0(double, areas->len + 1);

    if (stk_chart_follow_run(chart, run) && areas->len == 0)
        chart->absence = _("This case has no grid with several areas.");
    for (guint i = 0; areas->len > most && i < areas->len; i++) {
        const double *totals = g_array_index(areas, StkAreaBalance, i).totals;
        keys[i] = -fabs(totals[STK_AREA_DEMAND]) - fabs(totals[STK_AREA_OUTPUT]);
    }
    if (areas->len > most)
        /* Translators: a chart's title, and two numbers of areas. */
        chart->title =
            stk_chart_print(chart, _("%s: the %u largest of %u"), chart->title, most, areas->len);
    *chosen = stk_rising_order(keys, (int)areas->len);
    return areas;
}

static void add_price_spread(StkLayerChart *self, const GArray *areas)
{
    StkLayer *spread = stk_layers_add(self, _("Spread between areas"), STK_MARK_WASH, STK_GREY);

    for (int t = 0; t < self->chart.n_periods; t++) {
        spread->low[t] = spread->high[t] = NAN;
        for (guint i = 0; i < areas->len; i++) {
            double price = g_array_index(areas, StkAreaBalance, i).series[STK_AREA_PRICE][t];
            spread->low[t] = fmin(spread->low[t], price);
            spread->high[t] = fmax(spread->high[t], price);
        }
    }
}

StkChart *stk_area_price_chart_new(const StkRun *run)
{
    StkLayerChart *self = stk_chart_new(&stk_layer_chart_class, _("Prices by area"));
    StkChart *chart = &self->chart;
    g_autofree int *chosen = NULL;
    g_autoptr(GArray) areas = choose_areas(chart, run, MOST_PRICE_LINES, &chosen);

    chart->measure =
        stk_chart_keep(chart, stk_measure_in("¤/MWh", run->problem->input->settings->currency));
    if (!chart->absence && !run->result->bus_price)
        chart->absence = _("This run has no prices.");
    if (chart->absence)
        return chart;
    if (areas->len > MOST_PRICE_LINES)
        add_price_spread(self, areas);
    for (int i = 0; i < (int)MIN(areas->len, MOST_PRICE_LINES); i++) {
        const StkAreaBalance *area = &g_array_index(areas, StkAreaBalance, chosen[i]);
        StkLayer *layer =
            stk_layers_add(self, stk_chart_keep(chart, g_strdup(stk_area_label(area))),
                           STK_MARK_LINE, stk_series_tint(i));
        for (int t = 0; t < chart->n_periods; t++)
            layer->high[t] = area->series[STK_AREA_PRICE][t];
    }
    stk_layers_finish(self);
    stk_cut_off_price_peaks(chart);
    chart->description = _("The mean price at the buses of each area, weighted by their demand.");
    return chart;
}

typedef struct {
    StkChart chart;
    GArray *areas;
    int *chosen; /* the area of each row */
} Balances;

static const StkAreaBalance *area_in(const StkChart *chart, int row)
{
    const Balances *self = (const Balances *)chart;

    return &g_array_index(self->areas, StkAreaBalance, self->chosen[row]);
}

/* Between demand and what the area supplies itself, where the difference has that sign. */
static void paint_exchange(StkChart *chart, double *const *series, int sign, double zero,
                           double scale)
{
    const StkFrame *frame = &chart->frame;

    for (int t = frame->first; t < frame->last; t += frame->stride) {
        double demand = stk_stride_mean(chart, series[STK_AREA_DEMAND], t);
        double export = stk_stride_mean(chart, series[STK_AREA_EXPORT], t);
        if (sign == 0)
            stk_add_span(chart, t, t + frame->stride, zero - scale * (demand + fmin(export, 0)),
                         zero);
        else if (sign * export > STK_LAYER_THINNEST)
            stk_add_span(chart, t, t + frame->stride, zero - scale * (demand + export),
                         zero - scale * demand);
    }
    stk_paint_path(&chart->canvas, STK_MARK_SOLID,
                   sign > 0   ? EXPORT_TINT
                   : sign < 0 ? IMPORT_TINT
                              : stk_tint_fade(STK_GREY, 0.22));
}

static void draw_row(StkChart *chart, int row, double top, double bottom)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    double *const *series = area_in(chart, row)->series;
    double caption = fmin(CAPTION_HEIGHT * canvas->em, 0.4 * (bottom - top));
    StkAxisRange range = {0, 1e-3};

    for (int t = 0; t < chart->n_periods; t++) {
        stk_range_include(&range, series[STK_AREA_DEMAND][t]);
        stk_range_include(&range, series[STK_AREA_DEMAND][t] + series[STK_AREA_EXPORT][t]);
    }

    g_autofree char *low = stk_format_short(range.low > -1e-3 ? 0 : range.low, 0);
    g_autofree char *high = stk_format_power(range.high >= 100 ? round(range.high) : range.high);
    g_autofree char *ends = g_strdup_printf(_("%s to %s"), low, high);
    double scale = (bottom - top - caption - 0.2 * canvas->em) / (range.high - range.low);
    double zero = top + caption + scale * range.high;
    if (caption >= 0.8 * canvas->em)
        stk_draw_text(canvas, ends, frame->plot.x + 0.3 * canvas->em, top + 0.52 * caption,
                      (StkTextStyle){0.85, .tint = STK_DIM_INK});
    paint_exchange(chart, series, 0, zero, scale);
    paint_exchange(chart, series, 1, zero, scale);
    paint_exchange(chart, series, -1, zero, scale);
    for (int t = frame->first; t < frame->last; t += frame->stride) {
        double y = zero - scale * stk_stride_mean(chart, series[STK_AREA_DEMAND], t);
        cairo_line_to(canvas->cr, stk_frame_x(frame, t), y);
        cairo_line_to(canvas->cr, stk_frame_x(frame, MIN(t + frame->stride, chart->n_periods)), y);
    }
    stk_paint_path(canvas, STK_MARK_LINE, STK_INK);
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    int t = hit->period;

    if (hit->item < 0 || t < 0)
        return;

    double *const *series = area_in(chart, hit->item)->series, export = series[STK_AREA_EXPORT][t];
    stk_say_figure(text, _("Demand"), stk_format_power(series[STK_AREA_DEMAND][t]));
    stk_say_figure(text, _("Output"), stk_format_power(series[STK_AREA_OUTPUT][t]));
    if (series[STK_AREA_UNSERVED][t] > STK_LAYER_THINNEST)
        stk_say_figure(text, _("Unserved"), stk_format_power(series[STK_AREA_UNSERVED][t]));
    stk_say_figure(text, export >= 0 ? _("Net export") : _("Net import"),
                   stk_format_power(fabs(export) > STK_LAYER_THINNEST ? fabs(export) : 0));
}

static void clear(StkChart *chart)
{
    g_array_unref(((Balances *)chart)->areas);
    g_free(((Balances *)chart)->chosen);
}

static const StkChartClass balances_class = {
    .size = sizeof(Balances),
    .row_height = 6.2,
    .least_row_height = 4,
    .draw_row = draw_row,
    .describe_hit = describe_hit,
    .clear = clear,
};

StkChart *stk_area_balance_chart_new(const StkRun *run)
{
    Balances *self = stk_chart_new(&balances_class, _("Balance by area"));
    StkChart *chart = &self->chart;

    self->areas = choose_areas(chart, run, MOST_BALANCES, &self->chosen);
    for (int row = 0; row < (int)MIN(self->areas->len, MOST_BALANCES); row++)
        stk_chart_add_row(chart, stk_area_label(area_in(chart, row)), -1);
    stk_chart_add_key(chart, _("Demand"), STK_MARK_LINE, STK_INK);
    stk_chart_add_key(chart, _("Net export"), STK_MARK_SOLID, EXPORT_TINT);
    stk_chart_add_key(chart, _("Net import"), STK_MARK_SOLID, IMPORT_TINT);
    chart->description = _("The demand of each area, and what it exports on top of that or imports "
                           "to meet it.");
    return chart;
}
