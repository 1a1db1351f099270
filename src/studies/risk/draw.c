#include "studies/risk/draw.h"

#include "model/parallel.h"
#include "model/sizes.h"
#include "solver/auto/auto.h"
#include "solver/unit-rules.h"
#include "studies/risk/redispatch.h"
#include "studies/risk/starts.h"

#include <string.h>

/* Energy that is borrowed from next week costs this many times the dearest, within these shares of
 * the price of unserved energy. */
#define BORROWING_FACTOR 2
#define LEAST_BORROWING_SHARE 0.01
#define MOST_BORROWING_SHARE 0.5

StkTester *stk_tester_new(const StkRun *run, double unserved_price, gboolean recommits)
{
    StkTester *tester = g_new0(StkTester, 1);
    g_autoptr(StkEvents) nothing = stk_events_new_calm(run->problem);
    double borrowing_price =
        CLAMP(BORROWING_FACTOR * stk_dearest_energy(run->problem),
              LEAST_BORROWING_SHARE * unserved_price, MOST_BORROWING_SHARE * unserved_price);

    tester->stakes = (StkStakes){stk_run_ref(run), unserved_price, borrowing_price, recommits};
    tester->calm = stk_redispatch(&tester->stakes, nothing, run->result->schedule);

    /* A run that sheds load to hold its reserve has no cost to compare with. */
    const StkTotals *planned = &run->verdict->total;
    const double *calm = tester->calm->figures;
    if (calm[STK_DRAW_EASE] < STK_N_EASES &&
        fabs(planned->unserved - calm[STK_DRAW_UNSERVED]) < STK_LEVEL_TOLERANCE) {
        tester->holding_cost = planned->cost - planned->unserved_cost - calm[STK_DRAW_COST] +
                               unserved_price * calm[STK_DRAW_UNSERVED];
        tester->holding_income = planned->income - calm[STK_DRAW_INCOME];
    }
    return tester;
}

void stk_tester_free(StkTester *tester)
{
    stk_run_unref((StkRun *)tester->stakes.run);
    stk_draw_free(tester->calm);
    g_free(tester);
}

/* Adds the MW by which each cause leaves period `t` worse off than planned, and returns the sum. */
static double weigh_causes(const StkStakes *stakes, const StkEvents *events, int t, double *weights)
{
    const StkProblem *problem = stakes->run->problem;
    gsize n_periods = problem->n_periods;
    double demand = fmax(0, problem->demand[t] * (events->demand[t] - 1)), renewables = 0, sum = 0;

    for (int i = 0; i < problem->n_units; i++) {
        const StkGenerator *unit = &problem->units[i];
        gboolean was_at_hand =
            stakes->run->result->schedule->on[i * n_periods + t] ||
            ((stakes->recommits || stk_unit_is_quick(unit)) && unit->forced[t] != STK_FORCED_OFF);
        double lost = events->out[i * n_periods + t] && was_at_hand ? unit->pmax[t] : 0;
        weights[i] += lost;
        sum += lost;
    }
    for (int i = 0; i < problem->n_renewables; i++)
        renewables += problem->renewables[i].high[t] - events->renewable[i * n_periods + t];
    weights[problem->n_units + STK_CAUSE_DEMAND] += demand;
    weights[problem->n_units + STK_CAUSE_RENEWABLES] += fmax(0, renewables);
    return sum + demand + fmax(0, renewables);
}

/* Shares each period's unserved energy among what went wrong in it. Where nothing did, a store or a
 * ramp has carried the trouble there, and all that went wrong in the week shares it. */
static void blame_lost_load(const StkTester *tester, const StkEvents *events, StkDraw *draw)
{
    const StkProblem *problem = tester->stakes.run->problem;
    int n_causes = problem->n_units + STK_N_OTHER_CAUSES;
    double *planned = &draw->by_cause[problem->n_units + STK_CAUSE_SCHEDULE];
    g_autofree double *weights = g_new(double, n_causes);

    for (int t = 0; t < problem->n_periods; t++) {
        double anyway = fmin(draw->unserved[t], tester->calm->unserved[t]);
        double energy = problem->step * (draw->unserved[t] - anyway);
        *planned += problem->step * anyway;
        if (energy == 0)
            continue;

        memset(weights, 0, n_causes * sizeof(double));
        double sum = weigh_causes(&tester->stakes, events, t, weights);
        gboolean is_carried = sum == 0;
        for (int other = 0; is_carried && other < problem->n_periods; other++)
            sum += weigh_causes(&tester->stakes, events, other, weights);
        for (int cause = 0; sum > 0 && cause < n_causes; cause++)
            draw->by_cause[cause] += energy * weights[cause] / sum;
        *planned += sum > 0 ? 0 : energy;
    }
}

/* What each unit was to earn above its running cost while it is out. */
static void blame_lost_margin(const StkRun *run, const StkEvents *events, StkDraw *draw)
{
    const StkProblem *problem = run->problem;
    const StkSchedule *plan = run->result->schedule;

    for (int i = 0; i < problem->n_units; i++) {
        for (int t = 0; t < stk_run_week_periods(run); t++) {
            gsize cell = (gsize)i * problem->n_periods + t;
            if (events->out[cell] && plan->on[cell])
                draw->by_cause[i] +=
                    problem->step * (problem->price[t] * plan->power[cell] -
                                     stk_curve_cost(problem->units[i].cost[t], plan->power[cell]));
        }
    }
}

/* The best commitment with the events known; NULL if none is found. */
static StkSchedule *solve_afresh(const StkStakes *stakes, const StkEvents *events,
                                 const StkOptions *options, GCancellable *cancellable)
{
    StkSolveHooks hooks = {.cancellable = cancellable};
    g_autoptr(StkWorkers) workers = stk_workers_new(stk_options_threads(options));
    StkSchedule *best = NULL;

    for (StkEase ease = STK_EASE_NOTHING;
         !best && ease <= STK_EASE_SURPLUS && !g_cancellable_is_cancelled(cancellable); ease++) {
        g_autoptr(StkScenario) scenario = stk_scenario_new_open(stakes, events, ease);
        g_autoptr(StkSearch) search = stk_search_new(&scenario->problem, options, NULL, &hooks);
        stk_method_auto.run(search);
        best = stk_search_copy_best(search);
    }
    return best;
}

/* The run's own commitment is among the choices, and stands if it loses less load. */
static StkDraw *recommit(const StkStakes *stakes, const StkEvents *events,
                         const StkSchedule *schedule)
{
    g_autoptr(StkDraw) fresh = schedule ? stk_redispatch(stakes, events, schedule) : NULL;
    gboolean is_found = fresh && fresh->figures[STK_DRAW_EASE] < STK_N_EASES;
    if (is_found && fresh->figures[STK_DRAW_UNSERVED] == 0)
        return g_steal_pointer(&fresh);

    g_autoptr(StkDraw) kept = stk_redispatch(stakes, events, stakes->run->result->schedule);
    kept->figures[STK_DRAW_KEPT] = !is_found;
    gboolean is_better = kept->figures[STK_DRAW_EASE] < STK_EASE_LIMITS && is_found &&
                         kept->figures[STK_DRAW_UNSERVED] < fresh->figures[STK_DRAW_UNSERVED] &&
                         kept->figures[STK_DRAW_COST] < fresh->figures[STK_DRAW_COST];
    return is_better || !is_found ? g_steal_pointer(&kept) : g_steal_pointer(&fresh);
}

static StkDraw *copy_calm(const StkTester *tester)
{
    const StkProblem *problem = tester->stakes.run->problem;
    StkDraw *draw = g_memdup2(tester->calm, sizeof *draw);

    draw->unserved = g_memdup2(draw->unserved, problem->n_periods * sizeof(double));
    draw->by_bus = g_memdup2(draw->by_bus, problem->n_buses * sizeof(double));
    draw->by_cause = g_new0(double, problem->n_units + STK_N_OTHER_CAUSES);
    return draw;
}

StkDraw *stk_tester_draw(const StkTester *tester, const StkEvents *events,
                         const StkOptions *options, GCancellable *cancellable)
{
    const StkStakes *stakes = &tester->stakes;
    StkDraw *draw = NULL;

    if (events->is_calm) {
        draw = copy_calm(tester);
    } else if (stakes->recommits) {
        g_autoptr(StkSchedule) schedule = solve_afresh(stakes, events, options, cancellable);
        if (g_cancellable_is_cancelled(cancellable))
            return NULL;
        draw = recommit(stakes, events, schedule);
    } else {
        draw = stk_redispatch(stakes, events, stakes->run->result->schedule);
    }
    draw->figures[STK_DRAW_COST] += tester->holding_cost;
    draw->figures[STK_DRAW_INCOME] += tester->holding_income;
    if (stakes->run->problem->must_serve)
        blame_lost_load(tester, events, draw);
    else
        blame_lost_margin(stakes->run, events, draw);
    return draw;
}
