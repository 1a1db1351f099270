/* Pages that are filled from top to bottom and drawn afterwards, when their number is known. */
#pragma once

#include "chart/chart.h"
#include "chart/drawing/canvas.h"

/* In points. */
#define STK_PAGE_MARGIN 40
#define STK_HEAD_LINE 28
#define STK_BLOCK_GAP 14
#define STK_HEADING_HEIGHT 18

typedef struct {
    const char *title;
    int page;
    double y;
    gboolean is_section; /* the others belong to the section before them */
} StkBookmark;

typedef struct {
    double width, height;
    StkCanvas canvas;
    StkTheme theme;
    GPtrArray *pages;
    GArray *bookmarks;     /* StkBookmark */
    GStringChunk *strings; /* all text, each string once */
    GPtrArray *charts, *tables;

    const char *section;
    const char *running_title; /* at the head of every page but the first */
    const char *warning;       /* at the head of every page; may be NULL */
    const char *imprint;       /* at the foot of every page */

    double left, right; /* of what is added next */
    double y, bottom;
} StkPages;

StkPages *stk_pages_new(double width, double height);
void stk_pages_free(StkPages *pages);
void stk_pages_draw(StkPages *pages, cairo_t *cr, int page);

/* These return text that lasts as long as the pages. The first takes `text`. */
const char *stk_pages_keep(StkPages *pages, char *text);
const char *stk_pages_print(StkPages *pages, const char *format, ...) G_GNUC_PRINTF(2, 3);
/* Takes the chart, and returns it. */
StkChart *stk_pages_keep_chart(StkPages *pages, StkChart *chart);

void stk_pages_break(StkPages *pages);
/* Begins a new page unless `height` fits on this one, or this one is still empty. */
void stk_pages_make_room(StkPages *pages, double height);
/* The height that an empty page has for a block under a section's title and a heading. */
double stk_pages_full_height(const StkPages *pages);
void stk_pages_add_bookmark(StkPages *pages, const char *title, gboolean is_section);

/* These put something on the last page and leave `y` alone. */
typedef void (*StkDrawFunc)(StkCanvas *canvas, cairo_rectangle_t box, gconstpointer data);
/* `data` is copied. */
void stk_pages_put(StkPages *pages, cairo_rectangle_t box, StkDrawFunc draw, gconstpointer data,
                   size_t size);
void stk_pages_put_text(StkPages *pages, const char *text, double x, double y, StkTextStyle type);
void stk_pages_put_box(StkPages *pages, cairo_rectangle_t box, double radius, StkTint tint);

/* These go at `y` between `left` and `right`, or on a new page, and move `y` on. The first two
 * keep `following` points of what comes after them on their page. */
void stk_pages_add_section(StkPages *pages, const char *title, double following);
void stk_pages_add_heading(StkPages *pages, const char *title, double following);
void stk_pages_add_paragraph(StkPages *pages, const char *text, StkTextStyle type);
/* A paragraph behind a symbol. */
void stk_pages_add_item(StkPages *pages, const char *text, StkMark mark, StkTint tint);
/* The chart must be kept by the pages. `view` may be NULL. */
void stk_pages_add_chart(StkPages *pages, StkChart *chart, double height, const StkView *view);
