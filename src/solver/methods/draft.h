/* A commitment under search. Its rows are always legal; it may break the rules that couple units.
 * It keeps sums for each period, so that a change costs only the periods that it touches. */
#pragma once

#include "solver/methods/pricer.h"

/* Less than this is rounding, not a broken rule. */
#define STK_DRAFT_TOLERANCE 1e-6

/* MW to leave unused in one period, where exact dispatches have failed although the sums held. */
typedef struct {
    double up, down;
} StkMargin;

/* What exact dispatches have shown the estimate to miss. */
typedef struct {
    StkMargin *margins; /* per period */
    int *failures;      /* per period: how many dispatches broke down there */
    double *surcharges; /* for running a unit, [unit * n_periods + t]; NULL while there are none */
    int edition;        /* rises whenever they change */
} StkLessons;

/* One thread's tools for working on drafts. */
typedef struct {
    const StkRules *rules;
    StkSearch *search; /* may be NULL */
    const StkLessons *lessons;
    StkRandom random;
    StkPricer *pricer;
    StkRowMender *mender;
    guint8 *row; /* scratch space for a row that is about to be set */

    /* Private. */
    guint8 *barred;
    StkLimits *ranges;
    guint8 *journal;
    gsize journal_length, journal_size;
    int n_open_trials;
} StkWorkspace;

typedef struct {
    guint64 key, priced_key;
    StkPeriodPrice price;
    StkLimits total; /* of the running units */
    /* With ramps: how far above the last period's output the units can get, and how far below. */
    double rise, fall;
} StkDraftPeriod;

typedef struct {
    guint64 hash; /* of the row */
    double switching_cost, surcharge;
    double empty_mw; /* see stk_row_ranges() */
} StkDraftUnit;

typedef struct {
    const StkRules *rules;
    guint8 *on;        /* [unit * n_periods + t] */
    StkLimits *ranges; /* likewise; NULL without ramps */
    StkDraftPeriod *periods;
    StkDraftUnit *units;
    int *starts; /* [plant * n_periods + t] */

    int n_excess_starts, n_empty_rows;
    int edition; /* of the units' surcharges */
    /* As of the last stk_draft_score(). The score adds surcharges and a penalty for any violation
     * to the loss. */
    double loss, violation, score;
} StkDraft;

/* Borrows `search` and `lessons`. */
StkWorkspace *stk_workspace_new(const StkRules *rules, StkDispatchRoutine routine,
                                StkSearch *search, const StkLessons *lessons);
void stk_workspace_free(StkWorkspace *work);
gboolean stk_workspace_interrupted(const StkWorkspace *work);
gboolean stk_workspace_chance(StkWorkspace *work, double probability);

/* Each unit runs as little as it may. NULL if a unit has no legal row. */
StkDraft *stk_draft_new(StkWorkspace *work);
StkDraft *stk_draft_copy(const StkDraft *draft);
void stk_draft_assign(StkDraft *draft, const StkDraft *source);
void stk_draft_free(StkDraft *draft);
gsize stk_draft_bytes(const StkRules *rules);

static inline const guint8 *stk_draft_row(const StkDraft *draft, int unit)
{
    return draft->on + (gsize)unit * draft->rules->n_periods;
}

/* `row` is legal. Each of these returns whether the draft changed. */
gboolean stk_draft_set_row(StkDraft *draft, StkWorkspace *work, int unit, const guint8 *row);
/* Sets the legal row nearest to `work->row` that starts only when a crew is free. */
gboolean stk_draft_wish_row(StkDraft *draft, StkWorkspace *work, int unit, StkWish wish);
/* Puts the unit in `state` during `span`, and for as much longer as its rules demand. */
gboolean stk_draft_switch(StkDraft *draft, StkWorkspace *work, int unit, StkSpan span,
                          guint8 state);
/* Takes the legal rows nearest to `on`. */
void stk_draft_set_commitment(StkDraft *draft, StkWorkspace *work, const guint8 *on);

/* Changes after stk_draft_begin() are kept or undone together. Trials may nest. After an undo the
 * draft's score is that of the trial until it is scored again. */
gsize stk_draft_begin(StkWorkspace *work);
void stk_draft_keep(StkWorkspace *work);
void stk_draft_undo(StkDraft *draft, StkWorkspace *work, gsize trial);

/* MW to spare in period `t`, margins deducted: of capacity over demand and reserve, and of demand
 * over the least output. Negative if the period cannot be served. */
double stk_draft_room_up(const StkDraft *draft, const StkWorkspace *work, int t);
double stk_draft_room_down(const StkDraft *draft, const StkWorkspace *work, int t);
/* A quick test of whether `span` could keep its reserve without the unit. */
gboolean stk_draft_can_spare(const StkDraft *draft, const StkWorkspace *work, int unit,
                             StkSpan span);
/* 0 if the draft seems to keep every rule; else about the MW by which it does not. */
double stk_draft_violation(const StkDraft *draft, const StkWorkspace *work);
/* Prices the periods that have changed. */
double stk_draft_score(StkDraft *draft, StkWorkspace *work);

/* Whether they differ by no more than rounding. */
gboolean stk_same_score(double a, double b);
/* By rising score; equal ones keep their order. */
void stk_drafts_sort(StkDraft **drafts, int count);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkDraft, stk_draft_free)
