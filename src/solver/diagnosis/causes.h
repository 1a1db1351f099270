/* Words for a period that misses: by how much, and which units are held by which rule. */
#pragma once

#include "solver/diagnosis/envelope.h"

typedef struct StkCauses StkCauses;

/* Reads the causes off `plan`, which it borrows: a closest plan, or a side of the envelope. */
StkCauses *stk_causes_new(const StkProblem *problem, const StkSchedule *plan);
void stk_causes_free(StkCauses *causes);
const StkVerdict *stk_causes_verdict(const StkCauses *causes);

/* Each adds one fault if `miss` has that side. */
void stk_causes_report_shortage(const StkCauses *causes, int t, StkMiss miss, GPtrArray *faults);
void stk_causes_report_surplus(const StkCauses *causes, int t, StkMiss miss, GPtrArray *faults);
/* Adds a fault for each line or crew that the plan overloads in period `t`. */
void stk_causes_report_overloads(const StkCauses *causes, int t, GPtrArray *faults);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkCauses, stk_causes_free)
