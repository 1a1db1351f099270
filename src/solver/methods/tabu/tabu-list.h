/* Tabu search's short-term memory: a list for each unit, with aspiration (Mantawy 1997, 4.4). */
#pragma once

#include "solver/methods/solution/neighbour.h"

/* What an entry records of a move: the thesis's approaches 1 to 5. */
typedef enum {
    STK_TABU_PERIOD,
    STK_TABU_PERIOD_AND_STATE,
    STK_TABU_PERIODS_ON,
    STK_TABU_SWITCH_TIMES,
    STK_TABU_ROW,
} StkTabuKind;

typedef enum {
    STK_ASPIRE_TO_ENTRY, /* a tabu move passes if it scores better than when it was recorded */
    STK_ASPIRE_TO_BEST,  /* only if it scores better than every recorded move */
} StkAspiration;

typedef struct {
    int unit; /* -1: no move */
    guint64 attribute;
    double score;
} StkTabuEntry;

typedef struct {
    StkNeighbourhood neighbourhood;
    int n_neighbours;
    /* If the neighbours may be short: what a MW of violation adds to the loss in one period. */
    double shortage_price;
} StkTabuStep;

typedef struct StkTabuList StkTabuList;

extern const StkChoice stk_tabu_kind_choices[];

StkTabuList *stk_tabu_list_new(const StkRules *rules, StkTabuKind kind, int size,
                               StkAspiration aspiration);
void stk_tabu_list_free(StkTabuList *list);

/* What a list of this kind records of a move that has led to `solution`. */
guint64 stk_tabu_attribute(StkTabuKind kind, const StkSolution *solution, StkMove move);
/* Whether the move is not tabu, or passes the aspiration test. */
gboolean stk_tabu_list_admits(const StkTabuList *list, StkTabuEntry move);
/* Steps 4 to 9 of section 4.3. Draws neighbours, moves the solution to the best one that is not
 * tabu or is aspired to, and scores it. Threads may share the list, which this only reads. */
StkTabuEntry stk_tabu_move(const StkTabuList *list, StkSolution *solution, StkWorkspace *work,
                           const StkTabuStep *step);
void stk_tabu_list_record(StkTabuList *list, StkTabuEntry entry);
/* Makes a move and records it. The published neighbourhood is so small that all of it can be tabu.
 * A move is to be free again "after a relatively short time" (4.2.2), so with `as_published` an
 * iteration without a move ages every list by one place. */
void stk_tabu_iterate(StkTabuList *list, StkSolution *solution, StkWorkspace *work,
                      const StkTabuStep *step, gboolean as_published);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkTabuList, stk_tabu_list_free)
