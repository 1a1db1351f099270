/* The genetic and tabu hybrid with an annealing test on every new member (Mantawy 1997, 6.4). */
#include "solver/methods/annealing/cooling.h"
#include "solver/methods/genetic/breeding.h"
#include "solver/methods/methods.h"

typedef struct {
    StkGeneticParameters genetic;
    double tabu_share, tabu_size, neighbours, temperature, factor;
} GeneticAnnealingParameters;

/* Section 6.4.4. A member that fails the test against the annealing's current solution is replaced
 * by that solution. */
static void test_members(StkBreeding *breeding, StkSolution *current, double temperature)
{
    StkPopulation *children = breeding->children;
    StkWorkspace *work = children->heuristic->work;
    stk_solution_score(current, work);
    const StkSolution *accepted = current;
    /* As an addition, the elite are exempt. */
    int first = children->heuristic->as_published ? 0 : (int)breeding->parameters->elite;
    for (int i = first; i < children->size; i++) {
        StkSolution *member = children->members[i];
        if (stk_annealing_accepts(work, member->score - accepted->score, temperature))
            accepted = member;
        else
            stk_solution_assign(member, accepted);
    }
    if (accepted != current)
        stk_solution_assign(current, accepted);
}

static void evolve_with_annealing(StkHeuristic *heuristic, gconstpointer record)
{
    const GeneticAnnealingParameters *parameters = record;
    g_autoptr(StkBreeding) breeding =
        stk_breeding_new(heuristic, &parameters->genetic, parameters->tabu_share);
    stk_breeding_use_tabu_list(breeding, (int)parameters->tabu_size, (int)parameters->neighbours);
    g_autoptr(StkSolution) current =
        stk_solution_copy(breeding->parents->members[breeding->parents->size - 1]);
    double temperature = parameters->temperature;
    for (int i = 0; i < parameters->genetic.generations && stk_heuristic_continues(heuristic);
         i++) {
        stk_breeding_breed(breeding);
        test_members(breeding, current, temperature);
        stk_breeding_advance(breeding);
        temperature *= parameters->factor;
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, evolve_with_annealing);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_GENETIC_PARAMETERS(0.3),
    STK_TABU_SHARE_PARAMETER(GeneticAnnealingParameters, 0.1),
    STK_TABU_SIZE_PARAMETER(GeneticAnnealingParameters),
    STK_NEIGHBOURS_PARAMETER(GeneticAnnealingParameters, 20),
    STK_TEMPERATURE_PARAMETER(GeneticAnnealingParameters),
    STK_NUMBER_PARAMETER(GeneticAnnealingParameters, factor, 0.9, 0.5, 0.9999, N_("Cooling factor"),
                         N_("Each generation multiplies the temperature by this.")),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type =
    STK_PARAMETERS_TYPE(GeneticAnnealingParameters, fields);

const StkMethod stk_method_genetic_annealing_tabu = {
    .name = "genetic-annealing-tabu",
    .summary = N_("The genetic and tabu hybrid with an annealing test on every member"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .published = "exchange=0",
    .features = stk_heuristic_features,
    .run = run,
};
