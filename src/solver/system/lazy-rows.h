/* A set of a system's lazy rows, for one thread.
 *
 * Injections are the MW that members put in, [bus * n_periods + t], with no demand taken off. */
#pragma once

#include "solver/system/lazy-row.h"
#include "solver/system/system.h"

/* The narrow rows that weigh one bus in one period are a list, which link 0 ends. */
typedef struct {
    int row, next;
} StkRowLink;

typedef struct {
    StkLazySource source;
    int n_periods;
    gboolean is_balanced;
    GArray **in_period; /* StkLazyRow; a new row comes last */
    GArray **wide;      /* int, by period: the rows that are not narrow */
    GArray **links;     /* StkRowLink, by period */
    int *first_link;    /* [bus * n_periods + t]; NULL until it is needed */
} StkLazyRows;

/* NULL if the system has no lazy rows. The set begins with those that always bind. */
StkLazyRows *stk_lazy_rows_new(const StkSystem *system);
/* The same for plans that may miss the balance of power, whose loads then draw what there is. It
 * also begins with the rows that the balance would imply. */
StkLazyRows *stk_lazy_rows_new_unbalanced(const StkSystem *system);
StkLazyRows *stk_lazy_rows_copy(const StkLazyRows *rows); /* these two take NULL too */
void stk_lazy_rows_free(StkLazyRows *rows);

static inline int stk_lazy_count(const StkLazyRows *rows, int t)
{
    return rows ? (int)rows->in_period[t]->len : 0;
}

static inline StkLazyRow *stk_lazy_row(const StkLazyRows *rows, int t, int k)
{
    return &g_array_index(rows->in_period[t], StkLazyRow, k);
}

/* Goes through the rows that may weigh a bus:
 *     for (StkRowsAt at = stk_lazy_rows_at(rows, bus, t); stk_next_row(&at);) */
typedef struct {
    const int *wide, *end_of_wide;
    const StkRowLink *links;
    int link;
    int k; /* the row's number in its period */
} StkRowsAt;

static inline StkRowsAt stk_lazy_rows_at(const StkLazyRows *rows, int bus, int t)
{
    const int *wide = &g_array_index(rows->wide[t], int, 0);
    return (StkRowsAt){wide, wide + rows->wide[t]->len,
                       &g_array_index(rows->links[t], StkRowLink, 0),
                       rows->first_link ? rows->first_link[(gsize)bus * rows->n_periods + t] : 0};
}

static inline gboolean stk_next_row(StkRowsAt *at)
{
    if (at->wide < at->end_of_wide) {
        at->k = *at->wide++;
        return TRUE;
    }
    if (at->link == 0)
        return FALSE;
    at->k = at->links[at->link].row;
    at->link = at->links[at->link].next;
    return TRUE;
}

/* The row with that key, which is added if need be; NULL if the system has none such. */
StkLazyRow *stk_lazy_rows_add(StkLazyRows *rows, StkRowKey key);
/* Adds every row of period `t` that has no cause. */
void stk_lazy_rows_add_period(StkLazyRows *rows, int t);
/* Adds the rows that `injections` break. They are each item's worst, and in a period the worst come
 * first. Returns their number. */
int stk_lazy_rows_search(StkLazyRows *rows, const double *injections, StkRowSearch search);
/* The same, exactly and to the end. */
int stk_lazy_rows_add_broken(StkLazyRows *rows, const double *injections, double margin, int most);
/* And that for a schedule. */
int stk_lazy_rows_add_broken_by(StkLazyRows *rows, const StkSystem *system,
                                const StkSchedule *schedule, double margin, int most);
void stk_lazy_rows_remove(StkLazyRows *rows, int t, int k);

double stk_lazy_row_sum(const StkLazyRows *rows, const StkLazyRow *row, const double *injections);
/* The same for the power of its period alone, [bus * stride]. */
double stk_lazy_row_weigh(const StkLazyRows *rows, const StkLazyRow *row, const double *power,
                          gsize stride);
/* What the prices of the rows add to the price of power at a bus. `rows` may be NULL. */
double stk_lazy_rows_price_at(const StkLazyRows *rows, int bus, int t);
/* The members, as ints, at the buses of a narrow row. */
GArray *stk_lazy_row_members(const StkLazyRow *row, const StkSystem *system);
/* The weight of a resource's variable in a row. */
double stk_lazy_variable_weight(const StkLazyRow *row, const StkSystem *system, int variable);

/* The first search for broken rows of a large system takes seconds. This does that work, in a way
 * that can be stopped. */
void stk_system_prepare(const StkSystem *system, StkStopFunc should_stop, gpointer data);

/* Free with g_free(). */
double *stk_system_injections(const StkSystem *system, const StkSchedule *schedule);
/* Adds `value` of a variable to them. */
void stk_system_inject(const StkSystem *system, int variable, double value, double *injections);
/* What a schedule pays per hour for the excesses of lazy rows. */
double stk_system_lazy_loss(const StkSystem *system, const StkSchedule *schedule);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkLazyRows, stk_lazy_rows_free)
