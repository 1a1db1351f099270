/* Keeps a copy of a document's unsaved changes, so that a crash loses only seconds of work. The
 * copy is locked while its keeper lives; one that is not locked is a leftover. */
#pragma once

#include "app/state/document.h"

#define STK_TYPE_RECOVERY (stk_recovery_get_type())
G_DECLARE_FINAL_TYPE(StkRecovery, stk_recovery, STK, RECOVERY, GObject)

/* Writes the copy on a thread, at most `delay_ms` after a change, and removes it when the document
 * is saved. Signal "failed" (const char *why), once for each spell of failures. */
StkRecovery *stk_recovery_new(StkDocument *document, guint delay_ms);
/* Removes the copy and keeps no more: the user has chosen to leave. */
void stk_recovery_discard(StkRecovery *self);

typedef struct {
    char *id, *name;
    gint64 time; /* of the last change, as Unix time */
} StkLeftover;

GPtrArray *stk_leftovers_list(void); /* owns its StkLeftover items, the latest first */
void stk_leftover_remove(const char *id);
/* Puts a leftover into the document, as unsaved changes to the file that it came from. */
gboolean stk_recovery_restore(StkRecovery *self, const char *id, GError **error);
