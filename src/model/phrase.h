/* Numbers as text that lasts as long as a pool, for messages with several. */
#pragma once

#include "model/profile.h"

typedef GPtrArray StkPhrases;

StkPhrases *stk_phrases_new(void);
/* Takes `text`. */
const char *stk_phrase(StkPhrases *pool, char *text);
const char *stk_phrase_mw(StkPhrases *pool, double mw);
const char *stk_phrase_hours(StkPhrases *pool, double hours);
const char *stk_phrase_number(StkPhrases *pool, double value);
const char *stk_phrase_period(StkPhrases *pool, const StkProfile *profile, int t);

/* "12.5 hm³". `measure` may be NULL. */
static inline const char *stk_phrase_amount(StkPhrases *pool, double value, const char *measure)
{
    const char *number = stk_phrase_number(pool, value);

    return measure ? stk_phrase(pool, g_strconcat(number, " ", measure, NULL)) : number;
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPhrases, g_ptr_array_unref)
