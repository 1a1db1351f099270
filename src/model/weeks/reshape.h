/* Changes to what a profile is called, and to when it begins and ends. */
#pragma once

#include "model/project.h"

/* Its runs are replaced by ones that have the new name, so that they stay its runs. */
void stk_project_rename_profile(StkProject *project, int profile, const char *name);
/* Gives a profile another start. If it had dates, its own availability keeps them, a length of
 * whole days stays that across a clock change, and its values are marked as copied. */
void stk_profile_move(StkProfile *profile, gint64 start);
/* Keeps the week, and runs on for that long after it. New periods are filled as in forecast.h. */
gboolean stk_project_set_look_ahead(StkProject *project, int profile, double hours, GError **error);
