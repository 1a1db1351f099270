/* Why a unit is on or off, and at that output. */
#include "model/curve.h"
#include "model/explain/subject.h"

#include <glib/gi18n-lib.h>

#define NEAR_HOURS 1e-9

static const char *hours(const StkSubject *s, double time)
{
    return stk_phrase_hours(s->words, time);
}

static double cost_at(const StkSubject *s, int t, double power)
{
    return stk_curve_at(s->unit->cost[t], power);
}

static char *forced_reason(const StkSubject *s)
{
    if (s->unit->forced[s->t] == STK_FORCED_FREE)
        return NULL;

    const StkAvailability *row = stk_subject_ruling_row(s);
    if (row && row->pinned)
        return g_strdup(s->on[s->t] ? _("Pinned on.") : _("Pinned off."));
    return g_strdup(s->on[s->t] ? _("On because it must run.") : _("Off for an outage."));
}

/* Hours in the present state at the beginning of period `t`. */
static double held_before(const StkSubject *s, int t)
{
    return (t - s->first) * s->problem->step + (s->carried ? fabs(s->unit->initial_hours) : 0);
}

static char *minimum_time_reason(const StkSubject *s)
{
    gboolean is_on = s->on[s->t];
    double minimum = is_on ? s->unit->min_up : s->unit->min_down;

    /* The switch itself was a choice; only the periods after it are held. */
    if ((s->t == s->first && !s->carried) || held_before(s, s->t) >= minimum - NEAR_HOURS)
        return NULL;

    int freed = s->t;
    while (freed < s->problem->n_periods && held_before(s, freed) < minimum - NEAR_HOURS)
        freed++;
    if (freed > s->last + 1 || freed == s->problem->n_periods)
        return g_strdup_printf(is_on ? _("Held on by its minimum up time of %s.")
                                     : _("Held off by its minimum down time of %s."),
                               hours(s, minimum));
    return g_strdup_printf(is_on ? _("Held on by its minimum up time of %s until %s.")
                                 : _("Held off by its minimum down time of %s until %s."),
                           hours(s, minimum), period(s, freed));
}

static char *switches_reason(const StkSubject *s)
{
    const guint8 *event = s->run->verdict->event + (gsize)s->index * s->problem->n_periods;
    int used = 0;

    for (int t = 0; t < s->t; t++)
        used += event[t] != STK_EVENT_NONE;
    if (used < s->unit->max_switches)
        return NULL;
    return g_strdup(s->on[s->t] ? _("Held on: it has no starts or stops left.")
                                : _("Held off: it has no starts or stops left."));
}

/* The power that is not of units and could be added in period `t`, less the demand left unserved.
 * What storage and hydro hold as reserve is left to the caller. */
static double other_room(const StkSubject *s, int t)
{
    const StkProblem *problem = s->problem;
    const StkSchedule *schedule = s->run->result->schedule;
    double room = s->run->verdict->curtailed[t];

    for (int i = problem->first_asset[STK_ASSET_STORE]; i < problem->n_assets; i++) {
        const StkAsset *asset = &problem->assets[i];
        double power = stk_schedule_power(schedule, asset)[t];
        if (asset->kind == STK_ASSET_TRADE)
            room += problem->trades[asset->index].max_import[t] - power;
        else if (!asset->holds_reserve || problem->sells_reserve)
            room += fmax(0, -power);
    }
    for (int bus = 0; bus < schedule->n_rows[STK_OUTPUT_UNSERVED]; bus++)
        room -= stk_schedule_row(schedule, STK_OUTPUT_UNSERVED, bus)[t];
    return room;
}

/* By how much the other running units fall short of the demand, and of demand plus reserve. */
static StkPoint shortfall_without(const StkSubject *s, int t)
{
    const StkProblem *problem = s->problem;
    const StkVerdict *verdict = s->run->verdict;
    double other = other_room(s, t), spare = other;

    for (int i = problem->n_units; i < problem->n_assets; i++)
        spare += verdict->unit_reserve[(gsize)i * problem->n_periods + t];
    for (int i = 0; i < problem->n_units; i++) {
        int cell = i * problem->n_periods + t;
        if (i != s->index && s->run->result->schedule->on[cell])
            spare += problem->units[i].pmax[t] - s->run->result->schedule->power[cell];
    }
    StkPoint shortfall = {s->power[t] - spare, s->power[t] - spare + problem->reserve[t]};
    if (problem->ramp_limits_reserve && !problem->sells_reserve) {
        double others =
            verdict->reserve[t] - verdict->unit_reserve[s->index * problem->n_periods + t];
        shortfall.y = s->power[t] - other + problem->reserve[t] - others;
    }
    return shortfall;
}

static gboolean is_needed(const StkSubject *s, int t)
{
    return s->problem->must_serve && shortfall_without(s, t).y > near_mw(s);
}

static char *need_reason(const StkSubject *s)
{
    if (!is_needed(s, s->t))
        return NULL;

    StkPoint shortfall = shortfall_without(s, s->t);
    gboolean has_others = s->problem->n_assets > s->problem->first_asset[STK_ASSET_STORE];
    if (shortfall.x > near_mw(s))
        return g_strdup_printf(
            has_others ? _("Needed for the demand: all else that runs would be %s short.")
                       : _("Needed for the demand: the other running units would be %s short."),
            mw(s, shortfall.x));
    return g_strdup_printf(
        has_others ? _("Needed for reserve: all else that runs would be %s short.")
                   : _("Needed for reserve: the other running units would be %s short."),
        mw(s, shortfall.y));
}

static char *grid_need_reason(const StkSubject *s)
{
    return stk_subject_grid_need(s, TRUE);
}

static char *grid_help_reason(const StkSubject *s)
{
    return stk_subject_grid_need(s, FALSE);
}

static char *least_reason(const StkSubject *s)
{
    return stk_subject_limit_reason(s, -fmax(s->power[s->t], near_mw(s)), TRUE);
}

static char *shutdown_reason(const StkSubject *s)
{
    double before = s->t > 0 ? s->power[s->t - 1] : s->unit->initial_power;

    if (!(before > s->unit->shutdown_limit + near_mw(s)))
        return NULL;
    return g_strdup_printf(_("Held on: it cannot stop from %s, above its stop limit of %s."),
                           mw(s, before), mw(s, s->unit->shutdown_limit));
}

static double hourly_margin(const StkSubject *s, int t)
{
    return worth(s, t) * s->power[t] - cost_at(s, t, s->power[t]);
}

static char *earning_reason(const StkSubject *s)
{
    double margin = hourly_margin(s, s->t);

    if (!(margin > STK_NEAR_MONEY))
        return NULL;
    return g_strdup_printf(
        _("Worth running: at %s per MWh its output is worth %s an hour more than it costs."),
        money(s, worth(s, s->t)), money(s, margin));
}

/* The unit is not wanted now, so look for what it stays on for. */
static char *bridging_reason(const StkSubject *s)
{
    int next = s->t + 1;

    while (next <= s->last && !is_needed(s, next) && !(hourly_margin(s, next) > STK_NEAR_MONEY) &&
           s->unit->forced[next] != STK_FORCED_ON)
        next++;
    if (next > s->last)
        return NULL;
    if (s->t == s->first && !s->carried)
        return g_strdup_printf(_("Started ahead of %s, when it is wanted."), period(s, next));
    if ((next - s->t) * s->problem->step < s->unit->min_down - NEAR_HOURS)
        return g_strdup_printf(
            _("Kept on for %s: after a stop, its minimum down time of %s would keep it off then."),
            period(s, next), hours(s, s->unit->min_down));
    return g_strdup_printf(_("Kept on for %s, which saves a stop and a start."), period(s, next));
}

static char *remaining_on_reason(const StkSubject *s)
{
    double sold = s->run->verdict->unit_reserve[s->index * s->problem->n_periods + s->t];
    double margin = hourly_margin(s, s->t);

    if (s->problem->sells_reserve && sold > near_mw(s))
        return g_strdup_printf(_("On, and selling %s of reserve."), mw(s, sold));
    if (stk_subject_awards(s))
        return g_strdup(_("On for the reserve that it holds."));
    if (margin < -STK_NEAR_MONEY)
        return g_strdup_printf(
            _("On, although at %s per MWh its output is worth %s an hour less than it costs."),
            money(s, worth(s, s->t)), money(s, -margin));
    return g_strdup(_("On, although no rule holds it on."));
}

static gboolean is_near(const StkSubject *s, double power, double limit)
{
    return fabs(power - limit) <= near_mw(s);
}

static gboolean is_out_of_energy(const StkSubject *s, double wanted)
{
    return s->run->verdict->by_unit[s->index].energy + wanted * s->problem->step >
           s->unit->max_energy;
}

static char *ramp_output(const StkSubject *s)
{
    const StkGenerator *unit = s->unit;
    int t = s->t;
    double power = s->power[t], before = t > 0 ? s->power[t - 1] : unit->initial_power;
    gboolean starts = t == s->first && !s->carried, has_next = t + 1 < s->problem->n_periods;

    if (starts && is_near(s, power, unit->startup_limit))
        return g_strdup_printf(_("At its start limit of %s."), mw(s, power));
    if (has_next && t == s->last && is_near(s, power, unit->shutdown_limit))
        return g_strdup_printf(_("At its stop limit of %s."), mw(s, power));
    if (!starts && is_near(s, power, before + unit->ramp_up))
        return g_strdup_printf(_("At %s, rising at its ramp limit."), mw(s, power));
    if (!starts && is_near(s, power, before - unit->ramp_down))
        return g_strdup_printf(_("At %s, falling at its ramp limit."), mw(s, power));
    if (t < s->last && (is_near(s, s->power[t + 1], power + unit->ramp_up) ||
                        is_near(s, s->power[t + 1], power - unit->ramp_down)))
        return g_strdup_printf(_("At %s, a full ramp away from its %s in the next period."),
                               mw(s, power), mw(s, s->power[t + 1]));
    return NULL;
}

/* The cost of one MWh more (`direction` 1) or the saving of one less (-1). */
static double incremental_cost(const StkSubject *s, int direction)
{
    double power = s->power[s->t], change = direction * near_mw(s);

    return (cost_at(s, s->t, power + change) - cost_at(s, s->t, power)) / change;
}

static char *limit_output(const StkSubject *s)
{
    double power = s->power[s->t], pmin = s->unit->pmin[s->t], pmax = s->unit->pmax[s->t];
    const StkUnit *entered = s->problem->input->fleet->units->pdata[s->index];
    double dearer = incremental_cost(s, 1) - worth(s, s->t);

    if (is_near(s, pmin, pmax))
        return g_strdup_printf(_("Its output is fixed at %s."), mw(s, power));
    if (is_near(s, power, pmax))
        return g_strdup_printf(pmax < entered->pmax ? _("At its derated maximum of %s.")
                                                    : _("At its maximum of %s."),
                               mw(s, power));
    if (is_near(s, power, pmin) && dearer > STK_NEAR_MONEY)
        return g_strdup_printf(
            _("At its minimum of %s: more would be dearer than the marginal price by %s per MWh."),
            mw(s, power), money(s, dearer));
    return NULL;
}

static char *free_output(const StkSubject *s)
{
    double power = s->power[s->t], price = worth(s, s->t);

    if (is_near(s, power, s->unit->pmin[s->t]))
        return g_strdup_printf(_("At its minimum of %s."), mw(s, power));
    for (int i = 0; i < s->unit->n_zones; i++)
        if (is_near(s, power, s->unit->zones[i].x) || is_near(s, power, s->unit->zones[i].y))
            return g_strdup_printf(_("At %s, the edge of a prohibited zone."), mw(s, power));
    if (price >= incremental_cost(s, -1) - STK_NEAR_MONEY &&
        price <= incremental_cost(s, 1) + STK_NEAR_MONEY)
        return g_strdup_printf(_("At %s, where its cost meets the marginal price of %s per MWh."),
                               mw(s, power), money(s, price));

    char *limit = stk_subject_limit_reason(
        s, price < incremental_cost(s, -1) ? -near_mw(s) : near_mw(s), FALSE);
    if (limit || stk_subject_awards(s)) {
        const char *state = stk_phrase(s->words, g_strdup_printf(_("At %s."), mw(s, power)));
        return g_strconcat(state, limit ? " " : NULL, limit ? stk_phrase(s->words, limit) : NULL,
                           NULL);
    }
    if (is_out_of_energy(s, 1))
        return g_strdup_printf(_("At %s, within an energy limit that it uses up."), mw(s, power));
    return g_strdup_printf(
        _("At %s, holding %s of reserve."), mw(s, power),
        mw(s, s->run->verdict->unit_reserve[s->index * s->problem->n_periods + s->t]));
}

static gboolean crew_is_busy(const StkSubject *s)
{
    const StkProblem *problem = s->problem;
    int starts = 0;

    for (int i = 0; i < problem->n_units; i++) {
        StkEvent event = s->run->verdict->event[i * problem->n_periods + s->t];
        starts += problem->units[i].plant == s->unit->plant &&
                  (event == STK_EVENT_HOT_START || event == STK_EVENT_COLD_START);
    }
    return s->unit->plant >= 0 && starts >= problem->max_starts_per_plant;
}

static char *barred_reason(const StkSubject *s)
{
    const StkGenerator *unit = s->unit;
    gboolean would_start = s->t > s->first || s->carried;

    if (unit->pmax[s->t] <= 0)
        return g_strdup(_("Off: it has no output to give."));
    if (would_start && unit->startup_limit < unit->pmin[s->t] - near_mw(s))
        return g_strdup_printf(_("Off: its start limit of %s is below its minimum output of %s."),
                               mw(s, unit->startup_limit), mw(s, unit->pmin[s->t]));
    if (is_out_of_energy(s, fmax(unit->pmin[s->t], 1)))
        return g_strdup(_("Off: its energy limit is used up in other periods."));
    return NULL;
}

/* The least cost per MWh over the unit's range. It falls and then rises, as the cost is convex. */
static double least_average_cost(const StkSubject *s)
{
    double high = s->unit->pmax[s->t], low = fmax(s->unit->pmin[s->t], 1e-6 * high);

    for (int i = 0; i < 60; i++) {
        double a = low + (high - low) / 3, b = high - (high - low) / 3;
        if (cost_at(s, s->t, a) / a < cost_at(s, s->t, b) / b)
            high = b;
        else
            low = a;
    }
    return cost_at(s, s->t, high) / high;
}

static char *economic_off_reason(const StkSubject *s)
{
    double cost = least_average_cost(s), price = worth(s, s->t);
    int next = s->last + 1;

    if (cost > price + STK_NEAR_MONEY)
        return g_strdup_printf(_("Off: at its best it costs %s per MWh, dearer than the marginal "
                                 "price of %s by %s."),
                               money(s, cost), money(s, price), money(s, cost - price));
    if (isnan(price))
        return g_strdup_printf(_("Off: at its best it costs %s per MWh. This period has no "
                                 "marginal price to set that against."),
                               money(s, cost));

    g_autofree char *limit =
        stk_subject_limit_reason(s, fmax(s->unit->pmin[s->t], near_mw(s)), TRUE);
    if (limit)
        return g_strconcat(_("Off."), " ", limit, NULL);
    if ((s->t > s->first || s->carried) && crew_is_busy(s))
        return g_strdup_printf(_("Off: the crew of %s can start no more units in this period."),
                               s->problem->plants[s->unit->plant]);
    if (next < s->problem->n_periods && !s->carried &&
        held_before(s, next - 1) < s->unit->min_down - NEAR_HOURS)
        return g_strdup_printf(
            _("Off, to serve its minimum down time of %s before it starts at %s."),
            hours(s, s->unit->min_down), period(s, next));
    return g_strdup_printf(_("Off, although at its best it costs %s per MWh against a marginal "
                             "price of %s. That price leaves out start costs and minimum times, "
                             "and would fall if it ran."),
                           money(s, cost), money(s, price));
}

typedef char *(*Reason)(const StkSubject *s);

/* The last of `reasons` always answers. */
static char *first_answer(const StkSubject *s, const Reason *reasons)
{
    char *answer = NULL;

    while (!answer)
        answer = (*reasons++)(s);
    return answer;
}

static void find_stretch(StkSubject *s)
{
    gboolean is_on = s->on[s->t] != 0;

    s->first = s->last = s->t;
    while (s->first > 0 && (s->on[s->first - 1] != 0) == is_on)
        s->first--;
    while (s->last + 1 < s->problem->n_periods && (s->on[s->last + 1] != 0) == is_on)
        s->last++;
    s->carried = s->first == 0 && (s->unit->initial_hours > 0) == is_on;
}

char *stk_explain_unit(StkSubject *s)
{
    static const Reason why_on[] = {forced_reason,    need_reason,         grid_need_reason,
                                    earning_reason,   minimum_time_reason, switches_reason,
                                    shutdown_reason,  least_reason,        bridging_reason,
                                    grid_help_reason, remaining_on_reason};
    static const Reason why_that_output[] = {limit_output, ramp_output, free_output};
    static const Reason why_off[] = {forced_reason, minimum_time_reason, switches_reason,
                                     barred_reason, economic_off_reason};

    s->unit = &s->problem->units[s->index];
    s->on = s->run->result->schedule->on + (gsize)s->index * s->problem->n_periods;
    s->size = s->unit->pmax[s->t];
    find_stretch(s);
    if (!s->on[s->t])
        return first_answer(s, why_off);

    g_autofree char *state = first_answer(s, why_on);
    g_autofree char *output = first_answer(s, why_that_output);
    return g_strconcat(state, " ", output, NULL);
}
