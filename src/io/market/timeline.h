/* From the dates and times in a table to the instants at which its periods begin. */
#pragma once

#include "io/market/market.h"
#include "io/text/stamps.h"
#include "model/time-zone.h"

typedef struct {
    int row, column; /* of its value */
    StkWhen when;
    int day;      /* since 1970, by the local calendar */
    gint64 start; /* Unix time */
} StkMoment;

/* A StkMoment for each of `rows`, or for each period of a row that holds a day, in no particular
 * order. One whose value is missing is left out if its local time does not exist. `*step` is the
 * usual distance between them in seconds. The layout's `columns` and `area` are not used. */
GArray *stk_timeline_read(const StkMarketLayout *layout, const StkTable *table, const GArray *rows,
                          int *step, StkReadLog *log, GError **error);

/* What the dates prove by a day above 12, or by following each other day after day. */
StkDateOrder stk_guess_date_order(const StkTable *table, const GArray *rows, int column);
/* By the headings, by hours that count from 1, or by a time of 24:00. */
StkStamp stk_guess_stamp(const StkMarketLayout *layout, const StkTable *table, const GArray *rows);

/* Whether a market file's cell says that it has no value. */
gboolean stk_market_cell_is_missing(const char *text);

/* Replaces the numbers of hours or periods by times. `first` is the number of a day's first. */
void stk_moments_resolve_numbers(GArray *moments, const StkTable *table, GTimeZone *zone, int first,
                                 int *step);
gboolean stk_moment_is_missing(const StkMoment *moment, const StkTable *table);

/* The rows of a market file that hold data, of the layout's area if `of_area`, as ints. */
GArray *stk_market_rows(const StkMarketLayout *layout, const StkTable *table, gboolean of_area);
