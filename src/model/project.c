#include "model/project.h"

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

    *project = (StkProject){settings, fleet,
                            g_ptr_array_new_with_free_func((GDestroyNotify)stk_profile_free),
                            g_ptr_array_new_with_free_func(kept_run_free)};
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

    g_ptr_array_add(project->profiles, stk_profile_copy(input->profile));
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
    copy->failed_runs = project->failed_runs ? g_bytes_ref(project->failed_runs) : NULL;
    return copy;
}

void stk_project_free(StkProject *project)
{
    if (!project)
        return;
    stk_record_free(project->settings);
    stk_fleet_free(project->fleet);
    g_ptr_array_unref(project->profiles);
    g_ptr_array_unref(project->runs);
    g_bytes_unref(project->failed_runs);
    g_free(project);
}

StkCase *stk_project_make_case(const StkProject *project, int profile)
{
    g_return_val_if_fail(profile >= 0 && profile < (int)project->profiles->len, NULL);

    StkCase borrowed = {project->settings, project->fleet, project->profiles->pdata[profile]};
    return stk_case_copy(&borrowed);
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

/* The rows that are not pins, borrowed. A pin belongs to one what-if and dates no other run. */
static GPtrArray *facts_of(const StkProfile *profile)
{
    GPtrArray *facts = g_ptr_array_new();

    for (guint i = 0; i < profile->availability->len; i++) {
        StkAvailability *row = profile->availability->pdata[i];
        if (!row->pinned)
            g_ptr_array_add(facts, row);
    }
    return facts;
}

static gboolean profiles_alike(const StkProfile *a, const StkProfile *b)
{
    g_autoptr(GPtrArray) facts_a = facts_of(a);
    g_autoptr(GPtrArray) facts_b = facts_of(b);

    return records_alike(a->settings, b->settings) && stk_profile_series_equal(a, b) &&
           stk_records_equal(facts_a, facts_b) && stk_profile_initial_states_equal(a, b);
}

gboolean stk_project_run_is_stale(const StkProject *project, const StkRun *run)
{
    const StkCase *solved = run->problem->input;
    int profile = stk_project_find_profile(project, solved->profile->settings->name);

    return profile < 0 || !records_alike(solved->settings, project->settings) ||
           !tables_alike(solved->fleet->units, project->fleet->units) ||
           !tables_alike(solved->fleet->buses, project->fleet->buses) ||
           !tables_alike(solved->fleet->lines, project->fleet->lines) ||
           !profiles_alike(solved->profile, project->profiles->pdata[profile]);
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
    }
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

static void carry_state(const StkRun *run, int index, StkInitialState *state)
{
    const StkGenerator *unit = &run->problem->units[index];
    int n_periods = run->problem->n_periods, last = (index + 1) * n_periods - 1, held = 0;
    const guint8 *on = run->result->schedule->on;

    while (held < n_periods && !on[last - held] == !on[last])
        held++;

    double hours = held * run->problem->input->profile->settings->step_minutes / 60;
    if (held == n_periods && (unit->initial_hours > 0) == (on[last] != 0))
        hours += fabs(unit->initial_hours);
    state->initial_hours = on[last] ? hours : -hours;
    state->initial_power = on[last] ? fmax(0, run->result->schedule->power[last]) : NAN;
}

static void carry_availability(StkProfile *next)
{
    for (guint i = next->availability->len; i-- > 0;) {
        StkAvailability *row = next->availability->pdata[i];
        row->from = fmax(1, row->from - next->n_periods);
        row->to -= next->n_periods;
        if (row->pinned || row->to < 1)
            g_ptr_array_remove_index(next->availability, i);
    }
}

StkProfile *stk_run_next_profile(const StkRun *run, const char *name)
{
    g_return_val_if_fail(run->result->schedule, NULL);

    StkProfile *next = stk_profile_copy(run->problem->input->profile);
    g_autoptr(GDateTime) start = stk_profile_period_start(next, next->n_periods);

    stk_set_text(&next->settings->name, name);
    if (start) {
        g_free(next->settings->start);
        next->settings->start = g_date_time_format(start, "%Y-%m-%dT%H:%M:%S%:z");
    }
    carry_availability(next);
    for (int i = 0; i < run->problem->n_units; i++)
        carry_state(run, i, stk_profile_ensure_initial_state(next, run->problem->units[i].name));
    return next;
}
