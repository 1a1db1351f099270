/* Tables that make sense only beside the project, such as new fuel prices for its units or a
 * forecast under the name of its wind farm. */
#pragma once

#include "io/case/case-tables.h"

/* As stk_table_guess_kind(), which it tries first. */
int stk_loose_table_guess_kind(const StkTable *table, const StkCase *input);
/* A copy that the readers understand: renewables have their full headings, and units their pmax. */
StkTable *stk_loose_table_complete(const StkTable *table, StkTableKind kind, const StkCase *input);
