/* What the parts of the map share. */
#pragma once

#include "chart/frame/chart-private.h"
#include "chart/network/layout.h"
#include "chart/network/map.h"
#include "model/congestion.h"

#define STK_MAP_GROUND ((StkTint){0xf7f8faff, 0x212327ff})
#define STK_MAP_LEGEND_WIDTH 14.0 /* ems */

/* A stretch of the screen. */
typedef struct {
    StkPlace from, to;
} StkStroke;

typedef struct {
    const char *name;
    GArray *corners; /* the buses (int) of its convex hull, clockwise on the screen */
} StkOutline;

typedef struct {
    StkChart chart;
    int n_buses, n_ties;
    StkPlace *places, size;
    gboolean has_coordinates;
    float *lanes;     /* per tie: its place among those in parallel, counted from their middle */
    GArray *outlines; /* StkOutline, of the areas that keep to themselves */
    int default_period;

    /* Of the period on show. */
    int period;
    gboolean after_loss;
    StkLoading *loadings;
    double *prices;
    StkAxisRange price_range; /* of all buses; empty without prices */
    StkAxisRange ramp;        /* the part of it that the colours span */

    /* Of the view on show, in cairo units. */
    StkPlace origin, scale;
    double pitch;  /* between buses, if they were spread evenly */
    double radius; /* of a bus */
} StkMap;

static inline StkPlace stk_map_point(const StkMap *map, int bus)
{
    return (StkPlace){map->origin.x + map->scale.x * map->places[bus].x,
                      map->origin.y + map->scale.y * map->places[bus].y};
}

const char *stk_map_item_name(const StkMap *map, int item);
StkStroke stk_map_stroke(const StkMap *map, int tie);
/* Cuts it to the plot and a little beyond. FALSE if none of it is in sight. */
gboolean stk_map_clip(const StkMap *map, StkStroke *stroke);
gboolean stk_map_shows(const StkMap *map, StkPlace point, double slack);
/* Ties from the most heavily loaded, and at their limits by shadow price; or buses from the
 * dearest. Free it with g_free(). */
int *stk_map_ranking(const StkMap *map, gboolean of_buses);

void stk_map_arrange(StkChart *chart);
void stk_map_refine_hit(const StkChart *chart, StkHit *hit);
void stk_map_describe_hit(const StkChart *chart, const StkHit *hit, GString *text);
GArray *stk_map_outline_areas(const StkMap *map);

void stk_map_draw(StkChart *chart);
void stk_map_draw_labels(StkMap *map);
void stk_map_draw_legend(StkMap *map);

/* From 0 for the cheapest to 1 for the dearest. */
StkTint stk_price_tint(double share);
StkTint stk_load_tint(StkLoad load);
/* Strokes the path as a tie of that load, on a map whose buses have that radius. */
void stk_paint_tie(StkCanvas *canvas, StkLoad load, gboolean is_link, double radius);
/* The sign in the middle of a tie that is overloaded or out of service. */
void stk_draw_tie_sign(StkCanvas *canvas, StkLoad load, StkPlace at);
