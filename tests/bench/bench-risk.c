/* bench-risk CASE[@GAP]...: what a draw costs beside a cold solve, and what a second core gains, as
 * a Markdown table. A case that has no outage rates or errors is given usual ones. */
#include "io/examples.h"
#include "io/files.h"
#include "solver/heap.h"
#include "studies/risk/figures.h"
#include "studies/runner.h"

#include <time.h>

#define MOST_SHARE 0.1
#define LEAST_GAIN 1.8
#define SECONDS_OF_DRAWS 3
#define FIRST_DRAWS 10

typedef struct {
    double wall, processor;
} Seconds;

static Seconds since(Seconds then)
{
    return (Seconds){(double)g_get_monotonic_time() / G_USEC_PER_SEC - then.wall,
                     (double)clock() / CLOCKS_PER_SEC - then.processor};
}

static StkCase *open_case(const char *path)
{
    g_autoptr(GError) error = NULL;
    const char *example = g_str_has_prefix(path, "example:") ? strchr(path, ':') + 1 : NULL;
    g_autoptr(StkProject) project = example ? stk_example_open(example, &error) : NULL;
    StkCase *input = project   ? stk_project_make_case(project, 0)
                     : example ? NULL
                               : stk_open_case(path, NULL, NULL, NULL, &error);

    if (!input)
        g_error("%s", error->message);
    return input;
}

static void make_uncertain(StkCase *input)
{
    input->settings->demand_error = 0.02;
    input->settings->renewable_error = 0.1;
    for (guint i = 0; i < input->fleet->units->len; i++)
        ((StkUnit *)input->fleet->units->pdata[i])->forced_outage_rate = 0.05;
}

/* Everything that the study does is timed, down to its answer. */
static Seconds time_draws(const StkRun *run, int draws, int threads)
{
    g_autoptr(StkOptions) options = stk_record_copy(run->options);
    StkRiskParameters *parameters = stk_record_new(&stk_risk_parameters_type);
    g_autoptr(GError) error = NULL;
    Seconds began = since((Seconds){0});

    options->threads = threads;
    parameters->draws = draws;
    g_autoptr(StkStudy) study =
        stk_study_begin(&stk_risk_kind, run->problem->input, options, parameters, run, &error);
    g_autoptr(StkAnswer) answer =
        study && stk_study_run(study, NULL, &error) ? stk_answer_new(study, &error) : NULL;
    if (!answer)
        g_error("%s", error->message);
    stk_record_free(parameters);
    return since(began);
}

static gboolean measure(const char *argument)
{
    g_auto(GStrv) parts = g_strsplit(argument, "@", 2);
    g_autoptr(StkCase) input = open_case(parts[0]);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autofree char *name = g_path_get_basename(parts[0]);

    if (!stk_case_is_uncertain(input))
        make_uncertain(input);
    options->threads = 1;
    options->gap = parts[1] ? g_ascii_strtod(parts[1], NULL) : options->gap;

    Seconds began = since((Seconds){0});
    g_autoptr(StkRun) run = stk_solve(input, options, NULL, NULL);
    double solve = since(began).processor;
    if (!run || !stk_run_is_valid(run))
        g_error("%s has no schedule", name);

    double guess = time_draws(run, FIRST_DRAWS, 1).processor / FIRST_DRAWS;
    int draws = (int)CLAMP(SECONDS_OF_DRAWS / guess, 4 * FIRST_DRAWS, 100000);
    Seconds one = time_draws(run, draws, 1), two = time_draws(run, draws, 2);
    double share = one.processor / draws / solve, gain = one.wall / two.wall;
    g_print("| `%s` | %g%% | %.3f s | %d | %.2f ms | %.3f | %.2f |\n", name, 100 * options->gap,
            solve, draws, 1000 * one.processor / draws, share, gain);
    return share <= MOST_SHARE && (gain >= LEAST_GAIN || g_get_num_processors() < 2);
}

int main(int argc, char **argv)
{
    gboolean is_quick = TRUE;

    stk_keep_freed_memory();
    g_print(
        "| Case | Gap | Cold solve | Draws | One draw | Draw over solve | Two cores over one |\n"
        "|---|--:|--:|--:|--:|--:|--:|\n");
    for (int k = 1; k < argc; k++)
        is_quick &= measure(argv[k]);
    if (!is_quick)
        g_printerr("A draw should cost at most %g of a solve, and two cores give %g times one.\n",
                   MOST_SHARE, LEAST_GAIN);
    return is_quick ? 0 : 1;
}
