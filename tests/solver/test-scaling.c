/* The answer does not depend on the currency or on the size of the plant. */
#include "exhaustive.h"
#include "scaled-case.h"

#include "solver/search.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

#define GAP 1e-5

static StkCase *dong_with_fuel_limit(void)
{
    StkCase *input = stk_test_case_new("760.7 604 840 905.6 807.2 639.3");
    stk_test_set_series(input, STK_SERIES_RESERVE, "60.9 48.3 67.2 72.4 64.6 51.1");
    stk_test_add_unit(input, "G0", "pmin=16 pmax=55 min_up=2 min_down=3 initial_hours=9");
    stk_test_add_unit(
        input, "G1",
        "pmin=24 pmax=80 no_load_cost=14950000 linear_cost=500000 min_up=3 min_down=2 "
        "hot_start_cost=25375000 initial_hours=9 quadratic_cost=1187.25 ramp_up=24 ramp_down=24");
    stk_test_add_unit(input, "G2",
                      "pmin=40 pmax=200 no_load_cost=3050000 linear_cost=1025000 min_up=4 "
                      "min_down=4 hot_start_cost=41275000 initial_hours=-9 quadratic_cost=522.5");
    stk_test_add_unit(
        input, "G3",
        "pmin=228 pmax=455 no_load_cost=11525000 linear_cost=875000 min_up=2 min_down=2 "
        "hot_start_cost=37925000 initial_hours=9 ramp_up=220 ramp_down=220 max_energy=1365");
    stk_test_add_unit(input, "G4",
                      "pmin=28 pmax=55 no_load_cost=7750000 linear_cost=1475000 min_up=4 "
                      "min_down=2 hot_start_cost=91725000 initial_hours=9 ramp_up=18 ramp_down=18");
    stk_test_add_unit(input, "G5",
                      "pmin=39 pmax=130 no_load_cost=7150000 linear_cost=1300000 min_up=2 "
                      "min_down=4 hot_start_cost=119625000 initial_hours=-5");
    stk_test_add_unit(
        input, "G6",
        "pmin=136 pmax=455 no_load_cost=11900000 linear_cost=850000 min_up=1 min_down=2 "
        "hot_start_cost=114600000 initial_hours=9 ramp_up=134 ramp_down=134");
    stk_test_add_unit(input, "Unserved", "pmax=9999 linear_cost=75000000");
    return input;
}

static StkCase *dong_with_ramps(void)
{
    StkCase *input = stk_test_case_new("217.7 261.6 229.1 251 218.6 184.8 150.5 120.3");
    stk_test_set_series(input, STK_SERIES_RESERVE, "17.4 20.9 18.3 20.1 17.5 14.8 12 9.6");
    stk_test_add_unit(
        input, "G0",
        "pmin=26 pmax=130 no_load_cost=21800000 linear_cost=1175000 min_up=3 min_down=3 "
        "hot_start_cost=58700000 initial_hours=5 quadratic_cost=137 ramp_up=47 ramp_down=47");
    stk_test_add_unit(input, "G1",
                      "pmin=39 pmax=130 no_load_cost=20725000 linear_cost=1750000 min_up=3 "
                      "hot_start_cost=24700000 initial_hours=9 quadratic_cost=1212.75");
    stk_test_add_unit(input, "G2",
                      "pmin=65 pmax=130 no_load_cost=4300000 linear_cost=1625000 "
                      "hot_start_cost=59750000 initial_hours=-9 quadratic_cost=724.25");
    return input;
}

static StkCase *dearest_unserved_energy(void)
{
    StkCase *input = stk_test_case_new("711.1 855 931 1005.1 1032.7 1050");
    stk_test_set_series(input, STK_SERIES_RESERVE, "56.9 68.4 74.5 80.4 82.6 84");
    stk_test_add_unit(input, "G0",
                      "pmin=16 pmax=80 no_load_cost=398000000 linear_cost=26000000 min_up=4 "
                      "min_down=2 hot_start_cost=3108000000 initial_hours=9 quadratic_cost=41340");
    stk_test_add_unit(
        input, "G1",
        "pmin=40 pmax=80 no_load_cost=885000000 linear_cost=86000000 min_up=2 min_down=1 "
        "hot_start_cost=4738000000 initial_hours=9 quadratic_cost=46750 max_energy=240");
    stk_test_add_unit(input, "G2",
                      "pmin=40 pmax=200 no_load_cost=327000000 linear_cost=90000000 min_up=4 "
                      "min_down=2 hot_start_cost=315000000 initial_hours=9");
    stk_test_add_unit(input, "G3", "pmax=130 min_up=1 min_down=2 initial_hours=-9");
    stk_test_add_unit(input, "G4",
                      "pmin=136 pmax=455 no_load_cost=254000000 linear_cost=31000000 min_up=3 "
                      "min_down=2 hot_start_cost=3031000000 initial_hours=-5 quadratic_cost=16500");
    stk_test_add_unit(input, "G5",
                      "pmax=55 no_load_cost=74000000 linear_cost=61000000 min_up=2 min_down=3 "
                      "hot_start_cost=1787000000 initial_hours=-9");
    stk_test_add_unit(input, "Unserved", "pmax=99999 linear_cost=1e+12");
    return input;
}

static void expect_proved(StkCase *taken, double optimum)
{
    g_autoptr(StkCase) input = taken;
    for (int k = 0; k < 4; k++) {
        double gap = k < 2 ? 1e-3 : GAP;
        g_autoptr(StkRun) run = solve_with(input, k % 2 ? "milp" : "auto", gap);
        g_assert_cmpint(run->result->outcome, ==, STK_OUTCOME_OPTIMAL);
        g_assert_cmpfloat(run->result->bound, <=, optimum * (1 + 1e-9));
        g_assert_cmpfloat_with_epsilon(run->result->value, optimum, gap * optimum);
    }
}

static void test_large_money(void)
{
    expect_proved(dong_with_fuel_limit(), 3777125331.03);
    expect_proved(dong_with_ramps(), 2636940185.67);
    expect_proved(dearest_unserved_energy(), 9.9064e13);
}

static const double factors[][2] = {
    {1e-3, 1},    {25000, 1},  {1e6, 1},    {1, 1e-3},    {1, 1e3},
    {1e-3, 1e-3}, {1e6, 1e-3}, {1e-3, 1e3}, {25000, 1e3},
};

/* `slack` is the share by which the values may differ. */
static void expect_scaled(const StkRun *plain, guint32 seed, const char *method, double slack)
{
    const double *factor = factors[seed % G_N_ELEMENTS(factors)];
    g_autoptr(StkCase) input = stk_test_scaled_case(plain->problem->input, factor[0], factor[1]);
    g_autoptr(StkRun) run = solve_with(input, method, GAP);
    double value = as_loss(run, run->result->value) / factor[0] / factor[1];
    double bound = as_loss(run, run->result->bound) / factor[0] / factor[1];
    double expected = as_loss(plain, plain->result->value);
    double margin = 0.01 + 1e-7 * fabs(expected);
    if (run->result->outcome == plain->result->outcome && !(bound > expected + margin) &&
        !(fabs(value - expected) > slack * fabs(expected) + margin))
        return;
    g_test_fail_printf("seed %u, money x %g, power x %g: %s is %s with loss %.4f and bound %.4f, "
                       "against %s with %.4f",
                       seed, factor[0], factor[1], method,
                       stk_outcome_choices[run->result->outcome].key, value, bound,
                       stk_outcome_choices[plain->result->outcome].key, expected);
}

static void check_proving_method(guint32 seed, const char *method)
{
    g_autoptr(StkCase) input =
        (seed % 2 ? awkward_case : awkward_system)(seed, 3 + (int)(seed % 3), 4 + (int)(seed % 5));
    g_autoptr(StkRun) plain = solve_with(input, "milp", GAP / 10);
    expect_scaled(plain, seed, method, 1.1 * GAP);
}

static void test_proving_method(gconstpointer method)
{
    for_each_seed(18, check_proving_method, method);
}

/* They prove nothing and their random walks may part, but not by much on so small a case. */
static void test_papers_methods(void)
{
    guint32 seed = 4;
    for (const StkMethod *const *method = stk_methods(); *method; method++) {
        int count = g_test_thorough() ? G_N_ELEMENTS(factors) : (method - stk_methods()) % 4 == 3;
        for (int k = 0; k < count && !(*method)->proves_bound; k++) {
            g_autoptr(StkCase) input = stk_test_random_case(
                ++seed, 3, 4, STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS);
            g_autoptr(StkRun) plain = solve_with(input, (*method)->name, GAP);
            expect_scaled(plain, seed, (*method)->name, 1e-3);
        }
    }
}

static void test_false_bound_is_a_defect(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=1e-5");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSearch) search = stk_search_new(problem, options, NULL, NULL);
    stk_search_prove_bound(search, 5.1e-4);
    g_test_expect_message(G_LOG_DOMAIN, G_LOG_LEVEL_CRITICAL, "The bound * is false*");
    stk_search_offer_commitment(search, (const guint8[]){TRUE});
    g_test_assert_expected_messages();
    g_autoptr(StkResult) result = stk_search_make_result(search);
    g_assert_cmpint(result->outcome, ==, STK_OUTCOME_FEASIBLE);
    g_assert_true(isnan(result->bound));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/scaling/large-money", test_large_money);
    g_test_add_data_func("/scaling/milp", "milp", test_proving_method);
    g_test_add_data_func("/scaling/auto", "auto", test_proving_method);
    g_test_add_func("/scaling/papers-methods", test_papers_methods);
    g_test_add_func("/scaling/false-bound-is-a-defect", test_false_bound_is_a_defect);
    return g_test_run();
}
