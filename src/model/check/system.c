/* The rules that tie all assets together, and the verdict. */
#include "model/check/checker.h"
#include "model/check/offer.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <math.h>

StkFault *stk_checker_fault(StkChecker *checker, StkRule rule, int t, int asset, double mw,
                            const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    g_ptr_array_set_size(checker->words, 0);

    g_autofree char *label =
        t >= 0 ? stk_profile_period_label(checker->problem->input->profile, t) : NULL;
    char *message = label ? g_strconcat(label, ": ", cause, NULL) : g_strdup(cause);
    gboolean is_unit = asset < checker->problem->n_units;
    StkFault *fault = stk_faults_add(checker->verdict->faults, rule, t, is_unit ? asset : -1,
                                     isfinite(mw) ? mw : 0, message);
    if (!is_unit)
        g_ptr_array_add(fault->others, g_strdup(checker->problem->assets[asset].name));
    return fault;
}

void stk_checker_book(StkChecker *checker, int asset, int t, const StkTotals *cell)
{
    if (asset >= 0 && t < checker->verdict->n_counted)
        stk_totals_add(&checker->verdict->by_asset[asset], cell);
    stk_totals_add(&checker->verdict->by_period[t], cell);
}

void stk_checker_supply(StkChecker *checker, int asset, int t, double power, double reserve,
                        StkTotals *cell)
{
    const StkProblem *problem = checker->problem;
    StkVerdict *verdict = checker->verdict;

    verdict->unit_reserve[(gsize)asset * problem->n_periods + t] = reserve;
    verdict->reserve[t] += reserve;
    verdict->generation[t] += power;
    cell->energy = problem->step * power;
    cell->energy_income = cell->energy * problem->price[t];
    stk_checker_book(checker, asset, t, cell);
}

static const char *mw(const StkChecker *checker, double power)
{
    return stk_phrase_mw(checker->words, power);
}

static void report_crew(StkChecker *checker, int plant, int t, int starts)
{
    const StkProblem *problem = checker->problem;
    StkFault *fault = stk_checker_fault(
        checker, STK_RULE_CREW, t, -1, 0, _("Starts at %s come to %d; its crew can manage %d."),
        problem->plants[plant], starts, (int)problem->max_starts_per_plant);

    for (int i = 0; i < problem->n_units; i++)
        if (problem->units[i].plant == plant && stk_checker_starts(checker, i, t))
            g_array_append_val(fault->units, i);
}

static void check_crews(StkChecker *checker, int t)
{
    const StkProblem *problem = checker->problem;

    if (checker->verdict->by_period[t].starts <= problem->max_starts_per_plant)
        return;

    g_autofree int *starts = g_new0(int, problem->n_plants + 1);
    for (int i = 0; i < problem->n_units; i++)
        if (problem->units[i].plant >= 0)
            starts[problem->units[i].plant] += stk_checker_starts(checker, i, t);
    for (int plant = 0; plant < problem->n_plants; plant++)
        if (starts[plant] > problem->max_starts_per_plant)
            report_crew(checker, plant, t, starts[plant]);
}

/* Returns the demand that is left unserved at a price. */
static double check_unserved(StkChecker *checker, int t)
{
    const StkProblem *problem = checker->problem;
    double sum = 0;

    for (int bus = 0; bus < checker->schedule->n_rows[STK_OUTPUT_UNSERVED]; bus++) {
        double unserved = stk_schedule_row(checker->schedule, STK_OUTPUT_UNSERVED, bus)[t];
        double most = problem->most_unserved[(gsize)bus * problem->n_periods + t];
        if (unserved == 0)
            continue;
        StkTotals cell = {
            .unserved_cost = problem->step * problem->unserved_price * fmax(0, unserved),
            .unserved = unserved > STK_MW_TOLERANCE ? problem->step * unserved : 0,
        };
        gboolean fits = unserved >= -STK_MW_TOLERANCE && unserved <= most + STK_MW_TOLERANCE;
        if (!fits && problem->has_grid)
            stk_checker_fault(checker, STK_RULE_DEMAND, t, -1, fmax(-unserved, unserved - most),
                              _("%s is left unserved at %s, where the demand is %s."),
                              mw(checker, unserved), problem->buses[bus].name, mw(checker, most));
        else if (!fits)
            stk_checker_fault(checker, STK_RULE_DEMAND, t, -1, fmax(-unserved, unserved - most),
                              _("%s is left unserved where the demand is %s."),
                              mw(checker, unserved), mw(checker, most));
        stk_checker_book(checker, -1, t, &cell);
        sum += unserved;
    }
    return sum;
}

static void price_shortfall(StkChecker *checker, int t, double shortfall)
{
    const StkProblem *problem = checker->problem;
    double shown = shortfall > STK_MW_TOLERANCE ? shortfall : 0;
    StkTotals cell = {
        .shortfall_cost = problem->step * problem->reserve_shortfall_price * shortfall,
        .missed_reserve = problem->step * shown,
    };

    checker->verdict->reserve_shortfall[t] = shown;
    stk_checker_book(checker, -1, t, &cell);
}

static void check_balance(StkChecker *checker, int t)
{
    const StkProblem *problem = checker->problem;
    StkVerdict *verdict = checker->verdict;
    double excess = verdict->generation[t] + check_unserved(checker, t) - problem->demand[t];
    double margin = verdict->reserve[t] - problem->reserve[t];

    if (excess > STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_DEMAND, t, -1, excess,
                          _("%s more than the demand of %s."), mw(checker, excess),
                          mw(checker, problem->demand[t]));
    if (problem->must_serve && excess < -STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_DEMAND, t, -1, -excess,
                          _("%s short of the demand of %s."), mw(checker, -excess),
                          mw(checker, problem->demand[t]));
    if (problem->features & STK_FEATURE_RESERVE_SHORTFALL)
        price_shortfall(checker, t, fmax(0, -margin));
    else if (problem->must_serve && margin < -STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_RESERVE, t, -1, -margin,
                          _("%s short of the reserve of %s."), mw(checker, -margin),
                          mw(checker, problem->reserve[t]));
    if (problem->sells_reserve && margin > STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_RESERVE_SOLD, t, -1, margin,
                          _("%s more reserve is sold than the %s that the market buys."),
                          mw(checker, margin), mw(checker, problem->reserve[t]));
    if (t == 0 || (t < verdict->n_counted && margin < verdict->lowest_margin)) {
        verdict->lowest_margin = margin;
        verdict->lowest_margin_period = t;
    }
}

static StkVerdict *verdict_new(const StkProblem *problem)
{
    gsize n_periods = (gsize)problem->n_periods, cells = n_periods * (gsize)problem->n_units;
    StkVerdict *verdict = g_new(StkVerdict, 1);

    *verdict = (StkVerdict){
        .faults = stk_faults_new(),
        .by_asset = g_new0(StkTotals, problem->n_assets + 1),
        .by_period = g_new0(StkTotals, n_periods),
        .event = g_new0(guint8, cells),
        .unit_reserve = g_new0(double, n_periods * problem->n_assets),
        .reserve = g_new0(double, n_periods),
        .generation = g_new0(double, n_periods),
        .curtailed = g_new0(double, n_periods),
        .worst_loss = g_new0(int, n_periods *stk_problem_n_rows(problem, STK_ROWS_SECURED_LINES)),
    };
    verdict->by_unit = verdict->by_asset;
    verdict->by_renewable = verdict->by_asset + problem->first_asset[STK_ASSET_RENEWABLE];
    for (int output = STK_END_OF_PRICES; output < STK_N_OUTPUTS; output++)
        G_STRUCT_MEMBER(double *, verdict, stk_outputs[output].offset) =
            g_new0(double, n_periods *stk_problem_n_rows(problem, stk_outputs[output].rows));
    return verdict;
}

/* Faults of the whole horizon, whose period is -1, go last. */
static int compare_periods(gconstpointer a, gconstpointer b)
{
    guint p = (guint)(*(StkFault *const *)a)->period, q = (guint)(*(StkFault *const *)b)->period;

    return (p > q) - (p < q);
}

StkVerdict *stk_checker_run(StkChecker checker, int n_counted)
{
    const StkProblem *problem = checker.problem;

    g_return_val_if_fail(stk_schedule_fits(checker.schedule, problem), NULL);

    g_autoptr(StkPhrases) words = checker.words = stk_phrases_new();
    StkVerdict *verdict = checker.verdict = verdict_new(problem);

    stk_list_awards(&checker);
    verdict->n_counted = n_counted;
    for (int i = 0; i < problem->n_units; i++)
        stk_check_unit(&checker, i);
    for (int i = 0; i < problem->n_renewables; i++)
        stk_check_renewable(&checker, i);
    for (int i = 0; i < problem->n_stores; i++)
        stk_check_store(&checker, i);
    stk_check_rivers(&checker);
    for (int i = 0; i < problem->n_trades; i++)
        stk_check_trade(&checker, i);
    for (int i = 0; i < problem->n_limits; i++)
        stk_check_limit(&checker, i);
    for (int t = 0; t < problem->n_periods; t++) {
        check_crews(&checker, t);
        check_balance(&checker, t);
        stk_check_products(&checker, t);
    }
    if (problem->has_grid)
        stk_check_grid(&checker);
    for (int t = 0; t < n_counted; t++)
        stk_totals_add(&verdict->total, &verdict->by_period[t]);
    verdict->value =
        problem->for_profit ? verdict->total.income - verdict->total.cost : verdict->total.cost;
    g_ptr_array_sort(verdict->faults, compare_periods);
    g_free(checker.awarded);
    g_free(checker.awarded_from);
    return verdict;
}

StkVerdict *stk_check(const StkProblem *problem, const StkSchedule *schedule)
{
    return stk_checker_run((StkChecker){problem, schedule}, problem->n_periods);
}

StkVerdict *stk_check_counting(const StkProblem *problem, const StkSchedule *schedule,
                               int n_counted)
{
    return stk_checker_run((StkChecker){problem, schedule}, n_counted);
}

StkVerdict *stk_check_offer(const StkProblem *problem, const StkSchedule *schedule)
{
    return stk_check_offer_until(problem, schedule, NULL, NULL);
}

StkVerdict *stk_check_offer_until(const StkProblem *problem, const StkSchedule *schedule,
                                  StkStopFunc should_stop, gpointer data)
{
    StkChecker checker = {problem, schedule, .is_offer = TRUE, .should_stop = should_stop,
                          .data = data};

    return stk_checker_run(checker, problem->n_periods);
}

gboolean stk_values_agree(double claimed, double value)
{
    return fabs(claimed - value) <= 0.01 + 1e-8 * fabs(value);
}

void stk_verdict_free(StkVerdict *verdict)
{
    if (!verdict)
        return;
    g_ptr_array_unref(verdict->faults);
    g_free(verdict->by_asset);
    g_free(verdict->by_period);
    g_free(verdict->event);
    g_free(verdict->unit_reserve);
    g_free(verdict->reserve);
    g_free(verdict->generation);
    g_free(verdict->curtailed);
    g_free(verdict->worst_loss);
    for (int output = STK_END_OF_PRICES; output < STK_N_OUTPUTS; output++)
        g_free(G_STRUCT_MEMBER(double *, verdict, stk_outputs[output].offset));
    g_free(verdict);
}
