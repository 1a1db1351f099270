#include "model/weeks/replan.h"

#include "model/text.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define DIGEST_LENGTH 8
#define SECONDS_PER_HOUR 3600
/* Orders further apart than this read better as one cancelled and another given. */
#define MOST_SECONDS_MOVED (8 * SECONDS_PER_HOUR)
#define NEVER G_MAXINT64

char *stk_run_fingerprint(const StkRun *run)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA1);
    const StkSchedule *schedule = run->result->schedule;
    g_autoptr(GString) text = g_string_new(run->problem->input->profile->settings->start);

    g_string_append_c(text, run->problem->for_profit ? 'p' : 'c');
    for (int cell = 0; schedule && cell < schedule->n_units * schedule->n_periods; cell++)
        g_string_append_c(text, schedule->on[cell] ? '1' : '0');
    g_string_append_printf(text, "%.0f", run->result->seconds * 1e6);
    g_checksum_update(sum, (const guchar *)text->str, (gssize)text->len);
    return g_strdup_printf("%" G_GINT64_FORMAT "-%.*s", run->created, DIGEST_LENGTH,
                           g_checksum_get_string(sum));
}

static gboolean has_fingerprint(const StkRun *run, const char *fingerprint)
{
    g_autofree char *own =
        g_ascii_strtoll(fingerprint, NULL, 10) == run->created ? stk_run_fingerprint(run) : NULL;

    return g_strcmp0(own, fingerprint) == 0;
}

const StkKeptRun *stk_project_find_run(const StkProject *project, const char *fingerprint)
{
    for (guint i = 0; *fingerprint && i < project->runs->len; i++) {
        const StkKeptRun *kept = project->runs->pdata[i];
        if (has_fingerprint(kept->run, fingerprint))
            return kept;
    }
    return NULL;
}

const StkKeptRun *stk_project_find_replanned(const StkProject *project, const StkProfile *profile)
{
    const StkKeptRun *kept = stk_project_find_run(project, profile->replan->run);

    return kept && stk_run_is_valid(kept->run) ? kept : NULL;
}

int stk_project_find_replan(const StkProject *project, const StkRun *run)
{
    for (guint i = project->profiles->len; i-- > 0;) {
        const char *wanted = ((const StkProfile *)project->profiles->pdata[i])->replan->run;
        if (*wanted && has_fingerprint(run, wanted))
            return (int)i;
    }
    return -1;
}

char *stk_project_describe_outdated(const StkProject *project, const StkKeptRun *kept)
{
    int replan = stk_project_find_replan(project, kept->run);

    if (replan >= 0)
        return g_strdup_printf(_("The rest of “%1$s” was planned again, in “%2$s”."), kept->name,
                               stk_profile_title(project->profiles->pdata[replan]));
    if (stk_project_run_is_stale(project, kept->run))
        return g_strdup_printf(_("The inputs have changed since “%s” was solved."), kept->name);
    return NULL;
}

gint64 stk_replan_offset(const StkProfile *earlier, const StkProfile *later)
{
    StkTimeline first = stk_profile_timeline(earlier), second = stk_profile_timeline(later);

    if (first.dated && second.dated)
        return second.start - first.start;
    return llround((later->replan->elapsed_hours - earlier->replan->elapsed_hours) *
                   SECONDS_PER_HOUR);
}

const char *stk_change_heading(StkChangeColumn column)
{
    static const char *const headings[] = {N_("Unit"), N_("Order"), N_("Was planned for"),
                                           N_("Now planned for"), N_("Change")};

    return _(headings[column]);
}

/* A run on a clock that begins with the later run. */
typedef struct {
    const StkRun *run;
    StkTimeline timeline;
} Plan;

static Plan plan_of(const StkRun *run, gint64 start)
{
    Plan plan = {run, stk_profile_timeline(run->problem->input->profile)};

    plan.timeline.start = start;
    return plan;
}

static gint64 week_end(Plan plan)
{
    return stk_timeline_instant(plan.timeline,
                                stk_profile_week_periods(plan.run->problem->input->profile));
}

/* Just before the time, which must not lie beyond the run. */
static gboolean was_on(Plan plan, int unit, gint64 time)
{
    gint64 t = stk_timeline_ceil(plan.timeline, time) - 1;

    if (t < 0)
        return plan.run->problem->units[unit].initial_hours > 0;
    return plan.run->result->schedule->on[(gint64)unit * plan.timeline.n_periods + t] != 0;
}

/* The times of the unit's starts, or of its stops, from 0 up to `end`. `unit` may be -1. */
static GArray *orders_of(Plan plan, int unit, gboolean starts, gint64 end)
{
    GArray *times = g_array_new(FALSE, FALSE, sizeof(gint64));

    for (int t = 0; unit >= 0 && t < plan.timeline.n_periods; t++) {
        StkEvent event = plan.run->verdict->event[(gsize)unit * plan.timeline.n_periods + t];
        gint64 time = stk_timeline_instant(plan.timeline, t);
        if (event != STK_EVENT_NONE && (event != STK_EVENT_STOP) == starts && time >= 0 &&
            time < end)
            g_array_append_val(times, time);
    }
    return times;
}

static char *time_label(Plan plan, gint64 time)
{
    if (time == NEVER)
        return g_strdup("");
    return stk_profile_period_label(plan.run->problem->input->profile,
                                    (int)stk_timeline_floor(plan.timeline, time));
}

static char *describe_move(gint64 was, gint64 now)
{
    if (was == NEVER || now == NEVER)
        return g_strdup(was == NEVER ? C_("order", "New") : C_("order", "Cancelled"));

    g_autofree char *hours = stk_format_hours(fabs((double)(now - was)) / SECONDS_PER_HOUR);
    return g_strdup_printf(now < was ? _("%s earlier") : _("%s later"), hours);
}

static void add_change(GArray *orders, Plan later, int unit, gboolean starts, gint64 was,
                       gint64 now)
{
    gboolean is_forced =
        now != NEVER && !starts &&
        later.run->problem->units[unit].forced[stk_timeline_floor(later.timeline, now)] ==
            STK_FORCED_OFF;
    const char *order = starts ? C_("order", "Start") : is_forced ? _("Stop (forced)") : _("Stop");
    StkOrderChange change = {
        unit,
        (int)stk_timeline_floor(later.timeline, MIN(was, now)),
        {g_strdup(later.run->problem->units[unit].name), g_strdup(order), time_label(later, was),
         time_label(later, now), describe_move(was, now)},
    };

    g_array_append_val(orders, change);
}

static gint64 time_at(const GArray *times, guint i)
{
    return i < times->len ? g_array_index(times, gint64, i) : NEVER;
}

static gint64 distance(gint64 a, gint64 b)
{
    return a == NEVER || b == NEVER ? NEVER : ABS(a - b);
}

/* Two orders are the same one moved if they are close, and neither has a closer partner. */
static void pair_orders(GArray *orders, Plan later, int unit, gboolean starts, const GArray *before,
                        const GArray *after)
{
    for (guint i = 0, j = 0; i < before->len || j < after->len;) {
        gint64 was = time_at(before, i), now = time_at(after, j), apart = distance(was, now);
        gboolean paired = apart <= MOST_SECONDS_MOVED &&
                          apart <= distance(time_at(before, i + 1), now) &&
                          apart <= distance(was, time_at(after, j + 1));
        gboolean takes_old = paired || was < now, takes_new = paired || now < was;
        if (was != now)
            add_change(orders, later, unit, starts, takes_old ? was : NEVER,
                       takes_new ? now : NEVER);
        i += takes_old;
        j += takes_new;
    }
}

static void compare_unit(GArray *orders, Plan earlier, Plan later, int unit)
{
    int old = stk_records_find(earlier.run->problem->input->fleet->units,
                               later.run->problem->units[unit].name);
    gboolean begins_on = was_on(later, unit, 0);

    if (old >= 0 && was_on(earlier, old, 0) != begins_on) {
        StkOrderChange change = {
            unit,
            0,
            {g_strdup(later.run->problem->units[unit].name),
             g_strdup(begins_on ? _("Already on") : _("Already off")), time_label(later, NEVER),
             time_label(later, 0), g_strdup(_("State corrected"))},
        };
        g_array_append_val(orders, change);
    }
    for (int starts = 0; starts < 2; starts++) {
        g_autoptr(GArray) before = orders_of(earlier, old, starts, week_end(later));
        g_autoptr(GArray) after = orders_of(later, unit, starts, week_end(later));
        pair_orders(orders, later, unit, starts, before, after);
    }
}

static int compare_periods(gconstpointer a, gconstpointer b)
{
    return ((const StkOrderChange *)a)->period - ((const StkOrderChange *)b)->period;
}

static void order_change_clear(gpointer data)
{
    StkOrderChange *change = data;

    for (int column = 0; column < STK_N_CHANGE_COLUMNS; column++)
        g_free(change->cells[column]);
}

/* Of the periods that begin from `from` up to `to`. */
static double value_between(Plan plan, gint64 from, gint64 to, gboolean for_profit)
{
    double value = 0;

    for (int t = 0; t < plan.timeline.n_periods; t++) {
        const StkTotals *totals = &plan.run->verdict->by_period[t];
        gint64 time = stk_timeline_instant(plan.timeline, t);
        if (time >= from && time < to)
            value += for_profit ? totals->income - totals->cost : totals->cost;
    }
    return value;
}

/* Each plan counts for the time in which it was in force. */
static double value_so_far(const StkProject *project, const StkRun *run)
{
    const StkProfile *profile = run->problem->input->profile;
    double value = 0;

    for (guint i = 0; *profile->replan->run; i++) {
        const StkKeptRun *kept = stk_project_find_replanned(project, profile);
        if (!kept || i > project->runs->len)
            return NAN;
        const StkProfile *earlier = kept->run->problem->input->profile;
        value += value_between(plan_of(kept->run, 0), 0, stk_replan_offset(earlier, profile),
                               run->problem->for_profit);
        profile = earlier;
    }
    return value;
}

StkChanges *stk_run_changes(const StkProject *project, const StkRun *run)
{
    const StkProfile *profile = run->problem->input->profile;
    const StkKeptRun *kept = stk_project_find_replanned(project, profile);

    if (!kept || !stk_run_is_valid(run))
        return NULL;

    Plan later = plan_of(run, 0);
    Plan earlier =
        plan_of(kept->run, -stk_replan_offset(kept->run->problem->input->profile, profile));
    if (!stk_timeline_covers(earlier.timeline, 0, 1))
        return NULL; /* the profile has been moved to other dates */

    StkChanges *changes = g_new(StkChanges, 1);
    *changes = (StkChanges){
        .earlier_name = g_strdup(kept->name),
        .orders = g_array_new(FALSE, FALSE, sizeof(StkOrderChange)),
        .value_so_far = value_so_far(project, run),
        .rest_before = value_between(earlier, 0, week_end(later), run->problem->for_profit),
        .rest_now = value_between(later, 0, week_end(later), run->problem->for_profit),
    };
    g_array_set_clear_func(changes->orders, order_change_clear);
    for (int unit = 0; unit < run->problem->n_units; unit++)
        compare_unit(changes->orders, earlier, later, unit);
    g_array_sort(changes->orders, compare_periods);
    return changes;
}

void stk_changes_free(StkChanges *changes)
{
    if (!changes)
        return;
    g_free(changes->earlier_name);
    g_array_unref(changes->orders);
    g_free(changes);
}

char *stk_changes_describe(const StkChanges *changes, const StkRun *run)
{
    const char *currency = run->problem->input->settings->currency;
    g_autofree char *when = stk_profile_period_label(run->problem->input->profile, 0);
    g_autofree char *now = stk_format_money(changes->rest_now, 0, currency);
    g_autofree char *before = stk_format_money(changes->rest_before, 0, currency);
    g_autofree char *week =
        stk_format_money(changes->value_so_far + changes->rest_now, 0, currency);
    GString *text = g_string_new(NULL);
    guint count = changes->orders->len;

    if (count == 0)
        g_string_printf(text, _("From %1$s the starts and stops are the same as in “%2$s”."), when,
                        changes->earlier_name);
    else
        g_string_printf(text,
                        g_dngettext(GETTEXT_PACKAGE, "From %1$s, %2$u order differs from “%3$s”.",
                                    "From %1$s, %2$u orders differ from “%3$s”.", count),
                        when, count, changes->earlier_name);
    g_string_append_c(text, ' ');
    g_string_append_printf(text,
                           run->problem->for_profit
                               ? _("The rest of the week now earns %1$s, in place of %2$s.")
                               : _("The rest of the week now costs %1$s, in place of %2$s."),
                           now, before);
    if (!isnan(changes->value_so_far)) {
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("With the hours before, as planned, the week comes to %s."),
                               week);
    }
    return g_string_free(text, FALSE);
}
