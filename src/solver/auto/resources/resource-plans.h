/* How the resources that are not in the slack answer prices. Being linear, they would jump between
 * their limits, so each keeps a plan and moves it by proximal steps. The plans steer the
 * multipliers and the commitment, and prove nothing: the bound comes from stk_resources_value(). */
#pragma once

#include "solver/auto/congestion/congestion.h"
#include "solver/search.h"

typedef struct StkResourcePlans StkResourcePlans;

/* They begin as in `start`, or idle if that is NULL. */
StkResourcePlans *stk_resource_plans_new(const StkLagrangian *lagrangian, const StkSchedule *start);
StkResourcePlans *stk_resource_plans_copy(const StkResourcePlans *plans);
void stk_resource_plans_free(StkResourcePlans *plans);

/* The multipliers of the resources' own rules and the values of their levels, as plain numbers.
 * Loading passes over those of resources of another shape. */
GArray *stk_resource_plans_save(const StkResourcePlans *plans);
void stk_resource_plans_load(StkResourcePlans *plans, const GArray *saved);
/* Takes the same from the plans of the whole, for a window that begins in its period `first`. */
void stk_resource_plans_take_window(StkResourcePlans *plans, const StkResourcePlans *whole,
                                    int first);

/* Adds the plans to the sums of the rules. */
void stk_resource_plans_add(StkResourcePlans *plans, double *amounts);
/* Adds them to the sums of the lazy rows, which then follow them. */
void stk_resource_plans_inject(StkResourcePlans *plans, StkCongestion *congestion);
/* Moves each plan `passes` times towards the best at the prices that are felt. The penalty's
 * amounts hold the plans and are kept up to date, and so is its slack. */
void stk_resource_plans_respond(StkResourcePlans *plans, StkPenalty *penalty, int passes);
/* From now on holds each variable that breaks one of its choices to one side of it, and returns the
 * number of those. */
int stk_resource_plans_choose(StkResourcePlans *plans, const StkPenalty *penalty);
/* Into a schedule that has nothing of the resources yet. The slack is at its lower limits. */
void stk_resource_plans_write(const StkResourcePlans *plans, StkSchedule *schedule);

/* The plans' cost per hour less what the multipliers pay them: a guess at the next, from above. */
double stk_resource_plans_value(const StkResourcePlans *plans, const double *multipliers,
                                const StkCongestion *congestion);

/* A variable's cost less what the multipliers pay for it. */
double stk_variable_net_cost(const StkLagrangian *lagrangian, const double *multipliers,
                             const StkCongestion *congestion, const StkVariable *variable);
/* No more than the least that these resources can cost per hour, less what the multipliers pay
 * them, and equal to it but for rounding. -INFINITY if its programme fails or is interrupted. */
double stk_resources_value(const StkCuts *cuts, const double *multipliers,
                           const StkCongestion *congestion, StkSearch *search);
/* The prices of the constraints at which that value is found, or 0 where its programme fails. Free
 * with g_free(). */
double *stk_resources_find_duals(const StkCuts *cuts, const double *multipliers,
                                 const StkCongestion *congestion, StkSearch *search);
