#include "harness.h"

static void assert_value(const char *path, double value)
{
    g_assert_cmpfloat_with_epsilon(number_after(scratch_read(path), "\"value\""), value, 0.01);
}

static void test_both_objectives(void)
{
    const Output *output = cli(0, "solve small --gap 0 --json cost.json");

    stk_assert_contains(output->out, "Proved best");
    g_assert_cmpstr(output->err, ==, "");
    assert_value("cost.json", SMALL_COST);
    cli(0, "solve small --objective profit --gap 0% --json profit.json");
    assert_value("profit.json", SMALL_PROFIT);
    output = cli(0, "solve small --method milp --json -");
    g_assert_cmpint(output->out[0], ==, '{');
    g_assert_cmpfloat_with_epsilon(number_after(output->out, "\"value\""), SMALL_COST, 0.01);
}

/* Each part is 0.4 of a cent above a whole one, so plain rounding would lose a cent. */
static void test_parts_add_up(void)
{
    scratch_write("odd/units.csv",
                  "name,pmax,no_load_cost,hot_start_cost,co2_rate\nA,9,1.004,2.004,1\n");
    scratch_write("odd/periods.csv", "period,demand,price\n1,1,10.006\n");

    const char *out = cli(0, "solve odd --setting co2_price=3.004")->out;
    double total = number_after(out, "Total cost");
    g_assert_cmpfloat_with_epsilon(total, 6.01, 1e-9);
    g_assert_cmpfloat_with_epsilon(number_after(out, "Running cost") +
                                       number_after(out, "Start cost") +
                                       number_after(out, "CO₂ cost"),
                                   total, 1e-9);
    g_assert_cmpfloat_with_epsilon(number_after(out, "Total income") - total,
                                   number_after(out, "Profit"), 1e-9);
}

static void test_details(void)
{
    const char *out =
        cli(0, "solve small --by-unit --by-period --commitment --explain Peak:1-2 --saving")->out;

    stk_assert_contains(out, "Peak           50.0       1  1800.00  1250.00  -550.00");
    stk_assert_contains(out, "period 2   150.0   150.0     70.0           30.00");
    stk_assert_contains(out, "Peak  .#.");
    stk_assert_contains(out, "Peak, period 1: Off: at its best it costs 30.00 per MWh");
    stk_assert_contains(out, "Peak, period 2: Needed for the demand");
    stk_assert_contains(out, "Saving over the priority list: 0.00");
}

/* Each further MWh of the cheap unit would replace one of the dear unit. */
static void test_values(void)
{
    scratch_write("capped/units.csv", "name,pmax,linear_cost\nCheap,100,10\nDear,100,35\n");
    scratch_write("capped/periods.csv", "demand\n50\n");
    scratch_write("capped/limits.csv", "name,quantity,members,max\nQuota,energy,Cheap,20\n");

    const char *out = cli(0, "solve capped --values")->out;
    stk_assert_contains(out, "Value of one more  Quota");
    g_assert_cmpfloat_with_epsilon(number_after(out, "\nperiod 1"), 25, 1e-9);
    stk_assert_contains(cli(0, "solve small --values")->out, "This run has no values");
}

static void test_what_if(void)
{
    cli(0, "solve small --save week.stoker --json first.json");

    const char *out =
        cli(0, "solve week.stoker --start-run 1 --pin Peak:1:on --save week.stoker --name Pinned")
            ->out;
    g_assert_cmpfloat_with_epsilon(number_after(out, "from the starting run"), 200, 0.01);
    stk_assert_contains(cli(0, "show week.stoker --explain Peak:1")->out, "Pinned on.");
    stk_assert_contains(cli(0, "compare week.stoker --run 1 --run Pinned")->out, "Peak, period 1");
    g_assert_null(strstr(cli(0, "show week.stoker --list")->out, "have changed"));

    cli(0, "solve small --start-from first.json --outage Base:3 --json second.json");
    assert_value("second.json", SMALL_COST + 2000);
}

static void test_infeasible(void)
{
    const Output *output = cli(1, "solve small --outage Peak:2 --json out.json");

    stk_assert_contains(output->out, "period 2: 50 MW short");
    stk_assert_contains(output->out, "closest plan, which BREAKS");
    stk_assert_contains(scratch_read("out.json"), "\"infeasible\"");
}

static void write_plan(int value, int base_at_peak)
{
    g_autofree char *plan =
        g_strdup_printf("{\"objective\": \"cost\", \"value\": %d, \"units\": {"
                        "\"Base\": {\"on\": [1, 1, 1], \"power\": [80, %d, 100]},"
                        "\"Peak\": {\"on\": [0, 1, 0], \"power\": [0, %d, 0]}}}",
                        value, base_at_peak, 150 - base_at_peak);

    scratch_write("plan.json", plan);
}

static void test_check(void)
{
    write_plan(SMALL_COST, 100);
    g_assert_cmpfloat(number_after(cli(0, "check small plan.json")->out, "Total cost"), ==,
                      SMALL_COST);
    write_plan(4000, 100);
    stk_assert_contains(cli(1, "check small plan.json")->out, "claims 4000.00");
    write_plan(4400, 110);
    stk_assert_contains(cli(1, "check small plan.json")->out, "period 2: Base gives 110 MW");
    cli(1, "export small out.csv --result plan.json");
    g_assert_false(g_file_test("out.csv", G_FILE_TEST_EXISTS));
}

static void test_compare(void)
{
    const char *out = cli(0, "compare small --gap 0 --by-unit --report both.pdf")->out;

    stk_assert_contains(out, "Least cost  Most profit  Difference");
    stk_assert_contains(out, "2550.00      3100.00      550.00");
    stk_assert_contains(scratch_read("both.pdf"), "%PDF");
}

static void test_methods_and_trials(void)
{
    g_assert_true(g_str_has_prefix(cli(0, "methods")->out, "auto "));
    stk_assert_contains(cli(0, "methods mpl-css")->out, "Default");
    stk_assert_contains(cli(2, "solve small --method mpl-css --set colour=red")->err, "colour");
    stk_assert_contains(cli(0, "solve small --method priority-list")->out, "No bound is proved");
    stk_assert_contains(cli(0, "solve small --method priority-list --bound")->out,
                        "none costs less");

    const char *out =
        cli(0,
            "trials small --methods auto,priority-list --seeds 2 --csv runs.csv --chart runs.svg")
            ->out;
    g_assert_cmpfloat(number_after(out, "2/2"), ==, SMALL_COST);
    stk_assert_contains(scratch_read("runs.csv"), "priority-list,2,feasible,4600");
    stk_assert_contains(scratch_read("runs.svg"), "<svg");
}

static void test_published_forms_and_their_counts(void)
{
    stk_assert_contains(cli(0, "methods mpl-css")->out, "As published");
    stk_assert_contains(cli(0, "solve small --method tabu --set as_published=yes --set "
                               "iterations=7 --json tabu.json --save tabu.stoker")
                            ->out,
                        "Iterations: 7,");
    stk_assert_contains(scratch_read("tabu.json"), "\"iterations\": 7,");
    cli(0, "export tabu.stoker again.json iterations=search.svg");
    g_assert_cmpstr(scratch_read("again.json"), ==, scratch_read("tabu.json"));
    stk_assert_contains(scratch_read("search.svg"), "<svg");
}

static void test_sweep(void)
{
    const char *out =
        cli(0, "sweep small --vary demand*=1,100 --gap 0 --json points.json --csv "
               "points.csv --chart starts=points.svg --save points.stoker --keep-runs")
            ->out;

    stk_assert_contains(out, "4,600.00");
    stk_assert_contains(out, "No valid schedule");
    stk_assert_contains(scratch_read("points.json"), "\"demand*\": 100");
    stk_assert_contains(scratch_read("points.csv"), "1,optimal,4600");
    stk_assert_contains(scratch_read("points.svg"), "<svg");
    stk_assert_contains(cli(0, "show points.stoker --run 'Demand × 1'")->out, "4600.00");
    cli(1, "sweep small --vary demand*=100");
    stk_assert_contains(cli(2, "sweep small")->err, "--vary");
    stk_assert_contains(cli(2, "sweep small --vary seed=1 --chart points.txt")->err, ".svg");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    harness_add("/solve/both-objectives", test_both_objectives);
    harness_add("/solve/parts-add-up", test_parts_add_up);
    harness_add("/solve/details", test_details);
    harness_add("/solve/values", test_values);
    harness_add("/solve/what-if", test_what_if);
    harness_add("/solve/as-published", test_published_forms_and_their_counts);
    harness_add("/solve/sweep", test_sweep);
    harness_add("/solve/infeasible", test_infeasible);
    harness_add("/solve/check", test_check);
    harness_add("/solve/compare", test_compare);
    harness_add("/solve/methods-and-trials", test_methods_and_trials);
    return g_test_run();
}
