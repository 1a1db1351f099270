/* How a search takes schedules: each is checked, and the best is kept with its prices. */
#include "solver/search-private.h"

#include "model/check/offer.h"
#include "solver/dispatch.h"

#include <math.h>
#include <string.h>

/* Seconds. A check that is this quick is never cut short. */
#define QUICK_CHECK 0.04
/* Seconds. After a slower dispatch, Stop leaves no time for another. */
#define QUICK_DISPATCH 0.1

void stk_search_forget_priced(StkSearch *search)
{
    g_clear_pointer(&search->priced.schedule, stk_schedule_free);
    g_clear_pointer(&search->priced.prices, stk_prices_free);
}

/* Takes `schedule` and `prices`, which may be NULL. */
static void keep_if_best(StkSearch *search, StkSchedule *schedule, double loss, StkPrices *prices)
{
    g_autoptr(StkSchedule) other = schedule;
    g_autoptr(StkPrices) other_prices = prices;
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&search->lock);
    if (!(loss < search->loss))
        return;
    other = search->best;
    other_prices = search->prices;
    if (prices)
        stk_search_forget_priced(search);
    else if (!search->parent && other_prices && other_prices->seconds > QUICK_DISPATCH)
        search->priced = (StkPricedSchedule){g_steal_pointer(&other),
                                             g_steal_pointer(&other_prices), search->loss};
    search->best = schedule;
    search->prices = prices;
    search->loss = loss;
    stk_search_test_bound(search);
    stk_search_report(search, TRUE);
}

typedef struct {
    StkSearch *search;
    double began;
} TimedCheck;

static gboolean is_cut_short(gpointer data)
{
    const TimedCheck *check = data;
    return stk_search_elapsed(check->search) > check->began + QUICK_CHECK &&
           stk_search_interrupted(check->search);
}

StkVerdict *stk_search_check(StkSearch *search, const StkSchedule *schedule)
{
    return stk_check_offer_until(search->problem, schedule, is_cut_short,
                                 &(TimedCheck){search, stk_search_elapsed(search)});
}

static double checked_loss(StkSearch *search, const StkSchedule *schedule)
{
    if (search->judge)
        return search->judge(schedule, search->judge_data);
    g_autoptr(StkVerdict) verdict = stk_search_check(search, schedule);
    return verdict->faults->len > 0 ? INFINITY : stk_verdict_loss(search->problem, verdict);
}

static double offer_with(StkSearch *search, const StkSchedule *schedule, const StkPrices *prices)
{
    double loss = checked_loss(search, schedule);
    if (loss < stk_search_best_loss(search))
        keep_if_best(search, stk_schedule_copy(schedule), loss,
                     prices ? stk_prices_copy(prices) : NULL);
    return loss;
}

double stk_search_offer(StkSearch *search, const StkSchedule *schedule)
{
    return offer_with(search, schedule, NULL);
}

/* Those of the best schedule tell the next dispatch which rules bind. */
static StkPrices *prices_to_begin_with(StkSearch *search)
{
    StkPrices *prices = stk_search_copy_prices(search);
    return prices ? prices : stk_prices_new(search->system);
}

double stk_search_dispatch_and_offer(StkSearch *search, StkSchedule *schedule)
{
    g_autoptr(StkPrices) prices = prices_to_begin_with(search);
    return stk_dispatch(search->system, schedule, prices, search)
               ? offer_with(search, schedule, prices)
               : INFINITY;
}

double stk_search_dispatch_near_and_offer(StkSearch *search, StkSchedule *schedule)
{
    g_autoptr(StkPrices) prices = prices_to_begin_with(search);
    return stk_dispatch_near(search->system, schedule, prices, search)
               ? offer_with(search, schedule, prices)
               : INFINITY;
}

double stk_search_offer_commitment(StkSearch *search, const guint8 *on)
{
    const StkProblem *problem = search->problem;
    g_autoptr(StkSchedule) schedule = stk_schedule_compact_for(problem);
    memcpy(schedule->on, on, (gsize)problem->n_units * problem->n_periods);
    return stk_search_dispatch_and_offer(search, schedule);
}

void stk_search_adopt(StkSearch *search, StkSearch *branch)
{
    g_return_if_fail(search->problem == branch->problem);
    if (!(stk_search_best_loss(branch) < stk_search_best_loss(search)))
        return;
    g_mutex_lock(&branch->lock);
    double loss = branch->loss;
    StkSchedule *best = stk_schedule_copy(branch->best);
    StkPrices *prices = branch->prices ? stk_prices_copy(branch->prices) : NULL;
    g_mutex_unlock(&branch->lock);
    keep_if_best(search, best, loss, prices);
}
