#include "model/project.h"
#include "model/renaming.h"
#include "model/weeks/next.h"
#include "support/builder.h"

#include <math.h>

#define OUTPUTS "50 60 40 | - - 30 | -"

static StkCase *small_case(void)
{
    StkCase *input = stk_test_case_new("50 60 70");

    stk_test_set(input, "profile=First start=2027-03-28T00:00:00+01:00 time_zone=Europe/Berlin");
    stk_test_add_unit(input, "A", "pmax=100 initial_hours=5 bus=North");
    stk_test_add_unit(input, "B", "pmax=100 initial_hours=4");
    stk_test_add_unit(input, "C", "pmax=100");
    stk_test_add_bus(input, "North", 1);
    stk_test_add_availability(input, "B", "from=1 to=2 status=outage");
    stk_test_add_availability(input, "C", "from=2 to=5 status=outage");
    return input;
}

static void test_staleness(void)
{
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkRun) run = stk_test_run(input, OUTPUTS, NULL);
    g_autoptr(StkProject) project = stk_project_from_case(input);
    StkProfile *profile = project->profiles->pdata[0];

    stk_test_set_fields(project->settings, "title=Renamed objective=profit");
    stk_test_set_fields(project->fleet->units->pdata[0], "fuel=Gas");
    stk_profile_add_availability(profile, "A", 1, 1, STK_STATUS_MUST_RUN)->pinned = TRUE;
    g_ptr_array_add(project->fleet->units, g_ptr_array_steal_index(project->fleet->units, 0));
    g_assert_false(stk_project_run_is_stale(project, run));

    for (int edit = 0; edit < 5; edit++) {
        g_autoptr(StkProject) copy = stk_project_copy(project);
        StkProfile *edited = copy->profiles->pdata[0];
        if (edit == 0)
            edited->series[STK_SERIES_DEMAND][1]++;
        else if (edit == 1)
            stk_test_set_fields(copy->fleet->units->pdata[0], "min_up=2");
        else if (edit == 2)
            stk_profile_ensure_initial_state(edited, "C")->initial_hours = -1;
        else if (edit == 3)
            stk_profile_add_availability(edited, "A", 1, 1, STK_STATUS_MUST_RUN);
        else
            stk_set_text(&edited->settings->name, "Second");
        g_assert_true(stk_project_run_is_stale(copy, run));
    }
}

static void test_references_follow(void)
{
    g_autoptr(StkCase) input = small_case();
    g_autoptr(StkProject) project = stk_project_from_case(input);
    const StkProfile *profile = project->profiles->pdata[0];

    stk_project_rename_row(project, STK_TABLE_UNITS, 1, "Birch");
    stk_project_remove_row(project, STK_TABLE_UNITS, 2);
    stk_project_rename_row(project, STK_TABLE_BUSES, 0, "Coast");
    g_assert_cmpuint(profile->availability->len, ==, 1);
    g_assert_cmpstr(stk_record_name(profile->availability->pdata[0]), ==, "Birch");
    g_assert_cmpint(stk_records_find(profile->initial_states, "Birch"), ==, 1);
    g_assert_cmpint(stk_records_find(profile->initial_states, "C"), ==, -1);
    g_assert_cmpstr(((StkUnit *)project->fleet->units->pdata[0])->bus, ==, "Coast");
}

static void test_next_profile(void)
{
    g_autoptr(StkCase) input = small_case();

    stk_test_add_availability(input, "A", "from=3 to=6 status=must_run pinned=yes");
    g_autoptr(StkRun) run = stk_test_run(input, OUTPUTS, NULL);
    g_autoptr(StkProject) project = stk_project_from_case(input);
    StkNextRequest request = stk_next_request_default(run);
    g_autoptr(StkProfile) next = stk_project_plan_next(project, run, &request, NULL, NULL);

    g_assert_cmpstr(next->settings->start, ==, "2027-03-28T04:00:00+02:00");
    g_assert_cmpfloat(stk_profile_ensure_initial_state(next, "A")->initial_hours, ==, 8);
    g_assert_cmpfloat(stk_profile_ensure_initial_state(next, "A")->initial_power, ==, 40);
    g_assert_cmpfloat(stk_profile_ensure_initial_state(next, "B")->initial_hours, ==, 1);
    g_assert_cmpfloat(stk_profile_ensure_initial_state(next, "C")->initial_hours, ==, -INFINITY);
    g_assert_cmpuint(next->availability->len, ==, 1);
    const StkAvailability *outage = next->availability->pdata[0];
    g_assert_cmpfloat(outage->from, ==, 1);
    g_assert_cmpfloat(outage->to, ==, 2);
}

static void test_differences(void)
{
    g_autoptr(StkCase) before = small_case();
    g_autoptr(StkCase) after = small_case();
    g_autoptr(GString) text = g_string_new(NULL);

    stk_test_set_series(after, STK_SERIES_DEMAND, "55 60 80");
    stk_test_set_fields(after->fleet->units->pdata[1], "ramp_up=12.5");
    stk_test_add_unit(after, "D", "pmax=1");
    stk_test_add_availability(after, "A", "from=1 to=2 status=outage pinned=yes");

    g_autoptr(GPtrArray) differences = stk_case_differences(before, after);
    for (guint i = 0; i < differences->len; i++) {
        const StkDifference *difference = differences->pdata[i];
        g_string_append_printf(text, "%s: %s > %s\n", difference->subject, difference->before,
                               difference->after);
    }
    g_assert_cmpstr(text->str, ==,
                    "Demand, 2 periods: 50 to 70 > 55 to 80\n"
                    "A, Sun 00:00 to Sun 01:00: – > Pinned off\n"
                    "B, Ramp up: no limit > 12.5\n"
                    "D: absent > present\n");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/project/staleness", test_staleness);
    g_test_add_func("/project/references-follow", test_references_follow);
    g_test_add_func("/project/next-profile", test_next_profile);
    g_test_add_func("/project/differences", test_differences);
    return g_test_run();
}
