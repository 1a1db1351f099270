/* The dates and days of a profile's periods. */
#include "model/profile.h"

#include "model/time-zone.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#define MINUTES_PER_DAY (24 * 60)

/* Labels are also asked of profiles that are being edited, whose step may be anything. */
static int step_minutes(const StkProfile *profile)
{
    double step = profile->settings->step_minutes;

    return step >= 1 && step <= MINUTES_PER_DAY ? (int)step : 60;
}

GDateTime *stk_profile_period_start(const StkProfile *profile, int t)
{
    const StkProfileSettings *settings = profile->settings;

    if (*settings->start == '\0')
        return NULL;

    g_autoptr(GTimeZone) zone = stk_time_zone_find(settings->time_zone);
    if (!zone)
        zone = g_time_zone_new_utc();
    g_autoptr(GDateTime) given = stk_time_from_text(settings->start, zone);
    g_autoptr(GDateTime) moved =
        given ? g_date_time_add(given, G_TIME_SPAN_MINUTE * t * step_minutes(profile)) : NULL;
    return moved ? g_date_time_to_timezone(moved, zone) : NULL;
}

/* Whether the clocks show this time twice, as they do when summer time ends. */
static gboolean is_repeated_hour(GDateTime *time)
{
    for (int shift = -1; shift <= 1; shift += 2) {
        g_autoptr(GDateTime) other = g_date_time_add_hours(time, shift);
        if (other && g_date_time_get_hour(other) == g_date_time_get_hour(time))
            return TRUE;
    }
    return FALSE;
}

char *stk_profile_period_label(const StkProfile *profile, int t)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, t);

    if (!start)
        return g_strdup_printf(_("period %d"), profile->periods_before + t + 1);

    /* A week may gain an hour when the clocks go back. */
    gboolean weekdays_repeat =
        profile->periods_before > 0 ||
        (gint64)profile->n_periods * step_minutes(profile) > 7 * MINUTES_PER_DAY + 60;
    /* Translators: a time, in the codes of g_date_time_format(). xgettext:no-c-format */
    const char *with_date = _("%a %-d %b %H:%M");
    /* Translators: a time, in the codes of g_date_time_format(). xgettext:no-c-format */
    const char *with_weekday = _("%a %H:%M");
    g_autofree char *label = g_date_time_format(start, weekdays_repeat ? with_date : with_weekday);
    if (is_repeated_hour(start))
        return g_strconcat(label, " ", g_date_time_get_timezone_abbreviation(start), NULL);
    return g_steal_pointer(&label);
}

/* A number that changes at each midnight. `first` is NULL if there are no dates. */
static int day_of(const StkProfile *profile, GDateTime *first, int t)
{
    gint64 minutes = (gint64)t * step_minutes(profile);
    g_autoptr(GDateTime) time = first ? g_date_time_add(first, minutes * G_TIME_SPAN_MINUTE) : NULL;

    return time ? g_date_time_get_day_of_year(time) : (int)(minutes / MINUTES_PER_DAY);
}

GArray *stk_profile_day_starts(const StkProfile *profile)
{
    GArray *starts = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GDateTime) first = stk_profile_period_start(profile, 0);

    for (int t = 0, previous = -1; t < profile->n_periods; t++) {
        int day = day_of(profile, first, t);
        if (day != previous)
            g_array_append_val(starts, t);
        previous = day;
    }
    return g_array_append_val(starts, profile->n_periods);
}

char *stk_profile_day_label(const StkProfile *profile, int t)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, t);

    if (!start)
        return g_strdup_printf(_("Day %d"), day_of(profile, NULL, t) + 1);
    /* Translators: a day, in the codes of g_date_time_format(). xgettext:no-c-format */
    return g_date_time_format(start, _("%a %-d %b"));
}
