/* One unit's rules, against the checker and against trying every row. */
#include "solver/methods/units/row.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

#define N_PERIODS 7
#define ROW_RULES                                                                                  \
    (STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS | STK_TEST_COOLING | STK_TEST_START_TIERS |         \
     STK_TEST_STOP_COSTS | STK_TEST_MUST_RUN | STK_TEST_AVAILABILITY | STK_TEST_SWITCHES |         \
     STK_TEST_SHORT_STEPS)

static void write_row(int bits, guint8 *row)
{
    for (int t = 0; t < N_PERIODS; t++)
        row[t] = (bits >> t) & 1;
}

static double switching_cost_by_checker(const StkProblem *problem, const guint8 *row)
{
    g_autoptr(StkSchedule) schedule = stk_schedule_new(problem->n_units, 0, N_PERIODS);
    for (int t = 0; t < N_PERIODS; t++) {
        schedule->on[t] = row[t];
        schedule->power[t] = row[t] * problem->units[0].pmin[t];
    }
    g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
    for (guint i = 0; i < verdict->faults->len; i++) {
        const StkFault *fault = verdict->faults->pdata[i];
        if (fault->rule != STK_RULE_DEMAND && fault->units->len > 0 &&
            g_array_index(fault->units, int, 0) == 0)
            return INFINITY;
    }
    return verdict->by_unit[0].start_cost + verdict->by_unit[0].stop_cost;
}

static void test_rows_agree_with_checker(void)
{
    int n_legal = 0;
    int n_illegal = 0;
    for (guint32 seed = 1; seed <= 60; seed++) {
        g_autoptr(StkCase) input = stk_test_random_case(seed, 2, N_PERIODS, ROW_RULES);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkSystem) system = stk_system_new(problem);
        g_autoptr(StkRules) rules = stk_rules_new(system);
        for (int bits = 0; bits < 1 << N_PERIODS; bits++) {
            guint8 row[N_PERIODS];
            write_row(bits, row);
            double expected = switching_cost_by_checker(problem, row);
            double cost = stk_row_cost(rules, &rules->units[0], row);
            g_assert_cmpint(!isinf(cost), ==, !isinf(expected));
            if (isfinite(expected))
                g_assert_cmpfloat_with_epsilon(cost, expected, 1e-6);
            *(isinf(cost) ? &n_illegal : &n_legal) += 1;
        }
    }
    g_assert_cmpint(MIN(n_legal, n_illegal), >, 500);
}

/* The fewest periods that a legal row has off where `wanted` is on; -1 if no row is legal. */
static int fewest_hours_lost(const StkRules *rules, int wanted)
{
    int fewest = -1;
    for (int bits = 0; bits < 1 << N_PERIODS; bits++) {
        guint8 row[N_PERIODS];
        write_row(bits, row);
        int lost = __builtin_popcount(wanted & ~bits);
        if (isfinite(stk_row_cost(rules, &rules->units[0], row)) && (fewest < 0 || lost < fewest))
            fewest = lost;
    }
    return fewest;
}

static void test_mending_finds_the_nearest_row(void)
{
    for (guint32 seed = 1; seed <= 60; seed++) {
        g_autoptr(StkCase) input = stk_test_random_case(seed, 2, N_PERIODS, ROW_RULES);
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkSystem) system = stk_system_new(problem);
        g_autoptr(StkRules) rules = stk_rules_new(system);
        StkRowRepairer *repairer = stk_row_repairer_new(rules);
        for (int wanted = 0; wanted < 1 << N_PERIODS; wanted += 3) {
            guint8 row[N_PERIODS];
            write_row(wanted, row);
            int fewest = fewest_hours_lost(rules, wanted);
            g_assert_cmpint(
                stk_row_repair(repairer, &rules->units[0], &(StkRowPreference){.state = 1}, row),
                ==, fewest >= 0);
            int lost = 0;
            for (int t = 0; t < N_PERIODS; t++)
                lost += ((wanted >> t) & 1) && !row[t];
            /* A switch limit is met by a weight, which may give up more than it must. */
            if (fewest >= 0 && isinf(problem->units[0].max_switches))
                g_assert_cmpint(lost, ==, fewest);
        }
        stk_row_repairer_free(repairer);
    }
}

static void test_ranges_follow_starts_and_stops(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 50 50 50 50 50");
    stk_test_add_unit(input, "G",
                      "pmin=10 pmax=100 ramp_up=30 ramp_down=20 startup_limit=25 "
                      "shutdown_limit=40 initial_hours=5 initial_power=55");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSystem) system = stk_system_new(problem);
    g_autoptr(StkRules) rules = stk_rules_new(system);
    StkOutputRange ranges[N_PERIODS];
    g_assert_cmpfloat(
        stk_row_ranges(rules, &rules->units[0], (guint8[]){1, 1, 0, 1, 1, 1, 1}, ranges), ==, 0);

    const double low[] = {35, 15, 0, 10, 10, 10, 10};
    const double high[] = {60, 40, 0, 25, 55, 85, 100};
    for (int t = 0; t < N_PERIODS; t++) {
        g_assert_cmpfloat(ranges[t].low, ==, low[t]);
        g_assert_cmpfloat(ranges[t].high, ==, high[t]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/methods/rows/agree-with-checker", test_rows_agree_with_checker);
    g_test_add_func("/methods/rows/mending-finds-the-nearest", test_mending_finds_the_nearest_row);
    g_test_add_func("/methods/rows/ranges-follow-starts-and-stops",
                    test_ranges_follow_starts_and_stops);
    return g_test_run();
}
