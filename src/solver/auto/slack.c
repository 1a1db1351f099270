#include "solver/auto/slack.h"

/* Enough to find the linear stretch on which a price lies, or else to make it negligibly short. */
#define MOST_HALVINGS 24

guint8 *stk_slack_find_resources(const StkSystem *system)
{
    guint8 *in_slack = g_new0(guint8, system->n_resources + 1);
    const int *from = system->memberships_from + system->problem->n_units;
    for (int r = 0; r < system->n_resources; r++)
        in_slack[r] = from[r] == from[r + 1];
    for (int v = 0; v < system->n_variables; v++)
        in_slack[system->variables[v].resource] &=
            system->variables[v].amount == STK_AMOUNT_POWER ||
            system->variables[v].amount == STK_AMOUNT_TRANSFER;
    for (int c = 0; c < system->n_constraints; c++)
        for (int k = system->constraints[c].first_entry; k < system->constraints[c].end_entry; k++)
            in_slack[system->variables[system->entries[k].variable].resource] = FALSE;
    return in_slack;
}

static void add_step(GArray *steps, StkSlackStep step)
{
    guint k = 0;
    while (k < steps->len && g_array_index(steps, StkSlackStep, k).price < step.price)
        k++;
    if (k < steps->len && g_array_index(steps, StkSlackStep, k).price == step.price)
        g_array_index(steps, StkSlackStep, k).width += step.width;
    else if (step.width > 0)
        g_array_insert_val(steps, k, step);
}

static void add_sales(StkSlack *slack, const StkSystem *system, int t, GArray *dear)
{
    const StkProblem *problem = system->problem;
    double price = problem->for_profit ? problem->price[t] : 0;
    slack->top = problem->demand[t];
    slack->reserve_price = problem->reserve_income[t];
    if (problem->must_serve || problem->sells_reserve)
        slack->reserve_high = problem->reserve[t];
    if (!problem->must_serve) {
        /* Wider than can happen, so that the multiplier leaves the price only at a real cap. */
        double capacity = MAX(system->supply[t].most, 0) + 2 * MAX(-system->supply[t].least, 0);
        for (int i = 0; i < problem->n_units; i++)
            capacity += problem->units[i].pmax[t];
        slack->top = MIN(problem->demand[t], 2 * capacity);
        slack->free_width = MAX(slack->top + capacity, 0);
        add_step(dear, (StkSlackStep){price, slack->free_width});
    } else if (isinf(problem->reserve_shortfall_price)) {
        slack->reserve_low = slack->reserve_need = problem->reserve[t];
    } else {
        slack->reserve_need = problem->reserve[t];
        slack->reserve_price += problem->reserve_shortfall_price;
        slack->cost = problem->reserve_shortfall_price * problem->reserve[t];
    }
    slack->sales = slack->top;
    slack->cost -= price * slack->sales;
}

static void add_variable(StkSlack *slack, const StkVariable *variable, double dear_price,
                         GArray *cheap, GArray *dear)
{
    double at_least_power = variable->factor > 0 ? variable->lower : variable->upper;
    StkSlackStep step = {variable->cost / variable->factor,
                         fabs(variable->factor) * (variable->upper - variable->lower)};
    slack->top -= variable->factor * at_least_power;
    slack->cost += variable->cost * at_least_power;
    slack->free_width += step.price == 0 ? step.width : 0;
    slack->has_priced_steps |= step.price != 0 && step.width > 0;
    slack->dear_supply += step.price > dear_price ? step.width : 0;
    add_step(step.price > dear_price ? dear : cheap, step);
}

StkSlack *stk_slack_new(const StkSystem *system, const guint8 *in_slack, double dear_price)
{
    int n_periods = system->problem->n_periods;
    StkSlack *all = g_new0(StkSlack, n_periods);
    for (int t = 0; t < n_periods; t++) {
        StkSlack *slack = &all[t];
        GArray *cheap = g_array_new(FALSE, FALSE, sizeof(StkSlackStep));
        g_autoptr(GArray) dear = g_array_new(FALSE, FALSE, sizeof(StkSlackStep));
        add_sales(slack, system, t, dear);
        for (int r = 0; r < system->n_resources; r++) {
            const int *from = &system->variables_from[r * n_periods + t];
            for (const StkVariable *v = system->variables + from[0];
                 in_slack[r] && v < system->variables + from[1]; v++)
                if (v->amount == STK_AMOUNT_POWER)
                    add_variable(slack, v, dear_price, cheap, dear);
        }
        slack->firm = slack->top;
        for (guint k = 0; k < cheap->len; k++)
            slack->firm -= g_array_index(cheap, StkSlackStep, k).width;
        slack->n_cheap = (int)cheap->len;
        slack->n_steps = (int)g_array_append_vals(cheap, dear->data, dear->len)->len;
        slack->steps = (StkSlackStep *)(gpointer)g_array_free(cheap, FALSE);
    }
    return all;
}

void stk_slack_free(StkSlack *slack, int n_periods)
{
    for (int t = 0; t < n_periods; t++)
        g_free(slack[t].steps);
    g_free(slack);
}

void stk_slack_discount(StkSlack *slack, double discount)
{
    slack->discount += discount;
    if (slack->reserve_need > slack->reserve_low) {
        slack->reserve_price -= discount;
        slack->cost -= discount * slack->reserve_need;
    }
}

static double step_price(const StkSlack *slack, int k)
{
    return slack->steps[k].price - (k < slack->n_cheap ? 0 : slack->discount);
}

double stk_slack_value(const StkSlack *slack, double power_price, double reach_price)
{
    double price = power_price + reach_price;
    double margin = reach_price - slack->reserve_price;
    double value = slack->cost + price * slack->top +
                   margin * (margin > 0 ? slack->reserve_low : slack->reserve_high);
    for (int k = 0; k < slack->n_steps; k++)
        value += MIN(step_price(slack, k) - price, 0) * slack->steps[k].width;
    return value;
}

static inline StkClearing respond(const StkSlack *slack, const StkSlackResponse *response,
                                  double net_demand)
{
    double unreserved = response->reach_price + response->reach_step * net_demand;
    double reserve = slack->reserve_low;
    if (slack->reserve_high > reserve) {
        double wanted = (slack->reserve_price - unreserved) / response->reach_step;
        reserve = slack->reserve_price > 0 ? CLAMP(wanted, reserve, slack->reserve_high) : reserve;
    }
    double reach_price = unreserved + response->reach_step * reserve;
    return (StkClearing){net_demand,
                         reserve,
                         response->power_price + response->power_step * net_demand,
                         MAX(reach_price, 0),
                         net_demand,
                         net_demand,
                         0};
}

StkClearing stk_slack_respond(const StkSlack *slack, const StkSlackResponse *response,
                              double net_demand)
{
    return respond(slack, response, net_demand);
}

static double total_price(StkClearing clearing)
{
    return clearing.power_price + clearing.reach_price;
}

/* The net demand between two at which the total price is `price`. The price is piecewise linear in
 * it, so a few halvings and one interpolation find it. */
static StkClearing clear_at_price(const StkSlack *slack, const StkSlackResponse *response,
                                  StkClearing low, StkClearing high, double price)
{
    double least = low.net_demand;
    double most = high.net_demand;
    for (int halving = 0; halving < MOST_HALVINGS; halving++) {
        if ((low.reach_price > 0) == (high.reach_price > 0) && low.reserve == high.reserve)
            break;
        StkClearing middle = respond(slack, response, (low.net_demand + high.net_demand) / 2);
        *(total_price(middle) < price ? &low : &high) = middle;
    }
    double share = (price - total_price(low)) / (total_price(high) - total_price(low));
    StkClearing clearing =
        respond(slack, response, low.net_demand + share * (high.net_demand - low.net_demand));
    clearing.power_price = price - clearing.reach_price;
    clearing.least = least;
    clearing.most = most;
    clearing.slack_price = price;
    return clearing;
}

void stk_slack_clear(const StkSlack *slack, const StkSlackResponse *response, StkClearing *clearing)
{
    *clearing = respond(slack, response, slack->top);
    for (int cheap = 0, dear = slack->n_cheap; cheap < slack->n_cheap || dear < slack->n_steps;) {
        gboolean cheap_next =
            cheap < slack->n_cheap &&
            (dear == slack->n_steps || step_price(slack, cheap) <= step_price(slack, dear));
        int k = cheap_next ? cheap++ : dear++;
        double price = step_price(slack, k);
        if (total_price(*clearing) <= price)
            return;
        StkClearing beyond = respond(slack, response, clearing->net_demand - slack->steps[k].width);
        if (total_price(beyond) < price) {
            *clearing = clear_at_price(slack, response, beyond, *clearing, price);
            return;
        }
        *clearing = beyond;
    }
}
