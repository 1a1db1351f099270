#include "studies/risk/starts.h"

#include "model/sizes.h"
#include "solver/unit-rules.h"

#include <string.h>

typedef struct {
    const StkProblem *problem;
    const StkStakes *stakes;
    const StkEvents *events;
    guint8 *on;
    double *need;
    /* For the unit at hand, by period. */
    guint8 *before;
    double *low, *high;
} Starter;

static guint8 *row_of(const Starter *self, int i)
{
    return self->on + (gsize)i * self->problem->n_periods;
}

static gboolean was_on(const Starter *self, int i, int t)
{
    return t > 0 ? row_of(self, i)[t - 1] : self->problem->units[i].initial_hours > 0;
}

static gboolean starts(const Starter *self, int i, int t)
{
    return row_of(self, i)[t] && !was_on(self, i, t);
}

static gboolean is_barred(const Starter *self, int i, int t)
{
    return self->problem->units[i].forced[t] == STK_FORCED_OFF ||
           self->events->out[(gsize)i * self->problem->n_periods + t];
}

/* Has the unit run on through the idle periods from `first` to before `end`, if it may. */
static gboolean run_through(const Starter *self, int i, int first, int end)
{
    for (int t = first; t < end; t++)
        if (is_barred(self, i, t))
            return FALSE;
    memset(row_of(self, i) + first, TRUE, end - first);
    return TRUE;
}

/* Has the unit on in period `t`, and in those that its minimum times then ask for. */
static gboolean switch_on(const Starter *self, int i, int t)
{
    const StkProblem *problem = self->problem;
    const StkGenerator *unit = &problem->units[i];
    guint8 *on = row_of(self, i);
    int rest = stk_min_down_periods(problem, unit), first = t, end = t + 1;

    if (unit->initial_hours < 0 && t < stk_initial_hold_periods(problem, unit))
        return FALSE;
    while (first > 0 && !on[first - 1])
        first--;
    /* After a failure there is no rest to keep. */
    gboolean has_failed =
        memchr(self->events->out + (gsize)i * problem->n_periods + first, TRUE, t - first) != NULL;
    if (was_on(self, i, first) && t - first < rest && !has_failed &&
        !run_through(self, i, first, t))
        return FALSE;
    if (!was_on(self, i, t) && unit->startup_limit < unit->pmin[t])
        return FALSE;

    int least_end = was_on(self, i, t) ? end : t + stk_min_up_periods(problem, unit);
    for (on[t] = TRUE; end < MIN(least_end, problem->n_periods) && !is_barred(self, i, end); end++)
        on[end] = TRUE;
    int next = end;
    while (next < problem->n_periods && !on[next])
        next++;
    if (next < problem->n_periods && next - end < rest)
        run_through(self, i, end, next);
    return TRUE;
}

/* The least that a unit adds to a limit's sum in a period. */
static double least_use(const Starter *self, StkLimitQuantity quantity, int i, int t)
{
    const StkGenerator *unit = &self->problem->units[i];
    double step = self->problem->step;

    if (!row_of(self, i)[t])
        return 0;
    switch (quantity) {
    case STK_LIMIT_ENERGY:
        return step * unit->pmin[t];
    case STK_LIMIT_FUEL:
        return step * stk_curve_cost(&unit->burn, unit->pmin[t]) +
               unit->start_fuel * starts(self, i, t);
    case STK_LIMIT_CO2:
        return step * unit->pmin[t] * unit->co2_rate;
    case STK_LIMIT_STARTS:
        return starts(self, i, t);
    case STK_LIMIT_POWER:
        return unit->pmin[t];
    default:
        return 1;
    }
}

/* In the windows in which the unit at hand has changed. */
static gboolean keeps_limit(const Starter *self, const StkGroupLimit *limit, int i)
{
    gboolean is_member = FALSE;

    for (int m = 0; m < limit->n_members; m++)
        is_member |= limit->members[m] == i;
    for (int k = 0; is_member && isinf(limit->penalty) && k < limit->n_windows; k++) {
        StkLimitWindow window = limit->windows[k];
        double sum = 0;
        if (!memcmp(self->before + window.first, row_of(self, i) + window.first,
                    window.end - window.first))
            continue;
        for (int m = 0; m < limit->n_members && limit->members[m] < self->problem->n_units; m++)
            for (int t = window.first; t < window.end; t++)
                sum += least_use(self, limit->quantity, limit->members[m], t);
        if (sum > window.max + STK_MW_TOLERANCE)
            return FALSE;
    }
    return TRUE;
}

static gboolean keeps_rules(const Starter *self, int i, int t)
{
    const StkProblem *problem = self->problem;
    const StkGenerator *unit = &problem->units[i];
    double energy = 0;
    int switches = 0, crew_starts = 0;

    for (int period = 0; period < problem->n_periods; period++) {
        energy += least_use(self, STK_LIMIT_ENERGY, i, period);
        switches += row_of(self, i)[period] != was_on(self, i, period);
    }
    for (int other = 0; unit->plant >= 0 && starts(self, i, t) && other < problem->n_units; other++)
        crew_starts += problem->units[other].plant == unit->plant && starts(self, other, t);
    for (int k = 0; k < problem->n_limits; k++)
        if (!keeps_limit(self, &problem->limits[k], i))
            return FALSE;
    return energy <= unit->max_energy && switches <= unit->max_switches &&
           crew_starts <= problem->max_starts_per_plant;
}

static void add_to_need(const Starter *self, int i, const guint8 *on, double sign)
{
    gsize n_periods = self->problem->n_periods;

    stk_unit_reach(self->problem, i, on, self->events->out + i * n_periods, self->low, self->high);
    for (gsize t = 0; t < n_periods; t++)
        self->need[t] += sign * self->high[t];
}

static gboolean try_start(const Starter *self, int i, int t)
{
    memcpy(self->before, row_of(self, i), self->problem->n_periods);
    if (!switch_on(self, i, t) || !keeps_rules(self, i, t)) {
        memcpy(row_of(self, i), self->before, self->problem->n_periods);
        return FALSE;
    }
    add_to_need(self, i, self->before, 1);
    add_to_need(self, i, row_of(self, i), -1);
    return TRUE;
}

/* What each MWh of the need would cost from this unit. INFINITY if losing load is cheaper than
 * running it even at full output. */
static double price_help(const Starter *self, int i, int t)
{
    const StkGenerator *unit = &self->problem->units[i];
    double help = fmin(unit->pmax[t], self->need[t]);
    double hourly = stk_curve_cost(unit->cost[t], fmax(help, unit->pmin[t]));
    double start = was_on(self, i, t) ? 0 : stk_start_cost(unit, 0) + unit->start_fuel_cost[t];

    if (stk_curve_cost(unit->cost[t], unit->pmax[t]) >=
        self->stakes->unserved_price * unit->pmax[t])
        return INFINITY;
    return (hourly + start / fmax(unit->min_up, 1)) / help;
}

/* Among those not yet tried; -1 if there is none. */
static int find_cheapest(const Starter *self, int t, const guint8 *useful, const guint8 *tried)
{
    const StkProblem *problem = self->problem;
    double least = INFINITY;
    int cheapest = -1;

    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (!stk_unit_is_quick(unit) || tried[i] || row_of(self, i)[t] || is_barred(self, i, t) ||
            (useful && !useful[(gsize)unit->bus * problem->n_periods + t]))
            continue;
        double price = price_help(self, i, t);
        if (price < least) {
            least = price;
            cheapest = i;
        }
    }
    return cheapest;
}

gboolean stk_start_quick_units(const StkStakes *stakes, const StkEvents *events, guint8 *on,
                               double *need, const guint8 *useful)
{
    const StkProblem *problem = stakes->run->problem;
    g_autofree guint8 *before = g_new(guint8, problem->n_periods);
    g_autofree guint8 *tried = g_new(guint8, problem->n_units + 1);
    g_autofree double *low = g_new(double, problem->n_periods);
    g_autofree double *high = g_new(double, problem->n_periods);
    Starter self = {problem, stakes, events, on, need, before, low, high};
    gboolean started = FALSE;

    for (int t = 0; t < problem->n_periods; t++) {
        memset(tried, FALSE, problem->n_units);
        for (int i; need[t] > STK_MW_TOLERANCE && (i = find_cheapest(&self, t, useful, tried)) >= 0;
             tried[i] = TRUE)
            started |= try_start(&self, i, t);
    }
    return started;
}
