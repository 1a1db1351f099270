/* A sketch of the whole horizon as one small linear programme. It knows costs, demand, levels,
 * rivers and summed limits. It knows nothing of starts, ramps, reserve or the grid. */
#pragma once

#include "studies/roll/course.h"

/* Both arrays have a row of n_periods + 1 items, each for the moment before that period. `levels`
 * has a row for each level, and holds on entry the course to keep to where it costs nothing. `uses`
 * has a row for each allowance, and gets the running sum of what the sketch uses. `price` is a
 * high price of energy. Returns FALSE, and changes nothing, if the programme was not solved. */
gboolean stk_sketch_horizon(const StkCourse *course, double price, double *levels, double *uses);
