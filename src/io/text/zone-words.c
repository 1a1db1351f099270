#include "io/text/zone-words.h"

#include "io/text/words.h"
#include "model/time-zone.h"

#include <glib/gi18n-lib.h>

static const StkZoneWord zones[] = {
    {"z|utc|gmt", 0, "UTC"},
    {"cet|mez", 1, "Europe/Berlin"},
    {"cest|mesz", 2, "Europe/Berlin"},
    {"eet", 2, "Europe/Helsinki"},
    {"eest", 3, "Europe/Helsinki"},
    {"wet", 0, "Europe/Lisbon"},
    {"bst", 1, "Europe/London", 6},
    {"edt", -4, "America/New_York"},
    {"cdt", -5, "America/Chicago"},
    {"mdt", -6, "America/Denver"},
    {"pdt", -7, "America/Los_Angeles"},
    {"ept|et", STK_NO_OFFSET, "America/New_York"},
    {"cpt", STK_NO_OFFSET, "America/Chicago"},
    {"mpt", STK_NO_OFFSET, "America/Denver"},
    {"ppt", STK_NO_OFFSET, "America/Los_Angeles"},
    /* An operator that names only the standard time keeps to it all year. */
    {"est", -5, "-05:00", 10},
    {"cst", -6, "-06:00", 8},
    {"mst", -7, "-07:00", 8},
    {"pst", -8, "-08:00", 8},
    {"aedt", 11, "Australia/Sydney"},
    {"aest", 10, "Australia/Brisbane"},
    {"jst", 9, "Asia/Tokyo"},
    {"kst", 9, "Asia/Seoul"},
    {"sgt", 8, "Asia/Singapore"},
    {"hkt", 8, "Asia/Hong_Kong"},
    {"awst", 8, "Australia/Perth"},
    {"wib", 7, "Asia/Jakarta"},
    {"wita", 8, "Asia/Makassar"},
    {"pkt", 5, "Asia/Karachi"},
    {"msk", 3, "Europe/Moscow"},
    {"sast", 2, "Africa/Johannesburg"},
    {"adt", -3, "America/Halifax"},
    {"nzdt", 13, "Pacific/Auckland"},
    {"nzst", 12, "+12:00"},
    /* India, Ireland or Israel; the Atlantic provinces or Arabia. */
    {"ist|ast", STK_NO_OFFSET, NULL},
};

const StkZoneWord *stk_zone_word_find(const char *word)
{
    for (gsize i = 0; i < G_N_ELEMENTS(zones); i++)
        if (stk_word_in(word, zones[i].words))
            return &zones[i];
    return NULL;
}

gboolean stk_when_fit_zone(StkWhen *when, GTimeZone *zone, gint64 local)
{
    if (!when->other_offset)
        return TRUE;
    /* An hour apart is the same place in another season. */
    gint64 offset = local - stk_zone_first_instant(zone, local);
    if (offset == when->other_offset)
        when->offset = when->other_offset;
    return ABS(offset - when->offset) <= 3600;
}

const StkZoneWord *stk_zone_word_of_two_meanings(const char *text)
{
    for (gsize i = 0; i < G_N_ELEMENTS(zones); i++)
        if (zones[i].other_hours && stk_has_word(text, zones[i].words))
            return &zones[i];
    return NULL;
}

const StkZoneWord *stk_zone_word_of_when(const StkWhen *when)
{
    for (gsize i = 0; when->other_offset && i < G_N_ELEMENTS(zones); i++)
        if (when->offset == 3600 * zones[i].hours &&
            when->other_offset == 3600 * zones[i].other_hours)
            return &zones[i];
    return NULL;
}

char *stk_zone_word_describe(const StkZoneWord *word)
{
    g_autofree char *name = g_ascii_strup(word->words, -1);
    return g_strdup_printf(_("%1$s has several meanings, and is taken for UTC%2$+d. If it means "
                             "UTC%3$+d, choose that zone."),
                           name, word->hours, word->other_hours);
}

const char *stk_zone_in_heading(const char *heading)
{
    g_autofree char *lower = g_ascii_strdown(heading, -1);
    const char *at = strstr(lower, "utc") ? strstr(lower, "utc") : strstr(lower, "gmt");
    int offset = 0;
    const char *rest = at ? stk_read_utc_offset(at, &offset) : NULL;
    /* The digits of a date may follow too, and two offsets are a zone that is not named. */
    if (rest) {
        g_autofree char *name = stk_zone_of_offset(offset);
        return *rest && strchr("-/+", *rest) ? NULL : g_intern_string(name);
    }
    /* "GMTINTERVALEND" and "hourutc" do not show where their words begin. */
    if (at &&
        (at == lower || !g_ascii_isalpha(at[-1]) || (!g_ascii_isalpha(at[3]) && at[-1] != 'm')) &&
        !stk_has_word(heading, "bst"))
        return "UTC";
    if (stk_has_word(heading, "bst"))
        return "Europe/London";
    for (gsize i = 0; i < G_N_ELEMENTS(zones); i++)
        if (stk_has_word(heading, zones[i].words))
            return zones[i].zone;
    return NULL;
}
