/* Whole tables that are pasted on a page. */
#pragma once

#include "app/state/shell.h"

/* Takes in pasted text if it is a table with headings; otherwise returns FALSE. */
gboolean stk_import_paste_table(StkShell *shell, const char *text);
