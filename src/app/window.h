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
