/* A case with all that is needed to work on its drafts. */
#pragma once

#include "solver/methods/lessons.h"
#include "support/builder.h"

typedef struct {
    StkProblem *problem;
    StkRules *rules;
    StkLessons *lessons;
    StkWorkspace *work;
    StkDraft *draft; /* blank at first; NULL if a unit has no legal row */
} Fixture;

static inline Fixture fixture_for(const StkCase *input, StkDispatchRoutine routine)
{
    Fixture fixture = {stk_test_problem(input)};
    fixture.rules = stk_rules_new(fixture.problem);
    fixture.lessons = stk_lessons_new(fixture.rules);
    fixture.work = stk_workspace_new(fixture.rules, routine, NULL, fixture.lessons);
    fixture.draft = stk_draft_new(fixture.work);
    return fixture;
}

static inline void fixture_clear(Fixture *fixture)
{
    stk_draft_free(fixture->draft);
    stk_workspace_free(fixture->work);
    stk_lessons_free(fixture->lessons);
    stk_rules_free(fixture->rules);
    stk_problem_unref(fixture->problem);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fixture, fixture_clear)
