/* The progress line, and Ctrl+C. */
#pragma once

#include <gio/gio.h>

/* From now on Ctrl+C or SIGTERM cancels what is returned, and a later second one ends the program.
 * Call it before any thread is started. The object lasts as long as the program. */
GCancellable *cli_catch_interrupt(void);

/* Replaces the line at the foot of standard error, if that is a terminal, a few times a second. */
void cli_show_progress(const char *format, ...) G_GNUC_PRINTF(1, 2);
void cli_clear_progress(void);
