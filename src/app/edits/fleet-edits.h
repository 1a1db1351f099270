/* Changes to any table of the fleet, and to the series that give its columns by period. */
#pragma once

#include "model/project.h"
#include "model/tables.h"

/* A row to start from, named after the table and not yet part of it. */
gpointer stk_fleet_new_row(const StkFleet *fleet, const StkTableType *table);
/* `wish`, or it with the next number at its end, so that no row that it could be taken for has it.
 */
char *stk_fleet_free_name(const StkFleet *fleet, const StkTableType *table, const char *wish);
gboolean stk_fleet_name_is_taken(const StkFleet *fleet, const StkTableType *table,
                                 const char *name);
/* The names that a field may hold, as far as they can be listed; NULL if it refers to none. */
GStrv stk_fleet_list_referents(const StkFleet *fleet, const StkField *field);

/* Gives a row that is a copy of another that one's states and series, in every profile. */
void stk_project_copy_row_data(StkProject *project, const StkTableType *table, const char *original,
                               const char *copy);
/* Leaves the profile one state for each row of the table, in the table's order. */
void stk_profile_arrange_states(StkProfile *profile, const StkFleet *fleet,
                                const StkTableType *table);

/* Sets the periods from `first` and before `end` of the series KEY:NAME, which is added if need be,
 * and removed if that leaves it empty. */
void stk_profile_fill_named(StkProfile *profile, const char *key, const char *name, int first,
                            int end, double value);
/* The least and the greatest of its values in those periods, and how many cells are filled. */
typedef struct {
    double low, high;
    int n_filled;
} StkCellRange;

StkCellRange stk_profile_named_range(const StkProfile *profile, const char *key, const char *name,
                                     int first, int end);
/* "5.2", or "5.2 – 7.0"; NULL if no cell is filled. */
char *stk_cell_range_to_text(StkCellRange range, int least_decimals);
