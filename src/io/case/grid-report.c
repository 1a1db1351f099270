/* Telling the user what each column of a table was taken for, and which were not used. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

static char *suggest_key(const StkGrid *grid, const char *title)
{
    g_autofree char *name = g_strndup(title, strcspn(title, "(["));
    if (grid->kind == STK_TABLE_PERIODS && stk_has_word(name, "wind|solar|pv|renewable") &&
        !stk_has_word(title,
                      "speed|price|cost|factor|cf|pu|share|direction|irradiance|curtailment"))
        return g_strconcat(STK_RENEWABLE_PREFIX,
                           strchr(title, ':') ? strchr(title, ':') + 1 : title, NULL);
    const StkField *field = stk_vocabulary_suggest(stk_table_kind_vocabulary(grid->kind), name);
    return field && !stk_grid_column(grid, field->key) ? g_strdup(field->key) : NULL;
}

/* FALSE if there is no more to say than that it is unknown. */
static gboolean explain_unused(const StkGrid *grid, const StkGridColumn *column)
{
    g_autofree char *title = stk_excerpt(column->title), *nearest = suggest_key(grid, title);
    const StkField *near = column->heading.near;
    if (!*title) {
        if (column->sample_row >= 0)
            stk_grid_warn(grid, -1, column->index, _("This column has no heading and is ignored."));
    } else if (near && g_str_equal(near->key, "reserve") &&
               stk_has_word(title, "down|downward|negative")) {
        stk_grid_warn(grid, grid->header, -1,
                      _("The column “%s” is ignored: “reserve” is upward only. Downward reserve is "
                        "modelled only as a product in the table “reserves”."),
                      title);
    } else if (near) {
        stk_grid_warn(grid, grid->header, -1,
                      _("The column “%s” is ignored, because with “%s” it may not mean “%s”. If it "
                        "does, rename or map it."),
                      title, column->heading.remark, near->key);
    } else if (nearest) {
        stk_grid_warn(grid, grid->header, -1,
                      _("The column “%s” is unknown and is ignored. Did you mean “%s”?"), title,
                      nearest);
    }
    return !*title || near || nearest;
}

void stk_grid_list_unused_columns(const StkGrid *grid)
{
    g_autoptr(GString) unknown = g_string_new(NULL);
    int count = 0;
    for (guint c = 0; c < grid->columns->len; c++) {
        const StkGridColumn *column = grid->columns->pdata[c];
        if (column->key || column->is_explained || explain_unused(grid, column))
            continue;
        g_autofree char *title = stk_excerpt(column->title);
        g_string_append_printf(unknown, "%s“%s”", count++ ? ", " : "", title);
    }
    if (count > 0)
        stk_grid_warn(grid, grid->header, -1,
                      g_dngettext(GETTEXT_PACKAGE, "The column %s is unknown and is ignored.",
                                  "The columns %s are unknown and are ignored.", count),
                      unknown->str);
}

/* If reading stopped early, the user still needs to see what the other columns would give. */
static void read_sample(StkGrid *grid, StkGridColumn *column)
{
    const StkField *field = column->heading.meaning.field;
    StkGridColumn *size = grid->kind != STK_TABLE_PERIODS ? stk_grid_column(grid, "pmax") : NULL;
    StkRowBasis basis = STK_NO_BASIS;
    double value = 0;
    if (field && field->type == STK_FIELD_TEXT && !column->sample_value &&
        grid->kind != STK_TABLE_PERIODS)
        column->sample_value =
            g_strdup(stk_table_cell(grid->table, column->sample_row, column->index));
    if (!field || field->type != STK_FIELD_NUMBER || column->sample_value || column->sample_row < 0)
        return;
    if (size && size != column &&
        stk_grid_settle_measure(grid, size, size->heading.meaning.field, NULL))
        stk_grid_read_number(grid, column->sample_row, size, &basis, &basis.capacity, NULL);
    if (stk_grid_settle_measure(grid, column, field, NULL))
        stk_grid_read_number(grid, column->sample_row, column, &basis, &value, NULL);
}

void stk_grid_report(StkGrid *grid)
{
    StkReadLog *log = g_steal_pointer(&grid->log);
    for (guint c = 0; log && grid->columns && c < grid->columns->len; c++) {
        StkGridColumn *column = grid->columns->pdata[c];
        if (!*column->title && column->sample_row < 0)
            continue;
        read_sample(grid, column);
        stk_read_log_add_column(
            log, &(StkColumnReport){
                     .source = grid->table->source,
                     .table = stk_tables[grid->kind].key,
                     .index = column->index,
                     .heading = column->title,
                     .key = column->key,
                     .field = column->heading.meaning.field,
                     .measure = column->key ? column->heading.measure : NULL,
                     .sample = stk_table_cell(grid->table, column->sample_row, column->index),
                     .value = column->sample_value,
                 });
    }
    grid->log = log;
}
