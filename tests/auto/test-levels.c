/* The programme over a store's level, held against the general quadratic programme. */
#include "solver/auto/resources/level-programme.h"
#include "solver/dispatch/qp.h"

#include <math.h>

#define N_STAGES 60
#define N_FLOWS 2

typedef struct {
    StkLevelStage stages[N_STAGES];
    StkFlow flows[N_STAGES][N_FLOWS];
} Store;

static StkFlow random_flow(GRand *rand, double upper, double gain, double curvature)
{
    return (StkFlow){.upper = upper,
                     .slope = -gain * g_rand_double_range(rand, -40, 10),
                     .curvature = curvature,
                     .gain = gain};
}

/* Small stores fill often, and large ones have more corners than the programme keeps. */
static void make_store(Store *store, guint32 seed)
{
    g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
    double capacity = seed % 2 ? 30 : 3000;
    for (int t = 0; t < N_STAGES; t++) {
        store->flows[t][0] = random_flow(rand, 10, -1.1, g_rand_double_range(rand, 0.05, 2));
        store->flows[t][1] = random_flow(rand, 8, 0.9, g_rand_double_range(rand, 0.05, 2));
        store->stages[t] = (StkLevelStage){
            .retention = seed % 3 ? 1 : 0.99,
            .inflow = t == 0 ? capacity / 2 : 1,
            .level = {.upper = capacity,
                      .curvature = g_rand_int_range(rand, 0, 8) ? 0 : 1 / capacity},
            .flows = store->flows[t],
            .n_flows = N_FLOWS,
        };
    }
    store->stages[N_STAGES - 1].level.slope = -20;
}

static void add_term(StkQp *qp, int column, double factor)
{
    stk_qp_add_terms(qp, factor, 0, column, column + 1);
}

/* The level of stage t is column t * (N_FLOWS + 1), and its flows follow. */
static void solve_as_qp(const Store *store, StkQp *qp)
{
    for (const StkLevelStage *stage = store->stages; stage < store->stages + N_STAGES; stage++) {
        int level =
            stk_qp_add_column(qp, stage->level.upper, stage->level.slope, stage->level.curvature);
        stk_qp_add_row(qp, stage->inflow, stage->inflow);
        add_term(qp, level, 1);
        if (level > 0)
            add_term(qp, level - N_FLOWS - 1, -stage->retention);
        for (const StkFlow *flow = stage->flows; flow < stage->flows + N_FLOWS; flow++)
            add_term(qp, stk_qp_add_column(qp, flow->upper, flow->slope, flow->curvature),
                     -flow->gain);
    }
    g_assert_true(stk_qp_solve(qp, NULL));
}

static void test_matches_the_general_programme(void)
{
    StkLevelProgramme *programme = stk_level_programme_new();
    for (guint32 seed = 0; seed < 30; seed++) {
        Store store;
        double guesses[N_STAGES] = {0};
        StkQp qp = {0};
        make_store(&store, seed);
        solve_as_qp(&store, &qp);
        for (int round = 0; round < 6; round++) {
            make_store(&store, seed);
            for (int t = 0; t < N_STAGES; t++)
                store.stages[t].marginal = guesses[t];
            stk_level_programme_solve(programme, store.stages, N_STAGES);
            for (int t = 0; t < N_STAGES; t++)
                guesses[t] = store.stages[t].marginal;
        }
        for (int t = 0; t < N_STAGES; t++) {
            const StkQpColumn *columns = &qp.columns[t * (N_FLOWS + 1)];
            g_assert_cmpfloat_with_epsilon(store.stages[t].level.value, columns[0].value, 0.02);
            for (int k = 0; k < N_FLOWS; k++)
                g_assert_cmpfloat_with_epsilon(store.flows[t][k].value, columns[1 + k].value, 0.02);
        }
        stk_qp_clear(&qp);
    }
    stk_level_programme_free(programme);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/levels/matches-the-general-programme", test_matches_the_general_programme);
    return g_test_run();
}
