/* A coloured strip with a sentence and buttons, which is hidden while it has nothing to say. */
#pragma once

#include <gtk/gtk.h>

#define STK_TYPE_NOTICE (stk_notice_get_type())
G_DECLARE_FINAL_TYPE(StkNotice, stk_notice, STK, NOTICE, GtkBox)

StkNotice *stk_notice_new(gboolean is_warning);
void stk_notice_set_text(StkNotice *self, const char *text); /* NULL hides it */
/* `label` has a mnemonic, and `action` is a detailed action name. */
GtkButton *stk_notice_add_button(StkNotice *self, const char *label, const char *action);
