/* Column headings as people write them: "Pmax (MW)", "Min up time", "Load". */
#pragma once

#include "model/profile.h"

/* The field that a heading names, by key, label or a common alias; NULL if none. */
const StkField *stk_match_field(const StkRecordType *type, const char *heading);
/* The StkSeries that a heading names; -1 if none. */
int stk_match_series(const char *heading);

/* Lower-case letters and digits only, without anything in brackets: "Min. up (h)" is "minup". */
char *stk_heading_key(const char *heading);

/* The index of the choice that the text names by key, label or a common alias; -1 if none. */
int stk_match_choice(const StkChoice *choices, const char *text);
/* Whether the heading, with or without a measure after it, has one of the keys separated by '|'. */
gboolean stk_heading_is(const char *heading, const char *keys);
