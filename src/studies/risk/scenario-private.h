/* What the files that build a scenario share. */
#pragma once

#include "studies/risk/scenario.h"

/* Memory that lasts as long as the scenario: a copy of `items`, or zeros if that is NULL. */
gpointer stk_scenario_keep(StkScenario *scenario, gconstpointer items, gsize size);
#define stk_scenario_copy(scenario, items, count)                                                  \
    stk_scenario_keep(scenario, items, sizeof *(items) * (count))
#define stk_scenario_new0(scenario, Type, count)                                                   \
    ((Type *)stk_scenario_keep(scenario, NULL, sizeof(Type) * (count)))

/* scenario-units.c. One or the other is called. */
void stk_scenario_hold_units(StkScenario *scenario, const guint8 *on, StkEase ease);
void stk_scenario_free_units(StkScenario *scenario);
/* After the units and the renewables. */
void stk_scenario_change_limits(StkScenario *scenario, gboolean is_open, StkEase ease);

/* scenario-stores.c. */
void stk_scenario_change_stores(StkScenario *scenario, StkEase ease);
