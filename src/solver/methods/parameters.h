/* Describing a method's parameters. Its record begins with a StkParameters named `common`. */
#pragma once

#include "solver/methods/pricing/pricer.h"

#include <glib/gi18n-lib.h>

typedef struct {
    StkRecord record;
    gboolean as_published;
    StkDispatchRoutine dispatch;
} StkParameters;

extern const StkChoice stk_dispatch_routine_choices[];

#define STK_PARAMETER(Type, member, kind, default_value, least, most, name, sentence)              \
    {                                                                                              \
        .key = #member, .label = (name), .help = (sentence), .type = (kind),                       \
        .offset = offsetof(Type, member), .fallback = (default_value), .low = (least),             \
        .high = (most)                                                                             \
    }

#define STK_COUNT_PARAMETER(Type, member, ...)                                                     \
    STK_PARAMETER(Type, member, STK_FIELD_WHOLE, __VA_ARGS__)
#define STK_NUMBER_PARAMETER(Type, member, ...)                                                    \
    STK_PARAMETER(Type, member, STK_FIELD_NUMBER, __VA_ARGS__)
#define STK_SHARE_PARAMETER(Type, member, default_value, ...)                                      \
    STK_NUMBER_PARAMETER(Type, member, default_value, 0, 1, __VA_ARGS__)

#define STK_CHOICE_PARAMETER(Type, member, list, default_value, name, sentence)                    \
    {                                                                                              \
        .key = #member, .label = (name), .help = (sentence), .type = STK_FIELD_CHOICE,             \
        .offset = offsetof(Type, member), .fallback = (default_value), .choices = (list)           \
    }

#define STK_AS_PUBLISHED_PARAMETER                                                                 \
    STK_PARAMETER(StkParameters, as_published, STK_FIELD_FLAG, FALSE, 0, 1, N_("As published"),    \
                  N_("Run the method as its paper gives it, without Stoker’s additions."))

#define STK_DISPATCH_PARAMETER                                                                     \
    STK_CHOICE_PARAMETER(StkParameters, dispatch, stk_dispatch_routine_choices,                    \
                         STK_DISPATCH_MERIT, N_("Dispatch routine"),                               \
                         N_("How each period is priced during the search."))

#define STK_PARAMETERS_TYPE(Type, fields)                                                          \
    {                                                                                              \
        "parameters", sizeof(Type), fields, G_N_ELEMENTS(fields)                                   \
    }

/* Parameters that several methods have. */

#define STK_EXCHANGE_PARAMETER(Type)                                                               \
    STK_SHARE_PARAMETER(                                                                           \
        Type, exchange, 0.5, N_("Exchange moves"),                                                 \
        N_("The share of moves in which a second unit makes the opposite change."))

#define STK_TABU_SIZE_PARAMETER(Type)                                                              \
    STK_COUNT_PARAMETER(Type, tabu_size, 7, 1, 100, N_("Tabu list size"),                          \
                        N_("How many moves each unit’s tabu list holds."))

#define STK_NEIGHBOURS_PARAMETER(Type, default_value)                                              \
    STK_COUNT_PARAMETER(Type, neighbours, default_value, 1, 10000, N_("Neighbours"),               \
                        N_("How many neighbours are drawn for one tabu step."))

#define STK_POPULATION_PARAMETER(Type, default_value)                                              \
    STK_COUNT_PARAMETER(Type, population, default_value, 4, 2000, N_("Population"),                \
                        N_("The number of schedules in a generation."))

#define STK_GENERATIONS_PARAMETER(Type, default_value)                                             \
    STK_COUNT_PARAMETER(Type, generations, default_value, 1, 1e6, N_("Generations"),               \
                        N_("The most generations to breed."))

#define STK_CROSSOVER_PARAMETER(Type, default_value)                                               \
    STK_SHARE_PARAMETER(Type, crossover, default_value, N_("Crossover rate"),                      \
                        N_("The chance that a child has two parents."))

#define STK_MUTATION_PARAMETER(Type, default_value)                                                \
    STK_SHARE_PARAMETER(Type, mutation, default_value, N_("Mutation rate"),                        \
                        N_("How often the method’s mutation is applied."))

#define STK_TABU_SHARE_PARAMETER(Type, default_value)                                              \
    STK_SHARE_PARAMETER(Type, tabu_share, default_value, N_("Tabu offspring"),                     \
                        N_("The share of each generation that tabu search breeds."))

#define STK_TEMPERATURE_PARAMETER(Type)                                                            \
    STK_NUMBER_PARAMETER(Type, temperature, 5000, 1e-6, 1e12, N_("Initial temperature"),           \
                         N_("The first temperature, in the case’s currency."))
