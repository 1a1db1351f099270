/* The columns of a case's periods table. */
#include "api/api-private.h"

#include "io/fail.h"
#include "model/lanes.h"
#include "model/tables.h"

#include <math.h>

gboolean stk_check_length(int n_values, int n_periods, GError **error)
{
    return n_values == n_periods ||
           STK_BAD_INPUT(error, _("The number of values, %d, is not the number of periods, %d."),
                         n_values, n_periods);
}

/* The column of a renewable names its bus too: "renewable:Wind@North". */
static StkRenewable *renewable_of(const StkProfile *profile, int lane)
{
    int index = stk_profile_lane_renewable(profile, lane);
    return index >= 0 && !stk_profile_lane_is_must_take(profile, lane)
               ? profile->renewables->pdata[index]
               : NULL;
}

static char *column_of(const StkProfile *profile, int lane)
{
    const StkRenewable *renewable = renewable_of(profile, lane);
    g_autofree char *key = stk_profile_lane_key(profile, lane);
    return renewable && *renewable->bus ? g_strjoin("@", key, renewable->bus, NULL)
                                        : g_steal_pointer(&key);
}

/* The key without a bus, which `*bus` then points to. */
static char *split_bus(const StkProfile *profile, const char *key, const char **bus)
{
    gboolean may_have_one =
        g_str_has_prefix(key, "renewable:") && stk_profile_find_lane(profile, key) < 0;
    const char *at = may_have_one ? strrchr(key, '@') : NULL;
    *bus = at ? at + 1 : NULL;
    return at ? g_strndup(key, at - key) : g_strdup(key);
}

int stoker_case_get_n_periods(const StokerCase *input)
{
    g_return_val_if_fail(input, 0);

    return input->inner->profile->n_periods;
}

GStrv stoker_case_list_series(const StokerCase *input)
{
    g_return_val_if_fail(input, NULL);

    const StkProfile *profile = input->inner->profile;
    GStrv keys = g_new0(char *, stk_profile_n_lanes(profile) + 1);
    for (int lane = 0, count = 0; lane < stk_profile_n_lanes(profile); lane++)
        if (!isnan(stk_profile_lane_peak(profile, lane)))
            keys[count++] = column_of(profile, lane);
    return keys;
}

/* The variable of the case that the column would give by period; a NULL field if there is none. */
static StkSeriesSlot find_variable(const StkCase *input, const char *column)
{
    g_autoptr(GArray) variables = stk_list_series_slots(input->fleet, input->profile);
    size_t length = strcspn(column, ":");
    g_autofree char *key = g_strndup(column, length);
    const char *name = column + length + (column[length] && column[length + 1]);
    for (guint i = 0; i < variables->len; i++) {
        StkSeriesSlot variable = g_array_index(variables, StkSeriesSlot, i);
        if (g_str_equal(variable.name, name) && g_str_equal(variable.field->key, key))
            return variable;
    }
    return (StkSeriesSlot){0};
}

static gboolean fail_for_series(const char *key, GError **error)
{
    return STK_BAD_INPUT(error, _("There is no series named “%s”."), key);
}

gboolean stoker_case_get_series(const StokerCase *input, const char *key, double *values,
                                int n_values, GError **error)
{
    g_return_val_if_fail(input && key && values, FALSE);

    const StkProfile *profile = input->inner->profile;
    g_autofree char *bare = split_bus(profile, key, &(const char *){NULL});
    int lane = stk_profile_find_lane(profile, bare);
    if (lane < 0 && !find_variable(input->inner, key).field)
        return fail_for_series(key, error);
    if (!stk_check_length(n_values, profile->n_periods, error))
        return FALSE;
    for (int t = 0; t < n_values; t++)
        values[t] = lane >= 0 ? stk_profile_lane(profile, lane)[t] : NAN;
    return TRUE;
}

/* Adds the series if the case can have it; NULL if not. */
static double *add_series(StkCase *input, const char *key)
{
    const char *name = g_str_has_prefix(key, "renewable:") ? strchr(key, ':') + 1 : "";
    if (*name && g_utf8_validate(name, -1, NULL))
        return stk_profile_add_renewable(input->profile, name, NULL)->available;
    /* Thousands of these may be set in turn, so they skip the list of all variables. */
    if (g_str_has_prefix(key, "demand:") &&
        stk_records_find(input->fleet->buses, strchr(key, ':') + 1) >= 0)
        return stk_profile_add_named(input->profile, "demand", strchr(key, ':') + 1)->values;
    StkSeriesSlot variable = find_variable(input, key);
    return variable.field
               ? stk_profile_ensure_named(input->profile, variable.field->key, variable.name)
                     ->values
               : NULL;
}

gboolean stoker_case_set_series(StokerCase *input, const char *key, const double *values,
                                int n_values, GError **error)
{
    g_return_val_if_fail(input && key && values, FALSE);

    StkProfile *profile = input->inner->profile;
    if (!stk_check_length(n_values, profile->n_periods, error))
        return FALSE;
    const char *bus = NULL;
    g_autofree char *bare = split_bus(profile, key, &bus);
    int lane = stk_profile_find_lane(profile, bare);
    double *own = lane >= 0 ? stk_profile_lane(profile, lane) : add_series(input->inner, bare);
    if (!own)
        return fail_for_series(key, error);
    StkRenewable *renewable =
        bus ? renewable_of(profile, stk_profile_find_lane(profile, bare)) : NULL;
    gboolean changed = renewable && !g_str_equal(renewable->bus, bus);
    if (changed)
        stk_set_text(&renewable->bus, bus);
    for (int t = 0; t < n_values; t++) {
        changed |= !stk_numbers_equal(own[t], values[t]);
        own[t] = values[t];
    }
    stk_note_edit(input, "periods", -1, bare, changed);
    return TRUE;
}
