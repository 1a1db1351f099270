/* Load and price files as market operators publish them. Get the table from
 * stk_tables_from_file(), guess its layout, let the user correct the guess, then read the series.
 */
#pragma once

#include "io/market/series.h"
#include "io/table/table.h"

typedef enum {
    STK_STAMP_START,
    STK_STAMP_END, /* "hour ending" */
} StkStamp;

typedef enum {
    STK_MEASURE_AS_IS, /* MW, a price or a temperature */
    STK_MEASURE_KW,
    STK_MEASURE_GW,
    STK_MEASURE_MWH, /* energy in each period */
    STK_MEASURE_KWH,
    STK_MEASURE_GWH,
    STK_MEASURE_PER_KWH, /* a price */
    STK_MEASURE_CENTS_PER_KWH,
} StkMeasure;

/* Keys: "start", "end"; "as-is", "kw", "gw", "mwh", "kwh", "gwh", "per-kwh", "cents-per-kwh". */
extern const StkChoice stk_stamp_choices[], stk_measure_choices[];

typedef struct {
    char *heading;       /* "Column 3" if the file has none */
    gboolean has_values; /* it holds numbers, and is no part of the time */
    StkMeasure measure;  /* by its heading */
    StkSeries series;    /* what it seems to be: demand, price, ... */
} StkMarketColumn;

/* A guess. Any member from `time_column` on may be changed; strings are owned. */
typedef struct {
    int header_row; /* of the table; -1 if there is none */
    int first_row;  /* of data */
    StkMarketColumn *columns;
    int n_columns;
    /* With one row for each day, its periods are `day_columns` columns from `value_column`. */
    int day_columns; /* 0 otherwise */

    int time_column;     /* a time stamp, a range of two, or a date */
    int hour_column;     /* the time of day, or its number, beside a date; -1 if none */
    int interval_column; /* the number of the period within that hour; -1 if none */
    int repeat_column;   /* marks the repeated autumn hour; -1 if none */
    int value_column;    /* -1 if several could be meant; see stk_market_choose_column() */
    StkMeasure measure;
    int area_column; /* tells interleaved zones apart; -1 if there is only one */
    char *area;      /* the one to read; NULL until chosen */
    /* Such as "Europe/Berlin"; NULL if nothing in the file tells. Stamps that are marked as UTC or
     * carry an offset are read as such, whatever the zone. */
    char *time_zone;
    StkStamp stamp;
    StkDateOrder date_order;     /* DETECT if the file does not settle it */
    StkDecimalMark decimal_mark; /* likewise */
} StkMarketLayout;

/* Fails only if the table has no times or no numbers. */
StkMarketLayout *stk_market_guess(const StkTable *table, const StkReadOptions *options,
                                  GError **error);
void stk_market_layout_free(StkMarketLayout *layout);

/* Sets `value_column` and its `measure`. */
void stk_market_set_column(StkMarketLayout *layout, int column);
/* The same by heading: exact, else in any letter case, else by a unique part of it. The name of an
 * interleaved zone sets `area`. The message lists the columns. */
gboolean stk_market_choose_column(StkMarketLayout *layout, const StkTable *table, const char *name,
                                  GError **error);
/* The interleaved zones in order of appearance; empty if there is no `area_column`. */
GStrv stk_market_areas(const StkMarketLayout *layout, const StkTable *table);

/* Missing values and missing rows are NAN. What is still open in the layout fails with
 * STK_ERROR_AMBIGUOUS, and `log->question` says which. A year of quarter hours takes a few
 * hundredths of a second, so a preview may call this after every change. */
StkTimeSeries *stk_market_read(const StkMarketLayout *layout, const StkTable *table,
                               StkReadLog *log, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkMarketLayout, stk_market_layout_free)
