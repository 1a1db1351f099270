/* The JSON files of the IEEE PES unit commitment benchmark, pglib-uc. */
#pragma once

#include "io/case/places.h"

/* `bytes` must be followed by a NUL. */
StkCase *stk_pglib_read(GBytes *bytes, const char *path, const StkReadOptions *options,
                        StkPlaces *places, StkReadLog *log, GError **error);
