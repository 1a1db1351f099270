/* Times as a planner types or pastes them. */
#pragma once

#include "model/timeline.h"

/* Reads a date with or without a time, in any spelling that leaves no doubt, or a period's label
 * such as "Tue 06:00", on the profile's clock. As an `end`, a date alone takes in that day. */
gboolean stk_read_typed_time(const StkProfile *profile, const char *text, gboolean end,
                             gint64 *instant, GError **error);
/* The same for the end of what begins at `begin`, where "Tue 06:00" is the next such time. */
gboolean stk_read_typed_end(const StkProfile *profile, const char *text, gint64 begin,
                            gint64 *instant, GError **error);
