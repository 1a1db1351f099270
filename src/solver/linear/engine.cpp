/* Loading a programme into Clp, and solving its linear relaxation. */
#include "solver/linear/engine-private.h"

#include <ClpEventHandler.hpp>
#include <ClpFactorization.hpp>

using namespace stk;

namespace
{

class IterationHandler : public ClpEventHandler
{
  public:
    explicit IterationHandler(Watch *watch) : watch(watch)
    {
    }
    ClpEventHandler *clone() const override
    {
        return new IterationHandler(*this);
    }
    int event(Event which) override
    {
        if (which != endOfIteration && which != endOfFactorization)
            return -1;
        watch->budget->iterations -= which == endOfIteration ? 1 : 0;
        return watch->must_stop() ? 0 : -1;
    }

  private:
    Watch *watch;
};

struct PackedColumns {
    std::vector<double> lower, upper, cost;
    std::vector<int> integers, priorities;

    PackedColumns(const GArray *columns, const StkScaling &scaling)
    {
        for (guint c = 0; c < columns->len; c++) {
            const StkColumn &column = g_array_index(columns, StkColumn, c);
            lower.push_back(coin_bound(column.lower / scaling.column[c]));
            upper.push_back(coin_bound(column.upper / scaling.column[c]));
            cost.push_back(column.cost * scaling.column[c] / scaling.objective);
            if (column.kind != STK_COLUMN_REAL) {
                integers.push_back(static_cast<int>(c));
                priorities.push_back(column.kind == STK_COLUMN_DECISION ? 1 : 2);
            }
        }
    }
};

/* With more rows than this, Clp takes too long over loading and scaling, which cannot be stopped.
 */
const int MOST_ROWS_TO_WAIT_FOR = 150000;

} // namespace

gboolean stk_budget_is_spent(const StkBudget *budget)
{
    return budget->iterations <= 0 || budget->nodes <= 0 || budget->should_stop(budget->user_data);
}

StkEngine *stk_engine_new(const StkProgram *program, StkBudget *budget)
{
    auto *engine = new StkEngine;
    engine->watch = Watch{budget, false, false};
    engine->scale.offset = program->offset;
    engine->unloaded = std::make_unique<ProgramReference>(program);
    engine->n_own_rows = static_cast<int>(program->rows->rows->len);
    return engine;
}

StkEngine *stk_engine_new_unscaled(const StkProgram *program, StkBudget *budget)
{
    StkEngine *engine = stk_engine_new(program, budget);
    engine->scale.factors.column = g_new(double, program->columns->len + 1);
    std::fill_n(engine->scale.factors.column, program->columns->len, 1);
    return engine;
}

void stk_engine_free(StkEngine *engine)
{
    if (--engine->owners == 0)
        delete engine;
}

static void load_program(StkEngine *engine)
{
    StkScaling &scaling = engine->scale.factors;
    if (!scaling.column)
        scaling = stk_scaling_find(engine->unloaded->columns, &engine->unloaded->rows);
    const PackedRows rows(&engine->unloaded->rows, scaling);
    const PackedColumns columns(engine->unloaded->columns, scaling);
    engine->unloaded.reset();
    const CoinPackedMatrix matrix(false, static_cast<int>(columns.cost.size()), rows.size(),
                                  rows.starts.back(), rows.factors.data(), rows.columns.data(),
                                  rows.starts.data(), nullptr);
    Solver &solver = engine->solver;
    solver.messageHandler()->setLogLevel(0);
    solver.setHintParam(OsiDoReducePrint, true, OsiHintTry);
    solver.loadProblem(matrix, columns.lower.data(), columns.upper.data(), columns.cost.data(),
                       rows.lower.data(), rows.upper.data());
    solver.setInteger(columns.integers.data(), static_cast<int>(columns.integers.size()));
    engine->priorities = columns.priorities;

    ClpSimplex *simplex = solver.getModelPtr();
    const IterationHandler handler(&engine->watch);
    simplex->passInEventHandler(&handler);
    simplex->setLogLevel(0);
    simplex->setPerturbation(50);
    /* With scaling of its own, Clp would accept rows that Cbc then finds to be missed. */
    simplex->scaling(0);
    simplex->factorization()->setPersistenceFlag(1);
}

static void solve_relaxation(StkEngine *engine)
{
    if (engine->unloaded)
        load_program(engine);
    engine->watch.troubled = false;
    if (!engine->watch.must_stop())
        engine->solver.resolve();
}

static gpointer run_helper(gpointer data)
{
    auto *engine = static_cast<StkEngine *>(data);
    solve_relaxation(engine);
    engine->is_helper_done = true;
    stk_engine_free(engine);
    return nullptr;
}

/* If the caller must stop, the helper is left to stop when it can, and to free the engine. */
static void solve_relaxation_on_helper(StkEngine *engine)
{
    StkBudget *budget = engine->watch.budget;
    auto is_abandoned = [](gpointer data) -> gboolean {
        return static_cast<StkEngine *>(data)->is_abandoned;
    };
    engine->helper_budget = StkBudget{budget->iterations, budget->nodes, is_abandoned, engine};
    engine->watch.budget = &engine->helper_budget;
    engine->owners++;
    g_thread_unref(g_thread_new("relaxation", run_helper, engine));
    while (!engine->is_helper_done && !engine->is_abandoned) {
        g_usleep(G_USEC_PER_SEC / 100);
        engine->is_abandoned = stk_budget_is_spent(budget);
    }
    if (engine->is_abandoned)
        return;
    budget->iterations = engine->helper_budget.iterations;
    engine->watch.budget = budget;
}

StkLpStatus stk_engine_relax(StkEngine *engine)
{
    if (engine->is_abandoned || engine->watch.must_stop())
        return STK_LP_UNKNOWN;
    if (engine->unloaded && engine->n_own_rows > MOST_ROWS_TO_WAIT_FOR)
        solve_relaxation_on_helper(engine);
    else
        solve_relaxation(engine);
    if (engine->is_abandoned || engine->watch.stopped)
        return STK_LP_UNKNOWN;
    const Solver &solver = engine->solver;
    if (engine->watch.troubled || !solver.isProvenOptimal())
        return solver.isProvenPrimalInfeasible() ? STK_LP_INFEASIBLE : STK_LP_UNKNOWN;
    engine->solution = engine->scale.true_solution(solver.getColSolution(), solver.getNumCols());
    return STK_LP_OPTIMAL;
}

/* Costs cannot make a programme infeasible, but can make the dual simplex method think so. */
StkLpStatus stk_engine_relax_for_proof(StkEngine *engine)
{
    StkLpStatus status = stk_engine_relax(engine);
    if (status == STK_LP_OPTIMAL || engine->is_abandoned || engine->watch.stopped)
        return status;
    Solver &solver = engine->solver;
    const std::vector<double> costs(solver.getObjCoefficients(),
                                    solver.getObjCoefficients() + solver.getNumCols());
    solver.setObjective(std::vector<double>(costs.size()).data());
    status = stk_engine_relax(engine);
    solver.setObjective(costs.data());
    if (status != STK_LP_OPTIMAL)
        return status;
    solver.setHintParam(OsiDoDualInResolve, false, OsiHintDo);
    status = stk_engine_relax(engine);
    solver.setHintParam(OsiDoDualInResolve, true, OsiHintIgnore);
    return status == STK_LP_OPTIMAL ? status : STK_LP_UNKNOWN;
}

double stk_engine_value(const StkEngine *engine)
{
    return engine->scale.true_value(engine->solver.getObjValue());
}

const double *stk_engine_solution(const StkEngine *engine)
{
    return engine->solution.data();
}

double stk_engine_reduced_cost(const StkEngine *engine, int column)
{
    return engine->solver.getReducedCost()[column] * engine->scale.factors.objective;
}

const double *stk_engine_lower(const StkEngine *engine)
{
    return engine->solver.getColLower();
}

const double *stk_engine_upper(const StkEngine *engine)
{
    return engine->solver.getColUpper();
}

void stk_engine_set_bounds(StkEngine *engine, int column, double lower, double upper)
{
    engine->solver.setColBounds(column, lower, upper);
}

void stk_engine_add_cuts(StkEngine *engine, const StkRows *cuts)
{
    const PackedRows rows(cuts, engine->scale.factors);
    if (rows.size() > 0)
        engine->solver.addRows(rows.size(), rows.starts.data(), rows.columns.data(),
                               rows.factors.data(), rows.lower.data(), rows.upper.data());
}

void stk_engine_drop_slack_cuts(StkEngine *engine)
{
    const ClpSimplex *simplex = engine->solver.getModelPtr();
    std::vector<int> slack;
    for (int r = engine->n_own_rows; r < simplex->numberRows(); r++) {
        if (simplex->getRowStatus(r) == ClpSimplex::basic &&
            simplex->getRowActivity()[r] > simplex->getRowLower()[r] + 1e-5)
            slack.push_back(r);
    }
    if (!slack.empty())
        engine->solver.deleteRows(static_cast<int>(slack.size()), slack.data());
}

void stk_engine_save(StkEngine *engine)
{
    const Solver &solver = engine->solver;
    engine->saved_lower.assign(solver.getColLower(), solver.getColLower() + solver.getNumCols());
    engine->saved_upper.assign(solver.getColUpper(), solver.getColUpper() + solver.getNumCols());
    engine->saved_basis.reset(solver.getWarmStart());
}

void stk_engine_restore(StkEngine *engine)
{
    engine->solver.setColLower(engine->saved_lower.data());
    engine->solver.setColUpper(engine->saved_upper.data());
    engine->solver.setWarmStart(engine->saved_basis.get());
}
