/* A study solves one case many times, as numbered pieces of work. This is what a project keeps of
 * it; src/studies knows what the pieces mean. */
#pragma once

#include "model/run.h"

#define STK_MAX_PIECES 1000000

/* Nothing changes once it is shared, so it may be read on any thread. */
typedef struct {
    char *kind;     /* "risk", "sweep", "trials" or "roll" */
    StkCase *input; /* with the options, the parameters and `given`, it decides every piece */
    StkOptions *options;
    GStrv parameters; /* the kind's own, as "key=value" */
    GVariant *given;  /* the packed run that the study is about; may be NULL */
    gint64 created;   /* Unix time */
    char *version;    /* of the Stoker that began it */

    int n_pieces;
    GVariant **pieces; /* NULL where one is not done */
    double seconds;    /* spent on the pieces, summed over those that ran side by side */
} StkStudy;

/* Copies the case and the options. It has no parameters and no pieces yet. */
StkStudy *stk_study_new(const char *kind, const StkCase *input, const StkOptions *options);
/* Makes room for that many pieces, and drops those that it had. */
void stk_study_reset(StkStudy *study, int n_pieces);
/* A study of one's own to add pieces to. Those that are done are shared. */
StkStudy *stk_study_copy(const StkStudy *study);
StkStudy *stk_study_ref(const StkStudy *study);
void stk_study_unref(StkStudy *study);

int stk_study_n_done(const StkStudy *study);
gboolean stk_study_is_finished(const StkStudy *study);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkStudy, stk_study_unref)
