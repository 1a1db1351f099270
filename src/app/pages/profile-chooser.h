/* Chooses the current profile, with a menu to add, duplicate, rename and delete profiles. */
#pragma once

#include "app/state/shell.h"

#define STK_TYPE_PROFILE_CHOOSER (stk_profile_chooser_get_type())
G_DECLARE_FINAL_TYPE(StkProfileChooser, stk_profile_chooser, STK, PROFILE_CHOOSER, AdwBin)

GtkWidget *stk_profile_chooser_new(StkShell *shell);
