/* A figure against an input that a study varies, with what each point has proved. */
#include "chart/frame/chart-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In ems. */
#define FOOTER_HEIGHT 3.3
#define DOT_RADIUS 0.27
#define WHISKER_WIDTH 0.35
/* The share of the axis that is left free at each end. */
#define SIDE_ROOM 0.04
/* The share of a named step over which its points stand side by side. */
#define GROUP_WIDTH 0.4

typedef struct {
    StkChart chart;
    GStrv steps, lines;
    int n_steps, n_lines;
    double *places; /* per step, along the axis */
    int *order;     /* the steps from left to right */
    StkStudyPoint *points;
    const char *input;
} StudyChart;

static const StkStudyPoint *point_of(const StudyChart *self, int line, int step)
{
    return &self->points[line * self->n_steps + step];
}

/* Steps that are not numbers stand side by side under their names. */
static void draw_named_steps(StudyChart *self)
{
    StkChart *chart = &self->chart;
    const StkFrame *frame = &chart->frame;
    double bottom = stk_frame_bottom(frame), em = chart->canvas.em;
    StkTextStyle type = {
        .tint = STK_DIM_INK, .align = 0.5, .width = 0.95 * frame->plot.width / self->n_steps};

    stk_fill_box(&chart->canvas, frame->plot.x, bottom, stk_frame_right(frame), bottom, STK_AXIS);
    for (int step = 0; step < self->n_steps; step++)
        stk_draw_text(&chart->canvas, self->steps[step], stk_frame_x(frame, step), bottom + em,
                      type);
    type.bold = TRUE;
    type.width = 0;
    stk_draw_text(&chart->canvas, self->input, frame->plot.x + frame->plot.width / 2,
                  bottom + 2.4 * em, type);
}

static void draw_line(StudyChart *self, int line)
{
    StkCanvas *canvas = &self->chart.canvas;
    const StkFrame *frame = &self->chart.frame;
    StkTint tint = stk_series_tint(line);
    double shift =
        self->chart.along_measure ? 0 : GROUP_WIDTH * ((line + 0.5) / self->n_lines - 0.5);

    for (int i = 0; self->chart.along_measure && i < self->n_steps; i++) {
        double value = point_of(self, line, self->order[i])->value;
        if (isfinite(value))
            cairo_line_to(canvas->cr, stk_frame_x(frame, self->places[self->order[i]]),
                          stk_frame_y(frame, value));
        else
            cairo_new_sub_path(canvas->cr);
    }
    stk_paint_path(canvas, STK_MARK_LINE, tint);

    for (int step = 0; step < self->n_steps; step++) {
        const StkStudyPoint *point = point_of(self, line, step);
        if (!isfinite(point->value))
            continue;
        double x = stk_frame_x(frame, self->places[step] + shift),
               y = stk_frame_y(frame, point->value);
        if (isfinite(point->bound)) {
            double end = stk_frame_y(frame, point->bound), half = WHISKER_WIDTH * canvas->em;
            stk_fill_box(canvas, x, y, x, end, STK_DIM_INK);
            stk_fill_box(canvas, x - half, end, x + half, end, STK_DIM_INK);
        }
        stk_draw_symbol(canvas, STK_MARK_DOT, tint, x, y, DOT_RADIUS * canvas->em);
    }
}

static void draw(StkChart *chart)
{
    StudyChart *self = (StudyChart *)chart;

    if (!chart->along_measure)
        draw_named_steps(self);
    for (int line = 0; line < self->n_lines; line++)
        draw_line(self, line);
}

static int nearest_step(const StudyChart *self, double along)
{
    int nearest = 0;

    for (int step = 1; step < self->n_steps; step++)
        if (fabs(self->places[step] - along) < fabs(self->places[nearest] - along))
            nearest = step;
    return nearest;
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const StudyChart *self = (const StudyChart *)chart;
    int step = nearest_step(self, hit->along);

    stk_say(text, "%s = %s", self->input, self->steps[step]);
    for (int line = 0; line < self->n_lines; line++) {
        const StkStudyPoint *point = point_of(self, line, step);
        stk_say_figure(text, *self->lines[line] ? self->lines[line] : chart->title,
                       stk_format_short(point->value, 2));
        if (isfinite(point->bound))
            stk_say_figure(text, _("Gap"),
                           stk_format_percent(stk_relative_gap(point->value, point->bound)));
    }
}

static void clear(StkChart *chart)
{
    StudyChart *self = (StudyChart *)chart;

    g_strfreev(self->steps);
    g_strfreev(self->lines);
    g_free(self->places);
    g_free(self->order);
    g_free(self->points);
}

static const StkChartClass study_class = {
    .size = sizeof(StudyChart),
    .plot_height = 20,
    .overflows = TRUE,
    .draw = draw,
    .describe_hit = describe_hit,
    .clear = clear,
};

static int compare_places(gconstpointer a, gconstpointer b, gpointer places)
{
    double first = ((double *)places)[*(const int *)a],
           second = ((double *)places)[*(const int *)b];

    return (first > second) - (first < second);
}

static void place_steps(StudyChart *self)
{
    StkChart *chart = &self->chart;
    gboolean are_numbers = self->n_steps > 1;

    self->places = g_new0(double, self->n_steps);
    self->order = g_new(int, self->n_steps);
    for (int step = 0; step < self->n_steps; step++)
        are_numbers &= stk_number_from_text(self->steps[step], &self->places[step]);
    for (int step = 0; step < self->n_steps; step++) {
        self->order[step] = step;
        self->places[step] = are_numbers ? self->places[step] : step;
        stk_range_include(&chart->along, self->places[step]);
    }
    g_qsort_with_data(self->order, self->n_steps, sizeof(int), compare_places, self->places);

    double room = are_numbers ? SIDE_ROOM * (chart->along.high - chart->along.low) : 0.5;
    chart->along.low -= room;
    chart->along.high += room;
    chart->along_measure = are_numbers ? self->input : NULL;
    chart->footer = FOOTER_HEIGHT;
}

/* Amounts that are all positive keep an axis that is. */
static void widen(StkAxisRange *range, double least_span)
{
    if (range->low > range->high || range->high - range->low >= least_span)
        return;

    double low = (range->low + range->high - least_span) / 2;
    range->low = range->low >= 0 ? fmax(low, 0) : low;
    range->high = range->low + least_span;
}

StkChart *stk_study_chart_new(const StkStudyPlot *plot)
{
    StudyChart *self = stk_chart_new(&study_class, plot->title);
    StkChart *chart = &self->chart;
    gboolean has_bound = FALSE;

    self->steps = g_strdupv((GStrv)plot->steps);
    self->lines = g_strdupv((GStrv)plot->lines);
    self->n_steps = (int)g_strv_length(self->steps);
    self->n_lines = (int)g_strv_length(self->lines);
    self->points = g_memdup2(plot->points, sizeof *plot->points * self->n_steps * self->n_lines);
    self->input = stk_chart_keep(chart, g_strdup(plot->input));
    chart->measure = stk_chart_keep(chart, g_strdup(plot->measure ? plot->measure : ""));
    place_steps(self);

    for (int i = 0; i < self->n_steps * self->n_lines; i++) {
        stk_range_include(&chart->values, self->points[i].value);
        stk_range_include(&chart->values, self->points[i].bound);
        has_bound |= isfinite(self->points[i].bound);
    }
    widen(&chart->values, plot->least_span);
    for (int line = 0; line < self->n_lines; line++)
        stk_chart_add_key(chart, *self->lines[line] ? self->lines[line] : chart->title,
                          STK_MARK_DOT, stk_series_tint(line));
    if (has_bound)
        stk_chart_add_key(chart, _("Proved bound"), STK_MARK_LINE, STK_DIM_INK);
    if (chart->values.low > chart->values.high)
        chart->absence = _("No point has this figure.");
    /* Translators: a figure such as “Cost”, and an input such as co2_price. */
    chart->description =
        stk_chart_print(chart, _("%s at each value of %s."), chart->title, self->input);
    return chart;
}
