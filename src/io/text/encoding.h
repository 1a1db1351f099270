/* Text files in any encoding, as UTF-8. */
#pragma once

#include "io/reading.h"

/* The result has no byte-order mark and no NUL but the one that follows it, as one must follow
 * `bytes`. An encoding that had to be guessed gets a warning. Messages name `source`. */
GBytes *stk_decode_text(GBytes *bytes, const char *source, const StkReadOptions *options,
                        StkReadLog *log, GError **error);

/* The line, from 1, on which `at` lies. */
int stk_line_at(const char *text, const char *at);
