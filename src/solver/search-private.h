/* What the files of the search share. */
#pragma once

#include "model/check/full.h"
#include "solver/search.h"

typedef struct {
    StkSchedule *schedule;
    StkPrices *prices;   /* may be NULL */
    StkFullCheck *check; /* likewise */
    double loss;
} StkPricedSchedule;

struct StkSearch {
    const StkProblem *problem;
    const StkSystem *system;
    StkSystem *own_system;
    StkJudge judge; /* NULL: the checker */
    gconstpointer judge_data;
    const StkOptions *options;
    StkOptions *own_options;
    gconstpointer parameters;
    StkSolveHooks hooks;
    StkSearch *parent;
    StkSchedule *start;
    gint64 began;
    double resolution;
    gboolean checks_in_full;

    GMutex lock; /* guards what follows, and serialises the progress callback */
    StkSchedule *best;
    StkPrices *prices;   /* of `best`; may be NULL */
    StkFullCheck *check; /* likewise */
    /* While `best` lacks prices that would be slow to find: the last schedule that had them. It is
     * the one that is shown, and that an interruption leaves. */
    StkPricedSchedule priced;
    double loss, bound, inherited;
    gboolean stalled, contradicted;
    double reported_at;
    GArray *history;
    StkEffort work;
    double current, least_seen; /* losses, as of the last iteration */
    gint64 iteration, stride; /* the history has every iteration that gains, and each `stride`th */
    GArray *restart;
};

double stk_search_elapsed(const StkSearch *search);
/* A loss as the user sees it: a cost or a profit, and NAN for none. */
double stk_search_value_of(const StkSearch *search, double loss);

void stk_priced_schedule_clear(StkPricedSchedule *priced);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkPricedSchedule, stk_priced_schedule_clear)

/* These are called with the lock held, or once the method has ended. */
/* Makes `other` the best schedule, and leaves in it the one that was. */
void stk_search_swap_best(StkSearch *search, StkPricedSchedule *other);
/* When the loss or the bound has changed: notes whether they contradict each other. */
void stk_search_test_bound(StkSearch *search);
double stk_search_trusted_bound(const StkSearch *search);
gboolean stk_search_is_within_gap(const StkSearch *search);
/* Tells the caller of the solve how it stands, and adds that to the history if it has `changed`. */
void stk_search_report(StkSearch *search, gboolean changed);
