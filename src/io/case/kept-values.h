/* The values that a dated table of periods leaves as they were, because its cells are empty. */
#pragma once

#include "io/reading.h"
#include "model/profile.h"

/* Warns of them by series. Call it before the values of `read` are placed in `profile`, with the
 * log that has the table's columns. */
void stk_warn_of_kept_values(const StkProfile *profile, const StkProfile *read, const char *source,
                             StkReadLog *log);
