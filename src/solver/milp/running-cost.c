/* Convex running costs, bounded from below by their tangents. Where the commitment is open these
 * are perspective cuts (Frangioni and Gentile 2006); where it is known they become segments, which
 * need no rows. */
#include "solver/milp/formulation-private.h"

#include "solver/unit-rules.h"

#include <math.h>

#define MAX_PIECES 32
#define SAME_OUTPUT 1e-4
/* Stands in for a cost that happens to be near 0 at mid-range. */
#define LEAST_SHARE_OF_RISE 1e-3
/* The share of a row's terms by which the simplex method may miss it. */
#define ROUNDING 1e-9

typedef struct {
    double at, cost, slope;
} Tangent;

static double tangent_value(Tangent tangent, double power)
{
    return tangent.cost + tangent.slope * (power - tangent.at);
}

static Tangent tangent_at(const StkGenerator *unit, double power)
{
    Tangent tangent = {power, stk_hourly_cost(unit, power), 0};
    if (unit->n_curve == 0)
        tangent.slope = unit->linear + 2 * unit->quadratic * power;
    for (int k = 1; k < unit->n_curve && (k == 1 || unit->curve[k - 1].x <= power); k++) {
        StkPoint left = unit->curve[k - 1];
        tangent.slope = (unit->curve[k].y - left.y) / (unit->curve[k].x - left.x);
    }
    return tangent;
}

/* Inside a prohibited zone the chord across it is higher, and as valid. */
static Tangent support_at(const StkEpigraph *epigraph, double power)
{
    const StkGenerator *unit = epigraph->group->unit;
    for (int k = 0; k < unit->n_zones && !epigraph->is_called; k++) {
        StkPoint zone = unit->zones[k];
        if (zone.x + SAME_OUTPUT < power && power < zone.y - SAME_OUTPUT) {
            double cost = stk_hourly_cost(unit, zone.x);
            return (Tangent){zone.x, cost,
                             (stk_hourly_cost(unit, zone.y) - cost) / (zone.y - zone.x)};
        }
    }
    return tangent_at(unit, power);
}

static gboolean is_straight(const StkGenerator *unit, int t)
{
    return tangent_at(unit, unit->pmin[t]).slope >= tangent_at(unit, unit->pmax[t] - 1e-9).slope;
}

/* What a cost may be understated by, per hour and unit. */
static double allowed_error(const StkFormulation *formulation, const StkGenerator *unit, int t)
{
    return formulation->options.tolerance *
           MAX(fabs(stk_hourly_cost(unit, (unit->pmin[t] + unit->pmax[t]) / 2)),
               fabs(stk_hourly_cost(unit, unit->pmax[t]) - stk_hourly_cost(unit, unit->pmin[t])) *
                   LEAST_SHARE_OF_RISE);
}

static void add_point(GArray *points, double power)
{
    guint k = 0;
    while (k < points->len && g_array_index(points, double, k) < power - SAME_OUTPUT)
        k++;
    if (k == points->len || g_array_index(points, double, k) > power + SAME_OUTPUT)
        g_array_insert_val(points, k, power);
}

static void add_touching_points(const StkFormulation *formulation, const StkEpigraph *epigraph,
                                GArray *points)
{
    const GPtrArray *touching = formulation->options.touching;
    const StkGroup *group = epigraph->group;
    int t = epigraph->period;
    for (guint k = 0; touching && k < touching->len; k++) {
        const StkSchedule *schedule = touching->pdata[k];
        for (int m = 0; m < group->size; m++) {
            gsize at = stk_member_cell(formulation->problem, group, m, t);
            double power = schedule->power[at] + (epigraph->is_called ? schedule->reserve[at] : 0);
            if (schedule->on[at])
                add_point(points, CLAMP(power, group->unit->pmin[t], group->unit->pmax[t]));
        }
    }
}

/* The outputs at which to take tangents, rising from pmin. */
static GArray *choose_points(const StkFormulation *formulation, const StkEpigraph *epigraph,
                             gboolean is_complete)
{
    const StkGenerator *unit = epigraph->group->unit;
    double low = unit->pmin[epigraph->period];
    double high = unit->pmax[epigraph->period];
    GArray *points = g_array_sized_new(FALSE, FALSE, sizeof(double), MAX_PIECES);
    g_array_append_val(points, low);
    for (int k = 1; k + 1 < unit->n_curve; k++) {
        if (low < unit->curve[k].x && unit->curve[k].x < high)
            g_array_append_val(points, unit->curve[k].x);
    }
    if (unit->n_curve > 0)
        return points;

    double error = allowed_error(formulation, unit, epigraph->period);
    double needed = ceil((high - low) / 2 * sqrt(unit->quadratic / error));
    int pieces = (int)CLAMP(needed, 1, is_complete ? MAX_PIECES : 1);
    for (int k = 1; k <= pieces; k++) {
        double power = low + (high - low) * k / pieces;
        g_array_append_val(points, power);
    }
    add_touching_points(formulation, epigraph, points);
    return points;
}

static StkLabel label_level(const StkEpigraph *epigraph, int part)
{
    return (StkLabel){epigraph->is_called ? "reach" : "above", epigraph->group->index,
                      epigraph->period, part};
}

static StkQuantity add_segments(StkFormulation *formulation, const StkEpigraph *epigraph,
                                double weight)
{
    const StkGenerator *unit = epigraph->group->unit;
    g_autoptr(GArray) points = choose_points(formulation, epigraph, TRUE);
    const double *point = (double *)points->data;
    StkQuantity level = {(int)formulation->program->columns->len, 0, 0};
    double from = point[0];
    for (guint k = 0; k < points->len; k++) {
        /* Two tangents of a parabola cross half way. */
        double to = k + 1 == points->len ? unit->pmax[epigraph->period]
                    : unit->n_curve > 0  ? point[k + 1]
                                         : (point[k] + point[k + 1]) / 2;
        StkQuantity segment = stk_program_add_column(formulation->program, STK_COLUMN_REAL, 0,
                                                     (to - from) * epigraph->group->size,
                                                     label_level(epigraph, (int)k + 1));
        stk_program_add_cost(formulation->program, weight * tangent_at(unit, point[k]).slope,
                             segment);
        level.count += segment.count;
        from = to;
    }
    return level;
}

/* How far the cost lies above `tangent` at the least, for a unit held to `limit`. */
static double lift(const StkEpigraph *epigraph, Tangent tangent, double limit)
{
    const StkGenerator *unit = epigraph->group->unit;
    double most = stk_limit_in_period(unit, limit, epigraph->period);
    return most < tangent.at ? MAX(0, stk_hourly_cost(unit, most) - tangent_value(tangent, most))
                             : 0;
}

/* A cut that the excess is at least the sum of these multiples. */
typedef struct {
    double level, on, start, stop;
} Cut;

static Cut make_cut(const StkFormulation *formulation, const StkEpigraph *epigraph, double power)
{
    const StkGenerator *unit = epigraph->group->unit;
    Tangent first = tangent_at(unit, unit->pmin[epigraph->period]);
    Tangent tangent = support_at(epigraph, power);
    Cut cut = {tangent.slope - first.slope, tangent_value(tangent, first.at) - first.cost, 0, 0};
    if (epigraph->is_called && !formulation->problem->ramp_limits_reserve)
        return cut;
    cut.start = lift(epigraph, tangent, unit->startup_limit);
    if (epigraph->period + 1 < formulation->problem->n_periods)
        cut.stop = lift(epigraph, tangent, unit->shutdown_limit);
    if (epigraph->group->min_up == 1)
        cut.stop = MAX(0, cut.stop - cut.start);
    return cut;
}

static void write_cut(StkProgram *program, const StkEpigraph *epigraph, Cut cut, StkRows *rows)
{
    const StkCell *cell = &epigraph->group->cells[epigraph->period];
    stk_program_add_term(program, 1, epigraph->excess);
    stk_program_add_term(program, -cut.level, epigraph->level);
    stk_program_add_term(program, -cut.on, cell->on);
    stk_program_add_term(program, -cut.start, cell->start);
    if (cut.stop > 0)
        stk_program_add_term(program, -cut.stop, cell[1].stop);
    stk_program_move_row(program, rows, 0, INFINITY);
}

/* All points inside a zone give the one chord across it, and its sides need tangents of their own.
 */
static void move_points_around_zones(const StkEpigraph *epigraph, GArray *points)
{
    const StkGenerator *unit = epigraph->group->unit;
    for (int z = 0; z < unit->n_zones && !epigraph->is_called; z++) {
        StkPoint zone = unit->zones[z];
        zone.x = MAX(zone.x, unit->pmin[epigraph->period]);
        zone.y = MIN(zone.y, unit->pmax[epigraph->period]);
        if (zone.x >= zone.y)
            continue;
        for (guint k = points->len - 1; k > 0; k--) {
            double power = g_array_index(points, double, k);
            if (zone.x < power && power < zone.y)
                g_array_remove_index(points, k);
        }
        add_point(points, zone.x);
        add_point(points, (zone.x + zone.y) / 2);
        add_point(points, zone.y);
    }
}

static void add_epigraph(StkFormulation *formulation, StkEpigraph *epigraph, double weight)
{
    const StkGroup *group = epigraph->group;
    epigraph->excess = stk_program_add_column(
        formulation->program, STK_COLUMN_REAL, 0, INFINITY,
        (StkLabel){epigraph->is_called ? "callcost" : "cost", group->index, epigraph->period, -1});
    stk_program_add_cost(formulation->program, weight, epigraph->excess);
    g_array_append_val(formulation->epigraphs, *epigraph);

    g_autoptr(GArray) points =
        choose_points(formulation, epigraph, !formulation->options.lazy_tangents);
    if (!formulation->options.lazy_tangents)
        move_points_around_zones(epigraph, points);
    for (guint k = 1; k < points->len; k++) {
        Cut cut = make_cut(formulation, epigraph, g_array_index(points, double, k));
        write_cut(formulation->program, epigraph, cut, formulation->program->rows);
    }
}

static StkQuantity add_frozen_level(StkFormulation *formulation, const StkEpigraph *epigraph,
                                    double weight)
{
    const StkSchedule *reference = formulation->options.reference;
    const StkGroup *group = epigraph->group;
    double level = 0;
    for (int m = 0; m < group->size; m++) {
        gsize at = stk_member_cell(formulation->problem, group, m, epigraph->period);
        double power = reference->power[at] + (epigraph->is_called ? reference->reserve[at] : 0);
        level += power - group->unit->pmin[epigraph->period];
        formulation->program->offset += weight * stk_hourly_cost(group->unit, power);
    }
    return stk_quantity_constant(level);
}

StkQuantity stk_formulate_priced_level(StkFormulation *formulation, const StkGroup *group, int t,
                                       gboolean is_called, double weight)
{
    const StkProblem *problem = formulation->problem;
    const StkGenerator *unit = group->unit;
    StkProgram *program = formulation->program;
    StkEpigraph epigraph = {.group = group, .period = t, .is_called = is_called};
    weight *= formulation->options.goal == STK_GOAL_LOSS ? problem->step : 0;
    if (stk_period_is_frozen(formulation, t) && (!is_called || problem->sells_reserve))
        return add_frozen_level(formulation, &epigraph, weight);

    gboolean is_curved = weight > 0 && !is_straight(unit, t);
    Tangent first = tangent_at(unit, unit->pmin[t]);
    stk_program_add_cost(program, weight * first.cost, group->cells[t].on);
    if (is_curved && group->cells[t].on.count == 0 && !formulation->has_zones)
        return add_segments(formulation, &epigraph, weight);

    epigraph.level = stk_program_add_column(program, STK_COLUMN_REAL, 0,
                                            (unit->pmax[t] - unit->pmin[t]) * group->size,
                                            label_level(&epigraph, -1));
    stk_program_add_cost(program, weight * first.slope, epigraph.level);
    if (is_curved)
        add_epigraph(formulation, &epigraph, weight);
    if (!is_called)
        group->cells[t].excess = epigraph.excess;
    return epigraph.level;
}

void stk_add_running_cost_terms(StkFormulation *formulation, const StkGroup *group, int t)
{
    const StkCell *cell = &group->cells[t];
    Tangent first = tangent_at(group->unit, group->unit->pmin[t]);
    stk_program_add_term(formulation->program, first.cost, cell->on);
    stk_program_add_term(formulation->program, first.slope, cell->above);
    stk_program_add_term(formulation->program, 1, cell->excess);
}

void stk_formulation_separate_tangents(StkFormulation *formulation, const double *solution,
                                       StkRows *cuts)
{
    for (guint k = 0; k < formulation->epigraphs->len; k++) {
        const StkEpigraph *epigraph = &g_array_index(formulation->epigraphs, StkEpigraph, k);
        const StkGenerator *unit = epigraph->group->unit;
        int t = epigraph->period;
        double on = stk_quantity_value(epigraph->group->cells[t].on, solution);
        if (on < 1e-3)
            continue;
        double level = stk_quantity_value(epigraph->level, solution);
        Cut cut = make_cut(formulation, epigraph, MIN(unit->pmin[t] + level / on, unit->pmax[t]));
        double missed =
            cut.level * level + cut.on * on - stk_quantity_value(epigraph->excess, solution);
        if (missed > MAX(allowed_error(formulation, unit, t) * ceil(on - 1e-6),
                         ROUNDING * fabs(cut.level * level)))
            write_cut(formulation->program, epigraph, cut, cuts);
    }
}
