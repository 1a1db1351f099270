#include "solver/auto/stage.h"

#include "model/parallel.h"
#include "solver/auto/units/states.h"

/* Of a stage's length: how far a border may lie from its even place. */
#define BORDER_LEEWAY 0.4
/* Prices so near to a border count against it. */
#define NEAR_BORDER_HOURS 3

/* The typical units that run in part. */
static double count_undecided(const StkRelaxation *relaxation, int t)
{
    double mw = 0;
    for (int k = 0; k < relaxation->n_leaders; k++) {
        const StkUnitModel *unit = &relaxation->lagrangian->units[relaxation->leaders[k]];
        double count =
            (double)unit->n_twins * stk_cuts_running_share(relaxation->cuts, unit->index, t);
        mw += unit->size * fabs(count - round(count));
    }
    return mw / relaxation->lagrangian->typical_size;
}

/* A unit that is undecided at a border may be on for one stage and off for the other. And where
 * prices are high, any unit may gain by being handed over for a part of its start cost. */
static double doubt_at(const StkDecomposition *whole, int border)
{
    const StkLagrangian *lagrangian = whole->lagrangian;
    const double *multipliers = whole->subgradient->multipliers;
    int radius = (int)ceil(NEAR_BORDER_HOURS / lagrangian->problem->step);
    int first = MAX(border - radius, 0);
    int end = MIN(border + radius, lagrangian->problem->n_periods);
    double price = 0;
    for (int t = first; t < end; t++)
        price += (multipliers[lagrangian->at.power + t] + multipliers[lagrangian->at.reach + t]) /
                 (end - first);
    return price / lagrangian->typical_price +
           count_undecided(whole->subgradient->relaxation, border - 1) +
           count_undecided(whole->subgradient->relaxation, border);
}

GArray *stk_stages_choose_borders(const StkDecomposition *whole, int count)
{
    GArray *borders = g_array_new(FALSE, FALSE, sizeof(int));
    for (int first = 0; count > 1; count--) {
        double length = (double)(whole->lagrangian->problem->n_periods - first) / count;
        int best = first + (int)ceil((1 - BORDER_LEEWAY) * length);
        double least = INFINITY;
        for (int t = best; t <= first + (1 + BORDER_LEEWAY) * length; t++) {
            double doubt = doubt_at(whole, t);
            best = doubt < least ? t : best;
            least = fmin(least, doubt);
        }
        g_array_append_val(borders, best);
        first = best;
    }
    return borders;
}

static void stage_free(gpointer data)
{
    StkStage *stage = data;
    if (!stage)
        return;
    stk_decomposition_free(stage->decomposition);
    stk_search_free(stage->search);
    stk_system_free(stage->system);
    g_free(stage->problem.units);
    g_free(stage);
}

static void describe_problem(StkProblem *part, int first, int end)
{
    part->n_periods = end - first;
    part->demand += first;
    part->price += first;
    part->reserve += first;
    part->reserve_income += first;
    part->units =
        g_memdup2(part->units, sizeof(StkGenerator) * (part->n_units + (part->n_units == 0)));
    for (StkGenerator *unit = part->units; unit < part->units + part->n_units; unit++) {
        unit->pmin += first;
        unit->pmax += first;
        unit->forced += first;
        unit->cost += first;
        unit->start_fuel_cost += first;
        unit->max_switches = INFINITY;
        if (first > 0) {
            unit->initial_hours = -INFINITY;
            unit->initial_power = NAN;
        }
    }
}

/* In the stages every switch costs the multiplier of its unit's limit. This is what pays it back.
 */
static double price_switch_limits(const StkLagrangian *whole, const double *multipliers)
{
    double sum = 0;
    for (const StkUnitModel *unit = whole->units; unit < whole->units + whole->problem->n_units;
         unit++)
        if (isfinite(unit->data->max_switches))
            sum += unit->n_twins * multipliers[whole->at.switches + unit->index] *
                   unit->data->max_switches;
    return sum;
}

static StkStage *stage_new(const StkDecomposition *whole, int first, int end, const double *duals)
{
    const StkLagrangian *lagrangian = whole->lagrangian;
    const double *multipliers = whole->subgradient->multipliers;
    StkStage *stage = g_new(StkStage, 1);
    *stage = (StkStage){.first = first, .problem = *lagrangian->problem};
    describe_problem(&stage->problem, first, end);
    g_autoptr(GArray) whole_rows = g_array_new(FALSE, FALSE, sizeof(int));
    stage->system =
        stk_system_stage(lagrangian->system, &stage->problem, first,
                         (StkBorderPrices){duals, multipliers + lagrangian->at.rows}, whole_rows);
    stage->system->fixed_cost -= first == 0 ? price_switch_limits(lagrangian, multipliers) : 0;
    stage->search = stk_search_new_part(whole->search, stage->system, NULL, NULL, 0);
    stage->decomposition = stk_decomposition_for_stage(whole, stage->search, first, whole_rows);
    StkSubgradient *subgradient = stage->decomposition->subgradient;
    subgradient->relaxation->multipliers = subgradient->multipliers;
    stk_cuts_limit_prices(subgradient->relaxation->cuts, subgradient->multipliers);
    return stage;
}

typedef struct {
    const StkDecomposition *whole;
    const GArray *borders;
    const double *duals;
    GPtrArray *stages;
} Division;

static void make_stage(int k, int worker, gpointer data)
{
    const Division *division = data;
    const GArray *borders = division->borders;
    int first = k > 0 ? g_array_index(borders, int, k - 1) : 0;
    int end = k < (int)borders->len ? g_array_index(borders, int, k)
                                    : division->whole->lagrangian->problem->n_periods;
    if (!stk_search_interrupted(division->whole->search))
        division->stages->pdata[k] = stage_new(division->whole, first, end, division->duals);
}

static void price_leader(int index, int worker, gpointer data)
{
    const Division *division = data;
    int i = division->whole->subgradient->relaxation->leaders[index];
    int count = (int)division->stages->len;
    if (stk_search_interrupted(division->whole->search))
        return;
    g_autofree StkUnitStage *parts = g_new(StkUnitStage, count);
    for (int k = 0; k < count; k++) {
        const StkStage *stage = division->stages->pdata[k];
        parts[k] = (StkUnitStage){&stage->decomposition->lagrangian->units[i],
                                  stk_planner_new(&stage->problem), stage->first};
        stk_relaxation_make_offers(stage->decomposition->subgradient->relaxation, i,
                                   parts[k].planner);
    }
    stk_price_states(&division->whole->lagrangian->units[i], parts, count);
    for (int k = 0; k < count; k++)
        stk_planner_free(parts[k].planner);
}

static void prove_stage(int index, int worker, gpointer data)
{
    const StkStage *stage = ((const GPtrArray *)data)->pdata[index];
    if (!stk_search_interrupted(stage->search))
        stk_search_prove_bound(
            stage->search, stk_subgradient_prove(stage->decomposition->subgradient, stage->search));
}

/* No stage can gain more than the whole has left. */
static void set_ceilings(const GPtrArray *stages, double best_loss)
{
    double room = best_loss;
    for (guint k = 0; k < stages->len; k++)
        room -= stk_search_bound(((const StkStage *)stages->pdata[k])->search);
    for (guint k = 0; k < stages->len; k++) {
        StkSearch *search = ((const StkStage *)stages->pdata[k])->search;
        stk_search_set_ceiling(search, stk_search_bound(search) + fmax(room, 0));
    }
}

GPtrArray *stk_stages_new(const StkDecomposition *whole, const GArray *borders)
{
    const StkSubgradient *subgradient = whole->subgradient;
    g_autofree double *duals =
        stk_resources_find_duals(subgradient->relaxation->cuts, subgradient->multipliers,
                                 subgradient->relaxation->congestion, whole->search);
    g_autoptr(GPtrArray) stages = g_ptr_array_new_with_free_func(stage_free);
    g_ptr_array_set_size(stages, (int)borders->len + 1);
    Division division = {whole, borders, duals, stages};
    stk_share_tasks((int)stages->len, make_stage, &division);
    stk_share_tasks(subgradient->relaxation->n_leaders, price_leader, &division);
    if (stk_search_interrupted(whole->search))
        return NULL;
    stk_share_tasks((int)stages->len, prove_stage, stages);
    for (guint k = 0; k < stages->len; k++)
        if (!isfinite(stk_search_bound(((const StkStage *)stages->pdata[k])->search)))
            return NULL;
    set_ceilings(stages, stk_search_best_loss(whole->search));
    return g_steal_pointer(&stages);
}
