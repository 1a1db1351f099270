/* Tabu search with intermediate and long-term memory and strategic oscillation (Mantawy 1997, 4.7).
 */
#include "solver/methods/genetic/population.h"
#include "solver/methods/methods.h"
#include "solver/methods/tabu/tabu.h"

#include <math.h>

/* The lengths of the other phases, as shares of the patience. */
#define INTENSIFYING_SHARE 0.5
#define DIVERSIFYING_SHARE 0.05
/* The thesis gives no number. After a few moves a repair still leads back to a good schedule. */
#define MOST_OSCILLATING_MOVES 6
/* Beyond the boundary a missing MW costs up to this share of the marginal cost. */
#define SHORTAGE_PRICE_SHARE 0.5

typedef enum {
    INTENSIFY_BOTH,
    INTENSIFY_COMMON_ROWS,
    INTENSIFY_RESTARTS,
} Intensification;

typedef struct {
    StkParameters common;
    StkTabuKind entry;
    double tabu_size, neighbours, iterations, patience, exchange;
    Intensification intermediate;
    double elite, agreement;
} AdvancedTabuParameters;

typedef struct {
    StkHeuristic *heuristic;
    const AdvancedTabuParameters *parameters;
    StkTabuList *list;
    StkTabuStep step;
    StkSolution *solution;
    StkPopulation *elite; /* the best solutions so far */
    int *units;           /* first those on whose row the elite agree, then the rest */
    int n_agreed;
    int moves_left;
} AdvancedTabu;

static gboolean goes_on(AdvancedTabu *search)
{
    return search->moves_left > 0 && stk_heuristic_continues(search->heuristic);
}

static void make_move(AdvancedTabu *search, const StkTabuStep *step)
{
    StkHeuristic *heuristic = search->heuristic;
    stk_tabu_iterate(search->list, search->solution, heuristic->work, step,
                     heuristic->as_published);
    stk_heuristic_note(heuristic, search->solution, step->n_neighbours);
    stk_population_admit(search->elite, search->solution);
    stk_heuristic_count_iteration(heuristic, search->solution);
    search->moves_left--;
}

static void make_moves(AdvancedTabu *search, const StkTabuStep *step, double count)
{
    for (int i = 0; i < count && goes_on(search); i++)
        make_move(search, step);
}

/* Short-term memory (4.3), until it finds no better solution. */
static void descend(AdvancedTabu *search)
{
    double best_score = INFINITY;
    for (int idle = 0; idle < search->parameters->patience && goes_on(search); idle++) {
        make_move(search, &search->step);
        if (search->solution->score < best_score) {
            best_score = search->solution->score;
            idle = 0;
        }
    }
}

static gboolean elite_agree_on(const AdvancedTabu *search, int unit)
{
    const StkPopulation *elite = search->elite;
    int n_same = 0;
    for (int i = 0; i < elite->size; i++)
        n_same += elite->members[i]->units[unit].hash == elite->members[0]->units[unit].hash;
    return n_same >= search->parameters->agreement * elite->size;
}

static void compare_elite(AdvancedTabu *search)
{
    int n_units = search->heuristic->rules->n_units;
    stk_population_rank(search->elite, 0);
    search->n_agreed = 0;
    for (int u = 0, end = n_units; u < n_units; u++)
        search->units[elite_agree_on(search, u) ? search->n_agreed++ : --end] = u;
}

static void move_only(AdvancedTabu *search, const int *units, int n_units, double count)
{
    StkTabuStep step = search->step;
    step.neighbourhood.units = units;
    step.neighbourhood.n_units = n_units;
    if (n_units > 0)
        make_moves(search, &step, count);
}

/* Intermediate memory: approach 1 (4.7.1.1), then approach 2 (4.7.1.2). */
static void intensify(AdvancedTabu *search)
{
    const AdvancedTabuParameters *parameters = search->parameters;
    double count = INTENSIFYING_SHARE * parameters->patience;
    if (parameters->intermediate != INTENSIFY_RESTARTS) {
        stk_solution_assign(search->solution, search->elite->members[0]);
        move_only(search, search->units + search->n_agreed,
                  search->heuristic->rules->n_units - search->n_agreed, count);
    }
    for (int i = 0; parameters->intermediate != INTENSIFY_COMMON_ROWS && i < search->elite->size;
         i++) {
        stk_solution_assign(search->solution, search->elite->members[i]);
        make_moves(search, &search->step, count / search->elite->size);
    }
}

/* Long-term memory (4.7.2): only the units on which the best solutions agree may move. As an
 * addition they move at random, since the best of a sample changes them little. */
static void diversify(AdvancedTabu *search)
{
    int n_neighbours = search->step.n_neighbours;
    if (!search->heuristic->as_published)
        search->step.n_neighbours = 1;
    move_only(search, search->units, search->n_agreed,
              DIVERSIFYING_SHARE * search->parameters->patience);
    search->step.n_neighbours = n_neighbours;
}

/* Strategic oscillation (4.7.3). The price of a shortage and the repair by merit are additions. */
static void oscillate(AdvancedTabu *search)
{
    StkWorkspace *work = search->heuristic->work;
    const StkRules *rules = work->rules;
    double lambda =
        search->solution->periods[stk_random_below(&work->random, rules->n_periods)].price.lambda;
    StkTabuStep beyond = search->step;
    beyond.neighbourhood.may_be_short = TRUE;
    gboolean as_published = search->heuristic->as_published;
    if (!as_published)
        beyond.shortage_price = SHORTAGE_PRICE_SHARE * stk_random_unit(&work->random) *
                                fabs(lambda) * rules->problem->step;
    make_moves(search, &beyond, 1 + stk_random_below(&work->random, MOST_OSCILLATING_MOVES));
    if (as_published)
        stk_repair_at_random(search->solution, work);
    else
        stk_repair(search->solution, work, STK_GREED_EFFICIENT, -1);
}

static void search_with_memories(StkHeuristic *heuristic, gconstpointer record)
{
    const AdvancedTabuParameters *parameters = record;
    g_autoptr(StkTabuList) list = stk_tabu_list_new(
        heuristic->rules, parameters->entry, (int)parameters->tabu_size, STK_ASPIRE_TO_ENTRY);
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->blank);
    stk_heuristic_begin_solution(heuristic, solution, 0);
    g_autoptr(StkPopulation) elite =
        stk_population_new(heuristic, (int)parameters->elite, solution);
    g_autofree int *units = g_new(int, heuristic->rules->n_units);
    StkTabuStep step = {
        .neighbourhood = {.propose = heuristic->propose, .exchange = parameters->exchange},
        .n_neighbours = stk_heuristic_scale(heuristic, parameters->neighbours),
    };
    AdvancedTabu search = {
        heuristic, parameters, list, step, solution, elite, units, 0, (int)parameters->iterations};

    while (goes_on(&search)) {
        descend(&search);
        compare_elite(&search);
        intensify(&search);
        diversify(&search);
        descend(&search);
        oscillate(&search);
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, search_with_memories);
}

static const StkChoice intensification_choices[] = {
    [INTENSIFY_BOTH] = {"both", N_("Both kinds")},
    [INTENSIFY_COMMON_ROWS] = {"common", N_("Fix what the best schedules share")},
    [INTENSIFY_RESTARTS] = {"restarts", N_("Restart from each of the best schedules")},
    {NULL, NULL},
};

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_TABU_SEARCH_PARAMETERS(AdvancedTabuParameters, STK_TABU_ROW, 100),
    STK_CHOICE_PARAMETER(AdvancedTabuParameters, intermediate, intensification_choices,
                         INTENSIFY_BOTH, N_("Intermediate memory"),
                         N_("How the search returns to the best schedules.")),
    STK_COUNT_PARAMETER(AdvancedTabuParameters, elite, 10, 2, 100, N_("Best schedules kept"),
                        N_("How many of the best schedules the memories compare.")),
    STK_SHARE_PARAMETER(
        AdvancedTabuParameters, agreement, 0.7, N_("Agreement"),
        N_("The share of those in which a unit must run alike to count as settled.")),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(AdvancedTabuParameters, fields);

const StkMethod stk_method_tabu_advanced = {
    .name = "tabu-advanced",
    .summary = N_("Tabu search with intermediate and long-term memory and strategic oscillation"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .published = "exchange=0",
    .features = stk_heuristic_features,
    .run = run,
};
