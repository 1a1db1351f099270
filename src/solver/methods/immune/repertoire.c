#include "solver/methods/immune/repertoire.h"

#include "solver/methods/solution/repair.h"

#include <math.h>
#include <string.h>

/* Many mutations are undone by the minimum times, so a few are tried. */
#define MUTATION_DRAWS 8

StkRepertoire *stk_repertoire_new(StkPopulation *population, double concentration_threshold,
                                  double viability_threshold, double fitness_power)
{
    const StkRules *rules = population->heuristic->rules;
    int day_length = MIN(rules->n_periods, 24 * rules->periods_per_hour);
    int n_days = (rules->n_periods + day_length - 1) / day_length;
    int n_blocks = n_days * rules->n_units;
    StkRepertoire *repertoire = g_new(StkRepertoire, 1);
    *repertoire = (StkRepertoire){
        .population = population,
        .day_length = day_length,
        .n_days = n_days,
        .n_blocks = n_blocks,
        .blocks = g_new0(StkGeneBlock, (gsize)population->size * n_blocks),
        .n_genes = g_new0(int, population->size),
        .concentration = g_new0(double, population->size),
        .viability = g_new0(double, population->size),
        .concentration_threshold = concentration_threshold,
        .viability_threshold = viability_threshold,
        .fitness_power = fitness_power,
    };
    return repertoire;
}

void stk_repertoire_free(StkRepertoire *repertoire)
{
    g_free(repertoire->blocks);
    g_free(repertoire->n_genes);
    g_free(repertoire->concentration);
    g_free(repertoire->viability);
    g_free(repertoire);
}

static StkSpan span_of_day(const StkRepertoire *repertoire, const StkRules *rules, int day)
{
    int from = day * repertoire->day_length;
    return (StkSpan){from, MIN(rules->n_periods, from + repertoire->day_length)};
}

/* Genes beyond the day's end describe a shortest run, which appears if an earlier gene shrinks. */
static StkGeneBlock encode_block(const StkRepertoire *repertoire, const StkSolution *solution,
                                 int block)
{
    int unit = block / repertoire->n_days;
    StkSpan day = span_of_day(repertoire, solution->rules, block % repertoire->n_days);
    const guint8 *row = stk_solution_row(solution, unit);
    int shortest_run = MIN(solution->rules->units[unit].min_up, repertoire->day_length);
    StkGeneBlock genes = {0};
    for (int gene = 0, t = day.from; gene < STK_BLOCK_GENES; gene++) {
        int from = t;
        genes.n_used += from < day.to;
        while (t < day.to && row[t] == gene % 2)
            t++;
        genes.lengths[gene] = from < day.to ? t - from
                              : gene % 2    ? shortest_run
                                            : repertoire->day_length;
    }
    return genes;
}

static void decode_block(const StkGeneBlock *genes, StkSpan day, guint8 *row)
{
    memset(row + day.from, 0, day.to - day.from);
    for (int gene = 0, t = day.from; gene < STK_BLOCK_GENES && t < day.to; gene++) {
        memset(row + t, gene % 2, MIN(genes->lengths[gene], day.to - t));
        t += genes->lengths[gene];
    }
}

static const StkGeneBlock *blocks_of(const StkRepertoire *repertoire, int member)
{
    return repertoire->blocks + (gsize)member * repertoire->n_blocks;
}

static void encode_member(int member, StkWorkspace *work, gpointer user_data)
{
    StkRepertoire *repertoire = user_data;
    StkGeneBlock *blocks = repertoire->blocks + (gsize)member * repertoire->n_blocks;
    int n_genes = 0;
    for (int block = 0; block < repertoire->n_blocks; block++) {
        blocks[block] = encode_block(repertoire, repertoire->population->members[member], block);
        n_genes += blocks[block].n_used;
    }
    repertoire->n_genes[member] = n_genes;
}

void stk_repertoire_encode(StkRepertoire *repertoire)
{
    StkPopulation *population = repertoire->population;
    stk_heuristic_for_each(population->heuristic, population->size, encode_member, repertoire);
}

static int count_different_genes(const StkGeneBlock *a, const StkGeneBlock *b)
{
    int count = 0;
    for (int gene = 0; gene < MAX(a->n_used, b->n_used); gene++)
        count += a->lengths[gene] != b->lengths[gene];
    return count;
}

/* Equation 11, or 0 if that is below `threshold`. Between two antibodies a gene has an entropy of
 * ln 2 if it differs, and else of 0. */
static double affinity_above(const StkRepertoire *repertoire, int first, int second,
                             double threshold)
{
    const StkGeneBlock *a = blocks_of(repertoire, first);
    const StkGeneBlock *b = blocks_of(repertoire, second);
    double entropy_per_gene =
        G_LN2 / MAX(1, MAX(repertoire->n_genes[first], repertoire->n_genes[second]));
    int most = (int)fmin((1 / threshold - 1) / entropy_per_gene, G_MAXINT);
    int n_different = 0;
    StkSolution *const *members = repertoire->population->members;
    for (int u = 0; u < members[first]->rules->n_units && n_different <= most; u++) {
        if (members[first]->units[u].hash == members[second]->units[u].hash)
            continue;
        for (int block = u * repertoire->n_days; block < (u + 1) * repertoire->n_days; block++)
            n_different += count_different_genes(&a[block], &b[block]);
    }
    return n_different <= most ? 1 / (1 + n_different * entropy_per_gene) : 0;
}

/* Equation 12. */
static void find_concentration(int member, StkWorkspace *work, gpointer user_data)
{
    StkRepertoire *repertoire = user_data;
    int size = repertoire->population->size;
    int n_alike = 0;
    for (int other = 0; other < size; other++)
        n_alike +=
            affinity_above(repertoire, member, other, repertoire->concentration_threshold) > 0;
    repertoire->concentration[member] = (double)n_alike / size;
}

void stk_repertoire_assess(StkRepertoire *repertoire)
{
    StkPopulation *population = repertoire->population;
    stk_repertoire_encode(repertoire);
    stk_heuristic_for_each(population->heuristic, population->size, find_concentration, repertoire);

    int suppressor = 0;
    for (int i = 1; i < population->size; i++) {
        if (repertoire->concentration[i] >= repertoire->concentration[suppressor])
            suppressor = i;
    }
    /* Equation 13, with the most concentrated antibody as the suppressor cell. */
    for (int i = 0; i < population->size; i++) {
        double suppression =
            affinity_above(repertoire, i, suppressor, repertoire->viability_threshold);
        double sufficiency = pow(stk_population_fitness(population, i), repertoire->fitness_power);
        repertoire->viability[i] = sufficiency * (1 - suppression) /
                                   fmax(repertoire->concentration[i], 1.0 / population->size);
    }
}

gboolean stk_lies_between_points(const int *points, int gene)
{
    int n_before = 0;
    for (int i = 0; i < STK_CROSSOVER_POINTS; i++)
        n_before += points[i] <= gene;
    return n_before % 2;
}

void stk_repertoire_cross(const StkRepertoire *repertoire, StkSolution *child, StkWorkspace *work,
                          int first, int second)
{
    const StkRules *rules = child->rules;
    StkSolution *const *members = repertoire->population->members;
    int points[STK_CROSSOVER_POINTS];
    for (int i = 0; i < STK_CROSSOVER_POINTS; i++) {
        int block = stk_random_below(&work->random, repertoire->n_blocks);
        points[i] = block * STK_BLOCK_GENES +
                    stk_random_below(&work->random, blocks_of(repertoire, first)[block].n_used);
    }

    stk_solution_assign(child, members[first]);
    for (int u = 0; u < rules->n_units; u++) {
        if (child->units[u].hash == members[second]->units[u].hash)
            continue;
        memcpy(work->row, stk_solution_row(child, u), rules->n_periods);
        for (int day = 0; day < repertoire->n_days; day++) {
            int block = u * repertoire->n_days + day;
            const StkGeneBlock *own = &blocks_of(repertoire, first)[block];
            const StkGeneBlock *other = &blocks_of(repertoire, second)[block];
            StkGeneBlock genes = *own;
            for (int gene = 0; gene < STK_BLOCK_GENES; gene++) {
                if (genes.lengths[gene] != other->lengths[gene] &&
                    stk_lies_between_points(points, block * STK_BLOCK_GENES + gene))
                    genes.lengths[gene] = other->lengths[gene];
            }
            if (memcmp(&genes, own, sizeof genes) != 0)
                decode_block(&genes, span_of_day(repertoire, rules, day), work->row);
        }
        stk_solution_set_nearest_row(child, work, u, (StkRowPreference){.state = 1});
    }
    stk_repair(child, work, STK_GREED_EFFICIENT, -1);
}

void stk_repertoire_mutate(const StkRepertoire *repertoire, StkSolution *solution,
                           StkWorkspace *work, StkGeneMutation mutation)
{
    for (int draw = 0; draw < MUTATION_DRAWS; draw++) {
        int block = stk_random_below(&work->random, repertoire->n_blocks);
        int unit = block / repertoire->n_days;
        StkSpan day = span_of_day(repertoire, solution->rules, block % repertoire->n_days);
        StkGeneBlock genes = encode_block(repertoire, solution, block);
        int gene = stk_random_below(&work->random, genes.n_used);
        mutation(&genes, gene, repertoire->day_length, work);

        memcpy(work->row, stk_solution_row(solution, unit), solution->rules->n_periods);
        decode_block(&genes, day, work->row);
        /* A run that has become too short is dropped or lengthened, by the toss of a coin. */
        StkRowPreference preference = {.state = stk_workspace_chance(work, 0.5),
                                       .lean_late = stk_workspace_chance(work, 0.5)};
        if (stk_solution_set_nearest_row(solution, work, unit, preference)) {
            if (!stk_repair(solution, work, STK_GREED_RANDOM, unit))
                stk_repair(solution, work, STK_GREED_STRICT, -1);
            return;
        }
    }
}
