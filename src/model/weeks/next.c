#include "model/weeks/next.h"

#include "model/error.h"
#include "model/validate.h"
#include "model/weeks/calendar.h"
#include "model/weeks/carry.h"
#include "model/weeks/forecast.h"
#include "model/weeks/replan.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define SECONDS_PER_HOUR 3600.0
#define HOURS_PER_DAY 24

StkNextRequest stk_next_request_default(const StkRun *run)
{
    const StkProfile *profile = run->problem->input->profile;
    int n_periods = stk_profile_week_periods(profile);
    double hours = profile->replan->elapsed_hours + n_periods * run->problem->step;

    return (StkNextRequest){
        .from = n_periods,
        .days = stk_profile_timeline(profile).dated ? STK_DAYS_PER_WEEK
                                                    : MAX(1, (int)lround(hours / HOURS_PER_DAY)),
        .look_ahead_hours = NAN,
    };
}

/* The project's version of the run's profile, unless that is gone or has other dates. */
static const StkProfile *profile_in_project(const StkProject *project, const StkProfile *solved)
{
    int index = stk_project_find_profile(project, solved->settings->name);

    if (index < 0)
        return NULL;

    StkTimeline then = stk_profile_timeline(solved);
    StkTimeline now = stk_profile_timeline(project->profiles->pdata[index]);
    return then.dated == now.dated && then.start == now.start && then.step == now.step
               ? project->profiles->pdata[index]
               : NULL;
}

static char *wished_name(const StkProfile *before, const StkProfile *next, int from,
                         gboolean is_replan)
{
    if (is_replan) {
        g_autofree char *when = stk_profile_instant_label(
            before, stk_timeline_instant(stk_profile_timeline(before), from));
        return g_strdup_printf(_("Re-plan from %s"), when);
    }

    char *dated = stk_profile_dated_name(next);
    return dated ? dated : g_strdup(_("Next week"));
}

static gboolean give_name(const StkProject *project, const StkProfile *before, StkProfile *next,
                          const StkNextRequest *request, GError **error)
{
    if (request->name && stk_project_find_profile(project, request->name) >= 0) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The project already has a profile named “%s”."), request->name);
        return FALSE;
    }

    g_autofree char *stem =
        request->name ? g_strdup(request->name)
                      : wished_name(before, next, request->from, request->days == STK_REST_OF_WEEK);
    stk_set_text(&next->settings->name, stem);
    for (int number = 2; stk_project_find_profile(project, next->settings->name) >= 0; number++) {
        g_free(next->settings->name);
        next->settings->name = g_strdup_printf("%s (%d)", stem, number);
    }
    return TRUE;
}

static gboolean check_request(const StkRun *run, const StkNextRequest *request, GError **error)
{
    const StkProfile *solved = run->problem->input->profile;
    int last = request->days == STK_REST_OF_WEEK ? stk_profile_week_periods(solved) - 1
                                                 : solved->n_periods;

    if (!stk_run_is_valid(run)) {
        g_set_error_literal(error, STK_ERROR, STK_ERROR_REJECTED,
                            _("The run has no schedule that keeps every rule, so there is no "
                              "state to go on from."));
        return FALSE;
    }
    if (request->from >= 0 && request->from <= last)
        return TRUE;

    StkTimeline timeline = stk_profile_timeline(solved);
    g_autofree char *earliest = stk_profile_instant_label(solved, timeline.start);
    g_autofree char *latest =
        stk_profile_instant_label(solved, stk_timeline_instant(timeline, last));
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                _("The new profile must begin within the run, from %1$s to %2$s."), earliest,
                latest);
    return FALSE;
}

/* Sets the start and the length. */
static gboolean move_on(StkProfile *next, const StkProfile *solved, const StkNextRequest *request,
                        guint n_units, GError **error)
{
    StkTimeline timeline = stk_profile_timeline(solved);
    gint64 start = stk_timeline_instant(timeline, request->from);
    gint64 end = request->days == STK_REST_OF_WEEK
                     ? stk_timeline_instant(timeline, stk_profile_week_periods(solved))
                     : stk_profile_end_of_days(next, start, request->days);

    if (!isnan(request->look_ahead_hours))
        next->settings->look_ahead_hours = request->look_ahead_hours;

    gint64 n_periods =
        stk_timeline_ceil(timeline, end) - request->from + stk_profile_look_ahead_periods(next);
    if (!stk_check_dimensions(n_units, (gsize)n_periods, error))
        return FALSE;
    if (timeline.dated) {
        char *text = stk_profile_instant_text(next, start);
        g_free(next->settings->start);
        next->settings->start = text;
    }
    stk_profile_resize(next, (int)n_periods);
    return TRUE;
}

/* A run's rows include those of the calendar, which must not become the profile's own. */
static void carry_availability(StkProfile *next, int from, gboolean is_from_run)
{
    if (is_from_run && stk_profile_timeline(next).dated)
        g_ptr_array_set_size(next->availability, 0);
    for (guint i = next->availability->len; i-- > 0;)
        if (((const StkAvailability *)next->availability->pdata[i])->pinned)
            g_ptr_array_remove_index(next->availability, i);
    stk_profile_shift_availability(next, from);
}

StkProfile *stk_project_plan_next(const StkProject *project, const StkRun *run,
                                  const StkNextRequest *request, GPtrArray *notes, GError **error)
{
    const StkProfile *solved = run->problem->input->profile;
    const StkProfile *present = profile_in_project(project, solved);
    const StkProfile *before = present ? present : solved;
    gint64 offset = (gint64)request->from * stk_profile_timeline(solved).step;
    g_autoptr(StkProfile) next = stk_profile_copy(before);

    if (!check_request(run, request, error) ||
        !move_on(next, solved, request, project->fleet->units->len, error) ||
        !give_name(project, before, next, request, error))
        return NULL;

    carry_availability(next, request->from, !present);
    stk_forecast_fill(project, before, offset, next, 0, notes);
    stk_carry_state(run, request->from, project->fleet, next, notes);
    stk_record_free(next->replan);
    next->replan = stk_record_new(&stk_replan_type);
    if (request->days == STK_REST_OF_WEEK) {
        g_autofree char *fingerprint = stk_run_fingerprint(run);
        stk_set_text(&next->replan->run, fingerprint);
        next->replan->elapsed_hours =
            solved->replan->elapsed_hours + (double)offset / SECONDS_PER_HOUR;
        stk_carry_usage(run, request->from, project->fleet, next);
    }
    return g_steal_pointer(&next);
}

int stk_project_find_next(const StkProject *project, const StkRun *run)
{
    const StkProfile *solved = run->problem->input->profile;
    StkTimeline timeline = stk_profile_timeline(solved);
    gint64 end = stk_timeline_instant(timeline, stk_profile_week_periods(solved));

    for (guint i = project->profiles->len; timeline.dated && i-- > 0;) {
        const StkProfile *profile = project->profiles->pdata[i];
        StkTimeline other = stk_profile_timeline(profile);
        if (other.dated && other.start == end && !*profile->replan->run)
            return (int)i;
    }
    return -1;
}

gint64 stk_fleet_shortest_trip(const StkFleet *fleet, const char *unit)
{
    int index = stk_records_find(fleet->units, unit);
    const StkUnit *found = index >= 0 ? fleet->units->pdata[index] : NULL;

    return found && found->must_run && found->min_down > 0
               ? (gint64)ceil(fmin(found->min_down, STK_LAST_PERIOD) * SECONDS_PER_HOUR)
               : 0;
}

void stk_project_add_trip(StkProject *project, int profile, const char *unit, gint64 back)
{
    StkProfile *own = project->profiles->pdata[profile];
    StkTimeline timeline = stk_profile_timeline(own);
    gint64 last = back == STK_OPEN_END ? own->n_periods : stk_timeline_ceil(timeline, back);

    if (timeline.dated)
        stk_calendar_add(project->calendar, unit, timeline.start, back, STK_STATUS_OUTAGE);
    /* The profile's own rows win over the calendar, and might have the unit running. */
    if (!timeline.dated || stk_records_find(own->availability, unit) >= 0)
        stk_profile_add_availability(own, unit, 1, (int)MIN(last, STK_LAST_PERIOD),
                                     STK_STATUS_OUTAGE);
}
