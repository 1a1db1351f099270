#include "solver/milp/closest.h"

#include "solver/milp/dive.h"

#include <math.h>

/* Simplex iterations for a first plan, and then for a better one. */
#define FIRST_PLAN_ITERATIONS 400000
#define BETTER_PLAN_ITERATIONS 10000
/* Beyond this, branching takes seconds and seldom betters the dive. */
#define MOST_ROWS_TO_BRANCH 8000
/* In MW of missing reserve. */
#define WORTH_HAVING 1e-3

typedef struct {
    const StkFormulation *formulation;
    StkBudget budget;
    StkSchedule *plan;
    double cutoff, bound, enough;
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

static void prove(double bound, gpointer user_data)
{
    Quest *quest = user_data;
    quest->bound = MAX(quest->bound, bound);
}

static void search_plans(Quest *quest, StkEngine *engine)
{
    StkLpStatus status = stk_engine_relax_for_proof(engine);
    if (status != STK_LP_OPTIMAL) {
        prove(status == STK_LP_INFEASIBLE ? INFINITY : 0, quest);
        return;
    }
    prove(stk_engine_value(engine), quest);
    if (quest->bound > quest->enough)
        return;
    const StkProgram *program = quest->formulation->program;
    gboolean is_large = program->rows->rows->len > MOST_ROWS_TO_BRANCH;
    double dear = WORTH_HAVING + (is_large ? 1e-4 * quest->bound : 0);
    g_autofree double *solution = stk_dive(engine, program, INFINITY, dear);
    if (solution)
        take_solution(solution, quest);
    StkTreeHooks hooks = {
        .cutoff = get_cutoff, .found = take_solution, .proved = prove, .user_data = quest};
    if (quest->bound < quest->cutoff && !(is_large && quest->plan) &&
        stk_engine_relax(engine) == STK_LP_OPTIMAL)
        stk_engine_branch(engine, &hooks);
}

StkClosest stk_milp_find_closest(StkSearch *search, const StkSystem *system,
                                 const StkFormulationOptions *options, double enough)
{
    g_autoptr(StkFormulation) formulation = stk_formulation_new(system, options, search);
    if (!formulation || formulation->program->contradictory)
        return (StkClosest){NULL, formulation ? INFINITY : 0};
    Quest quest = {
        .formulation = formulation,
        .budget = {FIRST_PLAN_ITERATIONS, G_MAXINT64, is_interrupted, search},
        .cutoff = INFINITY,
        .enough = enough,
    };
    g_autoptr(StkEngine) engine = stk_engine_new(formulation->program, &quest.budget);
    search_plans(&quest, engine);
    return (StkClosest){quest.plan, quest.bound};
}
