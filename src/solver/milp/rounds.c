/* A job is solved in rounds. Each formulates what is still open, tightens the relaxation with
 * cuts, and then either fixes enough by reduced cost to begin again on a smaller programme, or
 * branches. If the tangents prove too coarse for the gap, the next round has more. So it has
 * if a solution breaks a lazy row. */
#include "solver/milp/dive.h"
#include "solver/milp/job.h"
#include "solver/milp/knapsack.h"
#include "solver/milp/zone-cuts.h"

#include <math.h>
#include <string.h>

#define MAX_CUT_PASSES 40
#define MAX_IDLE_PASSES 3
#define MAX_REFINEMENTS 30
/* A round that meets numerical trouble proves nothing. Other tangents usually avoid it. */
#define MAX_TROUBLES 4
/* The share of the open commitment that is worth a new round to be rid of. */
#define WORTH_A_ROUND 0.2
/* Outputs stay free for this many hours around the open part of a neighbourhood. */
#define THAWED_HOURS 3
/* A job begins with the lazy rows that the best schedule keeps by less than this share. */
#define LIKELY_ROW_MARGIN 0.02

typedef enum {
    ROUND_UNFINISHED,
    ROUND_SHRUNK,
    ROUND_SETTLED_AT_ROOT,
    ROUND_SETTLED_IN_TREE,
} RoundEnd;

static void separate(const StkJob *job, const double *solution, StkRows *cuts)
{
    stk_formulation_separate_tangents(job->formulation, solution, cuts);
    stk_separate_zone_cuts(job->formulation, solution, cuts);
    stk_separate_knapsacks(job->formulation->program, job->formulation->knapsacks,
                           stk_engine_lower(job->engine), stk_engine_upper(job->engine), solution,
                           cuts);
}

static void visit_node(const double *solution, StkRows *cuts, gpointer job)
{
    separate(job, solution, cuts);
    stk_job_try_heuristics_in_tree(job, solution);
}

static gboolean is_settled(const StkJob *job)
{
    return job->bound >= stk_job_cutoff(job);
}

static StkLpStatus solve_root(StkJob *job)
{
    g_autoptr(StkRows) cuts = stk_rows_new();
    double before = -INFINITY;
    for (int pass = 0, idle = 0;; pass++) {
        StkLpStatus status = stk_engine_relax_for_proof(job->engine);
        if (status != STK_LP_OPTIMAL)
            return status;
        double value = stk_engine_value(job->engine);
        stk_job_prove(value, job);
        idle = value - before < 0.01 * job->gap * fabs(value) ? idle + 1 : 0;
        before = value;
        stk_rows_clear(cuts);
        job->has_new_rows = !is_settled(job) &&
                            stk_formulation_add_broken_rows(
                                job->formulation, stk_engine_solution(job->engine), job->lazy_rows);
        if (job->has_new_rows)
            return STK_LP_UNKNOWN;
        if (!is_settled(job) && pass < MAX_CUT_PASSES && idle < MAX_IDLE_PASSES)
            separate(job, stk_engine_solution(job->engine), cuts);
        if (cuts->rows->len == 0)
            return status;
        if (pass % 4 == 3)
            stk_engine_drop_slack_cuts(job->engine);
        stk_engine_add_cuts(job->engine, cuts);
    }
}

static void fix_by_reduced_cost(StkJob *job)
{
    const StkProgram *program = job->formulation->program;
    job->ceiling = stk_job_cutoff(job);
    double room = job->ceiling - stk_engine_value(job->engine) + 1e-9 * fabs(job->ceiling) +
                  stk_search_resolution(job->search);
    for (int c = 0; c < (int)program->columns->len && room > 0; c++) {
        double lower = stk_engine_lower(job->engine)[c];
        double upper = stk_engine_upper(job->engine)[c];
        double reduced = stk_engine_reduced_cost(job->engine, c);
        if (stk_program_column(program, c)->kind == STK_COLUMN_REAL ||
            fabs(reduced) * (upper - lower) <= room)
            continue;
        double steps = floor(room / fabs(reduced));
        if (reduced > 0)
            stk_engine_set_bounds(job->engine, c, lower, lower + steps);
        else
            stk_engine_set_bounds(job->engine, c, upper - steps, upper);
    }
}

/* Carries what the engine's bounds have settled over to the next round. Returns its share of the
 * commitment columns. */
static double record_fixings(StkJob *job)
{
    int n_open = 0;
    int n_settled = 0;
    for (int g = 0; g < job->formulation->n_groups; g++) {
        const StkGroup *group = &job->formulation->groups[g];
        for (int t = 0; t < job->problem->n_periods; t++) {
            StkSum on = group->cells[t].on;
            if (on.count == 0)
                continue;
            gboolean is_on = stk_engine_lower(job->engine)[on.first] == group->size;
            gboolean is_off = stk_engine_upper(job->engine)[on.first] == 0;
            if (is_on || is_off)
                stk_job_fix_group(job, group, t, is_on);
            n_open++;
            n_settled += is_on || is_off;
        }
    }
    return n_open > 0 ? (double)n_settled / n_open : 0;
}

static RoundEnd shrink_or_branch(StkJob *job)
{
    g_ptr_array_set_size(job->latest, 0);
    g_ptr_array_add(job->latest,
                    stk_formulation_outputs(job->formulation, stk_engine_solution(job->engine)));
    stk_engine_drop_slack_cuts(job->engine);
    if (stk_engine_relax(job->engine) != STK_LP_OPTIMAL)
        return ROUND_UNFINISHED;
    fix_by_reduced_cost(job);
    if (record_fixings(job) > WORTH_A_ROUND)
        return ROUND_SHRUNK;
    StkTreeHooks hooks = {
        .general_cuts = !job->is_cautious,
        .cutoff = stk_job_cutoff,
        .found = stk_job_take_solution,
        .proved = stk_job_prove,
        .separate = visit_node,
        .user_data = job,
    };
    return stk_engine_branch(job->engine, &hooks) ? ROUND_SETTLED_IN_TREE : ROUND_UNFINISHED;
}

static RoundEnd solve_formulation(StkJob *job)
{
    StkLpStatus status = solve_root(job);
    if (status == STK_LP_INFEASIBLE)
        stk_job_prove(INFINITY, job);
    if (status == STK_LP_OPTIMAL && !is_settled(job) && !stk_job_try_heuristics_at_root(job))
        status = STK_LP_UNKNOWN;
    if (is_settled(job))
        return ROUND_SETTLED_AT_ROOT;
    if (status != STK_LP_OPTIMAL)
        return ROUND_UNFINISHED;
    if (!stk_solution_is_whole(job->formulation->program, stk_engine_solution(job->engine)))
        return shrink_or_branch(job);
    stk_job_take_solution(stk_engine_solution(job->engine), job);
    return ROUND_SETTLED_AT_ROOT;
}

/* The periods far from any in which the commitment is open or differs from the best schedule's. */
static guint8 *find_frozen_periods(const StkJob *job)
{
    const StkProblem *problem = job->problem;
    int margin = (int)ceil(THAWED_HOURS / problem->step);
    guint8 *frozen = g_malloc(problem->n_periods);
    memset(frozen, TRUE, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        gboolean is_open = FALSE;
        for (int i = 0; i < problem->n_units && !is_open; i++) {
            gsize at = (gsize)i * problem->n_periods + t;
            is_open = job->fixed[at] != (job->best->on[at] ? STK_FORCED_ON : STK_FORCED_OFF);
        }
        int first = MAX(0, t - margin);
        if (is_open)
            memset(frozen + first, FALSE, MIN(t + margin + 1, problem->n_periods) - first);
    }
    return frozen;
}

static StkFormulation *formulate(const StkJob *job)
{
    g_autofree guint8 *frozen = job->best && !job->is_proved ? find_frozen_periods(job) : NULL;
    g_autoptr(GPtrArray) touching = g_ptr_array_new();
    g_ptr_array_extend(touching, job->touching, NULL, NULL);
    g_ptr_array_extend(touching, job->latest, NULL, NULL);
    if (job->best)
        g_ptr_array_add(touching, job->best);
    StkFormulationOptions options = {
        .fixed = job->fixed,
        .merge_identical = TRUE,
        .tolerance = job->tolerance,
        .lazy_tangents = TRUE,
        .relaxes_exclusions = !job->has_overlapped,
        .touching = touching,
        .lazy_rows = job->lazy_rows,
        .frozen = frozen,
        .reference = job->best,
    };
    return stk_formulation_new(stk_search_system(job->search), &options, job->search);
}

static RoundEnd run_round(StkJob *job)
{
    job->has_new_rows = FALSE;
    g_autoptr(StkFormulation) formulation =
        stk_budget_is_spent(job->budget) ? NULL : formulate(job);
    if (!formulation)
        return ROUND_UNFINISHED;
    if (formulation->program->contradictory) {
        stk_job_prove(INFINITY, job);
        return ROUND_SETTLED_AT_ROOT;
    }
    g_autoptr(StkEngine) engine = stk_engine_new(formulation->program, job->budget);
    job->formulation = formulation;
    job->engine = engine;
    return solve_formulation(job);
}

gboolean stk_job_run(StkJob *job)
{
    job->tolerance = job->is_proved ? CLAMP(job->gap, 1e-9, 1e-3) / 10 : STK_NEIGHBOURHOOD_GAP;
    if (job->lazy_rows && job->best)
        stk_lazy_rows_add_broken_by(job->lazy_rows, stk_search_system(job->search), job->best,
                                    LIKELY_ROW_MARGIN, G_MAXINT);
    for (int refinements = 0, troubles = 0; refinements < MAX_REFINEMENTS; refinements++) {
        RoundEnd end;
        do
            end = run_round(job);
        while (end == ROUND_SHRUNK || (job->has_new_rows && !is_settled(job)));
        if (!job->is_proved)
            return end != ROUND_UNFINISHED;

        /* Cbc's cuts can go wrong by rounding. They are not believed when they leave no schedule,
         * and are the first suspect when the gap will not close. */
        gboolean is_doubted =
            job->bound == INFINITY && end == ROUND_SETTLED_IN_TREE && !job->is_cautious;
        if (is_doubted)
            job->bound = -INFINITY;
        if (is_settled(job))
            return TRUE;
        if (end == ROUND_UNFINISHED &&
            (++troubles == MAX_TROUBLES || stk_budget_is_spent(job->budget)))
            return FALSE;
        job->is_cautious |= is_doubted || end == ROUND_UNFINISHED || refinements >= 2;
        job->tolerance /= 4;
        while (job->latest->len > 0)
            g_ptr_array_add(job->touching, g_ptr_array_steal_index(job->latest, 0));
    }
    return FALSE;
}
