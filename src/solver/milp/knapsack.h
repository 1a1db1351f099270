/* Cutting planes for a covering row of bounded whole numbers. It may also have real columns, with
 * positive factors and a least value of 0. */
#pragma once

#include "solver/linear/program.h"

/* Adds to `cuts`, for each row of `knapsacks`, an inequality that `solution` breaks and that every
 * whole-number point of the row between `lower` and `upper` keeps, if it finds one. */
void stk_separate_knapsacks(const StkProgram *program, const StkRows *knapsacks,
                            const double *lower, const double *upper, const double *solution,
                            StkRows *cuts);
