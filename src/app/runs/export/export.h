/* Sending runs out: the report as a PDF, on paper or as a preview, and the results as tables. */
#pragma once

#include "app/runs/control/controller.h"
#include "report/report.h"

/* What goes into a report. It holds its own references, so any thread may use it. */
typedef struct StkReportRequest StkReportRequest;

/* `other` may be NULL. The runs' notes go on the first page. */
StkReportRequest *stk_report_request_new(StkDocument *document, const StkKeptRun *run,
                                         const StkKeptRun *other, StkPaper paper, guint sections);
/* `note` replaces those of the runs; the rest is as in StkReportOptions. All is copied. */
void stk_report_request_set_layout(StkReportRequest *request, const char *note,
                                   const StkRowOrder *rows, gboolean orders_by_plant);
void stk_report_request_set_map_period(StkReportRequest *request, int map_period);
const char *stk_report_request_get_note(const StkReportRequest *request); /* may be NULL */
void stk_report_request_free(StkReportRequest *request);
StkReport *stk_report_request_make(const StkReportRequest *request);

/* These take the request, ask what they need, and tell the user how it went. */
void stk_export_pdf(StkController *controller, StkReportRequest *request);
void stk_export_print(StkController *controller, StkReportRequest *request);
/* The operation that printing runs. It takes the request. */
GtkPrintOperation *stk_print_operation_new(StkReportRequest *request);

void stk_export_results(StkController *controller, const StkKeptRun *kept);

void stk_export_orders(StkController *controller, const StkKeptRun *kept);
/* As a report, a workbook, a table or JSON. */
void stk_export_study(StkController *controller, const StkKeptStudy *kept);
