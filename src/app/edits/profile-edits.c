#include "app/edits/profile-edits.h"

#include "app/edits/record-edits.h"
#include "model/copied.h"
#include "model/demand.h"
#include "model/renaming.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MINUTES_PER_DAY (24 * 60)

static int step_of(const StkProfile *profile)
{
    double step = profile->settings->step_minutes;
    return step >= 1 && step <= 60 ? (int)step : 60;
}

int stk_profile_periods_per_day(const StkProfile *profile)
{
    return MINUTES_PER_DAY / step_of(profile);
}

static gboolean is_renewable_name(gconstpointer profile, const char *name)
{
    return stk_profile_find_renewable(profile, name) >= 0;
}

char *stk_profile_free_renewable_name(const StkProfile *profile, const char *wish)
{
    return stk_free_name(wish, is_renewable_name, profile);
}

/* So that 700 × 1.1 is 770 in the table, and not 770.0000000000001. */
static double tidy(double value)
{
    return round(value * 1e6) / 1e6;
}

static void scale_lane(StkProfile *profile, int lane, double factor)
{
    double *values = stk_profile_lane(profile, lane);
    for (int t = 0; t < profile->n_periods; t++)
        values[t] = tidy(values[t] * factor);
}

void stk_profile_scale(StkProfile *profile, int lane, double factor)
{
    scale_lane(profile, lane, factor);
    if (stk_profile_lane_renewable(profile, lane) >= 0 &&
        !stk_profile_lane_is_must_take(profile, lane))
        scale_lane(profile, lane + 1, factor);
}

void stk_profile_scale_demand(StkProfile *profile, double factor)
{
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++)
        if (stk_profile_lane_is_demand(profile, lane))
            scale_lane(profile, lane, factor);
}

/* Which period of the day `t` is, by the clock. */
static int slot_of(const StkProfile *profile, int t)
{
    g_autoptr(GDateTime) time = stk_profile_period_start(profile, t);
    if (!time)
        return t % stk_profile_periods_per_day(profile);
    int slot = (g_date_time_get_hour(time) * 60 + g_date_time_get_minute(time)) / step_of(profile);
    return MIN(slot, stk_profile_periods_per_day(profile) - 1);
}

static int periods_in_week(const StkProfile *profile)
{
    gint64 start = stk_profile_timeline(profile).start;
    gint64 end = stk_profile_end_of_days(profile, start, STK_DAYS_PER_WEEK);
    return (int)((end - start) / 60 / step_of(profile));
}

/* For each period of the day, the period from `day` on that has that time on the clock, or -1. */
static int *periods_by_slot(const StkProfile *profile, int day)
{
    int per_day = stk_profile_periods_per_day(profile);
    g_autoptr(GArray) starts = stk_profile_day_starts(profile);
    int *periods = g_new(int, per_day);
    for (int slot = 0; slot < per_day; slot++)
        periods[slot] = -1;
    int first = g_array_index(starts, int, day);
    for (int t = MIN(first + 2 * per_day, profile->n_periods) - 1; t >= first; t--)
        periods[slot_of(profile, t)] = t;
    return periods;
}

void stk_profile_build_week(StkProfile *profile, int day, const double factors[STK_DAYS_PER_WEEK])
{
    g_autoptr(StkProfile) before = stk_profile_copy(profile);
    g_autofree int *sources = periods_by_slot(before, day);
    stk_profile_resize(profile, periods_in_week(before) + stk_profile_look_ahead_periods(before));
    g_autoptr(GArray) starts = stk_profile_day_starts(profile);
    g_autofree int *source_of = g_new0(int, profile->n_periods);

    for (int t = 0, today = 0; t < profile->n_periods; t++) {
        today += t == g_array_index(starts, int, today + 1);
        int source = source_of[t] = sources[slot_of(profile, t)];
        for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++) {
            double value = source < 0 ? NAN : stk_profile_lane(before, lane)[source];
            if (lane <= STK_SERIES_RESERVE || stk_profile_lane_is_demand(profile, lane))
                value = tidy(value * factors[today % STK_DAYS_PER_WEEK]);
            stk_profile_lane(profile, lane)[t] = value;
        }
    }
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++) {
        g_autofree guint8 *was = stk_profile_copied_periods(before, lane);
        g_autofree guint8 *copied = g_new0(guint8, profile->n_periods);
        for (int t = 0; was && t < profile->n_periods; t++)
            copied[t] = source_of[t] >= 0 && was[source_of[t]];
        stk_profile_set_copied(profile, lane, copied);
    }
}

static double mean_over_minutes(const double *values, int step, int from, int to)
{
    if (from / step == (to - 1) / step)
        return values[from / step];
    double sum = 0;
    for (int minute = from; minute < to; minute++)
        sum += values[minute / step];
    return tidy(sum / (to - from));
}

void stk_profile_change_step(StkProfile *profile, int minutes)
{
    int old_step = step_of(profile), length = profile->n_periods * old_step;
    profile->settings->step_minutes = minutes;
    if (minutes == old_step)
        return;
    g_autoptr(StkProfile) before = stk_profile_copy(profile);
    stk_profile_resize(profile, (length + minutes - 1) / minutes);
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++)
        for (int t = 0; t < profile->n_periods; t++)
            stk_profile_lane(profile, lane)[t] =
                mean_over_minutes(stk_profile_lane(before, lane), old_step, t * minutes,
                                  MIN((t + 1) * minutes, length));
    for (guint i = 0; i < profile->availability->len; i++) {
        StkAvailability *entry = profile->availability->pdata[i];
        entry->from = floor((entry->from - 1) * old_step / minutes) + 1;
        entry->to = ceil(entry->to * old_step / minutes);
    }
    for (guint i = 0; i < profile->copied->len; i++) {
        StkCopiedSpan *span = profile->copied->pdata[i];
        span->from = floor((span->from - 1) * old_step / minutes) + 1;
        span->to = ceil(span->to * old_step / minutes);
    }
}

void stk_profile_change_zone(StkProfile *profile, const char *zone)
{
    g_autoptr(GDateTime) before = stk_profile_period_start(profile, 0);
    stk_set_text(&profile->settings->time_zone, zone);
    if (!before)
        return;
    g_autofree char *clock = g_date_time_format(before, "%Y-%m-%d %H:%M");
    gint64 start = 0;
    if (!stk_profile_read_instant(profile, clock, FALSE, &start))
        return;
    g_autofree char *text = stk_profile_instant_text(profile, start);
    stk_set_text(&profile->settings->start, text);
}

char *stk_profile_describe_length(const StkProfile *profile)
{
    int minutes = stk_profile_week_periods(profile) * step_of(profile),
        days = minutes / MINUTES_PER_DAY;
    if (days == 0 || minutes % MINUTES_PER_DAY != 0)
        return stk_format_hours(minutes / 60.0);
    return g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d day", "%d days", days), days);
}

char *stk_profile_describe_span(const StkProfile *profile)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    if (!start || profile->n_periods == 0)
        return stk_profile_describe_length(profile);
    g_autofree char *first = stk_profile_day_label(profile, 0);
    g_autofree char *last = stk_profile_day_label(profile, stk_profile_week_periods(profile) - 1);
    return g_str_equal(first, last) ? g_steal_pointer(&first)
                                    : g_strdup_printf("%s – %s", first, last);
}

char *stk_profile_search_words(const StkProfile *profile)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    g_autofree char *date = start ? g_date_time_format(start, "%-d %B %b %Y %F") : NULL;
    return g_strjoin(" ", profile->settings->name, date, NULL);
}

static gboolean is_profile_name(gconstpointer project, const char *name)
{
    return stk_project_find_profile(project, name) >= 0;
}

char *stk_project_free_profile_name(const StkProject *project, const char *wish)
{
    return stk_free_name(wish, is_profile_name, project);
}

StkProfile *stk_project_add_profile_like(StkProject *project, int model, const char *wish)
{
    g_autofree char *name = stk_project_free_profile_name(project, wish);
    StkProfile *profile = stk_profile_copy(project->profiles->pdata[model]);
    stk_set_text(&profile->settings->name, name);
    g_ptr_array_set_size(profile->availability, 0);
    g_ptr_array_set_size(profile->copied, 0);
    g_ptr_array_set_size(profile->usage, 0);
    stk_record_free(profile->replan);
    profile->replan = stk_record_new(&stk_replan_type);
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++)
        scale_lane(profile, lane, NAN);
    g_ptr_array_add(project->profiles, profile);
    return profile;
}

void stk_project_rename_renewable(StkProject *project, int profile, int renewable, const char *name)
{
    StkProfile *own = project->profiles->pdata[profile];
    int first = stk_renewable_lane(renewable);
    g_autofree char *available = stk_profile_lane_key(own, first);
    g_autofree char *must_take = stk_profile_lane_key(own, first + 1);
    StkRenewable *renamed = own->renewables->pdata[renewable];
    g_autofree char *old_name = g_strdup(renamed->name);
    stk_set_text(&renamed->name, name);
    stk_project_follow_renewable(project, profile, old_name, name);
    for (int lane = first; lane <= first + 1; lane++) {
        g_autofree char *key = stk_profile_lane_key(own, lane);
        stk_profile_rename_copied(own, lane == first ? available : must_take, key);
        stk_project_rename_imports(project, lane == first ? available : must_take, key);
    }
}
