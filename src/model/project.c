#include "model/project.h"

#include "model/calendar-entry.h"
#include "model/tables.h"
#include "model/usage.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define HOURS_PER_WEEK 168

static void kept_run_free(gpointer data)
{
    StkKeptRun *kept = data;

    g_free(kept->name);
    g_free(kept->note);
    stk_run_unref(kept->run);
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
        .runs = g_ptr_array_new_with_free_func(kept_run_free),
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

/* The objective is chosen for each run, and the others are only for display. */
static gboolean bears_on_schedule(const StkField *field)
{
    static const char *const others[] = {"objective", "title",     "currency",
                                         "fuel",      "time_zone", NULL};

    return !g_strv_contains(others, field->key);
}

static gboolean records_alike(gconstpointer a, gconstpointer b)
{
    const StkRecordType *type = ((const StkRecord *)a)->type;

    for (int i = 0; i < type->n_fields; i++)
        if (!stk_field_equal(&type->fields[i], a, b) && bears_on_schedule(&type->fields[i]))
            return FALSE;
    return TRUE;
}

/* In any order. The names of `solved` are distinct. */
static gboolean tables_alike(const GPtrArray *solved, const GPtrArray *now)
{
    if (solved->len != now->len)
        return FALSE;

    g_autoptr(GHashTable) by_name = stk_records_by_name(now);
    for (guint i = 0; i < solved->len; i++) {
        gconstpointer match = g_hash_table_lookup(by_name, stk_record_name(solved->pdata[i]));
        if (!match || !records_alike(solved->pdata[i], match))
            return FALSE;
    }
    return TRUE;
}

/* A pin belongs to one what-if and dates no other run. */
static gboolean profiles_alike(const StkProfile *solved, const StkProfile *now,
                               const GPtrArray *calendar)
{
    if (!records_alike(solved->settings, now->settings) || !stk_profile_series_equal(solved, now) ||
        !stk_profile_initial_states_equal(solved, now))
        return FALSE;

    StkProfile resolved = *now;
    resolved.availability = stk_records_copy(now->availability);
    stk_calendar_resolve(calendar, &resolved);
    g_autoptr(GPtrArray) rows = resolved.availability;
    return stk_availability_alike(solved->availability, rows, now->n_periods);
}

gboolean stk_project_run_is_stale(const StkProject *project, const StkRun *run)
{
    const StkCase *solved = run->problem->input;
    int profile = stk_project_find_profile(project, solved->profile->settings->name);

    if (profile < 0 || !records_alike(solved->settings, project->settings) ||
        !profiles_alike(solved->profile, project->profiles->pdata[profile], project->calendar))
        return TRUE;

    g_autoptr(StkCase) reduced =
        stk_usage_applies(project->fleet, project->profiles->pdata[profile])
            ? stk_project_make_case(project, profile)
            : NULL;
    const StkFleet *fleet = reduced ? reduced->fleet : project->fleet;
    for (STK_EACH_TABLE(table))
        if (!tables_alike(stk_fleet_rows(solved->fleet, table), stk_fleet_rows(fleet, table)))
            return TRUE;
    return FALSE;
}

static void rename_if(char **text, const char *old_name, const char *name)
{
    if (g_str_equal(*text, old_name))
        stk_set_text(text, name);
}

/* Renames the rows whose first field is `old_name`, or removes them if `name` is NULL. */
static void redirect_rows(GPtrArray *rows, const char *old_name, const char *name)
{
    for (guint i = rows->len; i-- > 0;) {
        StkRecord *row = rows->pdata[i];
        if (name)
            rename_if(G_STRUCT_MEMBER_P(row, row->type->fields[0].offset), old_name, name);
        else if (g_str_equal(stk_record_name(row), old_name))
            g_ptr_array_remove_index(rows, i);
    }
}

/* While a name is doubled, what refers to it stays with the record that keeps it. */
static gboolean name_is_shared(const GPtrArray *records, int index)
{
    const char *name = stk_record_name(records->pdata[index]);

    for (int i = 0; i < (int)records->len; i++)
        if (i != index && g_str_equal(stk_record_name(records->pdata[i]), name))
            return TRUE;
    return FALSE;
}

static void redirect_unit(StkProject *project, int unit, const char *name)
{
    const char *old_name = stk_record_name(project->fleet->units->pdata[unit]);

    if (name_is_shared(project->fleet->units, unit))
        return;
    for (guint i = 0; i < project->profiles->len; i++) {
        StkProfile *profile = project->profiles->pdata[i];
        redirect_rows(profile->availability, old_name, name);
        redirect_rows(profile->initial_states, old_name, name);
        redirect_rows(profile->usage, old_name, name);
    }
    redirect_rows(project->calendar, old_name, name);
}

void stk_project_rename_unit(StkProject *project, int unit, const char *name)
{
    g_return_if_fail(unit >= 0 && unit < (int)project->fleet->units->len);

    redirect_unit(project, unit, name);
    stk_set_text(&((StkUnit *)project->fleet->units->pdata[unit])->name, name);
}

void stk_project_remove_unit(StkProject *project, int unit)
{
    g_return_if_fail(unit >= 0 && unit < (int)project->fleet->units->len);

    redirect_unit(project, unit, NULL);
    g_ptr_array_remove_index(project->fleet->units, (guint)unit);
}

static void redirect_bus(StkProject *project, const char *old_name, const char *name)
{
    const StkFleet *fleet = project->fleet;

    for (guint i = 0; i < fleet->units->len; i++)
        rename_if(&((StkUnit *)fleet->units->pdata[i])->bus, old_name, name);
    for (guint i = 0; i < fleet->lines->len; i++) {
        StkLine *line = fleet->lines->pdata[i];
        rename_if(&line->from, old_name, name);
        rename_if(&line->to, old_name, name);
    }
    for (guint i = 0; i < project->profiles->len; i++) {
        const GPtrArray *renewables = ((StkProfile *)project->profiles->pdata[i])->renewables;
        for (guint j = 0; j < renewables->len; j++)
            rename_if(&((StkRenewable *)renewables->pdata[j])->bus, old_name, name);
    }
}

void stk_project_rename_bus(StkProject *project, int bus, const char *name)
{
    g_return_if_fail(bus >= 0 && bus < (int)project->fleet->buses->len);

    StkBus *renamed = project->fleet->buses->pdata[bus];
    if (*renamed->name && !name_is_shared(project->fleet->buses, bus))
        redirect_bus(project, renamed->name, name);
    stk_set_text(&renamed->name, name);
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
