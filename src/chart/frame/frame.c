/* Laying a chart out, and drawing all that surrounds and overlays its plot. */
#include "chart/frame/chart-private.h"
#include "model/timeline.h"

#include <math.h>

/* In ems. */
#define LABEL_GAP 0.7
#define RIGHT_MARGIN 1.2
#define LEAST_LEFT_MARGIN 4.8
#define MOST_LEFT_MARGIN 14.0
#define AXIS_HEIGHT 3.3
#define CAPTION_HEIGHT 2.05
#define TICK_SPACING 2.8
#define ALONG_TICK_SPACING 6.5
#define NARROWEST_DAY 1.6 /* narrower days are drawn as their means */
#define SMALLEST_LABEL 0.78
#define EMPTY_HEIGHT 6.0

static gboolean has_rows(const StkChart *chart)
{
    return chart->rows->len > 0;
}

static double left_margin(StkChart *chart, double width)
{
    StkCanvas *canvas = &chart->canvas;
    double widest = 0;
    /* Paper has no tooltip to show the rest of a name. */
    double most = canvas->style == STK_STYLE_PRINT || !chart->calendar
                      ? 0.33 * width
                      : fmin(MOST_LEFT_MARGIN * canvas->em, 0.28 * width);

    if (!chart->calendar && !has_rows(chart)) {
        StkAxisScale scale = stk_scale_new(chart->values, 10, FALSE);
        g_autofree char *label =
            stk_scale_label(&scale, -scale.low > scale.high / 10 ? scale.low : scale.high);
        widest = stk_text_width(canvas, label, (StkTextStyle){0}) + 0.6 * canvas->em;
    }
    for (guint i = 0; i < chart->widest->len; i++)
        widest = fmax(widest, stk_text_width(canvas, chart->widest->pdata[i], (StkTextStyle){0}));
    return ceil(
        fmax(fmin(widest + 2 * LABEL_GAP * canvas->em, most), LEAST_LEFT_MARGIN * canvas->em));
}

/* The frame, with the plot's top and sides in place. Returns the height that is not plot. */
static double place_margins(StkChart *chart, double width, const StkTheme *theme, StkFrame *frame)
{
    stk_canvas_set_theme(&chart->canvas, theme);

    double em = chart->canvas.em, left = left_margin(chart, width);
    double right = stk_snap(&chart->canvas, width - RIGHT_MARGIN * em);
    double top = stk_legend_flow(chart, left, right);
    if (!has_rows(chart))
        top = fmax(top, (chart->measure && *chart->measure ? CAPTION_HEIGHT : 0) * em) + 0.6 * em;
    top = stk_snap(&chart->canvas, fmax(top, 0.3 * em));
    frame->plot = (cairo_rectangle_t){left, top, fmax(right - left, 1), 1};
    return top + ceil(em * (chart->calendar || chart->along_measure ? AXIS_HEIGHT
                                                                    : fmax(chart->footer, 0.3)));
}

double stk_chart_height_for_rows(StkChart *chart, double width, const StkTheme *theme, int n_rows)
{
    StkFrame frame;
    double margins = place_margins(chart, width, theme, &frame);
    double em = chart->canvas.em;

    if (chart->absence)
        return ceil(EMPTY_HEIGHT * em);
    if (!has_rows(chart))
        return margins + ceil(chart->class->plot_height * em);
    return margins + n_rows * stk_snap(&chart->canvas, chart->class->row_height * em);
}

double stk_chart_natural_height(StkChart *chart, double width, const StkTheme *theme)
{
    return stk_chart_height_for_rows(chart, width, theme, (int)chart->rows->len);
}

static void arrange_rows(StkChart *chart)
{
    StkFrame *frame = &chart->frame;
    const StkView *view = &frame->view;
    double em = chart->canvas.em, n_rows = chart->rows->len;
    double least = view->fit_rows || view->page_rows > 0 ? 0 : chart->class->least_row_height * em;
    double wanted = frame->plot.height / (view->page_rows > 0 ? view->page_rows : n_rows);

    frame->row_height = fmin(fmax(wanted, ceil(least)), 1.6 * chart->class->row_height * em);
    if (view->page_rows > 0) {
        frame->first_row = CLAMP(view->first_row, 0, n_rows - 1);
        n_rows = fmin(view->page_rows, n_rows - frame->first_row);
    } else {
        double hidden = n_rows - frame->plot.height / frame->row_height;
        frame->first_row = fmax(0, fmin(view->first_row, hidden));
    }
    frame->plot.height = fmin(frame->plot.height, n_rows * frame->row_height);
}

static int periods_per_day(const StkChart *chart)
{
    return MAX(1, 24 * 60 / chart->calendar->step_minutes);
}

static void arrange_time(StkChart *chart)
{
    StkFrame *frame = &chart->frame;
    int day = periods_per_day(chart);

    stk_view_get_span(&frame->view, chart->n_periods, &frame->along.low, &frame->along.high);

    double period_width = frame->plot.width / (frame->along.high - frame->along.low);
    if (day * period_width < NARROWEST_DAY * chart->canvas.em)
        frame->stride = day;
    else
        frame->stride = (int)ceil(stk_hairline(&chart->canvas) / period_width);
    /* Whole strides from the start of the horizon, so that panning does not make them shimmer. */
    frame->first = (int)frame->along.low / frame->stride * frame->stride;
    frame->last = MIN((int)ceil(frame->along.high), chart->n_periods);
}

void stk_chart_arrange(StkChart *chart, double width, double height, const StkView *view,
                       const StkTheme *theme)
{
    StkFrame *frame = &chart->frame;
    double margins = place_margins(chart, width, theme, frame);
    double em = chart->canvas.em;

    frame->width = width;
    frame->height = height;
    frame->view = view ? *view : STK_VIEW_INIT;
    if (chart->class->arrange && !chart->absence) {
        chart->class->arrange(chart);
        return;
    }
    frame->plot.height = fmax(stk_snap(&chart->canvas, height - margins), 1);
    frame->values = stk_scale_new(chart->values, fmin(frame->plot.height / (TICK_SPACING * em), 10),
                                  chart->values_are_fixed);
    if (has_rows(chart))
        arrange_rows(chart);
    if (chart->n_periods > 0)
        arrange_time(chart);
    else
        frame->along =
            stk_scale_new(chart->along, frame->plot.width / (ALONG_TICK_SPACING * em), TRUE);
}

/* A long measure gets smaller type, since a wider margin would put stacked charts out of line. */
static void draw_measure(StkChart *chart, double right)
{
    StkCanvas *canvas = &chart->canvas;
    StkTextStyle type = {.bold = TRUE, .tint = STK_DIM_INK, .align = 1};
    double width = stk_text_width(canvas, chart->measure, type);

    if (width > right)
        type.size = fmax(0.95 * right / width, SMALLEST_LABEL);
    type.width = right;
    stk_draw_text(canvas, chart->measure, right, chart->frame.plot.y - 1.75 * canvas->em, type);
}

static void draw_value_axis(StkChart *chart)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    double x = frame->plot.x - LABEL_GAP * canvas->em;
    StkTextStyle type = {.tint = STK_DIM_INK, .align = 1};

    for (int i = 0; i < stk_scale_n_ticks(&frame->values); i++) {
        double value = stk_scale_tick(&frame->values, i), y = stk_frame_y(frame, value);
        g_autofree char *label = stk_scale_label(&frame->values, value);
        stk_fill_box(canvas, frame->plot.x, y, stk_frame_right(frame), y,
                     value == 0 ? STK_AXIS : STK_GRID);
        stk_draw_text(canvas, label, x, y, type);
    }
    if (chart->measure && *chart->measure)
        draw_measure(chart, x);
}

static void draw_number_axis(StkChart *chart)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    double bottom = stk_frame_bottom(frame);
    StkTextStyle type = {.tint = STK_DIM_INK, .align = 0.5};

    for (int i = 0; i < stk_scale_n_ticks(&frame->along); i++) {
        double value = stk_scale_tick(&frame->along, i), x = stk_frame_x(frame, value);
        g_autofree char *label = stk_scale_label(&frame->along, value);
        double half = stk_text_width(canvas, label, type) / 2;
        stk_fill_box(canvas, x, bottom, x, bottom + 0.3 * canvas->em, STK_AXIS);
        stk_draw_text(canvas, label, fmin(x, frame->width - half), bottom + canvas->em, type);
    }
    stk_fill_box(canvas, frame->plot.x, bottom, stk_frame_right(frame), bottom, STK_AXIS);
    type.bold = TRUE;
    stk_draw_text(canvas, chart->along_measure, frame->plot.x + frame->plot.width / 2,
                  bottom + 2.4 * canvas->em, type);
}

/* A long name gets smaller type and then a second line before it loses its middle. */
static void draw_row_label(StkChart *chart, const char *label, double y, StkTextStyle type)
{
    StkCanvas *canvas = &chart->canvas;
    double x = chart->frame.plot.x - LABEL_GAP * canvas->em, room = x - 0.2 * canvas->em;

    if (stk_text_width(canvas, label, type) > room) {
        type.size = SMALLEST_LABEL;
        type.width = room;

        StkTextStyle wrapped = type;
        wrapped.wrap = TRUE;
        double line = stk_text_height(canvas, label, type);
        double height = stk_text_height(canvas, label, wrapped);
        if (height <= 1.18 * chart->frame.row_height) {
            type = wrapped;
            y -= (height - line) / 2;
        }
    }
    stk_draw_text(canvas, label, x, y, type);
}

/* Rows that are too thin for a label each have one now and then. */
static void draw_row_labels(StkChart *chart, int first, int last)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    double size = CLAMP(frame->row_height / (1.12 * canvas->em), SMALLEST_LABEL, 1);
    int every = (int)ceil(1.1 * size * canvas->em / frame->row_height);

    stk_clip_to_plot(chart, 0, frame->width, 0);
    for (int i = first; i <= last; i++) {
        const StkChartRow *row = &g_array_index(chart->rows, StkChartRow, i);
        gboolean selected = row->unit >= 0 && row->unit == frame->view.unit;
        double top = stk_chart_y_of_row(chart, i), bottom = top + frame->row_height;
        if (row->item < 0)
            continue;
        if (selected)
            stk_fill_box(canvas, 0, top, stk_frame_right(frame), bottom,
                         stk_tint_fade(STK_BLUE, 0.16));
        else if (chart->calendar && every == 1 && i > first)
            stk_fill_box(canvas, frame->plot.x, top, stk_frame_right(frame), top,
                         stk_tint_fade(STK_GRID, 0.55));
        if (i % every == every / 2)
            draw_row_label(chart, row->label, (top + bottom) / 2,
                           (StkTextStyle){size, .tint = selected ? STK_BLUE : STK_INK, .align = 1});
    }
    cairo_restore(canvas->cr);
}

/* Veils the periods that are planned only for the sake of the week before them. */
static void draw_look_ahead(StkChart *chart)
{
    const StkFrame *frame = &chart->frame;
    int first = stk_profile_week_periods(chart->calendar->profile);
    double x = fmax(stk_frame_x(frame, first), frame->plot.x), bottom = stk_frame_bottom(frame);

    if (first >= chart->n_periods || x >= stk_frame_right(frame))
        return;
    stk_fill_box(&chart->canvas, x, frame->plot.y, stk_frame_right(frame), bottom,
                 stk_tint_fade(STK_PAPER, 0.5));
    stk_fill_box(&chart->canvas, x, frame->plot.y, stk_frame_right(frame), bottom, STK_LOOK_AHEAD);
    stk_fill_box(&chart->canvas, x, frame->plot.y, x, bottom, STK_DIM_INK);
}

static void draw_rows(StkChart *chart, int first, int last, gboolean headings)
{
    for (int i = first; has_rows(chart) && i <= last; i++) {
        const StkChartRow *row = &g_array_index(chart->rows, StkChartRow, i);
        double top = stk_chart_y_of_row(chart, i), bottom = stk_chart_y_of_row(chart, i + 1);
        if (headings && row->item < 0)
            stk_draw_heading_row(chart, row, top, bottom);
        else if (!headings && row->item >= 0)
            chart->class->draw_row(chart, row->item, top, bottom);
    }
}

static void draw_plot(StkChart *chart)
{
    const StkChartClass *class = chart->class;
    const StkFrame *frame = &chart->frame;
    int first = stk_chart_row_at(chart, 0), last = stk_chart_row_at(chart, frame->height);

    if (has_rows(chart)) {
        draw_row_labels(chart, first, last);
        stk_clip_to_plot(chart, 0, frame->width, 0);
        draw_rows(chart, first, last, TRUE);
        cairo_restore(chart->canvas.cr);
    }
    if (class->overflows)
        cairo_save(chart->canvas.cr);
    else
        stk_clip_to_plot(chart, frame->plot.x, stk_frame_right(frame),
                         has_rows(chart) ? 0 : 0.5 * chart->canvas.em);
    if (class->draw)
        class->draw(chart);
    draw_rows(chart, first, last, FALSE);
    if (chart->calendar)
        draw_look_ahead(chart);
    if (chart->troubled)
        stk_draw_trouble(chart);
    if (chart->calendar && frame->view.drag != STK_DRAG_NONE)
        stk_draw_drag(chart);
    cairo_restore(chart->canvas.cr);
}

static void draw_all(StkChart *chart)
{
    const StkFrame *frame = &chart->frame;

    stk_legend_flow(chart, frame->plot.x, stk_frame_right(frame));
    if (chart->calendar)
        stk_draw_time_axis(chart);
    else if (chart->along_measure)
        draw_number_axis(chart);
    if (!has_rows(chart))
        draw_value_axis(chart);
    draw_plot(chart);
    if (chart->calendar)
        stk_draw_cursor(chart);
}

void stk_chart_draw(StkChart *chart, cairo_t *cr, double width, double height, const StkView *view,
                    const StkTheme *theme)
{
    stk_chart_arrange(chart, width, height, view, theme);
    chart->canvas.cr = cr;
    cairo_save(cr);
    cairo_new_path(cr);
    if (chart->absence)
        stk_draw_text(&chart->canvas, chart->absence, width / 2, height / 2,
                      (StkTextStyle){1.1, .tint = STK_DIM_INK, .align = 0.5, .width = 0.9 * width,
                                     .wrap = TRUE});
    else if (chart->class->arrange)
        chart->class->draw(chart);
    else
        draw_all(chart);
    cairo_restore(cr);
    chart->canvas.cr = NULL;
}
