/* The prices of a result: which of the valid ones are given, and what they mean. */
#include "exhaustive.h"

#include "solver/dispatch/qp.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

static void expect_series(const double *values, const char *expected)
{
    g_auto(GStrv) cells = g_strsplit(expected, " ", -1);
    g_assert_nonnull(values);
    for (int t = 0; cells[t]; t++) {
        double value = g_ascii_strtod(cells[t], NULL);
        g_assert_cmpfloat_with_epsilon(values[t], value, 1e-5 * (1 + fabs(value)));
    }
}

static void test_ramp_met_exactly(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("90 90 90");
    stk_test_add_unit(
        input, "Alder",
        "pmin=10 pmax=100 linear_cost=10 ramp_up=20 initial_hours=5 initial_power=30");
    stk_test_add_unit(input, "Birch", "pmin=5 pmax=100 linear_cost=50");
    g_autoptr(StkRun) run = solve_with(input, "auto", 0);
    expect_series(run->result->marginal_price, "50 50 10");
}

static void test_lone_unit(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("40 60 80 100 70 40");
    stk_test_add_unit(input, "A", "pmin=10 pmax=100 linear_cost=25 ramp_up=20 ramp_down=30");
    for (const StkMethod *const *method = stk_methods(); *method; method++) {
        if (!(*method)->proves_bound)
            continue;
        g_autoptr(StkRun) run = solve_with(input, (*method)->name, 0);
        expect_series(run->result->marginal_price, "25 25 25 25 25 25");
    }
}

/* A ramp that holds a cheap unit back has a price that is not a matter of choice. */
static void test_binding_ramp_keeps_its_price(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 200");
    stk_test_add_unit(input, "A",
                      "pmax=300 linear_cost=10 ramp_up=50 must_run=yes initial_hours=1");
    stk_test_add_unit(input, "B", "pmax=300 linear_cost=30 must_run=yes");
    g_autoptr(StkRun) run = solve_with(input, "auto", 0);
    expect_series(run->result->marginal_price, "-10 30");
}

static StkCase *cheap_then_dear(const char *settings)
{
    StkCase *input = stk_test_case_new("50 150");
    stk_test_set(input, settings);
    stk_test_add_unit(input, "Cheap", "pmax=100 linear_cost=10 co2_rate=1 must_run=yes");
    stk_test_add_unit(input, "Dear", "pmax=200 linear_cost=40 co2_rate=0.4 must_run=yes");
    return input;
}

static void test_value_of_stored_energy(gconstpointer settings)
{
    g_autoptr(StkCase) input = cheap_then_dear(settings);
    stk_test_add(input, "storage", "Battery",
                 "max_discharge=90 max_charge=90 capacity=8 initial_level=0 "
                 "charge_efficiency=0.8 discharge_efficiency=0.9");
    g_autoptr(StkRun) run = solve_with(input, "milp", 0);
    expect_series(run->result->storage_value, "12.5 36");
}

/* An hm³ gives 1 / 0.0036 MWh at the upper station, and half as much again below. */
static void test_value_of_water(gconstpointer settings)
{
    g_autoptr(StkCase) input = cheap_then_dear(settings);
    stk_test_add(input, "hydro", "Upper",
                 "pmax=90 mw_per_flow=1 max_volume=1 initial_volume=0.018 final_volume=0 "
                 "downstream=Lower");
    stk_test_add(input, "hydro", "Lower", "pmax=90 mw_per_flow=0.5");
    g_autoptr(StkRun) run = solve_with(input, "milp", 0);
    expect_series(run->result->water_value, "16666.667 16666.667");
    g_assert_cmpfloat_with_epsilon(run->result->water_value[3], 20 / 0.0036, 0.01);
}

/* A tonne less moves 1 / 0.6 MWh to a unit that costs 30 more. */
static void test_price_of_limits(gconstpointer settings)
{
    g_autoptr(StkCase) input = cheap_then_dear(settings);
    double step = input->profile->settings->step_minutes / 60;
    g_autofree char *cap = g_strdup_printf("quantity=co2 max=%d", (int)(140 * step));
    stk_test_add(input, "limits", "Carbon", cap);
    stk_test_add(input, "limits", "Ample", "quantity=power max=1000");
    stk_test_add(input, "limits", "One", "quantity=running max=1 penalty=7");
    g_autoptr(StkRun) run = solve_with(input, "milp", 0);
    expect_series(run->result->limit_price, "50 50 0 0 7 7");
}

/* Only the cheap unit may hold it, and at the peak must step aside for the dear one to do so. */
static void test_price_of_a_product(gconstpointer settings)
{
    g_autoptr(StkCase) input = cheap_then_dear(settings);
    stk_test_add(input, "reserves", "Fast", "requirement=20 members=Cheap");
    g_autoptr(StkRun) run = solve_with(input, "milp", 0);
    expect_series(run->result->product_price, "0 30");
    expect_series(run->result->schedule->award, "20 20");
}

/* With the commitment fixed the loss is convex in the demand, so a valid price lies between its
 * slopes to either side. */
static void check_price_is_valid(guint32 seed, const char *method)
{
    g_autoptr(StkCase) input =
        stk_test_random_mix(seed, 3, 5, STK_TEST_COST_RULES & ~STK_TEST_ZONES);
    stk_test_add_system(input, seed,
                        (STK_TEST_WHOLE_SYSTEM & ~STK_TEST_LEAST_POWERS & ~STK_TEST_UNSERVED) |
                            STK_TEST_BY_TOSS);
    g_autoptr(StkRun) run = solve_with(input, method, 0.01);
    int t = (int)(seed % 5);
    double price = stk_run_is_valid(run) ? run->result->marginal_price[t] : NAN;
    for (int sign = -1; sign <= 1 && price > 0; sign += 2) {
        input->profile->series[STK_SERIES_DEMAND][t] =
            run->problem->input->profile->series[STK_SERIES_DEMAND][t] + sign * 0.5;
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkSearch) search = stk_search_new(problem, run->options, NULL, NULL);
        double loss = stk_search_offer_commitment(search, run->result->schedule->on);
        if (loss < run->result->value + sign * 0.5 * price * problem->step - 1e-3)
            g_test_fail_printf("seed %u: the price %g is not valid", seed, price);
    }
}

static void test_prices_are_valid(void)
{
    for_each_seed(25, check_price_is_valid, "milp");
}

static void add_at_two_steps(const char *name, GTestDataFunc test)
{
    g_autofree char *hourly = g_strdup_printf("/duals/%s/hours", name);
    g_autofree char *halves = g_strdup_printf("/duals/%s/half-hours", name);
    g_test_add_data_func(hourly, "step_minutes=60", test);
    g_test_add_data_func(halves, "step_minutes=30", test);
}

/* Like a period of a congested grid: a balance, and rows that weigh every column. The guess is the
 * solution without those, and some of them cannot be kept. */
static StkQp wide_programme(GRand *random)
{
    enum {
        N_COLUMNS = 800
    };
    StkQp qp = {0};
    stk_qp_add_row(&qp, 10 * N_COLUMNS, 10 * N_COLUMNS);
    gboolean is_curved = g_rand_boolean(random);
    for (int j = 0; j < N_COLUMNS; j++)
        stk_qp_add_column(&qp, 20, g_rand_double_range(random, 10, 90), is_curved * 0.01);
    stk_qp_add_terms(&qp, 1, 0, 0, N_COLUMNS);
    g_assert_true(stk_qp_solve(&qp, NULL));
    double squeeze = pow(10, g_rand_double_range(random, 0, 4.3));
    for (int n_lines = g_rand_int_range(random, 1, 8); n_lines > 0; n_lines--) {
        int r = stk_qp_add_row(&qp, -INFINITY, INFINITY);
        for (int j = 0; j < N_COLUMNS; j++)
            stk_qp_add_terms(&qp, g_rand_double_range(random, -1, 1), 0, j, j + 1);
        qp.rows[r].high = stk_qp_row_value(&qp, r) - squeeze * g_rand_double_range(random, -0.3, 1);
    }
    return qp;
}

/* No column would rather move at these duals. */
static void assert_optimal(const StkQp *qp)
{
    g_autofree double *paid = g_new0(double, qp->n_columns);
    for (int r = 0; r < qp->n_rows; r++) {
        const StkQpRow *row = &qp->rows[r];
        g_assert_cmpfloat(stk_qp_row_value(qp, r), <=, row->high + 1e-5);
        g_assert_cmpfloat(stk_qp_row_value(qp, r), >=, row->low - 1e-5);
        for (int k = row->first_term; k < row->end_term && !isnan(row->dual); k++)
            paid[qp->terms[k].column] += row->dual * qp->terms[k].factor;
    }
    for (int j = 0; j < qp->n_columns; j++) {
        StkQpColumn column = qp->columns[j];
        double gain = paid[j] - column.slope - column.curvature * column.value;
        g_assert_cmpfloat(gain * (gain > 0 ? column.width - column.value : -column.value), <, 1e-3);
    }
}

static void test_wide_programmes(void)
{
    int n_unsolved = 0;
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 1000 : 40); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        StkQp whole = wide_programme(random);
        StkQp guessed = stk_qp_copy(&whole);
        guessed.has_guess = TRUE;
        gboolean is_solved = stk_qp_solve(&whole, NULL);
        g_assert_cmpint(stk_qp_solve(&guessed, NULL), ==, is_solved);
        n_unsolved += !is_solved;
        if (is_solved) {
            g_assert_cmpfloat_with_epsilon(stk_qp_cost(&guessed), stk_qp_cost(&whole), 1e-3);
            assert_optimal(&guessed);
        }
        stk_qp_clear(&whole);
        stk_qp_clear(&guessed);
    }
    g_assert_cmpint(n_unsolved, >, 0);
}

/* Like the periods that a reservoir joins. Its spill is far wider than any unit, and some demands
 * cannot be met. */
static StkQp joined_programme(GRand *random)
{
    StkQp qp = {0};
    StkQpSum level = {100};
    double highest = g_rand_double_range(random, 400, 900);
    for (int t = 0; t < 24; t++) {
        StkQpSum release = stk_qp_add_flat(&qp, 0, 200, 0);
        for (int k = 0; k < 20; k++)
            stk_qp_add_column(&qp, g_rand_double_range(random, 0.01, 60),
                              g_rand_int_range(random, 10, 30), k % 2 * 0.01);
        double demand = g_rand_double_range(random, 0, highest);
        stk_qp_add_row(&qp, demand, demand);
        stk_qp_add_terms(&qp, 1, 0, release.first, qp.n_columns);
        stk_qp_add_row(&qp, 50, 50);
        stk_qp_add_sum(&qp, -1, level);
        stk_qp_add_sum(&qp, 1, release);
        stk_qp_add_sum(&qp, 1, stk_qp_add_flat(&qp, 0, 1e6, 0));
        level = stk_qp_add_flat(&qp, 0, 500, 0);
        stk_qp_add_sum(&qp, 1, level);
    }
    return qp;
}

static void test_any_guess_will_do(void)
{
    int n_seeds = g_test_thorough() ? 3000 : 60;
    int n_solved = 0;
    for (int seed = 1; seed <= n_seeds; seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        StkQp afresh = joined_programme(random);
        StkQp guessed = stk_qp_copy(&afresh);
        guessed.has_guess = TRUE;
        for (int j = 0; j < guessed.n_columns; j++)
            guessed.columns[j].value = guessed.columns[j].width *
                                       g_rand_int_range(random, 0, 1 + seed % 3) / MAX(seed % 3, 1);
        gboolean is_solved = stk_qp_solve(&afresh, NULL);
        g_assert_cmpint(stk_qp_solve(&guessed, NULL), ==, is_solved);
        n_solved += is_solved;
        if (is_solved) {
            assert_optimal(&afresh);
            assert_optimal(&guessed);
        }
        stk_qp_clear(&afresh);
        stk_qp_clear(&guessed);
    }
    g_assert_cmpint(n_solved, >, 0);
    g_assert_cmpint(n_solved, <, n_seeds);
}

/* Two rows that every column is in, and no column between its limits: the first dual can rise until
 * the cheapest column that is not used would be. */
static void test_far_column_holds_a_price(void)
{
    StkQp qp = {0};
    for (int j = 0; j < 100; j++) {
        stk_qp_add_column(&qp, 1, j < 50 ? 10 : j, 0);
        qp.columns[j].value = j < 50;
    }
    for (int r = 0; r < 2; r++) {
        stk_qp_add_row(&qp, 50, 50);
        stk_qp_add_terms(&qp, 1, 0, 0, 100);
        qp.rows[r].dual = r == 0 ? 30 : 0;
    }
    stk_qp_move_duals(&qp, (StkQpAim[]){{80, 1}, {0, 2}}, NULL);
    g_assert_cmpfloat_with_epsilon(qp.rows[0].dual, 50, 1e-6);
    g_assert_cmpfloat_with_epsilon(qp.rows[1].dual, 0, 1e-6);
    stk_qp_clear(&qp);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/duals/ramp-met-exactly", test_ramp_met_exactly);
    g_test_add_func("/duals/lone-unit", test_lone_unit);
    g_test_add_func("/duals/binding-ramp", test_binding_ramp_keeps_its_price);
    add_at_two_steps("stored-energy", test_value_of_stored_energy);
    add_at_two_steps("water", test_value_of_water);
    add_at_two_steps("limits", test_price_of_limits);
    add_at_two_steps("product", test_price_of_a_product);
    g_test_add_func("/duals/valid", test_prices_are_valid);
    g_test_add_func("/duals/wide-programmes", test_wide_programmes);
    g_test_add_func("/duals/any-guess-will-do", test_any_guess_will_do);
    g_test_add_func("/duals/far-column", test_far_column_holds_a_price);
    return g_test_run();
}
