/* Making a map, and saying what is on it. */
#include "chart/network/map-private.h"

#include "chart/network/wording.h"
#include "model/areas.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define MOST_BUSES_IF_SMALL 40
#define MOST_ASSETS_NAMED 6

static void clear(StkChart *chart)
{
    StkMap *map = (StkMap *)chart;

    g_free(map->places);
    g_free(map->lanes);
    g_clear_pointer(&map->outlines, g_array_unref);
    g_free(map->loadings);
    g_free(map->prices);
}

#define MAP_CLASS(height)                                                                          \
    {                                                                                              \
        .size = sizeof(StkMap), .plot_height = (height), .arrange = stk_map_arrange,               \
        .draw = stk_map_draw, .refine_hit = stk_map_refine_hit,                                    \
        .describe_hit = stk_map_describe_hit, .clear = clear,                                      \
    }

static const StkChartClass small_class = MAP_CLASS(36), large_class = MAP_CLASS(64);

gboolean stk_chart_is_map(const StkChart *chart)
{
    return chart->class == &small_class || chart->class == &large_class;
}

static void place_buses(StkMap *map)
{
    const StkProblem *problem = map->chart.run->problem;
    g_autofree StkEdgeEnds *edges = g_new(StkEdgeEnds, map->n_ties);

    map->places = g_new(StkPlace, map->n_buses);
    for (int i = 0; i < map->n_buses; i++)
        map->places[i] = (StkPlace){problem->buses[i].x, problem->buses[i].y};
    for (int i = 0; i < map->n_ties; i++) {
        StkTie tie = stk_problem_tie(problem, i);
        edges[i] = (StkEdgeEnds){tie.from, tie.to};
    }

    g_auto(StkGraph) graph = stk_graph_new(map->n_buses, edges, map->n_ties);
    map->has_coordinates = stk_place_buses(&graph, map->places, &map->size);
}

static void assign_lanes(StkMap *map)
{
    g_autofree double *pairs = g_new(double, map->n_ties);

    for (int i = 0; i < map->n_ties; i++) {
        StkTie tie = stk_problem_tie(map->chart.run->problem, i);
        pairs[i] = (double)MIN(tie.from, tie.to) * map->n_buses + MAX(tie.from, tie.to);
    }

    g_autofree int *order = stk_rising_order(pairs, map->n_ties);
    map->lanes = g_new0(float, map->n_ties);
    for (int first = 0, end = 0; first < map->n_ties; first = end) {
        while (end < map->n_ties && pairs[order[end]] == pairs[order[first]])
            end++;
        for (int i = first; i < end; i++)
            map->lanes[order[i]] = (float)(i - (first + end - 1) / 2.0);
    }
}

static int first_period_to_show(const StkRun *run)
{
    const GPtrArray *problems = run->result->problems;
    int broken = problems->len > 0 ? ((const StkFault *)problems->pdata[0])->period : -1;

    return broken >= 0 ? broken : stk_run_most_congested_period(run);
}

StkChart *stk_map_chart_new(const StkRun *run)
{
    const StkProblem *problem = run->problem;
    StkMap *map = stk_chart_new(
        problem->n_buses > MOST_BUSES_IF_SMALL ? &large_class : &small_class, _("Map of the grid"));
    StkChart *chart = &map->chart;

    if (stk_chart_set_run(chart, run) && stk_problem_n_ties(problem) == 0)
        chart->absence = _("This case has no lines or links.");
    if (chart->absence)
        return chart;
    map->n_buses = problem->n_buses;
    map->n_ties = stk_problem_n_ties(problem);
    place_buses(map);
    assign_lanes(map);
    map->outlines = stk_map_outline_areas(map);
    map->default_period = first_period_to_show(run);
    map->period = -1;
    map->loadings = g_new0(StkLoading, map->n_ties);
    map->prices = g_new0(double, map->n_buses);
    chart->description =
        _("Buses coloured by price, and lines and links by loading, in one period. Left and Right "
          "change the period. Up and Down go through the lines from the most heavily loaded, and "
          "Page Up and Page Down through the buses from the dearest.");
    return chart;
}

int stk_map_default_period(const StkChart *chart)
{
    return ((const StkMap *)chart)->default_period;
}

int stk_map_item_of_tie(const StkChart *chart, int tie)
{
    return ((const StkMap *)chart)->n_buses + tie;
}

const char *stk_map_item_name(const StkMap *map, int item)
{
    const StkProblem *problem = map->chart.run->problem;

    return item < map->n_buses ? problem->buses[item].name
                               : stk_problem_tie(problem, item - map->n_buses).name;
}

int stk_map_find(const StkChart *chart, const char *text)
{
    const StkMap *map = (const StkMap *)chart;
    g_autofree char *wanted = g_strstrip(g_utf8_casefold(text, -1));
    int found = -1;

    for (int item = 0; *wanted && item < map->n_buses + map->n_ties; item++) {
        g_autofree char *name = g_utf8_casefold(stk_map_item_name(map, item), -1);
        if (g_str_equal(name, wanted))
            return item;
        if (found < 0 && strstr(name, wanted))
            found = item;
    }
    return found;
}

static char *format_price(const StkMap *map, double price)
{
    g_autofree char *number = stk_format_number(price, 2);
    g_autofree char *measure =
        stk_measure_in("¤/MWh", map->chart.run->problem->input->settings->currency);

    return g_strjoin(" ", number, measure, NULL);
}

static void say_assets(const StkMap *map, int bus, GString *text)
{
    const StkRun *run = map->chart.run;
    int n_named = 0;
    double rest = 0;

    for (int i = 0; i < run->problem->n_assets; i++) {
        const StkAsset *asset = &run->problem->assets[i];
        double power = stk_schedule_power(run->result->schedule, asset)[map->period];
        if (asset->bus != bus || power == 0)
            continue;
        if (n_named++ < MOST_ASSETS_NAMED)
            stk_say_figure(text, asset->name, stk_format_power(power));
        else
            rest += power;
    }
    if (n_named > MOST_ASSETS_NAMED)
        stk_say_figure(text, _("Others"), stk_format_power(rest));
}

static void describe_bus(const StkMap *map, int bus, GString *text)
{
    const StkRun *run = map->chart.run;
    int area = run->problem->buses[bus].area;
    const double *unserved =
        run->problem->most_unserved ? stk_run_output(run, STK_OUTPUT_UNSERVED, bus) : NULL;
    double demand = stk_run_bus_demand(run, bus, map->period);

    if (area >= 0)
        stk_say_figure(text, _("Area"), g_strdup(run->problem->areas[area]));
    if (isfinite(map->prices[bus]))
        stk_say_figure(text, _("Price"), format_price(map, map->prices[bus]));
    if (demand != 0)
        stk_say_figure(text, _("Demand"), stk_format_power(demand));
    if (unserved && unserved[map->period] > 0)
        stk_say_figure(text, _("Unserved"), stk_format_power(unserved[map->period]));
    say_assets(map, bus, text);
}

void stk_map_describe_hit(const StkChart *chart, const StkHit *hit, GString *text)
{
    const StkMap *map = (const StkMap *)chart;

    if (hit->item < 0 || map->period < 0)
        return;

    g_autofree char *when =
        stk_profile_period_label(chart->run->problem->input->profile, map->period);
    stk_say(text, "%s · %s", stk_map_item_name(map, hit->item), when);
    if (hit->item < map->n_buses)
        describe_bus(map, hit->item, text);
    else
        stk_say_loading(text, chart->run, hit->item - map->n_buses, map->period);
}
