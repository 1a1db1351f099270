/* The state of one settling: every unit's plan, what they add up to, and the prices. */
#pragma once

#include "solver/auto/relaxation.h"
#include "solver/auto/settle.h"

typedef struct {
    const StkMarket *market;
    const StkProblem *problem;
    StkPlanner *planner;
    StkSchedule *plans; /* `reserve` holds the reach */
    double *prices;
    double *amounts; /* by price: outputs, reaches, flows and starts, summed */
    StkCut *cuts;    /* with prices and shortfalls of their own */
    int n_cuts;
    StkSlack *slack;
    StkClearing *wanted; /* by period */
    double *margin;      /* by period: reach asked for beyond the rule */
    double *yielded;     /* by period: what the slack gives up if the unit being planned runs */
    double power_penalty, reach_penalty;
    int *order;
    int sweeps;
} StkSettler;

/* Each unit begins with its own choice at the prices. `cuts` may be NULL. */
StkSettler *stk_settler_new(const StkMarket *market, const double *prices, const GArray *cuts);
void stk_settler_free(StkSettler *settler);
/* Plans every unit again, in random order, and moves the prices. FALSE if interrupted. */
gboolean stk_settler_sweep(StkSettler *settler, StkSearch *search, StkRandom *random);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkSettler, stk_settler_free)
