#include "solver/auto/opening.h"

#include "solver/auto/augmented.h"
#include "solver/auto/duals.h"
#include "solver/auto/repair.h"
#include "solver/auto/resume.h"

/* With this many distinct units cuts gain little, and it is the schedule that leaves a gap, unless
 * there is a grid. */
#define LARGE_FLEET 200
/* Of the penalty, since the first schedule should come soon. */
#define HASTY_GROWTH 1.3
/* Of a stretch of the forest's work: for a try at what little is left, and beside the first repair.
 * Each later repair promises less, and has more beside it. */
#define SHORT_TRY 0.5
#define FIRST_GROWTH 0.2
#define MORE_GROWTH 0.1
/* Of what is left to prove. After a turn that closes less, a new schedule of the whole promises
 * more. */
#define LEAST_TURN_SHARE 0.35
/* A gap of so many times the earlier one shows that the change has moved prices everywhere. */
#define FAR_GAPS 3
#define FOCUS_HOURS 4 /* on each side of a change */

/* Far from the optimum ramps hardly matter, so the first steps use the quick programme. */
static const StkAscent first_ascent = {
    .steps = 40, .first_size = 0.02, .last_size = 0.035, .effort = STK_PLAN_RELAXED};
static const StkAscent plain_ascent = {
    .steps = 60, .first_size = 0.035, .last_size = 0.002, .effort = STK_PLAN_NEARBY};
/* An earlier run's multipliers are nearly right away from the change, and its leaves hold only at
 * the prices that they give the borders of stages. */
static const StkAscent focused_ascent = {.steps = 100,
                                         .first_size = 0.02,
                                         .last_size = 0.0003,
                                         .effort = STK_PLAN_NEARBY,
                                         .adds_cuts = TRUE,
                                         .size_elsewhere = 1e-7};
static const StkAscent patient_ascent = {.steps = 400,
                                         .first_size = 0.02,
                                         .last_size = 0.0004,
                                         .effort = STK_PLAN_NEARBY,
                                         .adds_cuts = TRUE};
static const StkAscent resumed_ascent = {
    .steps = 30, .first_size = 0.015, .last_size = 0.002, .effort = STK_PLAN_NEARBY};
static const StkAscent one_proof = {
    .steps = 1, .first_size = 1e-6, .last_size = 1e-6, .effort = STK_PLAN_EXACT};

/* Each takes longer than the last. */
static const StkRepairEffort quick_repairs[] = {
    {.margin_hours = 3},
    {.margin_hours = 5, .steps = 15, .n_augmented = 1, .growth = 1.25},
    {.margin_hours = 12, .steps = 30, .n_augmented = 1, .growth = 1.25},
};
static const StkRepairEffort careful_repair = {
    .margin_hours = 12, .steps = 80, .adds_cuts = TRUE, .n_augmented = 2, .growth = 1.08};
static const StkRepairEffort wide_repairs[] = {
    {.margin_hours = 18, .steps = 120, .adds_cuts = TRUE, .n_augmented = 2, .growth = 1.08},
    {.margin_hours = 30, .steps = 120, .adds_cuts = TRUE, .n_augmented = 2, .growth = 1.08},
};

static gboolean has_stores(const StkDecomposition *self)
{
    return self->lagrangian->system->n_constraints > 0;
}

static gboolean is_large_fleet(const StkDecomposition *self)
{
    return self->subgradient->relaxation->n_leaders >= LARGE_FLEET &&
           !self->lagrangian->system->lazy.grid;
}

/* Their levels are held at the ends of a window, and a dispatch of the whole frees them. */
static gboolean has_large_stores(const StkDecomposition *self)
{
    return self->lagrangian->resources->stored_power > self->lagrangian->typical_size;
}

static void try_repair(StkRepair *repair, StkRepairEffort effort, StkSideJob job)
{
    stk_repair_try(repair, effort, job);
    if (stk_repair_wants_dispatch(repair))
        stk_repair_dispatch(repair);
}

static void try_repairs(StkRepair *repair, const StkRepairEffort *efforts, gsize count)
{
    for (gsize k = 0; k < count; k++)
        try_repair(repair, efforts[k], (StkSideJob){0});
}

void stk_open_cold(StkDecomposition *self)
{
    stk_decomposition_ascend(self, first_ascent);
    if (stk_search_start(self->search)) {
        g_autoptr(StkRepair) repair = stk_repair_new(self);
        try_repairs(repair, quick_repairs, G_N_ELEMENTS(quick_repairs));
        stk_repair_dispatch(repair);
    }
    /* The values of stored energy are found late, and a schedule made without them is poor and slow
     * to dispatch. */
    if (!stk_search_has_schedule(self->search) && !has_stores(self))
        stk_decomposition_augment(self, 1, HASTY_GROWTH);
    stk_decomposition_ascend(self, plain_ascent);
    if (has_stores(self) || is_large_fleet(self))
        stk_decomposition_augment(self, 1, HASTY_GROWTH);
    if (self->lagrangian->system->lazy.grid)
        stk_prove_with_duals(self->lagrangian, self->search);
}

typedef struct {
    StkForest *forest;
    double stretches;
} GrowthJob;

static void grow(gpointer data)
{
    const GrowthJob *growth = data;
    stk_forest_grow_for(growth->forest, growth->stretches);
}

/* There is no telling whether the schedule or the bound has more to gain, so both are worked on. */
static void repair_and_grow(StkSearch *search, StkRepair *repair, StkForest *forest)
{
    GrowthJob growth = {forest, FIRST_GROWTH};
    double before = INFINITY;
    for (gsize k = 0; stk_search_left_to_prove(search) < (1 - LEAST_TURN_SHARE) * before &&
                      !stk_search_should_stop(search);
         k++) {
        before = stk_search_left_to_prove(search);
        try_repair(repair, wide_repairs[k % G_N_ELEMENTS(wide_repairs)],
                   (StkSideJob){grow, &growth});
        growth.stretches += MORE_GROWTH;
    }
}

static gboolean is_far_from_proof(StkSearch *search)
{
    const StkResult *earlier = stk_search_start_run(search)->result;
    double loss = stk_search_best_loss(search);
    double usual = fmax(loss - stk_search_enough(search), fabs(earlier->value - earlier->bound));
    return !stk_search_should_stop(search) &&
           !(stk_search_absolute_gap(search) <= FAR_GAPS * usual);
}

/* Returns whether the change has turned out to be local. */
static gboolean mend_locally(StkDecomposition *self, StkForest *forest, StkRepair *repair)
{
    StkAscent ascent = focused_ascent;
    stk_repair_focus(repair, FOCUS_HOURS, &ascent);
    if (ascent.end > 0)
        stk_decomposition_ascend(self, ascent);
    int n_leaves = stk_resume_forest(self, forest, (StkFocus){ascent.first, ascent.end});
    if (n_leaves > 0)
        stk_forest_try(forest, SHORT_TRY);
    else
        try_repairs(repair, &careful_repair, 1);
    if (is_far_from_proof(self->search))
        try_repairs(repair, wide_repairs, G_N_ELEMENTS(wide_repairs));
    if (is_far_from_proof(self->search)) {
        stk_forest_clear(forest);
        return FALSE;
    }
    if (n_leaves == 0 && !stk_forest_has_stages(forest))
        stk_decomposition_ascend(self, patient_ascent);
    repair_and_grow(self->search, repair, forest);
    return TRUE;
}

/* Returns whether the change is local. */
static gboolean open_warm(StkDecomposition *self, StkForest *forest)
{
    g_autoptr(StkRepair) repair = stk_repair_new(self);
    gboolean is_local = stk_repair_is_local(repair);
    stk_decomposition_ascend(self, one_proof);
    /* There a quick schedule of the whole takes no longer than a wide repair, and is better. */
    gboolean is_quick_anyway = is_large_fleet(self) && !has_stores(self);
    try_repairs(repair, quick_repairs, G_N_ELEMENTS(quick_repairs) - is_quick_anyway);
    if (has_large_stores(self))
        stk_repair_dispatch(repair);
    if (!is_local || is_quick_anyway || !stk_search_has_schedule(self->search)) {
        stk_decomposition_ascend(self, resumed_ascent);
        stk_decomposition_augment(self, 1, HASTY_GROWTH);
    }
    is_local = is_local && mend_locally(self, forest, repair);
    stk_repair_dispatch(repair);
    return is_local;
}

gboolean stk_open_search(StkDecomposition *self, StkForest *forest)
{
    StkSearch *search = self->search;
    stk_solve_if_committed(self->lagrangian, search);
    if (stk_search_start(search) && stk_resume_load(self))
        return open_warm(self, forest);
    stk_open_cold(self);
    return FALSE;
}
