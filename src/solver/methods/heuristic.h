/* What every one of the papers' methods works with: workspaces, threads, and the way from a draft
 * to a checked schedule. Only a task's own workspace may be used inside stk_heuristic_for_each().
 */
#pragma once

#include "solver/methods/parameters.h"
#include "solver/methods/shortlist.h"
#include "solver/parallel.h"

typedef struct {
    StkSearch *search;
    StkRules *rules;
    StkWorkspace *work; /* for the method's own thread */
    StkDraft *blank;    /* every unit runs as little as it may */
    StkDraft *start;    /* the schedule to begin from, repaired; may be NULL */

    /* Private. */
    StkLessons *lessons;
    StkShortlist *shortlist;
    StkDraft *nearest; /* the best draft so far, for want of a schedule */
    StkWorkers *workers;
    StkWorkspace **workspaces;
    StkDispatchRoutine routine;
    guint64 n_tasks;
    gint64 effort, next_settling;
    gboolean has_schedule;
} StkHeuristic;

/* `parameters` is the method's record. */
typedef void (*StkHeuristicFunc)(StkHeuristic *heuristic, gconstpointer parameters);
typedef void (*StkTaskFunc)(int index, StkWorkspace *work, gpointer user_data);

/* Refuses line limits and energy limits, of which a draft's sums know nothing. */
gboolean stk_heuristic_supports(const StkProblem *problem, GError **error);
/* Sets up, calls `method`, and offers the best drafts that it has noted. */
void stk_heuristic_run(StkSearch *search, StkHeuristicFunc method);

gboolean stk_heuristic_continues(StkHeuristic *heuristic);
/* Runs tasks on all threads, each with random numbers of its own. Once the search is interrupted
 * the rest are skipped. */
void stk_heuristic_for_each(StkHeuristic *heuristic, int count, StkTaskFunc task,
                            gpointer user_data);

/* Counts about how many drafts have been scored, which paces the exact dispatches. Returns whether
 * one was due, after which scores may have changed. */
gboolean stk_heuristic_spend(StkHeuristic *heuristic, int effort);
/* Considers a scored draft for the result, spends `effort`, and keeps the draft's score fresh. */
void stk_heuristic_note(StkHeuristic *heuristic, StkDraft *draft, int effort);
/* Repairs the draft and dispatches it, again and again until that succeeds or patience ends. */
void stk_heuristic_secure(StkHeuristic *heuristic, StkDraft *draft);
/* Sets `draft` to the start if there is one and `index` is 0, else to a random draft. */
void stk_heuristic_begin_draft(StkHeuristic *heuristic, StkDraft *draft, int index);
/* A count that the paper set for a day of ten units, grown with the case. */
int stk_heuristic_scale(const StkHeuristic *heuristic, double count);
