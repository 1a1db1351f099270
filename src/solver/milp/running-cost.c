/* Convex running costs and fuel, bounded from below by their tangents. Where the commitment is open
 * these are perspective cuts (Frangioni and Gentile 2006); where it is known they become segments,
 * which need no rows. */
#include "solver/milp/formulation-private.h"

#include "solver/unit-rules.h"

#include <math.h>

#define MAX_PIECES 32
#define SAME_OUTPUT 1e-4
/* This share of its quadratic part stands in for a cost that happens to be near 0 at mid-range. */
#define LEAST_SHARE_OF_BEND 1e-3
/* The share of a row's terms by which the simplex method may miss it. */
#define ROUNDING 1e-9

typedef struct {
    double at, cost, slope;
} Tangent;

static double tangent_value(Tangent tangent, double power)
{
    return tangent.cost + tangent.slope * (power - tangent.at);
}

/* At one of the curve's points, that of the piece which begins there. */
static Tangent tangent_at(const StkCurve *curve, double power)
{
    double slope = 0;
    for (int k = 1; k < curve->n_points && (k == 1 || curve->points[k - 1].x <= power); k++) {
        StkPoint left = curve->points[k - 1];
        slope = (curve->points[k].y - left.y) / (curve->points[k].x - left.x);
    }
    return (Tangent){power, stk_curve_cost(curve, power),
                     slope + curve->linear + 2 * curve->quadratic * power};
}

/* Inside a prohibited zone the chord across it is higher, and as valid. */
static Tangent support_at(const StkEpigraph *epigraph, double power)
{
    const StkGenerator *unit = epigraph->group->unit;
    for (int k = 0; k < unit->n_zones && !epigraph->is_called; k++) {
        StkPoint zone = unit->zones[k];
        if (zone.x + SAME_OUTPUT < power && power < zone.y - SAME_OUTPUT) {
            double cost = stk_curve_cost(epigraph->curve, zone.x);
            return (Tangent){zone.x, cost,
                             (stk_curve_cost(epigraph->curve, zone.y) - cost) / (zone.y - zone.x)};
        }
    }
    return tangent_at(epigraph->curve, power);
}

static gboolean is_straight(const StkEpigraph *epigraph)
{
    const StkGenerator *unit = epigraph->group->unit;
    return tangent_at(epigraph->curve, unit->pmin[epigraph->period]).slope >=
           tangent_at(epigraph->curve, unit->pmax[epigraph->period] * (1 - ROUNDING)).slope;
}

/* What the curve may be understated by, per hour and unit. */
static double allowed_error(const StkFormulation *formulation, const StkEpigraph *epigraph)
{
    double low = epigraph->group->unit->pmin[epigraph->period];
    double high = epigraph->group->unit->pmax[epigraph->period];
    return formulation->options.tolerance *
           fmax(fabs(stk_curve_cost(epigraph->curve, (low + high) / 2)),
                LEAST_SHARE_OF_BEND * epigraph->curve->quadratic * high * high);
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
    const StkCurve *curve = epigraph->curve;
    for (int k = 1; k + 1 < curve->n_points; k++) {
        if (low < curve->points[k].x && curve->points[k].x < high)
            g_array_append_val(points, curve->points[k].x);
    }
    if (curve->quadratic == 0)
        return points;

    double needed =
        ceil((high - low) / 2 * sqrt(curve->quadratic / allowed_error(formulation, epigraph)));
    int pieces = (int)CLAMP(needed, 1, is_complete ? MAX_PIECES : 1);
    for (int k = 1; k <= pieces; k++)
        add_point(points, low + (high - low) * k / pieces);
    add_touching_points(formulation, epigraph, points);
    return points;
}

static double find_crossing(Tangent left, Tangent right)
{
    double rise = right.slope - left.slope;
    double lead = rise > 0 ? (right.cost - tangent_value(left, right.at)) / rise : 0;
    return CLAMP(right.at - lead, left.at, right.at);
}

static StkLabel label_level(const StkEpigraph *epigraph, int part)
{
    return (StkLabel){epigraph->is_called ? "reach" : "above", epigraph->group->index,
                      epigraph->period, part};
}

static StkSum add_segments(StkFormulation *formulation, const StkEpigraph *epigraph, double weight)
{
    const StkGenerator *unit = epigraph->group->unit;
    g_autoptr(GArray) points = choose_points(formulation, epigraph, TRUE);
    const double *point = (double *)points->data;
    StkSum level = {(int)formulation->program->columns->len, 0, 0};
    double from = point[0];
    for (guint k = 0; k < points->len; k++) {
        Tangent tangent = tangent_at(epigraph->curve, point[k]);
        double to = k + 1 == points->len
                        ? unit->pmax[epigraph->period]
                        : find_crossing(tangent, tangent_at(epigraph->curve, point[k + 1]));
        StkSum segment = stk_program_add_column(formulation->program, STK_COLUMN_REAL, 0,
                                                (to - from) * epigraph->group->size,
                                                label_level(epigraph, (int)k + 1));
        stk_program_add_cost(formulation->program, weight * tangent.slope, segment);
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
    return most < tangent.at
               ? MAX(0, stk_curve_cost(epigraph->curve, most) - tangent_value(tangent, most))
               : 0;
}

/* A cut that the excess is at least the sum of these multiples. */
typedef struct {
    double level, on, start, stop;
} Cut;

static Cut make_cut(const StkFormulation *formulation, const StkEpigraph *epigraph, double power)
{
    const StkGenerator *unit = epigraph->group->unit;
    Tangent first = tangent_at(epigraph->curve, unit->pmin[epigraph->period]);
    Tangent tangent = support_at(epigraph, power);
    Cut cut = {tangent.slope - first.slope, tangent_value(tangent, first.at) - first.cost, 0, 0};
    if (epigraph->is_called && !formulation->problem->ramp_limits_reserve)
        return cut;
    cut.start = lift(epigraph, tangent, unit->startup_limit);
    if (epigraph->period + 1 < formulation->problem->n_periods)
        cut.stop = lift(epigraph, tangent,
                        epigraph->is_called ? unit->shutdown_reserve_limit : unit->shutdown_limit);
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

static void add_epigraph(StkFormulation *formulation, StkEpigraph *epigraph, double weight,
                         const char *name)
{
    const StkGroup *group = epigraph->group;
    epigraph->excess = stk_program_add_column(formulation->program, STK_COLUMN_REAL, 0, INFINITY,
                                              (StkLabel){name, group->index, epigraph->period, -1});
    stk_program_add_cost(formulation->program, weight, epigraph->excess);
    g_array_append_val(formulation->epigraphs, *epigraph);

    g_autoptr(GArray) points =
        choose_points(formulation, epigraph, !formulation->options.lazy_tangents);
    /* A curve of straight pieces gets no further points in later rounds. */
    if (!formulation->options.lazy_tangents || epigraph->curve->quadratic == 0)
        move_points_around_zones(epigraph, points);
    for (guint k = 1; k < points->len; k++) {
        Cut cut = make_cut(formulation, epigraph, g_array_index(points, double, k));
        write_cut(formulation->program, epigraph, cut, formulation->program->rows);
    }
}

/* The level of the reference schedule. `total` gets the sum of the curve there. */
static StkSum find_frozen_level(const StkFormulation *formulation, const StkEpigraph *epigraph,
                                double *total)
{
    const StkSchedule *reference = formulation->options.reference;
    const StkGroup *group = epigraph->group;
    double level = 0;
    *total = 0;
    for (int m = 0; m < group->size; m++) {
        gsize at = stk_member_cell(formulation->problem, group, m, epigraph->period);
        double power = reference->power[at] + (epigraph->is_called ? reference->reserve[at] : 0);
        level += power - group->unit->pmin[epigraph->period];
        *total += stk_curve_cost(epigraph->curve, power);
    }
    return stk_sum_constant(level);
}

StkSum stk_formulate_priced_level(StkFormulation *formulation, const StkGroup *group, int t,
                                  gboolean is_called, double weight)
{
    const StkProblem *problem = formulation->problem;
    const StkGenerator *unit = group->unit;
    StkProgram *program = formulation->program;
    StkEpigraph epigraph = {
        .group = group, .curve = unit->cost[t], .period = t, .is_called = is_called};
    weight *= formulation->options.goal == STK_GOAL_LOSS ? problem->step : 0;
    if (stk_period_is_frozen(formulation, t) && (!is_called || problem->sells_reserve)) {
        double cost;
        StkSum level = find_frozen_level(formulation, &epigraph, &cost);
        program->offset += weight * cost;
        return level;
    }

    gboolean is_curved = weight > 0 && !is_straight(&epigraph);
    Tangent first = tangent_at(epigraph.curve, unit->pmin[t]);
    stk_program_add_cost(program, weight * first.cost, group->cells[t].on);
    if (is_curved && group->cells[t].on.count == 0 && !formulation->has_zones)
        return add_segments(formulation, &epigraph, weight);

    epigraph.level = stk_program_add_column(program, STK_COLUMN_REAL, 0,
                                            (unit->pmax[t] - unit->pmin[t]) * group->size,
                                            label_level(&epigraph, -1));
    stk_program_add_cost(program, weight * first.slope, epigraph.level);
    if (is_curved)
        add_epigraph(formulation, &epigraph, weight, is_called ? "callcost" : "cost");
    if (!is_called)
        group->cells[t].excess = epigraph.excess;
    return epigraph.level;
}

static void add_curve_terms(StkProgram *program, const StkGroup *group, int t,
                            const StkCurve *curve, StkSum excess, double factor)
{
    Tangent first = tangent_at(curve, group->unit->pmin[t]);
    stk_program_add_term(program, factor * first.cost, group->cells[t].on);
    stk_program_add_term(program, factor * first.slope, group->cells[t].above);
    stk_program_add_term(program, factor, excess);
}

void stk_add_running_cost_terms(StkFormulation *formulation, const StkGroup *group, int t)
{
    add_curve_terms(formulation->program, group, t, group->unit->cost[t], group->cells[t].excess,
                    1);
}

static gboolean fuel_is_summed(const StkSystem *system, int unit, int t)
{
    for (int k = system->memberships_from[unit]; k < system->memberships_from[unit + 1]; k++) {
        int c = system->memberships[k].coupling;
        if (system->couplings[c].amount == STK_AMOUNT_FUEL &&
            system->row_at[c * system->problem->n_periods + t] >= 0)
            return TRUE;
    }
    return FALSE;
}

void stk_formulate_fuel(StkFormulation *formulation, StkGroup *group)
{
    for (int t = 0; t < formulation->problem->n_periods; t++) {
        StkCell *cell = &group->cells[t];
        StkEpigraph epigraph = {group, &group->unit->burn, t, .level = cell->above};
        if (stk_sum_is_zero(cell->on) || is_straight(&epigraph) ||
            !fuel_is_summed(formulation->system, group->index, t))
            continue;
        if (stk_period_is_frozen(formulation, t)) {
            Tangent first = tangent_at(epigraph.curve, group->unit->pmin[t]);
            double level = find_frozen_level(formulation, &epigraph, &cell->fuel.constant).constant;
            cell->fuel.constant -= first.cost * group->size + first.slope * level;
        } else {
            add_epigraph(formulation, &epigraph, 0, "fuel");
            cell->fuel = epigraph.excess;
        }
    }
}

void stk_add_fuel_terms(StkFormulation *formulation, const StkGroup *group, int t, double factor)
{
    add_curve_terms(formulation->program, group, t, &group->unit->burn, group->cells[t].fuel,
                    factor);
    stk_program_add_term(formulation->program,
                         factor * group->unit->start_fuel / formulation->problem->step,
                         group->cells[t].start);
}

void stk_formulation_separate_tangents(StkFormulation *formulation, const double *solution,
                                       StkRows *cuts)
{
    for (guint k = 0; k < formulation->epigraphs->len; k++) {
        const StkEpigraph *epigraph = &g_array_index(formulation->epigraphs, StkEpigraph, k);
        const StkGenerator *unit = epigraph->group->unit;
        int t = epigraph->period;
        double on = stk_sum_value(epigraph->group->cells[t].on, solution);
        if (on < 1e-3)
            continue;
        double level = stk_sum_value(epigraph->level, solution);
        Cut cut = make_cut(formulation, epigraph, MIN(unit->pmin[t] + level / on, unit->pmax[t]));
        double missed = cut.level * level + cut.on * on - stk_sum_value(epigraph->excess, solution);
        if (missed > MAX(allowed_error(formulation, epigraph) * ceil(on - 1e-6),
                         ROUNDING * fabs(cut.level * level)))
            write_cut(formulation->program, epigraph, cut, cuts);
    }
}
