/* Drives the real window from a test. Run such a test through the script with-display. */
#pragma once

#include "app/widgets/sheet.h"
#include "app/window.h"

void stk_test_init_application(int *argc, char ***argv); /* in place of g_test_init() */

StkWindow *stk_test_window_new(void); /* 1024×700, on show, at the welcome page */
/* A window with a project of this case, which it takes. */
StkWindow *stk_test_window_with(StkCase *input);
void stk_test_window_close(StkWindow *window); /* without questions, and with its dialogs */

/* Lets the main loop run until it is idle and the windows are laid out. */
void stk_test_settle(void);
/* Runs the main loop until `condition` holds, and fails after a minute. */
#define stk_test_wait_until(condition)                                                             \
    for (gint64 stk_deadline = g_get_monotonic_time() + 60 * G_TIME_SPAN_SECOND; !(condition);)    \
    stk_test_wait_a_little(stk_deadline, #condition)
void stk_test_wait_a_little(gint64 deadline, const char *condition);

/* The first widget on show below `root` of that type and, unless `id` is NULL, with that id in its
 * template. Fails if there is none. */
gpointer stk_test_find(gpointer root, GType type, const char *id);
gboolean stk_test_shows_text(gpointer root, const char *part); /* in any label on show */
gpointer stk_test_find_dialog(GType type);                     /* NULL if none is on show */
/* Answers the message dialog that is on show, whose heading must contain `heading`. */
void stk_test_respond(const char *heading, const char *response);
void stk_test_activate(gpointer widget, const char *action); /* which must be enabled */

StkSheet *stk_test_show_sheet(StkWindow *window, StkPageId page); /* the page's first */
/* Types into a cell; FALSE if the text is refused, and the editor stays open. */
gboolean stk_test_type_cell(StkSheet *sheet, int row, int column, const char *text);
/* Types into the form field of that key, on the page that is on show. */
void stk_test_type_field(gpointer window, const char *key, const char *text);

/* Writes a file in a folder that goes away after the test. NULL `contents` only names it. */
GFile *stk_test_file(const char *name, const char *contents);
