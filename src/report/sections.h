/* The parts of a report. Each adds itself to the pages, or nothing if it has nothing to show. */
#pragma once

#include "chart/drawing/palette.h"
#include "chart/drawing/scale.h"
#include "chart/money/ledger.h"
#include "report/report.h"
#include "report/table.h"

/* What a report is about. It lasts only while the pages are filled. */
typedef struct {
    StkPages *pages;
    StkReportOptions options;
    int n_runs;
    StkNamedRun runs[2]; /* every name is set; a single run is there twice */
    StkPalette *palettes[2];
    const char *title;
    const char *currency;
    const char *pending_section; /* its title, until something is put under it */
} StkReportContext;

void stk_report_summary(StkReportContext *context);
void stk_report_changes(StkReportContext *context);
void stk_report_overview(StkReportContext *context);
void stk_report_commitment(StkReportContext *context);
void stk_report_dispatch(StkReportContext *context);
void stk_report_reserve(StkReportContext *context);
void stk_report_grid(StkReportContext *context);
void stk_report_resources(StkReportContext *context);
void stk_report_costs(StkReportContext *context);
void stk_report_orders(StkReportContext *context);
void stk_report_output(StkReportContext *context);
void stk_report_assumptions(StkReportContext *context);
void stk_report_studies(StkReportContext *context);
/* All of a report that has no run. */
void stk_report_study_alone(StkReportContext *context, const StkReportStudy *study);

/* Parts of the summary. */
void stk_report_add_issue_line(StkReportContext *context);
void stk_report_add_figures(StkReportContext *context);
void stk_report_add_outages_and_note(StkReportContext *context);

/* Prints the pending section's title, if there is one, with room for `following` points. */
void stk_report_open_section(StkReportContext *context, double following);
void stk_report_add_table(StkReportContext *context, StkPageTable *table, int n_panels);
/* A kept chart under a heading, which may be NULL, with its rows spread over as many pages as they
 * need. `height` is what it gets, if its rows can be squeezed into that; 0 is its natural height.
 */
void stk_report_add_chart(StkReportContext *context, StkChart *chart, const char *heading,
                          double height, StkView view);
/* A chart over time of each run for which it is not empty, under its title. `height` is a share of
 * a page; 0 is its natural height. */
void stk_report_add_timeline(StkReportContext *context, StkChart *(*make)(const StkRun *run),
                             double height);
/* The charts of a topic: of the one run, or of both together if they can be compared. */
void stk_report_add_topic(StkReportContext *context, StkTopic topic);
/* `topic` with the name of the run in a comparison. Either the topic or the result may be NULL. */
const char *stk_report_heading(const StkReportContext *context, int side, const char *topic);
/* Whether a run is too long to list period by period, and that was not all that was asked for. */
gboolean stk_report_is_too_long(const StkReportContext *context, int side);
/* Whether two runs both have schedules, and can be set side by side. */
gboolean stk_report_compares(const StkReportContext *context);
/* With day, date, year and time. */
char *stk_describe_instant(GDateTime *time);
/* From when to when a run goes. */
char *stk_describe_horizon(const StkRun *run);
char *stk_describe_periods(const StkProfile *profile, int n_periods); /* its first ones */

/* "10 units, 2 stores, 1 trade". */
char *stk_describe_fleet(const StkProblem *problem);
