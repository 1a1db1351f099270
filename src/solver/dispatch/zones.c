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
    gboolean above; /* the side to send it to */
    gboolean turned; /* whether the other side has failed */
} Trespass;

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
            Trespass trespass = {cell, *zone, above, FALSE};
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

static StkRange *copy_ranges(const StkProblem *problem, const StkRange *ranges)
{
    return g_memdup2(ranges, sizeof(StkRange) * (problem->n_units * problem->n_periods + 1));
}

/* After a failure: puts off half the moves among the periods that failed, or turns the only one to
 * its other side. FALSE if nothing is left to try. */
static gboolean reconsider(const StkConvex *convex, GArray *moves)
{
    guint first = moves->len;
    guint count = 0;
    for (guint k = 0; k < moves->len; k++) {
        int t = g_array_index(moves, Trespass, k).cell % convex->problem->n_periods;
        if (t >= convex->failed_first && t < convex->failed_end) {
            first = MIN(first, k);
            count++;
        }
    }
    if (count == 0) {
        first = 0;
        count = moves->len;
    }
    if (count > 1) {
        g_array_remove_range(moves, first + (count + 1) / 2, count / 2);
        return TRUE;
    }
    if (count == 0 || g_array_index(moves, Trespass, first).turned)
        return FALSE;
    Trespass *move = &g_array_index(moves, Trespass, first);
    move->above = !move->above;
    move->turned = TRUE;
    return TRUE;
}

static gboolean dive(StkConvex *convex, const StkRange *ranges)
{
    const StkProblem *problem = convex->problem;
    g_autofree StkRange *settled = copy_ranges(problem, ranges);
    g_autoptr(GArray) moves = g_array_new(FALSE, FALSE, sizeof(Trespass));
    for (int solves = 0; solves < SOLVE_BUDGET; solves++) {
        if (convex->search && stk_search_interrupted(convex->search))
            break;
        g_autofree StkRange *tried = copy_ranges(problem, settled);
        for (guint k = 0; k < moves->len; k++) {
            const Trespass *move = &g_array_index(moves, Trespass, k);
            send_to_side(&tried[move->cell], move->zone, move->above);
        }
        if (stk_convex_solve(convex, tried)) {
            g_free(settled);
            settled = g_steal_pointer(&tried);
            g_array_unref(moves);
            moves = find_trespasses(problem, convex->schedule, settled);
            if (moves->len == 0)
                return TRUE;
        } else if (!reconsider(convex, moves)) {
            break;
        }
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

gboolean stk_dispatch_around_zones(StkConvex *convex, const StkRange *ranges)
{
    const StkProblem *problem = convex->problem;
    g_autofree StkRange *hinted = copy_ranges(problem, ranges);
    gboolean hint_holds = follow_hint(problem, convex->schedule, hinted) && stk_convex_solve(convex, hinted);
    double hinted_loss = hint_holds ? dispatch_loss(problem, convex->schedule) : INFINITY;
    if (dive(convex, ranges) && dispatch_loss(problem, convex->schedule) <= hinted_loss)
        return TRUE;
    return hint_holds && stk_convex_solve(convex, hinted);
}
