/* What people read follows their language; what programs read does not. */
#include "harness.h"

static gboolean succeeds(const char *const *command, char **out)
{
    int status = 0;

    return g_spawn_sync(NULL, (char **)command, NULL,
                        G_SPAWN_SEARCH_PATH | G_SPAWN_STDERR_TO_DEV_NULL, NULL, NULL, out, NULL,
                        &status, NULL) &&
           g_spawn_check_wait_status(status, NULL);
}

/* Few machines have the locale installed, so the test compiles it for its children. */
static gboolean use_locale(const char *name)
{
    if (!succeeds((const char *[]){"localedef", "-i", name, "-f", "UTF-8", "./tested", NULL}, NULL))
        return FALSE;
    g_setenv("LOCPATH", scratch_path("."), TRUE);
    g_setenv("LC_ALL", "tested", TRUE);
    g_setenv("LANGUAGE", name, TRUE);
    g_setenv("STOKER_LOCALE_DIR", CATALOGUE_DIR, TRUE);
    return TRUE;
}

static void test_german(void)
{
    if (!use_locale("de_DE")) {
        g_test_skip("localedef could not make a locale; install the package locales");
        return;
    }
    /* Half a MW more than the small case, at 10 a MWh, puts a fraction into the output. */
    scratch_write("small/periods.csv", "period,demand\n1,80.5\n2,150\n3,100\n");

    const char *out =
        cli(0, "solve small --gap 0.0001 --json result.json --report report.pdf")->out;
    stk_assert_contains(out, "Der Fahrplan hält alle Regeln ein.");
    stk_assert_contains(out, "Gesamtkosten");
    stk_assert_contains(out, "4.605,00");

    const char *json = scratch_read("result.json");
    stk_assert_contains(json, "\"status\": \"optimal\"");
    stk_assert_contains(json, "\"objective\": \"cost\"");
    stk_assert_contains(json, "80.5");
    g_assert_cmpfloat_with_epsilon(number_after(json, "\"value\""), SMALL_COST + 5, 0.01);
    stk_assert_contains(cli(0, "check small result.json")->out, "Der Fahrplan ist gültig");

    g_autofree char *report = NULL;
    g_assert_true(succeeds((const char *[]){"pdftotext", "report.pdf", "-", NULL}, &report));
    stk_assert_contains(report, "An- und Abfahranweisungen");
    stk_assert_contains(report, "4.605");
    stk_assert_contains(report, "80,5");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    harness_add("/cli/languages/german", test_german);
    return g_test_run();
}
