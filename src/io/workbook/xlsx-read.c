/* From a workbook's relationships to its sheets. */
#include "io/workbook/xlsx.h"

#include "io/fail.h"
#include "io/workbook/book.h"

#include <stdlib.h>

#define MAX_SHEETS 500
#define LONGEST_LIST 80

typedef struct {
    char *name;
    const char *part;
    gboolean hidden;
} SheetEntry;

typedef struct {
    StkBook *book;
    GHashTable *relationships;
    GArray *entries;
} Contents;

long stk_xml_whole_attribute(StkXml *xml, const char *name, long fallback)
{
    const char *text = stk_xml_attribute(xml, name);
    return text ? strtol(text, NULL, 10) : fallback;
}

gboolean stk_xml_flag_attribute(StkXml *xml, const char *name)
{
    const char *text = stk_xml_attribute(xml, name);
    return text && (*text == '1' || *text == 't');
}

void stk_list_append(GString *list, const char *item)
{
    if (!g_str_has_suffix(list->str, "…"))
        g_string_append_printf(list, "%s%s", list->len > 0 ? ", " : "",
                               list->len > LONGEST_LIST ? "…" : item);
}

char *stk_cell_reference(int line, int column)
{
    GString *text = g_string_new(NULL);
    for (; column >= 0; column = column / 26 - 1)
        g_string_prepend_c(text, (char)('A' + column % 26));
    if (line > 0)
        g_string_append_printf(text, "%d", line);
    return g_string_free(text, FALSE);
}

static void entry_clear(gpointer entry)
{
    g_free(((SheetEntry *)entry)->name);
}

static gboolean add_entry(Contents *contents, StkXml *xml, GError **error)
{
    const char *value = stk_xml_attribute(xml, "name");
    g_autofree char *name = stk_xml_restore(value ? value : "");
    value = stk_xml_attribute(xml, "id");
    /* Old macro modules are listed as sheets that lead nowhere. */
    if (value && !*value)
        return TRUE;
    const StkRelationship *target =
        value ? g_hash_table_lookup(contents->relationships, value) : NULL;
    if (!target)
        return STK_BAD_INPUT(
            error, _("The workbook is damaged: it lists a sheet “%s” that it does not hold."),
            name);
    value = stk_xml_attribute(xml, "state");
    SheetEntry entry = {g_steal_pointer(&name), target->part,
                        value && !g_str_equal(value, "visible")};
    g_array_append_val(contents->entries, entry);
    return stk_workbook_check_count(contents->entries->len, MAX_SHEETS, error);
}

static gboolean on_workbook(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Contents *contents = data;
    if (g_str_equal(name, "workbookPr"))
        contents->book->from_1904 |= stk_xml_flag_attribute(xml, "date1904");
    if (g_str_equal(name, "calcPr"))
        contents->book->uncalculated = stk_xml_flag_attribute(xml, "fullCalcOnLoad");
    return !g_str_equal(name, "sheet") || add_entry(contents, xml, error);
}

/* Sloppy writers leave a relationship out, and the part is then where it usually is. */
static const char *find_part(const StkBook *book, GHashTable *relationships, const char *kind,
                             const char *usual)
{
    const char *part = stk_relationships_find(relationships, kind);
    if (part && stk_package_has(book->package, part))
        return part;
    return stk_package_has(book->package, usual) ? usual : NULL;
}

/* So that a reader which takes the first sheet takes one that is seen. The sort is stable. */
static int hidden_last(gconstpointer a, gconstpointer b)
{
    return ((const SheetEntry *)a)->hidden - ((const SheetEntry *)b)->hidden;
}

static GPtrArray *read_sheets(StkBook *book, GArray *entries, const char *file, GError **error)
{
    g_autoptr(GPtrArray) tables = stk_tables_new();
    g_array_sort(entries, hidden_last);
    for (guint i = 0; i < entries->len; i++) {
        const SheetEntry *entry = &g_array_index(entries, SheetEntry, i);
        g_autofree char *source = g_strdup_printf(_("%s, sheet %s"), file, entry->name);
        g_autoptr(StkTable) table =
            stk_book_read_sheet(book, entry->part, entry->name, source, error);
        if (!table)
            return NULL;
        if (stk_table_n_columns(table) == 0)
            continue;
        if (entry->hidden)
            stk_read_log_warn(book->log,
                              _("%s: The sheet is hidden, and is treated like any other."), source);
        g_ptr_array_add(tables, g_steal_pointer(&table));
    }
    if (tables->len > 0)
        return g_steal_pointer(&tables);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT, _("%s: The file is empty."), file);
    return NULL;
}

static GPtrArray *read_book(StkBook *book, const char *source, GError **error)
{
    g_autoptr(GHashTable) roots = stk_package_relationships(book->package, "", error);
    if (!roots)
        return NULL;
    const char *part = find_part(book, roots, "officeDocument", "/xl/workbook.xml");
    if (!part || g_str_has_suffix(part, ".bin")) {
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    part || stk_package_has(book->package, "/content.xml")
                        ? _("%s: This is an .ods or .xlsb workbook. Save it as .xlsx or as CSV.")
                        : _("%s: This is a ZIP archive, but not an .xlsx workbook."),
                    source);
        return NULL;
    }
    g_autoptr(GHashTable) relationships = stk_package_relationships(book->package, part, error);
    g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(SheetEntry));
    g_array_set_clear_func(entries, entry_clear);
    if (!relationships ||
        !stk_package_read(book->package, part, source, &(StkXmlHandler){on_workbook},
                          &(Contents){book, relationships, entries}, error))
        return NULL;

    const char *styles = find_part(book, relationships, "styles", "/xl/styles.xml");
    const char *strings = find_part(book, relationships, "sharedStrings", "/xl/sharedstrings.xml");
    if ((styles && !stk_book_read_styles(book, styles, source, error)) ||
        (strings && !stk_book_read_strings(book, strings, source, error)))
        return NULL;
    return read_sheets(book, entries, source, error);
}

GPtrArray *stk_xlsx_read(GBytes *bytes, const char *source, StkTableGuard guard, StkReadLog *log,
                         GError **error)
{
    g_autoptr(StkPackage) package = stk_package_open(bytes, source, error);
    if (!package)
        return NULL;
    g_autoptr(GByteArray) styles = g_byte_array_new();
    g_autoptr(GString) strings = g_string_new(NULL);
    g_autoptr(GArray) string_starts = g_array_new(FALSE, FALSE, sizeof(guint32));
    return read_book(&(StkBook){package, guard, log, styles, strings, string_starts}, source,
                     error);
}
