/* The modified priority list, then charged system search (Wu et al. 2017, algorithm 3), with
 * additions. */
#include "solver/methods/priority/mpl-css.h"

#include "solver/methods/methods.h"
#include "solver/methods/priority/charged-system.h"
#include "solver/methods/priority/sites.h"

#include <math.h>

/* Sites are searched side by side in batches, whose size must not depend on the threads. */
#define BATCH 16
/* A smaller share of the cost is rounding. */
#define LEAST_GAIN 1e-9
/* A loosening round accepts losses of up to this share of one unit's mean hourly cost. */
#define LOOSENESS 0.1

typedef struct {
    const StkSite *site;
    StkSolution *solution;
    StkWorkspace *work;
    StkRandom ties; /* the same for every position, so that one always gives the same solution */
    double *position;
    double score;
} SiteSearch;

typedef struct {
    const StkMplCssParameters *parameters;
    const StkSolution *reference;
    SiteSearch probes[BATCH];
} SiteBatch;

static double score_position(const double *position, gpointer user_data)
{
    SiteSearch *probe = user_data;
    if (stk_workspace_interrupted(probe->work))
        return INFINITY;
    probe->work->random = probe->ties;
    gsize trial = stk_solution_begin(probe->work);
    double score = stk_site_rearrange(probe->site, position, probe->solution, probe->work);
    stk_solution_undo(probe->solution, probe->work, trial);
    return score;
}

static double goal_for(const StkSolution *reference)
{
    return reference->score - LEAST_GAIN * fabs(reference->score);
}

static void search_site(int index, StkWorkspace *work, gpointer user_data)
{
    SiteBatch *batch = user_data;
    SiteSearch *probe = &batch->probes[index];
    g_autoptr(StkSolution) solution = stk_solution_copy(batch->reference);
    StkRandom random = stk_random_seeded(stk_random_bits(&work->random), 0);
    StkChargedSystem system = {
        .n_dimensions = stk_site_dimensions(work->rules, probe->site),
        .n_particles = (int)batch->parameters->particles,
        .n_iterations = (int)batch->parameters->iterations,
        .loss = score_position,
        .user_data = probe,
        .goal = goal_for(solution),
    };
    *probe = (SiteSearch){probe->site, solution, work, work->random,
                          g_new0(double, system.n_dimensions)};
    probe->score = stk_charged_system_search(&system, &random, probe->position);
}

/* The reference may have changed since the probe, so its position is tried again. One that is as
 * good as the reference is taken too: the search then drifts along a plateau. */
static gboolean adopt(StkSolution *reference, StkWorkspace *work, const SiteSearch *probe,
                      double slack)
{
    double score = reference->score + slack;
    double goal = goal_for(reference);
    StkRandom own = work->random;
    work->random = probe->ties;
    gsize trial = stk_solution_begin(work);
    if (stk_site_rearrange(probe->site, probe->position, reference, work) <= score)
        stk_solution_keep(work);
    else
        stk_solution_undo(reference, work, trial);
    work->random = own;
    return stk_solution_score(reference, work) < goal;
}

/* Returns whether the reference gained. */
static gboolean search_batch(StkHeuristic *heuristic, const StkMplCssParameters *parameters,
                             StkSolution *reference, const StkSite *sites, int count, double slack)
{
    SiteBatch batch = {parameters, reference};
    for (int i = 0; i < count; i++)
        batch.probes[i] = (SiteSearch){&sites[i], .score = INFINITY};
    stk_heuristic_for_each(heuristic, count, search_site, &batch);

    gboolean gained = FALSE;
    double score = reference->score + slack;
    for (int i = 0; i < count; i++) {
        if (batch.probes[i].score <= score)
            gained |= adopt(reference, heuristic->work, &batch.probes[i], slack);
        g_free(batch.probes[i].position);
        stk_heuristic_count_iteration(heuristic, reference);
    }
    stk_heuristic_note(heuristic, reference,
                       count * (int)parameters->particles * (int)parameters->iterations);
    return gained;
}

static double loosening_slack(const StkSolution *reference, StkWorkspace *work)
{
    const StkRules *rules = reference->rules;
    double running = 0;
    for (int u = 0; u < rules->n_units; u++)
        running += rules->units[u].average_cost * rules->units[u].high / rules->n_units;
    return LOOSENESS * stk_random_unit(&work->random) * fabs(running);
}

static void improve_by_charges(StkHeuristic *heuristic, gconstpointer record)
{
    const StkMplCssParameters *parameters = record;
    if (heuristic->as_published) {
        stk_mpl_css_as_published(heuristic, parameters);
        return;
    }
    StkWorkspace *work = heuristic->work;
    g_autoptr(StkSolution) best = stk_mpl_solution(heuristic, &parameters->mpl);
    stk_solution_score(best, work);
    g_autoptr(StkSolution) reference = stk_solution_copy(best);

    double sites_left = parameters->sites;
    gboolean is_stuck = FALSE;
    for (int idle = 0;
         idle < parameters->patience && sites_left > 0 && stk_heuristic_continues(heuristic);) {
        double slack = is_stuck ? loosening_slack(reference, work) : 0;
        g_autoptr(GArray) sites = stk_sites_list(reference, work);
        gboolean gained = FALSE;
        for (guint i = 0; i < sites->len && sites_left > 0 && stk_heuristic_continues(heuristic);
             i += BATCH) {
            int count = (int)MIN(BATCH, sites->len - i);
            gained |= search_batch(heuristic, parameters, reference,
                                   &g_array_index(sites, StkSite, i), count, slack);
            sites_left -= count;
        }
        is_stuck = !is_stuck && !gained;
        stk_solution_score(best, work);
        if (reference->score < goal_for(best)) {
            stk_solution_assign(best, reference);
            idle = 0;
        }
        idle += is_stuck;
    }
}

static void run(StkSearch *search)
{
    stk_heuristic_run(search, improve_by_charges);
}

static const StkField fields[] = {
    STK_AS_PUBLISHED_PARAMETER,
    STK_MPL_PARAMETERS,
    STK_COUNT_PARAMETER(StkMplCssParameters, particles, 5, 2, 100, N_("Particles"),
                        N_("The number of charged particles.")),
    STK_COUNT_PARAMETER(StkMplCssParameters, iterations, 3, 1, 10000, N_("Iterations"),
                        N_("The most moves of the particles at one site.")),
    STK_COUNT_PARAMETER(StkMplCssParameters, patience, 8, 1, 10000, N_("Patience"),
                        N_("How often the search may get stuck without a better schedule.")),
    STK_COUNT_PARAMETER(StkMplCssParameters, sites, 15000, 1, 1e9, N_("Sites"),
                        N_("The most sites to search in all.")),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(StkMplCssParameters, fields);

const StkMethod stk_method_mpl_css = {
    .name = "mpl-css",
    .summary = N_("The modified priority list, improved by charged system search"),
    .source = "Wu et al. 2017",
    .parameters = &parameters_type,
    .published = STK_MPL_PUBLISHED " iterations=100",
    .additions = STK_MPL_ADDITIONS,
    .features = stk_heuristic_features,
    .run = run,
};
