/* What the commands of all studies share: the solving options, the files, resuming, parts and the
 * cluster. A command adds its own options, and gives the case and the kind's parameters. */
#pragma once

#include "cli/output.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "studies/runner.h"

typedef struct {
    const StkStudyKind *kind; /* set it first */
    CliSource source;
    CliSolving solving;
    CliReport report;
    char *json, *csv, *workbook, *pdf, *save, *name;
    GStrv charts;
    int default_chart; /* what --chart FILE draws */
    gboolean afresh;
    char *part, *cluster, *folder;
    int n_parts;
    GStrv sbatch;
} CliStudy;

/* Adds --json, --csv, --workbook, --report, --chart, --save, --name and --afresh, the options of
 * the source and of solving, and unless the kind is a sequence --part, --cluster and theirs. */
void cli_study_add_options(CliStudy *command, GOptionContext *context);
/* After cli_parse(): checks those options, and opens `command->source`. */
gboolean cli_study_open(CliStudy *command, const char *path, GError **error);
/* Begins or resumes the study, shows its progress, writes the files and prints the answer. The
 * arguments are those of stk_study_begin(). */
CliStatus cli_study_run(CliStudy *command, const StkCase *input, gconstpointer parameters,
                        const StkRun *given, GError **error);
void cli_study_clear(CliStudy *command);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliStudy, cli_study_clear)
