/* Reserve products and limits: the rules over groups of assets. */
#include "model/check/checker.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>

#define AWARD_TOLERANCE (10 * STK_MW_TOLERANCE)

static const char *mw(const StkChecker *checker, double power)
{
    return stk_phrase_mw(checker->words, power);
}

static void name_other(StkFault *fault, const char *name)
{
    g_ptr_array_add(fault->others, g_strdup(name));
}

static const double *awards_of(const StkChecker *checker, int product, int asset)
{
    return stk_schedule_row(checker->schedule, STK_OUTPUT_AWARD,
                            product * checker->problem->n_assets + asset);
}

static gboolean has_award(const StkChecker *checker, int product, int asset)
{
    const double *awards = awards_of(checker, product, asset);
    gboolean has_any = FALSE;

    for (int t = 0; t < checker->problem->n_periods; t++)
        has_any |= awards[t] != 0;
    return has_any;
}

void stk_list_awards(StkChecker *checker)
{
    const StkProblem *problem = checker->problem;
    GArray *awarded = g_array_new(FALSE, FALSE, sizeof(StkAwarded));

    checker->awarded_from = g_new0(int, problem->n_assets + 1);
    for (int asset = 0; asset < problem->n_assets; asset++) {
        for (int p = 0; p < problem->n_products; p++) {
            StkAwarded item = {p, awards_of(checker, p, asset)};
            if (stk_schedule_keeps_row(checker->schedule, STK_OUTPUT_AWARD,
                                       p * problem->n_assets + asset) &&
                has_award(checker, p, asset))
                g_array_append_val(awarded, item);
        }
        checker->awarded_from[asset + 1] = (int)awarded->len;
    }
    checker->awarded = (StkAwarded *)(gpointer)g_array_free(awarded, FALSE);
}

/* In the products of one direction that must be delivered within `minutes`. */
static double sum_awards(const StkChecker *checker, int asset, int t, StkDirection direction,
                         double minutes)
{
    double sum = 0;

    for (int k = checker->awarded_from[asset]; k < checker->awarded_from[asset + 1]; k++) {
        const StkProduct *product = &checker->problem->products[checker->awarded[k].product];
        if (product->direction == direction && product->minutes <= minutes)
            sum += checker->awarded[k].mw[t];
    }
    return sum;
}

static void check_award(StkChecker *checker, StkAwarded awarded, int asset, int t)
{
    const StkProblem *problem = checker->problem;
    const StkProduct *product = &problem->products[awarded.product];
    const char *name = problem->assets[asset].name;
    gboolean is_unit = asset < problem->n_units;
    gboolean runs = is_unit && checker->schedule->on[(gsize)asset * problem->n_periods + t];
    gboolean may = is_unit && !runs ? product->may_hold_off[asset] : product->may_hold[asset];
    double award = awarded.mw[t];

    if (!(award >= -AWARD_TOLERANCE && (may || award <= AWARD_TOLERANCE))) {
        name_other(stk_checker_fault(checker, STK_RULE_AWARD, t, asset, fabs(award),
                                     _("%s is given %s of %s, which it may not hold."), name,
                                     mw(checker, award), product->name),
                   product->name);
    } else if (runs && isfinite(product->minutes)) {
        const StkGenerator *unit = &problem->units[asset];
        double ramp = product->direction == STK_DIRECTION_UP ? unit->ramp_up : unit->ramp_down;
        double reach = ramp / problem->step * product->minutes / 60;
        double quick = sum_awards(checker, asset, t, product->direction, product->minutes);
        if (quick > reach + AWARD_TOLERANCE)
            name_other(
                stk_checker_fault(checker, STK_RULE_AWARD, t, asset, quick - reach,
                                  _("%s holds %s in time for %s, but its ramp limit allows %s."),
                                  name, mw(checker, quick), product->name, mw(checker, reach)),
                product->name);
    }
}

void stk_check_awards(StkChecker *checker, int asset, int t, double room_up, double room_down)
{
    if (checker->problem->n_products == 0)
        return;

    const char *name = checker->problem->assets[asset].name;
    double up = sum_awards(checker, asset, t, STK_DIRECTION_UP, INFINITY);
    double down = sum_awards(checker, asset, t, STK_DIRECTION_DOWN, INFINITY);

    room_up = fmax(0, room_up);
    room_down = fmax(0, room_down);
    if (up > room_up + AWARD_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_AWARD, t, asset, up - room_up,
                          _("%s holds %s of upward reserve, but has room for %s."), name,
                          mw(checker, up), mw(checker, room_up));
    if (down > room_down + AWARD_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_AWARD, t, asset, down - room_down,
                          _("%s holds %s of downward reserve, but has room for %s."), name,
                          mw(checker, down), mw(checker, room_down));
}

/* Adds up what the assets hold of each product. */
static void collect_awards(StkChecker *checker, int t)
{
    const StkProblem *problem = checker->problem;

    for (int asset = 0; asset < problem->n_assets; asset++) {
        for (int k = checker->awarded_from[asset]; k < checker->awarded_from[asset + 1]; k++) {
            StkAwarded awarded = checker->awarded[k];
            double award = awarded.mw[t], price = problem->products[awarded.product].price[t];
            if (award == 0)
                continue;
            check_award(checker, awarded, asset, t);
            checker->verdict->product_held[(gsize)awarded.product * problem->n_periods + t] +=
                award;
            if (price != 0)
                stk_checker_book(checker, asset, t,
                                 &(StkTotals){.reserve_income = problem->step * price * award});
        }
    }
}

void stk_check_products(StkChecker *checker, int t)
{
    const StkProblem *problem = checker->problem;

    if (problem->n_products > 0)
        collect_awards(checker, t);
    for (int p = 0; p < problem->n_products; p++) {
        const StkProduct *product = &problem->products[p];
        gsize cell = (gsize)p * problem->n_periods + t;
        double held = checker->verdict->product_held[cell], lack = product->requirement[t] - held;
        double shortfall = problem->must_serve ? fmax(0, lack) : 0;

        checker->verdict->product_shortfall[cell] = shortfall > STK_MW_TOLERANCE ? shortfall : 0;
        if (isfinite(product->shortfall_price))
            stk_checker_book(
                checker, -1, t,
                &(StkTotals){.shortfall_cost = problem->step * product->shortfall_price * shortfall,
                             .missed_reserve =
                                 problem->step * checker->verdict->product_shortfall[cell]});
        else if (shortfall > STK_MW_TOLERANCE)
            name_other(stk_checker_fault(checker, STK_RULE_PRODUCT, t, -1, shortfall,
                                         _("%s is %s short of its requirement of %s."),
                                         product->name, mw(checker, shortfall),
                                         mw(checker, product->requirement[t])),
                       product->name);
        if (problem->for_profit && -lack > STK_MW_TOLERANCE)
            name_other(stk_checker_fault(checker, STK_RULE_PRODUCT, t, -1, -lack,
                                         _("%s of %s is sold, but the market buys %s."),
                                         mw(checker, held), product->name,
                                         mw(checker, product->requirement[t])),
                       product->name);
    }
}

static double member_amount(const StkChecker *checker, StkLimitQuantity quantity, int asset, int t)
{
    const StkProblem *problem = checker->problem;
    double power = stk_schedule_power(checker->schedule, &problem->assets[asset])[t];

    if (quantity == STK_LIMIT_POWER || quantity == STK_LIMIT_ENERGY)
        return quantity == STK_LIMIT_POWER ? power : power * problem->step;
    if (!checker->schedule->on[(gsize)asset * problem->n_periods + t])
        return 0;
    if (quantity == STK_LIMIT_FUEL)
        return stk_checker_fuel(checker, asset, t);
    if (quantity == STK_LIMIT_CO2)
        return problem->step * problem->units[asset].co2_rate * power;
    return quantity == STK_LIMIT_RUNNING || stk_checker_starts(checker, asset, t);
}

static void report_window(StkChecker *checker, const StkGroupLimit *limit,
                          const StkLimitWindow *window, double sum)
{
    StkPhrases *words = checker->words;
    const char *measure =
        stk_settings_measure(checker->problem->input->settings, stk_limit_measure(limit->quantity));
    gboolean is_over = !(sum < window->min);
    double bound = is_over ? window->max : window->min;
    const char *total = stk_phrase_amount(words, sum, measure);

    if (window->end - window->first > 1) {
        const char *last =
            stk_phrase_period(words, checker->problem->input->profile, window->end - 1);
        total = stk_phrase(words, g_strdup_printf(_("%s by %s"), total, last));
    }
    name_other(stk_checker_fault(checker, STK_RULE_LIMIT, window->first, -1,
                                 limit->quantity == STK_LIMIT_POWER ? fabs(sum - bound) : 0,
                                 is_over ? _("The limit %s comes to %s; its maximum is %s.")
                                         : _("The limit %s comes to %s; its minimum is %s."),
                                 limit->name, total, stk_phrase_amount(words, bound, measure)),
               limit->name);
}

void stk_check_limit(StkChecker *checker, int index)
{
    const StkGroupLimit *limit = &checker->problem->limits[index];
    double *use = checker->verdict->limit_use + (gsize)index * checker->problem->n_periods;

    for (int w = 0; w < limit->n_windows; w++) {
        const StkLimitWindow *window = &limit->windows[w];
        double sum = 0;
        for (int t = window->first; t < window->end; t++) {
            for (int m = 0; m < limit->n_members; m++)
                use[t] += member_amount(checker, limit->quantity, limit->members[m], t);
            sum += use[t];
        }
        double miss = fmax(window->min - sum, sum - window->max);
        if (isfinite(limit->penalty))
            stk_checker_book(checker, -1, window->end - 1,
                             &(StkTotals){.penalty_cost = limit->penalty * fmax(0, miss)});
        else if (!(miss <= STK_MW_TOLERANCE * (window->end - window->first)))
            report_window(checker, limit, window, sum);
    }
}
