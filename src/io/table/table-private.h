/* The inside of a table, for the readers and writers of its formats. */
#pragma once

#include "io/table/table.h"

/* Room for a year of five-minute steps in a dozen interleaved zones. */
#define STK_MAX_TABLE_ROWS 2000000
#define STK_MAX_TABLE_COLUMNS 65536 /* a demand for every bus and a limit for every line */
#define STK_MAX_TABLE_CELLS 16000000
#define STK_MAX_CELL_BYTES 100000
#define STK_DAYS_FROM_1900_TO_1904 1462

typedef struct {
    guint first_cell;
    int length; /* up to the last filled cell */
    int line;
} StkTableRow;

/* A stricter limit, which is asked now and then while a table is read. */
typedef gboolean (*StkTableGuard)(const StkTable *table, GError **error);

struct StkTable {
    char *name, *source;
    GString *pool;  /* each cell as its kind, its text and a NUL */
    guint32 *cells; /* offsets into the pool; 0 is the empty cell */
    guint n_cells, cell_room;
    GArray *rows; /* StkTableRow */
    int n_columns, n_filled_rows;
    StkTableGuard guard;        /* may be NULL */
    gboolean has_overlong_cell; /* which was stored as empty */
    char separator;             /* of the text that it was read from; 0 if there was none */
    gboolean cut_short;         /* that text ended in the middle of the last row */
    gboolean from_1904;         /* its workbook counts days from 1904 and not from 1900 */
};

/* Appends `length` bytes of UTF-8 without the spaces around them, within the limit on a cell. */
void stk_table_add_trimmed(StkTable *table, const char *text, gsize length, StkCellKind kind);
/* The cell must not be empty. */
void stk_table_replace_cell(StkTable *table, int row, int column, const char *text,
                            StkCellKind kind);
/* "2027-01-04 06:00:00" if the cell can be a spreadsheet's day number; else NULL. */
char *stk_table_serial_date(const StkTable *table, int row, int column);
/* Turns a spreadsheet's day numbers under a heading such as "time" into dates. */
void stk_table_spell_serial_dates(StkTable *table);
/* Fails with STK_ERROR_LIMIT once the table has outgrown the limits. */
gboolean stk_table_check_size(const StkTable *table, GError **error);
/* Fails for a workbook's cell that holds an error or an uncomputed formula. */
gboolean stk_table_check_cell(const StkTable *table, int row, int column, GError **error);

/* "units.csv, row 3, column pmax". `row` may be -1 and `heading` NULL. */
char *stk_table_place(const StkTable *table, int row, const char *heading);
/* Puts that place before the message. Returns FALSE. */
gboolean stk_table_blame(const StkTable *table, int row, const char *heading, GError **error);

/* An array that owns its StkTable items. */
GPtrArray *stk_tables_new(void);
/* The tables of a file's content, which must be followed by a NUL. */
GPtrArray *stk_tables_from_bytes(GBytes *bytes, const char *path, StkTableGuard guard,
                                 const StkReadOptions *options, StkReadLog *log, GError **error);
