/* How a chart with a row for each unit sorts, groups and thins out its rows. */
#pragma once

#include "model/record.h"

typedef enum {
    STK_SORT_MERIT, /* the cheapest at full output first */
    STK_SORT_NAME,
    STK_SORT_CAPACITY, /* the largest first */
    STK_SORT_TABLE,    /* as in the table of units */
} StkRowSort;

typedef enum {
    STK_GROUP_NONE,
    STK_GROUP_FUEL,
    STK_GROUP_PLANT,
} StkRowGroup;

typedef enum {
    STK_FILTER_NONE,
    STK_FILTER_SWITCHING,  /* units that start or stop */
    STK_FILTER_RESTRICTED, /* units with an outage, a must-run, a derating or a pin */
} StkRowFilter;

typedef enum {
    STK_IDLE_AUTO, /* folded in a schedule of a large fleet */
    STK_IDLE_FOLD,
    STK_IDLE_SHOW,
} StkIdleRows;

extern const StkChoice stk_row_sort_choices[], stk_row_group_choices[], stk_row_filter_choices[],
    stk_idle_rows_choices[];

/* All zeros is the default. */
typedef struct {
    StkRowSort sort;
    StkRowGroup group;
    StkRowFilter filter;
    StkIdleRows idle;
    /* Only units with this text in their name, fuel or plant, in any case; may be NULL. */
    const char *search;
    /* The sections that the user has folded or unfolded, as hits name them. Ends with NULL, and may
     * be NULL. */
    const char *const *toggled;
    const char *revealed; /* a unit that is shown whatever would hide it; may be NULL */
} StkRowOrder;

/* Such as "In merit order, by fuel. Only units that start or stop." */
char *stk_row_order_describe(const StkRowOrder *order);
