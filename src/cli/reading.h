/* The options that settle an ambiguous file, or say what its columns mean. */
#pragma once

#include "cli/cli.h"
#include "io/reading.h"

typedef struct {
    char *decimal, *dates, *coefficients, *encoding, *zone, *map_from;
    char *from, *days, *conventions, *periods;
    char **rules;
    gboolean lists_columns;
    GPtrArray *mapping, *remembered;
    StkReadOptions options; /* after cli_reading_resolve() */
    StkReadLog log;
} CliReading;

void cli_reading_add_options(CliReading *reading, GOptionContext *context);
/* Those for other tools' files, whose names some commands have another use for. */
void cli_reading_add_source_options(CliReading *reading, GOptionContext *context);
gboolean cli_reading_resolve(CliReading *reading, GError **error);
/* Prints the columns if that was asked for, and the warnings so far. If `*error` is an ambiguity,
 * adds the option that settles it. */
void cli_reading_report(CliReading *reading, GError **error);
void cli_reading_clear(CliReading *reading);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliReading, cli_reading_clear)
