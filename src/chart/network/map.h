/* The map of a run's grid in one period: buses coloured by price, and lines and links by loading.
 * It shows the period of the view's cursor, or without one the most congested. Its items, in hits
 * and in StkMapView, are the buses and then the ties of model/congestion.h. */
#pragma once

#include "chart/kinds.h"

/* A large grid without coordinates takes a moment to lay out, so a window should call this on a
 * thread. The chart is empty if there are no lines or links. */
StkChart *stk_map_chart_new(const StkRun *run);
gboolean stk_chart_is_map(const StkChart *chart);

/* The rest needs a map that is not empty. */

int stk_map_default_period(const StkChart *chart);
int stk_map_item_of_tie(const StkChart *chart, int tie);
/* The item of that name, or else the first with the text in its name, in any case; -1 if none. */
int stk_map_find(const StkChart *chart, const char *text);

/* These speak of the map as it was last drawn or arranged. */

/* A `factor` above 1 zooms in. The point (x, y) stays where it is; NAN means the selected item if
 * it is in sight, or else the middle. */
void stk_map_zoom(const StkChart *chart, StkMapView *view, double factor, double x, double y);
void stk_map_pan(const StkChart *chart, StkMapView *view, double dx, double dy);
/* Selects an item, and pans to it if it is out of sight. With `closely`, a crowded map also zooms
 * in until names can be read. */
void stk_map_go_to(const StkChart *chart, StkMapView *view, int item, gboolean closely);
void stk_map_locate(const StkChart *chart, int item, double *x, double *y);
/* The item `step` places from the selected one, among the ties from the most heavily loaded, or
 * among the buses from the dearest. */
int stk_map_next_item(const StkChart *chart, gboolean among_buses, int step);
