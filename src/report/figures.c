/* The figures on the first page: tiles for one run, and a table for two. */
#include "report/sections.h"

#include "model/run-text.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In points. */
#define TILE_HEIGHT 58
#define TILE_GAP 6
#define TILE_PADDING 8

typedef enum {
    FIGURE_COST,
    FIGURE_INCOME,
    FIGURE_PROFIT,
    FIGURE_ENERGY,
    FIGURE_PEAK,
    FIGURE_STARTS,
    FIGURE_MARGIN,
    FIGURE_CO2,
    FIGURE_GAP,
    N_FIGURES,
} SummaryFigure;

static const char *const figure_labels[] = {
    N_("Cost"),   N_("Income"),        N_("Profit"), N_("Energy served"), N_("Peak demand"),
    N_("Starts"), N_("Lowest margin"), N_("CO₂"),    N_("Proved gap"),
};

/* As the planner knows it, without losses. */
static double entered_demand(const StkRun *run, int t)
{
    double losses = fmax(run->problem->input->profile->series[STK_SERIES_LOSSES][t], 0);

    return isinf(run->problem->demand[t]) ? 0 : run->problem->demand[t] - losses;
}

static int peak_period(const StkRun *run)
{
    int peak = 0;

    for (int t = 1; t < stk_run_week_periods(run); t++)
        if (entered_demand(run, t) > entered_demand(run, peak))
            peak = t;
    return peak;
}

/* NAN where the run has no such figure. */
static double figure_of(const StkRun *run, SummaryFigure figure)
{
    const StkVerdict *verdict = run->verdict;

    if (figure == FIGURE_PEAK) {
        double peak = entered_demand(run, peak_period(run));
        return peak > 0 ? peak : NAN;
    }
    if (!verdict)
        return NAN;
    switch (figure) {
    case FIGURE_ENERGY:
        return verdict->total.energy;
    case FIGURE_STARTS:
        return verdict->total.starts;
    case FIGURE_MARGIN:
        return run->problem->must_serve ? verdict->lowest_margin : NAN;
    case FIGURE_CO2:
        return verdict->total.co2 > 0 ? verdict->total.co2 : NAN;
    case FIGURE_GAP:
        return stk_relative_gap(run->result->value, run->result->bound);
    default:
        return stk_run_money(run, figure == FIGURE_COST     ? STK_MONEY_COST
                                  : figure == FIGURE_INCOME ? STK_MONEY_INCOME
                                                            : STK_MONEY_PROFIT);
    }
}

static const char *figure_text(const StkReportContext *context, SummaryFigure figure, double value)
{
    StkPages *pages = context->pages;
    const char *whole = stk_pages_keep(pages, stk_format_quantity(value, 0));

    if (isnan(value) || figure == FIGURE_STARTS)
        return whole;
    if (figure == FIGURE_ENERGY || figure == FIGURE_CO2)
        return stk_pages_print(pages, "%s %s", whole, figure == FIGURE_CO2 ? "t" : "MWh");
    if (figure == FIGURE_MARGIN)
        return stk_pages_keep(pages, stk_format_power(value));
    if (figure == FIGURE_PEAK)
        return stk_pages_keep(pages, stk_format_power(fabs(value) < 100 ? value : round(value)));
    if (figure == FIGURE_GAP)
        return stk_pages_keep(pages, stk_format_percent(value));
    return stk_pages_keep(
        pages,
        stk_format_amount(value, figure_of(context->runs[0].run, FIGURE_COST), context->currency));
}

/* Smaller, if it must be, and never cut off. */
static void put_fitted(StkPages *pages, const char *text, double x, double y, double room,
                       StkTextStyle type)
{
    type.size *= fmin(1, room / fmax(1, stk_text_width(&pages->canvas, text, type)));
    stk_pages_put_text(pages, text, x, y, type);
}

static const char *figure_remark(const StkReportContext *context, SummaryFigure figure)
{
    const StkRun *run = context->runs[0].run;
    const StkTotals *total = &run->verdict->total;
    StkPages *pages = context->pages;

    if (figure == FIGURE_MARGIN)
        return stk_pages_keep(pages, stk_profile_period_label(run->problem->input->profile,
                                                              run->verdict->lowest_margin_period));
    if (figure == FIGURE_GAP && stk_run_looks_ahead(run))
        return stk_pages_print(
            pages, _("For all %s"),
            stk_pages_keep(pages, stk_format_hours(run->problem->n_periods * run->problem->step)));
    if (figure == FIGURE_GAP)
        return stk_pages_keep(pages, stk_run_describe_status(run));
    if (figure == FIGURE_PEAK)
        return stk_pages_keep(
            pages, stk_profile_period_label(run->problem->input->profile, peak_period(run)));
    if (figure == FIGURE_STARTS)
        /* Translators: stands under a number of starts; %s is an amount of money. */
        return stk_pages_print(pages, _("costing %s"),
                               figure_text(context, FIGURE_COST, total->start_cost));
    if (figure > FIGURE_PROFIT || total->energy <= 0)
        return "";
    return stk_pages_print(
        pages, _("%s per MWh"),
        stk_pages_keep(
            pages, stk_format_money(figure_of(run, figure) / total->energy, 2, context->currency)));
}

static void add_tiles(StkReportContext *context)
{
    StkPages *pages = context->pages;
    const StkRun *run = context->runs[0].run;
    SummaryFigure shown[N_FIGURES], aim = run->problem->for_profit ? FIGURE_PROFIT : FIGURE_COST;
    double widths[N_FIGURES], needed = 0, x = pages->left;
    StkTextStyle large = {1.8, .bold = TRUE};
    int n_shown = 0;

    /* The aim of the run comes first. */
    for (int i = -1; i < N_FIGURES; i++) {
        SummaryFigure figure = i < 0 ? aim : (SummaryFigure)i;
        if (i == (int)aim || (isnan(figure_of(run, figure)) && figure != FIGURE_GAP))
            continue;
        widths[n_shown] =
            fmax(stk_text_width(&pages->canvas,
                                figure_text(context, figure, figure_of(run, figure)), large),
                 stk_text_width(&pages->canvas, _(figure_labels[figure]), (StkTextStyle){1.1}));
        double remark =
            stk_text_width(&pages->canvas, figure_remark(context, figure), (StkTextStyle){0.95});
        needed += widths[n_shown] = fmax(widths[n_shown], fmax(remark, 50));
        shown[n_shown++] = figure;
    }

    double scale = (pages->right - x + TILE_GAP - n_shown * (TILE_GAP + 2 * TILE_PADDING)) / needed;
    large.size *= fmin(1, scale);
    for (int i = 0; i < n_shown; i++) {
        double room = widths[i] * scale, left = x + TILE_PADDING, y = pages->y;
        stk_pages_put_box(pages, (cairo_rectangle_t){x, y, room + 2 * TILE_PADDING, TILE_HEIGHT}, 5,
                          i == 0 ? stk_tint_lighten(STK_BLUE, 0.88)
                                 : stk_tint_lighten(STK_GREY, 0.9));
        put_fitted(pages, _(figure_labels[shown[i]]), left, y + 13, room,
                   (StkTextStyle){1, .tint = STK_DIM_INK});
        stk_pages_put_text(pages, figure_text(context, shown[i], figure_of(run, shown[i])), left,
                           y + 30, large);
        put_fitted(pages, figure_remark(context, shown[i]), left, y + 46, room,
                   (StkTextStyle){0.95, .tint = STK_DIM_INK});
        x += room + 2 * TILE_PADDING + TILE_GAP;
    }
    pages->y += TILE_HEIGHT + STK_BLOCK_GAP;
}

static void add_figure_table(StkReportContext *context)
{
    StkPages *pages = context->pages;
    StkPageTable *table = stk_page_table_new(pages, NULL);
    double top = pages->y, right = pages->right, left = pages->left;

    stk_page_table_add_column(table, "", STK_GRID_TEXT);
    stk_page_table_add_column(table, context->runs[0].name, STK_GRID_FIGURES);
    stk_page_table_add_column(table, context->runs[1].name, STK_GRID_FIGURES);
    stk_page_table_add_column(table, _("Difference"), STK_GRID_FIGURES);
    for (SummaryFigure figure = 0; figure < N_FIGURES; figure++) {
        double first = figure_of(context->runs[0].run, figure);
        double second = figure_of(context->runs[1].run, figure);
        if (isnan(first) && isnan(second) && figure != FIGURE_GAP)
            continue;
        const char *change = figure_text(context, figure, second - first);
        gboolean grew = second > first && !g_str_equal(change, figure_text(context, figure, 0));
        stk_page_table_add_row(table, _(figure_labels[figure]), (StkTint){0});
        stk_page_table_add_cell(table, figure_text(context, figure, first));
        stk_page_table_add_cell(table, figure_text(context, figure, second));
        stk_page_table_take_cell(table, figure == FIGURE_GAP
                                            ? g_strdup("")
                                            : g_strconcat(grew ? "+" : "", change, NULL));
    }
    pages->right = left + 0.48 * (right - left);
    stk_page_table_flow(table, 1);
    pages->right = right;
    if (!stk_report_compares(context) || pages->y < top)
        return;

    double below = pages->y;
    StkChart *chart = stk_pages_keep_chart(
        pages, stk_totals_comparison_chart_new(&context->runs[0], &context->runs[1]));
    pages->left = left + 0.52 * (right - left);
    pages->y = top;
    stk_pages_add_chart(pages, chart, below - top - STK_BLOCK_GAP, NULL);
    pages->left = left;
}

/* Without a schedule it is the only figure. */
static void add_peak_alone(StkReportContext *context)
{
    StkPages *pages = context->pages;
    const StkRun *run = context->runs[0].run;
    g_autofree char *when =
        stk_profile_period_label(run->problem->input->profile, peak_period(run));

    stk_pages_add_item(
        pages,
        stk_pages_print(pages, _("Peak demand: %s (%s)."),
                        figure_text(context, FIGURE_PEAK, figure_of(run, FIGURE_PEAK)), when),
        STK_MARK_DOT, STK_GREY);
}

void stk_report_add_figures(StkReportContext *context)
{
    if (context->n_runs == 2)
        add_figure_table(context);
    else if (context->runs[0].run->verdict)
        add_tiles(context);
    else
        add_peak_alone(context);
}
