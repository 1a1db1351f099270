/* A run of more than a week at a glance. */
#include "chart/overview/overview.h"
#include "model/overview.h"
#include "report/sections.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define GUTTER 24      /* points */
#define UPPER_HALF 0.5 /* of a page; with the share below, the first page is full */
#define LOWER_HALF 0.42
#define MOST_ROWS_IN_ONE 30

/* NULL if it would be empty. */
static StkChart *keep_chart(StkReportContext *context, int side, StkOverview which)
{
    StkChart *chart = stk_pages_keep_chart(context->pages,
                                           stk_overview_chart_new(context->runs[side].run, which));

    return stk_chart_is_empty(chart) ? NULL : chart;
}

static const char *heading_of(StkReportContext *context, int side, const StkChart *chart)
{
    return stk_report_heading(context, side, stk_chart_get_title(chart));
}

/* One of two columns, of which a missing chart leaves its half empty. */
static void add_column(StkPages *pages, int column, const char *heading, StkChart *chart,
                       double height, const StkView *view)
{
    double left = pages->left, right = pages->right, width = (right - left - GUTTER) / 2;

    pages->left = column == 0 ? left : right - width;
    pages->right = pages->left + width;
    if (heading)
        stk_pages_add_heading(pages, heading, 0);
    else
        pages->y += STK_HEADING_HEIGHT;
    stk_pages_add_chart(pages, chart, height, view);
    pages->left = left;
    pages->right = right;
}

static void add_durations(StkReportContext *context, int side)
{
    StkPages *pages = context->pages;
    StkChart *charts[] = {keep_chart(context, side, STK_OVERVIEW_LOAD_DURATION),
                          keep_chart(context, side, STK_OVERVIEW_PRICE_DURATION)};
    double height = LOWER_HALF * stk_pages_full_height(pages);

    stk_report_open_section(context, height);
    stk_pages_make_room(pages, STK_HEADING_HEIGHT + height);

    double top = pages->y;
    for (int i = 0; i < 2; i++) {
        if (!charts[i])
            continue;
        pages->y = top;
        add_column(pages, i, heading_of(context, side, charts[i]), charts[i], height, NULL);
    }
}

/* A large fleet runs on in a second column, on the same scale. */
static void add_running(StkReportContext *context, int side)
{
    StkPages *pages = context->pages;
    StkChart *chart = keep_chart(context, side, STK_OVERVIEW_RUNNING);
    int n_rows = chart ? stk_chart_get_n_rows(chart) : 0, half = (n_rows + 1) / 2;

    if (!chart)
        return;
    if (n_rows <= MOST_ROWS_IN_ONE) {
        stk_report_add_chart(context, chart, heading_of(context, side, chart), 0, STK_VIEW_INIT);
        return;
    }

    double width = (pages->right - pages->left - GUTTER) / 2;
    double height = fmin(stk_chart_height_for_rows(chart, width, &pages->theme, half),
                         stk_pages_full_height(pages));
    stk_pages_make_room(pages, STK_HEADING_HEIGHT + height);

    double top = pages->y;
    for (int i = 0; i < 2; i++) {
        StkView view = STK_VIEW_INIT;
        view.first_row = i * half;
        view.page_rows = half;
        pages->y = top;
        add_column(pages, i, i == 0 ? heading_of(context, side, chart) : NULL, chart, height,
                   &view);
    }
}

void stk_report_overview(StkReportContext *context)
{
    for (int side = 0; side < context->n_runs; side++) {
        const StkRun *run = context->runs[side].run;
        if (!run->verdict || !stk_profile_outlasts_week(run->problem->input->profile))
            continue;
        StkChart *energy = keep_chart(context, side, STK_OVERVIEW_ENERGY);
        if (energy)
            stk_report_add_chart(context, energy, heading_of(context, side, energy),
                                 UPPER_HALF * stk_pages_full_height(context->pages), STK_VIEW_INIT);
        add_durations(context, side);
        add_running(context, side);
        if (side == context->n_runs - 1 && stk_report_is_too_long(context, side))
            stk_pages_add_paragraph(
                context->pages,
                _("The start and stop orders and the output tables of so long a run are printed "
                  "only if they are chosen alone. The workbook has every period."),
                (StkTextStyle){.tint = STK_DIM_INK});
    }
}

gboolean stk_report_is_too_long(const StkReportContext *context, int side)
{
    guint lists = STK_SECTION_ORDERS | STK_SECTION_OUTPUT, asked = context->options.sections;

    return stk_profile_division(context->runs[side].run->problem->input->profile) != STK_BY_DAY &&
           (asked == 0 || (asked & ~(lists | STK_SECTION_SUMMARY)) != 0);
}
