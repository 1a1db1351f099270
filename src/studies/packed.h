/* Runs and numbers as the GVariant values that pieces are made of. Nothing is rounded. */
#pragma once

#include "model/run.h"

#define STK_PACKED_RUN "(iiadaya(auad)a(auad)a(iidaiass)ad(auad)a(iiiid)xs)"

/* The result without its case and options, as a floating reference. It includes what `auto` needs
 * to start from it. */
GVariant *stk_run_pack(const StkRun *run);
/* Checks the schedule against `problem` again, and fails if it does not fit or breaks a rule. */
StkRun *stk_run_unpack(GVariant *packed, const StkProblem *problem, const StkOptions *options,
                       GError **error);
/* Whether two packed runs have the same schedule, however long each took. */
gboolean stk_packed_runs_agree(GVariant *a, GVariant *b);

/* A floating "ad". */
GVariant *stk_numbers_pack(const double *values, gsize count);
/* The numbers of the tuple's member `index`, which last as long as the tuple. NULL, with an error
 * that calls the study damaged, unless there are `count` of them; `count` must be above 0. */
const double *stk_numbers_unpack(GVariant *tuple, gsize index, gsize count, GError **error);
/* Sets that error, and returns FALSE. */
gboolean stk_fail_as_damaged(GError **error);
