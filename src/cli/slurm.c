#include "cli/slurm.h"

#include <string.h>
#include <unistd.h>

#define DIGITS "0123456789"

gboolean cli_slurm_check_installed(GError **error)
{
    static const char *const programs[] = {"sbatch", "squeue", "scancel"};

    for (size_t i = 0; i < G_N_ELEMENTS(programs); i++) {
        g_autofree char *path = g_find_program_in_path(programs[i]);
        if (!path)
            return cli_fail(error,
                            _("--cluster slurm needs Slurm’s command “%s”, which is not on the "
                              "path. With another scheduler, use --part and “stoker-cli merge”."),
                            programs[i]);
    }
    return TRUE;
}

gboolean cli_slurm_add_option(GStrvBuilder *arguments, const char *option, GError **error)
{
    static const char *const taken[] = {"--array", "-a", "--wait",      "-W", "--wrap",
                                        "--chdir", "-D", "--test-only", NULL};
    size_t length = strcspn(option, "= ");
    g_autofree char *name = g_strndup(option, length);

    if (*option != '-' || strspn(name, "-") == length)
        return cli_fail(error,
                        _("--sbatch takes an option of sbatch, such as --time=2:00:00, "
                          "which “%s” is not."),
                        option);
    if (g_strv_contains(taken, name))
        return cli_fail(error,
                        _("--sbatch cannot take %s, since Stoker submits and follows the "
                          "jobs itself."),
                        name);
    if (option[length] == ' ')
        g_strv_builder_add_many(arguments, name, option + length + strspn(option + length, " "),
                                NULL);
    else
        g_strv_builder_add(arguments, option);
    return TRUE;
}

/* Returns what it printed. Like this program it has Ctrl+C blocked, so a job that is being
 * submitted at that moment is still known, and can be cancelled. */
static char *call(const char *program, const char *const *arguments, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    g_autofree char *out = NULL, *complaint = NULL;
    int status = 0;

    g_strv_builder_add(builder, program);
    g_strv_builder_addv(builder, (const char **)arguments);

    g_auto(GStrv) words = g_strv_builder_end(builder);
    if (!g_spawn_sync(NULL, words, NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &out, &complaint, &status,
                      error))
        return NULL;
    if (g_spawn_check_wait_status(status, NULL))
        return g_steal_pointer(&out);
    cli_fail(error, _("%s failed: %s"), program, g_strstrip(complaint));
    return NULL;
}

char *cli_slurm_job_id(const char *job)
{
    return g_strndup(job, strspn(job, DIGITS));
}

/* NULL for the usual cluster, which then ends a list of arguments. */
static char *cluster_option(const char *job)
{
    const char *separator = strchr(job, ';');

    return separator ? g_strconcat("--clusters=", separator + 1, NULL) : NULL;
}

char *cli_slurm_submit(const char *const *arguments, GError **error)
{
    g_autofree char *out = call("sbatch", arguments, error);

    if (!out)
        return NULL;

    /* A site's own notices may come first. */
    const char *last = strrchr(g_strstrip(out), '\n');
    const char *job = last ? last + 1 : out;
    size_t length = strspn(job, DIGITS);
    if (length > 0 && (job[length] == '\0' || job[length] == ';'))
        return g_strdup(job);
    cli_fail(error, _("sbatch gave no job number, but “%s”."), out);
    return NULL;
}

/* All of the user's jobs are listed, since asking for one that has long ended is an error. */
gboolean cli_slurm_count(const char *const jobs[2], CliSlurmTasks tasks[2], GError **error)
{
    g_autofree char *user = g_strdup_printf("--user=%u", (unsigned)getuid());
    g_autofree char *cluster = cluster_option(jobs[0]);
    g_autofree char *out = call(
        "squeue",
        (const char *[]){"--noheader", "--all", "--array", "--format=%F %T", user, cluster, NULL},
        error);

    if (!out)
        return FALSE;

    g_auto(GStrv) lines = g_strsplit(out, "\n", -1);
    for (int i = 0; i < 2; i++) {
        g_autofree char *id = cli_slurm_job_id(jobs[i]);
        g_autofree char *prefix = g_strconcat(id, " ", NULL);
        tasks[i] = (CliSlurmTasks){0};
        for (char **line = lines; *line; line++) {
            if (!g_str_has_prefix(*line, prefix))
                continue;
            gboolean waits = g_str_has_suffix(*line, " PENDING");
            tasks[i].waiting += waits;
            tasks[i].running += !waits;
        }
    }
    return TRUE;
}

gboolean cli_slurm_cancel(const char *job, GError **error)
{
    g_autofree char *id = cli_slurm_job_id(job);
    g_autofree char *cluster = cluster_option(job);
    g_autofree char *out = call("scancel", (const char *[]){"--quiet", id, cluster, NULL}, error);

    return out != NULL;
}
