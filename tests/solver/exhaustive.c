#include "exhaustive.h"

#include "solver/dispatch/convex.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"
#include "support/seeds.h"

#include <math.h>

static void set_pattern(StkSchedule *schedule, int unit, guint pattern)
{
    for (int t = 0; t < schedule->n_periods; t++)
        schedule->on[unit * schedule->n_periods + t] = (pattern >> t) & 1;
}

/* The on/off patterns, as bits, that the checker does not rule out whatever the outputs. */
static GArray *list_patterns(const StkProblem *problem, int unit)
{
    GArray *patterns = g_array_new(FALSE, FALSE, sizeof(guint));
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    for (guint pattern = 0; pattern < 1U << problem->n_periods; pattern++) {
        set_pattern(schedule, unit, pattern);
        g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
        gboolean is_allowed = TRUE;
        for (guint k = 0; k < verdict->faults->len; k++) {
            const StkFault *fault = verdict->faults->pdata[k];
            if (fault->rule == STK_RULE_AVAILABILITY || fault->rule == STK_RULE_MIN_UP ||
                fault->rule == STK_RULE_MIN_DOWN || fault->rule == STK_RULE_SWITCHES)
                is_allowed = is_allowed && g_array_index(fault->units, int, 0) != unit;
        }
        if (is_allowed)
            g_array_append_val(patterns, pattern);
    }
    return patterns;
}

/* The first cell whose output lies inside a zone, or -1. */
static int find_trespass(const StkProblem *problem, const StkSchedule *schedule, StkPoint *zone)
{
    for (int cell = 0; cell < problem->n_units * problem->n_periods; cell++) {
        const StkGenerator *unit = &problem->units[cell / problem->n_periods];
        for (int k = 0; k < unit->n_zones && schedule->on[cell]; k++) {
            *zone = unit->zones[k];
            if (zone->x + 1e-5 < schedule->power[cell] && schedule->power[cell] < zone->y - 1e-5)
                return cell;
        }
    }
    return -1;
}

/* stk_dispatch() stops at its first way around the zones; this tries both sides of each. Takes
 * `ranges`. */
static void offer_every_dispatch(StkSearch *search, StkSchedule *schedule, StkRange *ranges)
{
    const StkProblem *problem = stk_search_problem(search);
    const StkSystem *system = stk_search_system(search);
    StkPoint zone;
    g_autoptr(StkPrices) prices = stk_prices_new(system);
    g_autoptr(StkConvex) convex = stk_convex_new(system, schedule, prices, NULL);
    if (stk_convex_solve(convex, ranges)) {
        g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
        int cell = find_trespass(problem, schedule, &zone);
        if (cell < 0) {
            if (isinf(stk_search_offer(search, schedule)))
                stk_search_dispatch_and_offer(search, schedule);
        } else if ((problem->for_profit ? -1 : 1) * verdict->value < stk_search_best_loss(search)) {
            StkRange *above = stk_ranges_copy(system, ranges);
            above[cell].low = zone.y;
            ranges[cell].high = zone.x;
            offer_every_dispatch(search, schedule, above);
            offer_every_dispatch(search, schedule, g_steal_pointer(&ranges));
        }
    }
    g_free(ranges);
}

static void set_commitment(StkSchedule *schedule, const GPtrArray *patterns, guint number)
{
    for (int i = 0; i < schedule->n_units; i++) {
        const GArray *own = patterns->pdata[i];
        set_pattern(schedule, i, g_array_index(own, guint, number % own->len));
        number /= own->len;
    }
}

double exhaustive_loss(const StkProblem *problem)
{
    g_autoptr(GPtrArray) patterns = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    guint n_commitments = 1;
    for (int i = 0; i < problem->n_units; i++) {
        GArray *own = list_patterns(problem, i);
        n_commitments *= own->len;
        g_ptr_array_add(patterns, own);
    }
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    for (guint number = 0; number < n_commitments; number++) {
        set_commitment(schedule, patterns, number);
        offer_every_dispatch(search, schedule,
                             stk_ranges_new(stk_search_system(search), schedule->on));
    }
    return stk_search_best_loss(search);
}

static void reverse_start_costs(StkUnit *unit)
{
    if (unit->cold_start_cost > unit->hot_start_cost) {
        double hot = unit->hot_start_cost;
        unit->hot_start_cost = unit->cold_start_cost;
        unit->cold_start_cost = hot;
    }
}

static void twist_unit(GRand *random, StkCase *input, StkUnit *unit)
{
    int n_periods = input->profile->n_periods;
    int t = g_rand_int_range(random, 1, n_periods + 1);
    StkPoint zone = {unit->pmin * 0.5, unit->pmin + 0.15 * (unit->pmax - unit->pmin)};
    switch (g_rand_int_range(random, 0, 12)) {
    case 0:
    case 1:
    case 2:
        reverse_start_costs(unit);
        break;
    case 3:
        *(g_rand_boolean(random) ? &unit->startup_limit : &unit->shutdown_limit) = unit->pmin * 0.9;
        break;
    case 4:
        g_array_append_val(unit->prohibited_zones, zone);
        break;
    case 5:
        stk_profile_add_availability(input->profile, unit->name, t, t, STK_STATUS_OUTAGE);
        break;
    case 6:
        stk_profile_add_availability(input->profile, unit->name, t, t, STK_STATUS_DERATED)->pmin =
            unit->pmin * 0.5;
        break;
    case 7:
    case 8:
        if (isfinite(unit->shutdown_limit))
            unit->shutdown_reserve_limit = (unit->shutdown_limit + 3 * unit->pmax) / 4;
        if (unit->start_tiers->len > 1) {
            StkPoint early = {
                0, g_array_index(unit->start_tiers, StkPoint, unit->start_tiers->len - 1).y};
            g_array_prepend_val(unit->start_tiers, early);
        }
        break;
    default:
        break;
    }
}

static void copy_unit(StkCase *input, int from, int to)
{
    StkUnit **units = (StkUnit **)input->fleet->units->pdata;
    StkUnit *copy = stk_record_copy(units[from]);
    stk_set_text(&copy->name, units[to]->name);
    stk_record_free(units[to]);
    units[to] = copy;
    const StkInitialState *state =
        stk_profile_ensure_initial_state(input->profile, units[from]->name);
    StkInitialState *copied = stk_profile_ensure_initial_state(input->profile, copy->name);
    copied->initial_hours = state->initial_hours;
    copied->initial_power = state->initial_power;
}

StkCase *awkward_case(guint32 seed, int n_units, int n_periods)
{
    /* Only units without these rules are merged. */
    guint unmergeable = STK_TEST_RAMPS | STK_TEST_START_STOP_LIMITS | STK_TEST_SWITCHES |
                        STK_TEST_ZONES | STK_TEST_ENERGY | STK_TEST_AVAILABILITY;
    gboolean has_copies = seed % 4 == 0;
    StkCase *input = stk_test_random_mix(seed, n_units, n_periods,
                                         STK_TEST_ALL_RULES & ~(has_copies ? unmergeable : 0));
    g_autoptr(GRand) random = g_rand_new_with_seed(seed * 7 + 1);
    for (int i = 0; i < n_units && seed % 2 == 0; i++)
        twist_unit(random, input, input->fleet->units->pdata[i]);
    for (int i = 1; i < n_units && has_copies; i++) {
        if (i % 4 != 3)
            copy_unit(input, i - 1, i);
    }
    return input;
}

StkCase *awkward_system(guint32 seed, int n_units, int n_periods)
{
    StkCase *input = awkward_case(seed, n_units, n_periods);
    stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
    if (seed % 8 == 0)
        copy_unit(input, 0, n_units - 1);
    return input;
}

StkCase *awkward_grid(guint32 seed, int n_units, int n_periods)
{
    StkCase *input = awkward_case(seed, n_units, n_periods);
    guint rules = STK_TEST_WHOLE_GRID | (seed % 3 ? STK_TEST_UNSERVED : STK_TEST_WHOLE_SYSTEM);
    const double *demand = input->profile->series[STK_SERIES_DEMAND];
    if (!demand || !isfinite(demand[0]))
        rules &= ~STK_TEST_BUS_DEMAND;
    stk_test_add_system(input, seed, rules | STK_TEST_BY_TOSS);
    return input;
}

StkRun *solve_with(const StkCase *input, const char *method, double gap)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_set_text(&options->method, method);
    options->gap = gap;
    g_autoptr(GError) error = NULL;
    StkRun *run = stk_solve(input, options, NULL, &error);
    g_assert_no_error(error);
    return run;
}

double as_loss(const StkRun *run, double value)
{
    return run->problem->for_profit ? -value : value;
}

void for_each_seed(guint count, SeedFunc check, const char *method)
{
    const char *range = g_getenv("STOKER_SEEDS");
    char *rest = NULL;
    guint first = range ? (guint)g_ascii_strtoull(range, &rest, 10) : 1;
    count = stk_test_n_seeds(count);
    if (rest && *rest == ':')
        count = (guint)g_ascii_strtoull(rest + 1, NULL, 10);
    for (guint seed = first; seed < first + count; seed++)
        check(seed, method);
}
