/* The commands of stoker-cli, and what they all use. */
#pragma once

#include "model/error.h"
#include "model/record.h"

#include <glib/gi18n.h>

typedef enum {
    CLI_DONE = 0,
    CLI_NO_SCHEDULE = 1, /* or a rule is broken */
    CLI_BAD_INPUT = 2,   /* or bad usage */
} CliStatus;

typedef struct {
    const char *name;
    const char *operands; /* such as "CASE RESULT.json" */
    int least_operands, most_operands;
    const char *summary; /* one line, marked with N_() */
    const char *example; /* what follows the command's name */
    /* `context` has the command's help text; add options, then call cli_parse(). An error is
     * printed by the caller. */
    CliStatus (*run)(GOptionContext *context, GStrv *arguments, GError **error);
} CliCommand;

extern const CliCommand cli_solve_command, cli_check_command, cli_compare_command, cli_show_command,
    cli_export_command, cli_convert_command, cli_series_command, cli_trials_command,
    cli_risk_command, cli_sweep_command, cli_roll_command, cli_study_command, cli_merge_command,
    cli_next_command, cli_methods_command, cli_examples_command;

/* Parses the options, and leaves only the operands in `*arguments`. */
gboolean cli_parse(GOptionContext *context, GStrv *arguments, const CliCommand *command,
                   GError **error);

/* Sets an error about bad usage, and returns FALSE. */
gboolean cli_fail(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Prints and clears `*error`. Returns whether there was one. */
gboolean cli_print_error(GError **error);
void cli_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Each of these reads the value of `option` and does nothing if `text` is NULL. */
gboolean cli_read_field(const char *option, const char *text, gpointer record, const char *key,
                        GError **error);
gboolean cli_read_choice(const char *option, const char *text, const StkChoice *choices, int *index,
                         GError **error);

/* Whether `path` ends with `extension`, in any letter case. */
gboolean cli_has_extension(const char *path, const char *extension);
/* Fails if a file could plainly not be written, so that this is known before a long solve. A NULL
 * path passes. */
gboolean cli_check_writable(const char *path, GError **error);
gboolean cli_is_standard_output(const char *path); /* which may be NULL */
