#include "model/run.h"

#include "model/check/full.h"
#include "model/error.h"
#include "model/text.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>
#include <math.h>

static const StkField options_fields[] = {
    {STK_FIELD(StkOptions, method, TEXT), .label = N_("Method"),
     .help = N_("How to search for the schedule.")},
    {STK_FIELD(StkOptions, gap, NUMBER), .label = N_("Gap"), .fallback = 0.001, .high = 1,
     .help = N_("Stop once the schedule is proved to be within this share of the best possible.")},
    {STK_FIELD(StkOptions, time_limit, NUMBER), .label = N_("Time limit"), .measure = "s",
     .fallback = INFINITY, .high = INFINITY,
     .help = N_("Stop after this long; if empty, stop when the gap no longer shrinks.")},
    {STK_FIELD(StkOptions, seed, WHOLE), .label = N_("Seed"), .fallback = 1, .high = 0x1p53,
     .help = N_("The same seed gives the same schedule, unless a time limit cuts in.")},
    {STK_FIELD(StkOptions, threads, WHOLE), .label = N_("Threads"), .high = 256,
     .help = N_("How many processor cores to use; 0 is all of them.")},
    {STK_FIELD(StkOptions, parameters, TEXT), .label = N_("Parameters"),
     .help = N_("The method’s own settings, as key=value.")},
    {STK_FIELD(StkOptions, with_bound, FLAG), .label = N_("Prove a bound"),
     .help = N_("Also find how far the schedule can be from the best possible.")},
};

const StkRecordType stk_options_type = {"options", sizeof(StkOptions), options_fields,
                                        G_N_ELEMENTS(options_fields)};

const StkChoice stk_outcome_choices[] = {
    {"optimal", N_("Within the gap")},
    {"feasible", N_("Valid")},
    {"infeasible", N_("No valid schedule")},
    {"no-solution", N_("No schedule found")},
    {NULL},
};

const StkChoice stk_stop_reason_choices[] = {
    {"finished", N_("Finished")},
    {"stalled", N_("The gap stopped shrinking")},
    {"time-limit", N_("Time limit reached")},
    {"cancelled", N_("Stopped on request")},
    {NULL},
};

StkResult *stk_result_new(void)
{
    StkResult *result = g_new(StkResult, 1);

    *result = (StkResult){
        .outcome = STK_OUTCOME_NO_SOLUTION,
        .value = NAN,
        .bound = NAN,
        .line_prices = g_array_new(FALSE, FALSE, sizeof(StkLinePrice)),
        .problems = stk_faults_new(),
        .work = {NAN, NAN, NAN},
        .history = g_array_new(FALSE, FALSE, sizeof(StkProgress)),
    };
    return result;
}

double **stk_result_prices(StkResult *result, StkOutput price)
{
    return G_STRUCT_MEMBER_P(result, stk_outputs[price].offset);
}

void stk_result_free(StkResult *result)
{
    if (!result)
        return;
    stk_schedule_free(result->schedule);
    stk_full_check_free(result->check);
    for (int price = STK_N_DECISIONS; price < STK_END_OF_PRICES; price++)
        g_free(*stk_result_prices(result, price));
    g_clear_pointer(&result->problems, g_ptr_array_unref);
    g_clear_pointer(&result->line_prices, g_array_unref);
    g_clear_pointer(&result->history, g_array_unref);
    g_clear_pointer(&result->restart, g_array_unref);
    g_free(result);
}

double stk_relative_gap(double value, double bound)
{
    if (!isfinite(value) || !isfinite(bound))
        return NAN;
    if (value == bound)
        return 0;
    return value != 0 ? fabs(value - bound) / fabs(value) : NAN;
}

static gboolean claims_schedule(const StkResult *result)
{
    return result->outcome == STK_OUTCOME_OPTIMAL || result->outcome == STK_OUTCOME_FEASIBLE;
}

static gboolean is_system_rule(StkRule rule)
{
    return rule >= STK_RULE_CREW;
}

static gboolean accept_faults(const StkResult *result, const StkVerdict *verdict, GError **error)
{
    for (guint i = 0; i < verdict->faults->len; i++) {
        const StkFault *fault = verdict->faults->pdata[i];
        if (claims_schedule(result) || !is_system_rule(fault->rule)) {
            g_set_error(error, STK_ERROR, STK_ERROR_REJECTED, _("The schedule breaks a rule. %s"),
                        fault->message);
            return FALSE;
        }
    }
    return TRUE;
}

/* Also replaces figures that are right to within rounding by the checker's own. */
static gboolean accept_figures(const StkProblem *problem, StkResult *result, double value,
                               GError **error)
{
    gboolean bound_is_beyond = problem->for_profit ? result->bound < value : result->bound > value;
    gboolean value_is_true = stk_values_agree(result->value, value);

    if (value_is_true && (!bound_is_beyond || stk_values_agree(result->bound, value))) {
        result->value = value;
        if (bound_is_beyond)
            result->bound = value;
        return TRUE;
    }

    g_autofree char *actual = stk_format_number(value, 2);
    g_autofree char *claimed = stk_format_number(value_is_true ? result->bound : result->value, 2);
    if (value_is_true)
        g_set_error(error, STK_ERROR, STK_ERROR_REJECTED,
                    _("The bound of %s is false: the schedule itself comes to %s."), claimed,
                    actual);
    else
        g_set_error(error, STK_ERROR, STK_ERROR_REJECTED,
                    _("The result claims %s, but the schedule comes to %s."), claimed, actual);
    return FALSE;
}

static gboolean check_result(StkRun *run, GError **error)
{
    StkResult *result = run->result;
    StkSchedule *schedule = result->schedule;
    g_autoptr(StkFullCheck) check = g_steal_pointer(&result->check);

    if (!claims_schedule(result))
        result->value = NAN;
    if (!schedule && !claims_schedule(result))
        return TRUE;
    if (!schedule || !stk_schedule_fits(schedule, run->problem)) {
        g_set_error_literal(error, STK_ERROR, STK_ERROR_REJECTED,
                            _("The schedule does not match the units and periods of its case."));
        return FALSE;
    }

    if (!stk_full_check_is_of(check, run->problem, schedule)) {
        stk_full_check_free(check);
        check = stk_full_check_new(run->problem, schedule, NULL, NULL);
    }
    run->whole = g_steal_pointer(&check->whole);
    run->verdict = check->week ? g_steal_pointer(&check->week) : run->whole;
    stk_schedule_expand(schedule);
    for (int cell = 0; cell < schedule->n_units * schedule->n_periods; cell++)
        schedule->reserve[cell] = run->verdict->unit_reserve[cell];
    return accept_faults(result, run->verdict, error) &&
           (!claims_schedule(result) ||
            accept_figures(run->problem, result, run->whole->value, error));
}

StkRun *stk_run_new(const StkProblem *problem, const StkOptions *options, StkResult *result,
                    gint64 created, const char *version, GError **error)
{
    g_autoptr(StkRun) run = g_atomic_rc_box_new0(StkRun);

    run->problem = stk_problem_ref(problem);
    run->options = stk_record_copy(options);
    run->result = result;
    run->created = created;
    run->version = g_strdup(version ? version : "");
    return check_result(run, error) ? g_steal_pointer(&run) : NULL;
}

StkRun *stk_run_with_input(const StkRun *run, const StkCase *input)
{
    StkProblem *problem = stk_problem_new(input, NULL);

    g_return_val_if_fail(problem != NULL, NULL);

    StkRun *twin = g_atomic_rc_box_dup(sizeof *run, (StkRun *)run);
    twin->problem = problem;
    twin->original = stk_run_ref(run);
    return twin;
}

StkRun *stk_run_ref(const StkRun *run)
{
    return g_atomic_rc_box_acquire((StkRun *)run);
}

static void run_clear(gpointer data)
{
    StkRun *run = data;

    stk_problem_unref(run->problem);
    if (run->original) {
        stk_run_unref(run->original);
        return;
    }
    stk_record_free(run->options);
    stk_result_free(run->result);
    if (run->whole != run->verdict)
        stk_verdict_free(run->whole);
    stk_verdict_free(run->verdict);
    g_free(run->version);
}

void stk_run_unref(StkRun *run)
{
    if (run)
        g_atomic_rc_box_release_full(run, run_clear);
}

gboolean stk_run_is_valid(const StkRun *run)
{
    return claims_schedule(run->result);
}

int stk_run_week_periods(const StkRun *run)
{
    return stk_profile_week_periods(run->problem->input->profile);
}

gboolean stk_run_looks_ahead(const StkRun *run)
{
    return stk_run_week_periods(run) < run->problem->n_periods;
}

double stk_run_week_value(const StkRun *run)
{
    return stk_run_is_valid(run) ? run->verdict->value : NAN;
}

char *stk_run_describe_look_ahead(const StkRun *run)
{
    if (!stk_run_looks_ahead(run))
        return NULL;

    g_autofree char *week = stk_format_hours(stk_run_week_periods(run) * run->problem->step);
    g_autofree char *all = stk_format_hours(run->problem->n_periods * run->problem->step);
    g_autofree char *value = stk_format_money(run->whole ? run->whole->value : NAN, 0,
                                              run->problem->input->settings->currency);
    return g_strdup_printf(
        _("Totals are for the week’s %1$s alone. The gap and the bound are for all "
          "%2$s with the look-ahead, which come to %3$s."),
        week, all, value);
}

const double *stk_run_output(const StkRun *run, StkOutput output, int row)
{
    gconstpointer holder = run->verdict;

    if (output < STK_N_DECISIONS)
        holder = run->result->schedule;
    else if (output < STK_END_OF_PRICES)
        holder = run->result;

    const double *values =
        holder ? G_STRUCT_MEMBER(double *, holder, stk_outputs[output].offset) : NULL;
    return values ? values + (gsize)row * run->problem->n_periods : NULL;
}
