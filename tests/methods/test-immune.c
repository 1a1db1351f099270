/* The coding, affinity and concentration of Li et al. 2009, on examples worked by hand. */
#include "fixture.h"
#include "solver/methods/immune/antibodies.h"
#include "solver/methods/immune/repertoire.h"

#include <math.h>

#define NO_DEMAND_FOR_A_DAY "0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0"

static StkCase *one_unit_with_three_switches(void)
{
    StkCase *input = stk_test_case_new(NO_DEMAND_FOR_A_DAY);
    stk_test_add_unit(input, "Unit",
                      "pmax=10 no_load_cost=1 min_up=3 min_down=3 max_switches=3 initial_hours=1");
    return input;
}

static void test_run_lengths_decode_as_in_the_paper(void)
{
    const struct {
        int genes[3];
        const char *row;
    } examples[] = {
        {{5, 6, 4}, "#####......####........."},   /* the paper's own */
        {{10, 10, 9}, "##########..........####"}, /* the third run is cut at the day's end */
        {{5, 2, 4}, "#########..............."},   /* too short a rest is dropped */
        {{0, 6, 4}, "##......####............"},   /* the run that is carried in lasts */
    };
    g_autoptr(StkCase) input = one_unit_with_three_switches();
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    g_autoptr(StkRunCoding) coding = stk_run_coding_new(fixture.rules, TRUE);
    g_assert_cmpint(coding->n_genes, ==, 3);
    for (gsize i = 0; i < G_N_ELEMENTS(examples); i++) {
        stk_run_coding_decode(coding, 0, examples[i].genes, fixture.work->row);
        g_autofree char *row = rows_of(fixture.work->row, fixture.rules);
        g_assert_cmpstr(row, ==, examples[i].row);
    }

    int genes[3];
    set_rows(fixture.solution, fixture.work, examples[0].row);
    stk_run_coding_encode(coding, 0, fixture.solution->on, genes);
    g_assert_cmpmem(genes, sizeof genes, examples[0].genes, sizeof genes);
}

static void test_base_load_has_no_genes(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("150 250 120 110 110");
    stk_test_add_unit(input, "Peak", "pmax=100 linear_cost=30");
    stk_test_add_unit(input, "First", "pmax=100 linear_cost=10");
    stk_test_add_unit(input, "Second", "pmax=100 linear_cost=20");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    g_autoptr(StkRunCoding) coding = stk_run_coding_new(fixture.rules, TRUE);
    g_assert_cmpint(coding->n_genes, ==, 4);
    stk_run_coding_express(coding, (const int[]){1, 1, 9, 9}, NULL, fixture.solution, fixture.work);
    assert_rows(fixture.solution, ".#... ##### #####");
}

/* With one, two or three genes of three apart, the affinity is 0.812, 0.684 or 0.591. */
static double affinity_with(int n_different)
{
    return 1 / (1 + n_different * G_LN2 / 3);
}

static void assess_four_antibodies(StkHeuristic *heuristic, gconstpointer unused)
{
    static const int genes[4][3] = {{5, 6, 4}, {5, 6, 5}, {5, 7, 5}, {9, 9, 9}};
    static const int n_different[] = {0, 1, 2, 3};
    g_autoptr(StkRunCoding) coding = stk_run_coding_new(heuristic->rules, FALSE);
    g_autoptr(StkAntibodyPool) pool = stk_antibody_pool_new(heuristic, coding, 4);
    for (int i = 0; i < 4; i++) {
        memcpy(pool->members[i].genes, genes[i], sizeof genes[i]);
        pool->members[i].sufficiency = 4 - i;
        g_assert_cmpfloat_with_epsilon(stk_antibody_affinity(genes[0], genes[i], 3),
                                       affinity_with(n_different[i]), 1e-12);
    }

    /* The second is like both its neighbours, and so is the suppressor. The lone fourth antibody is
     * the least sufficient, and yet the most viable. */
    stk_antibody_pool_assess(pool, 0.8, 0.7);
    const double concentrations[] = {0.5, 0.75, 0.5, 0.25};
    const double viabilities[] = {0.4 * (1 - affinity_with(1)) / 0.5, 0,
                                  0.2 * (1 - affinity_with(1)) / 0.5, 0.1 / 0.25};
    for (int i = 0; i < 4; i++) {
        g_assert_cmpfloat(pool->members[i].concentration, ==, concentrations[i]);
        g_assert_cmpfloat_with_epsilon(pool->members[i].viability, viabilities[i], 1e-12);
    }
}

/* The rows differ from the first in two and in four of the five runs that the repertoire counts,
 * the first of which is an empty run off. They cost 9, 10 and 15. */
static void assess_a_repertoire(StkHeuristic *heuristic, gconstpointer unused)
{
    static const char *const rows[] = {"#####......####.........", "#####.....#####.........",
                                       "#########...######......"};
    g_autoptr(StkPopulation) population = stk_population_new(heuristic, 3, heuristic->blank);
    for (int i = 0; i < 3; i++)
        set_rows(population->members[i], heuristic->work, rows[i]);
    g_autoptr(StkRepertoire) repertoire = stk_repertoire_new(population, 0.75, 0.75, 4);
    stk_repertoire_assess(repertoire);

    double affinity = 1 / (1 + 2 * G_LN2 / 5);
    const double concentrations[] = {2.0 / 3, 2.0 / 3, 1.0 / 3};
    const double viabilities[] = {(1 - affinity) * 1.5, 0, pow(1.0 / 7, 4) * 3};
    for (int i = 0; i < 3; i++) {
        g_assert_cmpfloat_with_epsilon(repertoire->concentration[i], concentrations[i], 1e-12);
        g_assert_cmpfloat_with_epsilon(repertoire->viability[i], viabilities[i], 1e-12);
    }
}

static void test_affinity_and_concentration(gconstpointer as_published)
{
    g_autoptr(StkCase) input = one_unit_with_three_switches();
    run_as_method(input, as_published != NULL ? assess_four_antibodies : assess_a_repertoire);
}

static void test_crossover_exchanges_whole_genes(void)
{
    StkRandom random = stk_random_seeded(1, 0);
    int n_exchanged = 0;
    for (int round = 0; round < 50; round++) {
        int a[] = {1, 2, 3, 4, 5, 6};
        int b[] = {-1, -2, -3, -4, -5, -6};
        stk_antibody_cross(a, b, TRUE, 6, &random);
        for (int gene = 0; gene < 6; gene++) {
            g_assert_cmpint(ABS(a[gene]), ==, gene + 1);
            g_assert_cmpint(b[gene], ==, -a[gene]);
            n_exchanged += a[gene] < 0;
        }
    }
    g_assert_cmpint(ABS(n_exchanged - 150), <, 60);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/methods/immune/run-lengths", test_run_lengths_decode_as_in_the_paper);
    g_test_add_func("/methods/immune/base-load", test_base_load_has_no_genes);
    g_test_add_data_func("/methods/immune/affinity-as-published", "yes",
                         test_affinity_and_concentration);
    g_test_add_data_func("/methods/immune/affinity-with-additions", NULL,
                         test_affinity_and_concentration);
    g_test_add_func("/methods/immune/crossover", test_crossover_exchanges_whole_genes);
    return g_test_run();
}
