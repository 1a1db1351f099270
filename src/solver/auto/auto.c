/* The order of `auto`'s moves: quick ones first, then ever more patient ones. Each move does
 * nothing once the gap is proved or the time is up. The amounts of work were fitted together on a
 * mix of fleets, and none of them bears on whether a result is true. */
#include "solver/auto/auto.h"

#include "solver/auto/augmented.h"
#include "solver/auto/forest.h"
#include "solver/auto/opening.h"
#include "solver/auto/resume.h"
#include "solver/auto/tree.h"

#include <glib/gi18n-lib.h>

/* Without a time limit the solver stops once it has tried every kind of move and this many rounds
 * in a row have closed less than this share of what is left to prove. */
#define STALL_ROUNDS 2
#define STALL_SHARE 0.1
/* Until this round, windows gain enough without Cbc. */
#define FIRST_BRANCHING_ROUND 2
/* Problems of up to this many distinct unit-periods go to Cbc whole. */
#define SMALL_PROBLEM 1000
#define TRIM_HOURS 12
/* A new schedule is worked on if its gap is within so many times the best one's. */
#define HOPEFUL_GAPS 1.6
#define USUAL_GROWTH 1.05 /* of the penalty */

/* Work for a patience of 1, which doubles every other round. Iterations are of the simplex. */
#define WHOLE_ITERATIONS 60000
#define EXACT_TREE_ADVANTAGE 8
#define WINDOW_FREE_CELLS 150
#define WINDOW_ITERATIONS 2000
#define PROOF_FREE_CELLS 1000
#define PROOF_ITERATIONS 5000
#define ROUND_STEPS 400
#define TREE_PATIENCE 2 /* stretches that may close less */
#define EXACT_TREE_PATIENCE 6
/* The second ascent with cuts gains about this share of the first, and each later one the second
 * share of the last. One goes before any search for schedules if it promises the third share of
 * what is left to prove. */
#define SECOND_ASCENT_SHARE 0.06
#define LATER_ASCENT_SHARE 0.35
#define PROMISING_SHARE 0.25
/* Before stages, no more than these shares count as left to prove: of the present gap, and of the
 * wanted one or else a usual one. Better multipliers give better schedules too. */
#define STAGED_AIM 0.3
#define WANTED_AIM 0.5
#define USUAL_GAP 0.001

/* New cuts have no price yet, so the steps begin long again. */
static const StkAscent cut_ascent = {.steps = 200,
                                     .first_size = 0.04,
                                     .last_size = 0.0004,
                                     .effort = STK_PLAN_NEARBY,
                                     .adds_cuts = TRUE};

static gboolean is_small(const StkDecomposition *self)
{
    return self->subgradient->relaxation->n_leaders * self->lagrangian->problem->n_periods <=
           SMALL_PROBLEM;
}

static void ascend_with_cuts(StkDecomposition *self, int steps, gboolean is_first)
{
    double before = self->subgradient->bound;
    StkAscent ascent = cut_ascent;
    ascent.steps = steps;
    ascent.first_size /= is_first ? 1 : 2;
    stk_decomposition_ascend(self, ascent);
    self->next_gain =
        (is_first ? SECOND_ASCENT_SHARE : LATER_ASCENT_SHARE) * (self->subgradient->bound - before);
}

/* Cbc and an exact tree do better than any ascent. The prices at the borders of stages stay as they
 * are planted, so they are worth getting right. */
static void ascend_while_promising(StkDecomposition *self, const StkForest *forest)
{
    StkSearch *search = self->search;
    if (is_small(self) || stk_tree_is_exact(stk_forest_whole_tree(forest)) ||
        stk_forest_has_stages(forest))
        return;
    double most_aim = WANTED_AIM * stk_search_allowed_gap(
                                       search, fmax(stk_search_options(search)->gap, USUAL_GAP),
                                       stk_search_best_loss(search));
    while (!stk_search_should_stop(search)) {
        double aim = fmax(stk_search_left_to_prove(search), 0);
        if (stk_forest_is_staged(forest) && stk_search_has_schedule(search))
            aim = fmin(aim, fmin(STAGED_AIM * stk_search_absolute_gap(search), most_aim));
        if (!(self->next_gain > PROMISING_SHARE * aim))
            return;
        ascend_with_cuts(self, ROUND_STEPS, FALSE);
    }
}

static gboolean goes_whole_to_cbc(const StkDecomposition *self)
{
    return is_small(self) || !stk_search_has_schedule(self->search);
}

static StkWindowSearch windows_for_round(const StkProblem *problem, int round, int patience)
{
    /* Lengths take turns, so that no edge between windows stays where it is. */
    static const double hours[] = {24, 48, 16, 36};
    int periods = (int)(hours[round % G_N_ELEMENTS(hours)] / problem->step);
    StkWindowSearch options = {.periods = CLAMP(problem->n_periods * 2 / 3, 2, periods),
                               .n_augmented = 3};
    if (round >= FIRST_BRANCHING_ROUND)
        options.branching = (StkBranching){.most_free = WINDOW_FREE_CELLS * MIN(patience, 4),
                                           .most_iterations = (gint64)WINDOW_ITERATIONS * patience};
    return options;
}

static void augment_and_trim(StkDecomposition *self)
{
    double before = stk_search_best_loss(self->search);
    stk_decomposition_augment(self, 2, USUAL_GROWTH);
    int periods = (int)ceil(TRIM_HOURS / self->lagrangian->problem->step);
    if (stk_search_best_loss(self->search) < before && !is_small(self))
        stk_decomposition_search_windows(self, (StkWindowSearch){.periods = MAX(periods, 2)});
}

/* Windows cannot undo a poor choice that lasts for days. A new schedule may have a better one,
 * which shows only once its own windows have been searched. Returns whether it is the better. */
static gboolean begin_afresh(StkDecomposition *self)
{
    StkSearch *search = self->search;
    const StkProblem *problem = self->lagrangian->problem;
    if (stk_search_should_stop(search))
        return FALSE;
    g_autoptr(StkSearch) fresh =
        stk_search_new_branch(search, problem, stk_search_options(search)->gap);
    stk_search_prove_bound(fresh, stk_search_best_bound(search));
    self->search = fresh;
    augment_and_trim(self);
    if (stk_search_absolute_gap(fresh) < HOPEFUL_GAPS * stk_search_absolute_gap(search))
        stk_decomposition_search_windows(self, windows_for_round(problem, 0, 1));
    self->search = search;
    gboolean is_better = stk_search_best_loss(fresh) < stk_search_best_loss(search);
    stk_search_adopt(search, fresh);
    return is_better;
}

static void play_round(StkDecomposition *self, StkForest *forest, int round)
{
    int patience = 1 << MIN(round / 2, 12);
    StkTree *tree = stk_forest_whole_tree(forest);
    gboolean is_exact = stk_tree_is_exact(tree);
    ascend_while_promising(self, forest);
    if (round == 0 && is_exact)
        stk_forest_grow(forest, 1);
    else if (round == 0 && !is_small(self))
        stk_forest_try(forest, 1);
    if (goes_whole_to_cbc(self)) {
        gint64 iterations = (gint64)WHOLE_ITERATIONS << MIN(2 * round, 30);
        /* Beside an exact tree Cbc seldom wins, but its cuts are strong on minimum powers. */
        if (is_exact && !self->lagrangian->resources->has_least_uses)
            iterations /= EXACT_TREE_ADVANTAGE;
        stk_decomposition_augment(self, 4, USUAL_GROWTH);
        stk_decomposition_branch(self,
                                 (StkBranching){.most_iterations = iterations, .rival = tree});
    }
    gboolean begins_afresh = round % 2 == 1 && stk_forest_is_staged(forest);
    if (!begins_afresh || !begin_afresh(self))
        stk_decomposition_search_windows(
            self, windows_for_round(self->lagrangian->problem, round, patience));
    if (round % 2 == 1 && !begins_afresh)
        augment_and_trim(self);
    if (round % 2 == 0 && !is_exact && !stk_forest_has_stages(forest) &&
        (round > 0 || !stk_forest_is_staged(forest)))
        ascend_with_cuts(self, ROUND_STEPS * MIN(patience, 8), FALSE);
    if (round > 0 || is_exact || stk_forest_is_staged(forest))
        stk_forest_grow(forest, (is_exact ? EXACT_TREE_PATIENCE : TREE_PATIENCE) * patience);
    if (round % 2 == 1)
        stk_decomposition_branch(
            self, (StkBranching){.most_free = PROOF_FREE_CELLS * patience,
                                 .most_iterations = (gint64)PROOF_ITERATIONS * patience,
                                 .only_for_proof = TRUE,
                                 .rival = tree});
}

static void play_rounds(StkDecomposition *self, StkForest *forest, int first_round)
{
    StkSearch *search = self->search;
    if (stk_search_should_stop(search))
        return;
    double gap_before = stk_search_left_to_prove(search);
    for (int round = first_round, idle = 0; !stk_search_should_stop(search); round++) {
        play_round(self, forest, round);
        idle++;
        if (stk_search_left_to_prove(search) < (1 - STALL_SHARE) * gap_before) {
            gap_before = stk_search_left_to_prove(search);
            idle = 0;
        }
        gboolean tried_all = round > FIRST_BRANCHING_ROUND || goes_whole_to_cbc(self);
        if (tried_all && idle >= STALL_ROUNDS && isinf(stk_search_seconds_left(search))) {
            stk_search_note_stall(search);
            return;
        }
    }
}

static StkDecomposition *decompose(StkSearch *search)
{
    return stk_decomposition_new(search,
                                 stk_random_seeded((guint64)stk_search_options(search)->seed, 0));
}

static void run_auto(StkSearch *search)
{
    g_autoptr(StkDecomposition) self = decompose(search);
    g_autoptr(StkForest) forest = stk_forest_new(self);
    gboolean was_mended = stk_open_search(self, forest);
    if (!was_mended) {
        ascend_with_cuts(self, cut_ascent.steps, TRUE);
        ascend_while_promising(self, forest);
        augment_and_trim(self);
    }
    /* The earlier run has searched the windows that the change does not reach. */
    play_rounds(self, forest, was_mended && stk_forest_has_stages(forest));
    stk_resume_save(self, forest, was_mended);
}

double stk_auto_prove_bound(StkSearch *search)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autoptr(StkSearch) branch = stk_search_new_branch(search, problem, 1e-4);
    stk_search_limit_time(branch, stk_search_seconds_left(search) / 3);
    g_autoptr(StkDecomposition) self = decompose(branch);
    stk_open_cold(self);
    ascend_with_cuts(self, ROUND_STEPS, TRUE);
    g_autoptr(StkForest) forest = stk_forest_new(self);
    if (is_small(self))
        play_round(self, forest, 0);
    return MIN(stk_search_bound(branch), stk_search_best_loss(branch));
}

static StkFeatures features(void)
{
    return STK_FEATURES_COSTS | STK_FEATURE_NO_RESERVE | STK_FEATURE_RESERVE_SHORTFALL |
           stk_system_features();
}

const StkMethod stk_method_auto = {
    .name = "auto",
    .summary = N_("Prices, local search and Cbc together; proves its gap"),
    .proves_bound = TRUE,
    .features = features,
    .run = run_auto,
};
