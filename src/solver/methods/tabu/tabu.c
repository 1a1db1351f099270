/* Tabu search with short-term memory alone (Mantawy 1997, 4.3). */
#include "solver/methods/tabu/tabu.h"

#include "solver/methods/heuristic.h"
#include "solver/methods/methods.h"

typedef struct {
    StkParameters common;
    StkTabuKind entry;
    double tabu_size, neighbours, iterations, patience, exchange;
} TabuParameters;

static void search_with_tabus(StkHeuristic *heuristic, gconstpointer record)
{
    const TabuParameters *parameters = record;
    g_autoptr(StkTabuList) list = stk_tabu_list_new(
        heuristic->rules, parameters->entry, (int)parameters->tabu_size, STK_ASPIRE_TO_ENTRY);
    StkTabuStep step = {
        .neighbourhood = {.propose = heuristic->propose, .exchange = parameters->exchange},
        .n_neighbours = stk_heuristic_scale(heuristic, parameters->neighbours),
    };
    /* Steps 1 to 3. */
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->blank);
    stk_heuristic_begin_solution(heuristic, solution, 0);

    /* Steps 4 to 10, with the two stopping tests of section 4.2.4. */
    double best_score = solution->score;
    int last_gain = 0;
    for (int i = 0; i < parameters->iterations && i - last_gain < parameters->patience &&
                    stk_heuristic_continues(heuristic);
         i++) {
        stk_tabu_iterate(list, solution, heuristic->work, &step, heuristic->as_published);
        stk_heuristic_note(heuristic, solution, step.n_neighbours);
        stk_heuristic_count_iteration(heuristic, solution);
        if (solution->score < best_score) {
            best_score = solution->score;
            last_gain = i;
        }
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, search_with_tabus);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_TABU_SEARCH_PARAMETERS(TabuParameters, STK_TABU_SWITCH_TIMES, 3000),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(TabuParameters, fields);

const StkMethod stk_method_tabu = {
    .name = "tabu",
    .summary = N_("Tabu search with a list for each unit, and aspiration"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .published = "exchange=0",
    .features = stk_heuristic_features,
    .run = run,
};
