/* Where the planner left off in a project that was closed without being saved again. The file says
 * where that was when it was saved; this remembers any later move, for this user. */
#pragma once

#include "model/week-records.h"

void stk_left_off_remember(const char *path, const char *etag, const StkLeftOff *left_off);
/* Changes `left_off` if something is remembered of this very version of the file. */
void stk_left_off_recall(const char *path, const char *etag, StkLeftOff *left_off);
