/* Results as JSON, CSV and workbooks. */
#include "io/results/results.h"
#include "io/table/table.h"
#include "io/text/json.h"
#include "scratch.h"

#include <math.h>

static StkRun *make_run(gboolean with_prices)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 150");
    stk_test_set(input, "start=2026-10-25T02:00:00+02:00 time_zone=Europe/Berlin");
    if (with_prices)
        stk_test_set_series(input, STK_SERIES_PRICE, "20 30");
    stk_test_add_unit(input, "=SUM(A1)", "pmax=120 linear_cost=10 co2_rate=0.5 bus=N");
    stk_test_add_unit(input, "<b>&\"\\", "pmax=50 linear_cost=20 hot_start_cost=7 bus=N");
    stk_test_add_renewable(input, "Wind", "N", "10", NULL);
    stk_test_add_bus(input, "N", 1);
    stk_test_add_bus(input, "S", 1);
    stk_set_text(&stk_test_add_line(input, "N", "S", 1, INFINITY)->name, "Tie");
    return stk_test_run(input, "90 120 | - 20 | 10 10", "10 -");
}

static StkRun *closest_plan(void)
{
    g_autoptr(StkOpened) opened =
        stk_open(g_test_get_filename(G_TEST_DIST, "io", "samples", "format-1.stoker", NULL), NULL,
                 NULL, NULL);
    return stk_run_ref(((StkKeptRun *)opened->project->runs->pdata[1])->run);
}

static const char *exported(const StkRun *run, const char *name)
{
    g_autoptr(GError) error = NULL;
    stk_run_export(run, scratch_path(name), &error);
    g_assert_no_error(error);
    return scratch_path(name);
}

/* `path` is keys apart by slashes. `start` is NULL for a member that must be absent. */
static void assert_member(const StkRun *run, const char *path, const char *start)
{
    char *text = stk_run_to_json(run);
    g_autoptr(GBytes) bytes = g_bytes_new_take(text, strlen(text));
    g_autoptr(StkJson) json = stk_json_new(bytes, "result", NULL, NULL, NULL);
    g_auto(GStrv) keys = g_strsplit(path, "/", -1);
    const char *value = json->root;
    for (int i = 0; keys[i]; i++)
        value = stk_json_member(value, keys[i]);
    g_autofree char *found = g_strndup(value, start ? strlen(start) : 1);
    g_assert_cmpstr(found, ==, start);
}

static void test_json(void)
{
    static const char *const members[][2] = {
        {"status", "\"feasible\""},
        {"objective", "\"cost\""},
        {"value", "2507,"},
        {"bound", "null"},
        {"gap", "null"},
        {"units/=SUM(A1)/on", "[1, 1]"},
        {"units/=SUM(A1)/power", "[90, 120]"},
        {"units/=SUM(A1)/reserve", "[30, 0]"},
        {"units/=SUM(A1)/profit", "3300,"},
        {"renewables/Wind", "[10, 10]"},
        {"marginal_price", "[10, null]"},
        {"reserve_price", "[null, null]"},
        {"bus_prices/S", "[null, null]"},
        {"flows/Tie", "[50, 75]"},
        {"by_period/income", "[2000, 4500]"},
        {"totals/co2", "105"},
        {"problems", "[]"},
        {"closest_plan", NULL},
    };
    g_autoptr(StkRun) run = make_run(TRUE), unpriced = make_run(FALSE);
    for (gsize i = 0; i < G_N_ELEMENTS(members); i++)
        assert_member(run, members[i][0], members[i][1]);
    assert_member(unpriced, "totals/profit", "null");
}

static void test_closest_plan_is_marked(void)
{
    g_autoptr(StkRun) run = closest_plan();
    assert_member(run, "status", "\"infeasible\"");
    assert_member(run, "value", "null");
    assert_member(run, "units", NULL);
    assert_member(run, "closest_plan/units/Coal/power", "[200]");
    stk_assert_contains(scratch_read(exported(run, "r.json")), "\"period\": 1,");
    stk_assert_contains(scratch_read(exported(run, "r.csv")),
                        "\n1,closest_plan_breaks_rules,285,200,");
    g_autoptr(GPtrArray) sheets = stk_tables_from_file(exported(run, "r.xlsx"), NULL, NULL, NULL);
    for (guint i = 0; i < sheets->len; i++) {
        g_autofree char *text = stk_table_to_csv(sheets->pdata[i]);
        stk_assert_contains(text, i == 1 ? "85 MW short" : "closest_plan_breaks_rules");
    }
}

static void test_json_reads_back(void)
{
    g_autoptr(StkRun) run = make_run(TRUE);
    g_autoptr(StkResultFile) file = stk_result_file_read(exported(run, "r.json"), NULL);
    g_autoptr(StkSchedule) schedule = stk_result_file_get_schedule(file, run->problem, NULL);
    StkObjective objective = STK_OBJECTIVE_PROFIT;
    g_assert_true(stk_result_file_get_objective(file, &objective));
    g_assert_cmpint(objective, ==, STK_OBJECTIVE_COST);
    g_assert_cmpfloat(stk_result_file_get_number(file, "value"), ==, 2507);
    g_assert_true(isnan(stk_result_file_get_number(file, "bound")));
    g_assert_cmpmem(schedule->on, 4, run->result->schedule->on, 4);
    g_assert_cmpmem(schedule->power, 4 * sizeof(double), run->result->schedule->power,
                    4 * sizeof(double));
    g_assert_cmpfloat(schedule->renewable[1], ==, 10);
}

static GArray *read_restart(const StkResultFile *file, const StkCase *input)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_result_file_get_schedule(file, problem, NULL);
    return stk_result_file_get_restart(file, problem, schedule);
}

static void test_restart_outlasts_an_outage_but_no_new_cost(void)
{
    static const double numbers[] = {3, -0.1, 1e-9};
    g_autoptr(StkRun) run = make_run(FALSE);
    run->result->restart = g_array_append_vals(g_array_new(FALSE, FALSE, sizeof(double)), numbers,
                                               G_N_ELEMENTS(numbers));
    g_autofree char *json = stk_run_to_json(run);
    g_autoptr(GBytes) bytes = g_bytes_new_static(json, strlen(json));
    g_autoptr(StkResultFile) file = stk_result_file_from_bytes(bytes, "run.json", NULL);

    g_autoptr(StkCase) input = stk_case_copy(run->problem->input);
    stk_test_add_availability(input, "=SUM(A1)", "from=2 to=2 status=outage");
    g_autoptr(GArray) kept = read_restart(file, input);
    g_assert_cmpmem(kept->data, kept->len * sizeof(double), numbers, sizeof numbers);
    stk_test_set_fields(input->fleet->units->pdata[0], "linear_cost=11");
    g_assert_null(read_restart(file, input));
}

static void test_foreign_results(void)
{
    static const char *const cases[][2] = {
        {"{\"units\": {\"Coal\": {\"on\": [true], \"power\": [5]}}}", NULL},
        {"{\"status\": \"no-solution\"}", "holds no schedule"},
        {"{\"units\": {}}", "units: “Coal” is missing."},
        {"{\"units\": {\"Oil\": {}}}", "“Oil” is not in the case."},
        {"{\"units\": {\"Coal\": {\"on\": [0.5], \"power\": [5]}}}", "must be 0 or 1"},
        {"{\"units\": {\"Coal\": {\"on\": [1], \"power\": [5, 5]}}}",
         "Coal.power: The number of values is 2"},
    };
    g_autoptr(StkRun) run = closest_plan();
    for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(StkResultFile) file =
            stk_result_file_read(scratch_write("r.json", cases[i][0]), NULL);
        g_autoptr(StkSchedule) schedule = stk_result_file_get_schedule(file, run->problem, &error);
        if (cases[i][1])
            stk_assert_contains(error->message, cases[i][1]);
        else
            g_assert_cmpfloat(schedule->power[0], ==, 5);
    }
}

static void test_csv(void)
{
    g_autoptr(StkRun) run = make_run(TRUE);
    const char *text = scratch_read(exported(run, "r.csv"));
    stk_assert_contains(text, ",power:=SUM(A1),");
    stk_assert_contains(text, "\n1,2026-10-25 02:00:00,2,100,100,0,30,0,20,10,,");
    stk_assert_contains(text, "\n2,2026-10-25 02:00:00,1,150,150,0,30,0,30,,,");
}

static void test_workbook(void)
{
    g_autoptr(StkRun) run = make_run(TRUE);
    g_autoptr(GPtrArray) sheets = stk_tables_from_file(exported(run, "r.xlsx"), NULL, NULL, NULL);
    g_assert_cmpuint(sheets->len, ==, 8);
    g_assert_cmpstr(stk_table_name(sheets->pdata[7]), ==, "binding");
    const StkTable *power = sheets->pdata[3];
    g_assert_cmpstr(stk_table_name(power), ==, "power");
    g_assert_cmpstr(stk_table_cell(power, 0, 3), ==, "=SUM(A1)");
    g_assert_cmpstr(stk_table_cell(power, 0, 4), ==, "<b>&\"\\");
    g_assert_cmpstr(stk_table_cell(power, 1, 1), ==, "2026-10-25 02:00:00");
    g_assert_cmpint(stk_table_cell_kind(power, 1, 1), ==, STK_CELL_TIME);
    g_assert_cmpstr(stk_table_cell(power, 2, 3), ==, "120");
    g_assert_cmpint(stk_table_cell_kind(power, 2, 3), ==, STK_CELL_NUMBER);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/results/json", test_json);
    g_test_add_func("/results/closest-plan-is-marked", test_closest_plan_is_marked);
    g_test_add_func("/results/json-reads-back", test_json_reads_back);
    g_test_add_func("/results/restart-outlasts-an-outage-but-no-new-cost",
                    test_restart_outlasts_an_outage_but_no_new_cost);
    g_test_add_func("/results/foreign-results", test_foreign_results);
    g_test_add_func("/results/csv", test_csv);
    g_test_add_func("/results/workbook", test_workbook);
    return g_test_run();
}
