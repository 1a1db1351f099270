/* The part of the system that answers a period's prices at once: sales, spinning reserve, and the
 * resources that nothing ties to another period or member. It would jump between its limits as the
 * multipliers move, so it is cleared inside each of their steps.
 *
 * With N the net demand that it leaves and R the reserve that it takes, the two main rules are:
 * outputs = N, and reaches >= N + R. */
#pragma once

#include "solver/system/system.h"

/* Net demand falls by `width` MW once the price passes `price`. */
typedef struct {
    double price, width;
} StkSlackStep;

typedef struct {
    double sales; /* the most that is served or sold */
    double top;   /* net demand with no step taken */
    double cost;  /* per hour, there and with no reserve */
    /* The cheap steps, then the dear ones, each by price. Dear steps are those of last resort:
     * sales given up, and power that costs more than any unit's. Cuts count on them. */
    StkSlackStep *steps;
    int n_cheap, n_steps;
    double firm;        /* net demand with every cheap step taken */
    double dear_supply; /* the width of the dear steps other than sales */
    double free_width;  /* of the steps that cost nothing, and of sales */
    gboolean has_priced_steps;
    double discount; /* what the cuts take off the price of the dear steps */
    double reserve_low, reserve_high, reserve_price;
    double reserve_need; /* the requirement; above `reserve_low` if it may be missed at a price */
} StkSlack;

/* Whether a resource belongs to the slack, by resource. Free with g_free(). */
guint8 *stk_slack_find_resources(const StkSystem *system);
/* By period. A step that costs more than `dear_price` is dear. */
StkSlack *stk_slack_new(const StkSystem *system, const guint8 *in_slack, double dear_price);
void stk_slack_free(StkSlack *slack, int n_periods);
/* Makes a MW of every last resort cheaper by `discount`. */
void stk_slack_discount(StkSlack *slack, double discount);
/* Its part of the dual function, per hour. */
double stk_slack_value(const StkSlack *slack, double power_price, double reach_price);

typedef struct {
    double net_demand, reserve;
    double power_price, reach_price;
    /* If the slack sets the price, the net demand can move between these at that price. */
    double least, most, slack_price;
} StkClearing;

/* One period's two multipliers after a step that has seen only the units' output and reach, as if
 * there were no net demand and no reserve, and the sizes of that step. */
typedef struct {
    double power_price, reach_price;
    double power_step, reach_step;
} StkSlackResponse;

/* Completes the step, with the slack responding to the multipliers at its end. */
void stk_slack_clear(const StkSlack *slack, const StkSlackResponse *response,
                     StkClearing *clearing);

/* Its end if the slack were to leave that net demand. */
StkClearing stk_slack_respond(const StkSlack *slack, const StkSlackResponse *response,
                              double net_demand);

/* The MW that last resorts give: demand left unserved even with all cheap power taken, and reserve
 * that is missed. */
static inline double stk_last_resort(const StkSlack *slack, const StkClearing *clearing)
{
    return MAX(slack->firm - clearing->net_demand, 0) +
           MAX(slack->reserve_need - clearing->reserve, 0);
}
