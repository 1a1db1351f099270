#include "solver/auto/units/unit-model.h"

#include "solver/award-rules.h"

#include <math.h>

/* Start costs this near the cold cost, as a share of it, are taken as cold. */
#define COLD_ENOUGH 1e-7

static void describe_curve(StkFunction *f, const StkCurve *curve, double low, double high,
                           double share)
{
    g_autofree StkCostPiece *pieces = g_new(StkCostPiece, curve->n_points + 1);
    /* A unit with one output still needs a piece to carry its cost. */
    int count = stk_curve_pieces(curve, low, high > low ? high : low + 1, pieces);
    stk_function_begin(f, low, count);
    double from = low;
    for (int k = 0; k < count; k++) {
        StkPiece at_zero = {pieces[k].width, stk_curve_cost(curve, from), pieces[k].slope,
                            pieces[k].curvature / 2};
        f->pieces[f->count++] = stk_piece_shifted(at_zero, from);
        from += pieces[k].width;
    }
    stk_function_scale(f, share, (StkPiece){0});
}

static void free_function(gpointer f)
{
    stk_function_clear(f);
    g_free(f);
}

static const StkFunction **describe_costs(const StkProblem *problem, StkUnitModel *model,
                                          double low, double share)
{
    const StkFunction **costs = g_new(const StkFunction *, problem->n_periods);
    StkFunction *f = NULL;
    for (int t = 0; t < problem->n_periods; t++) {
        if (t == 0 || model->data->cost[t] != model->data->cost[t - 1]) {
            f = g_new0(StkFunction, 1);
            g_ptr_array_add(model->functions, f);
            describe_curve(f, model->data->cost[t], low, model->size, share);
        }
        costs[t] = f;
    }
    return costs;
}

static void describe_starts(const StkProblem *problem, StkUnitModel *model)
{
    const StkGenerator *unit = model->data;
    double cold = stk_start_cost(unit, INFINITY);
    int lag = problem->n_periods;
    double coldest = cold;
    for (; lag > model->min_down; lag--) {
        double cost = stk_start_cost(unit, (lag - 1) * problem->step);
        if (fabs(cost - cold) > COLD_ENOUGH * fabs(cold))
            break;
        coldest = MIN(coldest, cost);
    }
    model->cold_lag = lag;
    model->start_cost = g_new0(double, lag + 1);
    model->start_cost[lag] = coldest / problem->step;
    model->start_cost_rises = TRUE;
    double least = model->start_cost[lag];
    double most = least;
    for (int k = lag - 1; k >= model->min_down; k--) {
        model->start_cost[k] = stk_start_cost(unit, k * problem->step) / problem->step;
        model->start_cost_rises &= model->start_cost[k] <= model->start_cost[k + 1];
        least = MIN(least, model->start_cost[k]);
        most = MAX(most, model->start_cost[k]);
    }
    model->start_cost_spread = most - least;
    model->switches_cost = least >= 0 && model->stop_cost >= 0;
    model->least_start_cost = least;
    if (model->begins_on)
        return;
    model->first_start_cost = g_new(double, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        model->first_start_cost[t] =
            stk_start_cost(unit, t * problem->step - unit->initial_hours) / problem->step;
        model->switches_cost &= model->first_start_cost[t] >= 0;
        model->least_start_cost = MIN(model->least_start_cost, model->first_start_cost[t]);
    }
}

static void describe_products(const StkProblem *problem, StkUnitModel *model)
{
    for (int d = 0; d < 2; d++)
        model->held[d] = g_new(StkHeldProduct, problem->n_products);
    for (int p = 0, place = 0; p < problem->n_products; p++) {
        const StkProduct *product = &problem->products[p];
        if (!product->may_hold[model->index])
            continue;
        StkHeldProduct *held = model->held[product->direction];
        int k = model->n_held[product->direction]++;
        for (; k > 0 && problem->products[held[k - 1].product].minutes > product->minutes; k--)
            held[k] = held[k - 1];
        held[k] = (StkHeldProduct){p, place++, stk_award_cap(problem, model->index, p),
                                   product->may_hold_off[model->index]};
        model->stands_by |= held[k].while_off;
    }
}

/* The cost of a MWh is least at the end of a piece, or where it equals the marginal cost. */
static double least_rate_of(const StkFunction *cost)
{
    double from = cost->low;
    double at_low = stk_function_at(cost, from);
    double least = from > 0 ? at_low / from : at_low < 0 ? -INFINITY : cost->pieces->linear;
    for (const StkPiece *piece = cost->pieces; piece < cost->pieces + cost->count; piece++) {
        double at = piece->constant <= 0 ? from
                    : piece->square > 0  ? sqrt(piece->constant / piece->square)
                                         : piece->end;
        at = CLAMP(at, from, piece->end);
        least = at > 0 ? fmin(least, stk_piece_at(piece, at) / at) : least;
        from = piece->end;
    }
    return least;
}

static double find_least_rate(const StkProblem *problem, const StkUnitModel *model)
{
    const StkGenerator *unit = model->data;
    if (model->begins_on || !model->switches_cost || model->call > 0 || model->stands_by ||
        stk_function_minimum(&model->burn, INFINITY).value < 0)
        return NAN;
    for (int t = 0; t < problem->n_periods; t++)
        if (unit->forced[t] == STK_FORCED_ON || unit->start_fuel_cost[t] < 0)
            return NAN;
    double least = INFINITY;
    for (guint k = 0; k < model->functions->len; k++)
        least = fmin(least, least_rate_of(model->functions->pdata[k]));
    return isfinite(least) ? least : NAN;
}

static void describe(const StkProblem *problem, StkUnitModel *model)
{
    const StkGenerator *unit = model->data;
    double low = INFINITY;
    double high = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        low = MIN(low, unit->pmin[t]);
        high = MAX(high, unit->pmax[t]);
    }
    model->min_up = stk_min_up_periods(problem, unit);
    model->min_down = stk_min_down_periods(problem, unit);
    model->initial_hold = stk_initial_hold_periods(problem, unit);
    model->begins_on = unit->initial_hours > 0;
    model->ramped = stk_ramps_can_bind(problem, unit);
    double ample = fmax(high, unit->initial_power) + 1;
    model->rise = MIN(unit->ramp_up, ample);
    model->fall = MIN(unit->ramp_down, ample);
    model->stop_cost = unit->shutdown_cost / problem->step;
    model->size = high;
    model->ramp_caps_reserve =
        problem->ramp_limits_reserve && unit->holds_reserve && unit->ramp_up < high - low;
    model->call = unit->holds_reserve ? problem->call_probability : 0;
    model->functions = g_ptr_array_new_with_free_func(free_function);
    model->costs = describe_costs(problem, model, low, 1 - model->call);
    if (model->call > 0)
        model->called_costs = describe_costs(problem, model, low, model->call);
    describe_curve(&model->burn, &unit->burn, low, high, 1);
    model->has_charges = unit->start_fuel > 0 || !unit->holds_reserve || problem->n_products > 0;
    describe_starts(problem, model);
    describe_products(problem, model);
    model->least_rate = find_least_rate(problem, model);
}

/* Units that differ in these differ, which spares comparing every pair in full. */
static guint fingerprint(const StkGenerator *unit)
{
    double mix =
        unit->pmax[0] + 0.37 * unit->pmin[0] + stk_curve_cost(unit->cost[0], unit->pmax[0]);
    return g_double_hash(&mix) ^ (guint)(gint64)fmod(mix * 4099, 1e9);
}

StkUnitModel *stk_unit_models_new(const StkSystem *system)
{
    const StkProblem *problem = system->problem;
    StkUnitModel *models = g_new0(StkUnitModel, problem->n_units + 1);
    g_autofree guint *prints = g_new0(guint, problem->n_units + 1);
    for (int i = 0; i < problem->n_units; i++) {
        models[i].data = &problem->units[i];
        models[i].index = i;
        if (system->standby)
            models[i].standby = system->standby + (gsize)i * problem->n_periods;
        describe(problem, &models[i]);
        for (int k = system->memberships_from[i]; k < system->memberships_from[i + 1]; k++)
            models[i].has_charges |=
                system->couplings[system->memberships[k].coupling].amount == STK_AMOUNT_FUEL;
        prints[i] = fingerprint(models[i].data);
        int twin = 0;
        while (twin < i && !(prints[twin] == prints[i] && models[twin].n_twins > 0 &&
                             stk_system_units_alike(system, twin, i)))
            twin++;
        models[i].twin = twin;
        models[twin].n_twins++;
    }
    return models;
}

StkUnitModel *stk_unit_models_for_stage(const StkUnitModel *whole, const StkSystem *system,
                                        int first)
{
    const StkProblem *problem = system->problem;
    StkUnitModel *models = g_memdup2(whole, sizeof(StkUnitModel) * (problem->n_units + 1));
    for (StkUnitModel *model = models; model < models + problem->n_units; model++) {
        model->data = &problem->units[model->index];
        model->functions = NULL;
        model->costs += first;
        model->called_costs = model->called_costs ? model->called_costs + first : NULL;
        model->standby = model->standby ? model->standby + first : NULL;
        model->first_start_cost =
            first > 0 || model->begins_on
                ? g_new0(double, problem->n_periods)
                : g_memdup2(model->first_start_cost, sizeof(double) * problem->n_periods);
        /* The shortcuts know nothing of the states' prices. */
        model->switches_cost = FALSE;
        model->least_rate = NAN;
        /* A plan that is on at once then counts as going on, which is the likelier. */
        model->begins_on |= first > 0;
        model->initial_hold *= first == 0;
    }
    return models;
}

void stk_unit_models_free(StkUnitModel *models, int count)
{
    for (int i = 0; i < count; i++) {
        g_free(models[i].first_start_cost);
        g_free(models[i].entry_prices);
        g_free(models[i].exit_prices);
        if (!models[i].functions)
            continue;
        g_ptr_array_unref(models[i].functions);
        g_free(models[i].costs);
        g_free(models[i].called_costs);
        stk_function_clear(&models[i].burn);
        g_free(models[i].held[STK_DIRECTION_UP]);
        g_free(models[i].held[STK_DIRECTION_DOWN]);
        g_free(models[i].start_cost);
    }
    g_free(models);
}

int stk_count_switches(const StkUnitModel *unit, const guint8 *on, int n_periods)
{
    int switches = on[0] != unit->begins_on;
    for (int t = 1; t < n_periods; t++)
        switches += on[t] != on[t - 1];
    return switches;
}
