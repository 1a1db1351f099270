/* Bringing a project of an older format up to date. */
#include "io/project/project-reader.h"

#include "io/fail.h"
#include "model/weeks/calendar.h"

#include <stdlib.h>

void stk_reader_migrate_zone(StkProjectReader *reader, StkProfileSettings *settings)
{
    if (reader->format >= 2 || strpbrk(settings->time_zone, "/."))
        return;
    /* Format 1 also took POSIX names such as "WIT-9", in which the sign is reversed. */
    g_autoptr(GTimeZone) known = stk_time_zone_find(settings->time_zone);
    g_autoptr(GTimeZone) posix = known ? NULL : g_time_zone_new_identifier(settings->time_zone);
    if (!posix)
        return;

    int minutes = g_time_zone_get_offset(posix, 0) / 60;
    g_autofree char *offset = g_strdup_printf("UTC%c%02d:%02d", minutes < 0 ? '-' : '+',
                                              abs(minutes) / 60, abs(minutes) % 60);
    if (!reader->run.stored)
        stk_read_log_warn(reader->log,
                          _("%s: The time zone “%s” was taken to mean %s, and is now written so."),
                          reader->source, settings->time_zone, offset);
    stk_set_text(&settings->time_zone, offset);
}

static void move_place(const StkProfile *profile, int row, gboolean is_first, gpointer places)
{
    stk_places_move_to_calendar(places, profile->settings->name, row, is_first);
}

void stk_reader_migrate(StkProjectReader *reader)
{
    /* Format 1 had no calendar, and repeated an outage in each profile that it touched. */
    if (reader->format < 2)
        stk_project_gather_calendar(reader->project, move_place, reader->places);
}
