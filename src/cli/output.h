/* Writing a run to files: figures, charts and the report. */
#pragma once

#include "cli/cli.h"
#include "report/report.h"

typedef struct {
    char *sections, *paper, *note;
    char *sort, *group, *show, *idle, *find, *map_period;
    gboolean by_plant;
    char *project_name;
    StkReportOptions options;  /* after cli_report_resolve() */
    const StkProject *project; /* tells what a run replaces, and what replaces it; may be NULL */
} CliReport;

void cli_report_add_options(CliReport *report, GOptionContext *context);
/* The project is called after `path`, its file or folder. */
gboolean cli_report_resolve(CliReport *report, const char *path, GError **error);
/* `other` may be NULL. */
gboolean cli_report_write(const CliReport *report, const StkNamedRun *run, const StkNamedRun *other,
                          const char *path, GError **error);
void cli_report_clear(CliReport *report);

/* A target is a file whose extension gives its format, CHART=FILE for a picture, or orders=FILE for
 * a table of starts and stops. */
gboolean cli_check_target(const char *target, GError **error);
gboolean cli_write_target(const CliReport *report, const StkNamedRun *run, const char *target,
                          GError **error);
gboolean cli_write_chart(StkChart *chart, const char *path, GError **error);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliReport, cli_report_clear)
