#include "solver/methods/solution/corrections.h"

#include <math.h>
#include <string.h>

/* A margin goes this far beyond the room of the solution that failed, as a share of its capacity.
 */
#define MARGIN_STEP 0.001
/* Ramps seldom carry a shortage further than this. */
#define FURTHEST_CAUSE_HOURS 4
/* A step of output that is small, and still far above the dispatch's tolerance. */
#define PROBE_MW 1e-3
/* The weight of the latest dispatch in a surcharge or an energy value. */
#define SMOOTHING 0.3

StkCorrections *stk_corrections_new(const StkRules *rules)
{
    StkCorrections *corrections = g_new0(StkCorrections, 1);
    corrections->margins = g_new0(StkSafetyMargin, rules->n_periods);
    corrections->failures = g_new0(int, rules->n_periods);
    return corrections;
}

void stk_corrections_free(StkCorrections *corrections)
{
    g_free(corrections->margins);
    g_free(corrections->failures);
    g_free(corrections->surcharges);
    g_free(corrections->energy_values);
    g_free(corrections);
}

void stk_corrections_forget_margins(StkCorrections *corrections, const StkRules *rules)
{
    memset(corrections->margins, 0, rules->n_periods * sizeof *corrections->margins);
}

static gboolean first_periods_dispatch(const StkWorkspace *work, const StkSolution *solution,
                                       int n_periods)
{
    StkProblem part = *solution->rules->problem;
    part.n_periods = n_periods;
    g_autoptr(StkSchedule) schedule = stk_schedule_new(part.n_units, part.n_renewables, n_periods);
    for (int u = 0; u < part.n_units; u++)
        memcpy(schedule->on + (gsize)u * n_periods, stk_solution_row(solution, u), n_periods);
    g_autoptr(StkSystem) system = stk_system_new(&part);
    return stk_dispatch(system, schedule, NULL, work->search);
}

static int first_failing_period(const StkWorkspace *work, const StkSolution *solution)
{
    int served = 0;
    int failing = solution->rules->n_periods;
    while (failing - served > 1 && !stk_workspace_interrupted(work)) {
        int middle = (served + failing) / 2;
        *(first_periods_dispatch(work, solution, middle) ? &served : &failing) = middle;
    }
    return failing - 1;
}

/* Blames the tightest limit where the dispatch fails, and looks further back each time that it
 * fails there again. */
void stk_corrections_add_margin(StkCorrections *corrections, const StkSolution *solution,
                                const StkWorkspace *work)
{
    const StkRules *rules = solution->rules;
    int failing = first_failing_period(work, solution);
    int reach =
        MIN(corrections->failures[failing] / 2, FURTHEST_CAUSE_HOURS * rules->periods_per_hour);
    corrections->failures[failing]++;

    double least_room = INFINITY;
    double *margin = NULL;
    for (int t = MAX(0, failing - reach); t <= failing; t++) {
        double up = rules->problem->must_serve ? stk_solution_room_up(solution, work, t) : INFINITY;
        double down = stk_solution_room_down(solution, work, t);
        if (MIN(up, down) < least_room) {
            least_room = MIN(up, down);
            margin = up < down ? &corrections->margins[t].up : &corrections->margins[t].down;
        }
    }
    if (margin != NULL)
        *margin += least_room + MARGIN_STEP * MAX(1, solution->periods[failing].total.high);
}

/* What one more MWh would save: the greatest margin among the periods that could take it. */
static double value_of_energy(const StkSolution *solution, const StkSchedule *schedule,
                              const StkPrices *prices, int unit)
{
    const StkRules *rules = solution->rules;
    const double *power = schedule->power + (gsize)unit * rules->n_periods;
    double left = rules->units[unit].energy_limit;
    double value = 0;
    for (int t = 0; t < rules->n_periods; t++) {
        left -= power[t];
        if (!stk_solution_row(solution, unit)[t] ||
            power[t] + PROBE_MW > stk_solution_range(solution, unit, t).high)
            continue;
        const StkCurve *cost = rules->units[unit].data->cost[t];
        double marginal =
            (stk_curve_cost(cost, power[t] + PROBE_MW) - stk_curve_cost(cost, power[t])) / PROBE_MW;
        value = fmax(value, stk_price_at_bus(prices, rules->units[unit].data->bus, t) - marginal);
    }
    return left < PROBE_MW ? value : 0;
}

void stk_corrections_value_energy(StkCorrections *corrections, const StkSolution *solution,
                                  const StkSchedule *schedule, const StkPrices *prices)
{
    const StkRules *rules = solution->rules;
    if (rules->n_limited_units == 0)
        return;
    double weight = corrections->energy_values != NULL ? SMOOTHING : 1;
    if (corrections->energy_values == NULL)
        corrections->energy_values = g_new0(double, rules->n_units);
    for (int i = 0; i < rules->n_limited_units; i++) {
        int u = rules->limited_units[i];
        corrections->energy_values[u] += weight * (value_of_energy(solution, schedule, prices, u) -
                                                   corrections->energy_values[u]);
    }
    corrections->edition++;
}

/* How much more per hour the unit would gain at `price` if only its range held it back. */
static double regret(const StkCurve *cost, StkOutputRange range, double power, double price)
{
    double best = stk_output_at_price(cost, range, price);
    return fmax(0,
                stk_curve_cost(cost, power) - stk_curve_cost(cost, best) - price * (power - best));
}

void stk_corrections_add_surcharges(StkCorrections *corrections, const StkSolution *solution,
                                    const StkSchedule *schedule, const StkPrices *prices,
                                    double loss)
{
    const StkRules *rules = solution->rules;
    int n_cells = rules->n_units * rules->n_periods;
    g_autofree double *regrets = g_new0(double, n_cells);
    double sum = 0;
    for (int cell = 0; cell < n_cells; cell++) {
        int u = cell / rules->n_periods;
        int t = cell % rules->n_periods;
        double price = stk_price_at_bus(prices, rules->units[u].data->bus, t) -
                       (corrections->energy_values != NULL ? corrections->energy_values[u] : 0);
        if (solution->on[cell] && !isnan(price))
            sum += regrets[cell] =
                regret(rules->units[u].data->cost[t], stk_solution_range(solution, u, t),
                       schedule->power[cell], price);
    }

    if (corrections->surcharges == NULL)
        corrections->surcharges = g_new0(double, n_cells);
    double scale = sum > 0 ? CLAMP((loss - solution->loss) / sum, 0, rules->problem->step) : 0;
    for (int cell = 0; cell < n_cells; cell++) {
        if (solution->on[cell])
            corrections->surcharges[cell] +=
                SMOOTHING * (scale * regrets[cell] - corrections->surcharges[cell]);
    }
    corrections->edition++;
}
