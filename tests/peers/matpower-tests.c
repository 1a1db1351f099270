#include "expect.h"

#define SEED "matpower/four-buses.m"

static void test_tables(void)
{
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, NULL, NULL), NULL);

    g_assert_cmpuint(input->fleet->buses->len, ==, 3);
    g_assert_cmpuint(input->fleet->lines->len, ==, 2);
    expect_series(input, "demand", "90");
    expect_fields(input, "buses", "2", "load_share=90 area='Area 1'");
    expect_fields(input, "units", "Infeed at 7", "pmin=5 pmax=5 must_run=yes");
    expect_fields(input, "units", "G1",
                  "pmin=10 pmax=100 no_load_cost=100 linear_cost=10 quadratic_cost=0.01 "
                  "hot_start_cost=70 shutdown_cost=5 must_run=no");
    expect_fields(input, "units", "G2", "cost_curve='0:0 30:600 60:1500' fuel=\"it's 100% gas\"");
    expect_fields(input, "trades", "G3 as load", "max_export=20 export_price=25");
    expect_fields(input, "lines", "L1", "reactance=0.25 limit=40 emergency_limit=55");
    expect_fields(input, "lines", "L2", "reactance=-0.25 limit=");
    expect_availability(input, "G1 1-1 must_run; G2 1-1 must_run; G3 1-1 must_run");
    stk_assert_contains(input->settings->left_out, "Phase shifts are left out. (L2)");
    stk_assert_contains(input->settings->left_out, "(reserves.req)");
}

static void test_angle_limit(void)
{
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, "-360 360", "-9/pi 9/pi"), NULL);

    expect_fields(input, "lines", "L1", "limit=20");
}

static void test_profile(void)
{
    StkReadOptions options = {.periods =
                                  scratch_write("periods.csv", "period,demand\n1,20\n2,70\n")};
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, NULL, NULL), &options);

    expect_series(input, "demand", "20 70");
    expect_availability(input, "");
}

static void test_first_format(void)
{
    g_autoptr(StkCase) input =
        peer_open(scratch_write("old.m", "function [baseMVA, bus, gen, branch, gencost] = old\r"
                                         "baseMVA = 100;\rbus = [1 3 50 0 0 0 1];\r"
                                         "gen = [1 0 0 0 0 1 100 1 80 0];\rbranch = [];\r"
                                         "gencost = [2 0 0 2 12 30];\rreturn;\rbus = [];"),
                  NULL);

    expect_optimum(input, 630);
}

/* Code that was passed over would leave a case that looks right and is not. */
static void test_refusals(void)
{
    static const char *const faults[][3] = {
        {"fixed = 0", "fixed = 1", "line 34: “if fixed” is code"},
        {"kilo = 10^3", "kilo = scale()", "line 32: “grid.bus(:"},
        {"/ kilo", "/ kilo + 1", "Stoker runs none"},
        {"fixed = 0;", "grid.gen(1, 9) = 5;", "Stoker runs none"},
        {"fixed = 0;", "grid = loadcase('other');", "Stoker runs none"},
        {"fixed = 0;", "system('ls');", "Stoker runs none"},
        {"9e4", "9e4x", "line 8: “9e4x” is not a number"},
        {"1 60 0;", "1 60;", "line 15: This row has 9 numbers"},
        {"2 7 0 -0.25", "2 8 0 -0.25", "line 21: There is no bus named “8”"},
        {"1 0 0 3 0", "1 0 0 4 0", "fewer costs than it says"},
        {"0 0 0 0 0];\ngrid.genfuel", "0 0 0 0 0\ngrid.genfuel", "never closed"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
        stk_assert_contains(
            scratch_refusal(peer_sample(SEED, faults[i][0], faults[i][1]), STK_ERROR_INPUT),
            faults[i][2]);

    g_autofree char *brackets = g_strnfill(100, '(');
    scratch_refusal(peer_sample(SEED, "10^3", brackets), STK_ERROR_LIMIT);
}

void add_matpower_tests(void)
{
    g_test_add_func("/matpower/tables", test_tables);
    g_test_add_func("/matpower/angle-limit", test_angle_limit);
    g_test_add_func("/matpower/profile", test_profile);
    g_test_add_func("/matpower/first-format", test_first_format);
    g_test_add_func("/matpower/refusals", test_refusals);
}
