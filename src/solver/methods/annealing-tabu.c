/* Simulated annealing of the neighbours that pass a tabu test (Mantawy 1997, 6.2). */
#include "solver/methods/annealing.h"
#include "solver/methods/cooling.h"
#include "solver/methods/heuristic.h"
#include "solver/methods/methods.h"
#include "solver/methods/tabu-list.h"

typedef struct {
    StkParameters common;
    double temperature, chain_length, chains, coolings, distance, tolerance;
    double tabu_size, neighbours, exchange;
} Parameters;

static StkChain run_chain(StkHeuristic *heuristic, const Parameters *parameters, StkTabuList *list,
                          StkDraft *draft, double temperature)
{
    StkWorkspace *work = heuristic->work;
    StkTabuStep step = {{stk_propose_reversal, parameters->exchange}, (int)parameters->neighbours};
    int length = stk_heuristic_scale(heuristic, parameters->chain_length);
    StkChain chain = {0};
    for (int i = 0; i < length && !stk_workspace_interrupted(work); i += step.n_neighbours) {
        double score = draft->score;
        gsize trial = stk_draft_begin(work);
        StkTabuEntry entry = stk_tabu_move(list, draft, work, &step);
        stk_tabu_list_record(list, entry);

        double rise = draft->score - score;
        gboolean accepted = stk_annealing_accepts(work, rise, temperature);
        if (accepted) {
            stk_draft_keep(work);
        } else {
            stk_draft_undo(draft, work, trial);
            stk_draft_score(draft, work);
        }
        stk_heuristic_note(heuristic, draft, step.n_neighbours);
        stk_chain_add(&chain, rise, accepted, draft->loss);
    }
    return chain;
}

static void anneal_with_tabus(StkHeuristic *heuristic, gconstpointer record)
{
    const Parameters *parameters = record;
    g_autoptr(StkDraft) draft = stk_draft_copy(heuristic->blank);

    for (int round = 0; round * heuristic->rules->size < parameters->coolings &&
                        stk_heuristic_continues(heuristic);
         round++) {
        g_autoptr(StkTabuList) list = stk_tabu_list_new(
            heuristic->rules, STK_TABU_ROW, (int)parameters->tabu_size, STK_ASPIRE_TO_ENTRY);
        StkCooling cooling = {STK_COOLING_POLYNOMIAL, parameters->distance, parameters->tolerance,
                              .temperature = parameters->temperature};
        stk_heuristic_begin_draft(heuristic, draft, round);
        for (int i = 0; i < parameters->chains; i++) {
            StkChain chain = run_chain(heuristic, parameters, list, draft, cooling.temperature);

            if (!stk_cooling_cool(&cooling, &chain, draft->loss))
                break;
        }
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, anneal_with_tabus);
}

static const StkField fields[] = {
    STK_TEMPERATURE_PARAMETER(Parameters), STK_CHAIN_PARAMETERS(Parameters, 3000),
    STK_TABU_SIZE_PARAMETER(Parameters),   STK_NEIGHBOURS_PARAMETER(Parameters, 5),
    STK_EXCHANGE_PARAMETER(Parameters),    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(Parameters, fields);

const StkMethod stk_method_annealing_tabu = {
    .name = "annealing-tabu",
    .summary = N_("Simulated annealing of the neighbours that pass a tabu test"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .supports = stk_heuristic_supports,
    .run = run,
};
