/* Previews a file or a pasted table, lets the user correct how it is read, and takes it into the
 * project as one undoable step. */
#pragma once

#include "app/state/shell.h"
#include "io/table/table.h"

#define STK_TYPE_IMPORT_DIALOG (stk_import_dialog_get_type())
G_DECLARE_FINAL_TYPE(StkImportDialog, stk_import_dialog, STK, IMPORT_DIALOG, AdwWindow)

/* `path` may be a folder, whose files are then offered like the sheets of a workbook. */
void stk_import_dialog_present_file(StkShell *shell, const char *path);
void stk_import_dialog_present_table(StkShell *shell, StkTable *table); /* takes it */

/* Commits the document's draft, shows the place that it changed, and tells the user `news`. */
void stk_import_commit(StkShell *shell, int profile, const char *table, const char *column,
                       const char *news);
