/* The CASE of a command: opening it, and the options that change it for one call. */
#pragma once

#include "cli/forecasts.h"
#include "io/files.h"

typedef struct {
    CliReading reading;
    CliForecasts forecasts;
    char *profile_name, *objective;
    GStrv settings, outages, pins;

    /* After cli_source_open(). */
    const char *path;
    StkOpened *opened; /* NULL for an example */
    StkProject *project;
    int profile;
} CliSource;

/* `with_objective` is FALSE for a command that chooses objectives itself. */
void cli_source_add_options(CliSource *source, GOptionContext *context, gboolean with_objective);
/* Opens the project, and applies settings and outages to it. Borrows `path`. */
gboolean cli_source_open(CliSource *source, const char *path, GError **error);
/* A valid case with the pins, and with the objective of --objective. Without that option it has
 * `objective`, or its own if that is -1. Prints the warnings. */
StkCase *cli_source_make_case(CliSource *source, int objective, GError **error);
/* A run of the project by name or number from 1; the last one if `name` is NULL. */
const StkKeptRun *cli_source_find_run(const CliSource *source, const char *name, GError **error);
/* Warns of changed inputs, and of copied series. */
void cli_source_warn_if_stale(const CliSource *source, const StkKeptRun *kept);
/* Keeps a run in the project under a name that is not yet taken. */
void cli_source_keep_run(CliSource *source, const StkRun *run, const char *name);
/* Has the window open the project at the source's profile. */
void cli_source_leave_off(CliSource *source);
/* That a project could be saved there. A NULL path passes. */
gboolean cli_source_check_save(const char *path, GError **error);
gboolean cli_source_save(const CliSource *source, const char *path, GError **error);
void cli_source_clear(CliSource *source);

/* A unit, store, station or trade, and some periods, counted from 0. */
typedef struct {
    const char *name; /* borrowed from the fleet */
    int first, last;
} CliSpan;

/* Reads "UNIT", "UNIT:PERIOD" or "UNIT:FROM-TO", whose periods count from 1. */
gboolean cli_read_span(const char *option, const char *text, const StkFleet *fleet, int n_periods,
                       CliSpan *span, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliSource, cli_source_clear)
