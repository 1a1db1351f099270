#include "solver/diagnosis/evidence.h"

#include "model/sizes.h"
#include "solver/milp/formulation.h"

/* Wide enough to catch every row that is at its limit. */
#define FULL_MARGIN 1e-3
#define MOST_FULL_ROWS 100 /* in a period */

static StkLazyRows *find_full_rows(const StkSystem *system, const StkSchedule *plan)
{
    StkLazyRows *rows = stk_lazy_rows_new_unbalanced(system);
    if (!rows)
        return NULL;
    g_autofree double *injections = stk_system_injections(system, plan);
    if (isinf(system->problem->overload_price))
        stk_lazy_rows_add_broken(rows, injections, FULL_MARGIN, MOST_FULL_ROWS);
    for (int t = 0; t < rows->n_periods; t++)
        for (int k = 0; k < stk_lazy_count(rows, t); k++)
            stk_lazy_row(rows, t, k)->sum =
                stk_lazy_row_sum(rows, stk_lazy_row(rows, t, k), injections);
    return rows;
}

StkEvidence *stk_evidence_new(const StkSystem *system, const StkSchedule *plan)
{
    StkEvidence *evidence = g_new(StkEvidence, 1);
    *evidence = (StkEvidence){system,
                              system->problem,
                              plan,
                              stk_check(system->problem, plan),
                              g_new(double, system->n_rows + 1),
                              find_full_rows(system, plan)};
    for (int r = 0; r < system->n_rows; r++) {
        const StkCouplingRow *row = &system->rows[r];
        evidence->sums[r] = stk_system_sum(system, plan, row->coupling, row->first, row->end);
    }
    return evidence;
}

void stk_evidence_free(StkEvidence *evidence)
{
    stk_verdict_free(evidence->verdict);
    stk_lazy_rows_free(evidence->full);
    g_free(evidence->sums);
    g_free(evidence);
}

double stk_evidence_row_miss(const StkEvidence *evidence, int row)
{
    const StkCouplingRow *self = &evidence->system->rows[row];
    double tolerance = STK_MW_TOLERANCE * (self->end - self->first);
    double sum = evidence->sums[row];
    if (sum > self->high + tolerance && isinf(self->excess_price))
        return sum - self->high;
    return sum < self->low - tolerance && isinf(self->shortfall_price) ? sum - self->low : 0;
}

double stk_evidence_lazy_miss(const StkLazyRow *row)
{
    double miss = row->sum - CLAMP(row->sum, row->low, row->high);
    return fabs(miss) > STK_MW_TOLERANCE ? miss : 0;
}

static const char *find_full_line(const StkEvidence *evidence, int member, int t, double more)
{
    for (int k = 0; k < stk_lazy_count(evidence->full, t); k++) {
        const StkLazyRow *row = stk_lazy_row(evidence->full, t, k);
        if (row->key.rule == STK_RULE_LINE && row->sum + more > row->high &&
            stk_lazy_weight(row, stk_system_bus(evidence->system, member)) > STK_LEAST_WEIGHT)
            return evidence->problem->lines[row->key.item].name;
    }
    return NULL;
}

const char *stk_evidence_find_full_rule(const StkEvidence *evidence, int member, int t, int amount,
                                        double more, gboolean is_own)
{
    const StkSystem *system = evidence->system;
    const int *from = &system->memberships_from[member];
    for (int k = from[0]; k < from[1] && t < evidence->problem->n_periods; k++) {
        StkMembership in = system->memberships[k];
        const StkCoupling *coupling = &system->couplings[in.coupling];
        int r = system->row_at[in.coupling * evidence->problem->n_periods + t];
        if (r < 0 || coupling->amount != amount || stk_rule_is_own(coupling->rule) != is_own ||
            stk_breach_penalty(coupling->rule) < stk_breach_penalty(STK_RULE_DEMAND))
            continue;
        /* However small its weight, a member that loads a full row is held back by it. */
        double sum = evidence->sums[r] + copysign(more, in.weight);
        if (in.weight > 0 ? sum > system->rows[r].high : sum < system->rows[r].low)
            return coupling->name;
    }
    return amount == STK_AMOUNT_POWER && !is_own && t < evidence->problem->n_periods
               ? find_full_line(evidence, member, t, more)
               : NULL;
}

GString *stk_message_begin(const StkProblem *problem, int t)
{
    g_autofree char *label = stk_profile_period_label(problem->input->profile, t);
    return g_string_append(g_string_new(label), ": ");
}

gboolean stk_rule_is_coupling(const StkSystem *system, StkRule rule)
{
    for (int c = 0; c < system->n_couplings; c++)
        if (system->couplings[c].rule == rule)
            return TRUE;
    return FALSE;
}

double stk_unit_most_energy(const StkSystem *system, int unit)
{
    double most = INFINITY;
    for (int k = system->memberships_from[unit]; k < system->memberships_from[unit + 1]; k++) {
        const StkCoupling *coupling = &system->couplings[system->memberships[k].coupling];
        if (!stk_rule_is_own(coupling->rule) || coupling->amount != STK_AMOUNT_POWER)
            continue;
        for (int r = coupling->first_row; r < coupling->end_row; r++)
            if (system->rows[r].end - system->rows[r].first == system->problem->n_periods)
                most = MIN(most, system->rows[r].high / system->memberships[k].weight);
    }
    return most * system->problem->step;
}
