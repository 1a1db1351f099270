/* Studies in the PDF. */
#pragma once

#include "report/report.h"
#include "studies/kind.h"

/* If the study comes to one schedule, this is the report on that run, with the study as a section.
 * `options` may be NULL. */
StkReport *stk_answer_report_new(const StkAnswer *answer, const StkReportOptions *options);
/* As stk_report_new(), with the project's studies beside the first run. `project` may be NULL. */
StkReport *stk_report_new_with_studies(const StkNamedRun *run, const StkNamedRun *other,
                                       const StkProject *project, const StkReportOptions *options);
