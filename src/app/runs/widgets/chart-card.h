/* A chart on a card, under its title and a menu that saves it. Properties: "hint", a line beside
 * the title, and "most-height". */
#pragma once

#include "app/widgets/chart-view.h"

#define STK_TYPE_CHART_CARD (stk_chart_card_get_type())
G_DECLARE_FINAL_TYPE(StkChartCard, stk_chart_card, STK, CHART_CARD, GtkBox)

/* Takes `chart`. With NULL the card is hidden. */
void stk_chart_card_set_chart(StkChartCard *self, StkChart *chart);
/* Likewise, and an empty chart hides it too. */
void stk_chart_card_offer_chart(StkChartCard *self, StkChart *chart);
/* Keeps the chart low enough for its axis to be in sight in the scrolled page around it, under
 * `above` pixels of other things. */
void stk_chart_card_fit_page(StkChartCard *self, int above);
void stk_chart_card_set_hint(StkChartCard *self, const char *hint);
StkChartView *stk_chart_card_get_view(StkChartCard *self);

/* Puts a control beside the title. */
void stk_chart_card_add_tool(StkChartCard *self, GtkWidget *tool);
/* Puts a search entry and a menu for the order of rows beside the title. Set the view's state
 * first. */
void stk_chart_card_add_row_tools(StkChartCard *self);
