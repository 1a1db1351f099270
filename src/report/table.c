#include "report/table.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

/* In ems of the table's own type. */
#define ROW_HEIGHT 1.6
#define PADDING 0.45
#define CHIP_INDENT 1.1
#define NARROWEST_TEXT 14.0
#define WIDEST_HEADER 6.5 /* over figures; a longer one wraps */

#define PANEL_GAP 24       /* points */
#define LEAST_OPENING 0.45 /* of a page, for the beginning of a table that needs several */

typedef struct {
    const char *header;
    StkGridColumn kind;
    const char *longest;
    double width;
} Column;

typedef struct {
    guint first_cell;
    StkTint tint;
    gboolean is_total;
    double height;
} Row;

struct StkGrid {
    StkPages *pages;
    const char *title, *bookmark;
    GArray *columns, *rows;
    GPtrArray *cells;
    gboolean has_chips, shades_figures;
    double size; /* of its type, in ems */
    double panel_width, header_height, rows_height;
};

StkGrid *stk_grid_new(StkPages *pages, const char *title)
{
    StkGrid *grid = g_new(StkGrid, 1);

    *grid = (StkGrid){
        .pages = pages,
        .title = title ? g_string_chunk_insert_const(pages->strings, title) : NULL,
        .columns = g_array_new(FALSE, FALSE, sizeof(Column)),
        .rows = g_array_new(FALSE, FALSE, sizeof(Row)),
        .cells = g_ptr_array_new(),
        .size = 1,
    };
    g_ptr_array_add(pages->tables, grid);
    return grid;
}

void stk_grid_free(StkGrid *grid)
{
    g_array_unref(grid->columns);
    g_array_unref(grid->rows);
    g_ptr_array_unref(grid->cells);
    g_free(grid);
}

static Column *column_at(const StkGrid *grid, guint index)
{
    return &g_array_index(grid->columns, Column, index);
}

static Row *row_at(const StkGrid *grid, guint index)
{
    return &g_array_index(grid->rows, Row, index);
}

static const char *cell_at(const StkGrid *grid, const Row *row, guint column)
{
    return grid->cells->pdata[row->first_cell + column];
}

void stk_grid_add_column(StkGrid *grid, const char *header, StkGridColumn kind)
{
    Column column = {g_string_chunk_insert_const(grid->pages->strings, header), kind, ""};

    g_array_append_val(grid->columns, column);
}

void stk_grid_add_cell(StkGrid *grid, const char *text)
{
    Column *column = column_at(grid, grid->cells->len % grid->columns->len);
    char *kept = g_string_chunk_insert_const(grid->pages->strings, text);

    g_ptr_array_add(grid->cells, kept);
    if (strlen(kept) > strlen(column->longest))
        column->longest = kept;
}

void stk_grid_take_cell(StkGrid *grid, char *text)
{
    stk_grid_add_cell(grid, text);
    g_free(text);
}

void stk_grid_add_row(StkGrid *grid, const char *text, StkTint tint)
{
    Row row = {grid->cells->len, tint};

    g_assert(grid->cells->len == grid->rows->len * grid->columns->len);
    g_array_append_val(grid->rows, row);
    grid->has_chips |= tint.light != 0;
    stk_grid_add_cell(grid, text);
}

void stk_grid_add_total_row(StkGrid *grid, const char *text)
{
    stk_grid_add_row(grid, text, (StkTint){0});
    row_at(grid, grid->rows->len - 1)->is_total = TRUE;
}

void stk_grid_shade_figures(StkGrid *grid)
{
    grid->shades_figures = TRUE;
}

void stk_grid_set_bookmark(StkGrid *grid, const char *title)
{
    grid->bookmark = g_string_chunk_insert_const(grid->pages->strings, title);
}

static double em_of(const StkGrid *grid)
{
    return grid->size * grid->pages->canvas.em;
}

static double indent_of(const StkGrid *grid, guint column)
{
    return column == 0 && grid->has_chips ? CHIP_INDENT * em_of(grid) : 0;
}

/* Only text wraps: figures keep one layout wherever they recur. */
static StkType type_of(const StkGrid *grid, guint index, gboolean bold, gboolean is_header)
{
    const Column *column = column_at(grid, index);
    gboolean wraps = is_header || column->kind == STK_GRID_TEXT;
    double room = column->width - 2 * PADDING * em_of(grid) - indent_of(grid, index) + 0.05;

    return (StkType){
        grid->size,       bold, is_header ? STK_DIM_INK : STK_INK, column->kind == STK_GRID_FIGURES,
        wraps ? room : 0, wraps};
}

static double natural_width(const StkGrid *grid, guint index)
{
    StkCanvas *canvas = &grid->pages->canvas;
    const Column *column = column_at(grid, index);
    StkType bold = {.bold = TRUE};
    double width = stk_text_width(canvas, column->header, bold);

    if (column->kind == STK_GRID_FIGURES)
        width = fmax(fmin(width, WIDEST_HEADER * canvas->em),
                     stk_text_width(canvas, column->longest, bold));
    for (guint i = 0; column->kind == STK_GRID_TEXT && i < grid->rows->len; i++) {
        const Row *row = row_at(grid, i);
        width = fmax(width, stk_text_width(canvas, cell_at(grid, row, index),
                                           (StkType){.bold = row->is_total}));
    }
    return width + 2 * PADDING * canvas->em + indent_of(grid, index);
}

static double least_width(const Column *column, double em)
{
    return column->kind == STK_GRID_TEXT ? fmin(column->width, NARROWEST_TEXT * em) : column->width;
}

/* Spare room is shared out. Lacking room, text wraps first and then the type gets smaller. */
static void fit_columns(StkGrid *grid, double room)
{
    double em = grid->pages->canvas.em, natural = 0, least = 0;

    for (guint i = 0; i < grid->columns->len; i++) {
        natural += column_at(grid, i)->width = natural_width(grid, i);
        least += least_width(column_at(grid, i), em);
    }
    for (guint i = 0; i < grid->columns->len; i++) {
        Column *column = column_at(grid, i);
        double narrow = least_width(column, em);
        if (natural <= room)
            column->width += (room - natural) / grid->columns->len;
        else if (least <= room)
            column->width = narrow + (column->width - narrow) * (room - least) / (natural - least);
        else
            column->width = narrow * room / least;
    }
    grid->size = fmin(1, room / least);
}

static double cell_height(const StkGrid *grid, const char *text, StkType type)
{
    StkCanvas *canvas = &grid->pages->canvas;
    double line = stk_text_height(canvas, "", (StkType){grid->size});
    double more = type.wrap ? stk_text_height(canvas, text, type) - line : 0;

    /* A script with a taller font is still one line. */
    return ROW_HEIGHT * em_of(grid) + (more > line / 2 ? more : 0);
}

/* Returns the height of all the rows. */
static double measure_rows(StkGrid *grid)
{
    double total = 0;

    for (guint c = 0; c < grid->columns->len; c++)
        grid->header_height =
            fmax(grid->header_height,
                 cell_height(grid, column_at(grid, c)->header, type_of(grid, c, TRUE, TRUE)));
    for (guint i = 0; i < grid->rows->len; i++) {
        Row *row = row_at(grid, i);
        row->height = ROW_HEIGHT * em_of(grid);
        for (guint c = 0; c < grid->columns->len; c++)
            if (column_at(grid, c)->kind == STK_GRID_TEXT)
                row->height =
                    fmax(row->height, cell_height(grid, cell_at(grid, row, c),
                                                  type_of(grid, c, row->is_total, FALSE)));
        total += row->height;
    }
    return total;
}

static void draw_cell(const StkGrid *grid, const char *text, guint index, double x, double y,
                      StkType type)
{
    const Column *column = column_at(grid, index);
    double em = em_of(grid);

    x += type.align > 0 ? column->width - PADDING * em : PADDING * em + indent_of(grid, index);
    if (*text)
        stk_draw_text(&grid->pages->canvas, text, x, y + ROW_HEIGHT * em / 2, type);
}

static void shade_figures(const StkGrid *grid, const Row *row, double x, double y)
{
    StkCanvas *canvas = &grid->pages->canvas;

    for (guint c = 0; c < grid->columns->len; x += column_at(grid, c++)->width)
        if (column_at(grid, c)->kind == STK_GRID_FIGURES && *cell_at(grid, row, c))
            stk_add_box(canvas, x, y, x + column_at(grid, c)->width, y + row->height);
    stk_paint_path(canvas, STK_MARK_SOLID, stk_tint_lighten(row->tint, 0.84));
}

static void draw_row(const StkGrid *grid, const Row *row, cairo_rectangle_t box, gboolean is_ruled)
{
    StkCanvas *canvas = &grid->pages->canvas;
    double em = em_of(grid), x = box.x;

    if (row->tint.light) {
        if (grid->shades_figures)
            shade_figures(grid, row, x, box.y);
        stk_add_rounded_box(canvas,
                            (cairo_rectangle_t){x + PADDING * em,
                                                box.y + (ROW_HEIGHT - 0.7) * em / 2, 0.7 * em,
                                                0.7 * em},
                            0.15 * em);
        stk_paint_path(canvas, STK_MARK_SOLID, row->tint);
    }
    stk_fill_box(canvas, x, box.y, x + box.width, box.y, is_ruled ? STK_DIM_INK : STK_GRID);
    for (guint c = 0; c < grid->columns->len; x += column_at(grid, c++)->width)
        draw_cell(grid, cell_at(grid, row, c), c, x, box.y, type_of(grid, c, row->is_total, FALSE));
}

typedef struct {
    const StkGrid *grid;
    guint from, to;
} Slice;

static void draw_slice(StkCanvas *canvas, cairo_rectangle_t box, gconstpointer data)
{
    const Slice *slice = data;
    const StkGrid *grid = slice->grid;
    double x = box.x;

    for (guint c = 0; c < grid->columns->len; x += column_at(grid, c++)->width) {
        const char *header = column_at(grid, c)->header;
        StkType type = type_of(grid, c, TRUE, TRUE);
        draw_cell(grid, header, c, x, box.y + grid->header_height - cell_height(grid, header, type),
                  type);
    }
    box.y += grid->header_height;
    for (guint i = slice->from; i < slice->to; box.y += row_at(grid, i++)->height)
        draw_row(grid, row_at(grid, i), box,
                 i == slice->from || (row_at(grid, i)->is_total && !row_at(grid, i - 1)->is_total));
    stk_fill_box(canvas, box.x, box.y, box.x + box.width, box.y, STK_GRID);
}

/* Fills the rest of the page, with panels of even length. Returns the next row. */
static guint fill_page(const StkGrid *grid, guint next, int n_panels, double width, double *left)
{
    StkPages *pages = grid->pages;
    double room = pages->bottom - pages->y - grid->header_height, tallest = 0;
    double even = *left / n_panels;

    for (int panel = 0; panel < n_panels && next < grid->rows->len; panel++) {
        Slice slice = {grid, next};
        double height = 0;
        do
            height += row_at(grid, next++)->height;
        while (next < grid->rows->len && height + row_at(grid, next)->height <= room + 0.01 &&
               (height < even - 0.01 || panel == n_panels - 1));
        slice.to = next;
        stk_pages_put(
            pages, (cairo_rectangle_t){pages->left + panel * (width + PANEL_GAP), pages->y, width},
            draw_slice, &slice, sizeof slice);
        tallest = fmax(tallest, height);
        *left -= height;
    }
    pages->y += grid->header_height + tallest + STK_BLOCK_GAP;
    return next;
}

double stk_grid_measure(StkGrid *grid, int n_panels)
{
    StkPages *pages = grid->pages;

    grid->panel_width = (pages->right - pages->left - (n_panels - 1) * PANEL_GAP) / n_panels;
    grid->size = 1;
    fit_columns(grid, grid->panel_width);
    grid->rows_height = measure_rows(grid);

    double row = ROW_HEIGHT * em_of(grid);
    double whole = grid->rows_height / n_panels + (n_panels > 1 ? row : 0);
    double full = stk_pages_full_height(pages);
    whole += grid->header_height;
    return whole <= full ? whole : LEAST_OPENING * full;
}

void stk_grid_flow(StkGrid *grid, int n_panels)
{
    StkPages *pages = grid->pages;
    double opening = stk_grid_measure(grid, n_panels), left = grid->rows_height;

    for (guint next = 0; next < grid->rows->len;) {
        if (next > 0)
            stk_pages_break(pages);
        if (grid->title)
            stk_pages_add_heading(
                pages,
                next > 0 ? stk_pages_print(pages, _("%s (continued)"), grid->title) : grid->title,
                opening);
        stk_pages_make_room(pages, opening);
        if (next == 0 && grid->bookmark)
            stk_pages_add_bookmark(pages, grid->bookmark, FALSE);
        next = fill_page(grid, next, n_panels, grid->panel_width, &left);
    }
}
