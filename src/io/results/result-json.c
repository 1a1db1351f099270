#include "io/results/results.h"

#include "io/disk.h"
#include "io/project/pieces.h"
#include "io/results/figures.h"
#include "io/text/json-writer.h"
#include "model/shortfalls.h"

#include <math.h>

static void add_totals(StkJsonWriter *writer, const StkProblem *problem, const StkTotals *totals)
{
    for (STK_EACH_FIGURE(figure, problem))
        stk_json_add_number(writer, figure->key, stk_figure_total(figure, totals, problem));
}

static void add_summary(StkJsonWriter *writer, const StkRun *run)
{
    const StkResult *result = run->result;
    const StkCase *input = run->problem->input;
    stk_json_add_string(writer, "status", stk_outcome_choices[result->outcome].key);
    stk_json_add_string(writer, "objective", stk_objective_choices[input->settings->objective].key);
    stk_json_add_string(writer, "method", *run->options->method ? run->options->method : "auto");
    stk_json_add_number(writer, "value", result->value);
    stk_json_add_number(writer, "bound", result->bound);
    stk_json_add_number(writer, "gap", stk_relative_gap(result->value, result->bound));
    stk_json_add_number(writer, "seconds", result->seconds);
    stk_json_add_number(writer, "iterations", result->work.iterations);
    stk_json_add_number(writer, "evaluations", result->work.evaluations);
    stk_json_add_number(writer, "best_iteration", result->work.best_iteration);
    stk_json_add_string(writer, "stop_reason", stk_stop_reason_choices[result->stop_reason].key);
    stk_json_add_string(writer, "parameters", run->options->parameters);
    stk_json_add_number(writer, "seed", run->options->seed);
    stk_json_add_string(writer, "version", run->version);
    stk_json_add_string(writer, "title", input->settings->title);
    stk_json_add_string(writer, "currency", input->settings->currency);
    stk_json_add_string(writer, "fuel_measure", stk_settings_measure(input->settings, "GJ"));
    if (*input->settings->left_out)
        stk_json_add_string(writer, "left_out", input->settings->left_out);
    stk_json_add_number(writer, "periods", run->problem->n_periods);
    stk_json_add_number(writer, "step_minutes", input->profile->settings->step_minutes);

    g_autoptr(GDateTime) start = stk_profile_period_start(input->profile, 0);
    if (start) {
        g_autofree char *text = g_date_time_format_iso8601(start);
        stk_json_add_string(writer, "start", text);
    }
}

static void add_units(StkJsonWriter *writer, const StkRun *run)
{
    const StkProblem *problem = run->problem;
    const StkSchedule *schedule = run->result->schedule;
    int n = problem->n_periods;
    g_autofree double *on = g_new(double, n);

    stk_json_begin(writer, "units", '{');
    for (int u = 0; u < problem->n_units; u++) {
        gsize row = (gsize)u * n;
        for (int t = 0; t < n; t++)
            on[t] = schedule->on[row + t] ? 1 : 0;
        stk_json_begin(writer, problem->units[u].name, '{');
        stk_json_add_numbers(writer, "on", on, n);
        stk_json_add_numbers(writer, "power", schedule->power + row, n);
        stk_json_add_numbers(writer, "reserve", run->verdict->unit_reserve + row, n);
        add_totals(writer, problem, &run->verdict->by_unit[u]);
        stk_json_end(writer, '}');
    }
    stk_json_end(writer, '}');
}

static void add_awards(StkJsonWriter *writer, const StkRun *run, int product)
{
    const StkProblem *problem = run->problem;
    stk_json_begin(writer, problem->products[product].name, '{');
    for (int asset = 0; asset < problem->n_assets; asset++) {
        const double *awards =
            stk_run_output(run, STK_OUTPUT_AWARD, product * problem->n_assets + asset);
        if (!stk_all_zero(awards, problem->n_periods))
            stk_json_add_numbers(writer, problem->assets[asset].name, awards, problem->n_periods);
    }
    stk_json_end(writer, '}');
}

/* A closest plan has no prices. */
static gboolean is_given(const StkRun *run, StkOutput output)
{
    return stk_run_is_valid(run) || output < STK_N_DECISIONS || output >= STK_END_OF_PRICES;
}

/* One row of every output that shares the member of `first`, as an object of their parts. */
static void add_parts(StkJsonWriter *writer, const StkRun *run, StkOutput first, int row)
{
    const StkOutputType *type = &stk_outputs[first];
    stk_json_begin(writer, stk_problem_row_name(run->problem, type->rows, row), '{');
    for (int output = 0; output < STK_N_OUTPUTS; output++)
        if (g_str_equal(stk_outputs[output].member, type->member) && is_given(run, output))
            stk_json_add_numbers(writer, stk_outputs[output].part, stk_run_output(run, output, row),
                                 run->problem->n_periods);
    stk_json_end(writer, '}');
}

static void add_member(StkJsonWriter *writer, const StkRun *run, StkOutput first)
{
    const StkProblem *problem = run->problem;
    const StkOutputType *type = &stk_outputs[first];
    StkRowKind rows = type->rows == STK_ROWS_AWARDS ? STK_ROWS_PRODUCTS : type->rows;
    int n_rows = stk_problem_n_rows(problem, rows);
    /* Programs count on these three, even when they are empty. */
    gboolean is_always_given =
        rows == STK_ROWS_RENEWABLES || rows == STK_ROWS_BUSES || rows == STK_ROWS_LINES;
    /* Of thousands of buses and lines, only a few ever miss anything. */
    gboolean is_sparse =
        problem->has_grid && (rows == STK_ROWS_LOADS || rows == STK_ROWS_PRICED_LINES);

    if ((n_rows == 0 && !is_always_given) || (!type->part && !is_given(run, first)))
        return;
    if (n_rows > 0 && !stk_problem_row_name(problem, rows, 0)) {
        stk_json_add_numbers(writer, type->member, stk_run_output(run, first, 0),
                             problem->n_periods);
        return;
    }
    stk_json_begin(writer, type->member, '{');
    for (int row = 0; row < n_rows; row++) {
        if (first == STK_OUTPUT_AWARD)
            add_awards(writer, run, row);
        else if (type->part)
            add_parts(writer, run, first, row);
        else if (!is_sparse || !stk_all_zero(stk_run_output(run, first, row), problem->n_periods))
            stk_json_add_numbers(writer, stk_problem_row_name(problem, rows, row),
                                 stk_run_output(run, first, row), problem->n_periods);
    }
    stk_json_end(writer, '}');
}

static void add_line_prices(StkJsonWriter *writer, const StkRun *run)
{
    const StkBranch *lines = run->problem->lines;
    const GArray *rows = run->result->line_prices;
    stk_json_begin(writer, "line_prices", '[');
    for (guint i = 0; i < rows->len; i++) {
        const StkLinePrice *row = &g_array_index(rows, StkLinePrice, i);
        stk_json_begin(writer, NULL, '{');
        stk_json_add_string(writer, "line", lines[row->line].name);
        if (row->lost >= 0)
            stk_json_add_string(writer, "lost", lines[row->lost].name);
        stk_json_add_number(writer, "period", row->period + 1);
        stk_json_add_number(writer, "direction", row->direction);
        stk_json_add_number(writer, "price", row->price);
        stk_json_end(writer, '}');
    }
    stk_json_end(writer, ']');
}

static void add_schedule(StkJsonWriter *writer, const StkRun *run)
{
    add_units(writer, run);
    for (int output = STK_OUTPUT_RENEWABLE; output < STK_N_OUTPUTS; output++)
        if (stk_output_begins_member(output))
            add_member(writer, run, output);
    if (run->problem->n_lines > 0 && stk_run_is_valid(run))
        add_line_prices(writer, run);
}

static void add_asset_totals(StkJsonWriter *writer, const StkRun *run, const char *key, int first,
                             int count)
{
    stk_json_begin(writer, key, '{');
    for (int asset = first; asset < first + count; asset++) {
        stk_json_begin(writer, run->problem->assets[asset].name, '{');
        add_totals(writer, run->problem, &run->verdict->by_asset[asset]);
        stk_json_end(writer, '}');
    }
    stk_json_end(writer, '}');
}

static void add_shortfalls(StkJsonWriter *writer, const StkRun *run)
{
    g_autoptr(GPtrArray) list =
        stk_list_shortfalls(run->problem, run->result->schedule, run->verdict);
    if (list->len == 0)
        return;
    stk_json_begin(writer, "shortfalls", '[');
    for (guint i = 0; i < list->len; i++) {
        const StkShortfall *shortfall = list->pdata[i];
        stk_json_begin(writer, NULL, '{');
        stk_json_add_string(writer, "rule", stk_rule_choices[shortfall->rule].key);
        if (shortfall->name)
            stk_json_add_string(writer, "name", shortfall->name);
        stk_json_add_number(writer, "amount", shortfall->amount);
        stk_json_add_number(writer, "worst_period", shortfall->worst_period + 1);
        stk_json_add_string(writer, "message", shortfall->message);
        stk_json_end(writer, '}');
    }
    stk_json_end(writer, ']');
}

static void add_accounts(StkJsonWriter *writer, const StkRun *run)
{
    const StkProblem *problem = run->problem;
    const StkVerdict *verdict = run->verdict;
    int n = problem->n_periods;

    stk_json_begin(writer, "totals", '{');
    add_totals(writer, problem, &verdict->total);
    stk_json_end(writer, '}');

    int first_other = problem->first_asset[STK_ASSET_STORE];
    add_asset_totals(writer, run, "by_renewable", problem->n_units, problem->n_renewables);
    if (first_other < problem->n_assets)
        add_asset_totals(writer, run, "by_resource", first_other, problem->n_assets - first_other);

    g_autofree double *values = g_new(double, n);
    stk_json_begin(writer, "by_period", '{');
    stk_json_add_numbers(writer, "demand", problem->demand, n);
    stk_json_add_numbers(writer, "generation", verdict->generation, n);
    stk_json_add_numbers(writer, "curtailed", verdict->curtailed, n);
    stk_json_add_numbers(writer, "reserve", verdict->reserve, n);
    stk_json_add_numbers(writer, "reserve_required", problem->reserve, n);
    for (STK_EACH_FIGURE(figure, problem)) {
        for (int t = 0; t < n; t++)
            values[t] = stk_figure_total(figure, &verdict->by_period[t], problem);
        stk_json_add_numbers(writer, figure->key, values, n);
    }
    stk_json_end(writer, '}');
}

static void add_faults(StkJsonWriter *writer, const char *key, const StkProblem *problem,
                       const GPtrArray *faults)
{
    stk_json_begin(writer, key, '[');
    for (guint i = 0; faults && i < faults->len; i++) {
        const StkFault *fault = faults->pdata[i];
        stk_json_begin(writer, NULL, '{');
        stk_json_add_number(writer, "period", fault->period >= 0 ? fault->period + 1.0 : NAN);
        stk_json_add_string(writer, "rule", stk_rule_choices[fault->rule].key);
        stk_json_begin(writer, "units", '[');
        for (guint k = 0; k < fault->units->len; k++)
            stk_json_add_string(writer, NULL,
                                problem->units[g_array_index(fault->units, int, k)].name);
        for (guint k = 0; k < fault->others->len; k++)
            stk_json_add_string(writer, NULL, fault->others->pdata[k]);
        stk_json_end(writer, ']');
        stk_json_add_number(writer, "mw", fault->mw);
        stk_json_add_string(writer, "message", fault->message);
        stk_json_end(writer, '}');
    }
    stk_json_end(writer, ']');
}

static void add_week(StkJsonWriter *writer, const StkProblem *problem, const StkVerdict *week)
{
    stk_json_begin(writer, "week", '{');
    stk_json_add_number(writer, "periods", week->n_counted);
    stk_json_add_number(writer, "value", week->value);
    stk_json_begin(writer, "totals", '{');
    add_totals(writer, problem, &week->total);
    stk_json_end(writer, '}');
    stk_json_end(writer, '}');
}

void stk_json_add_run(StkJsonWriter *writer, const StkRun *run)
{
    /* Every sum but those under "week" covers the same periods as the arrays and the bound. */
    StkRun whole = *run;
    whole.verdict = run->whole;

    add_summary(writer, &whole);
    add_faults(writer, "problems", whole.problem, whole.result->problems);
    if (stk_run_is_valid(&whole)) {
        add_shortfalls(writer, &whole);
        add_schedule(writer, &whole);
        add_accounts(writer, &whole);
        if (stk_run_looks_ahead(&whole))
            add_week(writer, whole.problem, run->verdict);
    } else if (whole.verdict) {
        /* Under a key of its own, so that no program takes it for a schedule to run. */
        stk_json_begin(writer, "closest_plan", '{');
        add_faults(writer, "broken_rules", whole.problem, whole.verdict->faults);
        add_schedule(writer, &whole);
        add_accounts(writer, &whole);
        stk_json_end(writer, '}');
    }
}

char *stk_run_to_json(const StkRun *run)
{
    StkJsonWriter writer = stk_json_writer();

    stk_json_add_run(&writer, run);
    if (run->result->restart && stk_run_is_valid(run)) {
        g_autoptr(GVariant) piece = stk_piece_of_numbers(run->result->restart);
        g_autofree char *text = stk_piece_to_text(piece);
        stk_json_add_string(&writer, "restart", text);
    }
    return stk_json_finish(&writer);
}

gboolean stk_run_write_json(const StkRun *run, const char *path, GError **error)
{
    g_autofree char *text = stk_run_to_json(run);
    return stk_write_file(path, text, strlen(text), error);
}
