/* What a draw means, on events that are written out. */
#include "risk-support.h"
#include "support/random-case.h"
#include "support/random-system.h"

#define PRICE 1000

typedef struct {
    StkRun *run;
    StkEvents *events;
    StkDraw *draw;
} Trial;

static void trial_clear(Trial *trial)
{
    stk_run_unref(trial->run);
    stk_events_free(trial->events);
    g_clear_pointer(&trial->draw, stk_draw_free);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Trial, trial_clear)

static StkOptions *exact_options(void)
{
    StkOptions *options = stk_record_new(&stk_options_type);

    options->gap = 1e-6;
    options->threads = 1;
    return options;
}

static Trial begin(const StkCase *input)
{
    g_autoptr(StkOptions) options = exact_options();
    g_autoptr(GError) error = NULL;
    StkRun *run = stk_solve(input, options, NULL, &error);

    g_assert_no_error(error);
    g_assert_true(stk_run_is_valid(run));
    return (Trial){run, stk_events_new_calm(run->problem)};
}

/* `periods` has an x for each in which the unit is out. */
static void fail(Trial *trial, int unit, const char *periods)
{
    for (int t = 0; periods[t]; t++)
        trial->events->out[unit * trial->run->problem->n_periods + t] = periods[t] == 'x';
    trial->events->is_calm = FALSE;
}

static const double *draw_with(Trial *trial, gboolean recommits)
{
    g_autoptr(StkTester) tester = stk_tester_new(trial->run, PRICE, recommits);
    g_autoptr(StkOptions) options = exact_options();

    g_clear_pointer(&trial->draw, stk_draw_free);
    trial->draw = stk_tester_draw(tester, trial->events, options, NULL);
    return trial->draw->figures;
}

#define assert_near(a, b) g_assert_cmpfloat_with_epsilon(a, b, 0.01)

static void assert_unserved(Trial *trial, const char *expected)
{
    g_auto(GStrv) words = g_strsplit(expected, " ", -1);

    g_assert_cmpfloat(draw_with(trial, FALSE)[STK_DRAW_EASE], <, STK_EASE_LIMITS);
    for (int t = 0; words[t]; t++)
        assert_near(trial->draw->unserved[t], g_ascii_strtod(words[t], NULL));
}

/* It falls from full output and is back within its minimum times, but climbs as after any start. */
static void test_trip(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100 100 100 100 100");
    stk_test_add_unit(input, "A",
                      "pmin=20 pmax=100 linear_cost=10 ramp_up=30 ramp_down=30 startup_limit=50 "
                      "shutdown_limit=20 min_up=9 min_down=9 max_switches=0 must_run=yes "
                      "hot_start_cost=7 cold_start_cost=99 initial_hours=1 initial_power=100");
    g_auto(Trial) trial = begin(input);

    fail(&trial, 0, "..x...");
    assert_unserved(&trial, "0 0 100 50 20 0");
    assert_near(trial.draw->figures[STK_DRAW_COST], 430 * 10 + 7 + 170 * PRICE);
    assert_near(trial.draw->figures[STK_DRAW_LOST_HOURS], 3);
    assert_near(trial.draw->by_cause[0], 170);
    assert_near(draw_with(&trial, TRUE)[STK_DRAW_UNSERVED], 170);
    g_assert_cmpfloat(trial.draw->figures[STK_DRAW_KEPT], ==, 0);
}

static void test_reserve_is_used(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_set(input, "reserve_mw=60 step_minutes=15");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10");
    stk_test_add_unit(input, "B", "pmax=80 linear_cost=20 no_load_cost=4");
    stk_test_add_unit(input, "Idle", "pmax=500 linear_cost=20 no_load_cost=400");
    stk_test_add(input, "reserves", "Fast", "requirement=30 members=A");
    g_auto(Trial) trial = begin(input);

    /* What it costs to hold A back stays in every draw. */
    assert_near(draw_with(&trial, FALSE)[STK_DRAW_COST], trial.run->result->value);
    fail(&trial, 0, "x.");
    assert_unserved(&trial, "20 0");
    assert_near(trial.draw->figures[STK_DRAW_UNSERVED], 5);
    assert_near(trial.draw->figures[STK_DRAW_LOST_HOURS], 0.25);
    assert_near(draw_with(&trial, TRUE)[STK_DRAW_UNSERVED], 0);
}

static StkCase *case_with_standby(const char *fields)
{
    StkCase *input = stk_test_case_new("100 100 100 100");

    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 initial_hours=5");
    stk_test_set_fields(
        stk_test_add_unit(input, "Quick",
                          "pmin=30 pmax=70 linear_cost=50 hot_start_cost=300 start_minutes=60"),
        fields);
    return input;
}

static void test_quick_starts(void)
{
    static const struct {
        const char *fields, *limit, *unserved;
        double quick_energy;
    } rows[] = {
        {"", NULL, "0 30 0 0", 70},
        {"min_up=3", NULL, "0 30 0 0", 130},
        {"startup_limit=40", NULL, "0 60 0 0", 40},
        {"start_minutes=61", NULL, "0 100 0 0", 0},
        {"max_energy=50", NULL, "0 50 0 0", 50},
        {"max_energy=20", NULL, "0 100 0 0", 0},
        {"max_switches=0", NULL, "0 100 0 0", 0},
        {"linear_cost=2000", NULL, "0 100 0 0", 0},
        {"", "quantity=starts members=Quick max=0", "0 100 0 0", 0},
        {"", "quantity=power members=Quick max=45", "0 55 0 0", 45},
        {"", "quantity=power members=A min=90", "0 30 0 0", 70},
        {"", "quantity=running min=1 members=A", "0 30 0 0", 70},
    };

    for (gsize k = 0; k < G_N_ELEMENTS(rows); k++) {
        g_autoptr(StkCase) input = case_with_standby(rows[k].fields);
        if (rows[k].limit)
            stk_test_add(input, "limits", "Limit", rows[k].limit);
        g_auto(Trial) trial = begin(input);
        fail(&trial, 0, ".x..");
        assert_unserved(&trial, rows[k].unserved);

        const double *figures = trial.draw->figures;
        double quick = rows[k].quick_energy, lost = figures[STK_DRAW_UNSERVED];
        g_assert_cmpfloat(figures[STK_DRAW_STARTS], ==, quick > 0);
        assert_near(figures[STK_DRAW_COST],
                    10 * (400 - quick - lost) + 50 * quick + 300 * (quick > 0) + PRICE * lost);
    }
}

static void test_barred_quick_unit(void)
{
    g_autoptr(StkCase) input = case_with_standby("");
    stk_test_add_availability(input, "Quick", "from=2 to=2 status=outage pinned=yes");
    g_auto(Trial) trial = begin(input);

    fail(&trial, 0, ".xxx");
    fail(&trial, 1, "...x");
    assert_unserved(&trial, "0 100 30 100");
    assert_near(trial.draw->by_cause[1], 100 * 70 / 170.0);
}

static void test_dear_import(void)
{
    g_autoptr(StkCase) input = case_with_standby("");
    stk_test_add(input, "trades", "Interruptible", "max_import=100 import_price=400");
    g_auto(Trial) trial = begin(input);

    fail(&trial, 0, ".x..");
    assert_near(draw_with(&trial, FALSE)[STK_DRAW_COST], 3000 + 300 + 70 * 50 + 30 * 400);
}

/* The battery's power would do, but not its energy. */
static void test_start_for_a_store(void)
{
    g_autoptr(StkCase) input = case_with_standby("");
    stk_test_add(input, "storage", "Battery",
                 "max_discharge=100 max_charge=100 capacity=100 initial_level=0");
    g_auto(Trial) trial = begin(input);

    fail(&trial, 0, "..xx");
    assert_unserved(&trial, "0 0 0 0");
}

static void test_final_levels_give_way(void)
{
    static const char *const stores[][2] = {
        {"storage", "max_discharge=60 max_charge=60 capacity=200 initial_level=100"},
        {"storage", "max_discharge=60 max_charge=0 capacity=100 min_level=0 initial_level=100"},
        {"hydro", "pmax=60 mw_per_flow=1 max_volume=10"},
    };

    for (gsize k = 0; k < G_N_ELEMENTS(stores); k++) {
        g_autoptr(StkCase) input = stk_test_case_new("100 100");
        stk_test_add_unit(input, "A", "pmax=100 linear_cost=10");
        stk_test_add(input, stores[k][0], "Store", stores[k][1]);
        g_auto(Trial) trial = begin(input);
        assert_near(draw_with(&trial, FALSE)[STK_DRAW_COST], 2000);
        fail(&trial, 0, ".x");
        assert_unserved(&trial, "0 40");
        /* What is borrowed costs twice the dearest energy. */
        assert_near(trial.draw->figures[STK_DRAW_COST], 1000 + 60 * 20 + 40 * PRICE);
    }
}

static void test_surplus(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_add_unit(input, "A", "pmin=80 pmax=100 linear_cost=10 must_run=yes");
    stk_test_add_renewable(input, "Wind", NULL, "10", "10");
    g_auto(Trial) trial = begin(input);

    trial.events->demand[1] = 0.5;
    trial.events->is_calm = FALSE;
    for (gboolean recommits = FALSE; recommits <= TRUE; recommits++) {
        const double *figures = draw_with(&trial, recommits);
        assert_near(figures[STK_DRAW_SURPLUS], 40);
        assert_near(figures[STK_DRAW_COST], 1700);
        g_assert_cmpfloat(figures[STK_DRAW_EASE], ==, STK_EASE_SURPLUS);
        g_assert_cmpfloat(figures[STK_DRAW_KEPT], ==, 0);
    }
}

/* Only the quick unit behind the full line is of use. */
static void test_grid(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_add_bus(input, "North", 0);
    stk_test_add_bus(input, "South", 1);
    stk_test_add_line(input, "North", "South", 0.1, 50);
    stk_test_add_unit(input, "A", "pmax=500 linear_cost=10 bus=North");
    stk_test_add_unit(input, "B", "pmax=60 linear_cost=20 bus=South");
    stk_test_add_unit(input, "C", "pmin=5 pmax=90 linear_cost=30 start_minutes=5 bus=North");
    stk_test_add_unit(input, "D", "pmin=5 pmax=20 linear_cost=40 start_minutes=5 bus=South");
    g_auto(Trial) trial = begin(input);

    fail(&trial, 1, ".x");
    assert_unserved(&trial, "0 30");
    assert_near(trial.draw->by_bus[0], 0);
    assert_near(trial.draw->by_bus[1], 30);
    g_assert_cmpfloat(trial.draw->figures[STK_DRAW_STARTS], ==, 1);
}

static void test_broken_limit_is_told(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10");
    stk_test_add(input, "storage", "Battery",
                 "max_discharge=0 max_charge=50 capacity=100 initial_level=0 min_charge=50");
    stk_test_add(input, "trades", "Contract", "max_export=150");
    stk_test_add(input, "limits", "Delivery", "quantity=power members=Contract max=-10");
    stk_test_add_unit(input, "B", "pmax=10 linear_cost=10");
    g_auto(Trial) trial = begin(input);

    fail(&trial, 0, ".x");
    fail(&trial, 1, ".x");
    g_assert_cmpfloat(draw_with(&trial, FALSE)[STK_DRAW_EASE], ==, STK_EASE_LIMITS);
    assert_near(trial.draw->figures[STK_DRAW_UNSERVED], 100);
}

static void test_price_taker(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("- -");
    stk_test_set(input, "objective=profit");
    stk_test_set_series(input, STK_SERIES_PRICE, "30 50");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10");
    g_auto(Trial) trial = begin(input);

    fail(&trial, 0, ".x");
    const double *figures = draw_with(&trial, FALSE);
    assert_near(figures[STK_DRAW_INCOME] - figures[STK_DRAW_COST], 2000);
    assert_near(trial.draw->by_cause[0], 4000);
    g_assert_cmpfloat(figures[STK_DRAW_UNSERVED], ==, 0);
}

static StkCase *random_uncertain_case(guint32 seed)
{
    gboolean has_grid = seed % 3 == 0;
    StkCase *input = stk_test_random_mix(
        seed, 5, 8, STK_TEST_ALL_RULES & ~(has_grid ? STK_TEST_PRICE_TAKER : 0));

    stk_test_add_system(input, seed,
                        STK_TEST_WHOLE_SYSTEM | STK_TEST_BY_TOSS |
                            (has_grid ? STK_TEST_WHOLE_GRID : 0));
    stk_test_set(input, "demand_error=0.1 renewable_error=0.3 error_hours=2");
    for (guint i = 0; i < input->fleet->units->len; i++)
        stk_test_set_fields(input->fleet->units->pdata[i],
                            i % 2 ? "forced_outage_rate=0.2 repair_hours=2 start_minutes=10"
                                  : "forced_outage_rate=0.1 repair_hours=3");
    return input;
}

/* Under every mixture of rules each draw has a dispatch, and nearly all keep every limit. */
static void test_any_system(void)
{
    int n_draws = 0, n_eased = 0;

    for (guint32 seed = 1; seed <= (g_test_thorough() ? 300U : 30U); seed++) {
        g_autoptr(StkCase) input = random_uncertain_case(seed);
        g_autoptr(GError) error = NULL;
        g_autoptr(StkStudy) study =
            begin_risk(input, seed % 10 ? "draws=12" : "draws=3 recommit=yes", 1, &error);
        g_assert_no_error(error);
        study->options->gap = 0.1;
        g_autoptr(StkAnswer) answer = finish(study, (StkPart){0});
        const StkRiskSchedule *schedule = tested(answer);
        if (!stk_run_is_valid(schedule->run))
            continue;

        const StkRisk *risk = answer->figures;
        double blamed = 0;
        if (schedule->failed->len + schedule->eased->len + schedule->kept->len > 0)
            g_test_message("seed %u: %u failed, %u eased, %u kept", seed, schedule->failed->len,
                           schedule->eased->len, schedule->kept->len);
        g_assert_cmpuint(schedule->failed->len, ==, 0);
        for (int cause = 0; risk->problem->must_serve && cause < risk->n_causes; cause++)
            blamed += schedule->by_cause[cause].mean;
        assert_near(blamed, mean_of(answer, STK_RISK_UNSERVED).mean);
        n_draws += schedule->n_counted;
        n_eased += (int)schedule->eased->len;
    }
    g_test_message("%d of %d draws were eased", n_eased, n_draws);
    g_assert_cmpint(n_draws, >, 100);
    g_assert_cmpint(n_eased, <, n_draws / 20);
}

void add_draw_tests(void)
{
    g_test_add_func("/risk/draw/trip", test_trip);
    g_test_add_func("/risk/draw/reserve-is-used", test_reserve_is_used);
    g_test_add_func("/risk/draw/quick-starts", test_quick_starts);
    g_test_add_func("/risk/draw/barred-quick-unit", test_barred_quick_unit);
    g_test_add_func("/risk/draw/dear-import", test_dear_import);
    g_test_add_func("/risk/draw/start-for-a-store", test_start_for_a_store);
    g_test_add_func("/risk/draw/final-levels-give-way", test_final_levels_give_way);
    g_test_add_func("/risk/draw/surplus", test_surplus);
    g_test_add_func("/risk/draw/grid", test_grid);
    g_test_add_func("/risk/draw/broken-limit-is-told", test_broken_limit_is_told);
    g_test_add_func("/risk/draw/price-taker", test_price_taker);
    g_test_add_func("/risk/draw/any-system", test_any_system);
}
