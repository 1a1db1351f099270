/* Faults, and the parts of a cost. */
#include "model/check.h"

#include <glib/gi18n-lib.h>

const StkChoice stk_rule_choices[] = {
    {"availability", N_("Availability")},
    {"min_up", N_("Minimum up time")},
    {"min_down", N_("Minimum down time")},
    {"output", N_("Output limits")},
    {"ramp", N_("Ramp limit")},
    {"startup_limit", N_("Start limit")},
    {"shutdown_limit", N_("Stop limit")},
    {"zone", N_("Prohibited zone")},
    {"switches", N_("Most starts and stops")},
    {"energy", N_("Energy limit")},
    {"reserve_sold", N_("Reserve sold")},
    {"power", N_("Power limits")},
    {"award", N_("Reserve held")},
    {"crew", N_("Crew limit")},
    {"demand", N_("Demand")},
    {"reserve", N_("Reserve")},
    {"renewable", N_("Renewable limits")},
    {"line", N_("Line limit")},
    {"level", N_("Level")},
    {"outflow", N_("Minimum outflow")},
    {"limit", N_("Limit")},
    {"product", N_("Reserve product")},
    {"island", N_("Balance of an island")},
    {NULL},
};

static void fault_free(gpointer data)
{
    StkFault *fault = data;

    g_array_unref(fault->units);
    g_ptr_array_unref(fault->others);
    g_free(fault->message);
    g_free(fault);
}

GPtrArray *stk_faults_new(void)
{
    return g_ptr_array_new_with_free_func(fault_free);
}

StkFault *stk_faults_add(GPtrArray *faults, StkRule rule, int period, int unit, double mw,
                         char *message)
{
    StkFault *fault = g_new(StkFault, 1);

    *fault = (StkFault){rule, period, g_array_new(FALSE, FALSE, sizeof(int)), mw};
    fault->message = message;
    fault->others = g_ptr_array_new_with_free_func(g_free);
    if (unit >= 0)
        g_array_append_val(fault->units, unit);
    g_ptr_array_add(faults, fault);
    return fault;
}

#define PART(member) .key = #member, .offset = offsetof(StkTotals, member)

const StkCostPart stk_cost_parts[STK_N_COST_PARTS] = {
    {PART(running_cost), .label = N_("Running"), .sign = 1, .is_usual = TRUE},
    {PART(start_cost), .label = N_("Starts"), .sign = 1, .is_usual = TRUE},
    {PART(stop_cost), .label = N_("Stops"), .sign = 1},
    {PART(co2_cost), .label = N_("CO₂"), .sign = 1},
    {PART(trade_cost), .label = N_("Imports less exports"), .sign = 1},
    {PART(unserved_cost), .label = N_("Unserved energy"), .sign = 1},
    {PART(shortfall_cost), .label = N_("Missed reserve"), .sign = 1},
    {PART(penalty_cost), .label = N_("Limits broken"), .sign = 1},
    {PART(overload_cost), .label = N_("Overloads"), .sign = 1},
    {PART(stored_value), .label = N_("Stored energy"), .sign = -1},
};

double stk_totals_part(const StkTotals *totals, const StkCostPart *part)
{
    /* Adding zero turns a negative zero into a plain one. */
    return part->sign * G_STRUCT_MEMBER(double, totals, part->offset) + 0.0;
}
