/* The options of a solve, and solving with a progress line. */
#pragma once

#include "cli/cli.h"
#include "solver/solve.h"

typedef struct {
    char *method, *gap, *time_limit, *seed, *threads;
    GStrv parameters;
    gboolean with_bound, quiet;

    /* After cli_solving_begin(). */
    StkOptions *options;
    GCancellable *cancellable; /* by Ctrl+C; borrowed */
} CliSolving;

/* `with_method` is FALSE for a command that chooses methods itself. */
void cli_solving_add_options(CliSolving *solving, GOptionContext *context, gboolean with_method);
/* Checks the options, and begins to catch Ctrl+C. */
gboolean cli_solving_begin(CliSolving *solving, GError **error);
/* `start` may be NULL. */
StkRun *cli_solving_run(const CliSolving *solving, const StkCase *input, const StkRun *start,
                        GError **error);
void cli_solving_clear(CliSolving *solving);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(CliSolving, cli_solving_clear)
