/* A system over some of its periods, with a price on each rule that reaches beyond them. So the
 * least losses of stages that follow each other add up to no more than that of the whole. */
#include "solver/system/builder.h"

typedef struct {
    const StkSystem *whole;
    StkBorderPrices prices;
    int first, end;
    StkBuilder *builder;
    int *own;       /* by variable of the whole: its number here */
    int *stand_in;  /* by constraint: the variable that stands for its entries from outside */
    double *income; /* by variable: what the constraints of other stages pay for it */
} Staging;

static gboolean holds(const Staging *self, int period)
{
    return period >= self->first && period < self->end;
}

static void price_exports(const Staging *self)
{
    const StkSystem *whole = self->whole;
    for (int c = 0; c < whole->n_constraints; c++) {
        const StkConstraint *constraint = &whole->constraints[c];
        for (int k = constraint->first_entry;
             !holds(self, constraint->period) && k < constraint->end_entry; k++)
            self->income[whole->entries[k].variable] +=
                self->prices.constraints[c] * whole->entries[k].factor;
    }
}

/* It adds to no amount, and costs what the other stages are paid for it. */
static void add_stand_in(const Staging *self, int c)
{
    const StkSystem *whole = self->whole;
    const StkConstraint *constraint = &whole->constraints[c];
    StkVariable sum = {.period = constraint->period - self->first,
                       .amount = STK_AMOUNT_SPILL,
                       .cost = self->prices.constraints[c]};
    int count = 0;
    for (int k = constraint->first_entry; k < constraint->end_entry; k++) {
        StkEntry entry = whole->entries[k];
        const StkVariable *variable = &whole->variables[entry.variable];
        if (holds(self, variable->period))
            continue;
        sum.lower += entry.factor * (entry.factor > 0 ? variable->lower : variable->upper);
        sum.upper += entry.factor * (entry.factor > 0 ? variable->upper : variable->lower);
        count++;
    }
    self->stand_in[c] = count > 0 ? stk_builder_add_variable(self->builder, sum) : -1;
}

static void add_resource(const Staging *self, int r)
{
    const StkSystem *whole = self->whole;
    self->builder->kind = whole->resources[r].kind;
    stk_builder_add_resource(self->builder, whole->resources[r]);
    for (int t = self->first; t < self->end; t++) {
        const int *from = &whole->variables_from[r * whole->problem->n_periods + t];
        for (int v = from[0]; v < from[1]; v++) {
            StkVariable variable = whole->variables[v];
            variable.period -= self->first;
            variable.cost -= self->income[v];
            self->own[v] = stk_builder_add_variable(self->builder, variable);
        }
        for (int c = whole->constraints_from[t]; c < whole->constraints_from[t + 1]; c++)
            if (whole->constraints[c].resource == r)
                add_stand_in(self, c);
    }
}

static void add_constraint(const Staging *self, int c)
{
    const StkSystem *whole = self->whole;
    StkConstraint constraint = whole->constraints[c];
    constraint.period -= self->first;
    stk_builder_add_constraint(self->builder, constraint);
    for (int k = constraint.first_entry; k < constraint.end_entry; k++) {
        StkEntry entry = whole->entries[k];
        if (holds(self, whole->variables[entry.variable].period))
            stk_builder_add_entry(self->builder, self->own[entry.variable], entry.factor);
    }
    if (self->stand_in[c] >= 0)
        stk_builder_add_entry(self->builder, self->stand_in[c], 1);
}

/* Its limit is paid for in the stage where it begins. */
static StkCouplingRow priced_row(const Staging *self, StkCouplingRow row, double price)
{
    if (price != 0 && holds(self, row.first))
        stk_builder_add_fixed_cost(self->builder, price * (price > 0 ? row.low : row.high));
    StkCouplingRow priced = stk_firm_row(row.first, row.end, -INFINITY, INFINITY);
    priced.income = row.income + price;
    return priced;
}

static void add_coupling(const Staging *self, const StkCoupling *coupling, GArray *whole_rows)
{
    const StkSystem *whole = self->whole;
    stk_builder_copy_coupling(self->builder, whole, coupling);
    for (int k = coupling->first_row; k < coupling->end_row; k++) {
        StkCouplingRow row = whole->rows[k];
        if (row.end <= self->first || row.first >= self->end)
            continue;
        if (row.first < self->first || row.end > self->end)
            row = priced_row(self, row, self->prices.rows[k]);
        row.first = MAX(row.first, self->first) - self->first;
        row.end = MIN(row.end, self->end) - self->first;
        stk_builder_add_row(self->builder, row);
        g_array_append_val(whole_rows, k);
    }
}

StkSystem *stk_system_stage(const StkSystem *whole, const StkProblem *part, int first,
                            StkBorderPrices prices, GArray *whole_rows)
{
    g_autofree int *own = g_new0(int, whole->n_variables + 1);
    g_autofree int *stand_in = g_new0(int, whole->n_constraints + 1);
    g_autofree double *income = g_new0(double, whole->n_variables + 1);
    Staging self = {whole, prices,   first, first + part->n_periods, stk_builder_new(part),
                    own,   stand_in, income};
    price_exports(&self);
    for (int r = 0; r < whole->n_resources; r++)
        add_resource(&self, r);
    for (int c = whole->constraints_from[first]; c < whole->constraints_from[self.end]; c++)
        add_constraint(&self, c);
    for (int c = 0; c < whole->n_couplings; c++)
        add_coupling(&self, &whole->couplings[c], whole_rows);
    stk_builder_add_fixed_cost(self.builder, first == 0 ? whole->fixed_cost : 0);
    self.builder->lazy =
        (StkLazySource){whole->lazy.grid, whole->lazy.first + first, part->n_periods};
    return stk_builder_finish(self.builder);
}
