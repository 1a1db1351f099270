#include "app/edits/loose-tables.h"

int stk_loose_table_guess_kind(const StkTable *table, const StkCase *input)
{
    return stk_table_guess_kind(table, input, NULL);
}
