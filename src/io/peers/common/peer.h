/* What the readers of other tools' files share: the case that is being built, the list of what is
 * left out, and the first error. After an error every function here still returns something safe
 * to use, so a reader checks for one only where it would otherwise waste time. */
#pragma once

#include "io/fail.h"
#include "io/peers/common/omissions.h"
#include "io/reading.h"
#include "model/case.h"
#include "model/sizes.h"
#include "model/tables.h"

typedef struct {
    const char *path; /* of the file, or of the folder that holds the tables */
    char *source;     /* the same, for messages */
    StkReadOptions options;
    StkReadLog *log; /* may be NULL */
    GError *error;

    StkCase *input; /* it has no periods until stk_peer_set_periods() */
    int n_periods;
    double step; /* hours */
    GPtrArray *omissions;

    GHashTable *names;  /* that resources, lines and links have taken */
    GHashTable *buses;  /* name to StkBus */
    GHashTable *series; /* "KEY:NAME" to StkNamedSeries */
    gsize n_bytes;      /* read from the folder so far */
} StkPeer;

StkPeer *stk_peer_new(const char *path, const StkReadOptions *options, StkReadLog *log);
void stk_peer_free(StkPeer *peer);
/* The case, with what was left out in its settings; or else the error. */
StkCase *stk_peer_finish(StkPeer *peer, GError **error);

/* Sets the error unless there is one. `place` may be NULL for the source as a whole. Returns
 * FALSE. */
gboolean stk_peer_fail(StkPeer *peer, StkErrorCode code, const char *place, const char *format, ...)
    G_GNUC_PRINTF(4, 5);
/* The same with an error from elsewhere, which it takes. `place` may be NULL if that names one. */
gboolean stk_peer_take_error(StkPeer *peer, const char *place, GError *error);
void stk_peer_omit(StkPeer *peer, StkBearing bearing, const char *sentence, const char *name);

gboolean stk_peer_set_periods(StkPeer *peer, double n_periods, double step_minutes);
/* Whether another tool's step is one that Stoker can have. */
gboolean stk_step_is_usable(double minutes);

/* Fails if that many rows of that kind are too many, alone or with the periods. */
void stk_peer_check_count(StkPeer *peer, StkTableKind kind, guint count);
/* A new row of the fleet. If the name is taken, the kind of row is added to it. */
gpointer stk_peer_add_row(StkPeer *peer, StkTableKind kind, const char *name);
/* With cells of 0. It may be used even after an error. */
StkRenewable *stk_peer_add_renewable(StkPeer *peer, const char *name, const char *bus);
/* The state of a row that has none yet. */
gpointer stk_peer_add_state(StkPeer *peer, StkTableKind kind, const char *name);
/* A reactance of 0 becomes a very small one. NULL for a line from a bus to itself. */
StkLine *stk_peer_add_line(StkPeer *peer, const char *name, const char *from, const char *to,
                           double reactance);
/* Joins networks that nothing connects by links that carry nothing, so that each balances alone. */
void stk_peer_join_islands(StkPeer *peer);
/* Appends an entry to a list of members. */
void stk_add_member(GString *members, const char *name);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPeer, stk_peer_free)
