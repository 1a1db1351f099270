/* Time zones as POSIX writes them, such as JST-9 and CET-1CEST, in which the sign is reversed. */
#pragma once

#include <glib.h>

/* NULL unless the name can mean nothing else: it is well known, or it has a summer time. People
 * write "ICT+7" for seven hours ahead of UTC, which POSIX reads as seven behind. */
GTimeZone *stk_posix_zone_find(const char *name);
/* For a name that is in such doubt but was once read as POSIX reads it: the offset that it meant,
 * such as "UTC+09:00" for "WIT-9". NULL for any other name. */
char *stk_posix_zone_to_offset(const char *name);
