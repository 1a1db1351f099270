/* Starts and stops as a table. Headings and values are keys, so that programs can rely on them. */
#include "io/results/results.h"

#include "io/fail.h"
#include "io/results/result-columns.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "io/workbook/xlsx.h"
#include "model/weeks/orders.h"

#include <math.h>

#define WATTS_PER_MW 1e6 /* an order need not carry the noise of the dispatch */

static void add_order(StkTable *table, const StkRun *run, const StkOrder *order)
{
    g_autoptr(GDateTime) time =
        stk_profile_period_start(run->problem->input->profile, order->period);
    gboolean stops = order->kind == STK_ORDER_STOP;

    stk_table_add_row(table, 0);
    stk_table_add_number(table, order->period + 1);
    if (time)
        stk_table_add_time(table, time);
    stk_table_add_text(table, order->plant);
    stk_table_add_text(table, run->problem->assets[order->asset].name);
    stk_table_add_text(table, stops ? "stop" : "start");
    stk_table_add_text(table, stk_order_kind_choices[order->kind].key);
    stk_table_add_number(table, round(order->output * WATTS_PER_MW) / WATTS_PER_MW);
    stk_table_add_number(table, order->hours);
    stk_table_add_text(table, stk_order_cause_choices[order->cause].key);
}

static StkTable *orders_table(const StkRun *run, gboolean by_plant)
{
    g_autoptr(GArray) orders = stk_run_orders(run, by_plant);
    g_autoptr(GDateTime) start = stk_profile_period_start(run->problem->input->profile, 0);
    g_autofree char *headings =
        g_strconcat(start ? "period time utc_offset" : "period",
                    " plant unit order start_kind first_output hours cause", NULL);
    StkTable *table = stk_table_with_headings("orders", headings);

    for (guint i = 0; i < orders->len; i++)
        add_order(table, run, &g_array_index(orders, StkOrder, i));
    return table;
}

gboolean stk_run_export_orders(const StkRun *run, gboolean by_plant, const char *path,
                               GError **error)
{
    g_autofree char *name = g_filename_display_name(path);
    g_autoptr(GPtrArray) tables = stk_tables_new();
    const char *dot = strrchr(path, '.');

    if (!dot || !(stk_word_in(dot, ".csv") || stk_word_in(dot, ".xlsx")))
        return STK_BAD_INPUT(error, _("%s: Orders can be written as .csv or .xlsx."), name);
    if (!stk_run_is_valid(run))
        return STK_BAD_INPUT(error, _("%s: The run has no valid schedule, so it has no orders."),
                             name);
    g_ptr_array_add(tables, orders_table(run, by_plant));
    return stk_word_in(dot, ".csv") ? stk_write_result_csv(tables->pdata[0], path, error)
                                    : stk_xlsx_write(tables, FALSE, path, error);
}
