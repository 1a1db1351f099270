/* Sending runs out: the report as a PDF, on paper or as a preview, and the results as tables. */
#pragma once

#include "app/runs/desk.h"
#include "report/report.h"

/* What goes into a report. It holds its own references, so any thread may use it. */
typedef struct StkReportOrder StkReportOrder;

/* `other` may be NULL. The runs' notes go on the first page. */
StkReportOrder *stk_report_order_new(const StkProject *project, const StkKeptRun *run,
                                     const StkKeptRun *other, StkPaper paper, guint sections);
void stk_report_order_free(StkReportOrder *order);
StkReport *stk_report_order_make(const StkReportOrder *order);

/* These take the order, ask what they need, and tell the user how it went. */
void stk_export_pdf(StkDesk *desk, StkReportOrder *order);
void stk_export_print(StkDesk *desk, StkReportOrder *order);
/* The operation that printing runs. It takes the order. */
GtkPrintOperation *stk_print_operation_new(StkReportOrder *order);

void stk_export_results(StkDesk *desk, const StkKeptRun *kept);
