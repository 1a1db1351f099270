/* A search entry and a menu that sort, group, filter and fold the rows of charts of units. */
#pragma once

#include "app/widgets/chart-view.h"

#define STK_TYPE_ROW_TOOLS (stk_row_tools_get_type())
G_DECLARE_FINAL_TYPE(StkRowTools, stk_row_tools, STK, ROW_TOOLS, GtkBox)

/* They work on the row order of `state`. Enter in the entry goes to the first unit in `view`, which
 * may be NULL. Without `has_schedule` the menu speaks of availability and not of running. */
void stk_row_tools_attach(StkRowTools *self, StkViewState *state, StkChartView *view,
                          gboolean has_schedule);
/* Puts the focus in the first search entry that is on show within `widget`; FALSE if there is none.
 */
gboolean stk_focus_search_in(GtkWidget *widget);
