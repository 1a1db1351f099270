/* Prohibited zones and the resources' choices make dispatch a search: whatever is found inside a
 * forbidden stretch is sent to one side of it. A period that stands alone is searched for its best
 * answer. Joined periods are searched for the first, which is good but not proved best. */
#include "solver/dispatch/convex.h"

#include <string.h>

/* MW into a forbidden stretch from which it counts; well within the checker's tolerance. */
#define INSIDE 1e-5
/* MW by which a hint may lie outside a unit's range. */
#define HINT_SLACK 0.01
/* Solves for the whole search, and for one period that stands alone. */
#define SOLVE_BUDGET 200
#define PERIOD_BUDGET 100
/* A search that has lost less than this share to its choices cannot be bettered by the hint. */
#define NO_LOSS 1e-7

typedef struct {
    int range, period;
    StkPoint zone;
    gboolean
        excludes;    /* in place of a zone: above it the next range is closed, below it this one */
    gboolean above;  /* the side to send it to */
    gboolean turned; /* whether the other side has failed */
    double doubt;    /* from 0 at a side to 0.5 in the middle */
} Move;

static void apply_move(StkRange *ranges, const Move *move)
{
    StkRange *range = &ranges[move->range];
    if (move->excludes)
        range[move->above].high = MIN(range[move->above].high, 0);
    else if (move->above)
        range->low = MAX(range->low, move->zone.y);
    else
        range->high = MIN(range->high, move->zone.x);
}

static gboolean leave_zone(const StkConvex *convex, int index, int t, StkPoint zone, double value,
                           Move *move)
{
    if (value <= zone.x + INSIDE || value >= zone.y - INSIDE)
        return FALSE;
    StkRange range = convex->ranges[index];
    double share = (value - zone.x) / (zone.y - zone.x);
    *move = (Move){index, t, zone, .doubt = MIN(share, 1 - share),
                   .above = range.low > zone.x || (share > 0.5 && range.high >= zone.y)};
    return TRUE;
}

static gboolean find_unit_move(const StkConvex *convex, int t, Move *move)
{
    const StkProblem *problem = convex->problem;
    for (int i = 0; i < problem->n_units; i++) {
        int cell = i * problem->n_periods + t;
        for (int z = 0; convex->schedule->on[cell] && z < problem->units[i].n_zones; z++)
            if (leave_zone(convex, cell, t, problem->units[i].zones[z],
                           convex->schedule->power[cell], move))
                return TRUE;
    }
    return FALSE;
}

static gboolean find_variable_move(const StkConvex *convex, int v, Move *move)
{
    const StkVariable *variable = &convex->system->variables[v];
    const double *value = &convex->values[v];
    int index = stk_first_variable_range(convex->system) + v;
    if (variable->excludes_next && MIN(value[0], value[1]) > 0) {
        const StkRange *range = &convex->ranges[index];
        *move = (Move){index, variable->period, .excludes = TRUE,
                       .above = range[0].low > 0 || (value[0] > value[1] && range[1].low <= 0)};
        /* A trace of both would make the level drift from the one that the net power gives. */
        if (MIN(value[0], value[1]) > INSIDE / 10)
            return TRUE;
    }
    return leave_zone(convex, index, variable->period, (StkPoint){0, variable->least_used}, *value,
                      move);
}

static gboolean find_move_in_period(const StkConvex *convex, int t, Move *move)
{
    const StkSystem *system = convex->system;
    for (int r = 0; r < system->n_resources; r++) {
        const int *from = &system->variables_from[r * convex->problem->n_periods + t];
        if (from[0] >= system->first_plain_variable)
            break;
        for (int v = from[0]; v < from[1]; v++)
            if (find_variable_move(convex, v, move))
                return TRUE;
    }
    return find_unit_move(convex, t, move);
}

static double total_loss(const StkConvex *convex)
{
    double loss = 0;
    for (int t = 0; t < convex->problem->n_periods; t++)
        loss += convex->loss[t];
    return loss;
}

/* Turns the latest move among the given periods, dropping those already turned. FALSE if none is
 * left. */
static gboolean backtrack(GArray *moves, int first, int end)
{
    for (guint k = moves->len; k-- > 0;) {
        Move *move = &g_array_index(moves, Move, k);
        if (move->period < first || move->period >= end)
            continue;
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
    g_autofree StkRange **changed = g_new0(StkRange *, moves->len + 1);
    gboolean possible = TRUE;
    for (guint k = 0; k < moves->len; k++) {
        const Move *move = &g_array_index(moves, Move, k);
        changed[k] = &convex->ranges[move->range + (move->excludes && move->above)];
        before[k] = *changed[k];
        apply_move(convex->ranges, move);
        possible &= changed[k]->low <= changed[k]->high + STK_QP_SLACK;
    }
    StkQp qp = {0};
    possible = possible && stk_dispatch_block(convex, t, t + 1, &qp);
    stk_qp_clear(&qp);
    for (guint k = moves->len; k-- > 0;)
        *changed[k] = before[k];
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
        double loss = solve_period_with(convex, t, path) ? convex->loss[t] : INFINITY;
        Move move;
        if (loss < least && find_move_in_period(convex, t, &move)) {
            g_array_append_val(path, move);
            continue;
        }
        if (loss < least) {
            least = loss;
            g_array_set_size(moves, known);
            g_array_append_vals(moves, path->data, path->len);
        }
        if (!backtrack(path, t, t + 1))
            break;
    }
    for (guint k = known; k < moves->len; k++)
        g_array_index(moves, Move, k).turned = FALSE;
    return least < INFINITY;
}

static int least_doubt_first(gconstpointer a, gconstpointer b)
{
    double difference = ((const Move *)a)->doubt - ((const Move *)b)->doubt;
    return (difference > 0) - (difference < 0);
}

/* A resource's choices draw on one store, so only the surer half of them is made at a time. */
static void add_resource_moves(const StkConvex *convex, int resource, GArray *moves)
{
    const int *from = &convex->system->variables_from[resource * convex->problem->n_periods];
    g_autoptr(GArray) doubtful = g_array_new(FALSE, FALSE, sizeof(Move));
    for (int v = from[0]; v < from[convex->problem->n_periods]; v++) {
        Move move;
        if (!find_variable_move(convex, v, &move))
            continue;
        g_array_append_val(move.excludes ? moves : doubtful, move);
        v += move.excludes;
    }
    g_array_sort(doubtful, least_doubt_first);
    g_array_append_vals(moves, doubtful->data, (doubtful->len + 1) / 2);
}

/* At most one unit moves in a joined period, since moving one moves the others. */
static void add_moves(StkConvex *convex, GArray *moves, gboolean thorough)
{
    int n_periods = convex->problem->n_periods;
    guint known = moves->len;
    for (int t = 0; t < n_periods; t++) {
        Move move;
        if (!find_move_in_period(convex, t, &move))
            continue;
        gboolean alone = !convex->joined[t] && (t + 1 == n_periods || !convex->joined[t + 1]);
        if (alone && !(thorough && search_period(convex, t, moves)))
            g_array_append_val(moves, move);
    }
    if (moves->len > known && convex->system->n_constraints > 0)
        return;
    for (int t = 0; t < n_periods; t++) {
        Move move;
        gboolean alone = !convex->joined[t] && (t + 1 == n_periods || !convex->joined[t + 1]);
        if (!alone && find_unit_move(convex, t, &move))
            g_array_append_val(moves, move);
    }
    for (int r = 0; r < convex->system->n_resources; r++)
        add_resource_moves(convex, r, moves);
}

/* After a failure, puts off half of the moves from `fresh` on that may have caused it. FALSE if
 * there are not several. */
static gboolean put_off_half(const StkConvex *convex, GArray *moves, guint fresh)
{
    guint count = 0;
    for (guint k = fresh; k < moves->len; k++) {
        int t = g_array_index(moves, Move, k).period;
        count += t >= convex->failed_first && t < convex->failed_end;
    }
    for (guint k = moves->len, surplus = count / 2; surplus > 0;) {
        int t = g_array_index(moves, Move, --k).period;
        if (t >= convex->failed_first && t < convex->failed_end) {
            g_array_remove_index(moves, k);
            surplus--;
        }
    }
    return count > 1;
}

/* Returns the loss, or INFINITY. `relaxed`, which may be NULL, gets the loss before any move. */
static double dive(StkConvex *convex, const StkRange *ranges, double *relaxed)
{
    g_autoptr(GArray) moves = g_array_new(FALSE, FALSE, sizeof(Move));
    guint fresh = 0;
    for (int solves = 0; solves < SOLVE_BUDGET; solves++) {
        if (solves > 0 && convex->search && stk_search_interrupted(convex->search))
            break;
        g_autofree StkRange *tried = stk_ranges_copy(convex->system, ranges);
        for (guint k = 0; k < moves->len; k++)
            apply_move(tried, &g_array_index(moves, Move, k));
        if (stk_convex_solve(convex, tried)) {
            double loss = total_loss(convex);
            if (solves == 0 && relaxed)
                *relaxed = loss;
            fresh = moves->len;
            add_moves(convex, moves, solves == 0);
            if (moves->len == fresh)
                return loss;
        } else if (!put_off_half(convex, moves, fresh) &&
                   !backtrack(moves, convex->failed_first, convex->failed_end)) {
            break;
        }
    }
    return INFINITY;
}

/* The ranges that keep everything on the side where the schedule has it; NULL if that is no hint.
 */
static StkRange *follow_hint(const StkConvex *convex, const StkRange *open)
{
    const StkSystem *system = convex->system;
    const StkSchedule *schedule = convex->schedule;
    g_autofree StkRange *ranges = stk_ranges_copy(system, open);
    int first_variable = stk_first_variable_range(system);
    for (int cell = 0; cell < first_variable; cell++) {
        const StkGenerator *unit = &convex->problem->units[cell / convex->problem->n_periods];
        double power = schedule->power[cell];
        for (int z = 0; z < unit->n_zones && schedule->on[cell]; z++) {
            StkPoint zone = unit->zones[z];
            if (power < open[cell].low - HINT_SLACK || power > open[cell].high + HINT_SLACK)
                return NULL;
            apply_move(ranges, &(Move){cell, .zone = zone, .above = 2 * power > zone.x + zone.y});
        }
    }
    for (int v = 0; v < system->first_plain_variable; v++) {
        const StkVariable *variable = &system->variables[v];
        double value = stk_system_read(system, schedule, v);
        Move move = {first_variable + v, .zone = {0, variable->least_used}};
        move.above = 2 * value > variable->least_used;
        if (variable->least_used > 0)
            apply_move(ranges, &move);
        move.excludes = variable->excludes_next;
        if (move.excludes && (move.above || stk_system_read(system, schedule, v + 1) > 0))
            apply_move(ranges, &move);
    }
    return g_steal_pointer(&ranges);
}

gboolean stk_dispatch_as_hinted(StkConvex *convex, const StkRange *ranges)
{
    g_autofree StkRange *hinted = follow_hint(convex, ranges);
    return hinted && isfinite(dive(convex, hinted, NULL));
}

gboolean stk_dispatch_with_choices(StkConvex *convex, const StkRange *ranges)
{
    g_autofree StkRange *hinted = convex->has_hint ? follow_hint(convex, ranges) : NULL;
    double relaxed = INFINITY;
    double loss = dive(convex, ranges, &relaxed);
    if (!hinted || isinf(relaxed) || loss <= relaxed + NO_LOSS * fabs(relaxed))
        return isfinite(loss);

    /* The two dives would mix their blocks. */
    g_clear_pointer(&convex->prices->solved_blocks, g_ptr_array_unref);
    g_autoptr(StkSchedule) found = stk_schedule_copy(convex->schedule);
    g_autoptr(StkPrices) prices = stk_prices_copy(convex->prices);
    if (dive(convex, hinted, NULL) < loss)
        return TRUE;
    stk_schedule_copy_periods(convex->schedule, 0, found, 0, found->n_periods);
    memcpy(convex->prices->energy, prices->energy, prices->count * sizeof(double));
    stk_lazy_rows_free(convex->prices->lazy);
    convex->prices->lazy = g_steal_pointer(&prices->lazy);
    return isfinite(loss);
}
