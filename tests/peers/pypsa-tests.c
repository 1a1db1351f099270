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

/* Twelve-hour snapshots from 1 February, whose dates only their spacing tells from 2 January. */
static const char *three_days(void)
{
    return scratch_folder(
        "buses.csv", "name\nb\n", "snapshots.csv",
        "name,weightings\n01/02/2027 00:00,12\n01/02/2027 12:00,12\n02/02/2027 00:00,12\n"
        "02/02/2027 12:00,12\n03/02/2027 00:00,12\n03/02/2027 12:00,12\n",
        "loads.csv", "name,bus\nl,b\n", "loads-p_set.csv",
        "name,l\n01/02/2027 00:00,1\n01/02/2027 12:00,2\n02/02/2027 00:00,3\n"
        "02/02/2027 12:00,4\n03/02/2027 00:00,5\n03/02/2027 12:00,6\n",
        "generators.csv",
        "name,bus,p_nom,marginal_cost,e_sum_max\ncheap,b,50,1,180\ndear,b,50,10,\n", NULL);
}

static void test_days(void)
{
    g_autoptr(StkCase) all = peer_open(three_days(), NULL);
    g_autoptr(StkCase) one =
        peer_open(three_days(), &(StkReadOptions){.from = "2027-02-02", .days = 1});
    g_autoptr(GError) error = NULL;

    g_assert_cmpint(all->profile->n_periods, ==, 72);
    expect_fields(all, NULL, NULL, "start=2027-02-01T00:00:00Z");
    expect_fields(one, NULL, NULL, "start=2027-02-02T00:00:00Z");
    /* The day has 84 MWh of demand, and a third of the cheap energy. */
    expect_optimum(one, 60 + 24 * 10);
    stk_assert_contains(one->settings->left_out, "shrink in proportion");
    g_assert_null(stk_open(three_days(), &(StkReadOptions){.from = "2027-02-04"}, NULL, &error));
    stk_assert_contains(error->message, "from 2027-02-01 to 2027-02-03");
}

static void test_folder_by_hand(void)
{
    const char *folder = scratch_folder(
        "buses.csv", "name\nb\n", "loads.csv", "name,bus\nobjective,b\n", "loads-p_set.csv",
        "hour,objective\n11/2/2025 0:00,30\n11/2/2025 1:00,40\n", "generators_t.p_max_pu.csv",
        ",g\n0,1\n", "generators.csv", "name,bus,p_nom,marginal_cost\ng,b,50,2\n", NULL);
    g_autoptr(StkCase) unclear = peer_open(folder, NULL);
    g_autoptr(StkCase) input =
        peer_open(folder, &(StkReadOptions){.date_order = STK_DATES_MONTH_FIRST});

    expect_optimum(input, 140);
    expect_fields(input, NULL, NULL, "start=2025-11-02T00:00:00Z");
    g_assert_cmpstr(unclear->profile->settings->start, ==, "");
    stk_assert_contains(input->settings->left_out, "(generators_t.p_max_pu.csv)");
}

static void test_shedding(void)
{
    static const char *const generators[] = {
        "a,a,1000,load shedding,500\nb,b,1000,load shedding,500\n", "b,b,1000,load shedding,500\n"};

    for (gsize i = 0; i < G_N_ELEMENTS(generators); i++) {
        g_autofree char *table = g_strconcat("name,bus,p_nom,carrier,marginal_cost\ng,a,50,gas,2\n",
                                             generators[i], NULL);
        g_autoptr(StkCase) input = peer_open(
            scratch_folder("buses.csv", "name\na\nb\n", "loads.csv",
                           "name,bus,p_set\na,a,10\nb,b,30\n", "links.csv",
                           "name,bus0,bus1,p_nom\nl,a,b,25\n", "generators.csv", table, NULL),
            NULL);
        g_assert_cmpint(input->settings->unserved_price == 500, ==, i == 0);
        expect_optimum(input, 35 * 2 + 5 * 500);
    }
}

/* A store that stands for an interconnector sells at 70, which is cheaper than the peaker. */
static void test_cost_of_a_store(void)
{
    g_autoptr(StkCase) input = peer_open(
        scratch_folder("buses.csv", "name\nb\n", "loads.csv", "name,bus,p_set\nl,b,30\n",
                       "stores.csv", "name,bus,e_nom,e_initial,marginal_cost\ns,b,900,500,70\n",
                       "generators.csv", "name,bus,p_nom,marginal_cost\ng,b,20,2\np,b,50,90\n",
                       NULL),
        NULL);

    expect_optimum(input, 20 * 2 + 10 * 70);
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
    g_assert_cmpfloat(small->settings->unserved_price, ==, 100);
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
    g_test_add_func("/pypsa/days", test_days);
    g_test_add_func("/pypsa/folder-by-hand", test_folder_by_hand);
    g_test_add_func("/pypsa/shedding", test_shedding);
    g_test_add_func("/pypsa/cost-of-a-store", test_cost_of_a_store);
    g_test_add_func("/pypsa/refusals", test_refusals);
    g_test_add_func("/pypsa/writing", test_writing);
    g_test_add_func("/pypsa/writing-keeps-other-tables", test_writing_keeps_other_tables);
}
