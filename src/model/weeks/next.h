/* The profile that follows a run: the next week, or the rest of this one. */
#pragma once

#include "model/project.h"

#define STK_REST_OF_WEEK 0 /* in place of a number of days: a re-plan */

typedef struct {
    int from;                /* the period of the run, from 0, with which the profile begins */
    int days;                /* calendar days, or STK_REST_OF_WEEK */
    double look_ahead_hours; /* NAN: as in the run's profile */
    const char *name;        /* NULL: one is made from the dates */
} StkNextRequest;

/* From the end of the run's week: a calendar week, or without dates as many days as it had. */
StkNextRequest stk_next_request_default(const StkRun *run);

/* The run's profile as the project now has it, moved on in time. It keeps the look-ahead and its
 * own availability, but not the pins; begins in the run's state at that moment (carry.h); and has
 * the series that the project can give (forecast.h). It is not yet in the project. `notes` gets
 * sentences on where values came from, and on units that the run does not know. */
StkProfile *stk_project_plan_next(const StkProject *project, const StkRun *run,
                                  const StkNextRequest *request, GPtrArray *notes, GError **error);

/* The last profile, other than a re-plan, that begins where the run's week ends; -1 if none does.
 */
int stk_project_find_next(const StkProject *project, const StkRun *run);

/* A must-run unit has to start as soon as it is back, so an outage of it cannot be shorter than its
 * minimum down time. These are those seconds; 0 for anything else. */
gint64 stk_fleet_shortest_trip(const StkFleet *fleet, const char *unit);
/* Puts the unit out from the beginning of the profile until the instant `back`, which may be
 * STK_OPEN_END: in the calendar, if the profile has dates. */
void stk_project_add_trip(StkProject *project, int profile, const char *unit, gint64 back);
