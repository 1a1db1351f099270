#include "chart/frame/bars.h"

#include <math.h>

/* In ems. */
#define COLUMN_GAP 1.1
#define WIDEST_COLUMN 4.5
#define THICKEST_BAR 1.25
#define NARROWEST_LABEL 2.6
#define FULL_SIZE_LABEL 3.7
#define WHOLE_LABEL 7.0
#define CORNER 0.2

typedef struct {
    StkChart chart;
    gboolean paired, scale_is_held;
    GArray *bars;           /* StkBar */
    double figure_width;    /* of the column of figures, measured for each drawing */
    double remark_width;    /* likewise */
    const char *longest[2]; /* the figure and the remark with the most letters */
} Bars;

static const StkBar *bar_at(const StkChart *chart, int index)
{
    return &g_array_index(((const Bars *)chart)->bars, StkBar, index);
}

/* Where each part begins and ends: gains stack above zero and losses below. */
static void extent_of(const Bars *self, const StkBar *bar, int part, double *from, double *to)
{
    double value = bar->parts[part].value;

    *from = 0;
    for (int i = 0; !self->paired && i < part; i++)
        if (bar->parts[i].value * value > 0)
            *from += bar->parts[i].value;
    *to = *from + value;
}

static void paint_part(StkCanvas *canvas, const StkBarPart *part, cairo_rectangle_t box,
                       gboolean rounded)
{
    if (!isfinite(part->value) || part->value == 0)
        return;
    if (rounded && fmin(box.width, box.height) > 0.5 * canvas->em)
        stk_add_rounded_box(canvas, box, CORNER * canvas->em);
    else
        stk_add_box(canvas, box.x, box.y, box.x + box.width, box.y + box.height);
    stk_paint_path(canvas, part->mark, part->tint);
}

static void measure_columns(StkChart *chart)
{
    Bars *self = (Bars *)chart;
    StkCanvas *canvas = &chart->canvas;
    double *widths[] = {&self->figure_width, &self->remark_width};

    for (int i = 0; i < 2; i++)
        *widths[i] = self->longest[i]
                         ? stk_text_width(canvas, self->longest[i], (StkTextStyle){0}) +
                               COLUMN_GAP * canvas->em
                         : 0;
}

/* Rows need no ticks, so the longest bar takes all the room that the figures leave. */
static double row_x(const Bars *self, double value)
{
    const StkChart *chart = &self->chart;
    StkAxisScale scale = stk_scale_new(chart->values, 2, TRUE);
    double room = chart->frame.plot.width - self->figure_width - self->remark_width;

    return chart->frame.plot.x + fmax(room, 0) * CLAMP(stk_scale_share(&scale, value), 0, 1);
}

static void draw_break(StkCanvas *canvas, double x, double y, double thickness)
{
    double gap = 0.3 * canvas->em;

    for (int i = -1; i <= 1; i += 2) {
        cairo_move_to(canvas->cr, x + i * gap / 1.5 + gap / 2, y - thickness / 2 - 1);
        cairo_rel_line_to(canvas->cr, -gap, thickness + 2);
    }
    stk_paint_path(canvas, STK_MARK_LINE, STK_PAPER);
}

static void draw_row(StkChart *chart, int row, double top, double bottom)
{
    const Bars *self = (Bars *)chart;
    StkCanvas *canvas = &chart->canvas;
    const StkBar *bar = bar_at(chart, row);
    int n_lanes = self->paired ? 2 : 1;
    double middle = (top + bottom) / 2, right = stk_frame_right(&chart->frame);
    double lane = fmin((self->paired ? 0.4 : 0.68) * (bottom - top), THICKEST_BAR * canvas->em);
    double thickness = self->paired ? 0.86 * lane : lane;

    for (int i = 0; i < bar->n_parts; i++) {
        double from, to, y = self->paired ? middle + (i - 0.5) * lane : middle;
        extent_of(self, bar, i, &from, &to);
        double left = row_x(self, fmin(from, to)), width = row_x(self, fmax(from, to)) - left;
        if (width <= 0)
            continue;
        paint_part(canvas, &bar->parts[i],
                   (cairo_rectangle_t){left, y - thickness / 2, width, thickness},
                   self->paired || bar->n_parts == 1);
        if (to > chart->values.high || to < chart->values.low)
            draw_break(canvas, row_x(self, to) - copysign(1.5 * canvas->em, to), y, thickness);
    }
    stk_fill_box(canvas, row_x(self, 0), top, row_x(self, 0), bottom, STK_AXIS);
    for (int i = 0; i < n_lanes; i++)
        if (bar->figures[i])
            stk_draw_text(canvas, bar->figures[i], right - self->remark_width,
                          self->paired ? middle + (i - 0.5) * lane : middle,
                          (StkTextStyle){self->paired ? 0.92 : 1, .align = 1});
    if (bar->remark)
        stk_draw_text(
            canvas, bar->remark, right, middle,
            (StkTextStyle){.tint = bar->remark_tint.light ? bar->remark_tint : STK_DIM_INK,
                           .align = 1});
}

static void draw_column(Bars *self, int index, double slot)
{
    StkCanvas *canvas = &self->chart.canvas;
    const StkFrame *frame = &self->chart.frame;
    const StkBar *bar = bar_at(&self->chart, index);
    double middle = stk_frame_x(frame, index + 0.5), em = canvas->em, highest = 0;
    double lane = fmin((self->paired ? 0.37 : 0.66) * slot, WIDEST_COLUMN * em);
    double width = self->paired ? 0.92 * lane : lane;
    const char *caption = self->paired ? bar->remark : bar->figures[0];

    for (int i = 0; i < bar->n_parts; i++) {
        double from, to, x = self->paired ? middle + (i - 0.5) * lane : middle;
        extent_of(self, bar, i, &from, &to);
        double top = stk_frame_y(frame, fmax(from, to)), foot = stk_frame_y(frame, fmin(from, to));
        paint_part(canvas, &bar->parts[i],
                   (cairo_rectangle_t){x - width / 2, top, width, foot - top}, FALSE);
        highest = fmax(highest, to);
    }
    if (caption &&
        (self->paired ? self->remark_width : self->figure_width) - COLUMN_GAP * em < slot)
        stk_draw_text(canvas, caption, middle, stk_frame_y(frame, highest) - 0.75 * em,
                      (StkTextStyle){0.92, .tint = bar->remark_tint, .align = 0.5});
}

/* Labels break into two lines before any are left out. */
static void draw_column_labels(Bars *self, double slot)
{
    StkCanvas *canvas = &self->chart.canvas;
    const StkFrame *frame = &self->chart.frame;
    int n_bars = (int)self->bars->len;
    int every =
        slot >= NARROWEST_LABEL * canvas->em ? 1 : (int)ceil(WHOLE_LABEL * canvas->em / slot);
    StkTextStyle type = {.size = fmin(1, every * slot / (FULL_SIZE_LABEL * canvas->em)),
                         .align = 0.5,
                         .width = every * slot - 0.3 * canvas->em,
                         .wrap = TRUE};

    for (int i = every / 2; i < n_bars - (every - 1) / 2; i += every)
        stk_draw_text(canvas, bar_at(&self->chart, i)->label, stk_frame_x(frame, i + 0.5),
                      stk_frame_bottom(frame) + 1.05 * canvas->em, type);
}

static void draw_columns(StkChart *chart)
{
    Bars *self = (Bars *)chart;
    double slot = chart->frame.plot.width / self->bars->len;

    measure_columns(chart);
    for (int i = 0; i < (int)self->bars->len; i++)
        draw_column(self, i, slot);
    draw_column_labels(self, slot);
}

static int bar_of_hit(const StkChart *chart, const StkHit *hit)
{
    int n_bars = (int)((const Bars *)chart)->bars->len;

    if (chart->rows->len > 0)
        return hit->row;
    return isnan(hit->along) ? -1 : (int)CLAMP(hit->along, 0, n_bars - 1);
}

static void refine_hit(const StkChart *chart, StkHit *hit)
{
    int index = bar_of_hit(chart, hit);

    if (index >= 0)
        hit->series = bar_at(chart, index)->series;
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    int index = bar_of_hit(chart, hit);

    if (index < 0)
        return;
    if (chart->rows->len == 0)
        stk_say(text, "%s", bar_at(chart, index)->label);
    if (bar_at(chart, index)->details)
        stk_say(text, "%s", bar_at(chart, index)->details);
}

static void clear(StkChart *chart)
{
    g_array_unref(((Bars *)chart)->bars);
}

#define BAR_CLASS                                                                                  \
    .size = sizeof(Bars), .refine_hit = refine_hit, .describe_hit = describe_hit, .clear = clear

static const StkChartClass classes[] = {
    [STK_BARS_ROWS] = {BAR_CLASS, .row_height = 1.85, .least_row_height = 1.4,
                       .draw = measure_columns, .draw_row = draw_row},
    [STK_BARS_PAIRED_ROWS] = {BAR_CLASS, .row_height = 3, .least_row_height = 2.6,
                              .draw = measure_columns, .draw_row = draw_row},
    [STK_BARS_COLUMNS] = {BAR_CLASS, .plot_height = 13, .overflows = TRUE, .draw = draw_columns},
    [STK_BARS_PAIRED_COLUMNS] = {BAR_CLASS, .plot_height = 13, .overflows = TRUE,
                                 .draw = draw_columns},
};

StkChart *stk_bar_chart_new(StkBarLayout layout, const char *title)
{
    Bars *self = stk_chart_new(&classes[layout], title);

    self->paired = layout == STK_BARS_PAIRED_ROWS || layout == STK_BARS_PAIRED_COLUMNS;
    self->bars = g_array_new(FALSE, FALSE, sizeof(StkBar));
    if (!classes[layout].draw_row)
        self->chart.footer = 3.1;
    stk_range_include(&self->chart.values, 0);
    return &self->chart;
}

static void keep_longer(const char **longest, const char *text)
{
    if (text && (!*longest || g_utf8_strlen(text, -1) > g_utf8_strlen(*longest, -1)))
        *longest = text;
}

void stk_bar_chart_add(StkChart *chart, const StkBar *bar)
{
    Bars *self = (Bars *)chart;
    gboolean in_rows = chart->class->draw_row != NULL;

    g_array_append_val(self->bars, *bar);
    if (in_rows)
        stk_chart_add_row(chart, bar->label, bar->unit);
    chart->along = (StkAxisRange){0, self->bars->len};
    for (int i = 0; i < bar->n_parts && !self->scale_is_held; i++) {
        double from, to;
        extent_of(self, bar, i, &from, &to);
        /* A column leaves room for its caption. */
        stk_range_include(&chart->values, !in_rows && to > 0 ? 1.08 * to : to);
    }
    keep_longer(&self->longest[0], bar->figures[0]);
    keep_longer(&self->longest[0], bar->figures[1]);
    keep_longer(&self->longest[1], bar->remark);
}

void stk_bar_chart_hold_scale(StkChart *chart)
{
    ((Bars *)chart)->scale_is_held = TRUE;
}
