#include "solver/diagnosis/subsystem.h"

#include "solver/system/builder.h"

static void copy_resources(StkBuilder *builder, const StkSystem *whole)
{
    int n_periods = builder->problem->n_periods;
    g_autofree int *copy_of = g_new0(int, whole->n_variables + 1);
    for (int r = 0; r < whole->n_resources; r++) {
        const int *from = &whole->variables_from[r * whole->problem->n_periods];
        builder->kind = whole->resources[r].kind;
        stk_builder_add_resource(builder, whole->resources[r]);
        for (int v = from[0]; v < from[n_periods]; v++)
            copy_of[v] = stk_builder_add_variable(builder, whole->variables[v]);
    }
    for (int c = 0; c < whole->constraints_from[n_periods]; c++) {
        const StkEntry *first = whole->entries + whole->constraints[c].first_entry;
        const StkEntry *end = whole->entries + whole->constraints[c].end_entry;
        gboolean is_within = TRUE;
        for (const StkEntry *entry = first; entry < end; entry++)
            is_within &= whole->variables[entry->variable].period < n_periods;
        if (!is_within)
            continue;
        stk_builder_add_constraint(builder, whole->constraints[c]);
        for (const StkEntry *entry = first; entry < end; entry++)
            stk_builder_add_entry(builder, copy_of[entry->variable], entry->factor);
    }
}

static void copy_coupling(StkBuilder *builder, const StkSystem *whole, const StkCoupling *coupling,
                          int first_unit)
{
    int n_periods = builder->problem->n_periods;
    gboolean only_grows = TRUE;
    for (int k = coupling->first_share; k < coupling->end_share; k++) {
        StkShare share = whole->shares[k];
        if (share.member < first_unit ||
            share.member - first_unit >= stk_builder_count_members(builder))
            return;
        only_grows &= share.member < whole->problem->n_units && share.weight > 0;
    }
    stk_builder_add_coupling(builder, *coupling);
    for (int k = coupling->first_share; k < coupling->end_share; k++)
        stk_builder_add_share(builder, whole->shares[k].member - first_unit,
                              whole->shares[k].weight);
    for (int r = coupling->first_row; r < coupling->end_row; r++) {
        StkCouplingRow row = whole->rows[r];
        if (row.first >= n_periods || (row.end > n_periods && !only_grows))
            break;
        row.low = row.end > n_periods ? -INFINITY : row.low;
        row.end = MIN(row.end, n_periods);
        stk_builder_add_row(builder, row);
    }
}

StkSystem *stk_subsystem_new(const StkSystem *whole, const StkProblem *part, int first_unit,
                             gboolean with_resources, gboolean with_couplings)
{
    StkBuilder *builder = stk_builder_new(part);
    if (with_resources)
        copy_resources(builder, whole);
    /* Products are numbered by the whole's units. */
    gboolean has_all_units = part->n_units == whole->problem->n_units;
    for (int c = 0; c < whole->n_couplings && with_couplings; c++)
        if (has_all_units || whole->couplings[c].amount < STK_AMOUNT_AWARD)
            copy_coupling(builder, whole, &whole->couplings[c], first_unit);
    if (has_all_units && with_resources && with_couplings)
        builder->lazy = (StkLazySource){whole->lazy.grid, whole->lazy.first,
                                        MIN(whole->lazy.n_periods, part->n_periods)};
    return stk_builder_finish(builder);
}
