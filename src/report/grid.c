/* The grid: maps, the lines that bind, their loading, and the areas. */
#include "report/sections.h"

#include "chart/network/map.h"
#include "chart/network/wording.h"

#include <glib/gi18n-lib.h>

#define MOST_BUSES_IF_SMALL 20 /* a larger grid gets a page for each map */
/* Shares of a page. */
#define LOW_MAP 0.62
#define PAIRED_MAP 0.46
#define PRICE_CHART 0.29
#define MOST_ROWS 100

typedef struct {
    StkChart *chart;
    const char *heading;
    StkView view;
} Map;

static gboolean has_grid(const StkReportContext *context, int side)
{
    return context->runs[side].run->verdict && context->runs[side].run->problem->has_grid;
}

/* Two runs are shown in one period, so that they can be compared. Returns how many there are. */
static int list_maps(StkReportContext *context, Map maps[4])
{
    int n_maps = 0, period = context->options.map_period - 1;

    for (int side = 0; side < context->n_runs; side++) {
        const StkRun *run = context->runs[side].run;
        if (!has_grid(context, side))
            continue;

        StkChart *chart = stk_pages_keep_chart(context->pages, stk_map_chart_new(run));
        if (period < 0)
            period = stk_map_default_period(chart);

        gboolean is_worst = stk_run_is_valid(run) && period == stk_map_default_period(chart);
        const char *titles[] = {is_worst ? _("Map in the most congested period") : _("Map"),
                                _("The same after each line’s worst loss")};
        for (int after = 0; after < (stk_run_studies_losses(run) ? 2 : 1); after++) {
            Map *map = &maps[n_maps++];
            *map = (Map){chart, stk_report_heading(context, side, titles[after]), STK_VIEW_INIT};
            map->view.cursor = period;
            map->view.map.after_loss = after;
        }
    }
    return n_maps;
}

static void add_maps(StkReportContext *context)
{
    Map maps[4];
    int n_maps = list_maps(context, maps);
    int n_buses =
        MAX(context->runs[0].run->problem->n_buses, context->runs[1].run->problem->n_buses);
    double share = n_buses > MOST_BUSES_IF_SMALL ? 1 : n_maps > 1 ? PAIRED_MAP : LOW_MAP;
    double height = share * stk_pages_full_height(context->pages);

    if (n_maps > 1 && share < 1)
        stk_report_open_section(context, 2 * height + STK_BLOCK_GAP + STK_HEADING_HEIGHT);
    for (int i = 0; i < n_maps; i++)
        stk_report_add_chart(context, maps[i].chart, maps[i].heading, height, maps[i].view);
}

/* Words come before figures, against which they would stand too close. */
static int *order_columns(const StkGridTable *table)
{
    g_autofree double *keys = g_new0(double, table->columns->len + 1);

    for (guint i = 0; i < table->columns->len; i++)
        keys[i] = !g_array_index(table->columns, StkGridHeading, i).is_text;
    return stk_rising_order(keys, (int)table->columns->len);
}

static void add_table(StkReportContext *context, int side, const StkGridTable *given)
{
    StkPages *pages = context->pages;
    const char *title = stk_report_heading(context, side, given->title);
    StkPageTable *table = stk_page_table_new(pages, title);
    int n_rows = (int)MIN(given->rows->len, MOST_ROWS), n_more = (int)given->rows->len - n_rows;
    g_autofree int *order = order_columns(given);

    for (guint i = 0; i < given->columns->len; i++) {
        const StkGridHeading *column = &g_array_index(given->columns, StkGridHeading, order[i]);
        stk_page_table_add_column(
            table,
            column->measure ? stk_pages_print(pages, "%s\n%s", column->title, column->measure)
                            : column->title,
            column->is_text ? STK_GRID_TEXT : STK_GRID_FIGURES);
    }
    for (int row = 0; row < n_rows; row++) {
        stk_page_table_add_row(table, stk_grid_table_cell(given, row, 0)->text, (StkTint){0});
        for (int column = 1; column < (int)given->columns->len; column++)
            stk_page_table_add_cell(table, stk_grid_table_cell(given, row, order[column])->text);
    }
    if (n_rows > 0)
        stk_report_add_table(context, table, 1);
    else
        stk_pages_add_heading(pages, title, STK_HEADING_HEIGHT);

    const char *more =
        stk_pages_print(pages,
                        g_dngettext(GETTEXT_PACKAGE, "The workbook of results has %d more row.",
                                    "The workbook of results has %d more rows.", n_more),
                        n_more);
    /* In the gap under the table, so that it never goes to the next page alone. */
    stk_pages_put_text(pages, stk_pages_print(pages, "%s %s", given->summary, n_more ? more : ""),
                       pages->left, pages->y + (n_rows > 0 ? -STK_BLOCK_GAP / 3.0 : 4),
                       (StkTextStyle){1, .tint = STK_DIM_INK, .width = pages->right - pages->left});
    pages->y += n_rows > 0 ? STK_BLOCK_GAP : 1.5 * STK_BLOCK_GAP;
}

void stk_report_grid(StkReportContext *context)
{
    add_maps(context);
    for (int side = 0; side < context->n_runs; side++) {
        g_autoptr(StkGridTable) table =
            has_grid(context, side) ? stk_binding_table_new(context->runs[side].run) : NULL;
        if (table)
            add_table(context, side, table);
    }
    stk_report_add_timeline(context, stk_line_chart_new, 0);
    for (int side = 0; side < context->n_runs; side++) {
        g_autoptr(StkGridTable) table =
            has_grid(context, side) ? stk_area_table_new(context->runs[side].run) : NULL;
        if (table && table->rows->len > 0)
            add_table(context, side, table);
    }
    stk_report_add_timeline(context, stk_area_price_chart_new, PRICE_CHART);
    stk_report_add_timeline(context, stk_area_balance_chart_new, 0);
}
