/* The modified priority list, which `mpl-css` begins with. */
#pragma once

#include "solver/methods/heuristic.h"

typedef struct {
    StkParameters common;
    double depth, width, candidates, look_ahead;
} StkMplParameters;

#define STK_MPL_PARAMETERS                                                                         \
    STK_COUNT_PARAMETER(StkMplParameters, depth, 4, 1, 20, N_("Depth"),                            \
                        N_("How many units of the priority list a candidate set may replace.")),   \
        STK_COUNT_PARAMETER(StkMplParameters, width, 8, 1, 50, N_("Width"),                        \
                            N_("How many different units are tried in their place.")),             \
        STK_COUNT_PARAMETER(StkMplParameters, candidates, 30, 1, 1000, N_("Candidates"),           \
                            N_("The most candidate sets to simulate for one period.")),            \
        STK_COUNT_PARAMETER(StkMplParameters, look_ahead, 24, 0, 8784, N_("Look-ahead"),           \
                            N_("How many hours each simulation runs ahead."))

/* Returns a draft that has been repaired and noted. */
StkDraft *stk_mpl_draft(StkHeuristic *heuristic, const StkMplParameters *parameters);
