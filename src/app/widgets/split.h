/* Holds a chart and then its table: side by side in a wide window, else the chart above. */
#pragma once

#include <gtk/gtk.h>

#define STK_TYPE_SPLIT (stk_split_get_type())
G_DECLARE_FINAL_TYPE(StkSplit, stk_split, STK, SPLIT, GtkWidget)
