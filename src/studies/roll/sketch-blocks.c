/* The stages and blocks of a sketch, and what each asset can give in a block. */
#include "solver/unit-rules.h"
#include "studies/roll/sketch-private.h"

#define MOST_STAGES 240
#define LONGEST_STAGE_HOURS 168
/* With more assets times blocks than this, neighbouring blocks are merged. */
#define MOST_CELLS 100000

/* Where the blocks of a stage end, from the tightest period on. The peak has a narrow one. */
static const double block_ends[] = {0.02, 0.07, 0.16, 0.3, 0.5, 0.7, 0.88, 1};

typedef struct {
    const int *periods;
    int count;
} SketchBlock;

static double mean(SketchBlock block, const double *series)
{
    double sum = 0;

    for (int k = 0; k < block.count; k++)
        sum += series[block.periods[k]];
    return sum / block.count;
}

/* Adds the next column of the cell's power. `cost` is per MWh. */
static StkSum add_power(const Sketch *sketch, SketchCell *cell, SketchBlock block, double lower,
                        double upper, double cost)
{
    StkSum column = add_column(sketch, lower, upper, cost * block.count * sketch->problem->step);

    cell->power.first = cell->power.count > 0 ? cell->power.first : column.first;
    cell->power.count += column.count;
    cell->power.constant += column.constant;
    return column;
}

typedef struct {
    double width, cost, fuel;
} SketchPiece;

/* A unit that may be off gives anything up to its best output at the mean cost of that. */
static void sum_pieces(const StkGenerator *unit, int t, SketchPiece *least, SketchPiece *pieces)
{
    SketchPiece points[UNIT_PIECES], before = {0};
    int best = 0;

    for (int k = 0; k < UNIT_PIECES; k++) {
        double x = unit->pmin[t] + (unit->pmax[t] - unit->pmin[t]) * k / (UNIT_PIECES - 1);
        points[k] =
            (SketchPiece){x, stk_curve_cost(unit->cost[t], x), stk_curve_cost(&unit->burn, x)};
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

static void add_unit(const Sketch *sketch, SketchCell *cell, SketchBlock block,
                     const StkGenerator *unit)
{
    SketchPiece least = {0}, pieces[UNIT_PIECES] = {0};

    for (int k = 0; k < block.count; k++)
        if (unit->forced[block.periods[k]] != STK_FORCED_OFF)
            sum_pieces(unit, block.periods[k], &least, pieces);
    cell->power.constant = least.width / block.count;
    cell->fuel = least.fuel / block.count;
    for (const SketchPiece *piece = pieces; piece < pieces + UNIT_PIECES; piece++) {
        if (piece->width < 1e-6)
            continue;
        cell->fuel_rates[cell->power.count] = piece->fuel / piece->width;
        add_power(sketch, cell, block, 0, piece->width / block.count, piece->cost / piece->width);
    }
}

static void add_station(const Sketch *sketch, SketchCell *cell, SketchBlock block,
                        const StkStation *station)
{
    add_power(sketch, cell, block, 0, mean(block, station->pmax), 0);
    cell->spill = add_column(sketch, 0, INFINITY, 0);
    stk_program_add_term(sketch->program, 1 / station->mw_per_flow, cell->power);
    stk_program_add_term(sketch->program, 1, cell->spill);
    stk_program_end_row(sketch->program, mean(block, station->min_outflow), INFINITY);
}

static SketchCell add_asset(const Sketch *sketch, SketchBlock block, const StkAsset *asset)
{
    const StkProblem *problem = sketch->problem;
    SketchCell cell = {0};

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

static void add_block(Sketch *sketch, SketchBlock block)
{
    const StkProblem *problem = sketch->problem;
    double hours = block.count * problem->step, demand = mean(block, problem->demand);

    for (int k = 0; k < block.count; k++)
        sketch->block_of[block.periods[k]] = (int)sketch->cells->len / problem->n_assets;
    for (int i = 0; i < problem->n_assets; i++) {
        SketchCell cell = add_asset(sketch, block, &problem->assets[i]);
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
            add_block(sketch, (SketchBlock){order + first + done, (int)(end - done)});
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

void stk_sketch_add_blocks(Sketch *sketch)
{
    lay_stages(sketch);
    add_blocks(sketch);
}
