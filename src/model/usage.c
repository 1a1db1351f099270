#include "model/usage.h"

#include <math.h>

double stk_profile_amount_used(const StkProfile *profile, const char *name, StkUsageKind kind)
{
    for (guint i = 0; i < profile->usage->len; i++) {
        const StkUsage *usage = profile->usage->pdata[i];
        if (usage->kind == kind && g_str_equal(usage->name, name) && isfinite(usage->amount))
            return usage->amount;
    }
    return 0;
}

char *stk_later_windows_name(const char *name)
{
    return g_strconcat(name, " (2)", NULL);
}

gboolean stk_usage_applies(const StkFleet *fleet, const StkProfile *profile)
{
    return !profile->replan->limits_reduced &&
           (profile->usage->len > 0 ||
            (profile->replan->elapsed_hours > 0 && fleet->limits->len > 0));
}

/* Makes `limit` the rest of the window that ends before period `end` of the re-plan. */
static void keep_remainder(StkLimit *limit, double used, double end, gboolean has_min)
{
    double least = limit->quantity == STK_LIMIT_ENERGY ? -INFINITY : 0;

    limit->every = 0;
    limit->from = NAN;
    limit->to = end;
    limit->max = fmax(limit->max - used, least);
    if (isfinite(limit->min))
        limit->min = has_min ? fmax(limit->min - used, least) : -INFINITY;
}

static gboolean has_bounds(const StkLimit *limit)
{
    return isfinite(limit->min) || isfinite(limit->max);
}

/* Returns whether anything of the limit remains. Its later windows may be added to `splits`. */
static gboolean resolve_limit(StkLimit *limit, const StkProfile *profile, GPtrArray *splits)
{
    double step = profile->settings->step_minutes / 60;
    double elapsed = round(profile->replan->elapsed_hours / step);
    double first = (isnan(limit->from) ? 0 : limit->from - 1) - elapsed;
    double end = fmin(limit->to - elapsed, profile->n_periods);
    double size = limit->every > 0 ? fmax(1, round(limit->every / step)) : end - first;

    if (!(end > 0))
        return FALSE;
    limit->from = first > 0 ? first + 1 : NAN;
    limit->to -= elapsed;
    if (first >= 0 || stk_limit_is_momentary(limit->quantity) || fmod(first, size) == 0)
        return TRUE;

    double window_end = size + fmod(first, size);
    if (window_end < end) {
        StkLimit *later = stk_record_copy(limit);
        g_free(later->name);
        later->name = stk_later_windows_name(limit->name);
        later->from = window_end + 1;
        g_ptr_array_add(splits, later);
    }
    keep_remainder(limit, stk_profile_amount_used(profile, limit->name, STK_USAGE_LIMIT),
                   fmin(window_end, end), window_end <= end);
    return has_bounds(limit);
}

void stk_usage_resolve(StkFleet *fleet, StkProfile *profile)
{
    if (!stk_usage_applies(fleet, profile))
        return;
    for (guint i = 0; i < fleet->units->len; i++) {
        StkUnit *unit = fleet->units->pdata[i];
        if (unit->max_energy > 0)
            unit->max_energy =
                fmax(0, unit->max_energy -
                            stk_profile_amount_used(profile, unit->name, STK_USAGE_ENERGY));
        if (unit->max_switches > 0)
            unit->max_switches =
                fmax(0, unit->max_switches - round(stk_profile_amount_used(profile, unit->name,
                                                                           STK_USAGE_SWITCHES)));
    }

    GPtrArray *splits = stk_records_new();
    for (guint i = 0; i < fleet->limits->len;)
        if (resolve_limit(fleet->limits->pdata[i], profile, splits))
            i++;
        else
            g_ptr_array_remove_index(fleet->limits, i);
    g_ptr_array_extend_and_steal(fleet->limits, splits);
    profile->replan->limits_reduced = TRUE;
}
