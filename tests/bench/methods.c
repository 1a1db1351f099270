/* Prints the tables of docs/methods.md. The folder holds a case folder for each row, and a
 * reference.csv with the columns case, objective, best and bound. */
#include "io/files.h"
#include "solver/trials.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#define NEAR_OPTIMUM 0.001
#define NEAR_OPTIMUM_ON_OTHER_CASES 0.005
#define NEAR_PROFIT_ON_OTHER_CASES 0.01

typedef enum {
    REACHABLE,
    UNREACHABLE,  /* below the proven optimum */
    INCOMPARABLE, /* for other data */
} Standing;

typedef struct {
    const char *method, *case_name;
    const char *published; /* as printed; NULL if the paper has no figure */
    Standing standing;
} Row;

/* clang-format off */
static const Row rows[] = {
    {"annealing", "mantawy-1", "536622", UNREACHABLE},
    {"annealing", "mantawy-2", "59512"},
    {"annealing", "mantawy-3", "662664", INCOMPARABLE},
    {"annealing", "sceco-24", "1319391"},
    {"tabu", "mantawy-1", "538390"},
    {"tabu", "mantawy-2", "59512"},
    {"tabu", "mantawy-3", "662583", INCOMPARABLE},
    {"tabu-advanced", "mantawy-1", "537686"},
    {"tabu-advanced", "mantawy-2", "59385", UNREACHABLE},
    {"tabu-advanced", "mantawy-3", "660864", INCOMPARABLE},
    {"genetic", "mantawy-1", "537372"},
    {"genetic", "mantawy-2", "59491"},
    {"genetic", "mantawy-3", "661439", INCOMPARABLE},
    {"annealing-tabu", "mantawy-1", "536386", UNREACHABLE},
    {"annealing-tabu", "mantawy-2", "59385", UNREACHABLE},
    {"annealing-tabu", "mantawy-3", "660596", INCOMPARABLE},
    {"genetic-tabu", "mantawy-1", "535234", UNREACHABLE},
    {"genetic-tabu", "mantawy-2", "59380", UNREACHABLE},
    {"genetic-tabu", "mantawy-3", "660412", INCOMPARABLE},
    {"genetic-tabu", "sceco-24", "1300104"},
    {"genetic-annealing-tabu", "mantawy-1", "535271", UNREACHABLE},
    {"genetic-annealing-tabu", "mantawy-2", "59380", UNREACHABLE},
    {"genetic-annealing-tabu", "mantawy-3", "660151", INCOMPARABLE},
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
/* clang-format on */

/* Ten-unit cases that no paper solves. */
static const char *const other_cases[] = {
    "rule-availability",
    "rule-crew",
    "rule-curves",
    "rule-quarter-hours",
    "rule-ramps",
    "rule-ramps-headroom",
    "rule-switches",
    "rule-wind-losses",
    "rule-zones",
    "rule-price-taker",
    "genco-10-allocated",
    "genco-10-delivered",
    NULL,
};

typedef struct {
    const char *folder;
    char **reference;        /* the lines of reference.csv */
    char **methods, **cases; /* NULL: all */
    char *settings;
    int n_seeds, n_week_seeds, n_other_seeds;
} Bench;

typedef struct {
    gboolean for_profit;
    double best, mean, optimum, cpu_seconds;
    gboolean is_proved;
    int n_seeds, n_valid;
} Measure;

static gboolean is_chosen(char **chosen, const char *name)
{
    return chosen == NULL || g_strv_contains((const char *const *)chosen, name);
}

static void look_up_optimum(const Bench *bench, const char *case_name, Measure *measure)
{
    measure->optimum = NAN;
    for (char **line = bench->reference; *line != NULL; line++) {
        g_auto(GStrv) cells = g_strsplit(*line, ",", -1);
        if (g_strv_length(cells) < 4 || !g_str_equal(cells[0], case_name))
            continue;
        measure->optimum = g_ascii_strtod(cells[2], NULL);
        measure->is_proved = fabs(g_ascii_strtod(cells[3], NULL) / measure->optimum - 1) < 1e-5;
    }
}

static gboolean measure_method(const Bench *bench, const char *method, const char *case_name,
                               int n_seeds, Measure *measure, GError **error)
{
    g_autofree char *path = g_build_filename(bench->folder, case_name, NULL);
    g_autoptr(StkCase) input = stk_open_case(path, NULL, NULL, NULL, error);
    if (input == NULL)
        return FALSE;
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->threads = 1;
    stk_set_text(&options->parameters, bench->settings != NULL ? bench->settings : "");

    clock_t began = clock();
    g_autoptr(GPtrArray) trials = stk_trials_run(input, options, (const char *[]){method, NULL},
                                                 n_seeds, NULL, NULL, NULL, error);
    if (trials == NULL)
        return FALSE;
    const StkTrial *trial = trials->pdata[0];
    *measure = (Measure){
        .for_profit = input->settings->objective == STK_OBJECTIVE_PROFIT,
        .best = trial->best,
        .mean = trial->mean,
        .cpu_seconds = (double)(clock() - began) / CLOCKS_PER_SEC / n_seeds,
        .n_seeds = n_seeds,
        .n_valid = trial->n_valid,
    };
    look_up_optimum(bench, case_name, measure);
    return TRUE;
}

static double share_behind(const Measure *measure, double value)
{
    double behind =
        (value - measure->optimum) / fabs(measure->optimum) * (measure->for_profit ? -1 : 1);
    return fabs(behind) < 5e-6 ? 0 : behind;
}

/* A published figure is matched within one unit of its last digit. */
static gboolean meets_target(const Row *row, const Measure *measure)
{
    if (row->published == NULL || row->standing != REACHABLE)
        return share_behind(measure, measure->best) <= NEAR_OPTIMUM;
    const char *point = strchr(row->published, '.');
    double last_digit = point != NULL ? pow(10, -(double)strlen(point + 1)) : 1;
    double behind = measure->best - g_ascii_strtod(row->published, NULL);
    return (measure->for_profit ? -behind : behind) <= last_digit;
}

static void print_number(const char *digits, const char *mark)
{
    int whole = (int)strcspn(digits, ".");
    for (int i = 0; digits[i] != '\0'; i++)
        g_print(i > 0 && i < whole && (whole - i) % 3 == 0 ? ",%c" : "%c", digits[i]);
    g_print("%s | ", mark);
}

static void print_value(double value, const char *mark)
{
    g_autofree char *digits = g_strdup_printf("%.2f", value);
    print_number(isnan(value) ? "" : digits, mark);
}

static gboolean print_published_table(const Bench *bench, GError **error)
{
    static const char *const marks[] = {
        [REACHABLE] = "", [UNREACHABLE] = " †", [INCOMPARABLE] = " ‡"};
    g_print("| Method | Case | Published | Ours | Optimum | Behind | Mean behind | Seeds | CPU s | "
            "Target |\n"
            "|---|---|--:|--:|--:|--:|--:|--:|--:|---|\n");
    for (const Row *row = rows; row < rows + G_N_ELEMENTS(rows); row++) {
        if (!is_chosen(bench->methods, row->method) || !is_chosen(bench->cases, row->case_name))
            continue;
        int n_seeds =
            g_str_has_suffix(row->case_name, "-week") ? bench->n_week_seeds : bench->n_seeds;
        Measure measure;
        if (!measure_method(bench, row->method, row->case_name, n_seeds, &measure, error))
            return FALSE;
        g_print("| `%s` | %s | ", row->method, row->case_name);
        print_number(row->published != NULL ? row->published : "", marks[row->standing]);
        print_value(measure.best, "");
        print_value(measure.optimum, measure.is_proved ? "" : " §");
        g_print("%.3f%% | %.3f%% | %d | %.2f | %s |\n", 100 * share_behind(&measure, measure.best),
                100 * share_behind(&measure, measure.mean), n_seeds, measure.cpu_seconds,
                meets_target(row, &measure) ? "met" : "**missed**");
    }
    return TRUE;
}

static gboolean print_other_row(const Bench *bench, const char *method, const char *const *cases,
                                GError **error)
{
    gboolean has_target = !g_str_equal(method, "priority-list") && !g_str_equal(method, "mpl");
    double slowest = 0;
    g_print("| `%s` |", method);
    for (; *cases != NULL; cases++) {
        Measure measure;
        if (!measure_method(bench, method, *cases, bench->n_other_seeds, &measure, error))
            return FALSE;
        double behind = share_behind(&measure, measure.best);
        double target =
            measure.for_profit ? NEAR_PROFIT_ON_OTHER_CASES : NEAR_OPTIMUM_ON_OTHER_CASES;
        if (measure.n_valid == 0)
            g_print(" **none** |");
        else
            g_print(has_target && behind > target ? " **%.2f** |" : " %.2f |", 100 * behind);
        slowest = fmax(slowest, measure.cpu_seconds);
    }
    g_print(" %.2f |\n", slowest);
    return TRUE;
}

static gboolean print_other_table(const Bench *bench, GError **error)
{
    const char *const *cases =
        bench->cases != NULL ? (const char *const *)bench->cases : other_cases;
    g_print("| Method |");
    for (int i = 0; cases[i] != NULL; i++)
        g_print(" %s |", cases[i] + (g_str_has_prefix(cases[i], "rule-") ? strlen("rule-") : 0));
    g_print(" Most CPU s |\n|---|");
    for (int i = 0; cases[i] != NULL; i++)
        g_print("--:|");
    g_print("--:|\n");
    for (const StkMethod *const *method = stk_methods(); *method != NULL; method++) {
        if (!(*method)->proves_bound && is_chosen(bench->methods, (*method)->name) &&
            !print_other_row(bench, (*method)->name, cases, error))
            return FALSE;
    }
    return TRUE;
}

static void print_as_is(const char *text)
{
    fputs(text, stdout);
    fflush(stdout);
}

static gboolean print_tables(Bench *bench, GError **error)
{
    g_autofree char *path = g_build_filename(bench->folder, "reference.csv", NULL);
    g_autofree char *text = NULL;
    if (!g_file_get_contents(path, &text, NULL, error))
        return FALSE;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    bench->reference = lines;
    g_set_print_handler(print_as_is);
    if (bench->n_seeds > 0 && !print_published_table(bench, error))
        return FALSE;
    g_print("\n");
    return bench->n_other_seeds <= 0 || print_other_table(bench, error);
}

int main(int argc, char **argv)
{
    g_autofree char *methods = NULL;
    g_autofree char *cases = NULL;
    Bench bench = {.n_seeds = 10, .n_week_seeds = 1, .n_other_seeds = 1};
    const GOptionEntry entries[] = {
        {"methods", 0, 0, G_OPTION_ARG_STRING, &methods, "Only these methods", "A,B"},
        {"cases", 0, 0, G_OPTION_ARG_STRING, &cases, "Only these cases; any, in the second table",
         "A,B"},
        {"set", 0, 0, G_OPTION_ARG_STRING, &bench.settings, "The methods' parameters",
         "'KEY=VALUE ...'"},
        {"seeds", 0, 0, G_OPTION_ARG_INT, &bench.n_seeds,
         "Seeds for the papers' days (10; 0 skips the table)", "N"},
        {"week-seeds", 0, 0, G_OPTION_ARG_INT, &bench.n_week_seeds, "Seeds for their weeks (1)",
         "N"},
        {"other-seeds", 0, 0, G_OPTION_ARG_INT, &bench.n_other_seeds,
         "Seeds for other cases (1; 0 skips the table)", "N"},
        {NULL},
    };
    g_autoptr(GOptionContext) context =
        g_option_context_new("FOLDER - measure the papers' methods");
    g_option_context_add_main_entries(context, entries, NULL);
    g_autoptr(GError) error = NULL;
    if (!g_option_context_parse(context, &argc, &argv, &error) || argc != 2) {
        g_printerr("%s\n",
                   error != NULL ? error->message : "Name one folder of cases; see --help.");
        return 2;
    }

    g_auto(GStrv) method_names = methods != NULL ? g_strsplit(methods, ",", -1) : NULL;
    g_auto(GStrv) case_names = cases != NULL ? g_strsplit(cases, ",", -1) : NULL;
    bench.folder = argv[1];
    bench.methods = method_names;
    bench.cases = case_names;
    gboolean printed = print_tables(&bench, &error);
    g_free(bench.settings);
    if (!printed)
        g_printerr("%s\n", error->message);
    return printed ? 0 : 2;
}
