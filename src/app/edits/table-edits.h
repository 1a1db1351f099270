/* A pasted or imported table with headings, worked into a project. */
#pragma once

#include "io/case/case-tables.h"
#include "model/project.h"

/* Unless `replace`, the table changes only what it has: rows with known names take its columns,
 * other rows are added, and series that it lacks are kept. The project's mapping is followed, and
 * takes the rules of `options`. On failure the project is unchanged. */
gboolean stk_project_take_table(StkProject *project, int profile_index, StkTableKind kind,
                                const StkTable *table, gboolean replace,
                                const StkReadOptions *options, StkReadLog *log, GError **error);

/* What such a table did, for a toast: "3 rows added" and the like. */
char *stk_project_describe_table(const StkProject *before, const StkProject *after, int profile,
                                 StkTableKind kind);
