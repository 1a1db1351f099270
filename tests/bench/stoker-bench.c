/* Stoker and general solvers side by side: whole-process time to the same proved gap. */
#include "process.h"

#include "io/results/results.h"
#include "model/error.h"
#include "model/order.h"
#include "model/text.h"

#include <glib/gstdio.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define N_RUNS 5 /* of Stoker, whose median counts */

typedef struct {
    const char *cli;
    const char *highs;  /* NULL: Cbc is the only peer */
    const char *driver; /* NULL: the peers read Stoker's export */
    const char *gap, *time_limit;
    double peer_limit;
    gboolean peer_limit_is_multiple;
    int n_peers;
    char *folder; /* for scratch files */
} Setup;

typedef struct {
    Process process;
    double value, bound; /* NAN if there is none */
    gboolean is_proved;
} Outcome;

/* One peer on one case. */
typedef struct {
    const Setup *setup;
    const char *highs; /* NULL: cbc */
    const char *path, *gap;
    double limit;
    Outcome outcome;
    GError *error;
} PeerRun;

static char *scratch_file(const Setup *setup, const char *name)
{
    return g_build_filename(setup->folder, name, NULL);
}

static void outcome_clear(Outcome *outcome)
{
    process_clear(&outcome->process);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Outcome, outcome_clear)

static gboolean fail_with_output(const char *program, const Process *process, GError **error)
{
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, "%s failed:\n%s", program, process->output);
    return FALSE;
}

static gboolean run_cli(const Setup *setup, const char *const *argv, Process *process,
                        GError **error)
{
    g_autofree char *log = scratch_file(setup, "stoker.log");
    return process_run(process, argv, log, INFINITY, error) &&
           (process->exit_status == 0 || fail_with_output(setup->cli, process, error));
}

static gboolean run_stoker(const Setup *setup, const char *path, const char *gap, Outcome *outcome,
                           GError **error)
{
    g_autofree char *result = scratch_file(setup, "result.json");
    const char *limit = setup->time_limit;
    const char *argv[] = {setup->cli, "solve",  path,   "--gap",
                          gap,        "--json", result, limit ? "--time-limit" : NULL,
                          limit,      NULL};
    double seconds[N_RUNS];
    for (int k = 0; k < N_RUNS; k++) {
        g_clear_pointer(&outcome->process.output, g_free);
        if (!run_cli(setup, argv, &outcome->process, error))
            return FALSE;
        seconds[k] = outcome->process.seconds;
    }
    qsort(seconds, N_RUNS, sizeof(double), stk_compare_doubles);
    outcome->process.seconds = seconds[N_RUNS / 2];
    g_autoptr(StkResultFile) file = stk_result_file_read(result, error);
    if (!file)
        return FALSE;
    outcome->value = stk_result_file_get_number(file, "value");
    outcome->bound = stk_result_file_get_number(file, "bound");
    outcome->is_proved =
        stk_relative_gap(outcome->value, outcome->bound) <= g_ascii_strtod(gap, NULL) + 1e-9;
    return TRUE;
}

static gboolean export_model(const Setup *setup, const char *path, GError **error)
{
    g_autofree char *model = scratch_file(setup, "model.lp");
    g_auto(Process) process = {0};
    return run_cli(setup, (const char *[]){setup->cli, "export", path, model, NULL}, &process,
                   error);
}

/* The number after the last `label` in a solver's log, or NAN. */
static double find_figure(const char *log, const char *label)
{
    const char *place = g_strrstr(log, label);
    char *end = NULL;
    double figure = place ? g_ascii_strtod(place + strlen(label), &end) : NAN;
    return place && end > place + strlen(label) && fabs(figure) < 1e40 ? figure : NAN;
}

/* Whether the peer ended as it should, with a proof or at its time limit. */
static gboolean read_peer_log(PeerRun *run)
{
    Outcome *outcome = &run->outcome;
    const char *log = outcome->process.output;
    outcome->value = find_figure(log, run->highs ? "Primal bound" : "Objective value:");
    outcome->bound = find_figure(log, run->highs ? "Dual bound" : "Lower bound:");
    outcome->is_proved = g_regex_match_simple("Status +Optimal|Result - Optimal", log, 0, 0);
    return outcome->is_proved || outcome->process.was_killed ||
           g_regex_match_simple("time limit reached|stopped on time", log, G_REGEX_CASELESS, 0);
}

static gboolean solve_export(PeerRun *run, const char *seconds, const char *log)
{
    g_autofree char *model = scratch_file(run->setup, "model.lp");
    g_autofree char *file = scratch_file(run->setup, "options.txt");
    g_autofree char *own_log = scratch_file(run->setup, "own.log");
    g_autofree char *options =
        g_strdup_printf("mip_rel_gap=%s\ntime_limit=%s\nlog_file=%s\n", run->gap, seconds, own_log);
    const char *highs[] = {run->highs, model, "--options_file", file, NULL};
    const char *cbc[] = {"cbc",     model, "ratio", run->gap, "timeMode",
                         "elapsed", "sec", seconds, "solve",  NULL};
    const char *const *argv = run->highs ? highs : cbc;
    Process *process = &run->outcome.process;
    /* Both overrun their limit inside a long step. */
    return (!run->highs || g_file_set_contents(file, options, -1, &run->error)) &&
           process_run(process, argv, log, 1.1 * run->limit + 5, &run->error) &&
           (read_peer_log(run) || fail_with_output(argv[0], process, &run->error));
}

/* The time that the driver takes to write its model is not held against the peer. */
static gboolean solve_with_driver(PeerRun *run, const char *seconds, const char *log)
{
    const char *argv[] = {run->setup->driver,
                          run->path,
                          "--solver",
                          run->highs ? run->highs : "cbc",
                          "--gap",
                          run->gap,
                          "--time-limit",
                          seconds,
                          NULL};
    Outcome *outcome = &run->outcome;
    if (!process_run(&outcome->process, argv, log, INFINITY, &run->error))
        return FALSE;
    const char *output = outcome->process.output;
    outcome->value = find_figure(output, "value");
    outcome->bound = find_figure(output, "bound");
    double took = find_figure(output, isnan(outcome->value) ? "no schedule after" : "%");
    if (isnan(took))
        return fail_with_output(run->setup->driver, &outcome->process, &run->error);
    outcome->process.seconds = took;
    /* Whatever the gap, since the driver's model may understate a curved cost. */
    outcome->is_proved = !isnan(outcome->value) && took < run->limit;
    return TRUE;
}

static gpointer run_peer(gpointer data)
{
    PeerRun *run = data;
    g_autofree char *seconds = g_strdup_printf("%.3f", run->limit);
    g_autofree char *log = scratch_file(run->setup, run->highs ? "highs.log" : "cbc.log");
    (run->setup->driver ? solve_with_driver : solve_export)(run, seconds, log);
    return NULL;
}

static void print_peer(const PeerRun *run)
{
    const Outcome *outcome = &run->outcome;
    double gap = fabs(outcome->value - outcome->bound) / fabs(outcome->value);
    double seconds = MIN(outcome->process.seconds, run->limit);
    if (outcome->is_proved)
        printf(" %.2f s |", outcome->process.seconds);
    else if (gap < 1)
        printf(" %.2f%% after %.0f s |", 100 * gap, seconds);
    else
        printf(" not in %.0f s |", seconds);
}

static void print_row(const Outcome *stoker, const PeerRun *peers, int n_peers)
{
    g_autofree char *name = g_path_get_basename(peers->path);
    g_autofree char *value = stk_format_number(stoker->value, 0);
    printf("| `%s` | %g%% | %s | %.2f s%s, %.0f MB |", name, 100 * g_ascii_strtod(peers->gap, NULL),
           value, stoker->process.seconds, stoker->is_proved ? "" : " (not proved)",
           stoker->process.peak_megabytes);
    /* A peer that gives up early shows no more than the time that it took. */
    double fastest = peers->limit;
    gboolean is_proved = FALSE;
    for (int k = 0; k < n_peers; k++) {
        print_peer(&peers[k]);
        if (peers[k].outcome.process.seconds < fastest) {
            fastest = peers[k].outcome.process.seconds;
            is_proved = peers[k].outcome.is_proved;
        }
    }
    double ratio = fastest / stoker->process.seconds;
    if (n_peers == 0)
        printf("\n");
    else if (stoker->is_proved)
        printf(" %s%.*f |\n", is_proved ? "" : "over ", ratio < 10, ratio);
    else
        printf(" none |\n");
    fflush(stdout);
}

/* `argument` is CASE or CASE@GAP. Each peer takes one core, so the two run at the same time. */
static gboolean compare(const Setup *setup, const char *argument, GError **error)
{
    g_autofree char *path = g_strdup(argument);
    char *at = strrchr(path, '@');
    const char *gap = setup->gap;
    if (at && stk_number_from_text(at + 1, &(double){0})) {
        *at = '\0';
        gap = at + 1;
    }
    g_auto(Outcome) stoker = {0};
    if (!run_stoker(setup, path, gap, &stoker, error) ||
        (!setup->driver && setup->n_peers > 0 && !export_model(setup, path, error)))
        return FALSE;
    double limit = setup->peer_limit * (setup->peer_limit_is_multiple ? stoker.process.seconds : 1);
    PeerRun peers[] = {{setup, setup->highs, path, gap, limit}, {setup, NULL, path, gap, limit}};
    int n_peers = setup->n_peers;
    GThread *second = n_peers > 1 ? g_thread_new("peer", run_peer, &peers[1]) : NULL;
    if (n_peers > 0)
        run_peer(&peers[0]);
    if (second)
        g_thread_join(second);
    GError *failure = peers[0].error ? peers[0].error : peers[1].error;
    if (failure)
        g_propagate_error(error, g_error_copy(failure));
    else
        print_row(&stoker, peers, n_peers);
    gboolean has_failed = failure != NULL;
    for (int k = 0; k < n_peers; k++) {
        outcome_clear(&peers[k].outcome);
        g_clear_error(&peers[k].error);
    }
    return !has_failed;
}

static void remove_scratch_files(const Setup *setup)
{
    g_autoptr(GDir) dir = g_dir_open(setup->folder, 0, NULL);
    for (const char *name; dir && (name = g_dir_read_name(dir));) {
        g_autofree char *file = scratch_file(setup, name);
        g_unlink(file);
    }
    g_rmdir(setup->folder);
}

static int compare_all(Setup *setup, char **arguments)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *folder = setup->folder = g_dir_make_tmp("stoker-bench-XXXXXX", &error);
    if (!folder) {
        fprintf(stderr, "%s\n", error->message);
        return 1;
    }
    static const char *const heads[] = {"\n|", " Cbc | Times faster |\n|--:|--:|",
                                        " HiGHS | Cbc | Times faster |\n|--:|--:|--:|"};
    printf("| Case | Gap | Value | Stoker |%s--:|--:|--:|--:|\n", heads[setup->n_peers]);
    int status = 0;
    for (; *arguments; arguments++) {
        if (compare(setup, *arguments, &error))
            continue;
        fprintf(stderr, "%s: %s\n", *arguments, error->message);
        g_clear_error(&error);
        status = 1;
    }
    remove_scratch_files(setup);
    return status;
}

static gboolean parse_peer_limit(const char *text, Setup *setup)
{
    setup->peer_limit_is_multiple = g_str_has_suffix(text, "x");
    g_autofree char *number = g_strndup(text, strlen(text) - setup->peer_limit_is_multiple);
    return stk_number_from_text(number, &setup->peer_limit) && setup->peer_limit >= 0;
}

int main(int argc, char **argv)
{
    g_autofree char *cli = NULL;
    g_autofree char *highs = NULL;
    g_autofree char *driver = NULL;
    g_autofree char *gap = NULL;
    g_autofree char *time_limit = NULL;
    g_autofree char *peer_limit = NULL;
    const GOptionEntry entries[] = {
        {"highs", 0, 0, G_OPTION_ARG_FILENAME, &highs, "A peer beside cbc", "PROGRAM"},
        {"driver", 0, 0, G_OPTION_ARG_FILENAME, &driver,
         "Gives the peers a model of its own, in place of the export", "PROGRAM"},
        {"gap", 0, 0, G_OPTION_ARG_STRING, &gap, "For cases that give none (0.001)", "GAP"},
        {"peer-limit", 0, 0, G_OPTION_ARG_STRING, &peer_limit,
         "Seconds (300), or a multiple of Stoker's time, such as 100x; 0 runs no peer", "LIMIT"},
        {"time-limit", 0, 0, G_OPTION_ARG_STRING, &time_limit, "Stoker's (none)", "SECONDS"},
        {"cli", 0, 0, G_OPTION_ARG_FILENAME, &cli, "Another stoker-cli to measure", "PROGRAM"},
        {NULL},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("CASE[@GAP]...");
    g_option_context_set_summary(
        context, "Times Stoker, and general solvers on the model that Stoker exports.");
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(context, &argc, &argv, &error) || argc < 2) {
        fprintf(stderr, "%s\n", error ? error->message : "Give at least one case. See --help.");
        return 2;
    }
    Setup setup = {cli ? cli : STOKER_CLI, highs, driver, gap ? gap : "0.001", time_limit};
    if (!parse_peer_limit(peer_limit ? peer_limit : "300", &setup)) {
        fprintf(stderr, "The peer's limit is a number of seconds, or a multiple such as 100x.\n");
        return 2;
    }
    setup.n_peers = setup.peer_limit == 0 ? 0 : highs ? 2 : 1;
    return compare_all(&setup, argv + 1);
}
