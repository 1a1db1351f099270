#include "io/case/kept-values.h"

#include "model/lanes.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static int count_kept(const StkProfile *profile, const double *old, StkTimeline given,
                      const double *values, int *first)
{
    StkTimeline own = stk_profile_timeline(profile);
    int count = 0;
    for (int t = 0; t < own.n_periods; t++) {
        gint64 from = stk_timeline_instant(own, t), to = from + own.step;
        if (!isnan(old[t]) && stk_timeline_covers(given, from, to) &&
            isnan(stk_timeline_mean(given, values, from, to)) && count++ == 0)
            *first = t;
    }
    return count;
}

static gboolean has_column(const StkReadLog *log, const char *key)
{
    for (guint i = 0; log && log->columns && i < log->columns->len; i++)
        if (g_str_equal(((const StkColumnReport *)log->columns->pdata[i])->key, key))
            return TRUE;
    return FALSE;
}

void stk_warn_of_kept_values(const StkProfile *profile, const StkProfile *read, const char *source,
                             StkReadLog *log)
{
    for (int lane = 0; lane < stk_profile_n_lanes(read); lane++) {
        g_autofree char *key = stk_profile_lane_key(read, lane);
        int own = stk_profile_find_lane(profile, key), first = 0;
        if (own < 0 || (isnan(stk_profile_lane_peak(read, lane)) && !has_column(log, key)))
            continue;
        int count = count_kept(profile, stk_profile_lane(profile, own), stk_profile_timeline(read),
                               stk_profile_lane(read, lane), &first);
        if (count == 0)
            continue;
        g_autofree char *title = stk_profile_lane_title(profile, own);
        g_autofree char *when = stk_profile_period_label(profile, first);
        stk_read_log_warn(
            log,
            g_dngettext(GETTEXT_PACKAGE,
                        "%1$s: %2$s is empty for %3$d period, which keeps its earlier value: %4$s.",
                        "%1$s: %2$s is empty for %3$d periods, which keep their earlier values. "
                        "The first is %4$s.",
                        count),
            source, title, count, when);
    }
}
