#include "solver/dispatch/result-prices.h"

#include "model/parallel.h"

#define PRICE_EFFORT 10 /* nanoseconds for one bus and period */

/* One row of a series of prices, which begins as `fill` in every row. */
static double *price_row(StkResult *result, const StkProblem *problem, StkOutput output, int row,
                         double fill)
{
    double **series = stk_result_prices(result, output);
    if (!*series) {
        gsize count =
            (gsize)stk_problem_n_rows(problem, stk_outputs[output].rows) * problem->n_periods;
        *series = g_new(double, count);
        for (gsize k = 0; k < count; k++)
            (*series)[k] = fill;
    }
    return *series + (gsize)row * problem->n_periods;
}

/* What easing a limit by one unit would save. The dispatch cannot tell that of a limit on starts or
 * units running that is just reached, since it takes the commitment as given. */
static double limit_price(const StkSystem *system, const StkSchedule *schedule,
                          const StkCouplingRow *row, double dual)
{
    int amount = system->couplings[row->coupling].amount;
    if (amount != STK_AMOUNT_STARTS && amount != STK_AMOUNT_RUNNING)
        return fabs(dual);
    double sum = stk_system_sum(system, schedule, row->coupling, row->first, row->end);
    double scale = amount == STK_AMOUNT_STARTS ? system->problem->step : 1;
    if (sum > row->high || sum < row->low)
        return scale * (sum > row->high ? row->excess_price : row->shortfall_price);
    return sum + 1 > row->high || (sum - 1 < row->low && row->low > 0) ? NAN : 0;
}

static void take_row_price(StkResult *result, const StkSystem *system, const StkCouplingRow *row,
                           double dual)
{
    const StkProblem *problem = system->problem;
    int item = system->couplings[row->coupling].item;
    switch (system->couplings[row->coupling].rule) {
    case STK_RULE_PRODUCT:
        price_row(result, problem, STK_OUTPUT_PRODUCT_PRICE, item, NAN)[row->first] =
            row->income + dual;
        break;
    case STK_RULE_LIMIT:
        dual = limit_price(system, result->schedule, row, dual);
        for (int t = row->first; t < row->end; t++)
            price_row(result, problem, STK_OUTPUT_LIMIT_PRICE, item, NAN)[t] = dual;
        break;
    default:
        break;
    }
}

static void take_stored_value(StkResult *result, const StkSystem *system,
                              const StkConstraint *balance, double dual)
{
    const StkProblem *problem = system->problem;
    const StkAsset *asset = &problem->assets[problem->n_units + balance->resource];
    const StkVariable *level = &system->variables[system->entries[balance->first_entry].variable];
    StkOutput output =
        asset->kind == STK_ASSET_STATION ? STK_OUTPUT_WATER_VALUE : STK_OUTPUT_STORAGE_VALUE;
    price_row(result, problem, output, asset->index, NAN)[balance->period] =
        (0 - dual) / level->factor;
}

typedef struct {
    const StkProblem *problem;
    const StkPrices *prices;
    double *at_bus;
} BusPrices;

/* A row at a time, since Stop waits for this and most rows have no price. */
static void take_bus_prices(int first, int end, int worker, gpointer data)
{
    const BusPrices *self = data;
    const StkProblem *problem = self->problem;
    g_autofree double *added = g_new0(double, problem->n_buses);
    for (int t = first; t < end; t++) {
        for (int k = 0; k < stk_lazy_count(self->prices->lazy, t); k++) {
            const StkLazyRow *row = stk_lazy_row(self->prices->lazy, t, k);
            for (int place = 0; row->price != 0 && place < stk_lazy_width(row, problem); place++) {
                int bus = stk_lazy_bus(row, place);
                added[bus] += row->price * stk_lazy_weight(row, bus);
            }
        }
        for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++) {
            self->at_bus[bus * problem->n_periods + t] = self->prices->energy[t] + added[bus];
            added[bus] = 0;
        }
    }
}

/* The cost of more demand in all: the mean of the buses' prices by their demand. */
static void take_marginal_prices(StkResult *result, const StkProblem *problem,
                                 const StkPrices *prices)
{
    gsize n_periods = problem->n_periods;
    g_autofree double *paid = g_new0(double, n_periods);
    g_autofree double *load = g_new0(double, n_periods);
    for (gsize bus = 0; bus < (gsize)problem->n_buses; bus++) {
        for (gsize t = 0; t < n_periods; t++) {
            double demand = MAX(problem->bus_demand[bus * n_periods + t], 0);
            paid[t] += demand * (result->bus_price[bus * n_periods + t] - prices->energy[t]);
            load[t] += demand;
        }
    }
    for (gsize t = 0; t < n_periods; t++)
        result->marginal_price[t] += load[t] > 0 ? paid[t] / load[t] : 0;
}

static void take_line_prices(StkResult *result, const StkPrices *prices, int t)
{
    for (int k = 0; k < stk_lazy_count(prices->lazy, t); k++) {
        const StkLazyRow *row = stk_lazy_row(prices->lazy, t, k);
        StkLinePrice price = {row->key.item, row->key.cause, t, row->key.direction, -row->price};
        if (row->key.rule == STK_RULE_LINE && price.price > 0)
            g_array_append_val(result->line_prices, price);
    }
}

void stk_result_take_prices(StkResult *result, const StkSystem *system, const StkPrices *prices)
{
    const StkProblem *problem = system->problem;
    gsize bytes = sizeof(double) * problem->n_periods;
    result->marginal_price = g_memdup2(prices->energy, bytes);
    result->reserve_price = g_memdup2(prices->reserve, bytes);
    if (problem->has_grid)
        stk_share_parts(
            problem->n_periods, (double)PRICE_EFFORT * problem->n_buses * problem->n_periods,
            take_bus_prices,
            &(BusPrices){problem, prices, price_row(result, problem, STK_OUTPUT_BUS_PRICE, 0, 0)});
    if (problem->has_grid && problem->must_serve)
        take_marginal_prices(result, problem, prices);
    for (int t = 0; problem->has_grid && t < problem->n_periods; t++)
        take_line_prices(result, prices, t);
    for (int r = 0; r < system->n_rows; r++)
        take_row_price(result, system, &system->rows[r], prices->row[r]);
    for (int c = 0; c < system->n_constraints; c++)
        if (system->constraints[c].is_balance)
            take_stored_value(result, system, &system->constraints[c], prices->constraint[c]);
}
