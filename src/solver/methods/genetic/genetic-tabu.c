/* A genetic algorithm in which tabu search breeds part of each generation (Mantawy 1997, 6.3). */
#include "solver/methods/genetic/breeding.h"
#include "solver/methods/methods.h"

typedef struct {
    StkGeneticParameters genetic;
    double tabu_share, tabu_size, neighbours;
} GeneticTabuParameters;

static void evolve_with_tabus(StkHeuristic *heuristic, gconstpointer record)
{
    const GeneticTabuParameters *parameters = record;
    g_autoptr(StkBreeding) breeding =
        stk_breeding_new(heuristic, &parameters->genetic, parameters->tabu_share);
    stk_breeding_use_tabu_list(breeding, (int)parameters->tabu_size, (int)parameters->neighbours);
    for (int i = 0; i < parameters->genetic.generations && stk_heuristic_continues(heuristic);
         i++) {
        stk_breeding_breed(breeding);
        stk_breeding_advance(breeding);
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, evolve_with_tabus);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_GENETIC_PARAMETERS(0.3),
    STK_TABU_SHARE_PARAMETER(GeneticTabuParameters, 0.1),
    STK_TABU_SIZE_PARAMETER(GeneticTabuParameters),
    STK_NEIGHBOURS_PARAMETER(GeneticTabuParameters, 20),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(GeneticTabuParameters, fields);

const StkMethod stk_method_genetic_tabu = {
    .name = "genetic-tabu",
    .summary = N_("A genetic algorithm in which tabu search breeds part of each generation"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .published = "exchange=0",
    .features = stk_heuristic_features,
    .run = run,
};
