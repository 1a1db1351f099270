/* Text and marks on a cairo context, in a theme. Shared by the charts and the report. */
#pragma once

#include "chart/theme.h"

#include <pango/pangocairo.h>

/* A colour in the light and print styles and in the dark one, each as 0xRRGGBBAA. */
typedef struct {
    guint32 light, dark;
} StkTint;

#define STK_INK ((StkTint){0x1f2328ff, 0xf2f2f2ff})
#define STK_DIM_INK ((StkTint){0x5e646cff, 0xb0b3b8ff})
#define STK_AXIS ((StkTint){0x00000055, 0xffffff55})
#define STK_LOOK_AHEAD ((StkTint){0x00000024, 0xffffff24})
#define STK_GRID ((StkTint){0x00000017, 0xffffff1a})
#define STK_SHADE ((StkTint){0x00000008, 0xffffff08})
#define STK_PAPER ((StkTint){0xffffffff, 0x242424ff})
#define STK_GREY ((StkTint){0x858b94ff, 0x9298a1ff})
#define STK_BLUE ((StkTint){0x1c66b8ff, 0x62a0eaff})
#define STK_ORANGE ((StkTint){0xee9a2eff, 0xf6b756ff})
#define STK_GREEN ((StkTint){0x12866aff, 0x45c4a0ff})
#define STK_PURPLE ((StkTint){0x8a45a8ff, 0xcb93e0ff})
#define STK_RED ((StkTint){0xc4202cff, 0xff7b6bff})

StkTint stk_tint_fade(StkTint tint, double opacity);
/* Towards white if `amount` is positive, towards black if it is negative; from -1 to 1. */
StkTint stk_tint_lighten(StkTint tint, double amount);
/* `share` of the way from the first to the second. */
StkTint stk_tint_mix(StkTint from, StkTint to, double share);
/* Black or white, whichever is easier to read on `tint`. */
StkTint stk_tint_contrast(StkTint tint);
StkColour stk_tint_colour(StkTint tint, StkStyle style);

/* All zeros is a canvas that awaits stk_canvas_set_theme(). */
typedef struct {
    cairo_t *cr; /* borrowed; NULL while only measuring */
    StkStyle style;
    double em; /* the size of a label, by which everything else is measured */
    char *family;
    PangoContext *context;
    GHashTable *layouts; /* shaping is most of the cost of text, and labels recur */
} StkCanvas;

void stk_canvas_set_theme(StkCanvas *canvas, const StkTheme *theme);
void stk_canvas_clear(StkCanvas *canvas);

/* All zeros is one line of ordinary ink that begins at x. */
typedef struct {
    double size; /* in ems */
    gboolean bold;
    StkTint tint;
    double align; /* 0.5 centres the text on x and 1 ends it there */
    double width; /* longer text loses its middle or, with `wrap`, takes more lines */
    gboolean wrap;
} StkTextStyle;

double stk_text_width(StkCanvas *canvas, const char *text, StkTextStyle type);
double stk_text_height(StkCanvas *canvas, const char *text, StkTextStyle type);
/* `y` is the middle of the first line. Returns the width. */
double stk_draw_text(StkCanvas *canvas, const char *text, double x, double y, StkTextStyle type);

/* Marks differ in shape or texture and not only in colour, so that they survive grey print. */
typedef enum {
    STK_MARK_SOLID,
    STK_MARK_WASH,
    STK_MARK_HATCH,
    STK_MARK_LINE,
    STK_MARK_DASHES,
    STK_MARK_DOT,
    STK_MARK_TRIANGLE,
    STK_MARK_DIAMOND,
    STK_MARK_FRAME,
    STK_MARK_DASHED_FRAME,
} StkMark;

void stk_use_tint(StkCanvas *canvas, StkTint tint);
/* The nearest pixel edge, on a screen. */
double stk_snap(const StkCanvas *canvas, double position);
/* The width of the thinnest line. */
double stk_hairline(const StkCanvas *canvas);
/* Adds a box between two corners to the path: snapped, and never too thin to see. */
void stk_add_box(StkCanvas *canvas, double x0, double y0, double x1, double y1);
void stk_add_rounded_box(StkCanvas *canvas, cairo_rectangle_t box, double radius);
/* Fills or strokes the current path, and clears it. */
void stk_paint_path(StkCanvas *canvas, StkMark mark, StkTint tint);
/* Also serves for level and upright rules, whose corners share a coordinate. */
void stk_fill_box(StkCanvas *canvas, double x0, double y0, double x1, double y1, StkTint tint);
/* A dot, triangle or diamond with a rim that sets it off from what is behind. */
void stk_draw_symbol(StkCanvas *canvas, StkMark mark, StkTint tint, double x, double y,
                     double radius);
