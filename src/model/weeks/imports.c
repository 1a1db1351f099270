#include "model/weeks/imports.h"

#include "model/copied.h"
#include "model/lanes.h"

#include <math.h>

gboolean stk_timelines_overlap(StkTimeline a, StkTimeline b)
{
    return a.dated && b.dated && a.start < stk_timeline_end(b) && b.start < stk_timeline_end(a);
}

gboolean stk_profile_fits_dates(const StkProfile *profile, StkTimeline timeline)
{
    StkTimeline week = stk_profile_timeline(profile);

    week.n_periods = stk_profile_week_periods(profile);

    gint64 end = stk_timeline_end(timeline), week_end = stk_timeline_end(week);
    gint64 shared = MIN(end, week_end) - MAX(timeline.start, week.start);
    return stk_timelines_overlap(week, timeline) &&
           2 * shared >= MIN(end - timeline.start, week_end - week.start);
}

int stk_profile_place_values(StkProfile *profile, int lane, StkTimeline timeline,
                             const double *values)
{
    StkTimeline own = stk_profile_timeline(profile);
    g_autofree guint8 *copied = stk_profile_copied_periods(profile, lane);
    int count = 0;

    for (int t = 0; t < own.n_periods; t++) {
        gint64 from = stk_timeline_instant(own, t);
        double value = stk_timeline_covers(timeline, from, from + own.step)
                           ? stk_timeline_mean(timeline, values, from, from + own.step)
                           : NAN;
        if (isnan(value))
            continue;
        stk_profile_lane(profile, lane)[t] = value;
        if (copied)
            copied[t] = FALSE;
        count++;
    }
    stk_profile_set_copied(profile, lane, copied);
    return count;
}

/* Whether `newer` has a value wherever `older` has one. */
static gboolean supersedes(const StkImport *newer, const StkImport *older)
{
    if (!g_str_equal(newer->series, older->series))
        return FALSE;
    for (int t = 0; t < older->timeline.n_periods; t++) {
        gint64 from = stk_timeline_instant(older->timeline, t), to = from + older->timeline.step;
        if (!isnan(older->values[t]) &&
            (!stk_timeline_covers(newer->timeline, from, to) ||
             isnan(stk_timeline_mean(newer->timeline, newer->values, from, to))))
            return FALSE;
    }
    return TRUE;
}

gboolean stk_project_keep_import(StkProject *project, int profile, int lane, const char *file,
                                 StkTimeline timeline, const double *values)
{
    const StkProfile *own = project->profiles->pdata[profile];
    StkTimeline dates = stk_profile_timeline(own);
    gint64 week_end = stk_timeline_instant(dates, stk_profile_week_periods(own));

    while (timeline.n_periods > 0 && isnan(values[timeline.n_periods - 1]))
        timeline.n_periods--;
    if (!dates.dated || timeline.n_periods == 0 || stk_timeline_end(timeline) <= week_end)
        return FALSE;

    g_autofree char *key = stk_profile_lane_key(own, lane);
    StkImport *import = stk_import_new(key, file, timeline, values);
    for (guint i = project->imports->len; i-- > 0;)
        if (supersedes(import, project->imports->pdata[i]))
            g_ptr_array_remove_index(project->imports, i);
    g_ptr_array_add(project->imports, import);
    return TRUE;
}

int stk_project_take_dated(StkProject *project, int profile, const StkProfile *read,
                           const char *file)
{
    StkProfile *own = project->profiles->pdata[profile];
    StkTimeline timeline = stk_profile_timeline(read);
    int most = 0;

    for (int lane = 0; lane < stk_profile_n_lanes(read); lane++) {
        const double *values = stk_profile_lane(read, lane);
        if (isnan(stk_profile_lane_peak(read, lane)))
            continue;
        int target = stk_profile_ensure_lane_like(own, read, lane);
        int count = stk_profile_place_values(own, target, timeline, values);
        stk_project_keep_import(project, profile, target, file, timeline, values);
        most = MAX(most, count);
    }
    return most;
}

void stk_project_take_availability(StkProject *project, int profile, const StkProfile *read)
{
    StkProfile *own = project->profiles->pdata[profile];
    StkTimeline source = stk_profile_timeline(read), target = stk_profile_timeline(own);
    guint n_before = own->availability->len;

    for (guint i = 0; i < read->availability->len; i++) {
        StkAvailability *row = stk_record_copy(read->availability->pdata[i]);
        gint64 start = stk_timeline_instant(source, (int)row->from - 1);
        gint64 end = stk_timeline_instant(source, (int)fmin(row->to, read->n_periods));
        row->from = (double)MAX(stk_timeline_floor(target, start) + 1, 1);
        row->to = (double)MIN(stk_timeline_floor(target, end - 1) + 1, own->n_periods);

        gboolean is_new = row->from <= row->to;
        for (guint k = 0; is_new && k < n_before; k++)
            is_new = !stk_record_equal(row, own->availability->pdata[k]);
        if (is_new)
            g_ptr_array_add(own->availability, row);
        else
            stk_record_free(row);
    }
}

/* Takes the marks off those of the run's lanes that are in the profile, unchanged and unmarked. */
static void confirm_in_run(StkKeptRun *kept, const StkProfile *profile)
{
    const StkProfile *solved = kept->run->problem->input->profile;

    if (solved->copied->len == 0 || solved->n_periods != profile->n_periods ||
        !g_str_equal(solved->settings->name, profile->settings->name))
        return;

    g_autoptr(StkCase) input = stk_case_copy(kept->run->problem->input);
    for (int lane = 0; lane < stk_profile_n_lanes(solved); lane++) {
        g_autofree char *key = stk_profile_lane_key(solved, lane);
        int own = stk_profile_find_lane(profile, key);
        g_autofree guint8 *copied = own >= 0 ? stk_profile_copied_periods(profile, own) : NULL;
        if (own >= 0 && !copied &&
            stk_series_equal(stk_profile_lane(solved, lane), stk_profile_lane(profile, own),
                             profile->n_periods))
            stk_profile_set_copied(input->profile, lane, NULL);
    }

    StkRun *run = input->profile->copied->len < solved->copied->len
                      ? stk_run_with_input(kept->run, input)
                      : NULL;
    if (run) {
        stk_run_unref(kept->run);
        kept->run = run;
    }
}

void stk_project_confirm(StkProject *project, int profile, int lane)
{
    StkProfile *own = project->profiles->pdata[profile];

    if (lane < 0)
        g_ptr_array_set_size(own->copied, 0);
    else
        stk_profile_set_copied(own, lane, NULL);
    for (guint i = 0; i < project->runs->len; i++)
        confirm_in_run(project->runs->pdata[i], own);
}
