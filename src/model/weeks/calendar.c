#include "model/weeks/calendar.h"

/* Rows times profiles, beyond which gathering them would hold up the opening of a file. */
#define MOST_GATHERING_WORK 500000

/* Appends the row to the calendar; NULL if it cannot be dated. */
static StkCalendarEntry *add_dated(GPtrArray *calendar, StkTimeline timeline,
                                   const StkAvailability *row)
{
    if (!timeline.dated || row->pinned ||
        !(row->from >= 1 && row->to >= row->from && row->to <= STK_LAST_PERIOD))
        return NULL;

    StkCalendarEntry *entry =
        stk_calendar_add(calendar, row->unit, stk_timeline_instant(timeline, (gint64)row->from - 1),
                         stk_timeline_instant(timeline, (gint64)row->to), row->status);
    entry->pmin = row->pmin;
    entry->pmax = row->pmax;
    return entry;
}

gboolean stk_project_move_to_calendar(StkProject *project, int profile, int row)
{
    StkProfile *own = project->profiles->pdata[profile];

    if (!add_dated(project->calendar, stk_profile_timeline(own), own->availability->pdata[row]))
        return FALSE;
    g_ptr_array_remove_index(own->availability, (guint)row);
    return TRUE;
}

enum {
    UNTOUCHED = -1,
    CONTRADICTED = -2,
};

/* The own row that the entry would stand for. The calendar comes before all own rows, so this must
 * be the unit's first. */
static int find_twin(const StkProfile *profile, StkTimeline timeline, const StkCalendarEntry *entry)
{
    StkAvailability *row = stk_calendar_entry_to_row(entry, timeline);

    if (!row)
        return UNTOUCHED;

    int first = stk_records_find(profile->availability, entry->unit);
    const StkAvailability *own = first >= 0 ? profile->availability->pdata[first] : NULL;
    gboolean alike = own && !own->pinned && stk_availability_rows_alike(row, own, G_MAXINT);
    stk_record_free(row);
    return alike ? first : CONTRADICTED;
}

typedef struct {
    StkProject *project;
    StkTimeline *timelines; /* by profile */
    void (*moved)(const StkProfile *profile, int row, gboolean is_first, gpointer data);
    gpointer data;
} Gathering;

static gboolean gather_row(const Gathering *gathering, guint index, int row)
{
    const GPtrArray *profiles = gathering->project->profiles;
    const StkProfile *owner = profiles->pdata[index];
    GPtrArray *calendar = gathering->project->calendar;
    const StkCalendarEntry *entry =
        add_dated(calendar, gathering->timelines[index], owner->availability->pdata[row]);
    g_autofree int *twins = g_new(int, profiles->len);

    if (!entry)
        return FALSE;
    for (guint i = 0; i < profiles->len; i++) {
        twins[i] = find_twin(profiles->pdata[i], gathering->timelines[i], entry);
        if (twins[i] == CONTRADICTED || (i == index && twins[i] != row)) {
            g_ptr_array_remove_index(calendar, calendar->len - 1);
            return FALSE;
        }
    }
    for (guint i = 0; i < profiles->len; i++) {
        StkProfile *profile = profiles->pdata[i];
        if (twins[i] == UNTOUCHED)
            continue;
        g_ptr_array_remove_index(profile->availability, (guint)twins[i]);
        if (gathering->moved)
            gathering->moved(profile, twins[i], i == index, gathering->data);
    }
    return TRUE;
}

void stk_project_gather_calendar(StkProject *project,
                                 void (*moved)(const StkProfile *profile, int row,
                                               gboolean is_first, gpointer data),
                                 gpointer data)
{
    const GPtrArray *profiles = project->profiles;
    g_autofree StkTimeline *timelines = g_new(StkTimeline, profiles->len);
    Gathering gathering = {project, timelines, moved, data};
    guint work = 0;

    for (guint i = 0; i < profiles->len; i++)
        timelines[i] = stk_profile_timeline(profiles->pdata[i]);
    for (guint i = 0; i < profiles->len; i++) {
        const GPtrArray *rows = ((StkProfile *)profiles->pdata[i])->availability;
        for (guint row = 0; row < rows->len && work < MOST_GATHERING_WORK; work += profiles->len)
            row += !gather_row(&gathering, i, (int)row);
    }
}
