#include "model/demand.h"

#include "model/lanes.h"

#define ROUNDING_OF_TOTALS 0.01

gboolean stk_series_is_demand(const StkNamedSeries *series)
{
    return g_str_equal(series->key, "demand");
}

gboolean stk_profile_lane_is_demand(const StkProfile *profile, int lane)
{
    const StkNamedSeries *named = stk_profile_lane_named(profile, lane);

    return named ? stk_series_is_demand(named) : lane == STK_SERIES_DEMAND;
}

gboolean stk_profile_has_local_demand(const StkProfile *profile)
{
    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *series = profile->named_series->pdata[i];
        if (stk_series_is_demand(series) &&
            stk_cells_are_filled(series->values, profile->n_periods))
            return TRUE;
    }
    return FALSE;
}

gboolean stk_profile_has_demand(const StkProfile *profile)
{
    return stk_profile_has_series(profile, STK_SERIES_DEMAND) ||
           stk_profile_has_local_demand(profile);
}

gboolean stk_profile_demand_repeats_parts(const StkProfile *profile, const StkNamedSeries *area,
                                          GHashTable *buses)
{
    const double *whole = area ? area->values : profile->series[STK_SERIES_DEMAND];
    gboolean has_any = FALSE;

    for (int t = 0; t < profile->n_periods; t++) {
        double sum = 0;
        for (guint i = 0; i < profile->named_series->len; i++) {
            const StkNamedSeries *part = profile->named_series->pdata[i];
            if (stk_series_is_demand(part) && !isnan(part->values[t]) &&
                (!buses || g_hash_table_contains(buses, part->name)))
                sum += part->values[t];
        }
        if (!(fabs(whole[t] - sum) <= ROUNDING_OF_TOTALS * sum))
            return FALSE;
        has_any |= sum > 0;
    }
    return has_any;
}

double *stk_profile_total_demand(const StkProfile *profile)
{
    int n_periods = profile->n_periods;
    double *total = g_memdup2(profile->series[STK_SERIES_DEMAND], (n_periods + 1) * sizeof *total);

    if (!stk_profile_has_local_demand(profile))
        return total;
    for (int t = 0; t < n_periods; t++)
        if (isnan(total[t]))
            total[t] = 0;
    for (guint i = 0; i < profile->named_series->len; i++) {
        const StkNamedSeries *series = profile->named_series->pdata[i];
        if (!stk_series_is_demand(series))
            continue;
        for (int t = 0; t < n_periods; t++)
            if (!isnan(series->values[t]))
                total[t] += series->values[t];
    }
    return total;
}
