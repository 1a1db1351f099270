/* The list of what was lost between a case and another tool's files. `text` is as
 * stk_omissions_describe() writes it. */
#pragma once

#include <adwaita.h>

GtkWidget *stk_left_out_list_new(const char *text);
void stk_left_out_present(GtkWindow *window, const char *heading, const char *body,
                          const char *text);
