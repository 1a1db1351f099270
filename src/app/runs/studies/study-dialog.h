/* Setting up a study of the current profile. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_STUDY_DIALOG (stk_study_dialog_get_type())
G_DECLARE_FINAL_TYPE(StkStudyDialog, stk_study_dialog, STK, STUDY_DIALOG, AdwWindow)

/* `earlier` may be NULL; otherwise the form begins with its parameters and options. */
void stk_study_dialog_present(StkController *controller, const StkStudyKind *kind,
                              const StkStudy *earlier);
