/* Where a limit is met exactly, a whole range of prices is valid, and the interior-point method
 * ends in the middle of it. The planner expects the end that is nearest to the merit order. */
#include "solver/dispatch/block-private.h"

#include "model/parallel.h"

/* The other prices are drawn to 0, but give way to the price of energy. */
#define OTHER_WEIGHT 1e-3

/* Kept so that only the last schedule's prices are settled, and with no second dispatch. */
typedef struct {
    StkQp qp;
    GArray *priced_rows; /* StkPricedRow */
} SolvedBlock;

static void solved_block_free(gpointer data)
{
    SolvedBlock *solved = data;
    if (!solved)
        return;
    stk_qp_clear(&solved->qp);
    g_array_unref(solved->priced_rows);
    g_free(solved);
}

GPtrArray *stk_solved_blocks_new(int n_periods)
{
    GPtrArray *blocks = g_ptr_array_new_full(n_periods, solved_block_free);
    g_ptr_array_set_size(blocks, n_periods);
    return blocks;
}

static gboolean used_merit_order_alone(const StkBlock *block)
{
    return block->qp->n_rows == 1 && block->problem->must_serve &&
           !(block->problem->features & STK_FEATURE_RAMPS) && !block->convex->finds_loss;
}

void stk_block_keep(const StkBlock *block)
{
    GPtrArray *blocks = block->convex->prices->solved_blocks;
    for (int t = block->first; blocks && t < block->end; t++)
        g_clear_pointer(&blocks->pdata[t], solved_block_free);
    if (!blocks || used_merit_order_alone(block))
        return;
    SolvedBlock *solved = blocks->pdata[block->first] = g_new(SolvedBlock, 1);
    *solved = (SolvedBlock){stk_qp_copy(block->qp), g_array_ref(block->priced_rows)};
}

/* What a price has on top of its dual: for reserve its income, or NAN where none is wanted. */
static double beyond_dual(const StkProblem *problem, int price)
{
    int t = price - problem->n_periods;
    if (t < 0 || t >= problem->n_periods)
        return 0;
    gboolean wanted = (problem->must_serve || problem->sells_reserve) && problem->reserve[t] > 0;
    return wanted ? problem->reserve_income[t] : NAN;
}

void stk_prices_complete(StkPrices *prices, const StkProblem *problem)
{
    /* A rule that never became a row has no price. */
    for (int k = problem->n_periods; k < (int)prices->count; k++)
        prices->energy[k] =
            (isnan(prices->energy[k]) ? 0 : prices->energy[k]) + beyond_dual(problem, k);
}

/* Whether the resource has rules of its own in that period, and so no price to offer. */
static gboolean is_constrained(const StkSystem *system, int resource, int t)
{
    for (int c = system->constraints_from[t]; c < system->constraints_from[t + 1]; c++)
        if (system->constraints[c].resource == resource)
            return TRUE;
    return FALSE;
}

static void add_resource_offer(StkQp *qp, const StkSystem *system, const StkSchedule *schedule,
                               int resource, int t)
{
    const StkProblem *problem = system->problem;
    if (is_constrained(system, resource, t)) {
        const double *power =
            stk_system_series(system, schedule, problem->n_units + resource, STK_AMOUNT_POWER);
        stk_qp_add_terms(qp, 1, power[t], 0, 0);
        return;
    }
    const int *from = &system->variables_from[resource * problem->n_periods + t];
    for (const StkVariable *v = system->variables + from[0]; v < system->variables + from[1]; v++)
        if (v->amount == STK_AMOUNT_POWER)
            stk_qp_add_sum(qp, v->factor, stk_qp_add_flat(qp, v->lower, v->upper, v->cost));
}

/* What the last MW costs if the running units, and the resources that have no rules of their own,
 * are loaded in order of cost with no regard to ramps, reserve or couplings. */
static double merit_order_price(const StkSystem *system, const StkSchedule *schedule, int t,
                                StkCostPiece *pieces)
{
    const StkProblem *problem = system->problem;
    if (!problem->must_serve)
        return problem->price[t];
    StkQp qp = {0};
    stk_qp_add_row(&qp, problem->demand[t], problem->demand[t]);
    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        if (!schedule->on[i * problem->n_periods + t])
            continue;
        int count = stk_curve_pieces(unit->cost[t], unit->pmin[t], unit->pmax[t], pieces);
        for (int k = 0; k < count; k++)
            stk_qp_add_column(&qp, pieces[k].width, pieces[k].slope, pieces[k].curvature);
        stk_qp_add_terms(&qp, 1, unit->pmin[t], qp.n_columns - count, qp.n_columns);
    }
    for (int r = 0; r < system->n_resources; r++)
        add_resource_offer(&qp, system, schedule, r, t);
    double price = stk_qp_solve(&qp, NULL) ? qp.rows[0].dual : NAN;
    stk_qp_clear(&qp);
    return price;
}

typedef struct {
    StkPrices *prices;
    const StkSystem *system;
    const StkSchedule *schedule;
    StkSearch *search;
} Settling;

static void settle_block(int t, int worker, gpointer data)
{
    const Settling *self = data;
    const SolvedBlock *solved = self->prices->solved_blocks->pdata[t];
    if (!solved)
        return;
    StkSearch *search = self->search;
    const StkProblem *problem = self->system->problem;
    const StkPricedRow *first = (const StkPricedRow *)(gconstpointer)solved->priced_rows->data;
    const StkPricedRow *end = first + solved->priced_rows->len;
    /* The block is shared, so the duals move in a copy of its rows. */
    StkQp qp = solved->qp;
    g_autofree StkQpRow *rows = qp.rows = g_memdup2(qp.rows, sizeof(StkQpRow) * qp.n_rows);
    g_autofree StkQpAim *aims = g_new0(StkQpAim, qp.n_rows);
    g_autofree StkCostPiece *pieces = g_new(StkCostPiece, stk_most_cost_pieces(problem));
    gboolean has_time = TRUE;
    for (const StkPricedRow *priced = first; priced < end; priced++) {
        gboolean is_energy = priced->price >= 0 && priced->price < problem->n_periods;
        has_time = has_time && !(is_energy && search && stk_search_interrupted(search));
        double merit = is_energy && (has_time || isnan(rows[priced->row].dual))
                           ? merit_order_price(self->system, self->schedule, priced->price, pieces)
                           : NAN;
        aims[priced->row] = isnan(merit) ? (StkQpAim){0, OTHER_WEIGHT} : (StkQpAim){merit, 1};
        /* With every output pinned, any price is valid. */
        if (isnan(rows[priced->row].dual))
            rows[priced->row].dual = merit;
    }
    if (has_time)
        stk_qp_move_duals(&qp, aims, search);
    for (const StkPricedRow *priced = first; priced < end; priced++)
        if (!isnan(rows[priced->row].dual))
            *stk_price_of_row(self->prices, priced) =
                rows[priced->row].dual + beyond_dual(problem, priced->price);
}

void stk_prices_settle(StkPrices *prices, const StkSystem *system, const StkSchedule *schedule,
                       StkSearch *search)
{
    stk_share_tasks((int)prices->solved_blocks->len, settle_block,
                    &(Settling){prices, system, schedule, search});
}
