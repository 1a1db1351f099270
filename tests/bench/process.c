#include "process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

static double seconds_since(gint64 start)
{
    return (double)(g_get_monotonic_time() - start) / G_USEC_PER_SEC;
}

gboolean process_run(Process *process, const char *const *argv, const char *log_path,
                     double patience, GError **error)
{
    int log = open(log_path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
    if (log < 0) {
        g_set_error(error, G_FILE_ERROR, g_file_error_from_errno(errno), "%s: %s", log_path,
                    g_strerror(errno));
        return FALSE;
    }
    GPid pid;
    gint64 start = g_get_monotonic_time();
    gboolean has_started = g_spawn_async_with_fds(NULL, (char **)argv, NULL,
                                                  G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD,
                                                  NULL, NULL, &pid, -1, log, log, error);
    close(log);
    if (!has_started)
        return FALSE;

    int status = 0;
    struct rusage usage = {0};
    while (wait4(pid, &status, WNOHANG, &usage) == 0) {
        double seconds = seconds_since(start);
        if (seconds > patience && !process->was_killed)
            process->was_killed = kill(pid, SIGKILL) == 0;
        /* Often enough for three digits. */
        g_usleep((gulong)CLAMP(seconds * 1000, 500, 50000));
    }
    process->seconds = seconds_since(start);
    process->cpu_seconds =
        (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
        (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / G_USEC_PER_SEC;
    process->peak_megabytes = (double)usage.ru_maxrss / 1024;
    process->exit_status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
    return g_file_get_contents(log_path, &process->output, NULL, error);
}

void process_clear(Process *process)
{
    g_free(process->output);
}
