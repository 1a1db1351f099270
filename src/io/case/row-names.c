/* The rows of a case that a table names, and names that may be misspelt. */
#include "io/case/records.h"

#include "io/fail.h"
#include "io/text/words.h"

#define MOST_COMPARISONS 100000

static const char *nearest_name(GHashTable *names, const char *name)
{
    g_autofree char *typed = stk_squash(name);
    GHashTableIter iter;
    gpointer known;
    g_hash_table_iter_init(&iter, names);
    while (g_hash_table_iter_next(&iter, &known, NULL)) {
        g_autofree char *meant = stk_squash(known);
        if (g_str_equal(typed, meant) || stk_is_slip_for(typed, meant))
            return known;
    }
    return NULL;
}

gboolean stk_grid_check_new_name(const StkGrid *grid, GHashTable *names, int row, const char *name,
                                 GError **error)
{
    const StkRecordType *type = stk_tables[grid->kind].type;
    const char *lacking = NULL;
    for (int f = type->n_fields - 1; f > 0 && stk_table_is_of_fleet(grid->kind); f--)
        if (type->fields[f].required && !stk_grid_column(grid, type->fields[f].key))
            lacking = type->fields[f].key;
    gboolean can_add = stk_table_is_of_fleet(grid->kind) && !lacking;
    if (can_add && (!stk_read_log_has_room(grid->log) ||
                    grid->rows->len * g_hash_table_size(names) > MOST_COMPARISONS))
        return TRUE;
    const char *nearest = nearest_name(names, name);
    int column = stk_grid_find(grid, type->fields[0].key);
    g_autofree char *excerpt = stk_excerpt(name);
    if (can_add && nearest)
        stk_grid_warn(grid, row, column,
                      _("“%s” is added as a new row. Is it a misspelling of “%s”?"), excerpt,
                      nearest);
    else if (nearest)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The project has no “%s”. Is it a misspelling of “%s”?"), excerpt, nearest);
    else if (lacking)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The project has no “%s”. Check its spelling. To add it, the table needs a "
                      "column “%s”."),
                    excerpt, lacking);
    else if (!can_add)
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("The project has no “%s”. Check its spelling, or add it first."), excerpt);
    return can_add || stk_grid_blame(grid, row, column, error);
}

gconstpointer stk_find_by_name(GHashTable *names, const char *name)
{
    gconstpointer known = g_hash_table_lookup(names, name);
    GHashTableIter iter;
    gpointer other, record;
    g_hash_table_iter_init(&iter, names);
    while (!known && g_hash_table_iter_next(&iter, &other, &record))
        known = g_ascii_strcasecmp(other, name) == 0 ? record : NULL;
    return known;
}

GHashTable *stk_grid_known_rows(const StkGrid *grid)
{
    const StkTableType *table = stk_table_kind_table(grid->kind);
    const StkFleet *fleet = grid->reading->input->fleet;
    GHashTable *known = g_hash_table_new(g_str_hash, g_str_equal);
    for (STK_EACH_TABLE(other)) {
        const GPtrArray *rows = stk_fleet_rows(fleet, other);
        gboolean counts = table ? other == table : other->shares_names || other->has_outages;
        /* The first wins, so a resource comes before a line of the same name. */
        for (guint i = 0; counts && i < rows->len; i++)
            if (!g_hash_table_contains(known, stk_record_name(rows->pdata[i])))
                g_hash_table_insert(known, (gpointer)stk_record_name(rows->pdata[i]),
                                    rows->pdata[i]);
    }
    return known;
}
