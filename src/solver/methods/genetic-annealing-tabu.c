/* The genetic and tabu hybrid with an annealing test on every new member (Mantawy 1997, 6.4). */
#include "solver/methods/breeding.h"
#include "solver/methods/cooling.h"
#include "solver/methods/methods.h"

typedef struct {
    StkGeneticParameters genetic;
    double tabu_share, tabu_size, neighbours, temperature, factor;
} Parameters;

/* A member that fails the test against the annealing's current draft is replaced by that draft. */
static void test_members(StkBreeding *breeding, StkDraft *current, double temperature)
{
    StkPopulation *children = breeding->children;
    StkWorkspace *work = children->heuristic->work;
    stk_draft_score(current, work);
    const StkDraft *accepted = current;
    for (int i = (int)breeding->parameters->elite; i < children->size; i++) {
        StkDraft *member = children->members[i];
        if (stk_annealing_accepts(work, member->score - accepted->score, temperature))
            accepted = member;
        else
            stk_draft_assign(member, accepted);
    }
    if (accepted != current)
        stk_draft_assign(current, accepted);
}

static void evolve_with_annealing(StkHeuristic *heuristic, gconstpointer record)
{
    const Parameters *parameters = record;
    g_autoptr(StkBreeding) breeding =
        stk_breeding_new(heuristic, &parameters->genetic, parameters->tabu_share);
    stk_breeding_use_tabu_list(breeding, (int)parameters->tabu_size, (int)parameters->neighbours);
    g_autoptr(StkDraft) current =
        stk_draft_copy(breeding->parents->members[breeding->parents->size - 1]);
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
    STK_GENETIC_PARAMETERS(0.3),
    STK_TABU_SHARE_PARAMETER(Parameters, 0.1),
    STK_TABU_SIZE_PARAMETER(Parameters),
    STK_NEIGHBOURS_PARAMETER(Parameters, 20),
    STK_TEMPERATURE_PARAMETER(Parameters),
    STK_NUMBER_PARAMETER(Parameters, factor, 0.9, 0.5, 0.9999, N_("Cooling factor"),
                         N_("Each generation multiplies the temperature by this.")),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(Parameters, fields);

const StkMethod stk_method_genetic_annealing_tabu = {
    .name = "genetic-annealing-tabu",
    .summary = N_("The genetic and tabu hybrid with an annealing test on every member"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .supports = stk_heuristic_supports,
    .run = run,
};
