/* How long large files take to read and write, in seconds of processor time. */
#include "io/disk.h"
#include "io/files.h"
#include "io/market/market.h"
#include "support/random-case.h"

#include <glib/gstdio.h>
#include <time.h>

#define QUARTERS_IN_YEAR 35040

static double seconds_since(clock_t start)
{
    return (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void write_market_year(const char *path)
{
    g_autoptr(GTimeZone) zone = g_time_zone_new_identifier("Europe/Berlin");
    g_autoptr(GDateTime) first = g_date_time_new(zone, 2026, 1, 1, 0, 0, 0);
    g_autoptr(GString) text =
        g_string_new("Datum von;Netzlast [MWh];Pumpspeicher [MWh];Rest [MWh]\n");
    for (int i = 0; i < QUARTERS_IN_YEAR; i++) {
        g_autoptr(GDateTime) time = g_date_time_add_minutes(first, 15 * i);
        g_autofree char *stamp = g_date_time_format(time, "%d.%m.%Y %H:%M");
        g_string_append_printf(text, "%s;11.%03d,25;160,75;3.753,00\n", stamp, i % 1000);
    }
    g_assert_true(stk_write_file(path, text->str, text->len, NULL));
}

static void time_market_year(const char *folder)
{
    g_autofree char *path = g_build_filename(folder, "year.csv", NULL);
    write_market_year(path);

    clock_t start = clock();
    g_autoptr(GPtrArray) tables = stk_tables_from_file(path, NULL, NULL, NULL);
    g_autoptr(StkMarketLayout) layout = stk_market_guess(tables->pdata[0], NULL, NULL);
    layout->value_column = 1;
    g_autoptr(StkTimeSeries) series = stk_market_read(layout, tables->pdata[0], NULL, NULL);
    g_autoptr(StkTimeSeries) hourly = stk_time_series_resample(series, 60);
    g_print("Import a market file, a year of quarter hours: %.3f s\n", seconds_since(start));
    g_assert_cmpint(hourly->n_values, ==, QUARTERS_IN_YEAR / 4);
    g_unlink(path);
}

static void time_case(const char *folder, const char *name, int n_units, int n_periods)
{
    g_autoptr(StkCase) input = stk_test_random_case(
        1, n_units, n_periods, STK_TEST_RESERVE | STK_TEST_RENEWABLES | STK_TEST_RAMPS);
    g_autofree char *path = g_build_filename(folder, name, NULL);
    clock_t start = clock();
    g_assert_true(stk_save_case(input, path, NULL));
    double writing = seconds_since(start);

    start = clock();
    g_autoptr(StkCase) reopened = stk_open_case(path, NULL, NULL, NULL, NULL);
    g_print("%s, %d units, %d periods: write %.3f s, read %.3f s\n", name, n_units, n_periods,
            writing, seconds_since(start));
    g_assert_true(stk_case_equal(input, reopened));
    g_unlink(path);
}

int main(void)
{
    g_autofree char *folder = g_dir_make_tmp("stoker-bench-XXXXXX", NULL);
    time_market_year(folder);
    time_case(folder, "case.stoker", 1000, 168);
    time_case(folder, "case.xlsx", 1000, 168);
    time_case(folder, "case.stoker", 100, QUARTERS_IN_YEAR);
    time_case(folder, "case.xlsx", 100, QUARTERS_IN_YEAR);
    return g_rmdir(folder) == 0 ? 0 : 1;
}
