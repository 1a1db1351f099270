/* Solving the next window of a line, whatever that takes. */
#pragma once

#include "solver/solve.h"
#include "studies/roll/guide.h"
#include "studies/roll/stretch.h"

typedef struct {
    const StkCourse *course;
    const StkGuide *guide;
    const StkOptions *options;
    GCancellable *cancellable; /* may be NULL */
} StkRoller;

/* Each returns a floating stretch. NULL means an error, that it was cancelled, or what is said
 * below. */

/* Solves the window alone; NULL if it has no schedule. `start`, a stretch, may be NULL. */
GVariant *stk_roller_try(const StkRoller *roller, StkRollWindow window, const StkHandover *before,
                         GVariant *start, GError **error);
/* For a window that has no schedule after `line`, which begins at period 0. The stretch goes back
 * over earlier windows, or else is a failure that says why. */
GVariant *stk_roller_step_back(const StkRoller *roller, StkRollWindow window, const GPtrArray *line,
                               GError **error);
