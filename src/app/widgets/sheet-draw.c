/* Measures a sheet's columns and draws the cells that are in view. */
#include "app/widgets/sheet-private.h"

#define MOST_LAYOUTS 4000
/* The widths of further columns, as of a demand for each of thousands of buses, are estimated. */
#define MOST_MEASURED_COLUMNS 300
#define MOST_SAMPLED_CELLS 6000
#define WIDEST_TEXT_DIGITS 26
#define WIDEST_TITLE_DIGITS 8 /* a longer title wraps, unless the cells are wider still */
#define SORT_MARK_WIDTH 10
#define FLAG_SIZE 16
#define SWATCH_SIZE 10
#define SWATCH_ROOM 18

typedef enum {
    FACE_CELL,
    FACE_TITLE,
    FACE_MEASURE,
} Face;

typedef struct {
    StkSheet *sheet;
    GtkSnapshot *snapshot;
    int width, height;
    int first_line, last_line;
    StkSheetBlock selection;
    gboolean focused;
    GdkRGBA text, accent, accent_text, warning, error;
} Painter;

/* A `width` of -1 sets no limit. The cache owns the layout. */
static PangoLayout *layout_for(StkSheet *self, const char *text, Face face, int width,
                               PangoAlignment alignment)
{
    g_autofree char *key = g_strdup_printf("%d %d %d %s", face, width, alignment, text);
    PangoLayout *layout = g_hash_table_lookup(self->layouts, key);
    if (layout)
        return layout;

    g_autoptr(PangoAttrList) attributes = pango_attr_list_new();
    pango_attr_list_insert(attributes, pango_attr_font_features_new("tnum"));
    if (face != FACE_CELL)
        pango_attr_list_insert(attributes, pango_attr_scale_new(0.86));
    if (face == FACE_TITLE)
        pango_attr_list_insert(attributes, pango_attr_weight_new(PANGO_WEIGHT_BOLD));
    layout = gtk_widget_create_pango_layout(self->grid, text);
    pango_layout_set_attributes(layout, attributes);
    pango_layout_set_auto_dir(layout, FALSE);
    pango_layout_set_single_paragraph_mode(layout, TRUE);
    pango_layout_set_alignment(layout, alignment);
    if (width >= 0) {
        pango_layout_set_width(layout, width * PANGO_SCALE);
        pango_layout_set_height(layout, face == FACE_TITLE ? -2 : -1);
        pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
    }
    g_hash_table_insert(self->layouts, g_steal_pointer(&key), layout);
    return layout;
}

static int width_of(StkSheet *self, const char *text, Face face)
{
    int width = 0;
    if (text)
        pango_layout_get_pixel_size(layout_for(self, text, face, -1, PANGO_ALIGN_LEFT), &width,
                                    NULL);
    return width;
}

static int height_of(PangoLayout *layout)
{
    int height = 0;
    pango_layout_get_pixel_size(layout, NULL, &height);
    return height;
}

/* The narrowest that the title can be on two lines. */
static int title_width(StkSheet *self, const char *title, int digit)
{
    int best = width_of(self, title, FACE_TITLE);
    if (best <= WIDEST_TITLE_DIGITS * digit)
        return best;
    for (const char *space = strchr(title, ' '); space; space = strchr(space + 1, ' ')) {
        g_autofree char *head = g_strndup(title, space - title);
        int first = width_of(self, head, FACE_TITLE),
            second = width_of(self, space + 1, FACE_TITLE);
        best = MIN(best, MAX(first, second));
    }
    return best;
}

static int swatch_room(StkSheet *self, int column)
{
    return column == 0 && self->source->swatch ? SWATCH_ROOM : 0;
}

static int content_width(StkSheet *self, int column, int digit)
{
    int n_lines = stk_sheet_n_lines(self);
    int n_sampled = MAX(8, MOST_SAMPLED_CELLS / stk_sheet_n_columns(self));
    gboolean is_text = stk_sheet_column(self, column)->kind == STK_COLUMN_TEXT;
    int widest = 0;
    g_autofree char *longest = g_strdup("");
    for (int line = n_lines - 1; line >= 0; line -= 1 + n_lines / n_sampled) {
        g_autofree char *text =
            self->source->text(self->data, stk_sheet_row_on_line(self, line), column);
        /* Digits are all as wide, but "Wed 23:00" is wider than "Sat 16:00". */
        if (text && !is_text && column < MOST_MEASURED_COLUMNS && strchr(text, ' ')) {
            int own = width_of(self, text, FACE_CELL);
            widest = MAX(widest, own);
        }
        if (text && strlen(text) > strlen(longest)) {
            g_free(longest);
            longest = g_steal_pointer(&text);
        }
    }
    /* A text of as many letters may be wider. */
    int slack = is_text ? 2 * digit : 2;
    int width = column < MOST_MEASURED_COLUMNS ? width_of(self, longest, FACE_CELL)
                                               : (int)g_utf8_strlen(longest, -1) * digit;
    return MAX(width, widest) + slack + swatch_room(self, column);
}

static PangoAlignment alignment_of(const StkPlacedColumn *column)
{
    if (column->kind == STK_COLUMN_FLAG)
        return PANGO_ALIGN_CENTER;
    return column->kind == STK_COLUMN_NUMBER ? PANGO_ALIGN_RIGHT : PANGO_ALIGN_LEFT;
}

static PangoLayout *layout_in(StkSheet *self, const StkPlacedColumn *column, const char *text,
                              Face face)
{
    return layout_for(self, text, face, column->width - 2 * STK_SHEET_PADDING,
                      alignment_of(column));
}

static int heading_height(StkSheet *self, const StkPlacedColumn *column)
{
    int height = height_of(layout_in(self, column, column->title, FACE_TITLE));
    if (column->measure)
        height += height_of(layout_in(self, column, column->measure, FACE_MEASURE));
    return height;
}

void stk_sheet_measure_columns(StkSheet *self)
{
    if (self->measured)
        return;
    self->measured = TRUE;
    int digit = width_of(self, "0", FACE_CELL), x = 0;
    self->line_height = height_of(layout_for(self, "0", FACE_CELL, -1, PANGO_ALIGN_LEFT)) + 10;
    /* At least two lines, so that tables side by side begin level. */
    self->header_height =
        2 * height_of(layout_for(self, "0", FACE_TITLE, -1, PANGO_ALIGN_LEFT)) + 14;
    for (int i = 0; i < stk_sheet_n_columns(self); i++) {
        StkPlacedColumn *column = stk_sheet_column(self, i);
        gboolean is_estimated = i >= MOST_MEASURED_COLUMNS;
        int width = is_estimated ? (int)g_utf8_strlen(column->title, -1) * digit
                                 : title_width(self, column->title, digit);
        int measure = width_of(self, column->measure, FACE_MEASURE);
        width = MAX(width, measure) + 2;
        if (column->kind != STK_COLUMN_FLAG && self->source) {
            int content = content_width(self, i, digit);
            width = MAX(width, content);
        }
        width = MAX(MIN(width, WIDEST_TEXT_DIGITS * digit), column->digits * digit);
        column->x = x;
        column->width = width + 2 * STK_SHEET_PADDING;
        x += column->width;
        int height = is_estimated ? 0 : heading_height(self, column) + 14;
        self->header_height = MAX(self->header_height, height);
    }
}

static GdkRGBA faded(GdkRGBA colour, float alpha)
{
    colour.alpha *= alpha;
    return colour;
}

static void fill(Painter *painter, GdkRGBA colour, GdkRectangle area)
{
    graphene_rect_t bounds =
        GRAPHENE_RECT_INIT((float)area.x, (float)area.y, (float)area.width, (float)area.height);
    gtk_snapshot_append_color(painter->snapshot, &colour, &bounds);
}

static void outline(Painter *painter, GdkRGBA colour, GdkRectangle area, float thickness)
{
    GskRoundedRect shape;
    gsk_rounded_rect_init_from_rect(
        &shape,
        &GRAPHENE_RECT_INIT((float)area.x, (float)area.y, (float)area.width, (float)area.height),
        3);
    gtk_snapshot_append_border(painter->snapshot, &shape,
                               (float[]){thickness, thickness, thickness, thickness},
                               (GdkRGBA[]){colour, colour, colour, colour});
}

static void push_clip(Painter *painter, int x, int y)
{
    gtk_snapshot_push_clip(painter->snapshot,
                           &GRAPHENE_RECT_INIT((float)x, (float)y, (float)(painter->width - x),
                                               (float)(painter->height - y)));
}

static void put_layout(Painter *painter, PangoLayout *layout, GdkRGBA colour, int x, int y)
{
    gtk_snapshot_save(painter->snapshot);
    gtk_snapshot_translate(painter->snapshot, &GRAPHENE_POINT_INIT((float)x, (float)y));
    gtk_snapshot_append_layout(painter->snapshot, layout, &colour);
    gtk_snapshot_restore(painter->snapshot);
}

static void put_icon(Painter *painter, const char *name, GdkRGBA colour, GdkRectangle area)
{
    GtkWidget *grid = painter->sheet->grid;
    g_autoptr(GtkIconPaintable) icon = gtk_icon_theme_lookup_icon(
        gtk_icon_theme_get_for_display(gtk_widget_get_display(grid)), name, NULL, area.width,
        gtk_widget_get_scale_factor(grid), GTK_TEXT_DIR_LTR, 0);
    gtk_snapshot_save(painter->snapshot);
    gtk_snapshot_translate(painter->snapshot, &GRAPHENE_POINT_INIT((float)area.x, (float)area.y));
    gtk_symbolic_paintable_snapshot_symbolic(GTK_SYMBOLIC_PAINTABLE(icon), painter->snapshot,
                                             area.width, area.height, &colour, 1);
    gtk_snapshot_restore(painter->snapshot);
}

static void draw_flag(Painter *painter, GdkRectangle cell, gboolean set)
{
    GdkRectangle box = {cell.x + (cell.width - FLAG_SIZE) / 2,
                        cell.y + (cell.height - FLAG_SIZE) / 2, FLAG_SIZE, FLAG_SIZE};
    if (set)
        put_icon(painter, "object-select-symbolic", painter->accent_text, box);
    else
        outline(painter, faded(painter->text, 0.22F), box, 1);
}

static void draw_swatch(Painter *painter, GdkRectangle cell, GdkRGBA colour)
{
    GdkRectangle dot = {cell.x + STK_SHEET_PADDING, cell.y + (cell.height - SWATCH_SIZE) / 2,
                        SWATCH_SIZE, SWATCH_SIZE};
    outline(painter, colour, dot, SWATCH_SIZE / 2.0F);
}

static void draw_cell(Painter *painter, StkSpot spot)
{
    StkSheet *sheet = painter->sheet;
    const StkPlacedColumn *column = stk_sheet_column(sheet, spot.column);
    GdkRectangle area = stk_sheet_cell_area(sheet, spot);
    int row = stk_sheet_row_on_line(sheet, spot.line);
    g_autofree char *reason = NULL;
    StkCellStyle style = stk_sheet_cell_style(sheet, spot, &reason);

    GdkRGBA ink = style == STK_CELL_FAINT ? faded(painter->text, 0.55F) : painter->text;
    if (style >= STK_CELL_WARNING) {
        /* The bar tells a marked cell from the others without its colour. */
        ink = style == STK_CELL_INVALID ? painter->error : painter->warning;
        fill(painter, faded(ink, 0.14F), area);
        fill(painter, ink, (GdkRectangle){area.x, area.y, 3, area.height - 1});
    }
    if (column->kind == STK_COLUMN_FLAG && sheet->source->number) {
        draw_flag(painter, area, sheet->source->number(sheet->data, row, spot.column) != 0);
        return;
    }
    int indent = swatch_room(sheet, spot.column);
    if (indent > 0)
        draw_swatch(painter, area, sheet->source->swatch(sheet->data, row));
    g_autofree char *text = sheet->source->text(sheet->data, row, spot.column);
    if (!text || !*text)
        return;
    PangoLayout *layout = layout_for(
        sheet, text, FACE_CELL, area.width - indent - 2 * STK_SHEET_PADDING, alignment_of(column));
    put_layout(painter, layout, ink, area.x + STK_SHEET_PADDING + indent,
               area.y + (area.height - height_of(layout)) / 2);
}

static void draw_heading(Painter *painter, int index, GdkRectangle area)
{
    StkSheet *sheet = painter->sheet;
    const StkPlacedColumn *column = stk_sheet_column(sheet, index);
    gboolean sorted = index == sheet->sort_column;
    int x = area.x + STK_SHEET_PADDING,
        y = sheet->header_height - 7 - heading_height(sheet, column);

    PangoLayout *title = layout_in(sheet, column, column->title, FACE_TITLE);
    put_layout(painter, title, sorted ? painter->accent_text : faded(painter->text, 0.85F), x, y);
    if (column->measure)
        put_layout(painter, layout_in(sheet, column, column->measure, FACE_MEASURE),
                   faded(painter->text, 0.6F), x, y + height_of(title));
    if (!sorted)
        return;
    int left =
        column->kind == STK_COLUMN_NUMBER ? area.x + 2 : area.x + area.width - SORT_MARK_WIDTH - 4;
    put_icon(painter, sheet->descending ? "pan-down-symbolic" : "pan-up-symbolic",
             painter->accent_text,
             (GdkRectangle){left, sheet->header_height - SORT_MARK_WIDTH - 10, SORT_MARK_WIDTH + 2,
                            SORT_MARK_WIDTH + 2});
}

static void draw_column(Painter *painter, int index)
{
    StkSheet *sheet = painter->sheet;
    StkSheetBlock chosen = painter->selection;
    GdkRectangle top = stk_sheet_cell_area(sheet, (StkSpot){0, index});
    int bottom = MIN(painter->height, top.y + stk_sheet_n_lines(sheet) * sheet->line_height);
    if (top.x + top.width < 0 || top.x > painter->width)
        return;

    draw_heading(painter, index, top);
    fill(painter, faded(painter->text, index == 0 ? 0.15F : 0.06F),
         (GdkRectangle){top.x + top.width - 1, 0, 1, bottom});
    push_clip(painter, 0, sheet->header_height);
    gboolean is_block =
        chosen.first.line != chosen.last.line || chosen.first.column != chosen.last.column;
    for (int line = painter->first_line; line <= painter->last_line; line++) {
        StkSpot spot = {line, index};
        if (is_block && index >= chosen.first.column && index <= chosen.last.column &&
            line >= chosen.first.line && line <= chosen.last.line)
            fill(painter, faded(painter->accent, 0.18F), stk_sheet_cell_area(sheet, spot));
        draw_cell(painter, spot);
    }
    if (index == sheet->cursor.column && stk_sheet_has_cells(sheet) &&
        (painter->focused || sheet->source->edit))
        outline(painter, faded(painter->accent, painter->focused ? 1 : 0.35F),
                stk_sheet_cell_area(sheet, sheet->cursor), 2);
    gtk_snapshot_pop(painter->snapshot);
}

static void draw_lines(Painter *painter)
{
    StkSheet *sheet = painter->sheet;
    push_clip(painter, 0, sheet->header_height);
    for (int line = painter->first_line; line <= painter->last_line; line++) {
        GdkRectangle area = stk_sheet_cell_area(sheet, (StkSpot){line, 0});
        area.width = painter->width;
        if (line == sheet->cursor.line)
            fill(painter, faded(painter->accent, 0.1F), area);
        fill(painter, faded(painter->text, 0.07F),
             (GdkRectangle){0, area.y + area.height - 1, area.width, 1});
    }
    gtk_snapshot_pop(painter->snapshot);
    fill(painter, faded(painter->text, 0.17F),
         (GdkRectangle){0, sheet->header_height - 1, painter->width, 1});
}

void stk_sheet_draw(StkSheet *self, GtkSnapshot *snapshot)
{
    if (stk_sheet_n_columns(self) == 0)
        return;
    if (g_hash_table_size(self->layouts) > MOST_LAYOUTS)
        g_hash_table_remove_all(self->layouts);
    stk_sheet_measure_columns(self);

    Painter painter = {
        .sheet = self,
        .snapshot = snapshot,
        .width = gtk_widget_get_width(self->grid),
        .height = gtk_widget_get_height(self->grid),
        .selection = stk_sheet_selection(self),
        .focused = stk_sheet_cells_have_focus(self) || self->popover,
    };
    painter.first_line = stk_sheet_spot_at(self, 0, self->header_height).line;
    painter.last_line = stk_sheet_spot_at(self, 0, painter.height).line;
    painter.last_line = MIN(painter.last_line, stk_sheet_n_lines(self) - 1);

    GtkStyleContext *style = gtk_widget_get_style_context(self->grid);
    gtk_style_context_get_color(style, &painter.text);
    gtk_style_context_lookup_color(style, "accent_bg_color", &painter.accent);
    gtk_style_context_lookup_color(style, "accent_color", &painter.accent_text);
    gtk_style_context_lookup_color(style, "warning_color", &painter.warning);
    gtk_style_context_lookup_color(style, "error_color", &painter.error);

    draw_lines(&painter);
    draw_column(&painter, 0);
    push_clip(&painter, stk_sheet_column(self, 0)->width, 0);
    for (int column = 1; column < stk_sheet_n_columns(self); column++)
        draw_column(&painter, column);
    gtk_snapshot_pop(snapshot);
}
