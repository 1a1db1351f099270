/* The calendar, the next week, re-plans and the look-ahead. */
#include "model/copied.h"
#include "model/lanes.h"
#include "model/renaming.h"
#include "model/tables.h"
#include "model/validate.h"
#include "model/weeks/calendar.h"
#include "model/weeks/imports.h"
#include "model/weeks/next.h"
#include "model/weeks/replan.h"
#include "model/weeks/reshape.h"
#include "support/builder.h"

#include <math.h>

#define BERLIN " time_zone=Europe/Berlin"

static StkProfile *profile_at(const StkProject *project, int index)
{
    return project->profiles->pdata[index];
}

static gint64 instant(const StkProfile *profile, const char *text)
{
    gint64 time = 0;

    g_assert_true(stk_profile_read_instant(profile, text, FALSE, &time));
    return time;
}

/* The demand tells the weekday and the hour on the clock: 314 is Wednesday at 14:00. */
static double demand_by_clock(const StkProfile *profile, int t)
{
    g_autoptr(GDateTime) time = stk_profile_period_start(profile, t);

    return 100 * g_date_time_get_day_of_week(time) + g_date_time_get_hour(time);
}

static StkProject *week_project(const char *settings, int n_periods)
{
    g_autoptr(StkCase) input = stk_case_new(n_periods);

    stk_test_set(input, settings);
    stk_test_add_unit(input, "Base", "pmax=2000 linear_cost=10 initial_hours=5");
    stk_test_add_unit(input, "Spare", "pmax=2000 linear_cost=20");
    for (int t = 0; t < n_periods; t++)
        input->profile->series[STK_SERIES_DEMAND][t] =
            *input->profile->settings->start ? demand_by_clock(input->profile, t) : 100 + t;
    return stk_project_from_case(input);
}

/* Keeps a run of the last profile, in which Base serves it all. */
static const StkRun *run_base(StkProject *project)
{
    g_autoptr(StkCase) input = stk_project_make_case(project, (int)project->profiles->len - 1);
    g_autoptr(GString) outputs = g_string_new(NULL);

    for (int t = 0; t < input->profile->n_periods; t++)
        g_string_append_printf(outputs, "%g ", input->profile->series[STK_SERIES_DEMAND][t]);
    g_string_append(outputs, "| -");
    g_autoptr(StkRun) run = stk_test_run(input, outputs->str, NULL);
    return stk_project_add_run(project, run, "Plan")->run;
}

static const StkRun *run_outputs(StkProject *project, const char *outputs)
{
    g_autoptr(StkCase) input = stk_project_make_case(project, (int)project->profiles->len - 1);
    g_autoptr(StkRun) run = stk_test_run(input, outputs, NULL);

    return stk_project_add_run(project, run, "Plan")->run;
}

static StkProfile *add_profile(StkProject *project, const StkRun *run, StkNextRequest request)
{
    g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GError) error = NULL;
    StkProfile *next = stk_project_plan_next(project, run, &request, notes, &error);

    g_assert_no_error(error);
    g_ptr_array_add(project->profiles, next);
    return next;
}

static StkProfile *add_next(StkProject *project, const StkRun *run)
{
    return add_profile(project, run, stk_next_request_default(run));
}

static StkProfile *add_replan(StkProject *project, const StkRun *run, int from)
{
    return add_profile(project, run, (StkNextRequest){from, STK_REST_OF_WEEK, NAN});
}

static void assert_copied(const StkProfile *profile, const char *expected)
{
    g_autofree char *list = stk_profile_list_copied(profile);

    g_assert_cmpstr(list, ==, expected);
}

static void assert_rows(const StkProject *project, int profile, const char *expected)
{
    g_autoptr(StkCase) input = stk_project_make_case(project, profile);
    g_autoptr(GString) rows = g_string_new(NULL);

    for (guint i = 0; i < input->profile->availability->len; i++) {
        const StkAvailability *row = input->profile->availability->pdata[i];
        g_string_append_printf(rows, "%s %g-%g;", row->unit, row->from, row->to);
    }
    g_assert_cmpstr(rows->str, ==, expected);
}

static void test_calendar_weeks(void)
{
    static const struct {
        const char *settings, *last_start;
        int lengths[3];
    } years[] = {
        {"start=2027-03-15T00:00:00" BERLIN, "2027-04-05T00:00:00+02:00", {167, 168, 168}},
        {"start=2027-10-18T00:00:00" BERLIN, "2027-11-08T00:00:00+01:00", {169, 168, 168}},
        {"start=2027-03-01T00:00:00 time_zone=America/Chicago",
         "2027-03-22T00:00:00-05:00",
         {167, 168, 168}},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(years); i++) {
        g_autoptr(StkProject) project = week_project(years[i].settings, 168);
        const StkProfile *next = NULL;
        for (int week = 0; week < 3; week++) {
            next = add_next(project, run_base(project));
            g_assert_cmpint(next->n_periods, ==, years[i].lengths[week]);
            assert_copied(next, "Demand");
            /* The hour that spring skips is taken from the hour after it. */
            for (int t = 0; t < next->n_periods; t++)
                if (demand_by_clock(next, t) != 702 || years[i].lengths[0] > 168)
                    g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][t], ==,
                                      demand_by_clock(next, t));
                else
                    g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][t], ==, 703);
        }
        g_assert_cmpstr(next->settings->start, ==, years[i].last_start);
    }
}

/* In these zones the clocks change at midnight, on the day with which the week begins. The dates
 * are past ones, since the rules for coming years still change. */
static void test_weeks_keep_to_midnight(void)
{
    static const char *const springs[][3] = {
        {"start=2024-09-01T00:00:00 time_zone=America/Santiago", "2024-09-08T01:00:00-03:00",
         "2024-09-15T00:00:00-03:00"},
        {"start=2024-03-03T00:00:00 time_zone=America/Havana", "2024-03-10T01:00:00-04:00",
         "2024-03-17T00:00:00-04:00"},
    };

    for (size_t i = 0; i < G_N_ELEMENTS(springs); i++) {
        g_autoptr(StkProject) project = week_project(springs[i][0], 168);
        const StkProfile *next = add_next(project, run_base(project));
        g_assert_cmpstr(next->settings->start, ==, springs[i][1]);
        g_assert_cmpint(next->n_periods, ==, 167);
        g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][0], ==, 701);

        next = add_next(project, run_base(project));
        g_assert_cmpstr(next->settings->start, ==, springs[i][2]);
        g_assert_cmpint(next->n_periods, ==, 168);
    }
}

static void test_calendar(void)
{
    g_autoptr(StkProject) project = week_project("start=2027-03-15T00:00:00" BERLIN, 168);
    StkProfile *first = profile_at(project, 0);
    StkCalendarEntry *entry =
        stk_calendar_add(project->calendar, "Spare", instant(first, "2027-03-16 06:30"),
                         instant(first, "2027-03-29 12:00"), STK_STATUS_OUTAGE);

    stk_profile_add_availability(first, "Base", 160, 170, STK_STATUS_MUST_RUN);
    const StkRun *run = run_base(project);
    add_next(project, run);
    add_next(project, run_base(project));
    assert_rows(project, 0, "Spare 31-347;Base 160-170;");
    assert_rows(project, 1, "Spare 1-179;Base 1-2;");
    assert_rows(project, 2, "Spare 1-12;");

    stk_set_text(&entry->to, "");
    assert_rows(project, 2, "Spare 1-168;");
    g_assert_false(stk_project_run_is_stale(project, run));
    stk_set_text(&entry->to, "2027-03-17T00:00:00+01:00");
    g_assert_true(stk_project_run_is_stale(project, run));

    stk_set_text(&first->settings->start, "2027-03-13T00:00:00");
    stk_project_rename_row(project, STK_TABLE_UNITS, 1, "Other");
    assert_rows(project, 0, "Other 79-96;Base 160-170;");
    stk_set_text(&first->settings->start, "");
    assert_rows(project, 0, "Base 160-170;");

    stk_set_text(&entry->to, "2027-03-01T00:00:00Z");
    g_autoptr(StkCase) input = stk_project_make_case(project, 2);
    g_autoptr(GError) error = NULL;
    g_assert_false(stk_case_check_valid(input, &error));
    stk_assert_contains(error->message, "calendar, row 1");
}

static void test_gathering_changes_no_profile(void)
{
    g_autoptr(StkProject) project = week_project("start=2027-01-04T00:00:00" BERLIN, 168);
    StkProfile *first = profile_at(project, 0);

    stk_profile_add_availability(first, "Spare", 100, 200, STK_STATUS_OUTAGE);
    StkProfile *what_if = stk_profile_copy(first);
    stk_set_text(&what_if->settings->name, "What if");
    stk_profile_add_availability(what_if, "Base", 3, 4, STK_STATUS_OUTAGE);
    add_next(project, run_base(project));
    g_ptr_array_add(project->profiles, what_if);

    stk_project_gather_calendar(project, NULL, NULL);
    g_assert_cmpuint(project->calendar->len, ==, 1);
    g_assert_cmpuint(first->availability->len + profile_at(project, 1)->availability->len, ==, 0);
    assert_rows(project, 0, "Spare 100-200;");
    assert_rows(project, 1, "Spare 1-32;");
    assert_rows(project, 2, "Spare 100-200;Base 3-4;");
}

static void test_longer_file_feeds_next_week(void)
{
    g_autoptr(StkProject) project = week_project("start=2027-03-15T00:00:00" BERLIN, 168);
    g_autoptr(StkCase) file = stk_case_new(2 * 24 * 10);

    stk_test_set(file, "start=2027-03-14T23:00:00Z step_minutes=30");
    for (int t = 0; t < file->profile->n_periods; t++)
        file->profile->series[STK_SERIES_DEMAND][t] = 1000 + t;
    stk_profile_ensure_named(profile_at(project, 0), "co2_price", "")->values[24] = 80;
    g_assert_cmpint(stk_project_take_dated(project, 0, file->profile, "ten days.csv"), ==, 168);
    stk_project_take_dated(project, 0, file->profile, "again.csv");
    g_assert_cmpuint(project->imports->len, ==, 1);

    StkProfile *next = add_next(project, run_base(project));
    g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][0], ==, 1000 + 2 * 168 + 0.5);
    g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][72], ==, 1000 + 2 * 72 + 0.5);
    g_assert_cmpfloat(stk_profile_find_named(next, "co2_price", "")->values[24], ==, 80);
    g_assert_true(isnan(stk_profile_find_named(next, "co2_price", "")->values[25]));
    assert_copied(next, "Demand, from Thu 00:00 on; CO₂ price");

    run_base(project);
    stk_project_confirm(project, 1, STK_SERIES_DEMAND);
    const StkRun *run = ((StkKeptRun *)project->runs->pdata[1])->run;
    assert_copied(next, "CO₂ price");
    assert_copied(run->problem->input->profile, "CO₂ price");
    g_assert_false(stk_project_run_is_stale(project, run));
}

static void test_look_ahead(void)
{
    g_autoptr(StkProject) project = week_project("look_ahead_hours=2", 26);
    const StkRun *run = run_base(project);
    double week = 10 * (24 * 100 + 23 * 12), ahead = 10 * (124 + 125);

    g_assert_cmpfloat(run->result->value, ==, week + ahead);
    g_assert_cmpfloat(run->whole->total.cost, ==, week + ahead);
    g_assert_cmpfloat(run->verdict->value, ==, week);
    g_assert_cmpfloat(run->verdict->by_unit[0].cost, ==, week);

    StkProfile *next = add_next(project, run);
    g_assert_cmpint(next->n_periods, ==, 26);
    g_assert_cmpfloat(stk_profile_ensure_initial_state(next, "Base")->initial_hours, ==, 5 + 24);
    g_assert_cmpfloat(stk_profile_ensure_initial_state(next, "Base")->initial_power, ==, 123);
    g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][1], ==, 125);
    g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][2], ==, 102);
    assert_copied(next, "Demand, from period 3 on");
}

static void test_week_after_a_replan(void)
{
    static const char *const settings[] = {"start=2027-03-15T00:00:00" BERLIN, "reserve_mw=1"};

    for (size_t i = 0; i < G_N_ELEMENTS(settings); i++) {
        g_autoptr(StkProject) project = week_project(settings[i], 168);
        StkProfile *rest = add_replan(project, run_base(project), 62);
        g_assert_cmpint(rest->n_periods, ==, 106);
        assert_copied(rest, NULL);
        rest->series[STK_SERIES_DEMAND][0] = 1234;

        const StkProfile *next = add_next(project, run_base(project));
        const double *first = profile_at(project, 0)->series[STK_SERIES_DEMAND];
        g_assert_cmpint(next->n_periods, ==, i == 0 ? 167 : 168);
        g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][61], ==, first[61]);
        g_assert_cmpfloat(next->series[STK_SERIES_DEMAND][62], ==, 1234);
        g_assert_cmpstr(next->replan->run, ==, "");
    }
}

static void test_changed_orders(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100 100 100 100 100");

    stk_test_set(input, "start=2027-03-17T12:00:00" BERLIN);
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 initial_hours=1 min_up=9");
    stk_test_add_unit(input, "B", "pmax=100 linear_cost=20");
    stk_test_add_unit(input, "C", "pmax=100 linear_cost=30");
    g_autoptr(StkProject) project = stk_project_from_case(input);
    add_replan(project,
               run_outputs(project, "100 100 100 100 50 40 | - - - - 50 50 | - - - - - 10"), 2);
    stk_project_add_trip(project, 1, "A", STK_OPEN_END);

    const StkRun *run = run_outputs(project, "- | 100 | -");
    stk_project_rename_profile(project, 0, "As first planned");
    g_assert_cmpstr(
        ((StkKeptRun *)project->runs->pdata[0])->run->problem->input->profile->settings->name, ==,
        "As first planned");

    g_autoptr(StkChanges) changes = stk_run_changes(project, run);
    g_autoptr(GString) text = g_string_new(NULL);
    for (guint i = 0; i < changes->orders->len; i++) {
        const StkOrderChange *change = &g_array_index(changes->orders, StkOrderChange, i);
        for (int column = 0; column < STK_N_CHANGE_COLUMNS; column++)
            g_string_append_printf(text, "%s%c", change->cells[column],
                                   column == STK_CHANGE_REMARK ? '\n' : '|');
    }
    g_assert_cmpstr(text->str, ==,
                    "A|Stop (forced)||Wed 14:00|New\n"
                    "B|Start|Wed 16:00|Wed 14:00|2 h earlier\n"
                    "C|Start|Wed 17:00||Cancelled\n");
    g_assert_cmpfloat(changes->value_so_far, ==, 2000);
    g_assert_cmpfloat(changes->rest_before, ==, 1000 + 1000 + 1500 + 1700);
    g_assert_cmpfloat(changes->rest_now, ==, 8000);
}

static void assert_windows(const StkProblem *problem, const char *expected)
{
    g_autoptr(GString) text = g_string_new(NULL);

    for (const StkGroupLimit *limit = problem->limits; limit < problem->limits + problem->n_limits;
         limit++)
        for (const StkLimitWindow *window = limit->windows;
             window < limit->windows + limit->n_windows; window++)
            g_string_append_printf(text, "%d-%d:%g..%g ", window->first, window->end, window->min,
                                   window->max);
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_replans_use_what_is_left(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("10 20 30 40 50 60 70 80 90");
    StkLimit *limit = stk_record_new(&stk_limit_type);

    stk_test_add_unit(input, "A", "pmax=100 linear_cost=1 max_energy=500 max_switches=3");
    stk_test_set_fields(limit, "name=Cap quantity=energy every=4 min=50 max=300");
    g_ptr_array_add(input->fleet->limits, limit);
    g_autoptr(StkProject) project = stk_project_from_case(input);

    add_replan(project, run_outputs(project, "10 20 30 40 50 60 70 80 90"), 1);
    const StkRun *run = run_outputs(project, "20 30 40 50 60 70 80 90");
    assert_windows(run->problem, "0-3:40..290 3-7:50..300 7-8:-inf..300 ");
    g_assert_false(stk_project_run_is_stale(project, run));

    add_replan(project, run, 1);
    run = run_outputs(project, "30 40 50 60 70 80 90");
    assert_windows(run->problem, "0-2:20..270 2-6:50..300 6-7:-inf..300 ");

    add_replan(project, run, 3);
    run = run_outputs(project, "60 70 80 90");
    assert_windows(run->problem, "0-3:0..250 3-4:-inf..300 ");
    g_assert_cmpfloat(run->problem->units[0].max_energy, ==, 500 - 150);
    g_assert_cmpfloat(run->problem->units[0].max_switches, ==, 2);

    add_next(project, run);
    g_autoptr(StkCase) fresh = stk_project_make_case(project, 4);
    g_assert_true(stk_fleet_equal(fresh->fleet, input->fleet));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/weeks/calendar-weeks", test_calendar_weeks);
    g_test_add_func("/weeks/keep-to-midnight", test_weeks_keep_to_midnight);
    g_test_add_func("/weeks/calendar", test_calendar);
    g_test_add_func("/weeks/gathering-changes-no-profile", test_gathering_changes_no_profile);
    g_test_add_func("/weeks/longer-file-feeds-next-week", test_longer_file_feeds_next_week);
    g_test_add_func("/weeks/look-ahead", test_look_ahead);
    g_test_add_func("/weeks/week-after-a-replan", test_week_after_a_replan);
    g_test_add_func("/weeks/changed-orders", test_changed_orders);
    g_test_add_func("/weeks/replans-use-what-is-left", test_replans_use_what_is_left);
    return g_test_run();
}
