/* Simulated annealing of the neighbours that pass a tabu test (Mantawy 1997, 6.2). */
#include "solver/methods/annealing/annealing.h"
#include "solver/methods/annealing/cooling.h"
#include "solver/methods/heuristic.h"
#include "solver/methods/methods.h"
#include "solver/methods/tabu/tabu-list.h"

typedef struct {
    StkParameters common;
    double temperature, chain_length, chains, coolings, distance, tolerance;
    double tabu_size, neighbours, exchange;
} AnnealingTabuParameters;

static StkChain run_chain(StkHeuristic *heuristic, const AnnealingTabuParameters *parameters,
                          StkTabuList *list, StkSolution *solution, double temperature)
{
    StkWorkspace *work = heuristic->work;
    StkTabuStep step = {
        .neighbourhood = {.propose = heuristic->propose, .exchange = parameters->exchange},
        .n_neighbours = (int)parameters->neighbours,
    };
    int length = stk_heuristic_scale(heuristic, parameters->chain_length);
    /* As an addition, the length counts neighbours drawn and not annealing tests. */
    int per_test = heuristic->as_published ? 1 : step.n_neighbours;
    StkChain chain = {0};
    for (int i = 0; i < length && !stk_workspace_interrupted(work); i += per_test) {
        double score = solution->score;
        /* The tabu test (6.2.2). */
        gsize trial = stk_solution_begin(work);
        stk_tabu_iterate(list, solution, work, &step, heuristic->as_published);

        /* The annealing test (6.2.3). */
        double rise = solution->score - score;
        gboolean accepted = stk_annealing_accepts(work, rise, temperature);
        if (accepted) {
            stk_solution_keep(work);
        } else {
            stk_solution_undo(solution, work, trial);
            stk_solution_score(solution, work);
        }
        stk_heuristic_note(heuristic, solution, step.n_neighbours);
        stk_chain_add(&chain, rise, accepted, solution->loss);
    }
    return chain;
}

static void anneal_with_tabus(StkHeuristic *heuristic, gconstpointer record)
{
    const AnnealingTabuParameters *parameters = record;
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->blank);

    for (int round = 0; round * heuristic->rules->size < parameters->coolings &&
                        stk_heuristic_continues(heuristic);
         round++) {
        g_autoptr(StkTabuList) list = stk_tabu_list_new(
            heuristic->rules, STK_TABU_ROW, (int)parameters->tabu_size, STK_ASPIRE_TO_ENTRY);
        StkCooling cooling = {
            .schedule = STK_COOLING_POLYNOMIAL,
            .distance = parameters->distance,
            .tolerance = parameters->tolerance,
            .temperature = parameters->temperature,
            .as_published = heuristic->as_published,
        };
        stk_heuristic_begin_solution(heuristic, solution, round);
        for (int i = 0; i < parameters->chains; i++) {
            StkChain chain = run_chain(heuristic, parameters, list, solution, cooling.temperature);
            stk_heuristic_count_iteration(heuristic, solution);
            if (!stk_cooling_cool(&cooling, &chain, solution->loss))
                break;
        }
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, anneal_with_tabus);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_TEMPERATURE_PARAMETER(AnnealingTabuParameters),
    STK_CHAIN_PARAMETERS(AnnealingTabuParameters, 3000),
    STK_TABU_SIZE_PARAMETER(AnnealingTabuParameters),
    STK_NEIGHBOURS_PARAMETER(AnnealingTabuParameters, 5),
    STK_EXCHANGE_PARAMETER(AnnealingTabuParameters),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(AnnealingTabuParameters, fields);

const StkMethod stk_method_annealing_tabu = {
    .name = "annealing-tabu",
    .summary = N_("Simulated annealing of the neighbours that pass a tabu test"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .published = "exchange=0 coolings=1",
    .features = stk_heuristic_features,
    .run = run,
};
