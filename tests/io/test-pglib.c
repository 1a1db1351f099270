/* Where pglib-uc's rules differ from those of a case folder, a file keeps its meaning under every
 * method, and when it is converted. */
#include "scratch.h"
#include "solver/solve.h"

#include <math.h>

typedef struct {
    const char *sample;
    double optimum; /* by the benchmark's reference model */
} Sample;

static StkCase *open_case(const char *path)
{
    g_autoptr(GError) error = NULL;
    StkCase *input = stk_open_case(path, NULL, NULL, NULL, &error);
    g_assert_no_error(error);
    return input;
}

static void expect_optimum(const StkCase *input, const char *method, double optimum)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    stk_set_text(&options->method, method);
    g_autoptr(GError) error = NULL;
    g_autoptr(StkRun) run = stk_solve(input, options, NULL, &error);
    g_assert_no_error(error);
    if (!(fabs(run->result->value - optimum) < 1e-3))
        g_test_fail_printf("%s gives %g", method, run->result->value);
}

static void test_sample(gconstpointer data)
{
    const Sample *sample = data;
    g_autoptr(StkCase) input =
        open_case(g_test_get_filename(G_TEST_DIST, "io", "samples", sample->sample, NULL));
    for (const StkMethod *const *method = stk_methods(); *method; method++)
        expect_optimum(input, (*method)->name, sample->optimum);

    static const char *const names[] = {"folder", "case.stoker", "case.xlsx"};
    for (gsize k = 0; k < G_N_ELEMENTS(names); k++) {
        g_assert_true(stk_save_case(input, scratch_path(names[k]), NULL));
        g_autoptr(StkCase) converted = open_case(scratch_path(names[k]));
        expect_optimum(converted, "auto", sample->optimum);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    static const Sample first_lag = {"pglib-first-lag.json", 5500};
    static const Sample shutdown_reserve = {"pglib-shutdown-reserve.json", 1400};
    g_test_add_data_func("/pglib/restart-before-the-first-lag", &first_lag, test_sample);
    g_test_add_data_func("/pglib/reserve-before-a-stop", &shutdown_reserve, test_sample);
    return g_test_run();
}
