#include "app/edits/table-edits.h"

#include "app/edits/profile-edits.h"
#include "io/case/kept-values.h"
#include "io/fail.h"
#include "model/copied.h"
#include "model/effects.h"
#include "model/mapping.h"
#include "model/renaming.h"
#include "model/validate.h"
#include "model/weeks/imports.h"
#include "model/weeks/reshape.h"

#include <math.h>

/* A table on its way into a project. */
typedef struct {
    StkProject *project;
    int profile_index;
    StkProfile *profile;
    StkCase *read;       /* a copy of the inputs, with the table read into it */
    GPtrArray *calendar; /* its rows that are given by date */
    gboolean replace;
    StkReadLog *log;
} Intake;

static gboolean gives(const StkReadLog *log, const char *key)
{
    for (guint i = 0; key && log->columns && i < log->columns->len; i++)
        if (g_str_equal(((StkColumnReport *)log->columns->pdata[i])->key, key))
            return TRUE;
    return FALSE;
}

static void copy_rows(GPtrArray *to, const GPtrArray *from)
{
    g_ptr_array_set_size(to, 0);
    for (guint i = 0; i < from->len; i++)
        g_ptr_array_add(to, stk_record_copy(from->pdata[i]));
}

static void take_rows(const Intake *intake, const StkTableType *table)
{
    GPtrArray *rows = stk_fleet_rows(intake->project->fleet, table);
    g_autoptr(GHashTable) listed = stk_records_by_name(stk_fleet_rows(intake->read->fleet, table));
    for (int i = (int)rows->len - 1; i >= 0; i--)
        if (!g_hash_table_contains(listed, stk_record_name(rows->pdata[i])))
            stk_project_remove_row(intake->project, stk_table_kind(table), i);
    copy_rows(rows, stk_fleet_rows(intake->read->fleet, table));

    /* A new fleet that says nothing of the initial states leaves them alone. */
    if (table->state &&
        (!intake->replace || stk_profile_states(intake->read->profile, table)->len > 0 ||
         gives(intake->log, table->state->fields[1].key)))
        copy_rows(stk_profile_states(intake->profile, table),
                  stk_profile_states(intake->read->profile, table));
}

/* Next week's list of outages has many of this week's again. */
static void add_new_rows(GPtrArray *rows, const GPtrArray *read, gboolean replace)
{
    if (replace)
        g_ptr_array_set_size(rows, 0);
    guint n_old = rows->len;
    for (guint i = 0; i < read->len; i++) {
        for (guint old = 0; old < n_old; old++) {
            if (stk_record_equal(rows->pdata[old], read->pdata[i])) {
                g_ptr_array_remove_index(rows, old);
                n_old--;
                break;
            }
        }
        g_ptr_array_add(rows, stk_record_copy(read->pdata[i]));
    }
}

static void take_availability(const Intake *intake)
{
    const GPtrArray *own = intake->read->profile->availability;
    gboolean is_dated = intake->calendar->len > 0;
    add_new_rows(intake->profile->availability, own,
                 intake->replace && (own->len > 0 || !is_dated));
    add_new_rows(intake->project->calendar, intake->calendar, intake->replace && is_dated);
    if (is_dated && !*intake->profile->settings->start)
        stk_read_log_warn(
            intake->log,
            _("The profile has no dates, so rows that are given by date have no effect on it."));
}

static void clear_values(StkProfile *profile)
{
    g_ptr_array_set_size(profile->renewables, 0);
    g_ptr_array_set_size(profile->named_series, 0);
    for (int lane = 0; lane < STK_N_SERIES; lane++)
        stk_profile_scale(profile, lane, NAN);
}

static gboolean has_runs(const StkProject *project, const StkProfile *profile)
{
    for (guint i = 0; i < project->runs->len; i++) {
        const StkRun *run = ((const StkKeptRun *)project->runs->pdata[i])->run;
        if (g_str_equal(run->problem->input->profile->settings->name, profile->settings->name))
            return TRUE;
    }
    return FALSE;
}

/* Values with times go to those times, if the profile has them. A week that has been planned is
 * not given up for a later one's forecast. */
static gboolean take_by_date(const Intake *intake, const StkTable *table)
{
    const StkProfile *read = intake->read->profile;
    StkTimeline own = stk_profile_timeline(intake->profile), given = stk_profile_timeline(read);
    if (intake->replace || !own.dated || !given.dated)
        return FALSE;
    if (stk_profile_is_blank(intake->profile) && !stk_profile_fits_dates(intake->profile, given))
        return FALSE;
    if (given.start >= stk_timeline_end(own) && has_runs(intake->project, intake->profile)) {
        stk_read_log_warn(intake->log, _("The table begins after this profile ends. Its values are "
                                         "kept, and Plan Next Week will take them."));
    } else if (!stk_timelines_overlap(own, given)) {
        stk_read_log_warn(intake->log, _("The table has other dates than the profile, which is "
                                         "moved to them with all its series."));
        stk_profile_move(intake->profile, given.start);
        return FALSE;
    }
    stk_warn_of_kept_values(intake->profile, read, stk_table_source(table), intake->log);
    stk_project_take_dated(intake->project, intake->profile_index, read, stk_table_name(table));
    return TRUE;
}

static void take_periods(const Intake *intake)
{
    StkProfile *profile = intake->profile;
    const StkProfile *read = intake->read->profile;
    if (intake->replace)
        clear_values(profile);
    stk_profile_change_step(profile, (int)read->settings->step_minutes);
    for (int lane = 0; lane < stk_profile_n_lanes(read); lane++)
        if (!isnan(stk_profile_lane_peak(read, lane)))
            stk_profile_scale(profile, stk_profile_ensure_lane_like(profile, read, lane), NAN);
    /* A short table must not cut off the series that it leaves alone. */
    if (stk_profile_is_blank(profile) || read->n_periods > profile->n_periods)
        stk_profile_resize(profile, read->n_periods);
    if (*read->settings->start)
        stk_set_text(&profile->settings->start, read->settings->start);
    stk_set_text(&profile->settings->time_zone, read->settings->time_zone);
    for (int lane = 0; lane < stk_profile_n_lanes(read); lane++) {
        if (isnan(stk_profile_lane_peak(read, lane)))
            continue;
        int own = stk_profile_ensure_lane_like(profile, read, lane);
        memcpy(stk_profile_lane(profile, own), stk_profile_lane(read, lane),
               read->n_periods * sizeof(double));
        stk_profile_set_copied(profile, own, NULL);
    }
}

static void take_settings(const Intake *intake)
{
    StkProfile *profile = intake->profile;
    stk_record_free(intake->project->settings);
    intake->project->settings = stk_record_copy(intake->read->settings);
    g_autofree char *name = g_strdup(profile->settings->name);
    stk_record_free(profile->settings);
    profile->settings = stk_record_copy(intake->read->profile->settings);
    stk_set_text(&profile->settings->name, name);
}

static void add_messages(GHashTable *messages, const StkCase *input)
{
    g_autoptr(GPtrArray) findings = stk_case_validate(input);
    for (guint i = 0; i < findings->len; i++)
        g_hash_table_add(messages, g_strdup(((StkFinding *)findings->pdata[i])->message));
}

/* What the table has made wrong or doubtful, and what it has changed to no effect. */
static void warn_of_outcome(const Intake *intake, const StkCase *before, StkTableKind kind)
{
    g_autoptr(StkCase) after = stk_project_make_case(intake->project, intake->profile_index);
    g_autoptr(GHashTable) told = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_autoptr(GPtrArray) edits = stk_case_idle_edits(before, after),
                         findings = stk_case_validate(after);
    for (guint i = 0; i < edits->len; i++) {
        stk_read_log_warn(intake->log, "%s", (const char *)edits->pdata[i]);
        g_hash_table_add(told, g_strdup(edits->pdata[i]));
    }
    add_messages(told, before);
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (kind != STK_TABLE_PERIODS && g_str_equal(finding->table, stk_tables[kind].key) &&
            !g_hash_table_contains(told, finding->message))
            stk_read_log_warn(intake->log, "%s", finding->message);
    }
}

static gboolean read_table(Intake *intake, StkTableKind kind, const StkTable *table,
                           const StkReadOptions *options, GError **error)
{
    StkReadOptions own = options ? *options : (StkReadOptions){0};
    own.remembered = intake->project->mapping;
    StkCase *read = intake->read;
    if (kind == STK_TABLE_PERIODS)
        stk_set_text(&read->profile->settings->start, "");
    if (kind == STK_TABLE_AVAILABILITY)
        g_ptr_array_set_size(read->profile->availability, 0);
    gboolean done =
        intake->replace && stk_table_is_of_fleet(kind)
            ? stk_case_read_table(read, kind, table, &own, intake->log, error)
            : stk_case_merge_table(read, intake->calendar, kind, table, &own, intake->log, error);
    return done && stk_check_dimensions(read->fleet->units->len, read->profile->n_periods, error);
}

gboolean stk_project_take_table(StkProject *project, int profile_index, StkTableKind kind,
                                const StkTable *table, gboolean replace,
                                const StkReadOptions *options, StkReadLog *log, GError **error)
{
    StkProfile *profile = project->profiles->pdata[profile_index];
    g_auto(StkReadLog) unseen = {0};
    g_autoptr(StkCase) read = stk_case_copy(&(StkCase){project->settings, project->fleet, profile});
    g_autoptr(GPtrArray) calendar = stk_records_new();
    Intake intake = {project, profile_index, profile, read, calendar, replace, log ? log : &unseen};
    if (!read_table(&intake, kind, table, options, error))
        return FALSE;

    g_autoptr(StkCase) before = stk_project_make_case(project, profile_index);
    if (stk_table_is_of_fleet(kind))
        take_rows(&intake, &stk_tables[kind]);
    else if (kind == STK_TABLE_AVAILABILITY)
        take_availability(&intake);
    else if (kind == STK_TABLE_SETTINGS)
        take_settings(&intake);
    else if (!take_by_date(&intake, table))
        take_periods(&intake);
    stk_mapping_set_all(project->mapping, options ? options->mapping : NULL);
    warn_of_outcome(&intake, before, kind);
    return TRUE;
}

static GPtrArray *records_of(const StkProject *project, int profile, StkTableKind kind)
{
    if (kind != STK_TABLE_AVAILABILITY)
        return g_ptr_array_ref(stk_fleet_rows(project->fleet, &stk_tables[kind]));
    GPtrArray *rows = g_ptr_array_new();
    g_ptr_array_extend(rows, project->calendar, NULL, NULL);
    g_ptr_array_extend(rows, ((StkProfile *)project->profiles->pdata[profile])->availability, NULL,
                       NULL);
    return rows;
}

static char *describe_records(const GPtrArray *before, const GPtrArray *after, gboolean by_name)
{
    int kept = 0, changed = 0;
    if (by_name) {
        g_autoptr(GHashTable) known = stk_records_by_name(after);
        for (guint i = 0; i < before->len; i++) {
            gconstpointer now = g_hash_table_lookup(known, stk_record_name(before->pdata[i]));
            kept += now != NULL;
            changed += now && !stk_record_equal(now, before->pdata[i]);
        }
    }
    for (guint i = 0; i < before->len && !by_name; i++)
        kept += g_ptr_array_find_with_equal_func((GPtrArray *)after, before->pdata[i],
                                                 stk_record_equal, NULL);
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

/* The series that a dated profile has had changed; NULL if there are none. */
static char *describe_series(const StkProfile *before, const StkProfile *after)
{
    if (!*after->settings->start || before->n_periods != after->n_periods)
        return NULL;
    g_autoptr(GPtrArray) titles = g_ptr_array_new_with_free_func(g_free);
    for (int lane = 0; lane < stk_profile_n_lanes(after); lane++) {
        g_autofree char *key = stk_profile_lane_key(after, lane);
        int old = stk_profile_find_lane(before, key);
        if (!isnan(stk_profile_lane_peak(after, lane)) &&
            (old < 0 || !stk_series_equal(stk_profile_lane(before, old),
                                          stk_profile_lane(after, lane), after->n_periods)))
            g_ptr_array_add(titles, stk_profile_lane_title(after, lane));
    }
    g_autofree char *list = stk_list_titles(titles), *span = stk_profile_describe_span(after);
    /* Translators: such as "Demand, Price for Mon 4 Jan – Sun 10 Jan". */
    return titles->len > 0 ? g_strdup_printf(_("%1$s for %2$s"), list, span) : NULL;
}

char *stk_project_describe_table(const StkProject *before, const StkProject *after, int profile,
                                 StkTableKind kind)
{
    if (kind == STK_TABLE_SETTINGS)
        return g_strdup(_("Settings taken from the table"));
    if (kind != STK_TABLE_PERIODS) {
        g_autoptr(GPtrArray) old = records_of(before, profile, kind),
                             new = records_of(after, profile, kind);
        return describe_records(old, new, kind != STK_TABLE_AVAILABILITY);
    }
    char *series =
        describe_series(before->profiles->pdata[profile], after->profiles->pdata[profile]);
    if (series)
        return series;
    int n = ((StkProfile *)after->profiles->pdata[profile])->n_periods;
    return g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "The profile has %d period", "The profile has %d periods", n),
        n);
}
