#include "io/workbook/xlsx.h"

#include "io/fail.h"
#include "io/table/table-private.h"
#include "io/text/stamps.h"
#include "io/text/xml.h"
#include "model/sizes.h"
#include "model/text.h"

#include <math.h>
#include <stdlib.h>
#include <zip.h>

#define MAX_PARTS 10000
#define MAX_SHEETS 500
#define MAX_LIST_ITEMS 100000 /* relationships or styles */
#define DAYS_FROM_1900_TO_1904 1462

typedef enum {
    SHOWN_AS_NUMBER,
    SHOWN_AS_TIME,
    SHOWN_AS_PERCENT,
} Shown;

typedef struct {
    zip_t *zip;
    const char *source;
    StkTableGuard guard;
    gsize unpacked, n_cells, cell_bytes;

    GHashTable *targets;    /* relationship id to the part's name */
    GPtrArray *sheet_names; /* and, beside them: */
    GPtrArray *sheet_parts;
    GHashTable *formats;   /* custom format id to Shown */
    GByteArray *styles;    /* a Shown for each cell style */
    GString *strings;      /* the shared ones, each ending in a NUL */
    GArray *string_starts; /* guint32 */
    gboolean from_1904, in_cell_styles, in_phonetics;

    StkTable *table;
    GString *text; /* of the cell or shared string being read */
    int line, column, cells_in_row;
    char type;
    Shown shown;
} Book;

static long number_attribute(StkXml *xml, const char *name, long fallback)
{
    const char *text = stk_xml_attribute(xml, name);
    return text ? strtol(text, NULL, 10) : fallback;
}

static gboolean check_count(gsize count, gsize limit, GError **error)
{
    return count <= limit ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("The workbook has more sheets, styles or cells than the limit."));
}

static gboolean on_relationship(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Book *book = data;
    g_autofree char *id = g_strdup(stk_xml_attribute(xml, "Id"));
    const char *target = stk_xml_attribute(xml, "Target");
    if (id && target)
        g_hash_table_insert(book->targets, g_steal_pointer(&id),
                            *target == '/' ? g_strdup(target + 1)
                                           : g_strconcat("xl/", target, NULL));
    return check_count(g_hash_table_size(book->targets), MAX_LIST_ITEMS, error);
}

static gboolean on_workbook(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Book *book = data;
    const char *value = stk_xml_attribute(xml, "date1904");
    if (value && g_str_equal(name, "workbookPr"))
        book->from_1904 = *value == '1' || *value == 't';
    if (!g_str_equal(name, "sheet") || !(value = stk_xml_attribute(xml, "id")))
        return TRUE;
    const char *part = g_hash_table_lookup(book->targets, value);
    if (part && (value = stk_xml_attribute(xml, "name"))) {
        g_ptr_array_add(book->sheet_names, stk_xml_restore(value));
        g_ptr_array_add(book->sheet_parts, g_strdup(part));
    }
    return check_count(book->sheet_names->len, MAX_SHEETS, error);
}

static Shown shown_by_code(const char *code)
{
    for (const char *at = code; *at; at++) {
        if (*at == '"' || (*at == '[' && g_ascii_tolower(at[1]) != 'h'))
            at += 1 + strcspn(at + 1, *at == '"' ? "\"" : "]");
        else if (strchr("\\_*", *at))
            at++;
        else if (strchr("ydhmsYDHMS", *at))
            return SHOWN_AS_TIME;
        else if (*at == '%')
            return SHOWN_AS_PERCENT;
        if (!*at)
            break;
    }
    return SHOWN_AS_NUMBER;
}

static Shown shown_by_id(const Book *book, long id)
{
    gpointer custom = NULL;
    if (g_hash_table_lookup_extended(book->formats, GINT_TO_POINTER(id), NULL, &custom))
        return GPOINTER_TO_INT(custom);
    if ((id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 45 && id <= 47) ||
        (id >= 50 && id <= 58))
        return SHOWN_AS_TIME;
    return id == 9 || id == 10 ? SHOWN_AS_PERCENT : SHOWN_AS_NUMBER;
}

static gboolean on_style(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Book *book = data;
    long id = number_attribute(xml, "numFmtId", 0);
    const char *code = stk_xml_attribute(xml, "formatCode");
    if (stk_xml_depth(xml) == 2)
        book->in_cell_styles = g_str_equal(name, "cellXfs");
    if (code && stk_xml_depth(xml) == 3)
        g_hash_table_insert(book->formats, GINT_TO_POINTER(id),
                            GINT_TO_POINTER(shown_by_code(code)));
    if (book->in_cell_styles && g_str_equal(name, "xf"))
        g_byte_array_append(book->styles, &(guint8){shown_by_id(book, id)}, 1);
    return check_count(book->styles->len + g_hash_table_size(book->formats), MAX_LIST_ITEMS, error);
}

/* "BC12" is column 54, from 0. */
static int column_of(const char *reference)
{
    int column = 0;
    for (; g_ascii_isupper(*reference) && column <= STK_MAX_TABLE_COLUMNS; reference++)
        column = 26 * column + *reference - 'A' + 1;
    return column - 1;
}

static gboolean on_content_start(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Book *book = data;
    if (g_str_equal(name, "c")) {
        const char *value = stk_xml_attribute(xml, "r");
        book->column = value ? column_of(value) : MIN(book->column + 1, STK_MAX_TABLE_COLUMNS);
        value = stk_xml_attribute(xml, "t");
        book->type = (char)(!value ? 'n' : g_str_equal(value, "str") ? 'i' : *value);
        long style = number_attribute(xml, "s", 0);
        book->shown =
            style >= 0 && style < book->styles->len ? book->styles->data[style] : SHOWN_AS_NUMBER;
        g_string_truncate(book->text, 0);
    } else if (g_str_equal(name, "row")) {
        long line = number_attribute(xml, "r", book->line + 1);
        book->line = (int)CLAMP(line, 1, STK_MAX_TABLE_ROWS);
        book->column = -1;
        book->cells_in_row = 0;
    } else if (g_str_equal(name, "rPh")) {
        book->in_phonetics = TRUE;
    }
    return TRUE;
}

static void add_time(const Book *book, double serial)
{
    gint64 seconds = llround(serial * 86400);
    g_autofree char *text = NULL;
    if (seconds <= 86400) {
        text = g_strdup_printf("%02d:%02d:%02d", (int)(seconds / 3600), (int)(seconds / 60 % 60),
                               (int)(seconds % 60));
    } else {
        gint64 days = book->from_1904 ? DAYS_FROM_1900_TO_1904 : 0;
        text = stk_format_serial_time(seconds + days * STK_DAY_SECONDS);
    }
    stk_table_add_cell(book->table, text, STK_CELL_TIME);
}

static void add_number(const Book *book, const char *text)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE + 1];
    double value = 0;
    if (!stk_number_from_text(text, &value)) {
        stk_table_add_trimmed(book->table, text, strlen(text), STK_CELL_TYPED);
    } else if (book->shown == SHOWN_AS_TIME && value >= 0 && value < 1e6) {
        add_time(book, value);
    } else if (book->shown == SHOWN_AS_PERCENT) {
        g_strlcat(g_ascii_formatd(buffer, G_ASCII_DTOSTR_BUF_SIZE, "%.15g", 100 * value), "%",
                  sizeof buffer);
        stk_table_add_cell(book->table, buffer, STK_CELL_NUMBER);
    } else {
        stk_table_add_cell(book->table, text, STK_CELL_NUMBER);
    }
}

static gboolean add_cell(Book *book, GError **error)
{
    const char *text = book->text->str;
    if (book->column < book->cells_in_row)
        return STK_BAD_INPUT(error, _("The cells of a row are out of order."));
    if (book->cells_in_row == 0)
        stk_table_add_row(book->table, book->line);
    for (; book->cells_in_row < book->column; book->cells_in_row++)
        stk_table_add_cell(book->table, "", STK_CELL_TYPED);
    book->cells_in_row++;

    if (book->type == 's') {
        guint64 index = g_ascii_strtoull(text, NULL, 10);
        if (index >= book->string_starts->len)
            return STK_BAD_INPUT(error,
                                 _("A cell refers to a text that the workbook does not have."));
        text = book->strings->str + g_array_index(book->string_starts, guint32, index);
    }
    if (book->type == 'n')
        add_number(book, text);
    else if (book->type == 'b')
        stk_table_add_cell(book->table, *text == '0' ? "FALSE" : "TRUE", STK_CELL_TYPED);
    else
        stk_table_add_trimmed(book->table, text, strlen(text), STK_CELL_TYPED);
    return stk_table_check_size(book->table, error) &&
           check_count(book->n_cells + book->table->n_cells, STK_MAX_TABLE_CELLS, error) &&
           check_count(book->cell_bytes + book->table->pool->len, STK_MAX_FILE_BYTES, error);
}

static gboolean on_content_end(gpointer data, StkXml *xml, const char *name, const char *text,
                               GError **error)
{
    Book *book = data;
    if (g_str_equal(name, "v") && book->type != 'i') {
        g_string_assign(book->text, text);
    } else if (g_str_equal(name, "v") || (g_str_equal(name, "t") && !book->in_phonetics)) {
        g_autofree char *restored = stk_xml_restore(text);
        g_string_append(book->text, restored);
    } else if (g_str_equal(name, "c") && book->table) {
        return book->text->len == 0 || add_cell(book, error);
    } else if (g_str_equal(name, "si") && !book->table) {
        guint32 start = book->strings->len;
        g_array_append_val(book->string_starts, start);
        g_string_append_len(book->strings, book->text->str, (gssize)book->text->len + 1);
        g_string_truncate(book->text, 0);
        return check_count(book->string_starts->len, STK_MAX_TABLE_CELLS, error);
    } else if (g_str_equal(name, "rPh")) {
        book->in_phonetics = FALSE;
    }
    return TRUE;
}

static gboolean fail_as_damaged(const char *source, const char *cause, GError **error)
{
    return STK_BAD_INPUT(error, _("%s: The workbook is damaged or cut off: %s."), source, cause);
}

static gboolean check_unpacked(const Book *book, zip_uint64_t more, GError **error)
{
    return more <= STK_MAX_UNPACKED_BYTES - book->unpacked ||
           STK_FAIL(error, STK_ERROR_LIMIT,
                    _("%s: Unpacked, the workbook is larger than the limit of %d MiB."),
                    book->source, STK_MAX_UNPACKED_BYTES >> 20);
}

typedef struct {
    zip_file_t *file;
    gboolean damaged;
} Part;

static gboolean unpack(gpointer data, char *buffer, gsize length)
{
    Part *part = data;
    part->damaged |= zip_fread(part->file, buffer, length) != (zip_int64_t)length;
    return !part->damaged;
}

/* A part that is absent is passed over. No more is unpacked than the part says that it has. */
static gboolean read_part(Book *book, const char *part, const char *source,
                          const StkXmlHandler *handler, GError **error)
{
    zip_stat_t status;
    if (zip_stat(book->zip, part, ZIP_FL_NOCASE, &status) != 0)
        return TRUE;
    if (!check_unpacked(book, status.size, error))
        return FALSE;
    book->unpacked += status.size;
    zip_file_t *file = zip_fopen_index(book->zip, status.index, 0);
    if (!file)
        return fail_as_damaged(book->source, zip_strerror(book->zip), error);

    Part stream = {file};
    gboolean read = stk_xml_read_stream(unpack, &stream, status.size, source, handler, book, error);
    /* Reading beyond the end verifies the checksum. */
    stream.damaged |= read && zip_fread(file, &(char){0}, 1) != 0;
    zip_fclose(file);
    if (!stream.damaged)
        return read;
    g_clear_error(error);
    return fail_as_damaged(book->source, part, error);
}

static gboolean check_declared_size(const Book *book, GError **error)
{
    zip_int64_t count = zip_get_num_entries(book->zip, 0);
    zip_uint64_t total = 0;
    if (count > MAX_PARTS)
        return STK_FAIL(error, STK_ERROR_LIMIT,
                        _("%s: The workbook has more parts than the limit of %d."), book->source,
                        MAX_PARTS);
    for (zip_int64_t i = 0; i < count; i++) {
        zip_stat_t status;
        if (zip_stat_index(book->zip, i, 0, &status) == 0)
            total += MIN(status.size, G_MAXUINT32);
    }
    return check_unpacked(book, total, error);
}

static GPtrArray *read_book(Book *book, GError **error)
{
    const StkXmlHandler content = {on_content_start, on_content_end};
    if (!check_declared_size(book, error) ||
        !read_part(book, "xl/_rels/workbook.xml.rels", book->source,
                   &(StkXmlHandler){on_relationship}, error) ||
        !read_part(book, "xl/workbook.xml", book->source, &(StkXmlHandler){on_workbook}, error) ||
        !read_part(book, "xl/styles.xml", book->source, &(StkXmlHandler){on_style}, error) ||
        !read_part(book, "xl/sharedStrings.xml", book->source, &content, error))
        return NULL;

    g_autoptr(GPtrArray) tables = stk_tables_new();
    for (guint i = 0; i < book->sheet_names->len; i++) {
        const char *name = book->sheet_names->pdata[i];
        g_autofree char *source = g_strdup_printf(_("%s, sheet %s"), book->source, name);
        g_autoptr(StkTable) table = stk_table_new(name, source);
        table->guard = book->guard;
        book->table = table;
        book->line = book->cells_in_row = 0;
        if (!read_part(book, book->sheet_parts->pdata[i], source, &content, error))
            return NULL;
        book->n_cells += table->n_cells;
        book->cell_bytes += table->pool->len;
        if (stk_table_n_columns(table) > 0)
            g_ptr_array_add(tables, g_steal_pointer(&table));
    }
    if (tables->len > 0)
        return g_steal_pointer(&tables);
    g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                book->sheet_names->len > 0
                    ? _("%s: The file is empty.")
                    : _("%s: This is a ZIP archive, but not an .xlsx workbook."),
                book->source);
    return NULL;
}

static zip_t *open_zip(GBytes *bytes, const char *source, GError **error)
{
    zip_error_t cause;
    zip_error_init(&cause);
    zip_source_t *buffer =
        zip_source_buffer_create(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), 0, &cause);
    zip_t *zip = buffer ? zip_open_from_source(buffer, ZIP_RDONLY, &cause) : NULL;
    if (!zip) {
        zip_source_free(buffer);
        fail_as_damaged(source, zip_error_strerror(&cause), error);
    }
    zip_error_fini(&cause);
    return zip;
}

GPtrArray *stk_xlsx_read(GBytes *bytes, const char *source, StkTableGuard guard, GError **error)
{
    zip_t *zip = open_zip(bytes, source, error);
    if (!zip)
        return NULL;
    Book book = {
        .zip = zip,
        .source = source,
        .guard = guard,
        .targets = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
        .sheet_names = g_ptr_array_new_with_free_func(g_free),
        .sheet_parts = g_ptr_array_new_with_free_func(g_free),
        .formats = g_hash_table_new(NULL, NULL),
        .styles = g_byte_array_new(),
        .strings = g_string_new(NULL),
        .string_starts = g_array_new(FALSE, FALSE, sizeof(guint32)),
        .text = g_string_new(NULL),
    };
    GPtrArray *tables = read_book(&book, error);
    g_hash_table_unref(book.targets);
    g_ptr_array_unref(book.sheet_names);
    g_ptr_array_unref(book.sheet_parts);
    g_hash_table_unref(book.formats);
    g_byte_array_unref(book.styles);
    g_string_free(book.strings, TRUE);
    g_array_unref(book.string_starts);
    g_string_free(book.text, TRUE);
    zip_discard(zip);
    return tables;
}
