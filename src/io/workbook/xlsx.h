/* Workbooks. */
#pragma once

#include "io/table/table-private.h"

/* A table for each sheet that is not empty. Formulas give their last computed value. What is hidden
 * or merged is read, with a warning. */
GPtrArray *stk_xlsx_read(GBytes *bytes, const char *source, StkTableGuard guard, StkReadLog *log,
                         GError **error);
/* "D3" for line 3 and column 3; a line of 0 or a column of -1 is left out. */
char *stk_cell_reference(int line, int column);

/* A sheet for each table, with its first row as headings. Text is never a formula. A workbook keeps
 * 16 digits; with `exact`, a number that needs 17 is written as text instead. */
gboolean stk_xlsx_write(const GPtrArray *tables, gboolean exact, const char *path, GError **error);
