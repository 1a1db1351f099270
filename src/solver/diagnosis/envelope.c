#include "solver/diagnosis/envelope.h"

#include "model/sizes.h"
#include "solver/award-rules.h"
#include "solver/diagnosis/evidence.h"
#include "solver/milp/states.h"

#include <math.h>

/* The widest of the checker's tolerances for a member's amount. */
#define AWARD_TOLERANCE (10 * STK_MW_TOLERANCE)

/* One unit's part of the envelope. Outputs are those it has if it is on. */
typedef struct {
    const StkGenerator *unit;
    int n_periods;
    guint8 *states;
    double *least, *most;
    double *reach; /* output plus reserve under the ramp rule */
} Range;

/* What stk_unit_states() does not know: no switches at all, and the time to ramp down to a stop. */
static void fix_evident_states(const StkGenerator *unit, int n_periods, gint8 *fixed)
{
    gboolean is_ramping_down = unit->forced[0] != STK_FORCED_OFF;
    double power = unit->initial_power;
    for (int t = 0; t < n_periods; t++) {
        is_ramping_down = is_ramping_down && power > unit->shutdown_limit + STK_MW_TOLERANCE;
        power -= unit->ramp_down + STK_MW_TOLERANCE;
        if (unit->max_switches < 1)
            fixed[t] = unit->initial_hours > 0 ? STK_FORCED_ON : STK_FORCED_OFF;
        else
            fixed[t] = is_ramping_down ? STK_FORCED_ON : STK_FORCED_FREE;
    }
}

static void follow_ramps_forward(const Range *range)
{
    const StkGenerator *unit = range->unit;
    gboolean may_have_run = unit->initial_hours > 0;
    double least = isnan(unit->initial_power) ? -INFINITY : unit->initial_power;
    double most = isnan(unit->initial_power) ? INFINITY : unit->initial_power;
    for (int t = 0; t < range->n_periods; t++) {
        gboolean may_start = range->states[t] & STK_MAY_START;
        double top =
            MAX(may_start ? unit->startup_limit : 0, may_have_run ? most + unit->ramp_up : 0);
        gboolean is_last = t + 1 < range->n_periods && !(range->states[t + 1] & STK_MAY_BE_ON);
        range->reach[t] =
            MIN(unit->pmax[t], is_last ? MIN(top, unit->shutdown_reserve_limit) : top);
        if (is_last)
            top = MIN(top, unit->shutdown_limit);
        double bottom = may_start ? 0 : least - unit->ramp_down;
        stk_unit_output_range(unit, t, &least, &most);
        range->least[t] = least = MAX(least, bottom);
        range->most[t] = most = MIN(most, top);
        may_have_run = range->states[t] & STK_MAY_BE_ON;
    }
}

static void follow_ramps_backward(const Range *range)
{
    const StkGenerator *unit = range->unit;
    for (int t = range->n_periods - 2; t >= 0; t--) {
        guint8 next = range->states[t + 1];
        double top = MAX(next & STK_MAY_STOP ? unit->shutdown_limit : 0,
                         next & STK_MAY_BE_ON ? range->most[t + 1] + unit->ramp_down : 0);
        range->most[t] = MIN(range->most[t], top);
        if (!(next & STK_MAY_STOP))
            range->least[t] = MAX(range->least[t], range->least[t + 1] - unit->ramp_up);
    }
}

/* Adds to `capacity` and `room`, per period, the most output plus reserve and the most reserve. */
static gboolean add_unit(const StkSystem *system, int index, const Range *range,
                         StkEnvelope *envelope, double *capacity, double *room)
{
    const StkProblem *problem = system->problem;
    const StkGenerator *unit = range->unit;
    double tolerance = STK_MW_TOLERANCE * (problem->n_periods + 2);
    double energy = 0;
    for (int t = 0; t < problem->n_periods; t++) {
        gsize at = (gsize)index * problem->n_periods + t;
        if (!(range->states[t] & STK_MAY_BE_ON))
            continue;
        double top = problem->ramp_limits_reserve ? range->reach[t] : unit->pmax[t];
        capacity[t] += top;
        room[t] += unit->holds_reserve ? MAX(0, top - range->least[t]) : 0;
        envelope->highest->on[at] = TRUE;
        envelope->highest->power[at] = range->most[t];
        if (range->states[t] & STK_MAY_BE_OFF)
            continue;
        envelope->lowest->on[at] = TRUE;
        envelope->lowest->power[at] = range->least[t];
        energy += range->least[t] * problem->step;
        if (range->least[t] > range->most[t] + tolerance)
            return FALSE;
    }
    return energy <= stk_unit_most_energy(system, index) + 2 * tolerance;
}

static double beyond(double amount, double tolerance)
{
    return amount > tolerance ? amount : 0;
}

static double firm_reserve(const StkProblem *problem, int t)
{
    return isinf(problem->reserve_shortfall_price) ? problem->reserve[t] : 0;
}

static StkMiss find_miss(const StkSystem *system, StkEnvelope *envelope, int t, double capacity,
                         double room)
{
    const StkProblem *problem = system->problem;
    for (int r = 0; r < system->n_resources; r++) {
        StkSupplyRange own = stk_resource_supply(system, r, t);
        double *highest =
            stk_system_series(system, envelope->highest, problem->n_units + r, STK_AMOUNT_POWER);
        if (!highest)
            continue;
        highest[t] = own.most;
        stk_system_series(system, envelope->lowest, problem->n_units + r, STK_AMOUNT_POWER)[t] =
            own.least;
    }
    double most = system->supply[t].most;
    double least = system->supply[t].least;
    room += system->supply[t].spinning;
    capacity += most;
    for (int i = 0; i < problem->n_units; i++) {
        most += envelope->highest->power[(gsize)i * problem->n_periods + t];
        least += envelope->lowest->power[(gsize)i * problem->n_periods + t];
    }
    /* Each member may use the tolerance. */
    double tolerance = STK_MW_TOLERANCE * (system->n_members + 2);
    StkMiss miss = {.surplus = beyond(least - problem->demand[t], tolerance)};
    if (problem->must_serve) {
        miss.unserved = beyond(problem->demand[t] - most, tolerance);
        double spare = MAX(0, MIN(capacity - (problem->demand[t] - miss.unserved), room));
        miss.missing_reserve = beyond(firm_reserve(problem, t) - spare, tolerance);
    }
    return miss;
}

/* The most of a product that a member could hold in period `t`, if it held nothing else. */
static double most_award(const StkSystem *system, const StkEnvelope *envelope, int member, int t,
                         int product)
{
    const StkProblem *problem = system->problem;
    if (member < problem->n_units) {
        gboolean may_run = envelope->highest->on[member * problem->n_periods + t];
        return fmax(stk_most_award(system, member, t, product, may_run),
                    stk_most_award(system, member, t, product, FALSE));
    }
    const int *from = &system->variables_from[(member - problem->n_units) * problem->n_periods + t];
    double most = 0;
    for (const StkVariable *v = system->variables + from[0]; v < system->variables + from[1]; v++)
        most += v->amount == STK_AMOUNT_AWARD + product ? v->factor * v->upper : 0;
    return most;
}

/* The two sides bound a sum that grows with every member's output, but say nothing of starts. */
static void find_row_misses(const StkSystem *system, StkEnvelope *envelope, int c)
{
    const StkCoupling *coupling = &system->couplings[c];
    int product = stk_coupling_product(coupling);
    if (coupling->amount == STK_AMOUNT_STARTS || coupling->amount == STK_AMOUNT_FUEL)
        return;
    double tolerance = STK_MW_TOLERANCE;
    for (int k = coupling->first_share; k < coupling->end_share; k++) {
        StkShare share = system->shares[k];
        if (share.weight < 0)
            return;
        tolerance += AWARD_TOLERANCE * share.weight;
        for (int t = 0; t < system->problem->n_periods && product >= 0; t++)
            stk_system_series(system, envelope->highest, share.member, coupling->amount)[t] =
                most_award(system, envelope, share.member, t, product);
    }
    for (int r = coupling->first_row; r < coupling->end_row; r++) {
        const StkCouplingRow *row = &system->rows[r];
        double margin = tolerance * (row->end - row->first);
        if (isinf(row->excess_price) &&
            stk_system_sum(system, envelope->lowest, c, row->first, row->end) > row->high + margin)
            envelope->row_misses[r] = 1;
        if (isinf(row->shortfall_price) &&
            stk_system_sum(system, envelope->highest, c, row->first, row->end) < row->low - margin)
            envelope->row_misses[r] = -1;
    }
}

StkEnvelope *stk_envelope_new(const StkSystem *system)
{
    const StkProblem *problem = system->problem;
    int n_periods = problem->n_periods;
    StkEnvelope *envelope = g_new0(StkEnvelope, 1);
    envelope->highest = stk_schedule_for(problem);
    envelope->lowest = stk_schedule_for(problem);
    envelope->misses = g_new0(StkMiss, n_periods);
    envelope->row_misses = g_new0(gint8, system->n_rows + 1);

    g_autofree gint8 *fixed = g_new(gint8, n_periods);
    g_autofree guint8 *states = g_new(guint8, n_periods);
    g_autofree double *least = g_new(double, n_periods);
    g_autofree double *most = g_new(double, n_periods);
    g_autofree double *reach = g_new(double, n_periods);
    g_autofree double *capacity = g_new0(double, n_periods);
    g_autofree double *room = g_new0(double, n_periods);
    for (int i = 0; i < problem->n_units && !envelope->has_broken_unit; i++) {
        Range range = {&problem->units[i], n_periods, states, least, most, reach};
        fix_evident_states(range.unit, n_periods, fixed);
        gboolean has_path = stk_unit_states(problem, range.unit, fixed, states);
        follow_ramps_forward(&range);
        follow_ramps_backward(&range);
        envelope->has_broken_unit =
            !has_path || !add_unit(system, i, &range, envelope, capacity, room);
    }
    for (int t = 0; t < n_periods && !envelope->has_broken_unit; t++)
        envelope->misses[t] = find_miss(system, envelope, t, capacity[t], room[t]);
    for (int c = 0; c < system->n_couplings && !envelope->has_broken_unit; c++)
        find_row_misses(system, envelope, c);
    return envelope;
}

void stk_envelope_free(StkEnvelope *envelope)
{
    stk_schedule_free(envelope->highest);
    stk_schedule_free(envelope->lowest);
    g_free(envelope->misses);
    g_free(envelope->row_misses);
    g_free(envelope);
}

double stk_envelope_energy_shortage(const StkSystem *system, const StkEnvelope *envelope)
{
    const StkProblem *problem = system->problem;
    if (!problem->must_serve || envelope->has_broken_unit)
        return 0;
    int n_periods = problem->n_periods;
    g_autofree double *left = g_memdup2(problem->demand, sizeof(double) * n_periods);
    double fuel = 0;
    for (int i = 0; i < problem->n_units; i++) {
        const double *most = envelope->highest->power + (gsize)i * n_periods;
        double energy = 0;
        for (int t = 0; t < n_periods; t++)
            energy += most[t] * problem->step;
        double allowed = stk_unit_most_energy(system, i);
        if (energy > allowed)
            fuel += allowed;
        for (int t = 0; t < n_periods && energy <= allowed; t++)
            left[t] -= most[t];
    }
    if (fuel == 0)
        return 0;
    double shortage = -fuel;
    for (int t = 0; t < n_periods; t++)
        shortage += MAX(0, left[t] - system->supply[t].most) * problem->step;
    return beyond(shortage, STK_MW_TOLERANCE * problem->n_periods * (system->n_members + 2));
}

StkMiss stk_miss_of_verdict(const StkProblem *problem, const StkVerdict *verdict, int t)
{
    double served = verdict->generation[t] + verdict->by_period[t].unserved / problem->step;
    StkMiss miss = {.surplus = beyond(served - problem->demand[t], STK_MW_TOLERANCE)};
    if (problem->must_serve) {
        miss.unserved = beyond(problem->demand[t] - served, STK_MW_TOLERANCE);
        miss.missing_reserve =
            beyond(firm_reserve(problem, t) - verdict->reserve[t], STK_MW_TOLERANCE);
    }
    return miss;
}
