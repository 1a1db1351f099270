#include "model/timeline.h"

#include "model/sizes.h"
#include "model/time-zone.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define SECONDS_PER_HOUR 3600
#define SECONDS_PER_DAY 86400

static GTimeZone *zone_of(const StkProfile *profile)
{
    GTimeZone *zone = stk_time_zone_find(profile->settings->time_zone);

    return zone ? zone : g_time_zone_new_utc();
}

StkTimeline stk_profile_timeline(const StkProfile *profile)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    double minutes = profile->settings->step_minutes;

    return (StkTimeline){
        .dated = start != NULL,
        .start = start ? g_date_time_to_unix(start) : 0,
        .step = minutes >= 1 && minutes <= 60 ? 60 * (int)minutes : SECONDS_PER_HOUR,
        .n_periods = profile->n_periods,
    };
}

gint64 stk_timeline_instant(StkTimeline timeline, gint64 t)
{
    return timeline.start + t * timeline.step;
}

gint64 stk_timeline_end(StkTimeline timeline)
{
    return stk_timeline_instant(timeline, timeline.n_periods);
}

gint64 stk_timeline_floor(StkTimeline timeline, gint64 instant)
{
    gint64 seconds = instant - timeline.start;

    return seconds / timeline.step - (seconds % timeline.step < 0);
}

gint64 stk_timeline_ceil(StkTimeline timeline, gint64 instant)
{
    return stk_timeline_floor(timeline, instant + timeline.step - 1);
}

gboolean stk_timeline_covers(StkTimeline timeline, gint64 from, gint64 to)
{
    return from >= timeline.start && to <= stk_timeline_end(timeline);
}

double stk_timeline_mean(StkTimeline timeline, const double *values, gint64 from, gint64 to)
{
    gint64 first = stk_timeline_floor(timeline, from), end = stk_timeline_ceil(timeline, to);
    double sum = 0;

    if (end == first + 1)
        return values[first];
    for (gint64 t = first; t < end; t++)
        sum += values[t] * (double)(MIN(to, stk_timeline_instant(timeline, t + 1)) -
                                    MAX(from, stk_timeline_instant(timeline, t)));
    return sum / (double)(to - from);
}

GDateTime *stk_profile_clock(const StkProfile *profile, gint64 instant)
{
    g_autoptr(GTimeZone) zone = zone_of(profile);
    g_autoptr(GDateTime) utc = g_date_time_new_from_unix_utc(instant);

    return utc ? g_date_time_to_timezone(utc, zone) : NULL;
}

gint64 stk_profile_add_days(const StkProfile *profile, gint64 instant, int days)
{
    g_autoptr(GDateTime) time =
        *profile->settings->start ? stk_profile_clock(profile, instant) : NULL;
    gint64 moved = instant + (gint64)days * SECONDS_PER_DAY;

    if (!time || days == 0)
        return moved;
    return stk_zone_first_instant(g_date_time_get_timezone(time),
                                  moved + g_date_time_get_utc_offset(time) / G_TIME_SPAN_SECOND);
}

gint64 stk_profile_end_of_days(const StkProfile *profile, gint64 start, int days)
{
    g_autoptr(GDateTime) time = stk_profile_clock(profile, start);

    if (time && *profile->settings->start) {
        GTimeZone *zone = g_date_time_get_timezone(time);
        gint64 clock = start + g_date_time_get_utc_offset(time) / G_TIME_SPAN_SECOND;
        gint64 midnight = clock - (clock % SECONDS_PER_DAY + SECONDS_PER_DAY) % SECONDS_PER_DAY;
        if (stk_zone_first_instant(zone, midnight) == start)
            return stk_zone_first_instant(zone, midnight + (gint64)days * SECONDS_PER_DAY);
    }
    return stk_profile_add_days(profile, start, days);
}

char *stk_profile_dated_name(const StkProfile *profile)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);

    /* Translators: names a profile by its first day, in the codes of g_date_time_format().
     * xgettext:no-c-format */
    return start ? g_date_time_format(start, _("From %-d %b %Y")) : NULL;
}

const char *stk_profile_title(const StkProfile *profile)
{
    if (*profile->settings->name)
        return profile->settings->name;

    g_autofree char *dated = stk_profile_dated_name(profile);
    return dated ? g_intern_string(dated) : _("Unnamed profile");
}

static char *format_instant(const StkProfile *profile, gint64 instant, const char *format)
{
    g_autoptr(GDateTime) time = stk_profile_clock(profile, instant);

    return time ? g_date_time_format(time, format) : g_strdup("…");
}

char *stk_profile_instant_text(const StkProfile *profile, gint64 instant)
{
    return format_instant(profile, instant, "%Y-%m-%dT%H:%M:%S%:z");
}

char *stk_profile_instant_label(const StkProfile *profile, gint64 instant)
{
    StkTimeline timeline = stk_profile_timeline(profile);

    if (!timeline.dated)
        return stk_profile_period_label(profile, (int)stk_timeline_floor(timeline, instant));
    /* Translators: a time, in the codes of g_date_time_format(). xgettext:no-c-format */
    return format_instant(profile, instant, _("%a %-d %b %H:%M"));
}

char *stk_profile_instant_cell(const StkProfile *profile, gint64 instant)
{
    g_autofree char *text = format_instant(profile, instant, "%Y-%m-%d %H:%M");
    gint64 read = 0;

    if (stk_profile_read_instant(profile, text, FALSE, &read) && read == instant - instant % 60)
        return g_steal_pointer(&text);
    return format_instant(profile, instant, "%Y-%m-%d %H:%M%:z");
}

enum {
    YEAR,
    MONTH,
    DAY,
    HOUR,
    MINUTE,
    SECOND,
    OFFSET,
    N_PARTS
};

static const GRegex *instant_pattern(void)
{
    static GRegex *pattern;

    if (g_once_init_enter(&pattern))
        g_once_init_leave(&pattern,
                          g_regex_new("^\\s*(\\d{4})-(\\d\\d?)-(\\d\\d?)(?:[ T]+(\\d\\d?)"
                                      "(?::(\\d\\d))?(?::(\\d\\d))? *(Z|[-+]\\d\\d(?::?\\d\\d)?)?)?"
                                      "\\s*$",
                                      G_REGEX_RAW, 0, NULL));
    return pattern;
}

gboolean stk_profile_read_instant(const StkProfile *profile, const char *text, gboolean end,
                                  gint64 *instant)
{
    g_autoptr(GMatchInfo) match = NULL;
    int parts[N_PARTS] = {0};

    if (!g_regex_match(instant_pattern(), text, 0, &match))
        return FALSE;
    for (int i = YEAR; i <= SECOND; i++) {
        g_autofree char *digits = g_match_info_fetch(match, i + 1);
        parts[i] = digits ? (int)g_ascii_strtoll(digits, NULL, 10) : 0;
    }

    g_autofree char *offset = g_match_info_fetch(match, OFFSET + 1);
    g_autoptr(GTimeZone) zone =
        offset && *offset ? g_time_zone_new_identifier(offset) : zone_of(profile);
    gboolean has_time = g_match_info_get_match_count(match) > HOUR + 1;
    gboolean ends_day = has_time ? parts[HOUR] == 24 && parts[MINUTE] == 0 : end;
    g_autoptr(GDateTime) local =
        g_date_time_new_utc(parts[YEAR], parts[MONTH], parts[DAY], ends_day ? 0 : parts[HOUR],
                            parts[MINUTE], parts[SECOND]);
    if (!zone || !local)
        return FALSE;
    *instant =
        stk_zone_first_instant(zone, g_date_time_to_unix(local) + (ends_day ? SECONDS_PER_DAY : 0));
    return TRUE;
}

int stk_profile_look_ahead_periods(const StkProfile *profile)
{
    const StkProfileSettings *settings = profile->settings;
    double periods = ceil(settings->look_ahead_hours * 60 / settings->step_minutes - 1e-9);

    return periods > 0 && periods <= STK_MAX_PERIODS ? (int)periods : 0;
}

int stk_profile_week_periods(const StkProfile *profile)
{
    int ahead = stk_profile_look_ahead_periods(profile);

    return profile->n_periods - (ahead < profile->n_periods ? ahead : 0);
}

GArray *stk_profile_week_day_starts(const StkProfile *profile)
{
    GArray *starts = stk_profile_day_starts(profile);
    int end = stk_profile_week_periods(profile);

    while (starts->len > 0 && g_array_index(starts, int, starts->len - 1) >= end)
        g_array_set_size(starts, starts->len - 1);
    return g_array_append_val(starts, end);
}
