/* A study: its findings, charts and tables. */
#include "report/sections.h"

#include "io/table/table.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In points. */
#define GUTTER 24
#define LEAST_CHART_HEIGHT 150
#define USUAL_CHART_HEIGHT 185
#define FOLLOWING_FINDINGS 60
/* The share of a page for a chart with rows that has another under it. */
#define UPPER_SHARE 0.66

static void add_items(StkPages *pages, const GPtrArray *texts, StkMark mark, StkTint tint)
{
    for (guint i = 0; i < texts->len; i++)
        stk_pages_add_item(pages, texts->pdata[i], mark, tint);
}

static gboolean is_over_time(const StkChart *chart)
{
    return chart && stk_chart_get_n_periods(chart) > 0;
}

static gboolean is_small(const StkChart *chart)
{
    return chart && !is_over_time(chart) && stk_chart_get_n_rows(chart) == 0;
}

/* Side by side. Without a second, the first has the whole width. */
static void add_pair(StkPages *pages, StkChart *first, StkChart *second)
{
    StkChart *charts[] = {first, second};
    double left = pages->left, right = pages->right;
    double width = second ? (right - left - GUTTER) / 2 : right - left;

    stk_pages_make_room(pages, LEAST_CHART_HEIGHT + STK_HEADING_HEIGHT);

    double top = pages->y;
    double height = fmin(USUAL_CHART_HEIGHT, pages->bottom - top - STK_HEADING_HEIGHT - 1);
    for (int i = 0; i < 2 && charts[i]; i++) {
        pages->left = left + i * (width + GUTTER);
        pages->right = pages->left + width;
        pages->y = top;
        stk_pages_add_heading(pages, stk_chart_get_title(charts[i]), 0);
        stk_pages_add_chart(pages, charts[i], height, NULL);
    }
    pages->left = left;
    pages->right = right;
}

/* Two charts over time on one page, so that they can be read against each other. */
static void add_stack(StkReportContext *context, StkChart *upper, StkChart *lower)
{
    StkPages *pages = context->pages;
    double width = pages->right - pages->left;
    double room = stk_pages_full_height(pages) - STK_HEADING_HEIGHT - STK_BLOCK_GAP;

    stk_chart_order_rows(upper, &context->options.rows);

    double above = fmin(stk_chart_natural_height(upper, width, &pages->theme), UPPER_SHARE * room);
    double below = fmin(stk_chart_natural_height(lower, width, &pages->theme), room - above);
    stk_pages_make_room(pages, above + below + 2 * STK_HEADING_HEIGHT + STK_BLOCK_GAP);
    stk_report_add_chart(context, upper, stk_chart_get_title(upper), above, STK_VIEW_INIT);
    stk_report_add_chart(context, lower, stk_chart_get_title(lower), below, STK_VIEW_INIT);
}

/* The pages take the charts. */
static void add_charts(StkReportContext *context, GPtrArray *charts)
{
    g_ptr_array_set_free_func(charts, NULL);
    for (guint i = 0; i < charts->len; i++)
        stk_pages_keep_chart(context->pages, charts->pdata[i]);
    for (guint i = 0; i < charts->len; i++) {
        StkChart *chart = charts->pdata[i];
        StkChart *next = i + 1 < charts->len ? charts->pdata[i + 1] : NULL;
        if (is_over_time(chart) && is_over_time(next)) {
            add_stack(context, chart, next);
            i++;
        } else if (is_small(chart)) {
            add_pair(context->pages, chart, is_small(next) ? next : NULL);
            i += is_small(next);
        } else {
            stk_report_add_chart(context, chart, stk_chart_get_title(chart), 0, STK_VIEW_INIT);
        }
    }
}

static void add_table(StkReportContext *context, const StkTable *source)
{
    StkPageTable *table = stk_page_table_new(context->pages, stk_table_name(source));
    int n_columns = stk_table_n_columns(source);

    for (int column = 0; column < n_columns; column++)
        stk_page_table_add_column(table, stk_table_cell(source, 0, column),
                                  column == 0 ? STK_GRID_TEXT : STK_GRID_FIGURES);
    for (int row = 1; row < stk_table_n_rows(source); row++) {
        stk_page_table_add_row(table, stk_table_cell(source, row, 0), (StkTint){0});
        for (int column = 1; column < n_columns; column++)
            stk_page_table_add_cell(table, stk_table_cell(source, row, column));
    }
    stk_report_add_table(context, table, 1);
}

static void add_study(StkReportContext *context, const StkReportStudy *study)
{
    StkPages *pages = context->pages;
    g_autoptr(GPtrArray) charts = study->list_charts(study->data);
    /* Two charts over time need a page, so the tables fill the one before it. */
    gboolean charts_last =
        charts->len > 1 && is_over_time(charts->pdata[0]) && is_over_time(charts->pdata[1]);

    add_items(pages, study->warnings, STK_MARK_TRIANGLE, STK_ORANGE);
    add_items(pages, study->sentences, STK_MARK_DOT, STK_BLUE);
    pages->y += STK_BLOCK_GAP;
    if (!charts_last)
        add_charts(context, charts);
    for (guint i = 0; i < study->tables->len; i++)
        add_table(context, study->tables->pdata[i]);
    if (charts_last)
        add_charts(context, charts);
    for (guint i = 0; i < study->notes->len; i++)
        stk_pages_add_paragraph(pages, study->notes->pdata[i], (StkTextStyle){.tint = STK_DIM_INK});
}

void stk_report_studies(StkReportContext *context)
{
    for (int i = 0; i < context->options.n_studies; i++) {
        const StkReportStudy *study = &context->options.studies[i];
        context->pending_section = stk_pages_print(context->pages, _("Study: %s"), study->name);
        stk_report_open_section(context, FOLLOWING_FINDINGS + LEAST_CHART_HEIGHT);
        add_study(context, study);
    }
}

void stk_report_study_alone(StkReportContext *context, const StkReportStudy *study)
{
    StkPages *pages = context->pages;
    const StkProfile *profile = study->input->profile;
    g_autofree char *horizon = stk_describe_periods(profile, profile->n_periods);
    const char *name = stk_pages_print(pages, "%s", study->name);

    pages->running_title = stk_pages_print(pages, "%s · %s", context->title, name);
    pages->imprint = stk_pages_print(pages, "Stoker %s · %s", STK_VERSION, horizon);
    stk_pages_add_bookmark(pages, name, TRUE);
    stk_report_add_issue_line(context);
    stk_pages_add_paragraph(pages, context->title, (StkTextStyle){2.8, .bold = TRUE});
    stk_pages_add_paragraph(pages, stk_pages_print(pages, "%s · %s", name, horizon),
                            (StkTextStyle){1.3, .tint = STK_DIM_INK});
    pages->y += 9;
    if (context->options.note && *context->options.note)
        stk_pages_add_item(pages, context->options.note, STK_MARK_DOT, STK_GREY);
    add_study(context, study);
}
