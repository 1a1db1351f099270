/* Deciding one period after another from a few candidate sets of units (Wu et al. 2017, 3.1.1). A
 * set is a base of units from the head of a priority list, and others that close the gap. */
#pragma once

#include "solver/methods/solution/solution.h"

typedef struct {
    guint8 on;
    gboolean can_bridge; /* whether it could have stayed on since its stop */
    int since;           /* the period of its last switch; -1 for none */
    int free_from;       /* the first period in which its minimum time lets it switch */
    int switches;
    double value_at_stop;
} StkUnitState;

/* The fleet before period `t`. */
typedef struct {
    int t;
    double loss;
    double value; /* of one MW in every period so far */
    StkUnitState *units;
} StkFleetState;

/* In one of the lists: the units before `base`, and those from `from` up to `to`. */
typedef struct {
    int list, base, from, to;
    guint64 key;
    StkPeriodPrice price;
    double switching_cost;
    double penalty;
} StkCandidate;

typedef struct StkCandidates StkCandidates;

StkFleetState *stk_fleet_state_new(const StkRules *rules);
void stk_fleet_state_assign(StkFleetState *state, const StkFleetState *source,
                            const StkRules *rules);
void stk_fleet_state_free(StkFleetState *state);

/* The base may lack up to `depth` units of those that would do, and the gap is closed from any of
 * the next `width` different units. The units that run in `reference`, which may be NULL, head
 * one more list. */
StkCandidates *stk_candidates_new(const StkRules *rules, int depth, int width,
                                  const StkSolution *reference);
void stk_candidates_free(StkCandidates *candidates);

/* Lists and prices the different sets for the state's period. There is at least one. */
StkCandidate *stk_candidates_list(StkCandidates *candidates, const StkFleetState *state,
                                  StkWorkspace *work, int *count);
/* The one set that is nearest to the reference's. */
const StkCandidate *stk_candidates_follow(StkCandidates *candidates, const StkFleetState *state,
                                          StkWorkspace *work);
/* Takes the state, as it was listed, through its period with one of the sets. A unit that is needed
 * again too soon after a stop turns out to have stayed on. `on` may be NULL; else the decisions are
 * written to it, [unit * n_periods + t]. */
void stk_candidates_apply(const StkCandidates *candidates, const StkCandidate *chosen,
                          StkFleetState *state, guint8 *on);

static inline double stk_candidate_loss(const StkCandidate *candidate)
{
    return candidate->price.loss + candidate->switching_cost + candidate->penalty;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkFleetState, stk_fleet_state_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkCandidates, stk_candidates_free)
