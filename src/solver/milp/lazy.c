/* The lazy rows that have been met so far. Each weighs nearly every bus, so the units of a bus are
 * summed in one column first. */
#include "solver/milp/formulation-private.h"
#include "solver/system/lifting.h"

/* Where one row is broken, those this near their limit are likely to be next. */
#define NEARLY_MARGIN 0.1
#define MOST_NEW_ROWS 15
/* A row gives a knapsack for each weight that its units have, unless they have more than this. */
#define MOST_LEVELS 6

static StkSum add_bus(StkFormulation *formulation, int bus, const int *groups, int count, int t)
{
    double most = 0;
    for (int k = 0; k < count; k++) {
        const StkGroup *group = &formulation->groups[groups[k]];
        stk_add_power_terms(formulation, group, t, 1);
        most += group->size * group->unit->pmax[t];
    }
    StkProgram *program = formulation->program;
    StkSum power = program->open_terms->len == 0
                       ? stk_sum_constant(program->open_constant)
                       : stk_program_add_column(program, STK_COLUMN_REAL, 0, most,
                                                (StkLabel){"bus", bus, t, -1});
    stk_program_add_term(program, -1, power);
    stk_program_end_row(program, 0, 0);
    return power;
}

static int compare_buses(gconstpointer a, gconstpointer b, gpointer formulation)
{
    const StkGroup *groups = ((const StkFormulation *)formulation)->groups;
    return groups[*(const int *)a].unit->bus - groups[*(const int *)b].unit->bus;
}

/* By bus. Free with g_free(). */
static StkSum *add_buses(StkFormulation *formulation, int t)
{
    int n_groups = formulation->n_groups;
    StkSum *buses = g_new0(StkSum, formulation->problem->n_buses);
    g_autofree int *order = g_new0(int, n_groups + 1);
    for (int g = 0; g < n_groups; g++)
        order[g] = g;
    g_qsort_with_data(order, n_groups, sizeof *order, compare_buses, formulation);
    for (int first = 0, end = 1; first < n_groups; first = end++) {
        int bus = formulation->groups[order[first]].unit->bus;
        while (end < n_groups && formulation->groups[order[end]].unit->bus == bus)
            end++;
        buses[bus] = add_bus(formulation, bus, order + first, end - first, t);
    }
    return buses;
}

static void add_power_terms(StkFormulation *formulation, const StkLazyRow *row, const StkSum *buses)
{
    const StkSystem *system = formulation->system;
    for (int bus = 0; bus < formulation->problem->n_buses; bus++)
        if (fabs(stk_lazy_weight(row, bus)) > STK_LEAST_WEIGHT)
            stk_program_add_term(formulation->program, stk_lazy_weight(row, bus), buses[bus]);
    for (int r = 0; r < system->n_resources; r++) {
        const int *from =
            &system->variables_from[r * formulation->problem->n_periods + row->key.period];
        for (int v = from[0]; v < from[1]; v++)
            stk_program_add_term(formulation->program, stk_lazy_variable_weight(row, system, v),
                                 formulation->variables[v]);
    }
}

static void add_lifting_terms(StkFormulation *formulation, const StkLazyRow *row)
{
    StkLifting lifting = stk_lift_row(formulation->system, row);
    for (int g = 0; g < formulation->n_groups && lifting.count > 0; g++) {
        const StkGroup *group = &formulation->groups[g];
        double room = stk_lifted_room(&lifting, group->index);
        stk_program_add_term(formulation->program, room, stk_sum_constant(group->size));
        stk_program_add_term(formulation->program, -room, group->cells[row->key.period].on);
    }
}

/* The balance times `level`, less `sign` times the row, asks for power where the weight is below
 * that level: from the units that are on there, or else at a price. */
static void add_knapsack(StkFormulation *formulation, const StkLazyRow *row, int sign, double level,
                         StkSum excess)
{
    const StkSystem *system = formulation->system;
    StkProgram *program = formulation->program;
    int t = row->key.period;
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkGenerator *unit = formulation->groups[g].unit;
        double help = level - sign * stk_lazy_weight(row, unit->bus);
        stk_program_add_term(program, help * (help > 0 ? unit->pmax[t] : unit->pmin[t]),
                             formulation->groups[g].cells[t].on);
    }
    for (int r = 0; r < system->n_resources; r++) {
        const int *from = &system->variables_from[r * formulation->problem->n_periods + t];
        for (int v = from[0]; v < from[1]; v++) {
            const StkVariable *variable = &system->variables[v];
            double help = (variable->amount == STK_AMOUNT_POWER ? level * variable->factor : 0) -
                          sign * stk_lazy_variable_weight(row, system, v);
            gboolean is_paid = help > 0 && variable->lower == 0 && variable->cost > 0;
            stk_program_add_term(
                program, help,
                is_paid ? formulation->variables[v]
                        : stk_sum_constant(help > 0 ? variable->upper : variable->lower));
        }
    }
    stk_program_add_term(program, 1, excess);
    double need = (level != 0 ? level * formulation->problem->demand[t] : 0) -
                  (sign > 0 ? row->high : -row->low);
    stk_program_move_row(program, formulation->knapsacks, need, INFINITY);
}

static void add_knapsacks(StkFormulation *formulation, const StkLazyRow *row, StkSum excess)
{
    double levels[MOST_LEVELS + 1] = {0};
    int count = 0;
    for (int g = 0; g < formulation->n_groups && count <= MOST_LEVELS; g++) {
        double weight = stk_lazy_weight(row, formulation->groups[g].unit->bus);
        int k = 0;
        while (k < count && fabs(levels[k] - weight) > STK_LEAST_WEIGHT)
            k++;
        if (k == count)
            levels[count++] = weight;
    }
    if (count > MOST_LEVELS || !formulation->problem->must_serve) {
        count = 1;
        levels[0] = 0;
    }
    for (int k = 0; k < count; k++) {
        add_knapsack(formulation, row, 1, levels[k], excess);
        if (isfinite(row->low))
            add_knapsack(formulation, row, -1, -levels[k], excess);
    }
}

static void add_period(StkFormulation *formulation, const StkLazyRows *rows, int t)
{
    g_autofree StkSum *buses = NULL;
    g_autofree StkSum *excesses = g_new0(StkSum, stk_lazy_count(rows, t) + 1);
    for (int k = 0; k < stk_lazy_count(rows, t); k++) {
        const StkLazyRow *row = stk_lazy_row(rows, t, k);
        /* The schedule that a frozen period comes from keeps the row, unless it pays for it. */
        if (stk_period_is_frozen(formulation, t) &&
            (formulation->options.goal != STK_GOAL_LOSS || isinf(row->excess_price)))
            continue;
        if (!buses)
            buses = add_buses(formulation, t);
        add_power_terms(formulation, row, buses);
        add_lifting_terms(formulation, row);
        int leader = 0;
        while (!stk_lazy_rows_share_excess(stk_lazy_row(rows, t, leader), row))
            leader++;
        double penalty = stk_breach_penalty(row->key.rule);
        if (isfinite(row->low))
            stk_add_miss_term(formulation, 1, INFINITY, penalty, t, t + 1,
                              (StkLabel){"under", row->key.item, t, 0});
        if (leader < k)
            stk_program_add_term(formulation->program, -1, excesses[leader]);
        else
            excesses[k] = stk_add_miss_term(formulation, -1, row->excess_price, penalty, t, t + 1,
                                            (StkLabel){"overload", row->key.item, t, -1});
        stk_program_end_row(formulation->program, row->low, row->high);
        if (formulation->options.goal == STK_GOAL_LOSS && !stk_period_is_frozen(formulation, t))
            add_knapsacks(formulation, row, excesses[leader]);
    }
}

void stk_formulate_lazy_rows(StkFormulation *formulation, StkSearch *search)
{
    const StkLazyRows *rows = formulation->options.lazy_rows;
    for (int t = 0; rows && t < rows->n_periods && !(search && stk_search_interrupted(search)); t++)
        add_period(formulation, rows, t);
}

gboolean stk_formulation_add_broken_rows(const StkFormulation *formulation, const double *solution,
                                         StkLazyRows *rows)
{
    if (!rows)
        return FALSE;
    const StkSystem *system = formulation->system;
    gsize n_periods = formulation->problem->n_periods;
    g_autofree double *injections = g_new0(double, formulation->problem->n_buses *n_periods);
    for (int v = 0; v < system->n_variables; v++)
        stk_system_inject(system, v, stk_sum_value(formulation->variables[v], solution),
                          injections);
    for (int g = 0; g < formulation->n_groups; g++) {
        const StkGroup *group = &formulation->groups[g];
        for (gsize t = 0; t < n_periods; t++)
            injections[group->unit->bus * n_periods + t] +=
                group->unit->pmin[t] * stk_sum_value(group->cells[t].on, solution) +
                stk_sum_value(group->cells[t].above, solution);
    }
    if (stk_lazy_rows_add_broken(rows, injections, 0, MOST_NEW_ROWS) == 0)
        return FALSE;
    stk_lazy_rows_add_broken(rows, injections, NEARLY_MARGIN, MOST_NEW_ROWS);
    return TRUE;
}
