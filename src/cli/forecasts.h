/* The options that replace or confirm a profile's series. */
#pragma once

#include "cli/reading.h"
#include "model/project.h"

typedef struct {
    GStrv imports, confirms;
} CliForecasts;

void cli_forecasts_add_options(CliForecasts *forecasts, GOptionContext *context);
gboolean cli_forecasts_apply(const CliForecasts *forecasts, CliReading *reading,
                             StkProject *project, int profile, GError **error);
void cli_forecasts_clear(CliForecasts *forecasts);
