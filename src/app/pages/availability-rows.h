/* The availability table, as rows of a sheet. */
#pragma once

#include "app/pages/record-rows.h"

extern const StkRowsKind stk_availability_rows;
