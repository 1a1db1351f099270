/* Runs and verdicts in words and figures, on standard output. */
#pragma once

#include "model/project.h"

typedef struct {
    const char *heading; /* may be NULL for a single one */
    const StkProblem *problem;
    const StkVerdict *verdict;
} CliPriced;

/* The title, the size and the dates. */
void cli_print_case(const StkProblem *problem);
/* Unserved energy, missed reserve and limits broken at their prices, if there are any. */
void cli_print_shortfalls(const StkProblem *problem, const StkSchedule *schedule,
                          const StkVerdict *verdict);
/* Its shortfalls, how the run ended, and its problems if it has no valid schedule. */
void cli_print_outcome(const StkRun *run);
/* Money and headline figures of one schedule, or of two and their difference. To the cent, the
 * parts add up to their totals. */
void cli_print_figures(const CliPriced *schedules, int count);
/* The case, the outcome and the figures. */
/* The changed orders of a re-plan; nothing for any other run. */
void cli_print_changes(const StkProject *project, const StkRun *run);
void cli_print_summary(const StkRun *run);
void cli_print_faults(const GPtrArray *faults);
/* Prints "label: amount" in the problem's currency. */
void cli_print_money(const char *label, double amount, const StkProblem *problem);
