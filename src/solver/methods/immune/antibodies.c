#include "solver/methods/immune/antibodies.h"

#include "solver/methods/immune/repertoire.h"

#include <math.h>
#include <string.h>

StkAntibodyPool *stk_antibody_pool_new(StkHeuristic *heuristic, const StkRunCoding *coding,
                                       int size)
{
    StkPopulation *population = stk_population_new(heuristic, size, heuristic->blank);
    StkAntibodyPool *pool = g_new(StkAntibodyPool, 1);
    *pool = (StkAntibodyPool){
        .coding = coding,
        .members = g_new0(StkAntibody, population->size),
        .size = population->size,
        .population = population,
        .genes = g_new0(int, (gsize)population->size * coding->n_genes + 1),
    };
    for (int i = 0; i < pool->size; i++)
        pool->members[i] =
            (StkAntibody){pool->genes + (gsize)i * coding->n_genes, population->members[i]};
    return pool;
}

void stk_antibody_pool_free(StkAntibodyPool *pool)
{
    stk_population_free(pool->population);
    g_free(pool->members);
    g_free(pool->genes);
    g_free(pool);
}

static int compare_antibodies(gconstpointer a, gconstpointer b, gpointer user_data)
{
    double first = ((const StkAntibody *)a)->solution->score;
    double second = ((const StkAntibody *)b)->solution->score;
    return (first > second) - (first < second);
}

void stk_antibody_pool_rank(StkAntibodyPool *pool)
{
    stk_population_rank(pool->population, pool->size);
    g_qsort_with_data(pool->members, pool->size, sizeof *pool->members, compare_antibodies, NULL);
}

/* Between two antibodies a gene has an entropy of ln 2 if it differs, and else of 0 (equation 9),
 * and equation 10 takes the mean. Returns 0 as soon as the affinity falls below `threshold`. */
static double affinity_above(const int *a, const int *b, int n_genes, double threshold)
{
    double entropy_per_gene = G_LN2 / MAX(1, n_genes);
    int most = (int)fmin((1 / threshold - 1) / entropy_per_gene, n_genes);
    int n_different = 0;
    for (int gene = 0; gene < n_genes && n_different <= most; gene++)
        n_different += a[gene] != b[gene];
    return n_different <= most ? 1 / (1 + n_different * entropy_per_gene) : 0;
}

double stk_antibody_affinity(const int *a, const int *b, int n_genes)
{
    return affinity_above(a, b, n_genes, 0);
}

typedef struct {
    StkAntibodyPool *pool;
    double threshold;
} ConcentrationTask;

/* Equation 12. */
static void find_concentration(int index, StkWorkspace *work, gpointer user_data)
{
    const ConcentrationTask *task = user_data;
    const StkAntibodyPool *pool = task->pool;
    int n_alike = 0;
    for (int other = 0; other < pool->size; other++)
        n_alike += affinity_above(pool->members[index].genes, pool->members[other].genes,
                                  pool->coding->n_genes, task->threshold) > 0;
    pool->members[index].concentration = (double)n_alike / pool->size;
}

void stk_antibody_pool_assess(StkAntibodyPool *pool, double concentration_threshold,
                              double viability_threshold)
{
    stk_heuristic_for_each(pool->population->heuristic, pool->size, find_concentration,
                           &(ConcentrationTask){pool, concentration_threshold});

    /* Neither paper says what a suppressor cell is. Here it is the most concentrated antibody. */
    const StkAntibody *suppressor = pool->members;
    double sum = 0;
    for (const StkAntibody *member = pool->members; member < pool->members + pool->size; member++) {
        if (member->concentration >= suppressor->concentration)
            suppressor = member;
        sum += member->sufficiency;
    }
    /* Equation 13. */
    for (StkAntibody *member = pool->members; member < pool->members + pool->size; member++) {
        double suppression = affinity_above(member->genes, suppressor->genes, pool->coding->n_genes,
                                            viability_threshold);
        double crowd = member->concentration * sum;
        member->viability = crowd > 0 ? member->sufficiency * (1 - suppression) / crowd : 0;
    }
}

const StkAntibody *stk_antibody_pool_spin(const StkAntibodyPool *pool, StkWorkspace *work)
{
    gboolean has_weights = pool->population->wheel[pool->size - 1] > 0;
    return &pool->members[has_weights ? stk_population_spin(pool->population, work)
                                      : stk_random_below(&work->random, pool->size)];
}

void stk_antibody_assign(const StkRunCoding *coding, StkAntibody *antibody,
                         const StkAntibody *source)
{
    memcpy(antibody->genes, source->genes, coding->n_genes * sizeof *source->genes);
    stk_solution_assign(antibody->solution, source->solution);
}

void stk_antibody_encode(const StkRunCoding *coding, StkAntibody *antibody, const guint8 *on,
                         StkWorkspace *work)
{
    for (int u = 0; u < coding->rules->n_units; u++)
        stk_run_coding_encode(coding, u, on + (gsize)u * coding->rules->n_periods, antibody->genes);
    stk_run_coding_express(coding, antibody->genes, NULL, antibody->solution, work);
}

void stk_antibody_cross(int *a, int *b, gboolean both, int n_genes, StkRandom *random)
{
    int points[STK_CROSSOVER_POINTS];
    for (int i = 0; i < STK_CROSSOVER_POINTS; i++)
        points[i] = stk_random_below(random, n_genes + 1);
    for (int gene = 0; gene < n_genes; gene++) {
        if (!stk_lies_between_points(points, gene))
            continue;
        int own = a[gene];
        a[gene] = b[gene];
        if (both)
            b[gene] = own;
    }
}
