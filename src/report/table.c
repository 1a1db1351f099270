#include "report/table.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

/* In ems of the table's own type. */
#define ROW_HEIGHT 1.6
#define LEAST_ROW_HEIGHT 1.2
#define PADDING 0.45
#define CHIP_INDENT 1.1
#define NARROWEST_TEXT 14.0
#define WIDEST_HEADER 6.5 /* over figures; a longer one wraps */

#define PANEL_GAP 24       /* points */
#define LEAST_OPENING 0.45 /* of a page, for the beginning of a table that needs several */

typedef struct {
    const char *header;
    StkPageColumn kind;
    const char *longest;
    double width;
} TableColumn;

typedef struct {
    guint first_cell;
    StkTint tint;
    gboolean is_total;
    double height;
} TableRow;

struct StkPageTable {
    StkPages *pages;
    const char *title, *bookmark;
    GArray *columns, *rows;
    GPtrArray *cells;
    gboolean has_chips, shades_figures;
    double size;       /* of its type, in ems */
    double row_height; /* in ems of that type */
    double panel_width, header_height, rows_height;
};

StkPageTable *stk_page_table_new(StkPages *pages, const char *title)
{
    StkPageTable *table = g_new(StkPageTable, 1);

    *table = (StkPageTable){
        .pages = pages,
        .title = title ? g_string_chunk_insert_const(pages->strings, title) : NULL,
        .columns = g_array_new(FALSE, FALSE, sizeof(TableColumn)),
        .rows = g_array_new(FALSE, FALSE, sizeof(TableRow)),
        .cells = g_ptr_array_new(),
        .size = 1,
        .row_height = ROW_HEIGHT,
    };
    g_ptr_array_add(pages->tables, table);
    return table;
}

void stk_page_table_free(StkPageTable *table)
{
    g_array_unref(table->columns);
    g_array_unref(table->rows);
    g_ptr_array_unref(table->cells);
    g_free(table);
}

static TableColumn *column_at(const StkPageTable *table, guint index)
{
    return &g_array_index(table->columns, TableColumn, index);
}

static TableRow *row_at(const StkPageTable *table, guint index)
{
    return &g_array_index(table->rows, TableRow, index);
}

static const char *cell_at(const StkPageTable *table, const TableRow *row, guint column)
{
    return table->cells->pdata[row->first_cell + column];
}

void stk_page_table_add_column(StkPageTable *table, const char *header, StkPageColumn kind)
{
    TableColumn column = {g_string_chunk_insert_const(table->pages->strings, header), kind, ""};

    g_array_append_val(table->columns, column);
}

void stk_page_table_add_cell(StkPageTable *table, const char *text)
{
    TableColumn *column = column_at(table, table->cells->len % table->columns->len);
    char *kept = g_string_chunk_insert_const(table->pages->strings, text);

    g_ptr_array_add(table->cells, kept);
    if (strlen(kept) > strlen(column->longest))
        column->longest = kept;
}

void stk_page_table_take_cell(StkPageTable *table, char *text)
{
    stk_page_table_add_cell(table, text);
    g_free(text);
}

void stk_page_table_add_row(StkPageTable *table, const char *text, StkTint tint)
{
    TableRow row = {table->cells->len, tint};

    g_assert(table->cells->len == table->rows->len * table->columns->len);
    g_array_append_val(table->rows, row);
    table->has_chips |= tint.light != 0;
    stk_page_table_add_cell(table, text);
}

void stk_page_table_add_total_row(StkPageTable *table, const char *text)
{
    stk_page_table_add_row(table, text, (StkTint){0});
    row_at(table, table->rows->len - 1)->is_total = TRUE;
}

void stk_page_table_shade_figures(StkPageTable *table)
{
    table->shades_figures = TRUE;
}

void stk_page_table_set_bookmark(StkPageTable *table, const char *title)
{
    table->bookmark = g_string_chunk_insert_const(table->pages->strings, title);
}

static double em_of(const StkPageTable *table)
{
    return table->size * table->pages->canvas.em;
}

static double indent_of(const StkPageTable *table, guint column)
{
    return column == 0 && table->has_chips ? CHIP_INDENT * em_of(table) : 0;
}

/* Only text wraps: figures keep one layout wherever they recur. */
static StkTextStyle type_of(const StkPageTable *table, guint index, gboolean bold,
                            gboolean is_header)
{
    const TableColumn *column = column_at(table, index);
    gboolean wraps = is_header || column->kind == STK_GRID_TEXT;
    double room = column->width - 2 * PADDING * em_of(table) - indent_of(table, index) + 0.05;

    return (StkTextStyle){
        table->size,      bold, is_header ? STK_DIM_INK : STK_INK, column->kind == STK_GRID_FIGURES,
        wraps ? room : 0, wraps};
}

static double natural_width(const StkPageTable *table, guint index)
{
    StkCanvas *canvas = &table->pages->canvas;
    const TableColumn *column = column_at(table, index);
    StkTextStyle bold = {.bold = TRUE};
    double width = stk_text_width(canvas, column->header, bold);

    if (column->kind == STK_GRID_FIGURES)
        width = fmax(fmin(width, WIDEST_HEADER * canvas->em),
                     stk_text_width(canvas, column->longest, bold));
    for (guint i = 0; column->kind == STK_GRID_TEXT && i < table->rows->len; i++) {
        const TableRow *row = row_at(table, i);
        width = fmax(width, stk_text_width(canvas, cell_at(table, row, index),
                                           (StkTextStyle){.bold = row->is_total}));
    }
    return width + 2 * PADDING * canvas->em + indent_of(table, index);
}

static double least_width(const TableColumn *column, double em)
{
    return column->kind == STK_GRID_TEXT ? fmin(column->width, NARROWEST_TEXT * em) : column->width;
}

/* Spare room is shared out. Lacking room, text wraps first and then the type gets smaller. */
static void fit_columns(StkPageTable *table, double room)
{
    double em = table->pages->canvas.em, natural = 0, least = 0;

    for (guint i = 0; i < table->columns->len; i++) {
        natural += column_at(table, i)->width = natural_width(table, i);
        least += least_width(column_at(table, i), em);
    }
    for (guint i = 0; i < table->columns->len; i++) {
        TableColumn *column = column_at(table, i);
        double narrow = least_width(column, em);
        if (natural <= room)
            column->width += (room - natural) / table->columns->len;
        else if (least <= room)
            column->width = narrow + (column->width - narrow) * (room - least) / (natural - least);
        else
            column->width = narrow * room / least;
    }
    table->size = fmin(1, room / least);
}

static double cell_height(const StkPageTable *table, const char *text, StkTextStyle type)
{
    StkCanvas *canvas = &table->pages->canvas;
    double line = stk_text_height(canvas, "", (StkTextStyle){table->size});
    double more = type.wrap ? stk_text_height(canvas, text, type) - line : 0;

    /* A script with a taller font is still one line. */
    return table->row_height * em_of(table) + (more > line / 2 ? more : 0);
}

/* Returns the height of all the rows. */
static double measure_rows(StkPageTable *table)
{
    double total = 0;

    table->header_height = 0;
    for (guint c = 0; c < table->columns->len; c++)
        table->header_height =
            fmax(table->header_height,
                 cell_height(table, column_at(table, c)->header, type_of(table, c, TRUE, TRUE)));
    for (guint i = 0; i < table->rows->len; i++) {
        TableRow *row = row_at(table, i);
        row->height = table->row_height * em_of(table);
        for (guint c = 0; c < table->columns->len; c++)
            if (column_at(table, c)->kind == STK_GRID_TEXT)
                row->height =
                    fmax(row->height, cell_height(table, cell_at(table, row, c),
                                                  type_of(table, c, row->is_total, FALSE)));
        total += row->height;
    }
    return total;
}

static void draw_cell(const StkPageTable *table, const char *text, guint index, double x, double y,
                      StkTextStyle type)
{
    const TableColumn *column = column_at(table, index);
    double em = em_of(table);

    x += type.align > 0 ? column->width - PADDING * em : PADDING * em + indent_of(table, index);
    if (*text)
        stk_draw_text(&table->pages->canvas, text, x, y + table->row_height * em / 2, type);
}

static void shade_figures(const StkPageTable *table, const TableRow *row, double x, double y)
{
    StkCanvas *canvas = &table->pages->canvas;

    for (guint c = 0; c < table->columns->len; x += column_at(table, c++)->width)
        if (column_at(table, c)->kind == STK_GRID_FIGURES && *cell_at(table, row, c))
            stk_add_box(canvas, x, y, x + column_at(table, c)->width, y + row->height);
    stk_paint_path(canvas, STK_MARK_SOLID, stk_tint_lighten(row->tint, 0.84));
}

static void draw_row(const StkPageTable *table, const TableRow *row, cairo_rectangle_t box,
                     gboolean is_ruled)
{
    StkCanvas *canvas = &table->pages->canvas;
    double em = em_of(table), x = box.x;

    if (row->tint.light) {
        if (table->shades_figures)
            shade_figures(table, row, x, box.y);
        stk_add_rounded_box(canvas,
                            (cairo_rectangle_t){x + PADDING * em,
                                                box.y + (table->row_height - 0.7) * em / 2,
                                                0.7 * em, 0.7 * em},
                            0.15 * em);
        stk_paint_path(canvas, STK_MARK_SOLID, row->tint);
    }
    stk_fill_box(canvas, x, box.y, x + box.width, box.y, is_ruled ? STK_DIM_INK : STK_GRID);
    for (guint c = 0; c < table->columns->len; x += column_at(table, c++)->width)
        draw_cell(table, cell_at(table, row, c), c, x, box.y,
                  type_of(table, c, row->is_total, FALSE));
}

typedef struct {
    const StkPageTable *table;
    guint from, to;
} Slice;

static void draw_slice(StkCanvas *canvas, cairo_rectangle_t box, gconstpointer data)
{
    const Slice *slice = data;
    const StkPageTable *table = slice->table;
    double x = box.x;

    for (guint c = 0; c < table->columns->len; x += column_at(table, c++)->width) {
        const char *header = column_at(table, c)->header;
        StkTextStyle type = type_of(table, c, TRUE, TRUE);
        draw_cell(table, header, c, x,
                  box.y + table->header_height - cell_height(table, header, type), type);
    }
    box.y += table->header_height;
    for (guint i = slice->from; i < slice->to; box.y += row_at(table, i++)->height)
        draw_row(table, row_at(table, i), box,
                 i == slice->from ||
                     (row_at(table, i)->is_total && !row_at(table, i - 1)->is_total));
    stk_fill_box(canvas, box.x, box.y, box.x + box.width, box.y, STK_GRID);
}

/* Fills the rest of the page, with panels of even length. Returns the next row. */
static guint fill_page(const StkPageTable *table, guint next, int n_panels, double width,
                       double *left)
{
    StkPages *pages = table->pages;
    double room = pages->bottom - pages->y - table->header_height, tallest = 0;
    double even = *left / n_panels;

    for (int panel = 0; panel < n_panels && next < table->rows->len; panel++) {
        Slice slice = {table, next};
        double height = 0;
        do
            height += row_at(table, next++)->height;
        while (next < table->rows->len && height + row_at(table, next)->height <= room + 0.01 &&
               (height < even - 0.01 || panel == n_panels - 1));
        slice.to = next;
        stk_pages_put(
            pages, (cairo_rectangle_t){pages->left + panel * (width + PANEL_GAP), pages->y, width},
            draw_slice, &slice, sizeof slice);
        tallest = fmax(tallest, height);
        *left -= height;
    }
    pages->y += table->header_height + tallest + STK_BLOCK_GAP;
    return next;
}

double stk_page_table_measure(StkPageTable *table, int n_panels)
{
    StkPages *pages = table->pages;

    table->panel_width = (pages->right - pages->left - (n_panels - 1) * PANEL_GAP) / n_panels;
    table->size = 1;
    fit_columns(table, table->panel_width);
    table->rows_height = measure_rows(table);

    double row = table->row_height * em_of(table);
    double whole = table->rows_height / n_panels + (n_panels > 1 ? row : 0);
    double full = stk_pages_full_height(pages);
    whole += table->header_height;
    return whole <= full ? whole : LEAST_OPENING * full;
}

void stk_page_table_squeeze(StkPageTable *table, double height)
{
    stk_page_table_measure(table, 1);

    double excess = table->header_height + table->rows_height - height;
    double row_height = table->row_height - excess / (table->rows->len + 1) / em_of(table);
    if (excess > 0 && row_height >= LEAST_ROW_HEIGHT)
        table->row_height = row_height;
}

void stk_page_table_flow(StkPageTable *table, int n_panels)
{
    StkPages *pages = table->pages;
    double opening = stk_page_table_measure(table, n_panels), left = table->rows_height;

    for (guint next = 0; next < table->rows->len;) {
        if (next > 0)
            stk_pages_break(pages);
        if (table->title)
            stk_pages_add_heading(
                pages,
                next > 0 ? stk_pages_print(pages, _("%s (continued)"), table->title) : table->title,
                opening);
        stk_pages_make_room(pages, opening);
        if (next == 0 && table->bookmark)
            stk_pages_add_bookmark(pages, table->bookmark, FALSE);
        next = fill_page(table, next, n_panels, table->panel_width, &left);
    }
}
