#include "studies/risk/redispatch.h"

#include "model/sizes.h"
#include "solver/dispatch.h"
#include "solver/unit-rules.h"
#include "studies/risk/starts.h"

#include <string.h>

/* Dispatches of one draw. Before the last, every quick unit that could help is started. */
#define MOST_ROUNDS 3
/* Power is scarce where its price is this many times that of borrowing, which only lost load brings
 * about. */
#define SCARCE_FACTOR 1.5
/* Quick units start before more is imported at this many times their cost. */
#define DEAR_FACTOR 2

typedef struct {
    const StkStakes *stakes;
    const StkEvents *events;
    const StkProblem *problem; /* the run's */
    const StkSchedule *plan;
    guint8 *on;
    int planned_starts; /* of the commitment after the failures */
    double quick_cost;  /* of a MWh from the dearest quick unit */
    StkEase ease;
    /* Of the last dispatch. */
    double *need;   /* MW unserved, by period */
    guint8 *useful; /* by bus and period: whether more power there would serve more load */
} Redispatch;

static StkDraw *draw_new(const StkProblem *problem)
{
    StkDraw *draw = g_new0(StkDraw, 1);

    draw->unserved = g_new0(double, problem->n_periods);
    draw->by_bus = g_new0(double, problem->n_buses);
    draw->by_cause = g_new0(double, problem->n_units + STK_N_OTHER_CAUSES);
    return draw;
}

void stk_draw_free(StkDraw *draw)
{
    g_free(draw->unserved);
    g_free(draw->by_bus);
    g_free(draw->by_cause);
    g_free(draw);
}

static int count_starts(const Redispatch *self)
{
    const StkProblem *problem = self->problem;
    int n_counted = stk_run_week_periods(self->stakes->run), starts = 0;

    for (int i = 0; i < problem->n_units; i++) {
        const guint8 *on = self->on + (gsize)i * problem->n_periods;
        for (int t = 0; stk_unit_is_quick(&problem->units[i]) && t < n_counted; t++)
            starts += on[t] && !(t > 0 ? on[t - 1] : problem->units[i].initial_hours > 0);
    }
    return starts;
}

/* What an asset other than a unit can be counted on for. */
static double count_on(const Redispatch *self, int number, int t)
{
    const StkProblem *problem = self->problem;
    const StkAsset *asset = &problem->assets[number];
    gsize n_periods = problem->n_periods;

    if (asset->kind == STK_ASSET_RENEWABLE)
        return self->events->renewable[asset->index * n_periods + t];
    if (asset->kind == STK_ASSET_TRADE)
        return problem->trades[asset->index].import_price[t] > DEAR_FACTOR * self->quick_cost
                   ? fmax(0, stk_schedule_power(self->plan, asset)[t])
                   : problem->trades[asset->index].max_import[t];
    return asset->kind == STK_ASSET_STORE ? problem->stores[asset->index].max_discharge[t]
                                          : problem->stations[asset->index].pmax[t];
}

/* Starts what is needed even if every store and river could give its most, which saves the
 * dispatch that would only show it. */
static void start_for_capacity(Redispatch *self)
{
    const StkProblem *problem = self->problem;
    gsize n_periods = problem->n_periods;
    g_autofree double *low = g_new(double, n_periods), *high = g_new(double, n_periods);

    for (int t = 0; t < problem->n_periods; t++) {
        self->need[t] = problem->demand[t] * self->events->demand[t];
        for (int asset = problem->n_units; asset < problem->n_assets; asset++)
            self->need[t] -= count_on(self, asset, t);
    }
    for (int i = 0; i < problem->n_units; i++) {
        stk_unit_reach(problem, i, self->on + i * n_periods, self->events->out + i * n_periods, low,
                       high);
        for (gsize t = 0; t < n_periods; t++)
            self->need[t] -= high[t];
    }
    stk_start_quick_units(self->stakes, self->events, self->on, self->need, NULL);
}

static StkSchedule *make_hint(const Redispatch *self, const StkProblem *problem)
{
    StkSchedule *schedule = stk_schedule_for(problem);
    gsize n_periods = problem->n_periods;

    memcpy(schedule->on, self->on, problem->n_units * n_periods);
    for (int d = 0; d < STK_N_DECISIONS; d++)
        if (schedule->n_rows[d] == self->plan->n_rows[d] && d != STK_OUTPUT_UNSERVED)
            memcpy(stk_schedule_row(schedule, d, 0), stk_schedule_row(self->plan, d, 0),
                   schedule->n_rows[d] * n_periods * sizeof(double));
    return schedule;
}

static void read_unserved(Redispatch *self, const StkSchedule *schedule, StkDraw *draw)
{
    const StkProblem *problem = self->problem;
    int n_loads = schedule->n_rows[STK_OUTPUT_UNSERVED];

    for (int t = 0; t < problem->n_periods; t++) {
        gboolean counts = t < stk_run_week_periods(self->stakes->run);
        self->need[t] = 0;
        for (int bus = 0; bus < n_loads; bus++) {
            double unserved = stk_schedule_row(schedule, STK_OUTPUT_UNSERVED, bus)[t];
            unserved = unserved > STK_MW_TOLERANCE ? unserved : 0;
            self->need[t] += unserved;
            draw->by_bus[bus] += counts ? problem->step * unserved : 0;
        }
        draw->unserved[t] = counts ? self->need[t] : 0;
        draw->figures[STK_DRAW_UNSERVED] += problem->step * draw->unserved[t];
        draw->figures[STK_DRAW_LOST_HOURS] += problem->step * (draw->unserved[t] > 0);
    }
}

/* NULL if the checker finds a fault. */
static StkDraw *read_draw(Redispatch *self, const StkScenario *scenario,
                          const StkSchedule *schedule)
{
    const StkProblem *problem = &scenario->problem;
    double borrowed = 0;
    g_autoptr(StkVerdict) verdict = stk_scenario_check(scenario, schedule, &borrowed);
    if (verdict->faults->len > 0)
        return NULL;

    StkDraw *draw = draw_new(problem);
    double *figures = draw->figures;
    read_unserved(self, schedule, draw);
    /* What is borrowed from a look-ahead costs the week nothing. */
    figures[STK_DRAW_COST] =
        verdict->total.cost + (stk_run_looks_ahead(self->stakes->run) ? 0 : borrowed);
    figures[STK_DRAW_INCOME] = verdict->total.income;
    for (int asset = self->problem->n_assets; asset < problem->n_assets; asset++) {
        figures[STK_DRAW_COST] -= verdict->by_asset[asset].cost;
        figures[STK_DRAW_SURPLUS] -= verdict->by_asset[asset].energy;
    }
    if (isinf(self->problem->overload_price))
        figures[STK_DRAW_COST] -= verdict->total.overload_cost;
    figures[STK_DRAW_STARTS] = MAX(0, count_starts(self) - self->planned_starts);
    figures[STK_DRAW_EASE] = self->ease;
    return draw;
}

static void find_useful(Redispatch *self, const StkPrices *prices)
{
    const StkProblem *problem = self->problem;
    double scarce = SCARCE_FACTOR * self->stakes->borrowing_price;

    for (int bus = 0; bus < problem->n_buses; bus++) {
        for (int t = 0; t < problem->n_periods; t++) {
            double price = stk_price_at_bus(prices, bus, t);
            self->useful[bus * problem->n_periods + t] =
                isnan(price) ? self->need[t] > 0 : price > scarce;
        }
    }
}

static gboolean has_least_powers(const StkProblem *problem)
{
    for (int i = 0; i < problem->n_stores; i++)
        if (problem->stores[i].min_charge > 0 || problem->stores[i].min_discharge > 0)
            return TRUE;
    for (int i = 0; i < problem->n_stations; i++)
        if (problem->stations[i].pmin > 0)
            return TRUE;
    return FALSE;
}

/* With `keeps_modes`, pumps and turbines run when the plan has them run. */
static StkDraw *dispatch_once(Redispatch *self, gboolean keeps_modes)
{
    g_autoptr(StkScenario) scenario =
        stk_scenario_new(self->stakes, self->events, self->on, self->ease);
    g_autoptr(StkSystem) system = stk_system_new(&scenario->problem);
    g_autoptr(StkSchedule) schedule = make_hint(self, &scenario->problem);
    g_autoptr(StkPrices) prices = stk_prices_new(system);

    if (!(keeps_modes ? stk_dispatch_near : stk_dispatch)(system, schedule, prices, NULL))
        return NULL;

    StkDraw *draw = read_draw(self, scenario, schedule);
    if (draw && draw->figures[STK_DRAW_UNSERVED] > 0)
        find_useful(self, prices);
    return draw;
}

static StkDraw *dispatch_easing(Redispatch *self, StkEase most)
{
    /* Choosing the modes again takes ten dispatches, so it is kept for when load is at stake. */
    if (self->problem->must_serve && self->ease == STK_EASE_NOTHING &&
        has_least_powers(self->problem)) {
        g_autoptr(StkDraw) draw = dispatch_once(self, TRUE);
        if (draw && draw->figures[STK_DRAW_UNSERVED] == 0)
            return g_steal_pointer(&draw);
    }
    for (; self->ease <= most; self->ease++) {
        StkDraw *draw = dispatch_once(self, FALSE);
        if (draw)
            return draw;
    }
    return NULL;
}

/* `all` also starts units where a store could be filled for later, or a ramp begun. */
static gboolean start_more(Redispatch *self, gboolean all)
{
    for (int t = 0; all && t < self->problem->n_periods; t++)
        self->need[t] = G_MAXFLOAT;
    return stk_start_quick_units(self->stakes, self->events, self->on, self->need, self->useful);
}

StkDraw *stk_redispatch(const StkStakes *stakes, const StkEvents *events, const StkSchedule *plan)
{
    const StkProblem *problem = stakes->run->problem;
    gsize cells = (gsize)problem->n_units * problem->n_periods;
    g_autofree guint8 *on = g_new0(guint8, cells + 1);
    g_autofree double *need = g_new0(double, problem->n_periods);
    g_autofree guint8 *useful = g_new0(guint8, (gsize)problem->n_buses * problem->n_periods);
    Redispatch self = {stakes, events, problem, plan, on, .need = need, .useful = useful};
    gboolean may_start = FALSE;

    for (gsize cell = 0; cell < cells; cell++)
        on[cell] = plan->on[cell] && !events->out[cell];
    for (const StkGenerator *unit = problem->units; unit < problem->units + problem->n_units;
         unit++) {
        if (!problem->must_serve || !stk_unit_is_quick(unit))
            continue;
        may_start = TRUE;
        if (unit->pmax[0] > 0)
            self.quick_cost =
                fmax(self.quick_cost, stk_curve_cost(unit->cost[0], unit->pmax[0]) / unit->pmax[0]);
    }
    self.planned_starts = count_starts(&self);
    if (may_start)
        start_for_capacity(&self);

    StkDraw *best = dispatch_easing(&self, STK_N_EASES - 1);
    if (!best) {
        best = draw_new(problem);
        best->figures[STK_DRAW_EASE] = STK_N_EASES;
    }
    for (int round = 2; round <= MOST_ROUNDS && may_start && best->figures[STK_DRAW_UNSERVED] > 0;
         round++) {
        if (!start_more(&self, round == MOST_ROUNDS))
            continue;
        /* A start is no reason to give up a rule. */
        StkDraw *draw = dispatch_easing(&self, MAX(self.ease, STK_EASE_SURPLUS));
        if (!draw)
            break;
        gboolean gains = draw->figures[STK_DRAW_UNSERVED] <
                         best->figures[STK_DRAW_UNSERVED] - STK_LEVEL_TOLERANCE;
        stk_draw_free(gains ? best : draw);
        best = gains ? draw : best;
    }
    return best;
}
