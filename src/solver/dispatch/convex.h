/* Dispatch without prohibited zones and the resources' choices. Each period is first solved alone,
 * or with those that a resource joins it to. A rule that the answer breaks then becomes a row, and
 * only the periods that such rows touch are solved again. */
#pragma once

#include "solver/dispatch.h"
#include "solver/dispatch/qp.h"
#include "solver/unit-rules.h"

/* The range of one running unit in one period, or of a resource's variable. */
typedef struct {
    double low, high;
    double top; /* the most that output plus reserve can be, whatever the output before */
} StkRange;

enum {
    STK_ROW_RAMP = 1,  /* output against the output before */
    STK_ROW_REACH = 2, /* output plus reserve against the output before */
};

typedef struct {
    int constraint, next;
} StkRoomLink;

typedef struct {
    const StkSystem *system;
    const StkProblem *problem;
    StkSchedule *schedule;
    StkPrices *prices;
    StkSearch *search;
    gboolean has_hint;
    gboolean has_guess;  /* whether the schedule has outputs by now, from the hint or a solve */
    gboolean finds_loss; /* extra work, which the caller may ask for */

    /* As last solved. */
    StkRange *ranges;
    double *values; /* by variable */
    double *loss;   /* per hour and up to a constant; a block's is kept in its first period */
    int failed_first, failed_end; /* the periods among which the last solve failed */

    /* The rules that are rows so far. */
    guint8 *unit_rows;    /* [unit * n_periods + t] */
    guint8 *reserve_row;  /* per period */
    guint8 *coupling_row; /* per row of the system */
    guint8 *joined;       /* per period: whether a row ties it to the one before */
    guint8 *stale;        /* per period: whether it must be solved again */
    double nearly;     /* in a stale period, a ramp used to this share of its limit becomes a row */
    int most_new_rows; /* lazy ones, in a period and round; they are kept in `prices` */
    guint8 *is_closed; /* by variable: it is held at its least for now; may be NULL */
    guint8 *is_asleep; /* by resource: it is in no rule, and is held at 0 in every period */
    int *awake;        /* the others, in order, and then -1 */

    /* The constraints that each reserve variable is in, as a list that ends with -1. */
    int *first_room;         /* by variable: an entry */
    StkRoomLink *room_links; /* by entry */
    int *product_couplings;  /* by product; -1 if it has none */
    /* The products that each unit may hold, which may be few of them. */
    int *held, *held_from;
    double **awards; /* by place in `held`: its series in the schedule */
    int most_pieces; /* of a unit's cost */
} StkConvex;

/* Arrays of ranges hold [unit * n_periods + t], and from here on the variables that are not plain.
 */
static inline int stk_first_variable_range(const StkSystem *system)
{
    return system->problem->n_units * system->problem->n_periods;
}

static inline int stk_count_ranges(const StkSystem *system)
{
    return stk_first_variable_range(system) + system->first_plain_variable;
}

/* ranges.c: the ranges that limits, starts and stops leave. */
StkRange *stk_ranges_new(const StkSystem *system, const guint8 *on);
StkRange *stk_ranges_copy(const StkSystem *system, const StkRange *ranges);
/* Narrows them by the ramps. FALSE if one becomes empty. */
gboolean stk_ranges_propagate(const StkSystem *system, const guint8 *on, StkRange *ranges);

/* convex.c. The schedule's outputs and the prices, if there are any, hint at the rows that will be
 * needed. `search` may be NULL. */
StkConvex *stk_convex_new(const StkSystem *system, StkSchedule *schedule, StkPrices *prices,
                          StkSearch *search);
void stk_convex_free(StkConvex *convex);
/* Narrows `ranges` on the way. A later call solves only the periods whose ranges differ. */
gboolean stk_convex_solve(StkConvex *convex, StkRange *ranges);
void stk_convex_add_coupling_row(StkConvex *convex, int row);

/* The row of a product in period `t`, or -1. */
static inline int stk_convex_product_row(const StkConvex *convex, int product, int t)
{
    int coupling = convex->product_couplings[product];
    return coupling < 0 ? -1 : convex->system->row_at[coupling * convex->problem->n_periods + t];
}

/* awards.c: fills `product_couplings`, `held`, `held_from` and `awards`, and clears all other
 * awards of units. */
void stk_convex_list_products(StkConvex *convex);
/* Fills `first_room` and `room_links`. */
void stk_convex_list_rooms(StkConvex *convex);
/* The spinning reserve that all the resources have room for. */
double stk_convex_spinning_room(const StkConvex *convex, int t);
/* A variable's value in the schedule, which holds no spinning reserve but has room for it. */
double stk_convex_guess(const StkConvex *convex, int variable);
/* Gives each product in period `t` just what it requires. One that is not a row yet takes
 * what room its members have left, and becomes a row if that is less than `margin` times its need.
 */
void stk_convex_share_awards(StkConvex *convex, int t, double margin);

/* lazy.c: the lazy rows that the hint suggests, and the last resorts that it does without. */
void stk_convex_begin_lazily(StkConvex *convex);
/* On a large grid it takes long just to lay out a block or to screen it. Elsewhere this is FALSE.
 */
gboolean stk_convex_is_interrupted(const StkConvex *convex);
/* These open last resorts. The second returns whether there were any in those periods. */
void stk_convex_open_where_short(StkConvex *convex);
gboolean stk_convex_open_last_resorts(StkConvex *convex, int first, int end);
/* Adds the lazy rows that the solution breaks, and opens the last resorts that would pay. */
void stk_convex_add_lazy_rules(StkConvex *convex);

/* block.c: solves the periods from `first` to before `end` under the rows so far, and touches no
 * others. `qp` is working memory. */
gboolean stk_dispatch_block(StkConvex *convex, int first, int end, StkQp *qp);
/* stale.c: does so for each block that has a stale period. */
gboolean stk_convex_solve_stale(StkConvex *convex);

/* prices.c: a place for the solved block that begins in each period. */
GPtrArray *stk_solved_blocks_new(int n_periods);
/* Gives the prices that no block has decided, and adds the income of reserve. */
void stk_prices_complete(StkPrices *prices, const StkProblem *problem);

/* choices.c: dispatch that keeps out of prohibited zones and makes the resources' choices. */
gboolean stk_dispatch_with_choices(StkConvex *convex, const StkRange *ranges);
/* The same, on the sides that the schedule has on entry. */
gboolean stk_dispatch_as_hinted(StkConvex *convex, const StkRange *ranges);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkConvex, stk_convex_free)
