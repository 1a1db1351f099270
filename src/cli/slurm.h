/* Slurm's own commands: sbatch, squeue and scancel. No shell is involved. */
#pragma once

#include "cli/cli.h"

typedef struct {
    int waiting, running;
} CliSlurmTasks;

gboolean cli_slurm_check_installed(GError **error);
/* An option is one argument, or a name and its value with a space between. Fails if it is neither,
 * or would keep the jobs from being followed. */
gboolean cli_slurm_add_option(GStrvBuilder *arguments, const char *option, GError **error);

/* `arguments` are sbatch's. Returns the job as sbatch names it: "ID" or "ID;CLUSTER". */
char *cli_slurm_submit(const char *const *arguments, GError **error);
/* Counts the tasks that each of two jobs still has in the queue. */
gboolean cli_slurm_count(const char *const jobs[2], CliSlurmTasks tasks[2], GError **error);
gboolean cli_slurm_cancel(const char *job, GError **error);
/* The number alone. */
char *cli_slurm_job_id(const char *job);
