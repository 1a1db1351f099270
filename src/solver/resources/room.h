/* The reserve of a resource that has a level: it needs room in its power, and in its level for as
 * long as reserve must last. */
#pragma once

#include "solver/system/resource.h"

/* One resource in one period. */
typedef struct {
    int resource, period;
    int discharge, charge, level; /* variables; `charge` is -1 if there is none */
    double most_discharge, most_charge;
    double least_level, most_level;
    /* The MWh at the grid for each MWh of level. Downwards it is 0 if the level sets no limit. */
    double yield_up, yield_down;
} StkRoom;

/* Adds the variables of spinning reserve and of the products, with their constraints. */
void stk_describe_room(StkBuilder *builder, const StkProblem *problem, const StkRoom *room);
