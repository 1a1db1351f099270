#include "io/case/mapping.h"

#include "io/case/grid.h"
#include "io/fail.h"
#include "io/text/words.h"
#include "model/lanes.h"

/* Cuts "pmax (kW)" short before its brackets, and returns what is in them. */
static const char *cut_measure(char *target)
{
    gsize length = strlen(target);
    if (length == 0 || target[length - 1] != ')')
        return "";
    char *open = target + length - 1;
    for (int depth = 1; open > target && depth > 0;) {
        open--;
        depth += (*open == ')') - (*open == '(');
    }
    if (*open != '(')
        return "";
    *open = target[length - 1] = '\0';
    g_strchomp(target);
    return g_strstrip(open + 1);
}

gboolean stk_mapping_add(GPtrArray *mapping, const char *text, GError **error)
{
    const char *equals = g_utf8_validate(text, -1, NULL) ? strrchr(text, '=') : NULL;
    g_autofree char *excerpt = stk_excerpt(text);
    g_autofree char *left = g_strstrip(g_strndup(text, equals ? equals - text : 0));
    g_autofree char *key = g_strstrip(g_strdup(equals ? equals + 1 : ""));
    if (!*left || !*key)
        return STK_BAD_INPUT(error, _("“%s” is not a mapping such as “Leistung=pmax (kW)”."),
                             excerpt);
    const char *measure = cut_measure(key), *heading = left;
    g_auto(GStrv) halves = g_strsplit(measure, ":", 2);
    for (char **half = halves; *half; half++)
        if (!stk_measure_parse(*half, &(StkQuantity){0}))
            return STK_BAD_INPUT(error, _("“%s”: “%s” is not a known measure."), excerpt, *half);

    g_autofree char *table = g_strndup(left, strcspn(left, ":"));
    gboolean has_table = left[strlen(table)] && stk_table_kind_find(table) >= 0;
    if (has_table)
        heading = g_strchug(left + strlen(table) + 1);
    stk_mapping_set(mapping, has_table ? table : "", heading, key, measure);
    return TRUE;
}

static gboolean applies(const StkMappingRule *rule, int kind)
{
    gboolean names_table = stk_table_kind_find(rule->key) >= 0;
    if (kind < 0)
        return !*rule->table && (names_table || g_str_equal(rule->key, STK_MAPPING_IGNORE));
    if (*rule->table)
        return g_str_equal(rule->table, stk_tables[kind].key);
    /* A rule for any table holds for those that have its key. */
    return !*rule->key || g_str_equal(rule->key, STK_MAPPING_IGNORE) ||
           stk_vocabulary_field(stk_table_kind_vocabulary(kind), rule->key) ||
           (kind == STK_TABLE_PERIODS &&
            (strchr(rule->key, ':') || g_str_equal(rule->key, "co2_price")));
}

static const StkMappingRule *find_rule(const StkReadOptions *options, int kind, const char *heading)
{
    const GPtrArray *mappings[] = {options->mapping, options->remembered};
    for (gsize m = 0; m < G_N_ELEMENTS(mappings); m++) {
        for (guint i = mappings[m] ? mappings[m]->len : 0; i-- > 0;) {
            const StkMappingRule *rule = mappings[m]->pdata[i];
            if (stk_mapping_rule_is_for(rule, heading) && applies(rule, kind))
                return rule;
        }
    }
    return NULL;
}

const StkMappingRule *stk_mapping_find(const StkReadOptions *options, int kind, const char *heading)
{
    const StkMappingRule *rule = find_rule(options, kind, heading);
    const char *open = strpbrk(heading, "([");
    if (rule || !open || kind < 0 || (!options->mapping && !options->remembered) ||
        !stk_measure_parse(open, &(StkQuantity){0}))
        return rule;
    /* "MEL=pmax" is for "MEL (MW)" too. A rule's own measure must not replace one it has not seen.
     */
    g_autofree char *name = g_strchomp(g_strndup(heading, open - heading));
    rule = find_rule(options, kind, name);
    return rule && !*rule->measure && !g_str_equal(rule->key, STK_MAPPING_IGNORE) ? rule : NULL;
}

static void target_clear(gpointer data)
{
    g_free(((StkColumnTarget *)data)->key);
    g_free(((StkColumnTarget *)data)->label);
}

/* Takes the texts. */
static void add_target(GArray *targets, char *key, char *label, const StkField *field)
{
    StkColumnTarget target = {key, label, field};
    for (guint i = 0; i < targets->len; i++) {
        if (g_str_equal(g_array_index(targets, StkColumnTarget, i).key, key)) {
            target_clear(&target);
            return;
        }
    }
    g_array_append_val(targets, target);
}

static void add_series_targets(GArray *targets, const StkCase *input, const char *heading)
{
    const StkProfile *profile = input->profile;
    for (int lane = STK_N_SERIES; lane < stk_profile_n_lanes(profile); lane++)
        add_target(targets, stk_profile_lane_key(profile, lane),
                   stk_profile_lane_title(profile, lane),
                   stk_profile_lane_field(profile, input->fleet, lane));
    const char *after = strchr(heading, ':') ? strchr(heading, ':') + 1 : heading;
    g_autofree char *name = g_strstrip(g_strndup(after, strcspn(after, "([@")));
    if (*name)
        add_target(targets, g_strconcat(STK_RENEWABLE_PREFIX, name, NULL),
                   g_strdup(_("New renewable")), &stk_series_fields[STK_SERIES_LOSSES]);
    g_autoptr(GArray) slots = stk_list_series_slots(input->fleet, profile);
    for (guint i = 0; i < slots->len; i++) {
        const StkSeriesSlot *slot = &g_array_index(slots, StkSeriesSlot, i);
        const char *key = slot->field->key;
        add_target(targets, g_strconcat(key, *slot->name ? ":" : NULL, slot->name, NULL),
                   stk_named_series_label(input->fleet, key, slot->name), slot->field);
    }
}

GArray *stk_list_column_targets(const StkCase *input, StkTableKind kind, const char *heading)
{
    GArray *targets = g_array_new(FALSE, FALSE, sizeof(StkColumnTarget));
    g_array_set_clear_func(targets, target_clear);
    const GPtrArray *fields = stk_vocabulary_fields(stk_table_kind_vocabulary(kind));
    for (guint i = 0; i < fields->len; i++) {
        const StkField *field = fields->pdata[i];
        add_target(targets, g_strdup(field->key), g_strdup(_(field->label)), field);
    }
    if (kind == STK_TABLE_PERIODS)
        add_series_targets(targets, input, heading);
    return targets;
}
