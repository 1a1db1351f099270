/* Tables that make sense only beside the project, such as new fuel prices for its units. */
#pragma once

#include "io/case/case-tables.h"

int stk_loose_table_guess_kind(const StkTable *table, const StkCase *input);
