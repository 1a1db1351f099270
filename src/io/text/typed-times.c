#include "io/text/typed-times.h"

#include "io/fail.h"
#include "io/text/zone-words.h"
#include "model/time-zone.h"

#define MONTHS 12
#define MOST_LABELS 3000 /* a month of quarter hours */

/* Looks among the periods from `first` up to `end`, which may lie beyond the profile. */
static gboolean read_label(const StkProfile *profile, const char *text, gint64 first, gint64 end,
                           gint64 *instant)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    g_autofree char *wanted = g_strstrip(g_utf8_casefold(text, -1));

    end = MIN(end, first + MOST_LABELS);
    if (!timeline.dated || first < G_MININT || end > G_MAXINT)
        return FALSE;
    for (int t = (int)first; t < end; t++) {
        g_autofree char *label = stk_profile_period_label(profile, t);
        g_autofree char *folded = g_utf8_casefold(label, -1);
        g_autoptr(GDateTime) time = stk_profile_period_start(profile, t);
        /* Translators: a time, in the codes of g_date_time_format(). xgettext:no-c-format */
        g_autofree char *brief = time ? g_date_time_format(time, _("%a %H:%M")) : g_strdup(label);
        g_autofree char *folded_brief = g_utf8_casefold(brief, -1);
        if (g_str_equal(folded, wanted) || g_str_equal(folded_brief, wanted)) {
            *instant = stk_timeline_instant(timeline, t);
            return TRUE;
        }
    }
    return FALSE;
}

static gboolean read_when(const StkProfile *profile, StkWhen when, gboolean end, gint64 *instant)
{
    gboolean swaps = when.swappable && when.month > MONTHS;
    g_autoptr(GString) text = g_string_new(NULL);

    g_string_printf(text, "%04d-%d-%d", when.year, swaps ? when.day : when.month,
                    swaps ? when.month : when.day);
    if (when.has_time)
        g_string_append_printf(text, " %d:%02d%s", when.seconds / 3600, when.seconds / 60 % 60,
                               when.has_offset ? "Z" : "");
    if (!stk_profile_read_instant(profile, text->str, end, instant))
        return FALSE;
    g_autoptr(GTimeZone) zone = stk_time_zone_find(profile->settings->time_zone);
    if (zone)
        stk_when_fit_zone(&when, zone, *instant);
    *instant -= when.has_time && when.has_offset ? when.offset : 0;
    return TRUE;
}

/* As with 27-01-14, unless it ends with about the profile's year. */
static gboolean may_begin_with_year(const StkProfile *profile, const StkWhen *when)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    int year = start ? g_date_time_get_year(start) : 0;

    return when->year_first.year && when->year_first.year != when->year &&
           (ABS(when->year - year) > 1 || when->year_first.year == year);
}

gboolean stk_read_typed_time(const StkProfile *profile, const char *text, gboolean end,
                             gint64 *instant, GError **error)
{
    StkWhen when = {0};

    if (stk_profile_read_instant(profile, text, end, instant))
        return TRUE;

    gboolean is_date = stk_parse_when(text, &when);
    if (is_date && may_begin_with_year(profile, &when))
        return STK_BAD_INPUT(error,
                             _("“%s” could have the year first or last. Write it in full, as in "
                               "2027-01-05 06:00."),
                             text);
    if (is_date && when.swappable && when.month != when.day && MAX(when.month, when.day) <= MONTHS)
        return STK_BAD_INPUT(error,
                             _("“%s” could have the day or the month first. Write the year first, "
                               "as in 2027-01-05 06:00."),
                             text);
    return (is_date ? read_when(profile, when, end, instant)
                    : read_label(profile, text, 0, profile->n_periods, instant)) ||
           STK_BAD_INPUT(error, _("“%s” is not a time such as 2027-01-05 06:00."), text);
}

gboolean stk_read_typed_end(const StkProfile *profile, const char *text, gint64 begin,
                            gint64 *instant, GError **error)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    gint64 week_on = stk_profile_add_days(profile, begin, STK_DAYS_PER_WEEK);

    return read_label(profile, text, stk_timeline_floor(timeline, begin) + 1,
                      stk_timeline_ceil(timeline, week_on) + 1, instant) ||
           stk_read_typed_time(profile, text, TRUE, instant, error);
}
