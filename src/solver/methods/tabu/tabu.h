/* The parameters that `tabu` and `tabu-advanced` share. */
#pragma once

#include "solver/methods/parameters.h"
#include "solver/methods/tabu/tabu-list.h"

#define STK_TABU_SEARCH_PARAMETERS(Type, default_entry, default_patience)                          \
    STK_CHOICE_PARAMETER(Type, entry, stk_tabu_kind_choices, default_entry, N_("Tabu entry"),      \
                         N_("What the tabu list records of a move.")),                             \
        STK_TABU_SIZE_PARAMETER(Type), STK_NEIGHBOURS_PARAMETER(Type, 40),                         \
        STK_COUNT_PARAMETER(Type, iterations, 6000, 1, 1e8, N_("Iterations"),                      \
                            N_("The most moves to make.")),                                        \
        STK_COUNT_PARAMETER(Type, patience, default_patience, 1, 1e8, N_("Patience"),              \
                            N_("How many moves without a better schedule end a search.")),         \
        STK_EXCHANGE_PARAMETER(Type)
