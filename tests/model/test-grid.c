/* The grid in the model: resolving, validation, the checker and the reasons. */
#include "model/calendar-entry.h"
#include "model/check/full.h"
#include "model/check/offer.h"
#include "model/renaming.h"
#include "model/shortfalls.h"
#include "model/validate.h"
#include "model/weeks/next.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#define assert_near(a, b) g_assert_cmpfloat_with_epsilon(a, b, 1e-7)

/* Cheap power in the north, and all the demand in the east. Of what the north sends, two thirds go
 * straight there and one third by the west. */
static StkCase *triangle(const char *demand, const char *direct)
{
    StkCase *input = stk_test_case_new(demand);

    stk_test_add(input, "buses", "North", "area=Hills");
    stk_test_add(input, "buses", "West", "area=Coast");
    stk_test_add(input, "buses", "East", "area=Coast load_share=1");
    stk_test_set_fields(stk_test_add(input, "lines", "NE", "from=North to=East reactance=0.1"),
                        direct);
    stk_test_add(input, "lines", "NW", "from=North to=West reactance=0.1");
    stk_test_add(input, "lines", "WE", "from=West to=East reactance=0.1");
    stk_test_add_unit(input, "Cheap", "bus=North pmax=1000 linear_cost=10 initial_hours=5");
    stk_test_add_unit(input, "Dear", "bus=East pmax=300 linear_cost=50 initial_hours=5");
    return input;
}

static StkVerdict *check(const StkCase *input, const char *outputs)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_test_schedule(problem, outputs);

    return stk_check(problem, schedule);
}

static void assert_fault(const StkCase *input, const char *outputs, const char *part)
{
    g_autoptr(StkVerdict) verdict = check(input, outputs);

    g_assert_cmpuint(verdict->faults->len, ==, part != NULL);
    if (part)
        stk_assert_contains(((StkFault *)verdict->faults->pdata[0])->message, part);
}

static void assert_finding(const StkCase *input, StkSeverity severity, const char *part)
{
    g_autoptr(GPtrArray) findings = stk_case_validate(input);

    g_assert_cmpuint(findings->len, ==, 1);
    g_assert_cmpint(((StkFinding *)findings->pdata[0])->severity, ==, severity);
    stk_assert_contains(((StkFinding *)findings->pdata[0])->message, part);
}

static void test_demand(void)
{
    g_autoptr(StkCase) input = triangle("100 -", "");
    stk_test_set_fields(input->fleet->buses->pdata[1], "load_share=3");
    stk_test_set(input, "reserve_percent=10 unserved_price=100");
    stk_test_set_named(input, "demand", "Coast", "40 80");
    stk_test_set_named(input, "demand", "North", "-30 -");
    g_autoptr(StkProblem) problem = stk_test_problem(input);

    const double expected[] = {-30, 0, 105, 60, 35, 20};
    for (int cell = 0; cell < 6; cell++) {
        assert_near(problem->bus_demand[cell], expected[cell]);
        assert_near(problem->most_unserved[cell], fmax(expected[cell], 0));
    }
    assert_near(problem->demand[0], 110);
    assert_near(problem->reserve[1], 8);
    assert_near(problem->area_demand[2], 140);
    g_assert_cmpstr(problem->areas[problem->assets[1].area], ==, "Coast");
    assert_fault(input, "100 80 | 0 0 | unserved 0: 10 0", "left unserved at North");
}

static void test_security(void)
{
    g_autoptr(StkCase) input = triangle("600", "limit=420 emergency_limit=525");
    assert_fault(input, "600 | 0", NULL);
    stk_test_set(input, "security=n-1");
    assert_fault(input, "525 | 75", NULL);
    assert_fault(input, "600 | 0", "NE would carry 600 MW if NW were lost");
    stk_test_set_fields(input->fleet->lines->pdata[1], "contingency=no");
    assert_fault(input, "600 | 0", "if WE were lost");
    stk_test_set_fields(input->fleet->lines->pdata[2], "contingency=no");
    assert_fault(input, "600 | 0", NULL);
}

static void test_outages_and_ratings(void)
{
    g_autoptr(StkCase) input = triangle("300 300 300", "limit=250");
    stk_test_set_named(input, "limit", "NE", "- 180 -");
    stk_test_add_availability(input, "NW", "from=3 to=9");
    assert_fault(input, "300 270 250 | 0 30 50", NULL);
    assert_fault(input, "300 300 250 | 0 0 50", "carries 200 MW; its limit is 180 MW");
    assert_fault(input, "300 270 300 | 0 30 0", "carries 300 MW; its limit is 250 MW");
}

static void test_low_emergency_limit_is_one_lines_own(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_set(input, "security=n-1");
    stk_test_add_bus(input, "Pit", 0);
    stk_test_add_bus(input, "Town", 1);
    stk_test_add_unit(input, "A", "pmax=300 bus=Pit");
    stk_test_add(input, "lines", "Old",
                 "from=Pit to=Town reactance=0.1 limit=90 emergency_limit=70");
    stk_test_add(input, "lines", "New", "from=Pit to=Town reactance=0.1 limit=90 contingency=no");
    g_autoptr(StkProblem) problem = stk_test_problem(input);

    for (int t = 0; t < 2; t++) {
        g_assert_cmpfloat(problem->lines[0].limit[t], ==, 70);
        g_assert_cmpfloat(problem->lines[1].limit[t], ==, 90);
        g_assert_cmpfloat(problem->lines[1].emergency[t], ==, 90);
    }
}

static void test_overloads_are_priced_once(void)
{
    g_autoptr(StkCase) input = triangle("600", "limit=350 emergency_limit=525");
    stk_test_set(input, "security=n-1 overload_price=100 step_minutes=30");
    g_autoptr(StkRun) run = stk_test_run(input, "600 | 0", NULL);
    g_autoptr(GPtrArray) missed =
        stk_list_shortfalls(run->problem, run->result->schedule, run->verdict);

    assert_near(run->verdict->overload[0], 75);
    assert_near(run->verdict->value, 0.5 * (6000 + 7500));
    stk_assert_contains(((StkShortfall *)missed->pdata[0])->message, "if NW were lost");
}

static void test_links_and_islands(void)
{
    g_autoptr(StkCase) input = triangle("100", "");
    stk_test_add(input, "buses", "Isle", "");
    stk_test_add(input, "links", "Cable", "from=Isle to=East limit=5 reverse_limit=40");
    stk_test_set_named(input, "demand", "Isle", "30");
    assert_fault(input, "130 | 0 | link_flow 0: -30", NULL);
    stk_test_set_named(input, "reverse_limit", "Cable", "20");
    assert_fault(input, "130 | 0 | link_flow 0: -30", "30 MW towards Isle; its limit is 20 MW");

    g_autoptr(StkVerdict) verdict = check(input, "130 | 0 | link_flow 0: -20");
    g_assert_cmpuint(verdict->faults->len, ==, 2);
    stk_assert_contains(((StkFault *)verdict->faults->pdata[1])->message,
                        "The bus Isle, which no line joins to the rest, is 10 MW short");
}

static void test_profit_is_drawn_by_the_demand(void)
{
    g_autoptr(StkCase) input = triangle("-", "");
    stk_test_set(input, "objective=profit");
    stk_test_set_series(input, STK_SERIES_PRICE, "30");
    g_autoptr(StkVerdict) by_share = check(input, "300 | 0");
    assert_near(by_share->flow[0], 200);

    stk_test_set_named(input, "demand", "West", "900");
    g_autoptr(StkVerdict) by_demand = check(input, "300 | 0");
    assert_near(by_demand->flow[0], 100);
}

static gboolean count_down(gpointer data)
{
    return --*(int *)data < 0;
}

static void test_reactances(void)
{
    g_autoptr(StkCase) input = triangle("300", "reactance=-0.05");
    g_autoptr(StkVerdict) verdict = check(input, "300 | 0");
    assert_near(verdict->flow[0], 400);

    /* The north's own susceptances cancel, so this needs pivoting if it is not the first bus. */
    stk_test_set_fields(input->fleet->lines->pdata[0], "reactance=-0.1");
    g_autoptr(StkVerdict) pivoted = check(input, "300 | 0");
    assert_near(pivoted->flow[0], 600);
    stk_test_set_fields(input->fleet->lines->pdata[0], "reactance=-0.2");
    assert_finding(input, STK_SEVERITY_ERROR, "cancel each other");
    g_assert_true(stk_case_check_valid_until(input, count_down, &(int){0}, NULL));
    g_assert_false(stk_case_check_valid_until(input, count_down, &(int){100}, NULL));
    stk_test_set_fields(input->fleet->lines->pdata[0], "reactance=0");
    g_assert_false(stk_case_check_valid_until(input, count_down, &(int){0}, NULL));
    assert_finding(input, STK_SEVERITY_ERROR, "must not be zero");
}

static void test_validation(void)
{
    static const struct {
        const char *table, *name, *fields;
        StkSeverity severity;
        const char *message;
    } rows[] = {
        {"links", "NE", "from=North to=East limit=5", STK_SEVERITY_ERROR, "used twice"},
        {"links", "Dear", "from=North to=East limit=5", STK_SEVERITY_ERROR, "used twice"},
        {"links", "DC", "from=North to=Easst limit=5", STK_SEVERITY_ERROR, "Did you mean “East”"},
        {"links", "DC", "from=North to=North limit=5", STK_SEVERITY_ERROR, "to itself"},
        {"links", "DC", "from=North to=East", STK_SEVERITY_WARNING, "carries nothing"},
        {"buses", "Isle", "", STK_SEVERITY_ERROR, "disconnected"},
        {"demand", "Hills", "5", STK_SEVERITY_ERROR, "cannot be spread"},
        {"demand", "Cost", "5", STK_SEVERITY_ERROR, "no bus or area named “Cost”"},
        {"limit", "NE", "-5", STK_SEVERITY_ERROR, "NE, Limit"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(rows); i++) {
        g_autoptr(StkCase) input = triangle("300", "");
        if (stk_table_type_find(rows[i].table))
            stk_test_add(input, rows[i].table, rows[i].name, rows[i].fields);
        else
            stk_test_set_named(input, rows[i].table, rows[i].name, rows[i].fields);
        assert_finding(input, rows[i].severity, rows[i].message);
    }

    g_autoptr(StkCase) input = triangle("- - -", "name=Dear");
    stk_test_set_named(input, "demand", "East", "50 - 50");
    assert_finding(input, STK_SEVERITY_ERROR, "period 2: the demand is missing");
    stk_test_set_named(input, "demand", "West", "5");
    assert_finding(input, STK_SEVERITY_WARNING, "taken as zero");
    stk_test_set_named(input, "demand", "East", "50");
    stk_test_add_availability(input, "Dear", "from=1 to=1");
    assert_finding(input, STK_SEVERITY_WARNING, "stays in service");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_assert_cmpint(problem->n_topologies, ==, 1);
}

static StkSchedule *random_schedule(const StkProblem *problem, GRand *random)
{
    StkSchedule *schedule = stk_schedule_for(problem);

    for (int cell = 0; cell < problem->n_units * problem->n_periods; cell++)
        schedule->power[cell] = g_rand_boolean(random) ? g_rand_double_range(random, 0, 400) : 0;
    return schedule;
}

/* Raises `worst` to the flows of a case in which one more line is out, unless that splits it. */
static void take_out(const StkProblem *whole, const StkSchedule *schedule, int line, double *worst)
{
    g_autoptr(StkCase) input = stk_case_copy(whole->input);
    gsize n = (gsize)whole->n_periods;

    input->settings->security = STK_SECURITY_NONE;
    stk_profile_add_availability(input->profile, whole->lines[line].name, 1, (int)n,
                                 STK_STATUS_OUTAGE);
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
    for (gsize cell = 0; cell < n * whole->n_lines; cell++)
        if (problem->topologies[problem->topology[cell % n]].n_islands ==
            whole->topologies[whole->topology[cell % n]].n_islands)
            worst[cell] = fmax(worst[cell], fabs(verdict->flow[cell]));
}

static void test_worst_losses_match_outages(void)
{
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 200 : 6); seed++) {
        g_autoptr(GRand) random = g_rand_new_with_seed(seed);
        g_autoptr(StkCase) input = stk_test_random_case(seed, 12, 10, 0);
        stk_test_add_grid(input, seed, 50, STK_TEST_WHOLE_GRID & ~STK_TEST_OVERLOADS);
        input->settings->overload_price = 1;
        g_autoptr(StkProblem) problem = stk_test_problem(input);
        g_autoptr(StkProblem) fresh = stk_test_problem(input);
        g_autoptr(StkSchedule) earlier = random_schedule(problem, random);
        g_autoptr(StkSchedule) schedule = random_schedule(problem, random);
        int cells = problem->n_lines * problem->n_periods;
        g_autofree double *worst = g_new0(double, cells);

        stk_verdict_free(stk_check_offer(problem, earlier));
        g_autoptr(StkVerdict) offered = stk_check_offer(problem, schedule);
        g_autoptr(StkVerdict) verdict = stk_check(problem, schedule);
        g_autoptr(StkVerdict) again = stk_check(fresh, schedule);
        g_assert_cmpmem(offered->overload, cells * sizeof(double), again->overload,
                        cells * sizeof(double));
        g_assert_cmpmem(verdict->worst_flow, cells * sizeof(double), again->worst_flow,
                        cells * sizeof(double));
        g_assert_cmpmem(verdict->worst_loss, cells * sizeof(int), again->worst_loss,
                        cells * sizeof(int));
        for (int i = 0; i < problem->n_lines; i++)
            if (((const StkLine *)input->fleet->lines->pdata[i])->contingency)
                take_out(problem, schedule, i, worst);
        for (int cell = 0; cell < cells; cell++)
            assert_near(fabs(verdict->worst_flow[cell]),
                        fmax(worst[cell], fabs(verdict->flow[cell])));
    }
}

/* Each attempt gets one question further, with whatever the earlier ones have left prepared. */
static void test_stopped_check_passes_nothing(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(1, 4, 10, 0);
    stk_test_add_grid(input, 1, 20, STK_TEST_SECURITY | STK_TEST_LINE_OUTAGES);
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkProblem) untouched = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    for (int cell = 0; cell < problem->n_units * problem->n_periods; cell++)
        schedule->power[cell] = 50 * (cell % 7);
    g_autoptr(StkVerdict) whole = stk_check_offer(untouched, schedule);

    for (int questions = 0;; questions++) {
        int left = questions;
        g_autoptr(StkVerdict) verdict = stk_check_offer_until(problem, schedule, count_down, &left);
        const StkFault *last = verdict->faults->pdata[verdict->faults->len - 1];
        if (left < 0) {
            g_assert_cmpstr(last->message, ==, "The check was stopped.");
            continue;
        }
        g_assert_cmpint(questions, >, problem->n_topologies);
        g_assert_cmpuint(verdict->faults->len, ==, whole->faults->len);
        g_assert_cmpfloat(verdict->value, ==, whole->value);
        return;
    }
}

/* Likewise, and the week's verdict has the same flows and sums as if it were made alone. */
static void test_stopped_full_check_is_nothing(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(1, 4, 10, 0);
    stk_test_add_grid(input, 1, 20, STK_TEST_SECURITY | STK_TEST_LINE_OUTAGES | STK_TEST_OVERLOADS);
    stk_test_set(input, "look_ahead_hours=2");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkSchedule) schedule = stk_schedule_for(problem);
    for (int cell = 0; cell < problem->n_units * problem->n_periods; cell++)
        schedule->power[cell] = 500 * (cell % 7);
    g_autoptr(StkFullCheck) full = NULL;
    int questions = 0;

    while (!full)
        full = stk_full_check_new(problem, schedule, count_down, &(int){questions++});
    g_assert_cmpint(questions, >, problem->n_topologies);
    g_assert_cmpint(full->week->n_counted, <, problem->n_periods);

    g_autoptr(StkVerdict) week = stk_check_counting(problem, schedule, full->week->n_counted);
    gsize cells = (gsize)problem->n_lines * problem->n_periods;
    g_assert_cmpfloat(week->total.overload_cost, >, 0);
    g_assert_cmpfloat(full->week->value, ==, week->value);
    g_assert_cmpuint(full->week->faults->len, ==, week->faults->len);
    g_assert_cmpmem(full->week->flow, cells * sizeof(double), week->flow, cells * sizeof(double));
    g_assert_cmpmem(full->week->worst_loss, cells * sizeof(int), week->worst_loss,
                    cells * sizeof(int));
}

/* The result comes with the check of a valid schedule of `checked`. */
static gboolean is_accepted(const StkProblem *problem, const char *outputs,
                            const StkProblem *checked)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(StkSchedule) valid = stk_test_schedule(checked, "60 | 40");
    StkResult *result = stk_result_new();

    result->outcome = STK_OUTCOME_FEASIBLE;
    result->schedule = stk_test_schedule(problem, outputs);
    result->check = stk_full_check_new(checked, valid, NULL, NULL);
    result->value = result->check->whole->value;
    g_autoptr(StkRun) run = stk_run_new(problem, options, result, 0, NULL, NULL);
    return run != NULL;
}

static void test_run_takes_only_its_own_check(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100");
    stk_test_add_bus(input, "Pit", 0);
    stk_test_add_bus(input, "Town", 1);
    StkLine *line = stk_test_add_line(input, "Pit", "Town", 0.1, 60);
    stk_test_add_unit(input, "A", "pmax=300 linear_cost=10 bus=Pit");
    stk_test_add_unit(input, "B", "pmax=300 linear_cost=10 bus=Town");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    line->limit = 50;
    g_autoptr(StkProblem) tighter = stk_test_problem(input);

    g_assert_true(is_accepted(problem, "60 | 40", problem));
    g_assert_true(is_accepted(problem, "40 | 60", problem));
    g_assert_false(is_accepted(problem, "61 | 39", problem));
    g_assert_false(is_accepted(tighter, "60 | 40", problem));
}

static void assert_reason(const StkRun *run, int asset, int t, const char *part)
{
    g_autofree char *reason = stk_run_explain(run, asset, t);

    stk_assert_contains(reason, part);
}

static void test_reasons(void)
{
    g_autoptr(StkCase) input = triangle("640 300", "limit=450 emergency_limit=525");
    stk_test_set(input, "security=n-1");
    stk_test_set_fields(input->fleet->lines->pdata[2], "contingency=no");
    g_autoptr(StkRun) run = stk_test_run(input, "525 290 | 115 10", NULL);
    assert_reason(run, 1, 0, "On because NE would carry 640 MW if NW were lost");
    assert_reason(run, 1, 1, "no rule holds it on");

    g_array_append_val(run->result->line_prices, ((StkLinePrice){0, 1, 0, 1, 40}));
    assert_reason(run, 0, 0, "NE must keep if NW is lost lowers the price here by 40.00");

    /* Another unit in the east could take over, so this one is of help but not needed. */
    stk_test_add_unit(input, "Spare", "bus=East pmax=200 linear_cost=90 initial_hours=5");
    g_autoptr(StkRun) spared = stk_test_run(input, "525 290 | 115 10 | 0 0", NULL);
    assert_reason(spared, 1, 0, "On for the grid");

    stk_test_add(input, "buses", "Isle", "");
    stk_test_add(input, "links", "Cable", "from=East to=Isle limit=20");
    stk_test_set_named(input, "demand", "Isle", "50");
    stk_test_set_fields(input->fleet->units->pdata[2], "bus=Isle");
    g_autoptr(StkRun) isle = stk_test_run(input, "525 290 | 115 10 | 50 50", NULL);
    assert_reason(isle, 2, 0, "all that links can bring, would be 30 MW short");
}

static void test_renaming(void)
{
    g_autoptr(StkCase) input = triangle("300", "");
    stk_test_set_named(input, "demand", "West", "5");
    stk_test_set_named(input, "limit", "NE", "500");
    stk_test_add_availability(input, "NE", "from=1 to=1");
    stk_test_add(input, "links", "DC", "from=West to=East limit=5");
    g_autoptr(StkProject) project = stk_project_from_case(input);

    stk_project_rename_row(project, STK_TABLE_BUSES, 1, "Port");
    stk_project_rename_row(project, STK_TABLE_LINES, 0, "Direct");
    g_autoptr(StkCase) renamed = stk_project_make_case(project, 0);
    g_assert_true(stk_case_check_valid(renamed, NULL));
    g_assert_nonnull(stk_profile_find_named(renamed->profile, "demand", "Port"));
    g_assert_cmpstr(stk_record_name(renamed->profile->availability->pdata[0]), ==, "Direct");
}

static void test_next_week(void)
{
    g_autoptr(StkCase) input = triangle("300 300", "");
    stk_test_set(input, "start=2027-01-04T00:00:00Z");
    stk_test_set_named(input, "demand", "West", "10 20");
    g_autoptr(StkProject) project = stk_project_from_case(input);
    g_autoptr(StkRun) run = stk_test_run(input, "310 320 | 0 0", NULL);
    gint64 start = stk_profile_timeline(input->profile).start;
    StkNextRequest request = {.from = 1, .days = 1, .look_ahead_hours = NAN};

    stk_calendar_add(project->calendar, "NW", start + 7200, start + 10800, STK_STATUS_OUTAGE);
    g_ptr_array_add(project->profiles, stk_project_plan_next(project, run, &request, NULL, NULL));
    stk_project_add_trip(project, 1, "WE", start + 7200);
    g_autoptr(StkCase) next = stk_project_make_case(project, 1);
    g_autoptr(StkProblem) problem = stk_test_problem(next);
    assert_near(problem->bus_demand[problem->n_periods], 20);
    g_assert_false(problem->topologies[problem->topology[0]].in_service[2]);
    g_assert_false(problem->topologies[problem->topology[1]].in_service[1]);
    g_assert_cmpint(problem->topology[2], ==, 2);
}

static void test_differences(void)
{
    g_autoptr(StkCase) before = triangle("300", ""), after = triangle("300", "contingency=no");
    stk_test_set_named(after, "demand", "West", "10");
    g_autoptr(GPtrArray) list = stk_case_differences(before, after);

    g_assert_cmpuint(list->len, ==, 2);
    stk_assert_contains(((StkDifference *)list->pdata[0])->subject, "West, Demand");
    g_assert_cmpstr(((StkDifference *)list->pdata[1])->subject, ==, "NE, Contingency");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/grid/demand", test_demand);
    g_test_add_func("/grid/security", test_security);
    g_test_add_func("/grid/outages-and-ratings", test_outages_and_ratings);
    g_test_add_func("/grid/low-emergency-limit", test_low_emergency_limit_is_one_lines_own);
    g_test_add_func("/grid/overloads-are-priced-once", test_overloads_are_priced_once);
    g_test_add_func("/grid/links-and-islands", test_links_and_islands);
    g_test_add_func("/grid/profit-is-drawn-by-the-demand", test_profit_is_drawn_by_the_demand);
    g_test_add_func("/grid/reactances", test_reactances);
    g_test_add_func("/grid/validation", test_validation);
    g_test_add_func("/grid/worst-losses-match-outages", test_worst_losses_match_outages);
    g_test_add_func("/grid/stopped-check", test_stopped_check_passes_nothing);
    g_test_add_func("/grid/stopped-full-check", test_stopped_full_check_is_nothing);
    g_test_add_func("/grid/run-takes-only-its-own-check", test_run_takes_only_its_own_check);
    g_test_add_func("/grid/reasons", test_reasons);
    g_test_add_func("/grid/renaming", test_renaming);
    g_test_add_func("/grid/next-week", test_next_week);
    g_test_add_func("/grid/differences", test_differences);
    return g_test_run();
}
