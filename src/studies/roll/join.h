/* The stretches of a roll as one checked run. */
#pragma once

#include "studies/roll/roll.h"
#include "studies/roll/stretch.h"

StkRoll *stk_roll_join(const StkCourse *course, const GPtrArray *line, const StkStudy *study,
                       GError **error);
void stk_roll_free(StkRoll *roll);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRoll, stk_roll_free)
