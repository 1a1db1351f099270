/* The risk study as a whole: its answer, its files and its charts. */
#include "io/text/json.h"
#include "risk-support.h"
#include "studies/packed.h"

StkStudy *begin_risk(const StkCase *input, const char *parameters, int seed, GError **error)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    gpointer record = stk_record_new(&stk_risk_parameters_type);

    options->seed = seed;
    options->threads = 1;
    stk_test_set_fields(record, parameters);
    StkStudy *study = stk_study_begin(&stk_risk_kind, input, options, record, NULL, error);
    stk_record_free(record);
    return study;
}

StkAnswer *finish(StkStudy *study, StkPart part)
{
    g_autoptr(GError) error = NULL;

    stk_study_run(study, &(StkStudyHooks){.part = part}, &error);
    g_assert_no_error(error);
    StkAnswer *answer = stk_answer_new(study, &error);
    g_assert_no_error(error);
    return answer;
}

StkAnswer *assess(const StkCase *input, const char *parameters, int seed)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkStudy) study = begin_risk(input, parameters, seed, &error);

    g_assert_no_error(error);
    return finish(study, (StkPart){0});
}

/* More reserve commits more of the small units. */
static StkCase *small_case(void)
{
    StkCase *input = stk_test_case_new("150 190 230 180");

    stk_test_set(input, "reserve_mw=20 demand_error=0.03 currency=€");
    stk_test_add_unit(input, "Base", "pmin=50 pmax=160 linear_cost=10 forced_outage_rate=0.02");
    stk_test_add_unit(input, "<Mid>",
                      "pmin=10 pmax=100 linear_cost=20 no_load_cost=50 forced_outage_rate=0.2");
    stk_test_add_unit(input, "Peak 1", "pmax=60 linear_cost=40 no_load_cost=100");
    stk_test_add_unit(input, "Peak 2", "pmax=60 linear_cost=45 no_load_cost=100");
    return input;
}

static void assert_says(const GPtrArray *list, const char *part)
{
    g_autoptr(GString) all = g_string_new(NULL);

    for (guint k = 0; k < list->len; k++)
        g_string_append_printf(all, "%s\n", (const char *)list->pdata[k]);
    stk_assert_contains(all->str, part);
}

static double json_number(const char *object, const char *outer, const char *inner)
{
    const char *value = stk_json_member(object, outer);
    double number = NAN;

    g_assert_true(stk_json_number(inner ? stk_json_member(value, inner) : value, &number));
    return number;
}

static void test_json(void)
{
    static const char *const figures[] = {"lost_load_hours", "unserved_energy", "cost"};
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkAnswer) answer = assess(input, "draws=300 reserve_levels=0,60", 1);
    g_autofree char *text = stk_risk_to_json(answer);
    g_autoptr(GBytes) bytes = g_bytes_new_static(text, strlen(text));
    g_autoptr(StkJson) json = stk_json_new(bytes, "risk.json", NULL, NULL, NULL);
    double chances[4], sum = 0;

    g_assert_cmpfloat(json_number(json->root, "draws", NULL), ==, 300);
    g_assert_cmpfloat(json_number(json->root, "unserved_price", NULL), ==, 10000);
    for (gsize k = 0; k < G_N_ELEMENTS(figures); k++) {
        g_assert_cmpfloat(json_number(json->root, figures[k], "mean"), ==, mean_of(answer, k).mean);
        g_assert_cmpfloat(json_number(json->root, figures[k], "standard_error"), >, 0);
        g_assert_cmpfloat(json_number(json->root, figures[k], "p5"), <=,
                          json_number(json->root, figures[k], "p50"));
        g_assert_cmpfloat(json_number(json->root, figures[k], "p50"), <,
                          json_number(json->root, figures[k], "p95"));
    }
    const char *periods = stk_json_member(json->root, "by_period");
    g_assert_true(stk_json_need_numbers(
        json, periods, stk_json_member(periods, "loss_of_load_probability"), "", chances, 4, NULL));
    for (int t = 0; t < 4; t++)
        sum += chances[t];
    g_assert_cmpfloat_with_epsilon(sum, json_number(json->root, "lost_load_hours", "mean"), 1e-9);
    g_assert_cmpint(stk_json_count(stk_json_member(json->root, "reserve_levels"), 9), ==, 2);
    assert_says(answer->notes, "no price of unserved energy, so the cost counts it at €10,000");
    assert_says(answer->sentences, "Outages of <Mid>");
}

/* The two runs have the same inputs, but the second holds more reserve than they ask for. */
static void test_beside_another_run(void)
{
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkAnswer) answer = assess(input, "draws=5 reserve_levels=60", 1);
    g_autoptr(StkProject) project = stk_project_from_case(input);
    g_autoptr(GVariant) packed = g_variant_ref_sink(stk_run_pack(tested(answer)[1].run));
    g_autoptr(StkRun) other =
        stk_run_unpack(packed, answer->tested->problem, answer->study->options, NULL);

    stk_project_add_run(project, answer->tested, "Plan");
    stk_project_add_study(project, answer->study, "Risk");

    g_autoptr(GPtrArray) own = stk_answers_beside_run(project, answer->tested);
    g_autoptr(GPtrArray) others = stk_answers_beside_run(project, other);
    const StkAnswer *beside_own = own->pdata[0], *beside_other = others->pdata[0];
    g_assert_cmpuint(beside_own->warnings->len, ==, answer->warnings->len);
    assert_says(beside_other->warnings, "another schedule");
    assert_says(beside_other->notes, "the run “Plan”");
}

static void test_money_is_rounded_to_its_error(void)
{
    g_assert_cmpfloat(stk_round_to_error(123585525248, 23827810880), ==, 124e9);
    g_assert_cmpfloat(stk_round_to_error(4612.5, 99), ==, 4612.5);
    g_assert_cmpfloat(stk_round_to_error(4612.5, NAN), ==, 4612.5);
}

static void test_any_split(void)
{
    const char *parameters = "draws=60 reserve_levels=0:30:15";
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkAnswer) whole = assess(input, parameters, 5);
    g_autoptr(StkAnswer) other = assess(input, parameters, 6);
    g_autoptr(StkStudy) study = begin_risk(input, parameters, 5, NULL);

    study->options->threads = 3;
    stk_answer_free(finish(study, (StkPart){3, 3}));
    g_autoptr(StkAnswer) some = finish(study, (StkPart){1, 3});
    g_assert_cmpint(tested(some)->n_counted, ==, 40);
    g_autoptr(StkAnswer) joined = finish(study, (StkPart){2, 3});
    g_autofree char *expected = stk_risk_to_json(whole), *found = stk_risk_to_json(joined);
    g_assert_cmpstr(found, ==, expected);
    g_assert_cmpfloat(mean_of(other, STK_RISK_COST).mean, !=, mean_of(whole, STK_RISK_COST).mean);
}

static void test_reserve_levels(void)
{
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkAnswer) answer = assess(input, "draws=400 reserve_levels='60%, 20 MW, 0, 90'", 1);
    const StkRiskSchedule *planned = tested(answer), *none = planned + 1, *same = planned + 2;
    const StkRiskSchedule *ample = planned + 3, *impossible = planned + 4;

    /* The draws are the same, so an equal schedule differs by nothing at all. */
    g_assert_cmpstr(same->label, ==, "20 MW");
    g_assert_cmpfloat_with_epsilon(same->changes[STK_RISK_LOSS].mean, 0, 1e-6);
    g_assert_cmpfloat_with_epsilon(same->changes[STK_RISK_LOSS].standard_error, 0, 1e-6);
    for (int row = 0; row < 400; row++) {
        g_assert_cmpfloat(ample->values[STK_RISK_UNSERVED][row], <=,
                          planned->values[STK_RISK_UNSERVED][row] + 1e-6);
        g_assert_cmpfloat(none->values[STK_RISK_UNSERVED][row], >=,
                          planned->values[STK_RISK_UNSERVED][row] - 1e-6);
    }
    g_assert_cmpfloat(ample->changes[STK_RISK_UNSERVED].high, <, 0);
    g_assert_cmpfloat(ample->changes[STK_RISK_OPERATING_LOSS].low, >, 0);
    g_assert_cmpint(impossible->n_counted, ==, 0);
    assert_says(answer->warnings, "Reserve 90%: There is no valid schedule");
    assert_says(answer->sentences, "a reserve of 60% does best");
    g_assert_cmpuint(answer->runs->len, ==, 5);
}

static void test_refusals(void)
{
    static const char *const rows[][3] = {
        {"", "reserve_levels=five", "“five” is neither"},
        {"", "reserve_levels=-1", "“-1” is neither"},
        {"", "reserve_levels=300", "such as 400 MW"},
        {"", "reserve_levels=5,5%", "given twice"},
        {"", "reserve_levels=0:50:1", "At most 20"},
        {"", "unserved_price=0", "above 0"},
        {"objective=profit", "reserve_levels=5", "no reserve levels"},
    };

    for (gsize k = 0; k < G_N_ELEMENTS(rows); k++) {
        g_autoptr(StkCase) input = small_case();
        g_autoptr(GError) error = NULL;
        stk_test_set_series(input, STK_SERIES_PRICE, "30");
        if (*rows[k][0])
            stk_test_set(input, rows[k][0]);
        g_assert_null(begin_risk(input, rows[k][1], 1, &error));
        stk_assert_contains(error->message, rows[k][2]);
    }
}

static void test_nothing_lost(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    StkUnit *unit = stk_test_add_unit(input, "A", "pmax=200 linear_cost=10");
    g_autoptr(StkAnswer) certain = assess(input, "draws=100", 1);
    unit->forced_outage_rate = 1e-7;
    g_autoptr(StkAnswer) lucky = assess(input, "draws=100", 1);

    assert_says(certain->warnings, "Nothing can go wrong");
    g_assert_cmpfloat(mean_of(certain, STK_RISK_COST).mean, ==, 2000);
    g_assert_cmpfloat(mean_of(certain, STK_RISK_COST).standard_error, ==, 0);
    assert_says(lucky->sentences, "does not make the risk zero");
    g_assert_cmpfloat_with_epsilon(tested(lucky)->chance.high, 0.037, 0.001);
    g_assert_cmpfloat(tested(lucky)->period_chance[0].high, >, 0.03);
    g_assert_true(isnan(mean_of(lucky, STK_RISK_UNSERVED).high));
}

static void test_no_schedule(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 300");
    stk_test_add_unit(input, "A", "pmax=200 linear_cost=10 forced_outage_rate=0.1");
    g_autoptr(StkAnswer) answer = assess(input, "draws=5", 1);

    g_assert_false(answer->has_result);
    assert_says(answer->warnings, "no valid schedule to test");
}

static void test_look_ahead(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100 100");
    stk_test_set(input, "look_ahead_hours=1");
    stk_test_add_unit(input, "A", "pmax=200 linear_cost=10 forced_outage_rate=1");
    g_autoptr(StkAnswer) answer = assess(input, "draws=2 unserved_price=50", 1);

    g_assert_cmpfloat(mean_of(answer, STK_RISK_LOST_HOURS).mean, ==, 2);
    g_assert_cmpfloat_with_epsilon(mean_of(answer, STK_RISK_COST).mean, 200 * 50, 1e-6);
}

/* Puts `value` in place of one number of the first draw. */
static void tamper(StkStudy *study, gsize part, gsize index, double value)
{
    g_autoptr(GVariant) piece = study->pieces[1];
    g_auto(GVariantBuilder) builder = G_VARIANT_BUILDER_INIT(G_VARIANT_TYPE("aad"));
    double numbers[STK_N_DRAW_FIGURES] = {0};

    numbers[index] = value;
    for (gsize k = 0; k < STK_N_PACKED; k++) {
        g_autoptr(GVariant) kept = g_variant_get_child_value(piece, k);
        g_variant_builder_add_value(
            &builder,
            k == part ? stk_numbers_pack(numbers, part == 0 ? STK_N_DRAW_FIGURES : 2) : kept);
    }
    study->pieces[1] = g_variant_ref_sink(g_variant_builder_end(&builder));
}

static void test_failed_and_damaged_draws(void)
{
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkStudy) study = begin_risk(input, "draws=10", 1, NULL);
    g_autoptr(GError) error = NULL;

    stk_answer_free(finish(study, (StkPart){0}));
    tamper(study, STK_PACKED_PERIODS, 0, 4);
    g_assert_null(stk_answer_new(study, &error));
    stk_assert_contains(error->message, "damaged");

    tamper(study, STK_PACKED_FIGURES, STK_DRAW_EASE, STK_N_EASES);
    g_autoptr(StkAnswer) answer = stk_answer_new(study, NULL);
    g_assert_cmpint(tested(answer)->n_counted, ==, 9);
    assert_says(answer->warnings, "1 of the draws (1) could not be dispatched");
}

static void draw_and_probe(StkChart *chart)
{
    cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 600, 260);
    cairo_t *cr = cairo_create(surface);
    StkHit hit;

    stk_chart_draw(chart, cr, 600, 260, NULL, NULL);
    g_assert_cmpint(cairo_status(cr), ==, CAIRO_STATUS_SUCCESS);
    cairo_rectangle_t plot = stk_chart_get_plot(chart);
    g_assert_true(stk_chart_hit(chart, plot.x + plot.width / 2, plot.y + 5, &hit));
    g_autofree char *tooltip = stk_chart_tooltip(chart, &hit);
    g_assert_nonnull(tooltip);
    cairo_destroy(cr);
    cairo_surface_destroy(surface);
}

static void test_charts_and_sheets(void)
{
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkStudy) study = begin_risk(input, "draws=50 reserve_levels=0,60,90", 1, NULL);
    g_autoptr(StkAnswer) empty = stk_answer_new(study, NULL);
    g_autoptr(GPtrArray) none = stk_answer_list_charts(empty);
    g_autofree char *json = stk_risk_to_json(empty);

    g_assert_cmpuint(none->len, ==, 0);
    stk_assert_contains(json, "\"draws\": 0");

    g_autoptr(StkAnswer) answer = finish(study, (StkPart){0});
    g_autoptr(GPtrArray) charts = stk_answer_list_charts(answer);
    g_assert_cmpuint(charts->len, ==, 5);
    for (guint k = 0; k < charts->len; k++)
        draw_and_probe(charts->pdata[k]);
    g_assert_cmpfloat(stk_chart_x_of_time(charts->pdata[STK_RISK_CHART_CHANCE], 1), ==,
                      stk_chart_x_of_time(charts->pdata[STK_RISK_CHART_COMMITMENT], 1));

    g_autoptr(GPtrArray) sheets = g_ptr_array_new_with_free_func((GDestroyNotify)stk_table_free);
    stk_risk_add_sheets(answer, sheets);
    g_assert_cmpuint(sheets->len, ==, 5);
    g_assert_cmpstr(stk_table_cell(sheets->pdata[0], 2, 0), ==, "unserved_energy");
    g_assert_cmpfloat(g_ascii_strtod(stk_table_cell(sheets->pdata[0], 2, 1), NULL), ==,
                      mean_of(answer, STK_RISK_UNSERVED).mean);
    g_assert_cmpint(stk_table_n_rows(sheets->pdata[4]), ==, 51);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/risk/json", test_json);
    g_test_add_func("/risk/any-split", test_any_split);
    g_test_add_func("/risk/reserve-levels", test_reserve_levels);
    g_test_add_func("/risk/refusals", test_refusals);
    g_test_add_func("/risk/nothing-lost", test_nothing_lost);
    g_test_add_func("/risk/no-schedule", test_no_schedule);
    g_test_add_func("/risk/look-ahead", test_look_ahead);
    g_test_add_func("/risk/failed-and-damaged-draws", test_failed_and_damaged_draws);
    g_test_add_func("/risk/charts-and-sheets", test_charts_and_sheets);
    g_test_add_func("/risk/beside-another-run", test_beside_another_run);
    g_test_add_func("/risk/rounding", test_money_is_rounded_to_its_error);
    add_draw_tests();
    add_statistics_tests();
    return g_test_run();
}
