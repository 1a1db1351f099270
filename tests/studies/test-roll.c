/* Rolling a horizon by windows. A joined run has passed the checker, or there would be none. */
#include "io/results/results.h"
#include "model/validate.h"
#include "studies/roll/roll.h"
#include "studies/runner.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

static StkStudy *begin(const StkCase *input, const char *fields, const char *solving)
{
    g_autofree StkRollParameters *parameters = stk_record_new(&stk_roll_parameters_type);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;

    stk_test_set_fields(parameters, fields);
    options->threads = 1;
    stk_test_set_fields(options, solving);

    StkStudy *study = stk_study_begin(&stk_roll_kind, input, options, parameters, NULL, &error);
    g_assert_no_error(error);
    return study;
}

static StkAnswer *go_on(StkStudy *study, const StkStudyHooks *hooks)
{
    g_autoptr(GError) error = NULL;

    stk_study_run(study, hooks, &error);
    g_assert_no_error(error);

    StkAnswer *answer = stk_answer_new(study, &error);
    g_assert_no_error(error);
    return answer;
}

static StkAnswer *roll(const StkCase *input, const char *fields, const char *solving)
{
    g_autoptr(StkStudy) study = begin(input, fields, solving);

    return go_on(study, NULL);
}

static StkRun *solve_whole(const StkCase *input, const char *solving)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);

    options->threads = 1;
    stk_test_set_fields(options, solving);
    return stk_solve(input, options, &(StkSolveHooks){.without_reasons = TRUE}, NULL);
}

static int count_steps_back(const StkAnswer *answer)
{
    const GArray *windows = ((const StkRoll *)answer->figures)->windows;
    int count = 0;

    for (guint k = 0; k < windows->len; k++)
        count += g_array_index(windows, StkRolledWindow, k).stepped_back;
    return count;
}

/* The roll needs no step back, and comes within `loss` of the best schedule. */
static StkAnswer *assert_rolls_well(const StkCase *input, const char *fields, double loss)
{
    StkAnswer *answer = roll(input, fields, "gap=0.0001");
    g_autoptr(StkRun) best = solve_whole(input, "gap=0.0001");

    g_assert_true(answer->has_result);
    g_assert_cmpint(count_steps_back(answer), ==, 0);
    g_assert_true(isnan(answer->schedule->result->bound));
    g_assert_cmpfloat(fabs(answer->schedule->result->value / best->result->value - 1), <=, loss);
    return answer;
}

/* `usual` in every period, and `other` from `first` to before `end`. */
static StkCase *case_new(int n_periods, double usual, int first, int end, double other)
{
    StkCase *input = stk_case_new(n_periods);

    for (int t = 0; t < n_periods; t++)
        input->profile->series[STK_SERIES_DEMAND][t] = t >= first && t < end ? other : usual;
    return input;
}

static void test_random_systems(void)
{
    const char *from = g_getenv("STOKER_FIRST_SEED");
    int first = from ? (int)g_ascii_strtoll(from, NULL, 10) : 0;
    int joined = 0;

    for (int seed = first; seed < first + (g_test_thorough() ? 1000 : 24); seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 4, 12, STK_TEST_ALL_RULES);
        if (seed % 4 > 0)
            stk_test_add_system(input, seed, STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS);
        if (seed % 5 == 0)
            stk_test_add_grid(input, seed, 4, STK_TEST_WHOLE_GRID | STK_TEST_BY_TOSS);
        if (!stk_case_check_valid(input, NULL))
            continue;
        double step = input->profile->settings->step_minutes / 60;
        g_autofree char *fields =
            g_strdup_printf("window=%.4f look_ahead=%.4f chains=%d", (1 + seed / 2 % 5) * step,
                            (seed % 3) * step, seed % 7 < 2 ? 3 : 1);
        g_test_message("seed %d: %s", seed, fields);
        g_autoptr(StkAnswer) answer = roll(input, fields, "gap=0.2");
        g_autoptr(StkRun) whole = solve_whole(input, "gap=0.2");
        g_assert_cmpint(answer->has_result, ==, stk_run_is_valid(whole));
        if (!answer->has_result) {
            g_assert_cmpint(answer->schedule->result->outcome, ==, whole->result->outcome);
            g_assert_cmpuint(answer->schedule->result->problems->len, >, 0);
            continue;
        }
        const StkResult *result = answer->schedule->result;
        double sign = whole->problem->for_profit ? -1 : 1;
        gboolean is_joined = ((const StkRoll *)answer->figures)->windows->len > 1;
        g_test_message("%d steps back", is_joined ? count_steps_back(answer) : -1);
        g_assert_cmpfloat(sign * result->value, >=, sign * whole->result->bound - 0.02);
        g_assert_cmpint(isnan(result->bound) != 0, ==, is_joined);
        g_assert_nonnull(result->marginal_price);
        joined += is_joined;
    }
    g_assert_cmpint(joined, >=, 10);
}

static void test_rules_just_beyond_a_window(void)
{
    g_autoptr(StkCase) input = case_new(24, 50, 3, 24, 150);

    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10 initial_hours=9");
    stk_test_add_unit(input, "Long", "pmin=10 pmax=100 no_load_cost=200 linear_cost=20 min_up=6");
    stk_test_add_unit(input, "Rested", "pmin=10 pmax=20 linear_cost=90 min_down=9 initial_hours=9");
    stk_test_add_unit(input, "Slow",
                      "pmin=5 pmax=45 linear_cost=1 ramp_down=5 shutdown_limit=5 "
                      "initial_hours=9");
    stk_test_add_unit(input, "Dear", "pmax=200 linear_cost=80");
    stk_test_add_availability(input, "Long", "from=8 to=9 status=outage");
    stk_test_add_availability(input, "Rested", "from=9 to=9 status=must_run");
    stk_test_add_availability(input, "Slow", "from=17 to=18 status=outage");
    stk_answer_free(assert_rolls_well(input, "window=4 look_ahead=0", 0.03));
}

static void test_start_costs_count_all_the_time_off(void)
{
    g_autoptr(StkCase) input = case_new(20, 150, 2, 15, 50);

    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10 initial_hours=9");
    stk_test_add_unit(input, "Tiered",
                      "pmin=50 pmax=100 linear_cost=20 initial_hours=9 "
                      "start_tiers='1:10 13:2000 14:9000'");
    stk_test_add_unit(input, "Flat", "pmax=100 linear_cost=45");
    stk_test_add_availability(input, "Tiered", "from=3 to=15 status=outage");

    g_autoptr(StkAnswer) answer = assert_rolls_well(input, "window=3 look_ahead=3", 1e-6);
    g_assert_cmpfloat(answer->schedule->verdict->by_unit[1].start_cost, ==, 2000);
}

/* The water is worth most in the last quarter, and must be there at the end as well. */
static void test_seasonal_reservoirs(void)
{
    const char *const kinds[][2] = {
        {"storage", "max_discharge=50 capacity=3000 initial_level=1600 final_level=1000"},
        {"storage", "max_discharge=50 capacity=3000 initial_level=600 end_value=5"},
        {"storage", "max_discharge=50 capacity=3000 initial_level=cyclic inflow=12.5"},
        {"hydro", "pmax=50 mw_per_flow=1 max_volume=10 initial_volume=5.76 final_volume=3.6"},
    };

    for (gsize k = 0; k < G_N_ELEMENTS(kinds); k++) {
        g_autoptr(StkCase) input = case_new(48, 80, 36, 48, 150);
        stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10");
        stk_test_add_unit(input, "Peak", "pmax=100 linear_cost=100");
        stk_test_add(input, kinds[k][0], "Lake", kinds[k][1]);
        g_autoptr(StkAnswer) answer = assert_rolls_well(input, "window=6 look_ahead=2", 0.001);
        g_assert_cmpfloat(answer->schedule->verdict->by_unit[1].energy, <, 1);
    }
}

static void test_water_on_its_way(void)
{
    g_autoptr(StkCase) input = case_new(24, 80, 12, 18, 160);

    stk_test_add_unit(input, "Steam", "pmax=200 linear_cost=10 quadratic_cost=0.2");
    stk_test_add(input, "hydro", "Upper",
                 "pmax=40 mw_per_flow=1 max_volume=2 inflow=15 downstream=Lower delay_hours=5 "
                 "initial_outflow=20");
    stk_test_add(input, "hydro", "Lower", "pmax=30 mw_per_flow=0.5 min_outflow=6");
    stk_answer_free(assert_rolls_well(input, "window=2 look_ahead=0 chains=2", 0.05));
}

static void test_limits_are_shared_out(void)
{
    const char *const limits[] = {
        "quantity=energy max=900",         "quantity=co2 max=450",
        "quantity=fuel max=1800",          "quantity=energy max=450 every=17 from=3",
        "quantity=energy min=3000",        "quantity=energy max=900 penalty=15",
        "quantity=energy min=700 max=700",
    };

    for (gsize k = 0; k < G_N_ELEMENTS(limits); k++) {
        g_autoptr(StkCase) input = case_new(40, 80, 28, 36, 150);
        stk_test_add_unit(input, "Gas",
                          "pmax=100 fuel_curve='0:0 100:200' fuel_price=10 "
                          "co2_rate=0.5");
        stk_test_add_unit(input, "Other", "pmax=200 linear_cost=10 quadratic_cost=0.2");
        stk_set_text(&((StkLimit *)stk_test_add(input, "limits", "Cap", limits[k]))->members,
                     "Gas");
        g_test_message("%s", limits[k]);
        g_autoptr(StkAnswer) answer = assert_rolls_well(input, "window=5 look_ahead=2", 0.03);
        g_assert_nonnull(answer->schedule->result->limit_price);
    }
}

/* Nothing else can serve the late peak, so the unit keeps energy and a switch for it. */
static void test_unit_limits_last(void)
{
    g_autoptr(StkCase) input = case_new(40, 80, 35, 37, 150);

    stk_test_add_unit(input, "Scarce", "pmin=5 pmax=100 linear_cost=1 max_energy=150");
    stk_test_add_unit(input, "Steady", "pmax=100 linear_cost=20");
    stk_answer_free(assert_rolls_well(input, "window=4 look_ahead=1", 0.001));

    StkUnit *scarce = input->fleet->units->pdata[0];
    stk_test_set_fields(scarce, "max_energy= max_switches=1 linear_cost=30");
    stk_profile_ensure_initial_state(input->profile, "Scarce")->initial_hours = 5;
    stk_answer_free(assert_rolls_well(input, "window=4 look_ahead=1", 0.001));
}

static void test_steps_back(void)
{
    g_autoptr(StkCase) input = case_new(24, 80, 16, 18, 150);

    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10");
    stk_test_add_unit(input, "Slow", "pmin=20 pmax=100 linear_cost=50 min_down=7 initial_hours=9");
    stk_test_add_availability(input, "Slow", "from=1 to=11 status=must_run");

    g_autoptr(StkAnswer) answer = roll(input, "window=4 look_ahead=0", "gap=0");
    const GArray *windows = ((const StkRoll *)answer->figures)->windows;
    g_assert_true(answer->has_result);
    g_assert_cmpuint(windows->len, ==, 4);
    g_assert_true(g_array_index(windows, StkRolledWindow, 2).stepped_back);
    g_assert_cmpint(g_array_index(windows, StkRolledWindow, 2).first, ==, 8);
}

static void test_explains_an_impossible_window(void)
{
    g_autoptr(StkCase) input = case_new(24, 80, 17, 18, 130);

    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10");

    g_autoptr(StkAnswer) answer = roll(input, "window=4 look_ahead=0 chains=2", "");
    const StkResult *result = answer->schedule->result;
    const StkFault *fault = result->problems->pdata[0];
    g_assert_false(answer->has_result);
    g_assert_cmpint(result->outcome, ==, STK_OUTCOME_INFEASIBLE);
    g_assert_cmpint(fault->period, ==, 17);
    g_assert_cmpfloat_with_epsilon(fault->mw, 30, 1e-6);
    stk_assert_contains(fault->message, "eriod 18");
    g_assert_cmpint(((const StkRoll *)answer->figures)->run->problem->n_periods, ==, 16);
}

static void stop_at_three(const StkStudyProgress *progress, gpointer cancellable)
{
    if (progress->done == 3)
        g_cancellable_cancel(cancellable);
}

static void test_stop_resume_and_threads(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(
        2, 5, 30, STK_TEST_MIN_TIMES | STK_TEST_RAMPS | STK_TEST_COLD_STARTS | STK_TEST_RENEWABLES);
    stk_test_add_system(input, 2, STK_TEST_STORAGE | STK_TEST_UNSERVED);
    g_autoptr(StkAnswer) at_once =
        roll(input, "window=3 look_ahead=2 chains=3", "gap=0.02 threads=3");
    g_autoptr(StkStudy) study = begin(input, "window=3 look_ahead=2 chains=3", "gap=0.02");
    g_autoptr(GCancellable) stop = g_cancellable_new();
    g_autoptr(StkAnswer) stopped = go_on(
        study, &(StkStudyHooks){.cancellable = stop, .progress = stop_at_three, .user_data = stop});
    g_autofree char *json = stk_roll_kind.to_json(stopped);

    g_assert_false(stopped->has_result);
    g_assert_cmpint(stopped->schedule->problem->n_periods, ==, 9);
    stk_assert_contains(json, "\"status\": \"no-solution\"");
    stk_assert_contains(json, "\"first_periods\"");

    g_autoptr(StkStudy) copy = stk_study_copy(study);
    g_autoptr(StkAnswer) resumed = go_on(copy, NULL);
    const StkResult *a = at_once->schedule->result, *b = resumed->schedule->result;
    g_assert_true(copy->pieces[0] == study->pieces[0]);
    g_assert_cmpmem(a->schedule->power, 150 * sizeof(double), b->schedule->power,
                    150 * sizeof(double));
    g_assert_cmpmem(a->marginal_price, 30 * sizeof(double), b->marginal_price, 30 * sizeof(double));
}

static void test_prices_are_joined(void)
{
    g_autoptr(StkCase) input = case_new(9, 50, 4, 7, 150);

    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10");
    stk_test_add_unit(input, "Peak", "pmax=100 linear_cost=70");

    g_autoptr(StkAnswer) answer = assert_rolls_well(input, "window=2 look_ahead=1", 1e-9);
    for (int t = 0; t < 9; t++)
        g_assert_cmpfloat_with_epsilon(answer->schedule->result->marginal_price[t],
                                       t >= 4 && t < 7 ? 70 : 10, 1e-6);

    g_autoptr(StkAnswer) single = roll(input, "window=8 look_ahead=1", "");
    g_assert_cmpint(single->schedule->result->outcome, ==, STK_OUTCOME_OPTIMAL);
    g_assert_cmpfloat(single->schedule->result->bound, <=, answer->schedule->result->value);
}

static void test_refuses_odd_lengths(void)
{
    const char *const wrong[][2] = {
        {"window=0", "at least one period"},
        {"window=1.5", "Window: 1.5 h"},
        {"look_ahead=0.25", "Look-ahead: 0.25 h"},
    };
    g_autoptr(StkCase) input = case_new(9, 50, 0, 0, 0);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);

    stk_test_add_unit(input, "Base", "pmax=100");
    for (gsize k = 0; k < G_N_ELEMENTS(wrong); k++) {
        g_autofree StkRollParameters *parameters = stk_record_new(&stk_roll_parameters_type);
        g_autoptr(GError) error = NULL;
        stk_test_set_fields(parameters, wrong[k][0]);
        g_assert_null(stk_study_begin(&stk_roll_kind, input, options, parameters, NULL, &error));
        stk_assert_contains(error->message, wrong[k][1]);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/roll/rules-just-beyond-a-window", test_rules_just_beyond_a_window);
    g_test_add_func("/roll/start-costs-count-all-the-time-off",
                    test_start_costs_count_all_the_time_off);
    g_test_add_func("/roll/seasonal-reservoirs", test_seasonal_reservoirs);
    g_test_add_func("/roll/water-on-its-way", test_water_on_its_way);
    g_test_add_func("/roll/limits-are-shared-out", test_limits_are_shared_out);
    g_test_add_func("/roll/unit-limits-last", test_unit_limits_last);
    g_test_add_func("/roll/steps-back", test_steps_back);
    g_test_add_func("/roll/explains-an-impossible-window", test_explains_an_impossible_window);
    g_test_add_func("/roll/stop-resume-and-threads", test_stop_resume_and_threads);
    g_test_add_func("/roll/prices-are-joined", test_prices_are_joined);
    g_test_add_func("/roll/refuses-odd-lengths", test_refuses_odd_lengths);
    g_test_add_func("/roll/random-systems", test_random_systems);
    return g_test_run();
}
