/* From the coordinates that buses have, if any, to places at which each can be seen. */
#include "chart/network/layout.h"

#include <math.h>

#define MOST_PER_SITE 8 /* with more buses at each coordinate on average, they say too little */
#define SMOOTHINGS 40
#define PARTINGS 40
/* Shares of the distance that buses would have if they were spread evenly. A layout has no true
 * places to keep, so it can be thinned out further. */
#define SPACE_AT_COORDINATES 0.3
#define SPACE_IN_LAYOUT 0.48
#define GOLDEN_ANGLE 2.399963

typedef struct {
    StkPlace low, high;
} Box;

static gboolean is_known(StkPlace place)
{
    return isfinite(place.x) && isfinite(place.y);
}

static Box box_of(const StkPlace *places, int n, gboolean skip_origin)
{
    Box box = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

    for (const StkPlace *at = places; at < places + n; at++)
        if (is_known(*at) && !(skip_origin && at->x == 0 && at->y == 0))
            box = (Box){{fmin(box.low.x, at->x), fmin(box.low.y, at->y)},
                        {fmax(box.high.x, at->x), fmax(box.high.y, at->y)}};
    return box;
}

static double longer_side(Box box)
{
    return fmax(box.high.x - box.low.x, box.high.y - box.low.y);
}

/* Other programs write 0, 0 for a bus whose place they do not know. */
static void forget_far_origin(StkPlace *places, int n)
{
    double others = longer_side(box_of(places, n, TRUE));

    if (others > 0 && longer_side(box_of(places, n, FALSE)) > 3 * others)
        for (int bus = 0; bus < n; bus++)
            if (places[bus].x == 0 && places[bus].y == 0)
                places[bus].x = NAN;
}

static int compare_places(const void *first, const void *second)
{
    const StkPlace *a = first, *b = second;

    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

static gboolean are_of_use(const StkPlace *places, int n)
{
    g_autofree StkPlace *known = g_new(StkPlace, n);
    int n_known = 0, n_sites = 0;

    for (int bus = 0; bus < n; bus++)
        if (is_known(places[bus]))
            known[n_known++] = places[bus];
    qsort(known, n_known, sizeof *known, compare_places);
    for (int i = 0; i < n_known; i++)
        n_sites += i == 0 || compare_places(&known[i - 1], &known[i]) != 0;
    return 2 * n_known >= n && n_sites > 1 && n_sites * MOST_PER_SITE >= n_known &&
           isfinite(longer_side(box_of(places, n, FALSE)));
}

/* Whole numbers alone are taken for a sketch on squared paper. */
static gboolean are_degrees(const StkPlace *places, int n)
{
    Box box = box_of(places, n, FALSE);
    gboolean any_fraction = FALSE;

    for (const StkPlace *at = places; at < places + n; at++)
        any_fraction |= is_known(*at) && (at->x != round(at->x) || at->y != round(at->y));
    return any_fraction && box.low.x >= -180 && box.high.x <= 360 && box.low.y >= -85 &&
           box.high.y <= 85;
}

static gboolean spans_date_line(const StkPlace *places, int n)
{
    for (int bus = 0; bus < n; bus++)
        if (fabs(places[bus].x) < 90)
            return FALSE;
    return TRUE;
}

/* North is up, and a degree of longitude is as long as it is at the middle latitude. */
static void project(StkPlace *places, int n)
{
    Box box = box_of(places, n, FALSE);
    gboolean degrees = are_degrees(places, n), wraps = degrees && spans_date_line(places, n);
    double narrowing = degrees ? cos((box.low.y + box.high.y) / 2 * G_PI / 180) : 1;

    for (StkPlace *at = places; at < places + n; at++)
        *at = (StkPlace){narrowing * (wraps && at->x < 0 ? at->x + 360 : at->x), -at->y};
}

static StkPlace mean_of_neighbours(const StkGraph *graph, const StkPlace *places, int bus)
{
    StkPlace sum = {0};
    int count = 0;

    for (int k = graph->first[bus]; k < graph->first[bus + 1]; k++) {
        StkPlace other = places[graph->neighbours[k]];
        if (is_known(other)) {
            sum = (StkPlace){sum.x + other.x, sum.y + other.y};
            count++;
        }
    }
    return count > 0 ? (StkPlace){sum.x / count, sum.y / count} : places[bus];
}

/* A bus without coordinates goes among its neighbours, working outwards from those with some. */
static void fill_in(const StkGraph *graph, StkPlace *places)
{
    int n = graph->n_buses, n_queued = 0;
    g_autofree int *queue = g_new0(int, n);
    g_autofree guint8 *queued = g_new0(guint8, n);

    for (int bus = 0; bus < n; bus++)
        if (is_known(places[bus]))
            queued[queue[n_queued++] = bus] = TRUE;

    int n_known = n_queued;
    for (int head = 0; head < n_queued; head++)
        for (int k = graph->first[queue[head]]; k < graph->first[queue[head] + 1]; k++)
            if (!queued[graph->neighbours[k]])
                queued[queue[n_queued++] = graph->neighbours[k]] = TRUE;
    for (int pass = 0; pass < SMOOTHINGS; pass++)
        for (int i = n_known; i < n_queued; i++)
            places[queue[i]] = mean_of_neighbours(graph, places, queue[i]);
    for (int bus = 0; bus < n; bus++)
        if (!queued[bus])
            places[bus] = places[queue[0]];
}

static StkPlace normalise(StkPlace *places, int n)
{
    Box box = box_of(places, n, FALSE);
    double side = longer_side(box) > 0 ? longer_side(box) : 1;

    for (StkPlace *at = places; at < places + n; at++)
        *at = (StkPlace){(at->x - box.low.x) / side, (at->y - box.low.y) / side};
    return (StkPlace){(box.high.x - box.low.x) / side, (box.high.y - box.low.y) / side};
}

static gboolean push_apart(StkPlace *places, int i, int j, double space)
{
    StkPlace *a = &places[i], *b = &places[j];
    double dx = a->x - b->x, dy = a->y - b->y, distance = sqrt(dx * dx + dy * dy);

    if (distance >= 0.97 * space)
        return FALSE;

    StkPlace way = distance > 1e-3 * space
                       ? (StkPlace){dx / distance, dy / distance}
                       : (StkPlace){cos(i * GOLDEN_ANGLE), sin(i * GOLDEN_ANGLE)};
    double push = (space - distance) / 2;
    *a = (StkPlace){a->x + push * way.x, a->y + push * way.y};
    *b = (StkPlace){b->x - push * way.x, b->y - push * way.y};
    return TRUE;
}

static guint bucket_of(StkPlace place, double space, int dx, int dy, int n_buckets)
{
    guint column = (guint)((int)floor(place.x / space) + dx);
    guint row = (guint)((int)floor(place.y / space) + dy);

    return (column * 73856093U ^ row * 19349663U) % (guint)n_buckets;
}

/* One pass over the pairs that are too close. Returns whether there were any. */
static gboolean part(StkPlace *places, int n, double space)
{
    int n_buckets = 4 * n + 1;
    g_autofree int *last = g_new0(int, n_buckets); /* bus + 1, as in `before` */
    g_autofree int *before = g_new0(int, n);
    gboolean moved = FALSE;

    for (int bus = 0; bus < n; bus++) {
        StkPlace at = places[bus];
        for (int cell = 0; cell < 9; cell++)
            for (int other = last[bucket_of(at, space, cell % 3 - 1, cell / 3 - 1, n_buckets)];
                 other > 0; other = before[other - 1])
                moved |= push_apart(places, bus, other - 1, space);

        guint bucket = bucket_of(places[bus], space, 0, 0, n_buckets);
        before[bus] = last[bucket];
        last[bucket] = bus + 1;
    }
    return moved;
}

gboolean stk_place_buses(const StkGraph *graph, StkPlace *places, StkPlace *size)
{
    int n = graph->n_buses;

    forget_far_origin(places, n);

    gboolean has_coordinates = are_of_use(places, n);
    if (has_coordinates) {
        project(places, n);
        fill_in(graph, places);
    } else {
        stk_lay_out(graph, places);
    }
    *size = normalise(places, n);

    double space = (has_coordinates ? SPACE_AT_COORDINATES : SPACE_IN_LAYOUT) *
                   sqrt(fmax(size->x * size->y, 0.2) / n);
    for (int pass = 0; pass < PARTINGS && part(places, n, space);)
        pass++;
    *size = normalise(places, n);
    return has_coordinates;
}
