#include "cli/outages.h"

#include "io/text/typed-times.h"
#include "model/tables.h"
#include "model/weeks/calendar.h"
#include "model/weeks/next.h"

#include <string.h>

#define UNTIL ".."

/* With `begin`, it is the end of what begins then. */
static gboolean read_time(const char *option, const char *text, const StkProfile *profile,
                          const gint64 *begin, gint64 *instant, GError **error)
{
    StkTimeline timeline = stk_profile_timeline(profile);
    guint64 period = 0;

    if (g_ascii_string_to_unsigned(text, 10, 1, STK_LAST_PERIOD, &period, NULL)) {
        *instant = stk_timeline_instant(timeline, (gint64)period - 1);
        return TRUE;
    }
    if (!timeline.dated)
        return cli_fail(error, _("%1$s: The profile has no dates, and “%2$s” is not a period."),
                        option, text);
    if (begin ? stk_read_typed_end(profile, text, *begin, instant, error)
              : stk_read_typed_time(profile, text, FALSE, instant, error))
        return TRUE;
    g_prefix_error(error, "%s: ", option);
    return FALSE;
}

gboolean cli_read_time(const char *option, const char *text, const StkProfile *profile,
                       gint64 *instant, GError **error)
{
    return read_time(option, text, profile, NULL, instant, error);
}

/* The colon after the longest name that the text begins with, since times have colons too. */
static const char *end_of_name(const StkFleet *fleet, const char *text)
{
    const char *found = NULL;

    for (const char *colon = strchr(text, ':'); colon; colon = strchr(colon + 1, ':')) {
        g_autofree char *name = g_strndup(text, (gsize)(colon - text));
        if (stk_fleet_find(fleet, name))
            found = colon;
    }
    return found;
}

static gboolean add_to_calendar(const CliSource *source, const char *unit, const char *times,
                                GError **error)
{
    const StkProfile *profile = source->project->profiles->pdata[source->profile];
    g_auto(GStrv) ends = g_strsplit(times, UNTIL, 2);
    gint64 from = 0, to = STK_OPEN_END;

    if (!stk_profile_timeline(profile).dated)
        return cli_fail(error, _("--outage: The profile has no dates. Give periods, as in 5-9."));
    if (!stk_read_typed_time(profile, ends[0], FALSE, &from, error) ||
        (*g_strstrip(ends[1]) && !stk_read_typed_end(profile, ends[1], from, &to, error))) {
        g_prefix_error(error, "--outage: ");
        return FALSE;
    }
    if (to <= from)
        return cli_fail(error, _("--outage: %s must be back after its outage begins."), unit);
    stk_calendar_add(source->project->calendar, unit, from, to, STK_STATUS_OUTAGE);
    return TRUE;
}

gboolean cli_add_outage(const CliSource *source, const char *text, GError **error)
{
    const StkFleet *fleet = source->project->fleet;
    StkProfile *profile = source->project->profiles->pdata[source->profile];
    const char *colon = stk_fleet_find(fleet, text) ? NULL : end_of_name(fleet, text);
    g_autofree char *unit = g_strndup(text, colon ? (gsize)(colon - text) : strcspn(text, ":"));
    CliSpan span;

    if (colon && strstr(colon, UNTIL))
        return add_to_calendar(source, unit, colon + 1, error);
    if (colon && strchr(colon + 1, ':'))
        return cli_fail(error,
                        _("--outage: Put two dots between the times, as in “%s:2027-03-24 "
                          "14:00..2027-03-30 06:00”."),
                        unit);
    /* Where nothing has that name, this says so. */
    if (!cli_read_span("--outage", colon || stk_fleet_find(fleet, text) ? text : unit, fleet,
                       profile->n_periods, &span, error))
        return FALSE;
    stk_profile_add_availability(profile, span.name, span.first + 1, span.last + 1,
                                 STK_STATUS_OUTAGE);
    return TRUE;
}

gboolean cli_add_trip(const CliSource *source, const char *text, GError **error)
{
    const StkProfile *profile = source->project->profiles->pdata[source->profile];
    const char *sign = stk_fleet_find(source->project->fleet, text) ? NULL : strrchr(text, '=');
    g_autofree char *unit = sign ? g_strndup(text, (gsize)(sign - text)) : g_strdup(text);
    gint64 start = stk_profile_timeline(profile).start, back = STK_OPEN_END;

    if (!stk_fleet_find(source->project->fleet, unit))
        return cli_fail(error, _("%s: There is no unit named “%s”."), "--trip", unit);
    if (sign && !read_time("--trip", sign + 1, profile, &start, &back, error))
        return FALSE;
    if (back <= start)
        return cli_fail(error, _("--trip: %s must be back after the profile begins."), unit);

    gint64 soonest = start + stk_fleet_shortest_trip(source->project->fleet, unit);
    if (back < soonest) {
        g_autofree char *when = stk_profile_instant_label(profile, soonest);
        cli_warn(_("%1$s must run, and its minimum down time lasts until %2$s, so it is out until "
                   "then."),
                 unit, when);
    }
    back = MAX(back, soonest);
    stk_project_add_trip(source->project, source->profile, unit, back);
    return TRUE;
}
