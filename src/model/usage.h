/* A re-plan has only what the hours before it have left of the limits on the week. */
#pragma once

#include "model/case.h"

double stk_profile_amount_used(const StkProfile *profile, const char *name, StkUsageKind kind);
/* A limit whose window is under way is split. The rest of that window keeps the name, and the later
 * windows get this one. */
char *stk_later_windows_name(const char *name);

/* Whether the profile is a re-plan for which the function below would change the fleet. */
gboolean stk_usage_applies(const StkFleet *fleet, const StkProfile *profile);
/* Leaves a re-plan's fleet what remains of its limits, and renumbers their periods. */
void stk_usage_resolve(StkFleet *fleet, StkProfile *profile);
