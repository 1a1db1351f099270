/* From the dates and times in a table to the instants at which its periods begin. */
#pragma once

#include "io/market/market.h"
#include "io/text/zone-words.h"
#include "model/time-zone.h"

typedef struct {
    int row, column; /* of its value */
    StkWhen when;
    int day;      /* since 1970, by the local calendar; at first, the days beyond its date */
    gint64 start; /* Unix time */
} StkMoment;

/* A StkMoment for each of `rows`, or for each period of a row that holds a day, in no particular
 * order. One whose local time does not exist is left out if its value is missing or a filler.
 * `*step` is the usual distance between them in seconds. The layout's `columns` and `keys` are not
 * used. */
GArray *stk_timeline_read(const StkMarketLayout *layout, const StkTable *table, const GArray *rows,
                          int *step, StkReadLog *log, GError **error);

/* The date of a row, from whichever columns or title the layout has it in. */
gboolean stk_market_row_date(const StkMarketLayout *layout, const StkTable *table, int row,
                             StkWhen *when);

/* What dates prove by a day above 12, or by following each other day after day. Begin with zeros.
 */
typedef struct {
    StkDateOrder proved;
    int count, low[2], high[2]; /* days since 1970, if the month is first and if the day is */
} StkDateEvidence;

/* Whether two-digit years come first or last, by the reading that keeps the dates together. Begin
 * with zeros. */
typedef struct {
    int count[3], low[3], high[3]; /* of the days, with the day, the month or the year first */
    gboolean is_last;              /* a date cannot begin with its year */
    gboolean differs;              /* a date is another day if it does */
} StkYearEvidence;

typedef enum {
    STK_YEAR_LAST,
    STK_YEAR_FIRST,
    STK_YEAR_IN_DOUBT,
} StkYearPlace;

void stk_year_evidence_add(StkYearEvidence *evidence, const StkWhen *when);
/* `near` is a time about which the dates should lie, or NULL. */
StkYearPlace stk_year_evidence_place(const StkYearEvidence *evidence, StkDateOrder chosen,
                                     GDateTime *near);
/* `place` and `text` are those of a date that is read with its year last, for want of evidence. */
void stk_warn_of_short_year(StkReadLog *log, const char *place, const char *text,
                            const StkWhen *when);
/* Days since 1970; FALSE if it is no date in that order. */
gboolean stk_when_day(const StkWhen *when, StkDateOrder order, int *day);

void stk_date_evidence_add(StkDateEvidence *evidence, const StkWhen *when);
StkDateOrder stk_date_evidence_order(const StkDateEvidence *evidence);
StkDateOrder stk_guess_date_order(const StkTable *table, const GArray *rows, int column);
/* By the headings, by hours that count from 1, or by a time of 24:00. */
StkStamp stk_guess_stamp(const StkMarketLayout *layout, const StkTable *table, const GArray *rows);

/* Whether a market file's cell says that it has no value. */
gboolean stk_market_cell_is_missing(const char *text);
gboolean stk_moment_is_missing(const StkMoment *moment, const StkTable *table);

gboolean stk_heading_says_end(const char *heading);
/* Some files end a day with 00:00 under that same day's date, where others write 24:00. */
gboolean stk_closes_its_day(const StkWhen *first, const StkWhen *before, const StkWhen *when);
/* The length of a period if a day of 23 to 25 hours has that many; 0 if no usual length does. */
int stk_slot_seconds(int count);
/* The name of a zone that keeps the named one's standard time all year: "EST" or "UTC+01:00". */
char *stk_standard_time_of(const char *name);
