/* What the pages and dialogs about runs share: the queue, the options, the run on show, the pair
 * that is compared, and the study on show. It starts jobs and files what comes of them.
 *
 * Signal "changed" follows any change to these or to the document. A StkKeptRun is good only until
 * then; its StkRun identifies it for longer. */
#pragma once

#include "app/runs/control/pins.h"
#include "app/runs/control/queue.h"
#include "app/state/shell.h"

#define STK_TYPE_CONTROLLER (stk_controller_get_type())
G_DECLARE_FINAL_TYPE(StkController, stk_controller, STK, CONTROLLER, GObject)

/* Makes `*slot` a reference to `run`, which may be NULL. TRUE if it held another. */
gboolean stk_set_run(StkRun **slot, const StkRun *run);

StkController *stk_controller_new(StkShell *shell);
/* Ends all work and all signals, before the window goes. */
void stk_controller_close(StkController *self);

StkShell *stk_controller_get_shell(StkController *self); /* NULL once it is closed */
StkDocument *stk_controller_get_document(StkController *self);
const StkProject *stk_controller_get_project(StkController *self);
/* Runs and studies have a queue each, so that a run need not wait for a long study. */
StkRunQueue *stk_controller_get_queue(StkController *self);
StkRunQueue *stk_controller_get_study_queue(StkController *self);

/* Calls `refresh` with `widget` after changes, but only while the widget is on the screen. */
void stk_controller_watch(StkController *self, gpointer widget, GCallback refresh);

/* Shows a modal dialog that ends with the window, or when another project is put in. */
void stk_controller_present_dialog(StkController *self, GtkWindow *dialog);

int stk_controller_index_of(StkController *self,
                            const StkRun *run); /* in the project's runs; -1 if absent */
const StkKeptRun *stk_controller_get_kept(StkController *self,
                                          int index); /* NULL if there is none */
/* Makes `list` hold the names of the kept runs, after `n_leading` items that it leaves alone. */
void stk_controller_list_names(StkController *self, GtkStringList *list, guint n_leading);

/* NULL only if the project has no runs. */
const StkKeptRun *stk_controller_get_shown(StkController *self);
/* Also makes its profile the current one. Choosing a profile in turn shows its newest run. */
void stk_controller_set_shown(StkController *self, const StkRun *run);
/* `side` is 0 or 1. NULL only if the project has fewer than two runs. */
const StkKeptRun *stk_controller_get_compared(StkController *self, int side);
void stk_controller_set_compared(StkController *self, const StkRun *first, const StkRun *second);

const StkOptions *stk_controller_get_options(StkController *self);
void stk_controller_set_options(StkController *self, const StkOptions *options);

/* The current inputs with that objective; NULL, having told the user why, if they cannot be solved.
 */
StkCase *stk_controller_prepare_case(StkController *self, StkObjective objective);

/* Each queues its work and shows the page for it, or tells the user why it cannot. */
void stk_controller_run(StkController *self, const StkRun *start); /* `start` may be NULL */
/* With the run's own profile, objective and options, and from its schedule. */
void stk_controller_run_again(StkController *self, const StkRun *run);
void stk_controller_run_both_objectives(StkController *self);
/* Adds a run of a study to the project, if it is not there yet, and shows it. */
void stk_controller_open_as_run(StkController *self, const StkRun *run, const char *name);

/* A StkStudy identifies a kept study until that gets further, when another takes its place. */
gboolean stk_set_study(StkStudy **slot, const StkStudy *study);          /* as stk_set_run() */
const StkKeptStudy *stk_controller_get_shown_study(StkController *self); /* NULL if there is none */
void stk_controller_set_shown_study(StkController *self, const StkStudy *study);
int stk_controller_find_study_job(StkController *self,
                                  const StkStudy *study); /* in the queue, or -1 */
/* Keeps a new study in the project, queues it and shows it. */
void stk_controller_start_study(StkController *self, const StkStudy *study, const char *name);
void stk_controller_resume_study(StkController *self, const StkStudy *study);
/* Keeps `after` in the place of `before`, if it has got further. */
void stk_controller_advance_study(StkController *self, const StkStudy *before,
                                  const StkStudy *after);
/* Puts what the running study has done so far into the project. */
void stk_controller_keep_progress(StkController *self);
/* These two are undo steps. */
void stk_controller_rename_study(StkController *self, const StkStudy *study, const char *name);
void stk_controller_delete_study(StkController *self, const StkStudy *study);

/* Edits of the project, each an undo step. */
void stk_controller_describe_run(StkController *self, const StkRun *run, const char *name,
                                 const char *note);
void stk_controller_delete_run(StkController *self, const StkRun *run);
void stk_controller_pin(StkController *self, const StkRun *run,
                        const StkPin *pin); /* in the run's profile */
/* Takes away each pin that bears on a problem of the run, and solves again. */
void stk_controller_unpin_problem(StkController *self, const StkRun *run, const StkFault *problem);
void stk_controller_remove_failed_runs(StkController *self);
void stk_controller_clear_pins(StkController *self, const StkRun *run);
/* Asks first if a profile already begins where the run ends. */
void stk_controller_plan_next(StkController *self, const StkRun *run);

typedef struct {
    int from;            /* a period of the run */
    const char *unit;    /* that is out from then on; may be NULL */
    gint64 seconds_out;  /* or STK_OPEN_END */
    gboolean then_solve; /* else the user is shown the initial state, to correct it */
} StkReplanRequest;

void stk_controller_replan(StkController *self, const StkRun *run, const StkReplanRequest *request);
/* The project's present version of the run's profile; NULL if it is gone. */
const StkProfile *stk_controller_get_profile_of(StkController *self, const StkRun *run);
