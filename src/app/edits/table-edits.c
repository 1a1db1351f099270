#include "app/edits/table-edits.h"

#include "app/edits/loose-tables.h"
#include "app/edits/profile-edits.h"
#include "app/edits/record-edits.h"
#include "io/table/headers.h"
#include "model/validate.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define ROWS_THAT_MAY_HOLD_HEADINGS 20

static int count_headings(const StkTable *table, int row, const StkRecordType *type)
{
    int count = 0;
    for (int column = 0; column < stk_table_row_length(table, row); column++)
        count += stk_match_field(type, stk_table_cell(table, row, column)) != NULL;
    return count;
}

/* For each field, whether the table has it: under a heading, or as a value in the records read. */
static gboolean *fields_given(const StkTable *table, const StkRecordType *type,
                              const GPtrArray *read)
{
    int headings = 0, most = 0;
    for (int row = 0; row < MIN(stk_table_n_rows(table), ROWS_THAT_MAY_HOLD_HEADINGS); row++) {
        int count = count_headings(table, row, type);
        if (count > most) {
            most = count;
            headings = row;
        }
    }
    gboolean *given = g_new0(gboolean, type->n_fields);
    for (int column = 0; column < stk_table_row_length(table, headings); column++) {
        const StkField *field = stk_match_field(type, stk_table_cell(table, headings, column));
        if (field)
            given[field - type->fields] = TRUE;
    }
    gpointer blank = stk_record_new(type);
    for (guint i = 0; i < read->len; i++)
        for (int f = 0; f < type->n_fields; f++)
            given[f] = given[f] || !stk_field_equal(&type->fields[f], blank, read->pdata[i]);
    stk_record_free(blank);
    return given;
}

static void copy_given(const gboolean *given, gpointer to, gconstpointer from)
{
    const StkRecordType *type = ((const StkRecord *)from)->type;
    for (int f = 1; f < type->n_fields; f++)
        if (given[f])
            stk_field_copy(&type->fields[f], to, from);
}

static void append_records(GPtrArray *records, const GPtrArray *read, gboolean replace)
{
    if (replace)
        g_ptr_array_set_size(records, 0);
    for (guint i = 0; i < read->len; i++)
        g_ptr_array_add(records, stk_record_copy(read->pdata[i]));
}

static void merge_records(GPtrArray *records, const GPtrArray *read, const StkRecordType *type,
                          const StkTable *table, gboolean replace)
{
    if (replace)
        g_ptr_array_set_size(records, 0);
    g_autofree gboolean *given = fields_given(table, type, read);
    g_autoptr(GHashTable) known = stk_records_by_name(records);
    for (guint i = 0; i < read->len; i++) {
        /* A name that the table has twice is added again, so that validation shows it. */
        gpointer record = g_hash_table_lookup(known, stk_record_name(read->pdata[i]));
        g_hash_table_remove(known, stk_record_name(read->pdata[i]));
        if (record)
            copy_given(given, record, read->pdata[i]);
        else
            g_ptr_array_add(records, stk_record_copy(read->pdata[i]));
    }
}

static void take_units(StkProject *project, StkProfile *profile, StkCase *read,
                       const StkTable *table, gboolean replace)
{
    GPtrArray *units = project->fleet->units;
    g_autoptr(GHashTable) listed = stk_records_by_name(read->fleet->units);
    for (int i = (int)units->len - 1; i >= 0 && replace; i--)
        if (!g_hash_table_contains(listed, stk_record_name(units->pdata[i])))
            stk_project_remove_unit(project, i);
    merge_records(units, read->fleet->units, &stk_unit_type, table, replace);

    g_autofree gboolean *given =
        fields_given(table, &stk_initial_state_type, read->profile->initial_states);
    gboolean has_states = FALSE;
    for (int f = 1; f < stk_initial_state_type.n_fields; f++)
        has_states = has_states || given[f];
    for (guint i = 0; i < read->fleet->units->len && has_states; i++) {
        const char *name = stk_record_name(read->fleet->units->pdata[i]);
        copy_given(given, stk_profile_ensure_initial_state(profile, name),
                   stk_profile_ensure_initial_state(read->profile, name));
    }
}

static void clear_lane(StkProfile *profile, int lane)
{
    stk_profile_scale(profile, lane, NAN);
}

static void clear_values(StkProfile *profile)
{
    g_ptr_array_set_size(profile->renewables, 0);
    for (int lane = 0; lane < STK_N_SERIES; lane++)
        clear_lane(profile, lane);
}

static void take_periods(StkProfile *profile, const StkProfile *read, gboolean replace)
{
    if (replace)
        clear_values(profile);
    stk_profile_change_step(profile, (int)read->settings->step_minutes);
    for (int lane = 0; lane < stk_profile_n_lanes(read); lane++)
        if (!isnan(stk_profile_lane_peak(read, lane)))
            clear_lane(profile, stk_profile_ensure_lane_like(profile, read, lane));
    /* A short table must not cut off the series that it leaves alone. */
    if (stk_profile_is_blank(profile) || read->n_periods > profile->n_periods)
        stk_profile_resize(profile, read->n_periods);
    stk_set_text(&profile->settings->start, read->settings->start);
    stk_set_text(&profile->settings->time_zone, read->settings->time_zone);
    for (int lane = 0; lane < stk_profile_n_lanes(read); lane++)
        if (!isnan(stk_profile_lane_peak(read, lane)))
            memcpy(stk_profile_lane(profile, stk_profile_ensure_lane_like(profile, read, lane)),
                   stk_profile_lane(read, lane), read->n_periods * sizeof(double));
}

static void take_settings(StkProject *project, StkProfile *profile, const StkCase *read)
{
    stk_record_free(project->settings);
    project->settings = stk_record_copy(read->settings);
    g_autofree char *name = g_strdup(profile->settings->name);
    stk_record_free(profile->settings);
    profile->settings = stk_record_copy(read->profile->settings);
    stk_set_text(&profile->settings->name, name);
}

gboolean stk_project_take_table(StkProject *project, int profile_index, StkTableKind kind,
                                const StkTable *table, gboolean replace,
                                const StkReadOptions *options, StkReadLog *log, GError **error)
{
    StkProfile *profile = project->profiles->pdata[profile_index];
    StkFleet *fleet = project->fleet;
    g_autoptr(StkCase) read = stk_project_make_case(project, profile_index);
    g_autoptr(StkTable) complete = stk_loose_table_complete(table, kind, read);
    if (kind == STK_TABLE_PERIODS)
        clear_values(read->profile);
    if (kind == STK_TABLE_UNITS)
        g_ptr_array_set_size(read->profile->initial_states, 0);
    if (!stk_case_read_table(read, kind, complete, options, log, error) ||
        !stk_check_dimensions(read->fleet->units->len, read->profile->n_periods, error))
        return FALSE;

    switch (kind) {
    case STK_TABLE_UNITS:
        take_units(project, profile, read, table, replace);
        break;
    case STK_TABLE_PERIODS:
        take_periods(profile, read->profile, replace);
        break;
    case STK_TABLE_AVAILABILITY:
        append_records(profile->availability, read->profile->availability, replace);
        break;
    case STK_TABLE_BUSES:
        merge_records(fleet->buses, read->fleet->buses, &stk_bus_type, table, replace);
        break;
    case STK_TABLE_LINES:
        merge_records(fleet->lines, read->fleet->lines, &stk_line_type, table, replace);
        break;
    default:
        take_settings(project, profile, read);
    }
    return TRUE;
}

static const GPtrArray *records_of(const StkProject *project, int profile, StkTableKind kind)
{
    if (kind == STK_TABLE_AVAILABILITY)
        return ((StkProfile *)project->profiles->pdata[profile])->availability;
    if (kind == STK_TABLE_UNITS)
        return project->fleet->units;
    return kind == STK_TABLE_BUSES ? project->fleet->buses : project->fleet->lines;
}

static char *describe_records(const GPtrArray *before, const GPtrArray *after, gboolean by_name)
{
    int kept = (int)MIN(before->len, after->len), changed = 0;
    if (by_name) {
        g_autoptr(GHashTable) known = stk_records_by_name(after);
        kept = 0;
        for (guint i = 0; i < before->len; i++) {
            gconstpointer now = g_hash_table_lookup(known, stk_record_name(before->pdata[i]));
            kept += now != NULL;
            changed += now && !stk_record_equal(now, before->pdata[i]);
        }
    }
    for (int i = 0; i < kept && !by_name; i++)
        changed += !stk_record_equal(before->pdata[i], after->pdata[i]);
    int added = (int)after->len - kept, removed = (int)before->len - kept;

    g_autoptr(GPtrArray) parts = g_ptr_array_new_with_free_func(g_free);
    if (added > 0)
        g_ptr_array_add(parts, g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d row added",
                                                           "%d rows added", added),
                                               added));
    if (changed > 0)
        g_ptr_array_add(parts, g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d row changed",
                                                           "%d rows changed", changed),
                                               changed));
    if (removed > 0)
        g_ptr_array_add(parts, g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d row removed",
                                                           "%d rows removed", removed),
                                               removed));
    if (parts->len == 0)
        return g_strdup(_("The same rows as before"));
    g_ptr_array_add(parts, NULL);
    return g_strjoinv(" · ", (char **)parts->pdata);
}

char *stk_project_describe_table(const StkProject *before, const StkProject *after, int profile,
                                 StkTableKind kind)
{
    if (kind == STK_TABLE_SETTINGS)
        return g_strdup(_("Settings taken from the table"));
    if (kind != STK_TABLE_PERIODS)
        return describe_records(records_of(before, profile, kind), records_of(after, profile, kind),
                                kind != STK_TABLE_AVAILABILITY);
    int n = ((StkProfile *)after->profiles->pdata[profile])->n_periods;
    return g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "The profile has %d period", "The profile has %d periods", n),
        n);
}
