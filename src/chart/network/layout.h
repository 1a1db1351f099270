/* Where the buses of a network are drawn. The same network always gets the same places. */
#pragma once

#include <glib.h>

typedef struct {
    double x, y;
} StkPlace;

typedef struct {
    int from, to;
} StkEdgeEnds;

/* The neighbours of bus i are `neighbours[first[i]]` up to `neighbours[first[i + 1]]`. */
typedef struct {
    int n_buses;
    int *first, *neighbours;
} StkGraph;

StkGraph stk_graph_new(int n_buses, const StkEdgeEnds *edges, int n_edges);
void stk_graph_clear(StkGraph *graph);

/* Places whose distances follow the number of lines between buses, with the long side level. */
void stk_lay_out(const StkGraph *graph, StkPlace *places);

/* Turns coordinates, which may be NAN, into places that lie apart, with y downwards. Their box
 * begins at (0, 0) and its longer side is 1; `size` gets both sides. Returns FALSE if too few
 * coordinates were of use, and the network was laid out instead. */
gboolean stk_place_buses(const StkGraph *graph, StkPlace *places, StkPlace *size);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkGraph, stk_graph_clear)
