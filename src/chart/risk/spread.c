#include "chart/frame/chart-private.h"
#include "chart/risk/risk-charts.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_BINS 48
#define LEAST_BINS 8
/* A few dear draws would squeeze all others into one bin. So the axis ends this far beyond the 5th
 * and 95th percentiles, as a share of their distance, and the outer bins hold what lies beyond. */
#define TAIL 0.4

typedef struct {
    double served, short_of_load; /* % of the draws */
} Bin;

typedef struct {
    StkChart chart;
    Bin bins[MOST_BINS];
    int n_bins;
    double low, width;
    gboolean is_open[2]; /* whether draws lie below the first bin, and above the last */
    double planned, mean;
    const char *currency;
} Histogram;

static void draw_mark(Histogram *self, double value, StkMark mark, StkTint tint)
{
    StkCanvas *canvas = &self->chart.canvas;
    const StkFrame *frame = &self->chart.frame;

    cairo_move_to(canvas->cr, stk_frame_x(frame, value), frame->plot.y);
    cairo_line_to(canvas->cr, stk_frame_x(frame, value), stk_frame_bottom(frame));
    stk_paint_path(canvas, mark, tint);
}

static void draw(StkChart *chart)
{
    Histogram *self = (Histogram *)chart;
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;

    for (int k = 0; k < self->n_bins; k++) {
        Bin bin = self->bins[k];
        double left = stk_frame_x(frame, self->low + k * self->width);
        double right = stk_frame_x(frame, self->low + (k + 1) * self->width) - stk_hairline(canvas);
        double middle = stk_frame_y(frame, bin.served);
        double top = stk_frame_y(frame, bin.served + bin.short_of_load);
        if (bin.served > 0)
            stk_fill_box(canvas, left, middle, right, stk_frame_bottom(frame), STK_BLUE);
        if (bin.short_of_load > 0)
            stk_fill_box(canvas, left, top, right, middle, stk_tint_lighten(STK_RED, 0.35));
        if (k == 0 && self->is_open[0])
            stk_draw_text(canvas, _("or less"), left, top - 0.8 * canvas->em,
                          (StkTextStyle){0.88, .tint = STK_DIM_INK});
        if (k == self->n_bins - 1 && self->is_open[1])
            stk_draw_text(canvas, _("or more"), right, top - 0.8 * canvas->em,
                          (StkTextStyle){0.88, .tint = STK_DIM_INK, .align = 1});
    }
    draw_mark(self, self->planned, STK_MARK_LINE, STK_ORANGE);
    draw_mark(self, self->mean, STK_MARK_DASHES, STK_INK);
}

static int bin_of(const Histogram *self, double value)
{
    return (int)fmin(fmax(floor((value - self->low) / self->width), 0), self->n_bins - 1);
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const Histogram *self = (const Histogram *)chart;
    int k = bin_of(self, hit->along);
    double from = self->low + k * self->width;
    g_autofree char *low = stk_format_amount(from, self->width, self->currency);
    g_autofree char *high = stk_format_amount(from + self->width, self->width, self->currency);

    if (k == 0 && self->is_open[0])
        stk_say(text, _("Up to %s"), high);
    else if (k == self->n_bins - 1 && self->is_open[1])
        stk_say(text, _("%s or more"), low);
    else
        stk_say(text, _("%s to %s"), low, high);
    stk_say_figure(text, _("All load served"), stk_format_percent(self->bins[k].served / 100));
    stk_say_figure(text, _("Some load lost"),
                   stk_format_percent(self->bins[k].short_of_load / 100));
}

static const StkChartClass spread_class = {
    .size = sizeof(Histogram),
    .plot_height = 12,
    .overflows = TRUE,
    .draw = draw,
    .describe_hit = describe_hit,
};

/* Returns the number of draws. */
static int place_bins(Histogram *self, const StkSpreadPlot *plot)
{
    StkAxisRange all = STK_NO_RANGE;
    double tail = TAIL * (plot->p95 - plot->p5);
    int count = 0;

    for (int k = 0; k < plot->n_draws; k++) {
        stk_range_include(&all, plot->values[k]);
        count += isfinite(plot->values[k]) != 0;
    }
    StkAxisRange shown = {fmax(all.low, plot->p5 - tail), fmin(all.high, plot->p95 + tail)};
    stk_range_include(&shown, plot->planned);
    stk_range_include(&shown, plot->mean);
    self->n_bins = (int)CLAMP(1.5 * sqrt(count), LEAST_BINS, MOST_BINS);
    self->low = shown.low;
    self->width = (shown.high - shown.low) / self->n_bins;
    self->is_open[0] = all.low < shown.low;
    self->is_open[1] = all.high > shown.high;
    self->chart.along = (StkAxisRange){shown.low - self->width / 2, shown.high + self->width / 2};
    return all.high > all.low && self->width > 0 ? count : 0;
}

StkChart *stk_spread_chart_new(const StkSpreadPlot *plot)
{
    Histogram *self = stk_chart_new(&spread_class,
                                    plot->for_profit ? _("Spread of profit") : _("Spread of cost"));
    StkChart *chart = &self->chart;
    const char *figure = plot->for_profit ? _("Profit") : _("Cost");
    int count = place_bins(self, plot);
    gboolean loses_load = FALSE;

    if (count == 0) {
        chart->absence = _("The draws do not differ.");
        return chart;
    }
    stk_range_include(&chart->values, 0);
    for (int k = 0; k < plot->n_draws; k++) {
        if (!isfinite(plot->values[k]))
            continue;
        Bin *bin = &self->bins[bin_of(self, plot->values[k])];
        *(plot->unserved[k] > 0 ? &bin->short_of_load : &bin->served) += 100.0 / count;
        loses_load |= plot->unserved[k] > 0;
        stk_range_include(&chart->values, bin->served + bin->short_of_load);
    }
    self->planned = plot->planned;
    self->mean = plot->mean;
    self->currency = stk_chart_keep(chart, g_strdup(plot->currency));
    chart->measure = "%";
    chart->along_measure =
        *plot->currency ? stk_chart_print(chart, "%s (%s)", figure, plot->currency) : figure;
    stk_chart_add_key(chart, loses_load ? _("All load served") : _("Draws"), STK_MARK_SOLID,
                      STK_BLUE);
    if (loses_load)
        stk_chart_add_key(chart, _("Some load lost"), STK_MARK_SOLID,
                          stk_tint_lighten(STK_RED, 0.35));
    stk_chart_add_key(chart, _("As planned"), STK_MARK_LINE, STK_ORANGE);
    stk_chart_add_key(chart, _("Mean"), STK_MARK_DASHES, STK_INK);
    chart->description = stk_chart_print(
        chart, _("%s. Nine draws in ten lie between %s and %s."), chart->title,
        stk_chart_keep(chart, stk_format_amount(plot->p5, self->width, plot->currency)),
        stk_chart_keep(chart, stk_format_amount(plot->p95, self->width, plot->currency)));
    return chart;
}
