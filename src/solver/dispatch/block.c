/* The resources' part of a block, and the rows that tie its members together. */
#include "solver/dispatch/block-private.h"

/* Sales range this many MW past what can be made, so that only a real cap moves the price. */
#define SALES_MARGIN 1

static const int *variables_from(const StkBlock *block, int resource, int t)
{
    return &block->system->variables_from[resource * block->problem->n_periods + t];
}

/* A variable outside the block is fixed, or its constraint would have joined the periods. */
static StkQpSum variable_sum(const StkBlock *block, int v)
{
    const StkVariable *variable = &block->system->variables[v];
    if (variable->period < block->first || variable->period >= block->end)
        return (StkQpSum){variable->lower, 0, 0};
    return block->variables[v + block->variable_shift[variable->resource]];
}

/* Reserve that no row asks for is left at its least, which makes its constraints redundant. */
static gboolean is_unwanted(const StkConvex *convex, const StkVariable *variable)
{
    if (convex->is_closed && convex->is_closed[variable - convex->system->variables])
        return TRUE;
    if (variable->amount < STK_AMOUNT_AWARD)
        return variable->amount == STK_AMOUNT_SPINNING && !convex->reserve_row[variable->period];
    int row = stk_convex_product_row(convex, variable->amount - STK_AMOUNT_AWARD, variable->period);
    return row < 0 || !convex->coupling_row[row];
}

static void add_variables(const StkBlock *block, int t)
{
    const StkRange *ranges = block->convex->ranges + stk_first_variable_range(block->system);
    for (const int *awake = block->convex->awake; *awake >= 0; awake++) {
        int r = *awake;
        for (int v = variables_from(block, r, t)[0]; v < variables_from(block, r, t)[1]; v++) {
            const StkVariable *variable = &block->system->variables[v];
            StkRange range = v < block->system->first_plain_variable
                                 ? ranges[v]
                                 : (StkRange){variable->lower, variable->upper};
            double high = is_unwanted(block->convex, variable) ? range.low : range.high;
            StkQpSum sum = stk_qp_add_flat(block->qp, range.low, high, variable->cost);
            block->variables[v + block->variable_shift[r]] = sum;
            if (block->qp->has_guess && sum.end > sum.first)
                stk_qp_guess(block->qp, sum, stk_convex_guess(block->convex, v));
        }
    }
}

static void add_member_terms(const StkBlock *block, int member, int t, int amount, double weight)
{
    if (member < block->problem->n_units) {
        stk_block_add_unit_terms(block, member, t, amount, weight);
        return;
    }
    const int *from = variables_from(block, member - block->problem->n_units, t);
    for (int v = from[0]; v < from[1]; v++)
        if (block->system->variables[v].amount == amount)
            stk_qp_add_sum(block->qp, weight * block->system->variables[v].factor,
                           variable_sum(block, v));
}

static void add_priced_row(const StkBlock *block, double low, double high, const double *price)
{
    StkPricedRow priced = {stk_qp_add_row(block->qp, low, high),
                           (int)(price - block->convex->prices->energy)};
    g_array_append_val(block->priced_rows, priced);
}

static void add_balance(const StkBlock *block, int t)
{
    const StkProblem *problem = block->problem;
    StkQp *qp = block->qp;
    double demand = problem->must_serve ? problem->demand[t] : 0;
    add_priced_row(block, demand, demand, &block->convex->prices->energy[t]);
    for (int i = 0; i < problem->n_units; i++)
        add_member_terms(block, i, t, STK_AMOUNT_POWER, 1);
    for (const int *r = block->convex->awake; *r >= 0; r++)
        add_member_terms(block, problem->n_units + *r, t, STK_AMOUNT_POWER, 1);
    if (problem->must_serve)
        return;
    double most = block->system->supply[t].most + SALES_MARGIN;
    for (int i = 0; i < problem->n_units; i++)
        most += block->convex->ranges[i * problem->n_periods + t].high;
    double least = MIN(block->system->supply[t].least, 0) - SALES_MARGIN;
    StkQpSum sales = stk_qp_add_flat(qp, least, MIN(problem->demand[t], most), -problem->price[t]);
    if (qp->has_guess)
        stk_qp_guess(qp, sales,
                     stk_qp_row_value(qp, qp->n_rows - 1) - qp->rows[qp->n_rows - 1].low);
    stk_qp_add_sum(qp, -1, sales);
}

static void add_reserve(const StkBlock *block, int t)
{
    const StkProblem *problem = block->problem;
    add_priced_row(block, problem->must_serve ? problem->reserve[t] : -INFINITY,
                   problem->sells_reserve ? problem->reserve[t] : INFINITY,
                   &block->convex->prices->reserve[t]);
    for (int i = 0; i < problem->n_units; i++) {
        const StkUnitSums *sums = stk_block_unit(block, i, t);
        if (!problem->units[i].holds_reserve)
            continue;
        stk_qp_add_sum(block->qp, 1, sums->reach);
        stk_qp_add_sum(block->qp, -1, sums->power);
    }
    for (const int *r = block->convex->awake; *r >= 0; r++)
        add_member_terms(block, problem->n_units + *r, t, STK_AMOUNT_SPINNING, 1);
    stk_qp_price_row(block->qp, problem->reserve_shortfall_price, INFINITY, 0);
}

static void add_constraints(const StkBlock *block)
{
    const StkSystem *system = block->system;
    for (int c = system->constraints_from[block->first]; c < system->constraints_from[block->end];
         c++) {
        const StkConstraint *constraint = &system->constraints[c];
        add_priced_row(block, constraint->low, constraint->high,
                       &block->convex->prices->constraint[c]);
        for (int k = constraint->first_entry; k < constraint->end_entry; k++)
            stk_qp_add_sum(block->qp, system->entries[k].factor,
                           variable_sum(block, system->entries[k].variable));
    }
}

static void add_coupling_rows(const StkBlock *block, int t)
{
    const StkSystem *system = block->system;
    for (int c = 0; c < system->n_couplings; c++) {
        int r = system->row_at[c * block->problem->n_periods + t];
        if (r < 0 || !block->convex->coupling_row[r] || system->rows[r].first != t)
            continue;
        const StkCoupling *coupling = &system->couplings[c];
        const StkCouplingRow *row = &system->rows[r];
        add_priced_row(block, row->low, row->high, &block->convex->prices->row[r]);
        for (int k = coupling->first_share; k < coupling->end_share; k++)
            for (int period = row->first; period < row->end; period++)
                add_member_terms(block, system->shares[k].member, period, coupling->amount,
                                 system->shares[k].weight);
        stk_qp_price_row(block->qp, row->shortfall_price, row->excess_price, row->income);
    }
}

static void read_solution(const StkBlock *block)
{
    StkConvex *convex = block->convex;
    for (int t = block->first; t < block->end; t++) {
        stk_block_read_units(block, t);
        convex->loss[t] = t == block->first && convex->finds_loss ? stk_qp_cost(block->qp) : 0;
    }
    for (const int *r = convex->awake; *r >= 0; r++) {
        for (int v = *variables_from(block, *r, block->first);
             v < *variables_from(block, *r, block->end); v++)
            convex->values[v] = stk_qp_value(block->qp, variable_sum(block, v));
        stk_resource_write(block->system, *r, convex->values, block->first, block->end,
                           convex->schedule);
    }

    stk_block_keep(block);
    for (guint k = 0; k < block->priced_rows->len; k++) {
        const StkPricedRow *priced = &g_array_index(block->priced_rows, StkPricedRow, k);
        double dual = block->qp->rows[priced->row].dual;
        *stk_price_of_row(convex->prices, priced) = priced->price < 0 && isnan(dual) ? 0 : dual;
    }
}

gboolean stk_dispatch_block(StkConvex *convex, int first, int end, StkQp *qp)
{
    const StkSystem *system = convex->system;
    const StkProblem *problem = convex->problem;
    gsize cells = (gsize)(end - first) * problem->n_units;
    g_autofree StkUnitSums *units = g_new0(StkUnitSums, cells + 1);
    g_autofree StkQpSum *awards =
        g_new0(StkQpSum, (gsize)(end - first) * convex->held_from[problem->n_units] + 1);
    g_autofree int *shift = g_new(int, system->n_resources + 1);
    g_autoptr(GArray) priced_rows = g_array_new(FALSE, FALSE, sizeof(StkPricedRow));
    g_autofree StkCostPiece *pieces = g_new(StkCostPiece, convex->most_pieces);
    StkBlock block = {convex, system, problem, qp,    first,       end,
                      units,  awards, NULL,    shift, priced_rows, pieces};
    int n_variables = 0;
    for (const int *r = convex->awake; *r >= 0; r++) {
        shift[*r] = n_variables - *variables_from(&block, *r, first);
        n_variables = *variables_from(&block, *r, end) + shift[*r];
    }
    g_autofree StkQpSum *variables = g_new0(StkQpSum, n_variables + 1);
    block.variables = variables;

    stk_qp_reset(block.qp);
    block.qp->has_guess = convex->has_guess;
    for (int t = first; t < end; t++) {
        stk_block_add_units(&block, t);
        add_variables(&block, t);
        add_balance(&block, t);
        if (convex->reserve_row[t])
            add_reserve(&block, t);
    }
    add_constraints(&block);
    for (int t = first; t < end; t++) {
        add_coupling_rows(&block, t);
        stk_block_add_lazy_rows(&block, t);
    }
    if (!stk_qp_solve(block.qp, convex->search))
        return FALSE;
    read_solution(&block);
    return TRUE;
}
