/* The result of a search, with the prices of its best schedule. */
#include "solver/search-private.h"

#include "solver/dispatch/result-prices.h"

/* After an interruption it may still take this long to find prices, or to better those at hand. */
#define PRICING_GRACE 0.3
#define SETTLING_GRACE 0.05
/* On a grid so large that all else after Stop is slow too. */
#define LARGE_GRID_GRACE 0.1

/* Dispatches the best schedule again, on the sides of its zones and choices. */
static void price_again(StkSearch *search, StkSearch *pricing)
{
    g_autoptr(StkSchedule) schedule = stk_schedule_copy(search->best);
    g_autoptr(StkPrices) prices = stk_prices_new(search->system);
    if (!stk_dispatch_near(search->system, schedule, prices, pricing))
        return;
    stk_prices_settle(prices, search->system, schedule, pricing);
    /* A schedule that came without prices was not dispatched, and may gain by it. */
    if (!search->prices)
        stk_search_offer(search, schedule);
    g_clear_pointer(&search->prices, stk_prices_free);
    search->prices = g_steal_pointer(&prices);
}

/* The prices that came with the best schedule, if any did, are valid but may be far from the merit
 * order. They are kept only if there is no time for better ones. */
static void find_prices(StkSearch *search)
{
    g_autoptr(StkOptions) options = stk_record_copy(search->options);
    gboolean is_dispatched = search->prices && search->prices->solved_blocks;
    double grace = is_dispatched ? SETTLING_GRACE : PRICING_GRACE;
    options->time_limit = MAX(stk_search_seconds_left(search), 0) + grace;
    StkSolveHooks hooks = {.cancellable = search->hooks.cancellable};
    if (g_cancellable_is_cancelled(hooks.cancellable)) {
        options->time_limit = search->checks_in_full ? MIN(grace, LARGE_GRID_GRACE) : grace;
        hooks.cancellable = NULL;
    }
    g_autoptr(StkSearch) pricing =
        stk_search_new_on(search->problem, search->system, options, NULL, &hooks);
    if (is_dispatched)
        stk_prices_settle(search->prices, search->system, search->best, pricing);
    else
        price_again(search, pricing);
}

/* Goes back to the last schedule that had prices, unless the best one can be given its own. */
static void price_or_go_back(StkSearch *search)
{
    if (!g_cancellable_is_cancelled(search->hooks.cancellable))
        find_prices(search);
    if (!search->prices && stk_search_interrupted(search)) {
        stk_search_swap_best(search, &search->priced);
        find_prices(search);
    }
    stk_priced_schedule_clear(&search->priced);
}

static StkOutcome outcome(const StkSearch *search)
{
    if (search->best)
        return stk_search_is_within_gap(search) ? STK_OUTCOME_OPTIMAL : STK_OUTCOME_FEASIBLE;
    return search->bound == INFINITY ? STK_OUTCOME_INFEASIBLE : STK_OUTCOME_NO_SOLUTION;
}

static StkStopReason stop_reason(const StkSearch *search)
{
    if (outcome(search) == STK_OUTCOME_OPTIMAL || outcome(search) == STK_OUTCOME_INFEASIBLE)
        return STK_STOP_FINISHED;
    if (g_cancellable_is_cancelled(search->hooks.cancellable))
        return STK_STOP_CANCELLED;
    if (stk_search_seconds_left(search) <= 0)
        return STK_STOP_TIME_LIMIT;
    return search->stalled ? STK_STOP_STALLED : STK_STOP_FINISHED;
}

StkResult *stk_search_make_result(StkSearch *search)
{
    StkResult *result = stk_result_new();
    result->stop_reason = stop_reason(search);
    if (search->priced.schedule) {
        double loss = search->loss;
        price_or_go_back(search);
        if (search->loss > loss)
            result->stop_reason = stop_reason(search);
    } else if (search->best) {
        find_prices(search);
    }
    result->outcome = outcome(search);
    result->value = stk_search_value_of(search, search->loss);
    result->bound = stk_search_value_of(search, stk_search_trusted_bound(search));
    result->schedule = stk_search_copy_best(search);
    result->check = g_steal_pointer(&search->check);
    if (search->prices)
        stk_result_take_prices(result, search->system, search->prices);
    g_mutex_lock(&search->lock);
    stk_search_report(search, TRUE);
    result->work = search->work;
    g_array_append_vals(result->history, search->history->data, search->history->len);
    result->restart = search->restart ? g_array_ref(search->restart) : NULL;
    g_mutex_unlock(&search->lock);
    result->seconds = stk_search_elapsed(search);
    return result;
}
