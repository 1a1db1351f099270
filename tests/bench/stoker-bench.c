/* Stoker and a general solver side by side: whole-process time to the same proved gap. */
#include "process.h"

#include "io/results/results.h"
#include "model/error.h"
#include "model/text.h"

#include <glib/gstdio.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *cli;
    const char *highs;  /* NULL: cbc */
    const char *driver; /* NULL: the peer reads Stoker's export */
    const char *gap, *time_limit;
    double peer_limit;
    gboolean peer_limit_is_multiple;
    char *model, *result, *options, *log; /* scratch files */
} Setup;

typedef struct {
    Process process;
    double value, bound; /* NAN if there is none */
    gboolean is_proved;
} Outcome;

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

static gboolean run_stoker(const Setup *setup, const char *path, const char *gap, Outcome *outcome,
                           StkObjective *objective, GError **error)
{
    const char *argv[] = {setup->cli,
                          "solve",
                          path,
                          "--gap",
                          gap,
                          "--json",
                          setup->result,
                          setup->time_limit ? "--time-limit" : NULL,
                          setup->time_limit,
                          NULL};
    if (!process_run(&outcome->process, argv, setup->log, INFINITY, error))
        return FALSE;
    if (outcome->process.exit_status != 0)
        return fail_with_output(setup->cli, &outcome->process, error);
    g_autoptr(StkResultFile) file = stk_result_file_read(setup->result, error);
    if (!file)
        return FALSE;
    stk_result_file_get_objective(file, objective);
    outcome->value = stk_result_file_get_number(file, "value");
    outcome->bound = stk_result_file_get_number(file, "bound");
    outcome->is_proved =
        stk_relative_gap(outcome->value, outcome->bound) <= g_ascii_strtod(gap, NULL) + 1e-9;
    return TRUE;
}

static gboolean export_model(const Setup *setup, const char *path, GError **error)
{
    const char *argv[] = {setup->cli, "export", path, setup->model, NULL};
    g_auto(Process) process = {0};
    return process_run(&process, argv, setup->log, INFINITY, error) &&
           (process.exit_status == 0 || fail_with_output(setup->cli, &process, error));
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
static gboolean read_peer_log(const Setup *setup, Outcome *outcome)
{
    const char *log = outcome->process.output;
    outcome->value = find_figure(log, setup->highs ? "Primal bound" : "Objective value:");
    outcome->bound = find_figure(log, setup->highs ? "Dual bound" : "Lower bound:");
    outcome->is_proved = g_regex_match_simple("Status +Optimal|Result - Optimal", log, 0, 0);
    /* Cbc prints no bound when it has searched its whole tree. */
    if (outcome->is_proved && isnan(outcome->bound))
        outcome->bound = outcome->value;
    return outcome->is_proved || outcome->process.was_killed ||
           g_regex_match_simple("time limit reached|stopped on time", log, G_REGEX_CASELESS, 0);
}

static gboolean run_peer(const Setup *setup, const char *gap, double limit, Outcome *outcome,
                         GError **error)
{
    g_autofree char *seconds = g_strdup_printf("%.3f", limit);
    g_autofree char *options = g_strdup_printf("mip_rel_gap=%s\ntime_limit=%s\nlog_file=%s\n", gap,
                                               seconds, setup->result);
    const char *highs[] = {setup->highs, setup->model, "--options_file", setup->options, NULL};
    const char *cbc[] = {"cbc",     setup->model, "ratio", gap,     "timeMode",
                         "elapsed", "sec",        seconds, "solve", NULL};
    const char *const *argv = setup->highs ? highs : cbc;
    /* Both overrun their limit inside a long step. */
    return g_file_set_contents(setup->options, options, -1, error) &&
           process_run(&outcome->process, argv, setup->log, 1.1 * limit + 5, error) &&
           (read_peer_log(setup, outcome) || fail_with_output(argv[0], &outcome->process, error));
}

/* The time that the driver takes to write its model is not held against the peer. */
static gboolean run_driver(const Setup *setup, const char *path, const char *gap, double limit,
                           Outcome *outcome, GError **error)
{
    g_autofree char *seconds = g_strdup_printf("%.3f", limit);
    const char *argv[] = {setup->driver, path, "--solver",     setup->highs ? setup->highs : "cbc",
                          "--gap",       gap,  "--time-limit", seconds,
                          NULL};
    if (!process_run(&outcome->process, argv, setup->log, INFINITY, error))
        return FALSE;
    const char *log = outcome->process.output;
    outcome->value = find_figure(log, "value");
    outcome->bound = find_figure(log, "bound");
    double took = find_figure(log, isnan(outcome->value) ? "no schedule after" : "%");
    if (isnan(took))
        return fail_with_output(setup->driver, &outcome->process, error);
    outcome->process.seconds = took;
    outcome->is_proved = !isnan(outcome->value) && took < limit;
    return TRUE;
}

static void print_outcome(const Outcome *outcome, double sign)
{
    g_autofree char *value = stk_format_number(sign * outcome->value, 2);
    g_autofree char *bound = stk_format_number(sign * outcome->bound, 2);
    printf(" %s | %s | %.2f%s | %.0f |", value, bound, outcome->process.seconds,
           outcome->is_proved ? "" : " (not proved)", outcome->process.peak_megabytes);
}

static void print_ratio(const Outcome *stoker, const Outcome *peer, double limit)
{
    double ratio = (peer->is_proved ? peer->process.seconds : limit) / stoker->process.seconds;
    if (!stoker->is_proved)
        printf(" none |\n");
    else
        printf(" %s%.*f times |\n", peer->is_proved ? "" : "more than ", ratio < 10, ratio);
    fflush(stdout);
}

/* `argument` is CASE or CASE@GAP. */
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
    g_auto(Outcome) peer = {0};
    StkObjective objective = STK_OBJECTIVE_COST;
    if (!run_stoker(setup, path, gap, &stoker, &objective, error) ||
        (!setup->driver && !export_model(setup, path, error)))
        return FALSE;
    double limit = setup->peer_limit * (setup->peer_limit_is_multiple ? stoker.process.seconds : 1);
    if (setup->driver ? !run_driver(setup, path, gap, limit, &peer, error)
                      : !run_peer(setup, gap, limit, &peer, error))
        return FALSE;

    g_autofree char *name = g_path_get_basename(path);
    printf("| `%s` | %g%% |", name, 100 * g_ascii_strtod(gap, NULL));
    print_outcome(&stoker, 1);
    print_outcome(&peer, objective == STK_OBJECTIVE_PROFIT && !setup->driver ? -1 : 1);
    print_ratio(&stoker, &peer, limit);
    return TRUE;
}

static int compare_all(Setup *setup, char **arguments)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *folder = g_dir_make_tmp("stoker-bench-XXXXXX", &error);
    if (!folder) {
        fprintf(stderr, "%s\n", error->message);
        return 1;
    }
    char **files[] = {&setup->model, &setup->result, &setup->options, &setup->log};
    const char *names[] = {"model.lp", "result.json", "options.txt", "log.txt"};
    for (guint k = 0; k < G_N_ELEMENTS(files); k++)
        *files[k] = g_build_filename(folder, names[k], NULL);

    printf("| Case | Gap | Stoker value | Bound | Seconds | MB | %s value | Bound | Seconds | MB | "
           "Ratio |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|\n",
           setup->highs ? "HiGHS" : "Cbc");
    int status = 0;
    for (; *arguments; arguments++) {
        if (compare(setup, *arguments, &error))
            continue;
        fprintf(stderr, "%s: %s\n", *arguments, error->message);
        g_clear_error(&error);
        status = 1;
    }
    for (guint k = 0; k < G_N_ELEMENTS(files); k++) {
        g_unlink(*files[k]);
        g_clear_pointer(files[k], g_free);
    }
    g_rmdir(folder);
    return status;
}

static gboolean parse_peer_limit(const char *text, Setup *setup)
{
    setup->peer_limit_is_multiple = g_str_has_suffix(text, "x");
    g_autofree char *number = g_strndup(text, strlen(text) - setup->peer_limit_is_multiple);
    return stk_number_from_text(number, &setup->peer_limit) && setup->peer_limit > 0;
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
        {"highs", 0, 0, G_OPTION_ARG_FILENAME, &highs, "The peer, in place of cbc", "PROGRAM"},
        {"driver", 0, 0, G_OPTION_ARG_FILENAME, &driver,
         "Gives the peer a model of its own, in place of the export", "PROGRAM"},
        {"gap", 0, 0, G_OPTION_ARG_STRING, &gap, "For cases that give none (0.001)", "GAP"},
        {"peer-limit", 0, 0, G_OPTION_ARG_STRING, &peer_limit,
         "Seconds (300), or a multiple of Stoker's time, such as 100x", "LIMIT"},
        {"time-limit", 0, 0, G_OPTION_ARG_STRING, &time_limit, "Stoker's (none)", "SECONDS"},
        {"cli", 0, 0, G_OPTION_ARG_FILENAME, &cli, "Another stoker-cli to measure", "PROGRAM"},
        {NULL},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("CASE[@GAP]...");
    g_option_context_set_summary(
        context, "Times Stoker, and a general solver on the model that Stoker exports.");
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
    return compare_all(&setup, argv + 1);
}
