#include "expect.h"

#include "model/sizes.h"

#define SEED "ucjl/three-buses.json"

/* The steps are half hours, so every cost and ramp doubles. */
static void test_format_4(void)
{
    g_autoptr(StkCase) input = peer_open(peer_sample(SEED, NULL, NULL), NULL);

    expect_fields(input, NULL, NULL,
                  "step_minutes=30 unserved_price=2000 reserve_shortfall_price=200 "
                  "overload_price=10000 security=n-1 reserve_rule=ramp");
    expect_fields(input, "units", "coal",
                  "cost_curve='20:400 60:1200 100:2000' start_tiers='0:300 2:100 4:300' ramp_up=60 "
                  "startup_limit=50 min_up=1 initial_hours=-3 holds_reserve=yes");
    expect_fields(input, "units", "gas",
                  "cost_curve='0:0 50:2000' initial_power=10 holds_reserve=no");
    expect_availability(input, "gas 3-3 derated; gas 1-1 must_run; gas 3-3 outage");
    expect_fields(input, "storage", "cell",
                  "loss_per_hour=0.75 charge_efficiency=0.75 discharge_cost=4 initial_level=0 "
                  "final_level=0");
    expect_series(input, "capacity:cell", "10 10 6");
    expect_fields(input, "trades", "mill", "max_export=8 export_price=30");
    expect_series(input, "renewable_cost:wind", "2 2 2");
    expect_series(input, "demand:e", "40 60 50");
    expect_series(input, "reserve", "5 5 5");
    expect_fields(input, "lines", "ne",
                  "reactance=0.25 limit=45 emergency_limit=1e8 contingency=yes");
    expect_fields(input, "lines", "es", "reactance=-0.05 limit= contingency=no");
    expect_series(input, "limit:ns", "30 30 25");
    stk_assert_contains(input->settings->left_out, "its mean is taken. (cell)");
    stk_assert_contains(strstr(input->settings->left_out, "no effect"), "(Maximum daily starts)");
    g_assert_null(strstr(input->settings->left_out, "A cost curve cannot vary"));
}

static void test_format_5(void)
{
    g_autoptr(StkCase) input = peer_open(
        g_test_get_filename(G_TEST_DIST, "fuzz", "seeds", "ucjl", "format-5.json.gz", NULL), NULL);

    expect_fields(input, NULL, NULL, "title=format-5 unserved_price= overload_price=");
    expect_fields(input, "units", "g", "shutdown_cost=7");
    expect_fields(input, "reserves", "fast", "requirement=10 members=g offline=no");
    expect_fields(input, "reserves", "slow", "requirement=15 offline=yes");
    expect_fields(input, "lines", "ab", "reactance=0.25 limit=12");
    expect_fields(input, "trades", "bid", "max_import=6 import_price=3");
    stk_assert_contains(input->settings->left_out, "interfaces are left out. (cut)");
}

/* The reserve needs a second unit in hour 2, and only the dear one provides any. */
static void test_format_1(void)
{
    g_autoptr(StkCase) input = peer_open(
        scratch_write(
            "old.json",
            "{\"Parameters\": {\"Time (h)\": 2}, \"Buses\": {\"b\": {\"Load (MW)\": 50}},"
            "\"Reserves\": {\"Spinning (MW)\": [0, 10]}, \"Generators\": {"
            "\"cheap\": {\"Bus\": \"b\", \"Production cost curve (MW)\": [0, 100],"
            " \"Production cost curve ($)\": [0, 1000], \"Provides spinning reserves?\": false,"
            " \"Initial status (h)\": 1, \"Initial power (MW)\": 50},"
            "\"dear\": {\"Bus\": \"b\", \"Production cost curve (MW)\": [10, 30],"
            " \"Production cost curve ($)\": [300, 900], \"Startup costs ($)\": [40],"
            " \"Initial status (h)\": -1, \"Initial power (MW)\": 0},"
            "\"sun\": {\"Bus\": \"b\", \"Production cost curve (MW)\": [0, [20, 0]],"
            " \"Production cost curve ($)\": [0, 0], \"Must run?\": true,"
            " \"Provides spinning reserves?\": false, \"Initial status (h)\": -1}}}}"),
        NULL);

    expect_series(input, "renewable:sun", "20 0");
    expect_optimum(input, 300 + 400 + 300 + 40);
}

static void test_refusals(void)
{
    static const char *const faults[][4] = {
        {SEED, "[40, 60, 50]", "[40, 60]", "line 2, Load (MW): The number of values is 2"},
        {SEED, "\"Bus\": \"n\"", "\"Bus\": \"x\"", "no bus named “x”. It belongs to “coal”."},
        {SEED, "[\"ne\"]", "[\"nx\"]", "no line named “nx”"},
        {SEED, "[200, 600, 800]", "[200, 600]", "2 costs for 3 outputs"},
        {SEED, "(min)\": 30", "(min)\": 45", "last 45 minutes"},
        {"ucjl/format-5.json", "Shutdown cost", "Investment cost", "capacity expansion"},
    };

    for (gsize i = 0; i < G_N_ELEMENTS(faults); i++)
        stk_assert_contains(
            scratch_refusal(peer_sample(faults[i][0], faults[i][1], faults[i][2]), STK_ERROR_INPUT),
            faults[i][3]);
    scratch_refusal(peer_sample(SEED, "\"0.4\"", "\"0.6\""), STK_ERROR_VERSION);
    scratch_refusal(peer_sample(SEED, "(min)\": 90", "(min)\": 3e9"), STK_ERROR_LIMIT);
}

static void test_unpacked_size(void)
{
    g_autoptr(GZlibCompressor) zlib = g_zlib_compressor_new(G_ZLIB_COMPRESSOR_FORMAT_GZIP, 9);
    g_autofree char *zeros = g_malloc0(1 << 20);
    g_autoptr(GString) file = g_string_new(NULL);
    char packed[4096];
    gsize size = 0;

    g_assert_cmpint(g_converter_convert(G_CONVERTER(zlib), zeros, 1 << 20, packed, sizeof packed,
                                        G_CONVERTER_INPUT_AT_END, &(gsize){0}, &size, NULL),
                    ==, G_CONVERTER_FINISHED);
    stk_assert_contains(
        scratch_refusal(scratch_write_bytes("cut.json.gz", packed, size / 2), STK_ERROR_INPUT),
        "damaged or cut off");
    for (int i = 0; i <= STK_MAX_UNPACKED_BYTES >> 20; i++)
        g_string_append_len(file, packed, (gssize)size);
    stk_assert_contains(
        scratch_refusal(scratch_write_bytes("huge.json.gz", file->str, file->len), STK_ERROR_LIMIT),
        "Unpacked");
}

void add_ucjl_tests(void)
{
    g_test_add_func("/ucjl/format-1", test_format_1);
    g_test_add_func("/ucjl/format-4", test_format_4);
    g_test_add_func("/ucjl/format-5", test_format_5);
    g_test_add_func("/ucjl/refusals", test_refusals);
    g_test_add_func("/ucjl/unpacked-size", test_unpacked_size);
}
