/* The text of a canvas. It is always plain text, never markup. */
#include "chart/drawing/canvas.h"

#include <math.h>
#include <string.h>

#define DEFAULT_FAMILY "Cantarell,Sans"
#define DEFAULT_FONT_SIZE 14.67 /* 11 points at 96 dpi */
#define LABEL_SCALE 0.84
#define MOST_LAYOUTS 4096
#define LONGEST_MEASURE 4 /* characters, as in "MWh", "EUR" or "€" */

typedef struct {
    const char *text;
    int size, width; /* Pango units */
    gboolean bold, wrap;
    PangoAlignment alignment;
} LayoutKey;

static guint key_hash(gconstpointer data)
{
    const LayoutKey *key = data;

    return g_str_hash(key->text) + 31U * (guint)key->size + 7U * (guint)key->width;
}

static gboolean key_equal(gconstpointer first, gconstpointer second)
{
    const LayoutKey *a = first, *b = second;

    return a->size == b->size && a->width == b->width && a->bold == b->bold && a->wrap == b->wrap &&
           a->alignment == b->alignment && g_str_equal(a->text, b->text);
}

static void key_free(gpointer data)
{
    g_free((char *)((LayoutKey *)data)->text);
    g_free(data);
}

static PangoContext *context_new(gboolean on_paper)
{
    PangoContext *context = pango_font_map_create_context(pango_cairo_font_map_get_default());
    cairo_font_options_t *options = cairo_font_options_create();

    cairo_font_options_set_antialias(options, CAIRO_ANTIALIAS_GRAY);
    cairo_font_options_set_hint_style(options,
                                      on_paper ? CAIRO_HINT_STYLE_NONE : CAIRO_HINT_STYLE_SLIGHT);
    cairo_font_options_set_hint_metrics(options,
                                        on_paper ? CAIRO_HINT_METRICS_OFF : CAIRO_HINT_METRICS_ON);
    pango_cairo_context_set_font_options(context, options);
    pango_context_set_round_glyph_positions(context, !on_paper);
    cairo_font_options_destroy(options);
    return context;
}

void stk_canvas_set_theme(StkCanvas *canvas, const StkTheme *theme)
{
    StkTheme given = theme ? *theme : (StkTheme){0};
    const char *family = given.font_family ? given.font_family : DEFAULT_FAMILY;

    if (!canvas->context || canvas->style != given.style || !g_str_equal(canvas->family, family)) {
        stk_canvas_clear(canvas);
        canvas->style = given.style;
        canvas->family = g_strdup(family);
        canvas->context = context_new(given.style == STK_STYLE_PRINT);
        canvas->layouts = g_hash_table_new_full(key_hash, key_equal, key_free, g_object_unref);
    }
    canvas->em = LABEL_SCALE * (given.font_size > 0 ? given.font_size : DEFAULT_FONT_SIZE);
}

void stk_canvas_clear(StkCanvas *canvas)
{
    g_clear_pointer(&canvas->layouts, g_hash_table_unref);
    g_clear_object(&canvas->context);
    g_clear_pointer(&canvas->family, g_free);
}

/* Lets no line end between a number and the measure or currency after it. A no-break space would
 * do so too, but would hinder a search of the PDF. */
static void keep_measures_with_numbers(const char *text, PangoAttrList *attributes)
{
    for (const char *space = strchr(text, ' '); space; space = strchr(space + 1, ' ')) {
        size_t length = strcspn(space + 1, " \n.,:;)");
        if (space == text || !g_ascii_isdigit(space[-1]) || length == 0 ||
            g_utf8_strlen(space + 1, (gssize)length) > LONGEST_MEASURE)
            continue;

        PangoAttribute *joint = pango_attr_allow_breaks_new(FALSE);
        joint->start_index = (guint)(space - 1 - text);
        joint->end_index = (guint)(space + 1 + length - text);
        pango_attr_list_insert(attributes, joint);
    }
}

static PangoLayout *layout_new(const StkCanvas *canvas, const LayoutKey *key)
{
    PangoLayout *layout = pango_layout_new(canvas->context);
    g_autoptr(PangoFontDescription) font = pango_font_description_new();
    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    g_autofree char *text = g_utf8_make_valid(key->text, -1);

    pango_font_description_set_family(font, canvas->family);
    pango_font_description_set_absolute_size(font, key->size);
    pango_font_description_set_weight(font, key->bold ? PANGO_WEIGHT_BOLD : PANGO_WEIGHT_NORMAL);
    /* Digits of one width line up in columns; ligatures would hinder a search of the PDF. */
    pango_attr_list_insert(attributes, pango_attr_font_features_new("tnum=1,liga=0"));
    pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
    if (key->wrap)
        keep_measures_with_numbers(text, attributes);
    pango_layout_set_font_description(layout, font);
    pango_layout_set_attributes(layout, attributes);
    pango_layout_set_auto_dir(layout, FALSE);
    pango_layout_set_width(layout, key->width);
    pango_layout_set_alignment(layout, key->alignment);
    pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
    pango_layout_set_single_paragraph_mode(layout, !key->wrap);
    pango_layout_set_ellipsize(layout, key->wrap ? PANGO_ELLIPSIZE_NONE : PANGO_ELLIPSIZE_MIDDLE);
    pango_layout_set_text(layout, text, -1);
    return layout;
}

static double font_size(const StkCanvas *canvas, StkTextStyle type)
{
    return canvas->em * (type.size > 0 ? type.size : 1);
}

/* The layout lasts until the next call. */
static PangoLayout *shape(StkCanvas *canvas, const char *text, StkTextStyle type)
{
    LayoutKey key = {
        .text = text,
        .size = pango_units_from_double(font_size(canvas, type)),
        .width = type.width != 0 ? pango_units_from_double(fmax(type.width, 1)) : -1,
        .bold = type.bold,
        .wrap = type.wrap,
        .alignment = !type.wrap || type.align == 0 ? PANGO_ALIGN_LEFT
                     : type.align < 1              ? PANGO_ALIGN_CENTER
                                                   : PANGO_ALIGN_RIGHT,
    };
    PangoLayout *layout = g_hash_table_lookup(canvas->layouts, &key);

    if (layout)
        return layout;
    if (g_hash_table_size(canvas->layouts) >= MOST_LAYOUTS)
        g_hash_table_remove_all(canvas->layouts);
    layout = layout_new(canvas, &key);
    key.text = g_strdup(text);
    g_hash_table_insert(canvas->layouts, g_memdup2(&key, sizeof key), layout);
    return layout;
}

static PangoRectangle extents(PangoLayout *layout)
{
    PangoRectangle logical;

    pango_layout_get_extents(layout, NULL, &logical);
    return logical;
}

double stk_text_width(StkCanvas *canvas, const char *text, StkTextStyle type)
{
    return pango_units_to_double(extents(shape(canvas, text, type)).width);
}

double stk_text_height(StkCanvas *canvas, const char *text, StkTextStyle type)
{
    return pango_units_to_double(extents(shape(canvas, text, type)).height);
}

double stk_draw_text(StkCanvas *canvas, const char *text, double x, double y, StkTextStyle type)
{
    PangoLayout *layout = shape(canvas, text, type);
    PangoRectangle box = extents(layout);
    double width = pango_units_to_double(box.width);
    /* Placed by its baseline, which stays put when a script needs a taller font. */
    double baseline = stk_snap(canvas, y + 0.35 * font_size(canvas, type));

    stk_use_tint(canvas, type.tint.light ? type.tint : STK_INK);
    cairo_move_to(canvas->cr,
                  stk_snap(canvas, x - type.align * width - pango_units_to_double(box.x)),
                  baseline - pango_units_to_double(pango_layout_get_baseline(layout)));
    pango_cairo_show_layout(canvas->cr, layout);
    cairo_new_path(canvas->cr);
    return width;
}
