/* bench-auto CASE...: how `auto` responds and how it scales, as Markdown tables. */
#include "io/files.h"
#include "solver/solve.h"

#include <math.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define N_CHANGES 9
#define CHANGE_HOURS 8
#define SCALE 10
#define CANCEL_AFTER_SECONDS 2

static double now(void)
{
    return (double)g_get_monotonic_time() / G_USEC_PER_SEC;
}

static StkRun *timed_solve(const StkCase *input, double gap, const StkSolveHooks *hooks,
                           double *seconds)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->gap = gap;
    g_autoptr(GError) error = NULL;
    double began = now();
    StkRun *run = stk_solve(input, options, hooks, &error);
    *seconds = now() - began;
    if (!run)
        g_error("%s", error->message);
    return run;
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

/* The time of the resumed solves over that of cold solves of the same changed cases. */
static double resumed_share(const StkRun *run, double gap)
{
    double warm = 0;
    double cold = 0;
    for (int change = 0; change < N_CHANGES; change++) {
        g_autoptr(StkCase) input = changed_case(run, change);
        double seconds = 0;
        stk_run_unref(timed_solve(input, gap, &(StkSolveHooks){.start = run}, &seconds));
        warm += seconds;
        stk_run_unref(timed_solve(input, gap, NULL, &seconds));
        cold += seconds;
    }
    return warm / cold;
}

typedef struct {
    GCancellable *cancellable;
    double at;
} Canceller;

static gpointer cancel_later(gpointer data)
{
    Canceller *canceller = data;
    g_usleep((gulong)CANCEL_AFTER_SECONDS * G_USEC_PER_SEC);
    canceller->at = now();
    g_cancellable_cancel(canceller->cancellable);
    return NULL;
}

static double seconds_to_stop(const StkCase *input)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    Canceller canceller = {cancellable, 0};
    GThread *thread = g_thread_new("canceller", cancel_later, &canceller);
    double seconds = 0;
    stk_run_unref(timed_solve(input, 0, &(StkSolveHooks){.cancellable = cancellable}, &seconds));
    double returned = now();
    g_thread_join(thread);
    return returned > canceller.at ? returned - canceller.at : NAN;
}

static void stretch_series(double *series, int n_periods, int repeats, double factor)
{
    for (int t = n_periods * repeats - 1; t >= 0; t--)
        series[t] = factor * series[t % n_periods];
}

/* Copies of units get slightly different costs, or they would be solved as one. */
static StkCase *scaled_case(const StkCase *original, int copies, int repeats)
{
    StkCase *input = stk_case_copy(original);
    StkProfile *profile = input->profile;
    int n_periods = profile->n_periods;
    g_autoptr(GRand) rand = g_rand_new_with_seed(1);
    for (guint k = original->fleet->units->len; k < copies * original->fleet->units->len; k++) {
        StkUnit *unit =
            stk_record_copy(input->fleet->units->pdata[k % original->fleet->units->len]);
        StkInitialState state = *stk_profile_ensure_initial_state(profile, unit->name);
        g_autofree char *name = g_strdup_printf("%s #%u", unit->name, k);
        stk_set_text(&unit->name, name);
        unit->linear_cost *= g_rand_double_range(rand, 0.97, 1.03);
        unit->shutdown_cost += g_rand_double(rand);
        g_ptr_array_add(input->fleet->units, unit);
        stk_profile_ensure_initial_state(profile, name)->initial_hours = state.initial_hours;
        stk_profile_ensure_initial_state(profile, name)->initial_power = state.initial_power;
    }
    stk_profile_resize(profile, n_periods * repeats);
    for (int series = 0; series < STK_N_SERIES; series++)
        stretch_series(profile->series[series], n_periods, repeats,
                       series <= STK_SERIES_RESERVE ? copies : 1);
    for (guint w = 0; w < profile->renewables->len; w++) {
        StkRenewable *renewable = profile->renewables->pdata[w];
        stretch_series(renewable->available, n_periods, repeats, copies);
        stretch_series(renewable->must_take, n_periods, repeats, copies);
    }
    return input;
}

/* In a process of its own, whose peak memory is then this solve's alone. */
static void print_scaled(const StkCase *original, int copies, int repeats, double gap)
{
    pid_t child = fork();
    if (child == 0) {
        g_autoptr(StkCase) input = scaled_case(original, copies, repeats);
        double seconds = 0;
        g_autoptr(StkRun) run = timed_solve(input, gap, NULL, &seconds);
        g_print(" %.2f s%s", seconds,
                run->result->outcome == STK_OUTCOME_OPTIMAL ? "" : " (not proved)");
        _exit(0);
    }
    struct rusage usage;
    wait4(child, NULL, 0, &usage);
    g_print(", %ld MB |", usage.ru_maxrss / 1024);
}

static void print_row(const char *path, gboolean scaling, double gap)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(StkCase) input = stk_open_case(path, NULL, NULL, NULL, &error);
    if (!input)
        g_error("%s", error->message);
    g_autofree char *name = g_path_get_basename(path);
    g_print("| `%s` |", name);
    if (scaling) {
        print_scaled(input, 1, 1, gap);
        print_scaled(input, SCALE, 1, gap);
        print_scaled(input, 1, SCALE, gap);
        g_print("\n");
        return;
    }
    double seconds = 0;
    g_autoptr(StkRun) run = timed_solve(input, gap, NULL, &seconds);
    g_print(" %.2f s | %.2f s |", first_schedule_seconds(run), seconds);
    g_print(" %.2f |", stk_run_is_valid(run) ? resumed_share(run, gap) : NAN);
    g_print(" %.3f s |\n", seconds_to_stop(input));
}

int main(int argc, char **argv)
{
    gboolean scaling = FALSE;
    double gap = 0.001;
    const GOptionEntry entries[] = {
        {"scaling", 0, 0, G_OPTION_ARG_NONE, &scaling,
         "Solve with ten times the units and the horizon", NULL},
        {"gap", 0, 0, G_OPTION_ARG_DOUBLE, &gap, "The gap to prove", "SHARE"},
        {NULL},
    };
    g_autoptr(GOptionContext) context = g_option_context_new("CASE...");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, NULL) || argc < 2) {
        g_autofree char *help = g_option_context_get_help(context, TRUE, NULL);
        g_printerr("%s", help);
        return 2;
    }
    g_print(scaling ? "| Case | As it is | Ten times the units | Ten times the horizon "
                      "|\n|---|---|---|---|\n"
                    : "| Case | First schedule | Gap proved | Resumed over cold | Stop takes "
                      "|\n|---|---|---|---|---|\n");
    for (int k = 1; k < argc; k++)
        print_row(argv[k], scaling, gap);
    return 0;
}
