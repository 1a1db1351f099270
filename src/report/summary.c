/* The first page, which a manager can read alone. */
#include "report/sections.h"

#include "model/run-text.h"
#include "model/shortfalls.h"
#include "model/text.h"
#include "model/validate.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define LEAST_CHART_HEIGHT 130 /* points */

#define FIRST_WARNINGS 4 /* the rest follow the charts */

/* In the margin above the title, where later pages have their running title. */
void stk_report_add_issue_line(StkReportContext *context)
{
    StkPages *pages = context->pages;
    const StkReportOptions *options = &context->options;
    g_autoptr(GDateTime) issued = options->issued ? g_date_time_new_from_unix_local(options->issued)
                                                  : g_date_time_new_now_local();
    g_autofree char *when = stk_describe_instant(issued);
    StkTextStyle style = {.tint = STK_DIM_INK,
                          .width = (pages->warning ? 0.26 : 0.7) * (pages->right - pages->left)};

    if (options->project_name)
        stk_pages_put_text(pages, stk_pages_print(pages, _("Project: %s"), options->project_name),
                           pages->left, STK_HEAD_LINE, style);
    style.align = 1;
    stk_pages_put_text(pages, stk_pages_print(pages, _("Issued %s"), when), pages->right,
                       STK_HEAD_LINE, style);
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
    g_autofree char *units = stk_describe_fleet(problem);

    stk_pages_add_bookmark(pages, _("Summary"), TRUE);
    context->pending_section = NULL;
    stk_report_add_issue_line(context);
    stk_pages_add_paragraph(pages, context->title, (StkTextStyle){2.8, .bold = TRUE});
    stk_pages_add_paragraph(pages, stk_pages_print(pages, "%s · %s · %s", subject, horizon, units),
                            (StkTextStyle){1.3, .tint = STK_DIM_INK});
    pages->y += 9;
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
    double gap = stk_relative_gap(run->result->value, run->result->bound);
    const char *bound = stk_pages_keep(
        context->pages,
        stk_format_amount(run->result->bound, run->verdict->total.cost, context->currency));

    if (!isfinite(run->result->bound))
        return _("No bound was proved, so a better schedule may exist.");
    if (isnan(gap))
        return stk_pages_print(context->pages, _("The proved bound is %s."), bound);
    /* The bound would seem to contradict the week's total, which it does not bound. */
    if (stk_run_looks_ahead(run))
        return stk_pages_print(
            context->pages, _("With its look-ahead, it is proved within %s of the best possible."),
            stk_pages_keep(context->pages, stk_format_percent(gap)));
    return stk_pages_print(
        context->pages,
        run->problem->for_profit
            ? _("It is proved within %s of the best possible: no schedule earns more than %s.")
            : _("It is proved within %s of the best possible: no schedule costs less than %s."),
        stk_pages_keep(context->pages, stk_format_percent(gap)), bound);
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
    stk_pages_add_heading(
        context->pages, stk_report_heading(context, side, _("Why there is no valid schedule")), 24);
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
    if (*run->problem->input->settings->left_out)
        warn(warnings, _("This case was read from another tool’s files. The assumptions list what "
                         "was left out or changed."));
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

/* What a valid schedule misses at a price. FALSE if there is nothing. */
static gboolean add_shortfalls(StkReportContext *context, int side)
{
    const StkRun *run = context->runs[side].run;
    g_autoptr(GPtrArray) shortfalls =
        run->verdict ? stk_list_shortfalls(run->problem, run->result->schedule, run->verdict)
                     : NULL;

    for (guint i = 0; shortfalls && i < shortfalls->len; i++)
        add_statement(context, side, ((const StkShortfall *)shortfalls->pdata[i])->message,
                      STK_MARK_DIAMOND, STK_RED);
    return shortfalls && shortfalls->len > 0;
}

static void add_energy_served(StkReportContext *context)
{
    const StkNamedRun *runs = context->runs;
    g_autofree char *text =
        stk_describe_energy_served(runs[0].name, runs[0].run, runs[1].name, runs[1].run);

    if (text)
        stk_pages_add_item(context->pages, text, STK_MARK_DOT, STK_BLUE);
}

void stk_report_summary(StkReportContext *context)
{
    StkPages *pages = context->pages;
    g_autoptr(GPtrArray) warnings = collect_warnings(context);

    add_title(context);
    gboolean falls_short = FALSE;
    for (int side = 0; side < context->n_runs; side++)
        falls_short |= add_shortfalls(context, side);
    pages->y += falls_short ? 9 : 0;
    stk_report_add_figures(context);
    add_energy_served(context);
    for (int side = 0; side < context->n_runs; side++)
        add_verdict(context, side);
    if (warnings->len == 0 && !falls_short && stk_run_is_valid(context->runs[0].run) &&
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
    stk_report_add_outages_and_note(context);
    for (int side = 0; side < context->n_runs; side++)
        add_problems(context, side);
    add_overview(context);
    if (n_more > 0)
        stk_pages_add_heading(pages, _("More warnings"), 24);
    add_warnings(pages, warnings, FIRST_WARNINGS, warnings->len);
    if (pages->pages->len == 1)
        pages->y = pages->bottom; /* the first page stands alone */
}
