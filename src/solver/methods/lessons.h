/* Correcting the estimate by what exact dispatches show. No other thread may be working on drafts
 * meanwhile. */
#pragma once

#include "solver/dispatch.h"
#include "solver/methods/draft.h"

StkLessons *stk_lessons_new(const StkRules *rules);
void stk_lessons_free(StkLessons *lessons);
void stk_lessons_forget_margins(StkLessons *lessons, const StkRules *rules);

/* For a draft without violation that has no dispatch: widens a margin so that it has one. */
void stk_lessons_learn_failure(StkLessons *lessons, const StkDraft *draft,
                               const StkWorkspace *work);
/* For a scored draft whose exact dispatch is `schedule`: charges what the estimate missed of `loss`
 * to the units that ramps or zones kept from following the price. */
void stk_lessons_learn_cost(StkLessons *lessons, const StkDraft *draft, const StkSchedule *schedule,
                            const StkPrices *prices, double loss);
