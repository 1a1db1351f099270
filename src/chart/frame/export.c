#include "chart/frame/export.h"

#include "chart/frame/chart-private.h"
#include "model/error.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <gio/gio.h>
#include <glib/gi18n-lib.h>
#include <math.h>

#define MARGIN 16
#define TITLE_HEIGHT 32
#define PNG_SCALE 2
#define LARGEST_PNG 16000 /* pixels along a side */

cairo_status_t stk_collect_bytes(void *bytes, const unsigned char *data, unsigned int length)
{
    g_byte_array_append(bytes, data, length);
    return CAIRO_STATUS_SUCCESS;
}

GBytes *stk_finish_surface(cairo_surface_t *surface, cairo_status_t drawing, GByteArray *bytes,
                           const char *path, GError **error)
{
    cairo_surface_finish(surface);

    cairo_status_t status = drawing ? drawing : cairo_surface_status(surface);
    cairo_surface_destroy(surface);
    if (status == CAIRO_STATUS_SUCCESS)
        return g_bytes_new(bytes->data, bytes->len);

    g_autofree char *name = g_filename_display_name(path);
    g_set_error(error, G_IO_ERROR, G_IO_ERROR_FAILED, _("Could not write %s: %s."), name,
                cairo_status_to_string(status));
    return NULL;
}

/* NULL for an unknown extension. */
static cairo_surface_t *surface_for(const char *path, double width, double height,
                                    GByteArray *bytes)
{
    g_autofree char *lower = g_ascii_strdown(path, -1);

    if (g_str_has_suffix(lower, ".svg"))
        return cairo_svg_surface_create_for_stream(stk_collect_bytes, bytes, width, height);
    if (g_str_has_suffix(lower, ".pdf"))
        return cairo_pdf_surface_create_for_stream(stk_collect_bytes, bytes, width, height);
    if (!g_str_has_suffix(lower, ".png"))
        return NULL;

    double scale = fmin(PNG_SCALE, LARGEST_PNG / fmax(width, height));
    cairo_surface_t *image =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(scale * width), (int)(scale * height));
    cairo_surface_set_device_scale(image, scale, scale);
    return image;
}

static void draw_sheet(StkChart *chart, cairo_t *cr, double width, double height,
                       const StkView *view, const StkTheme *theme)
{
    StkCanvas canvas = {.cr = cr};

    stk_canvas_set_theme(&canvas, theme);
    stk_use_tint(&canvas, STK_PAPER);
    cairo_paint(cr);
    stk_draw_text(&canvas, chart->title, MARGIN, MARGIN + TITLE_HEIGHT / 3.0,
                  (StkTextStyle){1.35, .bold = TRUE, .width = width});
    stk_canvas_clear(&canvas);
    cairo_translate(cr, MARGIN, MARGIN + TITLE_HEIGHT);
    stk_chart_draw(chart, cr, width, height, view, theme);
}

GBytes *stk_chart_render(StkChart *chart, const char *path, double width, double height,
                         const StkView *view, const StkTheme *theme, GError **error)
{
    StkView still = view ? *view : STK_VIEW_INIT;
    StkFrame on_screen = chart->frame;
    g_autoptr(GByteArray) bytes = g_byte_array_new();

    if (chart->calendar)
        still.cursor = -1;
    still.drag = STK_DRAG_NONE;
    if (height <= 0)
        height = stk_chart_natural_height(chart, width, theme);

    cairo_surface_t *surface = surface_for(path, ceil(width) + 2 * MARGIN,
                                           ceil(height) + 2 * MARGIN + TITLE_HEIGHT, bytes);
    if (!surface) {
        g_autofree char *name = g_filename_display_name(path);
        g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                    _("%s: The name of a chart’s file must end in .svg, .png or .pdf."), name);
        return NULL;
    }

    cairo_t *cr = cairo_create(surface);
    draw_sheet(chart, cr, width, height, &still, theme);
    chart->frame = on_screen;
    cairo_status_t status = cairo_status(cr);
    cairo_destroy(cr);
    if (!status && cairo_surface_get_type(surface) == CAIRO_SURFACE_TYPE_IMAGE)
        status = cairo_surface_write_to_png_stream(surface, stk_collect_bytes, bytes);
    return stk_finish_surface(surface, status, bytes, path, error);
}
