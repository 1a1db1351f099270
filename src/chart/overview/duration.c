/* Duration curves: for how many hours the load, or the price, is at least so high. */
#include "chart/frame/chart-private.h"
#include "chart/overview/overview.h"
#include "model/overview.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

#define FOOTER_HEIGHT 3.3 /* ems */
/* Price spikes that last less than this share of the time may not flatten all the rest. */
#define SPIKE_SHARE 0.02
#define SPIKE_HEIGHT 2.5

typedef struct {
    StkChart chart;
    GArray *curves[STK_N_DURATIONS]; /* NULL for those that it does not show */
    double step;
} DurationChart;

static StkTint tint_of(StkDuration series)
{
    return series == STK_DURATION_DEMAND || series == STK_DURATION_MARGINAL_PRICE ? STK_BLUE
           : series == STK_DURATION_NET_DEMAND                                    ? STK_GREEN
                                                                                  : STK_ORANGE;
}

static void trace(DurationChart *self, const GArray *curve)
{
    const StkFrame *frame = &self->chart.frame;
    cairo_t *cr = self->chart.canvas.cr;
    double x = -INFINITY, y = -INFINITY;

    for (guint k = 0; k < curve->len; k++) {
        double next_x = stk_frame_x(frame, k * self->step);
        double next_y = stk_frame_y(frame, g_array_index(curve, double, k));
        double end = stk_frame_x(frame, (k + 1) * self->step);
        /* A point is worth drawing once the curve has moved on by about a pixel. */
        if (k + 1 < curve->len && end - x < 1 && next_y - y < 1)
            continue;
        cairo_line_to(cr, next_x, next_y);
        cairo_line_to(cr, end, next_y);
        x = end;
        y = next_y;
    }
}

static void draw(StkChart *chart)
{
    DurationChart *self = (DurationChart *)chart;
    const StkFrame *frame = &chart->frame;

    for (StkDuration series = 0; series < STK_N_DURATIONS; series++) {
        const GArray *curve = self->curves[series];
        if (!curve)
            continue;
        cairo_move_to(chart->canvas.cr, stk_frame_x(frame, 0), stk_frame_y(frame, 0));
        trace(self, curve);
        cairo_line_to(chart->canvas.cr, stk_frame_x(frame, curve->len * self->step),
                      stk_frame_y(frame, 0));
        stk_paint_path(&chart->canvas, STK_MARK_SOLID, stk_tint_fade(tint_of(series), 0.1));
        trace(self, curve);
        stk_paint_path(&chart->canvas, STK_MARK_LINE, tint_of(series));
    }
}

static char *format_value(const StkChart *chart, double value)
{
    g_autofree char *number = stk_format_short(value, fabs(value) >= 1000 ? 0 : 2);

    return g_strdup_printf("%s %s", number, chart->measure);
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const DurationChart *self = (const DurationChart *)chart;

    if (isnan(hit->along))
        return;

    guint k = (guint)(CLAMP(hit->along, 0, chart->along.high - self->step / 2) / self->step);
    g_autofree char *hours = stk_format_hours((k + 1) * self->step);
    g_autofree char *share = stk_format_percent((k + 1) * self->step / chart->along.high);
    stk_say(text, _("Reached in %1$s, or %2$s of the time"), hours, share);
    for (StkDuration series = 0; series < STK_N_DURATIONS; series++)
        if (self->curves[series] && k < self->curves[series]->len)
            stk_say_figure(text, _(stk_duration_choices[series].label),
                           format_value(chart, g_array_index(self->curves[series], double, k)));
}

static void clear(StkChart *chart)
{
    for (StkDuration series = 0; series < STK_N_DURATIONS; series++)
        g_clear_pointer(&((DurationChart *)chart)->curves[series], g_array_unref);
}

static const StkChartClass duration_class = {
    .size = sizeof(DurationChart),
    .plot_height = 14,
    .draw = draw,
    .describe_hit = describe_hit,
    .clear = clear,
};

/* Where an axis for these falling prices should end: at the highest, unless a few lie far above the
 * rest. NAN if there are none. */
static double axis_end(const GArray *curve)
{
    if (curve->len == 0)
        return NAN;

    double top = g_array_index(curve, double, 0);
    double usual = g_array_index(curve, double, (guint)(SPIKE_SHARE * curve->len));
    return usual > 0 && top > 2 * SPIKE_HEIGHT * usual ? SPIKE_HEIGHT * usual : top;
}

static void add_curve(DurationChart *self, const StkRun *run, StkDuration series,
                      GString *description)
{
    StkChart *chart = &self->chart;
    g_autoptr(GArray) curve = stk_run_duration_curve(run, series);
    const double *values = (const double *)curve->data;
    const char *label = _(stk_duration_choices[series].label);

    if (curve->len == 0)
        return;

    double top = values[0];
    g_autofree char *highest = format_value(chart, top);
    g_autofree char *median = format_value(chart, values[curve->len / 2]);
    g_autofree char *lowest = format_value(chart, values[curve->len - 1]);
    g_string_append_printf(description, _("%1$s falls from %2$s to %3$s, and its median is %4$s."),
                           label, highest, lowest, median);
    g_string_append_c(description, ' ');
    if (series >= STK_DURATION_MARGINAL_PRICE && axis_end(curve) < top) {
        top = axis_end(curve);
        label =
            stk_chart_print(chart, _("%1$s (its peak of %2$s is off the scale)"), label, highest);
    }

    double bottom = values[curve->len - 1];
    if (series >= STK_DURATION_MARGINAL_PRICE && top > 0)
        bottom = fmax(bottom, fmin(-top, values[(guint)((1 - SPIKE_SHARE) * curve->len)]));
    stk_range_include(&chart->values, top);
    stk_range_include(&chart->values, bottom);
    stk_chart_add_key(chart, label, STK_MARK_LINE, tint_of(series));
    self->curves[series] = g_steal_pointer(&curve);
}

StkChart *stk_duration_chart_new(const StkRun *run, gboolean of_prices)
{
    DurationChart *self = stk_chart_new(&duration_class, of_prices ? _("Price duration curve")
                                                                   : _("Load duration curve"));
    StkChart *chart = &self->chart;

    if (!stk_chart_set_run(chart, run))
        return chart;

    GString *description = g_string_new(NULL);
    self->step = run->problem->step;
    chart->measure =
        of_prices ? stk_chart_keep(chart,
                                   stk_measure_in("¤/MWh", run->problem->input->settings->currency))
                  : "MW";
    chart->along = (StkAxisRange){0, stk_run_week_periods(run) * self->step};
    chart->along_measure = _("Hours");
    chart->footer = FOOTER_HEIGHT;
    stk_range_include(&chart->values, 0);
    for (StkDuration series = 0; series < STK_N_DURATIONS; series++)
        if ((series >= STK_DURATION_MARGINAL_PRICE) == (of_prices != FALSE))
            add_curve(self, run, series, description);
    chart->description = stk_chart_keep(chart, g_strchomp(g_string_free(description, FALSE)));
    if (chart->keys->len == 0)
        chart->absence = _("This run has no prices.");
    return chart;
}

void stk_cut_off_price_peaks(StkChart *chart)
{
    const StkRun *run = chart->run;
    double usual = 0;

    if (stk_profile_division(run->problem->input->profile) == STK_BY_DAY)
        return;
    for (StkDuration series = STK_DURATION_MARGINAL_PRICE; series < STK_N_DURATIONS; series++) {
        g_autoptr(GArray) curve = stk_run_duration_curve(run, series);
        usual = fmax(usual, axis_end(curve));
    }
    if (!(usual > 0 && usual < chart->values.high))
        return;

    g_autofree char *peak = format_value(chart, chart->values.high);
    stk_chart_add_key(chart, stk_chart_print(chart, _("Peaks of up to %s are off the scale"), peak),
                      STK_MARK_TRIANGLE, STK_DIM_INK);
    chart->values.high = usual;
    chart->values.low = fmax(chart->values.low, -usual);
}
