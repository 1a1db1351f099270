/* All the names of some fields, to look headings up in. */
#pragma once

#include "model/record.h"

typedef enum {
    STK_RANK_NONE,
    STK_RANK_VAGUE,
    STK_RANK_ALIAS,
    STK_RANK_LABEL,
    STK_RANK_KEY,
    STK_RANK_CHOSEN, /* by the user */
} StkRank;

typedef struct {
    const StkField *field;
    StkRank rank;
    gboolean needs_measure;
    const char *implied_measure; /* NULL if the name implies none */
    const char *small_measure;   /* implied if the numbers are very small; may be NULL */
} StkMeaning;

typedef struct StkVocabulary StkVocabulary;

/* For the fields of `types`, which ends with NULL. It is made once and never freed. */
const StkVocabulary *stk_vocabulary_for(const StkRecordType *const *types);
/* The StkField pointers, each key once. */
const GPtrArray *stk_vocabulary_fields(const StkVocabulary *vocabulary);
const StkField *stk_vocabulary_field(const StkVocabulary *vocabulary, const char *key);

/* What a name without a measure may mean, as StkMeaning items with the likeliest first; NULL if
 * nothing. Letter case, accents, spacing and the order of the words do not matter. */
const GArray *stk_vocabulary_look_up(const StkVocabulary *vocabulary, const char *name);
/* The field whose name is one slip of the finger away; NULL if there is none. */
const StkField *stk_vocabulary_suggest(const StkVocabulary *vocabulary, const char *name);

/* Whether one letter is wrong, missing, added or swapped. The first letter and the digits must be
 * right, since "qmax", "so2" and "G12" are no slips for "pmax", "co2" and "G13". */
gboolean stk_is_slip_for(const char *typed, const char *meant);
/* Lower-case letters and digits without accents. */
char *stk_squash(const char *text);
