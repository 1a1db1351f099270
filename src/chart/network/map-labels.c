/* Names and figures on the map. The most important come first, each takes the emptiest place near
 * what it names, and one that finds no place is left out. */
#include "chart/network/map-private.h"

#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

/* In ems. */
#define CELL 0.33
#define PADDING 0.25
#define LINE_HEIGHT 1.15
#define LONGEST 13.0
#define PITCH_FOR_NAMES 3.4
#define PITCH_FOR_FIGURES 6.8

#define MOST_TIES_NAMED 8
#define MOST_BUSES_NAMED 400
#define N_DIRECTIONS 12

/* What it costs to cover a cell. */
enum {
    FREE = 0,
    TIE = 1,
    BUS_IN_CROWD = 2,
    STRAINED_TIE = 12,
    TAKEN = 255,
};

typedef struct {
    StkMap *map;
    StkCanvas *canvas;
    cairo_rectangle_t plot;
    double cell;
    int n_columns, n_rows;
    guint8 *cells;
} LabelSheet;

typedef struct {
    const char *name, *figure; /* either may be NULL */
    StkTint fill;              /* zero: the text stands on the map itself */
    gboolean is_bold;
} Label;

/* Raises the cells of a box to `cost`, and returns what they cost before; INFINITY if any is taken
 * or off the plot. */
static double cover(LabelSheet *sheet, cairo_rectangle_t box, guint8 cost)
{
    int left = (int)floor((box.x - sheet->plot.x) / sheet->cell);
    int right = (int)floor((box.x + box.width - sheet->plot.x) / sheet->cell);
    int top = (int)floor((box.y - sheet->plot.y) / sheet->cell);
    int bottom = (int)floor((box.y + box.height - sheet->plot.y) / sheet->cell);
    double sum =
        left < 0 || top < 0 || right >= sheet->n_columns || bottom >= sheet->n_rows ? INFINITY : 0;

    for (int row = MAX(top, 0); row <= MIN(bottom, sheet->n_rows - 1); row++) {
        for (int column = MAX(left, 0); column <= MIN(right, sheet->n_columns - 1); column++) {
            guint8 *cell = &sheet->cells[row * sheet->n_columns + column];
            sum += *cell == TAKEN ? INFINITY : *cell;
            *cell = MAX(*cell, cost);
        }
    }
    return sum;
}

static void cover_grid(LabelSheet *sheet, gboolean is_crowded)
{
    const StkMap *map = sheet->map;
    double r = map->radius;

    for (int tie = 0; tie < map->n_ties; tie++) {
        gboolean is_strained = map->loadings[tie].load >= STK_LOAD_NEAR;
        StkStroke way = stk_map_stroke(map, tie);
        if ((is_crowded && !is_strained) || !stk_map_clip(map, &way))
            continue;

        double dx = way.to.x - way.from.x, dy = way.to.y - way.from.y;
        int n_steps = 1 + (int)(hypot(dx, dy) / sheet->cell);
        for (int i = 0; i <= n_steps; i++)
            cover(sheet,
                  (cairo_rectangle_t){way.from.x + dx * i / n_steps, way.from.y + dy * i / n_steps},
                  is_strained ? STRAINED_TIE : TIE);
    }
    for (int bus = 0; bus < map->n_buses; bus++) {
        StkPlace at = stk_map_point(map, bus);
        if (stk_map_shows(map, at, r))
            cover(sheet, (cairo_rectangle_t){at.x - 0.8 * r, at.y - 0.8 * r, 1.6 * r, 1.6 * r},
                  is_crowded ? BUS_IN_CROWD : TAKEN);
    }
}

/* Looks around a point, `gap` away from it, for a place for `box` that costs less than `*least`. */
static void look_around(LabelSheet *sheet, StkPlace point, double gap, double surcharge,
                        cairo_rectangle_t *box, double *least)
{
    for (int i = 0; i < N_DIRECTIONS; i++) {
        /* Beside it, above and below first, and then at the corners. */
        int step = i % 4 * (N_DIRECTIONS / 4) + i / 4;
        double c = cos(2 * G_PI * step / N_DIRECTIONS), s = -sin(2 * G_PI * step / N_DIRECTIONS);
        cairo_rectangle_t tried = {point.x + gap * c + box->width / 2 * (CLAMP(2 * c, -1, 1) - 1),
                                   point.y + gap * s + box->height / 2 * (CLAMP(2 * s, -1, 1) - 1),
                                   box->width, box->height};
        double cost = cover(sheet, tried, FREE) + surcharge + (i < 4 ? 0 : 0.5);
        if (cost < *least) {
            *least = cost;
            *box = tried;
        }
    }
}

static void draw_label(LabelSheet *sheet, const Label *label, StkPlace point, double gap,
                       double most)
{
    StkCanvas *canvas = sheet->canvas;
    gboolean is_filled = label->fill.light != 0;
    double em = canvas->em, padding = (is_filled ? 1.6 : 1) * PADDING * em, width = 0;
    const char *texts[] = {label->name, label->figure};
    StkTint ink = is_filled ? stk_tint_contrast(label->fill) : STK_INK;
    StkTextStyle types[] = {{0.92, label->is_bold, ink, 0.5, LONGEST * em},
                            {0.85, FALSE, is_filled ? ink : STK_DIM_INK, 0.5}};
    int n_lines = 0;

    for (int i = 0; i < 2; i++) {
        width = fmax(width, texts[i] ? stk_text_width(canvas, texts[i], types[i]) : 0);
        n_lines += texts[i] != NULL;
    }

    cairo_rectangle_t box = {0, 0, width + 2 * padding,
                             (n_lines * LINE_HEIGHT + (is_filled ? 0.2 : 0)) * em};
    double least = most;
    look_around(sheet, point, gap, 0, &box, &least);
    if (is_filled)
        look_around(sheet, point, gap + 1.6 * em, 2 * STRAINED_TIE, &box, &least);
    if (least >= most)
        return;
    cover(sheet, box, TAKEN);
    if (is_filled) {
        cairo_move_to(canvas->cr, point.x, point.y);
        cairo_line_to(canvas->cr, CLAMP(point.x, box.x + padding, box.x + box.width - padding),
                      CLAMP(point.y, box.y + padding, box.y + box.height - padding));
        cairo_set_line_width(canvas->cr, stk_hairline(canvas));
        stk_use_tint(canvas, label->fill);
        cairo_stroke(canvas->cr);
    }
    if (is_filled || least >= TIE) {
        stk_add_rounded_box(canvas, box, 0.35 * em);
        stk_paint_path(canvas, STK_MARK_SOLID,
                       is_filled ? label->fill : stk_tint_fade(STK_MAP_GROUND, 0.7));
    }

    double y = box.y + (box.height - (n_lines - 1) * LINE_HEIGHT * em) / 2;
    for (int i = 0; i < 2; i++)
        if (texts[i])
            stk_draw_text(canvas, texts[i], box.x + box.width / 2,
                          y + (i && texts[0] ? LINE_HEIGHT * em : 0), types[i]);
}

/* Returns whether the tie is in sight. */
static gboolean label_tie(LabelSheet *sheet, int tie, gboolean with_name)
{
    const StkMap *map = sheet->map;
    const StkLoading *loading = &map->loadings[tie];
    StkStroke way = stk_map_stroke(map, tie);
    gboolean is_strained = loading->load >= STK_LOAD_NEAR;

    if (!stk_map_clip(map, &way))
        return FALSE;

    g_autofree char *share = stk_format_number(100 * loading->share, 0);
    /* Translators: a percentage. xgettext:no-c-format */
    g_autofree char *figure = loading->load == STK_LOAD_OUT ? g_strdup(_("out of service"))
                              : loading->load == STK_LOAD_UNLIMITED
                                  ? NULL
                                  : g_strdup_printf(_("%s%%"), share);
    g_autofree char *both =
        g_strjoin(" · ", stk_map_item_name(map, map->n_buses + tie), figure, NULL);
    Label label = {.figure = figure};
    if (with_name || is_strained)
        label = (Label){with_name ? both : figure,
                        .fill = stk_load_tint(is_strained ? loading->load : STK_LOAD_OUT)};
    if (label.name || label.figure)
        draw_label(sheet, &label,
                   (StkPlace){(way.from.x + way.to.x) / 2, (way.from.y + way.to.y) / 2},
                   (label.name ? 0.75 : 0.4) * sheet->canvas->em, label.name ? INFINITY : 2 * TIE);
    return TRUE;
}

/* Returns whether the bus is in sight. */
static gboolean label_bus(LabelSheet *sheet, int bus, gboolean with_price, gboolean is_selected)
{
    const StkMap *map = sheet->map;
    StkPlace at = stk_map_point(map, bus);
    double price = map->prices[bus];

    if (!stk_map_shows(map, at, 0))
        return FALSE;

    g_autofree char *figure =
        with_price && isfinite(price) ? stk_format_number(price, fabs(price) < 100 ? 1 : 0) : NULL;
    Label label = {stk_map_item_name(map, bus), figure, is_selected ? STK_INK : (StkTint){0},
                   .is_bold = with_price};
    draw_label(sheet, &label, at, map->radius + 1.2 * sheet->cell,
               with_price ? INFINITY : STRAINED_TIE);
    return TRUE;
}

/* As near to its middle as there is room. */
static void label_area(LabelSheet *sheet, const StkOutline *outline)
{
    StkCanvas *canvas = sheet->canvas;
    g_autofree char *name = g_utf8_strup(outline->name, -1);
    StkTextStyle type = {0.92, TRUE, STK_GREY, 0.5, LONGEST * canvas->em};
    cairo_rectangle_t box = {0, 0, stk_text_width(canvas, name, type) + canvas->em,
                             1.5 * canvas->em};
    const int *corners = (const int *)outline->corners->data;
    guint n = outline->corners->len;
    StkPlace middle = {0};
    double least = INFINITY;

    for (guint i = 0; i < n; i++) {
        StkPlace at = stk_map_point(sheet->map, corners[i]);
        middle = (StkPlace){middle.x + at.x / n, middle.y + at.y / n};
    }
    for (int ring = 0; ring < 4 && stk_map_shows(sheet->map, middle, 0); ring++)
        look_around(sheet, middle, 1.2 * ring * canvas->em, 2 * ring, &box, &least);
    if (isinf(least))
        return;
    cover(sheet, box, TAKEN);
    stk_draw_text(canvas, name, box.x + box.width / 2, box.y + box.height / 2, type);
}

void stk_map_draw_labels(StkMap *map)
{
    StkCanvas *canvas = &map->chart.canvas;
    cairo_rectangle_t plot = map->chart.frame.plot;
    double cell = CELL * canvas->em;
    LabelSheet sheet = {
        map, canvas, plot, cell, (int)(plot.width / cell), (int)(plot.height / cell)};
    g_autofree guint8 *cells = sheet.cells = g_new0(guint8, sheet.n_columns * sheet.n_rows + 1);
    g_autofree int *ties = stk_map_ranking(map, FALSE);
    gboolean names = map->pitch >= PITCH_FOR_NAMES * canvas->em;
    gboolean figures = map->pitch >= PITCH_FOR_FIGURES * canvas->em;
    int selected = map->chart.frame.view.map.item, next = 0;

    cover_grid(&sheet, !names);
    if (selected >= 0 && selected < map->n_buses)
        label_bus(&sheet, selected, TRUE, TRUE);
    else if (selected >= 0 && selected < map->n_buses + map->n_ties)
        label_tie(&sheet, selected - map->n_buses, TRUE);
    /* Where buses are named, their names also tell the ties. */
    for (int bus = 0, n = 0; figures && bus < map->n_buses && n < MOST_BUSES_NAMED; bus++)
        n += bus != selected && label_bus(&sheet, bus, TRUE, FALSE);
    for (int n = 0; next < map->n_ties && n < MOST_TIES_NAMED &&
                    map->loadings[ties[next]].load >= STK_LOAD_FULL;
         next++)
        n += map->n_buses + ties[next] != selected && label_tie(&sheet, ties[next], !figures);
    for (guint i = 0; i < map->outlines->len; i++)
        label_area(&sheet, &g_array_index(map->outlines, StkOutline, i));
    for (int bus = 0, n = 0; names && !figures && bus < map->n_buses && n < MOST_BUSES_NAMED; bus++)
        n += bus != selected && label_bus(&sheet, bus, FALSE, FALSE);
    for (; figures && next < map->n_ties; next++)
        if (map->n_buses + ties[next] != selected)
            label_tie(&sheet, ties[next], FALSE);
}
