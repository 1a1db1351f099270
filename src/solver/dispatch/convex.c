#include "solver/dispatch/convex.h"

#include <math.h>
#include <string.h>

#define BROKEN 1e-6
/* Where one rule is broken, those near their limit are likely to be next; more so each round. */
#define NEARLY 0.7
#define NEARLY_FADE 0.4
#define HINTED 0.9
#define HINTED_SURPLUS 0.01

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
        if (runs_on(convex, i, t) && range->top > range[-1].low + rise + BROKEN &&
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
        schedule->reserve[cell] = MAX(room, 0);
        held += schedule->reserve[cell];
    }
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

static void check_lines(StkConvex *convex, int t)
{
    const StkProblem *problem = convex->problem;
    int n_periods = problem->n_periods;
    g_autofree double *injected = g_new0(double, problem->n_buses);
    for (int i = 0; i < problem->n_units; i++)
        injected[problem->units[i].bus] += convex->schedule->power[i * n_periods + t];
    for (int w = 0; w < problem->n_renewables; w++)
        injected[problem->renewables[w].bus] += convex->schedule->renewable[w * n_periods + t];
    for (int l = 0; l < problem->n_lines; l++) {
        double flow = 0;
        for (int b = 0; b < problem->n_buses; b++)
            flow += problem->lines[l].factor[b] * injected[b];
        if (fabs(flow) > problem->lines[l].limit + BROKEN && !convex->line_row[l * n_periods + t])
            convex->line_row[l * n_periods + t] = convex->stale[t] = TRUE;
    }
}

static void check_energy(StkConvex *convex, int i)
{
    const StkProblem *problem = convex->problem;
    double energy = 0;
    for (int t = 0; t < problem->n_periods; t++)
        energy += convex->schedule->power[i * problem->n_periods + t] * problem->step;
    if (energy > problem->units[i].max_energy + BROKEN && !convex->energy_row[i]) {
        convex->energy_row[i] = convex->stale[0] = TRUE;
        memset(convex->joined, TRUE, problem->n_periods);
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
        if (problem->n_lines > 0)
            check_lines(convex, t);
    }
    for (int i = 0; i < problem->n_units; i++)
        if (isfinite(problem->units[i].max_energy))
            check_energy(convex, i);
    return memchr(convex->stale, TRUE, problem->n_periods) != NULL;
}

static gboolean solve_stale_blocks(StkConvex *convex)
{
    int n_periods = convex->problem->n_periods;
    for (int first = 0, end = 1; first < n_periods; first = end++) {
        while (end < n_periods && convex->joined[end])
            end++;
        if (!memchr(convex->stale + first, TRUE, end - first))
            continue;
        if (!stk_dispatch_block(convex, first, end)) {
            convex->failed_first = first;
            convex->failed_end = end;
            return FALSE;
        }
        memset(convex->stale + first, FALSE, end - first);
    }
    return TRUE;
}

/* Rows that the hint has at their limit would most likely be found one round after another. */
static void add_hinted_rows(StkConvex *convex, int t)
{
    const StkProblem *problem = convex->problem;
    const StkSchedule *schedule = convex->schedule;
    add_ramps_beyond(convex, schedule->power, t, HINTED);
    if (!problem->ramp_limits_reserve || !problem->must_serve || problem->sells_reserve)
        return;
    double held = 0;
    for (int i = 0; i < problem->n_units; i++)
        held += schedule->reserve[i * problem->n_periods + t];
    convex->reserve_row[t] = held > 0 && held < problem->reserve[t] * (1 + HINTED_SURPLUS);
}

StkConvex *stk_convex_new(const StkProblem *problem, StkSchedule *schedule, StkPrices *prices,
                          StkSearch *search)
{
    gsize n_periods = problem->n_periods;
    StkConvex *convex = g_new(StkConvex, 1);
    *convex = (StkConvex){
        .problem = problem,
        .schedule = schedule,
        .prices = prices,
        .search = search,
        .ranges = g_new0(StkRange, problem->n_units * n_periods + 1),
        .unit_rows = g_new0(guint8, problem->n_units * n_periods + 1),
        .line_row = g_new0(guint8, problem->n_lines * n_periods + 1),
        .energy_row = g_new0(guint8, problem->n_units + 1),
        .reserve_row = g_new0(guint8, n_periods),
        .joined = g_new0(guint8, n_periods),
        .stale = g_new0(guint8, n_periods),
        .pieces = g_new(StkCostPiece, stk_most_cost_pieces(problem)),
    };
    for (int t = 0; t < problem->n_periods; t++) {
        convex->stale[t] = TRUE;
        convex->reserve_row[t] = problem->sells_reserve && problem->reserve[t] > 0;
        add_hinted_rows(convex, t);
    }
    return convex;
}

void stk_convex_free(StkConvex *convex)
{
    g_free(convex->ranges);
    g_free(convex->unit_rows);
    g_free(convex->line_row);
    g_free(convex->energy_row);
    g_free(convex->reserve_row);
    g_free(convex->joined);
    g_free(convex->stale);
    g_free(convex->pieces);
    stk_qp_clear(&convex->qp);
    g_free(convex);
}

static void take_ranges(StkConvex *convex, const StkRange *ranges)
{
    const StkProblem *problem = convex->problem;
    for (int i = 0, cell = 0; i < problem->n_units; i++) {
        for (int t = 0; t < problem->n_periods; t++, cell++) {
            StkRange *known = &convex->ranges[cell];
            convex->stale[t] |= known->low != ranges[cell].low ||
                                known->high != ranges[cell].high || known->top != ranges[cell].top;
            *known = ranges[cell];
        }
    }
    for (int t = 0; t < problem->n_periods; t++)
        if (convex->reserve_row[t] && !problem->sells_reserve)
            add_reach_rows(convex, t);
}

gboolean stk_convex_solve(StkConvex *convex, StkRange *ranges)
{
    convex->nearly = NEARLY;
    convex->failed_first = 0;
    convex->failed_end = convex->problem->n_periods;
    if (!stk_ranges_propagate(convex->problem, convex->schedule->on, ranges))
        return FALSE;
    take_ranges(convex, ranges);
    gboolean solved = solve_stale_blocks(convex);
    while (solved && add_broken_rules(convex)) {
        solved = solve_stale_blocks(convex);
        convex->nearly *= NEARLY_FADE;
    }
    return solved;
}
