#include "model/project.h"

#include "model/calendar-entry.h"
#include "model/effects.h"
#include "model/tables.h"
#include "model/usage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define HOURS_PER_WEEK 168

void stk_kept_run_free(StkKeptRun *kept)
{
    g_free(kept->name);
    g_free(kept->note);
    stk_run_unref(kept->run);
    g_free(kept);
}

static void kept_study_free(gpointer data)
{
    StkKeptStudy *kept = data;

    g_free(kept->name);
    g_free(kept->note);
    stk_study_unref(kept->study);
    g_free(kept);
}

/* Takes its arguments. */
static StkProject *project_with(StkSettings *settings, StkFleet *fleet)
{
    StkProject *project = g_new(StkProject, 1);

    *project = (StkProject){
        .settings = settings,
        .fleet = fleet,
        .calendar = stk_records_new(),
        .mapping = stk_records_new(),
        .imports = g_ptr_array_new_with_free_func((GDestroyNotify)stk_import_unref),
        .profiles = g_ptr_array_new_with_free_func((GDestroyNotify)stk_profile_free),
        .runs = g_ptr_array_new_with_free_func((GDestroyNotify)stk_kept_run_free),
        .studies = g_ptr_array_new_with_free_func(kept_study_free),
        .left_off = stk_record_new(&stk_left_off_type),
    };
    return project;
}

StkProject *stk_project_new(void)
{
    StkProject *project = project_with(stk_record_new(&stk_settings_type), stk_fleet_new());

    g_ptr_array_add(project->profiles, stk_profile_new(_("Week 1"), HOURS_PER_WEEK));
    return project;
}

StkProject *stk_project_from_case(const StkCase *input)
{
    StkProject *project =
        project_with(stk_record_copy(input->settings), stk_fleet_copy(input->fleet));
    StkProfile *profile = stk_profile_copy(input->profile);

    for (guint i = 0; i < profile->availability->len; i++)
        ((StkAvailability *)profile->availability->pdata[i])->calendar_entry = 0;
    g_ptr_array_add(project->profiles, profile);
    return project;
}

StkProject *stk_project_copy(const StkProject *project)
{
    StkProject *copy =
        project_with(stk_record_copy(project->settings), stk_fleet_copy(project->fleet));

    for (guint i = 0; i < project->profiles->len; i++)
        g_ptr_array_add(copy->profiles, stk_profile_copy(project->profiles->pdata[i]));
    for (guint i = 0; i < project->runs->len; i++) {
        const StkKeptRun *kept = project->runs->pdata[i];
        stk_set_text(&stk_project_add_run(copy, kept->run, kept->name)->note, kept->note);
    }
    for (guint i = 0; i < project->studies->len; i++) {
        const StkKeptStudy *kept = project->studies->pdata[i];
        stk_set_text(&stk_project_add_study(copy, kept->study, kept->name)->note, kept->note);
    }
    g_ptr_array_extend_and_steal(copy->calendar, stk_records_copy(project->calendar));
    g_ptr_array_extend_and_steal(copy->mapping, stk_records_copy(project->mapping));
    for (guint i = 0; i < project->imports->len; i++)
        g_ptr_array_add(copy->imports, stk_import_ref(project->imports->pdata[i]));
    stk_record_free(copy->left_off);
    copy->left_off = stk_record_copy(project->left_off);
    copy->failed_runs = project->failed_runs ? g_bytes_ref(project->failed_runs) : NULL;
    return copy;
}

void stk_project_free(StkProject *project)
{
    if (!project)
        return;
    stk_record_free(project->settings);
    stk_fleet_free(project->fleet);
    g_ptr_array_unref(project->calendar);
    g_ptr_array_unref(project->mapping);
    g_ptr_array_unref(project->imports);
    stk_record_free(project->left_off);
    g_ptr_array_unref(project->profiles);
    g_ptr_array_unref(project->runs);
    g_ptr_array_unref(project->studies);
    g_bytes_unref(project->failed_runs);
    g_free(project);
}

StkCase *stk_project_make_case(const StkProject *project, int profile)
{
    g_return_val_if_fail(profile >= 0 && profile < (int)project->profiles->len, NULL);

    StkCase borrowed = {project->settings, project->fleet, project->profiles->pdata[profile]};
    StkCase *input = stk_case_copy(&borrowed);
    stk_calendar_resolve(project->calendar, input->profile);
    stk_usage_resolve(input->fleet, input->profile);
    return input;
}

int stk_project_find_profile(const StkProject *project, const char *name)
{
    for (guint i = 0; i < project->profiles->len; i++) {
        const StkProfile *profile = project->profiles->pdata[i];
        if (g_str_equal(profile->settings->name, name))
            return (int)i;
    }
    return -1;
}

int stk_project_current_profile(const StkProject *project)
{
    int index = stk_project_find_profile(project, project->left_off->profile);

    if (index < 0 && project->runs->len > 0) {
        const StkKeptRun *last = project->runs->pdata[project->runs->len - 1];
        index =
            stk_project_find_profile(project, last->run->problem->input->profile->settings->name);
    }
    return MAX(index, 0);
}

StkKeptRun *stk_project_add_run(StkProject *project, const StkRun *run, const char *name)
{
    StkKeptRun *kept = g_new(StkKeptRun, 1);

    *kept = (StkKeptRun){g_strdup(name ? name : ""), g_strdup(""), stk_run_ref(run)};
    g_ptr_array_add(project->runs, kept);
    return kept;
}

StkKeptStudy *stk_project_add_study(StkProject *project, const StkStudy *study, const char *name)
{
    StkKeptStudy *kept = g_new(StkKeptStudy, 1);

    *kept = (StkKeptStudy){g_strdup(name ? name : ""), g_strdup(""), stk_study_ref(study)};
    g_ptr_array_add(project->studies, kept);
    return kept;
}

/* The objective is chosen for each run, and the others are only for display. So are the names of
 * fuels and areas, unless a price or a group refers to them. */
static gboolean bears_on_schedule(const StkField *field, const StkCase *solved)
{
    static const char *const others[] = {"objective", "title",    "currency",
                                         "time_zone", "left_out", NULL};
    gboolean has_groups = solved->fleet->limits->len + solved->fleet->reserves->len > 0;

    if (stk_is_risk_key(field->key))
        return FALSE;
    if (g_str_equal(field->key, "fuel"))
        return has_groups || solved->profile->named_series->len > 0;
    return g_str_equal(field->key, "area") ? has_groups : !g_strv_contains(others, field->key);
}

static gboolean records_alike(gconstpointer a, gconstpointer b, const StkCase *solved)
{
    const StkRecordType *type = ((const StkRecord *)a)->type;

    for (int i = 0; i < type->n_fields; i++)
        if (!stk_field_equal(&type->fields[i], a, b) && bears_on_schedule(&type->fields[i], solved))
            return FALSE;
    return TRUE;
}

/* In any order. The names of `solved` are distinct. */
static gboolean tables_alike(const StkCase *input, const StkFleet *fleet, const StkTableType *table)
{
    const GPtrArray *solved = stk_fleet_rows(input->fleet, table),
                    *now = stk_fleet_rows(fleet, table);

    if (solved->len != now->len)
        return FALSE;

    g_autoptr(GHashTable) by_name = stk_records_by_name(now);
    for (guint i = 0; i < solved->len; i++) {
        gconstpointer match = g_hash_table_lookup(by_name, stk_record_name(solved->pdata[i]));
        if (!match || !records_alike(solved->pdata[i], match, input))
            return FALSE;
    }
    return TRUE;
}

/* A pin belongs to one what-if and dates no other run. */
static gboolean profiles_alike(const StkCase *input, const StkProfile *now,
                               const GPtrArray *calendar)
{
    const StkProfile *solved = input->profile;

    if (!records_alike(solved->settings, now->settings, input) ||
        !stk_profile_series_equal(solved, now) || !stk_profile_initial_states_equal(solved, now))
        return FALSE;

    StkProfile resolved = *now;
    resolved.availability = stk_records_copy(now->availability);
    stk_calendar_resolve(calendar, &resolved);
    g_autoptr(GPtrArray) rows = resolved.availability;
    return stk_availability_alike(solved->availability, rows, now->n_periods);
}

static gboolean case_is_stale(const StkProject *project, const StkCase *solved)
{
    int profile = stk_project_find_profile(project, solved->profile->settings->name);

    if (profile < 0 || !records_alike(solved->settings, project->settings, solved) ||
        !profiles_alike(solved, project->profiles->pdata[profile], project->calendar))
        return TRUE;

    g_autoptr(StkCase) reduced =
        stk_usage_applies(project->fleet, project->profiles->pdata[profile])
            ? stk_project_make_case(project, profile)
            : NULL;
    const StkFleet *fleet = reduced ? reduced->fleet : project->fleet;
    for (STK_EACH_TABLE(table))
        if (!tables_alike(solved, fleet, table))
            return TRUE;
    return FALSE;
}

gboolean stk_project_run_is_stale(const StkProject *project, const StkRun *run)
{
    return case_is_stale(project, run->problem->input);
}

/* Of two units, or of two sets of settings. Returns whether `to` has changed. */
static gboolean take_risks(gpointer to, gconstpointer from)
{
    const StkRecordType *type = ((const StkRecord *)to)->type;
    gboolean changed = FALSE;

    for (const StkField *field = type->fields; from && field < type->fields + type->n_fields;
         field++) {
        if (stk_is_risk_key(field->key) && !stk_field_equal(field, to, from)) {
            stk_field_set_number(field, to, stk_field_get_number(field, from));
            changed = TRUE;
        }
    }
    return changed;
}

gboolean stk_project_update_risks(const StkProject *project, StkCase *input)
{
    g_autoptr(GHashTable) units = stk_records_by_name(project->fleet->units);
    gboolean changed = take_risks(input->settings, project->settings);

    for (guint i = 0; i < input->fleet->units->len; i++) {
        StkUnit *unit = input->fleet->units->pdata[i];
        changed |= take_risks(unit, g_hash_table_lookup(units, unit->name));
    }
    return changed;
}

gboolean stk_project_study_is_stale(const StkProject *project, const StkStudy *study)
{
    g_autoptr(StkCase) input =
        g_str_equal(study->kind, "risk") ? stk_case_copy(study->input) : NULL;

    return case_is_stale(project, study->input) ||
           (input && stk_project_update_risks(project, input));
}

void stk_project_rename_imports(StkProject *project, const char *old_key, const char *key)
{
    for (guint i = 0; i < project->imports->len; i++) {
        StkImport *import = project->imports->pdata[i];
        if (!g_str_equal(import->series, old_key))
            continue;
        project->imports->pdata[i] =
            stk_import_new(key, import->file, import->timeline, import->values);
        stk_import_unref(import);
    }
}
