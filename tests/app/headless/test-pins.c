#include "app/runs/control/pins.h"
#include "model/error.h"
#include "solver/solve.h"
#include "support/builder.h"

/* Base has been on for 2 of its 5 hours, and Peak off for 1 of its 3. */
static StkProject *new_project(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100 100 100 100 100 100 100");

    stk_test_add_unit(input, "Base", "pmin=20 pmax=150 linear_cost=10 min_up=5 initial_hours=2");
    stk_test_add_unit(input, "Mid", "pmin=10 pmax=150 linear_cost=25");
    stk_test_add_unit(input, "Peak", "pmin=10 pmax=150 linear_cost=40 min_down=3 initial_hours=-1");
    return stk_project_from_case(input);
}

static StkProfile *profile_of(const StkProject *project)
{
    return g_ptr_array_index(project->profiles, 0);
}

static StkPinBar pin(StkProject *project, const char *unit, int from, int to, StkForced state)
{
    g_autoptr(GError) error = NULL;
    StkPinBar bar;

    stk_pins_set(project, 0, &(StkPin){unit, from, to, state}, &bar, &error);
    g_assert_no_error(error);
    return bar;
}

/* `expected` has 1 for a pin on, 0 for a pin off and . for none. */
static void assert_pins(const StkProject *project, const char *unit, const char *expected)
{
    g_autoptr(GString) found = g_string_new(NULL);

    for (int t = 0; t < profile_of(project)->n_periods; t++)
        g_string_append_c(found, ".01"[stk_pins_get(profile_of(project), unit, t) + 1]);
    g_assert_cmpstr(found->str, ==, expected);
}

static const StkRun *solve_and_keep(StkProject *project, const char *name)
{
    g_autoptr(StkCase) input = stk_project_make_case(project, 0);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;

    options->gap = 1e-7;
    g_autoptr(StkRun) run = stk_solve(input, options, NULL, &error);
    g_assert_no_error(error);
    return stk_project_add_run(project, run, name)->run;
}

static void test_merge_and_split(void)
{
    g_autoptr(StkProject) project = new_project();

    pin(project, "Mid", 1, 2, STK_FORCED_ON);
    pin(project, "Mid", 3, 6, STK_FORCED_ON);
    assert_pins(project, "Mid", ".111111.");
    g_assert_cmpint(stk_pins_count(profile_of(project)), ==, 1);

    pin(project, "Mid", 3, 3, STK_FORCED_OFF);
    pin(project, "Mid", 6, 20, STK_FORCED_FREE);
    assert_pins(project, "Mid", ".11011..");
    g_assert_cmpint(stk_pins_count(profile_of(project)), ==, 3);
}

static void test_initial_state_holds(void)
{
    g_autoptr(StkProject) project = new_project();

    g_assert_cmpint(pin(project, "Base", 0, 5, STK_FORCED_OFF), ==,
                    STK_PIN_BARRED_BY_INITIAL_STATE);
    assert_pins(project, "Base", "...000..");
    g_assert_cmpint(pin(project, "Peak", 0, 3, STK_FORCED_ON), ==, STK_PIN_BARRED_BY_INITIAL_STATE);
    assert_pins(project, "Peak", "..11....");
    g_assert_cmpint(pin(project, "Base", 0, 1, STK_FORCED_ON), ==, STK_PIN_ALLOWED);
}

static void test_shutdown_limit_holds(void)
{
    g_autoptr(StkProject) project = new_project();

    stk_test_set_fields(project->fleet->units->pdata[1], "shutdown_limit=50");
    stk_test_set_fields(stk_profile_ensure_initial_state(profile_of(project), "Mid"),
                        "initial_hours=9 initial_power=120");
    pin(project, "Mid", 0, 2, STK_FORCED_OFF);
    assert_pins(project, "Mid", ".00.....");
}

static void test_availability_holds(void)
{
    g_autoptr(StkProject) project = new_project();

    stk_profile_add_availability(profile_of(project), "Mid", 3, 4, STK_STATUS_OUTAGE);
    g_assert_cmpint(pin(project, "Mid", 0, 5, STK_FORCED_ON), ==, STK_PIN_BARRED_BY_OUTAGE);
    assert_pins(project, "Mid", "11..11..");

    stk_test_set_fields(project->fleet->units->pdata[0], "must_run=yes");
    g_assert_cmpint(pin(project, "Base", 5, 7, STK_FORCED_OFF), ==, STK_PIN_BARRED_BY_MUST_RUN);
    assert_pins(project, "Base", "........");

    stk_pins_clear(profile_of(project));
    g_assert_cmpuint(profile_of(project)->availability->len, ==, 1);
}

static void test_trim_after_edit(void)
{
    g_autoptr(StkProject) project = new_project();

    pin(project, "Base", 3, 6, STK_FORCED_OFF);
    g_assert_false(stk_pins_trim(project, 0));
    stk_test_set_fields(project->fleet->units->pdata[0], "min_up=7");
    g_assert_true(stk_pins_trim(project, 0));
    assert_pins(project, "Base", ".....00.");
}

static void test_unknown_unit(void)
{
    g_autoptr(StkProject) project = new_project();
    g_autoptr(GError) error = NULL;
    StkPinBar bar;

    g_assert_false(stk_pins_set(project, 0, &(StkPin){"Gone", 0, 1, STK_FORCED_ON}, &bar, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_INPUT);
}

static void test_cost_and_freshness(void)
{
    g_autoptr(StkProject) project = new_project();
    const StkRun *plain = solve_and_keep(project, "Plain");

    pin(project, "Peak", 4, 5, STK_FORCED_ON);
    g_assert_cmpint(stk_run_freshness(project, plain), ==, STK_RUN_OTHER_PINS);

    const StkRun *pinned = solve_and_keep(project, "Pinned");
    g_assert_cmpint(stk_run_freshness(project, pinned), ==, STK_RUN_CURRENT);
    g_assert_true(stk_pins_find_baseline(project, pinned)->run == plain);
    /* For two hours, 10 MW at 40 take the place of 10 MW at 10. */
    g_assert_cmpfloat_with_epsilon(stk_pins_cost(pinned, plain), 600, 0.01);

    stk_test_set_fields(project->fleet->units->pdata[0], "linear_cost=11");
    g_assert_cmpint(stk_run_freshness(project, pinned), ==, STK_RUN_STALE);
    g_assert_null(stk_pins_find_baseline(project, solve_and_keep(project, "Dearer")));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/pins/merge-and-split", test_merge_and_split);
    g_test_add_func("/pins/initial-state-holds", test_initial_state_holds);
    g_test_add_func("/pins/shutdown-limit-holds", test_shutdown_limit_holds);
    g_test_add_func("/pins/availability-holds", test_availability_holds);
    g_test_add_func("/pins/trim-after-edit", test_trim_after_edit);
    g_test_add_func("/pins/unknown-unit", test_unknown_unit);
    g_test_add_func("/pins/cost-and-freshness", test_cost_and_freshness);
    return g_test_run();
}
