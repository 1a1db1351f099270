/* A genetic algorithm with adaptive rates (Mantawy 1997, chapter 5). */
#include "solver/methods/genetic/breeding.h"
#include "solver/methods/methods.h"

/* The search counts as converged after this many generations without a better schedule. */
#define CONVERGED_GENERATIONS 10
/* An addition: beyond these rates the search would be little more than a random walk. */
#define LOWEST_CROSSOVER 0.4
#define HIGHEST_MUTATION 0.7

typedef struct {
    StkGeneticParameters genetic;
    double neighbour_share, rate_step;
} AdaptiveGeneticParameters;

/* Section 5.3.7. */
static void adapt_rates(StkBreeding *breeding, double step)
{
    gboolean as_published = breeding->parents->heuristic->as_published;
    if (breeding->crossover - step >= (as_published ? 0 : LOWEST_CROSSOVER))
        breeding->crossover -= step;
    if (breeding->mutation + step <= (as_published ? 1 : HIGHEST_MUTATION))
        breeding->mutation += step;
}

static void evolve(StkHeuristic *heuristic, gconstpointer record)
{
    const AdaptiveGeneticParameters *parameters = record;
    g_autoptr(StkBreeding) breeding =
        stk_breeding_new(heuristic, &parameters->genetic, parameters->neighbour_share);
    int idle = 0;
    for (int i = 0; i < parameters->genetic.generations && stk_heuristic_continues(heuristic);
         i++) {
        double best_score = breeding->parents->members[0]->score;
        stk_breeding_breed(breeding);
        stk_breeding_advance(breeding);
        idle = breeding->parents->members[0]->score < best_score ? 0 : idle + 1;
        if (idle == CONVERGED_GENERATIONS) {
            adapt_rates(breeding, parameters->rate_step);
            idle = 0;
        }
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, evolve);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_GENETIC_PARAMETERS(0.2),
    STK_SHARE_PARAMETER(AdaptiveGeneticParameters, neighbour_share, 0.1, N_("Neighbour offspring"),
                        N_("The share of each generation that are neighbours of a parent.")),
    STK_SHARE_PARAMETER(
        AdaptiveGeneticParameters, rate_step, 0.01, N_("Rate step"),
        N_("By how much crossover falls and mutation rises as the search converges.")),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(AdaptiveGeneticParameters, fields);

const StkMethod stk_method_genetic = {
    .name = "genetic",
    .summary = N_("A genetic algorithm with repair, two mutations and adaptive rates"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .published = "exchange=0",
    .features = stk_heuristic_features,
    .run = run,
};
