/* Small operations on text that the readers share. */
#pragma once

#include <glib.h>

/* Narrows a slice of UTF-8 to leave out the spaces around it, no-break and zero-width ones too. */
void stk_trim(const char **text, gsize *length);
/* The length in bytes of the space at `text`; 0 if there is none. */
int stk_space_length(const char *text);

/* Whether `word` is among `words`, which are separated by '|'. ASCII letter case is ignored. */
gboolean stk_word_in(const char *word, const char *words);
/* Whether any of the text's words is among `words`. */
gboolean stk_has_word(const char *text, const char *words);

/* The text, shortened to what a message can quote. */
char *stk_excerpt(const char *text);
/* "units.csv, row 3, column pmax". `line` may be 0 and `heading` NULL. */
char *stk_place_in_table(const char *source, int line, const char *heading);
/* "week.stoker, line 3, pmax", likewise. */
char *stk_place_in_document(const char *source, int line, const char *key);
