#include "model/mapping.h"

#include <glib/gi18n-lib.h>

static const StkField fields[] = {
    {STK_FIELD(StkMappingRule, heading, TEXT), .label = N_("Heading"), .required = TRUE,
     .help = N_("The column’s heading in the file.")},
    {STK_FIELD(StkMappingRule, table, TEXT), .label = N_("Table"),
     .help = N_("The table that the rule holds for; if empty, any.")},
    {STK_FIELD(StkMappingRule, key, TEXT), .label = N_("Taken for"),
     .help = N_("What the column gives; if empty, what its heading says.")},
    {STK_FIELD(StkMappingRule, measure, TEXT), .label = N_("Measure"),
     .help = N_("What its numbers are in; if empty, what its heading says.")},
};

const StkRecordType stk_mapping_rule_type = {"mapping", sizeof(StkMappingRule), fields,
                                             G_N_ELEMENTS(fields)};

gboolean stk_mapping_rule_is_for(const StkMappingRule *rule, const char *heading)
{
    g_autofree char *own = g_utf8_casefold(rule->heading, -1),
                    *other = g_utf8_casefold(heading, -1);
    return g_str_equal(own, other);
}

void stk_mapping_set(GPtrArray *mapping, const char *table, const char *heading, const char *key,
                     const char *measure)
{
    StkMappingRule *rule = stk_record_new(&stk_mapping_rule_type);
    stk_set_text(&rule->heading, heading);
    stk_set_text(&rule->table, table);
    stk_set_text(&rule->key, key);
    stk_set_text(&rule->measure, measure);
    for (guint i = mapping->len; i-- > 0;) {
        const StkMappingRule *old = mapping->pdata[i];
        if (g_str_equal(old->table, rule->table) && stk_mapping_rule_is_for(old, rule->heading))
            g_ptr_array_remove_index(mapping, i);
    }
    if (*rule->key || *rule->measure)
        g_ptr_array_add(mapping, rule);
    else
        stk_record_free(rule);
}

void stk_mapping_set_all(GPtrArray *mapping, const GPtrArray *rules)
{
    for (guint i = 0; rules && i < rules->len; i++) {
        const StkMappingRule *rule = rules->pdata[i];
        stk_mapping_set(mapping, rule->table, rule->heading, rule->key, rule->measure);
    }
}
