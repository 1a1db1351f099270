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
    StkTabuStep step = {{stk_propose_reversal, parameters->exchange}, (int)parameters->neighbours};
    int length = stk_heuristic_scale(heuristic, parameters->chain_length);
    StkChain chain = {0};
    for (int i = 0; i < length && !stk_workspace_interrupted(work); i += step.n_neighbours) {
        double score = solution->score;
        gsize trial = stk_solution_begin(work);
        StkTabuEntry entry = stk_tabu_move(list, solution, work, &step);
        stk_tabu_list_record(list, entry);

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
        StkCooling cooling = {STK_COOLING_POLYNOMIAL, parameters->distance, parameters->tolerance,
                              .temperature = parameters->temperature};
        stk_heuristic_begin_solution(heuristic, solution, round);
        for (int i = 0; i < parameters->chains; i++) {
            StkChain chain = run_chain(heuristic, parameters, list, solution, cooling.temperature);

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
    .supports = stk_heuristic_supports,
    .run = run,
};
