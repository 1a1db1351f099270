#include "solver/auto/master/bundle.h"

/* It ends once it is within this share of the gap from the best bound that it could have. */
#define PRECISION 0.01
/* These two are for a start from a mixture. Without one there is more to do. */
#define MOST_TURNS 50
#define CUT_ROUNDS 3
#define COLD_FACTOR 4

typedef struct {
    StkSubgradient *subgradient;
    StkSearch *search;
    double value; /* of the dual function in the middle of the box, but for rounding */
    double tolerance, enough;
    int turns_left;
} Bundle;

static gboolean must_end(const Bundle *self)
{
    return self->value > self->enough || self->turns_left <= 0 ||
           stk_search_interrupted(self->search);
}

/* Returns whether the master has done all that it can, and not just run out of room. */
static gboolean take_turns(Bundle *self, StkMaster *master)
{
    StkRelaxation *relaxation = self->subgradient->relaxation;
    double *multipliers = self->subgradient->multipliers;
    double step = relaxation->lagrangian->problem->step;
    do {
        double upper = stk_master_solve(master, multipliers) * step;
        if (upper - self->value < self->tolerance && !stk_master_is_held(master))
            return TRUE;
        stk_relaxation_evaluate(relaxation, multipliers, STK_PLAN_EXACT);
        double lower = upper - stk_master_add_plans(master) * step;
        if (lower > self->value - self->tolerance || lower > upper - self->tolerance) {
            self->value = lower;
            stk_master_move_box(master);
        }
        self->turns_left--;
    } while (!must_end(self) && !stk_master_is_full(master));
    return must_end(self);
}

/* What a typical unit costs in a tenth of the horizon. A wider gap is that of a poor schedule. */
static double widest_gap(const StkLagrangian *lagrangian)
{
    const StkProblem *problem = lagrangian->problem;
    return lagrangian->typical_price * lagrangian->typical_size * problem->n_periods *
           problem->step / 10;
}

StkMixture *stk_bundle_ascend(StkSubgradient *subgradient, StkSearch *search,
                              const StkMixture *start, double *work)
{
    StkRelaxation *relaxation = subgradient->relaxation;
    Bundle self = {subgradient, search, stk_subgradient_prove(subgradient, search),
                   .turns_left = MOST_TURNS * (start ? 1 : COLD_FACTOR)};
    if (isinf(self.value))
        return NULL;
    self.tolerance = PRECISION * fmin(stk_search_best_loss(search) - self.value,
                                      widest_gap(relaxation->lagrangian));
    self.enough = stk_search_enough(search) + self.tolerance;
    int rounds_left = CUT_ROUNDS * (start ? 1 : COLD_FACTOR);
    StkMixture *mixture = NULL;
    for (double before_cuts = -INFINITY;;) {
        g_autoptr(StkMaster) master =
            stk_master_new(relaxation, subgradient->multipliers, mixture ? mixture : start);
        gboolean is_done = take_turns(&self, master);
        *work += stk_master_work(master);
        g_clear_pointer(&mixture, stk_mixture_free);
        mixture = stk_master_mix(master);
        stk_master_read_box(master, subgradient->multipliers);
        if (!is_done)
            continue;
        if (must_end(&self) || rounds_left-- == 0 || self.value < before_cuts + self.tolerance)
            break;
        before_cuts = self.value;
        stk_cuts_renew(relaxation->cuts, subgradient->multipliers);
    }
    stk_subgradient_prove(subgradient, search);
    return mixture;
}
