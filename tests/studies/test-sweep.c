/* Sweeps: their keys and values, the order of their work, and what they write. */
#include "io/text/json.h"
#include "model/error.h"
#include "model/tables.h"
#include "sharing.h"
#include "studies/runner.h"
#include "studies/sweep/sweep.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

/* Coal costs 20 and emits 1 t per MWh. Gas costs 2 × 15 and emits 0.5, so it wins above 20 a tonne.
 */
static StkCase *coal_and_gas(void)
{
    StkCase *input = stk_test_case_new("100 50");
    stk_test_add_unit(input, "Coal 1.a", "pmax=120 linear_cost=20 co2_rate=1 fuel=Coal");
    stk_test_add_unit(input, "Gas",
                      "pmax=120 fuel_curve='0:0 120:240' fuel_price=15 co2_rate=0.5 fuel=Gas");
    return input;
}

/* `texts` are variations apart by "|". */
static StkStudy *new_sweep(const StkCase *input, const char *method, int threads, const char *texts,
                           GError **error)
{
    g_autofree char *lines = g_strdelimit(g_strdup(texts), "|", '\n');
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_set_text(&options->method, method);
    options->threads = threads;
    return stk_study_begin(&stk_sweep_kind, input, options,
                           &(StkSweepParameters){{stk_sweep_kind.parameters}, lines}, NULL, error);
}

static StkAnswer *run_sweep(const StkCase *input, const char *method, int threads,
                            const char *texts)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkStudy) study = new_sweep(input, method, threads, texts, &error);
    g_assert_no_error(error);
    stk_study_run(study, NULL, &error);
    g_assert_no_error(error);
    return stk_answer_new(study, NULL);
}

static const StkResult *result_at(const StkAnswer *answer, int point)
{
    return ((const StkSweep *)answer->figures)->runs[point]->result;
}

static void test_lists_and_ranges(void)
{
    const char *const examples[][2] = {
        {"k=1, 2 ,b", "1 2 b"}, {"k=0.1:0.3:0.1", "0.1 0.2 0.3"},
        {"k=10:0:4", "10 6 2"}, {"k=-0.3:0.1:0.1,9", "-0.3 -0.2 -0.1 0 0.1 9"},
        {"k=5:5:1", "5"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(StkVariation) variation = stk_variation_parse(examples[i][0], NULL);
        g_autofree char *values = g_strjoinv(" ", variation->values);
        g_assert_cmpstr(values, ==, examples[i][1]);
    }
}

static void test_every_kind_of_key(void)
{
    const struct {
        const char *variation;
        double value;
    } examples[] = {
        {"co2_price=40", 150 * 50},
        {"demand*=1.5", 120 * 20 + 30 * 30 + 75 * 20},
        {"fuel_price:Gas*=0.5", 150 * 15},
        {"fuel_price:Gas=5", 150 * 10},
        {"Coal 1.a.pmax=60", 60 * 20 + 40 * 30 + 50 * 20},
        {"Coal 1.a.linear_cost*=1.25", 150 * 25},
        {"step_minutes=30", 75 * 20},
    };
    g_autoptr(StkCase) input = coal_and_gas();
    for (gsize i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(StkAnswer) sweep = run_sweep(input, "auto", 1, examples[i].variation);
        g_assert_cmpfloat_with_epsilon(result_at(sweep, 0)->value, examples[i].value, 1e-3);
    }
}

/* An empty cell of a series stands for the unit's own price, so a factor must reach both. */
static void test_a_factor_reaches_a_series_and_its_fallback(void)
{
    g_autoptr(StkCase) input = coal_and_gas();
    stk_profile_ensure_named(input->profile, "fuel_price", "Gas")->values[0] = 8;
    g_autoptr(StkAnswer) sweep = run_sweep(input, "auto", 1, "fuel_price:Gas*=0.5");
    g_assert_cmpfloat_with_epsilon(result_at(sweep, 0)->value, 100 * 8 + 50 * 15, 1e-3);

    g_autoptr(GError) error = NULL;
    g_assert_null(new_sweep(input, "auto", 1, "Gas.fuel_price=3", &error));
    stk_assert_contains(error->message, "fuel_price:Gas*");
    g_assert_null(new_sweep(input, "auto", 1, "Gas.fuel_price*=3", NULL));
}

static void test_bad_requests_fail_before_any_run(void)
{
    const char *const examples[][2] = {
        {"co2_price", "KEY=A,B,C"},
        {"co2_price=", "missing"},
        {"co2_price=1,,2", "missing"},
        {"co2_price=1,000,2,000", "end of a number"},
        {"fuel_price:gas*=2", "“fuel_price:Gas*”?"},
        {"co2_price=0:10:0", "FROM:TO:STEP"},
        {"co2_price=0:1e9:1", "larger step"},
        {"co2_price=1:50:1|demand*=1:50:1", "2500 points"},
        {"co2_price=1|co2_price=2", "twice"},
        {"co2_prise=1", "“co2_price”?"},
        {"demand=1", "“demand*”?"},
        {"Gas.pmaks=1", "“Gas.pmax”?"},
        {"co2_price=1,much", "co2_price=much"},
        {"demand*=-1", "not negative"},
        {"price*=2", "change nothing"},
        {"fuel_price:Oil*=2", "change nothing"},
        {"fuel_price:Oil=2", "no “fuel_price:Oil”"},
        {"Gas.pmin=10,500", "Gas.pmin=500"},
        {"set.cooling=kirkpatrick", "cooling"},
    };
    g_autoptr(StkCase) input = coal_and_gas();
    for (gsize i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(new_sweep(input, "auto", 1, examples[i][0], &error));
        stk_assert_contains(error->message, examples[i][1]);
    }
}

static void assert_neighbours(const char *texts, const char *expected)
{
    g_autoptr(StkCase) input = coal_and_gas();
    g_autoptr(StkStudy) study = new_sweep(input, "tabu", 1, texts, NULL);
    g_autoptr(StkStudyPlan) plan = stk_study_plan_new(study, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    for (int point = 0; point < plan->n_pieces; point++)
        g_string_append_printf(text, "%s%d", point > 0 ? " " : "",
                               stk_study_plan_follows(plan, point));
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_points_start_from_their_neighbours(void)
{
    assert_neighbours("co2_price=1:6:1", "-1 0 1 -1 3 4");
    assert_neighbours("demand*=1,2|co2_price=1,2", "-1 0 -1 2");
    assert_neighbours("co2_price=1,2,3|set.tabu_size=5,7", "-1 -1 0 1 2 3");
    assert_neighbours("set.tabu_size=5,7|seed=1,2", "-1 -1 -1 -1");

    /* One move from a random start is far from the best, so each point gains on the one before. */
    g_autoptr(StkCase) input = stk_test_random_case(3, 10, 24, STK_TEST_MIN_TIMES);
    g_autoptr(StkAnswer) sweep = run_sweep(input, "tabu", 1, "set.iterations=1|title=a,b,c");
    for (int point = 1; point < 3; point++) {
        g_assert_cmpfloat(result_at(sweep, point)->value, <, result_at(sweep, point - 1)->value);
        g_assert_cmpfloat(result_at(sweep, point)->bound, <, result_at(sweep, point)->value);
    }
}

static void test_threads_do_not_change_the_answer(void)
{
    g_autoptr(StkCase) input =
        stk_test_random_case(2, 8, 12, STK_TEST_MIN_TIMES | STK_TEST_RESERVE);
    g_autoptr(StkAnswer) alone = run_sweep(input, "auto", 1, "demand*=0.8:1:0.05");
    g_autoptr(StkAnswer) shared = run_sweep(input, "auto", 4, "demand*=0.8:1:0.05");
    for (int point = 0; point < alone->n_done; point++) {
        const StkResult *a = result_at(alone, point);
        const StkResult *b = result_at(shared, point);
        g_assert_true(isfinite(a->value));
        g_assert_cmpfloat(a->value, ==, b->value);
        g_assert_cmpfloat(a->bound, ==, b->bound);
    }
}

/* The list's schedules are far from proved, so only the large steps are a trend. */
static void test_warns_of_noise(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(3, 10, 24, STK_TEST_MIN_TIMES);
    g_autoptr(StkAnswer) fine =
        run_sweep(input, "priority-list", 1, "demand*=0.9,0.900001|title=a");
    g_autoptr(StkAnswer) coarse = run_sweep(input, "priority-list", 1, "demand*=0.6,0.9");
    g_assert_cmpuint(fine->warnings->len, ==, 1);
    stk_assert_contains(fine->warnings->pdata[0], "Every change between neighbours");
    g_assert_cmpuint(coarse->warnings->len, ==, 0);
}

static void test_warns_of_inputs_without_effect(void)
{
    const char *const examples[][2] = {
        {"Gas.forced_outage_rate=0,0.5", "only a study of risk"},
        {"Coal 1.a.fuel_price=1,2", "nothing is burnt"},
        {"reserve_mw=30|reserve_percent=5,10", "Reserve share = 10 % the reserve is the same"},
        {"fuel_price*=1,2", "1 unit, Coal 1.a, does not follow"},
        {"fuel_price:Gas*=0.25,0.5|reserve_percent=5,10|co2_price=3", NULL},
    };
    g_autoptr(StkCase) input = coal_and_gas();
    for (gsize i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(StkAnswer) sweep = run_sweep(input, "auto", 1, examples[i][0]);
        g_assert_cmpuint(sweep->warnings->len, ==, examples[i][1] != NULL);
        if (examples[i][1] != NULL)
            stk_assert_contains(sweep->warnings->pdata[0], examples[i][1]);
    }
}

static void test_names_points_and_look_ahead(void)
{
    g_autoptr(StkCase) input = coal_and_gas();
    stk_test_set(input, "look_ahead_hours=1");
    g_autoptr(StkAnswer) sweep = run_sweep(input, "auto", 1, "fuel_price:Gas*=2|Gas.pmax=90");
    g_assert_cmpstr(((const StkKeptRun *)sweep->runs->pdata[0])->name, ==,
                    "Fuel price, Gas × 2; Maximum output, Gas = 90 MW");
    g_assert_cmpuint(sweep->notes->len, ==, 1);
    stk_assert_contains(sweep->notes->pdata[0], "include the profile’s look-ahead of 1 h");
}

static double number_at(const char *object, const char *group, const char *key)
{
    double number = NAN;
    stk_json_number(stk_json_member(group != NULL ? stk_json_member(object, group) : object, key),
                    &number);
    return number;
}

static void test_files_and_chart(void)
{
    g_autoptr(StkCase) input = coal_and_gas();
    g_autoptr(StkAnswer) sweep = run_sweep(input, "auto", 1, "demand*=1,3|co2_price=0,40");
    g_autofree char *text = stk_sweep_to_json(sweep);
    g_autoptr(GBytes) bytes = g_bytes_new_static(text, strlen(text));
    g_autoptr(StkJson) json = stk_json_new(bytes, "sweep.json", NULL, NULL, NULL);
    const char *points = stk_json_member(json->root, "points");
    g_assert_cmpint(stk_json_count(points, 10), ==, 4);
    const char *second = stk_json_next(stk_json_first(points));
    g_assert_cmpfloat(number_at(second, "inputs", "co2_price"), ==, 40);
    g_assert_cmpfloat_with_epsilon(number_at(second, NULL, "bound"), 7500, 7.5);
    g_assert_cmpfloat_with_epsilon(number_at(second, "totals", "co2"), 75, 1e-3);
    g_assert_cmpfloat_with_epsilon(number_at(second, "energy_by_fuel", "Gas"), 150, 1e-3);
    g_autofree char *status = stk_json_string(stk_json_member(stk_json_next(second), "status"));
    g_assert_cmpstr(status, ==, "infeasible");

    g_autoptr(GPtrArray) sheets = g_ptr_array_new_with_free_func((GDestroyNotify)stk_table_free);
    stk_sweep_add_sheets(sweep, sheets);
    g_autofree char *csv = stk_table_to_csv(sheets->pdata[0]);
    stk_assert_contains(csv, "demand*,co2_price,status,value,bound,gap,");
    stk_assert_contains(csv, "\n3,40,infeasible,,,,");

    g_autoptr(StkChart) chart = stk_sweep_chart_new(sweep, STK_SWEEP_VALUE);
    g_assert_cmpstr(stk_chart_get_description(chart), ==, "Cost at each value of CO₂ price (¤/t).");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/sweep/lists-and-ranges", test_lists_and_ranges);
    g_test_add_func("/sweep/keys", test_every_kind_of_key);
    g_test_add_func("/sweep/factor-on-a-series", test_a_factor_reaches_a_series_and_its_fallback);
    g_test_add_func("/sweep/bad-requests", test_bad_requests_fail_before_any_run);
    g_test_add_func("/sweep/neighbours", test_points_start_from_their_neighbours);
    g_test_add_func("/sweep/threads", test_threads_do_not_change_the_answer);
    g_test_add_func("/sweep/noise", test_warns_of_noise);
    g_test_add_func("/sweep/without-effect", test_warns_of_inputs_without_effect);
    g_test_add_func("/sweep/names-and-look-ahead", test_names_points_and_look_ahead);
    g_test_add_func("/sweep/files-and-chart", test_files_and_chart);
    add_sharing_tests();
    return g_test_run();
}
