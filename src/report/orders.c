/* What the control room works from: starts and stops, on pages that can be handed out alone. */
#include "report/sections.h"

#include "model/text.h"
#include "model/weeks/orders.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static void add_order(StkPageTable *table, const StkRun *run, const StkOrder *order)
{
    g_autofree char *when = stk_profile_period_label(run->problem->input->profile, order->period);
    gboolean stops = order->kind == STK_ORDER_STOP;
    const char *what = _(stk_order_kind_choices[order->kind].label);

    stk_page_table_add_row(table, when, stops ? stk_tint_fade(STK_GREY, 0.3) : STK_GREEN);
    stk_page_table_add_cell(table, run->problem->assets[order->asset].name);
    stk_page_table_take_cell(
        table,
        order->cause == STK_ORDER_CHOSEN
            ? g_strdup(what)
            : g_strdup_printf("%s · %s", what, _(stk_order_cause_choices[order->cause].label)));
    stk_page_table_take_cell(table, stops ? g_strdup("") : stk_format_power(order->output));
    stk_page_table_take_cell(table, isnan(order->hours) ? g_strdup(_("to the end"))
                                                        : stk_format_hours(order->hours));
}

static void begin_page(StkReportContext *context)
{
    stk_pages_make_room(context->pages, INFINITY);
}

static void add_orders(StkReportContext *context, int side, const char *topic,
                       const StkOrder *orders, guint n)
{
    const char *heading = stk_report_heading(context, side, topic);
    StkPageTable *table = stk_page_table_new(context->pages, heading);

    if (topic)
        stk_page_table_set_bookmark(table, heading);
    stk_page_table_add_column(table, _("Time"), STK_GRID_TEXT);
    stk_page_table_add_column(table, _("Unit"), STK_GRID_TEXT);
    stk_page_table_add_column(table, _("Order"), STK_GRID_TEXT);
    stk_page_table_add_column(table, _("First output"), STK_GRID_FIGURES);
    stk_page_table_add_column(table, _("Duration"), STK_GRID_FIGURES);
    for (guint i = 0; i < n; i++)
        add_order(table, context->runs[side].run, &orders[i]);
    begin_page(context);
    stk_report_add_table(context, table, 2);
}

static void add_absence(StkReportContext *context, int side)
{
    const char *heading = stk_report_heading(context, side, NULL);

    begin_page(context);
    stk_report_open_section(context, 20);
    if (heading)
        stk_pages_add_heading(context->pages, heading, 20);
    stk_pages_add_paragraph(context->pages, _("No unit starts or stops."), (StkTextStyle){0});
}

static void add_run(StkReportContext *context, int side)
{
    gboolean by_plant = context->options.orders_by_plant;
    g_autoptr(GArray) array = stk_run_orders(context->runs[side].run, by_plant);
    const StkOrder *orders = (const StkOrder *)array->data;

    if (array->len == 0)
        add_absence(context, side);
    for (guint first = 0, end = 0; first < array->len; first = end) {
        const char *plant = orders[first].plant;
        while (end < array->len && (!by_plant || g_str_equal(orders[end].plant, plant)))
            end++;
        add_orders(context, side,
                   !by_plant ? NULL
                   : *plant  ? stk_pages_print(context->pages, "%s", plant)
                             : _("No plant given"),
                   orders + first, end - first);
    }
    context->pages->y = context->pages->bottom;
}

void stk_report_orders(StkReportContext *context)
{
    for (int side = 0; side < context->n_runs; side++)
        if (context->runs[side].run->verdict && !stk_report_is_too_long(context, side))
            add_run(context, side);
}
