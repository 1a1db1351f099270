#include "solver/auto/resources/resource-plans-private.h"

#include <string.h>

static StkResourcePlans *allocate(const StkLagrangian *lagrangian)
{
    const StkResourceModel *model = lagrangian->resources;
    gsize n_cells = model->n_cells;
    gsize track_cells = (gsize)model->most_tracks * model->stride + 1;
    StkResourcePlans *self = g_new(StkResourcePlans, 1);
    *self = (StkResourcePlans){
        .lagrangian = lagrangian,
        .model = model,
        .count = 2 * (n_cells + model->n_rule_cells) + (gsize)model->n_planned * model->stride,
        .lower = g_memdup2(model->lower, sizeof(double) * (n_cells + 1)),
        .upper = g_memdup2(model->upper, sizeof(double) * (n_cells + 1)),
        .sides = g_new0(gint8, n_cells + 1),
        .weights = g_new0(double, model->n_rule_cells),
        .spare = g_new0(double, model->n_rule_cells),
        .prices = g_new0(double, stk_count_amount_cells(model)),
        .fades = g_new0(double, stk_count_amount_cells(model)),
        .slopes = g_new0(double, track_cells),
        .curvatures = g_new0(double, track_cells),
        .best = g_new0(double, track_cells),
        .programme = stk_level_programme_new(),
        .flows = g_new0(StkFlow, model->most_tracks + 1),
    };
    self->values = g_new0(double, self->count);
    self->counted = self->values + n_cells;
    self->sums = self->counted + n_cells;
    self->multipliers = self->sums + model->n_rule_cells;
    self->marginals = self->multipliers + model->n_rule_cells;
    return self;
}

/* Each arrival takes what is on its way, which is so far the whole sum of its rule. */
static void match_arrivals(StkResourcePlans *self, const StkTrack *arrivals)
{
    double *best = self->counted + arrivals->cells;
    for (const StkBand *band = arrivals->bands; band < arrivals->bands + arrivals->n_bands; band++)
        for (int t = band->first; t < band->end; t++)
            best[t] -= band->factors[t] * self->sums[band->rules + t];
    stk_resource_plans_move(self, arrivals, best);
}

StkResourcePlans *stk_resource_plans_new(const StkLagrangian *lagrangian, const StkSchedule *start)
{
    const StkResourceModel *model = lagrangian->resources;
    StkResourcePlans *self = allocate(lagrangian);
    for (int v = 0; v < model->system->n_variables; v++)
        if (model->cell_of[v] >= 0)
            self->counted[model->cell_of[v]] =
                start ? stk_system_read(model->system, start, v) : model->lower[model->cell_of[v]];
    for (const StkPlannedResource *p = model->planned; p < model->planned + model->n_planned; p++)
        for (const StkTrack *track = p->tracks; track < p->tracks + p->n_tracks; track++)
            stk_resource_plans_move(self, track, self->counted + track->cells);
    for (const StkPlannedResource *p = model->planned; p < model->planned + model->n_planned; p++)
        for (const StkTrack *track = p->tracks; track < p->tracks + p->n_tracks; track++)
            if (track->role == STK_TRACK_ARRIVAL)
                match_arrivals(self, track);
    return self;
}

StkResourcePlans *stk_resource_plans_copy(const StkResourcePlans *plans)
{
    StkResourcePlans *copy = allocate(plans->lagrangian);
    memcpy(copy->values, plans->values, sizeof(double) * plans->count);
    return copy;
}

void stk_resource_plans_free(StkResourcePlans *plans)
{
    g_free(plans->values);
    g_free(plans->lower);
    g_free(plans->upper);
    g_free(plans->sides);
    g_free(plans->weights);
    g_free(plans->spare);
    g_free(plans->prices);
    g_free(plans->fades);
    g_free(plans->slopes);
    g_free(plans->curvatures);
    g_free(plans->best);
    stk_level_programme_free(plans->programme);
    g_free(plans->flows);
    g_free(plans);
}

static gsize count_duals(const StkResourcePlans *self)
{
    return self->values + self->count - self->multipliers;
}

GArray *stk_resource_plans_save(const StkResourcePlans *plans)
{
    GArray *saved = g_array_new(FALSE, FALSE, sizeof(double));
    return g_array_append_vals(saved, plans->multipliers, count_duals(plans));
}

void stk_resource_plans_load(StkResourcePlans *plans, const GArray *saved)
{
    for (guint k = 0; saved->len == count_duals(plans) && k < saved->len; k++)
        if (isfinite(g_array_index(saved, double, k)))
            plans->multipliers[k] = g_array_index(saved, double, k);
}

void stk_resource_plans_take_window(StkResourcePlans *plans, const StkResourcePlans *whole,
                                    int first)
{
    const StkResourceModel *model = plans->model;
    gsize bytes = sizeof(double) * plans->lagrangian->problem->n_periods;
    for (int k = 0, in_whole = 0; k < model->n_planned; k++) {
        const StkPlannedResource *own = &model->planned[k];
        while (in_whole < whole->model->n_planned &&
               whole->model->planned[in_whole].resource < own->resource)
            in_whole++;
        const StkPlannedResource *other = &whole->model->planned[in_whole];
        if (in_whole == whole->model->n_planned || other->resource != own->resource)
            continue;
        memcpy(plans->marginals + (gsize)k * model->stride,
               whole->marginals + (gsize)in_whole * whole->model->stride + first, bytes);
        for (int to = own->first_rule, from = other->first_rule;
             to < own->end_rule && from < other->end_rule;
             to += model->stride, from += whole->model->stride)
            memcpy(plans->multipliers + to, whole->multipliers + from + first, bytes);
    }
}

STK_VECTORISED static void add_scaled(double *sums, const double *series, double factor, int count)
{
    int t = 0;
    for (; t + STK_VECTOR_SIZE <= count; t += STK_VECTOR_SIZE)
        STK_VECTOR_AT(sums, t) += factor * STK_VECTOR_AT(series, t);
    for (; t < count; t++)
        sums[t] += factor * series[t];
}

void stk_resource_plans_add_series(const StkResourcePlans *self, int r, double *amounts)
{
    const StkLagrangian *lagrangian = self->lagrangian;
    const StkSystem *system = lagrangian->system;
    int n_periods = lagrangian->problem->n_periods;
    gsize stride = self->model->stride;
    const double *power = self->prices + STK_AMOUNT_POWER * stride;
    add_scaled(amounts + lagrangian->at.power, power, 1, n_periods);
    add_scaled(amounts + lagrangian->at.reach, power, 1, n_periods);
    add_scaled(amounts + lagrangian->at.reach, self->prices + STK_AMOUNT_SPINNING * stride, 1,
               n_periods);
    const int *from = &system->memberships_from[lagrangian->problem->n_units + r];
    for (const StkMembership *in = system->memberships + from[0];
         in < system->memberships + from[1]; in++)
        stk_lagrangian_add_series(lagrangian, in->coupling,
                                  self->prices + system->couplings[in->coupling].amount * stride,
                                  in->weight, amounts);
}

/* Puts a resource's amounts in `prices`. */
static void gather_amounts(StkResourcePlans *self, const StkPlannedResource *planned)
{
    int stride = self->model->stride;
    memset(self->prices, 0, sizeof(double) * stk_count_amount_cells(self->model));
    for (const StkTrack *track = planned->tracks; track < planned->tracks + planned->n_tracks;
         track++)
        add_scaled(self->prices + (gsize)track->amount * stride, self->counted + track->cells,
                   track->factor, stride);
}

void stk_resource_plans_add(StkResourcePlans *plans, double *amounts)
{
    for (int k = 0; k < plans->model->n_planned; k++) {
        gather_amounts(plans, &plans->model->planned[k]);
        stk_resource_plans_add_series(plans, plans->model->planned[k].resource, amounts);
    }
}

void stk_resource_plans_inject(StkResourcePlans *plans, StkCongestion *congestion)
{
    const StkResourceModel *model = plans->model;
    for (int k = 0; congestion && k < model->n_planned; k++) {
        gather_amounts(plans, &model->planned[k]);
        stk_congestion_add(congestion, model->system->problem->n_units + model->planned[k].resource,
                           plans->prices + (gsize)STK_AMOUNT_POWER * model->stride, NULL, 1);
    }
}

double stk_resource_plans_value(const StkResourcePlans *plans, const double *multipliers,
                                const StkCongestion *congestion)
{
    const StkResourceModel *model = plans->model;
    double value = 0;
    for (int v = 0; model->n_planned > 0 && v < model->system->n_variables; v++)
        if (model->cell_of[v] >= 0 && plans->counted[model->cell_of[v]] != 0)
            value += plans->counted[model->cell_of[v]] *
                     stk_variable_net_cost(plans->lagrangian, multipliers, congestion,
                                           &model->system->variables[v]);
    return value;
}

void stk_resource_plans_write(const StkResourcePlans *plans, StkSchedule *schedule)
{
    const StkSystem *system = plans->model->system;
    const int *cell_of = plans->model->cell_of;
    for (int v = 0; v < system->n_variables; v++) {
        const StkVariable *variable = &system->variables[v];
        double value = cell_of[v] >= 0 ? plans->counted[cell_of[v]] : variable->lower;
        double *series =
            value == 0
                ? NULL
                : stk_system_series(system, schedule, system->problem->n_units + variable->resource,
                                    variable->amount);
        if (series)
            series[variable->period] += variable->factor * value;
    }
}
