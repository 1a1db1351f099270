/* What the relaxation and the tree share. Cbc's C interface can neither be cancelled nor report
 * solutions, and its driver keeps global state, so these files use the C++ classes themselves. */
#pragma once

#include "solver/linear/engine.h"
#include "solver/linear/scaling.h"

#include <OsiClpSolverInterface.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>
#include <memory>
#include <vector>

namespace stk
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

inline double coin_bound(double bound)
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

} // namespace stk

struct StkEngine {
    stk::Watch watch;
    stk::Solver solver{&watch};
    stk::Scale scale;
    std::vector<double> solution;
    std::unique_ptr<stk::ProgramReference> unloaded;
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
