/* The project's runs, newest first. Selecting one shows it. */
#pragma once

#include "app/runs/control/controller.h"

#define STK_TYPE_RUN_LIST (stk_run_list_get_type())
G_DECLARE_FINAL_TYPE(StkRunList, stk_run_list, STK, RUN_LIST, AdwBin)

void stk_run_list_attach(StkRunList *self, StkController *controller);
