#include "app/pages/availability-rows.h"

#include "app/edits/profile-edits.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static GPtrArray *entries_of(const StkProject *project, const StkProfile *profile)
{
    return profile->availability;
}

static gpointer create_entry(const StkProject *project, const StkProfile *profile)
{
    StkAvailability *entry = stk_record_new(&stk_availability_type);
    if (project->fleet->units->len > 0)
        stk_set_text(&entry->unit, stk_record_name(project->fleet->units->pdata[0]));
    entry->from = 1;
    entry->to = MAX(1, MIN(profile->n_periods, stk_profile_periods_per_day(profile)));
    return entry;
}

static const GPtrArray *units_of(const StkProject *project, const StkField *field)
{
    return g_str_equal(field->key, "unit") ? project->fleet->units : NULL;
}

/* A time in place of a period. "Until" a time ends there; "until" a date takes in that day. */
static gboolean read_time(const StkProfile *profile, const StkField *field, gpointer record,
                          const char *text)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    g_autoptr(GDateTime) time = stk_profile_parse_time(profile, text);
    if (field->type != STK_FIELD_WHOLE || !start || !time)
        return FALSE;
    gboolean is_end = g_str_equal(field->key, "to");
    g_autoptr(GDateTime) edge = g_date_time_add_days(time, is_end && !strpbrk(text, " T"));
    if (!edge)
        return FALSE;
    double periods = (double)g_date_time_difference(edge, start) / G_TIME_SPAN_MINUTE /
                     profile->settings->step_minutes;
    if (is_end && periods <= 0)
        return FALSE;
    stk_field_set_number(field, record, is_end ? ceil(periods) : fmax(floor(periods), 0) + 1);
    return TRUE;
}

static char *describe_entry(const StkProfile *profile, gconstpointer record)
{
    const StkAvailability *entry = record;
    if (!(entry->from >= 1 && entry->to >= entry->from))
        return NULL;
    g_autofree char *length =
        stk_format_hours((entry->to - entry->from + 1) * profile->settings->step_minutes / 60);
    if (!*profile->settings->start || entry->from > STK_MAX_PERIODS)
        return g_steal_pointer(&length);
    g_autofree char *start = stk_profile_period_label(profile, (int)entry->from - 1);
    /* Translators: such as "Tue 06:00, for 36 h". */
    return g_strdup_printf(_("%1$s, for %2$s"), start, length);
}

const StkRowsKind stk_availability_rows = {
    .type = &stk_availability_type,
    .table = "availability",
    .label = N_("Availability"),
    .edit_label = N_("Edit Availability"),
    .add_label = N_("Add Availability"),
    .duplicate_label = N_("Duplicate Availability"),
    .delete_label = N_("Delete Availability"),
    .records = entries_of,
    .create = create_entry,
    .referents = units_of,
    .read = read_time,
    .summary_title = N_("When"),
    .summary = describe_entry,
};
