/* A task is solved in rounds. Each formulates what is still open, tightens the relaxation with
 * cuts, and then either fixes enough by reduced cost to begin again on a smaller programme, or
 * branches. If the tangents prove too coarse for the gap, the next round has more. */
#include "solver/milp/milp.h"

#include "model/error.h"
#include "solver/diagnose.h"
#include "solver/milp/dive.h"
#include "solver/milp/formulation.h"
#include "solver/milp/knapsack.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

#define MAX_UNIT_PERIODS 250000
#define MAX_CUT_ROUNDS 40
#define MAX_REFINEMENTS 30
#define SMALLEST_GAP 1e-9
/* A neighbourhood search looks for any gain, however wide the search's own gap. */
#define NEIGHBOURHOOD_GAP 1e-5
#define NEIGHBOURHOOD_NODES 100
/* Outputs stay free for this many hours around the open part of a neighbourhood. */
#define THAWED_HOURS 3

typedef struct {
    StkSearch *search;
    const StkProblem *problem;
    StkBudget *budget;
    int depth;
    gint8 *fixed;
    gboolean is_proved; /* whether what is fixed cuts off nothing below `ceiling` */
    double ceiling;
    double gap, tolerance;

    /* Its own record of the best schedule, so that other threads cannot change its course. */
    double loss;
    StkSchedule *best;
    GPtrArray *touching;
    guint keep;
    double bound;
    gboolean has_dived;
    double loss_at_neighbourhood;
    gboolean is_cautious; /* without Cbc's cuts, to confirm that no schedule exists */

    StkFormulation *formulation;
    StkEngine *engine;
} Job;

typedef enum {
    ROUND_STOPPED,
    ROUND_SHRUNK,
    ROUND_COMPLETE,
} RoundEnd;

static gboolean run_job(Job *job);

static gsize count_cells(const StkProblem *problem)
{
    return (gsize)problem->n_units * problem->n_periods;
}

/* A schedule that is no better than this would not be worth finding. */
static double cutoff(const Job *job)
{
    if (!isfinite(job->loss))
        return job->ceiling;
    return MIN(job->loss - 0.99 * (job->gap * fabs(job->loss) + 1e-6), job->ceiling);
}

static void prove(double bound, gpointer user_data)
{
    Job *job = user_data;
    job->bound = MAX(job->bound, MIN(bound, MIN(job->ceiling, job->loss)));
    if (job->is_proved && isfinite(job->bound))
        stk_search_prove_bound(job->search, job->bound);
}

static void keep_if_better(Job *job, const StkSchedule *schedule, double loss)
{
    if (loss >= job->loss)
        return;
    g_clear_pointer(&job->best, stk_schedule_free);
    job->best = stk_schedule_copy(schedule);
    job->loss = loss;
}

/* The solution as it stands is offered too, since it is at hand if the dispatch is cut short. */
static double take_solution(const double *solution, gpointer user_data)
{
    Job *job = user_data;
    StkSchedule *found = stk_formulation_schedule(job->formulation, solution);
    StkSchedule *dispatched = stk_schedule_copy(found);
    double loss = stk_search_dispatch_and_offer(job->search, dispatched);
    keep_if_better(job, dispatched, loss);
    keep_if_better(job, found, stk_search_offer(job->search, found));
    g_ptr_array_add(job->touching, found);
    g_ptr_array_add(job->touching, isfinite(loss) ? dispatched : stk_schedule_copy(found));
    if (!isfinite(loss))
        stk_schedule_free(dispatched);
    return cutoff(job);
}

static void separate(const double *solution, StkRows *cuts, gpointer user_data)
{
    Job *job = user_data;
    stk_formulation_separate_tangents(job->formulation, solution, cuts);
    stk_separate_knapsacks(job->formulation->knapsacks, stk_engine_lower(job->engine),
                           stk_engine_upper(job->engine), solution, cuts);
}

static StkLpStatus solve_root(Job *job)
{
    g_autoptr(StkRows) cuts = stk_rows_new();
    double before = -INFINITY;
    for (int round = 0, idle = 0;; round++) {
        StkLpStatus status = stk_engine_relax(job->engine);
        if (status != STK_LP_OPTIMAL)
            return status;
        double value = stk_engine_value(job->engine);
        prove(value, job);
        idle = value - before < 0.01 * job->gap * fabs(value) ? idle + 1 : 0;
        before = value;
        if (value >= cutoff(job) || round == MAX_CUT_ROUNDS || idle == 3)
            return status;
        stk_rows_clear(cuts);
        separate(stk_engine_solution(job->engine), cuts, job);
        if (cuts->rows->len == 0)
            return status;
        if (round % 4 == 3)
            stk_engine_drop_slack_cuts(job->engine);
        stk_engine_add_cuts(job->engine, cuts);
    }
}

static void fix_group(const Job *job, const StkGroup *group, int t, StkForced state, gint8 *fixed)
{
    for (int m = 0; m < group->size; m++)
        fixed[(gsize)g_array_index(group->members, int, m) * job->problem->n_periods + t] = state;
}

static void fix_by_reduced_cost(Job *job)
{
    const StkProgram *program = job->formulation->program;
    double room = cutoff(job) - stk_engine_value(job->engine);
    if (!isfinite(room))
        return;
    job->ceiling = cutoff(job);
    room += 1e-9 * fabs(job->ceiling) + 1e-7;
    g_autofree double *reduced =
        g_memdup2(stk_engine_reduced_costs(job->engine), sizeof(double) * program->columns->len);
    for (int c = 0; c < (int)program->columns->len; c++) {
        double lower = stk_engine_lower(job->engine)[c];
        double upper = stk_engine_upper(job->engine)[c];
        if (stk_program_column(program, c)->kind == STK_COLUMN_REAL ||
            fabs(reduced[c]) * (upper - lower) <= room)
            continue;
        double steps = floor(room / fabs(reduced[c]));
        if (reduced[c] > 0)
            stk_engine_set_bounds(job->engine, c, lower, lower + steps);
        else
            stk_engine_set_bounds(job->engine, c, upper - steps, upper);
    }
}

/* Carries what the engine's bounds have settled over to the next round. Returns its share of the
 * commitment columns. */
static double record_fixings(Job *job)
{
    int n_open = 0;
    int n_settled = 0;
    for (int g = 0; g < job->formulation->n_groups; g++) {
        const StkGroup *group = &job->formulation->groups[g];
        for (int t = 0; t < job->problem->n_periods; t++) {
            StkQuantity on = group->cells[t].on;
            if (on.count == 0)
                continue;
            gboolean is_on = stk_engine_lower(job->engine)[on.first] == group->size;
            gboolean is_off = stk_engine_upper(job->engine)[on.first] == 0;
            if (is_on || is_off)
                fix_group(job, group, t, is_on ? STK_FORCED_ON : STK_FORCED_OFF, job->fixed);
            n_open++;
            n_settled += is_on || is_off;
        }
    }
    return n_open > 0 ? (double)n_settled / n_open : 0;
}

static void init_job(Job *job, StkSearch *search, StkBudget *budget, const gint8 *fixed)
{
    const StkProblem *problem = stk_search_problem(search);
    *job = (Job){
        .search = search,
        .problem = problem,
        .budget = budget,
        .fixed = g_malloc(count_cells(problem) + 1),
        .ceiling = INFINITY,
        .gap = MAX(stk_search_options(search)->gap, SMALLEST_GAP),
        .loss = INFINITY,
        .touching = g_ptr_array_new_with_free_func((GDestroyNotify)stk_schedule_free),
        .bound = -INFINITY,
        .loss_at_neighbourhood = INFINITY,
    };
    for (gsize k = 0; k < count_cells(problem); k++)
        job->fixed[k] = (gint8)(fixed ? fixed[k] : STK_FORCED_FREE);
}

static void clear_job(Job *job)
{
    g_free(job->fixed);
    g_clear_pointer(&job->best, stk_schedule_free);
    g_ptr_array_unref(job->touching);
}

/* Searches where the relaxation and the best schedule differ (Danna, Rothberg and Le Pape 2005). */
static void search_neighbourhood(Job *job)
{
    int n_periods = job->problem->n_periods;
    StkBudget budget = *job->budget;
    budget.nodes = MIN(budget.nodes, NEIGHBOURHOOD_NODES);
    Job child;
    init_job(&child, job->search, &budget, job->fixed);
    child.depth = job->depth + 1;
    child.gap = MIN(job->gap, NEIGHBOURHOOD_GAP);
    keep_if_better(&child, job->best, job->loss);
    for (int g = 0; g < job->formulation->n_groups; g++) {
        const StkGroup *group = &job->formulation->groups[g];
        for (int t = 0; t < n_periods; t++) {
            double relaxed =
                stk_quantity_value(group->cells[t].on, stk_engine_solution(job->engine));
            int count = 0;
            for (int m = 0; m < group->size; m++)
                count +=
                    job->best->on[(gsize)g_array_index(group->members, int, m) * n_periods + t];
            if (fabs(relaxed - count) < 1e-3 && count % group->size == 0)
                fix_group(job, group, t, count ? STK_FORCED_ON : STK_FORCED_OFF, child.fixed);
        }
    }
    run_job(&child);
    keep_if_better(job, child.best, child.loss);
    job->budget->iterations = budget.iterations;
    clear_job(&child);
}

/* Leaves the relaxation solved, unless it fails. */
static gboolean run_heuristics(Job *job)
{
    if (!job->has_dived && (!job->best || job->depth > 0)) {
        job->has_dived = TRUE;
        g_autofree double *solution = stk_dive(job->engine, job->formulation->program, cutoff(job),
                                               INFINITY * fabs(stk_engine_value(job->engine)));
        if (solution)
            take_solution(solution, job);
        if (stk_engine_relax(job->engine) != STK_LP_OPTIMAL)
            return FALSE;
    }
    while (job->is_proved && job->loss < job->loss_at_neighbourhood &&
           stk_engine_value(job->engine) < cutoff(job)) {
        job->loss_at_neighbourhood = job->loss;
        search_neighbourhood(job);
    }
    return TRUE;
}

static RoundEnd solve_formulation(Job *job)
{
    StkLpStatus status = solve_root(job);
    if (status == STK_LP_INFEASIBLE) {
        prove(INFINITY, job);
        return ROUND_COMPLETE;
    }
    if (status != STK_LP_OPTIMAL || (job->bound < cutoff(job) && !run_heuristics(job)))
        return ROUND_STOPPED;
    if (job->bound >= cutoff(job))
        return ROUND_COMPLETE;
    const double *solution = stk_engine_solution(job->engine);
    if (stk_solution_is_whole(job->formulation->program, solution)) {
        take_solution(solution, job);
        return ROUND_COMPLETE;
    }

    g_autoptr(StkSchedule) outputs = stk_formulation_outputs(job->formulation, solution);
    {
        stk_engine_drop_slack_cuts(job->engine);
        stk_engine_relax(job->engine);
    }
    fix_by_reduced_cost(job);
    if (record_fixings(job) > 0.2) {
        g_ptr_array_set_size(job->touching, job->keep);
        g_ptr_array_add(job->touching, g_steal_pointer(&outputs));
        return ROUND_SHRUNK;
    }
    StkBranching branching = {
        .cutoff = cutoff(job),
        .general_cuts = !job->is_cautious,
        .found = take_solution,
        .proved = prove,
        .separate = separate,
        .user_data = job,
    };
    return stk_engine_branch(job->engine, &branching) ? ROUND_COMPLETE : ROUND_STOPPED;
}

/* The periods far from any in which the commitment is open or differs from the best schedule's. */
static guint8 *find_frozen_periods(const Job *job)
{
    const StkProblem *problem = job->problem;
    if (job->is_proved || !job->best)
        return NULL;
    int margin = (int)ceil(THAWED_HOURS / problem->step);
    guint8 *frozen = g_malloc(problem->n_periods);
    memset(frozen, TRUE, problem->n_periods);
    for (int t = 0; t < problem->n_periods; t++) {
        gboolean is_open = FALSE;
        for (int i = 0; i < problem->n_units && !is_open; i++) {
            gsize at = (gsize)i * problem->n_periods + t;
            is_open = job->fixed[at] != job->best->on[at];
        }
        for (int k = MAX(0, t - margin); is_open && k <= MIN(t + margin, problem->n_periods - 1);
             k++)
            frozen[k] = FALSE;
    }
    return frozen;
}

static RoundEnd run_round(Job *job)
{
    g_autofree guint8 *frozen = find_frozen_periods(job);
    if (job->best)
        g_ptr_array_add(job->touching, stk_schedule_copy(job->best));
    StkFormulationOptions options = {
        .fixed = job->fixed,
        .merge_identical = TRUE,
        .tolerance = job->tolerance,
        .lazy_tangents = 1,
        .touching = job->touching,
        .frozen = frozen,
        .reference = job->best,
    };
    g_autoptr(StkFormulation) formulation =
        stk_formulation_new(job->problem, &options, job->search);
    if (!formulation || stk_budget_is_spent(job->budget))
        return ROUND_STOPPED;
    if (formulation->program->contradictory) {
        prove(INFINITY, job);
        return ROUND_COMPLETE;
    }
    g_autoptr(StkEngine) engine = stk_engine_new(formulation->program, job->budget);
    job->formulation = formulation;
    job->engine = engine;
    return solve_formulation(job);
}

static gboolean run_job(Job *job)
{
    job->tolerance = MIN(job->gap, 1e-3) * 0.1;
    if (!job->is_proved)
        job->tolerance = 1e-5;
    for (int refinements = 0; refinements < MAX_REFINEMENTS;) {
        RoundEnd end = run_round(job);
        if (end == ROUND_SHRUNK)
            continue;
        if (end == ROUND_STOPPED)
            return job->bound >= cutoff(job) && isfinite(job->bound);
        if (job->bound == INFINITY && !job->is_cautious) {
            job->is_cautious = TRUE;
            job->bound = -INFINITY;
        } else if (job->bound >= cutoff(job) - 1e-12 * fabs(job->loss) || job->bound == INFINITY ||
                   !job->is_proved) {
            return TRUE;
        }
        job->tolerance /= 4;
        job->keep = job->touching->len;
        job->is_cautious = job->is_cautious || refinements >= 2;
        refinements++;
    }
    return FALSE;
}

static gboolean search_should_stop(gpointer search)
{
    return stk_search_should_stop(search);
}

gboolean stk_milp_improve(StkSearch *search, const StkMilpTask *task)
{
    StkBudget budget = {
        .iterations = task->max_iterations > 0 ? task->max_iterations : G_MAXINT64,
        .nodes = task->max_nodes > 0 ? task->max_nodes : G_MAXINT64,
        .should_stop = search_should_stop,
        .user_data = search,
    };
    Job job;
    init_job(&job, search, &budget, task->fixed);
    job.is_proved = !task->fixed || task->fixing_is_proved;
    if (task->fixed && task->fixing_is_proved)
        job.ceiling = task->fixed_cutoff;
    if (!job.is_proved) {
        job.gap = MIN(job.gap, NEIGHBOURHOOD_GAP);
        job.depth = 1;
    }
    job.best = stk_search_copy_best(search);
    if (job.best)
        job.loss = stk_search_offer(search, job.best);

    gboolean is_exhausted = run_job(&job);
    if (is_exhausted && job.is_proved)
        stk_search_prove_bound(search, job.bound);
    clear_job(&job);
    return is_exhausted;
}

static gboolean supports(const StkProblem *problem, GError **error)
{
    if (count_cells(problem) <= MAX_UNIT_PERIODS)
        return TRUE;
    g_set_error(error, STK_ERROR, STK_ERROR_UNSUPPORTED,
                _("The method milp takes at most %d unit-periods, and this case has %d. Use auto."),
                MAX_UNIT_PERIODS, (int)count_cells(problem));
    return FALSE;
}

static void run(StkSearch *search)
{
    const StkSchedule *start = stk_search_start(search);
    if (stk_plainly_infeasible(stk_search_problem(search)))
        stk_search_prove_bound(search, INFINITY);
    else if (start)
        stk_search_offer_commitment(search, start->on);
    stk_milp_improve(search, &(StkMilpTask){0});
}

const StkMethod stk_method_milp = {
    .name = "milp",
    .summary = N_("The whole model as a mixed-integer programme on Cbc, with a proved bound"),
    .proves_bound = TRUE,
    .supports = supports,
    .run = run,
};
