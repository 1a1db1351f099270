/* Prohibited zones make dispatch a search: each unit found inside a zone is sent to one side of it.
 * A period that stands alone is searched for its best answer. Periods that ramps or energy join are
 * searched for the first, which is good but not proved best. */
#include "solver/dispatch/convex.h"

#include <math.h>
#include <string.h>

#define INSIDE 1e-5
#define SOLVE_BUDGET 200
#define PERIOD_BUDGET 100

typedef struct {
    int cell;
    StkPoint zone;
    gboolean above;  /* the side to send it to */
    gboolean turned; /* whether the other side has failed */
} Move;

static gboolean find_move(const StkConvex *convex, int t, Move *move)
{
    const StkProblem *problem = convex->problem;
    for (int i = 0; i < problem->n_units; i++) {
        int cell = i * problem->n_periods + t;
        double power = convex->schedule->power[cell];
        for (int z = 0; convex->schedule->on[cell] && z < problem->units[i].n_zones; z++) {
            StkPoint zone = problem->units[i].zones[z];
            if (power <= zone.x + INSIDE || power >= zone.y - INSIDE)
                continue;
            StkRange range = convex->ranges[cell];
            gboolean nearer_above = zone.y - power < power - zone.x;
            *move =
                (Move){cell, zone, range.low > zone.x || (nearer_above && range.high >= zone.y)};
            return TRUE;
        }
    }
    return FALSE;
}

static void send_to_side(StkRange *range, StkPoint zone, gboolean above)
{
    if (above)
        range->low = MAX(range->low, zone.y);
    else
        range->high = MIN(range->high, zone.x);
}

static double period_loss(const StkProblem *problem, const StkSchedule *schedule, int t)
{
    double call = problem->call_probability;
    double price = problem->for_profit ? problem->price[t] : 0;
    double loss = 0;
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
    return loss;
}

static double total_loss(const StkConvex *convex)
{
    double loss = 0;
    for (int t = 0; t < convex->problem->n_periods; t++)
        loss += period_loss(convex->problem, convex->schedule, t);
    return loss;
}

static int period_of(const StkConvex *convex, const GArray *moves, guint k)
{
    return g_array_index(moves, Move, k).cell % convex->problem->n_periods;
}

/* Turns the latest move among the given periods, dropping those already turned. FALSE if none is
 * left. */
static gboolean backtrack(const StkConvex *convex, GArray *moves, int first, int end)
{
    for (guint k = moves->len; k-- > 0;) {
        if (period_of(convex, moves, k) < first || period_of(convex, moves, k) >= end)
            continue;
        Move *move = &g_array_index(moves, Move, k);
        if (!move->turned) {
            move->above = !move->above;
            move->turned = TRUE;
            return TRUE;
        }
        g_array_remove_index(moves, k);
    }
    return FALSE;
}

static gboolean solve_period_with(StkConvex *convex, int t, const GArray *moves)
{
    g_autofree StkRange *before = g_new0(StkRange, moves->len + 1);
    gboolean possible = TRUE;
    for (guint k = 0; k < moves->len; k++) {
        const Move *move = &g_array_index(moves, Move, k);
        StkRange *range = &convex->ranges[move->cell];
        before[k] = *range;
        send_to_side(range, move->zone, move->above);
        possible &= range->low <= range->high + STK_QP_SLACK;
    }
    possible = possible && stk_dispatch_block(convex, t, t + 1);
    for (guint k = moves->len; k-- > 0;)
        convex->ranges[g_array_index(moves, Move, k).cell] = before[k];
    convex->stale[t] = TRUE;
    return possible;
}

/* Branch and bound. Appends the best moves, if it finds any. */
static gboolean search_period(StkConvex *convex, int t, GArray *moves)
{
    g_autoptr(GArray) path = g_array_new(FALSE, FALSE, sizeof(Move));
    guint known = moves->len;
    double least = INFINITY;
    for (int solves = 0; solves < PERIOD_BUDGET; solves++) {
        double loss = solve_period_with(convex, t, path)
                          ? period_loss(convex->problem, convex->schedule, t)
                          : INFINITY;
        Move move;
        if (loss < least && find_move(convex, t, &move)) {
            g_array_append_val(path, move);
            continue;
        }
        if (loss < least) {
            least = loss;
            g_array_set_size(moves, known);
            g_array_append_vals(moves, path->data, path->len);
        }
        if (!backtrack(convex, path, t, t + 1))
            break;
    }
    for (guint k = known; k < moves->len; k++)
        g_array_index(moves, Move, k).turned = FALSE;
    return least < INFINITY;
}

/* At most one move in a joined period, since moving one unit moves the others. */
static void add_moves(StkConvex *convex, GArray *moves, gboolean thorough)
{
    int n_periods = convex->problem->n_periods;
    for (int t = 0; t < n_periods; t++) {
        Move move;
        if (!find_move(convex, t, &move))
            continue;
        gboolean alone = !convex->joined[t] && (t + 1 == n_periods || !convex->joined[t + 1]);
        if (!(thorough && alone && search_period(convex, t, moves)))
            g_array_append_val(moves, move);
    }
}

/* After a failure, puts off half of the moves from `fresh` on that may have caused it. FALSE if
 * there are not several. */
static gboolean put_off_half(const StkConvex *convex, GArray *moves, guint fresh)
{
    guint first = moves->len;
    guint count = 0;
    for (guint k = fresh; k < moves->len; k++) {
        int t = period_of(convex, moves, k);
        if (t >= convex->failed_first && t < convex->failed_end) {
            first = MIN(first, k);
            count++;
        }
    }
    if (count > 1)
        g_array_remove_range(moves, first + (count + 1) / 2, count / 2);
    return count > 1;
}

static StkRange *copy_ranges(const StkProblem *problem, const StkRange *ranges)
{
    return g_memdup2(ranges, sizeof(StkRange) * (problem->n_units * problem->n_periods + 1));
}

static gboolean dive(StkConvex *convex, const StkRange *ranges)
{
    g_autoptr(GArray) moves = g_array_new(FALSE, FALSE, sizeof(Move));
    guint fresh = 0;
    for (int solves = 0; solves < SOLVE_BUDGET; solves++) {
        if (convex->search && stk_search_interrupted(convex->search))
            break;
        g_autofree StkRange *tried = copy_ranges(convex->problem, ranges);
        for (guint k = 0; k < moves->len; k++) {
            const Move *move = &g_array_index(moves, Move, k);
            send_to_side(&tried[move->cell], move->zone, move->above);
        }
        if (stk_convex_solve(convex, tried)) {
            fresh = moves->len;
            add_moves(convex, moves, solves == 0);
            if (moves->len == fresh)
                return TRUE;
        } else if (!put_off_half(convex, moves, fresh) &&
                   !backtrack(convex, moves, convex->failed_first, convex->failed_end)) {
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

gboolean stk_dispatch_around_zones(StkConvex *convex, const StkRange *ranges)
{
    g_autofree StkRange *hinted = copy_ranges(convex->problem, ranges);
    gboolean hint_holds =
        follow_hint(convex->problem, convex->schedule, hinted) && stk_convex_solve(convex, hinted);
    double hinted_loss = hint_holds ? total_loss(convex) : INFINITY;
    if (dive(convex, ranges) && total_loss(convex) <= hinted_loss)
        return TRUE;
    return hint_holds && stk_convex_solve(convex, hinted);
}
