/* Finds what is wrong with a case, and where. */
#pragma once

#include "model/case.h"
#include "model/parallel.h"

typedef enum {
    STK_SEVERITY_WARNING, /* solvable, but probably not what was meant */
    STK_SEVERITY_ERROR,
} StkSeverity;

typedef struct {
    StkSeverity severity;
    /* "units", "periods", "availability", "buses", "lines" or "settings". Initial states count
     * as the row of their unit, and profile settings as "settings". */
    const char *table;
    int row;       /* index from 0 into that table; -1 for the table as a whole */
    char *column;  /* a field's key, "renewable:NAME" or "renewable_min:NAME"; may be NULL */
    char *message; /* the cause, with the names and numbers involved */
} StkFinding;

/* An array that owns its StkFinding items; empty if all is well. */
GPtrArray *stk_case_validate(const StkCase *input);
/* Fails with the first error found, naming its table, row and column. */
gboolean stk_case_check_valid(const StkCase *input, GError **error);
/* The same, but once `should_stop` says so it leaves out the test that flows are defined, which
 * takes a factorisation for each set of lines in service. */
gboolean stk_case_check_valid_until(const StkCase *input, StkStopFunc should_stop, gpointer data,
                                    GError **error);
/* Fails with STK_ERROR_LIMIT if a case of these dimensions is too large. Readers ask before they
 * allocate. Renewables count as units. */
gboolean stk_check_dimensions(gsize n_units, gsize n_periods, GError **error);
