/* Time zones by the names that people give them, and the instants that their clocks show. */
#pragma once

#include <glib.h>

/* A zone by its name in any letter case, or by its offset: "+07:00", "UTC+7" and "GMT+7" are all
 * seven hours ahead of UTC. An empty name is UTC. NULL if there is none. */
GTimeZone *stk_time_zone_find(const char *name);
/* Reads an offset such as "+7", "-03:30", "+0530" or "UTC+5.5" at the beginning of `text`, as
 * seconds ahead of UTC. Returns what follows it, or NULL if there is none. */
const char *stk_read_utc_offset(const char *text, int *seconds);

/* The instants at which the zone's clocks show `local`, in seconds since 1970, earliest first.
 * Returns how many there are: 0 in the hour that spring skips, 2 in the one that autumn repeats. */
int stk_zone_instants(GTimeZone *zone, gint64 local, gint64 instants[2]);
/* The first of them, or the end of the skipped hour. */
gint64 stk_zone_first_instant(GTimeZone *zone, gint64 local);
/* A time in ISO 8601. Without an offset it is the first instant at which the zone's clocks show it.
 * NULL if it is no such text. */
GDateTime *stk_time_from_text(const char *text, GTimeZone *zone);
