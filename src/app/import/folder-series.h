/* The series of the profile's days, from a folder of RTS-GMLC or PyPSA. */
#pragma once

#include "app/state/shell.h"

/* If `path` is a table of such a folder and the profile has dates, asks whether to take the series
 * or that table, and returns TRUE. */
gboolean stk_folder_series_offer(StkShell *shell, GtkWindow *window, const char *path);
