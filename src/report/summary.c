/* The first page, which a manager can read alone. */
#include "report/sections.h"

#include "model/text.h"
#include "model/validate.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In points. */
#define TILE_HEIGHT 58
#define TILE_GAP 8
#define TILE_PADDING 9
#define LEAST_CHART_HEIGHT 130

#define FIRST_WARNINGS 4 /* the rest follow the charts */

typedef enum {
    FIGURE_COST,
    FIGURE_INCOME,
    FIGURE_PROFIT,
    FIGURE_ENERGY,
    FIGURE_STARTS,
    FIGURE_MARGIN,
    FIGURE_CO2,
    FIGURE_GAP,
    N_FIGURES,
} SummaryFigure;

static const char *const figure_labels[] = {
    N_("Total cost"), N_("Income"),     N_("Profit"),
    N_("Energy"),     N_("Starts"),     N_("Lowest reserve margin"),
    N_("CO₂"),        N_("Proved gap"),
};

/* NAN where the run has no such figure. */
static double figure_of(const StkRun *run, SummaryFigure figure)
{
    const StkVerdict *verdict = run->verdict;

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
    if (figure == FIGURE_GAP)
        return stk_pages_keep(pages, stk_format_percent(value));
    return stk_pages_keep(
        pages,
        stk_format_amount(value, figure_of(context->runs[0].run, FIGURE_COST), context->currency));
}

static void add_title(StkReportContext *context)
{
    StkPages *pages = context->pages;
    const StkNamedRun *runs = context->runs;
    const StkProblem *problem = runs[0].run->problem;
    g_autofree char *horizon = stk_describe_horizon(runs[0].run);
    const char *subject = context->n_runs == 1 ? runs[0].name
                                               : stk_pages_print(pages, _("“%s” against “%s”"),
                                                                 runs[0].name, runs[1].name);
    const char *units = stk_pages_print(
        pages, g_dngettext(GETTEXT_PACKAGE, "%d unit", "%d units", problem->n_units),
        problem->n_units);

    stk_pages_add_bookmark(pages, _("Summary"), TRUE);
    context->pending_section = NULL;
    stk_pages_add_paragraph(pages, context->title, (StkTextStyle){2.8, .bold = TRUE});
    stk_pages_add_paragraph(pages, stk_pages_print(pages, "%s · %s · %s", subject, horizon, units),
                            (StkTextStyle){1.3, .tint = STK_DIM_INK});
    pages->y += 9;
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
        return _(stk_outcome_choices[run->result->outcome].label);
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

static void add_statement(StkReportContext *context, int side, const char *text, StkMark mark,
                          StkTint tint)
{
    if (context->n_runs == 2)
        text = stk_pages_print(context->pages, _("%s: %s"), context->runs[side].name, text);
    stk_pages_add_item(context->pages, text, mark, tint);
}

static const char *proof_of(const StkReportContext *context, const StkRun *run)
{
    double gap = figure_of(run, FIGURE_GAP);
    const char *bound = figure_text(context, FIGURE_COST, run->result->bound);

    if (!isfinite(run->result->bound))
        return _("No bound was proved, so a better schedule may exist.");
    if (isnan(gap))
        return stk_pages_print(context->pages, _("The proved bound is %s."), bound);
    return stk_pages_print(
        context->pages,
        run->problem->for_profit
            ? _("It is proved within %s of the best possible: no schedule earns more than %s.")
            : _("It is proved within %s of the best possible: no schedule costs less than %s."),
        figure_text(context, FIGURE_GAP, gap), bound);
}

static void add_verdict(StkReportContext *context, int side)
{
    const StkRun *run = context->runs[side].run;
    const char *text;

    if (stk_run_is_valid(run))
        text =
            stk_pages_print(context->pages, "%s %s",
                            _("The independent checker found that the schedule keeps every rule."),
                            proof_of(context, run));
    else if (run->result->outcome != STK_OUTCOME_INFEASIBLE)
        text = _("No schedule was found before the search ended. One may still exist.");
    else if (run->verdict)
        text = _("No schedule can keep every rule. This report shows the closest plan, which the "
                 "independent checker rejects.");
    else
        text = _("No schedule can keep every rule.");
    add_statement(context, side, text, stk_run_is_valid(run) ? STK_MARK_DOT : STK_MARK_DIAMOND,
                  stk_run_is_valid(run) ? STK_GREEN : STK_RED);
    if (stk_run_is_valid(run) && stk_run_looks_ahead(run))
        add_statement(context, side,
                      stk_pages_keep(context->pages, stk_run_describe_look_ahead(run)),
                      STK_MARK_DOT, STK_GREY);
    if (context->options.changes)
        add_statement(
            context, side,
            stk_pages_keep(context->pages, stk_changes_describe(context->options.changes, run)),
            STK_MARK_DOT, STK_BLUE);
}

char *stk_fault_sentence(const StkFault *fault)
{
    /* A message about a period begins with its label, such as "period 11". Any other may begin with
     * a name, which keeps its spelling. */
    if (fault->period < 0 || !*fault->message)
        return g_strdup(fault->message);

    GString *sentence = g_string_new(g_utf8_next_char(fault->message));
    g_string_prepend_unichar(sentence, g_unichar_totitle(g_utf8_get_char(fault->message)));
    return g_string_free(sentence, FALSE);
}

static void add_problems(StkReportContext *context, int side)
{
    const GPtrArray *problems = context->runs[side].run->result->problems;

    if (problems->len == 0)
        return;
    context->pages->y += 6;
    stk_pages_add_heading(context->pages,
                          stk_report_heading(context, side, _("Why there is no schedule")), 24);
    for (guint i = 0; i < problems->len; i++)
        stk_pages_add_item(context->pages,
                           stk_pages_keep(context->pages, stk_fault_sentence(problems->pdata[i])),
                           STK_MARK_DIAMOND, STK_RED);
}

static void warn(GPtrArray *warnings, const char *text)
{
    if (!g_ptr_array_find_with_equal_func(warnings, text, g_str_equal, NULL))
        g_ptr_array_add(warnings, g_strdup(text));
}

static void warn_of_run(const StkReportContext *context, int side, GPtrArray *warnings)
{
    const StkRun *run = context->runs[side].run;
    const GPtrArray *rows = run->problem->input->profile->availability;
    g_autoptr(GPtrArray) findings = stk_case_validate(run->problem->input);
    StkStopReason stop = run->result->stop_reason;
    int n_pins = 0;

    if (stop == STK_STOP_TIME_LIMIT || stop == STK_STOP_CANCELLED)
        warn(warnings, stk_report_heading(context, side,
                                          stop == STK_STOP_CANCELLED
                                              ? _("The search was stopped before it had finished.")
                                              : _("The search reached its time limit.")));
    for (guint i = 0; i < rows->len; i++)
        n_pins += ((const StkAvailability *)rows->pdata[i])->pinned != 0;
    if (n_pins > 0)
        warn(warnings,
             stk_report_heading(
                 context, side,
                 stk_pages_print(context->pages,
                                 g_dngettext(GETTEXT_PACKAGE, "The schedule obeys %d what-if pin.",
                                             "The schedule obeys %d what-if pins.", n_pins),
                                 n_pins)));
    for (guint i = 0; i < findings->len; i++)
        warn(warnings, ((const StkFinding *)findings->pdata[i])->message);
}

static GPtrArray *collect_warnings(const StkReportContext *context)
{
    GPtrArray *warnings = g_ptr_array_new_with_free_func(g_free);

    for (const char *const *text = context->options.warnings; text && *text; text++)
        warn(warnings, *text);
    for (int side = 0; side < context->n_runs; side++)
        warn_of_run(context, side, warnings);
    return warnings;
}

static void add_warnings(StkPages *pages, const GPtrArray *warnings, guint from, guint to)
{
    for (guint i = from; i < MIN(to, warnings->len); i++)
        stk_pages_add_item(pages, warnings->pdata[i], STK_MARK_TRIANGLE, STK_ORANGE);
}

/* Two charts side by side in what is left of the first page, if that is enough. */
static void add_overview(StkReportContext *context)
{
    StkPages *pages = context->pages;
    const StkNamedRun *runs = context->runs;
    double left = pages->left, right = pages->right, top = pages->y + 10;
    double height = pages->bottom - top - STK_HEADING_HEIGHT;
    gboolean paired = context->n_runs == 2;
    double split = left + (paired ? 0.5 : 0.59) * (right - left);

    if (height < LEAST_CHART_HEIGHT || pages->pages->len > 1 ||
        !(paired ? stk_report_compares(context) : runs[0].run->verdict != NULL))
        return;

    StkChart *charts[] = {stk_dispatch_chart_new(runs[0].run),
                          paired ? stk_dispatch_chart_new(runs[1].run)
                                 : stk_cost_breakdown_chart_new(runs[0].run)};
    if (paired)
        stk_chart_share_scales(charts[0], charts[1]);
    for (int i = 0; i < 2; i++) {
        pages->left = i == 0 ? left : split + 8;
        pages->right = i == 0 ? split - 8 : right;
        pages->y = top;
        stk_chart_ignore_names(stk_pages_keep_chart(pages, charts[i]));
        stk_pages_put_text(pages, stk_report_heading(context, i, stk_chart_get_title(charts[i])),
                           pages->left, top + 6,
                           (StkTextStyle){1.25, .bold = TRUE, .width = pages->right - pages->left});
        pages->y += STK_HEADING_HEIGHT;
        stk_pages_add_chart(pages, charts[i], height, NULL);
    }
    pages->left = left;
}

void stk_report_summary(StkReportContext *context)
{
    StkPages *pages = context->pages;
    g_autoptr(GPtrArray) warnings = collect_warnings(context);

    add_title(context);
    if (context->n_runs == 2)
        add_figure_table(context);
    else if (context->runs[0].run->verdict)
        add_tiles(context);
    for (int side = 0; side < context->n_runs; side++)
        add_verdict(context, side);
    if (warnings->len == 0 && stk_run_is_valid(context->runs[0].run) &&
        stk_run_is_valid(context->runs[1].run))
        stk_pages_add_item(pages, _("There are no warnings."), STK_MARK_DOT, STK_GREEN);
    add_warnings(pages, warnings, 0, FIRST_WARNINGS);

    int n_more = (int)warnings->len - FIRST_WARNINGS;
    if (n_more > 0)
        stk_pages_add_item(pages,
                           stk_pages_print(pages,
                                           g_dngettext(GETTEXT_PACKAGE, "%d more warning follows.",
                                                       "%d more warnings follow.", n_more),
                                           n_more),
                           STK_MARK_TRIANGLE, STK_ORANGE);
    for (int side = 0; side < context->n_runs; side++)
        add_problems(context, side);
    if (context->options.note && *context->options.note) {
        pages->y += 6;
        stk_pages_add_heading(pages, _("Note"), 24);
        stk_pages_add_paragraph(pages, context->options.note, (StkTextStyle){0});
    }
    add_overview(context);
    if (n_more > 0)
        stk_pages_add_heading(pages, _("More warnings"), 24);
    add_warnings(pages, warnings, FIRST_WARNINGS, warnings->len);
    if (pages->pages->len == 1)
        pages->y = pages->bottom; /* the first page stands alone */
}
