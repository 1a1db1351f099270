/* The levels and limits that tie the stages of a sketch together. */
#include "solver/linear/engine.h"
#include "studies/roll/sketch-private.h"

static void add_outflow(const Sketch *sketch, int station, int t, double factor)
{
    const StkProblem *problem = sketch->problem;
    const SketchCell *cell = cell_at(sketch, problem->first_asset[STK_ASSET_STATION] + station, t);

    stk_program_add_term(sketch->program, factor / problem->stations[station].mw_per_flow,
                         cell->power);
    stk_program_add_term(sketch->program, factor, cell->spill);
}

/* These two add what a stage brings to the row, and return the share that it leaves of the level
 * before it. */
static double add_water(const Sketch *sketch, int index, int first, int end)
{
    const StkProblem *problem = sketch->problem;
    const StkStation *station = &problem->stations[index];
    double scale = STK_HM3_PER_FLOW_HOUR * problem->step;

    for (int t = first; t < end; t++) {
        stk_program_add_term(sketch->program, scale,
                             stk_sum_constant(station->inflow[t] + station->in_transit[t]));
        add_outflow(sketch, index, t, -scale);
        for (int k = 0; k < problem->n_stations; k++)
            if (problem->stations[k].downstream == index && t >= problem->stations[k].delay)
                add_outflow(sketch, k, t - problem->stations[k].delay, scale);
    }
    return 1;
}

static double add_energy(const Sketch *sketch, int index, int first, int end)
{
    const StkProblem *problem = sketch->problem;
    const StkStore *store = &problem->stores[index];
    double left = 1, inflow = 0;

    for (int t = end - 1; t >= first; t--) {
        const SketchCell *cell = cell_at(sketch, problem->first_asset[STK_ASSET_STORE] + index, t);
        double hours = left * problem->step;
        stk_program_add_term(sketch->program, -hours / store->discharge_efficiency, cell->out);
        stk_program_add_term(sketch->program, -hours * store->charge_efficiency, cell->in);
        inflow += hours * store->inflow[t];
        left *= store->retention;
    }
    stk_program_add_term(sketch->program, 1, add_column(sketch, 0, inflow, 0));
    return left;
}

static void add_level(const Sketch *sketch, int index, const double *usual)
{
    const StkProblem *problem = sketch->problem;
    StkLevel level = stk_course_level(sketch->course, index);
    int station = index - problem->n_stores, last = problem->n_periods - 1;
    double worth =
        sketch->price *
        (station < 0 ? 1 : problem->stations[station].mw_per_flow / STK_HM3_PER_FLOW_HOUR);
    double least = fmin(fmax(level.least[last], level.final), level.most[last]);
    StkSum final = add_column(sketch, least, level.most[last], -level.value);
    StkSum before = isnan(level.initial) ? final : stk_sum_constant(level.initial);

    g_array_append_val(sketch->levels, before);
    for (guint stage = 0; stage < sketch->stage_ends->len; stage++) {
        int first = stage_first(sketch, stage), end = stage_first(sketch, stage + 1);
        StkSum after =
            end > last ? final : add_column(sketch, level.least[end - 1], level.most[end - 1], 0);
        double left = station < 0 ? add_energy(sketch, index, first, end)
                                  : add_water(sketch, station, first, end);
        stk_program_add_term(sketch->program, left, before);
        stk_program_add_term(sketch->program, -1, after);
        end_soft_row(sketch, 0, 0, BREACH_PRICE * worth);
        stk_program_add_term(sketch->program, 1, after);
        end_soft_row(sketch, usual[end], usual[end],
                     STRAYING_PRICE * worth * (end - first) / problem->n_periods);
        g_array_append_val(sketch->levels, after);
        before = after;
    }
}

/* Calls for each term of what period `t` adds to a limit. */
typedef void (*SketchTermFunc)(gpointer data, double factor, StkSum sum);

static void each_term(const Sketch *sketch, const StkGroupLimit *limit, int t, SketchTermFunc take,
                      gpointer data)
{
    double step = sketch->problem->step;

    for (const int *member = limit->members; member < limit->members + limit->n_members; member++) {
        const SketchCell *cell = cell_at(sketch, *member, t);
        if (limit->quantity == STK_LIMIT_ENERGY) {
            take(data, step, cell->power);
        } else if (limit->quantity == STK_LIMIT_CO2) {
            take(data, step * sketch->problem->units[*member].co2_rate, cell->power);
        } else if (limit->quantity == STK_LIMIT_FUEL) {
            take(data, step, stk_sum_constant(cell->fuel));
            for (int k = 0; k < cell->power.count; k++)
                take(data, step * cell->fuel_rates[k], (StkSum){cell->power.first + k, 1, 0});
        }
    }
}

static void add_to_row(gpointer program, double factor, StkSum sum)
{
    stk_program_add_term(program, factor, sum);
}

/* Each stage uses an even share of the window, and then more or less than that. */
static void add_limit_window(const Sketch *sketch, const StkGroupLimit *limit,
                             const StkLimitWindow *window)
{
    double bound = isfinite(window->max) ? window->max : window->min;
    double straying = STRAYING_PRICE * sketch->price / 100;
    g_autoptr(GArray) differences = g_array_new(FALSE, FALSE, sizeof(StkSum));

    for (guint stage = 0; stage < sketch->stage_ends->len && isfinite(bound); stage++) {
        int first = MAX(stage_first(sketch, stage), window->first);
        int end = MIN(stage_first(sketch, stage + 1), window->end);
        if (first >= end)
            continue;
        double share = bound * (end - first) / (window->end - window->first);
        StkSum difference = add_column(sketch, 0, INFINITY, straying);
        difference.count += add_column(sketch, -INFINITY, 0, -straying).count;
        for (int t = first; t < end; t++)
            each_term(sketch, limit, t, add_to_row, sketch->program);
        stk_program_add_term(sketch->program, -1, difference);
        stk_program_end_row(sketch->program, share, share);
        g_array_append_val(differences, difference);
    }
    for (guint k = 0; k < differences->len; k++)
        stk_program_add_term(sketch->program, 1, g_array_index(differences, StkSum, k));
    if (differences->len > 0)
        end_soft_row(sketch, window->min - bound, window->max - bound,
                     fmin(limit->penalty, BREACH_PRICE * sketch->price));
}

typedef struct {
    const double *solution;
    double sum;
} SketchTally;

static void add_to_tally(gpointer data, double factor, StkSum sum)
{
    SketchTally *tally = data;

    tally->sum += factor * stk_sum_value(sum, tally->solution);
}

static void read_solution(const Sketch *sketch, const double *solution, double *levels,
                          double *uses)
{
    const StkCourse *course = sketch->course;
    gsize row_length = (gsize)sketch->problem->n_periods + 1;
    guint n_stages = sketch->stage_ends->len;

    for (gsize i = 0; i < (gsize)course->n_levels; i++) {
        const StkSum *ends = &g_array_index(sketch->levels, StkSum, i * (n_stages + 1));
        for (guint stage = 0; stage < n_stages; stage++) {
            int first = stage_first(sketch, stage), end = stage_first(sketch, stage + 1);
            double from = stk_sum_value(ends[stage], solution);
            double to = stk_sum_value(ends[stage + 1], solution);
            for (int t = first; t <= end; t++)
                levels[i * row_length + t] = from + (to - from) * (t - first) / (end - first);
        }
    }
    for (gsize i = 0; i < (gsize)course->n_allowances; i++) {
        SketchTally tally = {solution, 0};
        for (int t = 0; t < sketch->problem->n_periods; t++) {
            each_term(sketch, &course->allowances[i].limit, t, add_to_tally, &tally);
            uses[i * row_length + t + 1] = tally.sum;
        }
    }
}

static gboolean never(gpointer data)
{
    return FALSE;
}

gboolean stk_sketch_horizon(const StkCourse *course, double price, double *levels, double *uses)
{
    const StkProblem *problem = course->problem;
    g_autoptr(StkProgram) program = stk_program_new();
    g_autoptr(GArray) stage_ends = g_array_new(FALSE, FALSE, sizeof(int));
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(SketchCell));
    g_autoptr(GArray) level_columns = g_array_new(FALSE, FALSE, sizeof(StkSum));
    g_autofree int *block_of = g_new0(int, problem->n_periods);
    Sketch sketch = {course, problem, price, program, stage_ends, block_of, cells, level_columns};

    stk_sketch_add_blocks(&sketch);
    for (int i = 0; i < course->n_levels; i++)
        add_level(&sketch, i, levels + (gsize)i * (problem->n_periods + 1));
    for (int i = 0; i < course->n_allowances; i++) {
        const StkGroupLimit *limit = &course->allowances[i].limit;
        for (int w = 0; w < limit->n_windows && limit->quantity != STK_LIMIT_STARTS; w++)
            add_limit_window(&sketch, limit, &limit->windows[w]);
    }
    if (program->contradictory || program->rows->rows->len == 0)
        return FALSE;

    StkBudget budget = {.iterations = G_MAXINT, .nodes = G_MAXINT, .should_stop = never};
    g_autoptr(StkEngine) engine = stk_engine_new(program, &budget);
    if (stk_engine_relax(engine) != STK_LP_OPTIMAL)
        return FALSE;
    read_solution(&sketch, stk_engine_solution(engine), levels, uses);
    return TRUE;
}
