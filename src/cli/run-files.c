#include "cli/run-files.h"

#include "io/results/results.h"

#include <stdio.h>

void cli_run_files_add_options(CliRunFiles *files, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"json", 0, 0, G_OPTION_ARG_FILENAME, &files->json,
         N_("Write the result file; - prints it in place of the summary"), "FILE"},
        {"report", 0, 0, G_OPTION_ARG_FILENAME, &files->pdf, N_("Write the report"), "FILE.pdf"},
        {"export", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &files->exports,
         N_("Write .csv, .xlsx, or a chart such as dispatch=week.svg"), "[CHART=]FILE"},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    cli_report_add_options(&files->report, context);
}

gboolean cli_run_files_check(CliRunFiles *files, const char *path, GError **error)
{
    for (char **target = files->exports; target && *target; target++)
        if (!cli_check_target(*target, error))
            return FALSE;
    return cli_report_resolve(&files->report, path, error) &&
           cli_check_writable(files->json, error) && cli_check_writable(files->pdf, error);
}

gboolean cli_run_files_write(CliRunFiles *files, const StkProject *project, const StkNamedRun *run)
{
    GError *error = NULL;
    int failures = 0;

    files->report.project = project;
    if (files->json && !cli_is_standard_output(files->json) &&
        !stk_run_write_json(run->run, files->json, &error))
        failures += cli_print_error(&error);
    if (files->pdf && !cli_report_write(&files->report, run, NULL, files->pdf, &error))
        failures += cli_print_error(&error);
    for (char **target = files->exports; target && *target; target++)
        if (!cli_write_target(&files->report, run, *target, &error))
            failures += cli_print_error(&error);
    return failures == 0;
}

gboolean cli_run_files_print_json(const CliRunFiles *files, const StkRun *run)
{
    if (!cli_is_standard_output(files->json))
        return FALSE;

    g_autofree char *json = stk_run_to_json(run);
    fputs(json, stdout); /* JSON is UTF-8 whatever the locale */
    return TRUE;
}

void cli_run_files_clear(CliRunFiles *files)
{
    cli_report_clear(&files->report);
    g_free(files->json);
    g_free(files->pdf);
    g_strfreev(files->exports);
}
