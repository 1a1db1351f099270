/* What the draws of a risk study come to. */
#pragma once

#include "studies/risk/draw.h"
#include "studies/risk/estimate.h"
#include "studies/risk/risk.h"

/* One of the schedules that are tested: first the run, then one for each level of reserve. */
typedef struct {
    double percent, mw; /* at most one is not NAN */
    StkProblem *problem;
} StkRiskLevel;

/* The data of the study's plan. */
typedef struct {
    StkRiskLevel *levels;
    int n_levels;
    double unserved_price;
    gboolean price_is_assumed;
} StkRiskPlan;

/* The piece of a draw has this many arrays for each schedule. The last three list only what is not
 * zero, as an index and a value in turn. */
typedef enum {
    STK_PACKED_FIGURES,
    STK_PACKED_PERIODS,
    STK_PACKED_BUSES,
    STK_PACKED_CAUSES,
    STK_N_PACKED,
} StkPackedPart;

typedef enum {
    STK_RISK_LOST_HOURS,
    STK_RISK_UNSERVED,
    STK_RISK_COST,
    STK_RISK_OPERATING_COST, /* without the unserved energy */
    STK_RISK_PROFIT,         /* this is NAN unless the run is for profit */
    STK_RISK_SURPLUS,
    STK_RISK_STARTS,
    STK_RISK_LOSS,           /* the cost, less the income in a profit run */
    STK_RISK_OPERATING_LOSS, /* that without the unserved energy */
    STK_N_RISK_FIGURES,
} StkRiskFigure;

typedef struct {
    char *label;
    const StkRiskLevel *level;
    StkRun *run; /* NULL until it is solved; without a valid schedule it has no draws */

    /* By draw that is done, in their order. NAN for one without a dispatch. */
    double *values[STK_N_RISK_FIGURES];
    int n_counted, n_losing, n_with_surplus;
    GArray *failed, *eased, *kept; /* the numbers (int) of those draws, from 1 */

    StkSpread spreads[STK_N_RISK_FIGURES];
    StkEstimate changes[STK_N_RISK_FIGURES]; /* from the first schedule, draw by draw */
    StkEstimate chance;                      /* of losing any load */
    StkEstimate *period_chance, *period_unserved, *by_bus, *by_cause;
} StkRiskSchedule;

typedef struct {
    const StkRiskPlan *plan;
    const StkProblem *problem; /* the run's */
    int n_periods;             /* of the week, without any look-ahead */
    int n_causes;
    int n_done;
    int *numbers; /* of the draws that are done, from 1 */
    StkRiskSchedule *schedules;
    int n_schedules;
    gboolean is_uncertain;
} StkRisk;

/* figures.c */
StkRisk *stk_risk_new(const StkAnswer *answer, GError **error);
void stk_risk_free(StkRisk *risk);
/* How much higher a figure is under schedule `b` than under `a`, on the same draws. */
StkEstimate stk_risk_compare(const StkRisk *risk, int a, int b, StkRiskFigure figure);
const char *stk_risk_cause_name(const StkRisk *risk, int cause);
/* The indices (int) of the estimates whose mean is above zero, the greatest first. */
GArray *stk_risk_rank(const StkEstimate *estimates, int count);
/* The mean of the spinning reserve that a schedule must hold, in MW. */
double stk_risk_mean_reserve(const StkRisk *risk, int schedule);

/* findings.c and tables.c */
void stk_risk_add_findings(StkAnswer *answer);
char *stk_risk_describe_inputs(const StkCase *input);
void stk_risk_add_tables(StkAnswer *answer);
/* Without the whole digits that lie beyond the second digit of the error. */
double stk_round_to_error(double value, double error);
/* "12.3 ± 0.4", to the digits that the error leaves meaningful. `measure` may be NULL. */
char *stk_format_with_error(double value, double error, const char *measure);

/* files.c */
char *stk_risk_to_json(const StkAnswer *answer);
void stk_risk_add_sheets(const StkAnswer *answer, GPtrArray *sheets);

/* charts.c */
extern const StkChoice stk_risk_chart_choices[];
StkChart *stk_risk_chart_new(const StkAnswer *answer, int index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRisk, stk_risk_free)
