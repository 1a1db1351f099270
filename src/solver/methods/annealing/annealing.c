/* Simulated annealing (Mantawy 1997, 3.4). */
#include "solver/methods/annealing/annealing.h"

#include "solver/methods/annealing/cooling.h"
#include "solver/methods/heuristic.h"
#include "solver/methods/methods.h"
#include <math.h>

/* Heating ends long before this, unless no trial is ever accepted. */
#define MOST_HEATING_CHAINS 50
/* A given schedule is only warmed, to this share of a typical rise, or it would be lost. */
#define RESUMING_WARMTH 0.02

typedef struct {
    StkParameters common;
    StkCoolingSchedule cooling;
    double chain_length, chains, coolings, distance, tolerance, factor, acceptance, temperature,
        exchange;
} AnnealingParameters;

typedef struct {
    StkHeuristic *heuristic;
    const AnnealingParameters *parameters;
    StkSolution *solution;
    double best_score;
} Annealing;

/* Steps 4 to 6: one Markov chain at one temperature. */
static StkChain run_chain(Annealing *annealing, double temperature)
{
    StkHeuristic *heuristic = annealing->heuristic;
    StkWorkspace *work = heuristic->work;
    StkSolution *solution = annealing->solution;
    const AnnealingParameters *parameters = annealing->parameters;
    StkNeighbourhood neighbourhood = {.propose = heuristic->propose,
                                      .exchange = parameters->exchange};
    int length = stk_heuristic_scale(heuristic, parameters->chain_length);

    StkChain chain = {0};
    stk_solution_score(solution, work);
    StkSolution current = *solution; /* for its figures alone */
    for (int i = 0, end = length; i < end && !stk_workspace_interrupted(work); i++) {
        StkMove move;
        gsize trial = stk_solution_begin(work);
        gboolean found =
            stk_draw_neighbour(solution, work, &neighbourhood, current.violation, &move);
        double rise = solution->loss - current.loss;
        gboolean accepted =
            found && stk_annealing_accepts(work, solution->score - current.score, temperature);
        if (accepted) {
            stk_solution_keep(work);
            stk_heuristic_note(heuristic, solution, 1);
            current = *solution;
        } else {
            stk_solution_undo(solution, work, trial);
        }
        if (found)
            stk_chain_add(&chain, rise, accepted, current.loss);
        if (current.score < annealing->best_score) {
            annealing->best_score = current.score;
            /* Section 3.3.2.4: a new best solution earns Kirkpatrick's chain another length. */
            if (parameters->cooling == STK_COOLING_KIRKPATRICK)
                end = length + (heuristic->as_published ? (i / length + 1) * length : i + 1);
        }
    }
    stk_solution_score(solution, work);

    return chain;
}

/* Step 3. */
static void heat(Annealing *annealing, StkCooling *cooling)
{
    cooling->temperature = cooling->schedule == STK_COOLING_KIRKPATRICK ? 1 : INFINITY;
    for (int i = 0; i < MOST_HEATING_CHAINS; i++) {
        StkChain chain = run_chain(annealing, cooling->temperature);
        if (!stk_cooling_heat(cooling, &chain, annealing->parameters->acceptance))
            break;
    }
    if (isinf(cooling->temperature))
        cooling->temperature = 1;
}

static void warm(Annealing *annealing, StkCooling *cooling)
{
    StkChain chain = run_chain(annealing, 0);
    cooling->temperature = chain.n_uphill > 0 ? RESUMING_WARMTH * chain.uphill / chain.n_uphill : 1;
}

static void anneal(StkHeuristic *heuristic, gconstpointer record)
{
    const AnnealingParameters *parameters = record;
    g_autoptr(StkSolution) solution = stk_solution_copy(heuristic->blank);
    Annealing annealing = {heuristic, parameters, solution, INFINITY};

    for (int round = 0; round * heuristic->rules->size < parameters->coolings &&
                        stk_heuristic_continues(heuristic);
         round++) {
        StkCooling cooling = {
            .schedule = parameters->cooling,
            .distance = parameters->distance,
            .tolerance = parameters->tolerance,
            .factor = parameters->factor,
            .as_published = heuristic->as_published,
        };
        /* Steps 1 and 2. */
        stk_heuristic_begin_solution(heuristic, solution, round);
        if (parameters->temperature > 0)
            cooling.temperature = parameters->temperature;
        else if (round == 0 && heuristic->start != NULL)
            warm(&annealing, &cooling);
        else
            heat(&annealing, &cooling);

        for (int i = 0; i < parameters->chains; i++) {
            StkChain chain = run_chain(&annealing, cooling.temperature);
            stk_heuristic_note(heuristic, solution, chain.n_trials - chain.n_accepted);
            stk_heuristic_count_iteration(heuristic, solution);
            /* Step 7. */
            if (!stk_cooling_cool(&cooling, &chain, solution->loss))
                break;
        }
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, anneal);
}

static const StkChoice cooling_choices[] = {
    [STK_COOLING_POLYNOMIAL] = {"polynomial", N_("Polynomial-time")},
    [STK_COOLING_KIRKPATRICK] = {"kirkpatrick", N_("Kirkpatrick")},
    {NULL, NULL},
};

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_CHOICE_PARAMETER(AnnealingParameters, cooling, cooling_choices, STK_COOLING_POLYNOMIAL,
                         N_("Cooling schedule"), N_("How the temperature is set and lowered.")),
    STK_CHAIN_PARAMETERS(AnnealingParameters, 5000),
    STK_NUMBER_PARAMETER(AnnealingParameters, factor, 0.98, 0.5, 0.9999, N_("Cooling factor"),
                         N_("Kirkpatrick’s cooling multiplies the temperature by this.")),
    STK_NUMBER_PARAMETER(AnnealingParameters, acceptance, 0.95, 0.5, 0.999,
                         N_("Initial acceptance"),
                         N_("The share of trials that pass at the first temperature.")),
    STK_NUMBER_PARAMETER(AnnealingParameters, temperature, 0, 0, 1e12, N_("Initial temperature"),
                         N_("The first temperature; 0 finds it from the initial acceptance.")),
    STK_EXCHANGE_PARAMETER(AnnealingParameters),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(AnnealingParameters, fields);

const StkMethod stk_method_annealing = {
    .name = "annealing",
    .summary = N_("Simulated annealing over valid neighbours"),
    .source = "Mantawy 1997",
    .parameters = &parameters_type,
    .published = "exchange=0 coolings=1",
    .features = stk_heuristic_features,
    .run = run,
};
