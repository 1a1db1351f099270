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

static gboolean has_status_at(const StkCase *input, const char *name, int t,
                              StkAvailabilityStatus status)
{
    const GPtrArray *rows = input->profile->availability, *units = input->fleet->units;
    int unit = stk_records_find(units, name);

    for (guint i = rows->len; i-- > 0;) {
        const StkAvailability *row = rows->pdata[i];
        if (row->from <= t + 1 && t + 1 <= row->to && g_str_equal(row->unit, name))
            return row->status == status;
    }
    return status == STK_STATUS_MUST_RUN && unit >= 0 &&
           ((const StkUnit *)units->pdata[unit])->must_run;
}

gboolean cli_has_status(const StkCase *input, CliSpan span, StkAvailabilityStatus status)
{
    for (int t = span.first; t <= span.last; t++)
        if (!has_status_at(input, span.name, t, status))
            return FALSE;
    return TRUE;
}

static gboolean warn_if_out(const StkCase *before, CliSpan span, const char *text)
{
    gboolean is_out = cli_has_status(before, span, STK_STATUS_OUTAGE);

    if (is_out)
        cli_warn(_("--outage %1$s has no effect on “%2$s”, because %3$s is out then already."),
                 text, stk_profile_title(before->profile), span.name);
    return is_out;
}

static void warn_of_idle_entry(const CliSource *source, const StkCase *before,
                               const StkCalendarEntry *entry, const char *text)
{
    const char *title = stk_profile_title(before->profile);
    StkAvailability *row = stk_calendar_entry_to_row(entry, stk_profile_timeline(before->profile));

    if (!row) {
        cli_warn(_("--outage %1$s has no effect on “%2$s”, because it lies outside its dates."),
                 text, title);
        return;
    }
    CliSpan span = {entry->unit, (int)row->from - 1,
                    (int)MIN(row->to, before->profile->n_periods) - 1};
    stk_record_free(row);
    if (warn_if_out(before, span, text))
        return;

    g_autoptr(StkCase) after = stk_project_make_case(source->project, source->profile);
    for (int t = span.first; t <= span.last; t++)
        if (has_status_at(after, span.name, t, STK_STATUS_OUTAGE) &&
            !has_status_at(before, span.name, t, STK_STATUS_OUTAGE))
            return;
    cli_warn(_("--outage %1$s has no effect on “%2$s”, whose own rows overrule the calendar."),
             text, title);
}

/* The colon after the longest name that the text begins with, since times have colons too. */
static const char *end_of_name(const StkFleet *fleet, const char *text)
{
    const char *found = NULL;

    for (const char *colon = strchr(text, ':'); colon; colon = strchr(colon + 1, ':')) {
        g_autofree char *name = g_strndup(text, (gsize)(colon - text));
        if (stk_fleet_find_outage_owner(fleet, name))
            found = colon;
    }
    return found;
}

static gboolean add_to_calendar(const CliSource *source, const char *unit, const char *text,
                                GError **error)
{
    const StkProfile *profile = source->project->profiles->pdata[source->profile];
    g_auto(GStrv) ends = g_strsplit(text + strlen(unit) + 1, UNTIL, 2);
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

    g_autoptr(StkCase) before = stk_project_make_case(source->project, source->profile);
    const StkCalendarEntry *entry =
        stk_calendar_add(source->project->calendar, unit, from, to, STK_STATUS_OUTAGE);
    warn_of_idle_entry(source, before, entry, text);
    return TRUE;
}

gboolean cli_add_outage(const CliSource *source, const char *text, GError **error)
{
    const StkFleet *fleet = source->project->fleet;
    StkProfile *profile = source->project->profiles->pdata[source->profile];
    const char *colon = stk_fleet_find_outage_owner(fleet, text) ? NULL : end_of_name(fleet, text);
    g_autofree char *unit = g_strndup(text, colon ? (gsize)(colon - text) : strcspn(text, ":"));
    CliSpan span;

    if (colon && strstr(colon, UNTIL))
        return add_to_calendar(source, unit, text, error);
    if (colon && strchr(colon + 1, ':'))
        return cli_fail(error,
                        _("--outage: Put two dots between the times, as in “%s:2027-03-24 "
                          "14:00..2027-03-30 06:00”."),
                        unit);
    /* Where nothing has that name, this says so. */
    if (!cli_read_span("--outage", colon || stk_fleet_find_outage_owner(fleet, text) ? text : unit,
                       fleet, profile->n_periods, &span, error))
        return FALSE;

    g_autoptr(StkCase) before = stk_project_make_case(source->project, source->profile);
    warn_if_out(before, span, text);
    stk_profile_add_availability(profile, span.name, span.first + 1, span.last + 1,
                                 STK_STATUS_OUTAGE);
    return TRUE;
}

gboolean cli_add_trip(const CliSource *source, const char *text, GError **error)
{
    const StkProfile *profile = source->project->profiles->pdata[source->profile];
    const char *sign =
        stk_fleet_find_outage_owner(source->project->fleet, text) ? NULL : strrchr(text, '=');
    g_autofree char *unit = sign ? g_strndup(text, (gsize)(sign - text)) : g_strdup(text);
    gint64 start = stk_profile_timeline(profile).start, back = STK_OPEN_END;

    if (!stk_fleet_find_outage_owner(source->project->fleet, unit))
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
