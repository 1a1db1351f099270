/* What each column of a table is taken for. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#include <math.h>

#define MAX_UNKNOWN_COLUMNS 500

static void column_free(gpointer data)
{
    StkGridColumn *column = data;
    stk_heading_clear(&column->heading);
    g_free(column->title);
    g_free(column->key);
    g_free(column->sample_value);
    g_free(column);
}

static char *recognise(const StkCaseReading *reading, StkTableKind kind, const char *title,
                       StkHeading *heading)
{
    if (!*title || g_ascii_isdigit(*title))
        return NULL;
    /* The case's currency may be any text, as in "Start cost (t coal)". */
    g_autoptr(GString) text = g_string_new(title);
    const char *currency = reading->input->settings->currency;
    if (*currency && strchr(title, '(') && !stk_measure_parse(currency, &(StkQuantity){0})) {
        gsize open = strchr(title, '(') - title;
        g_autoptr(GString) measure = g_string_new(title + open);
        g_autofree char *written = stk_heading_measure(title);
        if (!stk_measure_parse(written, &(StkQuantity){0}))
            g_string_replace(measure, currency, "¤", 1);
        g_string_append(g_string_truncate(text, open), measure->str);
    }
    char *key =
        kind == STK_TABLE_PERIODS ? stk_series_column_key(reading, text->str, heading) : NULL;
    if (key)
        return key;
    stk_heading_read(heading, stk_table_kind_vocabulary(kind), text->str,
                     kind == STK_TABLE_PERIODS);
    if (heading->meaning.field)
        return g_strdup(heading->meaning.field->key);
    if (kind != STK_TABLE_UNITS || !stk_heading_is(title, "a|b|c|ai|bi|ci"))
        return NULL;
    heading->meaning.rank = STK_RANK_ALIAS;
    heading->measure = stk_heading_measure(title);
    return g_ascii_strdown(title + strcspn(title, "abcABC"), 1);
}

/* The measure that a heading has, whatever it names. NULL if there is none. */
static char *written_measure(const char *title)
{
    g_autofree char *measure = stk_heading_measure(title);
    gboolean is_one =
        measure && (strchr(measure, '/') || stk_measure_parse(measure, &(StkQuantity){0}));
    return is_one ? g_steal_pointer(&measure) : NULL;
}

static char *follow_rule(const StkCaseReading *reading, StkTableKind kind,
                         const StkMappingRule *rule, const char *title, StkHeading *heading)
{
    g_autofree char *key = recognise(reading, kind, title, heading);
    if (*rule->key && g_strcmp0(key, rule->key) != 0) {
        g_autofree char *own = heading->is_implied ? NULL : g_strdup(heading->measure);
        stk_heading_clear(heading);
        *heading = (StkHeading){0};
        g_free(key);
        key = g_str_equal(rule->key, STK_MAPPING_IGNORE)
                  ? NULL
                  : recognise(reading, kind, rule->key, heading);
        g_free(heading->measure);
        heading->measure = own ? g_steal_pointer(&own) : written_measure(title);
        heading->is_implied = FALSE;
    }
    /* A rule for "Start" is meant for that column sooner than for "Start (h)". */
    gboolean is_exact = *rule->heading == '#' || stk_mapping_rule_is_for(rule, title);
    heading->meaning.rank = is_exact ? STK_RANK_CHOSEN : STK_RANK_LABEL;
    if (*rule->measure) {
        stk_set_text(&heading->measure, rule->measure);
        heading->is_implied = FALSE;
    }
    return g_steal_pointer(&key);
}

char *stk_column_key(StkCaseReading *reading, StkTableKind kind, const char *title,
                     StkHeading *heading)
{
    const StkMappingRule *rule = stk_mapping_find(&reading->options, kind, title);
    return rule ? follow_rule(reading, kind, rule, title, heading)
                : recognise(reading, kind, title, heading);
}

/* A row below the headings that gives their measures, or divides one as "hot" and "cold" do. */
static gboolean is_second_heading(const StkGrid *grid, int row)
{
    int measures = 0, others = 0;
    for (int c = 0; c < stk_table_row_length(grid->table, row); c++) {
        const char *text = stk_table_cell(grid->table, row, c);
        if (stk_table_has_number(grid->table, row, c) ||
            (g_ascii_isdigit(*text) && !strchr(text, '/')))
            return FALSE;
        measures += *text && stk_is_measure(text);
        others += *text && !stk_is_measure(text);
    }
    /* A row that begins with a name is data, even if dashes are all that follows. */
    const char *first = stk_table_cell(grid->table, row, 0);
    gboolean named = *first && !stk_is_measure(first) &&
                     !stk_word_in(first, STK_MEASURE_WORDS "|text|no.|#") &&
                     !g_str_equal(first, stk_table_cell(grid->table, grid->header, 0));
    return grid->kind != STK_TABLE_SETTINGS && grid->header >= 0 && !named &&
           (measures >= MAX(others, 1) || others > 1);
}

/* The heading that stands over a column, which may begin further left. */
static const char *spanning_cell(const StkTable *table, int row, int column)
{
    while (column > 0 && !*stk_table_cell(table, row, column))
        column--;
    return stk_table_cell(table, row, column);
}

static char *title_of(const StkGrid *grid, int column)
{
    const char *own = stk_table_cell(grid->table, grid->header, column);
    GString *title = g_string_new(own);
    for (int row = grid->header + 1; row < grid->first_row; row++) {
        const char *below = stk_table_cell(grid->table, row, column);
        if (!*below || g_str_equal(below, "-") || g_str_equal(below, own) ||
            stk_word_in(below, STK_MEASURE_WORDS "|text|no.|#"))
            continue;
        if (title->len == 0)
            g_string_assign(title, spanning_cell(grid->table, grid->header, column));
        g_string_append_printf(title, strpbrk(below, "([") ? " %s" : " (%s)", below);
        own = below;
    }
    return g_string_free(title, FALSE);
}

/* "Hot" means something under "Start cost", and a measure may stand above its heading. */
static void add_heading_above(StkGrid *grid, StkGridColumn *column)
{
    int above = grid->header - 1, filled = 0;
    for (int c = 0; c < stk_table_row_length(grid->table, above); c++)
        filled += *stk_table_cell(grid->table, above, c) != '\0';
    if (filled < (*stk_table_cell(grid->table, above, 0) ? 2 : 1) || !*column->title)
        return;
    const char *group = spanning_cell(grid->table, above, column->index),
               *own = stk_table_cell(grid->table, above, column->index);
    g_autofree char *measure = stk_is_measure(own) ? g_strdup(own) : written_measure(group);
    const StkField *field = column->heading.meaning.field;
    g_autofree char *title = NULL;
    StkScale scale;
    if (column->heading.meaning.rank <= STK_RANK_VAGUE && !stk_is_measure(group))
        title = g_strjoin(" ", group, column->title, NULL);
    else if (field && field->measure && !column->heading.measure && measure &&
             stk_scale_find(&scale, field, measure, 60) &&
             (stk_is_measure(own) || !(scale.y.is_loose || scale.y.per)))
        title = g_strdup_printf("%s (%s)", column->title, measure);
    g_auto(StkHeading) heading = {0};
    char *key =
        title ? stk_column_key(grid->reading, grid->kind, g_strstrip(title), &heading) : NULL;
    if (!key)
        return;
    stk_heading_clear(&column->heading);
    column->heading = heading;
    heading = (StkHeading){0};
    g_free(column->key);
    column->key = key;
    grid->uses_row_above |= !g_str_equal(column->title, title);
    stk_set_text(&column->title, title);
}

static gboolean read_heading(StkGrid *grid, StkGridColumn *column, GError **error)
{
    g_autofree char *number = g_strdup_printf("#%d", column->index + 1);
    const StkMappingRule *rule = stk_case_reading_find_rule(grid->reading, grid->kind, number);
    /* A place that was remembered from another file says nothing against a heading. */
    const GPtrArray *kept = grid->reading->options.remembered;
    if (!rule || (*column->title && kept && g_ptr_array_find((GPtrArray *)kept, rule, NULL)))
        rule = stk_case_reading_find_rule(grid->reading, grid->kind, column->title);
    if (!rule) {
        column->key = recognise(grid->reading, grid->kind, column->title, &column->heading);
        add_heading_above(grid, column);
        return TRUE;
    }
    column->key = follow_rule(grid->reading, grid->kind, rule, column->title, &column->heading);
    column->is_explained = g_str_equal(rule->key, STK_MAPPING_IGNORE);
    return column->key || column->is_explained || !*rule->key ||
           stk_grid_refuse(grid, grid->header, column->index, error,
                           _("This column is mapped to “%s”, which the table “%s” does not have."),
                           rule->key, stk_tables[grid->kind].key);
}

/* "Fuel price unit" gives the measure of "Fuel price" for each row. */
static void link_measure_column(StkGrid *grid, StkGridColumn *column)
{
    const char *last = column->title + strlen(column->title);
    while (last > column->title && !strchr(" _", last[-1]))
        last--;
    if (last == column->title || !stk_word_in(last, STK_MEASURE_WORDS) ||
        column->heading.meaning.rank > STK_RANK_VAGUE)
        return;
    g_autofree char *title = g_strndup(column->title, last - column->title - 1);
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *measured = grid->columns->pdata[c];
        if (measured->key && g_ascii_strcasecmp(measured->title, title) == 0) {
            measured->measure_column = column->index;
            stk_grid_rekey(grid, column, NULL);
        }
    }
}

gboolean stk_grid_read_headings(StkGrid *grid, GError **error)
{
    grid->columns = g_ptr_array_new_with_free_func(column_free);
    int below = grid->header + 1, unknown = 0;
    while (below < stk_table_n_rows(grid->table) && stk_table_row_length(grid->table, below) == 0)
        below++;
    grid->first_row = is_second_heading(grid, below) ? below + 1 : grid->header + 1;
    /* Below "Min" and "Max" there may still be a row of measures. */
    grid->first_row += grid->first_row > below && is_second_heading(grid, below + 1);
    gboolean bare_settings = grid->kind == STK_TABLE_SETTINGS && grid->header < 0;
    for (int c = 0; c < MAX(stk_table_n_columns(grid->table), 2 * bare_settings); c++) {
        StkGridColumn *column = g_new(StkGridColumn, 1);
        *column = (StkGridColumn){c, title_of(grid, c), .measure_column = -1, .scale = STK_NO_SCALE,
                                  .sample_row = -1};
        g_ptr_array_add(grid->columns, column);
        if (bare_settings && c < 2)
            stk_grid_rekey(grid, column, c == 0 ? "key" : "value");
        else if (!read_heading(grid, column, error))
            return FALSE;
        if (!column->key && *column->title && ++unknown > MAX_UNKNOWN_COLUMNS) {
            g_set_error(error, STK_ERROR, STK_ERROR_LIMIT,
                        _("There are more unknown columns than the limit of %d."),
                        MAX_UNKNOWN_COLUMNS);
            return stk_grid_blame(grid, grid->header, -1, error);
        }
    }
    for (guint c = 0; c < grid->columns->len; c++)
        link_measure_column(grid, grid->columns->pdata[c]);
    return TRUE;
}

void stk_grid_rekey(const StkGrid *grid, StkGridColumn *column, const char *key)
{
    stk_set_text(&column->key, key);
    column->heading.meaning.field =
        key ? stk_vocabulary_field(stk_table_kind_vocabulary(grid->kind), key) : NULL;
    column->is_explained = !key;
}

/* Of two columns for one key the better name wins, and of two names for a text the first. */
gboolean stk_grid_settle_twins(StkGrid *grid, GError **error)
{
    g_autoptr(GHashTable) best = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        const StkGridColumn *rival = column->key ? g_hash_table_lookup(best, column->key) : NULL;
        if (column->key && (!rival || column->heading.meaning.rank > rival->heading.meaning.rank))
            g_hash_table_insert(best, g_strdup(column->key), column);
    }
    for (guint c = 0; c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        const StkGridColumn *winner = column->key ? g_hash_table_lookup(best, column->key) : column;
        if (winner == column)
            continue;
        const StkMeaning *meaning = &column->heading.meaning;
        if (meaning->rank == winner->heading.meaning.rank &&
            (meaning->rank >= STK_RANK_KEY || !meaning->field ||
             meaning->field->type != STK_FIELD_TEXT))
            return stk_grid_refuse(
                grid, grid->header, column->index, error,
                _("The columns %d and %d both give “%s”. Remove, rename or map one of them."),
                winner->index + 1, column->index + 1, column->key);
        g_autofree char *loser = stk_excerpt(column->title), *better = stk_excerpt(winner->title);
        stk_grid_warn(grid, grid->header, -1,
                      _("The column “%s” is ignored, because there is a column “%s”."), loser,
                      better);
        stk_grid_rekey(grid, column, NULL);
    }
    return TRUE;
}
