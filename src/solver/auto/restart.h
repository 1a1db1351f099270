/* The prices and cuts of one solve, kept as plain numbers so that the next can begin from them.
 * They are only a place to begin: cuts are made again from the new problem, so the bound stays
 * true. */
#pragma once

#include "solver/auto/campaign.h"

GArray *stk_restart_save(const StkCampaign *campaign);
/* FALSE if `saved`, which may be NULL, is of a problem of another shape. */
gboolean stk_restart_load(StkCampaign *campaign, const GArray *saved);
