/* The main window, as its pages and dialogs see it. */
#pragma once

#include "app/document.h"

#include <adwaita.h>

typedef enum {
    STK_PAGE_UNITS,
    STK_PAGE_PROFILES,
    STK_PAGE_RESERVE,
    STK_PAGE_AVAILABILITY,
    STK_PAGE_NETWORK,
    STK_PAGE_SETTINGS,
    STK_PAGE_RUNS,
    STK_PAGE_COMPARE,
    STK_N_PAGES,
} StkPageId;

#define STK_TYPE_WINDOW (stk_window_get_type())
G_DECLARE_FINAL_TYPE(StkWindow, stk_window, STK, WINDOW, AdwApplicationWindow)

StkWindow *stk_window_new(GtkApplication *application); /* shows the welcome page */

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
/* Takes in pasted text if it is a table with headings; otherwise returns FALSE. */
gboolean stk_window_paste_table(StkWindow *self, const char *text);

/* All texts are plain, not markup. */
void stk_window_toast(StkWindow *self, const char *text);
void stk_window_toast_with_undo(StkWindow *self, const char *text); /* just after an edit */
void stk_window_add_toast(StkWindow *self, AdwToast *toast);        /* takes it */
void stk_window_show_error(StkWindow *self, const char *heading, const char *body);

void stk_window_show_page(StkWindow *self, StkPageId page);
StkPageId stk_window_get_page(StkWindow *self);
/* Each shows the page that edits the thing and puts the cursor on it. Periods count from 0 and
 * belong to the current profile. */
void stk_window_go_to_unit(StkWindow *self, const char *name);
void stk_window_go_to_period(StkWindow *self, int period);
void stk_window_go_to_availability(StkWindow *self, const char *unit, int period);
void stk_window_go_to_finding(StkWindow *self, const StkFinding *finding);
StkPageId stk_page_of_finding(const StkFinding *finding);
const char *stk_page_title(StkPageId page);
