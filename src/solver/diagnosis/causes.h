/* Words for a period that misses: by how much, and which members are held by which rule. */
#pragma once

#include "solver/diagnosis/envelope.h"
#include "solver/diagnosis/evidence.h"

/* Each adds one fault if `miss` has that side. */
void stk_report_shortage(const StkEvidence *evidence, int t, StkMiss miss, GPtrArray *faults);
void stk_report_surplus(const StkEvidence *evidence, int t, StkMiss miss, GPtrArray *faults);
/* Adds a fault for each coupling row that the plan breaks and that begins in period `t`. If
 * `sides` is not NULL, that is only for the rows that have `side` there. */
void stk_report_broken_rows(const StkEvidence *evidence, int t, const gint8 *sides, int side,
                            GPtrArray *faults);
/* Makes one fault of a limit that is broken in each of several periods in a row. */
void stk_merge_repeated_limits(const StkProblem *problem, GPtrArray *faults);
