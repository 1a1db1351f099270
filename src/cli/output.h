/* Writing a run to files: figures, charts and the report. */
#pragma once

#include "cli/cli.h"
#include "report/report.h"

typedef struct {
    char *sections, *paper, *note;
    StkReportOptions options;  /* after cli_report_resolve() */
    const StkProject *project; /* in which to find the run that a re-plan replaces; may be NULL */
} CliReport;

void cli_report_add_options(CliReport *report, GOptionContext *context);
gboolean cli_report_resolve(CliReport *report, GError **error);
/* `other` may be NULL. */
gboolean cli_report_write(const CliReport *report, const StkNamedRun *run, const StkNamedRun *other,
                          const char *path, GError **error);
void cli_report_clear(CliReport *report);

/* A target is a file whose extension gives its format, or CHART=FILE for a picture. */
gboolean cli_check_target(const char *target, GError **error);
gboolean cli_write_target(const CliReport *report, const StkNamedRun *run, const char *target,
                          GError **error);
gboolean cli_write_chart(StkChart *chart, const char *path, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliReport, cli_report_clear)
