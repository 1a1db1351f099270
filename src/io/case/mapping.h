/* The user's own word on what a column, a sheet or a file holds. */
#pragma once

#include "io/case/case-tables.h"
#include "model/mapping.h"

/* Adds a rule from "[TABLE:]HEADING=KEY (MEASURE)", in which the key or the measure may be left
 * out. A KEY that is the name of a table maps a sheet or a file. */
gboolean stk_mapping_add(GPtrArray *mapping, const char *text, GError **error);
/* The rule for a heading in a table of that kind, or with a kind of -1 for a sheet or a file; NULL
 * if there is none. */
const StkMappingRule *stk_mapping_find(const StkReadOptions *options, int kind,
                                       const char *heading);

/* What a column can be mapped to. */
typedef struct {
    char *key, *label;
    const StkField *field;
} StkColumnTarget;

/* An array of StkColumnTarget. A column of the periods can become a renewable named `heading`. */
GArray *stk_list_column_targets(const StkCase *input, StkTableKind kind, const char *heading);
