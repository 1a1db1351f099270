/* The RTS-GMLC year, rolled at 0.5% a window and checked from its result file. Its first quarter
 * and half show whether the time is in proportion to the horizon.
 *
 *     bench-roll RTS-GMLC [DAYS...]
 *
 * The folder may also be given as $STOKER_RTS_GMLC. */
#include "process.h"

#include <glib/gstdio.h>
#include <math.h>

#define SKIPPED 77

typedef struct {
    const char *data;
    char *result, *log;
} Setup;

/* Prints what went wrong. */
static gboolean run(Process *process, const char *const *argv, const Setup *setup)
{
    g_autoptr(GError) error = NULL;

    if (process_run(process, argv, setup->log, INFINITY, &error) && process->exit_status == 0)
        return TRUE;
    g_printerr("%s %s failed:\n%s\n", argv[0], argv[1], error ? error->message : process->output);
    return FALSE;
}

/* The first number under `key` in a result file's text. */
static double find_number(const char *text, const char *key)
{
    g_autofree char *member = g_strdup_printf("\"%s\":", key);
    const char *place = strstr(text, member);

    return place ? g_ascii_strtod(place + strlen(member), NULL) : NAN;
}

static gboolean measure(const Setup *setup, const char *days)
{
    const char *roll[] = {STOKER_CLI, "roll",        setup->data, "--from", "2020-01-01",
                          "--days",   days,          "--gap",     "0.005",  "--afresh",
                          "--json",   setup->result, "--quiet",   NULL};
    const char *check[] = {STOKER_CLI,   "check",  setup->data, setup->result, "--from",
                           "2020-01-01", "--days", days,        NULL};
    g_auto(Process) rolling = {0};
    g_auto(Process) checking = {0};
    g_autofree char *text = NULL;

    if (!run(&rolling, roll, setup) || !run(&checking, check, setup) ||
        !g_file_get_contents(setup->result, &text, NULL, NULL))
        return FALSE;
    g_print("| %.0f | %.0f | %.3f%% | %.1f s | %.1f s | %.0f MB |\n",
            find_number(text, "periods") / 24, find_number(text, "value"),
            100 * find_number(text, "widest_gap"), rolling.seconds, rolling.cpu_seconds,
            rolling.peak_megabytes);
    return TRUE;
}

int main(int argc, char **argv)
{
    const char *const usual_days[] = {"91", "182", "all", NULL};
    Setup setup = {argc > 1 ? argv[1] : g_getenv("STOKER_RTS_GMLC")};
    g_autofree char *folder = setup.data ? g_dir_make_tmp("stoker-roll-XXXXXX", NULL) : NULL;
    gboolean passed = TRUE;

    if (!folder) {
        g_printerr("Give the folder of RTS-GMLC, or set STOKER_RTS_GMLC to it.\n");
        return SKIPPED;
    }
    setup.result = g_build_filename(folder, "result.json", NULL);
    setup.log = g_build_filename(folder, "log", NULL);
    g_print("| Days | Cost | Widest gap | Time | CPU time | Memory |\n|--:|--:|--:|--:|--:|--:|\n");
    for (const char *const *days = argc > 2 ? (const char *const *)argv + 2 : usual_days;
         *days && passed; days++)
        passed = measure(&setup, *days);
    g_remove(setup.result);
    g_remove(setup.log);
    g_rmdir(folder);
    g_free(setup.result);
    g_free(setup.log);
    return !passed;
}
