/* Runs a program and measures it. */
#pragma once

#include <glib.h>

typedef struct {
    double seconds; /* wall time of the whole process */
    double cpu_seconds;
    double peak_megabytes;
    int exit_status; /* -1 if a signal ended it */
    gboolean was_killed;
    char *output; /* standard output and standard error */
} Process;

/* Kills it after `patience` seconds, which may be INFINITY. Its output goes through `log_path`. */
gboolean process_run(Process *process, const char *const *argv, const char *log_path,
                     double patience, GError **error);
void process_clear(Process *process);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Process, process_clear)
