/* The keys above a plot, in as many lines as they need. */
#include "chart/frame/chart-private.h"

#include "model/timeline.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In ems. */
#define LINE_HEIGHT 1.6
#define SWATCH_WIDTH 1.05
#define SWATCH_GAP 0.45
#define KEY_GAP 1.25
#define BADGE_PADDING 0.6

typedef struct {
    StkCanvas *canvas;
    double left, right;
    double x, y; /* where the next item begins; y is the middle of its line */
} Flow;

/* Returns where an item of this width goes. */
static double advance(Flow *flow, double width)
{
    if (flow->x > flow->left && flow->x + width > flow->right) {
        flow->x = flow->left;
        flow->y += LINE_HEIGHT * flow->canvas->em;
    }

    double x = flow->x;
    flow->x += width + KEY_GAP * flow->canvas->em;
    return x;
}

static void draw_swatch(StkCanvas *canvas, const StkKey *key, double x, double y)
{
    double width = SWATCH_WIDTH * canvas->em, height = 0.85 * canvas->em;

    switch (key->mark) {
    case STK_MARK_DOT:
    case STK_MARK_TRIANGLE:
    case STK_MARK_DIAMOND:
        stk_draw_symbol(canvas, key->mark, key->tint, x + 0.6 * width, y, 0.36 * canvas->em);
        return;
    case STK_MARK_LINE:
    case STK_MARK_DASHES:
        cairo_move_to(canvas->cr, x, stk_snap(canvas, y));
        cairo_rel_line_to(canvas->cr, 1.1 * width, 0);
        break;
    default:
        stk_add_rounded_box(canvas, (cairo_rectangle_t){x, y - height / 2, width, height},
                            0.18 * canvas->em);
    }
    stk_paint_path(canvas, key->mark, key->tint);
}

static void add_key(Flow *flow, const StkKey *key)
{
    StkCanvas *canvas = flow->canvas;
    double indent = (SWATCH_WIDTH + SWATCH_GAP) * canvas->em;
    StkTextStyle type = {.width = flow->right - flow->left - indent};
    double x = advance(flow, indent + stk_text_width(canvas, key->label, type));

    if (!canvas->cr)
        return;
    draw_swatch(canvas, key, x, flow->y);
    stk_draw_text(canvas, key->label, x + indent, flow->y, type);
}

static void add_badge(Flow *flow, const char *text)
{
    StkCanvas *canvas = flow->canvas;
    double em = canvas->em, padding = BADGE_PADDING * em;
    StkTextStyle type = {
        .bold = TRUE, .tint = STK_PAPER, .width = flow->right - flow->left - 2 * padding};
    double width = stk_text_width(canvas, text, type) + 2 * padding, x = advance(flow, width);

    if (!canvas->cr)
        return;
    stk_add_rounded_box(canvas, (cairo_rectangle_t){x, flow->y - 0.75 * em, width, 1.5 * em},
                        0.4 * em);
    stk_paint_path(canvas, STK_MARK_SOLID, STK_RED);
    stk_draw_text(canvas, text, x + padding, flow->y, type);
}

static double flow_keys(StkChart *chart, const char *warning, const GArray *keys, double left,
                        double right)
{
    StkCanvas *canvas = &chart->canvas;
    gboolean looks_ahead =
        chart->calendar && stk_profile_week_periods(chart->calendar->profile) < chart->n_periods;
    Flow flow = {canvas, left, right, left, 0.9 * canvas->em};

    if (keys->len == 0 && !warning && !looks_ahead)
        return 0;
    if (warning)
        add_badge(&flow, warning);
    for (guint i = 0; i < keys->len; i++) {
        const StkKey *key = &g_array_index(keys, StkKey, i);
        if (!key->on_paper_only || canvas->style == STK_STYLE_PRINT)
            add_key(&flow, key);
    }
    if (looks_ahead)
        add_key(&flow, &(StkKey){_("Look-ahead"), STK_MARK_SOLID, STK_LOOK_AHEAD});
    return flow.y + 1.15 * canvas->em;
}

double stk_legend_flow(StkChart *chart, double left, double right)
{
    StkCanvas *canvas = &chart->canvas;
    double height = flow_keys(chart, chart->warning, chart->keys, left, right);

    if (canvas->cr)
        return height;
    return fmax(height, flow_keys(chart, chart->peer_warning, chart->peer_keys, left, right));
}
