/* A grid of text cells: a CSV file, a sheet or the clipboard. */
#pragma once

#include "io/reading.h"

typedef enum {
    STK_CELL_TYPED,      /* as someone typed it: text, or a number in any spelling */
    STK_CELL_TEXT,       /* text that must be kept exactly */
    STK_CELL_NUMBER,     /* an exact number in the C locale */
    STK_CELL_TIME,       /* "2027-01-04 06:00:00", or only its date or its time of day */
    STK_CELL_ERROR,      /* a workbook's "#REF!" and the like */
    STK_CELL_UNCOMPUTED, /* a formula for which the workbook stores no value */
} StkCellKind;

typedef struct StkTable StkTable;

/* `name` is the sheet's or the file's without extension; `source` is how messages refer to it. */
StkTable *stk_table_new(const char *name, const char *source);
void stk_table_free(StkTable *table);

/* Begins a row; `line` is its number in the file, from 1, or 0 for the next. */
void stk_table_add_row(StkTable *table, int line);
/* These append a cell to the last row. A number that is not finite makes an empty cell. */
void stk_table_add_cell(StkTable *table, const char *text, StkCellKind kind);
void stk_table_add_text(StkTable *table, const char *text);
void stk_table_add_number(StkTable *table, double value);

const char *stk_table_name(const StkTable *table);
const char *stk_table_source(const StkTable *table);
int stk_table_n_rows(const StkTable *table);
int stk_table_n_columns(const StkTable *table);           /* of the longest row */
int stk_table_row_length(const StkTable *table, int row); /* up to its last filled cell */
int stk_table_line(const StkTable *table, int row);
/* UTF-8, without stray spaces; "" outside the table. */
const char *stk_table_cell(const StkTable *table, int row, int column);
StkCellKind stk_table_cell_kind(const StkTable *table, int row, int column);

/* Pasted cells, in UTF-8: tabs if there are any, else semicolons or commas. A single column of
 * numbers with decimal commas stays one column. Empty rows within the block are kept. */
StkTable *stk_table_from_text(const char *text, GError **error);
/* Every sheet of a workbook, or the one table of a text file; never empty. The array owns its
 * StkTable items. */
GPtrArray *stk_tables_from_file(const char *path, const StkReadOptions *options, StkReadLog *log,
                                GError **error);

/* For the clipboard, numbers with the given mark. Text that a spreadsheet would take for a formula
 * is guarded by an apostrophe, which reading removes. */
char *stk_table_to_tsv(const StkTable *table, StkDecimalMark mark);
char *stk_table_to_csv(const StkTable *table);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkTable, stk_table_free)
