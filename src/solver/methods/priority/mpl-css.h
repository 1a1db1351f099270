/* The parameters of `mpl-css`, and its published form. */
#pragma once

#include "solver/methods/priority/mpl.h"

typedef struct {
    StkMplParameters mpl;
    double particles, iterations, patience, sites;
} StkMplCssParameters;

/* A unit that stayed on for its minimum down time, and the span in which it could rest instead. */
typedef struct {
    int unit;
    StkSpan span;
    double saving; /* equation 17 */
} StkLongerStop;

/* Equations 16 and 17: an array of StkLongerStop, from the greatest saving. `on` is the commitment
 * of algorithm 2, and `reference` is that after figure 3, scored. */
GArray *stk_list_longer_stops(const guint8 *on, StkSolution *reference, StkWorkspace *work);

void stk_mpl_css_as_published(StkHeuristic *heuristic, const StkMplCssParameters *parameters);
