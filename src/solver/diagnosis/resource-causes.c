/* Why a resource gives no more, or no less. All that is known of it is its description. */
#include "solver/diagnosis/evidence.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>

char *stk_evidence_format(const StkEvidence *evidence, const StkVariable *variable, double value)
{
    const StkSchedule *plan = evidence->plan;
    const StkResource *resource = &evidence->system->resources[variable->resource];
    const double *series = resource->kind->series(plan, resource->item, variable->amount);
    g_autofree char *number = stk_format_short(value * fabs(variable->factor), 2);
    for (StkOutput output = 0; output < STK_N_DECISIONS; output++)
        if (resource->item < plan->n_rows[output] &&
            stk_schedule_row(plan, output, resource->item) == series)
            return g_strconcat(number, " ", stk_outputs[output].measure, NULL);
    return g_steal_pointer(&number);
}

/* The variable for what the resource stores at the end of period `t`, or -1. */
static int find_level(const StkSystem *system, int resource, int t)
{
    const int *from = &system->variables_from[resource * system->problem->n_periods + t];
    for (int v = from[0]; v < from[1]; v++)
        if (system->variables[v].amount == STK_AMOUNT_LEVEL)
            return v;
    return -1;
}

/* The least level, by its bound or by a constraint on it alone such as a final level. */
static double least_level(const StkSystem *system, int v)
{
    const StkVariable *level = &system->variables[v];
    double least = level->lower;
    const int *from = &system->constraints_from[level->period];
    for (const StkConstraint *c = system->constraints + from[0]; c < system->constraints + from[1];
         c++) {
        StkEntry entry = system->entries[c->first_entry];
        if (!c->is_balance && c->end_entry == c->first_entry + 1 && entry.variable == v &&
            entry.factor > 0)
            least = MAX(least, c->low / entry.factor);
    }
    return least;
}

/* What it gave now would be missing in the first period in which it is down to its least. */
static char *say_why_it_saves(const StkEvidence *evidence, int resource, int t)
{
    const StkSystem *system = evidence->system;
    const char *name = system->resources[resource].name;
    for (int later = t; later < evidence->problem->n_periods; later++) {
        int v = find_level(system, resource, later);
        if (v < 0)
            return NULL;
        const StkVariable *level = &system->variables[v];
        double least = least_level(system, v);
        if (stk_system_read(system, evidence->plan, v) > least + STK_AT_LIMIT)
            continue;
        g_autofree char *amount = stk_evidence_format(evidence, level, least);
        g_autofree char *label = stk_profile_period_label(evidence->problem->input->profile, later);
        if (level->upper == 0)
            return g_strdup_printf(_("%s stores nothing, and gives only what flows in."), name);
        if (least > level->lower)
            return g_strdup_printf(_("%s must keep enough to end with %s."), name, amount);
        if (later > t)
            return g_strdup_printf(_("%s saves what it has: it is down to %s by %s."), name, amount,
                                   label);
        return least > 0 ? g_strdup_printf(_("%s is down to its minimum of %s."), name, amount)
                         : g_strdup_printf(_("%s is empty."), name);
    }
    return g_strdup_printf(_("%s can spare no more of what it stores."), name);
}

static double power_of(const StkEvidence *evidence, int member, int t)
{
    const double *power =
        stk_system_series(evidence->system, evidence->plan, member, STK_AMOUNT_POWER);
    return power ? power[t] : 0;
}

StkBindingRule stk_resource_find_ceiling(const StkEvidence *evidence, int resource, int t)
{
    const StkSystem *system = evidence->system;
    int member = evidence->problem->n_units + resource;
    double power = power_of(evidence, member, t);
    double most = stk_resource_supply(system, resource, t).most;
    double held = member < evidence->problem->n_assets
                      ? evidence->verdict->unit_reserve[member * evidence->problem->n_periods + t]
                      : 0;
    StkBindingRule rule = {member, most - power - held, NULL};
    if (rule.mw > STK_AT_LIMIT)
        rule.sentence = say_why_it_saves(evidence, resource, t);
    return rule;
}

StkBindingRule stk_resource_find_floor(const StkEvidence *evidence, int resource, int t)
{
    const StkSystem *system = evidence->system;
    const char *name = system->resources[resource].name;
    int member = evidence->problem->n_units + resource;
    double power = power_of(evidence, member, t);
    double least = stk_resource_supply(system, resource, t).least;
    if (least > 0) {
        g_autofree char *amount = stk_format_power(least);
        return (StkBindingRule){member, least,
                                g_strdup_printf(_("%s of %s must be taken."), amount, name)};
    }
    StkBindingRule rule = {member, power - least, NULL};
    int v = find_level(system, resource, t);
    if (rule.mw > STK_AT_LIMIT && v >= 0)
        rule.sentence = g_strdup_printf(stk_system_read(system, evidence->plan, v) >
                                                system->variables[v].upper - STK_AT_LIMIT
                                            ? _("%s is full.")
                                            : _("%s has no room to store more."),
                                        name);
    return rule;
}
