/* The charged system search of Wu et al. 2017 as they give it (section 3.1.3, algorithm 3). */
#include "solver/methods/priority/charged-system.h"
#include "solver/methods/priority/mpl-css.h"
#include "solver/methods/priority/unit-sets.h"

#include <math.h>
#include <string.h>

/* The search space about one stop. A position has a coordinate for each period of its span. */
typedef struct {
    const StkLongerStop *stop;
    StkSolution *reference;
    StkWorkspace *work;
} StopSpace;

/* Leaves nothing to chance, so that one position always gives one solution. */
static void switch_unit(const StopSpace *space, int unit, StkSpan span, guint8 state)
{
    StkWorkspace *work = space->work;
    memcpy(work->row, stk_solution_row(space->reference, unit), work->rules->n_periods);
    memset(work->row + span.from, state, span.to - span.from);
    stk_solution_set_nearest_row(space->reference, work, unit,
                                 (StkRowPreference){.keep = span, .state = 1, .lean_late = TRUE});
}

/* Equations 18 to 20: the coordinate chooses among the sets that replace the unit in period `t`. */
static void close_gap(const StopSpace *space, int t, double coordinate)
{
    const StkRules *rules = space->work->rules;
    double missing = -stk_solution_room_up(space->reference, space->work, t);
    if (missing <= STK_SOLUTION_TOLERANCE)
        return;
    g_autofree StkListedUnit *list = g_new0(StkListedUnit, rules->n_units);
    int length = 0;
    for (int rank = 0; rank < rules->n_units; rank++) {
        int u = rules->merit[rank];
        const StkUnitRules *unit = &rules->units[u];
        if (u != space->stop->unit && !stk_solution_row(space->reference, u)[t] &&
            unit->data->forced[t] == STK_FORCED_FREE)
            list[length++] = (StkListedUnit){u, unit->kind, unit->data->pmax[t]};
    }

    g_autoptr(GArray) sets = g_array_new(FALSE, FALSE, sizeof(StkUnitSet));
    stk_list_unit_sets(list, length, missing, sets);
    StkUnitSet set = g_array_index(sets, StkUnitSet, (guint)(coordinate * sets->len));
    for (int place = 0; place < length; place++) {
        if (stk_unit_set_has(set, place))
            switch_unit(space, list[place].unit, (StkSpan){t, t + 1}, 1);
    }
}

/* A NULL position takes the head of the priority list in every period. */
static void move_to(const StopSpace *space, const double *position)
{
    StkSpan span = space->stop->span;
    switch_unit(space, space->stop->unit, span, 0);
    for (int t = span.from; t < span.to; t++)
        close_gap(space, t, position != NULL ? position[t - span.from] : 0);
    stk_solution_score(space->reference, space->work);
}

static double cost_at(const double *position, gpointer user_data)
{
    const StopSpace *space = user_data;
    if (stk_workspace_interrupted(space->work))
        return INFINITY;
    gsize trial = stk_solution_begin(space->work);
    move_to(space, position);
    double cost = space->reference->violation > 0 ? INFINITY : space->reference->score;
    stk_solution_undo(space->reference, space->work, trial);
    return cost;
}

/* The paper does not say which way a gap is extended, so this takes the way that saves most. */
static StkLongerStop extend_gap(int unit, StkSpan gap, StkSolution *reference, StkWorkspace *work)
{
    int length = work->rules->units[unit].min_down;
    double cost = stk_solution_score(reference, work);
    StkLongerStop best = {unit, gap, -INFINITY};
    for (int from = MAX(0, gap.to - length); from <= gap.from; from++) {
        StkLongerStop stop = {unit, {from, MIN(from + length, work->rules->n_periods)}};
        stop.saving = cost - cost_at(NULL, &(StopSpace){&stop, reference, work});
        if (stop.saving >= best.saving)
            best = stop;
    }
    return best;
}

static int compare_savings(gconstpointer a, gconstpointer b)
{
    double first = ((const StkLongerStop *)a)->saving;
    double second = ((const StkLongerStop *)b)->saving;
    return (first < second) - (first > second);
}

GArray *stk_list_longer_stops(const guint8 *on, StkSolution *reference, StkWorkspace *work)
{
    const StkRules *rules = work->rules;
    GArray *stops = g_array_new(FALSE, FALSE, sizeof(StkLongerStop));
    for (int u = 0; u < rules->n_units; u++) {
        const guint8 *row = on + (gsize)u * rules->n_periods;
        for (StkSpan run = {0, 0}; run.to < rules->n_periods;) {
            run = stk_row_run_at(row, rules->n_periods, run.to);
            gboolean is_gap = !row[run.from] && run.to < rules->n_periods &&
                              (run.from > 0 || rules->units[u].begins_on);
            if (is_gap && run.to - run.from < rules->units[u].min_down) {
                StkLongerStop stop = extend_gap(u, run, reference, work);
                g_array_append_val(stops, stop);
            }
        }
    }
    g_array_sort(stops, compare_savings);
    stk_solution_score(reference, work);
    return stops;
}

/* The inner loop of algorithm 3. Returns whether the reference gained. */
static gboolean search_about(const StkLongerStop *stop, const StkMplCssParameters *parameters,
                             StkSolution *reference, StkWorkspace *work)
{
    StopSpace space = {stop, reference, work};
    StkChargedSystem system = {
        .n_dimensions = stop->span.to - stop->span.from,
        .n_particles = (int)parameters->particles,
        .n_iterations = (int)parameters->iterations,
        .loss = cost_at,
        .user_data = &space,
        .goal = stk_solution_score(reference, work) - STK_SOLUTION_TOLERANCE,
        .as_published = TRUE,
    };
    g_autofree double *memory = g_new0(double, system.n_dimensions);
    gboolean gained = stk_charged_system_search(&system, &work->random, memory) < system.goal;
    if (gained)
        move_to(&space, memory);
    stk_solution_score(reference, work);
    return gained;
}

void stk_mpl_css_as_published(StkHeuristic *heuristic, const StkMplCssParameters *parameters)
{
    g_autofree guint8 *on = stk_mpl_commitment(heuristic);
    g_autoptr(StkSolution) reference = stk_mpl_keep_minimum_down_times(heuristic, on);
    g_autoptr(GArray) stops = stk_list_longer_stops(on, reference, heuristic->work);

    int n_fruitless = 0;
    for (guint l = 0; l < stops->len && l < parameters->sites &&
                      n_fruitless < parameters->patience && stk_heuristic_continues(heuristic);
         l++) {
        gboolean gained = search_about(&g_array_index(stops, StkLongerStop, l), parameters,
                                       reference, heuristic->work);
        n_fruitless = gained ? 0 : n_fruitless + 1;
        stk_heuristic_note(heuristic, reference,
                           (int)(parameters->particles * parameters->iterations));
        stk_heuristic_count_iteration(heuristic, reference);
    }
}
