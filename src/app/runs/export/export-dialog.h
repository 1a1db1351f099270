/* Chooses the runs, sections and paper of a report, shows its pages, and exports or prints it. */
#pragma once

#include "app/runs/control/controller.h"
#include "app/state/view-state.h"

#define STK_TYPE_EXPORT_DIALOG (stk_export_dialog_get_type())
G_DECLARE_FINAL_TYPE(StkExportDialog, stk_export_dialog, STK, EXPORT_DIALOG, AdwWindow)

/* It begins with the compared pair on the Compare page, and elsewhere with the run on show. The
 * project must have a run. `state` gives the order of rows, and the period of maps. */
void stk_export_dialog_present(StkController *controller, StkViewState *state,
                               gboolean for_printing);
