/* What the files of the workbook reader share. */
#pragma once

#include "io/table/table-private.h"
#include "io/workbook/package.h"

/* What a cell's number format makes of its number. */
typedef enum {
    STK_SHOWN_AS_NUMBER,
    STK_SHOWN_AS_TIME,
    STK_SHOWN_AS_DURATION, /* [h]:mm */
    STK_SHOWN_AS_PERCENT,
    STK_SHOWN_WITH_MEASURE, /* 0 "kW" */
} StkShown;

typedef struct {
    StkPackage *package;
    StkTableGuard guard;
    StkReadLog *log;
    GByteArray *styles;    /* a StkShown for each cell style */
    GString *strings;      /* the shared ones, each ending in a NUL */
    GArray *string_starts; /* guint32 */
    gboolean from_1904;
    gboolean uncalculated;     /* its writer left the formulas for a spreadsheet to compute */
    gsize n_cells, cell_bytes; /* of the sheets so far */
} StkBook;

/* Lines count from 1 and columns from 0. */
typedef struct {
    int first_line, last_line, first_column, last_column;
} StkBookRange;

gboolean stk_book_read_styles(StkBook *book, const char *part, const char *source, GError **error);
gboolean stk_book_read_strings(StkBook *book, const char *part, const char *source, GError **error);
StkTable *stk_book_read_sheet(StkBook *book, const char *part, const char *name, const char *source,
                              GError **error);
/* Replaces the table by one in which the cells that `ranges` cover have their range's value. */
gboolean stk_sheet_spread_merged(StkTable **table, const GArray *ranges, StkReadLog *log,
                                 GError **error);

long stk_xml_whole_attribute(StkXml *xml, const char *name, long fallback);
gboolean stk_xml_flag_attribute(StkXml *xml, const char *name);
/* Adds an item to a list for a message, or an ellipsis once that is long. */
void stk_list_append(GString *list, const char *item);
