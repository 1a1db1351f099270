/* All that a page or a dialog knows of its surroundings: the document, the preferences, the page on
 * show, and named actions that tell the user something or go somewhere. The window carries those
 * actions out, so nothing below it needs to know the window. */
#pragma once

#include "app/state/document.h"

#include <adwaita.h>

#define STK_UI(name) "/app/stoker/Stoker/" name ".ui"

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

const char *stk_page_title(StkPageId page);
StkPageId stk_page_of_finding(const StkFinding *finding);

#define STK_TYPE_WORKSPACE (stk_workspace_get_type())
G_DECLARE_FINAL_TYPE(StkWorkspace, stk_workspace, STK, WORKSPACE, GObject)

/* `host` has the "win." actions that are named below, and owns the workspace. */
StkWorkspace *stk_workspace_new(GtkWindow *host, StkDocument *document, GSettings *settings);
/* That of the host in which, or in one of whose dialogs, `widget` lies; NULL if there is none. */
StkWorkspace *stk_workspace_of(GtkWidget *widget);

GtkWindow *stk_workspace_get_host(StkWorkspace *self); /* the parent for dialogs */
StkDocument *stk_workspace_get_document(StkWorkspace *self);
GSettings *stk_workspace_get_settings(StkWorkspace *self); /* the schema is in data/ */

StkPageId stk_workspace_get_page(StkWorkspace *self);
void stk_workspace_set_page(StkWorkspace *self, StkPageId page); /* for the host to call */

/* "win.toast". All texts are plain, not markup. `action` is a detailed action name, such as
 * "win.page(6)", which the button activates. */
void stk_workspace_toast(StkWorkspace *self, const char *text);
void stk_workspace_toast_with_undo(StkWorkspace *self, const char *text); /* just after an edit */
void stk_workspace_toast_with_button(StkWorkspace *self, const char *text, const char *button,
                                     const char *action);
/* "win.show-error". */
void stk_workspace_show_error(StkWorkspace *self, const char *heading, const char *body);

/* "win.show-page". */
void stk_workspace_show_page(StkWorkspace *self, StkPageId page);
/* "win.go-to" and "win.go-to-availability": each shows the page that edits the thing and puts the
 * cursor on it. Periods count from 0 and belong to the current profile. */
void stk_workspace_go_to_finding(StkWorkspace *self, const StkFinding *finding);
void stk_workspace_go_to_unit(StkWorkspace *self, const char *name);
void stk_workspace_go_to_period(StkWorkspace *self, int period);
void stk_workspace_go_to_availability(StkWorkspace *self, const char *unit, int period);
