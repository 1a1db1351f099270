/* Where the map puts buses, and what it finds under a point. */
#include "grids.h"

#include "chart/network/layout.h"

#include <math.h>

#define WIDTH 900
#define HEIGHT 500

static double distance(StkPlace a, StkPlace b)
{
    return hypot(a.x - b.x, a.y - b.y);
}

static double least_distance(const StkPlace *places, int n)
{
    double least = INFINITY;

    for (int i = 0; i < n; i++) {
        g_assert_true(places[i].x >= 0 && places[i].x <= 1 && places[i].y >= 0 && places[i].y <= 1);
        for (int j = 0; j < i; j++)
            least = fmin(least, distance(places[i], places[j]));
    }
    return least;
}

/* The buses lie along a chain. Returns whether their coordinates were used. */
static gboolean place_chain(StkPlace *places, int n)
{
    g_autofree StkEdgeEnds *edges = g_new(StkEdgeEnds, n);
    StkPlace size;

    for (int i = 1; i < n; i++)
        edges[i - 1] = (StkEdgeEnds){i - 1, i};

    g_auto(StkGraph) graph = stk_graph_new(n, edges, n - 1);
    gboolean used = stk_place_buses(&graph, places, &size);
    g_assert_cmpfloat(least_distance(places, n), >, 0.02);
    return used;
}

static void test_coordinates(void)
{
    /* At 60° north, two degrees east are as far as one degree north. */
    StkPlace degrees[] = {{10.5, 59.5}, {12.5, 59.5}, {12.5, 60.5}};
    StkPlace plain[] = {{10, 59}, {12, 59}, {12, 60}};
    StkPlace pacific[] = {{178.5, -17.5}, {179.5, -17.5}, {-179.5, -17.5}};

    g_assert_true(place_chain(degrees, 3) && place_chain(plain, 3) && place_chain(pacific, 3));
    g_assert_cmpfloat_with_epsilon(distance(degrees[0], degrees[1]), 1, 1e-9);
    g_assert_cmpfloat_with_epsilon(degrees[1].y - degrees[2].y, 1, 1e-9);
    g_assert_cmpfloat_with_epsilon(plain[1].y - plain[2].y, 0.5, 1e-9);
    g_assert_cmpfloat_with_epsilon(pacific[1].x, 0.5, 1e-9);
}

static void test_imperfect_coordinates(void)
{
    StkPlace missing[] = {{0, 1}, {NAN, 7}, {10, 1}, {10, 1}, {NAN, NAN}};
    StkPlace origin[] = {{8.5, 50.5}, {0, 0}, {10.5, 50.5}};
    StkPlace alike[] = {{0, 0}, {0, 0}, {0, 0}};
    StkPlace vast[] = {{-1.7e308, 0}, {1.7e308, 0}, {0, 1}};

    g_assert_true(place_chain(missing, 5) && place_chain(origin, 3));
    g_assert_cmpfloat_with_epsilon(missing[1].x, 0.5, 0.06);
    g_assert_cmpfloat_with_epsilon(origin[1].x, 0.5, 1e-9);
    g_assert_false(place_chain(alike, 3));
    g_assert_false(place_chain(vast, 3));
}

/* A lattice comes out flat, with neighbours near and opposite corners far apart, and always alike.
 */
static void test_layout(void)
{
    enum {
        SIDE = 16,
        N = SIDE * SIDE
    };
    StkEdgeEnds edges[2 * N];
    StkPlace places[2][N], size;
    int n_edges = 0;

    for (int bus = 0; bus < N; bus++) {
        places[0][bus] = places[1][bus] = (StkPlace){NAN, NAN};
        if (bus % SIDE > 0)
            edges[n_edges++] = (StkEdgeEnds){bus - 1, bus};
        if (bus >= SIDE)
            edges[n_edges++] = (StkEdgeEnds){bus - SIDE, bus};
    }

    g_auto(StkGraph) graph = stk_graph_new(N, edges, n_edges);
    stk_place_buses(&graph, places[0], &size);
    stk_place_buses(&graph, places[1], &size);
    g_assert_cmpmem(places[0], sizeof places[0], places[1], sizeof places[1]);
    g_assert_cmpfloat(least_distance(places[0], N), >, 0.3 / SIDE);
    for (int i = 0; i < n_edges; i++)
        g_assert_cmpfloat(distance(places[0][edges[i].from], places[0][edges[i].to]), <,
                          1.6 / SIDE);
    g_assert_cmpfloat(distance(places[0][0], places[0][N - 1]), >, 0.9);
    g_assert_cmpfloat(distance(places[0][SIDE - 1], places[0][N - SIDE]), >, 0.9);
}

static char *tooltip_of(StkChart *map, const StkView *view, int item)
{
    StkHit hit;
    double x, y;

    stk_chart_arrange(map, WIDTH, HEIGHT, view, NULL);
    stk_map_locate(map, item, &x, &y);
    g_assert_true(stk_chart_hit(map, x + 1, y + 1, &hit));
    g_assert_cmpint(hit.item, ==, item);
    return stk_chart_tooltip(map, &hit);
}

static void test_hits(void)
{
    g_autoptr(StkRun) run = stk_triangle_run();
    g_autoptr(StkChart) map = stk_map_chart_new(run);
    StkView view = STK_VIEW_INIT;
    int line = stk_map_item_of_tie(map, STK_TRIANGLE_LINE);
    g_autofree char *bus = tooltip_of(map, &view, stk_map_find(map, "d"));
    g_autofree char *congested = tooltip_of(map, &view, line);

    stk_assert_contains(bus, "Price: 70.00");
    stk_assert_contains(bus, "Demand: 50 MW");
    stk_assert_contains(bus, "Dear: 30 MW");
    stk_assert_contains(congested, "80 MW from A to C");
    g_assert_cmpint(stk_map_next_item(map, FALSE, 1), ==, line);
    g_assert_cmpint(stk_map_next_item(map, TRUE, 1), ==, 3);
    g_assert_cmpint(stk_map_find(map, "nowhere"), ==, -1);

    view.cursor = 0;
    g_autofree char *earlier = tooltip_of(map, &view, 3);
    stk_assert_contains(earlier, "Price: 10.00");
}

static void test_zoom(void)
{
    g_autoptr(StkRun) run = stk_lattice_run(12, 1);
    g_autoptr(StkChart) map = stk_map_chart_new(run);
    StkView view = STK_VIEW_INIT;
    StkPlace before, after;

    stk_chart_arrange(map, WIDTH, HEIGHT, &view, NULL);
    stk_map_locate(map, 40, &before.x, &before.y);
    stk_map_zoom(map, &view.map, 5, before.x, before.y);
    stk_chart_arrange(map, WIDTH, HEIGHT, &view, NULL);
    stk_map_locate(map, 40, &after.x, &after.y);
    g_assert_cmpfloat(view.map.zoom, ==, 5);
    g_assert_cmpfloat(distance(before, after), <, 1e-6);

    stk_map_go_to(map, &view.map, 143, FALSE);
    g_autofree char *corner = tooltip_of(map, &view, 143);
    stk_assert_contains(corner, "Bus 143");
    stk_map_zoom(map, &view.map, 0.01, NAN, NAN);
    g_assert_true(view.map.zoom == 1 && view.map.x == 0 && view.map.y == 0);
}

/* An exported map keeps its period and its selection, and can be drawn at any size. */
static void test_pictures(void)
{
    g_autoptr(StkRun) run = stk_triangle_run();
    g_autoptr(StkChart) map = stk_map_chart_new(run);
    StkView view = STK_VIEW_INIT;
    g_autoptr(GBytes) usual = stk_chart_render(map, "a.png", 400, 200, &view, NULL, NULL);

    view.cursor = 1;
    g_autoptr(GBytes) same = stk_chart_render(map, "a.png", 400, 200, &view, NULL, NULL);
    view.cursor = 0;
    g_autoptr(GBytes) other = stk_chart_render(map, "a.png", 400, 200, &view, NULL, NULL);
    g_assert_true(g_bytes_equal(usual, same));
    g_assert_false(g_bytes_equal(usual, other));

    view.map = (StkMapView){1000, .item = 5};
    for (int size = 1; size < 1000; size *= 9) {
        g_autoptr(GBytes) picture =
            stk_chart_render(map, "a.svg", size, size, &view, &(StkTheme){STK_STYLE_DARK}, NULL);
        g_assert_nonnull(picture);
    }
}

void stk_add_map_tests(void)
{
    g_test_add_func("/map/coordinates", test_coordinates);
    g_test_add_func("/map/imperfect-coordinates", test_imperfect_coordinates);
    g_test_add_func("/map/layout", test_layout);
    g_test_add_func("/map/hits", test_hits);
    g_test_add_func("/map/zoom", test_zoom);
    g_test_add_func("/map/pictures", test_pictures);
}
