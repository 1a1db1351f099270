#include "fuzz.h"

#include "io/table/table-private.h"

static void use_series(StkTimeSeries *series)
{
    g_free(stk_time_series_describe_missing(series, 3));
    if (series->n_values > 1000)
        return;
    g_array_unref(stk_time_series_day_starts(series));
    stk_time_series_free(stk_time_series_resample(series, 60));
    stk_time_series_fill(series, STK_FILL_INTERPOLATE);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(GBytes) bytes = fuzz_bytes(data, size);
    g_autoptr(GPtrArray) tables = stk_tables_from_bytes(bytes, "input", NULL, NULL, NULL, NULL);
    if (!tables)
        return 0;
    const StkTable *table = tables->pdata[0];
    GError *error = NULL;
    g_autoptr(StkMarketLayout) layout = stk_market_guess(
        table, &(StkReadOptions){.time_zone = size % 4 ? "Europe/Berlin" : NULL}, &error);
    fuzz_check_outcome(layout != NULL, &error);
    if (!layout)
        return 0;

    for (int k = 0; k < layout->n_keys; k++) {
        g_auto(GStrv) values = stk_market_key_values(layout, table, k);
        layout->keys[k].value = g_strdup(values[0]);
    }
    if (layout->value_column < 0)
        layout->value_column = layout->n_columns - 1;
    g_autoptr(StkTimeSeries) series = stk_market_read(layout, table, NULL, &error);
    fuzz_check_outcome(series != NULL, &error);
    if (series)
        use_series(series);
    return 0;
}
