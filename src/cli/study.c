/* Running a study here, or one part of it. */
#include "cli/study.h"

#include "cli/cluster.h"
#include "cli/terminal.h"
#include "studies/journal.h"
#include "studies/parts.h"

void cli_study_add_split_options(CliStudy *command, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"part", 0, 0, G_OPTION_ARG_STRING, &command->part,
         N_("Do one share of the work, and write it to --json for “stoker-cli merge”"), "K/N"},
        {"progress-file", 0, 0, G_OPTION_ARG_FILENAME, &command->progress_file,
         N_("Keep the number of pieces that are done in this file"), "FILE"},
        {"cluster", 0, 0, G_OPTION_ARG_STRING, &command->cluster,
         N_("Run the parts as a job array; the one choice is slurm"), "slurm"},
        {"parts", 0, 0, G_OPTION_ARG_INT, &command->n_parts,
         N_("How many jobs the cluster gets (default: 16)"), "N"},
        {"sbatch", 0, 0, G_OPTION_ARG_FILENAME_ARRAY, &command->sbatch,
         N_("An option for sbatch, such as --time=2:00:00"), "OPTION"},
        {"folder", 0, 0, G_OPTION_ARG_FILENAME, &command->folder,
         N_("For the jobs’ files; the nodes must see it (default: a new one here)"), "FOLDER"},
        G_OPTION_ENTRY_NULL,
    };

    command->n_parts = CLI_PARTS_NOT_GIVEN;
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
}

void cli_study_add_options(CliStudy *command, GOptionContext *context)
{
    const GOptionEntry entries[] = {
        {"afresh", 0, 0, G_OPTION_ARG_NONE, &command->afresh,
         N_("Start over, even if this study was stopped or killed before"), NULL},
        G_OPTION_ENTRY_NULL,
    };

    cli_study_add_file_options(command, context);
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    command->n_parts = CLI_PARTS_NOT_GIVEN;
    if (!command->kind->is_sequence)
        cli_study_add_split_options(command, context);
    cli_solving_add_options(&command->solving, context, !command->chooses_methods);
    cli_source_add_options(&command->source, context, TRUE);
    cli_report_add_options(&command->report, context);
}

gboolean cli_study_check_split(CliStudy *command, GError **error)
{
    if (command->kind->is_sequence && (command->part || command->cluster))
        return cli_fail(error, _("This study cannot be split, since each of its pieces begins "
                                 "where the one before ends."));
    if (command->part && command->cluster)
        return cli_fail(error, _("Give either --part or --cluster, which makes the parts itself."));
    if (!command->cluster &&
        (command->n_parts != CLI_PARTS_NOT_GIVEN || command->sbatch || command->folder))
        return cli_fail(error, _("--parts, --sbatch and --folder belong to --cluster slurm."));
    if (command->cluster)
        return cli_cluster_check(command, error);
    if (!command->part)
        return TRUE;
    if (!stk_part_parse(command->part, &command->share, error))
        return FALSE;
    if (!command->json || g_str_equal(command->json, "-") || command->csv || command->workbook ||
        command->pdf || command->charts || command->save)
        return cli_fail(error, _("A part is written with --json FILE and nothing else. "
                                 "“stoker-cli merge” writes the other files."));
    return TRUE;
}

gboolean cli_study_open(CliStudy *command, const char *path, GError **error)
{
    return cli_solving_begin(&command->solving, error) && cli_study_check_split(command, error) &&
           cli_study_check_files(command, path, error) &&
           cli_source_open(&command->source, path, error);
}

typedef struct {
    const CliStudy *command;
    gboolean has_begun;
    gint64 written_at;
} Watcher;

static void show_progress(const StkStudyProgress *progress, gpointer user_data)
{
    Watcher *watcher = user_data;
    const CliStudy *command = watcher->command;
    gint64 now = g_get_monotonic_time();
    g_autofree char *text = stk_study_describe_progress(command->kind, progress);

    if (!watcher->has_begun && progress->resumed > 0)
        /* Translators: such as “3 of 12 points”. */
        g_printerr(_("Resuming with %s done before; --afresh starts over.\n"), text);
    watcher->has_begun = TRUE;
    if (command->progress_file &&
        (now - watcher->written_at >= G_TIME_SPAN_SECOND || progress->done == progress->total)) {
        g_autofree char *counts = g_strdup_printf("%d %d\n", progress->done, progress->total);
        g_file_set_contents_full(command->progress_file, counts, -1, G_FILE_SET_CONTENTS_CONSISTENT,
                                 0666, NULL);
        watcher->written_at = now;
    }
    if (!command->solving.quiet)
        cli_show_progress(_("%s  (Ctrl+C keeps those done)"), text);
}

static StkJournal *open_journal(const CliStudy *command, const StkStudy *study)
{
    g_autoptr(GError) error = NULL;
    StkJournal *journal = stk_journal_open(study, command->share, &error);

    if (!journal)
        cli_warn(_("This study will not be able to resume if it is killed. %s"), error->message);
    else if (command->afresh)
        stk_journal_clear(journal);
    return journal;
}

static CliStatus write_part(const CliStudy *command, StkStudy *study, GError **error)
{
    StkKeptStudy kept = {command->name ? command->name : (char *)"", NULL, study};
    g_autoptr(StkStudyPlan) plan = stk_study_plan_new(study, error);

    if (!plan || !stk_part_write(&kept, command->share, command->json, error))
        return CLI_BAD_INPUT;

    StkStudyProgress count = stk_study_count(plan, study, command->share);
    g_autofree char *done = stk_study_describe_count(command->kind, count.done, count.total);
    gboolean is_finished = count.done == count.total && !count.is_opening;
    if (is_finished)
        g_print(_("Part %d of %d: %s.\n"), command->share.index, command->share.count, done);
    else
        cli_warn(_("Part %d of %d stopped after %s. The same command goes on from there."),
                 command->share.index, command->share.count, done);
    return is_finished ? CLI_DONE : CLI_NO_SCHEDULE;
}

CliStatus cli_study_resume(CliStudy *command, StkStudy *study, GError **error)
{
    g_autoptr(StkJournal) journal = open_journal(command, study);
    g_autoptr(GError) cause = NULL;
    Watcher watcher = {command};
    StkStudyHooks hooks = {command->share, command->cluster != NULL,
                           journal,        command->solving.cancellable,
                           show_progress,  &watcher};
    int n_before = stk_study_n_done(study);
    gboolean ran = stk_study_run(study, &hooks, error);

    cli_clear_progress();
    if (journal && !stk_journal_check(journal, &cause))
        cli_warn(_("This study will not be able to resume if it is killed. %s"), cause->message);
    if (!ran && (command->cluster || stk_study_n_done(study) == n_before))
        return CLI_BAD_INPUT;

    CliStatus status = command->cluster ? cli_cluster_run(command, study, error) : CLI_DONE;
    if (status != CLI_DONE)
        return status;
    status = command->part ? write_part(command, study, ran ? error : NULL)
                           : cli_study_conclude(command, study);

    /* The journal outlives a file that could not be written, so that the work is not lost. */
    gboolean is_finished = command->part ? status == CLI_DONE : stk_study_is_finished(study);
    if (journal && is_finished && status != CLI_BAD_INPUT)
        stk_journal_clear(journal);
    else if (journal && ran && !is_finished && !command->part)
        g_printerr("%s\n", _("The same command goes on from there."));
    return ran ? status : CLI_BAD_INPUT;
}

CliStatus cli_study_run(CliStudy *command, const StkCase *input, gconstpointer parameters,
                        const StkRun *given, GError **error)
{
    g_autoptr(StkStudy) study =
        stk_study_begin(command->kind, input, command->solving.options, parameters, given, error);

    if (!study)
        return CLI_BAD_INPUT;

    const StkKeptStudy *kept = command->afresh ? NULL : cli_study_find_kept(command, study);
    if (kept && !stk_study_is_finished(kept->study)) {
        stk_study_unref(study);
        study = stk_study_copy(kept->study);
        study->options->threads = command->solving.options->threads;
    }
    return cli_study_resume(command, study, error);
}

void cli_study_clear(CliStudy *command)
{
    char *texts[] = {command->json,    command->csv,   command->workbook, command->pdf,
                     command->save,    command->name,  command->part,     command->progress_file,
                     command->cluster, command->folder};

    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    g_strfreev(command->charts);
    g_strfreev(command->sbatch);
    cli_source_clear(&command->source);
    cli_solving_clear(&command->solving);
    cli_report_clear(&command->report);
}
