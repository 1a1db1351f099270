/* What the pages and dialogs about runs share: the queue, the options, the run on show, the pair
 * that is compared, and the last trials. It starts jobs and files what comes of them.
 *
 * Signal "changed" follows any change to these or to the document. A StkKeptRun is good only until
 * then; its StkRun identifies it for longer. */
#pragma once

#include "app/runs/pins.h"
#include "app/runs/queue.h"
#include "app/window.h"

#define STK_TYPE_DESK (stk_desk_get_type())
G_DECLARE_FINAL_TYPE(StkDesk, stk_desk, STK, DESK, GObject)

/* Makes `*slot` a reference to `run`, which may be NULL. TRUE if it held another. */
gboolean stk_set_run(StkRun **slot, const StkRun *run);

StkDesk *stk_desk_new(StkWindow *window);
/* Ends all work and all signals, before the window goes. */
void stk_desk_close(StkDesk *self);

StkWindow *stk_desk_get_window(StkDesk *self); /* NULL once it is closed */
StkDocument *stk_desk_get_document(StkDesk *self);
const StkProject *stk_desk_get_project(StkDesk *self);
StkRunQueue *stk_desk_get_queue(StkDesk *self);

/* Calls `refresh` with `widget` after changes, but only while the widget is on the screen. */
void stk_desk_watch(StkDesk *self, gpointer widget, GCallback refresh);

/* Shows a modal dialog that ends with the window, or when another project is put in. */
void stk_desk_present_dialog(StkDesk *self, GtkWindow *dialog);

int stk_desk_index_of(StkDesk *self, const StkRun *run); /* in the project's runs; -1 if absent */
const StkKeptRun *stk_desk_get_kept(StkDesk *self, int index); /* NULL if there is none */
/* Makes `list` hold the names of the kept runs, after `n_leading` items that it leaves alone. */
void stk_desk_list_names(StkDesk *self, GtkStringList *list, guint n_leading);

/* NULL only if the project has no runs. */
const StkKeptRun *stk_desk_get_shown(StkDesk *self);
void stk_desk_set_shown(StkDesk *self, const StkRun *run);
/* `side` is 0 or 1. NULL only if the project has fewer than two runs. */
const StkKeptRun *stk_desk_get_compared(StkDesk *self, int side);
void stk_desk_set_compared(StkDesk *self, const StkRun *first, const StkRun *second);

const StkOptions *stk_desk_get_options(StkDesk *self);
void stk_desk_set_options(StkDesk *self, const StkOptions *options);

/* The StkTrial items of the last trials, and the case that they solved; NULL if there were none. */
GPtrArray *stk_desk_get_trials(StkDesk *self);
const StkCase *stk_desk_get_trials_case(StkDesk *self);

/* Each queues its work and shows the page for it, or tells the user why it cannot. */
void stk_desk_run(StkDesk *self, const StkRun *start); /* `start` may be NULL */
/* With the run's own profile, objective and options, and from its schedule. */
void stk_desk_run_again(StkDesk *self, const StkRun *run);
void stk_desk_run_both_objectives(StkDesk *self);
void stk_desk_run_trials(StkDesk *self, const char *const *methods, int n_seeds, double time_limit);
/* Adds a run of the trials to the project, if it is not there yet, and shows it. */
void stk_desk_keep_trial(StkDesk *self, const StkRun *run);

/* Edits of the project, each an undo step. */
void stk_desk_describe_run(StkDesk *self, const StkRun *run, const char *name, const char *note);
void stk_desk_delete_run(StkDesk *self, const StkRun *run);
void stk_desk_pin(StkDesk *self, const StkRun *run, const StkPin *pin); /* in the run's profile */
void stk_desk_clear_pins(StkDesk *self, const StkRun *run);
void stk_desk_plan_next(StkDesk *self, const StkRun *run);
/* The project's present version of the run's profile; NULL if it is gone. */
const StkProfile *stk_desk_get_profile_of(StkDesk *self, const StkRun *run);
