/* Files that gzip has packed. */
#pragma once

#include <glib.h>

/* The unpacked content, within the limit on its size; or `bytes` again if they are not packed. The
 * result is followed by a NUL, as `bytes` must be. */
GBytes *stk_gunzip(GBytes *bytes, const char *source, GError **error);
