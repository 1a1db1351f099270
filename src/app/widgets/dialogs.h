/* What every dialog does, without having to ask for it. */
#pragma once

#include <gtk/gtk.h>

/* From now on each modal dialog opens no larger than its parent, and Enter confirms it wherever the
 * focus is, except on another button, in a menu, in a cell or in a text of several lines. Its
 * confirming button is its default widget or else its suggested or destructive action. */
void stk_dialogs_install_manners(void);
