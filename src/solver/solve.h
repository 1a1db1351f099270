/* Solving a case: the one entry point, and the table of methods. */
#pragma once

#include "model/run.h"

#include <gio/gio.h>

/* Called a few times a second and on each better schedule, from any thread, one call at a time. */
typedef void (*StkProgressFunc)(const StkProgress *progress, gpointer user_data);

/* Every member may be NULL. */
typedef struct {
    const StkRun *start; /* begin from this run, whose inputs may differ; units match by name */
    GCancellable *cancellable;
    StkProgressFunc progress;
    gpointer user_data;
    gboolean without_reasons; /* an impossible case gets no problems and no closest plan */
} StkSolveHooks;

/* Solves for `input->settings->objective`. Cancelling, running out of time and infeasibility are
 * outcomes of the run; only bad input or an unsupported rule is an error. `hooks` may be NULL. */
StkRun *stk_solve(const StkCase *input, const StkOptions *options, const StkSolveHooks *hooks,
                  GError **error);

int stk_options_threads(const StkOptions *options); /* at least 1 */

typedef struct StkSearch StkSearch;

typedef struct {
    const char *name;
    const char *summary;             /* one line, marked with N_() */
    const char *source;              /* such as "Mantawy 1997"; may be NULL */
    const StkRecordType *parameters; /* NULL if it has none */
    /* For a method with the parameter `as_published`: the settings that take the place of its
     * defaults then, and the keys among all of them that may not be changed. Either may be NULL. */
    const char *published, *additions;
    gboolean proves_bound;
    /* The features that it honours besides STK_FEATURES_THERMAL. NULL if there are none. */
    StkFeatures (*features)(void);
    /* Fails with STK_ERROR_UNSUPPORTED, naming the rule. NULL if it refuses nothing more. */
    gboolean (*supports)(const StkProblem *problem, GError **error);
    void (*run)(StkSearch *search);
} StkMethod;

const StkMethod *const *stk_methods(void); /* ends with NULL; `auto` is first */
/* An empty name is `auto`. */
const StkMethod *stk_method_find(const char *name, GError **error);
/* Fails with STK_ERROR_UNSUPPORTED, naming what the method cannot honour. */
gboolean stk_method_supports(const StkMethod *method, const StkProblem *problem, GError **error);
/* Reads "key=value key=value" into a new record of the method's parameters, checking keys and
 * ranges. `*record` is NULL for a method that has none. */
gboolean stk_method_parse_parameters(const StkMethod *method, const char *text, gpointer *record,
                                     GError **error);
/* The shortest text that reads as `record`. */
char *stk_method_format_parameters(const StkMethod *method, gconstpointer record);
/* A new record of the defaults: the paper's if `as_published`. The method must have parameters. */
gpointer stk_method_default_parameters(const StkMethod *method, gboolean as_published);
gboolean stk_parameters_are_as_published(gconstpointer record);
/* Whether the published form of the method has no use for the parameter. */
gboolean stk_method_lacks_as_published(const StkMethod *method, const char *key);
