/* The spellings of a number. */
#pragma once

#include "io/table/table.h"

typedef struct {
    double with_point, with_comma; /* its value under each decimal mark; equal unless ambiguous */
    StkDecimalMark proves;         /* the mark that this spelling must be using, if any */
    char doubtful;                 /* the '.' of "1.234" or the ',' of "1,234"; otherwise 0 */
} StkSpelling;

gboolean stk_spell_number(const char *text, StkSpelling *spelling);

/* The mark to read the table's typed numbers with: the chosen one, else the one that they prove. */
StkDecimalMark stk_table_choose_mark(const StkTable *table, const StkReadOptions *options);
/* The mark for one cell. It fails on "1.234" if `mark` is open and the table is not plain CSV,
 * because spreadsheets that write semicolons often write that for a thousand and more. */
gboolean stk_table_cell_mark(const StkTable *table, int row, int column, StkDecimalMark *mark,
                             GError **error);
gboolean stk_table_number(const StkTable *table, int row, int column, StkDecimalMark mark,
                          double *value, GError **error);
gboolean stk_table_has_number(const StkTable *table, int row, int column);

/* Whether any is not NAN. `values` may be NULL. */
gboolean stk_has_values(const double *values, int count);
/* For sorting gint64 items. */
int stk_compare_int64(gconstpointer a, gconstpointer b);
