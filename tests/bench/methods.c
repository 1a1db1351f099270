/* Prints the tables of docs/methods.md. Every run is limited by its parameters and not by the
 * clock, so the figures do not depend on the machine or its load. */
#include "io/examples.h"
#include "io/files.h"
#include "model/text.h"
#include "studies/runner.h"
#include "studies/trials/trials.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define AS_PUBLISHED "as_published=yes"
/* An optimum counts as proved within this share. */
#define PROOF_GAP 1e-5

typedef enum {
    REACHABLE,
    UNREACHABLE,  /* below the proved optimum */
    INCOMPARABLE, /* for other data */
} Standing;

typedef struct {
    const char *method, *case_name;
    const char *published; /* as printed; NULL if the paper has no figure */
    Standing standing;
    int iterations;       /* by Mantawy's chapter 7; else 0 */
    const char *settings; /* where the paper has others for this case */
} PaperRow;

/* clang-format off */
static const PaperRow paper_rows[] = {
    {"annealing", "mantawy-1", "536622", UNREACHABLE, 384},
    {"annealing", "mantawy-2", "59512", REACHABLE, 652},
    {"annealing", "mantawy-3", "662664", INCOMPARABLE, 2361},
    {"annealing", "sceco-24", "1319391", .settings = "temperature=7000 chains=1000 tolerance=1e-6"},
    {"tabu", "mantawy-1", "538390", REACHABLE, 1924},
    {"tabu", "mantawy-2", "59512", REACHABLE, 616},
    {"tabu", "mantawy-3", "662583", INCOMPARABLE, 3900},
    {"tabu-advanced", "mantawy-1", "537686", REACHABLE, 1235},
    {"tabu-advanced", "mantawy-2", "59385", UNREACHABLE, 138},
    {"tabu-advanced", "mantawy-3", "660864", INCOMPARABLE, 2547},
    {"genetic", "mantawy-1", "537372", REACHABLE, 411},
    {"genetic", "mantawy-2", "59491", REACHABLE, 393},
    {"genetic", "mantawy-3", "661439", INCOMPARABLE, 985},
    {"annealing-tabu", "mantawy-1", "536386", UNREACHABLE, 625},
    {"annealing-tabu", "mantawy-2", "59385", UNREACHABLE, 538},
    {"annealing-tabu", "mantawy-3", "660596", INCOMPARABLE, 2829},
    {"genetic-tabu", "mantawy-1", "535234", UNREACHABLE, 434},
    {"genetic-tabu", "mantawy-2", "59380", UNREACHABLE, 513},
    {"genetic-tabu", "mantawy-3", "660412", INCOMPARABLE, 623},
    {"genetic-tabu", "sceco-24", "1300104", .settings = "generations=500"},
    {"genetic-annealing-tabu", "mantawy-1", "535271", UNREACHABLE, 181},
    {"genetic-annealing-tabu", "mantawy-2", "59380", UNREACHABLE, 180},
    {"genetic-annealing-tabu", "mantawy-3", "660151", INCOMPARABLE, 762},
    {"memetic", "kazarlis-10-day", "561238", UNREACHABLE},
    {"immune", "kazarlis-10-day"},
    {"immune-tabu", "kazarlis-10-day", "563937"},
    {"immune-tabu", "kazarlis-20-day", "1122356", UNREACHABLE},
    {"immune-tabu", "kazarlis-40-day", "2247754"},
    {"immune-tabu", "kazarlis-80-day", "4500632"},
    {"immune-tabu", "li-16", "19499.2"},
    {"clonal", "genco-10-ramps", "107316.11"},
    {"mpl", "kazarlis-10-day", "563938"},
    {"mpl", "kazarlis-20-day", "1123522"},
    {"mpl", "kazarlis-40-day", "2244800"},
    {"mpl", "kazarlis-60-day", "3362714"},
    {"mpl", "kazarlis-80-day", "4485174"},
    {"mpl", "kazarlis-100-day", "5604574"},
    {"mpl-css", "kazarlis-10-day", "563938"},
    {"mpl-css", "kazarlis-20-day", "1123522"},
    {"mpl-css", "kazarlis-40-day", "2243545"},
    {"mpl-css", "kazarlis-60-day", "3361407"},
    {"mpl-css", "kazarlis-80-day", "4482807"},
    {"mpl-css", "kazarlis-100-day", "5601253"},
    {"mpl-css", "kazarlis-10-week", "3503776"},
    {"mpl-css", "kazarlis-20-week", "6990389"},
    {"mpl-css", "kazarlis-40-week", "13955288"},
    {"mpl-css", "kazarlis-60-week", "20941214"},
    {"mpl-css", "kazarlis-80-week", "27907032"},
    {"mpl-css", "kazarlis-100-week", "34901485"},
};

/* Each is the method with all additions but those that `settings` turns off. */
static const struct {
    const char *method, *case_name, *settings;
} removals[] = {
    {"annealing", "mantawy-1", "exchange=0"},
    {"annealing", "mantawy-1", "coolings=1"},
    {"annealing", "mantawy-1", "exchange=0 coolings=1"},
    {"tabu", "mantawy-1", "exchange=0"},
    {"tabu-advanced", "mantawy-1", "exchange=0"},
    {"genetic", "mantawy-3", "exchange=0"},
    {"memetic", "kazarlis-10-day", "exchange=0"},
    {"immune", "kazarlis-10-day", "fitness_power=1"},
    {"immune-tabu", "kazarlis-10-day", "exchange=0"},
    {"clonal", "genco-10-ramps", "fitness_power=1"},
    {"mpl", "kazarlis-40-day", "passes=1"},
    {"mpl-css", "kazarlis-40-day", "iterations=1"},
    {"mpl-css", "kazarlis-40-day", "patience=1"},
};

/* Ten-unit cases that no paper solves. */
static const char *const other_cases[] = {
    "rule-availability", "rule-crew", "rule-ramps", "rule-wind-losses", "rule-zones", "rule-network",
    "rule-energy", "rule-fuel-prices", "rule-price-taker", "genco-10-delivered",
};
/* clang-format on */

typedef struct {
    GStrv optima;  /* the lines of optima.csv */
    GStrv methods; /* NULL: all */
    int n_seeds, n_week_seeds, n_other_seeds;
    GKeyFile *measured; /* by case, then by method, seeds and settings */
    char *cache;        /* may be NULL */
} MethodsBench;

/* A measurement is kept as these numbers. */
enum {
    BEST,
    MEAN,
    VALID_SHARE,
    BEST_ITERATION,
    EVALUATIONS,
    N_FIGURES
};

typedef struct {
    double figures[N_FIGURES];
    double optimum;
    gboolean for_profit, is_proved;
} Measurement;

static void exit_on_error(const GError *error)
{
    if (error != NULL) {
        g_printerr("%s\n", error->message);
        exit(2);
    }
}

static StkCase *open_case(const char *name)
{
    g_autoptr(StkProject) example = stk_example_open(name, NULL);
    if (example != NULL)
        return stk_project_make_case(example, 0);
    g_autoptr(GError) error = NULL;
    g_autofree char *path = g_build_filename(BENCH_CASES, name, NULL);
    StkCase *input = stk_open_case(path, NULL, NULL, NULL, &error);
    exit_on_error(error);
    return input;
}

static void run_seeds(const char *method, const char *case_name, const char *settings, int n_seeds,
                      double *figures)
{
    g_autoptr(StkCase) input = open_case(case_name);
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    g_autoptr(GError) error = NULL;
    options->threads = 1;
    stk_set_text(&options->parameters, settings);
    StkTrialsParameters parameters = {{stk_trials_kind.parameters}, (char *)method, n_seeds};
    g_autoptr(StkStudy) study =
        stk_study_begin(&stk_trials_kind, input, options, &parameters, NULL, &error);
    g_autoptr(StkAnswer) answer =
        study && stk_study_run(study, NULL, &error) ? stk_answer_new(study, &error) : NULL;
    exit_on_error(error);
    g_assert(answer);
    const StkTrial *trial = ((const GPtrArray *)answer->figures)->pdata[0];
    figures[BEST] = trial->best;
    figures[MEAN] = trial->mean;
    figures[VALID_SHARE] = (double)trial->n_valid / n_seeds;
    figures[BEST_ITERATION] = trial->mean_work.best_iteration;
    figures[EVALUATIONS] = trial->mean_work.evaluations;
}

static Measurement measure(const MethodsBench *bench, const char *method, const char *case_name,
                           const char *settings, int n_seeds)
{
    Measurement result = {.optimum = NAN};
    g_autofree char *key =
        g_strdelimit(g_strdup_printf("%s/%d/%s", method, n_seeds, settings), "= ", ':');
    gsize count = 0;
    g_autofree double *known =
        g_key_file_get_double_list(bench->measured, case_name, key, &count, NULL);
    if (count == N_FIGURES) {
        memcpy(result.figures, known, sizeof result.figures);
    } else {
        g_autoptr(GError) error = NULL;
        run_seeds(method, case_name, settings, n_seeds, result.figures);
        g_key_file_set_double_list(bench->measured, case_name, key, result.figures, N_FIGURES);
        if (bench->cache != NULL)
            g_key_file_save_to_file(bench->measured, bench->cache, &error);
        exit_on_error(error);
    }

    for (char **line = bench->optima; *line != NULL; line++) {
        g_auto(GStrv) cells = g_strsplit(*line, ",", -1);
        if (g_strv_length(cells) < 4 || !g_str_equal(cells[0], case_name))
            continue;
        result.for_profit = g_str_equal(cells[1], "profit");
        result.optimum = g_ascii_strtod(cells[2], NULL);
        result.is_proved = fabs(g_ascii_strtod(cells[3], NULL) / result.optimum - 1) < PROOF_GAP;
    }
    return result;
}

static Measurement measure_as_published(const MethodsBench *bench, const PaperRow *row)
{
    g_autofree char *settings = g_strjoin(" ", AS_PUBLISHED, row->settings, NULL);
    return measure(bench, row->method, row->case_name, settings, bench->n_seeds);
}

static double percent_behind(const Measurement *measured, int figure)
{
    double behind =
        (measured->figures[figure] / measured->optimum - 1) * (measured->for_profit ? -1 : 1);
    return fabs(behind) < PROOF_GAP / 2 ? 0 : 100 * behind;
}

static void print_number(double value, int decimals)
{
    g_autofree char *text = stk_format_number(value, decimals);
    g_print(" %s", text);
}

/* Marks a measurement in which the method found no schedule, and the last resort did. */
static const char *mark_of(const Measurement *measured)
{
    return isnan(measured->figures[BEST_ITERATION]) ? " ¶" : "";
}

static void print_best_and_mean(const Measurement *measured)
{
    print_number(measured->figures[BEST], 0);
    g_print(" |");
    print_number(measured->figures[MEAN], 0);
    g_print(" (%.2f%%)%s", percent_behind(measured, MEAN), mark_of(measured));
    if (measured->figures[VALID_SHARE] < 1)
        g_print(", **%.0f%% valid**", 100 * measured->figures[VALID_SHARE]);
    g_print(" |");
}

static gboolean is_chosen(const MethodsBench *bench, const char *method)
{
    return bench->methods == NULL || g_strv_contains((const char *const *)bench->methods, method);
}

static void print_papers(const MethodsBench *bench)
{
    static const char *const marks[] = {
        [REACHABLE] = "", [UNREACHABLE] = " †", [INCOMPARABLE] = " ‡"};
    g_print("| Method | Case | Optimum | Published | As published: best | Mean | With additions: "
            "best | Mean |\n|---|---|--:|--:|--:|--:|--:|--:|\n");
    for (const PaperRow *row = paper_rows; row < paper_rows + G_N_ELEMENTS(paper_rows); row++) {
        if (!is_chosen(bench, row->method))
            continue;
        Measurement published = measure_as_published(bench, row);
        int n_seeds =
            g_str_has_suffix(row->case_name, "-week") ? bench->n_week_seeds : bench->n_seeds;
        Measurement added = measure(bench, row->method, row->case_name, "", n_seeds);
        g_print("| `%s` | %s |", row->method, row->case_name);
        print_number(added.optimum, 0);
        g_print("%s |", added.is_proved ? "" : " §");
        if (row->published != NULL)
            print_number(g_ascii_strtod(row->published, NULL), 0);
        g_print("%s |", marks[row->standing]);
        print_best_and_mean(&published);
        print_best_and_mean(&added);
        g_print("\n");
    }
}

static void print_iterations(const MethodsBench *bench)
{
    g_print("| Method | Case | Thesis: iterations | As published: best at | Evaluations | With "
            "additions: best at | Evaluations |\n|---|---|--:|--:|--:|--:|--:|\n");
    for (const PaperRow *row = paper_rows; row < paper_rows + G_N_ELEMENTS(paper_rows); row++) {
        if (!is_chosen(bench, row->method) || row->iterations == 0)
            continue;
        Measurement published = measure_as_published(bench, row);
        Measurement added = measure(bench, row->method, row->case_name, "", bench->n_seeds);
        const double cells[] = {row->iterations, published.figures[BEST_ITERATION],
                                published.figures[EVALUATIONS], added.figures[BEST_ITERATION],
                                added.figures[EVALUATIONS]};
        g_print("| `%s` | %s |", row->method, row->case_name);
        for (gsize i = 0; i < G_N_ELEMENTS(cells); i++) {
            print_number(cells[i], 0);
            g_print(" |");
        }
        g_print("\n");
    }
}

static void print_additions(const MethodsBench *bench)
{
    g_print("| Method | Case | Setting | All additions | With the setting | As published "
            "|\n|---|---|---|--:|--:|--:|\n");
    for (gsize i = 0; i < G_N_ELEMENTS(removals); i++) {
        const char *const forms[] = {"", removals[i].settings, AS_PUBLISHED};
        if (!is_chosen(bench, removals[i].method))
            continue;
        g_print("| `%s` | %s | `%s` |", removals[i].method, removals[i].case_name,
                removals[i].settings);
        for (gsize form = 0; form < G_N_ELEMENTS(forms); form++) {
            Measurement measured = measure(bench, removals[i].method, removals[i].case_name,
                                           forms[form], bench->n_seeds);
            g_print(" %.3f%% |", percent_behind(&measured, MEAN));
        }
        g_print("\n");
    }
}

static void print_other_cell(const MethodsBench *bench, const char *method, const char *case_name,
                             const char *settings)
{
    Measurement measured = measure(bench, method, case_name, settings, bench->n_other_seeds);
    if (measured.figures[VALID_SHARE] < 1)
        g_print(" **none**");
    else
        g_print(" %.2f%s", percent_behind(&measured, MEAN), mark_of(&measured));
}

static void print_others(const MethodsBench *bench)
{
    g_print("| Method |");
    for (gsize i = 0; i < G_N_ELEMENTS(other_cases); i++)
        g_print(" %s |",
                other_cases[i] + (g_str_has_prefix(other_cases[i], "rule-") ? strlen("rule-") : 0));
    g_print("\n|---|");
    for (gsize i = 0; i < G_N_ELEMENTS(other_cases); i++)
        g_print("--:|");
    g_print("\n");
    for (const StkMethod *const *method = stk_methods(); *method != NULL; method++) {
        if ((*method)->proves_bound || !is_chosen(bench, (*method)->name))
            continue;
        g_print("| `%s` |", (*method)->name);
        for (gsize i = 0; i < G_N_ELEMENTS(other_cases); i++) {
            print_other_cell(bench, (*method)->name, other_cases[i], AS_PUBLISHED);
            g_print(" /");
            print_other_cell(bench, (*method)->name, other_cases[i], "");
            g_print(" |");
        }
        g_print("\n");
    }
}

static const struct {
    const char *name;
    void (*print)(const MethodsBench *bench);
} tables[] = {
    {"papers", print_papers},
    {"additions", print_additions},
    {"iterations", print_iterations},
    {"others", print_others},
};

static void print_as_is(const char *text)
{
    fputs(text, stdout);
    fflush(stdout);
}

int main(int argc, char **argv)
{
    g_autofree char *methods = NULL;
    g_autofree char *table = NULL;
    MethodsBench bench = {.n_seeds = 10, .n_week_seeds = 10, .n_other_seeds = 1};
    const GOptionEntry entries[] = {
        {"table", 0, 0, G_OPTION_ARG_STRING, &table, "Only papers, additions, iterations or others",
         "NAME"},
        {"methods", 0, 0, G_OPTION_ARG_STRING, &methods, "Only these methods", "A,B"},
        {"seeds", 0, 0, G_OPTION_ARG_INT, &bench.n_seeds, "Seeds for the papers' cases (10)", "N"},
        {"week-seeds", 0, 0, G_OPTION_ARG_INT, &bench.n_week_seeds,
         "Seeds for their weeks with additions, which take longest (10)", "N"},
        {"other-seeds", 0, 0, G_OPTION_ARG_INT, &bench.n_other_seeds, "Seeds for the others (1)",
         "N"},
        {"cache", 0, 0, G_OPTION_ARG_FILENAME, &bench.cache,
         "Keep each measurement here, and reuse those that it holds", "FILE"},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new("- measure the papers' methods");
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GError) error = NULL;
    g_autofree char *optima = NULL;
    if (g_option_context_parse(context, &argc, &argv, &error))
        g_file_get_contents(BENCH_CASES "/optima.csv", &optima, NULL, &error);
    exit_on_error(error);

    bench.optima = g_strsplit(optima, "\n", -1);
    bench.methods = methods != NULL ? g_strsplit(methods, ",", -1) : NULL;
    bench.measured = g_key_file_new();
    if (bench.cache != NULL)
        g_key_file_load_from_file(bench.measured, bench.cache, G_KEY_FILE_NONE, NULL);
    g_set_print_handler(print_as_is);
    int n_printed = 0;
    for (gsize i = 0; argc == 1 && i < G_N_ELEMENTS(tables); i++) {
        if (table != NULL && !g_str_equal(table, tables[i].name))
            continue;
        g_print("%s", n_printed++ > 0 ? "\n" : "");
        tables[i].print(&bench);
    }
    if (n_printed == 0)
        g_printerr("There is no such table; see --help.\n");

    g_strfreev(bench.optima);
    g_strfreev(bench.methods);
    g_key_file_unref(bench.measured);
    g_free(bench.cache);
    return n_printed > 0 ? 0 : 2;
}
