/* The horizon is cut into stages, at whose ends the levels are known. The periods of a stage are
 * sorted by how tight they are and gathered into blocks, in each of which an asset has one power.
 */
#include "studies/roll/sketch.h"

#include "solver/linear/engine.h"
#include "solver/unit-rules.h"

#define MOST_STAGES 240
#define LONGEST_STAGE_HOURS 168
#define UNIT_PIECES 4
/* With more assets times blocks than this, neighbouring blocks are merged. */
#define MOST_CELLS 100000

/* As multiples of a high price of energy. */
#define SHORTAGE_PRICE 50
#define BREACH_PRICE 5000
#define STRAYING_PRICE 1e-3

/* Where the blocks of a stage end, from the tightest period on. The peak has a narrow one. */
static const double block_ends[] = {0.02, 0.07, 0.16, 0.3, 0.5, 0.7, 0.88, 1};

/* One asset in one block. A store's first column is its discharge, and its second its charge. */
typedef struct {
    StkSum power, out, in, spill;
    double fuel;                    /* per hour, at the least power */
    double fuel_rates[UNIT_PIECES]; /* for each column of a unit's `power` */
} Cell;

typedef struct {
    const StkCourse *course;
    const StkProblem *problem;
    double price;
    StkProgram *program;
    GArray *stage_ends; /* int */
    int *block_of;      /* per period */
    GArray *cells;      /* [block * n_assets + asset] */
    GArray *levels;     /* StkSum, [level * (n_stages + 1) + stage], before that stage */
} Sketch;

typedef struct {
    const int *periods;
    int count;
} Block;

static StkSum add_column(const Sketch *sketch, double lower, double upper, double cost)
{
    StkSum column = stk_program_add_column(sketch->program, STK_COLUMN_REAL, lower, upper,
                                           (StkLabel){"sketch", 0, 0, -1});

    stk_program_add_cost(sketch->program, cost, column);
    return column;
}

/* Ends a row that may be missed at a price. */
static void end_soft_row(const Sketch *sketch, double lower, double upper, double price)
{
    if (isfinite(lower))
        stk_program_add_term(sketch->program, 1, add_column(sketch, 0, INFINITY, price));
    if (isfinite(upper))
        stk_program_add_term(sketch->program, -1, add_column(sketch, 0, INFINITY, price));
    stk_program_end_row(sketch->program, lower, upper);
}

static const Cell *cell_at(const Sketch *sketch, int asset, int t)
{
    return &g_array_index(sketch->cells, Cell,
                          (gsize)sketch->block_of[t] * sketch->problem->n_assets + asset);
}

static double mean(Block block, const double *series)
{
    double sum = 0;

    for (int k = 0; k < block.count; k++)
        sum += series[block.periods[k]];
    return sum / block.count;
}

/* Adds the next column of the cell's power. `cost` is per MWh. */
static StkSum add_power(const Sketch *sketch, Cell *cell, Block block, double lower, double upper,
                        double cost)
{
    StkSum column = add_column(sketch, lower, upper, cost * block.count * sketch->problem->step);

    cell->power.first = cell->power.count > 0 ? cell->power.first : column.first;
    cell->power.count += column.count;
    cell->power.constant += column.constant;
    return column;
}

typedef struct {
    double width, cost, fuel;
} Piece;

/* A unit that may be off gives anything up to its best output at the mean cost of that. */
static void sum_pieces(const StkGenerator *unit, int t, Piece *least, Piece *pieces)
{
    Piece points[UNIT_PIECES], before = {0};
    int best = 0;

    for (int k = 0; k < UNIT_PIECES; k++) {
        double x = unit->pmin[t] + (unit->pmax[t] - unit->pmin[t]) * k / (UNIT_PIECES - 1);
        points[k] = (Piece){x, stk_curve_cost(unit->cost[t], x), stk_curve_cost(&unit->burn, x)};
        if (points[k].cost * points[best].width <= points[best].cost * x)
            best = k;
    }
    if (unit->forced[t] == STK_FORCED_ON) {
        best = 0;
        before = points[0];
        least->width += before.width;
        least->fuel += before.fuel;
    }
    for (int k = best; k < UNIT_PIECES; k++) {
        pieces[k].width += points[k].width - before.width;
        pieces[k].cost += points[k].cost - before.cost;
        pieces[k].fuel += points[k].fuel - before.fuel;
        before = points[k];
    }
}

static void add_unit(const Sketch *sketch, Cell *cell, Block block, const StkGenerator *unit)
{
    Piece least = {0}, pieces[UNIT_PIECES] = {0};

    for (int k = 0; k < block.count; k++)
        if (unit->forced[block.periods[k]] != STK_FORCED_OFF)
            sum_pieces(unit, block.periods[k], &least, pieces);
    cell->power.constant = least.width / block.count;
    cell->fuel = least.fuel / block.count;
    for (const Piece *piece = pieces; piece < pieces + UNIT_PIECES; piece++) {
        if (piece->width < 1e-6)
            continue;
        cell->fuel_rates[cell->power.count] = piece->fuel / piece->width;
        add_power(sketch, cell, block, 0, piece->width / block.count, piece->cost / piece->width);
    }
}

static void add_station(const Sketch *sketch, Cell *cell, Block block, const StkStation *station)
{
    add_power(sketch, cell, block, 0, mean(block, station->pmax), 0);
    cell->spill = add_column(sketch, 0, INFINITY, 0);
    stk_program_add_term(sketch->program, 1 / station->mw_per_flow, cell->power);
    stk_program_add_term(sketch->program, 1, cell->spill);
    stk_program_end_row(sketch->program, mean(block, station->min_outflow), INFINITY);
}

static Cell add_asset(const Sketch *sketch, Block block, const StkAsset *asset)
{
    const StkProblem *problem = sketch->problem;
    Cell cell = {0};

    if (asset->kind == STK_ASSET_UNIT) {
        add_unit(sketch, &cell, block, &problem->units[asset->index]);
    } else if (asset->kind == STK_ASSET_RENEWABLE) {
        const StkSource *source = &problem->renewables[asset->index];
        add_power(sketch, &cell, block, mean(block, source->low), mean(block, source->high),
                  mean(block, source->cost));
    } else if (asset->kind == STK_ASSET_STORE) {
        const StkStore *store = &problem->stores[asset->index];
        cell.out = add_power(sketch, &cell, block, 0, mean(block, store->max_discharge),
                             store->discharge_cost);
        cell.in = add_power(sketch, &cell, block, -mean(block, store->max_charge), 0,
                            -store->charge_cost);
    } else if (asset->kind == STK_ASSET_STATION) {
        add_station(sketch, &cell, block, &problem->stations[asset->index]);
    } else {
        const StkExchange *trade = &problem->trades[asset->index];
        double most = mean(block, trade->max_import), price = mean(block, trade->import_price);
        add_power(sketch, &cell, block, 0, most, price);
        add_power(sketch, &cell, block, -mean(block, trade->max_export), 0,
                  fmin(mean(block, trade->export_price), most > 0 ? price : INFINITY));
    }
    return cell;
}

static void add_block(Sketch *sketch, Block block)
{
    const StkProblem *problem = sketch->problem;
    double hours = block.count * problem->step, demand = mean(block, problem->demand);

    for (int k = 0; k < block.count; k++)
        sketch->block_of[block.periods[k]] = (int)sketch->cells->len / problem->n_assets;
    for (int i = 0; i < problem->n_assets; i++) {
        Cell cell = add_asset(sketch, block, &problem->assets[i]);
        g_array_append_val(sketch->cells, cell);
    }
    for (int i = 0; i < problem->n_assets; i++)
        stk_program_add_term(sketch->program, 1, cell_at(sketch, i, block.periods[0])->power);
    if (problem->for_profit)
        stk_program_add_row_cost(sketch->program, -hours * mean(block, problem->price));
    end_soft_row(sketch, problem->must_serve ? demand : -INFINITY, demand,
                 hours * fmin(SHORTAGE_PRICE * sketch->price, problem->unserved_price));
}

/* The price in a market; else what is left for the stores when all the units run. */
static double tightness(const StkProblem *problem, int t)
{
    double left = problem->demand[t];

    if (!problem->must_serve)
        return problem->price[t];
    for (int i = 0; i < problem->n_renewables; i++)
        left -= problem->renewables[i].high[t];
    for (int i = 0; i < problem->n_units; i++)
        left -= problem->units[i].forced[t] == STK_FORCED_OFF ? 0 : problem->units[i].pmax[t];
    return left;
}

static int compare_tightness(gconstpointer a, gconstpointer b, gpointer data)
{
    const double *by_period = data;
    double p = by_period[*(const int *)a], q = by_period[*(const int *)b];

    return (p < q) - (p > q);
}

static int stage_first(const Sketch *sketch, guint stage)
{
    return stage > 0 ? g_array_index(sketch->stage_ends, int, stage - 1) : 0;
}

static void add_blocks(Sketch *sketch)
{
    const StkProblem *problem = sketch->problem;
    g_autofree int *order = g_new(int, problem->n_periods);
    g_autofree double *by_period = g_new(double, problem->n_periods);
    gsize n_ends = G_N_ELEMENTS(block_ends), stride = 1;

    while (stride < n_ends / 2 &&
           n_ends / stride * sketch->stage_ends->len * problem->n_assets > MOST_CELLS)
        stride *= 2;
    for (int t = 0; t < problem->n_periods; t++) {
        order[t] = t;
        by_period[t] = tightness(problem, t);
    }
    for (guint stage = 0; stage < sketch->stage_ends->len; stage++) {
        int first = stage_first(sketch, stage), count = stage_first(sketch, stage + 1) - first;
        g_qsort_with_data(order + first, count, sizeof(int), compare_tightness, by_period);
        for (gsize k = stride - 1, done = 0; (int)done < count; k += stride) {
            gsize end = MAX(done + 1, (gsize)round(block_ends[k] * count));
            add_block(sketch, (Block){order + first + done, (int)(end - done)});
            done = end;
        }
    }
}

/* Stages end where windows and their look-aheads do, unless that makes too many. */
static void lay_stages(Sketch *sketch)
{
    int n_periods = sketch->problem->n_periods, shortest = n_periods / MOST_STAGES + 1;
    g_autofree guint8 *is_edge = g_new0(guint8, n_periods + 1);

    for (int k = 0; k < sketch->course->n_windows; k++)
        is_edge[sketch->course->windows[k].keep] = is_edge[sketch->course->windows[k].end] = TRUE;
    for (int t = 1, first = 0; t <= n_periods; t++) {
        if (t < n_periods && !(is_edge[t] && t - first >= shortest / 2) &&
            (t - first) * sketch->problem->step < LONGEST_STAGE_HOURS)
            continue;
        g_array_append_val(sketch->stage_ends, t);
        first = t;
    }
}

static void add_outflow(const Sketch *sketch, int station, int t, double factor)
{
    const StkProblem *problem = sketch->problem;
    const Cell *cell = cell_at(sketch, problem->first_asset[STK_ASSET_STATION] + station, t);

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
        const Cell *cell = cell_at(sketch, problem->first_asset[STK_ASSET_STORE] + index, t);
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
typedef void (*TermFunc)(gpointer data, double factor, StkSum sum);

static void each_term(const Sketch *sketch, const StkGroupLimit *limit, int t, TermFunc take,
                      gpointer data)
{
    double step = sketch->problem->step;

    for (const int *member = limit->members; member < limit->members + limit->n_members; member++) {
        const Cell *cell = cell_at(sketch, *member, t);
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
} Tally;

static void add_to_tally(gpointer data, double factor, StkSum sum)
{
    Tally *tally = data;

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
        Tally tally = {solution, 0};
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
    g_autoptr(GArray) cells = g_array_new(FALSE, FALSE, sizeof(Cell));
    g_autoptr(GArray) level_columns = g_array_new(FALSE, FALSE, sizeof(StkSum));
    g_autofree int *block_of = g_new0(int, problem->n_periods);
    Sketch sketch = {course, problem, price, program, stage_ends, block_of, cells, level_columns};

    lay_stages(&sketch);
    add_blocks(&sketch);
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
