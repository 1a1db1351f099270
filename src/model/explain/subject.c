#include "model/explain/subject.h"

#include "model/availability.h"
#include "model/curve.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

/* Outputs this close to a limit are at it: the first, or for a small asset that share of its size.
 */
#define NEAR_MW 0.01
#define NEAR_SHARE 1e-3

const char *stk_subject_mw(const StkSubject *s, double power)
{
    return stk_phrase(s->words, stk_format_power(power));
}

const char *stk_subject_money(const StkSubject *s, double amount)
{
    return stk_phrase(s->words, stk_format_money(amount, 2, s->problem->input->settings->currency));
}

const char *stk_subject_period(const StkSubject *s, int t)
{
    return stk_phrase_period(s->words, s->problem->input->profile, t);
}

double stk_subject_near_mw(const StkSubject *s)
{
    return fmin(NEAR_MW, fmax(NEAR_SHARE * s->size, STK_MW_TOLERANCE));
}

double stk_subject_worth(const StkSubject *s, int t)
{
    const StkResult *result = s->run->result;

    if (s->problem->has_grid && result->bus_price)
        return stk_run_output(s->run, STK_OUTPUT_BUS_PRICE, s->problem->assets[s->index].bus)[t];
    if (!s->problem->must_serve &&
        s->run->verdict->generation[t] < s->problem->demand[t] - stk_subject_near_mw(s))
        return s->problem->price[t];
    return result->marginal_price ? result->marginal_price[t] : NAN;
}

const StkAvailability *stk_subject_ruling_row(const StkSubject *s)
{
    return stk_profile_ruling_row(s->problem->input->profile, s->problem->assets[s->index].name,
                                  s->t);
}

const char *stk_subject_awards(const StkSubject *s)
{
    const char *list = NULL;

    for (int p = 0; p < s->problem->n_products; p++) {
        double award =
            stk_run_output(s->run, STK_OUTPUT_AWARD, p * s->problem->n_assets + s->index)[s->t];
        if (award <= stk_subject_near_mw(s))
            continue;
        /* Translators: such as "20 MW of Fast up", which is a reserve product. */
        const char *one =
            stk_phrase(s->words, g_strdup_printf(_("%s of %s"), stk_subject_mw(s, award),
                                                 s->problem->products[p].name));
        list = list ? stk_phrase(s->words, g_strdup_printf(_("%s and %s"), list, one)) : one;
    }
    return list;
}

/* What giving `change` MW more adds to a limit's sum, with a start or a stop if it `switches`. */
static double effect_on(const StkSubject *s, StkLimitQuantity quantity, double change,
                        gboolean switches)
{
    double step = s->problem->step, power = s->power[s->t];

    switch (quantity) {
    case STK_LIMIT_ENERGY:
        return step * change;
    case STK_LIMIT_POWER:
        return change;
    case STK_LIMIT_CO2:
        return step * s->unit->co2_rate * change;
    case STK_LIMIT_FUEL:
        return step * (stk_curve_at(&s->unit->burn, power + change) -
                       (switches ? 0 : stk_curve_at(&s->unit->burn, power)));
    case STK_LIMIT_STARTS:
        return switches && (change > 0) == (s->t > s->first || s->carried) ? copysign(1, change)
                                                                           : 0;
    default:
        return switches ? copysign(1, change) : 0;
    }
}

static gboolean is_member(const StkGroupLimit *limit, int asset)
{
    for (int m = 0; m < limit->n_members; m++)
        if (limit->members[m] == asset)
            return TRUE;
    return FALSE;
}

static gboolean would_break(const StkSubject *s, int index, double change, gboolean switches)
{
    const StkGroupLimit *limit = &s->problem->limits[index];
    const double *use = stk_run_output(s->run, STK_OUTPUT_LIMIT_USE, index);

    for (int w = 0; w < limit->n_windows; w++) {
        const StkLimitWindow *window = &limit->windows[w];
        if (s->t < window->first || s->t >= window->end || !is_member(limit, s->index))
            continue;
        double effect = effect_on(s, limit->quantity, change, switches), sum = effect;
        for (int t = window->first; t < window->end; t++)
            sum += use[t];
        return change > 0 ? effect > 0 && sum > window->max : effect < 0 && sum < window->min;
    }
    return FALSE;
}

char *stk_subject_limit_reason(const StkSubject *s, double change, gboolean switches)
{
    for (int i = 0; i < s->problem->n_limits; i++) {
        const StkGroupLimit *limit = &s->problem->limits[i];
        if (!would_break(s, i, change, switches))
            continue;

        const double *price = stk_run_output(s->run, STK_OUTPUT_LIMIT_PRICE, i);
        const char *measure =
            stk_settings_measure(s->problem->input->settings, stk_limit_measure(limit->quantity));
        if (change < 0)
            return g_strdup_printf(_("It is needed for the minimum of the limit %s."), limit->name);
        if (!price || !(price[s->t] > STK_NEAR_MONEY) || !measure)
            return g_strdup_printf(_("The limit %s leaves no room for more."), limit->name);
        return g_strdup_printf(
            _("The limit %s leaves no room for more; one more %s would save %s."), limit->name,
            limit->quantity == STK_LIMIT_POWER ? "MWh" : measure,
            stk_subject_money(s, price[s->t]));
    }
    return NULL;
}

char *stk_run_explain(const StkRun *run, int asset, int t)
{
    static char *(*const explainers[STK_N_ASSET_KINDS])(StkSubject *) = {
        stk_explain_unit, stk_explain_renewable, stk_explain_store, stk_explain_station,
        stk_explain_trade};
    const StkProblem *problem = run->problem;
    const StkSchedule *schedule = run->result->schedule;

    g_return_val_if_fail(asset >= 0 && asset < problem->n_assets, NULL);
    g_return_val_if_fail(t >= 0 && t < problem->n_periods, NULL);
    if (!schedule)
        return g_strdup(_("This run has no schedule."));

    g_autoptr(StkPhrases) words = stk_phrases_new();
    StkSubject subject = {
        run,           problem, asset, t, stk_schedule_power(schedule, &problem->assets[asset]),
        .words = words};
    g_autofree char *reason = explainers[problem->assets[asset].kind](&subject);
    const char *awards = stk_subject_awards(&subject);
    g_autofree char *holding = awards ? g_strdup_printf(_("It holds %s."), awards) : NULL;
    g_autofree char *congestion = stk_subject_congestion(&subject);
    return g_strconcat(reason, holding ? " " : "", holding ? holding : "", congestion ? " " : NULL,
                       congestion, NULL);
}
