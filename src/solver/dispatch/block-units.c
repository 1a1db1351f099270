/* The units' part of a block: output, spinning reserve and awards, under their ramps. */
#include "solver/award-rules.h"
#include "solver/dispatch/block-private.h"

static int cell(const StkBlock *block, int i, int t)
{
    return i * block->problem->n_periods + t;
}

static gboolean sells_reserve(const StkProblem *problem, int i, int t)
{
    return problem->sells_reserve && problem->reserve[t] > 0 && problem->units[i].holds_reserve;
}

/* An output from `low` to `high` that bears `share` of the unit's cost, less `income` a MW. It is
 * cut at the points of the fuel curve too, so that each column burns along one piece of that. */
static StkQpSum add_costed(const StkBlock *block, int i, int t, double low, double high,
                           double share, double income)
{
    const StkGenerator *unit = &block->problem->units[i];
    StkQp *qp = block->qp;
    StkCostPiece *pieces = block->pieces;
    StkQpSum sum = {low, qp->n_columns, 0};
    if (block->convex->finds_loss)
        qp->offset += share * stk_curve_cost(unit->cost[t], low) - income * low;
    for (int point = 1; low < high; point++) {
        double to = point + 1 < unit->burn.n_points ? MIN(unit->burn.points[point].x, high) : high;
        int count = stk_curve_pieces(unit->cost[t], low, to, pieces);
        for (int k = 0; k < count; k++)
            if (pieces[k].width > STK_QP_NARROWEST)
                stk_qp_add_column(qp, pieces[k].width, share * pieces[k].slope - income,
                                  share * pieces[k].curvature);
        low = MAX(low, to);
    }
    sum.end = qp->n_columns;
    return sum;
}

static void add_difference(StkQp *qp, StkQpSum a, StkQpSum b, double low, double high)
{
    stk_qp_add_row(qp, low, high);
    stk_qp_add_sum(qp, 1, a);
    stk_qp_add_sum(qp, -1, b);
}

static void add_output(const StkBlock *block, int i, int t)
{
    const StkProblem *problem = block->problem;
    const StkGenerator *unit = &problem->units[i];
    StkRange range = block->convex->ranges[cell(block, i, t)];
    guint8 rows = block->convex->unit_rows[cell(block, i, t)];
    StkUnitSums *now = stk_block_unit(block, i, t);
    if (sells_reserve(problem, i, t)) {
        double call = problem->call_probability;
        double income = problem->reserve_income[t];
        now->power = add_costed(block, i, t, range.low, range.high, 1 - call, -income);
        now->reach = add_costed(block, i, t, range.low, range.top, call, income);
        add_difference(block->qp, now->reach, now->power, 0, INFINITY);
    } else {
        now->power = now->reach = add_costed(block, i, t, range.low, range.high, 1, 0);
        if (unit->holds_reserve && !problem->sells_reserve)
            now->reach = stk_qp_add_flat(block->qp, rows & STK_ROW_REACH ? range.low : range.top,
                                         range.top, 0);
    }
    if (block->qp->has_guess) {
        const StkSchedule *hint = block->convex->schedule;
        double power = hint->power[cell(block, i, t)];
        stk_qp_guess(block->qp, now->reach, power + hint->reserve[cell(block, i, t)]);
        stk_qp_guess(block->qp, now->power, power);
    }
    if (rows & STK_ROW_REACH)
        add_difference(block->qp, now->reach, stk_block_unit(block, i, t - 1)->power, -INFINITY,
                       unit->ramp_up);
    if (rows & STK_ROW_RAMP)
        add_difference(block->qp, now->power, stk_block_unit(block, i, t - 1)->power,
                       -unit->ramp_down, unit->ramp_up);
}

static gboolean is_column(StkQpSum sum)
{
    return sum.end > sum.first;
}

static void add_room_row(const StkBlock *block, int i, int t, gboolean is_up)
{
    const StkProblem *problem = block->problem;
    const StkGenerator *unit = &problem->units[i];
    const StkQpSum *awards = stk_block_awards(block, t);
    const int *from = &block->convex->held_from[i];
    gboolean is_on = block->convex->schedule->on[cell(block, i, t)];
    gboolean has_row = FALSE;
    for (int k = from[0]; k < from[1]; k++) {
        int p = block->convex->held[k];
        if (!is_column(awards[k]) || stk_product_is_up(problem, p) != is_up)
            continue;
        if (!has_row) {
            stk_qp_add_row(block->qp, -INFINITY,
                           !is_on  ? stk_most_award(block->system, i, t, p, FALSE)
                           : is_up ? unit->pmax[t]
                                   : -unit->pmin[t]);
            stk_qp_add_sum(block->qp, is_up ? 1 : -1, stk_block_unit(block, i, t)->power);
        }
        has_row = TRUE;
        stk_qp_add_sum(block->qp, 1, awards[k]);
    }
}

/* A running unit has no more room than its range leaves. One that starts or stops often has none,
 * and a row that only zeros can meet would slow the interior-point method down. */
static double most_award(const StkBlock *block, int i, int t, int product)
{
    const StkGenerator *unit = &block->problem->units[i];
    gboolean is_on = block->convex->schedule->on[cell(block, i, t)];
    StkRange range = block->convex->ranges[cell(block, i, t)];
    double room = stk_product_is_up(block->problem, product) ? unit->pmax[t] - range.low
                                                             : range.high - unit->pmin[t];
    return MIN(stk_most_award(block->system, i, t, product, is_on), is_on ? room : INFINITY);
}

static void add_awards(const StkBlock *block, int i, int t)
{
    const StkProblem *problem = block->problem;
    StkQpSum *awards = stk_block_awards(block, t);
    const int *held = block->convex->held;
    const int *from = &block->convex->held_from[i];
    gboolean is_on = block->convex->schedule->on[cell(block, i, t)];
    for (int k = from[0]; k < from[1]; k++) {
        int row = stk_convex_product_row(block->convex, held[k], t);
        if (row < 0 || !block->convex->coupling_row[row])
            continue;
        awards[k] = stk_qp_add_flat(block->qp, 0, most_award(block, i, t, held[k]), 0);
        stk_qp_guess(block->qp, awards[k], block->convex->awards[k][t]);
    }
    add_room_row(block, i, t, TRUE);
    add_room_row(block, i, t, FALSE);
    for (int k = from[0]; k < from[1] && is_on; k++) {
        if (!is_column(awards[k]) || isinf(stk_award_cap(problem, i, held[k])))
            continue;
        stk_qp_add_row(block->qp, -INFINITY, stk_award_cap(problem, i, held[k]));
        for (int quicker = from[0]; quicker < from[1]; quicker++)
            if (stk_award_counts_against(problem, held[quicker], held[k]))
                stk_qp_add_sum(block->qp, 1, awards[quicker]);
    }
}

void stk_block_add_units(const StkBlock *block, int t)
{
    for (int i = 0; i < block->problem->n_units; i++) {
        if (block->convex->schedule->on[cell(block, i, t)])
            add_output(block, i, t);
        if (block->problem->n_products > 0)
            add_awards(block, i, t);
    }
}

static void add_fuel_terms(const StkBlock *block, int i, int t, double weight)
{
    const StkGenerator *unit = &block->problem->units[i];
    const guint8 *on = &block->convex->schedule->on[cell(block, i, t)];
    if (!on[0])
        return;
    StkQpSum power = stk_block_unit(block, i, t)->power;
    gboolean starts = !(t > 0 ? on[-1] : unit->initial_hours > 0);
    double from = power.constant;
    double burnt = stk_curve_cost(&unit->burn, from);
    stk_qp_add_terms(block->qp, weight, burnt + starts * unit->start_fuel / block->problem->step, 0,
                     0);
    for (int column = power.first; column < power.end; column++) {
        double width = block->qp->columns[column].width;
        double next = stk_curve_cost(&unit->burn, from += width);
        double slope = (next - burnt) / width - unit->burn.quadratic * width;
        stk_qp_add_curved_term(block->qp, column, weight * slope,
                               weight * 2 * unit->burn.quadratic);
        burnt = next;
    }
}

void stk_block_add_unit_terms(const StkBlock *block, int i, int t, int amount, double weight)
{
    if (amount == STK_AMOUNT_POWER)
        stk_qp_add_sum(block->qp, weight, stk_block_unit(block, i, t)->power);
    else if (amount == STK_AMOUNT_FUEL)
        add_fuel_terms(block, i, t, weight);
    const int *from = &block->convex->held_from[i];
    for (int k = from[0]; amount >= STK_AMOUNT_AWARD && k < from[1]; k++)
        if (STK_AMOUNT_AWARD + block->convex->held[k] == amount)
            stk_qp_add_sum(block->qp, weight, stk_block_awards(block, t)[k]);
}

void stk_block_read_units(const StkBlock *block, int t)
{
    const StkProblem *problem = block->problem;
    StkSchedule *schedule = block->convex->schedule;
    for (int i = 0; i < problem->n_units; i++) {
        double power = stk_qp_value(block->qp, stk_block_unit(block, i, t)->power);
        double room = stk_qp_value(block->qp, stk_block_unit(block, i, t)->reach) - power;
        schedule->power[cell(block, i, t)] = power;
        schedule->reserve[cell(block, i, t)] = MAX(room, 0);
        for (int k = block->convex->held_from[i]; k < block->convex->held_from[i + 1]; k++)
            block->convex->awards[k][t] = stk_qp_value(block->qp, stk_block_awards(block, t)[k]);
    }
}
