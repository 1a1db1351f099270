/* How the best schedule and the bound close in over the seconds of a solve. */
#include "chart/frame/chart-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Early figures can be far out, and would flatten the rest. The axis reaches no further from the
 * final figures than this many times their spread, or this share of their size. */
#define SPREADS_IN_VIEW 8
#define SHARE_IN_VIEW 0.004

typedef struct {
    const char *name;
    int colour;
    StkProgress *points;
    int n_points;
} Curve;

typedef struct {
    StkChart chart;
    Curve *curves;
    int n_curves;
    const char *currency;
    const char *value_label;
} Convergence;

static double figure_of(const StkProgress *point, gboolean bound)
{
    return bound ? point->bound : point->value;
}

static double end_of_step(const Curve *curve, int i)
{
    return curve->points[MIN(i + 1, curve->n_points - 1)].seconds;
}

static void draw_steps(StkChart *chart, const Curve *curve, gboolean bound, StkTint tint)
{
    const StkFrame *frame = &chart->frame;
    double x = NAN, y = NAN;

    for (int i = 0; i < curve->n_points; i++) {
        if (!isfinite(figure_of(&curve->points[i], bound)))
            continue;
        x = stk_frame_x(frame, end_of_step(curve, i));
        y = stk_frame_y(frame, figure_of(&curve->points[i], bound));
        cairo_line_to(chart->canvas.cr, stk_frame_x(frame, curve->points[i].seconds), y);
        cairo_line_to(chart->canvas.cr, x, y);
    }
    stk_paint_path(&chart->canvas, bound ? STK_MARK_DASHES : STK_MARK_LINE, tint);
    if (!bound && !isnan(x))
        stk_draw_symbol(&chart->canvas, STK_MARK_DOT, tint, x, y, 0.27 * chart->canvas.em);
}

static void draw_gap(StkChart *chart, const Curve *curve)
{
    const StkFrame *frame = &chart->frame;

    for (int i = 0; i + 1 < curve->n_points; i++) {
        const StkProgress *point = &curve->points[i];
        if (isfinite(point->value) && isfinite(point->bound))
            stk_add_box(&chart->canvas, stk_frame_x(frame, point->seconds),
                        stk_frame_y(frame, point->value), stk_frame_x(frame, end_of_step(curve, i)),
                        stk_frame_y(frame, point->bound));
    }
    stk_paint_path(&chart->canvas, STK_MARK_SOLID, stk_tint_fade(stk_series_tint(0), 0.14));
}

static void draw(StkChart *chart)
{
    const Convergence *self = (Convergence *)chart;

    if (self->n_curves == 1)
        draw_gap(chart, self->curves);
    for (int i = 0; i < self->n_curves; i++)
        draw_steps(chart, &self->curves[i], TRUE, STK_DIM_INK);
    for (int i = 0; i < self->n_curves; i++)
        draw_steps(chart, &self->curves[i], FALSE, stk_series_tint(self->curves[i].colour));
}

/* NULL before the first point. */
static const StkProgress *point_at(const Curve *curve, double seconds)
{
    const StkProgress *found = NULL;

    for (int i = 0; i < curve->n_points && curve->points[i].seconds <= seconds; i++)
        found = &curve->points[i];
    return found;
}

static void refine_hit(const StkChart *chart, StkHit *hit)
{
    const Convergence *self = (const Convergence *)chart;
    double nearest = INFINITY;

    for (int i = 0; i < self->n_curves; i++) {
        const StkProgress *point = point_at(&self->curves[i], hit->along);
        double distance = point ? fmin(fabs(point->value - hit->value), G_MAXDOUBLE) : INFINITY;
        if (distance < nearest) {
            nearest = distance;
            hit->series = i;
        }
    }
}

static void say_progress(const Convergence *self, const StkProgress *point, GString *text)
{
    double gap = stk_relative_gap(point->value, point->bound);

    if (isfinite(point->value))
        stk_say_figure(text, self->value_label, stk_format_money(point->value, 2, self->currency));
    if (isfinite(point->bound))
        stk_say_figure(text, _("Proved bound"), stk_format_money(point->bound, 2, self->currency));
    if (!isnan(gap))
        stk_say_figure(text, _("Gap"), stk_format_percent(gap));
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const Convergence *self = (const Convergence *)chart;
    const Curve *curve =
        hit->series >= 0 && hit->series < self->n_curves ? &self->curves[hit->series] : NULL;
    const StkProgress *point = curve ? point_at(curve, hit->along) : NULL;
    g_autofree char *when = stk_format_seconds(hit->along);

    if (!point)
        return;
    if (self->n_curves > 1)
        stk_say(text, "%s · %s", curve->name, when);
    else
        stk_say(text, "%s", when);
    say_progress(self, point, text);
}

static void clear(StkChart *chart)
{
    Convergence *self = (Convergence *)chart;

    for (int i = 0; i < self->n_curves; i++)
        g_free(self->curves[i].points);
    g_free(self->curves);
}

static const StkChartClass convergence_class = {
    .size = sizeof(Convergence),
    .plot_height = 13,
    .draw = draw,
    .refine_hit = refine_hit,
    .describe_hit = describe_hit,
    .clear = clear,
};

static void add_curve(Convergence *self, const StkTrace *trace, int *n_colours)
{
    Curve *curve = &self->curves[self->n_curves];

    *curve = (Curve){
        .name = stk_chart_keep(&self->chart, g_strdup(trace->name ? trace->name : "")),
        .colour = *n_colours,
        .points = g_memdup2(trace->points, sizeof(StkProgress) * (gsize)trace->n_points),
        .n_points = trace->n_points,
    };
    for (int i = 0; i < self->n_curves; i++)
        if (g_str_equal(self->curves[i].name, curve->name))
            curve->colour = self->curves[i].colour;
    *n_colours += curve->colour == *n_colours;
    self->n_curves++;
}

/* Returns whether any curve has a bound. */
static gboolean fit_axes(Convergence *self)
{
    StkChart *chart = &self->chart;
    StkAxisRange all = STK_NO_RANGE, final = STK_NO_RANGE;
    gboolean has_bound = FALSE;

    stk_range_include(&chart->along, 0);
    for (const Curve *curve = self->curves; curve < self->curves + self->n_curves; curve++) {
        for (int i = 0; i < curve->n_points; i++) {
            const StkProgress *point = &curve->points[i];
            stk_range_include(i + 1 == curve->n_points ? &final : &all, point->value);
            stk_range_include(i + 1 == curve->n_points ? &final : &all, point->bound);
            stk_range_include(&chart->along, 1.02 * point->seconds);
            has_bound |= isfinite(point->bound);
        }
    }
    if (final.low > final.high) {
        chart->values = all;
        return has_bound;
    }

    double reach =
        fmax(SPREADS_IN_VIEW * (final.high - final.low), SHARE_IN_VIEW * fabs(final.high));
    chart->values = (StkAxisRange){fmax(fmin(all.low, final.low), final.low - reach),
                                   fmin(fmax(all.high, final.high), final.high + reach)};
    return has_bound;
}

StkChart *stk_convergence_chart_new(const StkTrace *traces, int n_traces, StkObjective objective,
                                    const char *currency)
{
    Convergence *self = stk_chart_new(&convergence_class, _("Convergence"));
    StkChart *chart = &self->chart;
    int n_colours = 0;

    chart->measure = self->currency = stk_chart_keep(chart, g_strdup(currency ? currency : ""));
    chart->along_measure = _("Seconds");
    self->value_label = objective == STK_OBJECTIVE_PROFIT ? _("Best profit") : _("Best cost");
    self->curves = g_new0(Curve, n_traces + 1);
    for (int i = 0; i < n_traces; i++) {
        int known = n_colours;
        add_curve(self, &traces[i], &n_colours);
        if (n_colours > known)
            stk_chart_add_key(chart, n_traces > 1 ? self->curves[i].name : self->value_label,
                              STK_MARK_LINE, stk_series_tint(known));
    }
    if (fit_axes(self))
        stk_chart_add_key(chart, _("Proved bound"), STK_MARK_DASHES, STK_DIM_INK);
    if (chart->values.low > chart->values.high) {
        chart->absence = _("No schedule or bound has been found.");
        return chart;
    }

    GString *spoken = g_string_new(_("The best schedule found, over the time of the search."));
    if (n_traces == 1)
        say_progress(self, &traces->points[traces->n_points - 1], spoken);
    chart->description = stk_chart_keep(chart, g_string_free(spoken, FALSE));
    return chart;
}
