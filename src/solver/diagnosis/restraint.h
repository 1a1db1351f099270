/* The rule that keeps one unit of a plan from giving more, or less, in one period. */
#pragma once

#include "model/check.h"

typedef struct {
    const StkProblem *problem;
    const StkSchedule *plan;
    const StkVerdict *verdict; /* on that plan */
} StkEvidence;

typedef struct {
    int unit;
    double mw;      /* withheld, or forced on the system */
    char *sentence; /* the caller's to free; NULL if nothing restrains the unit */
} StkRestraint;

/* Unless `output_counts`, a running unit does all it can by holding reserve. */
StkRestraint stk_find_upper_restraint(const StkEvidence *evidence, int index, int t,
                                      gboolean output_counts);
StkRestraint stk_find_lower_restraint(const StkEvidence *evidence, int index, int t);
