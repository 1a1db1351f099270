/* Colours and marks. Text is in text.c. */
#include "chart/drawing/canvas.h"

#include <math.h>

#define WASH_OPACITY 0.28
#define HATCH_SPACING 0.45 /* ems */

static double channel(guint32 rgba, int shift)
{
    return ((rgba >> shift) & 0xff) / 255.0;
}

static guint32 fade(guint32 rgba, double opacity)
{
    return (rgba & ~0xffU) | (guint32)lround((rgba & 0xff) * opacity);
}

StkTint stk_tint_fade(StkTint tint, double opacity)
{
    return (StkTint){fade(tint.light, opacity), fade(tint.dark, opacity)};
}

static guint32 lighten(guint32 rgba, double amount)
{
    guint32 mixed = rgba & 0xff;

    for (int shift = 8; shift < 32; shift += 8) {
        double level = channel(rgba, shift);
        level += amount * (amount > 0 ? 1 - level : level);
        mixed |= (guint32)lround(255 * level) << shift;
    }
    return mixed;
}

StkTint stk_tint_lighten(StkTint tint, double amount)
{
    return (StkTint){lighten(tint.light, amount), lighten(tint.dark, amount)};
}

static guint32 mix(guint32 from, guint32 to, double share)
{
    guint32 mixed = 0;

    for (int shift = 0; shift < 32; shift += 8) {
        double level = (1 - share) * channel(from, shift) + share * channel(to, shift);
        mixed |= (guint32)lround(255 * level) << shift;
    }
    return mixed;
}

StkTint stk_tint_mix(StkTint from, StkTint to, double share)
{
    return (StkTint){mix(from.light, to.light, share), mix(from.dark, to.dark, share)};
}

static guint32 contrast(guint32 rgba)
{
    double luma = 0.299 * channel(rgba, 24) + 0.587 * channel(rgba, 16) + 0.114 * channel(rgba, 8);

    return luma > 0.53 ? 0x000000d8 : 0xffffffff;
}

StkTint stk_tint_contrast(StkTint tint)
{
    return (StkTint){contrast(tint.light), contrast(tint.dark)};
}

static guint32 in_style(StkTint tint, StkStyle style)
{
    return style == STK_STYLE_DARK ? tint.dark : tint.light;
}

StkColour stk_tint_colour(StkTint tint, StkStyle style)
{
    guint32 rgba = in_style(tint, style);

    return (StkColour){channel(rgba, 24), channel(rgba, 16), channel(rgba, 8)};
}

void stk_use_tint(StkCanvas *canvas, StkTint tint)
{
    StkColour colour = stk_tint_colour(tint, canvas->style);

    cairo_set_source_rgba(canvas->cr, colour.red, colour.green, colour.blue,
                          channel(in_style(tint, canvas->style), 0));
}

double stk_snap(const StkCanvas *canvas, double position)
{
    return canvas->style == STK_STYLE_PRINT ? position : floor(position + 0.5);
}

double stk_hairline(const StkCanvas *canvas)
{
    return canvas->style == STK_STYLE_PRINT ? canvas->em / 18 : 1;
}

void stk_add_box(StkCanvas *canvas, double x0, double y0, double x1, double y1)
{
    double left = stk_snap(canvas, fmin(x0, x1)), right = stk_snap(canvas, fmax(x0, x1));
    double top = stk_snap(canvas, fmin(y0, y1)), bottom = stk_snap(canvas, fmax(y0, y1));
    double least = stk_hairline(canvas);

    cairo_rectangle(canvas->cr, left, top, fmax(right - left, least), fmax(bottom - top, least));
}

void stk_add_rounded_box(StkCanvas *canvas, cairo_rectangle_t box, double radius)
{
    double left = stk_snap(canvas, box.x), right = stk_snap(canvas, box.x + box.width);
    double top = stk_snap(canvas, box.y), bottom = stk_snap(canvas, box.y + box.height);
    double r = fmin(radius, fmin(right - left, bottom - top) / 2);
    cairo_t *cr = canvas->cr;

    cairo_new_sub_path(cr);
    cairo_arc(cr, right - r, top + r, r, -G_PI_2, 0);
    cairo_arc(cr, right - r, bottom - r, r, 0, G_PI_2);
    cairo_arc(cr, left + r, bottom - r, r, G_PI_2, G_PI);
    cairo_arc(cr, left + r, top + r, r, G_PI, 3 * G_PI_2);
    cairo_close_path(cr);
}

/* Lines and not a pattern, which PDF viewers and printers would turn into pixels. */
static void hatch(StkCanvas *canvas, StkTint tint)
{
    cairo_t *cr = canvas->cr;
    double spacing = stk_snap(canvas, HATCH_SPACING * canvas->em);
    double left, top, right, bottom;

    stk_use_tint(canvas, stk_tint_fade(tint, 0.16));
    cairo_fill_preserve(cr);
    cairo_save(cr);
    cairo_clip(cr);
    cairo_clip_extents(cr, &left, &top, &right, &bottom);
    /* Counted from the origin, so that the lines of neighbouring shapes meet. */
    for (int i = (int)floor((left + top) / spacing); i * spacing <= right + bottom; i++) {
        cairo_move_to(cr, i * spacing - top + 1, top - 1);
        cairo_line_to(cr, i * spacing - bottom - 1, bottom + 1);
    }
    stk_use_tint(canvas, stk_tint_fade(tint, 0.85));
    cairo_set_line_width(cr, 1.1 * stk_hairline(canvas));
    cairo_stroke(cr);
    cairo_restore(cr);
}

static void stroke(StkCanvas *canvas, StkTint tint, gboolean dashed)
{
    double dashes[] = {0.32 * canvas->em, 0.2 * canvas->em};

    stk_use_tint(canvas, tint);
    cairo_set_line_width(canvas->cr, (dashed ? 0.11 : 0.14) * canvas->em);
    cairo_set_dash(canvas->cr, dashes, dashed ? 2 : 0, 0);
    cairo_stroke(canvas->cr);
    cairo_set_dash(canvas->cr, NULL, 0, 0);
}

void stk_paint_path(StkCanvas *canvas, StkMark mark, StkTint tint)
{
    if (!cairo_has_current_point(canvas->cr))
        return;

    switch (mark) {
    case STK_MARK_HATCH:
        hatch(canvas, tint);
        break;
    case STK_MARK_LINE:
    case STK_MARK_FRAME:
        stroke(canvas, tint, FALSE);
        break;
    case STK_MARK_DASHES:
    case STK_MARK_DASHED_FRAME:
        stroke(canvas, tint, TRUE);
        break;
    default:
        stk_use_tint(canvas, mark == STK_MARK_WASH ? stk_tint_fade(tint, WASH_OPACITY) : tint);
        cairo_fill(canvas->cr);
    }
}

void stk_fill_box(StkCanvas *canvas, double x0, double y0, double x1, double y1, StkTint tint)
{
    stk_add_box(canvas, x0, y0, x1, y1);
    stk_paint_path(canvas, STK_MARK_SOLID, tint);
}

static void add_symbol(cairo_t *cr, StkMark mark, double x, double y, double radius)
{
    cairo_new_sub_path(cr);
    if (mark == STK_MARK_TRIANGLE) {
        cairo_move_to(cr, x - 0.7 * radius, y - radius);
        cairo_line_to(cr, x + radius, y);
        cairo_line_to(cr, x - 0.7 * radius, y + radius);
    } else if (mark == STK_MARK_DIAMOND) {
        cairo_move_to(cr, x, y - 1.1 * radius);
        cairo_line_to(cr, x + radius, y);
        cairo_line_to(cr, x, y + 1.1 * radius);
        cairo_line_to(cr, x - radius, y);
    } else {
        cairo_arc(cr, x, y, radius, 0, 2 * G_PI);
    }
    cairo_close_path(cr);
}

void stk_draw_symbol(StkCanvas *canvas, StkMark mark, StkTint tint, double x, double y,
                     double radius)
{
    add_symbol(canvas->cr, mark, x, y, radius + 1.4 * stk_hairline(canvas));
    stk_paint_path(canvas, STK_MARK_SOLID, STK_PAPER);
    add_symbol(canvas->cr, mark, x, y, radius);
    stk_paint_path(canvas, STK_MARK_SOLID, tint);
}
