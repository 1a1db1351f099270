/* Filling, resampling and cutting a series. */
#include "io/market/series.h"
#include "scratch.h"

#include <math.h>

#define MONDAY 1799020800 /* 2027-01-04T00:00:00Z */

static StkTimeSeries *series_of(gint64 start, int step, const char *values)
{
    g_autoptr(StkCase) input = stk_test_case_new(values);
    StkTimeSeries *series = stk_time_series_new(start, step, input->profile->n_periods, NULL);
    memcpy(series->values, input->profile->series[STK_SERIES_DEMAND],
           series->n_values * sizeof(double));
    return series;
}

static void assert_values(const StkTimeSeries *series, const char *values)
{
    g_autoptr(StkTimeSeries) expected = series_of(0, 60, values);
    g_assert_cmpint(series->n_values, ==, expected->n_values);
    for (int i = 0; i < series->n_values; i++)
        g_assert_true(stk_numbers_equal(series->values[i], expected->values[i]));
}

static void test_missing_values_are_named(void)
{
    g_autoptr(StkTimeSeries) series = series_of(MONDAY, 60, "- 1 - - - - 2 -");
    g_autofree char *text = stk_time_series_describe_missing(series, 2);
    g_assert_cmpstr(text, ==,
                    "6 values are missing: 2027-01-04T00:00:00Z, 2027-01-04T02:00:00Z to "
                    "2027-01-04T05:00:00Z, …");
    stk_time_series_fill(series, STK_FILL_ZERO);
    g_assert_null(stk_time_series_describe_missing(series, 2));
}

static void test_fill(void)
{
    static const char *const filled[] = {
        [STK_FILL_NONE] = "- 1 2 3 - - 9 -",     [STK_FILL_INTERPOLATE] = "1 1 2 3 5 7 9 9",
        [STK_FILL_PREVIOUS] = "1 1 2 3 3 3 9 9", [STK_FILL_DAY_BEFORE] = "- 1 2 3 - 1 9 3",
        [STK_FILL_ZERO] = "0 1 2 3 0 0 9 0",
    };
    for (gsize fill = 0; fill < G_N_ELEMENTS(filled); fill++) {
        g_autoptr(StkTimeSeries) series = series_of(MONDAY, 360, filled[STK_FILL_NONE]);
        int count = stk_time_series_fill(series, (StkFill)fill);
        assert_values(series, filled[fill]);
        g_assert_cmpint(count + stk_time_series_count_missing(series), ==, 4);
    }
}

static void test_resample(void)
{
    g_autoptr(StkTimeSeries) halves = series_of(MONDAY - 1800, 30, "99 10 40 - 5 99");
    g_autoptr(StkTimeSeries) hours = stk_time_series_resample(halves, 60);
    g_assert_cmpint(hours->start, ==, MONDAY);
    assert_values(hours, "25 -");
    g_autoptr(StkTimeSeries) thirds = stk_time_series_resample(halves, 20);
    assert_values(thirds, "99 10 25 40 - - 5 99");
    g_autoptr(StkTimeSeries) single = series_of(MONDAY, 15, "1");
    g_assert_null(stk_time_series_resample(single, 60));
}

static void test_weeks_across_clock_changes(void)
{
    g_autoptr(StkTimeSeries) year = stk_time_series_new(MONDAY - 3600, 60, 8760, "Europe/Berlin");
    for (int i = 0; i < year->n_values; i++)
        year->values[i] = i;
    g_autoptr(StkTimeSeries) spring = stk_time_series_cut_days(year, 2027, 3, 22, 7);
    g_autoptr(StkTimeSeries) autumn = stk_time_series_cut_days(year, 2027, 10, 25, 7);
    g_autoptr(StkTimeSeries) early = stk_time_series_cut_days(year, 2027, 1, 3, 2);
    g_assert_cmpint(spring->n_values, ==, 167);
    g_assert_cmpfloat(spring->values[0], ==, 77 * 24);
    g_assert_cmpint(autumn->n_values, ==, 169);
    g_assert_cmpint(stk_time_series_count_missing(early), ==, 24);

    g_autoptr(StkProfile) profile = stk_profile_new("", 1);
    stk_time_series_shape_profile(autumn, profile);
    g_assert_cmpstr(profile->settings->start, ==, "2027-10-25T00:00:00+02:00");
    g_autoptr(GArray) days = stk_time_series_day_starts(autumn),
                      profile_days = stk_profile_day_starts(profile);
    g_assert_cmpmem(days->data, days->len * sizeof(int), profile_days->data,
                    profile_days->len * sizeof(int));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/series/missing-values-are-named", test_missing_values_are_named);
    g_test_add_func("/series/fill", test_fill);
    g_test_add_func("/series/resample", test_resample);
    g_test_add_func("/series/weeks-across-clock-changes", test_weeks_across_clock_changes);
    return g_test_run();
}
