/* Changes of name, and removals, that whatever refers to the row follows. */
#pragma once

#include "model/project.h"
#include "model/tables.h"

void stk_project_rename_row(StkProject *project, StkTableKind kind, int row, const char *name);
/* Takes its states, series and availability with it, and leaves it out of lists of members. The
 * stations above a station that is removed then feed the one below it. */
void stk_project_remove_row(StkProject *project, StkTableKind kind, int row);
/* Once a renewable of that profile has been renamed, or removed if `name` is NULL. */
void stk_project_follow_renewable(StkProject *project, int profile, const char *old_name,
                                  const char *name);
