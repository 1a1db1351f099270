/* The cells of a sheet, and the texts that the sheets share. */
#include "io/workbook/book.h"

#include "io/fail.h"
#include "io/text/stamps.h"
#include "io/workbook/xlsx.h"
#include "model/sizes.h"
#include "model/text.h"

#include <math.h>
#include <stdlib.h>

/* The cells, rows or columns that one warning names. */
typedef enum {
    NOTE_HIDDEN_ROWS,
    NOTE_HIDDEN_COLUMNS,
    NOTE_UNCOMPUTED,
    NOTE_STALE,
    NOTE_MEASURES,
    N_NOTES,
} Note;

static const char *const note_texts[N_NOTES] = {
    [NOTE_HIDDEN_ROWS] = N_("Hidden rows are read like any other"),
    [NOTE_HIDDEN_COLUMNS] = N_("Hidden columns are read like any other"),
    [NOTE_UNCOMPUTED] = N_("These formulas have no computed value"),
    [NOTE_STALE] = N_("The workbook asks to be recalculated, so the values that are stored for "
                      "these formulas may be out of date"),
    [NOTE_MEASURES] = N_("A measure that only a cell’s number format shows is not read, so make "
                         "sure that the column has it too"),
};

typedef struct {
    int column;
    char type; /* as in the attribute "t", but 'f' for the text that a formula gives */
    StkShown shown;
    gboolean has_formula, has_value;
} Cell;

typedef struct {
    StkBook *book;
    StkTable *table;
    GString *value, *text; /* the elements "v" and "t" of the cell or shared text being read */
    gboolean in_phonetics, row_is_hidden;
    int line, cells_in_row;
    Cell cell;
    GArray *merged, *hidden_columns; /* StkBookRange */
    GString *notes[N_NOTES];
} Sheet;

/* Reads "BC12" as column 54 and line 12. Returns what follows it. */
static const char *read_reference(const char *text, int *line, int *column)
{
    int number = 0;
    for (; g_ascii_isalpha(*text) && number <= STK_MAX_TABLE_COLUMNS; text++)
        number = 26 * number + g_ascii_toupper(*text) - 'A' + 1;
    char *end = NULL;
    long given = strtol(text, &end, 10);
    *column = MIN(number - 1, STK_MAX_TABLE_COLUMNS);
    *line = (int)CLAMP(given, 1, STK_MAX_TABLE_ROWS);
    return end;
}

static void note_cell(Sheet *sheet, Note note, int line, int column)
{
    g_autofree char *reference = stk_cell_reference(line, column);
    stk_list_append(sheet->notes[note], reference);
}

static void start_cell(Sheet *sheet, StkXml *xml)
{
    Cell cell = {MIN(sheet->cell.column + 1, STK_MAX_TABLE_COLUMNS)};
    const char *value = stk_xml_attribute(xml, "r");
    if (value)
        read_reference(value, &(int){0}, &cell.column);
    value = stk_xml_attribute(xml, "t");
    cell.type = (char)(!value ? 'n' : g_str_equal(value, "str") ? 'f' : *value);
    long style = stk_xml_whole_attribute(xml, "s", 0);
    if (style >= 0 && style < sheet->book->styles->len)
        cell.shown = sheet->book->styles->data[style];
    sheet->cell = cell;
    g_string_truncate(sheet->value, 0);
    g_string_truncate(sheet->text, 0);
}

static gboolean on_start(gpointer data, StkXml *xml, const char *name, GError **error)
{
    Sheet *sheet = data;
    StkBookRange range = {0};
    if (g_str_equal(name, "c")) {
        start_cell(sheet, xml);
    } else if (g_str_equal(name, "row")) {
        long line = stk_xml_whole_attribute(xml, "r", sheet->line + 1);
        sheet->line = (int)CLAMP(line, 1, STK_MAX_TABLE_ROWS);
        sheet->cell.column = -1;
        sheet->cells_in_row = 0;
        sheet->row_is_hidden = stk_xml_flag_attribute(xml, "hidden");
    } else if (g_str_equal(name, "rPh")) {
        sheet->in_phonetics = TRUE;
    } else if (g_str_equal(name, "col") && stk_xml_flag_attribute(xml, "hidden")) {
        long first = stk_xml_whole_attribute(xml, "min", 1);
        long last = stk_xml_whole_attribute(xml, "max", first);
        range.first_column = (int)CLAMP(first, 1, STK_MAX_TABLE_COLUMNS) - 1;
        range.last_column = (int)CLAMP(last, 1, STK_MAX_TABLE_COLUMNS) - 1;
        g_array_append_val(sheet->hidden_columns, range);
    } else if (g_str_equal(name, "mergeCell") && stk_xml_attribute(xml, "ref")) {
        const char *rest =
            read_reference(stk_xml_attribute(xml, "ref"), &range.first_line, &range.first_column);
        read_reference(rest + (*rest == ':'), &range.last_line, &range.last_column);
        if (range.first_column >= 0 && range.last_column >= range.first_column)
            g_array_append_val(sheet->merged, range);
    }
    return stk_workbook_check_count(sheet->merged->len + sheet->hidden_columns->len,
                                    STK_MAX_WORKBOOK_ITEMS, error);
}

static void add_time(const Sheet *sheet, double serial)
{
    gint64 seconds = llround(serial * STK_DAY_SECONDS), size = ABS(seconds);
    gint64 epoch = sheet->book->from_1904 ? STK_DAYS_FROM_1900_TO_1904 : 0;
    g_autofree char *text =
        seconds <= STK_DAY_SECONDS || sheet->cell.shown == STK_SHOWN_AS_DURATION
            ? g_strdup_printf("%s%02d:%02d:%02d", seconds < 0 ? "-" : "", (int)(size / 3600),
                              (int)(size / 60 % 60), (int)(size % 60))
            : stk_format_serial_time(seconds + epoch * STK_DAY_SECONDS);
    stk_table_add_cell(sheet->table, text, STK_CELL_TIME);
}

static void add_number(Sheet *sheet, const char *text)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE + 1];
    StkShown shown = sheet->cell.shown;
    double value = 0;
    if (!stk_number_from_text(text, &value)) {
        stk_table_add_trimmed(sheet->table, text, strlen(text), STK_CELL_TYPED);
    } else if ((shown == STK_SHOWN_AS_TIME || shown == STK_SHOWN_AS_DURATION) &&
               fabs(value) < 1e6) {
        add_time(sheet, value);
    } else if (shown == STK_SHOWN_AS_PERCENT) {
        g_strlcat(g_ascii_formatd(buffer, G_ASCII_DTOSTR_BUF_SIZE, "%.15g", 100 * value), "%",
                  sizeof buffer);
        stk_table_add_cell(sheet->table, buffer, STK_CELL_NUMBER);
    } else {
        stk_table_add_cell(sheet->table, text, STK_CELL_NUMBER);
    }
    if (shown == STK_SHOWN_WITH_MEASURE)
        note_cell(sheet, NOTE_MEASURES, sheet->line, sheet->cell.column);
}

/* Programs that cannot calculate store nothing for a formula, or a 0 and a request to recalculate.
 * An empty text is a result like any other. */
static gboolean is_uncomputed(const Sheet *sheet)
{
    const Cell *cell = &sheet->cell;
    const char *value = sheet->value->str;
    if (!cell->has_formula || sheet->text->len > 0)
        return FALSE;
    if (sheet->book->uncalculated)
        return !*value || (cell->type == 'n' && g_ascii_strtod(value, NULL) == 0);
    return !*value && !(cell->type == 'f' && cell->has_value);
}

static gboolean add_content(Sheet *sheet, GError **error)
{
    const StkBook *book = sheet->book;
    const Cell *cell = &sheet->cell;
    g_autofree char *restored = cell->type == 'f' ? stk_xml_restore(sheet->value->str) : NULL;
    const char *text = sheet->text->len > 0 ? sheet->text->str
                       : restored           ? restored
                                            : sheet->value->str;
    if (is_uncomputed(sheet)) {
        stk_table_add_cell(sheet->table, "=?", STK_CELL_UNCOMPUTED);
        note_cell(sheet, NOTE_UNCOMPUTED, sheet->line, cell->column);
        return TRUE;
    }
    if (cell->has_formula && book->uncalculated)
        note_cell(sheet, NOTE_STALE, sheet->line, cell->column);
    if (cell->type == 's' && sheet->text->len == 0) {
        guint64 index = 0;
        if (!g_ascii_string_to_unsigned(g_strstrip(sheet->value->str), 10, 0, G_MAXUINT32, &index,
                                        NULL) ||
            index >= book->string_starts->len)
            return STK_BAD_INPUT(error,
                                 _("A cell refers to a text that the workbook does not have."));
        text = book->strings->str + g_array_index(book->string_starts, guint32, index);
    }
    if (cell->type == 'n')
        add_number(sheet, text);
    else if (cell->type == 'b')
        stk_table_add_cell(sheet->table, strchr("0fF", *text) ? "FALSE" : "TRUE", STK_CELL_TYPED);
    else
        stk_table_add_trimmed(sheet->table, text, strlen(text),
                              cell->type == 'e' ? STK_CELL_ERROR : STK_CELL_TYPED);
    return TRUE;
}

static gboolean add_cell(Sheet *sheet, GError **error)
{
    const StkBook *book = sheet->book;
    if (sheet->cell.column < sheet->cells_in_row)
        return STK_BAD_INPUT(error, _("The cells of a row are out of order."));
    if (sheet->cells_in_row == 0)
        stk_table_add_row(sheet->table, sheet->line);
    if (sheet->cells_in_row == 0 && sheet->row_is_hidden)
        note_cell(sheet, NOTE_HIDDEN_ROWS, sheet->line, -1);
    for (; sheet->cells_in_row < sheet->cell.column; sheet->cells_in_row++)
        stk_table_add_cell(sheet->table, "", STK_CELL_TYPED);
    sheet->cells_in_row++;

    return add_content(sheet, error) && stk_table_check_size(sheet->table, error) &&
           stk_workbook_check_count(book->n_cells + sheet->table->n_cells, STK_MAX_TABLE_CELLS,
                                    error) &&
           stk_workbook_check_count(book->cell_bytes + sheet->table->pool->len, STK_MAX_FILE_BYTES,
                                    error);
}

static gboolean add_shared_text(Sheet *sheet, GError **error)
{
    StkBook *book = sheet->book;
    guint32 start = book->strings->len;
    g_array_append_val(book->string_starts, start);
    g_string_append_len(book->strings, sheet->text->str, (gssize)sheet->text->len + 1);
    g_string_truncate(sheet->text, 0);
    return stk_workbook_check_count(book->string_starts->len, STK_MAX_TABLE_CELLS, error);
}

static gboolean on_end(gpointer data, StkXml *xml, const char *name, const char *text,
                       GError **error)
{
    Sheet *sheet = data;
    if (g_str_equal(name, "v")) {
        g_string_assign(sheet->value, text);
        sheet->cell.has_value = TRUE;
    } else if (g_str_equal(name, "c") && sheet->table) {
        return (sheet->value->len + sheet->text->len == 0 && !is_uncomputed(sheet)) ||
               add_cell(sheet, error);
    } else if (g_str_equal(name, "t") && !sheet->in_phonetics) {
        g_autofree char *restored = stk_xml_restore(text);
        g_string_append(sheet->text, restored);
    } else if (g_str_equal(name, "f")) {
        sheet->cell.has_formula = TRUE;
    } else if (g_str_equal(name, "si") && !sheet->table) {
        return add_shared_text(sheet, error);
    } else if (g_str_equal(name, "rPh")) {
        sheet->in_phonetics = FALSE;
    }
    return TRUE;
}

static void warn_of_notes(Sheet *sheet, const char *source)
{
    int next = 0;
    for (guint i = 0; i < sheet->hidden_columns->len; i++) {
        const StkBookRange *range = &g_array_index(sheet->hidden_columns, StkBookRange, i);
        int last = MIN(range->last_column, stk_table_n_columns(sheet->table) - 1);
        for (next = MAX(next, range->first_column); next <= last; next++)
            note_cell(sheet, NOTE_HIDDEN_COLUMNS, 0, next);
    }
    for (Note note = 0; note < N_NOTES; note++)
        if (sheet->notes[note]->len > 0)
            stk_read_log_warn(sheet->book->log, "%s: %s: %s.", source, _(note_texts[note]),
                              sheet->notes[note]->str);
}

/* Into `*table`, or into the shared texts if that is NULL. */
static gboolean read_part(StkBook *book, const char *part, const char *source, StkTable **table,
                          GError **error)
{
    g_autoptr(GString) value = g_string_new(NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GArray) merged = g_array_new(FALSE, FALSE, sizeof(StkBookRange));
    g_autoptr(GArray) hidden = g_array_new(FALSE, FALSE, sizeof(StkBookRange));
    Sheet sheet = {book, *table, value, text, .merged = merged, .hidden_columns = hidden};
    for (Note note = 0; note < N_NOTES; note++)
        sheet.notes[note] = g_string_new(NULL);
    gboolean read = stk_package_read(book->package, part, source,
                                     &(StkXmlHandler){on_start, on_end}, &sheet, error);
    if (read && *table) {
        warn_of_notes(&sheet, source);
        read = stk_sheet_spread_merged(table, merged, book->log, error);
    }
    for (Note note = 0; note < N_NOTES; note++)
        g_string_free(sheet.notes[note], TRUE);
    return read;
}

gboolean stk_book_read_strings(StkBook *book, const char *part, const char *source, GError **error)
{
    return read_part(book, part, source, &(StkTable *){NULL}, error);
}

StkTable *stk_book_read_sheet(StkBook *book, const char *part, const char *name, const char *source,
                              GError **error)
{
    g_autoptr(StkTable) table = stk_table_new(name, source);
    table->guard = book->guard;
    if (!read_part(book, part, source, &table, error))
        return NULL;
    table->from_1904 = book->from_1904;
    book->n_cells += table->n_cells;
    book->cell_bytes += table->pool->len;
    return g_steal_pointer(&table);
}
