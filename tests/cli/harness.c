#include "harness.h"

#include <glib/gstdio.h>
#include <sys/wait.h>

static Output output;

static void clear_output(void)
{
    g_clear_pointer(&output.out, g_free);
    g_clear_pointer(&output.err, g_free);
}

double number_after(const char *text, const char *label)
{
    stk_assert_contains(text, label);
    text = strstr(text, label) + strlen(label);
    return g_ascii_strtod(text + strcspn(text, "-0123456789"), NULL);
}

static void run_in_scratch_folder(gconstpointer test)
{
    g_assert_cmpint(g_chdir(scratch_path(".")), ==, 0);
    scratch_write("small/units.csv", "name,pmin,pmax,linear_cost,hot_start_cost,initial_hours\n"
                                     "Base,20,100,10,0,5\n"
                                     "Peak,10,120,30,300,-5\n");
    scratch_write("small/periods.csv", "period,demand,price\n1,80,20\n2,150,25\n3,100,18\n");
    ((GTestFunc)test)();
    clear_output();
    g_assert_cmpint(g_chdir("/"), ==, 0);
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
