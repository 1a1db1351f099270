/* Runs of the papers' methods that are short enough for a test. */
#pragma once

#include "solver/solve.h"

/* The papers' methods are those that prove no bound. */
#define FOR_EACH_PAPER_METHOD(method)                                                              \
    for (const StkMethod *const *(method) = stk_methods(); *(method) != NULL; (method)++)          \
        if (!(*(method))->proves_bound)

static inline StkOptions *brief_options(const StkMethod *method)
{
    static const char *const cuts[][2] = {
        {"chain_length", "20"}, {"coolings", "1"}, {"chains", "150"},    {"population", "16"},
        {"generations", "20"},  {"clones", "30"},  {"antibodies", "12"}, {"neighbours", "8"},
        {"iterations", "150"},  {"sites", "32"},   {"memory", "2"},
    };
    GString *text = g_string_new(NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(cuts); i++) {
        const StkField *field = stk_record_field(method->parameters, cuts[i][0]);
        if (field != NULL && field->fallback > g_ascii_strtod(cuts[i][1], NULL))
            g_string_append_printf(text, "%s=%s ", cuts[i][0], cuts[i][1]);
    }
    StkOptions *options = stk_record_new(&stk_options_type);
    stk_set_text(&options->method, method->name);
    stk_set_text(&options->parameters, text->str);
    g_string_free(text, TRUE);
    options->threads = 1;
    return options;
}

static inline void add_settings(StkOptions *options, const char *settings)
{
    g_autofree char *text = g_strconcat(options->parameters, " ", settings, NULL);
    stk_set_text(&options->parameters, text);
}

static inline StkRun *solve_without_error(const StkCase *input, const StkOptions *options,
                                          const StkSolveHooks *hooks)
{
    g_autoptr(GError) error = NULL;
    StkRun *run = stk_solve(input, options, hooks, &error);
    g_assert_no_error(error);
    return run;
}
