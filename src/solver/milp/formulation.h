/* The rules of a problem as a programme. See docs/milp.md. */
#pragma once

#include "solver/linear/program.h"
#include "solver/milp/states.h"
#include "solver/search.h"

typedef enum {
    STK_GOAL_LOSS,
    /* The system's rules may be broken at a price, and nothing else costs anything. */
    STK_GOAL_CLOSEST,
} StkGoal;

/* That price: per MW, or per start beyond a crew's limit. */
double stk_breach_penalty(StkRule rule);

/* Pointers are borrowed and may be NULL. */
typedef struct {
    StkGoal goal;
    const gint8 *fixed; /* a StkForced for each [unit * n_periods + t] */
    gboolean merge_identical;

    /* The share of a cost by which it may be understated. */
    double tolerance;
    /* Whether most tangents are left to stk_formulation_separate_tangents(). */
    gboolean lazy_tangents;
    /* StkSchedule: running costs are exact at these outputs. */
    const GPtrArray *touching;

    /* In the periods marked in `frozen`, outputs are those of `reference`, which `fixed` must
     * match. */
    const guint8 *frozen;
    const StkSchedule *reference;

    /* For the closest plan, per period: a factor on the price of breaking a rule. */
    const double *blame;
} StkFormulationOptions;

/* One group in one period. Each quantity is a sum over the group's units. */
typedef struct {
    StkQuantity on, start, stop;
    StkQuantity above;  /* output above pmin */
    StkQuantity excess; /* its cost beyond the first tangent, unless it is made of segments */
    /* That plus reserve, where reserve is sold or a ramp can limit it. */
    StkQuantity reach;
    gboolean has_reach;
} StkCell;

/* Starts in period `start` of units that stopped in period `stop`, or -1 before the horizon. */
typedef struct {
    int stop, start;
    StkQuantity count;
} StkRestart;

/* One unit, or several that are alike in every way. */
typedef struct {
    const StkGenerator *unit;
    int index;       /* of that unit */
    GArray *members; /* unit indices (int) */
    int size;
    int min_up, min_down; /* periods */
    gboolean has_ramps;
    guint8 *states; /* StkStateFlags per period */
    StkCell *cells;
    GArray *restarts; /* StkRestart, in order of start */
} StkGroup;

/* Where a schedule keeps period `t` of the group's `member`th unit. */
static inline gsize stk_member_cell(const StkProblem *problem, const StkGroup *group, int member,
                                    int t)
{
    return (gsize)g_array_index(group->members, int, member) * problem->n_periods + t;
}

/* A column that stands for the running cost at `level`, less its first tangent. */
typedef struct {
    const StkGroup *group;
    int period;
    gboolean is_called; /* the level is output plus reserve, and not output */
    StkQuantity level, excess;
} StkEpigraph;

typedef struct {
    const StkProblem *problem;
    StkFormulationOptions options; /* its pointers are good only while it is built */
    guint8 *frozen;                /* per period; may be NULL */
    StkProgram *program;
    StkGroup *groups;
    int n_groups;
    gboolean has_zones;
    StkQuantity *renewables; /* [renewable * n_periods + t] */
    GArray *epigraphs;       /* StkEpigraph */
    StkRows *knapsacks;      /* implied rows of whole-number columns, each with a lower side only */
} StkFormulation;

/* NULL if `search`, which may be NULL, is interrupted first. If the programme comes out
 * contradictory, nothing else in the formulation may be used. */
StkFormulation *stk_formulation_new(const StkProblem *problem, const StkFormulationOptions *options,
                                    StkSearch *search);
void stk_formulation_free(StkFormulation *formulation);

/* Adds to `cuts` the tangents under which `solution` understates a running cost. */
void stk_formulation_separate_tangents(StkFormulation *formulation, const double *solution,
                                       StkRows *cuts);

/* The schedule of a solution in whole numbers. */
StkSchedule *stk_formulation_schedule(const StkFormulation *formulation, const double *solution);
/* For `touching`: each unit that a fractional solution uses at all, at its output while on. */
StkSchedule *stk_formulation_outputs(const StkFormulation *formulation, const double *solution);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkFormulation, stk_formulation_free)
