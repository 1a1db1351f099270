/* A first guess at the state in which a fleet enters a profile. */
#pragma once

#include "app/state/shell.h"

/* Whether the current profile says nothing of any unit, so that all would begin off and cold. */
gboolean stk_initial_state_is_missing(StkDocument *document);
/* Has the cheapest units already running, as many as the first period needs. It is an undo step. */
void stk_estimate_initial_state(StkShell *shell);
