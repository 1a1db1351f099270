/* Which days to take from a source that has a year of them. */
#pragma once

#include "app/import/questions.h"

/* `first` and `last` are its days, since 1970. Calls `answered` unless the user cancels. */
void stk_ask_for_days(GtkWindow *window, int first, int last, const StkAnswers *so_far,
                      StkAnsweredFunc answered, const char *path);
