/* A coupling is a rule that ties units and resources together: a weighted sum of one amount over
 * its members, which each of its rows bounds over a stretch of periods. A crew has a row for each
 * period, and an energy limit has one for the horizon. The balance of power and the spinning
 * reserve are not couplings, since every part of the solver has a quicker way with them. Rows that
 * are too many to write down are lazy: see lazy-row.h.
 *
 * A row sums amounts as they are, with no factor for the step: a limit in MWh is divided by it. */
#pragma once

#include "solver/system/resource.h"

#include <math.h>

typedef struct StkPowerGrid StkPowerGrid;

/* Members are numbered with the units first, then the resources. */
typedef struct {
    int member;
    double weight;
} StkShare;

typedef struct {
    StkRule rule;
    int item; /* the plant, unit, limit or product */
    const char *name;
    int amount; /* a StkAmount: power, running, starts, fuel or an award */
    /* The builder sets these. */
    int first_share, end_share, first_row, end_row;
} StkCoupling;

/* Prices are per hour, for each unit of the sum. */
typedef struct {
    int coupling;   /* the builder sets it */
    int first, end; /* periods; the rows of one coupling are in order and do not overlap */
    double low, high;
    double shortfall_price, excess_price; /* for missing `low` and `high`; INFINITY forbids it */
    double income;
} StkCouplingRow;

typedef struct {
    StkFeatures features; /* those that it gives the solver */
    /* Adds every coupling of the kind. All resources have been added by then. */
    void (*describe)(StkBuilder *builder, const StkProblem *problem);
} StkCouplingKind;

/* Begins a coupling, whose shares and rows follow. */
void stk_builder_add_coupling(StkBuilder *builder, StkCoupling coupling);
void stk_builder_add_share(StkBuilder *builder, int member, double weight);
void stk_builder_add_row(StkBuilder *builder, StkCouplingRow row);
int stk_builder_count_members(const StkBuilder *builder);
/* Takes `grid`, which may be NULL, as the source of the system's lazy rows. */
void stk_builder_take_grid(StkBuilder *builder, StkPowerGrid *grid);

/* A row that may not be missed. */
static inline StkCouplingRow stk_firm_row(int first, int end, double low, double high)
{
    return (StkCouplingRow){.first = first,
                            .end = end,
                            .low = low,
                            .high = high,
                            .shortfall_price = INFINITY,
                            .excess_price = INFINITY};
}
