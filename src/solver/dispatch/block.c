/* The programme for a block of neighbouring periods. Costs are per hour, so duals are prices. */
#include "solver/dispatch/convex.h"

#include <math.h>

#define NARROWEST_COLUMN 1e-9

/* Units' own rows go first and the rows that span the horizon last, which keeps the fill small. */
enum {
    RANK_IN_PERIOD = 0,
    RANK_CHAIN = 1,
    RANK_SYSTEM = 40,
    RANK_HORIZON = 41,
};

/* A constant plus a run of columns. */
typedef struct {
    double constant;
    int first, end;
} Sum;

typedef struct {
    Sum power;
    Sum reach; /* output plus reserve */
} UnitSums;

typedef struct {
    Sum sales;
    int balance_row, reserve_row, first_line_row;
} PeriodSums;

typedef struct {
    StkConvex *convex;
    const StkProblem *problem;
    StkQp *qp;
    int first, end;
    UnitSums *units; /* [(t - first) * n_units + unit] */
    Sum *renewables; /* likewise */
    PeriodSums *periods;
} Block;

static UnitSums *unit_sums(const Block *block, int i, int t)
{
    return &block->units[(t - block->first) * block->problem->n_units + i];
}

static Sum *renewable_sum(const Block *block, int w, int t)
{
    return &block->renewables[(t - block->first) * block->problem->n_renewables + w];
}

static int cell(const Block *block, int i, int t)
{
    return i * block->problem->n_periods + t;
}

static void add_sum(StkQp *qp, double factor, Sum sum)
{
    stk_qp_add_terms(qp, factor, sum.constant, sum.first, sum.end);
}

static double value_of(const StkQp *qp, Sum sum)
{
    double value = sum.constant;
    for (int j = sum.first; j < sum.end; j++)
        value += qp->columns[j].value;
    return value;
}

static Sum add_flat(StkQp *qp, double low, double high, double slope)
{
    Sum sum = {low, qp->n_columns, qp->n_columns};
    if (high - low > NARROWEST_COLUMN)
        sum.end = stk_qp_add_column(qp, high - low, slope, 0) + 1;
    return sum;
}

/* An output from `low` to `high` that bears `share` of the unit's cost, less `income` a MW. */
static Sum add_costed(const Block *block, int i, double low, double high, double share,
                      double income)
{
    StkQp *qp = block->qp;
    StkCostPiece *pieces = block->convex->pieces;
    Sum sum = {low, qp->n_columns, 0};
    int count = stk_cost_pieces(&block->problem->units[i], low, high, pieces);
    for (int k = 0; k < count; k++)
        if (pieces[k].width > NARROWEST_COLUMN)
            stk_qp_add_column(qp, pieces[k].width, share * pieces[k].slope - income,
                              share * pieces[k].curvature);
    sum.end = qp->n_columns;
    return sum;
}

static void add_columns(const Block *block, int t)
{
    const StkProblem *problem = block->problem;
    double call = problem->call_probability;
    double income = problem->reserve_income[t];
    gboolean sells = problem->sells_reserve && problem->reserve[t] > 0;
    double most = 1;
    for (int i = 0; i < problem->n_units; i++) {
        if (!block->convex->schedule->on[cell(block, i, t)])
            continue;
        StkRange range = block->convex->ranges[cell(block, i, t)];
        UnitSums *sums = unit_sums(block, i, t);
        most += range.high;
        if (sells) {
            sums->power = add_costed(block, i, range.low, range.high, 1 - call, -income);
            sums->reach = add_costed(block, i, range.low, range.top, call, income);
        } else {
            gboolean in_doubt = block->convex->unit_rows[cell(block, i, t)] & STK_ROW_REACH;
            sums->power = add_costed(block, i, range.low, range.high, 1, 0);
            sums->reach = add_flat(block->qp, in_doubt ? range.low : range.top, range.top, 0);
        }
    }
    for (int w = 0; w < problem->n_renewables; w++) {
        const StkSource *source = &problem->renewables[w];
        *renewable_sum(block, w, t) = add_flat(block->qp, source->low[t], source->high[t], 0);
        most += source->high[t];
    }
    /* Sales range 1 MW past what can be made, so that only a real cap moves the price. */
    block->periods[t - block->first].sales =
        problem->must_serve
            ? (Sum){problem->demand[t], 0, 0}
            : add_flat(block->qp, -1, MIN(problem->demand[t], most), -problem->price[t]);
}

/* Halving a chain of ramp rows again and again makes less fill than going along it. */
static int chain_rank(int t)
{
    return RANK_CHAIN + g_bit_nth_lsf((gulong)t, -1);
}

static void add_difference(StkQp *qp, Sum a, Sum b, double low, double high, int rank)
{
    stk_qp_add_row(qp, low, high, rank);
    add_sum(qp, 1, a);
    add_sum(qp, -1, b);
}

static void add_unit_rows(const Block *block, int t)
{
    const StkProblem *problem = block->problem;
    gboolean sells = problem->sells_reserve && problem->reserve[t] > 0;
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        const UnitSums *now = unit_sums(block, i, t);
        guint8 rows = block->convex->unit_rows[cell(block, i, t)];
        if (sells && block->convex->schedule->on[cell(block, i, t)])
            add_difference(block->qp, now->reach, now->power, 0, INFINITY, RANK_IN_PERIOD);
        if (rows & STK_ROW_REACH)
            add_difference(block->qp, now->reach, unit_sums(block, i, t - 1)->power, -INFINITY,
                           unit->ramp_up, sells ? chain_rank(t) : RANK_IN_PERIOD);
        if (rows & STK_ROW_RAMP)
            add_difference(block->qp, now->power, unit_sums(block, i, t - 1)->power,
                           -unit->ramp_down, unit->ramp_up, chain_rank(t));
    }
}

/* `factor` is per bus; NULL is 1 everywhere. */
static void add_generation(const Block *block, int t, const double *factor)
{
    const StkProblem *problem = block->problem;
    for (int i = 0; i < problem->n_units; i++) {
        double share = factor ? factor[problem->units[i].bus] : 1;
        if (fabs(share) > 1e-12)
            add_sum(block->qp, share, unit_sums(block, i, t)->power);
    }
    for (int w = 0; w < problem->n_renewables; w++) {
        double share = factor ? factor[problem->renewables[w].bus] : 1;
        if (fabs(share) > 1e-12)
            add_sum(block->qp, share, *renewable_sum(block, w, t));
    }
}

static void add_system_rows(const Block *block, int t)
{
    const StkProblem *problem = block->problem;
    StkQp *qp = block->qp;
    PeriodSums *period = &block->periods[t - block->first];
    period->balance_row = stk_qp_add_row(qp, 0, 0, RANK_SYSTEM);
    add_generation(block, t, NULL);
    add_sum(qp, -1, period->sales);

    period->reserve_row = -1;
    if (block->convex->reserve_row[t]) {
        period->reserve_row =
            stk_qp_add_row(qp, problem->must_serve ? problem->reserve[t] : -INFINITY,
                           problem->sells_reserve ? problem->reserve[t] : INFINITY, RANK_SYSTEM);
        for (int i = 0; i < problem->n_units; i++) {
            add_sum(qp, 1, unit_sums(block, i, t)->reach);
            add_sum(qp, -1, unit_sums(block, i, t)->power);
        }
    }
    period->first_line_row = qp->n_rows;
    for (int l = 0; l < problem->n_lines; l++) {
        if (block->convex->line_row[cell(block, l, t)]) {
            stk_qp_add_row(qp, -problem->lines[l].limit, problem->lines[l].limit, RANK_SYSTEM);
            add_generation(block, t, problem->lines[l].factor);
        }
    }
}

static void add_energy_rows(const Block *block)
{
    const StkProblem *problem = block->problem;
    for (int i = 0; i < problem->n_units; i++) {
        if (!block->convex->energy_row[i])
            continue;
        stk_qp_add_row(block->qp, -INFINITY, problem->units[i].max_energy / problem->step,
                       RANK_HORIZON);
        for (int t = block->first; t < block->end; t++)
            add_sum(block->qp, 1, unit_sums(block, i, t)->power);
    }
}

static double dual_or_zero(const StkQp *qp, int row)
{
    return row < 0 || isnan(qp->rows[row].dual) ? 0 : qp->rows[row].dual;
}

static void read_prices(const Block *block, int t)
{
    const StkProblem *problem = block->problem;
    const PeriodSums *period = &block->periods[t - block->first];
    StkPrices *prices = block->convex->prices;
    prices->energy[t] = block->qp->rows[period->balance_row].dual;
    gboolean wanted = (problem->must_serve || problem->sells_reserve) && problem->reserve[t] > 0;
    prices->reserve[t] =
        wanted ? problem->reserve_income[t] + dual_or_zero(block->qp, period->reserve_row) : NAN;
    if (problem->n_lines == 0)
        return;
    for (int b = 0; b < problem->n_buses; b++)
        prices->bus[cell(block, b, t)] = prices->energy[t];
    int row = period->first_line_row;
    for (int l = 0; l < problem->n_lines; l++) {
        if (!block->convex->line_row[cell(block, l, t)])
            continue;
        double dual = dual_or_zero(block->qp, row++);
        for (int b = 0; b < problem->n_buses; b++)
            prices->bus[cell(block, b, t)] += dual * problem->lines[l].factor[b];
    }
}

static void read_outputs(const Block *block, int t)
{
    const StkProblem *problem = block->problem;
    StkSchedule *schedule = block->convex->schedule;
    gboolean sells_none = problem->sells_reserve && problem->reserve[t] <= 0;
    for (int i = 0; i < problem->n_units; i++) {
        double power = value_of(block->qp, unit_sums(block, i, t)->power);
        double room = value_of(block->qp, unit_sums(block, i, t)->reach) - power;
        schedule->power[cell(block, i, t)] = power;
        schedule->reserve[cell(block, i, t)] = sells_none ? 0 : MAX(room, 0);
    }
    for (int w = 0; w < problem->n_renewables; w++)
        schedule->renewable[cell(block, w, t)] = value_of(block->qp, *renewable_sum(block, w, t));
}

gboolean stk_dispatch_block(StkConvex *convex, int first, int end)
{
    const StkProblem *problem = convex->problem;
    gsize length = end - first;
    g_autofree UnitSums *units = g_new0(UnitSums, length * problem->n_units + 1);
    g_autofree Sum *renewables = g_new0(Sum, length * problem->n_renewables + 1);
    g_autofree PeriodSums *periods = g_new0(PeriodSums, length);
    Block block = {convex, problem, &convex->qp, first, end, units, renewables, periods};
    stk_qp_reset(block.qp);
    for (int t = first; t < end; t++) {
        add_columns(&block, t);
        add_unit_rows(&block, t);
        add_system_rows(&block, t);
    }
    add_energy_rows(&block);
    if (!stk_qp_solve(block.qp, convex->search))
        return FALSE;
    for (int t = first; t < end; t++) {
        read_outputs(&block, t);
        read_prices(&block, t);
    }
    return TRUE;
}
