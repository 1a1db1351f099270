/* Project files, and that nothing is lost when saving goes wrong. */
#include "io/project/project-xml.h"
#include "io/results/results.h"
#include "model/calendar-entry.h"
#include "model/copied.h"
#include "model/weeks/replan.h"
#include "scratch.h"
#include "support/comma-locale.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <glib/gstdio.h>
#include <libxml/relaxng.h>
#include <locale.h>
#include <math.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define NOBODY 65534

static const char *sample_path(void)
{
    return g_test_get_filename(G_TEST_DIST, "io", "samples", "format-1.stoker", NULL);
}

static StkProject *open_project(const char *path, StkReadLog *log)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkOpened) opened = stk_open(path, NULL, log, &error);
    g_assert_no_error(error);
    return g_steal_pointer(&opened->project);
}

static const char *save(const StkProject *project, const char *name)
{
    g_autoptr(GError) error = NULL;
    stk_save_project(project, scratch_path(name), NULL, &error);
    g_assert_no_error(error);
    return scratch_path(name);
}

static const char *edited_sample(const char *from, const char *to)
{
    g_autoptr(GString) text = g_string_new(scratch_read(sample_path()));
    g_assert_cmpuint(g_string_replace(text, from, to, 1), ==, 1);
    return scratch_write("edited.stoker", text->str);
}

static void ignore_message(void *context, const char *format, ...)
{
}

static gboolean fits_schema(const char *path)
{
    xmlRelaxNGParserCtxt *parser =
        xmlRelaxNGNewParserCtxt(g_test_get_filename(G_TEST_DIST, "..", "data", "stoker.rng", NULL));
    xmlRelaxNG *schema = xmlRelaxNGParse(parser);
    g_assert_nonnull(schema);
    xmlRelaxNGValidCtxt *validator = xmlRelaxNGNewValidCtxt(schema);
    xmlRelaxNGSetValidErrors(validator, ignore_message, ignore_message, NULL);
    xmlDoc *document = xmlReadFile(path, NULL, XML_PARSE_NONET);
    gboolean fits = xmlRelaxNGValidateDoc(validator, document) == 0;
    xmlFreeDoc(document);
    xmlRelaxNGFreeValidCtxt(validator);
    xmlRelaxNGFree(schema);
    xmlRelaxNGFreeParserCtxt(parser);
    return fits;
}

/* Every later version must read this file to the same values. */
static void test_format_1(void)
{
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkProject) project = open_project(sample_path(), &log);
    g_assert_null(log.warnings);
    g_assert_cmpstr(project->settings->title, ==, "Format 1 & Süd");
    g_assert_cmpuint(project->profiles->len, ==, 2);
    const StkProfile *winter = project->profiles->pdata[0];
    g_assert_cmpfloat(winter->series[STK_SERIES_DEMAND][1], ==, 150.5);
    g_assert_true(isnan(winter->series[STK_SERIES_PRICE][0]));

    const StkKeptRun *first = project->runs->pdata[0], *second = project->runs->pdata[1];
    g_assert_cmpstr(first->note, ==, "Two\nlines");
    g_assert_cmpfloat(first->run->verdict->value, ==, 2500);
    g_assert_cmpint(first->run->created, ==, 1798804800);
    g_assert_false(stk_run_is_valid(second->run));
    g_assert_cmpfloat(((StkFault *)second->run->result->problems->pdata[0])->mw, ==, 85);

    const char *migrated = save(project, "again.stoker");
    stk_assert_contains(scratch_read(migrated), "<stoker format=\"2\"");
    g_assert_true(fits_schema(migrated));
    g_autoptr(StkProject) again = open_project(migrated, &log);
    g_assert_null(log.warnings);
    g_assert_cmpuint(again->runs->len, ==, 2);
    for (int i = 0; i < 2; i++) {
        g_autoptr(StkCase) before = stk_project_make_case(project, i);
        g_autoptr(StkCase) after = stk_project_make_case(again, i);
        g_assert_true(stk_case_equal(before, after));
        g_autofree char *was = stk_run_to_json(((StkKeptRun *)project->runs->pdata[i])->run);
        g_autofree char *is = stk_run_to_json(((StkKeptRun *)again->runs->pdata[i])->run);
        g_assert_cmpstr(is, ==, was);
    }
}

static void test_format_1_gets_a_calendar(void)
{
    const char *path =
        edited_sample("<initial_state", "<availability unit=\"Coal\" from=\"2\" to=\"49\" "
                                        "status=\"derated\" pmax=\"40\"/><initial_state");
    g_autoptr(StkProject) project = open_project(path, NULL);
    g_assert_cmpuint(project->calendar->len, ==, 1);
    const StkCalendarEntry *entry = project->calendar->pdata[0];
    g_assert_cmpstr(entry->from, ==, "2027-01-03T23:30:00Z");
    g_assert_cmpstr(entry->to, ==, "2027-01-04T23:30:00Z");
    g_assert_cmpuint(((StkProfile *)project->profiles->pdata[0])->availability->len, ==, 1);
    stk_assert_contains(scratch_refusal(path, STK_ERROR_INPUT), "line 20, pmax: Coal");
}

static void test_format_1_keeps_a_posix_zone(void)
{
    g_autoptr(GString) text = g_string_new(scratch_read(sample_path()));
    g_string_replace(text, "Europe/Berlin", "WIT-9", 0);
    g_string_replace(text, "profile=\"Winter\"/>", "profile=\"Winter\" time_zone=\"WIT-9\"/>", 0);
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkProject) project = open_project(scratch_write("posix.stoker", text->str), &log);

    g_assert_cmpuint(project->runs->len, ==, 2);
    const StkRun *run = ((StkKeptRun *)project->runs->pdata[1])->run;
    g_assert_cmpstr(run->problem->input->profile->settings->time_zone, ==, "UTC+09:00");
    g_assert_cmpstr(((StkProfile *)project->profiles->pdata[0])->settings->time_zone, ==,
                    "UTC+09:00");
    stk_assert_contains(scratch_warnings(&log), "“WIT-9” was taken to mean UTC+09:00");
}

static void test_format_1_keeps_its_summer_time(void)
{
    static const char *const zones[] = {"CET-1CEST", "CET-1CEST,M3.5.0,M10.5.0/3"};

    for (gsize i = 0; i < G_N_ELEMENTS(zones); i++) {
        g_autoptr(GString) text = g_string_new(scratch_read(sample_path()));
        g_string_replace(text, "Europe/Berlin", zones[i], 0);
        g_autoptr(StkProject) project =
            open_project(scratch_write("summer.stoker", text->str), NULL);
        const StkProfile *profile = project->profiles->pdata[0];
        g_autoptr(GDateTime) winter = stk_profile_period_start(profile, 0);
        g_autoptr(GDateTime) summer = g_date_time_add_months(winter, 6);
        g_assert_cmpuint(project->runs->len, ==, 2);
        g_assert_cmpint(g_date_time_get_utc_offset(winter), ==, G_TIME_SPAN_HOUR);
        g_assert_cmpint(g_date_time_get_utc_offset(summer), ==, 2 * G_TIME_SPAN_HOUR);
    }
}

/* Every later version must read this file to the same values, too. */
static void test_format_2(void)
{
    const char *path = g_test_get_filename(G_TEST_DIST, "io", "samples", "format-2.stoker", NULL);
    g_auto(StkReadLog) log = {0};
    g_autoptr(StkProject) project = open_project(path, &log);
    g_assert_null(log.warnings);
    g_assert_true(fits_schema(path));
    g_assert_cmpint(stk_project_current_profile(project), ==, 1);
    g_assert_cmpfloat(((StkImport *)project->imports->pdata[0])->values[2], ==, 80);
    g_autofree char *copied = stk_profile_list_copied(project->profiles->pdata[1]);
    stk_assert_contains(copied, "look-ahead only");

    const StkRun *rest = ((StkKeptRun *)project->runs->pdata[1])->run;
    g_autoptr(StkChanges) changes = stk_run_changes(project, rest);
    g_assert_false(stk_project_run_is_stale(project, rest));
    g_assert_cmpstr(changes->earlier_name, ==, "First");
    g_assert_cmpfloat_with_epsilon(stk_run_week_value(rest), 9764.70, 0.01);
    g_assert_cmpstr(strstr(scratch_read(save(project, "again.stoker")), "<settings"), ==,
                    strstr(scratch_read(path), "<settings"));
}

static void fill_every_field(gpointer record)
{
    const StkRecordType *type = ((StkRecord *)record)->type;
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        if (field->type == STK_FIELD_TEXT)
            stk_set_text(G_STRUCT_MEMBER_P(record, field->offset), " <a> \"&\x01\r\n\t_x0041_ ");
        else if (field->type == STK_FIELD_POINTS)
            g_assert_true(stk_field_from_text(field, record, "9:1e-30 -2:0.1", NULL));
        else
            stk_field_set_number(field, record,
                                 field->type == STK_FIELD_NUMBER  ? -1 / 3.0
                                 : field->type == STK_FIELD_WHOLE ? 7
                                                                  : 1);
    }
}

static void test_work_in_progress_fits_schema_and_reopens(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(1, 4, 30, STK_TEST_ALL_RULES);
    stk_test_add_system(input, 1, STK_TEST_WHOLE_SYSTEM | STK_TEST_WHOLE_GRID);
    stk_test_add_availability(input, "Nobody", "from=3 to=1");
    g_ptr_array_add(input->fleet->units, stk_record_new(&stk_unit_type));
    fill_every_field(input->settings);
    fill_every_field(input->profile->settings);
    fill_every_field(input->profile->availability->pdata[0]);
    for (STK_EACH_TABLE(table)) {
        fill_every_field(stk_fleet_rows(input->fleet, table)->pdata[0]);
        if (table->state)
            fill_every_field(stk_profile_states(input->profile, table)->pdata[0]);
    }

    const char *path = scratch_path("draft.stoker");
    g_assert_true(stk_save_case(input, path, NULL));
    g_autoptr(StkProject) project = open_project(path, NULL);
    g_autoptr(StkCase) reopened = stk_project_make_case(project, 0);
    g_assert_true(stk_case_equal(reopened, input));
    scratch_refusal(path, STK_ERROR_INPUT);

    g_autoptr(StkProject) empty = stk_project_new();
    g_assert_true(fits_schema(path));
    g_assert_true(fits_schema(save(empty, "empty.stoker")));
    g_autoptr(GString) text = g_string_new(scratch_read(path));
    g_assert_cmpuint(g_string_replace(text, "pmax=\"", "pmax=\"many", 1), ==, 1);
    g_assert_false(fits_schema(scratch_write("bad.stoker", text->str)));
}

static void test_sold_reserve_is_kept(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_set(input, "objective=profit reserve_payment=allocated reserve_call_probability=0.1");
    stk_test_set_series(input, STK_SERIES_PRICE, "30");
    stk_test_set_series(input, STK_SERIES_RESERVE, "20");
    stk_test_set_series(input, STK_SERIES_RESERVE_PRICE, "3");
    stk_test_add_unit(input, "G", "pmax=200 linear_cost=10");
    g_autoptr(StkProblem) problem = stk_test_problem(input);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    StkResult *result = stk_result_new();
    result->outcome = STK_OUTCOME_FEASIBLE;
    result->schedule = stk_test_schedule(problem, "100 100");
    result->schedule->reserve[1] = 20;
    result->value = 4000 + 20 * (0.9 * 3 + 0.1 * 30 - 0.1 * 10);
    g_autoptr(StkRun) run = stk_run_new(problem, options, result, 0, "1", NULL);
    g_autoptr(StkProject) project = stk_project_from_case(input);
    stk_project_add_run(project, run, "Sold");

    g_autoptr(StkProject) reopened = open_project(save(project, "p.stoker"), NULL);
    g_autofree char *before = stk_run_to_json(run);
    g_autofree char *after = stk_run_to_json(((StkKeptRun *)reopened->runs->pdata[0])->run);
    g_assert_cmpstr(after, ==, before);
}

static void test_bad_run_costs_only_itself(void)
{
    static const char *const edits[][3] = {
        {"<power>90 140", "<power>90 130", "breaks a rule"},
        {"value=\"2500\" bound", "value=\"2400\" bound", "claims"},
        {"bound=\"2499\"", "bound=\"2600\"", "bound"},
        {"<on>1 1", "<on>1", "number of values"},
        {"pmin=\"50\" pmax=\"200\"", "pmin=\"NaN\" pmax=\"200\"", "not a number"},
        {"<unit name=\"Coal\">", "<unit name=\"Oil\">", "out of order"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(edits); i++) {
        g_auto(StkReadLog) log = {0};
        g_autoptr(StkProject) project = open_project(edited_sample(edits[i][0], edits[i][1]), &log);
        stk_assert_contains(scratch_warnings(&log), "The run “First” failed its check");
        stk_assert_contains(scratch_warnings(&log), edits[i][2]);
        g_assert_cmpuint(project->runs->len, ==, 1);
        g_assert_cmpuint(project->fleet->units->len, ==, 2);
    }
}

static void test_bad_run_survives_saving(void)
{
    g_autoptr(StkProject) whole = open_project(sample_path(), NULL);
    StkKeptRun *first = whole->runs->pdata[0];
    stk_set_text(&first->note, "<b> & \"two\"\nlines");
    g_autoptr(GString) text = g_string_new(scratch_read(save(whole, "whole.stoker")));
    g_assert_cmpuint(g_string_replace(text, "<power>90 140", "<power>90 130", 1), ==, 1);

    const char *path = scratch_write("broken.stoker", text->str);
    for (int saves = 0; saves < 2; saves++) {
        g_autoptr(StkProject) opened = open_project(path, NULL);
        g_autoptr(StkProject) copy = stk_project_copy(opened);
        g_assert_cmpuint(copy->runs->len, ==, 1);
        save(copy, "broken.stoker");
    }

    g_string_assign(text, scratch_read(path));
    g_assert_cmpuint(g_string_replace(text, "<power>90 130", "<power>90 140", 0), ==, 1);
    g_autoptr(StkProject) mended = open_project(scratch_write("mended.stoker", text->str), NULL);
    g_assert_cmpuint(mended->runs->len, ==, 2);
    const StkKeptRun *back = mended->runs->pdata[1];
    g_autofree char *before = stk_run_to_json(first->run), *after = stk_run_to_json(back->run);
    g_assert_cmpstr(after, ==, before);
    g_assert_cmpstr(back->note, ==, first->note);
}

static void test_findings_name_their_line(void)
{
    stk_assert_contains(
        scratch_refusal(edited_sample("pmax=\"250\"", "pmax=\"25\""), STK_ERROR_INPUT),
        "edited.stoker, line 5, pmin: ");
    stk_assert_contains(scratch_refusal(edited_sample("100 150.5", "100 -"), STK_ERROR_INPUT),
                        "line 13, demand, period 2: ");
    stk_assert_contains(
        scratch_refusal(edited_sample("pmax=\"250\"", "pmax=\"NaN\""), STK_ERROR_INPUT),
        "line 5: unit: pmax: “NaN” is not a number.");
}

static void test_newer_format(void)
{
    const char *path = edited_sample("format=\"1\"", "format=\"3\""), *before = scratch_read(path);
    stk_assert_contains(scratch_refusal(path, STK_ERROR_VERSION), "newer version");
    g_autoptr(StkProject) project = stk_project_new();
    g_autoptr(GError) error = NULL;
    g_assert_false(stk_save_project(project, path, NULL, &error));
    g_assert_error(error, STK_ERROR, STK_ERROR_VERSION);
    g_assert_cmpstr(scratch_read(path), ==, before);
}

static void test_changed_on_disk(void)
{
    const char *path = edited_sample("Winter", "Autumn");
    g_autoptr(StkOpened) opened = stk_open(path, NULL, NULL, NULL);
    g_assert_true(stk_save_project(opened->project, path, &opened->etag, NULL));
    stk_set_text(&opened->project->settings->title, "Mine");
    g_assert_true(stk_save_project(opened->project, path, &opened->etag, NULL));

    const char *theirs = scratch_read(edited_sample("Winter", "Spring"));
    g_autoptr(GError) error = NULL;
    g_assert_false(stk_save_project(opened->project, path, &opened->etag, &error));
    g_assert_error(error, G_IO_ERROR, G_IO_ERROR_WRONG_ETAG);
    g_assert_cmpstr(scratch_read(path), ==, theirs);
}

static void test_link_and_permissions_are_kept(void)
{
    const char *target = scratch_write("target.stoker", "old"), *link = scratch_path("link.stoker");
    g_assert_cmpint(symlink(target, link), ==, 0);
    g_chmod(target, 0640);
    g_assert_true(stk_write_file(link, "new", 3, NULL));
    GStatBuf status;
    g_stat(target, &status);
    g_assert_cmpuint(status.st_mode & 0777, ==, 0640);
    g_assert_cmpstr(scratch_read(target), ==, "new");
}

static void limit_file_size(void)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){400, 400});
}

static void kill_self(int number)
{
    raise(SIGKILL);
}

/* The signal comes in the middle of the write that passes the limit. */
static void be_killed_while_writing(void)
{
    signal(SIGXFSZ, kill_self);
    limit_file_size();
}

static void run_out_of_room(void)
{
    signal(SIGXFSZ, SIG_IGN);
    limit_file_size();
}

static void lose_privileges(void)
{
    if (geteuid() == 0 && setuid(NOBODY) != 0)
        _exit(3);
}

/* Saves a larger case over `name` in a child process. The exit status is 1 if that failed with a
 * message that names the file. */
static int save_in_child(const char *folder, const char *name, void (*prepare)(void))
{
    g_autoptr(StkCase) input = stk_test_random_case(1, 30, 24, STK_TEST_RESERVE);
    int status = 0;
    pid_t child = fork();
    if (child == 0) {
        GError *error = NULL;
        if (chdir(folder) != 0)
            _exit(3);
        prepare();
        _exit(stk_save_case(input, name, &error) ? 0 : strstr(error->message, name) ? 1 : 2);
    }
    g_assert_cmpint(waitpid(child, &status, 0), ==, child);
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

static int count_files(const char *folder)
{
    g_autoptr(GDir) directory = g_dir_open(folder, 0, NULL);
    int count = 0;
    while (g_dir_read_name(directory))
        count++;
    return count;
}

static void test_kill_during_save(void)
{
    const char *old = scratch_read(sample_path()), *path = scratch_write("d/p.stoker", old);
    g_assert_cmpint(save_in_child(scratch_path("d"), "p.stoker", be_killed_while_writing), ==,
                    -SIGKILL);
    g_assert_cmpstr(scratch_read(path), ==, old);
}

static void test_full_disk(void)
{
    const char *old = scratch_read(sample_path()), *path = scratch_write("d/p.stoker", old);
    g_assert_cmpint(save_in_child(scratch_path("d"), "p.stoker", run_out_of_room), ==, 1);
    g_assert_cmpstr(scratch_read(path), ==, old);
    g_assert_cmpint(count_files(scratch_path("d")), ==, 1);

    /* The settings fit, but must not be replaced without the units. */
    path = scratch_write("d/case/settings.csv", "old");
    g_assert_cmpint(save_in_child(scratch_path("d"), "case", run_out_of_room), ==, 1);
    g_assert_cmpstr(scratch_read(path), ==, "old");
    g_assert_cmpint(count_files(scratch_path("d/case")), ==, 1);
}

static void test_read_only(void)
{
    const char *path = scratch_write("d/p.stoker", "old"), *folder = scratch_path("d");
    static const int modes[][2] = {{0555, 0666}, {0777, 0444}};
    for (gsize i = 0; i < G_N_ELEMENTS(modes); i++) {
        g_chmod(folder, modes[i][0]);
        g_chmod(path, modes[i][1]);
        g_assert_cmpint(save_in_child(folder, "p.stoker", lose_privileges), ==, 1);
        g_assert_cmpstr(scratch_read(path), ==, "old");
    }
    g_chmod(path, 0666);
    g_assert_cmpint(save_in_child(folder, "p.stoker", lose_privileges), ==, 0);
}

static void test_decimal_comma_locale(void)
{
    static const char *const names[] = {"p.stoker", "p.xlsx", "p"};
    g_autoptr(StkCase) input = stk_test_random_case(3, 4, 5, STK_TEST_ALL_RULES);
    if (!stk_test_use_decimal_comma())
        return;
    g_autofree char *shown = g_strdup_printf("%.1f", 0.5);
    g_assert_cmpstr(shown, ==, "0,5");
    for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
        g_assert_true(stk_save_case(input, scratch_path(names[i]), NULL));

    for (int pass = 0; pass < 2; pass++) {
        for (gsize i = 0; i < G_N_ELEMENTS(names); i++) {
            g_autoptr(StkCase) reopened =
                stk_open_case(scratch_path(names[i]), NULL, NULL, NULL, NULL);
            g_assert_true(reopened && stk_case_equal(reopened, input));
        }
        setlocale(LC_NUMERIC, "C");
    }
}

static StkRun *run_of_whole_system(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 100");
    stk_test_set(input, "unserved_price=900 reserve_shortfall_price=5 reserve_mw=300");
    stk_test_add_unit(input, "G", "pmax=200 fuel=Gas fuel_curve='0:0 200:900' fuel_price=2");
    stk_test_add(input, "storage", "B",
                 "max_discharge=9 max_charge=9 capacity=9 inflow=1 initial_level=cyclic");
    stk_test_add(input, "hydro", "Dam", "pmax=9 mw_per_flow=1 max_volume=2 inflow=5");
    stk_test_add(input, "trades", "Cable", "max_import=5 max_export=5");
    stk_test_add(input, "limits", "Cap", "quantity=fuel max=1 penalty=1");
    stk_test_add(input, "reserves", "Fast", "requirement=3");
    StkRun *run =
        stk_test_run(input,
                     "95 90 | -4 4 | 4 3 | 5 -0.5 | storage_spill 0: 1 | storage_level 0: 8 4 | "
                     "hydro_spill 0: 1 2 | hydro_volume 0: 1 | award 2: 3 | unserved 0: 0 3.5",
                     "9 10");
    for (int price = STK_OUTPUT_STORAGE_VALUE; price < STK_END_OF_PRICES; price++)
        *stk_result_prices(run->result, price) =
            g_memdup2((double[]){price, NAN}, 2 * sizeof(double));
    return run;
}

static void assert_same_rows(const double *a, const double *b)
{
    g_assert_true(a == b || (a && b && stk_series_equal(a, b, 2)));
}

static void test_every_output_is_stored_and_exported(void)
{
    g_autoptr(StkRun) run = run_of_whole_system();
    g_autoptr(StkProject) project = stk_project_from_case(run->problem->input);
    const char *path = scratch_path("system.stoker");
    stk_project_add_run(project, run, "All");
    g_assert_true(stk_save_project(project, path, NULL, NULL));
    g_assert_true(fits_schema(path));
    g_assert_true(stk_run_export(run, scratch_path("r.json"), NULL));
    g_assert_true(stk_run_export(run, scratch_path("r.csv"), NULL));
    g_assert_true(stk_run_export(run, scratch_path("r.xlsx"), NULL));

    g_autoptr(StkProject) reopened = open_project(path, NULL);
    g_autoptr(StkResultFile) file = stk_result_file_read(scratch_path("r.json"), NULL);
    g_autoptr(StkSchedule) read = stk_result_file_get_schedule(file, run->problem, NULL);
    g_assert_cmpuint(reopened->runs->len, ==, 1);
    const StkRun *stored = ((StkKeptRun *)reopened->runs->pdata[0])->run;
    for (int output = 0; output < STK_N_OUTPUTS; output++) {
        for (int row = 0; row < stk_problem_n_rows(run->problem, stk_outputs[output].rows); row++) {
            const double *values = stk_run_output(run, output, row);
            g_autofree char *column = stk_output_column(run->problem, output, row);
            assert_same_rows(values, stk_run_output(stored, output, row));
            if (output < STK_N_DECISIONS)
                assert_same_rows(values, stk_schedule_row(read, output, row));
            if (output > STK_OUTPUT_RENEWABLE && values && !stk_all_zero(values, 2))
                stk_assert_contains(scratch_read(scratch_path("r.csv")), column);
        }
    }
    stk_assert_contains(scratch_read(scratch_path("r.json")), "3.5 MWh of demand is unserved");
}

/* Its awards would pass the limit on memory if each were reckoned like a unit. */
static void test_long_run_is_kept(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("0");
    g_autoptr(GString) outputs = g_string_new("-");

    stk_profile_resize(input->profile, 8784);
    stk_test_set_series(input, STK_SERIES_DEMAND, "0");
    for (int i = 0; i < 60; i++) {
        g_autofree char *unit = g_strdup_printf("G%d", i), *product = g_strdup_printf("R%d", i);
        stk_test_add_unit(input, unit, "pmax=10 linear_cost=1");
        if (i < 18)
            stk_test_add(input, "reserves", product, "members=G0");
        g_string_append(outputs, i > 0 ? " | -" : "");
    }
    g_autoptr(StkRun) run = stk_test_run(input, outputs->str, NULL);
    g_autoptr(StkProject) project = stk_project_from_case(input);
    stk_project_add_run(project, run, "Year");

    g_autoptr(StkProject) reopened = open_project(save(project, "p.stoker"), NULL);
    g_assert_cmpuint(reopened->runs->len, ==, 1);
    g_assert_true(stk_run_is_valid(((StkKeptRun *)reopened->runs->pdata[0])->run));
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/project/format-1", test_format_1);
    g_test_add_func("/project/format-1-gets-a-calendar", test_format_1_gets_a_calendar);
    g_test_add_func("/project/format-1-keeps-a-posix-zone", test_format_1_keeps_a_posix_zone);
    g_test_add_func("/project/format-1-keeps-its-summer-time", test_format_1_keeps_its_summer_time);
    g_test_add_func("/project/format-2", test_format_2);
    g_test_add_func("/project/work-in-progress-fits-schema-and-reopens",
                    test_work_in_progress_fits_schema_and_reopens);
    g_test_add_func("/project/sold-reserve-is-kept", test_sold_reserve_is_kept);
    g_test_add_func("/project/long-run-is-kept", test_long_run_is_kept);
    g_test_add_func("/project/bad-run-costs-only-itself", test_bad_run_costs_only_itself);
    g_test_add_func("/project/findings-name-their-line", test_findings_name_their_line);
    g_test_add_func("/project/newer-format", test_newer_format);
    g_test_add_func("/project/changed-on-disk", test_changed_on_disk);
    g_test_add_func("/project/link-and-permissions-are-kept", test_link_and_permissions_are_kept);
    g_test_add_func("/project/kill-during-save", test_kill_during_save);
    g_test_add_func("/project/full-disk", test_full_disk);
    g_test_add_func("/project/read-only", test_read_only);
    g_test_add_func("/project/decimal-comma-locale", test_decimal_comma_locale);
    g_test_add_func("/project/bad-run-survives-saving", test_bad_run_survives_saving);
    g_test_add_func("/project/every-output", test_every_output_is_stored_and_exported);
    return g_test_run();
}
