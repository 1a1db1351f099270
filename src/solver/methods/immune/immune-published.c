/* The immune algorithm and its tabu search as Li et al. 2009 give them, in steps 1 to 8. */
#include "solver/methods/immune/antibodies.h"
#include "solver/methods/immune/immune.h"
#include "solver/methods/tabu/tabu-list.h"

#include <math.h>
#include <string.h>

/* Figure 3 gives no value. This one halves an antibody's chance of selection. */
#define PENALTY_FACTOR 0.5

/* The children are the memory cells, then those that are bred, then the newcomers. */
typedef struct {
    const StkImmuneParameters *parameters;
    const StkRunCoding *coding;
    StkAntibodyPool *antibodies, *children;
    int n_memory, n_bred;
} ImmuneSystem;

/* A unit while an initial antibody is built, hour by hour. */
typedef struct {
    guint8 was_on;
    int since; /* the period of its last switch; -1 for none */
    int switches_left;
} UnitHistory;

static gboolean may_switch(const StkUnitRules *unit, const UnitHistory *history, int t)
{
    int shortest = history->was_on ? unit->min_up : unit->min_down;
    return history->switches_left > 0 &&
           t >= (history->since < 0 ? unit->hold : history->since + shortest);
}

/* A roulette wheel by efficiency among the units that are off in `on` and may run in period `t`.
 * With `recalling`, those take part that could run only by not having stopped. -1 if there is none.
 */
static int spin_for_unit(const UnitHistory *histories, const guint8 *on, int t, gboolean recalling,
                         StkWorkspace *work)
{
    const StkRules *rules = work->rules;
    int chosen = -1;
    double sum = 0;
    for (int u = 0; u < rules->n_units; u++) {
        const StkUnitRules *unit = &rules->units[u];
        gboolean may_run = recalling ? histories[u].since >= 0
                                     : histories[u].was_on || may_switch(unit, &histories[u], t);
        gboolean pays =
            rules->problem->must_serve || unit->average_costs[t] < rules->problem->price[t];
        if (on[(gsize)u * rules->n_periods + t] || !may_run || !pays ||
            unit->data->forced[t] == STK_FORCED_OFF)
            continue;
        double efficiency = 1 / fmax(unit->average_cost, STK_SOLUTION_TOLERANCE);
        sum += efficiency;
        if (stk_workspace_chance(work, efficiency / sum))
            chosen = u;
    }
    return chosen;
}

static void record_period(const StkUnitRules *unit, UnitHistory *history, guint8 *row, int t)
{
    if (row[t] == history->was_on)
        return;
    if (row[t] && history->since >= 0 && !may_switch(unit, history, t)) {
        memset(row + history->since, 1, t - history->since);
        *history = (UnitHistory){1, -1, history->switches_left + 1};
    } else {
        *history = (UnitHistory){row[t], t, history->switches_left - 1};
    }
}

/* The heuristic that ends the section on encoding: base load is on, units keep their minimum
 * times, and in each hour others are drawn until the capacity is enough. */
static void generate_antibody(const StkRunCoding *coding, StkAntibody *antibody, StkWorkspace *work)
{
    const StkRules *rules = coding->rules;
    gsize n_periods = rules->n_periods;
    g_autofree guint8 *on = g_malloc0(rules->n_units * n_periods);
    g_autofree UnitHistory *histories = g_new0(UnitHistory, rules->n_units);
    for (int u = 0; u < rules->n_units; u++)
        histories[u] = (UnitHistory){rules->units[u].begins_on, -1,
                                     coding->first_gene[u + 1] - coding->first_gene[u]};

    for (int t = 0; t < rules->n_periods; t++) {
        double missing = stk_wanted_capacity(rules, t) + work->corrections->margins[t].up;
        for (int u = 0; u < rules->n_units; u++) {
            const StkUnitRules *unit = &rules->units[u];
            gboolean is_bound = coding->always_on[u] ||
                                (histories[u].was_on && !may_switch(unit, &histories[u], t));
            on[u * n_periods + t] = unit->data->forced[t] == STK_FORCED_FREE
                                        ? is_bound
                                        : unit->data->forced[t] == STK_FORCED_ON;
            missing -= on[u * n_periods + t] * unit->data->pmax[t];
        }
        while (missing > STK_SOLUTION_TOLERANCE) {
            int unit = spin_for_unit(histories, on, t, FALSE, work);
            if (unit < 0)
                unit = spin_for_unit(histories, on, t, TRUE, work);
            if (unit < 0)
                break;
            on[unit * n_periods + t] = 1;
            missing -= rules->units[unit].data->pmax[t];
        }
        for (int u = 0; u < rules->n_units; u++)
            record_period(&rules->units[u], &histories[u], on + u * n_periods, t);
    }
    stk_antibody_encode(coding, antibody, on, work);
}

/* Step 2. */
static void generate_initial(int index, StkWorkspace *work, gpointer user_data)
{
    const ImmuneSystem *system = user_data;
    const StkSolution *start = system->antibodies->population->heuristic->start;
    if (index == 0 && start != NULL)
        stk_antibody_encode(system->coding, system->antibodies->members, start->on, work);
    else
        generate_antibody(system->coding, &system->antibodies->members[index], work);
}

/* Equation 14 and figure 3. Demand that is not served costs nothing, so before its penalty an
 * infeasible antibody counts as no better than the best. */
static double sufficiency_of(const StkSolution *solution, const StkSolution *best,
                             const StkWorkspace *work)
{
    if (solution->violation == 0 || best->violation > 0)
        return stk_published_fitness(solution->score, best->score);
    gboolean is_short = FALSE;
    gboolean is_over = FALSE;
    for (int t = 0; t < solution->rules->n_periods; t++) {
        is_short |= stk_solution_room_up(solution, work, t) < -STK_SOLUTION_TOLERANCE;
        is_over |= stk_solution_room_down(solution, work, t) < -STK_SOLUTION_TOLERANCE;
    }
    return stk_published_fitness(fmax(solution->loss, best->score), best->score) * PENALTY_FACTOR *
           (is_short && is_over ? PENALTY_FACTOR : 1);
}

/* Steps 3 to 5, which end with a roulette wheel by viability. */
static void promote_and_suppress(const ImmuneSystem *system, StkWorkspace *work)
{
    StkAntibodyPool *pool = system->antibodies;
    for (int i = 0; i < pool->size; i++)
        pool->members[i].sufficiency =
            sufficiency_of(pool->members[i].solution, pool->members[0].solution, work);
    stk_antibody_pool_assess(pool, system->parameters->concentration,
                             system->parameters->viability);
    for (int i = 0; i < pool->size; i++)
        pool->population->wheel[i] = pool->members[i].viability;
    stk_population_weigh(pool->population, pool->population->wheel);
}

/* Step 6: selection, crossover and mutation. A gene is a binary number of 5 bits for 24 hours. */
static void breed_pair(int pair, StkWorkspace *work, gpointer user_data)
{
    const ImmuneSystem *system = user_data;
    const StkRunCoding *coding = system->coding;
    int count = MIN(2, system->n_bred - 2 * pair);
    StkAntibody *children = system->children->members + system->n_memory + 2 * pair;
    const StkAntibody *parents[2];
    for (int i = 0; i < 2; i++)
        parents[i] = stk_antibody_pool_spin(system->antibodies, work);
    for (int i = 0; i < count; i++)
        stk_antibody_assign(coding, &children[i], parents[i]);

    if (stk_workspace_chance(work, system->parameters->crossover))
        stk_antibody_cross(children[0].genes, count == 2 ? children[1].genes : parents[1]->genes,
                           count == 2, coding->n_genes, &work->random);
    for (int i = 0; i < count; i++) {
        if (coding->n_genes > 0 && stk_workspace_chance(work, system->parameters->mutation)) {
            int bit = stk_random_below(&work->random, (int)g_bit_storage(work->rules->n_periods));
            children[i].genes[stk_random_below(&work->random, coding->n_genes)] ^= 1 << bit;
        }
        stk_run_coding_express(coding, children[i].genes, parents[i]->genes, children[i].solution,
                               work);
    }
}

/* Step 6: immune complementarity. */
static void add_newcomer(int index, StkWorkspace *work, gpointer user_data)
{
    const ImmuneSystem *system = user_data;
    generate_antibody(system->coding,
                      &system->children->members[system->n_memory + system->n_bred + index], work);
}

/* Figure 5: move 2g lengthens gene g by a period, and move 2g + 1 shortens it. Returns the move's
 * entry, with an infinite score unless it gives another feasible solution. */
static StkTabuEntry shift_boundary(const StkRunCoding *coding, StkAntibody *antibody, int move,
                                   StkWorkspace *work)
{
    int unit = coding->unit_of_gene[move / 2];
    StkTabuEntry entry = {.unit = unit, .score = INFINITY};
    StkSolution *solution = antibody->solution;
    antibody->genes[move / 2] += move % 2 ? -1 : 1;
    if (antibody->genes[move / 2] < 0)
        return entry;
    stk_run_coding_decode(coding, unit, antibody->genes, work->row);
    if (stk_solution_set_nearest_row(solution, work, unit, (StkRowPreference){.state = 1}) &&
        stk_solution_violation(solution, work) == 0) {
        entry.attribute = solution->units[unit].hash;
        entry.score = stk_solution_score(solution, work);
    }
    return entry;
}

/* The best of the first `count` moves that the list admits; -1 if there is none. */
static int choose_move(const StkRunCoding *coding, StkAntibody *antibody, const int *moves,
                       int count, const StkTabuList *list, StkWorkspace *work)
{
    int best = -1;
    double best_score = INFINITY;
    for (int i = 0; i < count; i++) {
        int length = antibody->genes[moves[i] / 2];
        gsize trial = stk_solution_begin(work);
        StkTabuEntry entry = shift_boundary(coding, antibody, moves[i], work);
        if (entry.score < best_score && stk_tabu_list_admits(list, entry)) {
            best = moves[i];
            best_score = entry.score;
        }
        stk_solution_undo(antibody->solution, work, trial);
        antibody->genes[moves[i] / 2] = length;
    }
    return best;
}

/* Step 6: a feasible antibody gives way to the best that a tabu search from it finds. A unit may
 * not return to a row that it has left, unless that gives the best solution so far. */
static void search_with_tabus(int index, StkWorkspace *work, gpointer user_data)
{
    const ImmuneSystem *system = user_data;
    const StkImmuneParameters *parameters = system->parameters;
    const StkRunCoding *coding = system->coding;
    StkAntibody *best = &system->children->members[index];
    int n_moves = 2 * coding->n_genes;
    if (best->solution->violation > 0 || n_moves == 0)
        return;
    g_autofree int *genes = g_memdup2(best->genes, coding->n_genes * sizeof(int));
    g_autoptr(StkSolution) solution = stk_solution_copy(best->solution);
    StkAntibody current = {genes, solution};
    g_autoptr(StkTabuList) list = stk_tabu_list_new(work->rules, STK_TABU_SWITCH_TIMES,
                                                    (int)parameters->tabu_size, STK_ASPIRE_TO_BEST);
    g_autofree int *moves = g_new0(int, n_moves);
    for (int i = 0; i < n_moves; i++)
        moves[i] = i;

    for (int step = 0; step < parameters->tabu_steps && !stk_workspace_interrupted(work); step++) {
        stk_random_shuffle(&work->random, moves, n_moves);
        int move = choose_move(coding, &current, moves, MIN(n_moves, (int)parameters->neighbours),
                               list, work);
        if (move < 0)
            continue;
        int unit = coding->unit_of_gene[move / 2];
        guint64 left = solution->units[unit].hash;
        work->n_evaluations--; /* it has been counted once */
        if (shift_boundary(coding, &current, move, work).score < best->solution->score)
            stk_antibody_assign(coding, best, &current);
        stk_tabu_list_record(list, (StkTabuEntry){unit, left, best->solution->score});
    }
}

void stk_immune_as_published(StkHeuristic *heuristic, const StkImmuneParameters *parameters)
{
    stk_heuristic_prepare_standby(heuristic);
    /* Steps 1 and 2. */
    g_autoptr(StkRunCoding) coding = stk_run_coding_new(heuristic->rules, TRUE);
    g_autoptr(StkAntibodyPool) first =
        stk_antibody_pool_new(heuristic, coding, (int)parameters->population);
    g_autoptr(StkAntibodyPool) second = stk_antibody_pool_new(heuristic, coding, first->size);
    int size = second->size;
    int n_memory = MIN((int)parameters->memory, size);
    int n_bred = MAX(0, (int)lround(parameters->selection * size) - n_memory);
    ImmuneSystem system = {parameters, coding, first, second, n_memory, n_bred};
    stk_heuristic_for_each(heuristic, size, generate_initial, &system);
    stk_antibody_pool_rank(first);

    /* Step 7. */
    for (int i = 1; i <= parameters->generations && stk_heuristic_continues(heuristic); i++) {
        promote_and_suppress(&system, heuristic->work);
        /* Step 6. */
        for (int cell = 0; cell < n_memory; cell++)
            stk_antibody_assign(coding, &system.children->members[cell],
                                &system.antibodies->members[cell]);
        stk_heuristic_for_each(heuristic, (n_bred + 1) / 2, breed_pair, &system);
        stk_heuristic_for_each(heuristic, size - n_memory - n_bred, add_newcomer, &system);
        if (parameters->tabu_interval > 0 && i % (int)parameters->tabu_interval == 0)
            stk_heuristic_for_each(heuristic, size, search_with_tabus, &system);

        StkAntibodyPool *parents = system.antibodies;
        system.antibodies = system.children;
        system.children = parents;
        stk_antibody_pool_rank(system.antibodies);
        stk_population_count_generation(system.antibodies->population);
    }
}
