/* A case with all that is needed to work on its solutions. */
#pragma once

#include "solver/methods/solution/corrections.h"
#include "support/builder.h"

typedef struct {
    StkProblem *problem;
    StkRules *rules;
    StkCorrections *corrections;
    StkWorkspace *work;
    StkSolution *solution; /* blank at first; NULL if a unit has no legal row */
} Fixture;

static inline Fixture fixture_for(const StkCase *input, StkDispatchRoutine routine)
{
    Fixture fixture = {stk_test_problem(input)};
    fixture.rules = stk_rules_new(fixture.problem);
    fixture.corrections = stk_corrections_new(fixture.rules);
    fixture.work = stk_workspace_new(fixture.rules, routine, NULL, fixture.corrections);
    fixture.solution = stk_solution_new(fixture.work);
    return fixture;
}

static inline void fixture_clear(Fixture *fixture)
{
    stk_solution_free(fixture->solution);
    stk_workspace_free(fixture->work);
    stk_corrections_free(fixture->corrections);
    stk_rules_free(fixture->rules);
    stk_problem_unref(fixture->problem);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fixture, fixture_clear)
