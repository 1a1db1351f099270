/* How the best schedule and the bound close in over the seconds or the iterations of a solve. */
#include "chart/frame/chart-private.h"

#include "model/order.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Early figures can be far out, and would flatten the rest. The axis reaches no further from the
 * final figures than this many times their spread, or this share of their size. */
#define SPREADS_IN_VIEW 8
#define SHARE_IN_VIEW 0.004
/* It is widened to hold this share of the current solutions, which show how the search roams. */
#define CURRENT_IN_VIEW 0.9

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
    gboolean by_iterations;
} Convergence;

static double figure_of(const StkProgress *point, gboolean bound)
{
    return bound ? point->bound : point->value;
}

static double along_of(const StkChart *chart, const StkProgress *point)
{
    return ((const Convergence *)chart)->by_iterations ? point->iteration : point->seconds;
}

static double current_of(const StkProgress *point)
{
    return point->iteration > 0 ? point->current : NAN;
}

static double end_of_step(const StkChart *chart, const Curve *curve, int i)
{
    return along_of(chart, &curve->points[MIN(i + 1, curve->n_points - 1)]);
}

/* It has gaps where the search stood at a schedule that breaks a rule. */
static void draw_current(StkChart *chart, const Curve *curve)
{
    for (const StkProgress *point = curve->points; point < curve->points + curve->n_points;
         point++) {
        if (isfinite(current_of(point)))
            cairo_line_to(chart->canvas.cr, stk_frame_x(&chart->frame, along_of(chart, point)),
                          stk_frame_y(&chart->frame, point->current));
        else
            cairo_new_sub_path(chart->canvas.cr);
    }
    stk_use_tint(&chart->canvas, STK_ORANGE);
    cairo_set_line_width(chart->canvas.cr, stk_hairline(&chart->canvas));
    cairo_stroke(chart->canvas.cr);
}

static void draw_steps(StkChart *chart, const Curve *curve, gboolean bound, StkTint tint)
{
    const StkFrame *frame = &chart->frame;
    double x = NAN, y = NAN;

    for (int i = 0; i < curve->n_points; i++) {
        if (!isfinite(figure_of(&curve->points[i], bound)))
            continue;
        x = stk_frame_x(frame, end_of_step(chart, curve, i));
        y = stk_frame_y(frame, figure_of(&curve->points[i], bound));
        cairo_line_to(chart->canvas.cr, stk_frame_x(frame, along_of(chart, &curve->points[i])), y);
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
            stk_add_box(&chart->canvas, stk_frame_x(frame, along_of(chart, point)),
                        stk_frame_y(frame, point->value),
                        stk_frame_x(frame, end_of_step(chart, curve, i)),
                        stk_frame_y(frame, point->bound));
    }
    stk_paint_path(&chart->canvas, STK_MARK_SOLID, stk_tint_fade(stk_series_tint(0), 0.14));
}

static void draw(StkChart *chart)
{
    const Convergence *self = (Convergence *)chart;

    if (self->n_curves == 1) {
        draw_gap(chart, self->curves);
        draw_current(chart, self->curves);
    }
    for (int i = 0; i < self->n_curves; i++)
        draw_steps(chart, &self->curves[i], TRUE, STK_DIM_INK);
    for (int i = 0; i < self->n_curves; i++)
        draw_steps(chart, &self->curves[i], FALSE, stk_series_tint(self->curves[i].colour));
}

/* NULL before the first point. */
static const StkProgress *point_at(const StkChart *chart, const Curve *curve, double along)
{
    const StkProgress *found = NULL;

    for (int i = 0; i < curve->n_points && along_of(chart, &curve->points[i]) <= along; i++)
        found = &curve->points[i];
    return found;
}

static void refine_hit(const StkChart *chart, StkHit *hit)
{
    const Convergence *self = (const Convergence *)chart;
    double nearest = INFINITY;

    for (int i = 0; i < self->n_curves; i++) {
        const StkProgress *point = point_at(chart, &self->curves[i], hit->along);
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
    if (isfinite(current_of(point)))
        stk_say_figure(text, _("Current solution"),
                       stk_format_money(point->current, 2, self->currency));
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
    const StkProgress *point = curve ? point_at(chart, curve, hit->along) : NULL;
    g_autofree char *when = point && self->by_iterations
                                ? g_strdup_printf(_("Iteration %.0f"), point->iteration)
                                : stk_format_seconds(hit->along);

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
            stk_range_include(&chart->along, 1.02 * along_of(chart, point));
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

/* Returns whether the curve has any. */
static gboolean fit_current_solutions(StkChart *chart, const Curve *curve, StkObjective objective)
{
    g_autoptr(GArray) values = g_array_new(FALSE, FALSE, sizeof(double));
    double share = objective == STK_OBJECTIVE_PROFIT ? 1 - CURRENT_IN_VIEW : CURRENT_IN_VIEW;

    for (int i = 0; i < curve->n_points; i++)
        if (isfinite(current_of(&curve->points[i])))
            g_array_append_val(values, curve->points[i].current);
    if (values->len == 0)
        return FALSE;
    g_array_sort(values, stk_compare_doubles);
    stk_range_include(&chart->values, g_array_index(values, double, (guint)(share * values->len)));
    stk_range_include(&chart->values,
                      g_array_index(values, double, share > 0.5 ? 0 : values->len - 1));
    return TRUE;
}

static gboolean counts_iterations(const StkTrace *trace)
{
    return trace->n_points > 0 && trace->points[trace->n_points - 1].iteration > 0;
}

static StkChart *new_chart(const StkTrace *traces, int n_traces, StkObjective objective,
                           const char *currency, gboolean by_iterations)
{
    Convergence *self = stk_chart_new(&convergence_class, _("Convergence"));
    StkChart *chart = &self->chart;
    int n_colours = 0;

    chart->measure = self->currency = stk_chart_keep(chart, g_strdup(currency ? currency : ""));
    self->by_iterations = by_iterations;
    chart->along_measure = by_iterations ? _("Iterations") : _("Seconds");
    self->value_label = objective == STK_OBJECTIVE_PROFIT ? _("Best profit") : _("Best cost");
    self->curves = g_new0(Curve, n_traces + 1);
    for (int i = 0; i < n_traces; i++) {
        int known = n_colours;
        if (by_iterations && !counts_iterations(&traces[i]))
            continue;
        add_curve(self, &traces[i], &n_colours);
        if (n_colours > known)
            stk_chart_add_key(
                chart, n_traces > 1 ? self->curves[self->n_curves - 1].name : self->value_label,
                STK_MARK_LINE, stk_series_tint(known));
    }
    gboolean has_bound = fit_axes(self);
    if (self->n_curves == 1 && fit_current_solutions(chart, self->curves, objective))
        stk_chart_add_key(chart, _("Current solution"), STK_MARK_LINE, STK_ORANGE);
    if (has_bound)
        stk_chart_add_key(chart, _("Proved bound"), STK_MARK_DASHES, STK_DIM_INK);
    if (chart->values.low > chart->values.high) {
        chart->absence = by_iterations && self->n_curves == 0
                             ? _("Only the papers’ methods count iterations.")
                             : _("No schedule or bound has been found.");
        return chart;
    }

    GString *spoken = g_string_new(
        by_iterations ? _("The best schedule found, over the iterations of the search.")
                      : _("The best schedule found, over the time of the search."));
    if (n_traces == 1)
        say_progress(self, &traces->points[traces->n_points - 1], spoken);
    chart->description = stk_chart_keep(chart, g_string_free(spoken, FALSE));
    return chart;
}

StkChart *stk_convergence_chart_new(const StkTrace *traces, int n_traces, StkObjective objective,
                                    const char *currency)
{
    return new_chart(traces, n_traces, objective, currency, FALSE);
}

StkChart *stk_iteration_chart_new(const StkTrace *traces, int n_traces, StkObjective objective,
                                  const char *currency)
{
    return new_chart(traces, n_traces, objective, currency, TRUE);
}
