/* The rules of a problem as a programme. See docs/milp.md. */
#pragma once

#include "solver/linear/program.h"
#include "solver/milp/states.h"
#include "solver/search.h"
#include "solver/system/lazy-rows.h"

typedef enum {
    STK_GOAL_LOSS,
    /* The system's rules may be broken at a price, and nothing else costs anything. */
    STK_GOAL_CLOSEST,
} StkGoal;

/* The features of the units and of the spinning reserve that the formulation honours. It takes any
 * resource and coupling as the system describes them. */
#define STK_FORMULATION_FEATURES                                                                   \
    (STK_FEATURES_THERMAL | STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE |                          \
     STK_FEATURE_RESERVE_SHORTFALL)

/* A unit's or a resource's own rules are kept even by the closest plan. */
static inline gboolean stk_rule_is_own(StkRule rule)
{
    return rule < STK_RULE_CREW;
}

/* That price: per MW, or per unit of a coupling's sum. */
double stk_breach_penalty(StkRule rule);
double stk_coupling_penalty(const StkSystem *system, const StkCoupling *coupling);
/* The greatest of `blame`, which may be NULL, from period `first` to before `end`. */
double stk_blame_of_periods(const double *blame, int first, int end);

/* Pointers are borrowed and may be NULL. */
typedef struct {
    StkGoal goal;
    const gint8 *fixed; /* a StkForced for each [unit * n_periods + t] */
    gboolean merge_identical;

    /* The share of a cost by which it may be understated. */
    double tolerance;
    /* Whether most tangents are left to stk_formulation_separate_tangents(). */
    gboolean lazy_tangents;
    /* Whether a store may charge and discharge at once, which needs no whole numbers. */
    gboolean relaxes_exclusions;
    /* StkSchedule: running costs are exact at these outputs. */
    const GPtrArray *touching;

    const StkLazyRows *lazy_rows; /* no others are written */

    /* In the periods marked in `frozen`, outputs are those of `reference`, which `fixed` must
     * match. */
    const guint8 *frozen;
    const StkSchedule *reference;

    /* For the closest plan, per period: a factor on the price of breaking a rule. */
    const double *blame;
    /* By constraint of the system: the price of missing it, or INFINITY. */
    const double *constraint_prices;
} StkFormulationOptions;

/* One group in one period. Each is a sum over the group's units. */
typedef struct {
    StkSum on, start, stop;
    StkSum above;  /* output above pmin */
    StkSum excess; /* its cost beyond the first tangent, unless it is made of segments */
    StkSum fuel;   /* the same for the fuel burnt, where a coupling sums it */
    /* `above` plus reserve, where reserve is sold or a ramp can limit it. */
    StkSum reach;
    gboolean has_reach;
} StkCell;

/* A group's award of one product in one period. */
typedef struct {
    StkSum running, offline;
} StkAward;

/* Starts in period `start` of units that stopped in period `stop`, or -1 before the horizon. */
typedef struct {
    int stop, start;
    StkSum count;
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
    StkAward *awards;
    GArray *restarts; /* StkRestart, in order of start */
} StkGroup;

/* Where a schedule keeps period `t` of the group's `member`th unit. */
static inline gsize stk_member_cell(const StkProblem *problem, const StkGroup *group, int member,
                                    int t)
{
    return (gsize)g_array_index(group->members, int, member) * problem->n_periods + t;
}

static inline StkAward *stk_group_award(const StkProblem *problem, const StkGroup *group, int t,
                                        int product)
{
    return &group->awards[t * problem->n_products + product];
}

/* A column that stands for `curve` at `level`, less its first tangent. */
typedef struct {
    const StkGroup *group;
    const StkCurve *curve; /* of the running cost or of the fuel */
    int period;
    gboolean is_called; /* the level is output plus reserve, and not output */
    StkSum level, excess;
} StkEpigraph;

typedef struct {
    const StkSystem *system;
    const StkProblem *problem;
    StkFormulationOptions options; /* its pointers are good only while it is built */
    guint8 *frozen;                /* per period; may be NULL */
    StkProgram *program;
    StkGroup *groups;
    int n_groups;
    gboolean has_zones;
    gboolean has_choices; /* whole numbers other than the commitment */
    StkSum *variables;    /* of the system */
    GArray *epigraphs;    /* StkEpigraph */
    StkRows *knapsacks;   /* implied rows for knapsack.h, each with a lower side only */
} StkFormulation;

/* NULL if `search`, which may be NULL, is interrupted first. If the programme comes out
 * contradictory, nothing else in the formulation may be used. */
StkFormulation *stk_formulation_new(const StkSystem *system, const StkFormulationOptions *options,
                                    StkSearch *search);
void stk_formulation_free(StkFormulation *formulation);

/* Adds to `cuts` the tangents under which `solution` understates a running cost or the fuel burnt.
 */
void stk_formulation_separate_tangents(StkFormulation *formulation, const double *solution,
                                       StkRows *cuts);

/* Adds to `rows` the lazy rows that `solution` breaks, and if there are any, those that it nearly
 * breaks. Returns whether there were. `rows` may be NULL. */
gboolean stk_formulation_add_broken_rows(const StkFormulation *formulation, const double *solution,
                                         StkLazyRows *rows);

/* Whether `solution` uses two variables that exclude each other. */
gboolean stk_formulation_overlaps(const StkFormulation *formulation, const double *solution);

/* The schedule of a solution in whole numbers. */
StkSchedule *stk_formulation_schedule(const StkFormulation *formulation, const double *solution);
/* For `touching`: each unit that a fractional solution uses at all, at its output while on. */
StkSchedule *stk_formulation_outputs(const StkFormulation *formulation, const double *solution);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkFormulation, stk_formulation_free)
