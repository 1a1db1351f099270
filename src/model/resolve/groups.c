/* Limits and reserve products, with their members as numbers. */
#include "model/members.h"
#include "model/resolve/resolver.h"

static void lay_windows(StkResolver *resolver, StkGroupLimit *limit, const StkLimit *given)
{
    const StkProblem *problem = resolver->problem;
    int first = isnan(given->from) ? 0 : (int)given->from - 1;
    int last = isnan(given->to) ? problem->n_periods : (int)given->to;
    int end = MIN(last, problem->n_periods);
    int size =
        given->every > 0 ? (int)fmin(round(given->every / problem->step), 1e9) : last - first;

    size = stk_limit_is_momentary(given->quantity) ? 1 : MAX(size, 1);
    limit->windows = stk_resolver_new0(resolver, StkLimitWindow, MAX(end - first, 0) / size);
    for (int t = first; t < end; t += size) {
        gboolean is_whole = size <= end - t;
        limit->windows[limit->n_windows++] = (StkLimitWindow){
            t, is_whole ? t + size : end, is_whole ? given->min : -INFINITY, given->max};
    }
}

static StkGroupLimit resolve_limit(StkResolver *resolver, const StkRoster *roster,
                                   const StkLimit *given)
{
    const StkProblem *problem = resolver->problem;
    g_autofree guint8 *belongs = stk_roster_select(roster, given->members);
    gboolean is_of_power =
        given->quantity == STK_LIMIT_ENERGY || given->quantity == STK_LIMIT_POWER;
    int n_candidates = is_of_power ? problem->n_assets : problem->n_units;
    StkGroupLimit limit = {
        .name = given->name,
        .quantity = given->quantity,
        .members = stk_resolver_new0(resolver, int, n_candidates),
        .penalty = stk_price_or_hard(given->penalty) *
                   (stk_limit_is_momentary(given->quantity) ? problem->step : 1),
    };

    for (int i = 0; i < n_candidates; i++)
        if (belongs[i])
            limit.members[limit.n_members++] = i;
    lay_windows(resolver, &limit, given);
    return limit;
}

static StkProduct resolve_product(StkResolver *resolver, const StkRoster *roster,
                                  const StkReserve *given)
{
    const StkProblem *problem = resolver->problem;
    StkProduct product = {
        .name = given->name,
        .direction = given->direction,
        .requirement = stk_resolver_vary(resolver, given, "requirement"),
        .price = problem->for_profit ? stk_resolver_vary(resolver, given, "price")
                                     : stk_resolver_fill(resolver, NULL, 0),
        .minutes = given->minutes,
        .shortfall_price = stk_price_or_hard(given->shortfall_price),
        .may_hold = stk_resolver_keep(resolver, stk_roster_select(roster, given->members)),
        .may_hold_off = stk_resolver_new0(resolver, guint8, problem->n_units),
    };

    for (int i = 0; i < problem->n_assets; i++)
        product.may_hold[i] = product.may_hold[i] && problem->assets[i].holds_reserve;
    for (int i = 0; i < problem->n_units; i++) {
        double minutes = problem->units[i].start_minutes;
        product.may_hold_off[i] =
            product.may_hold[i] && given->offline && isfinite(minutes) && minutes <= given->minutes;
    }
    return product;
}

void stk_resolve_groups(StkResolver *resolver)
{
    StkProblem *problem = resolver->problem;
    const GPtrArray *limits = resolver->fleet->limits, *products = resolver->fleet->reserves;

    if (limits->len + products->len == 0)
        return;

    g_autoptr(StkRoster) roster = stk_roster_new(problem->input);
    problem->n_limits = (int)limits->len;
    problem->limits = stk_resolver_new0(resolver, StkGroupLimit, limits->len);
    for (guint i = 0; i < limits->len; i++)
        problem->limits[i] = resolve_limit(resolver, roster, limits->pdata[i]);
    problem->n_products = (int)products->len;
    problem->products = stk_resolver_new0(resolver, StkProduct, products->len);
    for (guint i = 0; i < products->len; i++)
        problem->products[i] = resolve_product(resolver, roster, products->pdata[i]);
    problem->features |=
        (limits->len > 0 ? STK_FEATURE_LIMITS : 0) | (products->len > 0 ? STK_FEATURE_PRODUCTS : 0);
}
