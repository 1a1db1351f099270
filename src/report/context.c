/* What the sections share. */
#include "report/sections.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* Rows may be squeezed to this share of their natural height, to save a page. */
#define TIGHTEST_ROWS 0.6
#define TIGHTEST_PAIRED_ROWS 0.5 /* to have the charts of two runs on one page */
/* A chart that opens a section may spread as far as this, to fill its page. */
#define LOOSEST_ROWS 1.3

void stk_report_open_section(StkReportContext *context, double following)
{
    if (context->pending_section)
        stk_pages_add_section(context->pages, context->pending_section, following);
    context->pending_section = NULL;
}

void stk_report_add_table(StkReportContext *context, StkPageTable *table, int n_panels)
{
    stk_report_open_section(context, stk_page_table_measure(table, n_panels));
    stk_page_table_flow(table, n_panels);
}

static void add_figure(StkReportContext *context, StkChart *chart, const char *heading,
                       double height, const StkView *view)
{
    stk_report_open_section(context, height);
    if (heading)
        stk_pages_add_heading(context->pages, heading, height);
    stk_pages_add_chart(context->pages, chart, height, view);
}

void stk_report_add_chart(StkReportContext *context, StkChart *chart, const char *heading,
                          double height, StkView view)
{
    StkPages *pages = context->pages;
    double width = pages->right - pages->left, full = stk_pages_full_height(pages);
    int n_rows = stk_chart_is_empty(chart) ? 0 : stk_chart_get_n_rows(chart);

    if (n_rows == 0) {
        if (height <= 0 || stk_chart_is_empty(chart))
            height = stk_chart_natural_height(chart, width, &pages->theme);
        add_figure(context, chart, heading, fmin(height, full), &view);
        return;
    }

    double margins = stk_chart_height_for_rows(chart, width, &pages->theme, 0);
    double row = stk_chart_height_for_rows(chart, width, &pages->theme, 1) - margins;
    if (height > 0 && margins + n_rows * TIGHTEST_PAIRED_ROWS * row <= height) {
        add_figure(context, chart, heading, fmin(height, margins + n_rows * row), &view);
        return;
    }

    /* Rather than leave much of a page empty, rows are squeezed into the rest of it. */
    double rest = pages->bottom - pages->y - STK_HEADING_HEIGHT;
    if (!context->pending_section && margins + n_rows * TIGHTEST_ROWS * row <= rest) {
        add_figure(context, chart, heading, fmin(rest, margins + n_rows * row), &view);
        return;
    }

    /* A chart of bars has few enough rows for one page, since it folds the rest into its last. */
    int n_parts = stk_chart_get_n_periods(chart) > 0
                      ? (int)ceil(n_rows / fmax(1, floor((full - margins) / (TIGHTEST_ROWS * row))))
                      : 1;
    int per_page = (n_rows + n_parts - 1) / n_parts;
    row = fmin(context->pending_section && n_parts == 1 ? LOOSEST_ROWS * row : row,
               (full - margins) / per_page);
    for (int first = 0; first < n_rows; first += per_page) {
        const char *title = first > 0
                                ? stk_pages_print(pages, _("%s (continued)"),
                                                  heading ? heading : stk_chart_get_title(chart))
                                : heading;
        view.first_row = first;
        view.page_rows = MIN(per_page, n_rows - first);
        add_figure(context, chart, title, margins + view.page_rows * row, &view);
    }
}

const char *stk_report_heading(const StkReportContext *context, int side, const char *topic)
{
    if (context->n_runs == 1)
        return topic;
    if (!topic)
        return context->runs[side].name;
    return stk_pages_print(context->pages, "%s · %s", topic, context->runs[side].name);
}

gboolean stk_report_compares(const StkReportContext *context)
{
    return context->n_runs == 2 && context->runs[0].run->verdict && context->runs[1].run->verdict;
}

char *stk_describe_instant(GDateTime *time)
{
    /* Translators: a date and time, in the codes of g_date_time_format(). xgettext:no-c-format */
    char *text = time ? g_date_time_format(time, _("%a %-d %b %Y, %H:%M")) : NULL;

    return text ? text : g_strdup("–");
}

char *stk_describe_horizon(const StkRun *run)
{
    return stk_describe_periods(run->problem->input->profile, stk_run_week_periods(run));
}

char *stk_describe_periods(const StkProfile *profile, int n_periods)
{
    g_autoptr(GDateTime) start = stk_profile_period_start(profile, 0);
    g_autoptr(GDateTime) end = stk_profile_period_start(profile, n_periods);
    g_autofree char *length = stk_format_hours(n_periods * profile->settings->step_minutes / 60);

    if (!start || !end)
        return g_strdup_printf(
            g_dngettext(GETTEXT_PACKAGE, "%d period (%s)", "%d periods (%s)", n_periods), n_periods,
            length);

    g_autofree char *from = stk_describe_instant(start);
    g_autofree char *to = stk_describe_instant(end);
    /* Translators: two dates with times, a number of hours and a time zone. */
    return g_strdup_printf(_("%s to %s (%s, %s)"), from, to, length,
                           *profile->settings->time_zone ? profile->settings->time_zone : "UTC");
}

char *stk_describe_fleet(const StkProblem *problem)
{
    const int counts[] = {problem->n_stores, problem->n_stations, problem->n_trades};
    g_autofree char *stores = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%d store", "%d stores", counts[0]), counts[0]);
    g_autofree char *stations = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%d hydro station", "%d hydro stations", counts[1]),
        counts[1]);
    g_autofree char *trades = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%d trade", "%d trades", counts[2]), counts[2]);
    const char *const others[] = {stores, stations, trades};
    GString *text = g_string_new(NULL);

    g_string_printf(text, g_dngettext(GETTEXT_PACKAGE, "%d unit", "%d units", problem->n_units),
                    problem->n_units);
    for (size_t i = 0; i < G_N_ELEMENTS(counts); i++)
        if (counts[i] > 0)
            g_string_append_printf(text, ", %s", others[i]);
    return g_string_free(text, FALSE);
}
