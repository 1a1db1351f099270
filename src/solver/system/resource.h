/* A resource is anything but a thermal unit that gives or takes power. It describes itself once, as
 * bounded variables with linear costs and constraints among them. Its response to prices, its part
 * of a time window, its columns in the dispatch and the MILP, and the most and least that it can
 * supply all follow from that description.
 *
 * Costs are per hour, so the loss is the step times their sum. In a profit run all power also earns
 * the period's price. */
#pragma once

#include "model/check.h"

#include <gio/gio.h>

/* What a variable adds to, and what a coupling sums, for one member in one period. */
typedef enum {
    STK_AMOUNT_POWER,    /* MW into the grid */
    STK_AMOUNT_SPINNING, /* MW of spinning reserve; with power, never above the most power */
    STK_AMOUNT_LEVEL,    /* what is stored at the end of the period */
    STK_AMOUNT_SPILL,
    STK_AMOUNT_TRANSFER, /* MW from one bus to another, which adds no power in all */
    /* These three are amounts of units only. */
    STK_AMOUNT_RUNNING, /* 1 if it is on */
    STK_AMOUNT_STARTS,  /* 1 if it starts */
    STK_AMOUNT_FUEL,    /* burnt per hour, with the fuel of a start divided by the step */
    STK_AMOUNT_AWARD,   /* MW of reserve product 0; product p is STK_AMOUNT_AWARD + p */
} StkAmount;

/* Variables are in MW, or in MWh for a level, whatever the schedule's own measure. */
typedef struct {
    int resource, period; /* the builder sets `resource` */
    int amount;           /* a StkAmount, which is the sum of `factor` times its variables */
    double factor;        /* two variables of one amount and period differ in its sign */
    double lower, upper;  /* finite */
    double cost;
    /* The two choices, which are not convex and so are left out of every bound but the MILP's. */
    double least_used;      /* if above 0, the variable is 0 or at least this */
    gboolean excludes_next; /* it and the next variable are never both above 0 */
} StkVariable;

typedef struct {
    int variable;
    double factor;
} StkEntry;

/* A resource's own rule: low <= the sum of its entries <= high. Entries may be variables of other
 * resources of its kind, and of other periods. */
typedef struct {
    int resource, period;
    double low, high;
    StkRule rule; /* what is broken if it is missed */
    /* A balance carries a level from period to period: its first entry is the level, with a factor
     * of 1 / step, and low = high is the inflow. Minus its dual is the value of a stored MWh. */
    gboolean is_balance;
    int first_entry, end_entry; /* the builder sets these two and the next */
    int first_period;           /* the earliest among its entries */
} StkConstraint;

typedef struct StkBuilder StkBuilder;

typedef struct {
    const char *name;     /* a word for the columns of an exported model */
    StkFeatures features; /* those that it gives the solver */
    /* Adds every resource of the kind. */
    void (*describe)(StkBuilder *builder, const StkProblem *problem);
    /* Where a schedule keeps an amount of one of them, by period; NULL if it does not. */
    double *(*series)(const StkSchedule *schedule, int item, int amount);
} StkResourceKind;

typedef struct {
    const StkResourceKind *kind; /* the builder sets it */
    int item;                    /* its place among those of its kind */
    const char *name;
    int bus;
    int source_bus; /* where a transfer comes from */
} StkResource;

/* Whether the system will be thrown away, so that a kind with many resources may leave off. */
gboolean stk_builder_is_cancelled(const StkBuilder *builder);
/* Begins a resource, whose variables follow in the order of their periods. Each returns an index.
 */
int stk_builder_add_resource(StkBuilder *builder, StkResource resource);
int stk_builder_add_variable(StkBuilder *builder, StkVariable variable);
/* Begins a constraint, whose entries follow. */
void stk_builder_add_constraint(StkBuilder *builder, StkConstraint constraint);
void stk_builder_add_entry(StkBuilder *builder, int variable, double factor);
/* A cost per hour that no variable bears. */
void stk_builder_add_fixed_cost(StkBuilder *builder, double cost);
