/* What the files that turn a case into a problem share. */
#pragma once

#include "model/problem.h"
#include "model/tables.h"

typedef struct {
    StkProblem *problem;
    const StkFleet *fleet;
    const StkProfile *profile;
    GHashTable *named; /* series by column */
    GHashTable *buses; /* from a name to its index plus one; empty without a grid */
} StkResolver;

/* Hands `memory` to the problem, and returns it. */
gpointer stk_resolver_keep(StkResolver *resolver, gpointer memory);
/* `count` zeroed items that belong to the problem. */
#define stk_resolver_new0(resolver, Type, count)                                                   \
    ((Type *)stk_resolver_keep(resolver, g_new0(Type, (gsize)(count) + 1)))
/* The cells by period, with `usual` for the empty ones. `cells` may be NULL. */
double *stk_resolver_fill(StkResolver *resolver, const double *cells, double usual);
/* The cells of the series KEY:NAME, or NULL. */
const double *stk_resolver_cells(const StkResolver *resolver, const char *key, const char *name);
/* A field of a record that can vary, by period. */
double *stk_resolver_vary(StkResolver *resolver, gconstpointer record, const char *key);
/* The same for a greatest power, which an outage makes zero. */
double *stk_resolver_most_power(StkResolver *resolver, gconstpointer record, const char *key);
int stk_resolver_bus(const StkResolver *resolver, const char *name);

/* The price of missing a rule, which is hard if none is given. */
static inline double stk_price_or_hard(double price)
{
    return isnan(price) ? INFINITY : price;
}

/* Buses, lines, links and topologies. */
void stk_resolve_grid(StkResolver *resolver);
/* Areas, and the demand by bus and area. This follows the series and the assets. */
void stk_resolve_demand(StkResolver *resolver);
void stk_resolve_units(StkResolver *resolver);
/* Renewables, storage, hydro and trades, and then the list of assets. */
void stk_resolve_resources(StkResolver *resolver);
/* Limits and reserve products. */
void stk_resolve_groups(StkResolver *resolver);

/* For validation: a problem that has only its periods, and its resources other than units. Their
 * fields must be in range. It borrows the case, and lives in the caller's variable. */
StkProblem stk_resolve_resources_alone(const StkCase *input);
/* The same with only its periods, buses, lines, links and topologies. */
StkProblem stk_resolve_grid_alone(const StkCase *input);

static inline void stk_problem_clear_alone(StkProblem *problem)
{
    g_ptr_array_unref(problem->memory);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(StkProblem, stk_problem_clear_alone)
