/* Thermal units as PyPSA's generators. */
#include "io/peers/pypsa/writer.h"
#include "model/curve.h"
#include "model/sizes.h"

#include <glib/gi18n-lib.h>

#define LONG_AGO 10000 /* snapshots */

/* The line through the cost at the least and at the greatest output, without the square term. */
static void put_running_cost(const StkPypsaWriter *writer, const StkGenerator *unit, gboolean is_on)
{
    int n_periods = writer->problem->n_periods;
    g_autofree double *fixed = g_new(double, n_periods), *slope = g_new(double, n_periods);

    for (int t = 0; t < n_periods; t++) {
        const StkCurve *cost = unit->cost[t];
        StkCurve lines = {.points = cost->points, .n_points = cost->n_points};
        double low = unit->pmin[t], high = unit->pmax[t], at_low = stk_curve_at(&lines, low);
        double rise = high > low ? (stk_curve_at(&lines, high) - at_low) / (high - low) : 0;
        fixed[t] = cost->no_load + at_low - rise * low;
        slope[t] = cost->linear + rise;
        writer->scratch[t] = cost->quadratic;
        if (at_low + rise * (high - low) / 2 - stk_curve_at(&lines, (low + high) / 2) >
            1e-6 * (1 + fabs(at_low)))
            stk_pypsa_lose(writer, _("A cost curve becomes the straight line between its ends."),
                           unit->name);
    }
    stk_pypsa_put_values(writer->folder, "marginal_cost", slope, 1);
    if (stk_pypsa_most(writer, writer->scratch) > 0)
        stk_pypsa_put_values(writer->folder, "marginal_cost_quadratic", writer->scratch, 1);
    if (!is_on)
        stk_pypsa_put_values(writer->folder, "stand_by_cost", fixed, 1);
    else if (fabs(fixed[0]) > 1e-9)
        stk_pypsa_lose(
            writer,
            _("Units that always run lose their no-load cost, which only lowers the total."),
            unit->name);
}

static double snapshots_in(const StkPypsaWriter *writer, double hours)
{
    return fmin(ceil(hours / writer->problem->step - 1e-9), LONG_AGO);
}

static void put_commitment(const StkPypsaWriter *writer, const StkGenerator *unit, double p_nom)
{
    StkPypsaFolder *folder = writer->folder;
    double before =
        fmax(floor(fmin(fabs(unit->initial_hours) / writer->problem->step, LONG_AGO)), 1);
    double hot = unit->n_tiers > 0 ? unit->tiers[0].y : unit->hot;
    double cold = unit->n_tiers > 0 ? unit->tiers[unit->n_tiers - 1].y : unit->cold;
    double start = fmin(unit->startup_limit, p_nom), stop = fmin(unit->shutdown_limit, p_nom);

    stk_pypsa_put_number(folder, "min_up_time", snapshots_in(writer, unit->min_up));
    stk_pypsa_put_number(folder, "min_down_time", snapshots_in(writer, unit->min_down));
    stk_pypsa_put_number(folder, "up_time_before", unit->initial_hours > 0 ? before : 0);
    stk_pypsa_put_number(folder, "down_time_before", unit->initial_hours > 0 ? 0 : before);
    stk_pypsa_put_number(folder, "start_up_cost", cold + unit->start_fuel_cost[0]);
    stk_pypsa_put_number(folder, "shut_down_cost", unit->shutdown_cost);
    stk_pypsa_put_number(folder, "ramp_limit_start_up", start < p_nom ? start / p_nom : NAN);
    stk_pypsa_put_number(folder, "ramp_limit_shut_down", stop < p_nom ? stop / p_nom : NAN);
    if (hot != cold || stk_pypsa_most(writer, unit->start_fuel_cost) != unit->start_fuel_cost[0])
        stk_pypsa_lose(writer, _("Every start costs what a cold start does in the first period."),
                       unit->name);
    if (fmax(start - unit->ramp_up, stop - unit->ramp_down) > unit->pmin[0] + STK_MW_TOLERANCE)
        stk_pypsa_lose(
            writer,
            _("PyPSA’s ramp rows will also force a high output before a stop and after a start."),
            unit->name);
    if (isfinite(unit->max_switches))
        stk_pypsa_lose(writer, _("Limits on the number of starts and stops are left out."),
                       unit->name);
}

/* A unit's CO2 is that of its carrier, divided by its efficiency. */
static const char *put_carrier(const StkPypsaWriter *writer, const StkUnit *unit,
                               double *efficiency)
{
    const GPtrArray *units = writer->problem->input->fleet->units;
    double least = INFINITY;
    gboolean has_clean = FALSE;

    for (guint i = 0; i < units->len; i++) {
        const StkUnit *other = units->pdata[i];
        if (!g_str_equal(other->fuel, unit->fuel))
            continue;
        has_clean |= other->co2_rate == 0;
        least = other->co2_rate > 0 ? fmin(least, other->co2_rate) : least;
    }
    *efficiency = unit->co2_rate > 0 ? least / unit->co2_rate : NAN;
    if (unit->co2_rate == 0)
        return unit->fuel;

    g_autofree char *own =
        g_strstrip(g_strconcat(unit->fuel, has_clean || !*unit->fuel ? " CO2" : "", NULL));
    if (!stk_pypsa_has_row(writer->folder, "carriers", own)) {
        stk_pypsa_put_row(writer->folder, "carriers", own);
        stk_pypsa_put_number(writer->folder, "co2_emissions", least);
    }
    return g_string_chunk_insert_const(writer->texts, own);
}

void stk_pypsa_write_unit(const StkPypsaWriter *writer, int index)
{
    const StkGenerator *unit = &writer->problem->units[index];
    StkPypsaFolder *folder = writer->folder;
    double p_nom = stk_pypsa_most(writer, unit->pmax), efficiency = NAN;
    int n_periods = writer->problem->n_periods, n_held = 0, n_free = 0;

    stk_pypsa_put_at_bus(
        writer, "generators", unit->name, unit->bus,
        put_carrier(writer, writer->problem->input->fleet->units->pdata[index], &efficiency));
    for (int t = 0; t < n_periods; t++) {
        n_held += unit->forced[t] == STK_FORCED_ON;
        n_free += unit->forced[t] == STK_FORCED_FREE;
        writer->scratch[t] = unit->forced[t] == STK_FORCED_OFF ? 0 : unit->pmax[t];
    }
    stk_pypsa_put_text(folder, "committable", n_held == n_periods ? "False" : "True");
    stk_pypsa_put_number(folder, "p_nom", p_nom);
    stk_pypsa_put_values(folder, "p_min_pu", unit->pmin, stk_per_nominal(p_nom));
    stk_pypsa_put_values(folder, "p_max_pu", writer->scratch, stk_per_nominal(p_nom));
    stk_pypsa_put_number(folder, "efficiency", efficiency);
    stk_pypsa_put_number(folder, "ramp_limit_up",
                         unit->ramp_up < p_nom ? unit->ramp_up / p_nom : NAN);
    stk_pypsa_put_number(folder, "ramp_limit_down",
                         unit->ramp_down < p_nom ? unit->ramp_down / p_nom : NAN);
    stk_pypsa_put_number(folder, "p_init", unit->initial_power);
    stk_pypsa_put_number(folder, "e_sum_max", isfinite(unit->max_energy) ? unit->max_energy : NAN);
    put_running_cost(writer, unit, n_held == n_periods);
    if (n_held < n_periods)
        put_commitment(writer, unit, p_nom);
    else if (unit->initial_hours < 0)
        stk_pypsa_lose(writer, _("Units that must run throughout begin on, without a start."),
                       unit->name);
    if (n_held > 0 && n_held < n_periods)
        stk_pypsa_lose(writer, _("Units that must run for part of the time are free to stop."),
                       unit->name);
    if (n_held + n_free < n_periods)
        stk_pypsa_lose(writer, _("An outage becomes a maximum of 0 MW, and waives no other rule."),
                       unit->name);
    if (unit->n_zones > 0)
        stk_pypsa_lose(writer, _("Prohibited zones are left out."), unit->name);
}
