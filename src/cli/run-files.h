/* The files that a command writes of the run that it has just solved. */
#pragma once

#include "cli/output.h"

typedef struct {
    CliReport report;
    char *json, *pdf;
    GStrv exports;
} CliRunFiles;

void cli_run_files_add_options(CliRunFiles *files, GOptionContext *context);
/* That all of them could be written. The project is called after `path`. */
gboolean cli_run_files_check(CliRunFiles *files, const char *path, GError **error);
/* One file that fails does not cost the others. Prints the errors. */
gboolean cli_run_files_write(CliRunFiles *files, const StkProject *project, const StkNamedRun *run);
/* Prints the result file and returns TRUE, if it was asked for in place of the summary. */
gboolean cli_run_files_print_json(const CliRunFiles *files, const StkRun *run);
void cli_run_files_clear(CliRunFiles *files);
