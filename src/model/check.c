#include "model/check-private.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>
#include <math.h>

const StkChoice stk_rule_choices[] = {
    {"availability", N_("Availability")},
    {"min_up", N_("Minimum up time")},
    {"min_down", N_("Minimum down time")},
    {"output", N_("Output limits")},
    {"ramp", N_("Ramp limit")},
    {"startup_limit", N_("Start-up limit")},
    {"shutdown_limit", N_("Shut-down limit")},
    {"zone", N_("Prohibited zone")},
    {"switches", N_("Most starts and stops")},
    {"energy", N_("Energy limit")},
    {"reserve_sold", N_("Reserve sold")},
    {"crew", N_("Crew limit")},
    {"demand", N_("Demand")},
    {"reserve", N_("Reserve")},
    {"renewable", N_("Renewable limits")},
    {"line", N_("Line limit")},
    {NULL},
};

static void fault_free(gpointer data)
{
    StkFault *fault = data;

    g_array_unref(fault->units);
    g_free(fault->message);
    g_free(fault);
}

GPtrArray *stk_faults_new(void)
{
    return g_ptr_array_new_with_free_func(fault_free);
}

StkFault *stk_faults_add(GPtrArray *faults, StkRule rule, int period, int unit, double mw,
                         char *message)
{
    StkFault *fault = g_new(StkFault, 1);

    *fault = (StkFault){rule, period, g_array_new(FALSE, FALSE, sizeof(int)), mw};
    fault->message = message;
    if (unit >= 0)
        g_array_append_val(fault->units, unit);
    g_ptr_array_add(faults, fault);
    return fault;
}

StkFault *stk_checker_fault(StkChecker *checker, StkRule rule, int t, int unit, double mw,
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
    return stk_faults_add(checker->verdict->faults, rule, t, unit, isfinite(mw) ? mw : 0, message);
}

static const char *mw(const StkChecker *checker, double power)
{
    return stk_phrase_mw(checker->words, power);
}

static void check_renewable(StkChecker *checker, int index)
{
    const StkProblem *problem = checker->problem;
    const StkSource *source = &problem->renewables[index];
    StkVerdict *verdict = checker->verdict;

    for (int t = 0; t < problem->n_periods; t++) {
        double power = checker->schedule->renewable[index * problem->n_periods + t];
        double low = source->low[t], high = source->high[t];
        StkTotals cell = {.energy = problem->step * power,
                          .energy_income = problem->step * power * problem->price[t]};

        if (!(power >= low - STK_MW_TOLERANCE && power <= high + STK_MW_TOLERANCE))
            stk_checker_fault(checker, STK_RULE_RENEWABLE, t, -1, fmax(low - power, power - high),
                              _("%s gives %s, outside its output limits of %s to %s."),
                              source->name, mw(checker, power), mw(checker, low),
                              mw(checker, high));
        verdict->generation[t] += power;
        verdict->curtailed[t] += fmax(0, high - power);
        stk_totals_add(&verdict->by_renewable[index], &cell);
        stk_totals_add(&verdict->by_period[t], &cell);
    }
}

static gboolean starts_in(const StkChecker *checker, int unit, int t)
{
    StkEvent event = checker->verdict->event[unit * checker->problem->n_periods + t];

    return event == STK_EVENT_HOT_START || event == STK_EVENT_COLD_START;
}

static void report_crew(StkChecker *checker, int plant, int t, int starts)
{
    const StkProblem *problem = checker->problem;
    StkFault *fault = stk_checker_fault(
        checker, STK_RULE_CREW, t, -1, 0, _("Starts at %s come to %d; its crew can manage %d."),
        problem->plants[plant], starts, (int)problem->max_starts_per_plant);

    for (int i = 0; i < problem->n_units; i++)
        if (problem->units[i].plant == plant && starts_in(checker, i, t))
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
            starts[problem->units[i].plant] += starts_in(checker, i, t);
    for (int plant = 0; plant < problem->n_plants; plant++)
        if (starts[plant] > problem->max_starts_per_plant)
            report_crew(checker, plant, t, starts[plant]);
}

static void check_balance(StkChecker *checker, int t)
{
    const StkProblem *problem = checker->problem;
    StkVerdict *verdict = checker->verdict;
    double excess = verdict->generation[t] - problem->demand[t];
    double margin = verdict->reserve[t] - problem->reserve[t];

    if (excess > STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_DEMAND, t, -1, excess,
                          _("%s more than the demand of %s."), mw(checker, excess),
                          mw(checker, problem->demand[t]));
    if (problem->must_serve && excess < -STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_DEMAND, t, -1, -excess,
                          _("%s short of the demand of %s."), mw(checker, -excess),
                          mw(checker, problem->demand[t]));
    if (problem->must_serve && margin < -STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_RESERVE, t, -1, -margin,
                          _("%s short of the reserve of %s."), mw(checker, -margin),
                          mw(checker, problem->reserve[t]));
    if (problem->sells_reserve && margin > STK_MW_TOLERANCE)
        stk_checker_fault(checker, STK_RULE_RESERVE_SOLD, t, -1, margin,
                          _("%s more reserve is sold than the %s that the market buys."),
                          mw(checker, margin), mw(checker, problem->reserve[t]));
    if (t == 0 || margin < verdict->lowest_margin) {
        verdict->lowest_margin = margin;
        verdict->lowest_margin_period = t;
    }
}

static void check_lines(StkChecker *checker, int t)
{
    const StkProblem *problem = checker->problem;
    int n_periods = problem->n_periods;
    g_autofree double *injected = g_new0(double, problem->n_buses);

    for (int i = 0; i < problem->n_units; i++)
        injected[problem->units[i].bus] += checker->schedule->power[i * n_periods + t];
    for (int i = 0; i < problem->n_renewables; i++)
        injected[problem->renewables[i].bus] += checker->schedule->renewable[i * n_periods + t];
    for (int i = 0; i < problem->n_lines; i++) {
        const StkBranch *line = &problem->lines[i];
        double flow = 0;
        for (int bus = 0; bus < problem->n_buses; bus++)
            flow += line->factor[bus] * injected[bus];
        checker->verdict->flow[i * n_periods + t] = flow;
        if (fabs(flow) > line->limit + STK_MW_TOLERANCE)
            stk_checker_fault(checker, STK_RULE_LINE, t, -1, fabs(flow) - line->limit,
                              _("The line %s carries %s; its limit is %s."), line->name,
                              mw(checker, fabs(flow)), mw(checker, line->limit));
    }
}

static StkVerdict *verdict_new(const StkProblem *problem)
{
    gsize n_periods = (gsize)problem->n_periods, cells = n_periods * (gsize)problem->n_units;
    gsize flows = n_periods * (gsize)problem->n_lines;
    StkVerdict *verdict = g_new(StkVerdict, 1);

    *verdict = (StkVerdict){
        .faults = stk_faults_new(),
        .by_unit = g_new0(StkTotals, problem->n_units),
        .by_renewable = g_new0(StkTotals, problem->n_renewables),
        .by_period = g_new0(StkTotals, n_periods),
        .event = g_new0(guint8, cells),
        .unit_reserve = g_new0(double, cells),
        .reserve = g_new0(double, n_periods),
        .generation = g_new0(double, n_periods),
        .curtailed = g_new0(double, n_periods),
        .flow = g_new0(double, flows),
    };
    return verdict;
}

/* Faults of the whole horizon, whose period is -1, go last. */
static int compare_periods(gconstpointer a, gconstpointer b)
{
    guint p = (guint)(*(StkFault *const *)a)->period, q = (guint)(*(StkFault *const *)b)->period;

    return (p > q) - (p < q);
}

StkVerdict *stk_check(const StkProblem *problem, const StkSchedule *schedule)
{
    g_return_val_if_fail(stk_schedule_fits(schedule, problem), NULL);

    g_autoptr(StkPhrases) words = stk_phrases_new();
    StkVerdict *verdict = verdict_new(problem);
    StkChecker checker = {problem, schedule, verdict, words};

    for (int i = 0; i < problem->n_units; i++)
        stk_check_unit(&checker, i);
    for (int i = 0; i < problem->n_renewables; i++)
        check_renewable(&checker, i);
    for (int t = 0; t < problem->n_periods; t++) {
        check_crews(&checker, t);
        check_balance(&checker, t);
        if (problem->n_lines > 0)
            check_lines(&checker, t);
        stk_totals_add(&verdict->total, &verdict->by_period[t]);
    }
    verdict->value =
        problem->for_profit ? verdict->total.income - verdict->total.cost : verdict->total.cost;
    g_ptr_array_sort(verdict->faults, compare_periods);
    return verdict;
}

gboolean stk_schedule_fits(const StkSchedule *schedule, const StkProblem *problem)
{
    return schedule->n_units == problem->n_units && schedule->n_periods == problem->n_periods &&
           schedule->n_renewables == problem->n_renewables;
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
    g_free(verdict->by_unit);
    g_free(verdict->by_renewable);
    g_free(verdict->by_period);
    g_free(verdict->event);
    g_free(verdict->unit_reserve);
    g_free(verdict->reserve);
    g_free(verdict->generation);
    g_free(verdict->curtailed);
    g_free(verdict->flow);
    g_free(verdict);
}
