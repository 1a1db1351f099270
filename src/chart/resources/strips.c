#include "chart/resources/strips.h"

#include "chart/money/ledger.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define CAPTION_HEIGHT 1.25 /* ems above each strip, for its scale */
#define CAPTION_SIZE 0.85
#define AT_LIMIT 1e-5 /* of a strip's range */

typedef struct {
    StkChart chart;
    GPtrArray *strips;
    StkRun *other; /* NULL unless a second run is drawn */
    const char *names[2];
    StkStripRemark remark;
} StripChart;

static void strip_free(gpointer data)
{
    StkStrip *strip = data;

    g_free(strip->values[0]);
    g_free(strip->values[1]);
    g_free(strip->low);
    g_free(strip->high);
    g_free(strip);
}

static char *format_value(const StkStrip *strip, double value)
{
    g_autofree char *number = stk_format_short(value, fabs(value) >= 100 ? 0 : 2);

    return g_strchomp(g_strdup_printf("%s %s", number, isfinite(value) ? strip->measure : ""));
}

static double y_of(const StkStrip *strip, double value, double top, double bottom)
{
    return bottom -
           (bottom - top) * (value - strip->range.low) / (strip->range.high - strip->range.low);
}

/* Adds the series to the path as steps, with gaps where it is absent. With a finite `base`, each
 * piece is closed down to that level. */
static void trace(StkChart *chart, const StkStrip *strip, const double *values, double top,
                  double bottom, double base)
{
    const StkFrame *frame = &chart->frame;
    cairo_t *cr = chart->canvas.cr;
    gboolean open = FALSE;

    for (int t = frame->first; open || t < frame->last; t += frame->stride) {
        double value = t < frame->last ? stk_stride_mean(chart, values, t) : NAN;
        double x = stk_frame_x(frame, MIN(t, chart->n_periods));
        if (isfinite(value) && !open)
            cairo_new_sub_path(cr);
        if (isfinite(value) != open && isfinite(base))
            cairo_line_to(cr, x, base);
        open = isfinite(value);
        if (!open)
            continue;
        cairo_line_to(cr, x, y_of(strip, value, top, bottom));
        cairo_line_to(cr, stk_frame_x(frame, MIN(t + frame->stride, chart->n_periods)),
                      y_of(strip, value, top, bottom));
    }
}

static void draw_line(StkChart *chart, const StkStrip *strip, const double *values, double top,
                      double bottom, StkMark mark, StkTint tint)
{
    trace(chart, strip, values, top, bottom, NAN);
    stk_paint_path(&chart->canvas, mark, tint);
}

static gboolean is_above_limit(const StkStrip *strip, int t)
{
    return strip->values[0][t] > strip->high[t] + AT_LIMIT * (strip->range.high - strip->range.low);
}

static void draw_excess(StkChart *chart, const StkStrip *strip, double top, double bottom)
{
    for (int t = chart->frame.first; t < chart->frame.last; t++)
        if (is_above_limit(strip, t))
            stk_add_span(chart, t, t + 1, y_of(strip, strip->values[0][t], top, bottom),
                         y_of(strip, strip->high[t], top, bottom));
    stk_paint_path(&chart->canvas, STK_MARK_SOLID, STK_RED);
}

static void draw_row(StkChart *chart, int row, double top, double bottom)
{
    const StripChart *self = (StripChart *)chart;
    const StkStrip *strip = self->strips->pdata[row];
    StkCanvas *canvas = &chart->canvas;
    StkTint tint = self->other ? stk_series_tint(0) : strip->tint;
    double caption = fmin(CAPTION_HEIGHT * canvas->em, 0.4 * (bottom - top));
    g_autofree char *low =
        stk_format_short(strip->range.low, fabs(strip->range.low) >= 100 ? 0 : 2);
    g_autofree char *high = format_value(strip, strip->range.high);
    /* Translators: the two ends of a scale, such as "0 to 250 MWh". */
    g_autofree char *scale = g_strdup_printf(_("%s to %s"), low, high);

    if (caption >= 0.8 * canvas->em)
        stk_draw_text(canvas, scale, chart->frame.plot.x + 0.3 * canvas->em, top + 0.52 * caption,
                      (StkTextStyle){CAPTION_SIZE, .tint = STK_DIM_INK});
    top += caption;
    bottom -= 0.2 * canvas->em;
    if (!self->other) {
        trace(chart, strip, strip->values[0], top, bottom, y_of(strip, 0, top, bottom));
        stk_paint_path(canvas, STK_MARK_SOLID, stk_tint_fade(tint, strip->is_area ? 0.4 : 0.12));
    }
    draw_excess(chart, strip, top, bottom);
    draw_line(chart, strip, strip->low, top, bottom, STK_MARK_DASHES, STK_DIM_INK);
    draw_line(chart, strip, strip->high, top, bottom, STK_MARK_DASHES, STK_DIM_INK);
    draw_line(chart, strip, strip->values[0], top, bottom, STK_MARK_LINE, tint);
    draw_line(chart, strip, strip->values[1], top, bottom, STK_MARK_LINE, stk_series_tint(1));
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const StripChart *self = (const StripChart *)chart;
    int t = hit->period;

    if (hit->item < 0 || t < 0)
        return;

    const StkStrip *strip = self->strips->pdata[hit->item];
    for (int side = 0; side < (self->other ? 2 : 1); side++)
        stk_say_figure(text, self->other ? self->names[side] : _(stk_outputs[strip->output].label),
                       format_value(strip, strip->values[side][t]));
    if (isfinite(strip->low[t]))
        stk_say_figure(text, _("Minimum"), format_value(strip, strip->low[t]));
    if (isfinite(strip->high[t]))
        stk_say_figure(text, _("Maximum"), format_value(strip, strip->high[t]));
    if (self->remark && !self->other)
        self->remark(chart->run, strip, t, text);
}

static void clear(StkChart *chart)
{
    g_ptr_array_unref(((StripChart *)chart)->strips);
    stk_run_unref(((StripChart *)chart)->other);
}

static const StkChartClass strip_class = {
    .size = sizeof(StripChart),
    .row_height = 5.2,
    .least_row_height = 3.6,
    .draw_row = draw_row,
    .describe_hit = describe_hit,
    .clear = clear,
};

StkChart *stk_strip_chart_new(const char *title, const StkNamedRun *run, const StkNamedRun *other,
                              StkStripRemark remark)
{
    StripChart *self = stk_chart_new(&strip_class, title);
    const StkProblem *problem = run->run->problem;

    self->strips = g_ptr_array_new_with_free_func(strip_free);
    self->remark = remark;
    stk_chart_follow_run(&self->chart, run->run);
    /* Periods that do not match cannot share an axis. */
    if (other && other->run->verdict && other->run->problem->n_periods == problem->n_periods &&
        other->run->problem->step == problem->step)
        self->other = stk_run_ref(other->run);
    for (int side = 0; other && side < (self->other ? 2 : 1); side++) {
        self->names[side] = stk_chart_keep(&self->chart, stk_named_run_label(side ? other : run));
        stk_chart_add_key(&self->chart, self->names[side], STK_MARK_LINE,
                          self->other ? stk_series_tint(side) : STK_GREY);
    }
    return &self->chart;
}

int stk_matching_row(const StkRun *run, StkOutput output, int row, const StkRun *other)
{
    StkRowKind rows = stk_outputs[output].rows;

    for (int i = 0; other && i < stk_problem_n_rows(other->problem, rows); i++)
        if (g_strcmp0(stk_problem_row_name(other->problem, rows, i),
                      stk_problem_row_name(run->problem, rows, row)) == 0)
            return i;
    return -1;
}

static double *copy_series(const double *values, int n_periods)
{
    double *copy = g_new(double, n_periods + 1);

    for (int t = 0; t < n_periods; t++)
        copy[t] = values ? values[t] : NAN;
    return copy;
}

StkStrip *stk_strip_chart_add(StkChart *chart, StkOutput output, int row, int asset, StkTint tint)
{
    StripChart *self = (StripChart *)chart;
    const StkProblem *problem = chart->run->problem;
    const double *values = chart->absence ? NULL : stk_run_output(chart->run, output, row);
    int match = stk_matching_row(chart->run, output, row, self->other), n = chart->n_periods;

    if (!values)
        return NULL;

    g_autofree char *measure = stk_output_measure(problem, output, row);
    StkStrip strip = {
        .measure =
            stk_chart_keep(chart, stk_measure_in(measure, problem->input->settings->currency)),
        .tint = tint,
        .values = {copy_series(values, n),
                   copy_series(match >= 0 ? stk_run_output(self->other, output, match) : NULL, n)},
        .low = copy_series(NULL, n),
        .high = copy_series(NULL, n),
        .output = output,
        .index = row,
    };
    g_ptr_array_add(self->strips, g_memdup2(&strip, sizeof strip));
    stk_chart_add_row(chart, stk_problem_row_name(problem, stk_outputs[output].rows, row), asset);
    return self->strips->pdata[self->strips->len - 1];
}

StkChart *stk_strip_chart_finish(StkChart *chart, const char *description, const char *absence)
{
    const GPtrArray *strips = ((StripChart *)chart)->strips;
    gboolean has_limits = FALSE, has_excess = FALSE;

    for (guint i = 0; i < strips->len; i++) {
        StkStrip *strip = strips->pdata[i];
        const double *series[] = {strip->values[0], strip->values[1], strip->low, strip->high};
        strip->range = (StkAxisRange){0, 0};
        for (int t = 0; t < chart->n_periods; t++)
            for (size_t k = 0; k < G_N_ELEMENTS(series); k++)
                stk_range_include(&strip->range, series[k][t]);
        if (strip->range.high - strip->range.low < 1e-9)
            strip->range = (StkAxisRange){0, 1};
        for (int t = 0; t < chart->n_periods; t++) {
            has_limits |= isfinite(strip->low[t]) || isfinite(strip->high[t]);
            has_excess |= is_above_limit(strip, t);
        }
    }
    if (has_limits)
        stk_chart_add_key(chart, _("Minimum and maximum"), STK_MARK_DASHES, STK_DIM_INK);
    if (has_excess)
        stk_chart_add_key(chart, _("Above the maximum"), STK_MARK_SOLID, STK_RED);
    chart->description = description;
    if (strips->len == 0 && !chart->absence)
        chart->absence = absence;
    return chart;
}
