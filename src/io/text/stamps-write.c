/* Instants and offsets as text. */
#include "io/text/stamps.h"

#include "model/time-zone.h"

#define SERIAL_OF_1970 25569

char *stk_format_serial_time(gint64 seconds)
{
    g_autoptr(GDateTime) time =
        g_date_time_new_from_unix_utc(seconds - (gint64)SERIAL_OF_1970 * STK_DAY_SECONDS);
    return g_date_time_format(time, "%Y-%m-%d %H:%M:%S");
}

char *stk_zone_of_offset(int seconds)
{
    if (seconds == 0)
        return g_strdup("UTC");
    return g_strdup_printf("%c%02d:%02d", seconds < 0 ? '-' : '+', ABS(seconds) / 3600,
                           ABS(seconds) / 60 % 60);
}

GDateTime *stk_instant_in_zone(gint64 instant, const char *zone)
{
    g_autoptr(GTimeZone) found = stk_time_zone_find(zone);
    g_autoptr(GDateTime) utc = g_date_time_new_from_unix_utc(instant);
    return utc && found ? g_date_time_to_timezone(utc, found) : g_steal_pointer(&utc);
}

char *stk_format_instant(gint64 instant, const char *zone)
{
    g_autoptr(GDateTime) time = stk_instant_in_zone(instant, zone);
    if (!time)
        return g_strdup("");
    return g_date_time_format(time, g_date_time_get_utc_offset(time) == 0 ? "%Y-%m-%dT%H:%M:%SZ"
                                                                          : "%Y-%m-%dT%H:%M:%S%:z");
}
