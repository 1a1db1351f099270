#pragma once

#include <glib.h>

/* Sets LC_NUMERIC to a locale that writes 1.234,5. If none can be made, skips the test and returns
 * FALSE. */
gboolean stk_test_use_decimal_comma(void);
