/* What every one of the papers' methods works with: workspaces, threads, and the way from a
 * solution to a checked schedule. Only a task's own workspace may be used inside
 * stk_heuristic_for_each().
 */
#pragma once

#include "solver/methods/parameters.h"
#include "solver/methods/solution/commit.h"
#include "solver/methods/solution/neighbour.h"
#include "solver/methods/solution/shortlist.h"

typedef struct {
    StkSearch *search;
    StkRules *rules;
    StkWorkspace *work; /* for the method's own thread */
    StkSolution *blank; /* every unit runs as little as it may */
    StkSolution *start; /* the schedule to begin from, repaired; may be NULL */

    gboolean as_published;
    /* Mantawy's rules for a first solution and for a neighbour, as published or with additions. */
    StkCreateFunc create_at_random;
    StkProposeFunc propose;

    /* Private. */
    StkCorrections *corrections;
    StkShortlist *shortlist;
    StkSolution *nearest; /* the best solution so far, for want of a schedule */
    StkSearch *standby;   /* may be NULL */
    StkWorkspace **workspaces;
    StkDispatchRoutine routine;
    guint64 n_tasks;
    gint64 effort, next_dispatch;
    gboolean has_schedule;
} StkHeuristic;

/* `parameters` is the method's record. */
typedef void (*StkHeuristicFunc)(StkHeuristic *heuristic, gconstpointer parameters);
typedef void (*StkTaskFunc)(int index, StkWorkspace *work, gpointer user_data);

/* Besides the rules of thermal units, these methods honour costs that differ by period. */
StkFeatures stk_heuristic_features(void);
/* Sets up, calls `method`, and offers the best solutions that it has noted. */
void stk_heuristic_run(StkSearch *search, StkHeuristicFunc method);

gboolean stk_heuristic_continues(StkHeuristic *heuristic);
/* Runs tasks on all threads, each with random numbers of its own. Once the search is interrupted
 * the rest are skipped. */
void stk_heuristic_for_each(StkHeuristic *heuristic, int count, StkTaskFunc task,
                            gpointer user_data);

/* Counts one round of the method's main loop: a chain, a move or a generation. `current` is the
 * scored solution at which the search then stands. */
void stk_heuristic_count_iteration(StkHeuristic *heuristic, const StkSolution *current);
/* Counts about how many solutions have been scored, which paces the exact dispatches. Returns
 * whether one was due, after which scores may have changed. */
gboolean stk_heuristic_spend(StkHeuristic *heuristic, int effort);
/* Considers a scored solution for the result, spends `effort`, and keeps the solution's score
 * fresh. */
void stk_heuristic_note(StkHeuristic *heuristic, StkSolution *solution, int effort);
/* Repairs the solution and dispatches it, again and again until that succeeds or patience ends. */
void stk_heuristic_make_feasible(StkHeuristic *heuristic, StkSolution *solution);
/* Sets `solution` to the start if there is one and `index` is 0, else to a random solution. */
void stk_heuristic_begin_solution(StkHeuristic *heuristic, StkSolution *solution, int index);
/* For a method that may search long among infeasible solutions: makes a priority-list schedule,
 * which the method never sees, as the result of a run that would otherwise end with none. */
void stk_heuristic_prepare_standby(StkHeuristic *heuristic);
/* A count that the paper set for a day of ten units. As an addition it grows with the case. */
int stk_heuristic_scale(const StkHeuristic *heuristic, double count);
