/* One solve: what was asked, of which inputs, and what came of it. */
#pragma once

#include "model/check.h"

typedef struct {
    StkRecord record;
    char *method;        /* empty: "auto" */
    double gap;          /* relative; 0.001 by default. NAN is not allowed. */
    double time_limit;   /* seconds; INFINITY by default, when the solver stops on a stall */
    double seed;         /* 1 by default */
    double threads;      /* 0: every core */
    char *parameters;    /* the method's, as "key=value key=value" */
    gboolean with_bound; /* prove a bound even if the method has none of its own */
} StkOptions;

extern const StkRecordType stk_options_type;

typedef enum {
    STK_OUTCOME_OPTIMAL,
    STK_OUTCOME_FEASIBLE,
    STK_OUTCOME_INFEASIBLE,
    STK_OUTCOME_NO_SOLUTION,
} StkOutcome;

typedef enum {
    STK_STOP_FINISHED, /* the gap is proved, or the method came to its own end */
    STK_STOP_STALLED,
    STK_STOP_TIME_LIMIT,
    STK_STOP_CANCELLED,
} StkStopReason;

extern const StkChoice stk_outcome_choices[], stk_stop_reason_choices[];

/* `value` and `bound` are NAN while there is none. */
typedef struct {
    double seconds, value, bound;
    double iteration; /* from 1; 0 before the first, or if the method counts none */
    double current;   /* the value at which the search then stood; NAN if that broke a rule */
} StkProgress;

/* NAN if the method counts none. */
typedef struct {
    double iterations, evaluations, best_iteration;
} StkEffort;

/* A limit of a line that binds in one period. */
typedef struct {
    int line;
    int lost; /* the line after whose loss it binds; -1: in the intact network */
    int period;
    int direction; /* 1 if it holds back a flow from `from` to `to`, else -1 */
    double price;  /* what one more MW of the limit would save in an hour; above 0 */
} StkLinePrice;

typedef struct {
    StkOutcome outcome;
    StkStopReason stop_reason;
    double value; /* NAN without a valid schedule */
    double bound; /* NAN if none is proved */
    double seconds;
    /* With an infeasible outcome this is the closest plan, which breaks the rules that `problems`
     * names and must be marked so wherever it is shown. May be NULL. */
    StkSchedule *schedule;
    /* From the dispatch with the commitment fixed. Each array may be NULL, and each item NAN. */
    double *marginal_price; /* per period, per MWh */
    double *reserve_price;  /* per period, per MW for one hour */
    double *bus_price;      /* [bus * n_periods + t] */
    double *storage_value;  /* [store * n_periods + t]: of one more MWh in it at the period's end */
    double *water_value;    /* [station * n_periods + t]: likewise, of one more hm³ */
    double *product_price;  /* [product * n_periods + t], per MW for one hour */
    /* [limit * n_periods + t]: what easing the window that holds `t` by one unit (for an hour, if
     * it is of power or units running) would save. Never negative. */
    double *limit_price;
    GArray *line_prices; /* StkLinePrice, in any order; never NULL */
    GPtrArray *problems; /* StkFault: why no schedule exists */
    GArray *history;     /* StkProgress */
    /* Doubles that let `auto` resume from here; may be NULL. The first counts those that matter
     * most, and the rest may be left off. */
    GArray *restart;
    StkEffort work;
    struct StkFullCheck
        *check; /* of `schedule`, if that has been done already; see stk_run_new() */
} StkResult;

StkResult *stk_result_new(void); /* no solution */
void stk_result_free(StkResult *result);
/* Where the result keeps one of the prices among the outputs. */
double **stk_result_prices(StkResult *result, StkOutput price);
/* |value - bound| / |value|, or NAN. */
double stk_relative_gap(double value, double bound);

/* Immutable and shared between threads. Its name and note belong to the project. */
typedef struct StkRun {
    StkProblem *problem; /* `problem->input` is the case that was solved */
    StkOptions *options;
    StkResult *result;
    /* Both are NULL if there is no schedule. With a look-ahead, the sums and the value of the first
     * are of the week alone; the second is of all the periods, like the result's value and bound.
     */
    StkVerdict *verdict, *whole;
    gint64 created;          /* Unix time */
    char *version;           /* of the Stoker that solved it */
    struct StkRun *original; /* owns all but the problem, if it is not NULL */
} StkRun;

/* The one way to make a run, so every schedule is checked. Takes `result`, even on failure. Fails
 * with STK_ERROR_REJECTED if the schedule breaks a rule (a closest plan may break the system's
 * rules), if the value is not its price, or if the bound is beyond that value. A check that comes
 * with the result stands in for a new one only if it is of this very problem and schedule. */
StkRun *stk_run_new(const StkProblem *problem, const StkOptions *options, StkResult *result,
                    gint64 created, const char *version, GError **error);
/* The same run of an input that differs only in what does not bear on the schedule. */
StkRun *stk_run_with_input(const StkRun *run, const StkCase *input);
StkRun *stk_run_ref(const StkRun *run);
void stk_run_unref(StkRun *run);

/* Whether it has a schedule that keeps every rule, as opposed to none or a closest plan. */
gboolean stk_run_is_valid(const StkRun *run);
/* The periods before the look-ahead, and whether there are any others. */
int stk_run_week_periods(const StkRun *run);
gboolean stk_run_looks_ahead(const StkRun *run);
/* The cost or profit of those periods; NAN without a valid schedule. */
double stk_run_week_value(const StkRun *run);
/* A sentence on what the totals and the gap each cover; NULL without a look-ahead. */
char *stk_run_describe_look_ahead(const StkRun *run);
/* One row of any series, from its first period; NULL if the run does not have that series. */
const double *stk_run_output(const StkRun *run, StkOutput output, int row);
/* A plain sentence on why the asset does what it does in period `t`. */
char *stk_run_explain(const StkRun *run, int asset, int t);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkOptions, stk_record_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkResult, stk_result_free)
G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRun, stk_run_unref)
