/* The main window, for the application. Pages and dialogs see only its shell. */
#pragma once

#include "app/state/shell.h"

#define STK_TYPE_WINDOW (stk_window_get_type())
G_DECLARE_FINAL_TYPE(StkWindow, stk_window, STK, WINDOW, AdwApplicationWindow)

StkWindow *stk_window_new(GtkApplication *application); /* shows the welcome page */

StkShell *stk_window_get_shell(StkWindow *self);
StkDocument *stk_window_get_document(StkWindow *self);
/* The application's GSettings, whose schema is in data/. Never NULL. */
GSettings *stk_window_get_settings(StkWindow *self);

/* These ask first if changes would be lost. A file is read on a thread, and one that holds a single
 * table or series goes to the import dialog. With `then_run`, a run starts once it is open. */
void stk_window_new_project(StkWindow *self);
void stk_window_open_example(StkWindow *self, const char *name, gboolean then_run);
void stk_window_open_file(StkWindow *self, GFile *file, gboolean then_run);
gboolean stk_window_has_project(StkWindow *self); /* FALSE on the welcome page and while opening */
/* Asks first if the file has changed on disk, and tells the user of a failure. */
void stk_window_save_to(StkWindow *self, GFile *file);

void stk_window_import_file(StkWindow *self, GFile *file); /* shows the import dialog */
void stk_window_drop_file(StkWindow *self, GFile *file);   /* imports or opens it, as it is meant */

void stk_window_show_page(StkWindow *self, StkPageId page);
StkPageId stk_window_get_page(StkWindow *self);
