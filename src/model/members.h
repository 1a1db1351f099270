/* The `members` of a limit or a reserve product: entries such as "G1; fuel=Gas; area=North". */
#pragma once

#include "model/case.h"

/* Which entries fit which resources. These are numbered as in StkProblem's `assets`: units,
 * renewables, and then the rows of each other table that gives power. */
typedef struct StkRoster StkRoster;

StkRoster *stk_roster_new(const StkCase *input); /* which need not be valid */
void stk_roster_free(StkRoster *roster);
/* From each entry that fits anything to the numbers, a GArray of ints, of what it fits. */
GHashTable *stk_roster_entries(const StkRoster *roster);
/* For each resource, whether it belongs. Free with g_free(). */
guint8 *stk_roster_select(const StkRoster *roster, const char *members);

/* The entries, without the spaces around them and with "Fuel = Gas" as "fuel=Gas". */
GStrv stk_members_split(const char *members);
/* `members` with the entry `old_entry` replaced, or left out if `entry` is NULL. */
char *stk_members_replace(const char *members, const char *old_entry, const char *entry);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(StkRoster, stk_roster_free)
