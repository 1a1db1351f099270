/* Money by day and by unit, in charts and in full in tables. */
#include "report/sections.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define DAY_CHART 0.29 /* of a page, so that two fit above the table of a week */

typedef enum {
    ENERGY,
    STARTS,
    RUNNING,
    SWITCHING,
    CO2_COST,
    TRADES,
    MISSED,
    STORED,
    COST,
    AVERAGE,
    INCOME,
    PROFIT,
    CO2,
    N_ITEMS,
} CostItem;

static const char *const item_labels[] = {
    N_("Energy (MWh)"),
    N_("Starts"),
    N_("Running cost"),
    N_("Start and stop cost"),
    N_("CO₂ cost"),
    N_("Imports less exports"),
    N_("Shortfalls and penalties"),
    N_("Stored energy"),
    N_("Cost"),
    N_("Cost per MWh"),
    N_("Income"),
    N_("Profit"),
    N_("CO₂ (t)"),
};

static double item_of(const StkTotals *totals, CostItem item)
{
    const double values[] = {
        [ENERGY] = totals->energy,
        [STARTS] = totals->starts,
        [RUNNING] = totals->running_cost,
        [SWITCHING] = totals->start_cost + totals->stop_cost,
        [CO2_COST] = totals->co2_cost,
        [TRADES] = totals->trade_cost,
        [MISSED] = stk_totals_missed_cost(totals),
        [STORED] = 0 - totals->stored_value,
        [COST] = totals->cost,
        [AVERAGE] = totals->energy > 0 ? totals->cost / totals->energy : NAN,
        [INCOME] = totals->income,
        [PROFIT] = totals->income - totals->cost,
        [CO2] = totals->co2,
    };

    return values[item];
}

static gboolean has_item(const StkRun *run, CostItem item)
{
    if (item == INCOME || item == PROFIT)
        return run->problem->has_prices;
    return (item != CO2 && (item < CO2_COST || item > STORED)) ||
           stk_is_noticeable(item_of(&run->verdict->total, item));
}

/* One run's table shows every item. A comparison shows fewer, for each run and as a difference. */
typedef struct {
    StkReportContext *context;
    StkPageTable *table;
    int side; /* of the one run; -1 in a comparison */
} CostTable;

static const StkRun *first_run(const CostTable *sheet)
{
    return sheet->context->runs[MAX(sheet->side, 0)].run;
}

static gboolean shows(const CostTable *sheet, CostItem item)
{
    const StkNamedRun *runs = sheet->context->runs;

    if (sheet->side >= 0)
        return has_item(first_run(sheet), item);

    gboolean priced = has_item(runs[0].run, PROFIT) && has_item(runs[1].run, PROFIT);
    return item == COST || (priced ? item == INCOME || item == PROFIT : item <= STARTS);
}

static int decimals_of(const CostTable *sheet, CostItem item)
{
    const StkTotals *total = &first_run(sheet)->verdict->total;
    double scale = item == ENERGY || item == CO2 ? item_of(total, item) : total->cost;

    return item == STARTS ? 0 : item == AVERAGE || scale < 1000 ? 2 : 0;
}

static void add_columns(const CostTable *sheet, const char *subject)
{
    StkPages *pages = sheet->context->pages;

    stk_page_table_add_column(sheet->table, subject, STK_GRID_TEXT);
    for (CostItem item = 0; item < N_ITEMS; item++) {
        if (!shows(sheet, item))
            continue;
        if (sheet->side >= 0)
            stk_page_table_add_column(sheet->table, _(item_labels[item]), STK_GRID_FIGURES);
        for (int i = 0; sheet->side < 0 && i < 3; i++)
            stk_page_table_add_column(
                sheet->table,
                stk_pages_print(pages, "%s\n%s", _(item_labels[item]),
                                i < 2 ? sheet->context->runs[i].name : _("Difference")),
                STK_GRID_FIGURES);
    }
}

static void add_cells(const CostTable *sheet, const StkAccount *account)
{
    for (CostItem item = 0; item < N_ITEMS; item++) {
        if (!shows(sheet, item))
            continue;

        int decimals = decimals_of(sheet, item);
        double values[] = {item_of(&account->totals[0], item), item_of(&account->totals[1], item)};
        for (int i = 0; i < (sheet->side < 0 ? 2 : 1); i++)
            stk_page_table_take_cell(
                sheet->table, stk_format_quantity(account->present[i] ? values[i] : NAN, decimals));
        if (sheet->side < 0)
            stk_page_table_take_cell(sheet->table, stk_format_change(values[1] - values[0],
                                                                     decimals ? 1 : INFINITY, ""));
    }
}

static void add_table(StkReportContext *context, int side, gboolean by_day)
{
    StkPages *pages = context->pages;
    CostTable sheet = {context, .side = side};
    StkDivision division = stk_run_division(first_run(&sheet));
    const char *title = by_day ? stk_pages_keep(pages, stk_division_title(division, _("Totals")))
                               : _("Totals by unit");
    const StkRun *other = side < 0 ? context->runs[1].run : NULL;
    g_autoptr(GArray) accounts = by_day ? stk_accounts_by_time(first_run(&sheet), other)
                                        : stk_accounts_by_unit(first_run(&sheet), other);
    StkAccount total = {.present = {TRUE, TRUE}, .totals = {first_run(&sheet)->verdict->total}};

    if (other)
        total.totals[1] = other->verdict->total;
    if (*context->currency)
        /* Translators: the title of a table, and its currency. */
        title = stk_pages_print(pages, _("%s (money in %s)"), title, context->currency);
    sheet.table =
        stk_page_table_new(pages, side < 0 ? title : stk_report_heading(context, side, title));
    add_columns(&sheet, by_day ? _(stk_division_choices[division].label) : _("Unit"));
    for (guint i = 0; i < accounts->len; i++) {
        const StkAccount *account = &g_array_index(accounts, StkAccount, i);
        StkTint tint = account->asset >= 0
                           ? stk_asset_tint(context->palettes[MAX(side, 0)],
                                            &first_run(&sheet)->problem->assets[account->asset])
                           : (StkTint){0};
        stk_page_table_add_row(sheet.table, account->name, tint);
        add_cells(&sheet, account);
    }
    stk_page_table_add_total_row(sheet.table, _("Total"));
    add_cells(&sheet, &total);
    stk_report_add_table(context, sheet.table, 1);
}

/* NULL if it would be empty. */
static StkChart *money_chart(StkReportContext *context, int side, gboolean by_day, StkMoney money)
{
    const StkNamedRun *runs = context->runs;
    StkChart *chart;

    if (side < 0)
        chart = by_day ? stk_day_comparison_chart_new(&runs[0], &runs[1], money)
                       : stk_unit_comparison_chart_new(&runs[0], &runs[1], money);
    else
        chart = by_day ? stk_day_money_chart_new(runs[side].run, money)
                       : stk_unit_money_chart_new(runs[side].run, money);
    stk_pages_keep_chart(context->pages, chart);
    return stk_chart_is_empty(chart) ? NULL : chart;
}

static void add_chart(StkReportContext *context, int side, StkChart *chart, double height)
{
    const char *title = chart ? stk_chart_get_title(chart) : NULL;

    if (chart)
        stk_report_add_chart(context, chart,
                             side < 0 ? title : stk_report_heading(context, side, title), height,
                             STK_VIEW_INIT);
}

/* Cost and profit by unit share a page, since each alone would leave half of one empty. */
static void add_side_by_side(StkReportContext *context, int side, StkChart *charts[2])
{
    StkPages *pages = context->pages;
    double left = pages->left, right = pages->right, width = (right - left - STK_BLOCK_GAP) / 2;
    double height = fmin(stk_pages_full_height(pages),
                         fmax(stk_chart_natural_height(charts[0], width, &pages->theme),
                              stk_chart_natural_height(charts[1], width, &pages->theme)));

    stk_report_open_section(context, height);
    stk_pages_make_room(pages, STK_HEADING_HEIGHT + height);

    double top = pages->y;
    for (int i = 0; i < 2; i++) {
        const char *title = stk_chart_get_title(charts[i]);
        pages->left = i == 0 ? left : right - width;
        pages->right = pages->left + width;
        stk_pages_put_text(pages, side < 0 ? title : stk_report_heading(context, side, title),
                           pages->left, top + 6,
                           (StkTextStyle){1.25, .bold = TRUE, .width = width});
        pages->y = top + STK_HEADING_HEIGHT;
        stk_pages_add_chart(pages, charts[i], height, NULL);
    }
    pages->left = left;
}

/* `side` is -1 for both runs together. */
static void add_costs(StkReportContext *context, int side)
{
    gboolean for_profit = context->runs[MAX(side, 0)].run->problem->for_profit ||
                          (side < 0 && context->runs[1].run->problem->for_profit);

    for (int by_day = TRUE; by_day >= FALSE; by_day--) {
        StkChart *charts[] = {money_chart(context, side, by_day, STK_MONEY_COST),
                              for_profit ? money_chart(context, side, by_day, STK_MONEY_PROFIT)
                                         : NULL};
        gboolean beside = !by_day && charts[0] && charts[1];
        if (beside)
            add_side_by_side(context, side, charts);
        for (int i = 0; i < 2 && !beside; i++)
            add_chart(context, side, charts[i],
                      by_day ? DAY_CHART * stk_pages_full_height(context->pages) : 0);
        add_table(context, side, by_day);
    }
}

void stk_report_costs(StkReportContext *context)
{
    if (stk_report_compares(context)) {
        add_costs(context, -1);
        return;
    }
    for (int side = 0; side < context->n_runs; side++)
        if (context->runs[side].run->verdict)
            add_costs(context, side);
}
