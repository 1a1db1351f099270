#include "model/calendar-entry.h"

#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define POWER .measure = "MW", .high = STK_MAX_POWER, .fallback = NAN

static const StkField entry_fields[] = {
    {STK_FIELD(StkCalendarEntry, unit, TEXT), .label = N_("Unit"), .required = TRUE,
     .refers = STK_REFERS_TO_RESOURCE,
     .help =
         N_("The name of the unit; for an outage, also of another resource, a line or a link.")},
    {STK_FIELD(StkCalendarEntry, from, TEXT), .label = N_("From"), .required = TRUE,
     .help = N_("When it begins, such as 2027-01-05 06:00.")},
    {STK_FIELD(StkCalendarEntry, to, TEXT), .label = N_("Until"),
     .help = N_("When it ends. A date alone takes in that day; if empty, until further notice.")},
    {STK_FIELD(StkCalendarEntry, status, CHOICE), .label = N_("Status"), .required = TRUE,
     .choices = stk_status_choices,
     .help = N_("Off, on, on at the maximum output, or free within other limits.")},
    {STK_FIELD(StkCalendarEntry, pmin, NUMBER), .label = N_("Minimum output"), POWER,
     .help = N_("The least output in these periods; if empty, unchanged.")},
    {STK_FIELD(StkCalendarEntry, pmax, NUMBER), .label = N_("Maximum output"), POWER,
     .help = N_("The greatest output in these periods; if empty, unchanged.")},
    {STK_FIELD(StkCalendarEntry, note, TEXT), .label = N_("Note"),
     .help = N_("The reason, or a work order’s number.")},
};

const StkRecordType stk_calendar_entry_type = {"calendar", sizeof(StkCalendarEntry), entry_fields,
                                               G_N_ELEMENTS(entry_fields)};

static void write_instant(char **text, gint64 instant)
{
    g_autoptr(GDateTime) time =
        instant == STK_OPEN_END ? NULL : g_date_time_new_from_unix_utc(instant);

    g_free(*text);
    *text = time ? g_date_time_format_iso8601(time) : g_strdup("");
}

void stk_calendar_entry_set_span(StkCalendarEntry *entry, gint64 from, gint64 to)
{
    write_instant(&entry->from, from);
    write_instant(&entry->to, to);
}

StkCalendarEntry *stk_calendar_add(GPtrArray *calendar, const char *unit, gint64 from, gint64 to,
                                   StkAvailabilityStatus status)
{
    StkCalendarEntry *entry = stk_record_new(&stk_calendar_entry_type);

    stk_set_text(&entry->unit, unit);
    stk_calendar_entry_set_span(entry, from, to);
    entry->status = status;
    g_ptr_array_add(calendar, entry);
    return entry;
}

static gboolean read_instant(const char *text, gint64 *instant)
{
    g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(text, NULL);

    if (time)
        *instant = g_date_time_to_unix(time);
    return time != NULL;
}

gboolean stk_calendar_entry_get_span(const StkCalendarEntry *entry, gint64 *from, gint64 *to)
{
    *to = STK_OPEN_END;
    return read_instant(entry->from, from) && (!*entry->to || read_instant(entry->to, to)) &&
           *to > *from;
}

StkAvailability *stk_calendar_entry_to_row(const StkCalendarEntry *entry, StkTimeline timeline)
{
    gint64 from = 0, to = 0;
    gboolean sound = stk_calendar_entry_get_span(entry, &from, &to);

    if (!timeline.dated || (sound && (to <= timeline.start || from >= stk_timeline_end(timeline))))
        return NULL;

    StkAvailability *row = stk_record_new(&stk_availability_type);
    stk_set_text(&row->unit, entry->unit);
    row->status = entry->status;
    row->pmin = entry->pmin;
    row->pmax = entry->pmax;
    if (sound) {
        row->from = (double)MAX(stk_timeline_floor(timeline, from), 0) + 1;
        row->to = to == STK_OPEN_END
                      ? timeline.n_periods
                      : fmin((double)stk_timeline_ceil(timeline, to), STK_LAST_PERIOD);
    }
    return row;
}

void stk_calendar_resolve(const GPtrArray *calendar, StkProfile *profile)
{
    if (calendar->len == 0)
        return;

    StkTimeline timeline = stk_profile_timeline(profile);
    GPtrArray *rows = stk_records_new();
    for (guint i = 0; i < calendar->len; i++) {
        StkAvailability *row = stk_calendar_entry_to_row(calendar->pdata[i], timeline);
        if (row) {
            row->calendar_entry = (int)i + 1;
            g_ptr_array_add(rows, row);
        }
    }
    g_ptr_array_extend_and_steal(rows, profile->availability);
    profile->availability = rows;
}

int stk_profile_count_calendar_rows(const StkProfile *profile)
{
    guint count = 0;

    while (count < profile->availability->len &&
           ((const StkAvailability *)profile->availability->pdata[count])->calendar_entry > 0)
        count++;
    return (int)count;
}

gboolean stk_availability_rows_alike(const StkAvailability *a, const StkAvailability *b,
                                     int n_periods)
{
    return g_str_equal(a->unit, b->unit) && a->status == b->status && a->from == b->from &&
           fmin(a->to, n_periods) == fmin(b->to, n_periods) &&
           stk_numbers_equal(a->pmin, b->pmin) && stk_numbers_equal(a->pmax, b->pmax);
}

static int compare_units(gconstpointer a, gconstpointer b)
{
    return strcmp((*(StkAvailability *const *)a)->unit, (*(StkAvailability *const *)b)->unit);
}

/* Borrowed, and by unit: the order of rows matters only within a unit, and the sort is stable. */
static GPtrArray *facts_of(const GPtrArray *rows, int n_periods)
{
    GPtrArray *facts = g_ptr_array_new();

    for (guint i = 0; i < rows->len; i++) {
        StkAvailability *row = rows->pdata[i];
        if (!row->pinned && !(row->from > n_periods))
            g_ptr_array_add(facts, row);
    }
    g_ptr_array_sort(facts, compare_units);
    return facts;
}

gboolean stk_availability_alike(const GPtrArray *a, const GPtrArray *b, int n_periods)
{
    g_autoptr(GPtrArray) facts_a = facts_of(a, n_periods);
    g_autoptr(GPtrArray) facts_b = facts_of(b, n_periods);

    if (facts_a->len != facts_b->len)
        return FALSE;
    for (guint i = 0; i < facts_a->len; i++)
        if (!stk_availability_rows_alike(facts_a->pdata[i], facts_b->pdata[i], n_periods))
            return FALSE;
    return TRUE;
}

void stk_profile_clip_availability(StkProfile *profile)
{
    for (guint i = profile->availability->len; i-- > 0;) {
        StkAvailability *row = profile->availability->pdata[i];
        if (row->from > profile->n_periods)
            g_ptr_array_remove_index(profile->availability, i);
        else if (row->to > profile->n_periods)
            row->to = profile->n_periods;
    }
}

void stk_profile_shift_availability(StkProfile *profile, gint64 periods)
{
    for (guint i = profile->availability->len; i-- > 0;) {
        StkAvailability *row = profile->availability->pdata[i];
        row->from = fmax(1, row->from - (double)periods);
        row->to = fmin(row->to - (double)periods, STK_LAST_PERIOD);
        if (row->to < 1)
            g_ptr_array_remove_index(profile->availability, i);
    }
}
