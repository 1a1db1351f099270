/* What the parts of the window share: window.c (the frame), window-pages.c (sidebar and going to
 * places), window-messages.c, window-open.c, window-save.c and window-import.c. */
#pragma once

#include "app/runs/actions.h"
#include "app/state/recovery.h"
#include "app/window.h"

struct _StkWindow {
    AdwApplicationWindow parent;

    /* Template children. */
    AdwToastOverlay *toasts;
    GtkStack *screens, *pages;
    GtkWidget *welcome, *problems, *undo, *redo;
    GtkSpinner *spinner;
    AdwFlap *flap;
    GtkListBox *sidebar;
    GtkWidget *folded_badge; /* stands for all the badges while the sidebar is folded away */
    AdwHeaderBar *header;
    AdwWindowTitle *title;
    GtkInfoBar *changed_bar;

    /* Borrowed. */
    GtkWidget *page_widgets[STK_N_PAGES];
    GtkWidget *page_rows[STK_N_PAGES];
    GtkWidget *page_counts[STK_N_PAGES];
    AdwToast *undo_toast; /* weak */

    /* Owned. */
    StkShell *shell;
    StkDocument *document;
    GSettings *settings;
    StkRunActions *runs;
    StkRecovery *recovery;
    GCancellable *closing;
    GFileMonitor *monitor;

    gboolean run_when_open;
};

/* Something to do once the user has had the chance to save. */
typedef void (*StkWindowStep)(StkWindow *self, const char *argument);

/* window.c */
void stk_window_show_screen(StkWindow *self, const char *name);
/* Takes in what is being typed in a cell or a form. FALSE if it is refused. */
gboolean stk_window_finish_typing(StkWindow *self);

/* window-messages.c */
void stk_window_install_message_actions(GtkWidgetClass *class);
void stk_window_dismiss_undo_toast(StkWindow *self);

/* window-pages.c */
void stk_window_add_pages(StkWindow *self);
void stk_window_fill_sidebar(StkWindow *self);
void stk_window_follow_width(StkWindow *self, int width); /* folds the side panes */
void stk_window_update_sidebar(StkWindow *self); /* which pages are listed, and their findings */
void stk_window_install_page_actions(GtkWidgetClass *class);

/* window-open.c */
void stk_window_install_open_actions(GtkWidgetClass *class);
void stk_window_start_empty(StkWindow *self);
void stk_window_offer_recovery(StkWindow *self);
/* Asks for a file with one of `suffixes`, or for a folder if that is NULL. */
void stk_window_choose_file(StkWindow *self, const char *title, const char *filter_name,
                            const char *const *suffixes, StkWindowStep then);

/* window-save.c */
void stk_window_install_save_actions(GtkWidgetClass *class);
void stk_window_guard_changes(StkWindow *self, StkWindowStep then, const char *argument);
void stk_window_watch_file(StkWindow *self);

/* window-import.c */
void stk_window_install_import_actions(GtkWidgetClass *class);
void stk_window_accept_drops(StkWindow *self);
/* Whether the file is a project or a whole case, and not one table or series. */
gboolean stk_path_holds_case(const char *path);
