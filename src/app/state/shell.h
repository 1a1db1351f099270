/* All that a page or a dialog knows of its surroundings: the document, the preferences, the page on
 * show, and named actions that tell the user something or go somewhere. The window carries those
 * actions out, so nothing below it needs to know the window. */
#pragma once

#include "app/state/document.h"
#include "model/tables.h"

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
    STK_PAGE_STUDIES,
    /* These are listed only while the project has such a thing. */
    STK_PAGE_FUELS,
    STK_PAGE_FIRST_TABLE, /* then one for each table between the units and the buses */
    STK_N_PAGES = STK_PAGE_FIRST_TABLE + STK_TABLE_BUSES - (STK_TABLE_UNITS + 1),
} StkPageId;

const char *stk_page_title(StkPageId page);
const StkTableType *stk_page_table(StkPageId page); /* NULL before STK_PAGE_FIRST_TABLE */
gboolean stk_page_is_in_use(StkPageId page, const StkProject *project);
/* Where the planner left off in the document's project; else its runs, or its units. */
StkPageId stk_page_left_off(StkDocument *document);
StkPageId stk_page_of_finding(const StkFinding *finding);

#define STK_TYPE_SHELL (stk_shell_get_type())
G_DECLARE_FINAL_TYPE(StkShell, stk_shell, STK, SHELL, GObject)

/* `host` has the "win." actions that are named below, and owns the shell. */
StkShell *stk_shell_new(GtkWindow *host, StkDocument *document, GSettings *settings);
/* That of the host in which, or in one of whose dialogs, `widget` lies; NULL if there is none. */
StkShell *stk_shell_of(GtkWidget *widget);

GtkWindow *stk_shell_get_host(StkShell *self); /* the parent for dialogs */
StkDocument *stk_shell_get_document(StkShell *self);
GSettings *stk_shell_get_settings(StkShell *self); /* the schema is in data/ */

StkPageId stk_shell_get_page(StkShell *self);
void stk_shell_set_page(StkShell *self, StkPageId page); /* for the host to call */

/* Whether side panes should fold away. The host sets it, and the signal "narrow-changed" follows.
 */
gboolean stk_shell_is_narrow(StkShell *self);
void stk_shell_set_narrow(StkShell *self, gboolean narrow);

/* "win.toast". All texts are plain, not markup. `action` is a detailed action name, such as
 * "win.page(6)", which the button activates. */
void stk_shell_toast(StkShell *self, const char *text);
void stk_shell_toast_with_undo(StkShell *self, const char *text); /* just after an edit */
void stk_shell_toast_with_button(StkShell *self, const char *text, const char *button,
                                 const char *action);
/* "win.show-error". */
void stk_shell_show_error(StkShell *self, const char *heading, const char *body);

/* "win.show-page". */
void stk_shell_show_page(StkShell *self, StkPageId page);
/* "win.go-to" and "win.go-to-availability": each shows the page that edits the thing and puts the
 * cursor on it. Periods count from 0 and belong to the current profile. */
void stk_shell_go_to_finding(StkShell *self, const StkFinding *finding);
void stk_shell_go_to_unit(StkShell *self, const char *name);
void stk_shell_go_to_period(StkShell *self, int period);
void stk_shell_go_to_availability(StkShell *self, const char *unit, int period);
