/* The sheets that sum up a run of more than a week. */
#include "io/results/overview-tables.h"

#include "io/results/result-columns.h"
#include "model/overview.h"

static StkTable *energy_table(const StkRun *run)
{
    const StkProfile *profile = run->problem->input->profile;
    StkDivision division = stk_profile_division(profile);
    const char *key = stk_division_choices[division].key;
    g_autofree char *name = g_strconcat("energy_by_", key, NULL);
    g_autofree char *headings = g_strconcat(key, " from to", NULL);
    g_autoptr(GArray) starts = stk_profile_part_starts(profile, division);
    g_autoptr(GArray) sources = stk_run_energy_sources(run, starts);
    const int *start = (const int *)starts->data;
    StkTable *table = stk_table_with_headings(name, headings);

    for (guint k = 0; k < sources->len; k++)
        stk_table_add_text(table, g_array_index(sources, StkEnergySource, k).name);
    for (guint part = 0; part + 1 < starts->len; part++) {
        g_autoptr(GDateTime) time = stk_profile_period_start(profile, start[part]);
        g_autofree char *date =
            time ? g_date_time_format(time, division == STK_BY_MONTH ? "%Y-%m" : "%F")
                 : g_strdup_printf("%u", part + 1);
        stk_table_add_row(table, 0);
        stk_table_add_text(table, date);
        stk_table_add_number(table, start[part] + 1);
        stk_table_add_number(table, start[part + 1]);
        for (guint k = 0; k < sources->len; k++)
            stk_table_add_number(table, g_array_index(sources, StkEnergySource, k).energy[part]);
    }
    return table;
}

static StkTable *duration_table(const StkRun *run)
{
    g_autoptr(GPtrArray) curves = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    StkTable *table = stk_table_with_headings("duration_curves", "hours");

    for (StkDuration series = 0; series < STK_N_DURATIONS; series++) {
        g_autoptr(GArray) curve = stk_run_duration_curve(run, series);
        if (curve->len == 0)
            continue;
        stk_table_add_text(table, stk_duration_choices[series].key);
        g_ptr_array_add(curves, g_steal_pointer(&curve));
    }
    for (guint k = 0, end = (guint)stk_run_week_periods(run); k < end; k++) {
        stk_table_add_row(table, 0);
        stk_table_add_number(table, (k + 1) * run->problem->step);
        for (guint i = 0; i < curves->len; i++) {
            const GArray *curve = curves->pdata[i];
            stk_table_add_number(table, k < curve->len ? g_array_index(curve, double, k) : NAN);
        }
    }
    return table;
}

static StkTable *running_table(const StkRun *run)
{
    StkTable *table = stk_table_with_headings("running_hours", "name fuel hours starts energy");

    for (int i = 0; i < run->problem->n_units; i++) {
        const StkUnit *unit = run->problem->input->fleet->units->pdata[i];
        stk_table_add_row(table, 0);
        stk_table_add_text(table, unit->name);
        stk_table_add_text(table, unit->fuel);
        stk_table_add_number(table, stk_run_running_hours(run, i));
        stk_table_add_number(table, run->verdict->by_unit[i].starts);
        stk_table_add_number(table, run->verdict->by_unit[i].energy);
    }
    return table;
}

void stk_run_add_overview_tables(const StkRun *run, GPtrArray *tables)
{
    if (!stk_run_is_valid(run) || !stk_profile_outlasts_week(run->problem->input->profile))
        return;
    g_ptr_array_add(tables, energy_table(run));
    g_ptr_array_add(tables, running_table(run));
    g_ptr_array_add(tables, duration_table(run));
}
