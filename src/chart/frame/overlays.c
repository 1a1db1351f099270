/* What is drawn over a time chart: periods in trouble, a drag and the cursor. */
#include "chart/frame/chart-private.h"

#include <math.h>

void stk_clip_to_plot(StkChart *chart, double left, double right, double slack)
{
    const StkFrame *frame = &chart->frame;

    cairo_save(chart->canvas.cr);
    stk_add_box(&chart->canvas, left, frame->plot.y - slack, right,
                stk_frame_bottom(frame) + slack);
    cairo_clip(chart->canvas.cr);
}

void stk_draw_trouble(StkChart *chart)
{
    const StkFrame *frame = &chart->frame;

    stk_paint_stretches(chart, chart->troubled, TRUE, frame->plot.y, stk_frame_bottom(frame),
                        STK_MARK_SOLID, stk_tint_fade(STK_RED, 0.16));
    stk_paint_stretches(chart, chart->troubled, TRUE, frame->plot.y,
                        frame->plot.y + 0.3 * chart->canvas.em, STK_MARK_SOLID, STK_RED);
}

/* Above the dragged row, or else below it, so that the pointer does not hide it. */
static void draw_drag_note(StkChart *chart, double x, double top, double bottom)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    StkTextStyle style = {.size = 0.92, .bold = TRUE, .tint = STK_PAPER, .align = 0.5};
    double em = canvas->em, height = 1.6 * em;
    double half = stk_text_width(canvas, frame->view.drag_note, style) / 2 + 0.6 * em;
    double y = top - 0.2 * em - height;

    if (y < frame->plot.y)
        y = fmax(fmin(bottom + 0.2 * em, stk_frame_bottom(frame) - height), frame->plot.y);
    x = fmax(fmin(x, stk_frame_right(frame) - half), frame->plot.x + half);
    stk_add_rounded_box(canvas, (cairo_rectangle_t){x - half, y, 2 * half, height}, 0.4 * em);
    stk_paint_path(canvas, STK_MARK_SOLID, frame->view.drag_note_warns ? STK_RED : STK_INK);
    stk_draw_text(canvas, frame->view.drag_note, x, y + height / 2, style);
}

void stk_draw_drag(StkChart *chart)
{
    const StkFrame *frame = &chart->frame;
    const StkView *view = &frame->view;
    double top = frame->plot.y, bottom = stk_frame_bottom(frame);
    StkTint tint = view->drag == STK_DRAG_OFF ? STK_RED : STK_BLUE;
    int from = MIN(view->drag_from, view->drag_to), to = MAX(view->drag_from, view->drag_to) + 1;
    int row = stk_chart_row_of_unit(chart, view->drag_unit);

    if (row >= 0) {
        top = stk_chart_y_of_row(chart, row);
        bottom = top + frame->row_height;
    }
    stk_add_span(chart, from, to, top, bottom);
    stk_paint_path(&chart->canvas, view->drag == STK_DRAG_OFF ? STK_MARK_HATCH : STK_MARK_WASH,
                   tint);
    stk_add_span(chart, from, to, top, bottom);
    stk_paint_path(&chart->canvas, STK_MARK_FRAME, tint);
    if (view->drag_note)
        draw_drag_note(chart, stk_frame_x(frame, view->drag_to + 0.5), top, bottom);
}

void stk_draw_cursor(StkChart *chart)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    int t = frame->view.cursor;
    double em = canvas->em, x = stk_frame_x(frame, t + 0.5), bottom = stk_frame_bottom(frame);

    if (t < 0 || t + 1 <= frame->along.low || t >= frame->along.high)
        return;
    x = CLAMP(x, frame->plot.x, stk_frame_right(frame));
    stk_clip_to_plot(chart, frame->plot.x, stk_frame_right(frame), 0);
    stk_add_span(chart, t, t + 1, frame->plot.y, bottom);
    stk_paint_path(canvas, STK_MARK_SOLID, stk_tint_fade(STK_INK, 0.1));
    cairo_restore(canvas->cr);
    stk_fill_box(canvas, x, frame->plot.y, x, bottom + 0.3 * em, stk_tint_fade(STK_INK, 0.6));

    g_autofree char *label = stk_profile_period_label(chart->calendar->profile, t);
    StkTextStyle type = {.size = 0.92, .bold = TRUE, .tint = STK_PAPER, .align = 0.5};
    double half = stk_text_width(canvas, label, type) / 2 + 0.55 * em;
    x = fmin(x, frame->width - half);
    stk_add_rounded_box(
        canvas, (cairo_rectangle_t){x - half, bottom + 0.25 * em, 2 * half, 1.5 * em}, 0.4 * em);
    stk_paint_path(canvas, STK_MARK_SOLID, STK_INK);
    stk_draw_text(canvas, label, x, bottom + em, type);
}
