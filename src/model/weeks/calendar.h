/* Moving a profile's own availability into the project's calendar. */
#pragma once

#include "model/calendar-entry.h"
#include "model/project.h"

/* Makes one of a dated profile's own rows the calendar's last entry. FALSE if it has no sound
 * periods, or is a pin. */
gboolean stk_project_move_to_calendar(StkProject *project, int profile, int row);
/* Moves into the calendar every row that can go there without changing any profile. `moved`, which
 * may be NULL, hears of each row as it is taken out of a profile, and whether it is the one that
 * the entry was made from. */
void stk_project_gather_calendar(StkProject *project,
                                 void (*moved)(const StkProfile *profile, int row,
                                               gboolean is_first, gpointer data),
                                 gpointer data);
