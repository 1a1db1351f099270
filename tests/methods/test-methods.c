/* What every one of the papers' methods promises. */
#include "brief.h"
#include "model/error.h"
#include "support/builder.h"
#include "support/random-case.h"

#include <math.h>

#define HONOURED_RULES (STK_TEST_ALL_RULES & ~(STK_TEST_LINES | STK_TEST_ENERGY))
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
            if (field->type != STK_FIELD_CHOICE)
                g_assert_true(field->low <= field->fallback && field->fallback <= field->high);
        }
        count++;
    }
    g_assert_cmpint(count, ==, 14);
}

static void test_any_mix_of_rules(void)
{
    int n_solvable = 0;
    for (guint32 seed = 1; seed <= (g_test_thorough() ? 400U : 24U); seed++) {
        g_autoptr(StkCase) input = stk_test_random_mix(seed, 5, 8, HONOURED_RULES);
        g_autoptr(StkRun) exact = solve_exactly(input);
        n_solvable += stk_run_is_valid(exact);
        FOR_EACH_PAPER_METHOD(method)
        {
            g_autoptr(StkOptions) options = brief_options(*method);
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

static void test_every_choice_of_parameter(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(2, 4, 6, DAY_RULES | STK_TEST_COST_CURVES);
    g_autoptr(StkRun) exact = solve_exactly(input);
    FOR_EACH_PAPER_METHOD(method)
    {
        const StkRecordType *type = (*method)->parameters;
        for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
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
                g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
                g_assert_true(stk_run_is_valid(run));
                g_assert_cmpfloat(share_behind(run, exact->result->bound), >=, -1e-6);
            }
        }
    }
}

static void test_a_start_is_never_lost(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(3, 10, 24, DAY_RULES);
    g_autoptr(StkRun) exact = solve_exactly(input);
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) options = brief_options(*method);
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
    if (!isnan(progress->value))
        g_cancellable_cancel(cancellable);
}

static void test_cancelling_keeps_the_best_schedule(void)
{
    g_autoptr(StkCase) input = stk_test_random_case(4, 40, 168, DAY_RULES);
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(GCancellable) cancellable = g_cancellable_new();
        g_autoptr(StkOptions) options = stk_record_new(&stk_options_type);
        stk_set_text(&options->method, (*method)->name);
        StkSolveHooks hooks = {NULL, cancellable, cancel_at_first_schedule, cancellable};
        g_autoptr(StkRun) run = solve_without_error(input, options, &hooks);
        g_assert_true(stk_run_is_valid(run));
        g_assert_cmpint(run->result->stop_reason, ==, STK_STOP_CANCELLED);
    }
}

static void assert_all_refuse(const StkCase *input, const char *rule, const char *culprit)
{
    FOR_EACH_PAPER_METHOD(method)
    {
        g_autoptr(StkOptions) options = brief_options(*method);
        g_autoptr(GError) error = NULL;
        g_assert_null(stk_solve(input, options, NULL, &error));
        g_assert_error(error, STK_ERROR, STK_ERROR_UNSUPPORTED);
        stk_assert_contains(error->message, rule);
        stk_assert_contains(error->message, culprit);
    }
}

static void test_only_limits_that_can_bind_are_refused(void)
{
    g_autoptr(StkCase) input = stk_test_case_new("50 50");
    StkUnit *unit =
        stk_test_add_unit(input, "Hydro", "pmax=100 linear_cost=2 max_energy=200 bus=North");
    stk_test_add_bus(input, "North", 0.5);
    stk_test_add_bus(input, "South", 0.5);
    StkLine *line = stk_test_add_line(input, "North", "South", 0.1, INFINITY);
    g_autoptr(StkOptions) options = brief_options(stk_method_find("tabu", NULL));
    g_autoptr(StkRun) run = solve_without_error(input, options, NULL);
    g_assert_cmpfloat_with_epsilon(run->result->value, 200, 1e-6);

    unit->max_energy = 150;
    assert_all_refuse(input, "energy limits", "Hydro");
    line->limit = 40;
    assert_all_refuse(input, "line limits", line->name);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/methods/there-are-fourteen", test_there_are_fourteen);
    g_test_add_func("/methods/any-mix-of-rules", test_any_mix_of_rules);
    g_test_add_data_func("/methods/near-the-least-cost", GUINT_TO_POINTER(0),
                         test_near_the_optimum);
    g_test_add_data_func("/methods/near-the-most-profit", GUINT_TO_POINTER(STK_TEST_PROFIT),
                         test_near_the_optimum);
    g_test_add_func("/methods/every-choice-of-parameter", test_every_choice_of_parameter);
    g_test_add_func("/methods/start-is-never-lost", test_a_start_is_never_lost);
    g_test_add_func("/methods/start-is-repaired", test_a_start_that_breaks_rules_is_repaired);
    g_test_add_func("/methods/cancelling", test_cancelling_keeps_the_best_schedule);
    g_test_add_func("/methods/refusals", test_only_limits_that_can_bind_are_refused);
    return g_test_run();
}
