/* What the periods to come plainly cannot do without, found for each resource or limit alone. Every
 * row here has n_periods + 1 items, each for the moment before that period. */
#pragma once

#include "studies/roll/course.h"

/* Per period: by how much all the assets together can exceed the demand that must be served. */
double *stk_course_spare_power(const StkCourse *course);
/* The least level from which `final` can still be reached. */
void stk_course_level_floors(const StkCourse *course, int level, double final, const double *spare,
                             double *floors);
/* Running sums of the least and of the most that the periods can add to an allowance. */
void stk_course_use_range(const StkCourse *course, const StkAllowance *allowance,
                          const double *spare, double *least, double *most);
