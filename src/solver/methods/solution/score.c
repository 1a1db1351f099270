/* What a solution costs, and by how much it breaks the rules that couple its units. */
#include "solver/methods/solution/solution.h"

#include <math.h>

/* A start too many counts as this much missing power. */
#define EXCESS_START_MW 1000
/* The share by which sums in another order can differ. */
#define SAME_SCORE 1e-11

double stk_solution_surcharge(const StkSolution *solution, const StkCorrections *corrections, int u)
{
    if (corrections->surcharges == NULL)
        return 0;
    int n_periods = solution->rules->n_periods;
    const guint8 *row = stk_solution_row(solution, u);
    double sum = 0;
    for (int t = 0; t < n_periods; t++)
        sum += row[t] * corrections->surcharges[(gsize)u * n_periods + t];
    return sum;
}

void stk_solution_update_surcharges(StkSolution *solution, const StkCorrections *corrections)
{
    for (int u = 0; solution->edition != corrections->edition && u < solution->rules->n_units; u++)
        solution->units[u].surcharge = stk_solution_surcharge(solution, corrections, u);
    solution->edition = corrections->edition;
}

static inline double room_up(const StkSolution *solution, int t)
{
    const StkRules *rules = solution->rules;
    const StkSolutionPeriod *period = &solution->periods[t];
    double output = MAX(rules->least[t], period->total.low);
    double room = period->total.top - rules->reserve[t] - output;
    if (solution->ranges == NULL)
        return room;
    room = MIN(room, period->total.high - rules->least[t]);
    if (t == 0)
        return room;
    double needed = output + (rules->problem->ramp_limits_reserve ? rules->reserve[t] : 0);
    return MIN(room, rules->most[t - 1] + period->rise - needed);
}

static inline double room_down(const StkSolution *solution, int t)
{
    const StkRules *rules = solution->rules;
    double output = solution->periods[t].total.low;
    if (solution->ranges != NULL && t > 0)
        output = MAX(output, rules->least[t - 1] - solution->periods[t].fall);
    return rules->most[t] - output;
}

double stk_solution_room_up(const StkSolution *solution, const StkWorkspace *work, int t)
{
    return room_up(solution, t) - work->corrections->margins[t].up;
}

double stk_solution_room_down(const StkSolution *solution, const StkWorkspace *work, int t)
{
    return room_down(solution, t) - work->corrections->margins[t].down;
}

gboolean stk_solution_can_spare(const StkSolution *solution, const StkWorkspace *work, int unit,
                                StkSpan span)
{
    const StkRules *rules = solution->rules;
    if (!rules->problem->must_serve)
        return TRUE;
    for (int t = span.from; t < span.to; t++) {
        gsize cell = (gsize)unit * rules->n_periods + t;
        double top = solution->ranges != NULL ? solution->ranges[cell].top
                                              : rules->units[unit].data->pmax[t];
        double room = solution->periods[t].total.top - rules->reserve[t] - rules->least[t];
        if (solution->on[cell] &&
            top > room - work->corrections->margins[t].up + STK_SOLUTION_TOLERANCE)
            return FALSE;
    }
    return TRUE;
}

StkOutputRange stk_solution_range(const StkSolution *solution, int unit, int t)
{
    const StkRules *rules = solution->rules;
    return solution->ranges != NULL ? solution->ranges[(gsize)unit * rules->n_periods + t]
                                    : stk_full_range(rules, unit, t);
}

double stk_solution_least_output(const StkSolution *solution, int unit, int t)
{
    StkOutputRange range = stk_solution_range(solution, unit, t);
    double of_others = solution->periods[t].total.high - range.high;
    return CLAMP(solution->rules->least[t] - of_others, range.low, range.high);
}

double stk_solution_excess_energy(const StkSolution *solution, int unit)
{
    double excess = -solution->rules->units[unit].energy_limit;
    for (int t = 0; t < solution->rules->n_periods; t++)
        excess +=
            stk_solution_row(solution, unit)[t] ? stk_solution_least_output(solution, unit, t) : 0;
    return excess > STK_SOLUTION_TOLERANCE ? excess : 0;
}

static int price_edition(const StkWorkspace *work)
{
    return work->corrections->energy_values != NULL ? work->corrections->edition : 0;
}

/* The price is a cache, which even a constant solution keeps up to date. */
static inline const StkPeriodPrice *price_period(const StkSolution *solution,
                                                 const StkWorkspace *work, int t, int edition)
{
    StkSolutionPeriod *period = &solution->periods[t];
    if (period->priced_key != period->key || period->priced_edition != edition) {
        StkCombination combination = {t, solution->on + t,
                                      solution->ranges != NULL ? solution->ranges + t : NULL,
                                      solution->rules->n_periods};
        period->price = stk_pricer_price(stk_workspace_pricer(work), period->key, &combination);
        period->priced_key = period->key;
        period->priced_edition = edition;
    }
    return &period->price;
}

double stk_solution_overload(const StkSolution *solution, const StkWorkspace *work, int t)
{
    double overload = solution->rules->n_period_limits > 0
                          ? price_period(solution, work, t, price_edition(work))->overload
                          : 0;
    return overload > STK_SOLUTION_TOLERANCE ? overload : 0;
}

double stk_solution_violation(const StkSolution *solution, const StkWorkspace *work)
{
    double violation = solution->n_excess_starts * EXCESS_START_MW;
    for (int u = 0; solution->n_empty_rows > 0 && u < solution->rules->n_units; u++)
        violation += solution->units[u].empty_mw;
    for (int t = 0; t < solution->rules->n_periods; t++) {
        double up = room_up(solution, t) - work->corrections->margins[t].up;
        double down = room_down(solution, t) - work->corrections->margins[t].down;
        if (up < -STK_SOLUTION_TOLERANCE)
            violation -= up;
        if (down < -STK_SOLUTION_TOLERANCE)
            violation -= down;
    }
    for (int t = 0; solution->rules->n_period_limits > 0 && t < solution->rules->n_periods; t++)
        violation += stk_solution_overload(solution, work, t);
    for (int i = 0; i < solution->rules->n_limited_units; i++)
        violation += stk_solution_excess_energy(solution, solution->rules->limited_units[i]);
    return violation;
}

double stk_solution_score(StkSolution *solution, StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    int edition = price_edition(work);
    double loss = 0;
    for (int t = 0; t < rules->n_periods; t++)
        loss += price_period(solution, work, t, edition)->loss;
    /* The periods have paid for limited energy, so the limit's worth is given back. */
    for (int i = 0; work->corrections->energy_values != NULL && i < rules->n_limited_units; i++) {
        int u = rules->limited_units[i];
        loss -= work->corrections->energy_values[u] * rules->units[u].energy_limit *
                rules->problem->step;
    }
    stk_solution_update_surcharges(solution, work->corrections);
    double surcharge = 0;
    for (int u = 0; u < rules->n_units; u++) {
        loss += solution->units[u].switching_cost;
        surcharge += solution->units[u].surcharge;
    }

    work->n_evaluations += solution->is_new;
    solution->is_new = FALSE;
    solution->loss = loss;
    solution->violation = stk_solution_violation(solution, work);
    solution->score = loss + surcharge +
                      (solution->violation > 0 ? rules->penalty * (1 + solution->violation) : 0);
    return solution->score;
}

double stk_solution_output(const StkSolution *solution, const StkWorkspace *work, int unit, int t)
{
    const double *values = work->corrections->energy_values;
    double price = price_period(solution, work, t, price_edition(work))->lambda -
                   (values != NULL ? values[unit] : 0);
    return stk_output_at_price(solution->rules->units[unit].data->cost[t],
                               stk_solution_range(solution, unit, t), price);
}

gboolean stk_same_score(double a, double b)
{
    return fabs(a - b) <= SAME_SCORE * fabs(a);
}

static int compare_values(gconstpointer a, gconstpointer b, gpointer user_data)
{
    const double *values = user_data;
    double first = values[*(const int *)a];
    double second = values[*(const int *)b];
    return (first < second) - (first > second);
}

int *stk_order_from_greatest(const double *values, int count)
{
    int *order = g_new(int, count);
    for (int i = 0; i < count; i++)
        order[i] = i;
    g_qsort_with_data(order, count, sizeof *order, compare_values, (gpointer)values);
    return order;
}

static int compare_scores(gconstpointer a, gconstpointer b, gpointer user_data)
{
    double first = (*(StkSolution *const *)a)->score;
    double second = (*(StkSolution *const *)b)->score;
    return (first > second) - (first < second);
}

void stk_solutions_sort(StkSolution **solutions, int count)
{
    g_qsort_with_data(solutions, count, sizeof(StkSolution *), compare_scores, NULL);
}
