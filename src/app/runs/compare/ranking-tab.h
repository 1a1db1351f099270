/* Every run of the project in a table, best first, and those that are ticked in a bar chart. */
#pragma once

#include "app/runs/control/controller.h"
#include "chart/kinds.h"

#define STK_TYPE_RANKING_TAB (stk_ranking_tab_get_type())
G_DECLARE_FINAL_TYPE(StkRankingTab, stk_ranking_tab, STK, RANKING_TAB, AdwBin)

void stk_ranking_tab_attach(StkRankingTab *self, StkController *controller);
void stk_ranking_tab_set_money(StkRankingTab *self, StkMoney money); /* what to rank by */
