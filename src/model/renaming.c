#include "model/renaming.h"

#include "model/copied.h"
#include "model/lanes.h"
#include "model/members.h"

/* One change. `name` is NULL for a removal. */
typedef struct {
    StkProject *project;
    const char *old_name, *name;
} Change;

static void rename_if(char **text, const Change *change)
{
    if (g_str_equal(*text, change->old_name))
        stk_set_text(text, change->name ? change->name : "");
}

/* Renames or removes the rows whose first field is the old name. */
static void redirect_rows(GPtrArray *rows, const Change *change)
{
    for (guint i = rows->len; i-- > 0;) {
        if (!g_str_equal(stk_record_name(rows->pdata[i]), change->old_name))
            continue;
        if (change->name)
            stk_record_set_name(rows->pdata[i], change->name);
        else
            g_ptr_array_remove_index(rows, i);
    }
}

static void redirect_field(gpointer row, const StkField *field, const Change *change)
{
    char **text = G_STRUCT_MEMBER_P(row, field->offset);

    if (field->refers == STK_REFERS_TO_MEMBERS) {
        g_autofree char *members = stk_members_replace(*text, change->old_name, change->name);
        stk_set_text(text, members);
    } else {
        rename_if(text, change);
    }
}

static void redirect_references(StkReference refers, const Change *change)
{
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *rows = stk_fleet_rows(change->project->fleet, table);
        for (int f = 0; f < table->type->n_fields; f++)
            for (guint i = 0; table->type->fields[f].refers == refers && i < rows->len; i++)
                redirect_field(rows->pdata[i], &table->type->fields[f], change);
    }
}

static void redirect_series(StkProfile *profile, const char *key, const Change *change)
{
    StkNamedSeries *series = stk_profile_find_named(profile, key, change->old_name);
    g_autofree char *old_column = stk_named_series_column(key, change->old_name);

    if (series && !change->name) {
        stk_profile_set_copied(profile, stk_profile_find_lane(profile, old_column), NULL);
        g_ptr_array_remove(profile->named_series, series);
    } else if (series && !stk_profile_find_named(profile, key, change->name)) {
        g_autofree char *column = stk_named_series_column(key, change->name);
        stk_set_text(&series->name, change->name);
        stk_profile_rename_copied(profile, old_column, column);
        stk_project_rename_imports(change->project, old_column, column);
    }
}

static void redirect_usage(StkProfile *profile, gboolean of_limits, const Change *change)
{
    for (guint i = profile->usage->len; i-- > 0;) {
        StkUsage *usage = profile->usage->pdata[i];
        if ((usage->kind == STK_USAGE_LIMIT) != of_limits ||
            !g_str_equal(usage->name, change->old_name))
            continue;
        if (change->name)
            stk_set_text(&usage->name, change->name);
        else
            g_ptr_array_remove_index(profile->usage, i);
    }
}

static void redirect_in_profile(StkProfile *profile, const StkTableType *table,
                                const Change *change)
{
    StkTableKind kind = stk_table_kind(table);

    if (table->state)
        redirect_rows(stk_profile_states(profile, table), change);
    for (int f = 0; f < table->type->n_fields; f++)
        if (table->type->fields[f].varies)
            redirect_series(profile, table->type->fields[f].key, change);
    if (kind == STK_TABLE_BUSES)
        redirect_series(profile, "demand", change);
    if (kind == STK_TABLE_UNITS || kind == STK_TABLE_LIMITS)
        redirect_usage(profile, kind == STK_TABLE_LIMITS, change);
    for (guint i = 0; kind == STK_TABLE_BUSES && change->name && i < profile->renewables->len; i++)
        rename_if(&((StkRenewable *)profile->renewables->pdata[i])->bus, change);
}

static int count_named(const GPtrArray *rows, const char *name)
{
    int count = 0;

    for (guint i = 0; i < rows->len; i++)
        count += g_str_equal(stk_record_name(rows->pdata[i]), name);
    return count;
}

static int count_resources_named(const StkFleet *fleet, const char *name)
{
    int count = 0;

    for (STK_EACH_TABLE(table))
        if (table->gives_power)
            count += count_named(stk_fleet_rows(fleet, table), name);
    return count;
}

/* While a name is doubled, what refers to it stays with the row that keeps it. */
static void redirect(const StkTableType *table, const Change *change)
{
    StkProject *project = change->project;
    gboolean is_resource =
        table->gives_power && count_resources_named(project->fleet, change->old_name) == 1;
    /* The outages of a name that a line shares with a resource are the resource's. */
    gboolean owns_outages =
        table->gives_power
            ? is_resource
            : table->has_outages && count_resources_named(project->fleet, change->old_name) == 0;

    if (count_named(stk_fleet_rows(project->fleet, table), change->old_name) > 1)
        return;
    for (guint i = 0; i < project->profiles->len; i++) {
        StkProfile *profile = project->profiles->pdata[i];
        if (*change->old_name || table->state)
            redirect_in_profile(profile, table, change);
        if (owns_outages)
            redirect_rows(profile->availability, change);
    }
    if (owns_outages)
        redirect_rows(project->calendar, change);
    if (*change->old_name == '\0')
        return;
    if (is_resource)
        redirect_references(STK_REFERS_TO_MEMBERS, change);
    if (table->type == &stk_hydro_type)
        redirect_references(STK_REFERS_TO_STATION, change);
    if (table->type == &stk_bus_type && change->name)
        redirect_references(STK_REFERS_TO_BUS, change);
}

void stk_project_rename_row(StkProject *project, StkTableKind kind, int row, const char *name)
{
    const GPtrArray *rows = stk_fleet_rows(project->fleet, &stk_tables[kind]);

    g_return_if_fail(row >= 0 && row < (int)rows->len);

    redirect(&stk_tables[kind], &(Change){project, stk_record_name(rows->pdata[row]), name});
    stk_record_set_name(rows->pdata[row], name);
}

static void bypass_station(const GPtrArray *stations, const StkHydro *gone)
{
    for (guint i = 0; *gone->name && i < stations->len; i++) {
        StkHydro *above = stations->pdata[i];
        if (above == gone || !g_str_equal(above->downstream, gone->name))
            continue;
        stk_set_text(&above->downstream, gone->downstream);
        above->delay_hours = *gone->downstream ? above->delay_hours + gone->delay_hours : 0;
    }
}

void stk_project_remove_row(StkProject *project, StkTableKind kind, int row)
{
    GPtrArray *rows = stk_fleet_rows(project->fleet, &stk_tables[kind]);

    g_return_if_fail(row >= 0 && row < (int)rows->len);

    const char *name = stk_record_name(rows->pdata[row]);
    if (kind == STK_TABLE_HYDRO && count_named(rows, name) == 1)
        bypass_station(rows, rows->pdata[row]);
    redirect(&stk_tables[kind], &(Change){project, name, NULL});
    g_ptr_array_remove_index(rows, (guint)row);
}

void stk_project_follow_renewable(StkProject *project, int profile, const char *old_name,
                                  const char *name)
{
    Change change = {project, old_name, name};
    gboolean is_still_used = count_resources_named(project->fleet, old_name) > 0;

    redirect_series(project->profiles->pdata[profile], "renewable_cost", &change);
    for (guint i = 0; i < project->profiles->len; i++)
        is_still_used |= stk_profile_find_renewable(project->profiles->pdata[i], old_name) >= 0;
    if (!is_still_used)
        redirect_references(STK_REFERS_TO_MEMBERS, &change);
}
