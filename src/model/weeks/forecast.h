/* The series of a profile that follows another. */
#pragma once

#include "model/project.h"

/* Fills every lane of `next` from period `first` on. It begins `offset` seconds after `before`, and
 * has its lanes.
 *
 * A period takes the first of these that has its dates: `before` and the plans that it re-planned,
 * the kept imports from the newest, and the project's other profiles. Failing those it is copied
 * from the same weekday and time on the clock, or from the same time on the last day there is, and
 * marked; a profile shorter than a day is repeated. `notes`, which may be NULL, gets a sentence for
 * each file or other profile that was used.
 */
void stk_forecast_fill(const StkProject *project, const StkProfile *before, gint64 offset,
                       StkProfile *next, int first, GPtrArray *notes);
