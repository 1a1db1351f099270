/* Areas, ties and buses. Prices are cool colours that run from faint to strong, and loadings are
 * greys and warm colours that also grow wider, so that neither depends on telling hues apart. */
#include "chart/network/map-private.h"

#include <math.h>

/* In ems. */
#define SHORTEST_WITH_ARROW 2.6
#define LARGEST_IN_CROWD 0.3 /* the radius of a bus, below which it would hide what matters */
#define SMALLEST_ROUND 0.15

#define BATCH 64 /* cairo slows down on one path with many crossings */

StkTint stk_price_tint(double share)
{
    static const StkTint stops[] = {
        {0xe3f4c1ff, 0x33429bff}, {0x86d0bbff, 0x2f7cc4ff}, {0x36a5c4ff, 0x3db7c9ff},
        {0x2560abff, 0x9be0bbff}, {0x17205fff, 0xf5fbc9ff},
    };
    int last = G_N_ELEMENTS(stops) - 1;
    double position = CLAMP(share, 0, 1) * last;
    int below = MIN((int)position, last - 1);

    return stk_tint_mix(stops[below], stops[below + 1], position - below);
}

StkTint stk_load_tint(StkLoad load)
{
    static const StkTint tints[STK_N_LOADS] = {
        [STK_LOAD_OUT] = {0x5e646cff, 0xb0b3b8ff},
        [STK_LOAD_UNLIMITED] = {0xb9bfc8ff, 0x585e67ff},
        [STK_LOAD_LIGHT] = {0xb9bfc8ff, 0x585e67ff},
        [STK_LOAD_HEAVY] = {0x737b87ff, 0x969da8ff},
        [STK_LOAD_NEAR] = {0xf0a030ff, 0xf8c765ff},
        [STK_LOAD_FULL] = {0xcc2630ff, 0xf4604fff},
        [STK_LOAD_OVER] = {0x7d0f45ff, 0xff8fd0ff},
    };

    return tints[load];
}

static double tie_width(const StkCanvas *canvas, StkLoad load, double radius)
{
    /* In radii, and at least in ems. */
    static const double widths[STK_N_LOADS][2] = {
        {0.2, 0.09},  {0.2, 0.05},  {0.2, 0.05},  {0.3, 0.08},
        {0.44, 0.17}, {0.58, 0.27}, {0.72, 0.34},
    };

    return fmax(widths[load][0] * radius, widths[load][1] * canvas->em);
}

void stk_paint_tie(StkCanvas *canvas, StkLoad load, gboolean is_link, double radius)
{
    cairo_t *cr = canvas->cr;
    double width = tie_width(canvas, load, radius), dashes[] = {2.2 * width, 2.2 * width};
    double core = fmax(0.26 * radius, 0.1 * canvas->em);

    cairo_save(cr);
    is_link = is_link && load != STK_LOAD_OUT;
    cairo_set_dash(cr, dashes, load == STK_LOAD_OUT ? 2 : 0, 0);
    cairo_set_line_width(cr, is_link ? 1.3 * core + width : width);
    stk_use_tint(canvas, stk_load_tint(load));
    cairo_stroke_preserve(cr);
    if (is_link) {
        cairo_set_dash(cr, (double[]){3 * core}, 1, 0);
        cairo_set_line_cap(cr, CAIRO_LINE_CAP_BUTT);
        cairo_set_line_width(cr, core);
        stk_use_tint(canvas, STK_MAP_GROUND);
        cairo_stroke_preserve(cr);
    }
    cairo_restore(cr);
    cairo_new_path(cr);
}

void stk_draw_tie_sign(StkCanvas *canvas, StkLoad load, StkPlace at)
{
    cairo_t *cr = canvas->cr;
    double arm = 0.24 * canvas->em;

    if (load == STK_LOAD_OVER) {
        stk_draw_symbol(canvas, STK_MARK_DIAMOND, stk_load_tint(load), at.x, at.y, 2.1 * arm);
        return;
    }
    cairo_arc(cr, at.x, at.y, 1.9 * arm, 0, 2 * G_PI);
    stk_paint_path(canvas, STK_MARK_SOLID, STK_MAP_GROUND);
    for (int side = -1; side <= 1; side += 2) {
        cairo_move_to(cr, at.x - arm, at.y - side * arm);
        cairo_line_to(cr, at.x + arm, at.y + side * arm);
    }
    stk_paint_path(canvas, STK_MARK_LINE, stk_load_tint(load));
}

static void draw_outline(StkMap *map, const GArray *hull)
{
    StkCanvas *canvas = &map->chart.canvas;
    const int *corners = (const int *)hull->data;
    double margin = 2.6 * map->radius;
    guint n = hull->len;

    for (guint i = 0; i < n; i++) {
        StkPlace before = stk_map_point(map, corners[(i + n - 1) % n]);
        StkPlace at = stk_map_point(map, corners[i]),
                 next = stk_map_point(map, corners[(i + 1) % n]);
        double from = atan2(at.y - before.y, at.x - before.x) - G_PI_2;
        double to = n == 1 ? from + 2 * G_PI : atan2(next.y - at.y, next.x - at.x) - G_PI_2;
        cairo_arc(canvas->cr, at.x, at.y, margin, from, to);
    }
    stk_paint_path(canvas, STK_MARK_SOLID, (StkTint){0x5a6e8c17, 0xb4c8e612});
}

static void add_stroke(cairo_t *cr, StkStroke stroke)
{
    cairo_move_to(cr, stroke.from.x, stroke.from.y);
    cairo_line_to(cr, stroke.to.x, stroke.to.y);
}

static void draw_ties(StkMap *map, StkLoad load, gboolean links)
{
    StkCanvas *canvas = &map->chart.canvas;
    int n_lines = map->chart.run->problem->n_lines, n_added = 0;

    for (int tie = links ? n_lines : 0; tie < (links ? map->n_ties : n_lines); tie++) {
        if (map->loadings[tie].load != load)
            continue;

        StkStroke stroke = stk_map_stroke(map, tie);
        if (!stk_map_clip(map, &stroke))
            continue;
        add_stroke(canvas->cr, stroke);
        if (++n_added % BATCH == 0)
            stk_paint_tie(canvas, load, links, map->radius);
    }
    stk_paint_tie(canvas, load, links, map->radius);
}

static void draw_loads(StkMap *map, StkLoad first, StkLoad last)
{
    for (StkLoad load = first; load <= last; load++) {
        draw_ties(map, load, FALSE);
        draw_ties(map, load, TRUE);
    }
}

static void draw_arrow(StkMap *map, int tie, StkStroke stroke, double length)
{
    StkCanvas *canvas = &map->chart.canvas;
    const StkLoading *loading = &map->loadings[tie];
    double size = 0.3 * map->radius + 0.9 * tie_width(canvas, loading->load, map->radius) +
                  (tie >= map->chart.run->problem->n_lines ? 0.25 * map->radius : 0);
    double sign = loading->flow > 0 ? 1 : -1;
    StkPlace way = {sign * (stroke.to.x - stroke.from.x) / length,
                    sign * (stroke.to.y - stroke.from.y) / length};
    /* Past the middle, which is kept for a sign. */
    double ahead = fmin(0.18 * length, 4 * canvas->em);
    StkPlace at = {(stroke.from.x + stroke.to.x) / 2 + ahead * way.x,
                   (stroke.from.y + stroke.to.y) / 2 + ahead * way.y};

    cairo_move_to(canvas->cr, at.x + 1.4 * size * way.x, at.y + 1.4 * size * way.y);
    cairo_line_to(canvas->cr, at.x - size * (way.x + way.y), at.y - size * (way.y - way.x));
    cairo_line_to(canvas->cr, at.x - size * (way.x - way.y), at.y - size * (way.y + way.x));
    stk_paint_path(canvas, STK_MARK_SOLID, stk_load_tint(loading->load));
}

static void draw_tie_marks(StkMap *map, gboolean is_crowded)
{
    StkCanvas *canvas = &map->chart.canvas;

    for (int tie = 0; tie < map->n_ties; tie++) {
        const StkLoading *loading = &map->loadings[tie];
        if (is_crowded && loading->load != STK_LOAD_OUT && loading->load < STK_LOAD_FULL)
            continue;

        StkStroke stroke = stk_map_stroke(map, tie);
        if (!stk_map_clip(map, &stroke))
            continue;

        double length = hypot(stroke.to.x - stroke.from.x, stroke.to.y - stroke.from.y);
        StkPlace middle = {(stroke.from.x + stroke.to.x) / 2, (stroke.from.y + stroke.to.y) / 2};
        if (length > SHORTEST_WITH_ARROW * canvas->em && fabs(loading->flow) > 1e-3)
            draw_arrow(map, tie, stroke, length);
        if (loading->load == STK_LOAD_OUT || loading->load == STK_LOAD_OVER) {
            stk_draw_tie_sign(canvas, loading->load, middle);
        } else if (loading->load == STK_LOAD_FULL && length < canvas->em) {
            /* Too short to be found without a ring. */
            cairo_arc(canvas->cr, middle.x, middle.y, 0.6 * canvas->em, 0, 2 * G_PI);
            cairo_set_line_width(canvas->cr, 0.09 * canvas->em);
            stk_use_tint(canvas, stk_load_tint(loading->load));
            cairo_stroke(canvas->cr);
        }
    }
}

static void draw_buses(StkMap *map)
{
    StkCanvas *canvas = &map->chart.canvas;
    double radius = map->radius, rim = fmin(0.08 * radius, 0.045 * canvas->em);
    gboolean are_round = radius >= SMALLEST_ROUND * canvas->em;

    for (int bus = 0; bus < map->n_buses; bus++) {
        StkPlace at = stk_map_point(map, bus);
        double share = (map->prices[bus] - map->ramp.low) / (map->ramp.high - map->ramp.low);
        if (!stk_map_shows(map, at, radius))
            continue;

        StkTint tint = isfinite(map->prices[bus]) ? stk_price_tint(share) : STK_PAPER;
        if (!are_round) {
            stk_fill_box(canvas, at.x - radius, at.y - radius, at.x + radius, at.y + radius, tint);
            continue;
        }
        /* Two discs are much quicker than one with a stroke around it. */
        cairo_arc(canvas->cr, at.x, at.y, radius + rim, 0, 2 * G_PI);
        stk_paint_path(canvas, STK_MARK_SOLID, stk_tint_mix(tint, STK_INK, 0.55));
        cairo_arc(canvas->cr, at.x, at.y, radius - rim, 0, 2 * G_PI);
        stk_paint_path(canvas, STK_MARK_SOLID, tint);
    }
}

static void highlight(StkMap *map, int item, StkTint tint)
{
    StkCanvas *canvas = &map->chart.canvas;
    gboolean is_bus = item < map->n_buses;
    StkStroke stroke = is_bus ? (StkStroke){stk_map_point(map, item), stk_map_point(map, item)}
                              : stk_map_stroke(map, item - map->n_buses);

    if (!stk_map_clip(map, &stroke))
        return;
    add_stroke(canvas->cr, stroke);
    cairo_set_line_width(canvas->cr, (is_bus ? 2 : 0.7) * map->radius + 0.9 * canvas->em);
    stk_use_tint(canvas, stk_tint_fade(tint, 0.35));
    cairo_stroke(canvas->cr);
}

/* A line that is selected also shows the loss that strains it. */
static void draw_selection(StkMap *map)
{
    int item = map->chart.frame.view.map.item;

    if (item < 0 || item >= map->n_buses + map->n_ties)
        return;
    highlight(map, item, STK_BLUE);
    if (item >= map->n_buses && map->loadings[item - map->n_buses].lost >= 0)
        highlight(map, map->n_buses + map->loadings[item - map->n_buses].lost, STK_GREY);
}

void stk_map_draw(StkChart *chart)
{
    StkMap *map = (StkMap *)chart;
    StkCanvas *canvas = &chart->canvas;
    gboolean is_crowded = map->radius < LARGEST_IN_CROWD * canvas->em;

    stk_legend_flow(chart, chart->frame.plot.x, chart->frame.width);
    stk_map_draw_legend(map);
    stk_add_rounded_box(canvas, chart->frame.plot, 0.5 * canvas->em);
    stk_paint_path(canvas, STK_MARK_SOLID, STK_MAP_GROUND);
    stk_clip_to_plot(chart, chart->frame.plot.x, stk_frame_right(&chart->frame), 0);
    if (is_crowded) {
        cairo_set_antialias(canvas->cr, CAIRO_ANTIALIAS_FAST);
        cairo_set_tolerance(canvas->cr, 0.2 * stk_hairline(canvas));
    }
    for (guint i = 0; i < map->outlines->len; i++)
        draw_outline(map, g_array_index(map->outlines, StkOutline, i).corners);
    draw_loads(map, STK_LOAD_OUT, STK_LOAD_HEAVY);
    if (is_crowded)
        draw_buses(map);
    cairo_set_line_cap(canvas->cr, CAIRO_LINE_CAP_ROUND);
    draw_selection(map);
    draw_loads(map, STK_LOAD_NEAR, STK_LOAD_OVER);
    draw_tie_marks(map, is_crowded);
    if (!is_crowded)
        draw_buses(map);
    stk_map_draw_labels(map);
    cairo_restore(canvas->cr);
}
