#include "model/shortfalls.h"

#include "model/phrase.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

typedef struct {
    const StkProblem *problem;
    const StkVerdict *verdict;
    StkPhrases *words;
    GPtrArray *list;
} Lister;

static void shortfall_free(gpointer data)
{
    g_free(((StkShortfall *)data)->message);
    g_free(data);
}

/* `missed` is per period. Returns NULL, and adds nothing, if all of it is zero. */
static StkShortfall *add(Lister *lister, StkRule rule, const char *name, const double *missed,
                         double scale)
{
    StkShortfall found = {rule, name};

    for (int t = 0; t < lister->verdict->n_counted; t++) {
        if (missed[t] <= STK_MW_TOLERANCE)
            continue;
        found.amount += scale * missed[t];
        if (found.n_periods++ == 0 || missed[t] > missed[found.worst_period])
            found.worst_period = t;
    }
    if (found.n_periods == 0)
        return NULL;
    g_ptr_array_add(lister->list, g_memdup2(&found, sizeof found));
    return lister->list->pdata[lister->list->len - 1];
}

static const char *quantity(Lister *lister, double value, const char *measure)
{
    g_autofree char *number = stk_format_short(value, 1);

    return stk_phrase(lister->words, g_strconcat(number, measure ? " " : NULL, measure, NULL));
}

static void add_power(Lister *lister, StkRule rule, const char *name, const double *missed)
{
    StkShortfall *found = add(lister, rule, name, missed, lister->problem->step);

    if (!found)
        return;

    const char *time = stk_phrase_hours(lister->words, found->n_periods * lister->problem->step);
    const char *worst = quantity(lister, missed[found->worst_period], "MW");
    const char *when =
        stk_phrase_period(lister->words, lister->problem->input->profile, found->worst_period);
    if (rule == STK_RULE_DEMAND)
        found->message =
            g_strdup_printf(_("%s of demand is unserved, over %s; at worst %s, at %s."),
                            quantity(lister, found->amount, "MWh"), time, worst, when);
    else if (rule == STK_RULE_RESERVE)
        found->message = g_strdup_printf(
            _("The spinning reserve is missed for %s; at worst by %s, at %s."), time, worst, when);
    else
        found->message = g_strdup_printf(
            _("The reserve %s is missed for %s; at worst by %s, at %s."), name, time, worst, when);
}

static void add_limit(Lister *lister, int index)
{
    const StkProblem *problem = lister->problem;
    const StkGroupLimit *limit = &problem->limits[index];
    const double *use = lister->verdict->limit_use + (gsize)index * problem->n_periods;
    g_autofree double *missed = g_new0(double, problem->n_periods);

    for (int w = 0; w < limit->n_windows; w++) {
        const StkLimitWindow *window = &limit->windows[w];
        double sum = 0;
        for (int t = window->first; t < window->end; t++)
            sum += use[t];
        double miss = fmax(window->min - sum, sum - window->max);
        missed[window->first] = miss > STK_MW_TOLERANCE * (window->end - window->first) ? miss : 0;
    }

    StkShortfall *found = add(lister, STK_RULE_LIMIT, limit->name, missed, 1);
    if (!found)
        return;

    const char *worst =
        quantity(lister, missed[found->worst_period], stk_limit_measure(limit->quantity));
    const char *when =
        stk_phrase_period(lister->words, problem->input->profile, found->worst_period);
    if (found->n_periods == 1)
        found->message = g_strdup_printf(
            _("The limit %s is broken at its penalty, by %s, from %s."), limit->name, worst, when);
    else
        found->message = g_strdup_printf(
            g_dngettext(GETTEXT_PACKAGE,
                        "The limit %s is broken %d time at its penalty; at worst by %s, from %s.",
                        "The limit %s is broken %d times at its penalty; at worst by %s, from %s.",
                        found->n_periods),
            limit->name, found->n_periods, worst, when);
}

GPtrArray *stk_list_shortfalls(const StkProblem *problem, const StkSchedule *schedule,
                               const StkVerdict *verdict)
{
    g_autoptr(StkPhrases) words = stk_phrases_new();
    g_autofree double *unserved = g_new0(double, problem->n_periods);
    Lister lister = {problem, verdict, words, g_ptr_array_new_with_free_func(shortfall_free)};

    for (int bus = 0; bus < schedule->n_rows[STK_OUTPUT_UNSERVED]; bus++)
        for (int t = 0; t < problem->n_periods; t++)
            unserved[t] += stk_schedule_row(schedule, STK_OUTPUT_UNSERVED, bus)[t];
    add_power(&lister, STK_RULE_DEMAND, NULL, unserved);
    if (problem->features & STK_FEATURE_RESERVE_SHORTFALL)
        add_power(&lister, STK_RULE_RESERVE, NULL, verdict->reserve_shortfall);
    for (int p = 0; p < problem->n_products; p++)
        if (isfinite(problem->products[p].shortfall_price))
            add_power(&lister, STK_RULE_PRODUCT, problem->products[p].name,
                      verdict->product_shortfall + (gsize)p * problem->n_periods);
    for (int i = 0; i < problem->n_limits; i++)
        if (isfinite(problem->limits[i].penalty))
            add_limit(&lister, i);
    return lister.list;
}
