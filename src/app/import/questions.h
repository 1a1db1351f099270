/* What a reader could not settle by itself, put to the user. */
#pragma once

#include "io/reading.h"

#include <adwaita.h>

/* Read options that own their texts. */
typedef struct {
    StkReadOptions options;
    char *time_zone, *from;
} StkAnswers;

void stk_answers_copy(StkAnswers *to, const StkAnswers *from); /* into cleared ones */
void stk_answers_clear(StkAnswers *answers);

typedef void (*StkAnsweredFunc)(GtkWindow *window, const StkAnswers *answers, const char *path);

/* Calls `answered` with one more answer, unless the user cancels. FALSE if there is no such
 * question to ask about a whole case. */
gboolean stk_ask_question(GtkWindow *window, StkQuestion question, const char *message,
                          const StkAnswers *so_far, StkAnsweredFunc answered, const char *path);

/* The first `most` warnings, a line each; NULL if there are none. */
char *stk_describe_warnings(const StkReadLog *log, guint most);
