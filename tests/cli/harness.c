#include "harness.h"

#include <glib/gstdio.h>
#include <sys/wait.h>

static Output output;

static void clear_output(void)
{
    g_clear_pointer(&output.out, g_free);
    g_clear_pointer(&output.err, g_free);
}

void write_text(const char *path, const char *text)
{
    g_autofree char *folder = g_path_get_dirname(path);

    g_assert_cmpint(g_mkdir_with_parents(folder, 0700), ==, 0);
    g_assert_true(
        g_file_set_contents_full(path, text, -1, G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
}

char *read_text(const char *path)
{
    g_autoptr(GError) error = NULL;
    char *text = NULL;

    g_file_get_contents(path, &text, NULL, &error);
    g_assert_no_error(error);
    return text;
}

void assert_file_contains(const char *path, const char *part)
{
    g_autofree char *text = read_text(path);

    stk_assert_contains(text, part);
}

double number_after(const char *text, const char *label)
{
    stk_assert_contains(text, label);
    text = strstr(text, label) + strlen(label);
    return g_ascii_strtod(text + strcspn(text, "-0123456789"), NULL);
}

/* GLib gives each test folders of its own, and removes them when it ends. */
static void run_in_scratch_folder(gconstpointer test)
{
    g_assert_cmpint(g_mkdir_with_parents(g_get_user_data_dir(), 0700), ==, 0);
    g_assert_cmpint(g_chdir(g_get_user_data_dir()), ==, 0);
    write_text("small/units.csv", "name,pmin,pmax,linear_cost,hot_start_cost,initial_hours\n"
                                  "Base,20,100,10,0,5\n"
                                  "Peak,10,120,30,300,-5\n");
    write_text("small/periods.csv", "period,demand,price\n1,80,20\n2,150,25\n3,100,18\n");
    ((GTestFunc)test)();
    clear_output();
    g_assert_cmpint(g_chdir("/"), ==, 0);
}

void harness_init(int *argc, char ***argv)
{
    g_test_init(argc, argv, G_TEST_OPTION_ISOLATE_DIRS, NULL);
}

void harness_add(const char *path, GTestFunc test)
{
    g_test_add_data_func(path, (gconstpointer)test, run_in_scratch_folder);
}

GStrv cli_words(const char *arguments)
{
    g_autofree char *program = g_shell_quote(STOKER_CLI);
    g_autofree char *line = g_strconcat(program, " ", arguments, NULL);
    GStrv words = NULL;

    g_assert_true(g_shell_parse_argv(line, NULL, &words, NULL));
    return words;
}

const Output *cli(int status, const char *arguments)
{
    g_auto(GStrv) words = cli_words(arguments);
    int wait_status = 0;

    clear_output();
    g_assert_true(g_spawn_sync(NULL, words, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output.out,
                               &output.err, &wait_status, NULL));
    /* A sanitizer's report also exits with 1. */
    if (!WIFEXITED(wait_status) || WEXITSTATUS(wait_status) != status ||
        strstr(output.err, "Sanitizer") || strstr(output.err, "runtime error"))
        g_error("“%s” should exit with %d, but its wait status is %#x:\n%s%s", arguments, status,
                (unsigned)wait_status, output.out, output.err);
    return &output;
}
