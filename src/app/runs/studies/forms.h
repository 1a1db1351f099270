/* What a kind of study may add to the window. Without an entry it gets a form made from its
 * parameters, and a page made from its answer. */
#pragma once

#include "app/runs/control/controller.h"

/* What the dialog will begin the study with. It owns all of them. */
typedef struct {
    const StkStudyKind *kind;
    StkCase *input;
    StkOptions *options;
    gpointer parameters; /* the defaults, or those of an earlier study */
    gboolean is_repeat;  /* of that study */
    char *name;          /* the kind's label, unless the form knows better */
} StkStudyDraft;

/* Every function may be NULL. */
typedef struct {
    const char *kind;
    /* Goes above the solving options. It may change the draft. */
    GtkWidget *(*new_form)(StkStudyDraft *draft);
    /* Puts what the form holds into the draft. It need set no error if the form shows the fault. */
    gboolean (*read_form)(GtkWidget *form, StkStudyDraft *draft, GError **error);
    /* Goes at the top of the result. The answer outlasts it. */
    GtkWidget *(*new_headline)(const StkAnswer *answer);
} StkStudyForms;

extern const StkStudyForms stk_risk_forms, stk_sweep_forms, stk_trials_forms;

const StkStudyForms *stk_study_forms(const StkStudyKind *kind); /* never NULL */
