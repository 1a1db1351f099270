#include <stoker.h>

#include <glib/gstdio.h>
#include <math.h>

#define assert_text(call, expected)                                                                \
    G_STMT_START                                                                                   \
    {                                                                                              \
        g_autofree char *given = (call);                                                           \
        g_assert_cmpstr(given, ==, expected);                                                      \
    }                                                                                              \
    G_STMT_END

/* Takes the list. */
static char *joined(GStrv list)
{
    g_auto(GStrv) owned = list;
    return g_strjoinv("|", owned);
}

static void assert_says(char *text, const char *part)
{
    g_autofree char *owned = text;
    g_test_message("%s", owned ? owned : "");
    g_assert_nonnull(owned);
    g_assert_nonnull(strstr(owned, part));
}

static char *scratch;

static void remove_folder(gpointer data)
{
    g_autoptr(GDir) dir = g_dir_open(scratch, 0, NULL);
    for (const char *name; (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(scratch, name, NULL);
        g_remove(path);
    }
    g_rmdir(scratch);
    g_clear_pointer(&scratch, g_free);
}

/* In the test's own folder, which is removed after it. G_TEST_OPTION_ISOLATE_DIRS would do this,
 * but it leaks in GLib 2.74. */
static char *write_file(const char *name, const char *content)
{
    if (!scratch) {
        scratch = g_dir_make_tmp("stoker-test-XXXXXX", NULL);
        g_test_queue_destroy(remove_folder, scratch);
    }
    char *path = g_build_filename(scratch, name, NULL);
    g_assert_true(g_file_set_contents(path, content, -1, NULL));
    return path;
}

static const char *write_folder(const char *units)
{
    g_free(write_file("units.csv", units));
    g_free(write_file("periods.csv", "period,demand\n1,80\n"));
    return scratch;
}

static StokerCase *one_unit(void)
{
    StokerCase *input = stoker_case_new(2, NULL);

    g_assert_true(stoker_case_set_unit(input, "A", "pmax", "100", NULL));
    g_assert_true(stoker_case_set_unit(input, "A", "linear_cost", "2", NULL));
    g_assert_true(stoker_case_set_series(input, "demand", (double[]){30, 50}, 2, NULL));
    return input;
}

static void count_call(double seconds, double value, double bound, gpointer calls)
{
    (*(int *)calls)++;
}

static void test_solves(void)
{
    g_autoptr(StokerCase) input = one_unit();
    int calls = 0;
    g_autoptr(StokerRun) run =
        stoker_solve(input, (const char *[]){"gap=0", NULL}, NULL, count_call, &calls, NULL);

    g_assert_cmpint(stoker_run_get_status(run), ==, STOKER_STATUS_OPTIMAL);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(run), 160, 1e-6);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_bound(run), 160, 0.01);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_power(run, 0, 1), 50, 1e-6);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_marginal_price(run, 1), 2, 1e-4);
    g_assert_true(stoker_run_is_on(run, 0, 0));
    g_assert_null(stoker_run_get_problem(run, 0));
    g_assert_cmpint(calls, >, 0);
}

static void test_hides_the_closest_plan(void)
{
    g_autoptr(StokerCase) input = one_unit();

    g_assert_true(stoker_case_add_outage(input, "A", 1, 1, NULL));
    g_autoptr(StokerRun) run = stoker_solve(input, NULL, NULL, NULL, NULL, NULL);
    g_assert_cmpint(stoker_run_get_status(run), ==, STOKER_STATUS_INFEASIBLE);
    g_assert_true(g_str_has_prefix(stoker_run_get_problem(run, 0), "period 2"));
    g_assert_true(isnan(stoker_run_get_power(run, 0, 0)));
}

static char *as_project(const StokerCase *input, const char *name)
{
    g_autofree char *path = write_file(name, "");
    char *text = NULL;
    g_assert_true(stoker_case_save(input, path, NULL));
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    return text;
}

static void test_failures_change_nothing(void)
{
    g_autoptr(StokerCase) input = one_unit();
    g_autoptr(GError) error = NULL;
    g_autofree char *before = as_project(input, "before.stoker");

    g_assert_false(stoker_case_set_unit(input, "B", "pmax", "many", NULL));
    g_assert_false(stoker_case_set_unit(input, "B", "initial_hours", "long", NULL));
    g_assert_false(stoker_case_set_unit(input, "A", "name", "B", NULL));
    g_assert_false(stoker_case_set_cell(input, "storage", "S", "colour", "red", NULL));
    g_assert_false(stoker_case_set_cell(input, "availability", "1", "unit", "A", NULL));
    g_assert_false(stoker_case_set_series(input, "renewable:W", (double[]){1}, 1, NULL));
    g_assert_false(stoker_case_set_series(input, "inflow:None", (double[]){1, 1}, 2, NULL));
    g_assert_false(stoker_case_remove_row(input, "units", "B", NULL));
    g_assert_false(stoker_case_add_outage(input, "A", 1, 0, NULL));
    g_assert_false(stoker_case_set(input, "colour", "red", NULL));
    g_assert_false(stoker_case_set_series(input, "demand", (double[]){1}, 1, NULL));
    g_assert_false(stoker_case_add_outage(input, "B", 0, 0, NULL));
    g_assert_null(stoker_solve(input, (const char *[]){"gap=2", NULL}, NULL, NULL, NULL, &error));
    g_assert_error(error, STOKER_ERROR, STOKER_ERROR_INPUT);
    assert_text(as_project(input, "after.stoker"), before);

    g_autoptr(StokerRun) run = stoker_solve(input, NULL, NULL, NULL, NULL, NULL);
    g_assert_cmpint(stoker_run_get_n_units(run), ==, 1);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(run), 160, 1e-6);
}

static void test_keeps_warnings(void)
{
    g_autoptr(StokerCase) input =
        stoker_case_open(write_folder("name,pmax,linear_cst\nCoal,100,10\n"), NULL, NULL);
    assert_says(joined(stoker_case_list_warnings(input)), "linear_cst");
}

static void test_answers_and_maps(void)
{
    const char *folder = write_folder("name;Zahl 7;linear_cost\nCoal;120000;1,200\n");
    g_autoptr(StokerReader) reader = stoker_reader_new();
    g_autoptr(GError) error = NULL;

    g_assert_null(stoker_reader_open_case(reader, folder, NULL, NULL));
    g_assert_true(stoker_reader_map(reader, "Zahl 7=pmax (kW)", NULL));
    g_assert_null(stoker_reader_open_case(reader, folder, NULL, &error));
    g_assert_error(error, STOKER_ERROR, STOKER_ERROR_AMBIGUOUS);
    g_assert_cmpstr(stoker_reader_get_question(reader), ==, "decimal");
    g_assert_false(stoker_reader_set(reader, "decimal", "dot", NULL));
    g_assert_true(stoker_reader_set(reader, "decimal", "comma", NULL));

    g_autoptr(StokerCase) input = stoker_reader_open_case(reader, folder, NULL, NULL);
    assert_text(stoker_case_get_cell(input, "units", "Coal", "pmax", NULL), "120");
    assert_text(stoker_case_get_cell(input, "units", "Coal", "linear_cost", NULL), "1.2");
    g_assert_null(stoker_reader_get_question(reader));
    g_assert_cmpstr(stoker_reader_get_column(reader, 1, "key"), ==, "pmax");
    g_assert_cmpstr(stoker_reader_get_column(reader, 1, "value"), ==, "120");
}

static void test_reads_a_market_file(void)
{
    g_autofree char *path =
        write_file("m.csv", "time,kW\n1970-01-01 08:00,500\n1970-01-01 08:30,-\n");
    g_autoptr(StokerReader) reader = stoker_reader_new();
    gint64 start = 0;
    int step = 0;

    g_assert_null(stoker_reader_read_series(reader, path, &start, &step, NULL));
    g_assert_true(stoker_reader_set(reader, stoker_reader_get_question(reader), "UTC+7", NULL));
    g_autoptr(GArray) values = stoker_reader_read_series(reader, path, &start, &step, NULL);
    g_assert_cmpint(start, ==, 3600);
    g_assert_cmpint(step, ==, 30);
    g_assert_cmpfloat(g_array_index(values, double, 0), ==, 0.5);
    assert_says(g_strdup(stoker_reader_get_warning(reader, 0)), "missing");
}

/* A program can copy a case through its keys alone. */
static void test_reads_a_case_back(void)
{
    g_autoptr(StokerCase) week = stoker_case_open_example("example-week", NULL);
    g_assert_true(stoker_case_set_cell(week, "storage", "Battery", "capacity", "400", NULL));
    g_assert_true(stoker_case_set_cell(week, "storage", "Battery", "initial_level", "100", NULL));
    int n = stoker_case_get_n_periods(week);
    g_autofree double *values = g_new0(double, n);
    g_assert_true(stoker_case_set_series(week, "co2_price", values, n, NULL));
    g_assert_true(stoker_case_set_series(week, "renewable:Roof@North", values, n, NULL));

    g_autoptr(StokerCase) copy = stoker_case_new(n, NULL);
    g_auto(GStrv) tables = stoker_list_tables();
    for (char **table = tables; *table; table++) {
        g_auto(GStrv) rows = stoker_case_list_rows(week, *table, NULL);
        g_auto(GStrv) keys = stoker_list_columns(*table, NULL);
        for (char **row = rows; *row; row++) {
            for (char **key = keys; *key; key++) {
                g_autofree char *cell = stoker_case_get_cell(week, *table, *row, *key, NULL);
                g_assert_true(stoker_case_set_cell(copy, *table, *row, *key, cell, NULL));
            }
        }
    }
    g_auto(GStrv) series = stoker_case_list_series(week);
    for (char **key = series; *key; key++)
        g_assert_true(stoker_case_get_series(week, *key, values, n, NULL) &&
                      stoker_case_set_series(copy, *key, values, n, NULL));
    g_autofree char *expected = as_project(week, "week.stoker");
    assert_text(as_project(copy, "copy.stoker"), expected);
    g_assert_nonnull(strstr(expected, "North"));
    assert_text(stoker_case_get_cell(copy, "settings", NULL, "step_minutes", NULL), "60");
}

static void test_says_when_an_edit_has_no_effect(void)
{
    g_autoptr(StokerCase) input = one_unit();

    g_assert_null(stoker_case_get_edit_warning(input));
    g_assert_true(stoker_case_set_unit(input, "A", "pmax", "100.0", NULL));
    assert_says(stoker_case_get_edit_warning(input), "changes nothing");
    g_assert_true(stoker_case_add_outage(input, "A", 5, 6, NULL));
    assert_says(stoker_case_get_edit_warning(input), "period");
    g_assert_true(stoker_case_set_unit(input, "A", "cost_curve", "0:0 100:500", NULL));
    g_assert_true(stoker_case_set_unit(input, "A", "linear_cost", "3", NULL));
    assert_says(stoker_case_get_edit_warning(input), "cost curve");
    g_assert_true(stoker_case_set_series(input, "temperature", (double[]){1, 2}, 2, NULL));
    assert_says(stoker_case_get_edit_warning(input), "no effect");
    g_assert_true(stoker_case_set(input, "co2_price", "80", NULL));
    assert_says(stoker_case_get_edit_warning(input), "no effect");
}

static void test_checks_an_outside_schedule(void)
{
    g_autoptr(StokerCase) input = one_unit();
    g_autoptr(StokerSchedule) schedule = stoker_schedule_new(input, NULL);

    g_assert_false(stoker_schedule_set(schedule, "on", "A", (double[]){1, 0.5}, 2, NULL));
    g_assert_false(
        stoker_schedule_set(schedule, "marginal_price", NULL, (double[]){1, 1}, 2, NULL));
    g_assert_true(stoker_schedule_set(schedule, "on", "A", (double[]){1, 1}, 2, NULL));
    g_assert_true(stoker_schedule_set(schedule, "power", "A", (double[]){30, 40}, 2, NULL));
    g_autoptr(StokerRun) broken = stoker_schedule_check(schedule, NULL);
    g_assert_cmpint(stoker_run_get_status(broken), ==, STOKER_STATUS_NO_SOLUTION);
    g_assert_true(g_str_has_prefix(stoker_run_get_problem(broken, 0), "period 2"));
    assert_text(joined(stoker_run_list_series(broken)), "");
    g_assert_null(stoker_solve_from(input, broken, NULL, NULL, NULL, NULL, NULL));

    g_autofree char *path = write_file(
        "r.json", "{\"value\": 1, \"units\": {\"A\": {\"on\": [1, 1], \"power\": [30, 50]}}}");
    g_autoptr(StokerSchedule) read = stoker_schedule_open(input, path, NULL);
    g_autoptr(StokerRun) valid = stoker_schedule_check(read, NULL);
    g_assert_cmpint(stoker_run_get_status(valid), ==, STOKER_STATUS_FEASIBLE);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(valid), 160, 1e-6);

    g_assert_true(stoker_case_set_unit(input, "A", "linear_cost", "3", NULL));
    g_autoptr(StokerRun) next = stoker_solve_from(input, valid, NULL, NULL, NULL, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(next), 240, 1e-6);
}

static void test_gives_every_result(void)
{
    g_autoptr(StokerCase) input = one_unit();
    double values[2] = {0}, total = 0;

    g_assert_true(stoker_case_set_series(input, "renewable:Wind", (double[]){10, 5}, 2, NULL));
    g_autoptr(StokerRun) run = stoker_solve(input, NULL, NULL, NULL, NULL, NULL);
    assert_says(joined(stoker_run_list_series(run)), "on|power|reserve|renewable|marginal_price");
    assert_text(joined(stoker_run_list_rows(run, "renewable", NULL)), "Wind");
    g_assert_true(stoker_run_get_series(run, "renewable", "Wind", values, 2, NULL));
    g_assert_cmpfloat_with_epsilon(values[1], 5, 1e-6);
    g_assert_true(stoker_run_get_series(run, "marginal_price", NULL, values, 2, NULL));
    g_assert_cmpfloat_with_epsilon(values[0], 2, 1e-4);
    g_assert_false(stoker_run_get_series(run, "flow", "L1", values, 2, NULL));
    g_assert_true(stoker_run_get_total(run, "running_cost", "A", &total, NULL));
    g_assert_cmpfloat_with_epsilon(total, 130, 1e-6);
}

static void test_projects_and_models(void)
{
    g_autoptr(StokerCase) input = one_unit();
    g_autoptr(StokerReader) reader = stoker_reader_new();
    g_autofree char *project = write_file("p.stoker", ""), *model = write_file("m.lp", "");
    char *text = NULL;

    g_assert_true(stoker_case_set(input, "profile", "Week 7", NULL));
    g_assert_true(stoker_case_save(input, project, NULL));
    assert_text(joined(stoker_reader_list_profiles(reader, project, NULL)), "Week 7");
    g_assert_null(stoker_reader_open_run(reader, project, -1, NULL));
    g_autoptr(StokerRun) kept = stoker_reader_open_run(reader, SAMPLE_PROJECT, 0, NULL);
    g_autoptr(StokerCase) solved = stoker_run_dup_case(kept);
    g_assert_cmpint(stoker_case_get_n_periods(solved), ==, stoker_run_get_n_periods(kept));

    g_assert_false(stoker_case_export_model(input, project, NULL));
    g_assert_true(stoker_case_export_model(input, model, NULL));
    g_assert_true(g_file_get_contents(model, &text, NULL, NULL));
    assert_says(text, "Minimize");

    g_assert_true(stoker_case_add_outage(input, "A", 0, 0, NULL));
    g_assert_true(stoker_case_remove_row(input, "units", "A", NULL));
    assert_text(joined(stoker_case_list_rows(input, "availability", NULL)), "");
    g_assert_false(stoker_case_validate(input, NULL));
}

static void stop_after_one(int done, int total, double seconds_left, gpointer cancellable)
{
    g_assert_cmpint(total, ==, 6);
    if (done == 1)
        g_cancellable_cancel(cancellable);
}

static void test_studies(void)
{
    const char *const options[] = {"vary=A.linear_cost=10,20", "vary=demand*=0.5,0.75,1",
                                   "threads=1", NULL};
    g_autoptr(StokerCase) input =
        stoker_case_open(write_folder("name,pmax,linear_cost\nA,100,10\n"), NULL, NULL);
    g_autoptr(StokerStudy) study = stoker_study_new(input, "sweep", options, NULL, NULL);
    g_autoptr(GCancellable) stop = g_cancellable_new();
    g_autofree char *project = write_file("study.stoker", ""), *chart = write_file("mix.svg", "");
    g_autofree char *first = write_file("1.json", ""), *second = write_file("2.json", "");
    double value = 0;

    g_assert_null(stoker_study_new(input, "sweep", NULL, NULL, NULL));
    g_assert_null(stoker_study_new(input, "survey", options, NULL, NULL));
    stoker_study_set_journal(study, scratch);
    g_assert_true(stoker_study_run(study, stop, stop_after_one, stop, NULL));
    g_assert_false(stoker_study_is_finished(study));
    g_assert_false(stoker_study_get_number(study, "points/1/value", &value, NULL));
    g_assert_true(stoker_study_write(study, project, NULL));

    g_autoptr(StokerStudy) kept = stoker_study_open(project, -1, NULL);
    g_assert_true(stoker_study_run_part(kept, 1, 2, first, NULL, NULL, NULL, NULL));
    g_assert_true(stoker_study_run_part(study, 2, 2, second, NULL, NULL, NULL, NULL));

    g_autoptr(StokerStudy) merged = stoker_study_merge((const char *[]){first, second, NULL}, NULL);
    g_assert_true(stoker_study_get_number(merged, "points/4/totals/cost", &value, NULL));
    g_assert_cmpfloat_with_epsilon(value, 60 * 20, 1e-3);
    g_assert_true(stoker_study_write_chart(merged, "fuel-mix", chart, NULL));

    g_autoptr(StokerRun) last = stoker_study_dup_run(merged, 5, NULL);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(last), 80 * 20, 1e-3);
    g_assert_null(stoker_study_dup_run(merged, 6, NULL));
}

static void test_risk(void)
{
    const char *const options[] = {"draws=200", "unserved_price=10", NULL};
    g_autoptr(StokerCase) input = stoker_case_open(
        write_folder("name,pmax,linear_cost,forced_outage_rate\nA,100,1,0.5\n"), NULL, NULL);
    g_autoptr(StokerRun) run = stoker_solve(input, NULL, NULL, NULL, NULL, NULL);
    g_autoptr(StokerStudy) study = stoker_study_new(input, "risk", options, run, NULL);
    double chance = 0;

    g_assert_true(stoker_study_run(study, NULL, NULL, NULL, NULL));
    g_assert_true(
        stoker_study_get_number(study, "by_period/loss_of_load_probability/0", &chance, NULL));
    g_assert_cmpfloat_with_epsilon(chance, 0.5, 0.11);

    g_autoptr(StokerRun) tested = stoker_study_dup_run(study, 0, NULL);
    g_assert_cmpfloat(stoker_run_get_value(tested), ==, 80);
    g_assert_null(stoker_study_dup_run(study, 1, NULL));

    /* A new outage rate is taken up, whereas any other change needs a new run. */
    g_assert_true(stoker_case_set_unit(input, "A", "forced_outage_rate", "1", NULL));
    g_autoptr(StokerStudy) certain = stoker_study_new(input, "risk", options, run, NULL);
    double energy = 0;
    g_assert_true(stoker_study_run(certain, NULL, NULL, NULL, NULL));
    g_assert_true(stoker_study_get_number(certain, "unserved_energy/mean", &energy, NULL));
    g_assert_cmpfloat_with_epsilon(energy, 80, 1e-3);
    g_assert_true(stoker_case_set_unit(input, "A", "pmax", "90", NULL));
    g_assert_null(stoker_study_new(input, "risk", options, run, NULL));
}

static void stop_at_once(int done, int total, double seconds_left, gpointer cancellable)
{
    if (done > 0)
        g_cancellable_cancel(cancellable);
}

static void test_roll(void)
{
    const char *const options[] = {"window=1", "look_ahead=0", NULL};
    g_autoptr(StokerCase) input = one_unit();
    g_autoptr(StokerStudy) study = stoker_study_new(input, "roll", options, NULL, NULL);
    g_autoptr(GCancellable) stop = g_cancellable_new();
    double value = 0;

    g_assert_true(stoker_study_run(study, stop, stop_at_once, stop, NULL));
    g_assert_true(stoker_study_get_number(study, "roll/periods_done", &value, NULL));
    g_assert_cmpfloat(value, ==, 1);
    g_assert_false(stoker_study_run_part(study, 1, 2, "part.json", NULL, NULL, NULL, NULL));
    g_assert_true(stoker_study_run(study, NULL, NULL, NULL, NULL));
    g_assert_true(stoker_study_get_number(study, "bound", &value, NULL));
    g_assert_true(isnan(value));

    g_autoptr(StokerRun) whole = stoker_study_dup_run(study, 0, NULL);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(whole), (30 + 50) * 2, 1e-3);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_power(whole, 0, 1), 50, 1e-3);
}

static void test_trials(void)
{
    const char *const options[] = {"methods=priority-list", "seeds=2", NULL};
    g_autoptr(StokerCase) input = one_unit();
    g_autoptr(StokerStudy) study = stoker_study_new(input, "trials", options, NULL, NULL);
    double best = 0;

    g_assert_true(stoker_study_run(study, NULL, NULL, NULL, NULL));
    g_assert_true(stoker_study_get_number(study, "methods/0/best", &best, NULL));
    g_assert_cmpfloat_with_epsilon(best, (30 + 50) * 2, 1e-3);
}

static void test_grid(void)
{
    static const char *const cells[][4] = {
        {"settings", "", "security", "n-1"},
        {"buses", "A", "area", "Up"},
        {"buses", "B", "area", "Up"},
        {"units", "Cheap", "pmax", "500"},
        {"units", "Cheap", "linear_cost", "10"},
        {"units", "Cheap", "bus", "A"},
        {"units", "Dear", "pmax", "500"},
        {"units", "Dear", "linear_cost", "30"},
        {"units", "Dear", "bus", "B"},
        {"links", "DC", "from", "A"},
        {"links", "DC", "to", "B"},
        {"links", "DC", "limit", "20"},
        {"lines", "One", "from", "A"},
        {"lines", "One", "to", "B"},
        {"lines", "One", "reactance", "1"},
        {"lines", "One", "limit", "100"},
        {"lines", "Two", "from", "A"},
        {"lines", "Two", "to", "B"},
        {"lines", "Two", "reactance", "1"},
    };
    g_autoptr(StokerCase) input = stoker_case_new(2, NULL);
    const char *line = NULL, *lost = NULL;
    double flow[2] = {0}, price = 0;
    int period = -1;

    for (gsize i = 0; i < G_N_ELEMENTS(cells); i++)
        g_assert_true(
            stoker_case_set_cell(input, cells[i][0], cells[i][1], cells[i][2], cells[i][3], NULL));
    g_assert_true(stoker_case_set_series(input, "demand:B", (double[]){300, 10}, 2, NULL));
    g_assert_true(stoker_case_add_outage(input, "One", 1, 1, NULL));
    g_autoptr(StokerRun) run = stoker_solve(input, NULL, NULL, NULL, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(run), 130 * 10 + 180 * 30, 0.01);
    g_assert_true(stoker_run_get_series(run, "link_flow", "DC", flow, 2, NULL));
    g_assert_cmpfloat_with_epsilon(flow[0], 20, 1e-3);
    g_assert_cmpstr(stoker_run_get_worst_loss(run, "One", 0), ==, "Two");
    g_assert_true(stoker_run_get_line_price(run, 0, &line, &lost, &period, &price));
    g_assert_cmpstr(line, ==, "One");
    g_assert_cmpstr(lost, ==, "Two");
    g_assert_cmpint(period, ==, 0);
    g_assert_cmpfloat_with_epsilon(price, 20, 1e-3);
    g_assert_false(stoker_run_get_line_price(run, 1, &line, &lost, &period, &price));
}

static void assert_demand(const StokerCase *input, const char *key, int n_periods, double first)
{
    double demand[24];

    g_assert_nonnull(input);
    g_assert_cmpint(stoker_case_get_n_periods(input), ==, n_periods);
    g_assert_true(stoker_case_get_series(input, key, demand, n_periods, NULL));
    g_assert_cmpfloat(demand[0], ==, first);
}

static void test_options_for_rts(void)
{
    g_autoptr(GString) load = g_string_new("Year,Month,Day,Period,1\n");
    g_autoptr(StokerReader) reader = stoker_reader_new();

    for (int hour = 0; hour < 72; hour++)
        g_string_append_printf(load, "2020,1,%d,%d,%d\n", 1 + hour / 24, 1 + hour % 24, 100 + hour);
    g_free(write_file("load.csv", load->str));
    g_free(write_file("timeseries_pointers.csv", "Simulation,Category,Object,Parameter,Data File\n"
                                                 "DAY_AHEAD,Area,1,MW Load,load.csv\n"));
    g_free(write_file("bus.csv", "Bus ID,MW Load,Area\n11,1,1\n12,1,1\n"));
    g_free(write_file("branch.csv", "UID,From Bus,To Bus,X,Cont Rating\nA,11,12,0.1,500\n"));
    g_free(write_file("gen.csv",
                      "GEN UID,Bus ID,Unit Type,Fuel,PMax MW,PMin MW,VOM\nG,11,CC,NG,300,50,10\n"));
    g_assert_false(stoker_reader_set(reader, "days", "many", NULL));
    g_assert_true(stoker_reader_set(reader, "from", "2020-01-02", NULL));
    g_assert_true(stoker_reader_set(reader, "days", "1", NULL));
    g_autoptr(StokerCase) day = stoker_reader_open_case(reader, scratch, NULL, NULL);
    assert_demand(day, "demand:Area 1", 24, 124);
    assert_text(stoker_case_get_cell(day, "units", "G", "startup_limit", NULL), "50");

    g_assert_true(stoker_reader_set(reader, "conventions", "plexos", NULL));
    g_autoptr(StokerCase) plexos = stoker_reader_open_case(reader, scratch, NULL, NULL);
    assert_text(stoker_case_get_cell(plexos, "units", "G", "startup_limit", NULL), "");
}

static void test_periods_for_matpower(void)
{
    g_autofree char *periods = write_file("week.csv", "demand\n70\n90\n");
    g_autofree char *path = write_file(
        "one.m", "function mpc = one\nmpc.version = '2';\nmpc.baseMVA = 100;\n"
                 "mpc.bus = [1 3 0 0 0 0 1 1 0 230 1 1.1 0.9; 2 1 50 0 0 0 1 1 0 230 1 1.1 0.9];\n"
                 "mpc.gen = [1 0 0 0 0 1 100 1 200 0];\nmpc.gencost = [2 0 0 2 10 0];\n"
                 "mpc.branch = [1 2 0 0.1 0 0 0 0 0 0 1 -360 360];\n");
    g_autoptr(StokerReader) reader = stoker_reader_new();

    g_assert_true(stoker_reader_set(reader, "periods", periods, NULL));
    g_autoptr(StokerCase) input = stoker_reader_open_case(reader, path, NULL, NULL);
    assert_demand(input, "demand", 2, 70);
}

static void test_exports_for_pypsa(void)
{
    g_autoptr(StokerCase) input =
        stoker_case_open(write_folder("name,pmax,linear_cost\nG,100,10\n"), NULL, NULL);
    char *left_out = NULL;

    /* It would mix with the case's own tables. */
    g_assert_false(stoker_case_export_pypsa(input, scratch, NULL, NULL));
    for (int i = 0; i < 2; i++) {
        g_autofree char *table = g_build_filename(scratch, i ? "units.csv" : "periods.csv", NULL);
        g_assert_cmpint(g_remove(table), ==, 0);
    }
    g_assert_true(stoker_case_set_series(input, "reserve", (double[]){5}, 1, NULL));
    g_assert_true(stoker_case_export_pypsa(input, scratch, &left_out, NULL));
    assert_says(left_out, "eserve");

    g_autoptr(StokerCase) again = stoker_case_open(scratch, NULL, NULL);
    g_autoptr(StokerRun) run = stoker_solve(again, NULL, NULL, NULL, NULL, NULL);
    g_assert_cmpfloat_with_epsilon(stoker_run_get_value(run), 800, 0.01);
}

static void test_unknown_profile(void)
{
    g_autofree char *path =
        g_test_build_filename(G_TEST_DIST, "io", "samples", "format-2.stoker", NULL);
    g_autoptr(GError) error = NULL;

    g_assert_null(stoker_case_open(path, "Nowhen", &error));
    g_assert_nonnull(strstr(error->message, "There is no profile “Nowhen”"));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/api/solves", test_solves);
    g_test_add_func("/api/hides-the-closest-plan", test_hides_the_closest_plan);
    g_test_add_func("/api/failures-change-nothing", test_failures_change_nothing);
    g_test_add_func("/api/keeps-warnings", test_keeps_warnings);
    g_test_add_func("/api/answers-and-maps", test_answers_and_maps);
    g_test_add_func("/api/reads-a-market-file", test_reads_a_market_file);
    g_test_add_func("/api/reads-a-case-back", test_reads_a_case_back);
    g_test_add_func("/api/says-when-an-edit-has-no-effect", test_says_when_an_edit_has_no_effect);
    g_test_add_func("/api/checks-an-outside-schedule", test_checks_an_outside_schedule);
    g_test_add_func("/api/gives-every-result", test_gives_every_result);
    g_test_add_func("/api/projects-and-models", test_projects_and_models);
    g_test_add_func("/api/studies", test_studies);
    g_test_add_func("/api/risk", test_risk);
    g_test_add_func("/api/roll", test_roll);
    g_test_add_func("/api/trials", test_trials);
    g_test_add_func("/api/grid", test_grid);
    g_test_add_func("/api/options-for-rts", test_options_for_rts);
    g_test_add_func("/api/periods-for-matpower", test_periods_for_matpower);
    g_test_add_func("/api/exports-for-pypsa", test_exports_for_pypsa);
    g_test_add_func("/api/unknown-profile", test_unknown_profile);
    return g_test_run();
}
