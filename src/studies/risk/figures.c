#include "studies/risk/figures.h"

#include "model/text.h"
#include "model/timeline.h"
#include "studies/packed.h"

#include <glib/gi18n-lib.h>

/* For each period, bus or cause, the values of the draws in which it is not zero. */
typedef struct {
    int count;
    GArray **lists;
} Tally;

static Tally tally_new(int count)
{
    Tally tally = {count, g_new(GArray *, count + 1)};

    for (int k = 0; k < count; k++)
        tally.lists[k] = g_array_new(FALSE, FALSE, sizeof(double));
    return tally;
}

static void tally_clear(Tally *tally)
{
    for (int k = 0; k < tally->count; k++)
        g_array_unref(tally->lists[k]);
    g_free(tally->lists);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Tally, tally_clear)

static gboolean tally_add(Tally *tally, GVariant *piece, gsize index)
{
    g_autoptr(GVariant) member = g_variant_get_child_value(piece, index);
    gsize length = 0;
    const double *pairs = g_variant_get_fixed_array(member, &length, sizeof(double));
    double before = -1;

    for (gsize k = 0; k + 1 < length; k += 2) {
        if (!(pairs[k] >= before + 1 && pairs[k] < tally->count && isfinite(pairs[k + 1])))
            return FALSE;
        before = pairs[k];
        g_array_append_val(tally->lists[(int)before], pairs[k + 1]);
    }
    return length % 2 == 0;
}

static StkEstimate *tally_means(const Tally *tally, int n_draws)
{
    StkEstimate *means = g_new(StkEstimate, tally->count + 1);

    for (int k = 0; k < tally->count; k++) {
        means[k] = stk_estimate_sparse_mean((const double *)(gpointer)tally->lists[k]->data,
                                            (int)tally->lists[k]->len, n_draws);
        means[k].low = means[k].mean >= 0 ? MAX(0, means[k].low) : means[k].low;
    }
    return means;
}

/* Returns whether the draw has a dispatch. */
static gboolean add_figures(const StkRisk *risk, StkRiskSchedule *schedule, int row,
                            const double *figures)
{
    gboolean for_profit = risk->problem->for_profit;
    gboolean counts = figures[STK_DRAW_EASE] < STK_N_EASES;
    double cost = figures[STK_DRAW_COST], income = for_profit ? figures[STK_DRAW_INCOME] : 0;
    double unserved_cost = figures[STK_DRAW_UNSERVED] * risk->plan->unserved_price;
    const double values[STK_N_RISK_FIGURES] = {
        [STK_RISK_LOST_HOURS] = figures[STK_DRAW_LOST_HOURS],
        [STK_RISK_UNSERVED] = figures[STK_DRAW_UNSERVED],
        [STK_RISK_COST] = cost,
        [STK_RISK_OPERATING_COST] = cost - unserved_cost,
        [STK_RISK_PROFIT] = for_profit ? income - cost : NAN,
        [STK_RISK_SURPLUS] = figures[STK_DRAW_SURPLUS],
        [STK_RISK_STARTS] = figures[STK_DRAW_STARTS],
        [STK_RISK_LOSS] = cost - income,
        [STK_RISK_OPERATING_LOSS] = cost - income - unserved_cost,
    };

    for (int figure = 0; figure < STK_N_RISK_FIGURES; figure++)
        schedule->values[figure][row] = counts ? values[figure] : NAN;
    if (figures[STK_DRAW_EASE] >= STK_EASE_LIMITS)
        g_array_append_val(counts ? schedule->eased : schedule->failed, risk->numbers[row]);
    if (figures[STK_DRAW_KEPT] > 0)
        g_array_append_val(schedule->kept, risk->numbers[row]);
    schedule->n_counted += counts;
    schedule->n_losing += counts && figures[STK_DRAW_UNSERVED] > 0;
    schedule->n_with_surplus += counts && figures[STK_DRAW_SURPLUS] > 0;
    return counts;
}

/* Moves those that are numbers to the front, and returns how many they are. */
static int gather_numbers(double *values, int count)
{
    int kept = 0;

    for (int k = 0; k < count; k++)
        if (!isnan(values[k]))
            values[kept++] = values[k];
    return kept;
}

static void sum_up(const StkRisk *risk, StkRiskSchedule *schedule, const Tally *periods)
{
    for (int figure = 0; figure < STK_N_RISK_FIGURES; figure++) {
        g_autofree double *values =
            g_memdup2(schedule->values[figure], (risk->n_done + 1) * sizeof(double));
        StkSpread *spread = &schedule->spreads[figure];
        *spread = stk_estimate_spread(values, gather_numbers(values, risk->n_done));
        if (spread->least >= 0 && spread->estimate.low < 0)
            spread->estimate.low = 0;
    }
    /* Draws that lose nothing tell how rare a loss is, but not how large. */
    if (schedule->n_losing == 0 && risk->is_uncertain && risk->problem->must_serve)
        schedule->spreads[STK_RISK_LOST_HOURS].estimate.high =
            schedule->spreads[STK_RISK_UNSERVED].estimate.high = NAN;
    schedule->chance = stk_estimate_chance(schedule->n_losing, schedule->n_counted);
    schedule->period_unserved = tally_means(periods, schedule->n_counted);
    schedule->period_chance = g_new(StkEstimate, risk->n_periods);
    for (int t = 0; t < risk->n_periods; t++)
        schedule->period_chance[t] =
            stk_estimate_chance((int)periods->lists[t]->len, schedule->n_counted);
}

/* Its arrays begin at `first` in each piece. */
static gboolean read_draws(const StkRisk *risk, StkRiskSchedule *schedule, const StkStudy *study,
                           gsize first, GError **error)
{
    g_auto(Tally) periods = tally_new(risk->n_periods);
    g_auto(Tally) buses = tally_new(risk->problem->n_buses);
    g_auto(Tally) causes = tally_new(risk->n_causes);
    gboolean is_tested = schedule->run && stk_run_is_valid(schedule->run);

    for (int row = 0; is_tested && row < risk->n_done; row++) {
        GVariant *piece = study->pieces[risk->n_schedules + risk->numbers[row] - 1];
        if (g_variant_n_children(piece) < first + STK_N_PACKED)
            return stk_fail_as_damaged(error);
        const double *figures =
            stk_numbers_unpack(piece, first + STK_PACKED_FIGURES, STK_N_DRAW_FIGURES, error);
        if (!figures)
            return FALSE;
        for (int figure = 0; figure < STK_N_DRAW_FIGURES; figure++)
            if (!isfinite(figures[figure]))
                return stk_fail_as_damaged(error);
        if (add_figures(risk, schedule, row, figures) &&
            !(tally_add(&periods, piece, first + STK_PACKED_PERIODS) &&
              tally_add(&buses, piece, first + STK_PACKED_BUSES) &&
              tally_add(&causes, piece, first + STK_PACKED_CAUSES)))
            return stk_fail_as_damaged(error);
    }
    sum_up(risk, schedule, &periods);
    schedule->by_bus = tally_means(&buses, schedule->n_counted);
    schedule->by_cause = tally_means(&causes, schedule->n_counted);
    return TRUE;
}

static char *label_level(const StkRiskLevel *level)
{
    if (!isnan(level->mw))
        return stk_format_power(level->mw);
    if (isnan(level->percent))
        return g_strdup(_("As planned"));

    g_autofree char *number = stk_format_short(level->percent, 2);
    /* xgettext:no-c-format */
    return g_strconcat(number, C_("after a number", "%"), NULL);
}

static void begin_schedule(StkRisk *risk, int index)
{
    StkRiskSchedule *schedule = &risk->schedules[index];

    schedule->level = &risk->plan->levels[index];
    schedule->label = label_level(schedule->level);
    schedule->failed = g_array_new(FALSE, FALSE, sizeof(int));
    schedule->eased = g_array_new(FALSE, FALSE, sizeof(int));
    schedule->kept = g_array_new(FALSE, FALSE, sizeof(int));
    for (int figure = 0; figure < STK_N_RISK_FIGURES; figure++) {
        schedule->values[figure] = g_new(double, risk->n_done + 1);
        for (int row = 0; row <= risk->n_done; row++)
            schedule->values[figure][row] = NAN;
    }
}

StkRisk *stk_risk_new(const StkAnswer *answer, GError **error)
{
    const StkStudy *study = answer->study;
    const StkRiskPlan *plan = answer->plan->data;
    const StkProblem *problem = plan->levels[0].problem;
    g_autoptr(StkRisk) risk = g_new(StkRisk, 1);
    gsize first = 0;

    *risk = (StkRisk){
        .plan = plan,
        .problem = problem,
        .n_periods = stk_profile_week_periods(problem->input->profile),
        .n_causes = problem->n_units + STK_N_OTHER_CAUSES,
        .numbers = g_new(int, study->n_pieces),
        .schedules = g_new0(StkRiskSchedule, plan->n_levels),
        .n_schedules = plan->n_levels,
        .is_uncertain = stk_case_is_uncertain(problem->input),
    };
    for (int piece = plan->n_levels; piece < study->n_pieces; piece++)
        if (study->pieces[piece])
            risk->numbers[risk->n_done++] = piece - plan->n_levels + 1;
    for (int k = 0; k < plan->n_levels; k++)
        begin_schedule(risk, k);
    for (int k = 0; k < plan->n_levels; k++) {
        StkRiskSchedule *schedule = &risk->schedules[k];
        if (study->pieces[k]) {
            schedule->run =
                stk_run_unpack(study->pieces[k], plan->levels[k].problem, study->options, error);
            if (!schedule->run)
                return NULL;
        }
        if (!read_draws(risk, schedule, study, first, error))
            return NULL;
        first += schedule->run && stk_run_is_valid(schedule->run) ? STK_N_PACKED : 0;
        for (int figure = 0; figure < STK_N_RISK_FIGURES; figure++)
            schedule->changes[figure] = stk_risk_compare(risk, 0, k, figure);
    }
    return g_steal_pointer(&risk);
}

void stk_risk_free(StkRisk *risk)
{
    for (int k = 0; k < risk->n_schedules; k++) {
        StkRiskSchedule *schedule = &risk->schedules[k];
        g_free(schedule->label);
        stk_run_unref(schedule->run);
        for (int figure = 0; figure < STK_N_RISK_FIGURES; figure++)
            g_free(schedule->values[figure]);
        g_array_unref(schedule->failed);
        g_array_unref(schedule->eased);
        g_array_unref(schedule->kept);
        g_free(schedule->period_chance);
        g_free(schedule->period_unserved);
        g_free(schedule->by_bus);
        g_free(schedule->by_cause);
    }
    g_free(risk->schedules);
    g_free(risk->numbers);
    g_free(risk);
}

StkEstimate stk_risk_compare(const StkRisk *risk, int a, int b, StkRiskFigure figure)
{
    g_autofree double *differences = g_new0(double, risk->n_done + 1);

    for (int row = 0; row < risk->n_done; row++)
        differences[row] =
            risk->schedules[b].values[figure][row] - risk->schedules[a].values[figure][row];
    return stk_estimate_mean(differences, gather_numbers(differences, risk->n_done));
}

const char *stk_risk_cause_name(const StkRisk *risk, int cause)
{
    static const char *const others[STK_N_OTHER_CAUSES] = {
        [STK_CAUSE_DEMAND] = N_("Demand above its forecast"),
        [STK_CAUSE_RENEWABLES] = N_("Renewables below their forecast"),
        [STK_CAUSE_SCHEDULE] = N_("Lost even as planned"),
    };
    int n_units = risk->problem->n_units;

    return cause < n_units ? risk->problem->units[cause].name : _(others[cause - n_units]);
}

static int greatest_first(gconstpointer a, gconstpointer b, gpointer data)
{
    const StkEstimate *estimates = data;
    double first = estimates[*(const int *)a].mean, second = estimates[*(const int *)b].mean;

    return (first < second) - (first > second);
}

GArray *stk_risk_rank(const StkEstimate *estimates, int count)
{
    GArray *order = g_array_new(FALSE, FALSE, sizeof(int));

    for (int k = 0; k < count; k++)
        if (estimates[k].mean > 0)
            g_array_append_val(order, k);
    g_array_sort_with_data(order, greatest_first, (gpointer)estimates);
    return order;
}

double stk_risk_mean_reserve(const StkRisk *risk, int schedule)
{
    double sum = 0;

    for (int t = 0; t < risk->n_periods; t++)
        sum += risk->plan->levels[schedule].problem->reserve[t];
    return sum / risk->n_periods;
}
