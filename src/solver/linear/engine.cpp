/* Cbc's C interface can neither be cancelled nor report solutions, and its driver keeps global
 * state, so this file uses the classes themselves. */
#include "solver/linear/engine.h"

#include "solver/linear/scaling.h"

#include <CbcEventHandler.hpp>
#include <CbcModel.hpp>
#include <CbcNode.hpp>
#include <CglGomory.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <ClpEventHandler.hpp>
#include <ClpFactorization.hpp>
#include <OsiClpSolverInterface.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>
#include <vector>

namespace
{

/* The share of a relaxation's value by which its duals may fall short of proving it. */
const double DUAL_SHORTFALL = 1e-7;
/* Cbc gives a value beyond this to a solution that it has found to miss a row. */
const double REJECTED = 1e30;

/* Cbc takes a node for an infeasible one if its relaxation was stopped or abandoned, or if its
 * solution misses a row by a rounding error. Nothing that it claims after that is believed. */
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
        if (isAbandoned() || isProvenDualInfeasible() || (isProvenOptimal() && !duals_agree()))
            watch->troubled = true;
    }
    /* Whether the duals prove the value, as they do unless rounding has spoilt them. */
    bool duals_agree() const
    {
        double open = duality_gap(getNumCols(), getReducedCost(), getColSolution(), getColLower(),
                                  getColUpper()) +
                      duality_gap(getNumRows(), getRowPrice(), getRowActivity(), getRowLower(),
                                  getRowUpper());
        return open <= DUAL_SHORTFALL * (std::fabs(getObjValue()) + getNumCols());
    }

  private:
    /* What could be gained by moving each value to the bound that its dual points to. After
     * scaling, a value with no such bound has about 1 to move. */
    static double duality_gap(int count, const double *dual, const double *value,
                              const double *lower, const double *upper)
    {
        double gap = 0;
        for (int k = 0; k < count; k++) {
            double room = dual[k] > 0 ? value[k] - lower[k] : upper[k] - value[k];
            gap += std::fabs(dual[k]) * (room < REJECTED ? room : 1);
        }
        return gap;
    }

    Watch *watch;
};

double coin_bound(double bound)
{
    return std::max(-COIN_DBL_MAX, std::min(bound, COIN_DBL_MAX));
}

/* The solver's view of the programme's numbers, and the way back. */
struct Scale {
    StkScaling factors{nullptr, 1};
    double offset = 0;

    ~Scale()
    {
        g_free(factors.column);
    }
    double true_value(double scaled) const
    {
        return scaled * factors.objective + offset;
    }
    double scaled_value(double value) const
    {
        return (value - offset) / factors.objective;
    }
    std::vector<double> true_solution(const double *scaled, int count) const
    {
        std::vector<double> solution(count);
        for (int c = 0; c < count; c++)
            solution[c] = scaled[c] * factors.column[c];
        return solution;
    }
};

struct PackedRows {
    std::vector<CoinBigIndex> starts;
    std::vector<int> columns;
    std::vector<double> factors, lower, upper;

    PackedRows(const StkRows *rows, const StkScaling &scaling)
    {
        columns.reserve(rows->terms->len);
        factors.reserve(rows->terms->len);
        for (guint r = 0; r < rows->rows->len; r++) {
            const StkRow *row = stk_rows_get(rows, r);
            const StkTerm *terms = stk_rows_terms(rows, row);
            double scale = stk_scaling_of_row(&scaling, terms, row->count);
            starts.push_back(static_cast<CoinBigIndex>(columns.size()));
            lower.push_back(coin_bound(row->lower / scale));
            upper.push_back(coin_bound(row->upper / scale));
            for (int k = 0; k < row->count; k++) {
                columns.push_back(terms[k].column);
                factors.push_back(terms[k].factor * scaling.column[terms[k].column] / scale);
            }
        }
        starts.push_back(static_cast<CoinBigIndex>(columns.size()));
    }
    int size() const
    {
        return static_cast<int>(lower.size());
    }
};

class OwnCuts : public CglCutGenerator
{
  public:
    OwnCuts(const StkTreeHooks *hooks, const Scale *scale) : hooks(hooks), scale(scale)
    {
    }
    CglCutGenerator *clone() const override
    {
        return new OwnCuts(*this);
    }
    void generateCuts(const OsiSolverInterface &solver, OsiCuts &cuts, CglTreeInfo) override
    {
        g_autoptr(StkRows) rows = stk_rows_new();
        hooks->separate(scale->true_solution(solver.getColSolution(), solver.getNumCols()).data(),
                        rows, hooks->user_data);
        const PackedRows packed(rows, scale->factors);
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
    const Scale *scale;
};

/* Passes solutions and bounds out of the tree, and cutoffs into it. */
struct Tree {
    const StkTreeHooks *hooks;
    Watch *watch;
    const Scale *scale;
    double cutoff;
    double best;

    void collect(const CbcModel &model)
    {
        if (model.bestSolution() && scale->true_value(model.getMinimizationObjValue()) < best) {
            best = scale->true_value(model.getMinimizationObjValue());
            hooks->found(scale->true_solution(model.bestSolution(), model.getNumCols()).data(),
                         hooks->user_data);
        }
    }
    /* Cbc aborts unless this comes at the end of a node, and spares the node that is new. */
    void lower_cutoff(CbcModel &model, const CbcNode *newest)
    {
        cutoff = std::min(best, hooks->cutoff(hooks->user_data));
        double scaled = scale->scaled_value(cutoff);
        if (scaled < model.getCutoff() && (!newest || newest->objectiveValue() < scaled))
            model.setCutoff(scaled);
    }
    bool is_sound() const
    {
        return !watch->stopped && !watch->troubled;
    }
    void prove(double bound) const
    {
        if (is_sound() && hooks->proved)
            hooks->proved(std::min({scale->true_value(bound), cutoff, best}), hooks->user_data);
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
        if (which == beforeSolution2 && model_->getMinimizationObjValue() > REJECTED)
            tree->watch->troubled = true;
        if (which == solution || which == heuristicSolution || which == node)
            tree->collect(*model_);
        if (which == treeStatus)
            tree->prove(model_->getBestPossibleObjValue());
        if (which == node)
            tree->lower_cutoff(*model_, model_->currentNode());
        if (!tree->watch->must_stop() && !tree->watch->troubled)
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

/* Keeps a programme's arrays alive until they are loaded. */
struct ProgramReference {
    GArray *columns;
    StkRows rows;

    explicit ProgramReference(const StkProgram *program)
        : columns(g_array_ref(program->columns)), rows{g_array_ref(program->rows->rows),
                                                       g_array_ref(program->rows->terms)}
    {
    }
    ProgramReference(const ProgramReference &) = delete;
    ProgramReference &operator=(const ProgramReference &) = delete;
    ~ProgramReference()
    {
        g_array_unref(columns);
        g_array_unref(rows.rows);
        g_array_unref(rows.terms);
    }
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

struct StkEngine {
    Watch watch;
    Solver solver{&watch};
    Scale scale;
    std::vector<double> solution;
    std::unique_ptr<ProgramReference> unloaded;
    int n_own_rows = 0;
    std::vector<int> priorities; /* of the whole-number columns */
    std::vector<double> saved_lower, saved_upper;
    std::unique_ptr<CoinWarmStart> saved_basis;

    /* While a helper thread solves the first relaxation. */
    std::atomic<int> owners{1};
    std::atomic<bool> is_abandoned{false};
    std::atomic<bool> is_helper_done{false};
    StkBudget helper_budget;
};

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
    model.setMinimumDrop(1e-6 * std::fabs(stk_engine_value(engine)) /
                         engine->scale.factors.objective);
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
    Tree tree{hooks, &watch, &engine->scale, INFINITY, INFINITY};
    CbcModel model(engine->solver);
    configure_search(model, engine);
    if (hooks->separate) {
        OwnCuts cuts(hooks, &engine->scale);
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
