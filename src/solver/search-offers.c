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

void stk_priced_schedule_clear(StkPricedSchedule *priced)
{
    g_clear_pointer(&priced->schedule, stk_schedule_free);
    g_clear_pointer(&priced->prices, stk_prices_free);
    g_clear_pointer(&priced->check, stk_full_check_free);
}

void stk_search_swap_best(StkSearch *search, StkPricedSchedule *other)
{
    StkPricedSchedule was = {search->best, search->prices, search->check, search->loss};
    search->best = other->schedule;
    search->prices = other->prices;
    search->check = other->check;
    search->loss = other->loss;
    *other = was;
}

/* Leaves in `offer` whatever is no longer needed. */
static void keep_if_best(StkSearch *search, StkPricedSchedule *offer)
{
    g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&search->lock);
    if (!(offer->loss < search->loss))
        return;
    stk_search_swap_best(search, offer);
    if (search->prices) {
        stk_priced_schedule_clear(&search->priced);
    } else if (!search->parent && offer->prices && offer->prices->seconds > QUICK_DISPATCH) {
        search->priced = *offer;
        *offer = (StkPricedSchedule){0};
    }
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

/* The time limit does not cut a full check short, since the run would need it anyway. */
static gboolean is_cancelled(gpointer data)
{
    StkSearch *search = data;
    return stk_search_interrupted(search) && g_cancellable_is_cancelled(search->hooks.cancellable);
}

static double loss_if_valid(const StkSearch *search, const StkVerdict *verdict)
{
    return verdict->faults->len > 0 ? INFINITY : stk_verdict_loss(search->problem, verdict);
}

static void check_in_full(StkSearch *search, const StkSchedule *schedule, StkPricedSchedule *offer)
{
    offer->check = stk_full_check_new(search->problem, schedule, is_cancelled, search);
    offer->loss = offer->check ? loss_if_valid(search, offer->check->whole) : INFINITY;
}

static double checked_loss(StkSearch *search, const StkSchedule *schedule)
{
    if (search->judge)
        return search->judge(schedule, search->judge_data);
    g_autoptr(StkVerdict) verdict = stk_search_check(search, schedule);
    return loss_if_valid(search, verdict);
}

static double offer_with(StkSearch *search, const StkSchedule *schedule, const StkPrices *prices)
{
    g_auto(StkPricedSchedule) offer = {0};
    if (search->checks_in_full)
        check_in_full(search, schedule, &offer);
    else
        offer.loss = checked_loss(search, schedule);
    double loss = offer.loss;
    if (loss < stk_search_best_loss(search)) {
        offer.schedule = stk_schedule_copy(schedule);
        offer.prices = prices ? stk_prices_copy(prices) : NULL;
        keep_if_best(search, &offer);
    }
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
    if (!(stk_search_best_loss(branch) < stk_search_best_loss(search)) ||
        (search->checks_in_full && is_cancelled(search)))
        return;
    g_mutex_lock(&branch->lock);
    g_auto(StkPricedSchedule) offer = {stk_schedule_copy(branch->best),
                                       branch->prices ? stk_prices_copy(branch->prices) : NULL,
                                       .loss = branch->loss};
    g_mutex_unlock(&branch->lock);
    if (search->checks_in_full)
        check_in_full(search, offer.schedule, &offer);
    keep_if_best(search, &offer);
}
