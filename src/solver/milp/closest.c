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
/* The lazy rows that an earlier plan keeps by less than this share are there from the start. */
#define LIKELY_ROW_MARGIN 0.02

typedef struct {
    const StkFormulation *formulation;
    StkBudget budget;
    StkSchedule *plan;
    StkLazyRows *lazy_rows; /* where those that are broken go; may be NULL */
    gboolean has_new_rows;
    double cutoff, bound, enough;
} Quest;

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
    quest->has_new_rows |=
        stk_formulation_add_broken_rows(quest->formulation, solution, quest->lazy_rows);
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
    quest->has_new_rows = stk_formulation_add_broken_rows(
        quest->formulation, stk_engine_solution(engine), quest->lazy_rows);
    if (quest->has_new_rows)
        return;
    const StkProgram *program = quest->formulation->program;
    gboolean is_large = program->rows->rows->len > MOST_ROWS_TO_BRANCH;
    double dear = WORTH_HAVING + (is_large ? 1e-4 * quest->bound : 0);
    g_autofree double *solution = stk_dive(engine, program, INFINITY, dear);
    if (solution)
        take_solution(solution, quest);
    StkTreeHooks hooks = {
        .cutoff = get_cutoff, .found = take_solution, .proved = prove, .user_data = quest};
    if (quest->bound < quest->cutoff && !quest->has_new_rows && !(is_large && quest->plan) &&
        stk_engine_relax(engine) == STK_LP_OPTIMAL)
        stk_engine_branch(engine, &hooks);
}

static void seek(Quest *quest, StkSearch *search, const StkSystem *system,
                 const StkFormulationOptions *options)
{
    g_autoptr(StkFormulation) formulation = stk_formulation_new(system, options, search);
    quest->has_new_rows = FALSE;
    if (!formulation || formulation->program->contradictory) {
        prove(formulation ? INFINITY : 0, quest);
        return;
    }
    quest->formulation = formulation;
    quest->budget =
        (StkBudget){FIRST_PLAN_ITERATIONS, G_MAXINT64, stk_search_poll_interrupted, search};
    quest->cutoff = INFINITY;
    g_autoptr(StkEngine) engine = stk_engine_new(formulation->program, &quest->budget);
    search_plans(quest, engine);
}

StkClosest stk_milp_find_closest(StkSearch *search, const StkSystem *system,
                                 const StkFormulationOptions *options, double enough)
{
    g_autoptr(StkLazyRows) rows = stk_lazy_rows_new_unbalanced(system);
    StkFormulationOptions with_rows = *options;
    with_rows.lazy_rows = rows;
    Quest quest = {.enough = enough};
    /* What may be missed at a price is no concern of the closest plan. */
    if (rows && isinf(system->problem->overload_price))
        quest.lazy_rows = rows;
    if (quest.lazy_rows && options->reference)
        stk_lazy_rows_add_broken_by(rows, system, options->reference, LIKELY_ROW_MARGIN, G_MAXINT);
    do
        seek(&quest, search, system, &with_rows);
    while (quest.has_new_rows);
    return (StkClosest){quest.plan, quest.bound};
}
