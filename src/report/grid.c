/* The grid: maps, the lines that bind, their loading, and the areas. */
#include "report/sections.h"

#include "chart/network/map.h"
#include "chart/network/wording.h"

#include <glib/gi18n-lib.h>

#define MOST_BUSES_IN_A_PAIR 30 /* of maps side by side; a larger grid gets a page for each */
#define LOW_MAP 0.58            /* of a page */
#define LOW_CHART 0.465
#define PAIR_GAP 16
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

        gboolean is_worst = period == stk_map_default_period(chart);
        const char *titles[] = {is_worst ? _("Map in the most congested period") : _("Map"),
                                _("The same after each line’s worst loss")};
        for (int after = 0; after <= stk_run_studies_losses(run); after++) {
            Map *map = &maps[n_maps++];
            *map = (Map){chart, stk_report_heading(context, side, titles[after]), STK_VIEW_INIT};
            map->view.cursor = period;
            map->view.map.after_loss = after;
        }
    }
    return n_maps;
}

static void add_pair(StkPages *pages, const Map pair[2], double height)
{
    double left = pages->left, right = pages->right, width = (right - left - PAIR_GAP) / 2;

    /* Either heading may take two lines. */
    stk_pages_make_room(pages, height + 2 * STK_HEADING_HEIGHT);

    double top = pages->y, bottom = top;
    for (int i = 0; i < 2; i++) {
        pages->left = left + i * (width + PAIR_GAP);
        pages->right = pages->left + width;
        pages->y = top;
        stk_pages_add_heading(pages, pair[i].heading, 0);
        stk_pages_add_chart(pages, pair[i].chart, height, &pair[i].view);
        bottom = MAX(bottom, pages->y);
    }
    pages->left = left;
    pages->right = right;
    pages->y = bottom;
}

static void add_maps(StkReportContext *context)
{
    Map maps[4];
    int n_maps = list_maps(context, maps);
    gboolean are_small = MAX(context->runs[0].run->problem->n_buses,
                             context->runs[1].run->problem->n_buses) <= MOST_BUSES_IN_A_PAIR;
    double height = (are_small ? LOW_MAP : 1) * stk_pages_full_height(context->pages);

    for (int i = 0; i < n_maps; i++) {
        stk_report_open_section(context, height);
        if (are_small && i + 1 < n_maps)
            add_pair(context->pages, &maps[i++], height);
        else
            stk_report_add_chart(context, maps[i].chart, maps[i].heading, height, maps[i].view);
    }
}

static void add_table(StkReportContext *context, int side, const StkGridTable *given)
{
    StkPages *pages = context->pages;
    const char *title = stk_report_heading(context, side, given->title);
    StkPageTable *table = stk_page_table_new(pages, title);
    int n_rows = (int)MIN(given->rows->len, MOST_ROWS), n_more = (int)given->rows->len - n_rows;

    for (guint i = 0; i < given->columns->len; i++) {
        const StkGridColumn *column = &g_array_index(given->columns, StkGridColumn, i);
        stk_page_table_add_column(
            table,
            column->measure ? stk_pages_print(pages, "%s (%s)", column->title, column->measure)
                            : column->title,
            column->is_text ? STK_GRID_TEXT : STK_GRID_FIGURES);
    }
    for (int row = 0; row < n_rows; row++) {
        stk_page_table_add_row(table, stk_grid_table_cell(given, row, 0)->text, (StkTint){0});
        for (int column = 1; column < (int)given->columns->len; column++)
            stk_page_table_add_cell(table, stk_grid_table_cell(given, row, column)->text);
    }
    if (n_rows > 0) {
        stk_report_add_table(context, table, 1);
        pages->y -= STK_BLOCK_GAP / 2.0;
    } else {
        stk_pages_add_heading(pages, title, STK_HEADING_HEIGHT);
    }

    const char *more =
        stk_pages_print(pages,
                        g_dngettext(GETTEXT_PACKAGE, "The workbook of results has %d more row.",
                                    "The workbook of results has %d more rows.", n_more),
                        n_more);
    stk_pages_add_paragraph(pages,
                            stk_pages_print(pages, "%s %s", given->summary, n_more ? more : ""),
                            (StkTextStyle){1, .tint = STK_DIM_INK});
    pages->y += STK_BLOCK_GAP / 2.0;
}

static StkChart *area_price_chart(const StkRun *run)
{
    StkChart *chart = stk_area_price_chart_new(run);

    stk_chart_ignore_names(chart);
    return chart;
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
    stk_report_add_timeline(context, area_price_chart, LOW_CHART);
    stk_report_add_timeline(context, stk_area_balance_chart_new, 0);
}
