/* Thermal and profiled generators. The format's costs and ramps are per step, not per hour. */
#include "io/peers/ucjl/entry.h"
#include "io/text/words.h"

#define CURVE_MW "Production cost curve (MW)"
#define CURVE_COST "Production cost curve ($)"
#define ELIGIBILITY "Reserve eligibility"
#define NO_LIMIT 1e6 /* the format's own default */

static const char known_keys[] =
    "Bus|Type|" CURVE_MW "|" CURVE_COST "|Startup delays (h)|Startup costs ($)|Minimum uptime (h)|"
    "Minimum downtime (h)|Ramp up limit (MW)|Ramp down limit (MW)|Startup limit (MW)|"
    "Shutdown limit (MW)|Initial status (h)|Initial power (MW)|Must run?|" ELIGIBILITY "|"
    "Commitment status|Provides spinning reserves?|Shutdown cost ($)|Cost ($/MW)|"
    "Minimum power (MW)|Maximum power (MW)|Non-spinning reserve capacity (MW)|Investment cost ($)";

/* Each point's output and cost, by period. */
typedef struct {
    GPtrArray *power, *cost;
    const double *pmin, *pmax;
} VaryingCurve;

static GPtrArray *read_points(const StkUcjlEntry *entry, const char *key, double factor)
{
    GPtrArray *points = g_ptr_array_new_with_free_func(g_free);

    for (const char *item = stk_ucjl_first(entry, key); item && !entry->peer->error;
         item = stk_json_next(item)) {
        g_ptr_array_add(
            points,
            stk_peer_scale(entry->peer, stk_ucjl_values_at(entry, key, item, FALSE), factor));
        if (points->len > STK_MAX_POINTS)
            stk_ucjl_fail(entry, key, _("There are more than the limit of %d points."),
                          STK_MAX_POINTS);
    }
    if (points->len == 0)
        stk_ucjl_fail(entry, key, _("At least one point is needed here."));
    return points;
}

static StkPoint point_at(const VaryingCurve *curve, guint index, int t)
{
    return (StkPoint){((double *)curve->power->pdata[index])[t],
                      ((double *)curve->cost->pdata[index])[t]};
}

static double limit_of(const StkUcjlEntry *entry, const char *key)
{
    double limit = stk_ucjl_number(entry, key, NO_LIMIT);
    return limit >= NO_LIMIT ? INFINITY : limit;
}

static gboolean must_run(const StkUcjlEntry *entry)
{
    g_autofree double *values = stk_ucjl_values(entry, "Must run?", 0);
    return stk_peer_least(entry->peer, values) > 0;
}

static gboolean provides_reserve(const StkUcjlEntry *entry)
{
    g_autofree double *values = stk_ucjl_values(entry, "Provides spinning reserves?", 1);
    return stk_peer_steady(entry->peer, values, "Provides spinning reserves?", entry->name) >= 0.5;
}

/* Before format 0.4 wind and sun were written as thermal units that must run, with a curve for each
 * period. Returns whether this was one. */
static gboolean read_as_profiled(const StkUcjlEntry *entry, const VaryingCurve *curve)
{
    StkPeer *peer = entry->peer;
    g_autofree double *price = stk_peer_new_values(peer, 0);

    if ((!stk_peer_varies(peer, curve->pmin) && !stk_peer_varies(peer, curve->pmax)) ||
        !must_run(entry) || stk_ucjl_first(entry, ELIGIBILITY) ||
        (entry->instance->version < 3 && entry->instance->has_reserve && provides_reserve(entry)) ||
        stk_ucjl_member(entry, "Ramp up limit (MW)") ||
        stk_ucjl_member(entry, "Ramp down limit (MW)") ||
        stk_ucjl_first(entry, "Startup costs ($)"))
        return FALSE;
    for (int t = 0; t < peer->n_periods; t++) {
        StkPoint last = point_at(curve, curve->power->len - 1, t);
        price[t] = last.x > 0 ? last.y / last.x : 0;
        for (guint i = 0; i < curve->power->len; i++) {
            StkPoint point = point_at(curve, i, t);
            if (fabs(point.y - price[t] * point.x) > 1e-6 * (1 + fabs(point.y)))
                return FALSE;
        }
    }
    stk_peer_add_profiled(peer, entry->name, stk_ucjl_bus(entry, "Bus"), curve->pmin, curve->pmax,
                          price);
    return TRUE;
}

/* The curve of the period with the widest range stands for all. */
static void set_cost_curve(const StkUcjlEntry *entry, const VaryingCurve *curve, StkUnit *unit)
{
    StkPeer *peer = entry->peer;
    int widest = 0;
    double slope = -INFINITY;

    for (int t = 1; t < peer->n_periods; t++)
        if (curve->pmax[t] - curve->pmin[t] > curve->pmax[widest] - curve->pmin[widest])
            widest = t;
    StkPoint last = point_at(curve, 0, widest);
    g_array_append_val(unit->cost_curve, last);
    for (guint i = 1; i < curve->power->len; i++) {
        StkPoint from = point_at(curve, i - 1, widest), to = point_at(curve, i, widest);
        if (to.x < from.x)
            stk_ucjl_fail(entry, CURVE_MW, _("The points must be in rising order."));
        if (to.x <= from.x)
            continue;
        /* UnitCommitment.jl raises a slope that falls to the one before. */
        double raise = fmax(0, slope * (to.x - from.x) - (to.y - from.y));
        slope = fmax(slope, (to.y - from.y) / (to.x - from.x));
        last = (StkPoint){to.x, to.y + (last.y - from.y) + raise};
        g_array_append_val(unit->cost_curve, last);
    }
    stk_peer_mend_curve(peer, entry->name, unit->cost_curve, unit->pmin, unit->pmax);

    g_autoptr(GArray) given = g_array_new(FALSE, FALSE, sizeof(StkPoint));
    for (guint i = 0; i < curve->power->len; i++)
        if (i == 0 || point_at(curve, i, widest).x > point_at(curve, i - 1, widest).x)
            stk_add_point(given, point_at(curve, i, widest).x, point_at(curve, i, widest).y);
    for (guint i = 0; i < curve->power->len; i++) {
        if (!stk_peer_varies(peer, curve->power->pdata[i]) &&
            !stk_peer_varies(peer, curve->cost->pdata[i]))
            continue;
        for (int t = 0; t < peer->n_periods; t++) {
            StkPoint point = point_at(curve, i, t);
            if (fabs(stk_points_at(given, point.x) - point.y) <= 1e-6 * (1 + fabs(point.y)))
                continue;
            stk_peer_omit(peer, STK_COULD_MATTER,
                          _("A cost curve cannot vary by period, so that of the period with the "
                            "widest range of output is taken."),
                          entry->name);
            return;
        }
    }
}

static void read_starts(const StkUcjlEntry *entry, StkUnit *unit)
{
    static const char *const keys[] = {"Startup delays (h)", "Startup costs ($)"};
    const char *delay = stk_ucjl_first(entry, keys[0]), *cost = stk_ucjl_first(entry, keys[1]);
    StkPoint before = {-INFINITY, 0};
    GArray *tiers = unit->start_tiers;

    while (cost && !entry->peer->error) {
        StkPoint tier = {1, 0};
        if ((delay ? !stk_json_number(delay, &tier.x) : tiers->len > 0) ||
            !stk_json_number(cost, &tier.y) || tiers->len == STK_MAX_POINTS - 1)
            stk_ucjl_fail(entry, keys[1], _("Each start cost must be a number with a delay."));
        /* As UnitCommitment.jl repairs them. */
        before = (StkPoint){tier.x > before.x ? tier.x : before.x + entry->peer->step,
                            fmax(tier.y, before.y)};
        g_array_append_val(tiers, before);
        delay = delay ? stk_json_next(delay) : NULL;
        cost = stk_json_next(cost);
    }
    /* A start that is too early for the first tier pays for the last. */
    if (tiers->len > 1 &&
        g_array_index(tiers, StkPoint, 0).x > fmax(unit->min_down, entry->peer->step))
        g_array_prepend_vals(tiers, &(StkPoint){0, before.y}, 1);
    unit->shutdown_cost = stk_ucjl_steady(entry, "Shutdown cost ($)", 0);
}

static void read_ramps(const StkUcjlEntry *entry, StkUnit *unit, const VaryingCurve *curve,
                       const StkInitialState *state)
{
    StkPeer *peer = entry->peer;
    double up = limit_of(entry, "Ramp up limit (MW)"),
           down = limit_of(entry, "Ramp down limit (MW)");
    double pmin = stk_peer_most(peer, curve->pmin);
    double start = fmax(limit_of(entry, "Startup limit (MW)"), pmin);

    unit->ramp_up = up / peer->step;
    unit->ramp_down = down / peer->step;
    unit->startup_limit = start;
    unit->shutdown_limit = limit_of(entry, "Shutdown limit (MW)");
    if (stk_peer_varies(peer, curve->pmin))
        return;
    /* The ramps count from the minimum output in a run's first and last step too. */
    unit->startup_limit = fmin(start, pmin + up);
    unit->shutdown_limit = fmin(unit->shutdown_limit, pmin + down);
    if (unit->startup_limit < fmin(start, unit->pmax) && -state->initial_hours >= unit->min_down)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("A start in the first period keeps the ramp limit, which "
                        "UnitCommitment.jl waives there. This can only raise the cost."),
                      entry->name);
    if (!unit->holds_reserve || !entry->instance->has_reserve)
        return;
    if (unit->shutdown_limit < unit->pmax)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Before a stop, reserve counts against the stop limit. This can only raise "
                        "the cost."),
                      entry->name);
    if (entry->instance->version > 1 && down < unit->pmax - pmin)
        stk_peer_omit(peer, STK_COULD_MATTER,
                      _("Reserve does not count against the ramp down. This can only lower the "
                        "cost."),
                      entry->name);
}

static StkInitialState *read_initial_state(const StkUcjlEntry *entry, const StkUnit *unit)
{
    StkInitialState *state = stk_peer_add_state(entry->peer, STK_TABLE_UNITS, unit->name);

    state->initial_hours = stk_ucjl_number(entry, "Initial status (h)", STK_MAX_HOURS);
    if (!stk_ucjl_member(entry, "Initial status (h)"))
        stk_peer_omit(entry->peer, STK_COULD_MATTER,
                      _("Units without an initial status begin on, free to stop."), entry->name);
    else if (state->initial_hours > 0 && stk_ucjl_member(entry, "Initial power (MW)"))
        state->initial_power = stk_ucjl_number(entry, "Initial power (MW)", 0);
    return state;
}

static void read_commitment(const StkUcjlEntry *entry, StkUnit *unit)
{
    const char *given = stk_ucjl_member(entry, "Commitment status");
    g_autofree double *held = stk_ucjl_values(entry, "Must run?", 0);
    g_autofree double *status =
        given ? stk_ucjl_values_at(entry, "Commitment status", given, TRUE) : NULL;

    unit->must_run = must_run(entry);
    for (int t = 0; t < entry->peer->n_periods; t++) {
        if (status && status[t] == 0)
            stk_peer_hold(entry->peer, unit->name, t, t, STK_STATUS_OUTAGE);
        else if (!unit->must_run && (held[t] > 0 || (status && status[t] > 0)))
            stk_peer_hold(entry->peer, unit->name, t, t, STK_STATUS_MUST_RUN);
    }
}

static void read_eligibility(const StkUcjlEntry *entry, StkUnit *unit)
{
    unit->holds_reserve = entry->instance->version < 3 && provides_reserve(entry);
    for (const char *item = stk_ucjl_first(entry, ELIGIBILITY); item; item = stk_json_next(item)) {
        g_autofree char *product = stk_json_string(item);
        GString *holders = product ? g_hash_table_lookup(entry->instance->holders, product) : NULL;
        if (holders)
            stk_add_member(holders, unit->name);
        unit->holds_reserve |= holders != NULL;
    }
    unit->holds_reserve |= !entry->instance->has_reserve;

    double offline = stk_ucjl_steady(entry, "Non-spinning reserve capacity (MW)", 0);
    if (offline > 0)
        unit->start_minutes = 0;
    if (offline > 0 && offline != unit->pmax)
        stk_peer_omit(entry->peer, STK_COULD_MATTER,
                      _("A unit that is off holds reserve up to its start limit, in place of its "
                        "non-spinning capacity."),
                      entry->name);
}

static void read_thermal(const StkUcjlEntry *entry)
{
    StkPeer *peer = entry->peer;
    g_autoptr(GPtrArray) power = read_points(entry, CURVE_MW, 1);
    g_autoptr(GPtrArray) cost = read_points(entry, CURVE_COST, 1 / peer->step);

    if (power->len != cost->len)
        stk_ucjl_fail(entry, CURVE_COST, _("There are %1$u costs for %2$u outputs."), cost->len,
                      power->len);
    if (peer->error)
        return;
    VaryingCurve curve = {power, cost, power->pdata[0], power->pdata[power->len - 1]};
    if (read_as_profiled(entry, &curve))
        return;

    StkUnit *unit = stk_peer_add_row(peer, STK_TABLE_UNITS, entry->name);
    stk_set_text(&unit->bus, stk_ucjl_bus(entry, "Bus"));
    stk_peer_set_unit_limits(peer, unit, curve.pmin, curve.pmax);
    unit->min_up = stk_ucjl_number(entry, "Minimum uptime (h)", 1);
    unit->min_down = stk_ucjl_number(entry, "Minimum downtime (h)", 1);
    set_cost_curve(entry, &curve, unit);
    read_starts(entry, unit);
    read_commitment(entry, unit);
    read_eligibility(entry, unit);
    read_ramps(entry, unit, &curve, read_initial_state(entry, unit));
}

static void read_profiled(const StkUcjlEntry *entry)
{
    g_autofree double *least = stk_ucjl_values(entry, "Minimum power (MW)", 0);
    g_autofree double *most = stk_ucjl_values(entry, "Maximum power (MW)", NAN);
    g_autofree double *cost = stk_ucjl_values(entry, "Cost ($/MW)", NAN);

    if (stk_peer_least(entry->peer, least) < 0)
        stk_peer_omit(entry->peer, STK_COULD_MATTER, _("A negative minimum output is taken as 0."),
                      entry->name);
    for (int t = 0; t < entry->peer->n_periods; t++)
        least[t] = fmax(least[t], 0);
    stk_peer_add_profiled(entry->peer, entry->name, stk_ucjl_bus(entry, "Bus"), least, most,
                          stk_peer_scale(entry->peer, cost, 1 / entry->peer->step));
}

void stk_ucjl_read_generators(StkUcjl *instance)
{
    g_auto(StkUcjlEntry) entry = stk_ucjl_section(instance, "Generators", known_keys);

    while (stk_ucjl_next(&entry)) {
        g_autofree char *type = stk_json_string(stk_ucjl_member(&entry, "Type"));
        if (!type || stk_word_in(type, "Thermal"))
            read_thermal(&entry);
        else if (stk_word_in(type, "Profiled"))
            read_profiled(&entry);
        else
            stk_ucjl_fail(&entry, "Type", _("The type “%s” is not known."), type);
    }
}
