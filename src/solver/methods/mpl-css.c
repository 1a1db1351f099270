/* The modified priority list, then charged system search (Wu et al. 2017, algorithm 3). */
#include "solver/methods/charged-system.h"
#include "solver/methods/methods.h"
#include "solver/methods/mpl.h"
#include "solver/methods/sites.h"

#include <math.h>

/* Sites are searched side by side in batches, whose size must not depend on the threads. */
#define BATCH 16
#define LEAST_GAIN 1e-9
/* A loosening round accepts losses of up to this share of one unit's mean hourly cost. */
#define LOOSENESS 0.1

typedef struct {
    StkMplParameters mpl;
    double particles, iterations, patience, sites;
} Parameters;

typedef struct {
    const StkSite *site;
    StkDraft *draft;
    StkWorkspace *work;
    StkRandom ties; /* the same for every position, so that one always gives the same draft */
    double *position;
    double score;
} Probe;

typedef struct {
    const Parameters *parameters;
    const StkDraft *reference;
    Probe probes[BATCH];
} Batch;

static double score_position(const double *position, gpointer user_data)
{
    Probe *probe = user_data;
    if (stk_workspace_interrupted(probe->work))
        return INFINITY;
    probe->work->random = probe->ties;
    gsize trial = stk_draft_begin(probe->work);
    double score = stk_site_rearrange(probe->site, position, probe->draft, probe->work);
    stk_draft_undo(probe->draft, probe->work, trial);
    return score;
}

static double goal_for(const StkDraft *reference)
{
    return reference->score - LEAST_GAIN * fabs(reference->score);
}

static void search_site(int index, StkWorkspace *work, gpointer user_data)
{
    Batch *batch = user_data;
    Probe *probe = &batch->probes[index];
    g_autoptr(StkDraft) draft = stk_draft_copy(batch->reference);
    StkRandom random = stk_random_seeded(stk_random_bits(&work->random), 0);
    StkChargedSystem system = {stk_site_dimensions(work->rules, probe->site),
                               (int)batch->parameters->particles,
                               (int)batch->parameters->iterations,
                               score_position,
                               probe,
                               goal_for(draft)};
    *probe = (Probe){probe->site, draft, work, work->random, g_new0(double, system.n_dimensions)};
    probe->score = stk_charged_system_search(&system, &random, probe->position);
}

/* The reference may have changed since the probe, so its position is tried again. One that is as
 * good as the reference is taken too: the search then drifts along a plateau. */
static gboolean adopt(StkDraft *reference, StkWorkspace *work, const Probe *probe, double slack)
{
    double score = reference->score + slack;
    double goal = goal_for(reference);
    StkRandom own = work->random;
    work->random = probe->ties;
    gsize trial = stk_draft_begin(work);
    if (stk_site_rearrange(probe->site, probe->position, reference, work) <= score)
        stk_draft_keep(work);
    else
        stk_draft_undo(reference, work, trial);
    work->random = own;
    return stk_draft_score(reference, work) < goal;
}

/* Returns whether the reference gained. */
static gboolean search_batch(StkHeuristic *heuristic, const Parameters *parameters,
                             StkDraft *reference, const StkSite *sites, int count, double slack)
{
    Batch batch = {parameters, reference};
    for (int i = 0; i < count; i++)
        batch.probes[i] = (Probe){&sites[i], .score = INFINITY};
    stk_heuristic_for_each(heuristic, count, search_site, &batch);

    gboolean gained = FALSE;
    double score = reference->score + slack;
    for (int i = 0; i < count; i++) {
        if (batch.probes[i].score <= score)
            gained |= adopt(reference, heuristic->work, &batch.probes[i], slack);
        g_free(batch.probes[i].position);
    }
    stk_heuristic_note(heuristic, reference,
                       count * (int)parameters->particles * (int)parameters->iterations);
    return gained;
}

static double loosening_slack(const StkDraft *reference, StkWorkspace *work)
{
    const StkRules *rules = reference->rules;
    double running = 0;
    for (int u = 0; u < rules->n_units; u++)
        running += rules->units[u].average_cost * rules->units[u].high / rules->n_units;
    return LOOSENESS * stk_random_unit(&work->random) * fabs(running);
}

static void improve_by_charges(StkHeuristic *heuristic, gconstpointer record)
{
    const Parameters *parameters = record;
    StkWorkspace *work = heuristic->work;
    g_autoptr(StkDraft) best = stk_mpl_draft(heuristic, &parameters->mpl);
    stk_draft_score(best, work);
    g_autoptr(StkDraft) reference = stk_draft_copy(best);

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
        stk_draft_score(best, work);
        if (reference->score < goal_for(best)) {
            stk_draft_assign(best, reference);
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
    STK_MPL_PARAMETERS,
    STK_COUNT_PARAMETER(Parameters, particles, 5, 2, 100, N_("Particles"),
                        N_("The number of charged particles.")),
    STK_COUNT_PARAMETER(Parameters, iterations, 3, 1, 10000, N_("Iterations"),
                        N_("The most moves of the particles at one site.")),
    STK_COUNT_PARAMETER(Parameters, patience, 8, 1, 10000, N_("Patience"),
                        N_("How often the search may get stuck without a better schedule.")),
    STK_COUNT_PARAMETER(Parameters, sites, 15000, 1, 1e9, N_("Sites"),
                        N_("The most sites to search in all.")),
    STK_DISPATCH_PARAMETER,
};
static const StkRecordType parameters_type = STK_PARAMETERS_TYPE(Parameters, fields);

const StkMethod stk_method_mpl_css = {
    .name = "mpl-css",
    .summary = N_("The modified priority list, improved by charged system search"),
    .source = "Wu et al. 2017",
    .parameters = &parameters_type,
    .supports = stk_heuristic_supports,
    .run = run,
};
