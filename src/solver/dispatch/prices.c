/* Where a limit is met exactly, a whole range of prices is valid, and the interior-point method
 * ends in the middle of it. The planner expects the end that is nearest to the merit order. */
#include "solver/dispatch/block-private.h"

/* The other prices are drawn to 0, but give way to the price of energy. */
#define OTHER_WEIGHT 1e-3

/* Whether the variable's resource has rules of its own in that period, and so no price to offer. */
static gboolean is_constrained(const StkSystem *system, const StkVariable *variable)
{
    const int *from = &system->constraints_from[variable->period];
    for (int c = from[0]; c < from[1]; c++)
        if (system->constraints[c].resource == variable->resource)
            return TRUE;
    return FALSE;
}

/* What the last MW costs if the running units, and the resources that have no rules of their own,
 * are loaded in order of cost with no regard to ramps, reserve or couplings. */
static double merit_order_price(const StkConvex *convex, int t)
{
    const StkSystem *system = convex->system;
    const StkProblem *problem = convex->problem;
    if (!problem->must_serve)
        return problem->price[t];
    StkQp qp = {0};
    stk_qp_add_row(&qp, problem->demand[t], problem->demand[t]);
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (!convex->schedule->on[i * problem->n_periods + t])
            continue;
        const StkCostPiece *pieces = convex->pieces;
        int count = stk_curve_pieces(unit->cost[t], unit->pmin[t], unit->pmax[t], convex->pieces);
        for (int k = 0; k < count; k++)
            stk_qp_add_column(&qp, pieces[k].width, pieces[k].slope, pieces[k].curvature);
        stk_qp_add_terms(&qp, 1, unit->pmin[t], qp.n_columns - count, qp.n_columns);
    }
    for (int r = 0; r < system->n_resources; r++) {
        const int *from = &system->variables_from[r * problem->n_periods + t];
        for (int v = from[0]; v < from[1]; v++) {
            const StkVariable *variable = &system->variables[v];
            if (variable->amount == STK_AMOUNT_POWER)
                stk_qp_add_sum(
                    &qp, variable->factor,
                    is_constrained(system, variable)
                        ? (StkQpSum){convex->values[v], 0, 0}
                        : stk_qp_add_flat(&qp, variable->lower, variable->upper, variable->cost));
        }
    }
    double price = stk_qp_solve(&qp, NULL) ? qp.rows[0].dual : NAN;
    stk_qp_clear(&qp);
    return price;
}

void stk_block_settle_prices(const StkBlock *block)
{
    const double *energy = block->convex->prices->energy;
    g_autofree StkQpAim *aims = g_new0(StkQpAim, block->qp->n_rows);
    for (guint k = 0; k < block->priced_rows->len; k++) {
        const StkPricedRow *priced = &g_array_index(block->priced_rows, StkPricedRow, k);
        gboolean is_energy = priced->price < energy + block->problem->n_periods;
        double merit =
            is_energy ? merit_order_price(block->convex, (int)(priced->price - energy)) : NAN;
        aims[priced->row] = isnan(merit) ? (StkQpAim){0, OTHER_WEIGHT} : (StkQpAim){merit, 1};
        /* With every output pinned, any price is valid. */
        if (isnan(block->qp->rows[priced->row].dual) && !isnan(merit))
            block->qp->rows[priced->row].dual = merit;
    }
    stk_qp_move_duals(block->qp, aims, block->convex->search);
}
