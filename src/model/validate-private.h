/* What the files of the validator share. */
#pragma once

#include "model/phrase.h"
#include "model/validate.h"

typedef struct {
    const StkCase *input;
    GPtrArray *findings;
    StkPhrases *words;
    int n_errors;
    /* Where the next finding lies. */
    const char *table;
    int row;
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
void stk_validate_profile(StkValidator *validator);
