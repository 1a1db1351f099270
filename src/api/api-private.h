/* The public types, which wrap the model's. */
#pragma once

#include "api/stoker.h"
#include "model/run.h"

/* Where the last edit of a case fell, as a finding would name it. */
typedef struct {
    const char *table; /* NULL if there has been none */
    int row;
    char *column;
    gboolean changed;
    gconstpointer record; /* that holds the cell; NULL for other edits */
} StkEdit;

struct StokerCase {
    StkCase *inner;
    GStrv read_warnings; /* may be NULL */
    StkEdit last_edit;
};

struct StokerRun {
    StkRun *inner;
};

/* These take `inner`, and give NULL for NULL. */
StokerCase *stk_wrap_case(StkCase *inner);
StokerRun *stk_wrap_run(StkRun *inner);

void stk_note_edit(StokerCase *input, const char *table, int row, const char *column,
                   gboolean changed);
/* Fails unless there is one value for each period. */
gboolean stk_check_length(int n_values, int n_periods, GError **error);

/* "on", the one series of a schedule that holds no numbers, comes after the StkOutput values. */
#define STK_OUTPUT_ON STK_N_OUTPUTS
/* Finds a series of a result, and one of its rows by name. */
gboolean stk_find_output_row(const StkProblem *problem, const char *key, const char *name,
                             int *output, int *row, GError **error);
