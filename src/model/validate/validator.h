/* What the files of the validator share. */
#pragma once

#include "model/members.h"
#include "model/phrase.h"
#include "model/validate.h"

typedef struct {
    const StkCase *input;
    GPtrArray *findings;
    StkPhrases *words;
    StkStopFunc should_stop; /* may be NULL */
    gpointer data;
    int n_errors;
    /* Where the next finding lies. */
    const char *table;
    int row;
    /* While the tables are validated. */
    StkRoster *roster;
    GHashTable *stations; /* by name */
} StkValidator;

void stk_validator_move(StkValidator *validator, const char *table, int row);
void stk_validator_error(StkValidator *validator, const char *column, const char *format, ...)
    G_GNUC_PRINTF(3, 4);
void stk_validator_warn(StkValidator *validator, const char *column, const char *format, ...)
    G_GNUC_PRINTF(3, 4);

/* Required fields and ranges. `owner` begins each message, and may be NULL. */
gboolean stk_validate_fields(StkValidator *validator, const char *owner, gconstpointer record);
/* That a name is not yet in `seen`, to which it is added. */
void stk_validate_unique(StkValidator *validator, GHashTable *seen, const char *column,
                         const char *name);
/* That `name` is in `by_name`. If not, reports `unknown` and suggests the nearest name. */
gboolean stk_validate_reference(StkValidator *validator, GHashTable *by_name, const char *column,
                                const char *name, const char *unknown);

void stk_validate_units(StkValidator *validator);
void stk_validate_sense(StkValidator *validator);
void stk_validate_profile(StkValidator *validator);
/* The cells of one series. */
void stk_validate_cells(StkValidator *validator, const StkField *field, const char *column,
                        const char *label, const double *cells);
/* The tables of the fleet but for the units and the network, and the named series. */
void stk_validate_tables(StkValidator *validator);
void stk_validate_grid(StkValidator *validator);
/* That the reactances give flows in every period. All else must be valid. */
void stk_validate_flows(StkValidator *validator);
/* Levels and prices once they are resolved by period. All else must be valid. */
void stk_validate_by_period(StkValidator *validator);
void stk_validate_system_sense(StkValidator *validator); /* likewise */

/* For a row whose fields are in range. `state` may be NULL. */
typedef void (*StkRowValidator)(StkValidator *validator, gconstpointer row, gconstpointer state);

void stk_validate_storage(StkValidator *validator, gconstpointer row, gconstpointer state);
void stk_validate_hydro(StkValidator *validator, gconstpointer row, gconstpointer state);
void stk_validate_limit(StkValidator *validator, gconstpointer row, gconstpointer state);
void stk_validate_product(StkValidator *validator, gconstpointer row, gconstpointer state);
