#include "model/posix-zone.h"

#include "model/time-zone.h"

#include <stdlib.h>

#define NAME "(?:[A-Za-z]{3,6}|<[-+0-9A-Za-z]{3,6}>)"
#define CLOCK "[-+]?[0-9]{1,3}(?::[0-9]{2}){0,2}"
#define CHANGE ",(?:M[0-9]{1,2}\\.[1-5]\\.[0-6]|J?[0-9]{1,3})(?:/" CLOCK ")?"

/* Those with a summer time do not say when it begins, so they stand for a place that has it. */
static const char *const known_names[][2] = {
    {"UTC0", "UTC"},
    {"GMT0", "UTC"},
    {"EST5", "-05:00"},
    {"CST6", "-06:00"},
    {"MST7", "-07:00"},
    {"PST8", "-08:00"},
    {"CET-1", "+01:00"},
    {"EET-2", "+02:00"},
    {"MSK-3", "+03:00"},
    {"IST-5:30", "+05:30"},
    {"ICT-7", "+07:00"},
    {"WIB-7", "+07:00"},
    {"JST-9", "+09:00"},
    {"KST-9", "+09:00"},
    {"AEST-10", "+10:00"},
    {"EST5EDT", "America/New_York"},
    {"CST6CDT", "America/Chicago"},
    {"MST7MDT", "America/Denver"},
    {"PST8PDT", "America/Los_Angeles"},
    {"AKST9AKDT", "America/Anchorage"},
    {"AST4ADT", "America/Halifax"},
    {"GMT0BST", "Europe/London"},
    {"WET0WEST", "Europe/Lisbon"},
    {"CET-1CEST", "Europe/Brussels"},
    {"MET-1MEST", "Europe/Brussels"},
    {"MEZ-1MESZ", "Europe/Berlin"},
    {"EET-2EEST", "Europe/Athens"},
    {"ACST-9:30ACDT", "Australia/Adelaide"},
    {"AEST-10AEDT", "Australia/Sydney"},
    {"NZST-12NZDT", "Pacific/Auckland"},
};

GTimeZone *stk_posix_zone_find(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(known_names); i++)
        if (g_ascii_strcasecmp(name, known_names[i][0]) == 0)
            return g_time_zone_new_identifier(known_names[i][1]);
    if (strchr(name, ',') &&
        g_regex_match_simple("^" NAME CLOCK NAME "(?:" CLOCK ")?" CHANGE CHANGE "$", name, 0, 0))
        return g_time_zone_new_identifier(name);
    return NULL;
}

char *stk_posix_zone_to_offset(const char *name)
{
    g_autoptr(GTimeZone) known = stk_time_zone_find(name);
    g_autoptr(GTimeZone) fixed = !known && g_regex_match_simple("^" NAME CLOCK "$", name, 0, 0)
                                     ? g_time_zone_new_identifier(name)
                                     : NULL;

    if (!fixed)
        return NULL;

    int minutes = g_time_zone_get_offset(fixed, 0) / 60;
    return g_strdup_printf("UTC%c%02d:%02d", minutes < 0 ? '-' : '+', abs(minutes) / 60,
                           abs(minutes) % 60);
}
