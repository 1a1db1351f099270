#include "model/availability.h"

#include "model/demand.h"

#include <math.h>

StkLimits *stk_limits_new(const StkProfile *profile)
{
    StkLimits *limits = g_new(StkLimits, 1);

    *limits = (StkLimits){
        .profile = profile,
        .rows_by_unit =
            g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)g_array_unref),
        .pmin = g_new(double, profile->n_periods),
        .pmax = g_new(double, profile->n_periods),
        .forced = g_new(gint8, profile->n_periods),
        .row = g_new(int, profile->n_periods),
    };
    for (int i = 0; i < (int)profile->availability->len; i++) {
        const StkAvailability *row = profile->availability->pdata[i];
        GArray *rows = g_hash_table_lookup(limits->rows_by_unit, row->unit);
        if (!rows) {
            rows = g_array_new(FALSE, FALSE, sizeof(int));
            g_hash_table_insert(limits->rows_by_unit, row->unit, rows);
        }
        g_array_append_val(rows, i);
    }
    return limits;
}

void stk_limits_free(StkLimits *limits)
{
    g_hash_table_unref(limits->rows_by_unit);
    g_free(limits->pmin);
    g_free(limits->pmax);
    g_free(limits->forced);
    g_free(limits->row);
    g_free(limits);
}

/* The most that the air lets the unit give, never below `pmin`; INFINITY if it takes nothing. */
static double air_limit(const StkProfile *profile, const StkUnit *unit, int t, double pmin)
{
    double loss = unit->derating_slope *
                  (profile->series[STK_SERIES_TEMPERATURE][t] - unit->derating_temperature);

    return loss > 0 ? fmax(pmin, unit->pmax - loss) : INFINITY;
}

static void apply_row(StkLimits *limits, const StkUnit *unit, int index)
{
    const StkAvailability *row = limits->profile->availability->pdata[index];
    int n_periods = limits->profile->n_periods;

    if (!(row->from >= 1 && row->from <= n_periods && row->to >= row->from))
        return;
    for (int t = (int)row->from - 1; t < (int)fmin(row->to, n_periods); t++) {
        if (row->status != STK_STATUS_DERATED)
            limits->forced[t] = row->status == STK_STATUS_OUTAGE ? STK_FORCED_OFF : STK_FORCED_ON;
        if (!isnan(row->pmin))
            limits->pmin[t] = row->pmin;
        if (!isnan(row->pmax))
            limits->pmax[t] = row->pmax;
        else if (row->status == STK_STATUS_FIXED)
            limits->pmax[t] =
                fmin(limits->pmax[t], air_limit(limits->profile, unit, t, unit->pmin));
        if (row->status == STK_STATUS_FIXED)
            limits->pmin[t] = limits->pmax[t];
        if (!isnan(row->pmin) || !isnan(row->pmax))
            limits->row[t] = index;
    }
}

void stk_limits_resolve(StkLimits *limits, const StkUnit *unit)
{
    const GArray *rows = g_hash_table_lookup(limits->rows_by_unit, unit->name);
    int n_periods = limits->profile->n_periods;

    for (int t = 0; t < n_periods; t++) {
        limits->pmin[t] = unit->pmin;
        limits->pmax[t] = isnan(unit->pmax) ? 0 : unit->pmax;
        limits->forced[t] = unit->must_run ? STK_FORCED_ON : STK_FORCED_FREE;
        limits->row[t] = -1;
    }
    for (guint i = 0; rows && i < rows->len; i++)
        apply_row(limits, unit, g_array_index(rows, int, i));
    for (int t = 0; t < n_periods; t++) {
        if (unit->derating_slope > 0)
            limits->pmax[t] =
                fmin(limits->pmax[t], air_limit(limits->profile, unit, t, limits->pmin[t]));
        if (limits->forced[t] == STK_FORCED_OFF)
            limits->pmin[t] = fmin(limits->pmin[t], limits->pmax[t]);
    }
}

static int compare_starts(gconstpointer a, gconstpointer b)
{
    const StkPoint *p = a, *q = b;

    return (p->x > q->x) - (p->x < q->x);
}

GArray *stk_unit_merged_zones(const StkUnit *unit)
{
    GArray *zones = g_array_new(FALSE, FALSE, sizeof(StkPoint));
    guint kept = 0;

    g_array_append_vals(zones, unit->prohibited_zones->data, unit->prohibited_zones->len);
    g_array_sort(zones, compare_starts);
    StkPoint *zone = (StkPoint *)zones->data;
    for (guint i = 0; i < zones->len; i++) {
        if (kept > 0 && zone[i].x < zone[kept - 1].y)
            zone[kept - 1].y = fmax(zone[kept - 1].y, zone[i].y);
        else if (zone[i].x < zone[i].y)
            zone[kept++] = zone[i];
    }
    return g_array_set_size(zones, kept);
}

static double or_zero(double cell)
{
    return isnan(cell) ? 0 : cell;
}

static void add_other(StkOutlook *outlook, const StkProfile *profile, const GPtrArray *rows,
                      const char *key)
{
    g_autoptr(StkLimits) outages = stk_limits_new(profile);

    for (guint i = 0; i < rows->len; i++) {
        const StkRecord *row = rows->pdata[i];
        StkUnit stand_in = {.name = (char *)stk_record_name(row)};
        const StkNamedSeries *series = stk_profile_find_named(profile, key, stand_in.name);
        double usual = or_zero(stk_field_get_number(stk_record_field(row->type, key), row));
        stk_limits_resolve(outages, &stand_in);
        for (int t = 0; t < profile->n_periods; t++)
            if (outages->forced[t] != STK_FORCED_OFF)
                outlook[t].other += series && !isnan(series->values[t]) ? series->values[t] : usual;
    }
}

StkOutlook *stk_case_outlook(const StkCase *input)
{
    const StkProfile *profile = input->profile;
    const StkProfileSettings *policy = profile->settings;
    StkOutlook *outlook = g_new0(StkOutlook, (gsize)profile->n_periods + 1);
    g_autoptr(StkLimits) limits = stk_limits_new(profile);
    g_autofree double *total = stk_profile_total_demand(profile);

    for (int t = 0; t < profile->n_periods; t++) {
        double demand = or_zero(total[t]);
        outlook[t].demand = demand + or_zero(profile->series[STK_SERIES_LOSSES][t]);
        outlook[t].reserve = fmax(or_zero(profile->series[STK_SERIES_RESERVE][t]),
                                  fmax(policy->reserve_mw, demand * policy->reserve_percent / 100));
        for (guint i = 0; i < profile->renewables->len; i++)
            outlook[t].renewable +=
                or_zero(((const StkRenewable *)profile->renewables->pdata[i])->available[t]);
    }
    for (guint i = 0; i < input->fleet->units->len; i++) {
        stk_limits_resolve(limits, input->fleet->units->pdata[i]);
        for (int t = 0; t < profile->n_periods; t++) {
            if (limits->forced[t] == STK_FORCED_OFF)
                continue;
            outlook[t].capacity += limits->pmax[t];
            if (policy->reserve_largest_unit)
                outlook[t].reserve = fmax(outlook[t].reserve, limits->pmax[t]);
        }
    }
    add_other(outlook, profile, input->fleet->storage, "max_discharge");
    add_other(outlook, profile, input->fleet->hydro, "pmax");
    add_other(outlook, profile, input->fleet->trades, "max_import");
    return outlook;
}

const StkAvailability *stk_profile_ruling_row(const StkProfile *profile, const char *name, int t)
{
    /* Later rows win. */
    for (guint i = profile->availability->len; i-- > 0;) {
        const StkAvailability *row = profile->availability->pdata[i];
        if (row->status != STK_STATUS_DERATED && row->from <= t + 1 && t + 1 <= row->to &&
            g_str_equal(row->unit, name))
            return row;
    }
    return NULL;
}

gboolean stk_profile_is_pinned(const StkProfile *profile, const char *unit, int t)
{
    const StkAvailability *row = stk_profile_ruling_row(profile, unit, t);

    return row && row->pinned;
}
