/* The places at which `mpl-css` rearranges a solution, and the search space about each (Wu et al.
 * 2017, 3.1.3). A site reverses one unit for a while; a position then picks, hour by hour, which of
 * the other units close the gap and which stop. */
#pragma once

#include "solver/methods/solution/solution.h"

typedef struct {
    int unit;
    StkSpan span;
    guint8 state;
} StkSite;

/* An array of StkSite, in random order. Of units alike in kind and row only one has sites. */
GArray *stk_sites_list(const StkSolution *solution, StkWorkspace *work);
int stk_site_dimensions(const StkRules *rules, const StkSite *site);
/* Rearranges the solution, and returns its score; or INFINITY if the site leads to no solution as
 * feasible as the one before. Each coordinate is at least 0 and below 1. */
double stk_site_rearrange(const StkSite *site, const double *position, StkSolution *solution,
                          StkWorkspace *work);
