#include "app/pages/availability-rows.h"

#include "app/edits/profile-edits.h"
#include "io/fail.h"
#include "io/text/typed-times.h"
#include "model/calendar-entry.h"
#include "model/text.h"

#include <math.h>

#define SECONDS_PER_HOUR 3600.0
#define MOST_HOURS_SHOWN 96 /* anything longer reads better in days */

static const char *first_unit(const StkProject *project)
{
    g_autoptr(GPtrArray) resources = stk_fleet_list_resources(project->fleet);

    return resources->len > 0 ? stk_record_name(resources->pdata[0]) : "";
}

static gboolean is_end(const StkField *field)
{
    return g_str_equal(field->key, "to");
}

static gboolean is_time(const StkField *field)
{
    return is_end(field) || g_str_equal(field->key, "from");
}

static char *describe_length(gint64 seconds)
{
    double hours = (double)seconds / SECONDS_PER_HOUR;
    int days = (int)lround(hours / 24);

    if (hours <= MOST_HOURS_SHOWN)
        return stk_format_hours(hours);
    return g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d day", "%d days", days), days);
}

static char *describe_span(const StkProfile *profile, gint64 from, gint64 to)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    g_autofree char *start = stk_profile_instant_label(profile, from);
    g_autofree char *length = to == STK_OPEN_END ? NULL : describe_length(to - from);

    if (to <= timeline.start)
        return g_strdup(_("Before this profile"));
    if (from >= stk_timeline_end(timeline))
        return g_strdup(_("After this profile"));
    if (!length)
        return g_strdup_printf(_("%s, until further notice"), start);
    /* Translators: such as "Tue 5 Jan 06:00, for 36 h". */
    return g_strdup_printf(_("%1$s, for %2$s"), start, length);
}

static GPtrArray *calendar_of(const StkProject *project, const StkProfile *profile)
{
    return project->calendar;
}

static gpointer create_entry(const StkProject *project, const StkProfile *profile)
{
    StkCalendarEntry *entry = stk_record_new(&stk_calendar_entry_type);
    gint64 start = stk_profile_timeline(profile).start;

    stk_set_text(&entry->unit, first_unit(project));
    stk_calendar_entry_set_span(entry, start, stk_profile_end_of_days(profile, start, 1));
    return entry;
}

static char *show_entry_time(const StkProfile *profile, const StkField *field, gconstpointer record)
{
    g_autoptr(GDateTime) time =
        is_time(field) ? g_date_time_new_from_iso8601(stk_field_get_text(field, record), NULL)
                       : NULL;

    return time ? stk_profile_instant_cell(profile, g_date_time_to_unix(time)) : NULL;
}

static gboolean read_entry_time(const StkProfile *profile, const StkField *field, gpointer record,
                                const char *text, GError **error)
{
    StkCalendarEntry *entry = record;
    gint64 instant = 0;

    if (!is_time(field) || (is_end(field) && !*text))
        return FALSE;
    if (stk_read_typed_time(profile, text, is_end(field), &instant, error)) {
        g_autofree char *written = stk_profile_instant_text(profile, instant);
        stk_set_text(is_end(field) ? &entry->to : &entry->from, written);
    }
    return TRUE;
}

static char *describe_entry(const StkSettings *settings, const StkProfile *profile,
                            gconstpointer record)
{
    gint64 from = 0, to = 0;

    if (!stk_profile_timeline(profile).dated || !stk_calendar_entry_get_span(record, &from, &to))
        return NULL;
    return describe_span(profile, from, to);
}

const StkRowsKind stk_calendar_rows = {
    .type = &stk_calendar_entry_type,
    .table = "calendar",
    .label = N_("Calendar"),
    .edit_label = N_("Edit Availability"),
    .add_label = N_("Add Availability"),
    .duplicate_label = N_("Duplicate Availability"),
    .delete_label = N_("Delete Availability"),
    .records = calendar_of,
    .create = create_entry,
    .show = show_entry_time,
    .read = read_entry_time,
    .summary_title = N_("When"),
    .summary = describe_entry,
};

static GPtrArray *own_rows_of(const StkProject *project, const StkProfile *profile)
{
    return profile->availability;
}

static gpointer create_row(const StkProject *project, const StkProfile *profile)
{
    StkAvailability *row = stk_record_new(&stk_availability_type);

    stk_set_text(&row->unit, first_unit(project));
    row->from = 1;
    row->to = MAX(1, MIN(profile->n_periods, stk_profile_periods_per_day(profile)));
    return row;
}

static const StkField *heading_of(const StkProfile *profile, const StkField *field)
{
    return is_time(field) && stk_profile_timeline(profile).dated
               ? stk_record_field(&stk_calendar_entry_type, field->key)
               : field;
}

static char *show_row_time(const StkProfile *profile, const StkField *field, gconstpointer record)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    double period = is_time(field) ? stk_field_get_number(field, record) : NAN;

    if (!timeline.dated || !(period >= 1 && period <= STK_LAST_PERIOD))
        return NULL;
    return stk_profile_instant_cell(
        profile, stk_timeline_instant(timeline, (gint64)period - !is_end(field)));
}

/* A number is left to the field, as a period. */
static gboolean read_row_time(const StkProfile *profile, const StkField *field, gpointer record,
                              const char *text, GError **error)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    gint64 instant = 0;

    if (!is_time(field) || !timeline.dated || text[strspn(text, " 0123456789")] == '\0')
        return FALSE;
    if (!stk_read_typed_time(profile, text, is_end(field), &instant, error))
        return TRUE;

    gint64 period = is_end(field) ? stk_timeline_ceil(timeline, instant)
                                  : MAX(stk_timeline_floor(timeline, instant), 0) + 1;
    if (period < 1)
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                            _("That is before this profile begins."));
    else
        stk_field_set_number(field, record, (double)MIN(period, STK_LAST_PERIOD));
    return TRUE;
}

static char *describe_row(const StkSettings *settings, const StkProfile *profile,
                          gconstpointer record)
{
    const StkAvailability *row = record;
    StkTimeline timeline = stk_profile_timeline(profile);

    if (!(row->from >= 1 && row->to >= row->from && row->to <= STK_LAST_PERIOD))
        return NULL;

    gint64 from = stk_timeline_instant(timeline, (gint64)row->from - 1);
    gint64 to = stk_timeline_instant(timeline, (gint64)row->to);
    return timeline.dated ? describe_span(profile, from, to)
                          : stk_format_hours((double)(to - from) / SECONDS_PER_HOUR);
}

const StkRowsKind stk_availability_rows = {
    .type = &stk_availability_type,
    .table = "availability",
    .label = N_("Availability"),
    .edit_label = N_("Edit Availability"),
    .add_label = N_("Add Availability"),
    .duplicate_label = N_("Duplicate Availability"),
    .delete_label = N_("Delete Availability"),
    .records = own_rows_of,
    .create = create_row,
    .heading = heading_of,
    .show = show_row_time,
    .read = read_row_time,
    .summary_title = N_("When"),
    .summary = describe_row,
};
