/* Several methods over several seeds. A piece is the packed run of one method with one seed. */
#pragma once

#include "studies/kind.h"

#define STK_MOST_SEEDS 10000

typedef struct {
    StkRecord record;
    char *methods; /* names apart by commas or spaces; empty: all that prove no bound */
    double seeds;  /* from the options' seed up */
} StkTrialsParameters;

extern const StkStudyKind stk_trials_kind;

/* The answer's figures are a GPtrArray with one of these for each method. */
typedef struct {
    char *method;
    char *refusal;   /* why the method cannot solve this case; else NULL */
    GPtrArray *runs; /* StkRun, in order of seed */
    int n_valid;     /* runs that found a schedule; the figures below are NAN if none did */
    int best_run;    /* index into `runs`, or -1 */
    double best, mean, worst, deviation, mean_seconds;
    StkEffort mean_work;
} StkTrial;

typedef enum {
    STK_TRIALS_CONVERGENCE,
    STK_TRIALS_ITERATIONS,
} StkTrialsChart;

/* The members of the kind that are in another file. */
void stk_trials_describe(StkAnswer *answer);
char *stk_trials_to_json(const StkAnswer *answer);
void stk_trials_add_sheets(const StkAnswer *answer, GPtrArray *sheets);
StkChart *stk_trials_chart_new(const StkAnswer *answer, int index);
