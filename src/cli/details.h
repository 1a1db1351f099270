/* What can be printed about a run beyond its summary. */
#pragma once

#include "cli/cli.h"
#include "model/run.h"

typedef struct {
    gboolean by_unit, by_period, values, commitment, saving;
    GStrv explain;
} CliDetails;

void cli_details_add_options(CliDetails *details, GOptionContext *context);
/* That the units and periods to explain exist, before a solve is spent on them. */
gboolean cli_details_check(const CliDetails *details, const StkCase *input, GError **error);
void cli_details_print(const CliDetails *details, const StkRun *run);
void cli_details_clear(CliDetails *details);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliDetails, cli_details_clear)
