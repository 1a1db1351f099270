/* What all studies share: parts, the journal and the project file, tried on sweeps. */
#include "sharing.h"

#include "io/project/project-xml.h"
#include "io/results/results.h"
#include "io/scratch.h"
#include "studies/journal.h"
#include "studies/packed.h"
#include "studies/parts.h"
#include "studies/sweep/sweep.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <glib/gstdio.h>

static StkStudy *new_study(const char *fields)
{
    g_autoptr(StkCase) input = stk_test_random_case(2, 6, 8, STK_TEST_MIN_TIMES | STK_TEST_RESERVE);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    StkSweepParameters parameters = {{stk_sweep_kind.parameters}, (char *)"demand*=0.8:1:0.025"};

    stk_test_set_fields(options, fields);
    return stk_study_begin(&stk_sweep_kind, input, options, &parameters, NULL, NULL);
}

/* The result file without its times. */
static char *answer_of(const StkStudy *study)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkAnswer) answer = stk_answer_new(study, &error);
    g_assert_no_error(error);
    g_autofree char *json = stk_sweep_to_json(answer);
    g_autoptr(GRegex) times = g_regex_new("\"seconds\": .*", 0, 0, NULL);
    return g_regex_replace_literal(times, json, -1, 0, "", 0, NULL);
}

static void assert_usual_answer(const StkStudy *study)
{
    g_autoptr(StkStudy) usual = new_study("threads=1");
    g_assert_true(stk_study_run(usual, NULL, NULL));
    g_autofree char *expected = answer_of(usual), *found = answer_of(study);
    g_assert_true(stk_study_is_finished(study));
    g_assert_cmpstr(found, ==, expected);
}

typedef struct {
    int stop_at; /* 0: never */
    GCancellable *cancellable;
    StkStudyProgress last;
} Onlooker;

static void look_on(const StkStudyProgress *progress, gpointer user_data)
{
    Onlooker *onlooker = user_data;

    onlooker->last = *progress;
    if (onlooker->stop_at > 0 && progress->done >= onlooker->stop_at)
        g_cancellable_cancel(onlooker->cancellable);
}

static StkStudyProgress run_until(StkStudy *study, StkPart part, StkJournal *journal, int stop_at)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Onlooker onlooker = {stop_at, cancellable};
    StkStudyHooks hooks = {part, FALSE, journal, cancellable, look_on, &onlooker};

    g_assert_true(stk_study_run(study, &hooks, NULL));
    return onlooker.last;
}

static void write_part(const char *name, const char *fields, StkPart part, int stop_at)
{
    g_autoptr(StkStudy) study = new_study(fields);

    run_until(study, part, NULL, stop_at);
    g_assert_true(
        stk_part_write(&(StkKeptStudy){(char *)"", NULL, study}, part, scratch_path(name), NULL));
}

static StkProject *merge(const char *names, GError **error)
{
    g_auto(GStrv) paths = g_strsplit(names, " ", -1);

    for (char **path = paths; *path; path++)
        stk_set_text(path, scratch_path(*path));
    return stk_parts_merge((const char *const *)paths, error);
}

static void test_any_split_gives_one_answer(void)
{
    const char *const names[] = {"a", "b", "c", "d"};
    const char *const orders[] = {[1] = "a", [2] = "b a", [4] = "c a d b"};

    for (int n_parts = 1; n_parts <= 4; n_parts *= 2) {
        for (int k = 0; k < n_parts; k++)
            write_part(names[k], k % 2 ? "threads=1" : "threads=3", (StkPart){k + 1, n_parts}, 0);
        g_autoptr(StkProject) project = merge(orders[n_parts], NULL);
        assert_usual_answer(((StkKeptStudy *)project->studies->pdata[0])->study);
    }
}

static void garble(char *letter)
{
    *letter = *letter == 'A' ? 'B' : 'A';
}

static void test_merge_refuses(void)
{
    const char *const examples[][2] = {
        {"1", "Part 2 of 2 is missing"},
        {"1-of-3", "Parts 2, 3 of 3 are missing"},
        {"1 2 1", "Part 1 of 2 is given twice"},
        {"1 seeded", "Their options differ: seed"},
        {"2 1-of-3", "is one of 3"},
        {"stopped 2", "stopped after 2 of 6 points"},
        {"1 result", "not a part of a study"},
        {"1 garbled", "is damaged"},
    };

    write_part("1", "", (StkPart){1, 2}, 0);
    write_part("2", "", (StkPart){2, 2}, 0);
    write_part("1-of-3", "", (StkPart){1, 3}, 0);
    write_part("seeded", "seed=2", (StkPart){2, 2}, 0);
    write_part("stopped", "threads=1", (StkPart){1, 2}, 2);
    scratch_write("result", "{\"points\": []}");

    g_autofree char *text = g_strdup(scratch_read(scratch_path("2")));
    garble(text + strlen(text) / 2);
    scratch_write("garbled", text);
    for (size_t i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_null(merge(examples[i][0], &error));
        stk_assert_contains(error->message, examples[i][1]);
    }
}

static StkStudyProgress run_with_journal(StkStudy *study, int stop_at)
{
    g_autoptr(StkJournal) journal =
        stk_journal_open_in(scratch_path("journals"), study, (StkPart){0}, NULL);

    g_assert_nonnull(journal);
    g_assert_null(stk_journal_open_in(scratch_path("journals"), study, (StkPart){0}, NULL));
    return run_until(study, (StkPart){0}, journal, stop_at);
}

static void test_journal(void)
{
    g_autoptr(StkStudy) killed = new_study("threads=1"), other = new_study("gap=0.01");
    g_autoptr(StkStudy) torn = new_study("threads=1"), resumed = new_study("threads=2");
    g_autofree char *fingerprint = stk_study_fingerprint(killed);
    g_autofree char *name = g_strdup_printf("journals/%s-1of1.journal", fingerprint);

    g_assert_cmpfloat(run_with_journal(killed, 5).seconds_left, >, 0);
    g_assert_cmpint(run_with_journal(other, 1).resumed, ==, 0);

    /* The fifth point is torn. The second is damaged, which costs the third as well. */
    g_autofree char *text = g_strdup(scratch_read(scratch_path(name)));
    garble(strchr(text + 1, '\n') + 40);
    text[strlen(text) - 9] = '\0';
    scratch_write(name, text);
    g_assert_cmpint(run_with_journal(torn, 7).resumed, ==, 2);
    g_assert_cmpint(run_with_journal(resumed, 0).resumed, ==, 7);
    assert_usual_answer(resumed);
}

static StkProject *reopen(const char *xml, StkReadLog *log)
{
    g_autoptr(GBytes) bytes = g_bytes_new(xml, strlen(xml));

    return stk_project_from_xml(bytes, "week.stoker", NULL, log, NULL);
}

static char *xml_of(const StkProject *project)
{
    g_autoptr(GBytes) bytes = stk_project_to_xml(project);

    return g_strndup(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes));
}

static void test_kept_in_a_project(void)
{
    g_autoptr(StkStudy) study = new_study("threads=1");
    g_autoptr(StkProject) project = stk_project_from_case(study->input);

    run_until(study, (StkPart){0}, NULL, 4);
    stk_project_add_study(project, study, "<Tom> & \"Ann\"");

    g_autofree char *xml = xml_of(project);
    g_autoptr(StkProject) again = reopen(xml, NULL);
    const StkKeptStudy *kept = again->studies->pdata[0];
    g_autofree char *before = stk_study_fingerprint(study),
                    *after = stk_study_fingerprint(kept->study);
    g_assert_cmpstr(kept->name, ==, "<Tom> & \"Ann\"");
    g_assert_cmpstr(before, ==, after);
    g_assert_false(stk_project_study_is_stale(again, kept->study));
    again->settings->co2_price = 5;
    g_assert_true(stk_project_study_is_stale(again, kept->study));
    g_assert_cmpint(run_until(kept->study, (StkPart){0}, NULL, 0).resumed, ==, 4);
    assert_usual_answer(kept->study);

    /* A study that cannot be read costs nothing else, and is saved again. */
    garble(strstr(xml, "<piece number=\"2\">") + 40);
    g_autoptr(StkProject) damaged = reopen(xml, NULL);
    g_autofree char *saved = xml_of(damaged);
    g_assert_cmpuint(damaged->studies->len, ==, 0);
    stk_assert_contains(saved, "<piece number=\"4\">");
}

static void test_a_false_piece_is_refused(void)
{
    g_autoptr(StkStudy) study = new_study("threads=1");
    g_autoptr(GError) error = NULL;

    run_until(study, (StkPart){0}, NULL, 2);
    GVariant *first = study->pieces[0];
    study->pieces[0] = study->pieces[1];
    study->pieces[1] = first;
    g_assert_null(stk_answer_new(study, &error));
    stk_assert_contains(error->message, "demand*=0.8: The schedule breaks a rule");
}

static void test_a_packed_run_is_the_same_run(void)
{
    for (guint seed = 1; seed <= 4; seed++) {
        g_autoptr(StkCase) input =
            stk_test_random_case(seed, 4, 6, STK_TEST_RESERVE | STK_TEST_LINES);
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        stk_test_add_system(input, seed, STK_TEST_STORAGE | STK_TEST_TRADES | STK_TEST_HYDRO);
        stk_test_set_fields(options, "threads=1 gap=0.05");
        input->profile->series[STK_SERIES_DEMAND][2] *= seed == 4 ? 100 : 1;

        g_autoptr(StkRun) run = stk_solve(input, options, NULL, NULL);
        g_autoptr(GVariant) packed = g_variant_ref_sink(stk_run_pack(run));
        g_autoptr(StkRun) copy = stk_run_unpack(packed, run->problem, options, NULL);
        g_autofree char *expected = stk_run_to_json(run), *found = stk_run_to_json(copy);
        g_assert_cmpint(stk_run_is_valid(run), ==, seed != 4);
        g_assert_cmpstr(found, ==, expected);
    }
}

void add_sharing_tests(void)
{
    g_test_add_func("/sharing/any-split", test_any_split_gives_one_answer);
    g_test_add_func("/sharing/merge-refuses", test_merge_refuses);
    g_test_add_func("/sharing/journal", test_journal);
    g_test_add_func("/sharing/project", test_kept_in_a_project);
    g_test_add_func("/sharing/false-piece", test_a_false_piece_is_refused);
    g_test_add_func("/sharing/packed-run", test_a_packed_run_is_the_same_run);
}
