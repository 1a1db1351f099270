/* The resources alone, with their levels and outflows allowed to miss at a price. */
#include "solver/diagnosis/reservoirs.h"

#include "solver/diagnosis/evidence.h"
#include "solver/diagnosis/subsystem.h"
#include "solver/milp/closest.h"

#include <glib/gi18n-lib.h>

/* In the order in which they give way. Water from nowhere is the last resort. */
typedef enum {
    MISS_FINAL,
    MISS_OUTFLOW,
    MISS_BALANCE,
    MISS_NEVER,
} MissKind;

static const double miss_prices[] = {1, 1e3, 1e6, INFINITY};
/* A miss that could lie in any period goes to the latest, which is when the water runs out. */
#define LATE_DISCOUNT 1e-2
/* In MWh of a final level. */
#define CERTAIN_MISS 1e-4

static MissKind kind_of(const StkConstraint *constraint)
{
    if (constraint->rule == STK_RULE_OUTFLOW)
        return MISS_OUTFLOW;
    if (constraint->rule != STK_RULE_LEVEL)
        return MISS_NEVER;
    return constraint->low == constraint->high ? MISS_BALANCE : MISS_FINAL;
}

/* The misses of one kind at one resource, as amounts of `variable`. */
typedef struct {
    const StkVariable *variable;
    int first, last;
    double total, worst; /* positive if the sum is too high */
    double required;
} Miss;

static void add_miss(const StkEvidence *evidence, const StkConstraint *constraint, Miss *miss)
{
    const StkSystem *system = evidence->system;
    const StkEntry *entries = system->entries;
    double sum = 0;
    for (int k = constraint->first_entry; k < constraint->end_entry; k++)
        sum += entries[k].factor * stk_system_read(system, evidence->plan, entries[k].variable);
    double beyond = sum - CLAMP(sum, constraint->low, constraint->high);
    if (fabs(beyond) < CERTAIN_MISS)
        return;
    /* An outflow is told in the measure of the spill, and all else in that of the level. */
    StkEntry entry = entries[constraint->rule == STK_RULE_OUTFLOW ? constraint->end_entry - 1
                                                                  : constraint->first_entry];
    if (!miss->variable)
        *miss = (Miss){&system->variables[entry.variable], constraint->period};
    miss->last = constraint->period;
    miss->total += beyond / entry.factor;
    if (fabs(beyond / entry.factor) > miss->worst) {
        miss->worst = fabs(beyond / entry.factor);
        miss->required = constraint->low / entry.factor;
    }
}

static void report_miss(const StkEvidence *evidence, MissKind kind, const Miss *miss,
                        GPtrArray *faults)
{
    const char *name = evidence->system->resources[miss->variable->resource].name;
    g_autofree char *total = stk_evidence_format(evidence, miss->variable, fabs(miss->total));
    g_autofree char *worst = stk_evidence_format(evidence, miss->variable, miss->worst);
    g_autofree char *required = stk_evidence_format(evidence, miss->variable, miss->required);
    g_autofree char *last = stk_profile_period_label(evidence->problem->input->profile, miss->last);
    GString *text = stk_message_begin(evidence->problem, miss->first);
    if (kind == MISS_FINAL)
        g_string_append_printf(text, _("%s ends %s short of the %s that it must end with."), name,
                               total, required);
    else if (kind == MISS_OUTFLOW)
        g_string_append_printf(text, _("%s falls up to %s short of its minimum outflow of %s."),
                               name, worst, required);
    else
        g_string_append_printf(text,
                               miss->total > 0 ? _("%s lacks %s to stay at or above its minimum.")
                                               : _("%s holds %s more than it has room for."),
                               name, total);
    if (miss->last > miss->first) {
        g_string_append_c(text, ' ');
        g_string_append_printf(text, _("That goes on until %s."), last);
    }
    StkFault *fault =
        stk_faults_add(faults, kind == MISS_OUTFLOW ? STK_RULE_OUTFLOW : STK_RULE_LEVEL,
                       miss->first, -1, 0, g_string_free(text, FALSE));
    g_ptr_array_add(fault->others, g_strdup(name));
}

static void report_plan(const StkSystem *system, const StkSchedule *plan, GPtrArray *faults)
{
    StkEvidence evidence = {system, system->problem, plan};
    g_autofree Miss *misses = g_new0(Miss, (gsize)system->n_resources * MISS_NEVER);
    for (const StkConstraint *c = system->constraints;
         c < system->constraints + system->n_constraints; c++)
        if (kind_of(c) != MISS_NEVER)
            add_miss(&evidence, c, &misses[c->resource * MISS_NEVER + kind_of(c)]);
    for (int k = 0; k < system->n_resources * MISS_NEVER; k++)
        if (misses[k].variable)
            report_miss(&evidence, k % MISS_NEVER, &misses[k], faults);
}

/* `alone` is filled in, and borrowed by the system. */
static StkSystem *isolate_resources(const StkSystem *whole, StkProblem *alone)
{
    *alone = *whole->problem;
    alone->n_units = 0;
    alone->must_serve = alone->sells_reserve = FALSE;
    return stk_subsystem_new(whole, alone, 0, TRUE, FALSE);
}

/* `prices` is by constraint, and may be NULL. */
static StkClosest solve_alone(StkSearch *search, const StkSystem *system, const double *prices)
{
    g_autofree double *blame = g_new0(double, system->problem->n_periods);
    StkFormulationOptions options = {
        .goal = STK_GOAL_CLOSEST, .blame = blame, .constraint_prices = prices};
    return stk_milp_find_closest(search, system, &options, INFINITY);
}

gboolean stk_choices_are_impossible(StkSearch *search)
{
    const StkSystem *whole = stk_search_system(search);
    gboolean has_choices = FALSE;
    for (int v = 0; v < whole->n_variables; v++)
        has_choices |= whole->variables[v].least_used > 0 || whole->variables[v].excludes_next;
    if (!has_choices)
        return FALSE;
    StkProblem alone;
    g_autoptr(StkSystem) system = isolate_resources(whole, &alone);
    StkClosest closest = solve_alone(search, system, NULL);
    g_clear_pointer(&closest.plan, stk_schedule_free);
    return closest.bound == INFINITY;
}

void stk_report_reservoirs(StkSearch *search, GPtrArray *faults)
{
    if (stk_search_system(search)->n_constraints == 0)
        return;
    StkProblem alone;
    g_autoptr(StkSystem) system = isolate_resources(stk_search_system(search), &alone);
    g_autofree double *prices = g_new(double, system->n_constraints);
    for (int c = 0; c < system->n_constraints; c++)
        prices[c] = miss_prices[kind_of(&system->constraints[c])] *
                    (1 - LATE_DISCOUNT * system->constraints[c].period / alone.n_periods);
    StkClosest closest = solve_alone(search, system, prices);
    g_autoptr(StkSchedule) plan = closest.plan;
    if (plan && closest.bound > CERTAIN_MISS)
        report_plan(system, plan, faults);
}
