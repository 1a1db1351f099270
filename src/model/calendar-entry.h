/* The project's calendar: outages, deratings and must-runs by date. Each entry becomes an
 * availability row in every profile that it touches. */
#pragma once

#include "model/timeline.h"

typedef struct {
    StkRecord record;
    char *unit;
    char *from; /* an ISO 8601 instant */
    char *to;   /* the instant at which it ends; empty is until further notice */
    StkAvailabilityStatus status;
    double pmin, pmax; /* NAN: unchanged */
    char *note;
} StkCalendarEntry;

extern const StkRecordType stk_calendar_entry_type;

#define STK_LAST_PERIOD 1000000000 /* that an availability row can name */
#define STK_OPEN_END G_MAXINT64    /* in place of an instant: until further notice */

StkCalendarEntry *stk_calendar_add(GPtrArray *calendar, const char *unit, gint64 from, gint64 to,
                                   StkAvailabilityStatus status);
void stk_calendar_entry_set_span(StkCalendarEntry *entry, gint64 from, gint64 to);
/* FALSE if a time cannot be read, or if the entry does not end after it begins. */
gboolean stk_calendar_entry_get_span(const StkCalendarEntry *entry, gint64 *from, gint64 *to);

/* NULL if the entry does not touch the timeline. */
StkAvailability *stk_calendar_entry_to_row(const StkCalendarEntry *entry, StkTimeline timeline);
/* Puts a row in front of the profile's own for each entry that touches it, so that its own rows
 * win. A period counts if any part of it is concerned. An entry without a sound span touches every
 * dated profile, as a row without periods, so that validation reports it. */
void stk_calendar_resolve(const GPtrArray *calendar, StkProfile *profile);
/* How many of the profile's first rows were put there in that way. */
int stk_profile_count_calendar_rows(const StkProfile *profile);
gboolean stk_availability_rows_alike(const StkAvailability *a, const StkAvailability *b,
                                     int n_periods);
/* Whether two lists of rows, pins apart, say the same of the first `n_periods` periods. */
gboolean stk_availability_alike(const GPtrArray *a, const GPtrArray *b, int n_periods);

/* Cuts the rows off at the profile's last period, for a file that holds this profile alone. */
void stk_profile_clip_availability(StkProfile *profile);
/* Renumbers the profile's own rows for a start that is `periods` later, so that they keep their
 * dates. Those that have ended by then are removed. */
void stk_profile_shift_availability(StkProfile *profile, gint64 periods);
