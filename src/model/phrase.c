#include "model/phrase.h"

#include "model/text.h"

StkPhrases *stk_phrases_new(void)
{
    return g_ptr_array_new_with_free_func(g_free);
}

const char *stk_phrase(StkPhrases *pool, char *text)
{
    g_ptr_array_add(pool, text);
    return text;
}

/* With every decimal that the tolerance can tell apart, so that two limits never look alike. */
const char *stk_phrase_mw(StkPhrases *pool, double mw)
{
    return stk_phrase(pool, g_strdup_printf("%s MW", stk_phrase_number(pool, mw)));
}

const char *stk_phrase_hours(StkPhrases *pool, double hours)
{
    return stk_phrase(pool, stk_format_hours(hours));
}

const char *stk_phrase_number(StkPhrases *pool, double value)
{
    return stk_phrase(pool, stk_format_short(value, 4));
}

const char *stk_phrase_period(StkPhrases *pool, const StkProfile *profile, int t)
{
    return stk_phrase(pool, stk_profile_period_label(profile, t));
}
