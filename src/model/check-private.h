/* What the files of the checker share. */
#pragma once

#include "model/check.h"
#include "model/phrase.h"

typedef struct {
    const StkProblem *problem;
    const StkSchedule *schedule;
    StkVerdict *verdict;
    StkPhrases *words;
} StkChecker;

/* Records a fault, putting the label of period `t` before the message unless `t` is -1. */
StkFault *stk_checker_fault(StkChecker *checker, StkRule rule, int t, int unit, double mw,
                            const char *format, ...) G_GNUC_PRINTF(6, 7);
/* Checks and prices one unit's plan. */
void stk_check_unit(StkChecker *checker, int unit);
/* Cost per hour at `power`, priced CO2 included. */
double stk_checker_hourly_cost(const StkGenerator *unit, double power);
