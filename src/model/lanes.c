#include "model/lanes.h"

#include "model/tables.h"

#include <glib/gi18n-lib.h>
#include <math.h>

int stk_renewable_lane(int renewable)
{
    return STK_N_SERIES + 2 * renewable;
}

static int first_named_lane(const StkProfile *profile)
{
    return stk_renewable_lane((int)profile->renewables->len);
}

int stk_profile_n_lanes(const StkProfile *profile)
{
    return first_named_lane(profile) + (int)profile->named_series->len;
}

int stk_profile_lane_renewable(const StkProfile *profile, int lane)
{
    return lane < STK_N_SERIES || lane >= first_named_lane(profile) ? -1
                                                                    : (lane - STK_N_SERIES) / 2;
}

gboolean stk_profile_lane_is_must_take(const StkProfile *profile, int lane)
{
    return stk_profile_lane_renewable(profile, lane) >= 0 && (lane - STK_N_SERIES) % 2 == 1;
}

/* NULL for a lane of another kind. */
static StkRenewable *renewable_at(const StkProfile *profile, int lane)
{
    int index = stk_profile_lane_renewable(profile, lane);

    return index >= 0 ? profile->renewables->pdata[index] : NULL;
}

StkNamedSeries *stk_profile_lane_named(const StkProfile *profile, int lane)
{
    int index = lane - first_named_lane(profile);

    return index >= 0 ? profile->named_series->pdata[index] : NULL;
}

double *stk_profile_lane(const StkProfile *profile, int lane)
{
    const StkRenewable *renewable = renewable_at(profile, lane);
    const StkNamedSeries *named = stk_profile_lane_named(profile, lane);

    if (renewable)
        return stk_profile_lane_is_must_take(profile, lane) ? renewable->must_take
                                                            : renewable->available;
    return named ? named->values : profile->series[lane];
}

const StkField *stk_profile_lane_field(const StkProfile *profile, const StkFleet *fleet, int lane)
{
    const StkNamedSeries *named = stk_profile_lane_named(profile, lane);
    const StkField *field = named ? stk_named_series_field(fleet, named->key, named->name) : NULL;

    return field ? field : &stk_series_fields[lane < STK_N_SERIES ? lane : STK_SERIES_DEMAND];
}

char *stk_profile_lane_title(const StkProfile *profile, int lane)
{
    const StkRenewable *renewable = renewable_at(profile, lane);
    const StkNamedSeries *named = stk_profile_lane_named(profile, lane);

    if (named)
        return stk_named_series_label(NULL, named->key, named->name);
    if (!renewable)
        return g_strdup(_(stk_series_fields[lane].label));
    if (!stk_profile_lane_is_must_take(profile, lane))
        return g_strdup(renewable->name);
    /* Translators: the part of a wind or solar farm's power that may not be curtailed. */
    return g_strdup_printf(_("%s, must take"), renewable->name);
}

char *stk_profile_lane_key(const StkProfile *profile, int lane)
{
    const StkRenewable *renewable = renewable_at(profile, lane);
    const StkNamedSeries *named = stk_profile_lane_named(profile, lane);

    if (named)
        return stk_named_series_column(named->key, named->name);
    if (!renewable)
        return g_strdup(stk_series_fields[lane].key);
    return stk_named_series_column(stk_profile_lane_is_must_take(profile, lane) ? "renewable_min"
                                                                                : "renewable",
                                   renewable->name);
}

int stk_profile_find_renewable(const StkProfile *profile, const char *name)
{
    for (guint i = 0; i < profile->renewables->len; i++)
        if (g_str_equal(((StkRenewable *)profile->renewables->pdata[i])->name, name))
            return (int)i;
    return -1;
}

int stk_profile_find_lane(const StkProfile *profile, const char *column)
{
    if (!column)
        return -1;
    for (int series = 0; series < STK_N_SERIES; series++)
        if (g_str_equal(stk_series_fields[series].key, column))
            return series;

    size_t length = strcspn(column, ":");
    g_autofree char *key = g_strndup(column, length);
    const char *name = column + length + (column[length] == ':');
    gboolean is_must_take = g_str_equal(key, "renewable_min");
    if (is_must_take || g_str_equal(key, "renewable")) {
        int renewable = stk_profile_find_renewable(profile, name);
        return renewable < 0 ? -1 : stk_renewable_lane(renewable) + is_must_take;
    }

    guint index = 0;
    return g_ptr_array_find(profile->named_series, stk_profile_find_named(profile, key, name),
                            &index)
               ? first_named_lane(profile) + (int)index
               : -1;
}

int stk_profile_ensure_lane_like(StkProfile *profile, const StkProfile *other, int lane)
{
    const StkRenewable *renewable = renewable_at(other, lane);
    const StkNamedSeries *named = stk_profile_lane_named(other, lane);

    if (named) {
        guint index = 0;
        const StkNamedSeries *own = stk_profile_ensure_named(profile, named->key, named->name);
        g_ptr_array_find(profile->named_series, own, &index);
        return first_named_lane(profile) + (int)index;
    }
    if (!renewable)
        return lane;
    if (stk_profile_find_renewable(profile, renewable->name) < 0)
        stk_profile_add_renewable(profile, renewable->name, "");

    int index = stk_profile_find_renewable(profile, renewable->name);
    if (*renewable->bus)
        stk_set_text(&((StkRenewable *)profile->renewables->pdata[index])->bus, renewable->bus);
    return stk_renewable_lane(index) + stk_profile_lane_is_must_take(other, lane);
}

double stk_profile_lane_peak(const StkProfile *profile, int lane)
{
    const double *values = stk_profile_lane(profile, lane);
    double peak = NAN;

    for (int t = 0; t < profile->n_periods; t++)
        peak = fmax(peak, values[t]);
    return peak;
}

gboolean stk_profile_is_blank(const StkProfile *profile)
{
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++)
        if (!isnan(stk_profile_lane_peak(profile, lane)))
            return FALSE;
    return TRUE;
}
