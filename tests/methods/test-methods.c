/* What every one of the papers' methods promises. */
#include "brief.h"
#include "model/error.h"
#include "support/builder.h"
#include "support/random-case.h"
#include "support/random-system.h"

#include <math.h>

#define DAY_RULES (STK_TEST_RESERVE | STK_TEST_MIN_TIMES | STK_TEST_COLD_STARTS)

static StkRun *solve_exactly(const StkCase *input)
{
    g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
    options->gap = 1e-4;
    options->threads = 1;
    return solve_without_error(input, options, NULL);
}

static double share_behind(const StkRun *run, double value)
{
    return (run->result->value - value) / MAX(1, fabs(value)) * (run->problem->for_profit ? -1 : 1);
}

static void test_there_are_fourteen(void)
{
    int count = 0;
    FOR_EACH_PAPER_METHOD(method)
    {
        g_assert_nonnull(stk_record_field((*method)->parameters, "dispatch"));
        for (int i = 0; i < (*method)->parameters->n_fields; i++) {
            const StkField *field = &(*method)->parameters->fields[i];
            if (field->type != STK_FIELD_CHOICE && field->type != STK_FIELD_FLAG)
                g_assert_true(field->low <= field->fallback && field->fallback <= field->high);
        }
        count++;
    }
    g_assert_cmpint(count, ==, 14);
}

static void test_any_mix_of_rules(gconstpointer settings)
{
    int n_solvable = 0;
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 400U : 24U); seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 5, 8, STK_TEST_ALL_RULES);
        stk_test_add_system(input, seed,
                            STK_TEST_FUELS | STK_TEST_VARYING_COSTS | STK_TEST_BY_TOSS);
        g_autoptr(StkRun) exact = solve_exactly(input);
        n_solvable += stk_run_is_valid(exact);
        FOR_EACH_PAPER_METHOD(method)
        {
            g_autoptr(StkOptions) options = brief_options(*method);
            add_settings(options, settings);
            g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
            if (stk_run_is_valid(run) != stk_run_is_valid(exact))
                g_test_fail_printf("%s and auto differ on whether case %u has a schedule",
                                   (*method)->name, seed);
            else if (stk_run_is_valid(run))
                g_assert_cmpfloat(share_behind(run, exact->result->bound), >=, -1e-6);
        }
    }
    g_assert_cmpint(n_solvable, >=, 12);
}

static void test_near_the_optimum(gconstpointer extra_rules)
{
    g_autoptr(StkCase) input =
        stk_test_random_case(5, 8, 24, DAY_RULES | GPOINTER_TO_UINT(extra_rules));
    g_autoptr(StkRun) exact = solve_exactly(input);
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        stk_set_text(&options->method, (*method)->name);
        options->threads = 1;
        g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
        gboolean is_list =
            g_str_equal((*method)->name, "priority-list") || g_str_equal((*method)->name, "mpl");
        g_test_message("%s: %g", (*method)->name, share_behind(run, exact->result->value));
        g_assert_cmpfloat(share_behind(run, exact->result->value), <=,
                          is_list                    ? 0.1
                          : run->problem->for_profit ? 0.01
                                                     : 0.005);
    }
}

static void test_every_choice_of_parameter(gconstpointer form)
{
    g_autoptr(StkCase) input = stk_test_random_case(2, 4, 6, DAY_RULES | STK_TEST_COST_CURVES);
    g_autoptr(StkRun) exact = solve_exactly(input);
    FOR_EACH_PAPER_METHOD(method)
    {
        const StkRecordType *type = (*method)->parameters;
        for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
            if (field->type == STK_FIELD_FLAG ||
                (*(const char *)form != '\0' && stk_method_lacks_as_published(*method, field->key)))
                continue;
            /* Each choice, and for a number both its least value and, if it is a share, 1. */
            for (int i = 0;
                 field->choices != NULL ? field->choices[i].key != NULL : i <= (field->high == 1);
                 i++) {
                char number[G_ASCII_DTOSTR_BUF_SIZE];
                g_ascii_dtostr(number, sizeof number, i == 0 ? field->low : field->high);
                g_autoptr(StkOptions) options = brief_options(*method);
                g_autofree char *settings =
                    g_strdup_printf("%s %s=%s", options->parameters, field->key,
                                    field->choices != NULL ? field->choices[i].key : number);
                stk_set_text(&options->parameters, settings);
                add_settings(options, form);
                g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
                g_assert_true(stk_run_is_valid(run));
                g_assert_cmpfloat(share_behind(run, exact->result->bound), >=, -1e-6);
            }
        }
    }
}

static void test_a_start_is_never_lost(gconstpointer settings)
{
    g_autoptr(StkCase) input = stk_test_random_case(3, 10, 24, DAY_RULES);
    g_autoptr(StkRun) exact = solve_exactly(input);
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) options = brief_options(*method);
        add_settings(options, settings);
        g_autoptr(StkRun) run =
            solve_without_error(input, options, &(StkSolveHooks){.start = exact});
        g_assert_cmpfloat(share_behind(run, exact->result->value), <=, 1e-9);
    }
}

static void test_a_start_that_breaks_rules_is_repaired(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("150 150 150 150");
    stk_test_add_unit(input, "A", "pmax=100 linear_cost=10");
    stk_test_add_unit(input, "B", "pmax=100 linear_cost=20");
    stk_test_add_unit(input, "C", "pmax=100 linear_cost=30 no_load_cost=100");
    g_autoptr(StkRun) before = stk_test_run(input, "100 100 100 100 | 50 50 50 50 | - - - -", NULL);
    stk_test_add_availability(input, "B", "from=2 to=2 status=outage");
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) options = brief_options(*method);
        g_autoptr(StkRun) run =
            solve_without_error(input, options, &(StkSolveHooks){.start = before});
        g_assert_cmpfloat_with_epsilon(run->result->value, 3 * 2000 + 2600, 1e-6);
    }
}

static void cancel_at_first_schedule(const StkProgress *progress, gpointer cancellable)
{
    if (!isnan(progress->value) || progress->iteration > 0)
        g_cancellable_cancel(cancellable);
}

static void test_cancelling_keeps_the_best_schedule(gconstpointer settings)
{
    g_autoptr(StkCase) input = stk_test_random_case(4, 40, 168, DAY_RULES);
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(GCancellable) cancellable = g_cancellable_new();
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        stk_set_text(&options->method, (*method)->name);
        add_settings(options, settings);
        StkSolveHooks hooks = {NULL, cancellable, cancel_at_first_schedule, cancellable};
        g_autoptr(StkRun) run = solve_without_error(input, options, &hooks);
        g_assert_true(stk_run_is_valid(run));
        g_assert_cmpint(run->result->stop_reason, ==, STK_STOP_CANCELLED);
    }
}

/* `slack` allows for a unit that is left idling. */
static void assert_all_find(const StkCase *input, const char *settings, double value, double slack)
{
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) options = brief_options(*method);
        add_settings(options, settings);
        g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
        g_test_message("%s", (*method)->name);
        g_assert_cmpfloat_with_epsilon(run->result->value, value, slack);
    }
}

/* The priority list would run North alone, and the line carries only 40 of the south's 50 MW. */
static void test_a_line_limit_commits_a_dearer_unit(gconstpointer settings)
{
    g_autoptr(StkCase) input = stk_test_case_new("100 60");
    stk_test_add_unit(input, "Cheap", "pmax=200 linear_cost=10 bus=North");
    stk_test_add_unit(input, "Near", "pmax=200 linear_cost=20 no_load_cost=5 bus=North");
    stk_test_add_unit(input, "Far", "pmax=200 linear_cost=30 no_load_cost=5 bus=South");
    stk_test_add_bus(input, "North", 0.5);
    stk_test_add_bus(input, "South", 0.5);
    stk_test_add_line(input, "North", "South", 0.1, 40);
    assert_all_find(input, settings, 900 + 300 + 5 + 600, 20);
}

static void test_an_energy_limit_commits_a_dearer_unit(gconstpointer settings)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50 50");
    stk_test_add_unit(input, "Hydro", "pmax=100 linear_cost=2 max_energy=120");
    stk_test_add_unit(input, "Gas", "pmax=100 linear_cost=30");
    assert_all_find(input, settings, 240 + 900, 1e-3);
}

static void test_what_they_cannot_do_is_refused_by_name(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50");
    stk_test_add_unit(input, "Gas", "pmax=100 linear_cost=30");
    stk_test_add(input, "storage", "Battery", "max_discharge=10 capacity=20");
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) options = brief_options(*method);
        g_autoptr(GError) error = NULL;
        g_assert_null(stk_solve(input, options, NULL, &error));
        g_assert_error(error, STK_ERROR, STK_ERROR_UNSUPPORTED);
        stk_assert_contains(error->message, "storage");
        stk_assert_contains(error->message, (*method)->name);
    }
}

/* Random cycles almost never serve a week's demand, and the paper has no repair. */
static void test_the_last_resort_is_not_credited_to_a_method(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(4, 10, 168, DAY_RULES);
    g_autoptr(StkOptions) options = brief_options(stk_method_find("clonal", NULL));
    add_settings(options, "as_published=yes generations=1");
    g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
    g_assert_true(stk_run_is_valid(run));
    g_assert_cmpfloat(run->result->work.iterations, ==, 1);
    g_assert_true(isnan(run->result->work.best_iteration));
}

static char *respell(const char *method_name, const char *text, GError **error)
{
    const StkMethod *method = stk_method_find(method_name, NULL);
    gpointer record = NULL;
    if (!stk_method_parse_parameters(method, text, &record, error))
        return NULL;
    const StkField *field = stk_record_field(method->parameters, "exchange");
    g_autofree char *shortest = stk_method_format_parameters(method, record);
    char *result = g_strdup_printf("%s: %g", shortest,
                                   field != NULL ? stk_field_get_number(field, record) : -1);
    stk_record_free(record);
    return result;
}

static void test_as_published_changes_the_defaults(void)
{
    const char *const examples[][3] = {
        {"tabu", "tabu_size=9", "tabu_size=9: 0.5"},
        {"tabu", "tabu_size=9 as_published=yes", "as_published=yes tabu_size=9: 0"},
        {"tabu", "exchange=0.5 as_published=yes", "as_published=yes exchange=0.5: 0.5"},
        {"tabu", "as_published=yes as_published=no", ": 0.5"},
        {"mpl", "as_published=yes passes=1", "as_published=yes: -1"},
    };
    for (gsize i = 0; i < G_N_ELEMENTS(examples); i++) {
        g_autofree char *text = respell(examples[i][0], examples[i][1], NULL);
        g_assert_cmpstr(text, ==, examples[i][2]);
    }
    g_autoptr(GError) error = NULL;
    g_assert_null(respell("mpl", "as_published=yes passes=3", &error));
    stk_assert_contains(error->message, "passes");
}

static void test_iterations_and_evaluations_are_counted(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(5, 8, 24, DAY_RULES);
    g_autoptr(StkOptions) options = brief_options(stk_method_find("tabu", NULL));
    add_settings(options, "iterations=3000 patience=3000 neighbours=3");
    g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
    const StkResult *result = run->result;
    g_assert_cmpfloat(result->work.iterations, ==, 3000);
    g_assert_cmpfloat(result->work.evaluations, ==, 1 + 3000 * 3);

    /* The best never gets worse, and tabu search often stands at something that is. */
    int n_worse = 0;
    const StkProgress *points = (const StkProgress *)result->history->data;
    for (guint i = 1; i < result->history->len; i++) {
        g_assert_cmpfloat(points[i].iteration, >=, points[i - 1].iteration);
        g_assert_cmpfloat(points[i].value, <=, points[i - 1].value + 1e-6);
        g_assert_cmpfloat(points[i].current, >=, points[i].value - 1e-6);
        g_assert_cmpint(points[i].value < result->value + 1e-3, ==,
                        points[i].iteration >= result->work.best_iteration);
        n_worse += points[i].current > points[i].value + 1;
    }
    g_assert_cmpint(n_worse, >, 100);
    g_assert_cmpuint(result->history->len, <=, 1000);

    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) brief = brief_options(*method);
        g_autoptr(StkRun) other = solve_without_error(input, brief, NULL);
        g_assert_cmpfloat(other->result->work.iterations, >=,
                          MAX(1, other->result->work.best_iteration));
        g_assert_cmpfloat(other->result->work.evaluations, >=, 1);
    }
}

static void add_for_both_forms(const char *name, GTestDataFunc test)
{
    g_autofree char *added = g_strconcat("/methods/with-additions/", name, NULL);
    g_autofree char *published = g_strconcat("/methods/as-published/", name, NULL);
    g_test_add_data_func(added, "", test);
    g_test_add_data_func(published, "as_published=yes", test);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/methods/there-are-fourteen", test_there_are_fourteen);
    add_for_both_forms("any-mix-of-rules", test_any_mix_of_rules);
    g_test_add_data_func("/methods/near-the-least-cost", GUINT_TO_POINTER(0),
                         test_near_the_optimum);
    g_test_add_data_func("/methods/near-the-most-profit", GUINT_TO_POINTER(STK_TEST_PROFIT),
                         test_near_the_optimum);
    add_for_both_forms("every-choice-of-parameter", test_every_choice_of_parameter);
    add_for_both_forms("start-is-never-lost", test_a_start_is_never_lost);
    g_test_add_func("/methods/start-is-repaired", test_a_start_that_breaks_rules_is_repaired);
    add_for_both_forms("cancelling", test_cancelling_keeps_the_best_schedule);
    add_for_both_forms("line-limit", test_a_line_limit_commits_a_dearer_unit);
    add_for_both_forms("energy-limit", test_an_energy_limit_commits_a_dearer_unit);
    g_test_add_func("/methods/refusals", test_what_they_cannot_do_is_refused_by_name);
    g_test_add_func("/methods/last-resort", test_the_last_resort_is_not_credited_to_a_method);
    g_test_add_func("/methods/published-defaults", test_as_published_changes_the_defaults);
    g_test_add_func("/methods/counts", test_iterations_and_evaluations_are_counted);
    return g_test_run();
}
