/* The modified priority list as Wu et al. 2017 give it (section 3.1). */
#include "solver/methods/priority/mpl.h"
#include "solver/methods/priority/unit-sets.h"
#include "solver/unit-rules.h"

#include <math.h>
#include <string.h>

/* A commitment that has been decided up to period `t`, and the suitable sets for that period. */
typedef struct {
    const double *wanted; /* capacity, per period */
    int t;
    double loss;
    guint8 *runs; /* per unit, in the period before */
    int *since;   /* per unit: the period of its last switch; -1 for none */

    guint8 *bound; /* per unit: it runs in every set */
    guint64 bound_key;
    double bound_cost; /* of the starts and stops, if no listed unit runs */
    StkListedUnit *list;
    int length;
    GArray *sets;
    guint8 *combination;
} Simulation;

static Simulation *simulation_new(const StkRules *rules, const double *wanted)
{
    Simulation *self = g_new(Simulation, 1);
    *self = (Simulation){
        .wanted = wanted,
        .runs = g_malloc0(rules->n_units),
        .since = g_new0(int, rules->n_units),
        .bound = g_malloc0(rules->n_units),
        .list = g_new0(StkListedUnit, rules->n_units),
        .sets = g_array_new(FALSE, FALSE, sizeof(StkUnitSet)),
        .combination = g_malloc0(rules->n_units),
    };
    for (int u = 0; u < rules->n_units; u++) {
        self->runs[u] = rules->units[u].begins_on;
        self->since[u] = -1;
    }
    return self;
}

static void simulation_free(Simulation *self)
{
    g_free(self->runs);
    g_free(self->since);
    g_free(self->bound);
    g_free(self->list);
    g_array_unref(self->sets);
    g_free(self->combination);
    g_free(self);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(Simulation, simulation_free)

/* Equation 3 gives the cost of a start, and equation 7 limits what a unit can give after one. */
static StkListedUnit describe_unit(const Simulation *self, const StkRules *rules, int u)
{
    const StkGenerator *data = rules->units[u].data;
    int t = self->t;
    StkListedUnit listed = {u, rules->units[u].kind, data->pmax[t], -data->shutdown_cost};
    if (!self->runs[u]) {
        double step = rules->problem->step;
        double hours_off =
            self->since[u] < 0 ? t * step - data->initial_hours : (t - self->since[u]) * step;
        listed.switching_cost = stk_start_cost(data, hours_off) + data->start_fuel_cost[t];
        listed.capacity = MIN(listed.capacity, data->startup_limit);
    } else if (self->since[u] >= 0) {
        listed.capacity =
            MIN(listed.capacity, data->startup_limit + (t - self->since[u]) * data->ramp_up);
    }
    return listed;
}

/* The state that a unit's own rules give it, which here leave out the minimum down time. */
static StkForced required_state(const Simulation *self, const StkRules *rules, int u)
{
    const StkUnitRules *unit = &rules->units[u];
    if (unit->data->forced[self->t] != STK_FORCED_FREE)
        return unit->data->forced[self->t];
    if (self->t < unit->hold)
        return unit->begins_on;
    gboolean is_new =
        self->runs[u] && self->since[u] >= 0 && self->t < self->since[u] + unit->min_up;
    return is_new ? STK_FORCED_ON : STK_FORCED_FREE;
}

/* Equation 14: on the way up to a peak no unit stops, and on the way down none starts, unless those
 * that run are too few. The list is in the order of heat rate (equation 11). */
static void list_suitable_sets(Simulation *self, const StkWorkspace *work)
{
    const StkRules *rules = work->rules;
    int t = self->t;
    gboolean rises = t > 0 && self->wanted[t] > self->wanted[t - 1];
    double missing = self->wanted[t];
    double running = 0;
    self->bound_key = stk_period_key(t);
    self->bound_cost = 0;
    self->length = 0;
    for (int rank = 0; rank < rules->n_units; rank++) {
        int u = rules->merit[rank];
        StkListedUnit listed = describe_unit(self, rules, u);
        StkForced state = required_state(self, rules, u);
        self->bound_cost += self->runs[u] ? rules->units[u].data->shutdown_cost : 0;
        self->bound[u] =
            state == STK_FORCED_ON || (state == STK_FORCED_FREE && rises && self->runs[u]);
        if (self->bound[u]) {
            missing -= listed.capacity;
            self->bound_key += stk_running_key(rules, u, stk_full_range(rules, u, t));
            self->bound_cost += listed.switching_cost;
        } else if (state == STK_FORCED_FREE) {
            self->list[self->length++] = listed;
            running += self->runs[u] ? listed.capacity : 0;
        }
    }

    if (t > 0 && !rises && running >= missing - STK_SOLUTION_TOLERANCE) {
        int n_listed = self->length;
        self->length = 0;
        for (int place = 0; place < n_listed; place++) {
            if (self->runs[self->list[place].unit])
                self->list[self->length++] = self->list[place];
        }
    }
    stk_list_unit_sets(self->list, self->length, missing, self->sets);
}

static void write_combination(const Simulation *self, StkUnitSet set, int n_units, guint8 *runs)
{
    memcpy(runs, self->bound, n_units);
    for (int place = 0; place < self->length; place++)
        runs[self->list[place].unit] = stk_unit_set_has(set, place);
}

/* Equation 2 for one period. A set that cannot keep equations 4 to 6 loses to any that can. */
static double cost_of_set(const Simulation *self, StkUnitSet set, guint8 *combination,
                          StkWorkspace *work)
{
    const StkRules *rules = work->rules;
    int t = self->t;
    guint64 key = self->bound_key;
    double cost = self->bound_cost;
    for (int place = 0; place < MAX(set.n_base, set.other + 1); place++) {
        if (!stk_unit_set_has(set, place))
            continue;
        int u = self->list[place].unit;
        key += stk_running_key(rules, u, stk_full_range(rules, u, t));
        cost += self->list[place].switching_cost;
    }
    const StkPeriodPrice *known = stk_pricer_recall(stk_workspace_pricer(work), key);
    if (known == NULL)
        write_combination(self, set, rules->n_units, combination);
    StkPeriodPrice price = known != NULL
                               ? *known
                               : stk_pricer_price(stk_workspace_pricer(work), key,
                                                  &(StkCombination){t, combination, NULL, 1});
    double violation = price.unbalanced + price.overload;
    return cost + price.loss +
           (violation > STK_SOLUTION_TOLERANCE ? rules->penalty * (1 + violation) : 0);
}

/* Takes the simulation through its period with the units of `combination`. */
static void advance(Simulation *self, const StkRules *rules, double cost)
{
    for (int u = 0; u < rules->n_units; u++) {
        if (self->combination[u] == self->runs[u])
            continue;
        /* Figure 3 will fill so short a gap, so this is no new run with a minimum up time. */
        gboolean resumes = !self->runs[u] && self->since[u] >= 0 &&
                           self->t < self->since[u] + rules->units[u].min_down;
        self->since[u] = resumes ? -1 : self->t;
    }
    memcpy(self->runs, self->combination, rules->n_units);
    self->loss += cost;
    self->t++;
}

/* Equation 15. */
static StkUnitSet cheapest_set(Simulation *self, StkWorkspace *work, double *least)
{
    StkUnitSet best = g_array_index(self->sets, StkUnitSet, 0);
    *least = INFINITY;
    for (guint i = 0; i < self->sets->len; i++) {
        StkUnitSet set = g_array_index(self->sets, StkUnitSet, i);
        double cost = cost_of_set(self, set, self->combination, work);
        if (cost < *least) {
            *least = cost;
            best = set;
        }
    }
    return best;
}

typedef struct {
    const Simulation *reference;
    double *outcomes; /* per set */
} SetComparison;

/* Algorithm 1: after one of the reference's sets, the cheapest set in each period to the end. */
static void simulate(int index, StkWorkspace *work, gpointer user_data)
{
    const SetComparison *comparison = user_data;
    const Simulation *reference = comparison->reference;
    const StkRules *rules = work->rules;
    g_autoptr(Simulation) self = simulation_new(rules, reference->wanted);
    self->t = reference->t;
    memcpy(self->runs, reference->runs, rules->n_units);
    memcpy(self->since, reference->since, rules->n_units * sizeof *self->since);

    StkUnitSet set = g_array_index(reference->sets, StkUnitSet, index);
    double cost = cost_of_set(reference, set, self->combination, work);
    write_combination(reference, set, rules->n_units, self->combination);
    advance(self, rules, cost);
    while (self->t < rules->n_periods && !stk_workspace_interrupted(work)) {
        list_suitable_sets(self, work);
        write_combination(self, cheapest_set(self, work, &cost), rules->n_units, self->combination);
        advance(self, rules, cost);
    }
    work->n_evaluations++;
    comparison->outcomes[index] = self->loss;
}

/* Once the search is interrupted this takes the cheapest set, so that there is a schedule. */
static StkUnitSet set_with_best_simulation(StkHeuristic *heuristic, Simulation *reference)
{
    int count = (int)reference->sets->len;
    g_autofree double *outcomes = g_new0(double, count);
    if (count > 1)
        stk_heuristic_for_each(heuristic, count, simulate, &(SetComparison){reference, outcomes});
    if (!stk_heuristic_continues(heuristic))
        return cheapest_set(reference, heuristic->work, outcomes);
    int best = 0;
    for (int i = 1; i < count; i++) {
        if (outcomes[i] < outcomes[best] - STK_SOLUTION_TOLERANCE)
            best = i;
    }
    return g_array_index(reference->sets, StkUnitSet, best);
}

guint8 *stk_mpl_commitment(StkHeuristic *heuristic)
{
    const StkRules *rules = heuristic->rules;
    g_autofree double *wanted = g_new0(double, rules->n_periods);
    for (int t = 0; t < rules->n_periods; t++)
        wanted[t] = stk_wanted_capacity(rules, t);

    guint8 *on = g_malloc0((gsize)rules->n_units * rules->n_periods);
    g_autoptr(Simulation) reference = simulation_new(rules, wanted);
    for (int t = 0; t < rules->n_periods; t++) {
        list_suitable_sets(reference, heuristic->work);
        write_combination(reference, set_with_best_simulation(heuristic, reference), rules->n_units,
                          reference->combination);
        advance(reference, rules, 0);
        for (int u = 0; u < rules->n_units; u++)
            on[(gsize)u * rules->n_periods + t] = reference->runs[u];
    }
    return on;
}

StkSolution *stk_mpl_keep_minimum_down_times(StkHeuristic *heuristic, const guint8 *on)
{
    StkSolution *solution = stk_solution_copy(heuristic->blank);
    stk_solution_set_commitment(solution, heuristic->work, on);
    stk_heuristic_make_feasible(heuristic, solution);
    stk_heuristic_count_iteration(heuristic, solution);
    return solution;
}
