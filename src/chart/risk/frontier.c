#include "chart/frame/chart-private.h"
#include "chart/risk/risk-charts.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In ems. */
#define DOT_RADIUS 0.33
#define WHISKER_WIDTH 0.25
#define LABEL_GAP 0.55
#define LABEL_HEIGHT 1.2
/* The share of an axis that is left free at each end. */
#define SIDE_ROOM 0.05
/* As a share of the most unserved energy, so that a trifle is not drawn as a trend. */
#define LEAST_WIDTH 0.2

typedef struct {
    StkChart chart;
    StkRiskPoint *points;
    int n_points;
    const char *currency;
} Frontier;

static StkPoint place_of(const Frontier *self, int k)
{
    return (StkPoint){stk_frame_x(&self->chart.frame, self->points[k].unserved.value),
                      stk_frame_y(&self->chart.frame, self->points[k].extra_cost.value)};
}

static void draw_whiskers(Frontier *self, int k)
{
    StkCanvas *canvas = &self->chart.canvas;
    const StkFrame *frame = &self->chart.frame;
    StkInterval across = self->points[k].unserved, up = self->points[k].extra_cost;
    StkPoint at = place_of(self, k);
    double half = WHISKER_WIDTH * canvas->em;

    for (int side = 0; side < 2; side++) {
        double x = stk_frame_x(frame, side ? across.high : across.low);
        double y = stk_frame_y(frame, side ? up.high : up.low);
        if (fabs(x - at.x) > half) {
            stk_fill_box(canvas, fmin(x, at.x), at.y, fmax(x, at.x), at.y, STK_AXIS);
            stk_fill_box(canvas, x, at.y - half, x, at.y + half, STK_AXIS);
        }
        if (fabs(y - at.y) > half) {
            stk_fill_box(canvas, at.x, fmin(y, at.y), at.x, fmax(y, at.y), STK_AXIS);
            stk_fill_box(canvas, at.x - half, y, at.x + half, y, STK_AXIS);
        }
    }
}

static gboolean is_free(const cairo_rectangle_t *taken, int n_taken, cairo_rectangle_t box)
{
    for (const cairo_rectangle_t *other = taken; other < taken + n_taken; other++)
        if (box.x < other->x + other->width && other->x < box.x + box.width &&
            box.y < other->y + other->height && other->y < box.y + box.height)
            return FALSE;
    return TRUE;
}

/* A label goes above its point and to the right, or else to the next corner that is free. Those of
 * points that all but coincide pile up. */
static void draw_labels(Frontier *self)
{
    StkCanvas *canvas = &self->chart.canvas;
    const StkFrame *frame = &self->chart.frame;
    double gap = LABEL_GAP * canvas->em, height = LABEL_HEIGHT * canvas->em;
    g_autofree cairo_rectangle_t *taken = g_new0(cairo_rectangle_t, 2 * (gsize)self->n_points);
    int n_taken = self->n_points;

    for (int k = 0; k < self->n_points; k++)
        taken[k] = (cairo_rectangle_t){place_of(self, k).x - gap / 2, place_of(self, k).y - gap / 2,
                                       gap, gap};
    for (int k = 0; k < self->n_points; k++) {
        StkTextStyle type = {.bold = self->points[k].is_planned};
        StkPoint at = place_of(self, k);
        cairo_rectangle_t box = {.width = stk_text_width(canvas, self->points[k].label, type),
                                 .height = height};
        for (int trial = 0; trial < 8 * self->n_points; trial++) {
            int tier = trial / 4;
            double away = gap / 2 + tier * height;
            box.x = trial & 2 ? at.x - gap - box.width : at.x + gap;
            box.y = trial & 1 ? at.y + away : at.y - away - height;
            if (box.x >= frame->plot.x && box.x + box.width <= stk_frame_right(frame) &&
                box.y >= frame->plot.y - gap && box.y + height <= stk_frame_bottom(frame) &&
                is_free(taken, n_taken, box))
                break;
        }
        taken[n_taken++] = box;
        stk_draw_text(canvas, self->points[k].label, box.x, box.y + height / 2, type);
    }
}

static void draw(StkChart *chart)
{
    Frontier *self = (Frontier *)chart;
    StkCanvas *canvas = &chart->canvas;

    for (int k = 0; k < self->n_points; k++)
        draw_whiskers(self, k);
    for (int k = 0; k < self->n_points; k++)
        if (!self->points[k].is_planned)
            cairo_line_to(canvas->cr, place_of(self, k).x, place_of(self, k).y);
    stk_paint_path(canvas, STK_MARK_LINE, STK_BLUE);
    for (int k = self->n_points - 1; k >= 0; k--) {
        gboolean is_planned = self->points[k].is_planned;
        stk_draw_symbol(canvas, is_planned ? STK_MARK_DIAMOND : STK_MARK_DOT,
                        is_planned ? STK_ORANGE : STK_BLUE, place_of(self, k).x,
                        place_of(self, k).y, (is_planned ? 1.4 : 1) * DOT_RADIUS * canvas->em);
    }
    draw_labels(self);
}

static int find_nearest(const Frontier *self, const StkHit *hit)
{
    const StkFrame *frame = &self->chart.frame;
    double least = INFINITY;
    int nearest = 0;

    for (int k = 0; k < self->n_points; k++) {
        double distance = hypot(place_of(self, k).x - stk_frame_x(frame, hit->along),
                                place_of(self, k).y - stk_frame_y(frame, hit->value));
        nearest = distance < least ? k : nearest;
        least = fmin(least, distance);
    }
    return nearest;
}

static void describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const Frontier *self = (const Frontier *)chart;
    const StkRiskPoint *point = &self->points[find_nearest(self, hit)];
    g_autofree char *energy = stk_format_quantity(point->unserved.value, 1);
    g_autofree char *most = stk_format_percent(point->chance.high);

    stk_say(text, "%s", point->label);
    stk_say_figure(text, _("Chance of lost load"),
                   point->chance.value > 0 ? stk_format_percent(point->chance.value)
                                           : g_strconcat("< ", most, NULL));
    stk_say_figure(text, _("Unserved energy"),
                   point->chance.value > 0 ? g_strconcat(energy, " MWh", NULL)
                                           : g_strdup(_("none seen")));
    if (!point->is_planned)
        stk_say_figure(text, _("Extra operating cost"),
                       stk_format_change(point->extra_cost.value,
                                         chart->values.high - chart->values.low, self->currency));
}

static void clear(StkChart *chart)
{
    g_free(((Frontier *)chart)->points);
}

static const StkChartClass frontier_class = {
    .size = sizeof(Frontier),
    .plot_height = 18,
    .overflows = TRUE,
    .draw = draw,
    .describe_hit = describe_hit,
    .clear = clear,
};

static void include(StkAxisRange *range, StkInterval interval)
{
    stk_range_include(range, interval.value);
    stk_range_include(range, interval.low);
    stk_range_include(range, interval.high);
}

StkChart *stk_frontier_chart_new(const StkRiskPoint *points, int n_points, const char *currency)
{
    Frontier *self = stk_chart_new(&frontier_class, _("Cost against risk"));
    StkChart *chart = &self->chart;

    if (n_points == 0) {
        chart->absence = _("No levels of reserve were tested.");
        return chart;
    }
    self->points = g_memdup2(points, n_points * sizeof *points);
    self->n_points = n_points;
    self->currency = stk_chart_keep(chart, g_strdup(currency));
    for (int k = 0; k < n_points; k++) {
        self->points[k].label = stk_chart_keep(chart, g_strdup(points[k].label));
        include(&chart->along, points[k].unserved);
        include(&chart->values, points[k].extra_cost);
    }

    double room = SIDE_ROOM * (chart->values.high - chart->values.low);
    chart->values = (StkAxisRange){chart->values.low - room, chart->values.high + room};
    double width = fmax(chart->along.high - chart->along.low, LEAST_WIDTH * chart->along.high);
    double middle = (chart->along.low + chart->along.high) / 2;
    chart->along = width > 0 ? (StkAxisRange){middle - (0.5 + SIDE_ROOM) * width,
                                              middle + (0.5 + SIDE_ROOM) * width}
                             : (StkAxisRange){-SIDE_ROOM / 3, 1};
    chart->along_measure = _("Expected unserved energy (MWh)");
    chart->measure = stk_chart_keep(chart, g_strdup(currency));
    stk_chart_add_key(chart, _("Extra operating cost"), STK_MARK_DOT, STK_BLUE);
    /* xgettext:no-c-format */
    stk_chart_add_key(chart, _("95% interval against the plan"), STK_MARK_LINE, STK_AXIS);
    chart->description = _("What each level of reserve costs beyond the plan, against the energy "
                           "that it leaves unserved. All levels meet the same draws.");
    return chart;
}
