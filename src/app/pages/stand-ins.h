/* What a table shows faintly in place of a cell's own value, or beside a row. */
#pragma once

#include "model/case.h"

/* The range of the series that gives the field by period, or the value that an empty cell stands
 * for, with the reason. NULL if the cell's own value counts. */
char *stk_field_stand_in(const StkCase *input, const StkField *field, gconstpointer record,
                         int decimals, char **reason);
/* "At most 90,000 GJ in every 24 h", for an StkLimit. NULL if it has no bound. */
char *stk_limit_in_words(const StkSettings *settings, const StkProfile *profile,
                         gconstpointer limit);
