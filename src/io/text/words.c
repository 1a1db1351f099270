#include "io/text/words.h"

#include <glib/gi18n-lib.h>

#define EXCERPT_CHARACTERS 60

static gboolean is_space(gunichar c)
{
    return g_unichar_isspace(c) || c == 0x200B || c == 0xFEFF;
}

int stk_space_length(const char *text)
{
    if ((guchar)*text < 0x80)
        return g_ascii_isspace(*text) ? 1 : 0;
    return is_space(g_utf8_get_char_validated(text, -1))
               ? g_unichar_to_utf8(g_utf8_get_char(text), NULL)
               : 0;
}

void stk_trim(const char **text, gsize *length)
{
    const char *start = *text, *end = start + *length;
    for (int n; start < end && (n = stk_space_length(start)) > 0;)
        start += n;
    while (start < end) {
        const char *last = end - 1;
        while (last > start && (*last & 0xC0) == 0x80)
            last--;
        if (stk_space_length(last) == 0)
            break;
        end = last;
    }
    *text = start;
    *length = start < end ? end - start : 0;
}

gboolean stk_word_in(const char *word, const char *words)
{
    gsize length = strlen(word);
    for (const char *at = words; length > 0;) {
        gsize span = strcspn(at, "|");
        if (span == length && g_ascii_strncasecmp(at, word, length) == 0)
            return TRUE;
        if (!at[span])
            break;
        at += span + 1;
    }
    return FALSE;
}

/* The runs of letters and digits in lower case, split also where "camelCase" has a hump. */
static GStrv split_words(const char *text)
{
    g_autoptr(GString) spaced = g_string_new(NULL);
    gunichar before = ' ';
    for (const char *at = text; *at; at = g_utf8_next_char(at)) {
        gunichar c = g_utf8_get_char(at);
        if (g_unichar_isalnum(c)) {
            /* "HourUTC" and "GMTInterval" have one, but "kWh" and "LMPs" have none. */
            const char *next = g_utf8_next_char(at);
            gboolean hump =
                g_unichar_isupper(c) &&
                (g_unichar_islower(before) ? c != 'W' || (g_ascii_islower(*next) && *next != 'h')
                                           : g_ascii_islower(*next) && g_ascii_islower(next[1]));
            if (spaced->len > 0 && (hump || !g_unichar_isalnum(before)))
                g_string_append_c(spaced, ' ');
            g_string_append_unichar(spaced, g_unichar_tolower(c));
        }
        before = c;
    }
    return g_strsplit(spaced->str, " ", 100);
}

gboolean stk_has_word(const char *text, const char *words)
{
    g_auto(GStrv) parts = split_words(text);
    for (int i = 0; parts[i]; i++)
        if (stk_word_in(parts[i], words))
            return TRUE;
    return FALSE;
}

char *stk_excerpt(const char *text)
{
    g_autofree char *head = g_strndup(text, 4 * EXCERPT_CHARACTERS + 4);
    g_autofree char *valid = g_utf8_make_valid(head, -1);
    for (char *at = valid; *at; at++)
        if (g_ascii_iscntrl(*at))
            *at = ' ';
    if (g_utf8_strlen(valid, -1) <= EXCERPT_CHARACTERS)
        return g_steal_pointer(&valid);
    *g_utf8_offset_to_pointer(valid, EXCERPT_CHARACTERS) = '\0';
    return g_strconcat(valid, "…", NULL);
}

char *stk_place_in_table(const char *source, int line, const char *heading)
{
    g_autofree char *column = heading ? stk_excerpt(heading) : NULL;
    if (line > 0 && column)
        return g_strdup_printf(_("%s, row %d, column %s"), source, line, column);
    if (line > 0)
        return g_strdup_printf(_("%s, row %d"), source, line);
    return column ? g_strdup_printf(_("%s, column %s"), source, column) : g_strdup(source);
}

char *stk_place_in_document(const char *source, int line, const char *key)
{
    g_autofree char *place =
        line > 0 ? g_strdup_printf(_("%s, line %d"), source, line) : g_strdup(source);
    g_autofree char *name = key ? stk_excerpt(key) : NULL;
    return g_strjoin(", ", place, name, NULL);
}
