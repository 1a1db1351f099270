/* The outlines of areas. */
#include "chart/network/map-private.h"

#define MOST_OUTLINES 16
#define MOST_STRANGERS 0.1 /* buses of other areas inside an outline, for each of its own */

/* Positive if the way from `a` through `b` to `c` turns clockwise on the screen. */
static double turn(const StkMap *map, int a, int b, int c)
{
    const StkPlace *at = map->places;

    return (at[b].x - at[a].x) * (at[c].y - at[a].y) - (at[b].y - at[a].y) * (at[c].x - at[a].x);
}

static int compare_buses(gconstpointer first, gconstpointer second, gpointer places)
{
    StkPlace a = ((StkPlace *)places)[*(const int *)first];
    StkPlace b = ((StkPlace *)places)[*(const int *)second];

    return a.x != b.x ? (a.x > b.x) - (a.x < b.x) : (a.y > b.y) - (a.y < b.y);
}

/* Andrew's monotone chain: along the top, and back along the bottom. */
static GArray *convex_hull(const StkMap *map, GArray *buses)
{
    int n = (int)buses->len, count = 0;
    GArray *hull = g_array_set_size(g_array_new(FALSE, TRUE, sizeof(int)), 2 * n);
    int *corners = (int *)hull->data;

    g_array_sort_with_data(buses, compare_buses, map->places);
    for (int i = 0, kept = 1; i < 2 * n - 1; i++) {
        int bus = g_array_index(buses, int, i < n ? i : 2 * n - 2 - i);
        if (i == n)
            kept = count;
        while (count > kept && turn(map, corners[count - 2], corners[count - 1], bus) <= 0)
            count--;
        corners[count++] = bus;
    }
    return g_array_set_size(hull, MAX(count - 1, 1));
}

static gboolean encloses(const StkMap *map, const GArray *hull, int bus)
{
    const int *corners = (const int *)hull->data;

    for (guint i = 0; i < hull->len; i++)
        if (turn(map, corners[i], corners[(i + 1) % hull->len], bus) <= 0)
            return FALSE;
    return TRUE;
}

static void outline_clear(gpointer outline)
{
    g_array_unref(((StkOutline *)outline)->corners);
}

/* Returns whether few buses of other areas lie within it. */
static gboolean add_outline(const StkMap *map, int area, GArray *outlines)
{
    const StkProblem *problem = map->chart.run->problem;
    g_autoptr(GArray) buses = g_array_new(FALSE, FALSE, sizeof(int));
    int n_strangers = 0;

    for (int bus = 0; bus < map->n_buses; bus++)
        if (problem->buses[bus].area == area)
            g_array_append_val(buses, bus);
    if (buses->len == 0)
        return TRUE;

    StkOutline outline = {problem->areas[area], convex_hull(map, buses)};
    g_array_append_val(outlines, outline);
    for (int bus = 0; bus < map->n_buses; bus++)
        n_strangers += problem->buses[bus].area != area && encloses(map, outline.corners, bus);
    return n_strangers <= MOST_STRANGERS * buses->len;
}

/* Outlines that lie across each other would mislead, so then there are none. */
GArray *stk_map_outline_areas(const StkMap *map)
{
    GArray *outlines = g_array_new(FALSE, FALSE, sizeof(StkOutline));
    int n_areas = map->chart.run->problem->n_areas;
    gboolean are_clear = n_areas > 1 && n_areas <= MOST_OUTLINES && n_areas < map->n_buses;

    g_array_set_clear_func(outlines, outline_clear);
    for (int area = 0; area < n_areas && are_clear; area++)
        are_clear = add_outline(map, area, outlines);
    return are_clear ? outlines : g_array_set_size(outlines, 0);
}
