/* What an hour of one unit costs at each output. */
#include "chart/frame/chart-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define SAMPLES 96

typedef struct {
    StkChart chart;
    StkUnit *unit;
    StkTint tint;
    const char *currency;
    double least;   /* output */
    GArray *points; /* StkPoint: the costs that were given, or that heat rates come to */
} CostCurve;

static double sample_output(const CostCurve *self, int i)
{
    return self->least + (self->unit->pmax - self->least) * i / SAMPLES;
}

static void trace(const CostCurve *self)
{
    const StkFrame *frame = &self->chart.frame;

    for (int i = 0; i <= SAMPLES; i++) {
        double power = sample_output(self, i);
        cairo_line_to(self->chart.canvas.cr, stk_frame_x(frame, power),
                      stk_frame_y(frame, stk_unit_hourly_cost(self->unit, power)));
    }
}

static void draw(StkChart *chart)
{
    const CostCurve *self = (CostCurve *)chart;
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    const GArray *zones = self->unit->prohibited_zones;

    trace(self);
    cairo_line_to(canvas->cr, stk_frame_x(frame, self->unit->pmax), stk_frame_y(frame, 0));
    cairo_line_to(canvas->cr, stk_frame_x(frame, self->least), stk_frame_y(frame, 0));
    stk_paint_path(canvas, STK_MARK_SOLID, stk_tint_fade(self->tint, 0.18));
    for (guint i = 0; i < zones->len; i++) {
        StkPoint zone = g_array_index(zones, StkPoint, i);
        if (zone.x < zone.y && zone.y > 0 && zone.x < frame->along.high)
            stk_add_box(canvas, stk_frame_x(frame, fmax(zone.x, 0)), frame->plot.y,
                        stk_frame_x(frame, fmin(zone.y, frame->along.high)),
                        stk_frame_bottom(frame));
    }
    stk_paint_path(canvas, STK_MARK_HATCH, stk_tint_fade(STK_RED, 0.6));
    trace(self);
    stk_paint_path(canvas, STK_MARK_LINE, self->tint);
    for (int end = 0; end <= SAMPLES; end += SAMPLES) {
        double power = sample_output(self, end);
        stk_draw_symbol(canvas, STK_MARK_DOT, self->tint, stk_frame_x(frame, power),
                        stk_frame_y(frame, stk_unit_hourly_cost(self->unit, power)),
                        0.27 * canvas->em);
    }
    for (guint i = 0; i < self->points->len; i++) {
        StkPoint point = g_array_index(self->points, StkPoint, i);
        stk_draw_symbol(canvas, STK_MARK_DIAMOND, STK_INK, stk_frame_x(frame, point.x),
                        stk_frame_y(frame, point.y), 0.33 * canvas->em);
    }
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const CostCurve *self = (const CostCurve *)chart;
    const StkUnit *unit = self->unit;

    if (isnan(hit->along))
        return;

    double power = CLAMP(hit->along, self->least, unit->pmax), step = 1e-4 * unit->pmax;
    double cost = stk_unit_hourly_cost(unit, power);
    g_autofree char *heading = stk_format_power(power);
    stk_say(text, "%s", heading);
    stk_say_figure(text, _("Cost per hour"), stk_format_money(cost, 2, self->currency));
    if (power > 0)
        stk_say_figure(text, _("Average per MWh"),
                       stk_format_money(cost / power, 2, self->currency));
    stk_say_figure(text, _("Incremental per MWh"),
                   stk_format_money((stk_unit_hourly_cost(unit, power + step) - cost) / step, 2,
                                    self->currency));
}

static void clear(StkChart *chart)
{
    stk_record_free(((CostCurve *)chart)->unit);
    g_array_unref(((CostCurve *)chart)->points);
}

static const StkChartClass cost_curve_class = {
    .size = sizeof(CostCurve),
    .plot_height = 11,
    .draw = draw,
    .describe_hit = describe_hit,
    .clear = clear,
};

static void add_points(CostCurve *self)
{
    StkChart *chart = &self->chart;
    const StkUnit *unit = self->unit;
    StkCostFit fit;
    gboolean fitted = unit->cost_curve->len == 0 && stk_unit_fit_heat_rate(unit, &fit);
    const GArray *given = fitted ? unit->heat_rate : unit->cost_curve;

    for (guint i = 0; i < given->len; i++) {
        StkPoint point = g_array_index(given, StkPoint, i);
        if (fitted)
            point.y *= point.x * unit->fuel_price;
        if (!isfinite(point.y) || !(point.x >= 0))
            continue;
        g_array_append_val(self->points, point);
        stk_range_include(&chart->along, 1.04 * point.x);
        stk_range_include(&chart->values, point.y);
    }
    if (fitted) {
        stk_chart_add_key(chart, _("Heat-rate points"), STK_MARK_DIAMOND, STK_INK);
        stk_chart_add_key(
            chart,
            stk_chart_print(chart, _("Fit, within %s"),
                            stk_chart_keep(chart, stk_format_percent(fit.worst_error))),
            STK_MARK_LINE, self->tint);
    }
    if (unit->prohibited_zones->len > 0)
        stk_chart_add_key(chart, _("Prohibited"), STK_MARK_HATCH, STK_RED);
}

StkChart *stk_cost_curve_chart_new(const StkFleet *fleet, int unit, const char *currency)
{
    CostCurve *self = stk_chart_new(&cost_curve_class, _("Cost per hour"));
    StkChart *chart = &self->chart;
    g_autoptr(StkPalette) palette = stk_palette_new(fleet, "");

    self->unit = stk_record_copy(fleet->units->pdata[unit]);
    self->points = g_array_new(FALSE, FALSE, sizeof(StkPoint));
    self->tint = palette->tints[unit];
    self->currency = stk_chart_keep(chart, g_strdup(currency ? currency : ""));
    chart->measure = stk_chart_keep(chart, stk_measure_in("¤/h", currency));
    chart->along_measure = _("Output (MW)");

    double most = self->unit->pmax;
    if (!(most > 0) || !isfinite(stk_unit_hourly_cost(self->unit, most))) {
        chart->absence = _("Enter the maximum output and the costs to see the curve.");
        return chart;
    }
    self->least = fmin(fmax(self->unit->pmin, 0), most);
    chart->along = (StkAxisRange){0, 1.04 * most};
    stk_range_include(&chart->values, 0);
    for (int i = 0; i <= SAMPLES; i++)
        stk_range_include(&chart->values, stk_unit_hourly_cost(self->unit, sample_output(self, i)));
    add_points(self);
    chart->description = stk_chart_print(
        chart, _("An hour of %s costs %s at %s and %s at %s."), self->unit->name,
        stk_chart_keep(
            chart, stk_format_money(stk_unit_hourly_cost(self->unit, self->least), 2, currency)),
        stk_phrase_mw(chart->words, self->least),
        stk_chart_keep(chart,
                       stk_format_money(stk_unit_hourly_cost(self->unit, most), 2, currency)),
        stk_phrase_mw(chart->words, most));
    return chart;
}
