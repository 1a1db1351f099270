/* Studies through the real program: a kill, parts, and the project. */
#include "harness.h"
#include "io/table/table.h"

#include <signal.h>
#include <sys/stat.h>

#define SWEEP "sweep small --vary demand*=0.7:1.2:0.1"
#define TRIALS "trials example:kazarlis-10-day --methods priority-list --seeds 40"

static void assert_same_but_for_times(const char *first, const char *second)
{
    g_autoptr(GRegex) times = g_regex_new("seconds\": .*", 0, 0, NULL);
    g_autofree char *a = g_regex_replace_literal(times, scratch_read(first), -1, 0, "", 0, NULL);
    g_autofree char *b = g_regex_replace_literal(times, scratch_read(second), -1, 0, "", 0, NULL);

    g_assert_cmpstr(a, ==, b);
}

/* Whether one entry is whole, since another has begun. */
static gboolean journal_has_entries(void)
{
    g_autoptr(GDir) dir = g_dir_open("state/stoker/studies", 0, NULL);
    const char *name = dir ? g_dir_read_name(dir) : NULL;
    g_autofree char *path = name ? g_build_filename("state/stoker/studies", name, NULL) : NULL;
    g_autofree char *text = NULL;

    return path && g_file_get_contents(path, &text, NULL, NULL) && strrchr(text, '\n') > text;
}

/* The result goes to a pipe that nobody opens, so the program cannot end before it is killed. */
static void test_resumes_after_a_kill(void)
{
    g_auto(GStrv) words = cli_words(TRIALS " --threads 1 --json pipe");

    g_setenv("XDG_STATE_HOME", scratch_path("state"), TRUE);
    g_assert_cmpint(mkfifo("pipe", 0600), ==, 0);

    g_autoptr(GSubprocess) study =
        g_subprocess_newv((const char *const *)words, G_SUBPROCESS_FLAGS_NONE, NULL);
    while (!journal_has_entries() && g_subprocess_get_identifier(study))
        g_usleep(1000);
    g_subprocess_force_exit(study);
    g_assert_true(g_subprocess_wait(study, NULL, NULL));
    g_assert_cmpint(g_subprocess_get_term_sig(study), ==, SIGKILL);

    g_assert_cmpstr(cli(0, TRIALS " --seed 2")->err, ==, "");
    g_assert_cmpfloat(number_after(cli(0, TRIALS " --json resumed.json")->err, "Resuming with"), >,
                      0);
    g_assert_false(journal_has_entries());
    g_assert_cmpstr(cli(0, TRIALS " --json whole.json")->err, ==, "");
    assert_same_but_for_times("resumed.json", "whole.json");
}

static void test_parts(void)
{
    const char *const refused[][2] = {
        {SWEEP " --part 3/2 --json a.json", "K/N"},
        {SWEEP " --part 1/2", "--json"},
        {SWEEP " --part 1/2 --json a.json --cluster slurm", "either"},
        {SWEEP " --parts 2", "belong to --cluster"},
        {SWEEP " --cluster pbs", "only slurm"},
        {SWEEP " --cluster slurm --sbatch other.sh", "an option of sbatch"},
        {SWEEP " --cluster slurm --sbatch --array=1-9", "cannot take --array"},
        {"merge 1.json", "Part 2 of 2 is missing"},
        {"merge 1.json dear.json", "Their cases differ: CO₂ price"},
    };

    g_setenv("XDG_STATE_HOME", scratch_path("state"), TRUE);
    cli(0, SWEEP " --json whole.json");
    cli(0, SWEEP " --part 1/2 --json 1.json");
    cli(0, SWEEP " --part 2/2 --json 2.json");
    cli(0, SWEEP " --part 2/2 --json dear.json --setting co2_price=9");
    cli(0, "merge 2.json 1.json --json merged.json");
    assert_same_but_for_times("merged.json", "whole.json");
    for (size_t i = 0; i < G_N_ELEMENTS(refused); i++)
        stk_assert_contains(cli(2, refused[i][0])->err, refused[i][1]);
}

static gboolean has_sheet(const char *path, const char *name)
{
    g_autoptr(GPtrArray) sheets = stk_tables_from_file(path, NULL, NULL, NULL);

    for (guint i = 0; i < sheets->len; i++)
        if (g_str_equal(stk_table_name(sheets->pdata[i]), name))
            return TRUE;
    return FALSE;
}

static void test_kept_in_the_project(void)
{
    g_setenv("XDG_STATE_HOME", scratch_path("state"), TRUE);
    cli(0, "solve small --save week.stoker");
    cli(0,
        "sweep week.stoker --vary demand*=1,1.1 --name Load --save week.stoker --json first.json");
    cli(0, "trials week.stoker --methods mpl --seeds 2 --save week.stoker");
    cli(0, "study week.stoker --study Load --json again.json --workbook load.xlsx");
    g_assert_cmpstr(scratch_read("again.json"), ==, scratch_read("first.json"));
    g_assert_true(has_sheet("load.xlsx", "sweep"));

    cli(0, "export week.stoker run.xlsx");
    g_assert_true(has_sheet("run.xlsx", "sweep") && has_sheet("run.xlsx", "trials_methods"));
    cli(0, "solve week.stoker --setting co2_price=9 --save week.stoker");
    stk_assert_contains(cli(0, "study week.stoker --list")->out, "out of date");
    stk_assert_contains(cli(0, "study week.stoker")->err, "The inputs have changed");
    cli(0, "export week.stoker run.xlsx");
    g_assert_false(has_sheet("run.xlsx", "sweep"));
}

static void test_risk(void)
{
    const char *risk = "risk week.stoker --setting demand_error=0.2 --draws 30";
    g_autofree char *whole = g_strconcat(risk, " --json whole.json --workbook risk.xlsx", NULL);

    cli(0, "solve small --save week.stoker");
    stk_assert_contains(cli(0, whole)->err, "Testing the run");
    g_assert_true(has_sheet("risk.xlsx", "risk_by_period"));
    for (int part = 1; part <= 2; part++) {
        g_autofree char *share = g_strdup_printf("%s --part %d/2 --json %d.json", risk, part, part);
        cli(0, share);
    }
    cli(0, "merge 2.json 1.json --json merged.json --report risk.pdf");
    g_assert_cmpstr(scratch_read("merged.json"), ==, scratch_read("whole.json"));

    const Output *calm = cli(0, "risk week.stoker --run 1 --draws 2 --recommit");
    stk_assert_contains(calm->err, "Nothing can go wrong");
    stk_assert_contains(calm->out, "4,600 as planned");
    stk_assert_contains(calm->out, "the schedule of the run “Least cost”");
    stk_assert_contains(cli(2, "risk week.stoker --run 1 --setting reserve_mw=9")->err,
                        "--setting reserve_mw asks for a new schedule");
    g_assert_true(g_str_has_prefix(
        cli(0, "risk week.stoker --run 1 --setting demand_error=0.1 --draws 2 --json -")->out,
        "{\n  \"draws\": 2,"));
    stk_assert_contains(cli(2, "risk small --draws 0")->err, "--draws");
    stk_assert_contains(cli(2, "risk small --reserve-levels 5,lots")->err, "lots");
    stk_assert_contains(cli(2, "risk small --chart reserve=r.svg")->err, "--reserve-levels");
    cli(1, "risk small --setting reserve_mw=9000 --draws 2");
}

static void test_roll(void)
{
    const Output *rolled = cli(0, "roll small --window 1 --look-ahead 0 --json roll.json --report "
                                  "roll.pdf --save roll.stoker");

    stk_assert_contains(rolled->out, "costs 4,600");
    stk_assert_contains(rolled->out, "3 windows");
    stk_assert_contains(scratch_read("roll.json"), "\"bound\": null");
    cli(0, "check small roll.json");
    stk_assert_contains(cli(0, "show roll.stoker")->out, "4600.00");
    stk_assert_contains(cli(2, "roll small --window week")->err, "--window");
    stk_assert_contains(cli(1, "roll small --window 1 --look-ahead 0 --outage Peak:2")->err,
                        "eriod 2");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    harness_add("/studies/resumes-after-a-kill", test_resumes_after_a_kill);
    harness_add("/studies/parts", test_parts);
    harness_add("/studies/risk", test_risk);
    harness_add("/studies/roll", test_roll);
    harness_add("/studies/kept-in-the-project", test_kept_in_the_project);
    return g_test_run();
}
