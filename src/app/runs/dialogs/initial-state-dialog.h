/* The question before a new fleet's first run, so that its base load does not start from cold. */
#pragma once

#include "app/state/shell.h"

/* FALSE if there is nothing to ask. Otherwise `action` is activated again once the state is
 * settled. */
gboolean stk_ask_for_initial_state(StkShell *shell, const char *action);
