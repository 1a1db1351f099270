#include "expect.h"

#include "io/peers/pypsa/pypsa.h"

#define SEED "pypsa/two-countries.txt"

static void test_components(void)
{
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, NULL, NULL), NULL);

    g_assert_cmpuint(input->fleet->units->len, ==, 1);
    expect_fields(input, NULL, NULL, "title='Two countries' start=2027-01-04T00:00:00Z");
    expect_series(input, "demand:2", "40 50");
    expect_fields(input, "units", "gas", "pmin=25 co2_rate=0.5 ramp_up=75 initial_hours=1");
    expect_series(input, "fuel_price:gas (gas)", "40 60");
    expect_series(input, "renewable:wind", "20 10");
    expect_fields(input, "trades", "market", "max_import=10 max_export=10 import_price=35");
    expect_fields(input, "storage", "pump", "capacity=40 max_charge=10 initial_level=cyclic");
    expect_fields(input, "storage", "cell",
                  "bus=3 max_charge=8 max_discharge=4 charge_efficiency=0.9 "
                  "discharge_efficiency=0.5 initial_level=5 final_level=0");
    expect_fields(input, "lines", "1", "reactance=0.05 limit=60");
    expect_fields(input, "lines", "2", "reactance=0.0615");
    expect_fields(input, "lines", "1 (line)", "reactance=0.5 limit=50");
    expect_fields(input, "links", "dc", "limit=15 reverse_limit=3");
    expect_fields(input, "links", "1–isle", "limit=0");
    expect_fields(input, "limits", "cap", "quantity=co2 max=80 min=");
    expect_fields(input, "limits", "Energy of gas", "members=gas max=150");
    stk_assert_contains(input->settings->left_out, "The losses of links are left out. (dc)");
}

static void test_spellings(void)
{
    static const char *const changes[][2] = {
        {"1,20\n0,10", "1.0,20\n0.0,10"}, {"a,2,30", "a,2.0,30"}, {"bus,p_set", "Bus,P Set"}};

    for (gsize i = 0; i < G_N_ELEMENTS(changes); i++) {
        g_autoptr(StkCase) input = peer_open(peer_sample(SEED, changes[i][0], changes[i][1]), NULL);
        expect_series(input, "demand:2", "40 50");
    }
    g_autoptr(StkCase) stray = peer_open(peer_sample(SEED, ",b\n1,20", ",B\n1,20"), NULL);
    stk_assert_contains(stray->settings->left_out,
                        "no component are ignored. (loads-p_set.csv: B)");
}

/* Three hours of 30 MW from the cheap generator, and three of 50 MW from it and 10 from the other.
 */
static void test_old_layout(void)
{
    g_autoptr(StkCase) input = peer_open(
        scratch_folder("buses.csv", "name\nb\n", "network.csv", "name,now\n,now\n", "snapshots.csv",
                       "name,weightings\n2015-01-01 00:00:00,3\n2015-01-01 03:00:00,3\n",
                       "loads.csv", "name,bus\nl,b\n", "loads-p_set.csv",
                       "name,l\n2015-01-01 03:00:00,60\n2015-01-01 00:00:00,30\n", "generators.csv",
                       "name,bus,p_nom,marginal_cost,p_set,sign\n"
                       "cheap,b,50,10,0,1\nshed,b,inf,0.2,0,0.001\n",
                       NULL),
        NULL);

    expect_series(input, "demand", "30 30 30 60 60 60");
    expect_optimum(input, 3 * 300 + 3 * (500 + 2000));
}

/* The base unit has been on and off at once, so it pays a stop and stays off for its minimum. */
static void test_commitment(void)
{
    g_autoptr(StkCase) input = peer_open(
        scratch_folder("buses.csv", "name\nb\n", "snapshots.csv", ",snapshot\n0,a\n1,b\n2,c\n",
                       "loads.csv", "name,bus,p_set\nl,b,10\n", "generators.csv",
                       "name,bus,p_nom,marginal_cost,committable,min_down_time,down_time_before,"
                       "start_up_cost,shut_down_cost,stand_by_cost\n"
                       "base,b,50,1,True,2,1,20,7,3\npeak,b,50,9,False,,,,,\n",
                       NULL),
        NULL);

    expect_optimum(input, 7 + 2 * 90 + 20 + 13);
}

static void test_refusals(void)
{
    static const char *const faults[][3] = {
        {"committable", "p_nom_extendable", "row 2, column p_nom_extendable: gas is extendable"},
        {"cell,1,battery", "cell,1,H2", "row 5, column carrier: The bus cell carries “H2”"},
        {"isle,1,AC", "isle,1,urban central heat", "only electricity"},
        {"-0.2,0.98", "-0.2,0.4", "dc converts energy"},
        {"01:00:00,1,1,1", "01:00:00,1,1,30", "representative days"},
        {"== loads.csv", "== investment_periods.csv\nperiod\n2030\n== loads.csv", "investment"},
        {"4-bundle 380.0", "9-bundle", "is not a standard one"},
        {"wind,3,wind,40", "wind,3,wind,forty", "generators.csv, row 3, column p_nom"},
        {"market,2", "gas,2", "“gas” is listed twice"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
        stk_assert_contains(
            scratch_refusal(peer_sample(SEED, faults[i][0], faults[i][1]), STK_ERROR_INPUT),
            faults[i][2]);
}

static StkCase *written_and_read(const StkCase *input, char **left_out)
{
    g_autoptr(GPtrArray) omissions = stk_omissions_new();
    g_autoptr(GError) error = NULL;

    stk_pypsa_write(input, scratch_path("written"), omissions, &error);
    g_assert_no_error(error);
    *left_out = stk_omissions_describe(omissions);
    return peer_open(scratch_path("written"), NULL);
}

static void test_writing(void)
{
    g_autoptr(StkCase) grid = peer_open(peer_sample(SEED, NULL, NULL), NULL);
    g_autofree char *lost = NULL, *nothing = NULL;
    g_autoptr(StkCase) again = written_and_read(grid, &lost);

    stk_assert_contains(lost, "(Energy of gas)");
    g_assert_true(stk_records_equal(again->fleet->links, grid->fleet->links));
    expect_fields(again, "lines", "2", "reactance=0.0615 limit=60");
    expect_fields(again, "units", "gas", "pmin=25 co2_rate=0.5 ramp_up=75");
    expect_fields(again, "limits", "cap", "max=80");
    expect_series(again, "demand:2", "40 50");

    /* Into the same folder, where nothing of the first may stay. */
    g_autoptr(StkCase) input = stk_test_case_new("40 90");
    stk_test_set(input, "step_minutes=30 unserved_price=100");
    stk_test_add_unit(input, "A", "pmin=20 pmax=60 cost_curve='20:300 60:700' hot_start_cost=50");
    stk_test_add(input, "trades", "T",
                 "max_import=10 max_export=5 import_price=30 export_price=14");
    stk_test_add_renewable(input, "W", NULL, "0 15", NULL);
    g_autoptr(StkCase) small = written_and_read(input, &nothing);
    g_assert_cmpstr(nothing, ==, "");
    expect_optimum(input, 50 + (550 - 70 + 700 + 300 + 500) / 2.0);
    expect_optimum(small, 50 + (550 - 70 + 700 + 300 + 500) / 2.0);
}

static void test_writing_keeps_other_tables(void)
{
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, NULL, NULL), NULL);
    g_autoptr(GError) error = NULL;

    g_assert_false(stk_pypsa_write(input, peer_sample(SEED, NULL, NULL), NULL, &error));
    stk_assert_contains(error->message, "holds other tables");
}

void add_pypsa_tests(void)
{
    g_test_add_func("/pypsa/components", test_components);
    g_test_add_func("/pypsa/spellings", test_spellings);
    g_test_add_func("/pypsa/old-layout", test_old_layout);
    g_test_add_func("/pypsa/commitment", test_commitment);
    g_test_add_func("/pypsa/refusals", test_refusals);
    g_test_add_func("/pypsa/writing", test_writing);
    g_test_add_func("/pypsa/writing-keeps-other-tables", test_writing_keeps_other_tables);
}
