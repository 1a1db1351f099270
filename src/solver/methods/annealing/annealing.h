/* The parameters that `annealing` and `annealing-tabu` share. */
#pragma once

#include "solver/methods/parameters.h"

#define STK_CHAIN_PARAMETERS(Type, default_chains)                                                 \
    STK_COUNT_PARAMETER(Type, chain_length, 150, 1, 1e6, N_("Chain length"),                       \
                        N_("Trials at one temperature, for each ten units and 24 hours.")),        \
        STK_COUNT_PARAMETER(Type, chains, default_chains, 1, 1e7, N_("Chains"),                    \
                            N_("The most chains in one cooling.")),                                \
        STK_COUNT_PARAMETER(                                                                       \
            Type, coolings, 6, 1, 1e4, N_("Coolings"),                                             \
            N_("How often a day of ten units is annealed afresh; larger cases get fewer.")),       \
        STK_NUMBER_PARAMETER(Type, distance, 0.3, 0.001, 10, N_("Distance parameter"),             \
                             N_("The smaller it is, the slower the polynomial-time cooling.")),    \
        STK_NUMBER_PARAMETER(Type, tolerance, 1e-5, 1e-12, 0.1, N_("Stop parameter"),              \
                             N_("The smaller it is, the later the polynomial-time cooling ends."))
