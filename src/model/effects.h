/* Inputs that change no schedule, because others override them or give them nothing to act on. */
#pragma once

#include "model/case.h"

/* Whether a column or a setting is an outage rate or a forecast error, which only draws use. */
gboolean stk_is_risk_key(const char *key);
gboolean stk_unit_has_running_cost(const StkUnit *unit); /* in any form */

/* Why the unit's own fields leave this one without effect, as the end of a sentence such as "there
 * is a cost curve"; NULL if they do not. */
const char *stk_unit_why_idle(const StkUnit *unit, const char *key);
/* The same for any field of a row or of the settings, within the whole case. */
const char *stk_field_why_idle(const StkCase *input, gconstpointer record, const StkField *field);

/* A sentence for each value that `after` has changed to no effect. The array owns them. */
GPtrArray *stk_case_idle_edits(const StkCase *before, const StkCase *after);
