/* The walk-through, which is built into the program so that it needs no browser and no network. */
#pragma once

#include <adwaita.h>

#define STK_TYPE_HELP_WINDOW (stk_help_window_get_type())
G_DECLARE_FINAL_TYPE(StkHelpWindow, stk_help_window, STK, HELP_WINDOW, AdwWindow)

void stk_help_window_present(GtkApplication *application); /* the one that is open, if any */
