/* A case with all that is needed to work on its solutions. */
#pragma once

#include "solver/methods/heuristic.h"
#include "support/builder.h"

typedef struct {
    StkProblem *problem;
    StkSystem *system;
    StkRules *rules;
    StkCorrections *corrections;
    StkWorkspace *work;
    StkSolution *solution; /* blank at first; NULL if a unit has no legal row */
} Fixture;

static inline Fixture fixture_for(const StkCase *input, StkDispatchRoutine routine)
{
    Fixture fixture = {stk_test_problem(input)};
    fixture.system = stk_system_new(fixture.problem);
    fixture.rules = stk_rules_new(fixture.system);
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
    stk_system_free(fixture->system);
    stk_problem_unref(fixture->problem);
}

/* Each unit's row as # and . with a space between them. */
static inline char *rows_of(const guint8 *on, const StkRules *rules)
{
    GString *text = g_string_new(NULL);
    for (int cell = 0; cell < rules->n_units * rules->n_periods; cell++) {
        if (cell > 0 && cell % rules->n_periods == 0)
            g_string_append_c(text, ' ');
        g_string_append_c(text, on[cell] ? '#' : '.');
    }
    return g_string_free(text, FALSE);
}

static inline void assert_rows(const StkSolution *solution, const char *rows)
{
    g_autofree char *text = rows_of(solution->on, solution->rules);
    g_assert_cmpstr(text, ==, rows);
}

/* Sets and scores the solution. */
static inline void set_rows(StkSolution *solution, StkWorkspace *work, const char *rows)
{
    g_autofree guint8 *on = g_malloc0(strlen(rows));
    for (int i = 0, cell = 0; rows[i] != '\0'; i++) {
        if (rows[i] != ' ')
            on[cell++] = rows[i] == '#';
    }
    stk_solution_set_commitment(solution, work, on);
    stk_solution_score(solution, work);
    assert_rows(solution, rows);
}

/* Calls `test` in the place of a published method. */
static inline void run_as_method(const StkCase *input, StkHeuristicFunc test)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->threads = 1;
    StkParameters parameters = {.as_published = TRUE};
    g_autoptr(StkSearch) search = stk_search_new(problem, options, &parameters, NULL);
    stk_heuristic_run(search, test);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Fixture, fixture_clear)
