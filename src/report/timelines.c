/* The sections that are charts over time. A few weeks are shown a week at a time, and a longer
 * horizon as a whole. */
#include "report/sections.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* A week that begins at noon touches eight days, and is still one stretch. */
#define MOST_DAYS_UNSPLIT 8
#define LOW_CHART 0.465 /* of a page, so that two fit */
#define DAY_CHART 0.29  /* so that three fit */

#define PAIRED_GANTT 0.49 /* likewise, without a section title */

#define LEAST_DISPATCH 0.33 /* of a page, to follow a short commitment chart on it */
#define SECTION_ROOM 54     /* points */

#define PAIR_GAP (STK_BLOCK_GAP + STK_HEADING_HEIGHT)

typedef StkChart *(*ChartMaker)(const StkRun *run);

/* A chart of each run that has one to show, on common scales. */
typedef struct {
    StkChart *charts[2];
    gboolean is_titled; /* its section's title does not already name it */
    double height;      /* as a share of a page; 0 is the natural height */
} Figures;

static Figures make_figures(StkReportContext *context, ChartMaker make, gboolean is_titled,
                            double height)
{
    Figures figures = {.is_titled = is_titled, .height = height};

    for (int side = 0; side < context->n_runs; side++) {
        StkChart *chart = stk_pages_keep_chart(context->pages, make(context->runs[side].run));
        figures.charts[side] = stk_chart_is_empty(chart) ? NULL : chart;
    }
    if (figures.charts[0] && figures.charts[1])
        stk_chart_share_scales(figures.charts[0], figures.charts[1]);
    for (int side = 0; side < 2; side++)
        if (figures.charts[side])
            stk_chart_order_rows(figures.charts[side], &context->options.rows);
    return figures;
}

/* The periods at which stretches begin, and then the end. */
static GArray *stretches_of(const StkRun *run)
{
    g_autoptr(GArray) days = stk_profile_day_starts(run->problem->input->profile);
    GArray *starts = g_array_new(FALSE, FALSE, sizeof(int));
    guint n_days = days->len - 1;
    guint length = n_days <= MOST_DAYS_UNSPLIT || stk_run_division(run) != STK_BY_DAY ? n_days : 7;

    /* A single day at the end joins the stretch before it. */
    for (guint day = 0; day == 0 || day + 1 < n_days; day += length)
        g_array_append_val(starts, g_array_index(days, int, day));
    return g_array_append_val(starts, run->problem->n_periods);
}

/* Does nothing if the run has no such stretch. Returns whether it has. */
static gboolean add_stretch(StkReportContext *context, StkChart *chart, const StkRun *run,
                            guint stretch, const char *heading, double height)
{
    const StkProfile *profile = run->problem->input->profile;
    g_autoptr(GArray) starts = stretches_of(run);
    StkView view = STK_VIEW_INIT;

    if (stretch + 1 >= starts->len)
        return FALSE;
    view.start = g_array_index(starts, int, stretch);
    view.end = g_array_index(starts, int, stretch + 1);
    if (starts->len > 2) {
        g_autofree char *from = stk_profile_day_label(profile, (int)view.start);
        g_autofree char *to = stk_profile_day_label(profile, (int)view.end - 1);
        heading = stk_pages_print(context->pages, "%s%s%s – %s", heading ? heading : "",
                                  heading ? " · " : "", from, to);
    }
    stk_report_add_chart(context, chart, heading, height * stk_pages_full_height(context->pages),
                         view);
    return TRUE;
}

/* Two charts that are to be compared stay on one page. */
static void keep_together(StkReportContext *context, const Figures *figures)
{
    StkPages *pages = context->pages;
    StkChart *chart = figures->charts[0];
    double height = figures->height * stk_pages_full_height(pages);

    if (!chart || !figures->charts[1])
        return;
    if (stk_chart_get_n_rows(chart) > 0)
        height = fmin(height,
                      stk_chart_natural_height(chart, pages->right - pages->left, &pages->theme));
    stk_report_open_section(context, 2 * height + PAIR_GAP);
    stk_pages_make_room(pages, 2 * height + PAIR_GAP + STK_HEADING_HEIGHT);
}

static void add_figures(StkReportContext *context, Figures figures)
{
    gboolean more = TRUE;

    keep_together(context, &figures);

    for (guint stretch = 0; more; stretch++) {
        more = FALSE;
        for (int side = 0; side < context->n_runs; side++) {
            StkChart *chart = figures.charts[side];
            if (chart)
                more |= add_stretch(
                    context, chart, context->runs[side].run, stretch,
                    stk_report_heading(context, side,
                                       figures.is_titled ? stk_chart_get_title(chart) : NULL),
                    figures.height);
        }
    }
}

/* In the gap under the last chart, so that it never takes a page of its own. */
static void add_order_note(StkReportContext *context)
{
    StkPages *pages = context->pages;
    g_autofree char *text = stk_row_order_describe(&context->options.rows);

    stk_pages_put_text(
        pages, text, pages->left, pages->y - STK_BLOCK_GAP + 3,
        (StkTextStyle){0.95, .tint = STK_DIM_INK, .width = pages->right - pages->left});
}

void stk_report_commitment(StkReportContext *context)
{
    if (stk_report_compares(context)) {
        StkChart *chart = stk_pages_keep_chart(
            context->pages, stk_difference_chart_new(&context->runs[0], &context->runs[1]));
        guint stretch = 0;
        stk_chart_order_rows(chart, &context->options.rows);
        while (add_stretch(context, chart, context->runs[0].run, stretch,
                           stk_chart_get_title(chart), 0) &&
               !stk_chart_is_empty(chart))
            stretch++;
    }
    add_figures(context, make_figures(context, stk_gantt_chart_new, FALSE,
                                      stk_report_compares(context) ? PAIRED_GANTT : 0));
    if (!context->pending_section)
        add_order_note(context);
}

static StkChart *without_names(StkChart *chart)
{
    stk_chart_ignore_names(chart);
    return chart;
}

static StkChart *dispatch_chart(const StkRun *run)
{
    return without_names(stk_dispatch_chart_new(run));
}

static StkChart *reserve_chart(const StkRun *run)
{
    return without_names(stk_reserve_chart_new(run));
}

static StkChart *price_chart(const StkRun *run)
{
    return without_names(stk_price_chart_new(run));
}

void stk_report_dispatch(StkReportContext *context)
{
    g_autoptr(GArray) starts = stretches_of(context->runs[0].run);
    gboolean is_alone = context->n_runs == 1 && starts->len == 2;
    StkPages *pages = context->pages;
    /* What is left of the page under the section's title, as a share of a whole one. */
    double rest = (pages->bottom - pages->y - SECTION_ROOM) / stk_pages_full_height(pages);

    add_figures(context, make_figures(context, dispatch_chart, FALSE,
                                      !is_alone                ? LOW_CHART
                                      : rest >= LEAST_DISPATCH ? fmin(rest, 1)
                                                               : 1));
}

static void add_topic_of(StkReportContext *context, StkTopic topic, int side,
                         const StkNamedRun *other)
{
    g_autoptr(GPtrArray) charts = g_ptr_array_new();

    stk_add_topic_charts(charts, topic, &context->runs[side], other);
    for (guint i = 0; i < charts->len; i++) {
        StkChart *chart = stk_pages_keep_chart(context->pages, charts->pdata[i]);
        const char *title = other ? stk_chart_get_title(chart)
                                  : stk_report_heading(context, side, stk_chart_get_title(chart));
        double height = stk_chart_get_n_rows(chart) > 0 ? 0
                        : topic == STK_TOPIC_FUEL       ? DAY_CHART
                                                        : LOW_CHART;
        if (stk_chart_get_n_periods(chart) == 0)
            stk_report_add_chart(context, chart, title,
                                 height * stk_pages_full_height(context->pages), STK_VIEW_INIT);
        else
            for (guint stretch = 0;
                 add_stretch(context, chart, context->runs[side].run, stretch, title, height);)
                stretch++;
    }
}

static gboolean are_alike(const StkProblem *a, const StkProblem *b)
{
    return a->n_periods == b->n_periods && a->step == b->step && a->n_stores == b->n_stores &&
           a->n_stations == b->n_stations && a->n_limits == b->n_limits && a->n_fuels == b->n_fuels;
}

void stk_report_add_topic(StkReportContext *context, StkTopic topic)
{
    /* Who holds a product can only be drawn for one run at a time, and so can unlike systems. */
    if (stk_report_compares(context) && topic != STK_TOPIC_PRODUCTS &&
        are_alike(context->runs[0].run->problem, context->runs[1].run->problem))
        add_topic_of(context, topic, 0, &context->runs[1]);
    else
        for (int side = 0; side < context->n_runs; side++)
            add_topic_of(context, topic, side, NULL);
}

void stk_report_add_timeline(StkReportContext *context, ChartMaker make, double height)
{
    add_figures(context, make_figures(context, make, TRUE, height));
}

void stk_report_reserve(StkReportContext *context)
{
    guint sections = context->options.sections;

    add_figures(context, make_figures(context, reserve_chart, TRUE, LOW_CHART));
    add_figures(context, make_figures(context, price_chart, TRUE, LOW_CHART));
    stk_report_add_topic(context, STK_TOPIC_PRODUCTS);
    if (sections != 0 && !(sections & STK_SECTION_GRID))
        stk_report_add_timeline(context, stk_line_chart_new, 0);
}
