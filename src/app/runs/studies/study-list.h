/* The project's studies, the newest first. Choosing one shows it. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/runs/control/wording.h"

#define STK_TYPE_STUDY_LIST (stk_study_list_get_type())
G_DECLARE_FINAL_TYPE(StkStudyList, stk_study_list, STK, STUDY_LIST, AdwBin)

void stk_study_list_attach(StkStudyList *self, StkController *controller);

/* Running, waiting, stopped or out of date; no text for a study that is finished and current. */
StkBadge stk_study_badge(StkController *controller, const StkStudy *study);
char *stk_study_describe_origin(const StkStudy *study); /* kind, profile and date */
