#include "solver/auto/unit-model.h"

#include <math.h>

/* Start costs this near the cold cost, as a share of it, are taken as cold. */
#define COLD_ENOUGH 1e-7

static void describe_cost(StkUnitModel *model, double low, double high, StkCostPiece *scratch)
{
    /* A unit with one output still needs a piece to carry its cost. */
    int count = stk_cost_pieces(model->data, low, high > low ? high : low + 1, scratch);
    stk_function_begin(&model->cost, low, count);
    double from = low;
    for (int k = 0; k < count; k++) {
        StkPiece at_zero = {scratch[k].width, stk_hourly_cost(model->data, from), scratch[k].slope,
                            scratch[k].curvature / 2};
        model->cost.pieces[model->cost.count++] = stk_piece_shifted(at_zero, from);
        from += scratch[k].width;
    }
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
    if (model->begins_on)
        return;
    model->first_start_cost = g_new(double, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++)
        model->first_start_cost[t] =
            stk_start_cost(unit, t * problem->step - unit->initial_hours) / problem->step;
}

static void describe(const StkProblem *problem, StkUnitModel *model, StkCostPiece *scratch)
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
    describe_cost(model, low, high, scratch);
    describe_starts(problem, model);
}

/* Units that differ in these differ, which spares comparing every pair in full. */
static guint fingerprint(const StkGenerator *unit)
{
    double mix = unit->pmax[0] + 0.37 * unit->pmin[0] + stk_hourly_cost(unit, unit->pmax[0]);
    return g_double_hash(&mix) ^ (guint)(gint64)fmod(mix * 4099, 1e9);
}

StkUnitModel *stk_unit_models_new(const StkProblem *problem)
{
    StkUnitModel *models = g_new0(StkUnitModel, problem->n_units + 1);
    g_autofree StkCostPiece *scratch = g_new(StkCostPiece, stk_most_cost_pieces(problem));
    g_autofree guint *prints = g_new0(guint, problem->n_units + 1);
    for (int i = 0; i < problem->n_units; i++) {
        models[i].data = &problem->units[i];
        describe(problem, &models[i], scratch);
        prints[i] = fingerprint(models[i].data);
        int twin = 0;
        while (twin < i && !(prints[twin] == prints[i] && models[twin].n_twins > 0 &&
                             stk_units_identical(problem, models[twin].data, models[i].data)))
            twin++;
        models[i].twin = twin;
        models[twin].n_twins++;
    }
    return models;
}

void stk_unit_models_free(StkUnitModel *models, int count)
{
    for (int i = 0; i < count; i++) {
        stk_function_clear(&models[i].cost);
        g_free(models[i].start_cost);
        g_free(models[i].first_start_cost);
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
