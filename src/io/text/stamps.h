/* Dates, times of day and time zones as files write them. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#define STK_DAY_SECONDS 86400

/* What a cell says, before its zone and its order of day and month are known. */
typedef struct {
    int year, month, day;
    struct {
        int year, month, day;
    } year_first;     /* the other reading of 27-01-14; zeros if there is none */
    int seconds;      /* from midnight, up to 24:00 */
    int duration;     /* of a range such as "00:00 - 00:15", in seconds; 0 if it is none */
    int number;       /* of an hour or period within its day; -1 if there is none */
    int offset;       /* from UTC, in seconds */
    int other_offset; /* that its abbreviation may also mean; else 0 */
    bool swappable;   /* as in 03/04/2027: `month` is the first number and `day` the second */
    bool has_time, has_offset;
    bool repeated; /* marked as the second of the two autumn hours */
} StkWhen;

/* A date, with or without a time or a range of times. */
gboolean stk_parse_when(const char *text, StkWhen *when);
/* A time of day, a range of them, or a number such as "7", "HE07" or "3B". */
gboolean stk_parse_hour(const char *text, StkWhen *when);
/* A cell that only tells the two autumn hours apart: "Y", "N", "EDT". Adds to `when`. */
void stk_parse_repeat_mark(const char *text, StkWhen *when);

/* Days since 1970; FALSE if there is no such date. */
gboolean stk_day_number(int year, int month, int day, int *number);

/* "2027-01-04 06:00:00", from the seconds since the day 0 of spreadsheets, 1899-12-30. */
char *stk_format_serial_time(gint64 seconds);

char *stk_zone_of_offset(int seconds); /* "UTC" or "+01:00" */
/* In the named zone, or in UTC if that is unknown. NULL beyond the calendar. */
GDateTime *stk_instant_in_zone(gint64 instant, const char *zone);
char *stk_format_instant(gint64 instant, const char *zone); /* ISO 8601 */
