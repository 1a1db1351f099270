#include "support/builder.h"

#include "model/text.h"

#include <math.h>

static GArray *parse_cells(const char *text)
{
    g_auto(GStrv) words = g_strsplit(text, " ", -1);
    GArray *cells = g_array_new(FALSE, FALSE, sizeof(double));

    for (char **word = words; *word; word++) {
        double value = NAN;
        if (**word == '\0')
            continue;
        if (!g_str_equal(*word, "-") && !stk_number_from_text(*word, &value))
            g_error("“%s” is not a number", *word);
        g_array_append_val(cells, value);
    }
    return cells;
}

static void fill(double *values, int n_periods, const char *text)
{
    g_autoptr(GArray) cells = parse_cells(text);

    if (cells->len != 1 && (int)cells->len != n_periods)
        g_error("“%s” does not have %d cells", text, n_periods);
    for (int t = 0; t < n_periods; t++)
        values[t] = g_array_index(cells, double, cells->len == 1 ? 0 : t);
}

/* Each field goes to the first of the two records that has it. */
static void set_in_either(gpointer first, gpointer second, const char *fields)
{
    g_auto(GStrv) pairs = NULL;
    g_autoptr(GError) error = NULL;

    if (*fields)
        g_shell_parse_argv(fields, NULL, &pairs, &error);
    for (char **pair = pairs; pair && *pair && !error; pair++)
        stk_records_assign((const gpointer[]){first, second, NULL}, *pair, &error);
    g_assert_no_error(error);
}

StkCase *stk_test_case_new(const char *demand)
{
    g_autoptr(GArray) cells = parse_cells(demand);
    StkCase *input = stk_case_new((int)cells->len);

    stk_test_set_series(input, STK_SERIES_DEMAND, demand);
    return input;
}

void stk_test_set(StkCase *input, const char *fields)
{
    set_in_either(input->settings, input->profile->settings, fields);
}

void stk_test_set_series(StkCase *input, StkSeries series, const char *values)
{
    fill(input->profile->series[series], input->profile->n_periods, values);
}

void stk_test_set_fields(gpointer record, const char *fields)
{
    set_in_either(record, record, fields);
}

static gpointer add_record(GPtrArray *table, const StkRecordType *type, const char *name)
{
    gpointer record = stk_record_new(type);

    stk_field_from_text(&type->fields[0], record, name, NULL);
    g_ptr_array_add(table, record);
    return record;
}

void stk_test_set_named(StkCase *input, const char *key, const char *name, const char *values)
{
    fill(stk_profile_ensure_named(input->profile, key, name)->values, input->profile->n_periods,
         values);
}

gpointer stk_test_add(StkCase *input, const char *table, const char *name, const char *fields)
{
    const StkTableType *type = stk_table_type_find(table);
    gpointer row = add_record(stk_fleet_rows(input->fleet, type), type->type, name);

    set_in_either(row, type->state ? stk_profile_ensure_state(input->profile, type, name) : row,
                  fields);
    return row;
}

StkUnit *stk_test_add_unit(StkCase *input, const char *name, const char *fields)
{
    return stk_test_add(input, "units", name, fields);
}

StkAvailability *stk_test_add_availability(StkCase *input, const char *unit, const char *fields)
{
    StkAvailability *row = add_record(input->profile->availability, &stk_availability_type, unit);

    stk_test_set_fields(row, fields);
    return row;
}

StkRenewable *stk_test_add_renewable(StkCase *input, const char *name, const char *bus,
                                     const char *available, const char *must_take)
{
    StkRenewable *renewable = stk_profile_add_renewable(input->profile, name, bus);

    fill(renewable->available, input->profile->n_periods, available);
    fill(renewable->must_take, input->profile->n_periods, must_take ? must_take : "-");
    return renewable;
}

StkBus *stk_test_add_bus(StkCase *input, const char *name, double load_share)
{
    StkBus *bus = add_record(input->fleet->buses, &stk_bus_type, name);

    bus->load_share = load_share;
    return bus;
}

StkLine *stk_test_add_line(StkCase *input, const char *from, const char *to, double reactance,
                           double limit)
{
    g_autofree char *name = g_strconcat(from, "-", to, NULL);
    StkLine *line = add_record(input->fleet->lines, &stk_line_type, name);

    stk_set_text(&line->from, from);
    stk_set_text(&line->to, to);
    line->reactance = reactance;
    line->limit = limit;
    return line;
}

StkProblem *stk_test_problem(const StkCase *input)
{
    g_autoptr(GError) error = NULL;
    StkProblem *problem = stk_problem_new(input, &error);

    g_assert_no_error(error);
    return problem;
}

static void fill_decision(StkSchedule *schedule, const char *text)
{
    g_auto(GStrv) words = g_strsplit(text + strspn(text, " "), " ", 3);

    for (int decision = 0; decision < STK_N_DECISIONS; decision++) {
        if (g_str_equal(stk_outputs[decision].key, words[0])) {
            int row = (int)g_ascii_strtoll(words[1], NULL, 10);
            g_assert_cmpint(row, <, schedule->n_rows[decision]);
            fill(stk_schedule_row(schedule, decision, row), schedule->n_periods, words[2]);
            return;
        }
    }
    g_error("“%s” is no decision", text);
}

StkSchedule *stk_test_schedule(const StkProblem *problem, const char *outputs)
{
    int n_units = problem->n_units, n_periods = problem->n_periods;
    StkSchedule *schedule = stk_schedule_for(problem);
    g_auto(GStrv) rows = g_strsplit(outputs, "|", -1);

    g_assert_cmpint(g_strv_length(rows), >=, problem->n_assets);
    for (int i = 0; rows[i]; i++) {
        if (i < problem->n_assets)
            fill(stk_schedule_power(schedule, &problem->assets[i]), n_periods, rows[i]);
        else
            fill_decision(schedule, rows[i]);
    }
    for (int cell = 0; cell < n_units * n_periods; cell++) {
        schedule->on[cell] = !isnan(schedule->power[cell]);
        if (!schedule->on[cell])
            schedule->power[cell] = 0;
    }
    return schedule;
}

StkRun *stk_test_run(const StkCase *input, const char *outputs, const char *marginal_prices)
{
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;
    StkResult *result = stk_result_new();

    result->outcome = STK_OUTCOME_FEASIBLE;
    result->schedule = stk_test_schedule(problem, outputs);
    g_autoptr(StkVerdict) verdict = stk_check(problem, result->schedule);
    result->value = verdict->value;
    if (marginal_prices) {
        result->marginal_price = g_new(double, problem->n_periods);
        fill(result->marginal_price, problem->n_periods, marginal_prices);
    }

    StkRun *run = stk_run_new(problem, options, result, 0, STK_VERSION, &error);
    g_assert_no_error(error);
    return run;
}
