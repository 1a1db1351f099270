#include "solver/milp/closest.h"

#include "solver/milp/dive.h"

#include <math.h>

/* Simplex iterations for a first plan, and then for a better one. */
#define FIRST_PLAN_ITERATIONS 400000
#define BETTER_PLAN_ITERATIONS 10000
/* In MW of missing reserve. */
#define WORTH_HAVING 1e-3

typedef struct {
    const StkFormulation *formulation;
    StkBudget budget;
    StkSchedule *plan;
    double cutoff;
} Quest;

static gboolean is_interrupted(gpointer search)
{
    return stk_search_interrupted(search);
}

static double get_cutoff(gconstpointer quest)
{
    return ((const Quest *)quest)->cutoff;
}

static void take_solution(const double *solution, gpointer user_data)
{
    Quest *quest = user_data;
    const StkProgram *program = quest->formulation->program;
    double value = program->offset;
    for (int c = 0; c < (int)program->columns->len; c++)
        value += stk_program_column(program, c)->cost * solution[c];
    g_clear_pointer(&quest->plan, stk_schedule_free);
    quest->plan = stk_formulation_schedule(quest->formulation, solution);
    quest->budget.iterations = MIN(quest->budget.iterations, BETTER_PLAN_ITERATIONS);
    quest->cutoff = value * (1 - 1e-7) - WORTH_HAVING;
}

/* Returns whether the search came to its end. */
static gboolean search_plans(Quest *quest, StkEngine *engine)
{
    StkLpStatus status = stk_engine_relax(engine);
    if (status != STK_LP_OPTIMAL)
        return status == STK_LP_INFEASIBLE;
    double bound = stk_engine_value(engine);
    g_autofree double *solution =
        stk_dive(engine, quest->formulation->program, INFINITY, WORTH_HAVING);
    if (solution)
        take_solution(solution, quest);
    if (quest->cutoff <= bound)
        return TRUE;
    StkTreeHooks hooks = {.cutoff = get_cutoff, .found = take_solution, .user_data = quest};
    return stk_engine_relax(engine) == STK_LP_OPTIMAL && stk_engine_branch(engine, &hooks);
}

StkClosest stk_milp_find_closest(StkSearch *search, const StkProblem *problem,
                                 const StkFormulationOptions *options)
{
    g_autoptr(StkFormulation) formulation = stk_formulation_new(problem, options, search);
    if (!formulation || formulation->program->contradictory)
        return (StkClosest){NULL, formulation != NULL};
    Quest quest = {
        .formulation = formulation,
        .budget = {FIRST_PLAN_ITERATIONS, G_MAXINT64, is_interrupted, search},
        .cutoff = INFINITY,
    };
    g_autoptr(StkEngine) engine = stk_engine_new(formulation->program, &quest.budget);
    gboolean is_complete = search_plans(&quest, engine);
    return (StkClosest){quest.plan, is_complete && !quest.plan};
}
