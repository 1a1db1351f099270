/* What the planner has said that the columns of their files mean. A project keeps these rules for
 * the next file with the same headings. */
#pragma once

#include "model/record.h"

#define STK_MAPPING_IGNORE "ignore" /* in place of a key */

typedef struct {
    StkRecord record;
    char *heading; /* as in the file, or "#3" for the third column */
    char *table;   /* such as "units"; empty for any */
    char *key;     /* such as "pmax"; empty to go by the heading */
    char *measure; /* such as "kW"; empty likewise */
} StkMappingRule;

extern const StkRecordType stk_mapping_rule_type;

/* In any letter case. */
gboolean stk_mapping_rule_is_for(const StkMappingRule *rule, const char *heading);
/* Replaces the rule for that table and heading in an array of records, or with neither a key nor a
 * measure removes it. */
void stk_mapping_set(GPtrArray *mapping, const char *table, const char *heading, const char *key,
                     const char *measure);
/* The same for each of `rules`, which may be NULL. */
void stk_mapping_set_all(GPtrArray *mapping, const GPtrArray *rules);
