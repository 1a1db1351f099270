#include "io/workbook/xlsx.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/text/stamps.h"
#include "io/text/xml.h"

#include <glib/gstdio.h>
#include <locale.h>
#include <xlsxwriter.h>

#define NARROWEST 10
#define WIDEST 60
#define ROWS_MEASURED 200
#define MOST_CELLS_HELD 1000000

typedef struct {
    lxw_format *heading, *time, *text;
    gboolean exact;
} Style;

static gboolean survives_16_digits(double value)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    return g_ascii_strtod(g_ascii_formatd(buffer, sizeof buffer, "%.16g", value), NULL) == value;
}

/* Writes the table's `from` in the sheet's `column`. */
static lxw_error write_cell(lxw_worksheet *sheet, const Style *style, const StkTable *table,
                            int row, int from, int column)
{
    const char *text = stk_table_cell(table, row, from);
    StkCellKind kind = stk_table_cell_kind(table, row, from);
    StkWhen when;
    if (!*text)
        return LXW_NO_ERROR;
    if (kind == STK_CELL_NUMBER) {
        double value = g_ascii_strtod(text, NULL);
        if (!style->exact || survives_16_digits(value))
            return worksheet_write_number(sheet, row, column, value, NULL);
    }
    if (kind == STK_CELL_TIME && stk_parse_when(text, &when)) {
        lxw_datetime time = {
            when.year,        when.month, when.day, when.seconds / 3600, when.seconds / 60 % 60,
            when.seconds % 60};
        return worksheet_write_datetime(sheet, row, column, &time, style->time);
    }
    g_autofree char *safe = stk_xml_protect(text);
    return worksheet_write_string(sheet, row, column, safe,
                                  row == 0 ? style->heading : style->text);
}

static double column_width(const StkTable *table, int column)
{
    glong width = NARROWEST;
    for (int row = 0; row < MIN(stk_table_n_rows(table), ROWS_MEASURED); row++)
        if (stk_table_cell_kind(table, row, column) != STK_CELL_NUMBER)
            width = MAX(width, g_utf8_strlen(stk_table_cell(table, row, column), -1));
    return (double)MIN(width + 2, WIDEST);
}

/* The table's first column, and then as many as fit of those after the `skipped`. */
static lxw_error write_sheet(lxw_workbook *book, const Style *style, const StkTable *table,
                             const char *name, int skipped)
{
    lxw_worksheet *sheet = workbook_add_worksheet(book, name);
    if (!sheet)
        return LXW_ERROR_PARAMETER_VALIDATION;
    lxw_error code = LXW_NO_ERROR;
    int n_columns = MIN(stk_table_n_columns(table) - skipped, LXW_COL_MAX);
    worksheet_freeze_panes(sheet, 1, 1);
    for (int column = 0; column < n_columns && !code; column++)
        code = worksheet_set_column(sheet, column, column,
                                    column_width(table, column ? column + skipped : 0), NULL);
    for (int row = 0; row < stk_table_n_rows(table) && !code; row++)
        for (int column = 0; column < n_columns && !code; column++)
            code = write_cell(sheet, style, table, row, column ? column + skipped : 0, column);
    return code;
}

/* A table that is wider than a sheet goes on in further sheets. */
static lxw_error write_table(lxw_workbook *book, const Style *style, const StkTable *table)
{
    lxw_error code = write_sheet(book, style, table, stk_table_name(table), 0);
    for (int part = 1; part * (LXW_COL_MAX - 1) < stk_table_n_columns(table) - 1 && !code; part++) {
        g_autofree char *name = g_strdup_printf("%s %d", stk_table_name(table), part + 1);
        code = write_sheet(book, style, table, name, part * (LXW_COL_MAX - 1));
    }
    return code;
}

/* What is to be read again must keep each table on one sheet. */
static gboolean check_widths(const GPtrArray *tables, GError **error)
{
    for (guint i = 0; i < tables->len; i++)
        if (stk_table_n_columns(tables->pdata[i]) > LXW_COL_MAX)
            return STK_FAIL(error, STK_ERROR_LIMIT,
                            _("The table “%s” has %d columns, and a sheet holds only %d. Save a "
                              "case folder or a project instead."),
                            stk_table_name(tables->pdata[i]), stk_table_n_columns(tables->pdata[i]),
                            LXW_COL_MAX);
    return TRUE;
}

static lxw_error write_book(const GPtrArray *tables, gboolean exact, const char *path)
{
    gsize n_cells = 0;
    for (guint i = 0; i < tables->len; i++)
        n_cells +=
            (gsize)stk_table_n_rows(tables->pdata[i]) * stk_table_n_columns(tables->pdata[i]);

    /* The results of a year would take gigabytes, unless each row is written out as it ends. */
    lxw_workbook_options options = {.constant_memory = !exact && n_cells > MOST_CELLS_HELD};
    lxw_workbook *book = workbook_new_opt(path, &options);
    if (!book)
        return LXW_ERROR_CREATING_XLSX_FILE;
    Style style = {workbook_add_format(book), workbook_add_format(book), workbook_add_format(book),
                   exact};
    format_set_bold(style.heading);
    format_set_bottom(style.heading, LXW_BORDER_THIN);
    format_set_num_format(style.time, "yyyy-mm-dd hh:mm");
    /* Formatted as text, "=SUM(A1)" stays text even after someone edits the cell. */
    format_set_num_format(style.heading, "@");
    format_set_num_format(style.text, "@");

    lxw_error code = LXW_NO_ERROR;
    for (guint i = 0; i < tables->len && !code; i++)
        code = write_table(book, &style, tables->pdata[i]);
    lxw_error closing = workbook_close(book);
    return code ? code : closing;
}

gboolean stk_xlsx_write(const GPtrArray *tables, gboolean exact, const char *path, GError **error)
{
    if (exact && !check_widths(tables, error))
        return FALSE;

    /* The library writes only to a named file, and not atomically. */
    g_autofree char *draft = NULL;
    int fd = g_file_open_tmp("stoker-XXXXXX.xlsx", &draft, error);
    if (fd < 0)
        return FALSE;
    g_close(fd, NULL);

    /* It also prints numbers in the current locale. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), own = uselocale(plain);
    lxw_error code = write_book(tables, exact, draft);
    uselocale(own);
    freelocale(plain);

    g_autofree char *content = NULL;
    gsize size = 0;
    gboolean drafted = code == LXW_NO_ERROR && g_file_get_contents(draft, &content, &size, error);
    g_unlink(draft);
    if (code != LXW_NO_ERROR) {
        g_autofree char *name = g_filename_display_name(path);
        g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Could not write %s: %s"), name,
                    lxw_strerror(code));
    }
    return drafted && stk_write_file(path, content, size, error);
}
