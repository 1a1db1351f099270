/* Says that the project's file holds runs or studies that are not shown, and offers to remove them.
 */
#pragma once

#include "app/state/document.h"

#include <gtk/gtk.h>

GtkWidget *stk_failed_runs_notice_new(StkDocument *document);
