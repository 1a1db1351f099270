/* Bringing a project of an older format up to date. */
#include "io/project/project-reader.h"

#include "io/fail.h"
#include "model/posix-zone.h"
#include "model/weeks/calendar.h"

void stk_reader_migrate_zone(StkProjectReader *reader, StkProfileSettings *settings)
{
    /* Format 1 took every POSIX name, such as "WIT-9", in which the sign is reversed. */
    g_autofree char *offset =
        reader->format < 2 ? stk_posix_zone_to_offset(settings->time_zone) : NULL;
    if (!offset)
        return;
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
