/* What other programs and other languages call the fields. */
#pragma once

#include <glib.h>

/* Each of `names`, which are separated by '|', may carry marks:
 *   ~name           a vague name, which gives way to others and is not taken in another measure
 *   !name           likewise, and it is taken only if a measure is written
 *   name=measure    the measure that the name implies
 *   name?measure    the measure that it implies if the numbers are too small for the field's own */
typedef struct {
    const char *tables; /* those of the record types that it holds for; NULL for all */
    const char *key;    /* of a field or a choice */
    const char *names;
} StkAliases;

extern const StkAliases stk_aliases[]; /* ends with a NULL key */

/* The word that stands for this lower-case one in every heading: "max" for "maximum", and "" for
 * "the". */
const char *stk_plain_word(const char *word);
