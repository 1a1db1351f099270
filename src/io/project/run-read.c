/* The runs of a project file, each of which passes the checker again. */
#include "io/project/project-reader.h"

#include "io/fail.h"
#include "io/project/pieces.h"
#include "io/text/words.h"

#include <math.h>

/* What the problem, the schedule and the verdict hold for one unit in one period. */
#define BYTES_PER_UNIT_PERIOD 64
#define BYTES_PER_PERIOD 200
#define BYTES_PER_GRID_PERIOD 32 /* of a bus, a line or a link */
#define BYTES_PER_GRID_ROW 400   /* the factors and the near losses */

void stk_run_reader_clear(StkRunReader *run)
{
    stk_record_free(run->stored);
    stk_record_free(run->options);
    stk_case_free(run->input);
    g_clear_pointer(&run->problem, stk_problem_unref);
    stk_result_free(run->result);
    g_free(run->failure);
    stk_study_unref(run->study);
    stk_record_free(run->stored_study);
    *run = (StkRunReader){0};
}

void stk_reader_begin_run(StkProjectReader *reader)
{
    StkRunReader *run = &reader->run;
    *run = (StkRunReader){
        .stored = stk_record_new(&stk_stored_run_type),
        .options = stk_record_new(&stk_options_type),
        .input = stk_case_new(0),
        .result = stk_result_new(),
        .memory_before = reader->memory,
    };
    reader->inputs = *run->input;
}

static gboolean start_run(StkProjectReader *reader, GError **error)
{
    stk_reader_begin_run(reader);
    return stk_reader_fill_record(reader, reader->run.stored, error);
}

static gboolean fail_as_disordered(GError **error)
{
    return STK_BAD_INPUT(error, _("Its parts are incomplete or out of order."));
}

static gboolean start_options(StkProjectReader *reader, GError **error)
{
    return stk_reader_fill_record(reader, reader->run.options, error);
}

static gboolean end_case(StkProjectReader *reader, const char *text, GError **error)
{
    StkRunReader *run = &reader->run;
    const StkFleet *fleet = run->input->fleet;
    gsize n_periods = run->input->profile->n_periods;
    gsize n_rows = stk_case_count_rows(run->input), n_products = run->input->fleet->reserves->len;
    /* Most rows of a case with reserve products are awards, which take one number a period. */
    gsize n_awards = (n_rows - run->input->fleet->limits->len) / (1 + n_products) * n_products;
    gsize each = (n_rows - n_awards) * BYTES_PER_UNIT_PERIOD + n_awards * sizeof(double);
    gsize network = ((gsize)fleet->buses->len + fleet->lines->len + fleet->links->len) *
                    (n_periods * BYTES_PER_GRID_PERIOD + BYTES_PER_GRID_ROW);
    if (run->problem)
        return fail_as_disordered(error);
    if (stk_reader_spend(reader, n_periods * (each + BYTES_PER_PERIOD) + network, error))
        run->problem = stk_problem_new(run->input, error);
    return run->problem != NULL;
}

static gboolean start_schedule(StkProjectReader *reader, GError **error)
{
    const StkProblem *problem = reader->run.problem;
    if (!problem || reader->run.result->schedule)
        return fail_as_disordered(error);
    reader->run.result->schedule = stk_schedule_for(problem);
    return TRUE;
}

static gboolean end_schedule(StkProjectReader *reader, const char *text, GError **error)
{
    const StkRunReader *run = &reader->run;
    return (run->unit == run->problem->n_units && run->renewable == run->problem->n_renewables) ||
           fail_as_disordered(error);
}

static gboolean check_name(StkProjectReader *reader, const char *expected, GError **error)
{
    const char *written = stk_xml_attribute(reader->xml, "name");
    g_autofree char *name = written ? stk_xml_restore(written) : NULL;
    return (expected && g_strcmp0(name, expected) == 0) || fail_as_disordered(error);
}

static gboolean start_unit(StkProjectReader *reader, GError **error)
{
    const StkProblem *problem = reader->run.problem;
    int u = reader->run.unit++;
    return check_name(reader, u < problem->n_units ? problem->units[u].name : NULL, error);
}

static gboolean start_renewable(StkProjectReader *reader, GError **error)
{
    const StkProblem *problem = reader->run.problem;
    int r = reader->run.renewable++;
    return check_name(reader, r < problem->n_renewables ? problem->renewables[r].name : NULL,
                      error);
}

static gboolean end_unit_series(StkProjectReader *reader, const char *text, GError **error)
{
    StkSchedule *schedule = reader->run.result->schedule;
    gsize n = schedule->n_periods, row = (reader->run.unit - 1) * n;
    if (!g_str_equal(reader->name, "on")) {
        double *values = g_str_equal(reader->name, "power") ? schedule->power : schedule->reserve;
        return stk_reader_parse_values(text, values + row, n, error);
    }
    g_autofree double *on = g_new0(double, n);
    if (!stk_reader_parse_values(text, on, n, error))
        return FALSE;
    for (gsize t = 0; t < n; t++) {
        if (on[t] != 0 && on[t] != 1)
            return STK_BAD_INPUT(error, _("“on” must be 0 or 1 in period %d."), (int)t + 1);
        schedule->on[row + t] = on[t] == 1;
    }
    return TRUE;
}

static gboolean end_renewable_power(StkProjectReader *reader, const char *text, GError **error)
{
    StkSchedule *schedule = reader->run.result->schedule;
    gsize n = schedule->n_periods;
    return stk_reader_parse_values(text, schedule->renewable + (reader->run.renewable - 1) * n, n,
                                   error);
}

/* -1 if no output from `first` and before `end` has that key. */
static int find_output(const char *key, int first, int end)
{
    for (int output = first; output < end; output++)
        if (g_strcmp0(stk_outputs[output].key, key) == 0)
            return output;
    return -1;
}

static gboolean start_output(StkProjectReader *reader, GError **error)
{
    const StkSchedule *schedule = reader->run.result->schedule;
    int decision = find_output(stk_xml_attribute(reader->xml, "key"), 0, STK_N_DECISIONS);
    g_autofree char *text = stk_reader_attribute(reader, "row");
    gint64 row = g_ascii_strtoll(text, NULL, 10);
    if (decision < 0 || row < 1 || row > schedule->n_rows[decision])
        return fail_as_disordered(error);
    reader->values = stk_schedule_row(schedule, decision, (int)row - 1);
    return check_name(
        reader, stk_problem_row_name(reader->run.problem, stk_outputs[decision].rows, (int)row - 1),
        error);
}

static gboolean end_output_values(StkProjectReader *reader, const char *text, GError **error)
{
    return stk_reader_parse_values(text, reader->values, reader->run.problem->n_periods, error);
}

static gboolean end_prices(StkProjectReader *reader, const char *text, GError **error)
{
    const StkProblem *problem = reader->run.problem;
    int price = find_output(reader->name, STK_N_DECISIONS, STK_END_OF_PRICES);
    double **prices = stk_result_prices(reader->run.result, price);
    if (!problem || *prices)
        return fail_as_disordered(error);
    /* Format 1 has bus prices for the one bus of a case without lines too. */
    gsize count =
        (gsize)problem->n_periods * MAX(stk_problem_n_rows(problem, stk_outputs[price].rows), 1);
    *prices = g_new(double, count);
    return stk_reader_parse_values(text, *prices, count, error);
}

const StkElement *stk_find_price_element(const char *name)
{
    static const StkElement element = {"run", "", NULL, end_prices};
    return find_output(name, STK_N_DECISIONS, STK_END_OF_PRICES) >= 0 ? &element : NULL;
}

static gboolean add_problem(const StkRunReader *run, const StkStoredProblem *stored, GError **error)
{
    if (!run->problem || stored->period > run->problem->n_periods)
        return fail_as_disordered(error);
    StkFault *fault = stk_faults_add(run->result->problems, stored->rule,
                                     isnan(stored->period) ? -1 : (int)stored->period - 1, -1,
                                     stored->mw, g_strdup(stored->message));
    for (const char *at = stored->units; *at;) {
        char *after = NULL;
        gint64 position = g_ascii_strtoll(at, &after, 10);
        if (position < 1 || position > run->problem->n_units)
            return fail_as_disordered(error);
        int unit = (int)position - 1;
        g_array_append_val(fault->units, unit);
        at = after;
    }
    return TRUE;
}

static gboolean start_problem(StkProjectReader *reader, GError **error)
{
    StkStoredProblem *stored = stk_record_new(&stk_stored_problem_type);
    gboolean read =
        stk_reader_fill_record(reader, stored, error) && add_problem(&reader->run, stored, error);
    stk_record_free(stored);
    return read;
}

static gboolean start_involved(StkProjectReader *reader, GError **error)
{
    const GPtrArray *problems = reader->run.result->problems;
    StkFault *fault = problems->pdata[problems->len - 1];
    g_ptr_array_add(fault->others, stk_reader_attribute(reader, "name"));
    return stk_reader_spend(reader, BYTES_PER_PERIOD, error);
}

static gboolean start_line_price(StkProjectReader *reader, GError **error)
{
    const StkProblem *problem = reader->run.problem;
    StkStoredLinePrice stored = {{&stk_stored_line_price_type}};
    if (!stk_reader_fill_record(reader, &stored, error))
        return FALSE;
    if (!problem || stored.line < 1 || fmax(stored.line, stored.lost) > problem->n_lines ||
        stored.line == stored.lost || stored.period < 1 || stored.period > problem->n_periods ||
        !(stored.price >= 0))
        return fail_as_disordered(error);
    StkLinePrice row = {(int)stored.line - 1, (int)stored.lost - 1, (int)stored.period - 1,
                        stored.reverse ? -1 : 1, stored.price};
    g_array_append_val(reader->run.result->line_prices, row);
    return TRUE;
}

static gboolean start_progress(StkProjectReader *reader, GError **error)
{
    StkStoredProgress stored = {{&stk_stored_progress_type}, {0, NAN, NAN}};
    if (!stk_reader_fill_record(reader, &stored, error))
        return FALSE;
    g_array_append_val(reader->run.result->history, stored.progress);
    return TRUE;
}

/* It only speeds up the next solve, so the run does not fail with it. */
static gboolean end_restart(StkProjectReader *reader, const char *text, GError **error)
{
    StkResult *result = reader->run.result;
    if (result->restart)
        return TRUE;
    result->restart = stk_piece_read_numbers(text);
    return !result->restart ||
           stk_reader_spend(reader, result->restart->len * sizeof(double), error);
}

const StkElement stk_run_elements[] = {
    {"stoker", "run", start_run},
    {"run", "options", start_options},
    {"run", "case", NULL, end_case},
    {"run", "schedule", start_schedule, end_schedule},
    {"run", "line_price", start_line_price},
    {"run", "problem", start_problem},
    {"run", "progress", start_progress},
    {"run", "restart", NULL, end_restart},
    {"problem", "involves", start_involved},
    {"schedule", "output", start_output},
    {"output", "values", NULL, end_output_values},
    {"schedule", "unit", start_unit, .scope = "scheduled unit"},
    {"schedule", "renewable", start_renewable, .scope = "scheduled renewable"},
    {"scheduled unit", "on", NULL, end_unit_series},
    {"scheduled unit", "power", NULL, end_unit_series},
    {"scheduled unit", "reserve", NULL, end_unit_series},
    {"scheduled renewable", "power", NULL, end_renewable_power},
    {NULL},
};

static StkRun *check_run(StkRunReader *run, GError **error)
{
    const StkStoredRun *stored = run->stored;
    if (!run->problem) {
        fail_as_disordered(error);
        return NULL;
    }
    run->result->outcome = stored->outcome;
    run->result->stop_reason = stored->stop_reason;
    run->result->value = stored->value;
    run->result->bound = stored->bound;
    run->result->seconds = stored->seconds;
    run->result->work =
        (StkEffort){stored->iterations, stored->evaluations, stored->best_iteration};
    g_autoptr(GDateTime) created = g_date_time_new_from_iso8601(stored->created, NULL);
    return stk_run_new(run->problem, run->options, g_steal_pointer(&run->result),
                       created ? g_date_time_to_unix(created) : 0, stored->version, error);
}

static gboolean keep_run(StkProjectReader *reader)
{
    StkRunReader *run = &reader->run;
    g_autoptr(GError) cause = NULL;
    g_autoptr(StkRun) checked = run->failure ? NULL : check_run(run, &cause);
    if (checked) {
        stk_set_text(&stk_project_add_run(reader->project, checked, run->stored->name)->note,
                     run->stored->note);
    } else {
        g_autofree char *name = stk_excerpt(run->stored->name);
        stk_read_log_warn(reader->log, _("%s: The run “%s” failed its check and is left out. %s"),
                          reader->source, name, cause ? cause->message : run->failure);
    }
    return checked != NULL;
}

void stk_reader_finish_run(StkProjectReader *reader)
{
    StkRunReader *run = &reader->run;
    if (!(run->study ? stk_reader_keep_study(reader) : keep_run(reader))) {
        g_array_append_val(reader->failed_runs, reader->n_runs);
        reader->memory = run->memory_before;
    }
    reader->inputs = (StkCase){reader->project->settings, reader->project->fleet};
    stk_run_reader_clear(run);
}
