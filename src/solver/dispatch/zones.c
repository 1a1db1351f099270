/* Prohibited zones make dispatch a search: each unit found inside a zone is sent to one side of it.
 * The search stops at its first answer, so with zones the dispatch is good but not proved best. */
#include "solver/dispatch/convex.h"

#include <math.h>
#include <string.h>

#define INSIDE 1e-5
#define SOLVE_BUDGET 300

typedef struct {
    int cell;
    StkPoint zone;
    gboolean above; /* the nearer side */
} Trespass;

/* Ranges still to be tried. */
typedef struct {
    GPtrArray *stack;
    gsize bytes;
} Pending;

static const StkPoint *zone_around(const StkGenerator *unit, double power)
{
    for (int z = 0; z < unit->n_zones; z++)
        if (power > unit->zones[z].x + INSIDE && power < unit->zones[z].y - INSIDE)
            return &unit->zones[z];
    return NULL;
}

/* At most one a period, since moving one unit moves the others. */
static GArray *find_trespasses(const StkProblem *problem, const StkSchedule *schedule,
                               const StkRange *ranges)
{
    GArray *found = g_array_new(FALSE, FALSE, sizeof(Trespass));
    for (int t = 0; t < problem->n_periods; t++) {
        for (int i = 0; i < problem->n_units; i++) {
            int cell = i * problem->n_periods + t;
            double power = schedule->power[cell];
            const StkPoint *zone =
                schedule->on[cell] ? zone_around(&problem->units[i], power) : NULL;
            if (!zone)
                continue;
            gboolean nearer_above = zone->y - power < power - zone->x;
            gboolean above =
                ranges[cell].low > zone->x || (nearer_above && ranges[cell].high >= zone->y);
            Trespass trespass = {cell, *zone, above};
            g_array_append_val(found, trespass);
            break;
        }
    }
    return found;
}

static void send_to_side(StkRange *range, StkPoint zone, gboolean above)
{
    if (above)
        range->low = MAX(range->low, zone.y);
    else
        range->high = MIN(range->high, zone.x);
}

static StkRange *push_copy(Pending *pending, const StkRange *ranges)
{
    StkRange *copy = g_memdup2(ranges, pending->bytes);
    g_ptr_array_add(pending->stack, copy);
    return copy;
}

/* Tried first: every trespasser to its nearer side. If that fails: the first half of them, and last
 * the first of them alone, to each side. */
static void push_choices(Pending *pending, const StkRange *ranges, const GArray *found)
{
    const Trespass *trespasses = (const Trespass *)(gconstpointer)found->data;
    send_to_side(&push_copy(pending, ranges)[trespasses[0].cell], trespasses[0].zone,
                 !trespasses[0].above);
    guint counts[] = {1, found->len / 2, found->len};
    for (guint c = 0, pushed = 0; c < G_N_ELEMENTS(counts); c++) {
        if (counts[c] <= pushed)
            continue;
        pushed = counts[c];
        StkRange *choice = push_copy(pending, ranges);
        for (guint k = 0; k < pushed; k++)
            send_to_side(&choice[trespasses[k].cell], trespasses[k].zone, trespasses[k].above);
    }
}

static gboolean dive(const StkProblem *problem, StkSchedule *schedule, const StkRange *ranges,
                     StkPrices *prices, StkSearch *search)
{
    g_autoptr(GPtrArray) stack = g_ptr_array_new_with_free_func(g_free);
    Pending pending = {stack, sizeof(StkRange) * problem->n_units * problem->n_periods};
    push_copy(&pending, ranges);
    for (int solves = 0; solves < SOLVE_BUDGET && stack->len > 0; solves++) {
        if (search && stk_search_interrupted(search))
            break;
        g_autofree StkRange *tried = g_ptr_array_steal_index(stack, stack->len - 1);
        if (!stk_dispatch_convex(problem, schedule, tried, prices, search))
            continue;
        g_autoptr(GArray) found = find_trespasses(problem, schedule, tried);
        if (found->len == 0)
            return TRUE;
        push_choices(&pending, tried, found);
    }
    return FALSE;
}

/* Keeps each unit between the zones where the schedule has it. FALSE if that is no hint at all. */
static gboolean follow_hint(const StkProblem *problem, const StkSchedule *schedule,
                            StkRange *ranges)
{
    for (int cell = 0; cell < problem->n_units * problem->n_periods; cell++) {
        const StkGenerator *unit = &problem->units[cell / problem->n_periods];
        double power = schedule->power[cell];
        if (!schedule->on[cell] || unit->n_zones == 0)
            continue;
        if (power < ranges[cell].low - 0.01 || power > ranges[cell].high + 0.01)
            return FALSE;
        for (int z = 0; z < unit->n_zones; z++)
            send_to_side(&ranges[cell], unit->zones[z],
                         2 * power > unit->zones[z].x + unit->zones[z].y);
    }
    return TRUE;
}

static double dispatch_loss(const StkProblem *problem, const StkSchedule *schedule)
{
    double call = problem->call_probability;
    double loss = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        double price = problem->for_profit ? problem->price[t] : 0;
        for (int i = 0; i < problem->n_units; i++) {
            const StkGenerator *unit = &problem->units[i];
            double power = schedule->power[i * problem->n_periods + t];
            double reserve = schedule->reserve[i * problem->n_periods + t];
            if (schedule->on[i * problem->n_periods + t])
                loss += (1 - call) * stk_hourly_cost(unit, power) +
                        call * stk_hourly_cost(unit, power + reserve) - price * power -
                        problem->reserve_income[t] * reserve;
        }
        for (int w = 0; w < problem->n_renewables; w++)
            loss -= price * schedule->renewable[w * problem->n_periods + t];
    }
    return loss;
}

gboolean stk_dispatch_around_zones(const StkProblem *problem, StkSchedule *schedule,
                                   const StkRange *ranges, StkPrices *prices, StkSearch *search)
{
    g_autofree StkRange *hinted =
        g_memdup2(ranges, sizeof(StkRange) * problem->n_units * problem->n_periods);
    gboolean hint_holds = follow_hint(problem, schedule, hinted) &&
                          stk_dispatch_convex(problem, schedule, hinted, prices, search);
    double hinted_loss = hint_holds ? dispatch_loss(problem, schedule) : INFINITY;
    if (dive(problem, schedule, ranges, prices, search) &&
        dispatch_loss(problem, schedule) <= hinted_loss)
        return TRUE;
    return hint_holds && stk_dispatch_convex(problem, schedule, hinted, prices, search);
}
