/* A plan that misses, and the binding rules that keep each member of it from giving more or less.
 */
#pragma once

#include "solver/system/lazy-rows.h"

/* MW within which an amount counts as at its limit. */
#define STK_AT_LIMIT 1e-3

typedef struct {
    const StkSystem *system;
    const StkProblem *problem;
    const StkSchedule *plan;
    StkVerdict *verdict;
    double *sums;      /* by coupling row */
    StkLazyRows *full; /* the lazy rows at or past their limits, with their sums; may be NULL */
} StkEvidence;

/* evidence.c. Borrows its arguments. `plan` is a closest plan, or a side of the envelope. */
StkEvidence *stk_evidence_new(const StkSystem *system, const StkSchedule *plan);
void stk_evidence_free(StkEvidence *evidence);
/* By how much the plan is above a row that has no price for it; negative if below, else 0. */
double stk_evidence_row_miss(const StkEvidence *evidence, int row);
double stk_evidence_lazy_miss(const StkLazyRow *row); /* likewise, for one of `full` */
/* The name of a rule that outranks the demand, and that `more` of the member's amount in period `t`
 * would break; one of the member's own rules if `is_own`, else one of the system's. NULL if there
 * is none. */
const char *stk_evidence_find_full_rule(const StkEvidence *evidence, int member, int t, int amount,
                                        double more, gboolean is_own);
/* "Tue 18:00: " */
GString *stk_message_begin(const StkProblem *problem, int t);

/* Whether some coupling of the system has this rule. */
gboolean stk_rule_is_coupling(const StkSystem *system, StkRule rule);
/* The MWh that a unit's own rules allow it over the horizon; may be INFINITY. */
double stk_unit_most_energy(const StkSystem *system, int unit);

typedef struct {
    int member;
    double mw;      /* withheld, or forced on the system */
    char *sentence; /* the caller's to free; NULL if no rule binds */
} StkBindingRule;

/* unit-causes.c. Unless `output_counts`, a running unit does all it can by holding reserve. */
StkBindingRule stk_unit_find_ceiling(const StkEvidence *evidence, int index, int t,
                                     gboolean output_counts);
StkBindingRule stk_unit_find_floor(const StkEvidence *evidence, int index, int t);

/* resource-causes.c */
StkBindingRule stk_resource_find_ceiling(const StkEvidence *evidence, int resource, int t);
StkBindingRule stk_resource_find_floor(const StkEvidence *evidence, int resource, int t);
/* "1.2 hm³" for a variable's `value`: as the plan would show it, with its measure. */
char *stk_evidence_format(const StkEvidence *evidence, const StkVariable *variable, double value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkEvidence, stk_evidence_free)
