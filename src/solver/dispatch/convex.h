/* Dispatch without prohibited zones. Each period is first solved alone. A rule that the answer
 * breaks then becomes a row, and only the periods that such rows join are solved again. */
#pragma once

#include "solver/dispatch.h"
#include "solver/dispatch/qp.h"
#include "solver/unit-rules.h"

/* The range of one running unit in one period. */
typedef struct {
    double low, high;
    double top; /* the most that output plus reserve can be, whatever the output before */
} StkRange;

enum {
    STK_ROW_RAMP = 1,  /* output against the output before */
    STK_ROW_REACH = 2, /* output plus reserve against the output before */
};

typedef struct {
    const StkProblem *problem;
    StkSchedule *schedule;
    StkPrices *prices;
    StkSearch *search;
    StkRange *ranges;             /* [unit * n_periods + t], as last solved */
    int failed_first, failed_end; /* the periods among which the last solve failed */

    /* The rules that are rows so far. */
    guint8 *unit_rows;   /* [unit * n_periods + t] */
    guint8 *reserve_row; /* per period */
    guint8 *line_row;    /* [line * n_periods + t] */
    guint8 *energy_row;  /* per unit */
    guint8 *joined;      /* per period: whether a row ties it to the one before */
    guint8 *stale;       /* per period: whether it must be solved again */
    double nearly; /* in a stale period, a ramp used to this share of its limit becomes a row */

    StkQp qp;
    StkCostPiece *pieces;
} StkConvex;

/* The ranges that limits, starts and stops leave, [unit * n_periods + t]. */
StkRange *stk_ranges_new(const StkProblem *problem, const guint8 *on);
/* Narrows them by the ramps. FALSE if one becomes empty. */
gboolean stk_ranges_propagate(const StkProblem *problem, const guint8 *on, StkRange *ranges);

/* The schedule's outputs, if it has any, hint at the rows that will be needed. `search` may be
 * NULL. */
StkConvex *stk_convex_new(const StkProblem *problem, StkSchedule *schedule, StkPrices *prices,
                          StkSearch *search);
void stk_convex_free(StkConvex *convex);
/* Narrows `ranges` on the way. A later call solves only the periods whose ranges differ. */
gboolean stk_convex_solve(StkConvex *convex, StkRange *ranges);
/* Solves the periods from `first` to before `end` under the rows so far. */
gboolean stk_dispatch_block(StkConvex *convex, int first, int end);

/* Dispatch with each unit kept out of its prohibited zones. */
gboolean stk_dispatch_around_zones(StkConvex *convex, const StkRange *ranges);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkConvex, stk_convex_free)
