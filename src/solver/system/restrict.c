/* A system over some of its periods. What lies outside them becomes a constant in each rule, so no
 * kind has to know the state that it carries across an edge. */
#include "solver/system/builder.h"
#include "solver/system/lazy-rows.h"

#include <string.h>

typedef struct {
    const StkSystem *whole;
    const StkSchedule *held;
    int first, end;
    StkBuilder *builder;
    int *shift; /* by resource: from a variable's number in the whole to that in the part */
} Restriction;

/* A period after those that may change has only its power, fixed. */
static void restrict_resource(const Restriction *self, int r)
{
    const StkSystem *whole = self->whole;
    const int *from = &whole->variables_from[r * whole->problem->n_periods + self->first];
    self->builder->kind = whole->resources[r].kind;
    stk_builder_add_resource(self->builder, whole->resources[r]);
    self->shift[r] = (int)self->builder->variables->len - from[0];
    for (int v = from[0]; v < from[self->builder->problem->n_periods]; v++) {
        StkVariable variable = whole->variables[v];
        gboolean is_held = variable.period == self->end;
        variable.period -= self->first;
        if (is_held) {
            variable.lower = variable.upper = stk_system_read(whole, self->held, v);
            variable.least_used = 0;
            variable.excludes_next = FALSE;
        }
        if (!is_held || variable.amount == STK_AMOUNT_POWER)
            stk_builder_add_variable(self->builder, variable);
    }
}

static gboolean may_change(const Restriction *self, int period)
{
    return period >= self->first && period < self->end;
}

static void restrict_constraint(const Restriction *self, StkConstraint constraint)
{
    const StkSystem *whole = self->whole;
    const StkEntry *first = whole->entries + constraint.first_entry;
    const StkEntry *end = whole->entries + constraint.end_entry;
    int latest = -1;
    for (const StkEntry *entry = first; entry < end; entry++)
        if (may_change(self, whole->variables[entry->variable].period))
            latest = MAX(latest, whole->variables[entry->variable].period);
    if (latest < 0)
        return;
    for (const StkEntry *entry = first; entry < end; entry++) {
        if (may_change(self, whole->variables[entry->variable].period))
            continue;
        double held = entry->factor * stk_system_read(whole, self->held, entry->variable);
        constraint.low -= held;
        constraint.high -= held;
    }
    constraint.is_balance &= may_change(self, constraint.period);
    constraint.period = (constraint.is_balance ? constraint.period : latest) - self->first;
    stk_builder_add_constraint(self->builder, constraint);
    for (const StkEntry *entry = first; entry < end; entry++) {
        const StkVariable *variable = &whole->variables[entry->variable];
        if (may_change(self, variable->period))
            stk_builder_add_entry(self->builder, entry->variable + self->shift[variable->resource],
                                  entry->factor);
    }
}

static void restrict_coupling(const Restriction *self, int c, GArray *whole_rows)
{
    const StkSystem *whole = self->whole;
    const StkCoupling *coupling = &whole->couplings[c];
    stk_builder_copy_coupling(self->builder, whole, coupling);
    for (int k = coupling->first_row; k < coupling->end_row; k++) {
        StkCouplingRow row = whole->rows[k];
        if (row.end <= self->first || row.first >= self->end)
            continue;
        double held = 0;
        if (row.first < self->first || row.end > self->end)
            held = stk_system_sum(whole, self->held, c, row.first, self->first) +
                   stk_system_sum(whole, self->held, c, self->end, row.end);
        row.low -= held;
        row.high -= held;
        row.first = MAX(row.first, self->first) - self->first;
        row.end = MIN(row.end, self->end) - self->first;
        stk_builder_add_row(self->builder, row);
        g_array_append_val(whole_rows, k);
    }
}

StkSystem *stk_system_restrict(const StkSystem *whole, const StkProblem *part,
                               const StkSchedule *held, int first, int end, GArray *whole_rows)
{
    g_autofree int *shift = g_new0(int, whole->n_resources + 1);
    Restriction self = {whole, held, first, end, stk_builder_new(part), shift};
    for (int r = 0; r < whole->n_resources; r++)
        restrict_resource(&self, r);
    for (int c = 0; c < whole->n_constraints; c++)
        restrict_constraint(&self, whole->constraints[c]);
    for (int c = 0; c < whole->n_couplings; c++)
        restrict_coupling(&self, c, whole_rows);
    self.builder->lazy = (StkLazySource){whole->lazy.grid, whole->lazy.first + first, end - first};
    StkSystem *system = stk_builder_finish(self.builder);
    for (gsize i = 0; whole->standby && i < (gsize)part->n_units; i++)
        memcpy(system->standby + i * part->n_periods,
               whole->standby + i * whole->problem->n_periods + first,
               sizeof(double) * part->n_periods);
    return system;
}

double stk_system_loss(const StkSystem *system, const StkSchedule *schedule)
{
    const StkProblem *problem = system->problem;
    double loss = system->fixed_cost + stk_system_lazy_loss(system, schedule);
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        gboolean earns = problem->for_profit && variable->amount == STK_AMOUNT_POWER;
        double income = earns ? variable->factor * problem->price[variable->period] : 0;
        loss += (variable->cost - income) * stk_system_read(system, schedule, v);
    }
    for (const StkCouplingRow *row = system->rows; row < system->rows + system->n_rows; row++) {
        if (row->income == 0 && isinf(row->shortfall_price) && isinf(row->excess_price))
            continue;
        double sum = stk_system_sum(system, schedule, row->coupling, row->first, row->end);
        loss -= row->income * sum;
        if (sum < row->low && isfinite(row->shortfall_price))
            loss += row->shortfall_price * (row->low - sum);
        if (sum > row->high && isfinite(row->excess_price))
            loss += row->excess_price * (sum - row->high);
    }
    return loss * problem->step;
}
