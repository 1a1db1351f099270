/* Dated values that a project keeps from a file, for the weeks to come. */
#pragma once

#include "model/timeline.h"

/* One series of a file. Immutable once it is in a project, and shared between its copies. */
typedef struct {
    char *series; /* the key of a lane, such as "demand" or "renewable:Wind" */
    char *file;   /* for display */
    StkTimeline timeline;
    double *values; /* NAN is missing */
} StkImport;

/* With a copy of `values`, or with every value missing if that is NULL. */
StkImport *stk_import_new(const char *series, const char *file, StkTimeline timeline,
                          const double *values);
StkImport *stk_import_ref(const StkImport *import);
gboolean stk_import_equal(const StkImport *a, const StkImport *b);
void stk_import_unref(StkImport *import);
