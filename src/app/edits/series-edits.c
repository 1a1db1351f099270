#include "app/edits/series-edits.h"

#include "app/edits/profile-edits.h"
#include "model/copied.h"
#include "model/error.h"
#include "model/validate.h"
#include "model/weeks/imports.h"
#include "model/weeks/reshape.h"

#include <glib/gi18n-lib.h>

static StkTimeline timeline_of(const StkTimeSeries *series)
{
    return (StkTimeline){TRUE, series->start, 60 * series->step_minutes, series->n_values};
}

/* The first Monday that has a whole week from it, else the first day. */
static int likely_first_day(const StkTimeSeries *whole, const GArray *starts)
{
    for (int day = 0; day + STK_DAYS_PER_WEEK < (int)starts->len; day++) {
        g_autoptr(GDateTime) time = stk_time_series_time(whole, g_array_index(starts, int, day));
        if (g_date_time_get_day_of_week(time) == G_DATE_MONDAY && g_date_time_get_hour(time) == 0)
            return day;
    }
    return 0;
}

void stk_series_plan_suggest(StkSeriesPlan *plan, const StkTimeSeries *whole,
                             const StkProfile *profile)
{
    g_autoptr(GArray) starts = stk_time_series_day_starts(whole);
    int day = likely_first_day(whole, starts);
    g_autoptr(GDateTime) first = stk_time_series_time(whole, g_array_index(starts, int, day));
    g_date_time_get_ymd(first, &plan->year, &plan->month, &plan->day);
    plan->n_days = CLAMP((int)starts->len - 1 - day, 1, STK_DAYS_PER_WEEK);
    plan->step_minutes = (int)profile->settings->step_minutes;

    g_autoptr(GDateTime) own = stk_profile_period_start(profile, 0);
    if (stk_profile_fits_dates(profile, timeline_of(whole))) {
        plan->into = STK_INTO_OWN_DATES;
    } else if (stk_profile_is_blank(profile)) {
        plan->into = STK_INTO_MOVED_PROFILE;
    } else if (!own) {
        plan->into = STK_INTO_MOVED_PROFILE;
        plan->n_days = (profile->n_periods - 1) / stk_profile_periods_per_day(profile) + 1;
    } else {
        plan->into = STK_INTO_NEW_PROFILE;
    }
}

static StkTimeSeries *cut_out(const StkSeriesPlan *plan, const StkTimeSeries *whole,
                              const StkProfile *profile)
{
    g_autoptr(GDateTime) own =
        plan->into == STK_INTO_OWN_DATES ? stk_profile_period_start(profile, 0) : NULL;
    g_autoptr(StkTimeSeries) stepped = stk_time_series_resample(
        whole, own ? (int)profile->settings->step_minutes : plan->step_minutes);
    if (!stepped)
        return NULL;
    if (own)
        return stk_time_series_cut(stepped, g_date_time_to_unix(own), profile->n_periods);
    return stk_time_series_cut_days(stepped, plan->year, plan->month, plan->day, plan->n_days);
}

static gboolean is_in_file(const StkTimeSeries *whole, const StkTimeSeries *cut, int t)
{
    StkTimeline periods = timeline_of(cut);
    return stk_timeline_covers(timeline_of(whole), stk_timeline_instant(periods, t),
                               stk_timeline_instant(periods, t + 1));
}

StkTimeSeries *stk_series_plan_cut(const StkSeriesPlan *plan, const StkTimeSeries *whole,
                                   StkFill fill, const StkProfile *profile, GError **error)
{
    /* Gaps are filled before the cut, since what fills them may lie outside it, and again after,
     * since it may reach beyond the file. */
    g_autoptr(StkTimeSeries) filled = stk_time_series_cut(whole, whole->start, whole->n_values);
    stk_time_series_fill(filled, fill);
    g_autoptr(StkTimeSeries) cut = cut_out(plan, filled, profile);
    if (!cut || stk_time_series_count_missing(cut) == cut->n_values) {
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                            _("The file has no values on these dates."));
        return NULL;
    }
    /* A file for part of the profile leaves the rest as it is. */
    for (int t = 0; plan->into == STK_INTO_OWN_DATES && plan->lane >= 0 && t < cut->n_values; t++)
        if (!is_in_file(whole, cut, t))
            cut->values[t] = stk_profile_lane(profile, plan->lane)[t];
    stk_time_series_fill(cut, fill);
    return g_steal_pointer(&cut);
}

gboolean stk_project_take_series(StkProject *project, const StkSeriesPlan *plan,
                                 const StkTimeSeries *whole, const StkTimeSeries *cut,
                                 int *profile_index, int *lane, GError **error)
{
    if (!stk_check_dimensions(project->fleet->units->len, cut->n_values, error))
        return FALSE;
    if (plan->into == STK_INTO_NEW_PROFILE) {
        g_autoptr(GDateTime) start = stk_time_series_time(cut, 0);
        /* Translators: names a profile by its first day, in the codes of g_date_time_format().
         * xgettext:no-c-format */
        g_autofree char *name = g_date_time_format(start, _("From %-d %b %Y"));
        stk_project_add_profile_like(project, *profile_index, name);
        *profile_index = (int)project->profiles->len - 1;
    }
    StkProfile *profile = project->profiles->pdata[*profile_index];
    double look_ahead = profile->settings->look_ahead_hours;
    if (plan->into != STK_INTO_OWN_DATES) {
        stk_profile_change_step(profile, cut->step_minutes);
        stk_profile_move(profile, cut->start);
        g_autofree char *zone = g_strdup(profile->settings->time_zone);
        stk_time_series_shape_profile(cut, profile);
        /* A file that gives only offsets knows nothing of the clock changes to come. */
        if (strchr(zone, '/') && strchr("+-", *cut->time_zone))
            stk_set_text(&profile->settings->time_zone, zone);
        profile->settings->look_ahead_hours = 0;
    }
    *lane = plan->lane;
    if (plan->lane < 0) {
        g_autofree char *name = stk_profile_free_renewable_name(profile, plan->renewable_name);
        *lane = stk_renewable_lane((int)profile->renewables->len);
        stk_profile_add_renewable(profile, name, "");
    }
    memcpy(stk_profile_lane(profile, *lane), cut->values, cut->n_values * sizeof(double));

    g_autofree guint8 *copied = stk_profile_copied_periods(profile, *lane);
    for (int t = 0; copied && t < cut->n_values; t++)
        copied[t] &= plan->into == STK_INTO_OWN_DATES && !is_in_file(whole, cut, t);
    stk_profile_set_copied(profile, *lane, copied);
    stk_project_keep_import(project, *profile_index, *lane, plan->file, timeline_of(whole),
                            whole->values);
    return plan->into == STK_INTO_OWN_DATES ||
           stk_project_set_look_ahead(project, *profile_index, look_ahead, error);
}
