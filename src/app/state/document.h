/* The open project with its undo history, its file and what is wrong with it. A window keeps one
 * document for life; opening a file replaces the contents.
 *
 * Signals:
 *   "replaced"  another project was put in; "changed" follows
 *   "changed"   anything that the getters below return may be different
 *   "idle-edit" (const char *sentence) the last edit has changed a value to no effect
 * Pointers into the project are good only until the next "changed". Runs are shared between
 * versions, so a StkRun pointer identifies a run across edits, undo and redo. */
#pragma once

#include "model/project.h"
#include "model/validate.h"

#include <gio/gio.h>

#define STK_TYPE_DOCUMENT (stk_document_get_type())
G_DECLARE_FINAL_TYPE(StkDocument, stk_document, STK, DOCUMENT, GObject)

StkDocument *stk_document_new(void); /* holds an empty project */

/* Takes `project` and forgets the history. `file` is the .stoker file to save to, or NULL, in which
 * case `name` (which may be NULL too) is what the project is called until it is saved. */
void stk_document_replace(StkDocument *self, StkProject *project, GFile *file, const char *name);

const StkProject *stk_document_get_project(StkDocument *self);

/* The profile that the pages show and Run solves. Choosing one is not an edit. */
int stk_document_get_profile_index(StkDocument *self);
void stk_document_set_profile_index(StkDocument *self, int index);
const StkProfile *stk_document_get_profile(StkDocument *self);
/* The inputs with that profile, and the StkFinding items that validation gives for them. */
const StkCase *stk_document_get_case(StkDocument *self);
const GPtrArray *stk_document_get_findings(StkDocument *self);
const StkFinding *stk_document_get_first_error(StkDocument *self); /* NULL if it can be solved */

/* Where the planner is, to be saved with the project. The document keeps the profile up to date,
 * and its users the rest. Changing this is no edit. */
StkLeftOff *stk_document_get_left_off(StkDocument *self);
/* Keeps it for the next opening of the file, which may not be saved again before then. */
void stk_document_remember_left_off(StkDocument *self);
/* A copy of the project with that, as it would be saved. */
StkProject *stk_document_dup_project(StkDocument *self);

/* Whether there is no need to ask in which state the units begin: the project has runs, or the
 * question was answered since it was opened. */
gboolean stk_document_initial_state_is_settled(StkDocument *self);
void stk_document_settle_initial_state(StkDocument *self);

/* An edit: change the copy that begin returns, then commit or cancel it before going back to the
 * main loop. `label` names it in the Undo tooltip, such as "Delete Unit". An edit that changes
 * nothing leaves no trace. */
StkProject *stk_document_begin(StkDocument *self, const char *label);
StkProfile *stk_document_draft_profile(StkDocument *self); /* the current one, in that copy */
void stk_document_commit(StkDocument *self);
/* Commits, and makes profile `index` of the edited project the current one. */
void stk_document_commit_to_profile(StkDocument *self, int index);
void stk_document_cancel(StkDocument *self);

/* Keeps a finished run. This is not an undo step: undoing an earlier edit leaves the run in place.
 * Renaming, annotating and deleting runs are ordinary edits. */
void stk_document_add_run(StkDocument *self, const StkRun *run, const char *name);
/* Likewise for a study, and for the same study when it has got further. */
void stk_document_add_study(StkDocument *self, const StkStudy *study, const char *name);
void stk_document_update_study(StkDocument *self, const StkStudy *before, const StkStudy *after);

const char *stk_document_get_undo_label(StkDocument *self); /* NULL if there is nothing to undo */
const char *stk_document_get_redo_label(StkDocument *self);
/* Each edit remembers the place, such as a page, that was set when it was made. Undo and redo
 * return to it, and to the edit's profile. */
void stk_document_undo(StkDocument *self);
void stk_document_redo(StkDocument *self);
void stk_document_set_place(StkDocument *self, int place);
int stk_document_get_place(StkDocument *self);

gboolean stk_document_is_dirty(StkDocument *self);
void stk_document_mark_dirty(
    StkDocument *self); /* the contents are in no file, as when recovered */
GFile *stk_document_get_file(StkDocument *self);      /* NULL until it is saved */
const char *stk_document_get_name(StkDocument *self); /* for titles and file names; no extension */

/* The tag of the file as it was opened or saved. With NULL, the next save overwrites anything. */
const char *stk_document_get_etag(StkDocument *self);
void stk_document_set_etag(StkDocument *self, const char *etag);
/* Whether another program has written the file since then. */
gboolean stk_document_changed_on_disk(StkDocument *self);
/* Fails with G_IO_ERROR_WRONG_ETAG if `file` is the document's own and has changed on disk. */
gboolean stk_document_save(StkDocument *self, GFile *file, GError **error);
