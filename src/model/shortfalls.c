#include "model/shortfalls.h"

#include "model/phrase.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

#define MOST_LINES 5 /* that are listed one by one */
#define MOST_BUSES 3 /* that are named */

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

    const char *worst = quantity(
        lister, missed[found->worst_period],
        stk_settings_measure(lister->problem->input->settings, stk_limit_measure(limit->quantity)));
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

typedef struct {
    int row;
    double sum;
} Ranked;

static int compare_sums(gconstpointer a, gconstpointer b)
{
    const Ranked *p = a, *q = b;

    return (p->sum < q->sum) - (p->sum > q->sum);
}

/* The rows of a series in which anything is missed, the greatest first. */
static GArray *rank_rows(const Lister *lister, const double *missed, int n_rows)
{
    GArray *rows = g_array_new(FALSE, FALSE, sizeof(Ranked));

    for (int row = 0; row < n_rows; row++, missed += lister->problem->n_periods) {
        Ranked ranked = {row};
        for (int t = 0; t < lister->verdict->n_counted; t++)
            ranked.sum += missed[t] > STK_MW_TOLERANCE ? missed[t] : 0;
        if (ranked.sum > 0)
            g_array_append_val(rows, ranked);
    }
    g_array_sort(rows, compare_sums);
    return rows;
}

static void say_where_unserved(Lister *lister, const StkSchedule *schedule, StkShortfall *found)
{
    const StkProblem *problem = lister->problem;
    g_autoptr(GArray) buses = rank_rows(lister, schedule->unserved, problem->n_buses);
    g_autoptr(GString) names = g_string_new(NULL);

    for (guint i = 0; i < MIN(buses->len, MOST_BUSES); i++)
        g_string_append_printf(names, "%s%s", i > 0 ? ", " : "",
                               problem->buses[g_array_index(buses, Ranked, i).row].name);
    if (buses->len == 0)
        return;

    g_autofree char *what = found->message;
    found->message =
        g_strdup_printf(buses->len > MOST_BUSES ? _("%s It lies at several buses, above all at %s.")
                                                : _("%s It lies at %s."),
                        what, names->str);
}

static void add_line(Lister *lister, int index)
{
    const StkProblem *problem = lister->problem;
    gsize row = (gsize)index * problem->n_periods;
    const StkBranch *line = &problem->lines[index];
    const double *overload = lister->verdict->overload + row;
    StkShortfall *found = add(lister, STK_RULE_LINE, line->name, overload, problem->step);
    int t = found->worst_period;
    gboolean is_intact = fabs(lister->verdict->flow[row + t]) - line->limit[t] >= overload[t];
    int lost = is_intact ? -1 : lister->verdict->worst_loss[row + t];
    const char *time = stk_phrase_hours(lister->words, found->n_periods * problem->step);
    const char *worst = quantity(lister, overload[t], "MW");
    const char *when = stk_phrase_period(lister->words, problem->input->profile, t);

    if (lost < 0)
        found->message =
            g_strdup_printf(_("The line %s is overloaded for %s; at worst by %s, at %s."),
                            line->name, time, worst, when);
    else
        found->message = g_strdup_printf(
            _("The line %s is overloaded for %s; at worst by %s, at %s, if %s were lost."),
            line->name, time, worst, when, problem->lines[lost].name);
}

static void add_lines(Lister *lister)
{
    const StkProblem *problem = lister->problem;
    const double *overload = lister->verdict->overload;
    g_autoptr(GArray) lines = rank_rows(lister, overload, problem->n_lines);
    g_autofree double *others = g_new0(double, problem->n_periods);

    for (guint i = 0; i < lines->len; i++) {
        int line = g_array_index(lines, Ranked, i).row;
        if (i < MOST_LINES)
            add_line(lister, line);
        for (int t = 0; i >= MOST_LINES && t < problem->n_periods; t++)
            others[t] += overload[(gsize)line * problem->n_periods + t];
    }

    StkShortfall *found = add(lister, STK_RULE_LINE, NULL, others, problem->step);
    int more = (int)lines->len - MOST_LINES;
    if (found)
        found->message = g_strdup_printf(
            g_dngettext(GETTEXT_PACKAGE, "%d more line is overloaded, by %s in all.",
                        "%d more lines are overloaded, by %s in all.", more),
            more, quantity(lister, found->amount, "MWh"));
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
    if (problem->has_grid && lister.list->len > 0)
        say_where_unserved(&lister, schedule, lister.list->pdata[0]);
    if (problem->features & STK_FEATURE_RESERVE_SHORTFALL)
        add_power(&lister, STK_RULE_RESERVE, NULL, verdict->reserve_shortfall);
    for (int p = 0; p < problem->n_products; p++)
        if (isfinite(problem->products[p].shortfall_price))
            add_power(&lister, STK_RULE_PRODUCT, problem->products[p].name,
                      verdict->product_shortfall + (gsize)p * problem->n_periods);
    for (int i = 0; i < problem->n_limits; i++)
        if (isfinite(problem->limits[i].penalty))
            add_limit(&lister, i);
    if (problem->features & STK_FEATURE_OVERLOADS)
        add_lines(&lister);
    return lister.list;
}
