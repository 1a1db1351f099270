#include "expect.h"

#include "io/peers/peers.h"

#define SEED "rts/two-areas.txt"

static void test_tables(void)
{
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, NULL, NULL), NULL);

    g_assert_cmpint(input->profile->n_periods, ==, 48);
    expect_fields(input, NULL, NULL, "fuel_measure=mmbtu");
    expect_fields(input, "units", "Steam",
                  "fuel_curve='30:360 90:900' start_tiers='4:400 12:600' ramp_up=90 "
                  "startup_limit=30 co2_rate=0.9072 initial_hours=168 forced_outage_rate=0.04 "
                  "repair_hours=40 shutdown_cost=0");
    expect_fields(input, "units", "Peaker", "start_tiers=1:20 initial_hours=-168");
    expect_fields(input, "storage", "Cell",
                  "capacity=40 initial_level=10 max_charge=8 charge_efficiency=0.85");
    expect_fields(input, "reserves", "Spin", "members='area=Area 2' minutes=10 requirement=3");
    expect_fields(input, "reserves", "Down", "members=Steam direction=down");
    expect_fields(input, "buses", "1", "load_share=30 area='Area 1' x=8 y=50");
    expect_fields(input, "lines", "A", "limit=50 emergency_limit=70");
    expect_fields(input, "links", "DC", "limit=25");
    expect_series(input, "demand:Area 1", "29 30 31");
    expect_series(input, "renewable:Wind", "1 2 3");
}

static void test_days(void)
{
    const char *path = peer_sample(SEED, NULL, NULL);
    g_autofree char *table = g_build_filename(path, "gen.csv", NULL);
    g_autoptr(StkCase) input =
        peer_open(table, &(StkReadOptions){.from = "2020-02-29", .days = INFINITY});
    int first = 0, last = 0;

    g_assert_cmpint(input->profile->n_periods, ==, 24);
    expect_fields(input, NULL, NULL, "start=2020-02-29T00:00:00Z");
    expect_series(input, "demand:Area 1", "30 31");
    expect_series(input, "renewable:Wind", "24 23");
    g_assert_true(stk_peers_find_days(path, &first, &last));
    g_assert_cmpint(first, ==, 18320);
    g_assert_cmpint(last, ==, 18321);

    g_autoptr(GError) error = NULL;
    g_assert_null(stk_open(path, &(StkReadOptions){.from = "2020-02-29", .days = 2}, NULL, &error));
    stk_assert_contains(error->message, "from 2020-02-28 to 2020-02-29");
}

static void test_plexos(void)
{
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, NULL, NULL),
                                         &(StkReadOptions){.conventions = STK_CONVENTIONS_PLEXOS});

    g_assert_cmpuint(input->fleet->storage->len + input->fleet->reserves->len, ==, 0);
    expect_fields(input, "units", "Steam", "start_tiers=12:600 shutdown_cost=600");
}

static void test_initial_status(void)
{
    g_autoptr(StkCase) input =
        peer_open(peer_sample(SEED, "== storage.csv",
                              "== initial_status.csv\nSteam,Peaker\n-2,5,\n0,12\n== storage.csv"),
                  NULL);

    expect_fields(input, "units", "Steam", "initial_hours=-2");
    expect_fields(input, "units", "Peaker", "initial_hours=5 initial_power=12");
}

static void test_refusals(void)
{
    static const char *const faults[][3] = {
        {"2020,2,29,7,36,10\n", "", "load.csv: There is no value for period 7 of 2020-02-29"},
        {"2020,2,29,7,", "2020,2,29,6,", "load.csv, row 32: This period is listed twice"},
        {"2020,2,28,3,31", "2020,2,28,3,", "load.csv, row 4, column 1: A number is needed"},
        {"Peaker,3", "Peaker,4", "gen.csv, row 3, column Bus ID: There is no bus named “4”"},
        {"30,wind.csv", "30,gale.csv", "row 4, column Data File: There is no CSV file “gale.csv”"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
        stk_assert_contains(
            scratch_refusal(peer_sample(SEED, faults[i][0], faults[i][1]), STK_ERROR_INPUT),
            faults[i][2]);
}

void add_rts_tests(void)
{
    g_test_add_func("/rts/tables", test_tables);
    g_test_add_func("/rts/days", test_days);
    g_test_add_func("/rts/plexos", test_plexos);
    g_test_add_func("/rts/initial-status", test_initial_status);
    g_test_add_func("/rts/refusals", test_refusals);
}
