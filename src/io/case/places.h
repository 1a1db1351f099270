/* Where the values of a case came from, so that a finding can name its file, row and column. */
#pragma once

#include "io/case/case-tables.h"
#include "io/files.h"
#include "model/validate.h"

/* `source` names the case as a whole. In a document (XML or JSON) places are lines, not rows. */
StkPlaces *stk_places_new(const char *source, gboolean is_document);
void stk_places_free(StkPlaces *places);

/* `places` may be NULL in these. */
void stk_places_set_source(StkPlaces *places, StkTableKind kind, const char *source);
/* The rows that follow come from another source. Once for each table, at most. */
void stk_places_continue_table(StkPlaces *places, StkTableKind kind);
void stk_places_add_row(StkPlaces *places, StkTableKind kind, int line);
/* What the file calls a key, and the line that holds it if that is the same for every row. */
void stk_places_add_key(StkPlaces *places, StkTableKind kind, const char *key, const char *heading,
                        int line);
gboolean stk_places_has_key(const StkPlaces *places, StkTableKind kind, const char *key);

/* Each adds the line of the calendar's next entry. The second is for a row that leaves a profile,
 * and adds its line only if `is_first`. */
void stk_places_add_calendar_entry(StkPlaces *places, int line);
void stk_places_move_to_calendar(StkPlaces *places, const char *profile, int row,
                                 gboolean is_first);

/* The places of one profile of a project, owned by `places`. */
StkPlaces *stk_places_add_profile(StkPlaces *places, const char *name);

/* "units.csv, row 3, column Pmax (MW): cause". */
char *stk_places_describe(const StkPlaces *places, const char *profile, const StkFinding *finding);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkPlaces, stk_places_free)
