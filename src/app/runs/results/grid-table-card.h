/* A table about the grid on a card, under its title and its summary. */
#pragma once

#include "app/widgets/sheet.h"
#include "chart/network/wording.h"

#define STK_TYPE_GRID_TABLE_CARD (stk_grid_table_card_get_type())
G_DECLARE_FINAL_TYPE(StkGridTableCard, stk_grid_table_card, STK, GRID_TABLE_CARD, GtkBox)

/* Takes `table`. */
void stk_grid_table_card_set_table(StkGridTableCard *self, StkGridTable *table);
const StkGridTable *stk_grid_table_card_get_table(StkGridTableCard *self);
StkSheet *stk_grid_table_card_get_sheet(StkGridTableCard *self);
