#include "cli/cluster.h"

#include "cli/slurm.h"
#include "cli/terminal.h"
#include "io/disk.h"
#include "studies/parts.h"

#include <errno.h>
#include <glib/gstdio.h>
#include <math.h>

#define USUAL_PARTS 16
#define MOST_NAMED_FAILURES 10
/* The queue is asked less often as time goes on, to spare the controller. In milliseconds. */
#define SHORTEST_PAUSE 250
#define LONGEST_PAUSE 15000
#define MOST_SILENCES 20

enum {
    ARRAY,
    MERGE
};

typedef struct {
    const CliStudy *command;
    char *fingerprint, *folder;
    int n_parts, n_pieces; /* without the openings */
    char *jobs[2];
} Cluster;

static void clear_cluster(Cluster *cluster)
{
    g_free(cluster->fingerprint);
    g_free(cluster->folder);
    g_free(cluster->jobs[ARRAY]);
    g_free(cluster->jobs[MERGE]);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Cluster, clear_cluster)

gboolean cli_cluster_check(const CliStudy *command, GError **error)
{
    g_autoptr(GStrvBuilder) arguments = g_strv_builder_new();

    if (g_ascii_strcasecmp(command->cluster, "slurm") != 0)
        return cli_fail(error,
                        _("--cluster knows only slurm, not “%s”. With another scheduler, use "
                          "--part and “stoker-cli merge”."),
                        command->cluster);
    if (command->n_parts != CLI_PARTS_NOT_GIVEN &&
        (command->n_parts < 1 || command->n_parts > STK_MAX_PARTS))
        return cli_fail(error, _("--parts must be from 1 to %d."), STK_MAX_PARTS);
    for (char **option = command->sbatch; option && *option; option++)
        if (!cli_slurm_add_option(arguments, *option, error))
            return FALSE;
    return cli_slurm_check_installed(error);
}

static char *path_of(const Cluster *cluster, const char *name)
{
    return g_build_filename(cluster->folder, name, NULL);
}

static char *path_of_part(const Cluster *cluster, int part, const char *extension)
{
    g_autofree char *name = g_strdup_printf("part-%d.%s", part, extension);

    return path_of(cluster, name);
}

static gboolean is_finished(const Cluster *cluster, int part)
{
    g_autofree char *path = path_of_part(cluster, part, "json");

    return stk_part_is_finished(path, cluster->fingerprint, (StkPart){part, cluster->n_parts});
}

static gboolean write_text(const Cluster *cluster, const char *name, const char *text,
                           GError **error)
{
    g_autofree char *path = path_of(cluster, name);

    return stk_write_file(path, text, strlen(text), error);
}

/* The only texts from outside are the two paths, which are quoted. Every name stays in the project
 * file. */
static gboolean write_scripts(const Cluster *cluster, GError **error)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", NULL);
    g_autofree char *program = g_shell_quote(self ? self : "stoker-cli");
    g_autofree char *folder = g_shell_quote(cluster->folder);
    g_autofree char *part = g_strdup_printf(
        "#!/bin/sh\n"
        "# One part of a study. Without Slurm, give its number: sh part.sh 1\n"
        "part=${SLURM_ARRAY_TASK_ID:-$1}\n"
        "cd %s || exit\n"
        "[ -t 2 ] || exec >>\"part-$part.log\" 2>&1\n"
        "exec %s study study.stoker --part \"$part/%d\" --json \"part-$part.json\" \\\n"
        "    --progress-file \"part-$part.done\" --threads \"${SLURM_CPUS_PER_TASK:-1}\"\n",
        folder, program, cluster->n_parts);
    g_autofree char *merge =
        g_strdup_printf("#!/bin/sh\n"
                        "# Joins the parts of a study.\n"
                        "cd %s || exit\n"
                        "[ -t 2 ] || exec >>merge.log 2>&1\n"
                        "exec %s merge $(seq -f 'part-%%.0f.json' %d) --json result.json\n",
                        folder, program, cluster->n_parts);

    return write_text(cluster, "part.sh", part, error) &&
           write_text(cluster, "merge.sh", merge, error);
}

static gboolean write_inputs(const Cluster *cluster, const StkStudy *study, GError **error)
{
    g_autoptr(StkProject) project = stk_project_from_case(study->input);
    g_autofree char *path = path_of(cluster, "study.stoker");

    if (g_mkdir_with_parents(cluster->folder, 0777) != 0)
        return stk_fail_to_write(cluster->folder, errno, error);
    stk_project_add_study(project, study, cluster->command->name);
    return stk_save_project(project, path, NULL, error) && write_scripts(cluster, error);
}

/* Such as "1-4,7". What an earlier attempt left of those parts is removed. */
static char *clear_missing_parts(const Cluster *cluster)
{
    static const char *const extensions[] = {"json", "done", "log"};
    GString *list = g_string_new(NULL);
    int first = 0;

    for (int part = 1; part <= cluster->n_parts + 1; part++) {
        gboolean is_missing =
            part <= cluster->n_parts && (cluster->command->afresh || !is_finished(cluster, part));
        for (size_t i = 0; is_missing && i < G_N_ELEMENTS(extensions); i++) {
            g_autofree char *path = path_of_part(cluster, part, extensions[i]);
            g_unlink(path);
        }
        if (is_missing && first == 0)
            g_string_append_printf(list, "%s%d", list->len > 0 ? "," : "", first = part);
        if (!is_missing && first > 0 && first < part - 1)
            g_string_append_printf(list, "-%d", part - 1);
        first = is_missing ? first : 0;
    }
    return g_string_free(list, FALSE);
}

/* For Slurm's own messages, such as that time ran out. It reads % in the path as a pattern, and has
 * no way to write a backslash. */
static char *log_pattern(const Cluster *cluster, const char *log)
{
    g_autoptr(GString) folder = g_string_new(cluster->folder);

    g_string_replace(folder, "%", "%%", 0);
    return strchr(folder->str, '\\') ? g_strdup("/dev/null")
                                     : g_build_filename(folder->str, log, NULL);
}

/* The user's options may overrule those before them, but not `last`. */
static char *submit(const Cluster *cluster, const char *script, const char *log,
                    const char *const *last, GError **error)
{
    const CliStudy *command = cluster->command;
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_autofree char *name = g_strconcat("--job-name=stoker-", command->kind->key, NULL);
    g_autofree char *cores =
        g_strdup_printf("--cpus-per-task=%d", MAX(1, (int)command->solving.options->threads));
    g_autofree char *path = path_of(cluster, script), *output = log_pattern(cluster, log);

    g_strv_builder_add_many(builder, name, cores, "--open-mode=append", "--output", output, NULL);
    for (char **option = command->sbatch; option && *option; option++)
        cli_slurm_add_option(builder, *option, NULL);
    g_strv_builder_addv(builder, (const char **)last);
    g_strv_builder_add_many(builder, "--parsable", "--chdir", cluster->folder, path, NULL);

    g_auto(GStrv) arguments = g_strv_builder_end(builder);
    return cli_slurm_submit((const char *const *)arguments, error);
}

static void cancel_jobs(const Cluster *cluster)
{
    g_autoptr(GError) error = NULL;

    for (int i = MERGE; i >= ARRAY; i--)
        if (cluster->jobs[i] && !cli_slurm_cancel(cluster->jobs[i], &error))
            cli_print_error(&error);
}

static gboolean submit_jobs(Cluster *cluster, const char *parts, GError **error)
{
    g_autofree char *array = g_strconcat("--array=", parts, NULL);
    g_autofree char *result = path_of(cluster, "result.json");

    g_unlink(result);
    cluster->jobs[ARRAY] =
        submit(cluster, "part.sh", "part-%a.log", (const char *[]){array, NULL}, error);
    if (!cluster->jobs[ARRAY])
        return FALSE;

    g_autofree char *id = cli_slurm_job_id(cluster->jobs[ARRAY]);
    g_autofree char *after = g_strconcat("--dependency=afterok:", id, NULL);
    cluster->jobs[MERGE] =
        submit(cluster, "merge.sh", "merge.log",
               (const char *[]){after, "--kill-on-invalid-dep=yes", NULL}, error);

    g_autofree char *note = g_strdup_printf("%s\n%s\n%s\n%d\n", cluster->jobs[ARRAY],
                                            cluster->jobs[MERGE] ? cluster->jobs[MERGE] : "",
                                            cluster->fingerprint, cluster->n_parts);
    if (!cluster->jobs[MERGE] || !write_text(cluster, "jobs.txt", note, error)) {
        cancel_jobs(cluster);
        return FALSE;
    }
    g_printerr(_("Parts %s of %d are job %s, and their merge is job %s. Their files are in %s\n"),
               parts, cluster->n_parts, cluster->jobs[ARRAY], cluster->jobs[MERGE],
               cluster->folder);
    return TRUE;
}

/* The jobs go on if this program is killed. Those that are still in the queue are followed again,
 * and not submitted twice. */
static gboolean find_earlier_jobs(Cluster *cluster, GError **error)
{
    g_autofree char *path = path_of(cluster, "jobs.txt");
    g_autofree char *text = NULL;
    g_auto(GStrv) lines =
        g_file_get_contents(path, &text, NULL, NULL) ? g_strsplit(text, "\n", -1) : NULL;
    CliSlurmTasks tasks[2];

    if (!lines || g_strv_length(lines) < 4)
        return TRUE;
    if (!cli_slurm_count((const char *const *)lines, tasks, error))
        return FALSE;
    if (tasks[ARRAY].waiting + tasks[ARRAY].running == 0)
        return TRUE;
    if (cluster->command->afresh || !g_str_equal(lines[2], cluster->fingerprint) ||
        g_ascii_strtoll(lines[3], NULL, 10) != cluster->n_parts)
        return cli_fail(error, _("Job %s is still using %s. Wait for it, or end it with scancel."),
                        lines[ARRAY], cluster->folder);
    for (int i = ARRAY; i <= MERGE; i++)
        cluster->jobs[i] = g_strdup(lines[i]);
    g_printerr(_("Job %s is still doing this study, so nothing new is submitted.\n"), lines[ARRAY]);
    return TRUE;
}

typedef struct {
    gint64 began; /* when a part was first seen running; 0 before */
    int done_then;
} Pace;

static void show_progress(const Cluster *cluster, CliSlurmTasks tasks, Pace *pace)
{
    StkStudyProgress progress = {.total = cluster->n_pieces, .seconds_left = NAN};
    gint64 now = g_get_monotonic_time();
    int n_written = 0;

    for (int part = 1; part <= cluster->n_parts; part++) {
        g_autofree char *counts = path_of_part(cluster, part, "done");
        g_autofree char *result = path_of_part(cluster, part, "json");
        g_autofree char *text = NULL;
        if (g_file_get_contents(counts, &text, NULL, NULL))
            progress.done += (int)CLAMP(g_ascii_strtoll(text, NULL, 10), 0, progress.total);
        n_written += g_file_test(result, G_FILE_TEST_EXISTS);
    }
    if (pace->began == 0 && tasks.running > 0)
        *pace = (Pace){now, progress.done};
    if (pace->began != 0 && progress.done > pace->done_then)
        progress.seconds_left = (double)(now - pace->began) / G_USEC_PER_SEC *
                                (progress.total - progress.done) /
                                (progress.done - pace->done_then);

    g_autofree char *text = stk_study_describe_progress(cluster->command->kind, &progress);
    int n_failed = cluster->n_parts - n_written - tasks.running - tasks.waiting;
    if (n_failed > 0)
        cli_show_progress(_("%s; parts: %d running, %d waiting, %d failed  (Ctrl+C cancels)"), text,
                          tasks.running, tasks.waiting, n_failed);
    else
        cli_show_progress(_("%s; parts: %d running, %d waiting  (Ctrl+C cancels)"), text,
                          tasks.running, tasks.waiting);
}

static void pause_for(int milliseconds, GCancellable *cancellable)
{
    GPollFD interrupt;

    if (g_cancellable_make_pollfd(cancellable, &interrupt)) {
        g_poll(&interrupt, 1, milliseconds);
        g_cancellable_release_fd(cancellable);
    }
}

/* Until the jobs have left the queue, or Ctrl+C. */
static gboolean follow_jobs(const Cluster *cluster, GError **error)
{
    GCancellable *cancellable = cluster->command->solving.cancellable;
    gint64 began = g_get_monotonic_time();
    Pace pace = {0};

    for (int n_silences = 0; !g_cancellable_is_cancelled(cancellable);) {
        CliSlurmTasks tasks[2];
        gboolean is_last_try = ++n_silences == MOST_SILENCES;
        if (cli_slurm_count((const char *const *)cluster->jobs, tasks,
                            is_last_try ? error : NULL)) {
            n_silences = 0;
            if (tasks[ARRAY].waiting + tasks[ARRAY].running + tasks[MERGE].waiting +
                    tasks[MERGE].running ==
                0)
                break;
            if (!cluster->command->solving.quiet)
                show_progress(cluster, tasks[ARRAY], &pace);
        } else if (is_last_try) {
            g_prefix_error(
                error, "%s ",
                _("The jobs are left in the queue; the same command follows them again."));
            return FALSE;
        }
        gint64 waited = (g_get_monotonic_time() - began) / G_TIME_SPAN_MILLISECOND;
        pause_for((int)CLAMP(waited / 20, SHORTEST_PAUSE, LONGEST_PAUSE), cancellable);
    }
    return TRUE;
}

static char *last_line_of(const char *path)
{
    g_autofree char *text = NULL;

    if (!g_file_get_contents(path, &text, NULL, NULL) || !*g_strstrip(text))
        return g_strdup(_("It left no message."));

    const char *last = strrchr(text, '\n');
    return g_utf8_make_valid(last ? last + 1 : text, -1);
}

static int report_failures(const Cluster *cluster)
{
    int n_failed = 0;

    for (int part = 1; part <= cluster->n_parts; part++) {
        if (is_finished(cluster, part) || ++n_failed > MOST_NAMED_FAILURES)
            continue;
        g_autofree char *log = path_of_part(cluster, part, "log");
        g_autofree char *line = last_line_of(log);
        g_printerr(_("Part %d of %d failed (%s): %s\n"), part, cluster->n_parts, log, line);
    }
    if (n_failed > 0)
        g_printerr(g_dngettext(GETTEXT_PACKAGE,
                               "%d part failed. The same command runs only that one again.\n",
                               "%d parts failed. The same command runs only those again.\n",
                               n_failed),
                   n_failed);
    return n_failed;
}

/* The merge job's result.json is for a user who does not wait. This program needs the pieces. */
static gboolean take_pieces(const Cluster *cluster, StkStudy *study, GError **error)
{
    g_auto(GStrv) paths = g_new0(char *, cluster->n_parts + 1);

    for (int part = 1; part <= cluster->n_parts; part++)
        paths[part - 1] = path_of_part(cluster, part, "json");

    g_autoptr(StkProject) project = stk_parts_merge((const char *const *)paths, error);
    if (!project)
        return FALSE;

    const StkStudy *merged = ((const StkKeptStudy *)project->studies->pdata[0])->study;
    stk_study_reset(study, merged->n_pieces);
    for (int i = 0; i < merged->n_pieces; i++)
        study->pieces[i] = g_variant_ref(merged->pieces[i]);
    study->seconds = merged->seconds;
    return TRUE;
}

static gboolean plan_cluster(Cluster *cluster, const StkStudy *study, GError **error)
{
    const CliStudy *command = cluster->command;
    g_autoptr(StkStudyPlan) plan = stk_study_plan_new(study, error);

    if (!plan)
        return FALSE;

    g_autofree int *parts = stk_study_plan_parts(
        plan, command->n_parts == CLI_PARTS_NOT_GIVEN ? USUAL_PARTS : command->n_parts);
    cluster->fingerprint = stk_study_fingerprint(study);
    cluster->n_pieces = plan->n_pieces - plan->n_openings;
    /* No job is submitted that would have nothing to do. */
    cluster->n_parts = 1;
    for (int i = 0; i < plan->n_pieces; i++)
        cluster->n_parts = MAX(cluster->n_parts, parts[i]);

    g_autofree char *usual = g_strdup_printf("stoker-%s-%.8s", study->kind, cluster->fingerprint);
    cluster->folder = g_canonicalize_filename(command->folder ? command->folder : usual, NULL);
    return TRUE;
}

CliStatus cli_cluster_run(const CliStudy *command, StkStudy *study, GError **error)
{
    g_auto(Cluster) cluster = {command};
    GCancellable *cancellable = command->solving.cancellable;

    if (stk_study_is_finished(study) || g_cancellable_is_cancelled(cancellable))
        return CLI_DONE;
    if (!plan_cluster(&cluster, study, error) || !find_earlier_jobs(&cluster, error))
        return CLI_BAD_INPUT;

    g_autofree char *missing = cluster.jobs[ARRAY] ? g_strdup("") : clear_missing_parts(&cluster);
    if (*missing &&
        !(write_inputs(&cluster, study, error) && submit_jobs(&cluster, missing, error)))
        return CLI_BAD_INPUT;

    gboolean followed = !cluster.jobs[ARRAY] || follow_jobs(&cluster, error);
    cli_clear_progress();
    if (!followed)
        return CLI_BAD_INPUT;
    if (g_cancellable_is_cancelled(cancellable)) {
        cancel_jobs(&cluster);
        g_printerr("%s\n", _("The jobs are cancelled. The same command goes on from there."));
        return CLI_NO_SCHEDULE;
    }
    if (report_failures(&cluster) > 0)
        return CLI_NO_SCHEDULE;
    return take_pieces(&cluster, study, error) ? CLI_DONE : CLI_BAD_INPUT;
}
