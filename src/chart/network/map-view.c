/* What part of the map is on show, and what lies where on it. */
#include "chart/network/map-private.h"

#include <math.h>

/* In ems. */
#define MARGIN 0.6
#define HIT_REACH 0.6
#define READABLE_PITCH 7.0
#define WIDEST_PITCH 60.0

#define MOST_STRETCH 1.7 /* of a layout, to fill the plot; coordinates keep their shape */
#define OUTLYING 0.01    /* the share of buses at each end whose prices the colours do not span */
#define LEAST_SPREAD 0.1 /* of the price, so that differences of cents do not look dramatic */

static void fit_ramp(StkMap *map)
{
    g_autofree double *known = g_new0(double, map->n_buses);
    int n_known = 0;

    map->price_range = map->ramp = STK_NO_RANGE;
    for (int bus = 0; bus < map->n_buses; bus++)
        if (isfinite(map->prices[bus]))
            stk_range_include(&map->price_range, known[n_known++] = map->prices[bus]);
    if (n_known == 0)
        return;

    g_autofree int *order = stk_rising_order(known, n_known);
    int skipped = (int)(OUTLYING * n_known);
    double low = known[order[skipped]], high = known[order[n_known - 1 - skipped]];
    double lack = fmax(0, LEAST_SPREAD * fmax(fabs(high), 1) - (high - low));
    map->ramp = (StkAxisRange){low - lack / 2, high + lack / 2};
}

static void show_period(StkMap *map)
{
    const StkRun *run = map->chart.run;
    const StkView *view = &map->chart.frame.view;
    int t = view->cursor >= 0 && view->cursor < run->problem->n_periods ? view->cursor
                                                                        : map->default_period;
    gboolean after_loss = view->map.after_loss && stk_run_studies_losses(run);

    if (t == map->period && after_loss == map->after_loss)
        return;
    map->period = t;
    map->after_loss = after_loss;
    for (int tie = 0; tie < map->n_ties; tie++)
        map->loadings[tie] = stk_run_loading(run, tie, t, after_loss);
    for (int bus = 0; bus < map->n_buses; bus++)
        map->prices[bus] = stk_run_bus_price(run, bus, t);
    fit_ramp(map);
}

static double zoom_of(const StkMapView *view)
{
    return fmax(view->zoom, 1);
}

/* The scale at which all of it fits, with room around it for the names of a small grid. */
static StkPlace whole_scale(const StkMap *map)
{
    const cairo_rectangle_t *plot = &map->chart.frame.plot;
    double border = map->chart.canvas.em * CLAMP(16 / sqrt(map->n_buses), 1.2, 4);
    double across = fmax(plot->width - 3 * border, 0.76 * plot->width) / fmax(map->size.x, 1e-3);
    double down = fmax(plot->height - 2 * border, 0.78 * plot->height) / fmax(map->size.y, 1e-3);
    double most = fmin(across, down) * (map->has_coordinates ? 1 : MOST_STRETCH);

    return (StkPlace){fmin(across, most), fmin(down, most)};
}

void stk_map_arrange(StkChart *chart)
{
    StkMap *map = (StkMap *)chart;
    StkFrame *frame = &chart->frame;
    const StkMapView *view = &frame->view.map;
    double em = chart->canvas.em, left = chart->canvas.style == STK_STYLE_PRINT ? 0 : MARGIN * em;
    double top = stk_legend_flow(chart, left, frame->width) + MARGIN * em / 2;

    frame->plot =
        (cairo_rectangle_t){left, top, fmax(frame->width - left - STK_MAP_LEGEND_WIDTH * em, 1),
                            fmax(frame->height - top - MARGIN * em / 2, 1)};
    show_period(map);

    StkPlace whole = whole_scale(map);
    map->scale = (StkPlace){whole.x * zoom_of(view), whole.y * zoom_of(view)};
    map->origin =
        (StkPlace){left + frame->plot.width / 2 - map->scale.x * (map->size.x / 2 + view->x),
                   top + frame->plot.height / 2 - map->scale.y * (map->size.y / 2 + view->y)};
    map->pitch =
        sqrt(map->scale.x * map->scale.y * fmax(map->size.x * map->size.y, 0.2) / map->n_buses);
    map->radius = em * CLAMP(0.2 * pow(map->pitch / em, 0.55), 0.08, 0.7);
    /* A hit then holds the point itself. */
    frame->along = (StkAxisScale){left, stk_frame_right(frame), 1};
    frame->values = (StkAxisScale){stk_frame_bottom(frame), top, 1};
}

StkStroke stk_map_stroke(const StkMap *map, int tie)
{
    StkTie ends = stk_problem_tie(map->chart.run->problem, tie);
    StkPlace a = stk_map_point(map, ends.from), b = stk_map_point(map, ends.to);

    if (map->lanes[tie] == 0)
        return (StkStroke){a, b};

    double length = fmax(hypot(b.x - a.x, b.y - a.y), 1e-9);
    double shift = map->lanes[tie] * 1.05 * map->radius / (ends.from < ends.to ? length : -length);
    double dx = shift * (a.y - b.y), dy = shift * (b.x - a.x);
    return (StkStroke){{a.x + dx, a.y + dy}, {b.x + dx, b.y + dy}};
}

/* Narrows the part of a stroke that is kept to where `start` + share × `change` is within bounds.
 */
static void keep_between(StkAxisRange *kept, double start, double change, double low, double high)
{
    if (change == 0) {
        if (start < low || start > high)
            *kept = STK_NO_RANGE;
        return;
    }
    kept->low = fmax(kept->low, ((change > 0 ? low : high) - start) / change);
    kept->high = fmin(kept->high, ((change > 0 ? high : low) - start) / change);
}

gboolean stk_map_clip(const StkMap *map, StkStroke *stroke)
{
    const StkFrame *frame = &map->chart.frame;
    StkPlace a = stroke->from, way = {stroke->to.x - a.x, stroke->to.y - a.y};
    StkAxisRange kept = {0, 1};
    double slack = map->chart.canvas.em / 2;

    keep_between(&kept, a.x, way.x, frame->plot.x - slack, stk_frame_right(frame) + slack);
    keep_between(&kept, a.y, way.y, frame->plot.y - slack, stk_frame_bottom(frame) + slack);
    if (kept.low > kept.high)
        return FALSE;
    *stroke = (StkStroke){{a.x + kept.low * way.x, a.y + kept.low * way.y},
                          {a.x + kept.high * way.x, a.y + kept.high * way.y}};
    return TRUE;
}

gboolean stk_map_shows(const StkMap *map, StkPlace point, double slack)
{
    const StkFrame *frame = &map->chart.frame;

    return point.x >= frame->plot.x - slack && point.x <= stk_frame_right(frame) + slack &&
           point.y >= frame->plot.y - slack && point.y <= stk_frame_bottom(frame) + slack;
}

static double distance_to(StkStroke stroke, StkPlace point)
{
    double dx = stroke.to.x - stroke.from.x, dy = stroke.to.y - stroke.from.y;
    double x = point.x - stroke.from.x, y = point.y - stroke.from.y;
    double along = (x * dx + y * dy) / fmax(dx * dx + dy * dy, 1e-12);

    along = CLAMP(along, 0, 1);
    x -= along * dx;
    y -= along * dy;
    return sqrt(x * x + y * y);
}

/* A bus wins over the ties that end at it, and in a crowd so does a tie at its limit. */
void stk_map_refine_hit(const StkChart *chart, StkHit *hit)
{
    const StkMap *map = (const StkMap *)chart;
    StkPlace point = {hit->along, hit->value};
    double nearest = HIT_REACH * chart->canvas.em;

    if (isnan(point.x)) {
        int item = chart->frame.view.map.item;
        hit->item = item < map->n_buses + map->n_ties ? item : -1;
        return;
    }
    for (int item = 0; item < map->n_buses + map->n_ties; item++) {
        int tie = item - map->n_buses;
        double distance =
            tie < 0 ? distance_to((StkStroke){stk_map_point(map, item), stk_map_point(map, item)},
                                  point) -
                          1.3 * map->radius
                    : distance_to(stk_map_stroke(map, tie), point) -
                          (map->loadings[tie].load >= STK_LOAD_FULL ? 0.25 * chart->canvas.em : 0);
        if (distance < nearest) {
            nearest = distance;
            hit->item = item;
        }
    }
}

static StkPlace place_of(const StkMap *map, int item)
{
    if (item < map->n_buses)
        return map->places[item];

    StkTie tie = stk_problem_tie(map->chart.run->problem, item - map->n_buses);
    return (StkPlace){(map->places[tie.from].x + map->places[tie.to].x) / 2,
                      (map->places[tie.from].y + map->places[tie.to].y) / 2};
}

void stk_map_locate(const StkChart *chart, int item, double *x, double *y)
{
    const StkMap *map = (const StkMap *)chart;
    StkPlace place = place_of(map, item);

    *x = map->origin.x + map->scale.x * place.x;
    *y = map->origin.y + map->scale.y * place.y;
}

/* The whole map stays in the middle, and the further in, the nearer its edge may come to that. */
static void keep_in_sight(const StkMap *map, StkMapView *view)
{
    double reach = 0.5 * fmin(1, 1.4 * (1 - 1 / zoom_of(view)));

    view->x = CLAMP(view->x, -reach * map->size.x, reach * map->size.x);
    view->y = CLAMP(view->y, -reach * map->size.y, reach * map->size.y);
}

void stk_map_zoom(const StkChart *chart, StkMapView *view, double factor, double x, double y)
{
    const StkMap *map = (const StkMap *)chart;
    const cairo_rectangle_t *plot = &chart->frame.plot;
    StkPlace middle = {plot->x + plot->width / 2, plot->y + plot->height / 2}, anchor = {x, y};
    double before = zoom_of(view);
    double most = fmax(4, before * WIDEST_PITCH * chart->canvas.em / map->pitch);

    if (isnan(x) && view->item >= 0)
        stk_map_locate(chart, view->item, &anchor.x, &anchor.y);
    if (!stk_map_shows(map, anchor, 0))
        anchor = middle;
    view->zoom = CLAMP(before * factor, 1, most);
    view->x += (anchor.x - middle.x) / map->scale.x * (1 - before / view->zoom);
    view->y += (anchor.y - middle.y) / map->scale.y * (1 - before / view->zoom);
    keep_in_sight(map, view);
}

void stk_map_pan(const StkChart *chart, StkMapView *view, double dx, double dy)
{
    const StkMap *map = (const StkMap *)chart;

    view->x += dx / map->scale.x;
    view->y += dy / map->scale.y;
    keep_in_sight(map, view);
}

void stk_map_go_to(const StkChart *chart, StkMapView *view, int item, gboolean closely)
{
    const StkMap *map = (const StkMap *)chart;
    double em = chart->canvas.em, factor = READABLE_PITCH * em / map->pitch;
    gboolean zooms = closely && factor > 2;
    StkPlace point, place = place_of(map, item);

    view->item = item;
    stk_map_locate(chart, item, &point.x, &point.y);
    if (!zooms && stk_map_shows(map, point, -2 * em))
        return;
    view->zoom = zoom_of(view) * (zooms ? factor : 1);
    view->x = place.x - map->size.x / 2;
    view->y = place.y - map->size.y / 2;
    keep_in_sight(map, view);
}

int *stk_map_ranking(const StkMap *map, gboolean of_buses)
{
    int n = of_buses ? map->n_buses : map->n_ties;
    const GArray *prices = map->chart.run->result->line_prices;
    g_autofree double *keys = g_new0(double, n);

    for (int i = 0; i < n; i++)
        keys[i] = of_buses ? (isnan(map->prices[i]) ? 0 : -map->prices[i])
                  : map->loadings[i].load == STK_LOAD_FULL ? -1
                                                           : -map->loadings[i].share;
    for (guint i = 0; !of_buses && i < prices->len; i++) {
        const StkLinePrice *row = &g_array_index(prices, StkLinePrice, i);
        if (row->period == map->period && map->loadings[row->line].load >= STK_LOAD_FULL)
            keys[row->line] -= row->price;
    }
    return stk_rising_order(keys, n);
}

int stk_map_next_item(const StkChart *chart, gboolean among_buses, int step)
{
    const StkMap *map = (const StkMap *)chart;
    int n = among_buses ? map->n_buses : map->n_ties, first = among_buses ? 0 : map->n_buses;
    g_autofree int *order = stk_map_ranking(map, among_buses);

    for (int i = 0; i < n; i++)
        if (first + order[i] == chart->frame.view.map.item)
            return first + order[CLAMP(i + step, 0, n - 1)];
    return first + order[0];
}
