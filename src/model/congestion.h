/* How hard a run works its grid, and what the limits cost. A tie is a line or a link: lines keep
 * their numbers, and links follow them. Every run here must have a schedule. */
#pragma once

#include "model/run.h"

typedef struct {
    const char *name;
    int from, to; /* buses */
    gboolean is_link;
} StkTie;

int stk_problem_n_ties(const StkProblem *problem);
StkTie stk_problem_tie(const StkProblem *problem, int tie);

typedef enum {
    STK_LOAD_OUT, /* of service */
    STK_LOAD_UNLIMITED,
    STK_LOAD_LIGHT,
    STK_LOAD_HEAVY, /* from half the limit */
    STK_LOAD_NEAR,  /* from 90% */
    STK_LOAD_FULL,
    STK_LOAD_OVER,
    STK_N_LOADS,
} StkLoad;

typedef struct {
    StkLoad load;
    double flow;  /* MW from `from` to `to` */
    double limit; /* the one that holds, in the direction of the flow; may be INFINITY */
    double share; /* of the limit; 0 without one */
    int lost;     /* the line after whose loss this is; -1 in the intact grid */
} StkLoading;

/* With `after_loss`, a line of a run with N-1 security gives its flow after its worst loss, against
 * its emergency limit. Anything else gives the intact flow. */
StkLoading stk_run_loading(const StkRun *run, int tie, int t, gboolean after_loss);
/* Whichever of those two is nearer to its limit. */
StkLoading stk_run_worst_loading(const StkRun *run, int tie, int t);
gboolean stk_run_studies_losses(const StkRun *run);
/* NAN if the run has none. */
double stk_run_bus_price(const StkRun *run, int bus, int t);

/* One limit that binds: of a tie in the intact grid, or of a line after the loss of another. */
typedef struct {
    int tie, lost;
    double hours;
    /* Shadow prices, per MW for an hour, over those hours. Like `rent`, NAN without prices. */
    double mean_price, highest_price;
    double rent;        /* shadow price × flow × hours */
    double overload;    /* the most MW beyond the limit */
    int worst_period;   /* of the highest price, or failing that the highest loading */
    StkLoading loading; /* in that period */
} StkBindingLimit;

/* The limits that have a price or are reached before any look-ahead, the highest rent first. */
GArray *stk_run_list_congestion(const StkRun *run);
/* The period with the highest rent, or failing that the most heavily loaded tie. */
int stk_run_most_congested_period(const StkRun *run);
/* The ties by the periods that they spend at their limit, and then by their highest loading.
 * `n_binding` may be NULL. Free it with g_free(). */
int *stk_run_rank_ties(const StkRun *run, int *n_binding);
