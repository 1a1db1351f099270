/* The hybrid artificial immune system as Lakshmi and Vasantharathna 2013 give it (section 3.2). It
 * has neither repair nor penalty: an infeasible antibody ranks last and has no fitness. */
#include "solver/methods/immune/antibodies.h"
#include "solver/methods/immune/clonal.h"

#include <math.h>

typedef struct {
    const StkClonalParameters *parameters;
    const StkRunCoding *coding;
    StkAntibodyPool *antibodies, *offspring, *clones;
    int *edited; /* the members, from the least viable */
} ClonalSystem;

/* Equations 10 to 13: a random length from the minimum time up to the time that remains. */
static void draw_cycle(const StkRunCoding *coding, int *genes, int gene, StkWorkspace *work)
{
    int remaining = coding->rules->n_periods;
    for (int k = coding->first_gene[coding->unit_of_gene[gene]]; k < gene; k++)
        remaining -= genes[k];
    int shortest = stk_run_coding_shortest(coding, gene);
    genes[gene] = remaining > shortest
                      ? shortest + stk_random_below(&work->random, remaining - shortest + 1)
                      : MAX(0, remaining);
}

static void generate_antibody(const StkRunCoding *coding, StkAntibody *antibody, StkWorkspace *work)
{
    for (int gene = 0; gene < coding->n_genes; gene++)
        draw_cycle(coding, antibody->genes, gene, work);
    stk_run_coding_express(coding, antibody->genes, NULL, antibody->solution, work);
}

/* Step 2. */
static void generate_initial(int index, StkWorkspace *work, gpointer user_data)
{
    const ClonalSystem *system = user_data;
    const StkSolution *start = system->antibodies->population->heuristic->start;
    if (index == 0 && start != NULL)
        stk_antibody_encode(system->coding, system->antibodies->members, start->on, work);
    else
        generate_antibody(system->coding, &system->antibodies->members[index], work);
}

/* Step 3, which leaves a roulette wheel by fitness (equation 20). */
static void evaluate_fitness(StkAntibodyPool *pool)
{
    stk_antibody_pool_rank(pool);
    double *fitness = pool->population->wheel;
    for (int i = 0; i < pool->size; i++)
        fitness[i] = pool->members[i].sufficiency = stk_published_fitness(
            pool->members[i].solution->score, pool->members[0].solution->score);
    stk_population_weigh(pool->population, fitness);
}

/* The paper names no operator, so each gene is drawn afresh with a chance of `rate`. */
static void mutate(const StkRunCoding *coding, StkAntibody *child, const StkAntibody *parent,
                   double rate, StkWorkspace *work)
{
    for (int gene = 0; gene < coding->n_genes; gene++) {
        if (stk_workspace_chance(work, rate))
            draw_cycle(coding, child->genes, gene, work);
    }
    stk_run_coding_express(coding, child->genes, parent->genes, child->solution, work);
}

/* Step 4: one child of the genetic stage. */
static void breed_offspring(int index, StkWorkspace *work, gpointer user_data)
{
    const ClonalSystem *system = user_data;
    StkAntibody *child = &system->offspring->members[index];
    const StkAntibody *first = stk_antibody_pool_spin(system->antibodies, work);
    const StkAntibody *second = stk_antibody_pool_spin(system->antibodies, work);
    stk_antibody_assign(system->coding, child, first);
    stk_antibody_cross(child->genes, second->genes, FALSE, system->coding->n_genes, &work->random);
    mutate(system->coding, child, first, system->parameters->mutation, work);
}

static void clone_and_hypermutate(int index, StkWorkspace *work, gpointer user_data)
{
    const ClonalSystem *system = user_data;
    const StkAntibodyPool *pool = system->antibodies;
    /* Step 5. Equation 24 would give the fitter fewer clones, against its text, so an antibody's
     * share of the clones is its share of the fitness. */
    const double *wheel = pool->population->wheel;
    double mark = (index + 0.5) / system->clones->size * wheel[pool->size - 1];
    const StkAntibody *parent = pool->members;
    while (parent < pool->members + pool->size - 1 && wheel[parent - pool->members] < mark)
        parent++;
    StkAntibody *clone = &system->clones->members[index];
    stk_antibody_assign(system->coding, clone, parent);

    /* Step 6: the rate is in inverse proportion to the affinity. */
    double weakness =
        parent->sufficiency > 0 ? pool->members[0].sufficiency / parent->sufficiency : 1;
    mutate(system->coding, clone, parent, weakness * system->parameters->mutation, work);
}

/* Steps 4 and 6: the best of those that were made replace the worst antibodies. */
static void run_stage(ClonalSystem *system, StkAntibodyPool *made, StkTaskFunc make)
{
    StkAntibodyPool *pool = system->antibodies;
    stk_heuristic_for_each(pool->population->heuristic, made->size, make, system);
    stk_antibody_pool_rank(made);
    for (int i = 0; i < MIN(made->size, pool->size); i++) {
        StkAntibody *worst = &pool->members[pool->size - 1 - i];
        if (made->members[i].solution->score < worst->solution->score)
            stk_antibody_assign(system->coding, worst, &made->members[i]);
    }
    evaluate_fitness(pool);
}

static void add_newcomer(int index, StkWorkspace *work, gpointer user_data)
{
    const ClonalSystem *system = user_data;
    generate_antibody(system->coding, &system->antibodies->members[system->edited[index]], work);
}

/* Step 7: newcomers replace the least viable antibodies (equation 27), but never the best. */
static void edit_receptors(ClonalSystem *system)
{
    StkAntibodyPool *pool = system->antibodies;
    stk_antibody_pool_assess(pool, system->parameters->concentration,
                             system->parameters->viability);
    g_autofree double *weakness = g_new(double, pool->size);
    for (int i = 0; i < pool->size; i++)
        weakness[i] = i > 0 ? -pool->members[i].viability : -INFINITY;
    system->edited = stk_order_from_greatest(weakness, pool->size);
    int n_edited = (int)lround(system->parameters->editing * (pool->size - 1));
    stk_heuristic_for_each(pool->population->heuristic, n_edited, add_newcomer, system);
    g_clear_pointer(&system->edited, g_free);
    evaluate_fitness(pool);
}

void stk_clonal_as_published(StkHeuristic *heuristic, const StkClonalParameters *parameters)
{
    stk_heuristic_prepare_standby(heuristic);
    /* Steps 1 to 3. */
    g_autoptr(StkRunCoding) coding = stk_run_coding_new(heuristic->rules, FALSE);
    g_autoptr(StkAntibodyPool) antibodies =
        stk_antibody_pool_new(heuristic, coding, (int)parameters->antibodies);
    g_autoptr(StkAntibodyPool) offspring =
        stk_antibody_pool_new(heuristic, coding, (int)parameters->population);
    g_autoptr(StkAntibodyPool) clones =
        stk_antibody_pool_new(heuristic, coding, (int)parameters->clones);
    ClonalSystem system = {parameters, coding, antibodies, offspring, clones};
    stk_heuristic_for_each(heuristic, antibodies->size, generate_initial, &system);
    evaluate_fitness(antibodies);

    /* Step 8. */
    for (int i = 0; i < parameters->generations && stk_heuristic_continues(heuristic); i++) {
        run_stage(&system, offspring, breed_offspring);
        run_stage(&system, clones, clone_and_hypermutate);
        edit_receptors(&system);
        stk_population_count_generation(antibodies->population);
    }
}
