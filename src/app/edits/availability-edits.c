#include "app/edits/availability-edits.h"

#include "model/calendar-entry.h"

StkEntryPlace stk_entry_place_of(const StkProfile *resolved, int index)
{
    if (index < 0 || index >= (int)resolved->availability->len)
        return (StkEntryPlace){FALSE, -1};

    int entry = ((const StkAvailability *)resolved->availability->pdata[index])->calendar_entry;
    return entry > 0 ? (StkEntryPlace){TRUE, entry - 1}
                     : (StkEntryPlace){FALSE, index - stk_profile_count_calendar_rows(resolved)};
}

int stk_entry_place_index(const StkProfile *resolved, StkEntryPlace place)
{
    int n_calendar = stk_profile_count_calendar_rows(resolved);

    if (!place.in_calendar)
        return place.row < 0 ? -1 : n_calendar + place.row;
    for (int i = 0; i < n_calendar; i++)
        if (stk_entry_place_of(resolved, i).row == place.row)
            return i;
    return -1;
}

StkEntryPlace stk_project_add_entry(StkProject *project, int profile, gboolean in_calendar,
                                    const char *name, StkPeriodSpan span,
                                    StkAvailabilityStatus status, double pmax)
{
    StkProfile *own = project->profiles->pdata[profile];
    StkTimeline timeline = stk_profile_timeline(own);

    if (!in_calendar || !timeline.dated) {
        stk_profile_add_availability(own, name, span.from + 1, span.to + 1, status)->pmax = pmax;
        return (StkEntryPlace){FALSE, (int)own->availability->len - 1};
    }
    stk_calendar_add(project->calendar, name, stk_timeline_instant(timeline, span.from),
                     stk_timeline_instant(timeline, span.to + 1), status)
        ->pmax = pmax;
    return (StkEntryPlace){TRUE, (int)project->calendar->len - 1};
}

void stk_project_move_entry(StkProject *project, int profile, StkEntryPlace place,
                            StkPeriodSpan before, StkPeriodSpan after)
{
    const StkProfile *own = project->profiles->pdata[profile];
    StkTimeline timeline = stk_profile_timeline(own);
    gint64 from = 0, to = 0;

    if (!place.in_calendar) {
        StkAvailability *row = own->availability->pdata[place.row];
        row->from = after.from + 1;
        row->to = after.to + 1;
        return;
    }

    StkCalendarEntry *entry = project->calendar->pdata[place.row];
    int shift = after.from - before.from;
    if (!stk_calendar_entry_get_span(entry, &from, &to) || (shift == 0 && after.to == before.to))
        return;
    if (after.to - before.to == shift) {
        from += (gint64)shift * timeline.step;
        to += to == STK_OPEN_END ? 0 : (gint64)shift * timeline.step;
    } else if (shift != 0) {
        from = stk_timeline_instant(timeline, after.from);
    } else {
        to = stk_timeline_instant(timeline, after.to + 1);
    }
    stk_calendar_entry_set_span(entry, from, to);
}
