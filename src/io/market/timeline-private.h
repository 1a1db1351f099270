/* A timeline while it is being read. */
#pragma once

#include "io/market/timeline.h"

typedef struct {
    const StkMarketLayout *layout;
    const StkTable *table;
    StkReadLog *log;
    GArray *moments;
    GTimeZone *zone;
    int step;
    gboolean stamps_end;
} StkStampReading;

gboolean stk_timeline_blame(const StkStampReading *timeline, int row, int column, GError **error);
/* These two fail, like the one above. */
gboolean stk_timeline_ask(const StkStampReading *timeline, StkQuestion question, int row,
                          const char *message, GError **error);
gboolean stk_timeline_fail_to_parse(const StkStampReading *timeline, int row, int column,
                                    GError **error);
/* Gives each moment its day. */
gboolean stk_timeline_settle_days(StkStampReading *timeline, GError **error);
/* Decides what abbreviations such as CST mean, once the zone is open. */
void stk_timeline_settle_zone_words(StkStampReading *timeline);
/* Replaces the numbers of hours or periods by times, and sets the step. */
void stk_timeline_resolve_numbers(StkStampReading *timeline);
/* Gives each moment its start, and leaves out those that have none. */
gboolean stk_timeline_place(StkStampReading *timeline, GError **error);

static inline gint64 stk_moment_local_time(const StkMoment *moment)
{
    return (gint64)moment->day * STK_DAY_SECONDS + moment->when.seconds;
}
