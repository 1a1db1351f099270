/* Few machines have such a locale installed, so the tests compile their own. */
#include "support/comma-locale.h"

#include <glib/gstdio.h>
#include <locale.h>

static void run_quietly(const char *const *command)
{
    g_spawn_sync(NULL, (char **)command, NULL,
                 G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL | G_SPAWN_STDOUT_TO_DEV_NULL,
                 NULL, NULL, NULL, NULL, NULL, NULL);
}

gboolean stk_test_use_decimal_comma(void)
{
    g_autofree char *folder = g_dir_make_tmp("stoker-locale-XXXXXX", NULL);
    g_assert_nonnull(folder);
    g_autofree char *source = g_build_filename(folder, "comma.def", NULL);
    g_autofree char *compiled = g_build_filename(folder, "comma", NULL);
    g_assert_true(g_file_set_contents(
        source,
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n", -1,
        NULL));
    run_quietly((const char *[]){"localedef", "-c", "-i", source, compiled, NULL});
    g_setenv("LOCPATH", folder, TRUE);
    gboolean set = setlocale(LC_NUMERIC, "comma") != NULL;
    g_unsetenv("LOCPATH");
    run_quietly((const char *[]){"rm", "-r", folder, NULL});
    if (!set)
        g_test_skip("localedef could not make a locale; install the package locales");
    return set;
}
