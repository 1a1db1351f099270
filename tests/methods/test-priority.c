/* The candidate sets and the charged system of Wu et al. 2017, on examples worked by hand. */
#include "fixture.h"
#include "solver/methods/priority/candidates.h"
#include "solver/methods/priority/charged-system.h"
#include "solver/methods/priority/mpl-css.h"
#include "solver/methods/priority/unit-sets.h"

#include <math.h>

/* The first seven units of Kazarlis, in the order of heat rate. */
static void assert_sets(double missing, const char *expected)
{
    static const StkListedUnit list[] = {{1, 1, 455}, {2, 2, 455}, {4, 4, 130}, {3, 3, 130},
                                         {5, 5, 162}, {6, 6, 80},  {7, 7, 85}};
    g_autoptr(GArray) sets = g_array_new(FALSE, FALSE, sizeof(StkUnitSet));
    g_autoptr(GString) text = g_string_new(NULL);
    stk_list_unit_sets(list, G_N_ELEMENTS(list), missing, sets);
    for (guint i = 0; i < sets->len; i++) {
        g_string_append(text, i > 0 ? " " : "");
        for (int place = 0; place < (int)G_N_ELEMENTS(list); place++) {
            if (stk_unit_set_has(g_array_index(sets, StkUnitSet, i), place))
                g_string_append_printf(text, "%d", list[place].unit);
        }
    }
    g_assert_cmpstr(text->str, ==, expected);
}

static void test_published_candidate_sets(void)
{
    assert_sets(0, "");
    assert_sets(935, "124 123 125 126 127");
    /* The head needs two small units, and unit 5 alone will do for both. */
    assert_sets(1045, "1243 1245 1246 1247 125");
    assert_sets(1150, "1243 1245");
    assert_sets(9000, "1243567");
}

static void test_candidate_sets_with_additions(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("150");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10");
    stk_test_add_unit(input, "B", "pmax=100 linear_cost=20 hot_start_cost=700");
    stk_test_add_unit(input, "C", "pmax=60 linear_cost=30");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    g_autoptr(StkCandidates) candidates = stk_candidates_new(fixture.rules, 2, 2, NULL);
    g_autoptr(StkFleetState) state = stk_fleet_state_new(fixture.rules);
    int count = 0;
    const StkCandidate *sets = stk_candidates_list(candidates, state, fixture.work, &count);

    /* AB, ABC, AC and BC. The sets of no unit and of C alone are short. */
    const double expected[] = {2000 + 700, 2000 + 700, 2500, 3500 + 700};
    gsize n_feasible = 0;
    for (int i = 0; i < count; i++) {
        if (sets[i].penalty > 0)
            continue;
        g_assert_cmpuint(n_feasible, <, G_N_ELEMENTS(expected));
        g_assert_cmpfloat_with_epsilon(stk_candidate_loss(&sets[i]), expected[n_feasible++], 1e-6);
    }
    g_assert_cmpuint(n_feasible, ==, G_N_ELEMENTS(expected));
}

/* For hour 2 alone Small is cheaper, by 150. Large is needed in hour 3 anyway, and Small may not
 * stop before the peak, so only a simulation shows that to start Large at once is better. */
static void commit_with_foresight(StkHeuristic *heuristic, gconstpointer unused)
{
    g_autofree guint8 *on = stk_mpl_commitment(heuristic);
    g_autofree char *rows = rows_of(on, heuristic->rules);
    g_assert_cmpstr(rows, ==, "#### .##. ....");
}

static void test_simulation_sees_ahead(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 110 200 100");
    stk_test_add_unit(input, "Base", "pmax=100 linear_cost=10");
    stk_test_add_unit(input, "Large", "pmax=100 linear_cost=20 no_load_cost=50 hot_start_cost=300");
    stk_test_add_unit(input, "Small", "pmax=20 linear_cost=30 no_load_cost=100");
    run_as_method(input, commit_with_foresight);
}

/* Both units stay on through a gap of one hour (figure 3). To rest for two, either needs Spare for
 * one: that costs 500 more in energy, and saves two hours of its own no-load cost. */
static void test_stops_are_ranked_by_their_saving(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("200 200 0 200 200");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10 no_load_cost=100 min_down=2");
    stk_test_add_unit(input, "B", "pmax=100 linear_cost=10 no_load_cost=400 min_down=2");
    stk_test_add_unit(input, "Spare", "pmax=100 linear_cost=15");
    g_auto(Fixture) fixture = fixture_for(input, STK_DISPATCH_MERIT);
    const guint8 on[] = {1, 1, 0, 1, 1, 1, 1, 0, 1, 1, 0, 0, 0, 0, 0};
    stk_solution_set_commitment(fixture.solution, fixture.work, on);
    assert_rows(fixture.solution, "##### ##### .....");

    g_autoptr(GArray) stops = stk_list_longer_stops(on, fixture.solution, fixture.work);
    g_assert_cmpuint(stops->len, ==, 2);
    const StkLongerStop *stop = &g_array_index(stops, StkLongerStop, 0);
    g_assert_cmpint(stop[0].unit, ==, 1);
    g_assert_cmpint(stop[0].span.to - stop[0].span.from, ==, 2);
    g_assert_cmpfloat_with_epsilon(stop[0].saving, 800 - 500, 1e-6);
    g_assert_cmpfloat_with_epsilon(stop[1].saving, 200 - 500, 1e-6);
    assert_rows(fixture.solution, "##### ##### .....");
}

typedef struct {
    StkChargedSystem system;
    double vectors[3][3][2];
    StkParticle particles[3];
    StkRandom random;
    StkSwarm swarm;
} ThreeParticles;

/* The best lies at (0.5, 0.5), and the others at `second` and `third` on a line through it. */
static void place_particles(ThreeParticles *three, double second, double third)
{
    const double places[] = {0.5, second, third};
    const double losses[] = {10, 20, 50};
    *three =
        (ThreeParticles){.system = {.n_dimensions = 2, .n_particles = 3, .as_published = TRUE}};
    for (int i = 0; i < 3; i++) {
        double(*own)[2] = three->vectors[i];
        own[0][0] = places[i];
        own[0][1] = 0.5;
        three->particles[i] = (StkParticle){own[0], own[1], own[2], losses[i]};
    }
    three->swarm =
        (StkSwarm){&three->system, &three->random, three->particles, three->vectors[0][0], 10};
    stk_swarm_charge(&three->swarm);
}

static void test_charges_and_forces(void)
{
    ThreeParticles three;
    place_particles(&three, 0.6, 0.8);
    const double charges[] = {1, 0.75, 0};
    for (int i = 0; i < 3; i++)
        g_assert_cmpfloat(three.particles[i].charge, ==, charges[i]);

    /* The worst is 2 from the best and 1 from the second by equation 22, outside both spheres. */
    stk_swarm_find_pull(&three.swarm, &three.particles[2]);
    g_assert_cmpfloat_with_epsilon(three.particles[2].pull[0], 1 * -0.3 / 4 + 0.75 * -0.2 / 1,
                                   1e-6);
    g_assert_cmpfloat(three.particles[2].pull[1], ==, 0);

    /* At 0.05 from the second it is inside that sphere, where the force grows with distance. */
    place_particles(&three, 0.695, 0.705);
    stk_swarm_find_pull(&three.swarm, &three.particles[2]);
    g_assert_cmpfloat_with_epsilon(three.particles[2].pull[0],
                                   1 * -0.205 / 4 + 0.75 * -0.01 * 0.05 / 0.001, 1e-6);

    /* A worse particle attracts with a probability of its charge (equation 23). */
    int n_attracted = 0;
    for (int round = 0; round < 400; round++) {
        stk_swarm_find_pull(&three.swarm, &three.particles[0]);
        n_attracted += three.particles[0].pull[0] > 0;
    }
    g_assert_cmpint(ABS(n_attracted - 300), <, 35);
}

/* Halfway through, the pull has a weight of 0.75 and the velocity one of 0.25. */
static void test_a_particle_moves_by_pull_and_velocity(void)
{
    ThreeParticles three;
    place_particles(&three, 0.6, 0.8);
    StkParticle *particle = &three.particles[2];
    particle->pull[0] = -0.2;
    particle->pull[1] = 0.1;
    particle->velocity[0] = 0.4;
    StkRandom same = three.random;
    double first = stk_random_unit(&same);
    double second = stk_random_unit(&same);

    stk_swarm_move(&three.swarm, particle, 0.5);
    double step = first * 0.75 * -0.2 + second * 0.25 * 0.4;
    g_assert_cmpfloat_with_epsilon(particle->position[0], 0.8 + step, 1e-12);
    g_assert_cmpfloat_with_epsilon(particle->position[1], 0.5 + first * 0.75 * 0.1, 1e-12);
    g_assert_cmpfloat_with_epsilon(particle->velocity[0], step, 1e-12);

    particle->pull[0] = 1e6;
    stk_swarm_move(&three.swarm, particle, 0.5);
    g_assert_true(particle->position[0] >= 0 && particle->position[0] < 1);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/methods/priority/sets-as-published", test_published_candidate_sets);
    g_test_add_func("/methods/priority/sets-with-additions", test_candidate_sets_with_additions);
    g_test_add_func("/methods/priority/simulation", test_simulation_sees_ahead);
    g_test_add_func("/methods/priority/ranking", test_stops_are_ranked_by_their_saving);
    g_test_add_func("/methods/priority/forces", test_charges_and_forces);
    g_test_add_func("/methods/priority/moves", test_a_particle_moves_by_pull_and_velocity);
    return g_test_run();
}
