/* Drawing and moving the bars of the availability timeline, each of which stands for an entry of
 * the calendar or for one of the profile's own rows. */
#pragma once

#include "model/project.h"

typedef struct {
    gboolean in_calendar;
    int row; /* in that table; -1 is none */
} StkEntryPlace;

/* Periods from 0, inclusive. */
typedef struct {
    int from, to;
} StkPeriodSpan;

/* Between places and the indices of the rows of a case's profile, where -1 is none. */
StkEntryPlace stk_entry_place_of(const StkProfile *resolved, int index);
int stk_entry_place_index(const StkProfile *resolved, StkEntryPlace place);

/* `pmax` may be NAN. */
StkEntryPlace stk_project_add_entry(StkProject *project, int profile, gboolean in_calendar,
                                    const char *name, StkPeriodSpan span,
                                    StkAvailabilityStatus status, double pmax);
/* Moves the entry's ends from the periods `before` to `after`. An end that does not move keeps its
 * exact time, even one outside the profile. */
void stk_project_move_entry(StkProject *project, int profile, StkEntryPlace place,
                            StkPeriodSpan before, StkPeriodSpan after);
