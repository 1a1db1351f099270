/* What the commands of all studies share: the solving options, the files, resuming, parts and the
 * cluster. A command adds its own options, and gives the case and the kind's parameters. */
#pragma once

#include "cli/output.h"
#include "cli/solving.h"
#include "cli/source.h"
#include "studies/runner.h"

typedef struct {
    const StkStudyKind *kind; /* set it first */
    gboolean chooses_methods; /* so that there is no --method */
    CliSource source;
    CliSolving solving;
    CliReport report;
    char *json, *csv, *workbook, *pdf, *save, *name;
    GStrv charts;
    int default_chart; /* what --chart FILE draws */
    gboolean afresh, keeps_runs;
    char *part, *progress_file, *cluster, *folder;
    int n_parts;
    GStrv sbatch;
    StkPart share; /* of --part */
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

/* The steps of those, for the commands that take a study from a file. */
void cli_study_add_file_options(CliStudy *command, GOptionContext *context);
void cli_study_add_split_options(CliStudy *command, GOptionContext *context);
gboolean cli_study_check_split(CliStudy *command, GError **error);
/* That all of them could be written. The project is called after `path`. */
gboolean cli_study_check_files(CliStudy *command, const char *path, GError **error);
/* Does what is missing of a study that is the caller's own, then concludes it. */
CliStatus cli_study_resume(CliStudy *command, StkStudy *study, GError **error);
/* The study of the source's project that has the same inputs; else NULL. */
StkKeptStudy *cli_study_find_kept(const CliStudy *command, const StkStudy *study);
/* Writes the files, and prints the answer and any errors. One file that fails does not cost the
 * others. */
CliStatus cli_study_conclude(CliStudy *command, const StkStudy *study);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliStudy, cli_study_clear)
