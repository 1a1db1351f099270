#include "model/time-zone.h"

#include "model/posix-zone.h"

#include <string.h>

#define DAY_SECONDS 86400
#define MOST_OFFSET (14 * 3600)
#define DIGITS "0123456789"

/* Short names that the zone database has, though not every system installs them. */
static const char *const short_names[][2] = {
    {"", "UTC"},
    {"Z", "UTC"},
    {"UTC", "UTC"},
    {"GMT", "UTC"},
    {"EST", "-05:00"},
    {"MST", "-07:00"},
    {"HST", "-10:00"},
    {"WET", "Europe/Lisbon"},
    {"CET", "Europe/Brussels"},
    {"EET", "Europe/Athens"},
};

static int take_digits(const char **at, size_t count)
{
    int value = 0;
    for (; count > 0; count--)
        value = 10 * value + *(*at)++ - '0';
    return value;
}

/* Returns 0 if there is no sign. */
static int take_sign(const char **at)
{
    static const char *const signs[] = {"+", "±", "-", "−", "–"};
    for (size_t i = 0; i < G_N_ELEMENTS(signs); i++) {
        if (g_str_has_prefix(*at, signs[i])) {
            *at += strlen(signs[i]);
            return i < 2 ? 1 : -1;
        }
    }
    return 0;
}

/* After the hours: ":30", or the ".5" and ".75" that only a fraction of an hour can mean. */
static int take_minutes(const char **at)
{
    char mark = **at;
    size_t n = mark && strchr(":.,", mark) ? strspn(*at + 1, DIGITS) : 0;
    if (n == 0)
        return 0;
    ++*at;
    int value = n <= 2 ? take_digits(at, n) : -1;
    if (mark == ':')
        return n == 2 ? value : -1;
    if ((n == 1 && value == 5) || value == 50)
        return 30;
    return value == 75 ? 45 : value == 0 || value == 30 || value == 45 ? value : -1;
}

const char *stk_read_utc_offset(const char *text, int *seconds)
{
    const char *at = text;
    if (g_ascii_strncasecmp(at, "UTC", 3) == 0 || g_ascii_strncasecmp(at, "GMT", 3) == 0)
        at += 3 + strspn(at + 3, " ");
    int sign = take_sign(&at);
    at += strspn(at, " ");
    size_t n = strspn(at, DIGITS);
    if (sign == 0 || n < 1 || n > 4)
        return NULL;
    int hours = take_digits(&at, n > 2 ? n - 2 : n);
    int minutes = n > 2 ? take_digits(&at, 2) : take_minutes(&at);
    if (minutes < 0 || minutes > 59 || 3600 * hours + 60 * minutes > MOST_OFFSET)
        return NULL;
    *seconds = sign * (3600 * hours + 60 * minutes);
    return g_str_has_prefix(at, ":00") ? at + 3 : at;
}

/* "america/new york" becomes "America/New_York". */
static char *capitalise(const char *name)
{
    char *proper = g_strdelimit(g_ascii_strdown(name, -1), " ", '_');
    for (char *at = proper; *at; at++)
        if (at == proper || strchr("/_-", at[-1]))
            *at = g_ascii_toupper(*at);
    return proper;
}

GTimeZone *stk_time_zone_find(const char *name)
{
    g_autofree char *bare = g_strstrip(g_strdelimit(g_strdup(name), "()", ' '));
    int offset = 0;
    const char *rest = stk_read_utc_offset(bare, &offset);
    if (rest)
        return *rest ? NULL : g_time_zone_new_offset(offset);
    for (size_t i = 0; i < G_N_ELEMENTS(short_names); i++)
        if (g_ascii_strcasecmp(bare, short_names[i][0]) == 0)
            return g_time_zone_new_identifier(short_names[i][1]);
    GTimeZone *posix = stk_posix_zone_find(bare);
    if (posix)
        return posix;

    /* GLib would open any path, and would read "ICT+7" as POSIX does: seven hours behind UTC. */
    if (!g_ascii_isalpha(*bare) || strpbrk(bare, ".,") ||
        (strpbrk(bare, DIGITS) && !g_str_has_prefix(bare, "Etc/")))
        return NULL;
    /* The zone folder also holds tables, whose names are in lower case. */
    GTimeZone *zone = g_ascii_isupper(*bare) ? g_time_zone_new_identifier(bare) : NULL;
    g_autofree char *proper = capitalise(bare);
    return zone ? zone : g_time_zone_new_identifier(proper);
}

static int offset_at(GTimeZone *zone, gint64 instant)
{
    return g_time_zone_get_offset(zone,
                                  g_time_zone_find_interval(zone, G_TIME_TYPE_UNIVERSAL, instant));
}

int stk_zone_instants(GTimeZone *zone, gint64 local, gint64 instants[2])
{
    int before = offset_at(zone, local - DAY_SECONDS), after = offset_at(zone, local + DAY_SECONDS);
    int count = 0;
    if (before == after || offset_at(zone, local - before) == before)
        instants[count++] = local - before;
    if (before != after && offset_at(zone, local - after) == after)
        instants[count++] = local - after;
    return count;
}

gint64 stk_zone_first_instant(GTimeZone *zone, gint64 local)
{
    gint64 instants[2] = {0};
    if (stk_zone_instants(zone, local, instants) > 0)
        return instants[0];
    int interval = g_time_zone_adjust_time(zone, G_TIME_TYPE_STANDARD, &local);
    return local - g_time_zone_get_offset(zone, interval);
}

GDateTime *stk_time_from_text(const char *text, GTimeZone *zone)
{
    /* GLib needs the seconds. */
    g_autoptr(GString) whole = g_string_new(text);
    const char *colon = strchr(text, ':');
    if (colon && colon - text == strlen("2027-01-04T06") && strlen(colon) > 2 && colon[3] != ':')
        text = g_string_insert(whole, colon + 3 - text, ":00")->str;
    /* Without a default zone, only a text with an offset is read. */
    GDateTime *exact = g_date_time_new_from_iso8601(text, NULL);
    if (exact)
        return exact;
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autoptr(GDateTime) clock = g_date_time_new_from_iso8601(text, utc);
    g_autoptr(GDateTime) first = clock ? g_date_time_new_from_unix_utc(stk_zone_first_instant(
                                             zone, g_date_time_to_unix(clock)))
                                       : NULL;
    return first ? g_date_time_to_timezone(first, zone) : NULL;
}
