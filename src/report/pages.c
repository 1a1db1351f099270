#include "report/pages.h"

#include "report/table.h"

#include <glib/gi18n-lib.h>
#include <math.h>
#include <string.h>

/* In points. */
#define FONT_SIZE 9.6
#define BODY_TOP 48
#define FOOT_LINE 24
#define BODY_BOTTOM 40
#define SECTION_HEIGHT 27
#define PARAGRAPH_GAP 3
#define ITEM_INDENT 13

#define BODY_SIZE 1.12 /* ems */

typedef struct {
    cairo_rectangle_t box;
    StkDrawFunc draw;
    gpointer data;
} PageBlock;

typedef struct {
    const char *section; /* at its top */
    GArray *blocks;
} Page;

static void block_clear(gpointer data)
{
    g_free(((PageBlock *)data)->data);
}

static void page_free(gpointer data)
{
    g_array_unref(((Page *)data)->blocks);
    g_free(data);
}

StkPages *stk_pages_new(double width, double height)
{
    StkPages *pages = g_new(StkPages, 1);

    *pages = (StkPages){
        .width = width,
        .height = height,
        .theme = {.style = STK_STYLE_PRINT, .font_size = FONT_SIZE},
        .pages = g_ptr_array_new_with_free_func(page_free),
        .bookmarks = g_array_new(FALSE, FALSE, sizeof(StkBookmark)),
        .strings = g_string_chunk_new(4096),
        .charts = g_ptr_array_new_with_free_func((GDestroyNotify)stk_chart_free),
        .tables = g_ptr_array_new_with_free_func((GDestroyNotify)stk_page_table_free),
        .left = STK_PAGE_MARGIN,
        .right = width - STK_PAGE_MARGIN,
        .bottom = height - BODY_BOTTOM,
    };
    stk_canvas_set_theme(&pages->canvas, &pages->theme);
    stk_pages_break(pages);
    return pages;
}

void stk_pages_free(StkPages *pages)
{
    g_ptr_array_unref(pages->pages);
    g_array_unref(pages->bookmarks);
    g_ptr_array_unref(pages->charts);
    g_ptr_array_unref(pages->tables);
    g_string_chunk_free(pages->strings);
    stk_canvas_clear(&pages->canvas);
    g_free(pages);
}

const char *stk_pages_keep(StkPages *pages, char *text)
{
    g_autofree char *given = text;

    return g_string_chunk_insert_const(pages->strings, given);
}

const char *stk_pages_print(StkPages *pages, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    const char *text = stk_pages_keep(pages, g_strdup_vprintf(format, arguments));
    va_end(arguments);
    return text;
}

StkChart *stk_pages_keep_chart(StkPages *pages, StkChart *chart)
{
    g_ptr_array_add(pages->charts, chart);
    return chart;
}

static Page *last_page(const StkPages *pages)
{
    return pages->pages->pdata[pages->pages->len - 1];
}

void stk_pages_break(StkPages *pages)
{
    Page *page = g_new(Page, 1);

    *page = (Page){pages->section, g_array_new(FALSE, FALSE, sizeof(PageBlock))};
    g_array_set_clear_func(page->blocks, block_clear);
    g_ptr_array_add(pages->pages, page);
    pages->y = BODY_TOP;
}

void stk_pages_make_room(StkPages *pages, double height)
{
    if (pages->y + height > pages->bottom + 0.01 && pages->y > BODY_TOP)
        stk_pages_break(pages);
}

double stk_pages_full_height(const StkPages *pages)
{
    return pages->bottom - BODY_TOP - SECTION_HEIGHT - STK_HEADING_HEIGHT;
}

void stk_pages_add_bookmark(StkPages *pages, const char *title, gboolean is_section)
{
    StkBookmark bookmark = {stk_pages_keep(pages, g_utf8_make_valid(title, -1)),
                            (int)pages->pages->len - 1, pages->y, is_section};

    g_array_append_val(pages->bookmarks, bookmark);
    if (is_section)
        pages->section = bookmark.title;
    if (is_section && last_page(pages)->blocks->len == 0)
        last_page(pages)->section = bookmark.title;
}

void stk_pages_put(StkPages *pages, cairo_rectangle_t box, StkDrawFunc draw, gconstpointer data,
                   size_t size)
{
    PageBlock block = {box, draw, g_memdup2(data, size)};

    g_array_append_val(last_page(pages)->blocks, block);
}

typedef struct {
    const char *text;
    StkTextStyle type;
} Text;

static void draw_text(StkCanvas *canvas, cairo_rectangle_t box, gconstpointer data)
{
    const Text *text = data;

    stk_draw_text(canvas, text->text, box.x, box.y, text->type);
}

void stk_pages_put_text(StkPages *pages, const char *text, double x, double y, StkTextStyle type)
{
    Text data = {g_string_chunk_insert_const(pages->strings, text), type};

    stk_pages_put(pages, (cairo_rectangle_t){x, y}, draw_text, &data, sizeof data);
}

typedef struct {
    StkMark mark;
    StkTint tint;
    double radius;
} PageSymbol;

static void draw_box(StkCanvas *canvas, cairo_rectangle_t box, gconstpointer data)
{
    const PageSymbol *shape = data;

    stk_add_rounded_box(canvas, box, shape->radius);
    stk_paint_path(canvas, shape->mark, shape->tint);
}

void stk_pages_put_box(StkPages *pages, cairo_rectangle_t box, double radius, StkTint tint)
{
    stk_pages_put(pages, box, draw_box, &(PageSymbol){STK_MARK_SOLID, tint, radius},
                  sizeof(PageSymbol));
}

void stk_pages_add_section(StkPages *pages, const char *title, double following)
{
    if (pages->y > BODY_TOP)
        pages->y += STK_BLOCK_GAP / 2.0;
    stk_pages_make_room(pages, SECTION_HEIGHT + STK_HEADING_HEIGHT + following);
    stk_pages_add_bookmark(pages, title, TRUE);
    stk_pages_put_text(pages, title, pages->left, pages->y + 9, (StkTextStyle){1.9, .bold = TRUE});
    pages->y += SECTION_HEIGHT;
}

void stk_pages_add_heading(StkPages *pages, const char *title, double following)
{
    StkTextStyle type = {1.25, .bold = TRUE, .width = pages->right - pages->left, .wrap = TRUE};
    double line = stk_text_height(&pages->canvas, "", type);
    double more = stk_text_height(&pages->canvas, title, type) - line;
    double height = STK_HEADING_HEIGHT + (more > line / 2 ? more : 0);

    stk_pages_make_room(pages, height + following);
    stk_pages_put_text(pages, title, pages->left, pages->y + 6, type);
    pages->y += height;
}

/* The length of a beginning of `text` that fits on one page, ending with a line or a word if it
 * can. */
static size_t fitting_length(StkPages *pages, const char *text, StkTextStyle type)
{
    g_autofree char *head = g_strdup(text);

    while (stk_text_height(&pages->canvas, head, type) > stk_pages_full_height(pages) / 2) {
        char *end = g_utf8_offset_to_pointer(head, g_utf8_strlen(head, -1) / 2);
        *end = '\0';

        char *gap = strrchr(head, '\n') ? strrchr(head, '\n') : strrchr(head, ' ');
        if (gap && gap > head)
            *gap = '\0';
    }
    return strlen(head);
}

static void draw_symbol(StkCanvas *canvas, cairo_rectangle_t box, gconstpointer data)
{
    const PageSymbol *shape = data;

    stk_draw_symbol(canvas, shape->mark, shape->tint, box.x, box.y, shape->radius);
}

static void add_text(StkPages *pages, const char *given, StkTextStyle type,
                     const PageSymbol *symbol)
{
    g_autofree char *valid = g_utf8_make_valid(given, -1);
    double left = pages->left + (symbol ? ITEM_INDENT : 0);

    type.size = type.size > 0 ? type.size : BODY_SIZE;
    type.width = pages->right - left;
    type.wrap = TRUE;
    for (const char *text = valid; *text; symbol = NULL) {
        g_autofree char *part = g_strndup(text, fitting_length(pages, text, type));
        double height = stk_text_height(&pages->canvas, part, type);
        stk_pages_make_room(pages, height);

        double y = pages->y + 0.65 * type.size * pages->canvas.em;
        if (symbol)
            stk_pages_put(pages, (cairo_rectangle_t){pages->left + symbol->radius, y}, draw_symbol,
                          symbol, sizeof *symbol);
        stk_pages_put_text(pages, part, left, y, type);
        pages->y += height;
        text += strlen(part);
        text += *text == ' ' || *text == '\n';
    }
    pages->y += PARAGRAPH_GAP;
}

void stk_pages_add_paragraph(StkPages *pages, const char *text, StkTextStyle type)
{
    add_text(pages, text, type, NULL);
}

void stk_pages_add_item(StkPages *pages, const char *text, StkMark mark, StkTint tint)
{
    add_text(pages, text, (StkTextStyle){0}, &(PageSymbol){mark, tint, 3.3});
}

typedef struct {
    StkChart *chart;
    StkView view;
    StkTheme theme;
} PlacedChart;

static void draw_chart(StkCanvas *canvas, cairo_rectangle_t box, gconstpointer data)
{
    const PlacedChart *figure = data;

    cairo_save(canvas->cr);
    cairo_translate(canvas->cr, box.x, box.y);
    stk_chart_draw(figure->chart, canvas->cr, box.width, box.height, &figure->view, &figure->theme);
    cairo_restore(canvas->cr);
}

void stk_pages_add_chart(StkPages *pages, StkChart *chart, double height, const StkView *view)
{
    PlacedChart figure = {chart, view ? *view : STK_VIEW_INIT, pages->theme};

    figure.view.fit_rows = TRUE;
    stk_pages_make_room(pages, height);
    stk_pages_put(pages,
                  (cairo_rectangle_t){pages->left, pages->y, pages->right - pages->left, height},
                  draw_chart, &figure, sizeof figure);
    pages->y += height + STK_BLOCK_GAP;
}

static void draw_warning(StkPages *pages)
{
    StkCanvas *canvas = &pages->canvas;
    StkTextStyle type = {.bold = TRUE, .tint = STK_PAPER, .align = 0.5, .width = pages->width / 2};
    double half = stk_text_width(canvas, pages->warning, type) / 2 + 8, x = pages->width / 2;

    stk_add_rounded_box(canvas, (cairo_rectangle_t){x - half, STK_HEAD_LINE - 7, 2 * half, 14}, 3);
    stk_paint_path(canvas, STK_MARK_SOLID, STK_RED);
    stk_draw_text(canvas, pages->warning, x, STK_HEAD_LINE, type);
}

static void draw_margins(StkPages *pages, int index)
{
    StkCanvas *canvas = &pages->canvas;
    const Page *page = pages->pages->pdata[index];
    double left = STK_PAGE_MARGIN, right = pages->width - STK_PAGE_MARGIN;
    double foot = pages->height - FOOT_LINE;
    StkTextStyle opening = {.tint = STK_DIM_INK,
                            .width = (pages->warning ? 0.26 : 0.7) * (right - left)};
    StkTextStyle closing = {.tint = STK_DIM_INK, .align = 1};
    g_autofree char *number = g_strdup_printf(_("Page %d of %u"), index + 1, pages->pages->len);

    if (index > 0) {
        stk_draw_text(canvas, pages->running_title, left, STK_HEAD_LINE, opening);
        stk_draw_text(canvas, page->section ? page->section : "", right, STK_HEAD_LINE, closing);
        stk_fill_box(canvas, left, STK_HEAD_LINE + 10, right, STK_HEAD_LINE + 10, STK_GRID);
    }
    if (pages->warning)
        draw_warning(pages);
    opening.width = 0.8 * (right - left);
    stk_draw_text(canvas, pages->imprint, left, foot, opening);
    stk_draw_text(canvas, number, right, foot, closing);
}

void stk_pages_draw(StkPages *pages, cairo_t *cr, int page)
{
    const GArray *blocks = ((const Page *)pages->pages->pdata[page])->blocks;

    pages->canvas.cr = cr;
    cairo_save(cr);
    for (guint i = 0; i < blocks->len; i++) {
        const PageBlock *block = &g_array_index(blocks, PageBlock, i);
        block->draw(&pages->canvas, block->box, block->data);
    }
    draw_margins(pages, page);
    cairo_restore(cr);
    pages->canvas.cr = NULL;
}
