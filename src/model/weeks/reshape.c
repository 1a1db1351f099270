#include "model/weeks/reshape.h"

#include "model/copied.h"
#include "model/lanes.h"
#include "model/validate.h"
#include "model/weeks/calendar.h"
#include "model/weeks/forecast.h"

#include <math.h>
#include <string.h>

#define SECONDS_PER_DAY 86400.0

void stk_project_rename_profile(StkProject *project, int profile, const char *name)
{
    StkProfileSettings *settings = ((StkProfile *)project->profiles->pdata[profile])->settings;

    for (guint i = 0; i < project->runs->len; i++) {
        StkKeptRun *kept = project->runs->pdata[i];
        if (!g_str_equal(kept->run->problem->input->profile->settings->name, settings->name))
            continue;
        g_autoptr(StkRun) before = kept->run;
        g_autoptr(StkCase) input = stk_case_copy(before->problem->input);
        stk_set_text(&input->profile->settings->name, name);
        kept->run = stk_run_with_input(before, input);
    }
    stk_set_text(&settings->name, name);
}

/* How many periods the profile has from `start` on, if its week is to last as many days. */
static int length_from(const StkProfile *profile, gint64 start)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    int week = stk_profile_week_periods(profile);
    int days = (int)lround((double)week * timeline.step / SECONDS_PER_DAY);

    if (stk_profile_end_of_days(profile, timeline.start, days) !=
        stk_timeline_instant(timeline, week))
        return profile->n_periods;
    return (int)((stk_profile_end_of_days(profile, start, days) - start) / timeline.step) +
           profile->n_periods - week;
}

void stk_profile_move(StkProfile *profile, gint64 start)
{
    StkTimeline before = stk_profile_timeline(profile);

    if (before.dated && before.start != start) {
        stk_profile_shift_availability(profile, stk_timeline_floor(before, start));
        stk_profile_resize(profile, length_from(profile, start));

        g_autofree guint8 *all = g_malloc((gsize)profile->n_periods + 1);
        memset(all, TRUE, (size_t)profile->n_periods);
        for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++) {
            double *values = stk_profile_lane(profile, lane);
            for (int t = MAX(before.n_periods, 1); t < profile->n_periods; t++)
                values[t] = values[t - 1];
            stk_profile_set_copied(profile, lane,
                                   isnan(stk_profile_lane_peak(profile, lane)) ? NULL : all);
        }
    }

    char *text = stk_profile_instant_text(profile, start);
    g_free(profile->settings->start);
    profile->settings->start = text;
}

gboolean stk_project_set_look_ahead(StkProject *project, int profile, double hours, GError **error)
{
    StkProfile *own = project->profiles->pdata[profile];
    g_autoptr(StkProfile) before = stk_profile_copy(own);
    int week = stk_profile_week_periods(own);

    own->settings->look_ahead_hours = hours;

    int n_periods = week + stk_profile_look_ahead_periods(own);
    if (!stk_check_dimensions(project->fleet->units->len, (gsize)n_periods, error)) {
        own->settings->look_ahead_hours = before->settings->look_ahead_hours;
        return FALSE;
    }
    stk_profile_resize(own, n_periods);
    stk_forecast_fill(project, before, 0, own, before->n_periods, NULL);
    return TRUE;
}
