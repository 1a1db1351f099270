/* The draws against exact theory, and the error bars against the truth. */
#include "risk-support.h"

#define N_PERIODS 4
#define N_UNITS 6

static const double demands[N_PERIODS] = {305, 425, 555, 485};
/* The last is a quick unit that the plan leaves idle, and the others must run. */
static const struct {
    double pmax, cost, rate;
} units[N_UNITS] = {{200, 10, 0.08}, {150, 14, 0.05}, {150, 18, 0.1},
                    {100, 25, 0.04}, {50, 40, 0.15},  {40, 90, 0.2}};

static StkCase *table_case(const char *settings)
{
    StkCase *input = stk_test_case_new("305 425 555 485");

    stk_test_set(input, settings);
    for (int i = 0; i < N_UNITS; i++) {
        g_autofree char *name = g_strdup_printf("G%d", i + 1);
        StkUnit *unit = stk_test_add_unit(
            input, name, i < N_UNITS - 1 ? "pmax=1 must_run=yes" : "pmax=1 start_minutes=10");
        unit->pmax = units[i].pmax;
        unit->linear_cost = units[i].cost;
        unit->no_load_cost = i < N_UNITS - 1 ? 0 : 1e-3;
        unit->forced_outage_rate = units[i].rate;
        unit->repair_hours = 3;
    }
    return input;
}

typedef struct {
    double chance[N_PERIODS];
    double hours, unserved, cost, blame[N_UNITS];
} Truth;

/* The capacity-outage table: every state of the fleet with its chance, loaded in merit order. */
static Truth work_out(double step)
{
    Truth truth = {0};

    for (int cell = 0; cell < N_PERIODS << N_UNITS; cell++) {
        int t = cell >> N_UNITS;
        double chance = 1, left = demands[t], cost = 0, out = 0;
        for (int i = 0; i < N_UNITS; i++) {
            gboolean is_out = cell >> i & 1;
            double power = is_out ? 0 : fmin(left, units[i].pmax);
            chance *= is_out ? units[i].rate : 1 - units[i].rate;
            out += is_out * units[i].pmax;
            cost += power * units[i].cost;
            left -= power;
        }
        truth.chance[t] += chance * (left > 0);
        truth.hours += step * chance * (left > 0);
        truth.unserved += step * chance * left;
        truth.cost += step * chance * (cost + 500 * left);
        for (int i = 0; i < N_UNITS; i++)
            truth.blame[i] += cell >> i & 1 ? step * chance * left * units[i].pmax / out : 0;
    }
    return truth;
}

#define assert_agrees(estimate, truth)                                                             \
    g_assert_cmpfloat_with_epsilon((estimate).mean, truth, 3.5 * (estimate).standard_error)

static void test_outage_table(void)
{
    static const struct {
        const char *settings, *parameters;
        double step, most_error;
    } rows[] = {
        {"unserved_price=500", "draws=6000", 1, 0.05},
        {"step_minutes=15 reserve_mw=50", "draws=3000 unserved_price=500", 0.25, 0.07},
        {"unserved_price=500", "draws=250 recommit=yes", 1, 0.25},
    };

    for (gsize k = 0; k < G_N_ELEMENTS(rows); k++) {
        g_autoptr(StkCase) input = table_case(rows[k].settings);
        g_autoptr(StkAnswer) answer = assess(input, rows[k].parameters, 1);
        Truth truth = work_out(rows[k].step);
        StkEstimate unserved = mean_of(answer, STK_RISK_UNSERVED);

        g_assert_cmpfloat(unserved.standard_error, <, rows[k].most_error * truth.unserved);
        assert_agrees(unserved, truth.unserved);
        assert_agrees(mean_of(answer, STK_RISK_LOST_HOURS), truth.hours);
        assert_agrees(mean_of(answer, STK_RISK_COST), truth.cost);
        for (int t = 0; t < N_PERIODS && k < 2; t++)
            assert_agrees(tested(answer)->period_chance[t], truth.chance[t]);
        for (int i = 0; i < N_UNITS && k < 2; i++)
            assert_agrees(tested(answer)->by_cause[i], truth.blame[i]);
    }
}

static gboolean covers(StkEstimate estimate, double truth)
{
    return estimate.low <= truth && truth <= estimate.high;
}

/* A count that is binomial, within three of its standard deviations. */
static void assert_share(const char *name, int hits, int count, double share)
{
    g_test_message("%s: %d of %d, for %.0f%%", name, hits, count, 100 * share);
    g_assert_cmpfloat_with_epsilon(hits, share * count, 3 * sqrt(count * share * (1 - share)));
}

static void test_coverage(void)
{
    static const StkRiskFigure figures[] = {STK_RISK_LOST_HOURS, STK_RISK_UNSERVED, STK_RISK_COST};
    g_autoptr(StkCase) input = table_case("unserved_price=500");
    Truth truth = work_out(1);
    const double truths[] = {truth.hours, truth.unserved, truth.cost};
    int n_studies = g_test_thorough() ? 2000 : 150, inside[4] = {0}, within_one[3] = {0};

    for (int seed = 1; seed <= n_studies; seed++) {
        g_autoptr(StkAnswer) answer = assess(input, "draws=150", seed);
        for (int k = 0; k < 3; k++) {
            StkEstimate estimate = mean_of(answer, figures[k]);
            inside[k] += covers(estimate, truths[k]);
            within_one[k] += fabs(estimate.mean - truths[k]) <= estimate.standard_error;
        }
        inside[3] += covers(tested(answer)->period_chance[2], truth.chance[2]);
    }
    for (int k = 0; k < 4; k++)
        assert_share("inside the interval", inside[k], n_studies, 0.95);
    for (int k = 0; k < 3; k++)
        assert_share("within one standard error", within_one[k], n_studies, 0.6827);
}

/* Of an exponential variable, whose mean and deviation are 1. */
static void test_errors_of_the_spread(void)
{
    enum {
        N_SAMPLES = 400,
        SIZE = 500
    };
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    int hits[1 + STK_N_PERCENTILES] = {0};
    double values[SIZE];

    for (int sample = 0; sample < N_SAMPLES; sample++) {
        for (int k = 0; k < SIZE; k++)
            values[k] = -log(1 - g_rand_double(random));
        StkSpread spread = stk_estimate_spread(values, SIZE);
        hits[0] += fabs(spread.deviation.value - 1) <= spread.deviation.standard_error;
        for (int k = 0; k < STK_N_PERCENTILES; k++)
            hits[1 + k] +=
                fabs(spread.percentiles[k].value + log(1 - stk_percentiles[k] / 100.0)) <=
                spread.percentiles[k].standard_error;
    }
    for (gsize k = 0; k < G_N_ELEMENTS(hits); k++)
        assert_share("within one standard error", hits[k], N_SAMPLES, 0.6827);
}

static StkProblem *long_problem(const char *settings, const char *unit)
{
    g_autoptr(StkCase) input = stk_test_case_new("100");

    stk_profile_resize(input->profile, 400);
    stk_test_set_series(input, STK_SERIES_DEMAND, "100");
    stk_test_set(input, settings);
    stk_test_add_unit(input, "A", unit);
    StkRenewable *sun = stk_test_add_renewable(input, "Sun", NULL, "100", NULL);
    sun->available[0] = 0;
    sun->available[1] = 200;
    return stk_test_problem(input);
}

static void test_chain(void)
{
    static const struct {
        const char *settings, *unit;
        double share, mean_periods;
    } rows[] = {
        {"", "pmax=200 forced_outage_rate=0.1", 0.1, 24},
        {"step_minutes=15", "pmax=200 forced_outage_rate=0.3 repair_hours=2", 0.3, 8},
        {"", "pmax=200 forced_outage_rate=0.2 repair_hours=0.25", 0.2, 1.25},
        {"", "pmax=200 forced_outage_rate=0.9 repair_hours=2", 0.9, 10},
    };
    enum {
        N_DRAWS = 3000
    };

    for (gsize k = 0; k < G_N_ELEMENTS(rows); k++) {
        g_autoptr(StkProblem) problem = long_problem(rows[k].settings, rows[k].unit);
        int at_first = 0, out = 0, repairs = 0;
        for (int draw = 0; draw < N_DRAWS; draw++) {
            g_autoptr(StkEvents) events = stk_events_draw(problem, 7, draw);
            at_first += events->out[0];
            for (int t = 0; t + 1 < problem->n_periods; t++) {
                out += events->out[t];
                repairs += events->out[t] && !events->out[t + 1];
            }
        }
        assert_share("out at first", at_first, N_DRAWS, rows[k].share);
        g_assert_cmpfloat_with_epsilon(out / (399.0 * N_DRAWS), rows[k].share, 0.005);
        g_assert_cmpfloat_with_epsilon(out / (repairs * rows[k].mean_periods), 1, 0.04);
    }
}

static void test_forecast_errors(void)
{
    enum {
        N_DRAWS = 1500
    };
    g_autoptr(StkProblem) problem =
        long_problem("step_minutes=30 demand_error=0.05 renewable_error=0.1", "pmax=200");
    double first = 0, later = 0, together = 0, sun = 0, across = 0;

    for (int draw = 0; draw < N_DRAWS; draw++) {
        g_autoptr(StkEvents) events = stk_events_draw(problem, 7, draw);
        double now = (events->demand[0] - 1) / 0.05, then = (events->demand[12] - 1) / 0.05;
        double shine = (events->renewable[12] - 100) / 20;
        g_assert_cmpfloat(events->renewable[0], ==, 0);
        first += now * now / N_DRAWS;
        later += then * then / N_DRAWS;
        together += now * then / N_DRAWS;
        sun += shine * shine / N_DRAWS;
        across += shine * then / N_DRAWS;
    }
    g_assert_cmpfloat_with_epsilon(first, 1, 0.11);
    g_assert_cmpfloat_with_epsilon(later, 1, 0.11);
    g_assert_cmpfloat_with_epsilon(sun, 1, 0.11);
    g_assert_cmpfloat_with_epsilon(together, exp(-1), 0.08);
    g_assert_cmpfloat_with_epsilon(across, 0, 0.08);
}

/* The margin is one standard deviation of the demand. */
static void test_normal_tail(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_set(input, "demand_error=0.1");
    stk_test_add_unit(input, "A", "pmax=110 linear_cost=10");
    g_autoptr(StkAnswer) answer = assess(input, "draws=4000", 1);
    double chance = erfc(1 / G_SQRT2) / 2, shortfall = 10 * (exp(-0.5) / sqrt(2 * G_PI) - chance);

    assert_agrees(tested(answer)->period_chance[1], chance);
    assert_agrees(mean_of(answer, STK_RISK_UNSERVED), 2 * shortfall);
    assert_agrees(tested(answer)->by_cause[1 + STK_CAUSE_DEMAND], 2 * shortfall);
}

static void test_units_keep_their_draws(void)
{
    g_autoptr(StkCase) input = table_case("");
    g_autoptr(StkProblem) all = stk_test_problem(input);
    g_ptr_array_remove_index(input->fleet->units, 0);
    g_autoptr(StkProblem) fewer = stk_test_problem(input);
    gsize size = (gsize)(N_UNITS - 1) * N_PERIODS;

    for (int draw = 0; draw < 50; draw++) {
        g_autoptr(StkEvents) a = stk_events_draw(all, 3, draw);
        g_autoptr(StkEvents) b = stk_events_draw(fewer, 3, draw);
        g_assert_cmpmem(a->out + N_PERIODS, size, b->out, size);
    }
}

void add_statistics_tests(void)
{
    g_test_add_func("/risk/statistics/outage-table", test_outage_table);
    g_test_add_func("/risk/statistics/coverage", test_coverage);
    g_test_add_func("/risk/statistics/errors-of-the-spread", test_errors_of_the_spread);
    g_test_add_func("/risk/statistics/chain", test_chain);
    g_test_add_func("/risk/statistics/forecast-errors", test_forecast_errors);
    g_test_add_func("/risk/statistics/normal-tail", test_normal_tail);
    g_test_add_func("/risk/statistics/units-keep-their-draws", test_units_keep_their_draws);
}
