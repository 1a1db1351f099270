#include "io/table/table-private.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/table/delimited.h"
#include "io/text/encoding.h"
#include "io/workbook/xlsx.h"

gboolean stk_table_check_cell(const StkTable *table, int row, int column, GError **error)
{
    StkCellKind kind = stk_table_cell_kind(table, row, column);
    if (kind != STK_CELL_ERROR && kind != STK_CELL_UNCOMPUTED)
        return TRUE;
    g_autofree char *reference = stk_cell_reference(stk_table_line(table, row), column);
    if (kind == STK_CELL_ERROR)
        return STK_BAD_INPUT(error, _("%s!%s holds the error %s. Correct it in the spreadsheet."),
                             table->name, reference, stk_table_cell(table, row, column));
    return STK_BAD_INPUT(error,
                         _("The formula in %s!%s has no computed value. Open the workbook in a "
                           "spreadsheet, recalculate it and save it."),
                         table->name, reference);
}

static gboolean begins_with(GBytes *bytes, const char *magic)
{
    return g_bytes_get_size(bytes) >= strlen(magic) &&
           memcmp(g_bytes_get_data(bytes, NULL), magic, strlen(magic)) == 0;
}

/* Some operators offer a web page under the name of a workbook. */
static gboolean is_markup(const char *text)
{
    static const char *const openings[] = {"<html", "<!doctype", "<table", "<?xml"};
    for (gsize i = 0; text && i < G_N_ELEMENTS(openings); i++)
        if (g_ascii_strncasecmp(text + strspn(text, " \t\r\n"), openings[i], strlen(openings[i])) ==
            0)
            return TRUE;
    return FALSE;
}

static GPtrArray *read_tables(GBytes *bytes, const char *path, StkTableGuard guard,
                              const StkReadOptions *options, StkReadLog *log, GError **error)
{
    g_autofree char *source = g_filename_display_name(path);
    if (begins_with(bytes, "PK\3\4") || begins_with(bytes, "PK\5\6"))
        return stk_xlsx_read(bytes, source, guard, log, error);
    if (begins_with(bytes, "\xD0\xCF\x11\xE0")) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: This is an old .xls workbook, or one with a password. Save it as .xlsx "
                      "without a password, or as CSV."),
                    source);
        return NULL;
    }

    g_autoptr(GBytes) text = stk_decode_text(bytes, source, options, log, error);
    if (!text)
        return NULL;
    if (is_markup(g_bytes_get_data(text, NULL))) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: This is a web page or an XML file, whatever its name says. Open it in a "
                      "spreadsheet, and save it as .xlsx or as CSV."),
                    source);
        return NULL;
    }
    g_autofree char *name = g_filename_display_basename(path);
    char *extension = strrchr(name, '.');
    if (extension)
        *extension = '\0';
    g_autoptr(StkTable) table = stk_table_new(name, source);
    table->guard = guard;
    if (!stk_delimited_read(table, g_bytes_get_data(text, NULL), error))
        return NULL;
    GPtrArray *tables = stk_tables_new();
    g_ptr_array_add(tables, g_steal_pointer(&table));
    return tables;
}

GPtrArray *stk_tables_from_bytes(GBytes *bytes, const char *path, StkTableGuard guard,
                                 const StkReadOptions *options, StkReadLog *log, GError **error)
{
    GPtrArray *tables = read_tables(bytes, path, guard, options, log, error);
    for (guint i = 0; tables && i < tables->len; i++)
        stk_table_spell_serial_dates(tables->pdata[i]);
    return tables;
}

GPtrArray *stk_tables_from_file(const char *path, const StkReadOptions *options, StkReadLog *log,
                                GError **error)
{
    g_autoptr(GBytes) bytes = stk_read_file(path, error);
    return bytes ? stk_tables_from_bytes(bytes, path, NULL, options, log, error) : NULL;
}
