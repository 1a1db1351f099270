/* Choices that are made before a market file is seen: options, mapping rules, and what a project
 * remembers of the last file with the same headings. */
#include "io/market/market-private.h"

#include "io/fail.h"
#include "io/text/words.h"
#include "model/mapping.h"

#define NO_COLUMN "-"

/* The rules of one kind of file have a table of their own, which is named after its headings. Those
 * of periods and days are left out, since they change with the week. */
static char *kind_of_file(const StkMarketLayout *layout)
{
    g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);
    for (int c = 0; c < (layout->day_columns > 0 ? layout->value_column + !layout->dates_across
                                                 : layout->n_columns);
         c++)
        g_checksum_update(sum, (const guchar *)layout->columns[c].heading,
                          (gssize)strlen(layout->columns[c].heading) + 1);
    return g_strdup_printf("market-%.8s", g_checksum_get_string(sum));
}

static const StkMappingRule *find_rule(const GPtrArray *mapping, const char *kind,
                                       const char *heading)
{
    for (guint i = 0; mapping && i < mapping->len; i++) {
        const StkMappingRule *rule = mapping->pdata[i];
        if (g_str_equal(rule->table, kind) && stk_mapping_rule_is_for(rule, heading))
            return rule;
    }
    return NULL;
}

/* What a choice stands at, as text. An area is remembered by its column instead. */
static char *describe_choice(const StkMarketLayout *layout, StkMarketChoice choice)
{
    const int columns[] = {
        [STK_CHOOSE_TIME_COLUMN] = layout->time_column,
        [STK_CHOOSE_HOUR_COLUMN] = layout->hour_column,
        [STK_CHOOSE_COLUMN] = layout->day_columns > 0 ? -1 : layout->value_column,
    };
    if (choice < G_N_ELEMENTS(columns))
        return g_strdup(columns[choice] >= 0 ? layout->columns[columns[choice]].heading
                                             : NO_COLUMN);
    if (choice == STK_CHOOSE_SLOT)
        return g_strdup_printf("%d", layout->slot_minutes);
    if (choice == STK_CHOOSE_STAMP)
        return g_strdup(stk_stamp_choices[layout->stamp].key);
    if (choice == STK_CHOOSE_SKIPPED_HOUR)
        return g_strdup(stk_skipped_hour_choices[layout->skipped_hour].key);
    return g_strdup(choice == STK_CHOOSE_ZONE && layout->time_zone ? layout->time_zone : "");
}

/* The heading of the values, with the keys that pick their rows. */
static char *name_of_series(const StkMarketLayout *layout)
{
    GString *name =
        g_string_new(layout->dates_across ? "" : layout->columns[layout->value_column].heading);
    for (int k = 0; k < layout->n_keys; k++)
        if (layout->keys[k].value)
            g_string_append_printf(name, " / %s", layout->keys[k].value);
    return g_string_free(name, FALSE);
}

/* Only what differs from the guess is kept, so that a file that says otherwise is still believed.
 */
void stk_market_remember(const StkMarketLayout *layout, const StkTable *table, const char *lane_key,
                         GPtrArray *mapping)
{
    g_autoptr(StkMarketLayout) guess = stk_market_guess(table, NULL, NULL);
    g_autofree char *kind = kind_of_file(layout), *series = name_of_series(layout);
    for (StkMarketChoice choice = 0; choice < STK_N_MARKET_CHOICES; choice++) {
        g_autofree char *option = g_strconcat("--", stk_market_choice_keys[choice], NULL);
        g_autofree char *chosen = describe_choice(layout, choice),
                        *guessed = describe_choice(guess, choice);
        gboolean differs = !g_str_equal(chosen, guessed);
        stk_mapping_set(mapping, kind, option, differs ? chosen : "", "");
        if (differs)
            stk_market_choose(guess, table, choice, g_str_equal(chosen, NO_COLUMN) ? "" : chosen,
                              NULL);
    }
    for (int c = 0; c < layout->n_columns; c++) {
        int key = stk_market_key_of(layout, c);
        g_autofree char *option = g_strconcat("--area ", layout->columns[c].heading, NULL);
        stk_mapping_set(mapping, kind, option,
                        key >= 0 && layout->keys[key].value ? layout->keys[key].value : "", "");
    }
    stk_mapping_set(mapping, kind, "--dates",
                    layout->date_order ? stk_date_order_choices[layout->date_order].key : "", "");
    stk_mapping_set(mapping, kind, "--decimal",
                    layout->decimal_mark != guess->decimal_mark
                        ? stk_decimal_mark_choices[layout->decimal_mark].key
                        : "",
                    "");
    stk_mapping_set(mapping, kind, series, lane_key, layout->measure ? layout->measure : "");
}

const char *stk_market_recall_series(StkMarketLayout *layout, const GPtrArray *mapping)
{
    g_clear_pointer(&layout->measure, g_free);
    if (layout->value_column < 0)
        return NULL;
    g_autofree char *kind = kind_of_file(layout), *series = name_of_series(layout);
    const StkMappingRule *rule = find_rule(mapping, kind, series);
    if (rule && *rule->measure)
        layout->measure = g_strdup(rule->measure);
    return rule && *rule->key ? rule->key : NULL;
}

static int recall_among(const StkChoice *choices, const StkMappingRule *rule, int otherwise)
{
    for (int i = 0; rule && choices[i].key; i++)
        if (g_str_equal(choices[i].key, rule->key))
            return i;
    return otherwise;
}

/* An area is taken over even if this file lacks it, so that no other is read in its place. */
static void recall_areas(StkMarketLayout *layout, const GPtrArray *mapping, const char *kind)
{
    for (int c = 0; c < layout->n_columns; c++) {
        g_autofree char *option = g_strconcat("--area ", layout->columns[c].heading, NULL);
        const StkMappingRule *rule = find_rule(mapping, kind, option);
        int key = stk_market_key_of(layout, c);
        if (rule && key < 0 && layout->n_keys < STK_MAX_MARKET_KEYS)
            layout->keys[key = layout->n_keys++] = (StkMarketKey){c};
        if (rule && key >= 0)
            stk_set_text(&layout->keys[key].value, rule->key);
    }
}

void stk_market_recall(StkMarketLayout *layout, const StkTable *table,
                       const StkReadOptions *options)
{
    const GPtrArray *mapping = options->remembered;
    g_autofree char *kind = kind_of_file(layout);
    for (guint i = 0; mapping && i < mapping->len; i++)
        layout->is_recalled |=
            g_str_equal(((const StkMappingRule *)mapping->pdata[i])->table, kind);
    if (!layout->is_recalled)
        return;
    for (StkMarketChoice choice = 0; choice < STK_N_MARKET_CHOICES; choice++) {
        g_autofree char *option = g_strconcat("--", stk_market_choice_keys[choice], NULL);
        const StkMappingRule *rule = find_rule(mapping, kind, option);
        if (rule && (choice != STK_CHOOSE_ZONE || !options->time_zone || !*options->time_zone))
            stk_market_choose(layout, table, choice,
                              g_str_equal(rule->key, NO_COLUMN) ? "" : rule->key, NULL);
    }
    recall_areas(layout, mapping, kind);
    if (!layout->date_order)
        layout->date_order = recall_among(stk_date_order_choices,
                                          find_rule(mapping, kind, "--dates"), STK_DATES_DETECT);
    if (!layout->decimal_mark)
        layout->decimal_mark = recall_among(
            stk_decimal_mark_choices, find_rule(mapping, kind, "--decimal"), STK_DECIMAL_DETECT);
    stk_market_recall_series(layout, mapping);
}

static gboolean apply_rule(StkMarketLayout *layout, const StkTable *table,
                           const StkMappingRule *rule, GError **error)
{
    if (g_str_equal(rule->key, STK_MAPPING_IGNORE))
        return STK_BAD_INPUT(
            error, _("Only one column of a market file is read. Name that one, and not “%s”."),
            rule->heading);
    StkMarketChoice choice = stk_word_in(rule->key, "time|date") ? STK_CHOOSE_TIME_COLUMN
                             : g_str_equal(rule->key, "period")  ? STK_CHOOSE_HOUR_COLUMN
                                                                 : STK_CHOOSE_COLUMN;
    return stk_market_choose(layout, table, choice, rule->heading, error) &&
           (!*rule->measure ||
            stk_market_choose(layout, table, STK_CHOOSE_MEASURE, rule->measure, error));
}

static gboolean apply_answers(StkMarketLayout *layout, const StkTable *table,
                              const StkReadOptions *options, const StkMarketAnswers *answers,
                              GError **error)
{
    for (StkMarketChoice choice = 0; choice < STK_N_MARKET_CHOICES; choice++) {
        if (choice == STK_CHOOSE_MEASURE) {
            stk_market_recall_series(layout, options->remembered);
            for (guint i = 0; options->mapping && i < options->mapping->len; i++)
                if (!apply_rule(layout, table, options->mapping->pdata[i], error))
                    return FALSE;
        }
        for (char **text = answers->texts[choice]; text && *text; text++) {
            if (!stk_market_choose(layout, table, choice, *text, error)) {
                g_prefix_error(error, "%s: ", stk_market_choice_keys[choice]);
                return FALSE;
            }
        }
    }
    return TRUE;
}

StkMarketLayout *stk_market_open(const GPtrArray *tables, const char *sheet,
                                 const StkReadOptions *options, const StkMarketAnswers *answers,
                                 const StkTable **table, GError **error)
{
    g_autoptr(GError) first_refusal = NULL;
    for (guint i = 0; i < tables->len; i++) {
        *table = tables->pdata[i];
        if (sheet && *sheet && g_ascii_strcasecmp(stk_table_name(*table), sheet) != 0)
            continue;
        g_autoptr(StkMarketLayout) layout =
            stk_market_guess(*table, options, first_refusal ? NULL : &first_refusal);
        if (layout)
            return apply_answers(layout, *table, options, answers, error) ? g_steal_pointer(&layout)
                                                                          : NULL;
    }
    if (first_refusal)
        g_propagate_error(error, g_steal_pointer(&first_refusal));
    else
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("There is no sheet named “%s”."), sheet);
    return NULL;
}

void stk_market_answers_clear(StkMarketAnswers *answers)
{
    for (StkMarketChoice choice = 0; choice < STK_N_MARKET_CHOICES; choice++)
        g_clear_pointer(&answers->texts[choice], g_strfreev);
}
