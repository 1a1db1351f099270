/* CSV and its relatives. */
#pragma once

#include "io/table/table.h"

/* Adds the rows of a file's UTF-8 text to the table, leaving out the empty ones. */
gboolean stk_delimited_read(StkTable *table, const char *text, GError **error);
