#include "solver/milp/formulation-private.h"

#include "solver/unit-rules.h"

#include <math.h>
#include <string.h>

/* Merging rests on alike units sharing their output and awards equally. */
#define MERGING_FEATURES                                                                           \
    (STK_FEATURES_THERMAL | STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE |                          \
     STK_FEATURE_RESERVE_SHORTFALL)

/* Whether any whole number of these units can be run as one, and split again at no cost. */
static gboolean can_merge(const StkProblem *problem, const StkGenerator *unit)
{
    if (unit->n_zones > 0 || unit->max_switches < problem->n_periods ||
        stk_ramps_can_bind(problem, unit))
        return FALSE;
    for (int t = 0; t < problem->n_periods; t++) {
        if (MIN(unit->startup_limit, unit->shutdown_limit) < unit->pmax[t])
            return FALSE;
    }
    return TRUE;
}

static StkGroup *find_twin(const StkFormulation *formulation, int index, const guint8 *states)
{
    const StkProblem *problem = formulation->problem;
    const StkGenerator *unit = &problem->units[index];
    if (!formulation->options.merge_identical ||
        !stk_system_has_only(formulation->system, MERGING_FEATURES) || !can_merge(problem, unit))
        return NULL;
    for (int g = 0; g < formulation->n_groups; g++) {
        StkGroup *group = &formulation->groups[g];
        if (group->unit->pmax[0] == unit->pmax[0] &&
            group->unit->cost[0]->linear == unit->cost[0]->linear &&
            memcmp(group->states, states, problem->n_periods) == 0 &&
            stk_system_units_alike(formulation->system, group->index, index))
            return group;
    }
    return NULL;
}

static void add_to_group(StkFormulation *formulation, int index)
{
    const StkProblem *problem = formulation->problem;
    const StkGenerator *unit = &problem->units[index];
    const gint8 *fixed = formulation->options.fixed;
    g_autofree guint8 *states = g_new(guint8, problem->n_periods);
    if (!stk_unit_states(problem, unit, fixed ? fixed + (gsize)index * problem->n_periods : NULL,
                         states))
        formulation->program->contradictory = TRUE;

    StkGroup *group = find_twin(formulation, index, states);
    if (!group) {
        group = &formulation->groups[formulation->n_groups++];
        *group = (StkGroup){
            .unit = unit,
            .index = index,
            .members = g_array_new(FALSE, FALSE, sizeof(int)),
            .min_up = stk_min_up_periods(problem, unit),
            .min_down = stk_min_down_periods(problem, unit),
            .has_ramps = stk_ramps_can_bind(problem, unit),
            .states = g_steal_pointer(&states),
            .cells = g_new0(StkCell, problem->n_periods),
            .awards = g_new0(StkAward, (gsize)problem->n_periods * problem->n_products),
            .restarts = g_array_new(FALSE, FALSE, sizeof(StkRestart)),
        };
    }
    g_array_append_val(group->members, index);
    group->size++;
    formulation->has_zones |= unit->n_zones > 0;
    formulation->has_choices |= unit->n_zones > 0;
}

static gboolean is_interrupted(StkSearch *search)
{
    return search && stk_search_interrupted(search);
}

StkFormulation *stk_formulation_new(const StkSystem *system, const StkFormulationOptions *options,
                                    StkSearch *search)
{
    g_autoptr(StkFormulation) formulation = g_new0(StkFormulation, 1);
    const StkProblem *problem = system->problem;
    formulation->system = system;
    formulation->problem = problem;
    formulation->options = *options;
    formulation->frozen = g_memdup2(options->frozen, problem->n_periods);
    formulation->program = stk_program_new();
    formulation->groups = g_new0(StkGroup, problem->n_units);
    formulation->variables = g_new0(StkSum, system->n_variables);
    formulation->epigraphs = g_array_new(FALSE, FALSE, sizeof(StkEpigraph));
    formulation->knapsacks = stk_rows_new();

    for (int i = 0; i < problem->n_units; i++) {
        if (is_interrupted(search))
            return NULL;
        add_to_group(formulation, i);
    }
    for (int g = 0; g < formulation->n_groups && !formulation->program->contradictory; g++) {
        if (is_interrupted(search))
            return NULL;
        stk_formulate_status(formulation, &formulation->groups[g]);
        stk_formulate_output(formulation, &formulation->groups[g]);
        stk_formulate_fuel(formulation, &formulation->groups[g]);
        stk_formulate_awards(formulation, &formulation->groups[g]);
    }
    stk_formulate_resources(formulation);
    for (int t = 0; t < problem->n_periods && !formulation->program->contradictory; t++) {
        if (is_interrupted(search))
            return NULL;
        stk_formulate_period(formulation, t);
    }
    if (!formulation->program->contradictory) {
        stk_formulate_coupling_rows(formulation, search);
        stk_formulate_lazy_rows(formulation, search);
    }
    return is_interrupted(search) ? NULL : g_steal_pointer(&formulation);
}

void stk_formulation_free(StkFormulation *formulation)
{
    for (int g = 0; g < formulation->n_groups; g++) {
        StkGroup *group = &formulation->groups[g];
        g_array_unref(group->members);
        g_free(group->states);
        g_free(group->cells);
        g_free(group->awards);
        g_array_unref(group->restarts);
    }
    g_free(formulation->groups);
    g_free(formulation->frozen);
    g_free(formulation->variables);
    g_array_unref(formulation->epigraphs);
    stk_rows_free(formulation->knapsacks);
    stk_program_free(formulation->program);
    g_free(formulation);
}
