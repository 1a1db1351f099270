/* The JSON files of the IEEE PES unit commitment benchmark, pglib-uc. */
#pragma once

#include "io/case/places.h"
#include "io/text/json.h"

StkCase *stk_pglib_read(const StkJson *json, StkPlaces *places, GError **error);
