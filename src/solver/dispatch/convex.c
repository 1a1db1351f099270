#include "solver/dispatch/convex.h"

#include <string.h>

/* MW by which a rule must be missed to become a row. */
#define BROKEN 1e-6
/* Where one rule is broken, those near their limit are likely to be next; more so each round. */
#define NEARLY 0.7
#define NEARLY_FADE 0.4
/* A hint suggests a ramp that it uses to this share, a reserve that it exceeds by less than this
 * share, and a coupling row that it keeps by less than this one. */
#define HINTED 0.9
#define HINTED_SURPLUS 0.01
#define HINTED_SLACK 1e-4
/* It suggests a product unless the units have this many times the room that it needs. */
#define HINTED_AWARD_MARGIN 1.2
/* Where stores join all periods, one row that is found late costs a second solve of them all. So
 * there every ramp is a row, except on a grid, whose lines ask for several solves anyway. Reserve
 * of any kind is one unless there is room for it this many times, in the hint and before every
 * further solve. */
#define JOINED_HINTED 0.2
#define JOINED_MARGIN 2
#define JOINED_SLACK 0.05

static void join_periods(StkConvex *convex, int first, int last)
{
    memset(convex->joined + first + 1, TRUE, last - first);
}

void stk_convex_add_coupling_row(StkConvex *convex, int row)
{
    const StkCouplingRow *self = &convex->system->rows[row];
    convex->coupling_row[row] = convex->stale[self->first] = TRUE;
    join_periods(convex, self->first, self->end - 1);
}

static void add_unit_row(StkConvex *convex, int i, int t, guint8 row)
{
    guint8 *rows = &convex->unit_rows[i * convex->problem->n_periods + t];
    if (!(*rows & row)) {
        *rows |= row;
        convex->joined[t] = convex->stale[t] = TRUE;
    }
}

static gboolean runs_on(const StkConvex *convex, int i, int t)
{
    const guint8 *on = &convex->schedule->on[i * convex->problem->n_periods + t];
    return t > 0 && on[0] && on[-1];
}

/* Makes a row of each ramp that `power` takes past `share` of its limit. */
static void add_ramps_beyond(StkConvex *convex, const double *power, int t, double share)
{
    const StkProblem *problem = convex->problem;
    for (int i = 0; i < problem->n_units; i++) {
        if (!runs_on(convex, i, t))
            continue;
        double rise = power[i * problem->n_periods + t] - power[i * problem->n_periods + t - 1];
        if (rise > share * problem->units[i].ramp_up + BROKEN ||
            -rise > share * problem->units[i].ramp_down + BROKEN)
            add_unit_row(convex, i, t, STK_ROW_RAMP);
    }
}

static void add_all_ramps(StkConvex *convex, int t)
{
    for (int i = 0; i < convex->problem->n_units; i++) {
        const StkGenerator *unit = &convex->problem->units[i];
        if (runs_on(convex, i, t) && isfinite(MIN(unit->ramp_up, unit->ramp_down)))
            add_unit_row(convex, i, t, STK_ROW_RAMP);
    }
}

/* The most that output plus reserve can be, given the output before. */
static double reach_after(const StkConvex *convex, int i, int t)
{
    const StkProblem *problem = convex->problem;
    int cell = i * problem->n_periods + t;
    double top = convex->ranges[cell].top;
    if (!problem->ramp_limits_reserve || !runs_on(convex, i, t))
        return top;
    return MIN(top, convex->schedule->power[cell - 1] + problem->units[i].ramp_up);
}

static void add_reach_rows(StkConvex *convex, int t)
{
    const StkProblem *problem = convex->problem;
    for (int i = 0; problem->ramp_limits_reserve && i < problem->n_units; i++) {
        const StkRange *range = &convex->ranges[i * problem->n_periods + t];
        double rise = problem->units[i].ramp_up;
        if (problem->units[i].holds_reserve && runs_on(convex, i, t) &&
            range->top > range[-1].low + rise + BROKEN &&
            range->top > convex->schedule->power[i * problem->n_periods + t - 1] + rise -
                             (1 - convex->nearly) * (range->top - range[-1].low))
            add_unit_row(convex, i, t, STK_ROW_REACH);
    }
}

static void check_reserve_held(StkConvex *convex, int t)
{
    const StkProblem *problem = convex->problem;
    StkSchedule *schedule = convex->schedule;
    double held = 0;
    for (int i = 0; i < problem->n_units; i++) {
        int cell = i * problem->n_periods + t;
        double room = reach_after(convex, i, t) - schedule->power[cell];
        schedule->reserve[cell] = problem->units[i].holds_reserve ? MAX(room, 0) : 0;
        held += schedule->reserve[cell];
    }
    for (int r = 0; r < convex->system->n_resources && convex->reserve_row[t]; r++) {
        const int *from = &convex->system->variables_from[r * problem->n_periods + t];
        for (int v = from[0]; v < from[1]; v++)
            if (convex->system->variables[v].amount == STK_AMOUNT_SPINNING)
                held += convex->system->variables[v].factor * convex->values[v];
    }
    if (problem->must_serve && !convex->reserve_row[t] && held < problem->reserve[t])
        held += stk_convex_spinning_room(convex, t);
    if (!problem->must_serve || held >= problem->reserve[t] - STK_QP_SLACK)
        return;
    if (!convex->reserve_row[t])
        convex->reserve_row[t] = convex->stale[t] = TRUE;
    add_reach_rows(convex, t);
}

static void check_reserve_sold(StkConvex *convex, int t)
{
    const StkProblem *problem = convex->problem;
    for (int i = 0; problem->reserve[t] > 0 && i < problem->n_units; i++) {
        int cell = i * problem->n_periods + t;
        double reach = convex->schedule->power[cell] + convex->schedule->reserve[cell];
        if (problem->ramp_limits_reserve && runs_on(convex, i, t) &&
            reach > reach_after(convex, i, t) + BROKEN)
            add_unit_row(convex, i, t, STK_ROW_REACH);
    }
}

/* A coupling's sum in each period, found a member at a time because it may have many. */
static void sum_by_period(const StkConvex *convex, int c, double *sums)
{
    const StkSystem *system = convex->system;
    const StkCoupling *coupling = &system->couplings[c];
    int n_periods = convex->problem->n_periods;
    gboolean is_power = coupling->amount == STK_AMOUNT_POWER;
    for (int t = 0; t < n_periods; t++)
        sums[t] = is_power ? 0 : stk_system_sum(system, convex->schedule, c, t, t + 1);
    for (int k = coupling->first_share; is_power && k < coupling->end_share; k++) {
        StkShare share = system->shares[k];
        const double *power =
            stk_system_series(system, convex->schedule, share.member, STK_AMOUNT_POWER);
        for (int t = 0; t < n_periods; t++)
            sums[t] += share.weight * power[t];
    }
}

/* Makes a row of each that the schedule does not keep by `share` of its sum. Those of the
 * commitment alone are no concern of the dispatch, and products have a test of their own. */
static void add_couplings_beyond(StkConvex *convex, double share)
{
    const StkSystem *system = convex->system;
    g_autofree double *sums = g_new0(double, convex->problem->n_periods);
    for (int c = 0; c < system->n_couplings; c++) {
        const StkCoupling *coupling = &system->couplings[c];
        if (coupling->amount != STK_AMOUNT_POWER && coupling->amount != STK_AMOUNT_FUEL)
            continue;
        sum_by_period(convex, c, sums);
        for (int r = coupling->first_row; r < coupling->end_row; r++) {
            const StkCouplingRow *row = &system->rows[r];
            double sum = 0;
            for (int t = row->first; t < row->end; t++)
                sum += sums[t];
            double margin = share * fabs(sum) - BROKEN;
            if (!convex->coupling_row[r] && (sum < row->low + margin || sum > row->high - margin))
                stk_convex_add_coupling_row(convex, r);
        }
    }
}

/* Returns whether any rule became a row. */
static gboolean add_broken_rules(StkConvex *convex)
{
    const StkProblem *problem = convex->problem;
    for (int t = 0; t < problem->n_periods; t++) {
        add_ramps_beyond(convex, convex->schedule->power, t, 1);
        if (convex->stale[t])
            add_ramps_beyond(convex, convex->schedule->power, t, convex->nearly);
        if (problem->sells_reserve)
            check_reserve_sold(convex, t);
        else
            check_reserve_held(convex, t);
        stk_convex_share_awards(convex, t, 1);
    }
    add_couplings_beyond(convex, 0);
    stk_convex_add_lazy_rules(convex);
    if (!memchr(convex->stale, TRUE, problem->n_periods))
        return FALSE;
    for (int t = 0; convex->system->n_constraints > 0 && t < problem->n_periods; t++)
        stk_convex_share_awards(convex, t, JOINED_MARGIN);
    return TRUE;
}

/* Rows that the hint has at their limit would most likely be found one round after another. */
static void add_hinted_rows(StkConvex *convex, int t)
{
    const StkProblem *problem = convex->problem;
    const StkSchedule *schedule = convex->schedule;
    gboolean is_joined = convex->system->n_constraints > 0;
    if (is_joined && !convex->system->lazy.grid)
        add_all_ramps(convex, t);
    else
        add_ramps_beyond(convex, schedule->power, t, is_joined ? JOINED_HINTED : HINTED);
    stk_convex_share_awards(convex, t, is_joined ? JOINED_MARGIN : HINTED_AWARD_MARGIN);
    if ((!problem->ramp_limits_reserve && convex->system->supply[t].spinning == 0) ||
        !problem->must_serve || problem->sells_reserve)
        return;
    double held = 0;
    for (int i = 0; i < problem->n_units; i++)
        held += schedule->reserve[i * problem->n_periods + t];
    convex->reserve_row[t] =
        is_joined ? held + stk_convex_spinning_room(convex, t) < JOINED_MARGIN * problem->reserve[t]
                  : held > 0 && held < problem->reserve[t] * (1 + HINTED_SURPLUS);
}

/* A rule that had a price in another dispatch most likely has one again. Clears those prices. */
static void add_priced_rows(StkConvex *convex)
{
    StkPrices *prices = convex->prices;
    for (int r = 0; r < convex->system->n_rows; r++)
        if (fabs(prices->row[r]) > 0)
            stk_convex_add_coupling_row(convex, r);
    for (int t = 0; convex->problem->must_serve && t < convex->problem->n_periods; t++)
        convex->reserve_row[t] |= prices->reserve[t] > convex->problem->reserve_income[t];
    for (gsize k = 0; k < prices->count; k++)
        prices->energy[k] = NAN;
}

/* The rows that are there from the start. */
static void add_certain_rows(StkConvex *convex)
{
    const StkSystem *system = convex->system;
    for (int c = 0; c < system->n_constraints; c++) {
        const StkConstraint *constraint = &system->constraints[c];
        for (int k = constraint->first_entry; k < constraint->end_entry; k++) {
            const StkVariable *variable = &system->variables[system->entries[k].variable];
            if (variable->lower < variable->upper)
                join_periods(convex, MIN(variable->period, constraint->period),
                             MAX(variable->period, constraint->period));
        }
    }
    for (int r = 0; r < system->n_rows; r++)
        if (system->rows[r].income != 0)
            stk_convex_add_coupling_row(convex, r);
    for (int t = 0; t < convex->problem->n_periods; t++)
        convex->reserve_row[t] = convex->problem->sells_reserve && convex->problem->reserve[t] > 0;
}

static gboolean has_outputs(const StkSystem *system, const StkSchedule *schedule)
{
    for (int member = 0; member < system->n_members; member++) {
        const double *power = stk_system_series(system, schedule, member, STK_AMOUNT_POWER);
        for (int t = 0; power && t < schedule->n_periods; t++)
            if (power[t] != 0)
                return TRUE;
    }
    return FALSE;
}

StkConvex *stk_convex_new(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                          StkSearch *search)
{
    const StkProblem *problem = system->problem;
    gsize n_periods = problem->n_periods;
    StkConvex *convex = g_new(StkConvex, 1);
    *convex = (StkConvex){
        .system = system,
        .problem = problem,
        .schedule = schedule,
        .prices = prices,
        .search = search,
        .has_hint = has_outputs(system, schedule),
        .ranges = g_new0(StkRange, stk_count_ranges(system) + 1),
        .values = g_new0(double, system->n_variables + 1),
        .loss = g_new0(double, n_periods),
        .unit_rows = g_new0(guint8, problem->n_units * n_periods + 1),
        .coupling_row = g_new0(guint8, system->n_rows + 1),
        .reserve_row = g_new0(guint8, n_periods),
        .joined = g_new0(guint8, n_periods),
        .stale = g_new0(guint8, n_periods),
        .most_pieces = stk_most_cost_pieces(problem),
    };
    memset(convex->stale, TRUE, n_periods);
    stk_convex_list_products(convex);
    convex->has_guess = convex->has_hint;
    stk_convex_list_rooms(convex);
    add_certain_rows(convex);
    stk_convex_begin_lazily(convex);
    for (int t = 0; t < problem->n_periods && convex->has_hint; t++)
        add_hinted_rows(convex, t);
    if (convex->has_hint)
        add_couplings_beyond(convex, system->n_constraints > 0 ? JOINED_SLACK : HINTED_SLACK);
    add_priced_rows(convex);
    return convex;
}

void stk_convex_free(StkConvex *convex)
{
    g_free(convex->ranges);
    g_free(convex->unit_rows);
    g_free(convex->values);
    g_free(convex->first_room);
    g_free(convex->room_links);
    g_free(convex->loss);
    g_free(convex->coupling_row);
    g_free(convex->product_couplings);
    g_free(convex->held);
    g_free(convex->held_from);
    g_free(convex->awards);
    g_free(convex->reserve_row);
    g_free(convex->joined);
    g_free(convex->stale);
    g_free(convex->is_closed);
    g_free(convex->is_asleep);
    g_free(convex->awake);
    g_free(convex);
}

static void take_range(StkConvex *convex, const StkRange *ranges, int index, int t)
{
    StkRange *known = &convex->ranges[index];
    convex->stale[t] |= known->low != ranges[index].low || known->high != ranges[index].high ||
                        known->top != ranges[index].top;
    *known = ranges[index];
}

static void take_ranges(StkConvex *convex, const StkRange *ranges)
{
    const StkProblem *problem = convex->problem;
    int index = 0;
    for (int i = 0; i < problem->n_units; i++)
        for (int t = 0; t < problem->n_periods; t++)
            take_range(convex, ranges, index++, t);
    for (int v = 0; v < convex->system->first_plain_variable; v++)
        take_range(convex, ranges, index++, convex->system->variables[v].period);
    for (int t = 0; t < problem->n_periods; t++)
        if (convex->reserve_row[t] && !problem->sells_reserve)
            add_reach_rows(convex, t);
}

gboolean stk_convex_solve(StkConvex *convex, StkRange *ranges)
{
    convex->nearly = NEARLY;
    convex->failed_first = 0;
    convex->failed_end = convex->problem->n_periods;
    if (!stk_ranges_propagate(convex->system, convex->schedule->on, ranges))
        return FALSE;
    take_ranges(convex, ranges);
    stk_convex_open_where_short(convex);
    gboolean solved = stk_convex_solve_stale(convex);
    while (solved && add_broken_rules(convex)) {
        solved = stk_convex_solve_stale(convex);
        convex->nearly *= NEARLY_FADE;
    }
    return solved;
}
