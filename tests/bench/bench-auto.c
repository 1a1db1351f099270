/* bench-auto CASE[@GAP]...: how `auto` responds and how it scales, as Markdown tables. */
#include "larger-case.h"

#include "io/files.h"
#include "solver/heap.h"
#include "solver/solve.h"

#include <math.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define N_CHANGES 9
#define CHANGE_HOURS 8
#define SCALE 10
/* Stop is asked for at so many moments, each later than the last by one factor. */
#define N_STOPS 8
#define FIRST_STOP_SECONDS 0.02

typedef enum {
    TABLE_RESPONSE,
    TABLE_RESUMING,
    TABLE_STOPPING,
    TABLE_SCALING,
} Table;

typedef struct {
    Table table;
    double gap;
    int threads;    /* 0: all */
    double seconds; /* of the solves that are not meant to finish */
    double limit;   /* of the others */
    int change;     /* from 1; 0: all */
} Bench;

typedef struct {
    double wall, processor;
} Seconds;

static double read_clock(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static StkOptions *options_for(const Bench *bench, double gap)
{
    StkOptions *options = stk_record_new(&stk_options_type);
    options->gap = gap;
    options->time_limit = bench->limit;
    if (bench->threads > 0)
        options->threads = bench->threads;
    return options;
}

/* Adds its time to `seconds`. */
static StkRun *timed_solve(const StkCase *input, const StkOptions *options,
                           const StkSolveHooks *hooks, Seconds *seconds)
{
    g_autoptr(GError) error = NULL;
    seconds->wall -= read_clock(CLOCK_MONOTONIC);
    seconds->processor -= read_clock(CLOCK_PROCESS_CPUTIME_ID);
    StkRun *run = stk_solve(input, options, hooks, &error);
    seconds->wall += read_clock(CLOCK_MONOTONIC);
    seconds->processor += read_clock(CLOCK_PROCESS_CPUTIME_ID);
    if (!run)
        g_error("%s", error->message);
    return run;
}

/* On one thread the processor's time is the same, and other work on the machine does not count. */
static double time_taken(const Bench *bench, Seconds seconds)
{
    return bench->threads == 1 ? seconds.processor : seconds.wall;
}

static double first_schedule_seconds(const StkRun *run)
{
    for (guint k = 0; k < run->result->history->len; k++)
        if (!isnan(g_array_index(run->result->history, StkProgress, k).value))
            return g_array_index(run->result->history, StkProgress, k).seconds;
    return NAN;
}

/* In turn, an outage of a running unit and a pin that turns an idle one on. */
static StkCase *changed_case(const StkRun *run, int change)
{
    const StkProblem *problem = run->problem;
    int length = (int)(CHANGE_HOURS / problem->step);
    int first = problem->n_periods / 3 + change * (problem->n_periods / 2 - length) / N_CHANGES;
    gboolean outage = change % 2 == 0;
    StkCase *input = stk_case_copy(problem->input);
    for (int k = 0; k < problem->n_units; k++) {
        int i = (change * problem->n_units / N_CHANGES + k) % problem->n_units;
        if (run->result->schedule->on[i * problem->n_periods + first + length / 2] != outage ||
            problem->units[i].forced[first] != STK_FORCED_FREE)
            continue;
        StkAvailability *row = stk_record_new(&stk_availability_type);
        stk_set_text(&row->unit, problem->units[i].name);
        row->from = first + 1;
        row->to = first + length;
        row->status = outage ? STK_STATUS_OUTAGE : STK_STATUS_MUST_RUN;
        g_ptr_array_add(input->profile->availability, row);
        break;
    }
    return input;
}

static double print_solve(const Bench *bench, const StkCase *input, const StkRun *start)
{
    g_autoptr(StkOptions) options = options_for(bench, bench->gap);
    Seconds seconds = {0};
    g_autoptr(StkRun) run = timed_solve(input, options, &(StkSolveHooks){.start = start}, &seconds);
    if (bench->table == TABLE_RESUMING)
        g_print(" %.2f s, %.3f%% |", time_taken(bench, seconds),
                100 * stk_relative_gap(run->result->value, run->result->bound));
    return time_taken(bench, seconds);
}

/* The time of the resumed solves over that of cold solves of the same changed cases. */
static double resumed_share(const Bench *bench, const char *name, const StkRun *run)
{
    double warm = 0;
    double cold = 0;
    for (int change = 0; change < N_CHANGES && stk_run_is_valid(run); change++) {
        if (bench->change > 0 && bench->change != change + 1)
            continue;
        g_autoptr(StkCase) input = changed_case(run, change);
        if (bench->table == TABLE_RESUMING)
            g_print("| `%s` | %d, %s |", name, change + 1, change % 2 ? "pin" : "outage");
        double resumed = print_solve(bench, input, run);
        double afresh = print_solve(bench, input, NULL);
        if (bench->table == TABLE_RESUMING)
            g_print(" %.2f |\n", resumed / afresh);
        warm += resumed;
        cold += afresh;
    }
    return warm / cold;
}

static void print_response(const Bench *bench, const char *name, const StkCase *input)
{
    g_autoptr(StkOptions) options = options_for(bench, bench->gap);
    Seconds seconds = {0};
    g_autoptr(StkRun) run = timed_solve(input, options, NULL, &seconds);
    double share = resumed_share(bench, name, run);
    if (bench->table == TABLE_RESUMING)
        g_print("| `%s` | All | | | %.2f |\n", name, share);
    else
        g_print("| `%s` | %.2f s | %.2f s | %.2f |\n", name, first_schedule_seconds(run),
                time_taken(bench, seconds), share);
}

typedef struct {
    GCancellable *cancellable;
    double after, at;
} Canceller;

static gpointer cancel_later(gpointer data)
{
    Canceller *canceller = data;
    g_usleep((gulong)(canceller->after * G_USEC_PER_SEC));
    canceller->at = read_clock(CLOCK_MONOTONIC);
    g_cancellable_cancel(canceller->cancellable);
    return NULL;
}

/* Negative if the solve ends first. */
static double seconds_to_stop(const StkCase *input, const StkOptions *options, double after)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Canceller canceller = {cancellable, after, 0};
    GThread *thread = g_thread_new("canceller", cancel_later, &canceller);
    g_autoptr(StkRun) run =
        timed_solve(input, options, &(StkSolveHooks){.cancellable = cancellable}, &(Seconds){0});
    double returned = read_clock(CLOCK_MONOTONIC);
    g_thread_join(thread);
    return returned - canceller.at;
}

static void print_stopping(const Bench *bench, const char *name, const StkCase *input)
{
    g_autoptr(StkOptions) options = options_for(bench, 0);
    options->time_limit = bench->seconds;
    Seconds seconds = {0};
    stk_run_unref(timed_solve(input, options, NULL, &seconds));
    options->time_limit = 2 * bench->seconds;
    double worst = 0;
    double worst_after = NAN;
    for (int k = 0; k < N_STOPS; k++) {
        double after =
            FIRST_STOP_SECONDS * pow(seconds.wall / FIRST_STOP_SECONDS, (k + 0.5) / N_STOPS);
        double took = seconds_to_stop(input, options, after);
        worst_after = took > worst ? after : worst_after;
        worst = MAX(worst, took);
    }
    g_print("| `%s` | %.2f s | %.2f | %.3f s | %.2f s |\n", name, seconds.wall,
            seconds.processor / seconds.wall, worst, worst_after);
}

/* In a process of its own, whose peak memory is then this solve's alone. */
static void print_enlarged(const Bench *bench, const StkCase *original, Enlargement by)
{
    pid_t child = fork();
    if (child == 0) {
        g_autoptr(StkCase) input = enlarge_case(original, by);
        g_autoptr(StkOptions) options = options_for(bench, bench->gap);
        Seconds seconds = {0};
        g_autoptr(StkRun) run = timed_solve(input, options, NULL, &seconds);
        g_print(" %.2f s%s", time_taken(bench, seconds),
                run->result->outcome == STK_OUTCOME_OPTIMAL ? "" : " (not proved)");
        _exit(0);
    }
    struct rusage usage;
    wait4(child, NULL, 0, &usage);
    g_print(", %ld MB |", usage.ru_maxrss / 1024);
}

static void print_scaling(const Bench *bench, const char *name, const StkCase *input)
{
    g_print("| `%s` |", name);
    print_enlarged(bench, input, (Enlargement){1, 1, 1});
    print_enlarged(bench, input, (Enlargement){SCALE, 1, 1});
    if (input->fleet->storage->len + input->fleet->hydro->len > 0)
        print_enlarged(bench, input, (Enlargement){1, SCALE, 1});
    else
        g_print(" |");
    print_enlarged(bench, input, (Enlargement){1, 1, SCALE});
    g_print("\n");
}

static const struct {
    const char *head;
    void (*print)(const Bench *bench, const char *name, const StkCase *input);
} tables[] = {
    [TABLE_RESPONSE] = {"| Case | First schedule | Gap proved | Resumed over cold |\n"
                        "|---|--:|--:|--:|\n",
                        print_response},
    [TABLE_RESUMING] = {"| Case | Change | Resumed | Cold | Resumed over cold |\n"
                        "|---|---|--:|--:|--:|\n",
                        print_response},
    [TABLE_STOPPING] = {"| Case | Solve to gap 0 | Cores busy | Slowest Stop | Asked after |\n"
                        "|---|--:|--:|--:|--:|\n",
                        print_stopping},
    [TABLE_SCALING] = {"| Case | As it is | Ten times the units | Ten times the stores "
                       "| Ten times the horizon |\n|---|--:|--:|--:|--:|\n",
                       print_scaling},
};

static void print_case(Bench bench, const char *argument)
{
    g_autofree char *path = g_strdup(argument);
    char *at = strrchr(path, '@');
    if (at) {
        bench.gap = g_ascii_strtod(at + 1, NULL);
        *at = '\0';
    }
    g_autoptr(GError) error = NULL;
    g_autoptr(StkCase) input = stk_open_case(path, NULL, NULL, NULL, &error);
    if (!input)
        g_error("%s", error->message);
    g_autofree char *name = g_path_get_basename(path);
    tables[bench.table].print(&bench, name, input);
}

int main(int argc, char **argv)
{
    Bench bench = {.gap = 0.001, .seconds = 4, .limit = INFINITY};
    gboolean asked[G_N_ELEMENTS(tables)] = {0};
    const GOptionEntry entries[] = {
        {"resuming", 0, 0, G_OPTION_ARG_NONE, &asked[TABLE_RESUMING],
         "List the solves after each outage and pin", NULL},
        {"change", 0, 0, G_OPTION_ARG_INT, &bench.change, "Make only this one of the nine", "N"},
        {"stopping", 0, 0, G_OPTION_ARG_NONE, &asked[TABLE_STOPPING],
         "Solve to a time limit, and then ask to stop at several moments", NULL},
        {"seconds", 0, 0, G_OPTION_ARG_DOUBLE, &bench.seconds, "That limit (default: 4)", "S"},
        {"scaling", 0, 0, G_OPTION_ARG_NONE, &asked[TABLE_SCALING],
         "Solve with ten times the units, the stores and the horizon", NULL},
        {"gap", 0, 0, G_OPTION_ARG_DOUBLE, &bench.gap, "The gap of a case that names none",
         "SHARE"},
        {"time-limit", 0, 0, G_OPTION_ARG_DOUBLE, &bench.limit,
         "Of each solve to a gap (default: none)", "S"},
        {"threads", 0, 0, G_OPTION_ARG_INT, &bench.threads,
         "With 1, solves are timed by the processor (default: all)", "N"},
        {NULL},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("CASE[@GAP]...");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, NULL) || argc < 2) {
        g_autofree char *help = g_option_context_get_help(context, TRUE, NULL);
        g_printerr("%s", help);
        return 2;
    }
    for (Table table = 0; table < G_N_ELEMENTS(tables); table++)
        bench.table = asked[table] ? table : bench.table;
    /* As the programs do. It would hide how the memory scales. */
    if (bench.table != TABLE_SCALING)
        stk_keep_freed_memory();
    g_print("%s", tables[bench.table].head);
    for (int k = 1; k < argc; k++)
        print_case(bench, argv[k]);
    return 0;
}
