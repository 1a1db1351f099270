/* Cbc's C interface can neither be cancelled nor report solutions, and its driver keeps global
 * state, so this file uses the classes themselves. */
#include "solver/milp/engine.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcNode.hpp>
#include <CglGomory.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpEventHandler.hpp>
#include <ClpFactorization.hpp>
#include <OsiClpSolverInterface.hpp>

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

namespace
{

/* Cbc takes a node whose relaxation was stopped or abandoned for an infeasible one, so nothing
 * that it claims after that is believed. */
struct Watch {
    StkBudget *budget;
    bool stopped;
    bool troubled;

    bool must_stop()
    {
        stopped = stopped || stk_budget_is_spent(budget);
        return stopped;
    }
};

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

class Solver : public OsiClpSolverInterface
{
  public:
    explicit Solver(Watch *watch) : watch(watch)
    {
    }
    OsiSolverInterface *clone(bool copy_data) const override
    {
        return copy_data ? new Solver(*this) : new Solver(watch);
    }
    /* The inherited one installs a signal handler. */
    void initialSolve() override
    {
        resolve();
    }
    void resolve() override
    {
        OsiClpSolverInterface::resolve();
        watch->troubled = watch->troubled || isAbandoned();
    }

  private:
    Watch *watch;
};

double coin_bound(double bound)
{
    return std::max(-COIN_DBL_MAX, std::min(bound, COIN_DBL_MAX));
}

struct PackedRows {
    std::vector<CoinBigIndex> starts;
    std::vector<int> columns;
    std::vector<double> factors, lower, upper;

    explicit PackedRows(const StkRows *rows)
    {
        for (guint r = 0; r < rows->rows->len; r++) {
            const StkRow *row = stk_rows_get(rows, r);
            starts.push_back(row->first);
            lower.push_back(coin_bound(row->lower));
            upper.push_back(coin_bound(row->upper));
        }
        starts.push_back(static_cast<CoinBigIndex>(rows->terms->len));
        columns.reserve(rows->terms->len);
        factors.reserve(rows->terms->len);
        for (guint k = 0; k < rows->terms->len; k++) {
            columns.push_back(g_array_index(rows->terms, StkTerm, k).column);
            factors.push_back(g_array_index(rows->terms, StkTerm, k).factor);
        }
    }
    int size() const
    {
        return static_cast<int>(lower.size());
    }
};

class OwnCuts : public CglCutGenerator
{
  public:
    explicit OwnCuts(const StkTreeHooks *hooks) : hooks(hooks)
    {
    }
    CglCutGenerator *clone() const override
    {
        return new OwnCuts(*this);
    }
    void generateCuts(const OsiSolverInterface &solver, OsiCuts &cuts, CglTreeInfo) override
    {
        g_autoptr(StkRows) rows = stk_rows_new();
        hooks->separate(solver.getColSolution(), rows, hooks->user_data);
        const PackedRows packed(rows);
        for (int r = 0; r < packed.size(); r++) {
            OsiRowCut cut;
            cut.setRow(packed.starts[r + 1] - packed.starts[r], &packed.columns[packed.starts[r]],
                       &packed.factors[packed.starts[r]], false);
            cut.setLb(packed.lower[r]);
            cut.setUb(packed.upper[r]);
            cuts.insert(cut);
        }
    }

  private:
    const StkTreeHooks *hooks;
};

/* Passes solutions and bounds out of the tree, and cutoffs into it. */
struct Tree {
    const StkTreeHooks *hooks;
    Watch *watch;
    double offset;
    double cutoff;
    double best;

    void collect(CbcModel &model)
    {
        if (model.bestSolution() && model.getMinimizationObjValue() + offset < best) {
            best = model.getMinimizationObjValue() + offset;
            hooks->found(model.bestSolution(), hooks->user_data);
        }
    }
    /* Cbc aborts unless this comes at the end of a node, and spares the node that is new. */
    void lower_cutoff(CbcModel &model, const CbcNode *newest)
    {
        cutoff = std::min(best, hooks->cutoff(hooks->user_data));
        if (cutoff - offset < model.getCutoff() &&
            (!newest || newest->objectiveValue() < cutoff - offset))
            model.setCutoff(cutoff - offset);
    }
    bool is_sound() const
    {
        return !watch->stopped && !watch->troubled;
    }
    void prove(double bound) const
    {
        if (is_sound() && hooks->proved)
            hooks->proved(std::min({bound + offset, cutoff, best}), hooks->user_data);
    }
};

class TreeHandler : public CbcEventHandler
{
  public:
    explicit TreeHandler(Tree *tree) : tree(tree)
    {
    }
    CbcEventHandler *clone() const override
    {
        return new TreeHandler(*this);
    }
    CbcAction event(CbcEvent which) override
    {
        if (which == solution || which == heuristicSolution || which == node)
            tree->collect(*model_);
        if (which == treeStatus)
            tree->prove(model_->getBestPossibleObjValue());
        if (which == node)
            tree->lower_cutoff(*model_, model_->currentNode());
        if (!tree->watch->must_stop())
            return noAction;
        model_->setMaximumNodes(0);
        return which == node || which == treeStatus ? stop : noAction;
    }

  private:
    Tree *tree;
};

void add_general_cuts(CbcModel &model)
{
    const int at_root_only = -99;
    CglGomory gomory;
    gomory.setLimitAtRoot(300);
    model.addCutGenerator(&gomory, at_root_only, "Gomory");
    CglMixedIntegerRounding2 rounding(1, true, 1);
    model.addCutGenerator(&rounding, at_root_only, "rounding");
}

} // namespace

struct StkEngine {
    Watch watch;
    Solver solver{&watch};
    double offset = 0;
    int n_own_rows = 0;
    std::vector<int> priorities; /* of the whole-number columns */
    std::vector<double> saved_lower, saved_upper;
    std::unique_ptr<CoinWarmStart> saved_basis;
};

gboolean stk_budget_is_spent(const StkBudget *budget)
{
    return budget->iterations <= 0 || budget->nodes <= 0 || budget->should_stop(budget->user_data);
}

static void load_program(StkEngine *engine, const StkProgram *program)
{
    int n_columns = static_cast<int>(program->columns->len);
    std::vector<double> lower;
    std::vector<double> upper;
    std::vector<double> cost;
    std::vector<int> integers;
    for (int c = 0; c < n_columns; c++) {
        const StkColumn *column = stk_program_column(program, c);
        lower.push_back(coin_bound(column->lower));
        upper.push_back(coin_bound(column->upper));
        cost.push_back(column->cost);
        if (column->kind != STK_COLUMN_REAL) {
            integers.push_back(c);
            engine->priorities.push_back(column->kind == STK_COLUMN_DECISION ? 1 : 2);
        }
    }
    const PackedRows rows(program->rows);
    const CoinPackedMatrix matrix(false, n_columns, rows.size(), rows.starts.back(),
                                  rows.factors.data(), rows.columns.data(), rows.starts.data(),
                                  nullptr);
    engine->solver.loadProblem(matrix, lower.data(), upper.data(), cost.data(), rows.lower.data(),
                               rows.upper.data());
    engine->solver.setInteger(integers.data(), static_cast<int>(integers.size()));
    engine->n_own_rows = rows.size();
}

StkEngine *stk_engine_new(const StkProgram *program, StkBudget *budget)
{
    auto *engine = new StkEngine;
    engine->watch = Watch{budget, false, false};
    engine->offset = program->offset;
    engine->solver.messageHandler()->setLogLevel(0);
    engine->solver.setHintParam(OsiDoReducePrint, true, OsiHintTry);
    load_program(engine, program);

    ClpSimplex *simplex = engine->solver.getModelPtr();
    const IterationHandler handler(&engine->watch);
    simplex->passInEventHandler(&handler);
    simplex->setLogLevel(0);
    simplex->setPerturbation(50);
    simplex->scaling(3);
    simplex->factorization()->setPersistenceFlag(1);
    return engine;
}

void stk_engine_free(StkEngine *engine)
{
    delete engine;
}

StkLpStatus stk_engine_relax(StkEngine *engine)
{
    if (engine->watch.must_stop())
        return STK_LP_UNKNOWN;
    engine->solver.resolve();
    if (engine->watch.stopped)
        return STK_LP_UNKNOWN;
    if (engine->solver.isProvenOptimal())
        return STK_LP_OPTIMAL;
    return engine->solver.isProvenPrimalInfeasible() ? STK_LP_INFEASIBLE : STK_LP_UNKNOWN;
}

double stk_engine_value(const StkEngine *engine)
{
    return engine->solver.getObjValue() + engine->offset;
}

const double *stk_engine_solution(const StkEngine *engine)
{
    return engine->solver.getColSolution();
}

const double *stk_engine_reduced_costs(const StkEngine *engine)
{
    return engine->solver.getReducedCost();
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
    const PackedRows rows(cuts);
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

static void configure_search(CbcModel &model, StkEngine *engine)
{
    model.setLogLevel(0);
    model.solver()->messageHandler()->setLogLevel(0);
    model.setPrintFrequency(8); /* how often the tree reports its status */
    model.setMaximumNodes(
        static_cast<int>(std::min<gint64>(engine->watch.budget->nodes, G_MAXINT)));
    model.setCutoffIncrement(0);
    model.setAllowableGap(0);
    model.setIntegerTolerance(1e-7);
    model.setNumberStrong(5);
    model.setNumberBeforeTrust(1);
    model.setMaximumCutPassesAtRoot(20);
    model.setMaximumCutPasses(1);
    model.setMinimumDrop(1e-6 * std::fabs(stk_engine_value(engine)));
    /* Checking a solution would solve it again without the tangents that were added as cuts. */
    model.setSpecialOptions(model.specialOptions() | 4);
    model.solver()->setIntParam(OsiMaxNumIterationHotStart, 40);
    auto *clp = dynamic_cast<OsiClpSolverInterface *>(model.solver());
    clp->setupForRepeatedUse(0, 0);
    model.findIntegers(true);
    model.passInPriorities(engine->priorities.data(), false);
}

gboolean stk_engine_branch(StkEngine *engine, const StkTreeHooks *hooks)
{
    Watch &watch = engine->watch;
    if (watch.must_stop())
        return FALSE;
    watch.troubled = false;
    Tree tree{hooks, &watch, engine->offset, INFINITY, INFINITY};
    CbcModel model(engine->solver);
    configure_search(model, engine);
    if (hooks->separate) {
        OwnCuts cuts(hooks);
        model.addCutGenerator(&cuts, 1, "own");
    }
    if (hooks->general_cuts)
        add_general_cuts(model);
    const TreeHandler handler(&tree);
    model.passInEventHandler(&handler);
    tree.lower_cutoff(model, nullptr);
    try {
        model.branchAndBound();
    } catch (const CoinError &) {
        return FALSE;
    }
    tree.collect(model);
    bool is_complete = tree.is_sound() && model.status() == 0;
    if (is_complete)
        tree.prove(INFINITY);
    watch.budget->nodes -= model.getNodeCount();
    return is_complete;
}
