/* What a study comes to: its findings, its charts and its tables, in one scrolled column. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/state/view-state.h"

#define STK_TYPE_ANSWER_VIEW (stk_answer_view_get_type())
G_DECLARE_FINAL_TYPE(StkAnswerView, stk_answer_view, STK, ANSWER_VIEW, AdwBin)

void stk_answer_view_attach(StkAnswerView *self, StkController *controller);
/* Takes `answer`, which may be NULL. With NULL the view also returns to its top. */
void stk_answer_view_set_answer(StkAnswerView *self, StkAnswer *answer);
const StkAnswer *stk_answer_view_get_answer(StkAnswerView *self);
