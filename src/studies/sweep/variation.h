/* One input that a study varies, and the values that it takes. */
#pragma once

#include "model/run.h"

#define STK_MOST_SWEEP_POINTS 2000

typedef struct {
    char *key;
    GStrv values; /* as in clean files */
    int n_values;
} StkVariation;

/* Reads "KEY=A,B,C". An item may be a range, FROM:TO:STEP. The key is checked when it is applied.
 */
StkVariation *stk_variation_parse(const char *text, GError **error);
void stk_variation_free(StkVariation *variation);

/* FALSE for the method, its parameters and the seed. */
gboolean stk_variation_changes_case(const StkVariation *variation);
/* Gives the case or the options the value at `index`. */
gboolean stk_variation_apply(const StkVariation *variation, int index, StkCase *input,
                             StkOptions *options, GError **error);

/* Sets what `key` names in the case: a setting, a series (KEY:NAME) or a row's column
 * (NAME.COLUMN). If the key ends in *, `value` is a factor on a series or a column instead. Fails
 * where the change could have no effect. */
gboolean stk_case_vary(StkCase *input, const char *key, const char *value, GError **error);
/* Why that input changes no schedule, as the end of a sentence; NULL if it may. */
const char *stk_case_why_key_is_idle(const StkCase *input, const char *key);
/* The key in words, with its measure: "Capacity, Battery (MWh)". An unknown key stays as it is. */
char *stk_case_describe_key(const StkCase *input, const char *key);
/* Likewise with a value: "Capacity, Battery = 240 MWh" or "Fuel price, Gas × 2". */
char *stk_case_describe_value(const StkCase *input, const char *key, const char *value);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkVariation, stk_variation_free)
