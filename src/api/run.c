#include "api/api-private.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/results/results.h"
#include "report/report.h"
#include "solver/milp/milp.h"
#include "solver/solve.h"

#include <math.h>

G_STATIC_ASSERT((int)STOKER_STATUS_NO_SOLUTION == (int)STK_OUTCOME_NO_SOLUTION);

typedef struct {
    StokerProgressFunc function;
    gpointer user_data;
} Listener;

static void pass_progress(const StkProgress *progress, gpointer user_data)
{
    const Listener *listener = user_data;

    listener->function(progress->seconds, progress->value, progress->bound, listener->user_data);
}

StokerRun *stk_wrap_run(StkRun *inner)
{
    return inner ? g_memdup2(&(StokerRun){inner}, sizeof(StokerRun)) : NULL;
}

StokerRun *stoker_solve(const StokerCase *input, const char *const *options,
                        GCancellable *cancellable, StokerProgressFunc progress, gpointer user_data,
                        GError **error)
{
    return stoker_solve_from(input, NULL, options, cancellable, progress, user_data, error);
}

StokerRun *stoker_solve_from(const StokerCase *input, const StokerRun *start,
                             const char *const *options, GCancellable *cancellable,
                             StokerProgressFunc progress, gpointer user_data, GError **error)
{
    g_return_val_if_fail(input, NULL);

    if (start && !start->inner->result->schedule) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("The run to start from has no schedule."));
        return NULL;
    }
    g_autoptr(StkOptions) record = stk_record_new(&stk_options_type);
    for (; options && *options; options++)
        if (!stk_records_assign((const gpointer[]){record, NULL}, *options, error))
            return NULL;

    Listener listener = {progress, user_data};
    StkSolveHooks hooks = {start ? start->inner : NULL, cancellable,
                           progress ? pass_progress : NULL, &listener};
    return stk_wrap_run(stk_solve(input->inner, record, &hooks, error));
}

gboolean stoker_case_export_model(const StokerCase *input, const char *path, GError **error)
{
    g_return_val_if_fail(input && path, FALSE);

    g_autofree char *lower = g_ascii_strdown(path, -1);
    gboolean is_lp = g_str_has_suffix(lower, ".lp");
    if (!is_lp && !g_str_has_suffix(lower, ".mps"))
        return STK_BAD_INPUT(error, _("The name of a model’s file must end with .lp or .mps."));
    g_autoptr(StkProblem) problem = stk_problem_new(input->inner, error);
    if (!problem || !stk_features_require(problem->features, stk_milp_features(), "milp", error))
        return FALSE;
    g_autoptr(GString) text = stk_milp_export(problem, is_lp ? STK_MILP_LP : STK_MILP_MPS);
    return stk_write_file(path, text->str, text->len, error);
}

StokerCase *stoker_run_dup_case(const StokerRun *run)
{
    g_return_val_if_fail(run, NULL);

    return stk_wrap_case(stk_case_copy(run->inner->problem->input));
}

void stoker_run_free(StokerRun *run)
{
    if (run)
        stk_run_unref(run->inner);
    g_free(run);
}

StokerStatus stoker_run_get_status(const StokerRun *run)
{
    return (StokerStatus)run->inner->result->outcome;
}

double stoker_run_get_value(const StokerRun *run)
{
    return run->inner->result->value;
}

double stoker_run_get_bound(const StokerRun *run)
{
    return run->inner->result->bound;
}

double stoker_run_get_gap(const StokerRun *run)
{
    return stk_relative_gap(stoker_run_get_value(run), stoker_run_get_bound(run));
}

int stoker_run_get_n_units(const StokerRun *run)
{
    return run->inner->problem->n_units;
}

int stoker_run_get_n_periods(const StokerRun *run)
{
    return run->inner->problem->n_periods;
}

static gboolean has_cell(const StokerRun *run, int unit, int period)
{
    return unit >= 0 && unit < stoker_run_get_n_units(run) && period >= 0 &&
           period < stoker_run_get_n_periods(run);
}

const char *stoker_run_get_unit_name(const StokerRun *run, int unit)
{
    g_return_val_if_fail(has_cell(run, unit, 0), NULL);

    return run->inner->problem->units[unit].name;
}

gboolean stoker_run_is_on(const StokerRun *run, int unit, int period)
{
    g_return_val_if_fail(has_cell(run, unit, period), FALSE);

    const StkSchedule *schedule = run->inner->result->schedule;
    return stk_run_is_valid(run->inner) && schedule->on[unit * schedule->n_periods + period];
}

double stoker_run_get_power(const StokerRun *run, int unit, int period)
{
    g_return_val_if_fail(has_cell(run, unit, period), NAN);

    const StkSchedule *schedule = run->inner->result->schedule;
    return stk_run_is_valid(run->inner) ? schedule->power[unit * schedule->n_periods + period]
                                        : NAN;
}

double stoker_run_get_marginal_price(const StokerRun *run, int period)
{
    g_return_val_if_fail(has_cell(run, 0, period), NAN);

    const double *prices = run->inner->result->marginal_price;
    return prices ? prices[period] : NAN;
}

char *stoker_run_explain(const StokerRun *run, int unit, int period)
{
    return stk_run_explain(run->inner, unit, period);
}

const char *stoker_run_get_problem(const StokerRun *run, int index)
{
    const GPtrArray *problems = run->inner->result->problems;

    return (guint)index < problems->len ? ((const StkFault *)problems->pdata[index])->message
                                        : NULL;
}

char *stoker_run_to_json(const StokerRun *run)
{
    return stk_run_to_json(run->inner);
}

gboolean stoker_run_write(const StokerRun *run, const char *path, GError **error)
{
    g_return_val_if_fail(run && path, FALSE);

    g_autofree char *lower = g_ascii_strdown(path, -1);
    if (!g_str_has_suffix(lower, ".pdf"))
        return stk_run_export(run->inner, path, error);

    StkReportOptions options = {.paper = stk_paper_default()};
    g_autoptr(StkReport) report = stk_report_new(&(StkNamedRun){NULL, run->inner}, NULL, &options);
    return stk_report_write_pdf(report, path, error);
}
