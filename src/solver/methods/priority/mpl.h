/* The modified priority list, which `mpl-css` begins with. */
#pragma once

#include "solver/methods/heuristic.h"

typedef struct {
    StkParameters common;
    double depth, width, candidates, look_ahead, passes;
} StkMplParameters;

#define STK_MPL_PARAMETERS                                                                         \
    STK_COUNT_PARAMETER(                                                                           \
        StkMplParameters, depth, 20, 1, 50, N_("Depth"),                                           \
        N_("The most units of the priority list that a candidate set may replace.")),              \
        STK_COUNT_PARAMETER(StkMplParameters, width, 4, 1, 50, N_("Width"),                        \
                            N_("How many different units are tried in their place.")),             \
        STK_COUNT_PARAMETER(StkMplParameters, candidates, 100, 1, 1000, N_("Candidates"),          \
                            N_("The most candidate sets to simulate for one period.")),            \
        STK_COUNT_PARAMETER(StkMplParameters, look_ahead, 24, 0, 8784, N_("Look-ahead"),           \
                            N_("How many hours each simulation runs ahead.")),                     \
        STK_COUNT_PARAMETER(                                                                       \
            StkMplParameters, passes, 6, 1, 1000, N_("Passes"),                                    \
            N_("The most passes; in each after the first, simulations rejoin the best schedule."))

#define STK_MPL_PUBLISHED "passes=1 look_ahead=8784"
#define STK_MPL_ADDITIONS "depth width candidates look_ahead passes"

/* With additions. Returns a solution that has been repaired and noted. */
StkSolution *stk_mpl_solution(StkHeuristic *heuristic, const StkMplParameters *parameters);
/* Algorithm 2 as published. Returns a new commitment, [unit * n_periods + t], which may break
 * minimum down times. */
guint8 *stk_mpl_commitment(StkHeuristic *heuristic);
/* That commitment with units kept on through the gaps (figure 3), repaired and noted. */
StkSolution *stk_mpl_keep_minimum_down_times(StkHeuristic *heuristic, const guint8 *on);
