/* What a command writes and prints of a study. */
#include "cli/grid.h"
#include "cli/study.h"
#include "model/text.h"
#include "studies/study-report.h"

#include <stdio.h>
#include <string.h>

void cli_study_add_file_options(CliStudy *command, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"json", 0, 0, G_OPTION_ARG_FILENAME, &command->json, N_("Write the result as JSON"),
         "FILE"},
        {"csv", 0, 0, G_OPTION_ARG_FILENAME, &command->csv, N_("Write its main table"), "FILE"},
        {"workbook", 0, 0, G_OPTION_ARG_FILENAME, &command->workbook, N_("Write all its tables"),
         "FILE.xlsx"},
        {"report", 0, 0, G_OPTION_ARG_FILENAME, &command->pdf, N_("Write the report"), "FILE.pdf"},
        {"chart", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &command->charts,
         N_("Draw a chart, as .svg, .png or .pdf; may be given several times"), "[CHART=]FILE"},
        {"save", 0, 0, G_OPTION_ARG_FILENAME, &command->save,
         N_("Save the project with this study"), "FILE.stoker"},
        {"name", 0, 0, G_OPTION_ARG_STRING, &command->name,
         N_("The study’s name in the project and the report"), "NAME"},
        {"keep-runs", 0, 0, G_OPTION_ARG_NONE, &command->keeps_runs,
         N_("With --save, also keep each of its schedules as a run"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    if (!command->kind || !command->kind->charts)
        return;

    g_autoptr(GString) keys = g_string_new(NULL);
    for (const StkChoice *chart = command->kind->charts; chart->key; chart++)
        g_string_append_printf(keys, "%s%s", keys->len > 0 ? ", " : "", chart->key);

    g_autofree char *line = g_strdup_printf(_("CHART is one of: %s."), keys->str);
    g_autofree char *text =
        g_strconcat(line, "\n\n", g_option_context_get_description(context), NULL);
    g_option_context_set_description(context, text);
}

/* A target is FILE or CHART=FILE. Returns the file's path, or NULL. */
static const char *split_chart(const CliStudy *command, const char *target, int *chart,
                               GError **error)
{
    static const StkChoice none[] = {{NULL}};
    const StkChoice *choices = command->kind->charts ? command->kind->charts : none;
    size_t length = strspn(target, "abcdefghijklmnopqrstuvwxyz0123456789-");
    g_autofree char *name = target[length] == '=' ? g_strndup(target, length) : NULL;
    const char *path = name ? target + length + 1 : target;

    *chart = command->default_chart;
    if (!cli_read_choice("--chart", name, choices, chart,
                         command->chooses_methods ? NULL : error)) {
        /* `trials` has always taken any name for a file. */
        if (!command->chooses_methods)
            return NULL;
        path = target;
    }
    if (!choices[0].key)
        cli_fail(error, _("This study has no charts."));
    else if (cli_has_extension(path, ".svg") || cli_has_extension(path, ".png") ||
             cli_has_extension(path, ".pdf"))
        return path;
    else
        cli_fail(error, _("%s: a chart is written as .svg, .png or .pdf."), path);
    return NULL;
}

gboolean cli_study_check_files(CliStudy *command, const char *path, GError **error)
{
    for (char **target = command->charts; target && *target; target++) {
        int chart = 0;
        const char *file = split_chart(command, *target, &chart, error);
        if (!file || !cli_check_writable(file, error))
            return FALSE;
    }
    if (command->keeps_runs && !command->save)
        return cli_fail(error, _("--keep-runs needs --save."));
    return cli_check_writable(command->json, error) && cli_check_writable(command->csv, error) &&
           cli_check_writable(command->workbook, error) &&
           cli_check_writable(command->pdf, error) && cli_source_check_save(command->save, error) &&
           cli_report_resolve(&command->report, path, error);
}

StkKeptStudy *cli_study_find_kept(const CliStudy *command, const StkStudy *study)
{
    const GPtrArray *studies = command->source.project->studies;
    g_autofree char *fingerprint = studies->len > 0 ? stk_study_fingerprint(study) : NULL;

    for (guint i = studies->len; i-- > 0;) {
        StkKeptStudy *kept = studies->pdata[i];
        g_autofree char *other =
            g_str_equal(kept->study->kind, study->kind) ? stk_study_fingerprint(kept->study) : NULL;
        if (kept->study == study || g_strcmp0(other, fingerprint) == 0)
            return kept;
    }
    return NULL;
}

/* It takes the place of the same study, unless that one has got further. */
static gboolean save(CliStudy *command, const StkAnswer *answer, GError **error)
{
    StkProject *project = command->source.project;
    StkKeptStudy *kept = cli_study_find_kept(command, answer->study);
    gboolean has_schedule = kept && stk_study_is_finished(kept->study) && project->runs->len > 0;

    if (kept && stk_study_n_done(kept->study) <= stk_study_n_done(answer->study)) {
        stk_study_unref(kept->study);
        kept->study = stk_study_ref(answer->study);
    } else {
        kept = stk_project_add_study(project, answer->study, NULL);
    }
    if (!*kept->name || (command->name && !g_str_equal(command->name, kept->name))) {
        g_autofree char *name = stk_project_name_study(project, answer->name);
        stk_set_text(&kept->name, name);
    }
    if (answer->schedule && stk_study_is_finished(answer->study) &&
        (command->keeps_runs || !has_schedule))
        cli_source_keep_run(&command->source, answer->schedule, kept->name);
    for (guint i = 0; command->keeps_runs && i < answer->runs->len; i++) {
        const StkKeptRun *run = answer->runs->pdata[i];
        if (run->run != answer->schedule)
            cli_source_keep_run(&command->source, run->run, run->name);
    }
    cli_source_leave_off(&command->source);
    return cli_source_save(&command->source, command->save, error);
}

static gboolean write_report(const StkAnswer *answer, const CliStudy *command, GError **error)
{
    g_autoptr(StkReport) report = stk_answer_report_new(answer, &command->report.options);

    return stk_report_write_pdf(report, command->pdf, error);
}

static gboolean write_chart(const CliStudy *command, const StkAnswer *answer, const char *target,
                            GError **error)
{
    int index = 0;
    const char *path = split_chart(command, target, &index, NULL);
    g_autoptr(StkChart) chart = command->kind->chart(answer, index);

    if (!chart)
        return cli_fail(error, _("%s: this study has nothing to show in the chart “%s”."), path,
                        command->kind->charts[index].key);
    stk_chart_order_rows(chart, &command->report.options.rows);
    return cli_write_chart(chart, path, error);
}

static gboolean write_files(CliStudy *command, const StkAnswer *answer)
{
    const struct {
        const char *path;
        gboolean (*write)(const StkAnswer *, const char *, GError **);
    } files[] = {
        {cli_is_standard_output(command->json) ? NULL : command->json, stk_answer_write_json},
        {command->csv, stk_answer_write_csv},
        {command->workbook, stk_answer_write_workbook}};
    g_autoptr(GError) error = NULL;
    gboolean failed = FALSE;

    for (size_t i = 0; i < G_N_ELEMENTS(files); i++)
        if (files[i].path && !files[i].write(answer, files[i].path, &error))
            failed |= cli_print_error(&error);
    for (char **target = command->charts; target && *target; target++)
        if (!write_chart(command, answer, *target, &error))
            failed |= cli_print_error(&error);
    if (command->pdf && !write_report(answer, command, &error))
        failed |= cli_print_error(&error);
    if (command->save && !save(command, answer, &error))
        failed |= cli_print_error(&error);
    return !failed;
}

static void print_table(const StkTable *table)
{
    g_autoptr(CliGrid) grid = cli_grid_new("lr");

    for (int row = 0; row < stk_table_n_rows(table); row++) {
        cli_grid_row(grid, stk_table_cell(table, row, 0));
        for (int column = 1; column < stk_table_n_columns(table); column++)
            cli_grid_add(grid, stk_table_cell(table, row, column));
    }
    cli_grid_print(grid);
}

static void print_answer(const StkAnswer *answer)
{
    for (guint i = 0; i < answer->sentences->len; i++)
        g_print("%s\n", (const char *)answer->sentences->pdata[i]);
    for (guint i = 0; i < answer->tables->len; i++) {
        if (i > 0 || answer->sentences->len > 0)
            g_print("\n");
        if (answer->tables->len > 1)
            g_print("%s\n", stk_table_name(answer->tables->pdata[i]));
        print_table(answer->tables->pdata[i]);
    }
    for (guint i = 0; i < answer->notes->len; i++)
        g_print("%s%s\n", i == 0 ? "\n" : "", (const char *)answer->notes->pdata[i]);
}

CliStatus cli_study_conclude(CliStudy *command, const StkStudy *study)
{
    const StkKeptStudy *kept = cli_study_find_kept(command, study);
    g_autoptr(GError) error = NULL;
    g_autoptr(StkAnswer) answer =
        kept ? stk_answer_of_kept(command->source.project,
                                  &(StkKeptStudy){kept->name, NULL, (StkStudy *)study}, &error)
             : stk_answer_new(study, &error);

    if (!answer) {
        cli_print_error(&error);
        return CLI_BAD_INPUT;
    }
    if (!kept)
        stk_answer_name_tested(answer, command->source.project);
    if (command->name)
        stk_set_text(&answer->name, command->name);

    gboolean written = write_files(command, answer);
    g_autofree char *json =
        cli_is_standard_output(command->json) ? command->kind->to_json(answer) : NULL;
    if (json)
        fputs(json, stdout); /* JSON is UTF-8 whatever the locale */
    else
        print_answer(answer);
    for (guint i = 0; i < answer->warnings->len; i++)
        cli_warn("%s", (const char *)answer->warnings->pdata[i]);
    if (!written)
        return CLI_BAD_INPUT;
    return answer->has_result ? CLI_DONE : CLI_NO_SCHEDULE;
}
