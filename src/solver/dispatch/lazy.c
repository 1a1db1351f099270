/* The lazy rows of a dispatch. On a grid its last resorts are lazy too, because there is one at
 * every bus: each stays out of the programme until the price at its bus passes its cost. */
#include "solver/dispatch/block-private.h"

/* A hint suggests the rows that it keeps by less than this share of their limit. */
#define HINTED_MARGIN 0.01
/* New rows for a period, at first. It doubles in each round. */
#define FIRST_NEW_ROWS 12
#define HINTED_ROWS 40
/* Where one row is broken, those this near their limit are likely to be next. */
#define NEARLY_MARGIN 0.03

static double dearest_unit(const StkConvex *convex)
{
    const StkProblem *problem = convex->problem;
    double dearest = 0;
    for (int i = 0; i < problem->n_units; i++)
        if (problem->units[i].pmax[0] > 0)
            dearest =
                MAX(dearest, stk_curve_cost(problem->units[i].cost[0], problem->units[i].pmax[0]) /
                                 problem->units[i].pmax[0]);
    return dearest;
}

/* Only a variable that is in no rule but the balance and the lazy rows has so simple a price. */
static void close_last_resorts(StkConvex *convex)
{
    const StkSystem *system = convex->system;
    const int *from = system->memberships_from + convex->problem->n_units;
    double dearest = dearest_unit(convex);
    convex->is_closed = g_new0(guint8, system->n_variables + 1);
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        convex->is_closed[v] = variable->amount == STK_AMOUNT_POWER && variable->factor > 0 &&
                               variable->cost > dearest * variable->factor &&
                               variable->upper > variable->lower && variable->least_used == 0 &&
                               from[variable->resource] == from[variable->resource + 1] &&
                               stk_system_read(system, convex->schedule, v) == variable->lower;
    }
    for (int c = 0; c < system->n_constraints; c++)
        for (int k = system->constraints[c].first_entry; k < system->constraints[c].end_entry; k++)
            convex->is_closed[system->entries[k].variable] = FALSE;
}

gboolean stk_convex_is_interrupted(const StkConvex *convex)
{
    return convex->search && convex->problem->n_buses > 1 && stk_search_interrupted(convex->search);
}

static void list_awake(StkConvex *convex)
{
    int count = 0;
    for (int r = 0; r < convex->system->n_resources; r++)
        if (!convex->is_asleep[r])
            convex->awake[count++] = r;
    convex->awake[count] = -1;
}

/* A block need not even look at a resource that is closed throughout. */
static void put_to_sleep(StkConvex *convex)
{
    const StkSystem *system = convex->system;
    const int *memberships = system->memberships_from + convex->problem->n_units;
    for (int r = 0; r < system->n_resources; r++)
        convex->is_asleep[r] = memberships[r] == memberships[r + 1];
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        if (variable->lower != 0 || (variable->upper != 0 && !convex->is_closed[v]))
            convex->is_asleep[variable->resource] = FALSE;
    }
    for (int c = 0; c < system->n_constraints; c++)
        for (int k = system->constraints[c].first_entry; k < system->constraints[c].end_entry; k++)
            convex->is_asleep[system->variables[system->entries[k].variable].resource] = FALSE;
    for (int r = 0; r < system->n_resources; r++)
        if (convex->is_asleep[r])
            stk_resource_write(system, r, convex->values, 0, convex->problem->n_periods,
                               convex->schedule);
}

static int add_rows(const StkConvex *convex, const double *injections, double margin, int most)
{
    StkRowSearch search = {margin, most, FALSE, convex->search ? stk_search_poll_interrupted : NULL,
                           convex->search};
    return stk_lazy_rows_search(convex->prices->lazy, injections, search);
}

void stk_convex_begin_lazily(StkConvex *convex)
{
    g_autoptr(StkLazyRows) earlier = convex->prices->lazy;
    convex->prices->lazy = stk_lazy_rows_new(convex->system);
    convex->most_new_rows = FIRST_NEW_ROWS;
    convex->is_asleep = g_new0(guint8, convex->system->n_resources + 1);
    convex->awake = g_new(int, convex->system->n_resources + 1);
    if (convex->problem->n_buses > 1 && !stk_convex_is_interrupted(convex)) {
        close_last_resorts(convex);
        put_to_sleep(convex);
    }
    list_awake(convex);
    if (!convex->prices->lazy || !convex->has_hint || stk_convex_is_interrupted(convex))
        return;
    g_autofree double *injections = stk_system_injections(convex->system, convex->schedule);
    add_rows(convex, injections, HINTED_MARGIN, HINTED_ROWS);
    for (int t = 0; t < convex->problem->n_periods && !stk_convex_is_interrupted(convex); t++)
        for (int k = 0; k < stk_lazy_count(earlier, t); k++)
            if (stk_lazy_row(earlier, t, k)->price != 0)
                stk_lazy_rows_add(convex->prices->lazy, stk_lazy_row(earlier, t, k)->key);
}

/* Opens those that pay at the `prices` of energy, by period, or if that is NULL all of them. */
static gboolean open_periods(StkConvex *convex, int first, int end, const double *prices)
{
    const StkSystem *system = convex->system;
    gboolean has_opened = FALSE;
    for (int r = 0; convex->is_closed && r < system->n_resources; r++) {
        const int *from = &system->variables_from[(gsize)r * convex->problem->n_periods];
        for (int v = from[first]; v < from[end]; v++) {
            if (!convex->is_closed[v])
                continue;
            const StkVariable *variable = &system->variables[v];
            int t = variable->period;
            double price = prices ? prices[t] + stk_lazy_rows_price_at(convex->prices->lazy,
                                                                       system->resources[r].bus, t)
                                  : INFINITY;
            if (price * variable->factor > variable->cost) {
                convex->is_closed[v] = convex->is_asleep[r] = FALSE;
                convex->stale[t] = has_opened = TRUE;
            }
        }
    }
    if (has_opened)
        list_awake(convex);
    return has_opened;
}

gboolean stk_convex_open_last_resorts(StkConvex *convex, int first, int end)
{
    return open_periods(convex, first, end, NULL);
}

void stk_convex_open_where_short(StkConvex *convex)
{
    const StkSystem *system = convex->system;
    const StkProblem *problem = convex->problem;
    if (!convex->is_closed || !problem->must_serve)
        return;
    g_autofree double *closed = g_new0(double, problem->n_periods);
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        if (convex->is_closed[v])
            closed[variable->period] += variable->factor * (variable->upper - variable->lower);
    }
    for (int t = 0; t < problem->n_periods; t++) {
        double power = system->supply[t].most - closed[t];
        double reach = power;
        for (int i = 0; i < problem->n_units; i++) {
            power += convex->ranges[i * problem->n_periods + t].high;
            reach += convex->ranges[i * problem->n_periods + t].top;
        }
        double reserve = isinf(problem->reserve_shortfall_price) ? problem->reserve[t] : 0;
        if (power < problem->demand[t] || reach < problem->demand[t] + reserve)
            open_periods(convex, t, t + 1, NULL);
    }
}

void stk_convex_add_lazy_rules(StkConvex *convex)
{
    StkLazyRows *rows = convex->prices->lazy;
    int n_periods = convex->problem->n_periods;
    open_periods(convex, 0, n_periods, convex->prices->energy);
    if (!rows)
        return;
    g_autofree double *injections = stk_system_injections(convex->system, convex->schedule);
    g_autofree int *known = g_new(int, n_periods);
    for (int t = 0; t < n_periods; t++)
        known[t] = stk_lazy_count(rows, t);
    int n_broken = add_rows(convex, injections, 0, convex->most_new_rows);
    /* The dispatch then fails at that period, instead of ending on half a screen. */
    convex->stale[0] |= stk_convex_is_interrupted(convex);
    if (n_broken == 0)
        return;
    for (int t = 0; t < n_periods; t++)
        convex->stale[t] |= stk_lazy_count(rows, t) > known[t];
    add_rows(convex, injections, NEARLY_MARGIN, convex->most_new_rows);
    convex->most_new_rows = MIN(2 * convex->most_new_rows, G_MAXINT16);
}

/* Twice the widest excess of the last row, so that only its price sets the dual. */
static void add_excess(StkQp *qp, int column)
{
    const StkQpRow *row = &qp->rows[qp->n_rows - 1];
    double most = 0;
    for (int k = row->first_term; k < row->end_term; k++)
        most += MAX(qp->terms[k].factor, 0) * qp->columns[qp->terms[k].column].width;
    qp->columns[column].width = MAX(qp->columns[column].width, 2 * (most - row->high));
    stk_qp_add_terms(qp, -1, 0, column, column + 1);
}

static void add_weighted(StkQp *qp, double weight, StkQpSum sum)
{
    if (fabs(weight) > STK_LEAST_WEIGHT)
        stk_qp_add_sum(qp, weight, sum);
}

static void add_member(const StkBlock *block, const StkLazyRow *row, int member)
{
    const StkSystem *system = block->system;
    int t = row->key.period;
    int r = member - block->problem->n_units;
    if (r < 0) {
        add_weighted(block->qp, stk_lazy_weight(row, block->problem->units[member].bus),
                     stk_block_unit(block, member, t)->power);
        return;
    }
    const int *from = &system->variables_from[r * block->problem->n_periods + t];
    for (int v = from[0]; !block->convex->is_asleep[r] && v < from[1]; v++)
        add_weighted(block->qp, stk_lazy_variable_weight(row, system, v),
                     block->variables[v + block->variable_shift[r]]);
}

static gboolean is_nothing(StkQpSum sum)
{
    return sum.constant == 0 && sum.end == sum.first;
}

/* The members that may give or take power, which leaves out most of the last resorts. */
static GArray *list_members(const StkBlock *block, int t)
{
    const StkSystem *system = block->system;
    GArray *listed = g_array_new(FALSE, FALSE, sizeof(int));
    for (int i = 0; i < block->problem->n_units; i++)
        if (!is_nothing(stk_block_unit(block, i, t)->power))
            g_array_append_val(listed, i);
    for (const int *awake = block->convex->awake; *awake >= 0; awake++) {
        int r = *awake;
        int member = block->problem->n_units + r;
        const int *from = &system->variables_from[r * block->problem->n_periods + t];
        int v = from[0];
        while (v < from[1] && is_nothing(block->variables[v + block->variable_shift[r]]))
            v++;
        if (v < from[1])
            g_array_append_val(listed, member);
    }
    return listed;
}

void stk_block_add_lazy_rows(const StkBlock *block, int t)
{
    const StkLazyRows *rows = block->convex->prices->lazy;
    const StkSystem *system = block->system;
    int count = stk_lazy_count(rows, t);
    if (count == 0)
        return;
    g_autoptr(GArray) listed = list_members(block, t);
    g_autofree int *excesses = g_new0(int, count);
    for (int k = 0; k < count; k++) {
        const StkLazyRow *row = stk_lazy_row(rows, t, k);
        StkPricedRow priced = {stk_qp_add_row(block->qp, row->low, row->high), -1 - k, t};
        g_array_append_val(block->priced_rows, priced);
        g_autoptr(GArray) members =
            row->is_narrow ? stk_lazy_row_members(row, system) : g_array_ref(listed);
        for (guint place = 0; place < members->len; place++)
            add_member(block, row, g_array_index(members, int, place));
        if (isinf(row->excess_price))
            continue;
        int leader = 0;
        while (!stk_lazy_rows_share_excess(stk_lazy_row(rows, t, leader), row))
            leader++;
        excesses[k] =
            leader < k ? excesses[leader] : stk_qp_add_column(block->qp, 1, row->excess_price, 0);
        add_excess(block->qp, excesses[k]);
    }
}
