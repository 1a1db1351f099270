/* Options that take a unit out, and the times that they give. */
#pragma once

#include "cli/source.h"

/* A time on the profile's clock, or the number of the period that begins then. */
gboolean cli_read_time(const char *option, const char *text, const StkProfile *profile,
                       gint64 *instant, GError **error);
/* Whether the case has the unit in that status throughout the periods, counted from 0. */
gboolean cli_has_status(const StkCase *input, CliSpan span, StkAvailabilityStatus status);
/* "UNIT:TIME..TIME" goes into the calendar, and periods into the source's profile. */
gboolean cli_add_outage(const CliSource *source, const char *text, GError **error);
/* "UNIT[=TIME]" is out from the beginning of the source's profile. */
gboolean cli_add_trip(const CliSource *source, const char *text, GError **error);
