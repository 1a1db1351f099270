/* Walks renewables, stores, rivers and trades through the horizon. */
#include "model/check/checker.h"
#include "model/sizes.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

typedef struct {
    StkChecker *checker;
    int asset;
    const char *name;
    int t;
} Walk;

#define FAULT(walk, rule, mw, ...)                                                                 \
    stk_checker_fault((walk)->checker, rule, (walk)->t, (walk)->asset, mw, __VA_ARGS__)

static Walk walk_new(StkChecker *checker, StkAssetKind kind, int index)
{
    int asset = checker->problem->first_asset[kind] + index;

    return (Walk){checker, asset, checker->problem->assets[asset].name};
}

static const char *mw(const Walk *walk, double power)
{
    return stk_phrase_mw(walk->checker->words, power);
}

static const char *amount(const Walk *walk, double value, const char *measure)
{
    return stk_phrase_amount(walk->checker->words, value, measure);
}

static gboolean within(double value, double low, double high, double tolerance)
{
    return value >= low - tolerance && value <= high + tolerance;
}

static void check_range(const Walk *walk, StkRule rule, double power, double low, double high)
{
    if (!within(power, low, high, STK_MW_TOLERANCE))
        FAULT(walk, rule, fmax(low - power, power - high),
              _("%s gives %s, outside its output limits of %s to %s."), walk->name, mw(walk, power),
              mw(walk, low), mw(walk, high));
}

void stk_check_renewable(StkChecker *checker, int index)
{
    const StkProblem *problem = checker->problem;
    const StkSource *source = &problem->renewables[index];
    const double *power = stk_schedule_row(checker->schedule, STK_OUTPUT_RENEWABLE, index);
    Walk walk = walk_new(checker, STK_ASSET_RENEWABLE, index);

    for (int t = 0; t < problem->n_periods; t++) {
        StkTotals cell = {.running_cost = problem->step * power[t] * source->cost[t]};
        walk.t = t;
        check_range(&walk, STK_RULE_RENEWABLE, power[t], source->low[t], source->high[t]);
        checker->verdict->curtailed[t] += fmax(0, source->high[t] - power[t]);
        stk_checker_supply(checker, walk.asset, t, power[t], 0, &cell);
    }
}

void stk_check_trade(StkChecker *checker, int index)
{
    const StkProblem *problem = checker->problem;
    const StkExchange *trade = &problem->trades[index];
    const double *power = stk_schedule_row(checker->schedule, STK_OUTPUT_TRADE, index);
    Walk walk = walk_new(checker, STK_ASSET_TRADE, index);

    for (int t = 0; t < problem->n_periods; t++) {
        double price = power[t] > 0 ? trade->import_price[t] : trade->export_price[t];
        StkTotals cell = {.trade_cost = problem->step * power[t] * price};
        walk.t = t;
        if (!(power[t] <= trade->max_import[t] + STK_MW_TOLERANCE))
            FAULT(&walk, STK_RULE_POWER, power[t] - trade->max_import[t],
                  _("%s imports %s; its limit is %s."), walk.name, mw(&walk, power[t]),
                  mw(&walk, trade->max_import[t]));
        if (-power[t] > trade->max_export[t] + STK_MW_TOLERANCE)
            FAULT(&walk, STK_RULE_POWER, -power[t] - trade->max_export[t],
                  _("%s exports %s; its limit is %s."), walk.name, mw(&walk, -power[t]),
                  mw(&walk, trade->max_export[t]));
        stk_checker_supply(checker, walk.asset, t, power[t], 0, &cell);
    }
}

/* `held` follows from the flows, and `stated` is what the schedule says. */
static void check_contents(const Walk *walk, double held, double stated, double low, double high,
                           const char *measure)
{
    if (!within(held, low, high, STK_LEVEL_TOLERANCE))
        FAULT(walk, STK_RULE_LEVEL, 0, _("%s holds %s, outside its limits of %s to %s."),
              walk->name, amount(walk, held, measure), amount(walk, low, measure),
              amount(walk, high, measure));
    else if (!within(stated, held, held, STK_LEVEL_TOLERANCE))
        FAULT(walk, STK_RULE_LEVEL, 0, _("%s is said to hold %s, but its flows leave it %s."),
              walk->name, amount(walk, stated, measure), amount(walk, held, measure));
}

static void check_end(const Walk *walk, double held, double least, const char *measure)
{
    if (held < least - STK_LEVEL_TOLERANCE)
        FAULT(walk, STK_RULE_LEVEL, 0, _("%s ends with %s, but must end with at least %s."),
              walk->name, amount(walk, held, measure), amount(walk, least, measure));
}

/* Where reserve is paid for, only units sell it. */
static void supply_with_room(const Walk *walk, double power, double up, double down,
                             StkTotals *cell)
{
    const StkProblem *problem = walk->checker->problem;
    gboolean holds = problem->assets[walk->asset].holds_reserve;

    stk_checker_supply(walk->checker, walk->asset, walk->t, power,
                       holds && !problem->sells_reserve ? fmax(0, up) : 0, cell);
    stk_check_awards(walk->checker, walk->asset, walk->t, up, down);
}

static void check_store_flows(const Walk *walk, const StkStore *store, double power, double spill)
{
    int t = walk->t;
    double low = store->min_charge, high = store->max_charge[t];

    if (!(power <= STK_MW_TOLERANCE))
        check_range(walk, STK_RULE_POWER, power, store->min_discharge, store->max_discharge[t]);
    else if (power < -STK_MW_TOLERANCE && !within(-power, low, high, STK_MW_TOLERANCE))
        FAULT(walk, STK_RULE_POWER, fmax(low + power, -power - high),
              _("%s takes %s, outside its charging limits of %s to %s."), walk->name,
              mw(walk, -power), mw(walk, low), mw(walk, high));
    if (!within(spill, 0, store->inflow[t], STK_MW_TOLERANCE))
        FAULT(walk, STK_RULE_POWER, 0, _("%s spills %s; its inflow is %s."), walk->name,
              mw(walk, spill), mw(walk, store->inflow[t]));
}

void stk_check_store(StkChecker *checker, int index)
{
    const StkProblem *problem = checker->problem;
    const StkStore *store = &problem->stores[index];
    const double *power = stk_schedule_row(checker->schedule, STK_OUTPUT_STORAGE_POWER, index);
    const double *spill = stk_schedule_row(checker->schedule, STK_OUTPUT_STORAGE_SPILL, index);
    const double *stated = stk_schedule_row(checker->schedule, STK_OUTPUT_STORAGE_LEVEL, index);
    double into = store->charge_efficiency, out = store->discharge_efficiency;
    double level = store->cyclic ? stated[problem->n_periods - 1] : store->initial_level;
    Walk walk = walk_new(checker, STK_ASSET_STORE, index);

    for (int t = 0; t < problem->n_periods; t++) {
        double discharge = fmax(power[t], 0), charge = fmax(-power[t], 0), before = level;
        double low = store->min_level[t], high = store->capacity[t];

        walk.t = t;
        check_store_flows(&walk, store, power[t], spill[t]);
        level = level * store->retention +
                problem->step * (store->inflow[t] - spill[t] + charge * into - discharge / out);
        check_contents(&walk, level, stated[t], low, high, "MWh");

        StkTotals cell = {
            .running_cost =
                problem->step * (discharge * store->discharge_cost + charge * store->charge_cost),
            .stored_value = store->end_value * (level - before),
        };
        supply_with_room(
            &walk, power[t],
            fmin(store->max_discharge[t] - power[t], (level - low) * out / problem->reserve_hours),
            fmin(store->max_charge[t] + power[t], (high - level) / into / problem->reserve_hours),
            &cell);
    }
    check_end(&walk, level, store->final_level, "MWh");
}

static void check_station_flows(const Walk *walk, const StkStation *station, double power,
                                double spill, double outflow)
{
    if (!(fabs(power) <= STK_MW_TOLERANCE))
        check_range(walk, STK_RULE_POWER, power, station->pmin, station->pmax[walk->t]);
    if (!(spill >= -STK_MW_TOLERANCE))
        FAULT(walk, STK_RULE_POWER, 0, _("%s spills %s, which is less than nothing."), walk->name,
              amount(walk, spill, "m³/s"));
    if (outflow < station->min_outflow[walk->t] - STK_LEVEL_TOLERANCE)
        FAULT(walk, STK_RULE_OUTFLOW, 0, _("%s lets %s pass; its minimum outflow is %s."),
              walk->name, amount(walk, outflow, "m³/s"),
              amount(walk, station->min_outflow[walk->t], "m³/s"));
}

static void check_station(StkChecker *checker, int index, const double *arrivals)
{
    const StkProblem *problem = checker->problem;
    const StkStation *station = &problem->stations[index];
    const double *power = stk_schedule_row(checker->schedule, STK_OUTPUT_HYDRO_POWER, index);
    const double *spill = stk_schedule_row(checker->schedule, STK_OUTPUT_HYDRO_SPILL, index);
    const double *stated = stk_schedule_row(checker->schedule, STK_OUTPUT_HYDRO_VOLUME, index);
    const double *outflow = checker->verdict->outflow + (gsize)index * problem->n_periods;
    double volume = station->initial_volume;
    Walk walk = walk_new(checker, STK_ASSET_STATION, index);

    for (int t = 0; t < problem->n_periods; t++) {
        double gain = STK_HM3_PER_FLOW_HOUR * problem->step *
                      (station->inflow[t] + station->in_transit[t] + arrivals[t] - outflow[t]);
        StkTotals cell = {.stored_value = station->water_value * gain};

        walk.t = t;
        volume += gain;
        check_station_flows(&walk, station, power[t], spill[t], outflow[t]);
        check_contents(&walk, volume, stated[t], station->min_volume[t], station->max_volume[t],
                       "hm³");

        double energy =
            (volume - station->min_volume[t]) / STK_HM3_PER_FLOW_HOUR * station->mw_per_flow;
        supply_with_room(&walk, power[t],
                         fmin(station->pmax[t] - power[t], energy / problem->reserve_hours),
                         power[t], &cell);
    }
    check_end(&walk, volume, station->final_volume, "hm³");
}

void stk_check_rivers(StkChecker *checker)
{
    const StkProblem *problem = checker->problem;
    gsize n_periods = (gsize)problem->n_periods;
    g_autofree double *arrivals = g_new0(double, problem->n_stations *n_periods + 1);

    for (int i = 0; i < problem->n_stations; i++) {
        const StkStation *station = &problem->stations[i];
        for (gsize t = 0; t < n_periods; t++) {
            gsize cell = i * n_periods + t;
            double outflow = checker->schedule->hydro_power[cell] / station->mw_per_flow +
                             checker->schedule->hydro_spill[cell];
            checker->verdict->outflow[cell] = outflow;
            if (station->downstream >= 0 && t + station->delay < n_periods)
                arrivals[station->downstream * n_periods + t + station->delay] += outflow;
        }
    }
    for (int i = 0; i < problem->n_stations; i++)
        check_station(checker, i, arrivals + i * n_periods);
}
