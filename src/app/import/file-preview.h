/* A file's cells in a sheet, with the columns that will be used standing out. */
#pragma once

#include "app/widgets/sheet.h"
#include "io/market/market.h"

/* `layout` is NULL for a table of a case, and `table` if there is nothing to show. The table must
 * last until the next call. */
void stk_preview_table(StkSheet *sheet, const StkTable *table, const StkMarketLayout *layout);
