#include "chart/frame/layers.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define NAME_SIZE 0.88     /* ems */
#define NARROWEST_STEP 1.1 /* ems */
#define BAND_GAP 0.55      /* pixels or points */

const StkChartClass stk_layer_chart_class = {
    .size = sizeof(StkLayerChart),
    .plot_height = 12,
    .draw = stk_layers_draw,
    .describe_hit = stk_layers_describe,
    .clear = stk_layers_clear,
};

static void layer_free(gpointer data)
{
    StkLayer *layer = data;

    g_free(layer->low);
    g_free(layer->high);
    g_free(layer);
}

void stk_layers_clear(StkChart *chart)
{
    g_clear_pointer(&((StkLayerChart *)chart)->layers, g_ptr_array_unref);
}

StkLayer *stk_layers_add(StkLayerChart *self, const char *label, StkMark mark, StkTint tint)
{
    StkLayer *layer = g_new(StkLayer, 1);

    *layer = (StkLayer){
        .label = label ? stk_chart_keep(&self->chart, g_strdup(label)) : NULL,
        .mark = mark,
        .tint = tint,
        .low = g_new0(double, self->chart.n_periods + 1),
        .high = g_new0(double, self->chart.n_periods + 1),
        .unit = -1,
    };
    if (!self->layers)
        self->layers = g_ptr_array_new_with_free_func(layer_free);
    g_ptr_array_add(self->layers, layer);
    return layer;
}

static gboolean is_line(const StkLayer *layer)
{
    return layer->mark == STK_MARK_LINE || layer->mark == STK_MARK_DASHES;
}

static gboolean shows_between(const StkLayer *layer, double low, double high)
{
    return isfinite(high) && (is_line(layer) || fabs(high - low) > STK_LAYER_THINNEST);
}

/* Whether it has any thickness or, as a line, any point. */
static gboolean layer_shows(const StkChart *chart, const StkLayer *layer)
{
    for (int t = 0; t < chart->n_periods; t++)
        if (shows_between(layer, layer->low[t], layer->high[t]))
            return TRUE;
    return FALSE;
}

void stk_layers_finish(StkLayerChart *self)
{
    StkChart *chart = &self->chart;

    stk_range_include(&chart->values, 0);
    for (guint i = 0; i < self->layers->len;) {
        const StkLayer *layer = self->layers->pdata[i];
        if (!layer_shows(chart, layer)) {
            g_ptr_array_remove_index(self->layers, i);
            continue;
        }
        for (int t = 0; t < chart->n_periods; t++) {
            stk_range_include(&chart->values, layer->low[t]);
            stk_range_include(&chart->values, layer->high[t]);
        }
        if (layer->label && !layer->is_band)
            stk_chart_add_key(chart, layer->label, layer->mark, layer->tint);
        i++;
    }
}

/* A layer on the canvas: a level at each stride, between the edges x[i] and x[i + 1]. */
typedef struct {
    int n;
    double *x, *low, *high;
    gboolean *shows;
    gboolean sloped; /* joined from middle to middle, because steps this narrow look ragged */
} Steps;

static void steps_clear(Steps *steps)
{
    g_free(steps->x);
    g_free(steps->low);
    g_free(steps->high);
    g_free(steps->shows);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Steps, steps_clear)

static double place(const StkChart *chart, const Steps *steps, double position)
{
    return steps->sloped ? position : stk_snap(&chart->canvas, position);
}

static Steps steps_of(const StkChart *chart, const StkLayer *layer)
{
    const StkFrame *frame = &chart->frame;
    /* One more at each side, so that slopes run on out of sight. */
    int first = MAX(0, frame->first - frame->stride);
    int last = MIN(chart->n_periods, frame->last + frame->stride);
    int n = (last - first + frame->stride - 1) / frame->stride;
    double width = stk_frame_x(frame, frame->stride) - stk_frame_x(frame, 0);
    Steps steps = {n,
                   g_new0(double, n + 1),
                   g_new0(double, n + 1),
                   g_new0(double, n + 1),
                   g_new0(gboolean, n + 1),
                   width < NARROWEST_STEP * chart->canvas.em};

    for (int i = 0; i < n; i++) {
        int t = first + i * frame->stride;
        double low = stk_stride_mean(chart, layer->low, t);
        double high = stk_stride_mean(chart, layer->high, t);
        steps.shows[i] = shows_between(layer, low, high);
        steps.x[i] = place(chart, &steps, stk_frame_x(frame, t));
        steps.low[i] = place(chart, &steps, stk_frame_y(frame, low));
        steps.high[i] = place(chart, &steps, stk_frame_y(frame, high));
        /* What lies behind shows through between thick bands, and parts them in grey too. */
        if (layer->is_band)
            steps.high[i] += CLAMP((steps.low[i] - steps.high[i] - 2) / 6, 0, 1) * BAND_GAP;
    }
    steps.x[n] =
        place(chart, &steps, stk_frame_x(frame, MIN(first + n * frame->stride, chart->n_periods)));
    return steps;
}

/* The next stretch [*from, *to) of steps that show. Begin with *to = 0. */
static gboolean next_piece(const Steps *steps, int *from, int *to)
{
    for (*from = *to; *from < steps->n && !steps->shows[*from];)
        ++*from;
    for (*to = *from; *to < steps->n && steps->shows[*to];)
        ++*to;
    return *to > *from;
}

/* Adds the level of step `i` as seen from step `i + side`, which is not in the piece. An area
 * tapers to nothing in the middle of that step, where it has values. */
static void trace_end(cairo_t *cr, const Steps *steps, const double *levels, int i, int side)
{
    int beyond = i + side;

    if (steps->sloped && beyond >= 0 && beyond < steps->n && isfinite(steps->high[beyond]))
        cairo_line_to(cr, (steps->x[beyond] + steps->x[beyond + 1]) / 2, levels[beyond]);
    else
        cairo_line_to(cr, steps->x[i + (side > 0)], levels[i]);
}

/* From step `from` to step `to`, both included; `way` is 1 to the right or -1 to the left. */
static void trace(cairo_t *cr, const Steps *steps, const double *levels, int from, int to, int way)
{
    trace_end(cr, steps, levels, from, -way);
    for (int i = from; i != to + way; i += way) {
        if (steps->sloped) {
            cairo_line_to(cr, (steps->x[i] + steps->x[i + 1]) / 2, levels[i]);
        } else {
            cairo_line_to(cr, steps->x[i + (way < 0)], levels[i]);
            cairo_line_to(cr, steps->x[i + (way > 0)], levels[i]);
        }
    }
    trace_end(cr, steps, levels, to, way);
}

/* Where a step stands for many periods, a line keeps its peaks as a pale band. */
static void draw_extremes(StkChart *chart, const StkLayer *layer)
{
    const StkFrame *frame = &chart->frame;

    for (int t = frame->first; t < frame->last; t += frame->stride) {
        StkAxisRange range = STK_NO_RANGE;
        for (int i = t; i < MIN(t + frame->stride, chart->n_periods); i++)
            stk_range_include(&range, layer->high[i]);
        if (range.low < range.high)
            stk_add_span(chart, t, t + frame->stride, stk_frame_y(frame, range.high),
                         stk_frame_y(frame, range.low));
    }
    stk_paint_path(&chart->canvas, STK_MARK_SOLID, stk_tint_fade(layer->tint, 0.14));
}

static void paint_steps(StkChart *chart, const StkLayer *layer, const Steps *steps)
{
    StkCanvas *canvas = &chart->canvas;

    cairo_set_line_join(canvas->cr, steps->sloped ? CAIRO_LINE_JOIN_BEVEL : CAIRO_LINE_JOIN_MITER);
    if (layer->mark == STK_MARK_LINE && chart->frame.stride > 1)
        draw_extremes(chart, layer);
    for (int from, to = 0; next_piece(steps, &from, &to);) {
        cairo_new_sub_path(canvas->cr);
        trace(canvas->cr, steps, steps->high, from, to - 1, 1);
        if (!is_line(layer)) {
            trace(canvas->cr, steps, steps->low, to - 1, from, -1);
            cairo_close_path(canvas->cr);
        }
        /* Hatching costs by the extent of its path. */
        if (layer->mark == STK_MARK_HATCH)
            stk_paint_path(canvas, layer->mark, layer->tint);
    }
    stk_paint_path(canvas, layer->mark, layer->tint);
}

void stk_layer_paint(StkChart *chart, const StkLayer *layer)
{
    g_auto(Steps) steps = steps_of(chart, layer);

    paint_steps(chart, layer, &steps);
}

/* In grey, shades of one family look like other families. */
static void rule_band(StkChart *chart, const Steps *steps)
{
    StkCanvas *canvas = &chart->canvas;

    trace(canvas->cr, steps, steps->high, 0, steps->n - 1, 1);
    stk_use_tint(canvas, stk_tint_fade(STK_INK, 0.7));
    cairo_set_line_width(canvas->cr, stk_hairline(canvas));
    cairo_stroke(canvas->cr);
}

/* Writes the name where the band has most room for it, so that no legend is needed in grey. */
static void name_band(StkChart *chart, const StkLayer *layer, const Steps *steps)
{
    StkCanvas *canvas = &chart->canvas;
    const StkFrame *frame = &chart->frame;
    StkTextStyle type = {NAME_SIZE, .tint = stk_tint_contrast(layer->tint), .align = 0.5};
    double width = stk_text_width(canvas, layer->label, type) + 0.6 * canvas->em;
    double best = 1.12 * NAME_SIZE * canvas->em, x = NAN, y = NAN;

    for (int i = 0; i < steps->n && steps->x[i] + width <= stk_frame_right(frame); i++) {
        double top = frame->plot.y, bottom = stk_frame_bottom(frame);
        for (int j = i; j < steps->n && steps->x[j] < steps->x[i] + width && bottom - top > best;
             j++) {
            top = fmax(top, steps->high[j]);
            bottom = fmin(bottom, steps->low[j]);
        }
        if (steps->x[i] >= frame->plot.x && bottom - top > best) {
            best = bottom - top + 0.5;
            x = steps->x[i] + width / 2;
            y = (top + bottom) / 2;
        }
    }
    if (!isnan(x))
        stk_draw_text(canvas, layer->label, x, y, type);
}

static void note_daily_means(StkChart *chart)
{
    StkCanvas *canvas = &chart->canvas;
    const char *note = _("Daily means; pale bands reach to the extremes");

    stk_draw_text(canvas, note, stk_frame_right(&chart->frame) - 0.3 * canvas->em,
                  chart->frame.plot.y + 0.7 * canvas->em,
                  (StkTextStyle){NAME_SIZE, .tint = STK_DIM_INK, .align = 1,
                                 .width = chart->frame.plot.width});
}

void stk_layers_draw(StkChart *chart)
{
    const GPtrArray *layers = ((StkLayerChart *)chart)->layers;

    for (guint i = 0; i < layers->len; i++) {
        const StkLayer *layer = layers->pdata[i];
        g_auto(Steps) steps = steps_of(chart, layer);
        paint_steps(chart, layer, &steps);
        if (layer->ends_group && chart->canvas.style == STK_STYLE_PRINT)
            rule_band(chart, &steps);
        if (layer->is_band)
            name_band(chart, layer, &steps);
    }
    if (chart->frame.stride * chart->calendar->step_minutes >= 24 * 60)
        note_daily_means(chart);
}

char *stk_layers_format(const StkChart *chart, double value)
{
    if (!isfinite(value))
        return g_strdup(_("none"));
    if (g_str_equal(chart->measure, "MW"))
        return stk_format_power(value);

    g_autofree char *number = stk_format_quantity(value, 2);
    return g_strdup_printf("%s %s", number, chart->measure);
}

void stk_layers_describe(const StkChart *chart, const StkHit *hit, GString *text)
{
    const GPtrArray *layers = ((const StkLayerChart *)chart)->layers;

    for (guint i = 0; hit->period >= 0 && i < layers->len; i++) {
        const StkLayer *layer = layers->pdata[i];
        double low = layer->low[hit->period], high = layer->high[hit->period];
        if (layer->label && !layer->is_band && (is_line(layer) || shows_between(layer, low, high)))
            stk_say_figure(text, layer->label, stk_layers_format(chart, high - low));
    }
}
