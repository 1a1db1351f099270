#include "solver/auto/auto.h"
#include "tune.h"
#include "solver/auto/ascent.h"
#include "solver/auto/settle.h"
#include <glib/gi18n-lib.h>
#include <math.h>

static void run_auto(StkSearch *search)
{
    g_autoptr(StkMarket) market = stk_market_new(stk_search_problem(search));
    int n_threads = stk_search_threads(search);
    g_autoptr(StkWorkers) workers = stk_workers_new(n_threads);
    g_autoptr(StkAscent) ascent = stk_ascent_new(market, NULL, workers, n_threads);
    TRACE("price %g size %g t %.3f\n", market->typical_price, market->typical_size, CPU);
    stk_ascent_climb(ascent, search, (StkClimb){(int)TUNE(N0, 40), TUNE(P0, 0.02), TUNE(P1, 0.035), STK_PLAN_RELAXED, 0});
    TRACE("relaxed %.2f t %.3f\n", ascent->bound, CPU);
    stk_ascent_climb(ascent, search, (StkClimb){(int)TUNE(N1, 60), TUNE(P2, 0.035), TUNE(P3, 0.002), (int)TUNE(EFF, 1), 0});
    TRACE("bound %.2f t %.3f\n", ascent->bound, CPU);
    g_autofree double *prices = g_memdup2(ascent->prices, sizeof(double) * market->at.count);
    if (TUNE(N2, 260)) {
    stk_ascent_climb(ascent, search, (StkClimb){(int)TUNE(N2, 260), TUNE(P4, 0.04), TUNE(P5, 0.0004), STK_PLAN_NEARBY, (int)TUNE(CUT, 11)});
    TRACE("cuts %.2f t %.3f\n", ascent->bound, CPU); }
    for (int k = 0; k < TUNE(NS, 1); k++) {
        double c0 = CPU;
        double loss = stk_settle(market, search, (StkSettling){TUNE(R0, 0.003), TUNE(G, 1.05), TUNE(WC, 0) ? ascent->prices : prices, NULL, stk_random_seeded(1, k), TUNE(WC, 0) ? ascent->relaxation->cuts->list : NULL});
        TRACE("settled %.2f t %.3f\n", loss, CPU - c0);
    }
}

double stk_auto_prove_bound(StkSearch *search)
{
    const StkProblem *problem = stk_search_problem(search);
    g_autoptr(StkSearch) branch = stk_search_new_branch(search, problem, 0);
    g_autoptr(StkMarket) market = stk_market_new(problem);
    g_autoptr(StkAscent) ascent = stk_ascent_new(market, NULL, NULL, 1);
    stk_ascent_climb(ascent, branch, (StkClimb){300, 0.03, 0.0003, STK_PLAN_NEARBY, 0});
    return ascent->bound;
}

const StkMethod stk_method_auto = {
    .name = "auto",
    .summary = N_("Prices, local search and Cbc together; proves its gap"),
    .proves_bound = TRUE,
    .run = run_auto,
};
