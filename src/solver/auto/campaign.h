/* The work of `auto` on one problem, which is the whole or a slice of it, and the moves that it
 * can make. Every move is measured in work and not in time, so that a seed gives one schedule. */
#pragma once

#include "solver/auto/ascent.h"
#include "solver/auto/slice.h"
#include "solver/random.h"

typedef struct {
    StkSearch *search;
    StkMarket *market;
    StkWorkers *workers;
    StkAscent *ascent;
    double *plain_prices; /* the best prices without cuts */
    StkRandom random;
    int n_settled;
} StkCampaign;

/* Takes `market`. `prices` may be NULL. */
StkCampaign *stk_campaign_new(StkSearch *search, StkMarket *market, const double *prices,
                              int n_threads, StkRandom random);
void stk_campaign_free(StkCampaign *campaign);

void stk_campaign_climb(StkCampaign *campaign, StkClimb climb);
/* Settles `count` schedules side by side, each in another manner. */
void stk_campaign_settle(StkCampaign *campaign, int count, double growth);

typedef struct {
    int most_free;           /* unit-periods left to Cbc; 0 is no limit */
    gint64 most_iterations;  /* 0 is no limit */
    gboolean only_for_proof; /* do nothing unless `most_free` is enough to prove the gap */
} StkBranching;

/* Fixes the unit-periods that the prices settle and gives Cbc the rest. */
void stk_campaign_branch(StkCampaign *campaign, StkBranching branching);

typedef struct {
    int periods;
    int n_settles;
    StkBranching branching; /* Cbc is not used if `most_free` is 0 */
} StkPolish;

/* Solves slices of the best schedule afresh, once across the horizon. */
void stk_campaign_polish(StkCampaign *campaign, StkPolish polish);

typedef struct {
    double margin_hours; /* on each side of the periods at fault */
    int steps;           /* of the prices */
    int n_settles;       /* 0: only dispatch */
    double growth;
} StkMending;

/* Offers `start`, with the periods in which it breaks a rule solved afresh. */
void stk_campaign_mend(StkCampaign *campaign, const StkSchedule *start, StkMending mending);

/* A campaign on `slice`, beginning from the whole's prices. */
StkCampaign *stk_campaign_for_slice(const StkCampaign *whole, const StkSlice *slice,
                                    StkSearch *branch, int n_threads, StkRandom random);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkCampaign, stk_campaign_free)
