/* The settings: rows of a key and a value. */
#include "io/case/grid.h"

#include "io/fail.h"
#include "io/text/words.h"

#include <math.h>

static const StkVocabulary *vocabulary(void)
{
    return stk_vocabulary_for(
        (const StkRecordType *[]){&stk_settings_type, &stk_profile_settings_type, NULL});
}

static void warn_of_unknown(const StkGrid *grid, int row, const char *name,
                            const StkHeading *heading)
{
    g_autofree char *excerpt = stk_excerpt(name);
    const StkField *nearest = stk_vocabulary_suggest(vocabulary(), name);
    if (heading->near)
        stk_grid_warn(grid, row, -1,
                      _("The setting “%s” is ignored, because with “%s” it may not mean “%s”."),
                      excerpt, heading->remark, heading->near->key);
    else if (nearest)
        stk_grid_warn(grid, row, -1,
                      _("The setting “%s” is unknown and is ignored. Did you mean “%s”?"), excerpt,
                      nearest->key);
    else
        stk_grid_warn(grid, row, -1, _("The setting “%s” is unknown and is ignored."), excerpt);
}

static gboolean read_setting(StkGrid *grid, int row, GHashTable *seen, GError **error)
{
    const StkCase *input = grid->reading->input;
    const char *name = stk_table_cell(grid->table, row, stk_grid_find(grid, "key"));
    int value = stk_grid_find(grid, "value");
    g_auto(StkHeading) heading;
    stk_heading_read(&heading, vocabulary(), name, FALSE);
    const StkField *field = heading.meaning.field;
    const char *text = stk_table_cell(grid->table, row, value);
    if (!field) {
        warn_of_unknown(grid, row, name, &heading);
        return TRUE;
    }
    if (!g_hash_table_add(seen, (gpointer)field)) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("The setting “%s” is given twice."),
                    field->key);
        return stk_grid_blame(grid, row, value, error);
    }
    if (*text)
        stk_places_add_key(grid->reading->places, STK_TABLE_SETTINGS, field->key, name,
                           stk_table_line(grid->table, row));

    /* The row has the measure that a column would have in another table. */
    StkGridColumn cell = {value, (char *)name, .heading = heading,
                          .measure_column = stk_grid_find(grid, "measure"), .sample_row = -1};
    gpointer record = stk_record_field(&stk_settings_type, field->key) ? (gpointer)input->settings
                                                                       : input->profile->settings;
    g_autoptr(GError) cause = NULL;
    if (stk_grid_settle_measure(grid, &cell, field, &cause) &&
        stk_grid_read_cell(grid, row, &cell, field, &STK_NO_BASIS, record, &cause)) {
        double percent =
            g_str_equal(field->key, "reserve_percent") ? stk_field_get_number(field, record) : 0;
        if (percent > 0 && percent < 0.5 && !strchr(text, '%'))
            stk_grid_warn(grid, row, value, _("The reserve is read as %g%%, and not as %g%%."),
                          percent, 100 * percent);
        return TRUE;
    }
    g_set_error(error, cause->domain, cause->code, _("%s (This is the setting “%s”.)"),
                cause->message, field->key);
    return FALSE;
}

gboolean stk_grid_read_settings(StkGrid *grid, GError **error)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    for (int i = 0; i < (int)grid->rows->len; i++)
        if (!read_setting(grid, stk_grid_row(grid, i), seen, error))
            return FALSE;
    return TRUE;
}
