/* The course of a roll: its windows, and what has to be counted from one window to the next.
 * Periods count from 0, and a span runs from `first` to before `end`. */
#pragma once

#include "model/run.h"

/* A window plans the periods up to `end`, and keeps those up to `keep`. */
typedef struct {
    int first, keep, end;
} StkRollWindow;

typedef enum {
    STK_ALLOWANCE_LIMIT,    /* a limit whose quantity is summed */
    STK_ALLOWANCE_ENERGY,   /* a unit's `max_energy` */
    STK_ALLOWANCE_SWITCHES, /* a unit's `max_switches` */
} StkAllowanceKind;

/* A sum over time that is bounded. A unit's limit is stated as a group of one. */
typedef struct {
    StkAllowanceKind kind;
    int index; /* of the limit or the unit */
    StkGroupLimit limit;
    gboolean can_fall; /* a member may take power, so the sum may shrink */
} StkAllowance;

typedef struct {
    StkProblem *problem; /* the whole horizon */
    StkRollWindow *windows;
    int n_windows;
    StkAllowance *allowances;
    int n_allowances;
    int n_levels;      /* the stores, then the stations */
    int longest_delay; /* of water, in periods */
    /* Per station and period: its minimum outflow, or more if a station below depends on it. */
    double **least_outflow;
    GPtrArray *memory;
} StkCourse;

/* Both lengths are in periods. A window looks further where a rule just beyond it could trap it. */
StkCourse *stk_course_new(const StkProblem *problem, int window, int look_ahead);
void stk_course_free(StkCourse *course);

/* The limit's window that is under way when period `t` begins; NULL if none is. */
const StkLimitWindow *stk_allowance_open_at(const StkAllowance *allowance, int t);

int stk_course_count_stations_above(const StkCourse *course, int station);

/* A store or a station's reservoir, in its own measure. */
typedef struct {
    const double *least, *most; /* per period */
    double initial;             /* NAN if cyclic */
    double final, value;
} StkLevel;

StkLevel stk_course_level(const StkCourse *course, int level);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkCourse, stk_course_free)
