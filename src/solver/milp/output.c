/* Output and reserve of a group. The ramp inequalities follow Damcı-Kurt et al. 2016, and the
 * limits around starts and stops Gentile, Morales-España and Ramos 2017 and Pan and Guan 2016. */
#include "solver/milp/formulation-private.h"

#include "model/sizes.h"

#include <math.h>

double stk_limit_in_period(const StkGenerator *unit, double limit, int t)
{
    return CLAMP(limit, unit->pmin[t], unit->pmax[t]);
}

void stk_add_power_terms(StkFormulation *formulation, const StkGroup *group, int t, double factor)
{
    stk_program_add_term(formulation->program, factor * group->unit->pmin[t], group->cells[t].on);
    stk_program_add_term(formulation->program, factor, group->cells[t].above);
}

/* How far below pmax a unit stays in period `t` if it started `age` periods before. */
static double loss_after_start(const StkGenerator *unit, int t, int age)
{
    if (age > t)
        return 0;
    double most = stk_limit_in_period(unit, unit->startup_limit, t - age);
    return MAX(0, unit->pmax[t] - most - (age > 0 ? age * unit->ramp_up : 0));
}

/* What a ceiling bounds: the output of a group in one period, or that plus its reserve. */
typedef struct {
    StkFormulation *formulation;
    const StkGroup *group;
    int t;
    double stop_limit; /* of that in the last period of a run */
} Ceiling;

static Ceiling ceiling_of(StkFormulation *formulation, const StkGroup *group, int t,
                          gboolean with_reserve)
{
    return (Ceiling){formulation, group, t,
                     with_reserve ? group->unit->shutdown_reserve_limit
                                  : group->unit->shutdown_limit};
}

/* How far below pmax a unit stays if its last period on is `lead` periods later. */
static double loss_before_stop(const Ceiling *ceiling, int lead)
{
    const StkGenerator *unit = ceiling->group->unit;
    if (ceiling->t + lead + 1 >= ceiling->formulation->problem->n_periods)
        return 0;
    double most = stk_limit_in_period(unit, ceiling->stop_limit, ceiling->t + lead);
    return MAX(0, unit->pmax[ceiling->t] - most - (lead > 0 ? lead * unit->ramp_down : 0));
}

/* Adds `sign` times the room above pmin, given the last `n_starts` chances of a start and the next
 * `n_stops` of a stop. If together they are no more than the minimum up time, at most one occurs.
 */
static void add_room_terms(const Ceiling *ceiling, int n_starts, int n_stops, double sign)
{
    const StkGenerator *unit = ceiling->group->unit;
    const StkCell *cells = ceiling->group->cells;
    StkProgram *program = ceiling->formulation->program;
    int t = ceiling->t;
    stk_program_add_term(program, sign * (unit->pmax[t] - unit->pmin[t]), cells[t].on);
    for (int age = 0; age < n_starts; age++) {
        double loss = loss_after_start(unit, t, age);
        if (loss == 0)
            break;
        stk_program_add_term(program, -sign * loss, cells[t - age].start);
    }
    for (int lead = 0; lead < n_stops; lead++) {
        double loss = loss_before_stop(ceiling, lead);
        if (loss == 0)
            break;
        stk_program_add_term(program, -sign * loss, cells[t + lead + 1].stop);
    }
}

/* For a unit that may run for a single period: the first of the two limits in full, and what the
 * other takes beyond it. */
static void add_short_run_terms(const Ceiling *ceiling, gboolean start_first, double sign)
{
    StkProgram *program = ceiling->formulation->program;
    const StkCell *cell = &ceiling->group->cells[ceiling->t];
    double start = loss_after_start(ceiling->group->unit, ceiling->t, 0);
    double stop = loss_before_stop(ceiling, 0);
    add_room_terms(ceiling, start_first, !start_first, sign);
    if (start_first && stop > start)
        stk_program_add_term(program, sign * (start - stop), cell[1].stop);
    if (!start_first && start > stop)
        stk_program_add_term(program, sign * (stop - start), cell->start);
}

/* The room under the ramp-up, start-up and shut-down limits. */
static void add_ceiling_terms(const Ceiling *ceiling, double sign)
{
    if (ceiling->group->min_up > 1)
        add_room_terms(ceiling, ceiling->group->min_up - 1, 1, sign);
    else
        add_short_run_terms(ceiling, TRUE, sign);
}

void stk_add_capacity_terms(StkFormulation *formulation, const StkGroup *group, int t)
{
    Ceiling ceiling = ceiling_of(formulation, group, t, TRUE);
    stk_program_add_term(formulation->program, group->unit->pmin[t], group->cells[t].on);
    if (formulation->problem->ramp_limits_reserve)
        add_ceiling_terms(&ceiling, 1);
    else
        add_room_terms(&ceiling, 0, 0, 1);
}

/* Whether both limits of a one-period run bind, which takes two rows. */
static gboolean has_two_ceilings(const Ceiling *ceiling)
{
    return ceiling->group->min_up == 1 &&
           loss_after_start(ceiling->group->unit, ceiling->t, 0) > 0 &&
           loss_before_stop(ceiling, 0) > 0;
}

static gboolean rise_can_bind(const StkGroup *group, int t)
{
    const StkGenerator *unit = group->unit;
    if (t == 0)
        return unit->initial_power + unit->ramp_up < unit->pmax[0];
    return unit->pmin[t - 1] + unit->ramp_up < unit->pmax[t] &&
           !stk_sum_is_zero(group->cells[t - 1].on);
}

/* Whether the ramp-up, start-up and shut-down limits apply to `reach`, and not to `above` alone. */
static gboolean limits_reach(const StkFormulation *formulation, const StkCell *cell)
{
    return cell->has_reach && formulation->problem->ramp_limits_reserve;
}

static void add_ceiling(const Ceiling *ceiling, StkSum level)
{
    StkProgram *program = ceiling->formulation->program;
    stk_program_add_term(program, 1, level);
    add_ceiling_terms(ceiling, -1);
    stk_program_end_row(program, -INFINITY, 0);

    if (has_two_ceilings(ceiling)) {
        stk_program_add_term(program, 1, level);
        add_short_run_terms(ceiling, FALSE, -1);
        stk_program_end_row(program, -INFINITY, 0);
    }
}

static void add_ceilings(StkFormulation *formulation, const StkGroup *group, int t)
{
    StkProgram *program = formulation->program;
    const StkCell *cell = &group->cells[t];
    Ceiling output = ceiling_of(formulation, group, t, FALSE);
    Ceiling reach = ceiling_of(formulation, group, t, TRUE);
    if (limits_reach(formulation, cell))
        add_ceiling(&reach, cell->reach);
    if (!limits_reach(formulation, cell) || output.stop_limit < reach.stop_limit)
        add_ceiling(&output, cell->above);

    int n_stops = 0;
    while (n_stops < group->min_up && loss_before_stop(&output, n_stops) > 0)
        n_stops++;
    if (n_stops > 1) {
        stk_program_add_term(program, 1, cell->above);
        add_room_terms(&output, group->min_up - n_stops, n_stops, -1);
        stk_program_end_row(program, -INFINITY, 0);
    }

    if (cell->has_reach && !limits_reach(formulation, cell)) {
        stk_program_add_term(program, 1, cell->reach);
        add_room_terms(&reach, 0, 0, -1);
        stk_program_end_row(program, -INFINITY, 0);
    }
}

static void add_ramp_up(StkFormulation *formulation, const StkGroup *group, int t)
{
    StkProgram *program = formulation->program;
    const StkGenerator *unit = group->unit;
    const StkCell *cell = &group->cells[t];
    if (!rise_can_bind(group, t))
        return;
    gboolean with_reserve = limits_reach(formulation, cell);
    stk_program_add_term(program, 1, with_reserve ? cell->reach : cell->above);
    if (t == 0) {
        stk_program_add_term(program, unit->pmin[0] - unit->initial_power - unit->ramp_up,
                             cell->on);
    } else {
        double rise = unit->ramp_up + unit->pmin[t - 1] - unit->pmin[t];
        double first = stk_limit_in_period(unit, unit->startup_limit, t) - unit->pmin[t];
        stk_program_add_term(program, -1, group->cells[t - 1].above);
        stk_program_add_term(program, -rise, cell->on);
        stk_program_add_term(program, rise - first, cell->start);
        double stop_limit = ceiling_of(formulation, group, t, with_reserve).stop_limit;
        double last = stk_limit_in_period(unit, stop_limit, t) - unit->pmin[t];
        if (group->min_up > 1 && t + 1 < formulation->problem->n_periods && last < rise)
            stk_program_add_term(program, rise - last, group->cells[t + 1].stop);
    }
    stk_program_end_row(program, -INFINITY, 0);
}

static void add_ramp_down(StkFormulation *formulation, const StkGroup *group, int t)
{
    StkProgram *program = formulation->program;
    const StkGenerator *unit = group->unit;
    const StkCell *cell = &group->cells[t];
    if (!((t > 0 ? unit->pmax[t - 1] : unit->initial_power) - unit->ramp_down > unit->pmin[t]))
        return;
    stk_program_add_term(program, -1, cell->above);
    if (t == 0) {
        stk_program_add_term(program, unit->initial_power - unit->ramp_down - unit->pmin[0],
                             cell->on);
    } else {
        const StkCell *before = &group->cells[t - 1];
        double fall = unit->ramp_down + unit->pmin[t] - unit->pmin[t - 1];
        double last = stk_limit_in_period(unit, unit->shutdown_limit, t - 1) - unit->pmin[t - 1];
        stk_program_add_term(program, 1, before->above);
        stk_program_add_term(program, -fall, before->on);
        stk_program_add_term(program, fall - last, cell->stop);
        double first = stk_limit_in_period(unit, unit->startup_limit, t - 1) - unit->pmin[t - 1];
        if (group->min_up > 1 && first < fall)
            stk_program_add_term(program, fall - first, before->start);
    }
    stk_program_end_row(program, -INFINITY, 0);
}

/* The stretches of output between the zones, as low:high. */
static GArray *find_bands(const StkGenerator *unit, int t)
{
    GArray *bands = g_array_new(FALSE, FALSE, sizeof(StkPoint));
    StkPoint band;
    double most;
    stk_unit_output_range(unit, t, &band.x, &most);
    for (int k = 0; k < unit->n_zones; k++) {
        StkPoint zone = unit->zones[k];
        if (zone.y <= band.x + STK_MW_TOLERANCE || zone.x >= most - STK_MW_TOLERANCE)
            continue;
        band.y = MAX(zone.x, band.x);
        g_array_append_val(bands, band);
        band.x = MIN(zone.y, most);
    }
    band.y = most;
    g_array_append_val(bands, band);
    return bands;
}

/* One column for each zone, which is 1 if output lies above it. */
static void add_zones(StkFormulation *formulation, const StkGroup *group, int t)
{
    StkProgram *program = formulation->program;
    const StkCell *cell = &group->cells[t];
    g_autoptr(GArray) bands = find_bands(group->unit, t);
    const StkPoint *band = (StkPoint *)bands->data;
    g_autofree StkSum *reached = g_new(StkSum, bands->len);
    reached[0] = cell->on;
    for (guint k = 1; k < bands->len; k++) {
        reached[k] = stk_program_add_column(program, STK_COLUMN_WHOLE, 0, 1,
                                            (StkLabel){"band", group->index, t, (int)k});
        stk_program_add_term(program, 1, reached[k]);
        stk_program_add_term(program, -1, reached[k - 1]);
        stk_program_end_row(program, -INFINITY, 0);
    }
    stk_add_power_terms(formulation, group, t, 1);
    for (guint k = 0; k < bands->len; k++)
        stk_program_add_term(program, (k > 0 ? band[k - 1].x : 0) - band[k].x, reached[k]);
    stk_program_end_row(program, 0, INFINITY);

    stk_add_power_terms(formulation, group, t, 1);
    for (guint k = 0; k < bands->len; k++)
        stk_program_add_term(program, (k > 0 ? band[k - 1].y : 0) - band[k].y, reached[k]);
    stk_program_end_row(program, -INFINITY, 0);
}

static void add_levels(StkFormulation *formulation, StkGroup *group, int t)
{
    const StkProblem *problem = formulation->problem;
    StkCell *cell = &group->cells[t];
    gboolean sells =
        problem->sells_reserve && problem->reserve[t] > 0 && group->unit->holds_reserve;
    Ceiling ceiling = ceiling_of(formulation, group, t, TRUE);
    double called = sells ? problem->call_probability : 0;
    cell->above = stk_formulate_priced_level(formulation, group, t, FALSE, 1 - called);
    cell->has_reach = sells || (problem->ramp_limits_reserve && group->unit->holds_reserve &&
                                stk_reserve_matters(formulation, t) &&
                                (rise_can_bind(group, t) || has_two_ceilings(&ceiling)));
    if (!cell->has_reach)
        return;
    cell->reach = stk_formulate_priced_level(formulation, group, t, TRUE, called);
    stk_program_add_term(formulation->program, 1, cell->reach);
    stk_program_add_term(formulation->program, -1, cell->above);
    stk_program_end_row(formulation->program, 0, INFINITY);
}

void stk_formulate_output(StkFormulation *formulation, StkGroup *group)
{
    const StkProblem *problem = formulation->problem;
    for (int t = 0; t < problem->n_periods; t++) {
        if (stk_sum_is_zero(group->cells[t].on))
            continue;
        add_levels(formulation, group, t);
        gboolean is_frozen = stk_period_is_frozen(formulation, t);
        if (!is_frozen || group->cells[t].reach.count > 0)
            add_ceilings(formulation, group, t);
        if (group->has_ramps &&
            (!is_frozen || (t > 0 && !stk_period_is_frozen(formulation, t - 1)))) {
            add_ramp_up(formulation, group, t);
            add_ramp_down(formulation, group, t);
        }
        if (!is_frozen && group->unit->n_zones > 0)
            add_zones(formulation, group, t);
    }
}
