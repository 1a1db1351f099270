#include "solver/auto/resources/resource-model.h"

#include <string.h>

gboolean stk_entry_is_chained(const StkSystem *system, const StkConstraint *balance, StkEntry entry)
{
    const StkVariable *variable = &system->variables[entry.variable];
    return variable->resource == balance->resource &&
           (variable->period == balance->period ||
            (variable->period == balance->period - 1 && variable->amount == STK_AMOUNT_LEVEL));
}

static void narrow(StkResourceModel *model, const StkConstraint *constraint, StkEntry entry)
{
    double low = (entry.factor > 0 ? constraint->low : constraint->high) / entry.factor;
    double high = (entry.factor > 0 ? constraint->high : constraint->low) / entry.factor;
    double *lower = &model->lower[entry.variable];
    double *upper = &model->upper[entry.variable];
    *lower = CLAMP(low, *lower, *upper);
    *upper = CLAMP(high, *lower, *upper);
}

static gboolean is_priced(const StkResourceModel *model, int c, StkEntry entry)
{
    const StkConstraint *constraint = &model->system->constraints[c];
    if (constraint->is_balance)
        return !stk_entry_is_chained(model->system, constraint, entry);
    return constraint->end_entry > constraint->first_entry + 1;
}

static void sort_constraint(StkResourceModel *model, int c)
{
    const StkSystem *system = model->system;
    const StkConstraint *constraint = &system->constraints[c];
    if (constraint->is_balance)
        model->balance_at[constraint->resource * system->problem->n_periods + constraint->period] =
            c;
    for (int k = constraint->first_entry; k < constraint->end_entry; k++) {
        StkEntry entry = system->entries[k];
        if (is_priced(model, c, entry))
            model->incidences_from[entry.variable + 1]++;
        else if (!constraint->is_balance)
            narrow(model, constraint, entry);
        else if (system->variables[entry.variable].period == constraint->period)
            model->chain_factor[entry.variable] = entry.factor;
    }
}

static void list_incidences(StkResourceModel *model)
{
    const StkSystem *system = model->system;
    int *from = model->incidences_from;
    for (int v = 0; v < system->n_variables; v++)
        from[v + 1] += from[v];
    g_autofree int *next = g_memdup2(from, sizeof(int) * (system->n_variables + 1));
    model->incidences = g_new0(StkIncidence, from[system->n_variables] + 1);
    for (int c = 0; c < system->n_constraints; c++) {
        for (int k = system->constraints[c].first_entry; k < system->constraints[c].end_entry;
             k++) {
            StkEntry entry = system->entries[k];
            if (is_priced(model, c, entry))
                model->incidences[next[entry.variable]++] = (StkIncidence){c, entry.factor};
        }
    }
}

StkResourceModel *stk_resource_model_new(const StkSystem *system, const guint8 *in_slack)
{
    gsize cells = (gsize)system->n_resources * system->problem->n_periods + 1;
    StkResourceModel *model = g_new(StkResourceModel, 1);
    *model = (StkResourceModel){
        .system = system,
        .planned = g_new0(int, system->n_resources + 1),
        .size = g_new0(double, system->n_resources + 1),
        .lower = g_new0(double, system->n_variables + 1),
        .upper = g_new0(double, system->n_variables + 1),
        .balance_at = memset(g_new(int, cells), -1, cells * sizeof(int)),
        .incidences_from = g_new0(int, system->n_variables + 1),
        .chain_factor = g_new0(double, system->n_variables + 1),
    };
    for (int r = 0; r < system->n_resources; r++)
        if (!in_slack[r])
            model->planned[model->n_planned++] = r;
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        model->lower[v] = variable->lower;
        model->upper[v] = variable->upper;
        model->has_least_uses |= variable->least_used > 0;
        if (variable->amount == STK_AMOUNT_POWER)
            model->size[variable->resource] =
                fmax(model->size[variable->resource], variable->upper - variable->lower);
    }
    for (int c = 0; c < system->n_constraints; c++)
        sort_constraint(model, c);
    list_incidences(model);
    return model;
}

void stk_resource_model_free(StkResourceModel *model)
{
    g_free(model->planned);
    g_free(model->size);
    g_free(model->lower);
    g_free(model->upper);
    g_free(model->balance_at);
    g_free(model->incidences);
    g_free(model->incidences_from);
    g_free(model->chain_factor);
    g_free(model);
}
