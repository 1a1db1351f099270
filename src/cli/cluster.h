/* A study as a Slurm job array of parts, with a merge that depends on it. All that the jobs need
 * and make is in one folder, so the same command later takes up what is left. */
#pragma once

#include "cli/study.h"

#define CLI_PARTS_NOT_GIVEN G_MININT

gboolean cli_cluster_check(const CliStudy *command, GError **error);
/* Gives the study, whose openings are done, all its pieces. Any other status than CLI_DONE means
 * that the jobs were cancelled or that some failed, which has been told or is in `error`. */
CliStatus cli_cluster_run(const CliStudy *command, StkStudy *study, GError **error);
