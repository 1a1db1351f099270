/* One unit's cost curve and its rarer fields. */
#pragma once

#include "app/state/document.h"

#include <adwaita.h>

#define STK_TYPE_UNIT_PANE (stk_unit_pane_get_type())
G_DECLARE_FINAL_TYPE(StkUnitPane, stk_unit_pane, STK, UNIT_PANE, AdwBin)

/* Call again whenever the document changes. `index` may be -1. */
void stk_unit_pane_show(StkUnitPane *self, StkDocument *document, int index);
void stk_unit_pane_focus_field(StkUnitPane *self, const char *key);
