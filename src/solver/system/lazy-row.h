/* A lazy row is a coupling row of one period that weighs all power by the bus where it is put in.
 * A grid has far too many of them to write down, and few ever bind. So they are not among the
 * system's rows: each part of the solver keeps a set of those that it has seen broken. Leaving a
 * row out only relaxes the problem, so a bound holds with any set. */
#pragma once

#include "model/check.h"
#include "model/parallel.h"

typedef struct {
    StkRule rule;
    int item;      /* the line or the island */
    int cause;     /* the line that is lost, or -1 */
    int direction; /* of the flow that is held back, 1 or -1; 0 for an island */
    int period;
} StkRowKey;

/* The flow on a line for one MW that is put in at each bus, up to a constant in its island. Counted
 * by reference, and shared between periods. */
typedef struct {
    /* If all but a few are 0 and no link ends at those, their buses; otherwise NULL. */
    const int *buses;
    int n_buses;
    double of_most_units; /* the factor that most units of the island have; NAN if there is none */
    int first, count;     /* the buses that `at` covers; all others have 0 */
    double at[];
} StkRowFactors;

static inline double stk_row_factor(const StkRowFactors *factors, int bus)
{
    guint place = (guint)(bus - factors->first);
    return place < (guint)factors->count ? factors->at[place] : 0;
}

/* low <= the weighted sum of power <= high. A row with a price for its excess has no lower side,
 * and the rows of one item and period pay only for the greatest of their excesses. */
typedef struct {
    StkRowKey key;
    double low, high, excess_price;

    /* See stk_lazy_weight(). */
    const StkRowFactors *factors;
    const int *islands; /* by bus; NULL if there is only one */
    int island;
    double shift, outside;
    gboolean is_narrow; /* only the buses that its factors list have any weight */

    /* These two are for the set's owner. */
    double sum;
    double price; /* a multiplier or a dual: what the sum is paid, so negative at `high` */
} StkLazyRow;

/* A smaller weight is what rounding leaves of 0. */
#define STK_LEAST_WEIGHT 1e-10

static inline double stk_lazy_weight(const StkLazyRow *row, int bus)
{
    return !row->islands || row->islands[bus] == row->island
               ? stk_row_factor(row->factors, bus) + row->shift
               : row->outside;
}

/* `for (k = 0; k < stk_lazy_width(); k++) stk_lazy_bus(row, k)` has every bus with a weight. */
static inline int stk_lazy_width(const StkLazyRow *row, const StkProblem *problem)
{
    return row->is_narrow ? row->factors->n_buses : problem->n_buses;
}

static inline int stk_lazy_bus(const StkLazyRow *row, int k)
{
    return row->is_narrow ? row->factors->buses[k] : k;
}

static inline gboolean stk_lazy_rows_share_excess(const StkLazyRow *a, const StkLazyRow *b)
{
    return a->key.rule == b->key.rule && a->key.item == b->key.item;
}

/* A row that is broken or nearly so. */
typedef struct {
    StkRowKey key;
    double excess; /* MW; negative if it is kept */
} StkBreach;

/* How to look for them. */
typedef struct {
    double margin;     /* a row that is kept by less than this share of its limit counts too */
    int most;          /* of a period's new rows that are not narrow */
    gboolean is_rough; /* much quicker for a wild plan, but it may overlook a loss far away */
    StkStopFunc should_stop; /* may be NULL; once it says so, any row may be overlooked */
    gpointer data;
} StkRowSearch;

static inline gboolean stk_row_search_is_stopped(const StkRowSearch *search)
{
    return search->should_stop && search->should_stop(search->data);
}
