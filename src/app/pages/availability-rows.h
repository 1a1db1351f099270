/* The two tables of availability. Both show and take dates if the profile has them. */
#pragma once

#include "app/pages/record-rows.h"

extern const StkRowsKind stk_calendar_rows;     /* the project's */
extern const StkRowsKind stk_availability_rows; /* the profile's own */
