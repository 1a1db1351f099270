/* Workbooks. */
#pragma once

#include "io/table/table-private.h"

/* A table for each sheet that is not empty. Formulas give their last computed value. */
GPtrArray *stk_xlsx_read(GBytes *bytes, const char *source, StkTableGuard guard, GError **error);

/* A sheet for each table, with its first row as headings. Text is never a formula. A workbook keeps
 * 16 digits; with `exact`, a number that needs 17 is written as text instead. */
gboolean stk_xlsx_write(const GPtrArray *tables, gboolean exact, const char *path, GError **error);
