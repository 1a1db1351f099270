/* The sheet's cells for screen readers. GTK 4.8 shows them nothing but widgets, so the block of
 * cells around the cursor has stand-ins that draw nothing, and the cursor's one holds the focus. */
#include "app/widgets/sheet-private.h"

#include <glib/gi18n-lib.h>

#define BLOCK_LINES 40
#define BLOCK_COLUMNS 24 /* besides the first, which is always there */

G_DECLARE_FINAL_TYPE(StkStandIn, stk_stand_in, STK, STAND_IN, GtkWidget)

/* A row, or a cell in one. */
struct _StkStandIn {
    GtkWidget parent;
    StkSpot spot; /* the line is -1 in the header */
    char *label, *description;
};

G_DEFINE_FINAL_TYPE(StkStandIn, stk_stand_in, GTK_TYPE_WIDGET)

static void stk_stand_in_dispose(GObject *object)
{
    for (GtkWidget *child; (child = gtk_widget_get_first_child(GTK_WIDGET(object)));)
        gtk_widget_unparent(child);
    g_clear_pointer(&STK_STAND_IN(object)->label, g_free);
    g_clear_pointer(&STK_STAND_IN(object)->description, g_free);
    G_OBJECT_CLASS(stk_stand_in_parent_class)->dispose(object);
}

static void stk_stand_in_class_init(StkStandInClass *class)
{
    G_OBJECT_CLASS(class)->dispose = stk_stand_in_dispose;
}

static void stk_stand_in_init(StkStandIn *self)
{
    gtk_widget_set_can_target(GTK_WIDGET(self), FALSE);
}

static GtkWidget *stand_in_new(GtkWidget *parent, GtkAccessibleRole role)
{
    GtkWidget *widget = g_object_new(stk_stand_in_get_type(), "accessible-role", role, "focusable",
                                     role == GTK_ACCESSIBLE_ROLE_GRID_CELL, NULL);
    gtk_widget_set_parent(widget, parent);
    return widget;
}

/* Each change is a message to the screen reader, so texts that stay are left alone. */
static void update_text(GtkWidget *widget, GtkAccessibleProperty property, char **slot,
                        const char *text)
{
    if (g_strcmp0(*slot, text) == 0)
        return;
    g_free(*slot);
    *slot = g_utf8_make_valid(text, -1);
    gtk_accessible_update_property(GTK_ACCESSIBLE(widget), property, *slot, -1);
}

static char *heading_of(const StkPlacedColumn *column)
{
    return column->measure && *column->measure
               ? g_strdup_printf("%s (%s)", column->title, column->measure)
               : g_strdup(column->title);
}

static char *value_at(StkSheet *self, StkSpot spot)
{
    int row = stk_sheet_row_on_line(self, spot.line);
    if (stk_sheet_column(self, spot.column)->kind == STK_COLUMN_FLAG && self->source->number)
        return g_strdup(self->source->number(self->data, row, spot.column) > 0 ? _("Yes")
                                                                               : _("No"));

    g_autofree char *text = self->source->text(self->data, row, spot.column);
    return text && *text ? g_steal_pointer(&text) : g_strdup(_("Empty"));
}

static void describe_cell(StkSheet *self, GtkWidget *widget, StkSpot spot, const char *row_name)
{
    StkStandIn *cell = STK_STAND_IN(widget);
    g_autofree char *heading = heading_of(stk_sheet_column(self, spot.column));

    cell->spot = spot;
    gtk_accessible_update_relation(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_RELATION_ROW_INDEX,
                                   spot.line + 2, GTK_ACCESSIBLE_RELATION_COL_INDEX,
                                   spot.column + 1, -1);
    if (spot.line < 0) {
        update_text(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, &cell->label, heading);
        return;
    }
    g_autofree char *reason = NULL;
    g_autofree char *value = value_at(self, spot);
    stk_sheet_cell_style(self, spot, &reason);
    /* Translators: read aloud after a cell's value: its column, its row, and any remark on it. */
    g_autofree char *place =
        g_strdup_printf(_("%1$s, %2$s. %3$s"), heading, row_name, reason ? reason : "");
    update_text(widget, GTK_ACCESSIBLE_PROPERTY_LABEL, &cell->label, value);
    update_text(widget, GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, &cell->description, g_strchomp(place));
}

/* Headings are plain cells, since GTK 4.8 passes a column header on as a mere filler. */
static void describe_row(StkSheet *self, GtkWidget *row, int line, int first_column)
{
    int n_cells = MIN(stk_sheet_n_columns(self) - first_column, BLOCK_COLUMNS) + 1;
    g_autofree char *name = line < 0 ? g_strdup(_("Headings")) : value_at(self, (StkSpot){line, 0});
    GtkWidget *cell = gtk_widget_get_first_child(row);

    STK_STAND_IN(row)->spot.line = line;
    update_text(row, GTK_ACCESSIBLE_PROPERTY_LABEL, &STK_STAND_IN(row)->label, name);
    for (int i = 0; i < n_cells || cell; i++, cell = gtk_widget_get_next_sibling(cell)) {
        if (!cell)
            cell = stand_in_new(row, line < 0 ? GTK_ACCESSIBLE_ROLE_CELL
                                              : GTK_ACCESSIBLE_ROLE_GRID_CELL);
        gtk_widget_set_visible(cell, i < n_cells);
        if (i < n_cells)
            describe_cell(self, cell, (StkSpot){line, i > 0 ? first_column + i - 1 : 0}, name);
    }
}

/* The first cell of the block that holds the cursor. */
static StkSpot block_of_cursor(StkSheet *self)
{
    return (StkSpot){self->cursor.line / BLOCK_LINES * BLOCK_LINES,
                     1 + MAX(self->cursor.column - 1, 0) / BLOCK_COLUMNS * BLOCK_COLUMNS};
}

GtkWidget *stk_sheet_cursor_stand_in(StkSheet *self)
{
    guint index = 1 + self->cursor.line - self->described.line;
    if (!stk_sheet_has_cells(self) || index >= self->stand_ins->len)
        return NULL;
    for (GtkWidget *cell = gtk_widget_get_first_child(self->stand_ins->pdata[index]); cell;
         cell = gtk_widget_get_next_sibling(cell))
        if (gtk_widget_get_visible(cell) && STK_STAND_IN(cell)->spot.column == self->cursor.column)
            return cell;
    return NULL;
}

gboolean stk_sheet_cells_have_focus(StkSheet *self)
{
    return gtk_widget_is_focus(self->grid) ||
           STK_IS_STAND_IN(gtk_widget_get_focus_child(self->grid));
}

static void describe_block(StkSheet *self, StkSpot first)
{
    int n_rows =
        stk_sheet_has_cells(self) ? 1 + MIN(stk_sheet_n_lines(self) - first.line, BLOCK_LINES) : 0;

    self->described = first;
    while ((int)self->stand_ins->len < n_rows)
        g_ptr_array_add(self->stand_ins, stand_in_new(self->grid, GTK_ACCESSIBLE_ROLE_ROW));
    for (int i = 0; i < (int)self->stand_ins->len; i++) {
        gtk_widget_set_visible(self->stand_ins->pdata[i], i < n_rows);
        if (i < n_rows)
            describe_row(self, self->stand_ins->pdata[i], i > 0 ? first.line + i - 1 : -1,
                         first.column);
    }
    gtk_accessible_update_relation(GTK_ACCESSIBLE(self->grid), GTK_ACCESSIBLE_RELATION_ROW_COUNT,
                                   stk_sheet_n_lines(self) + 1, GTK_ACCESSIBLE_RELATION_COL_COUNT,
                                   stk_sheet_n_columns(self), -1);
}

void stk_sheet_update_stand_ins(StkSheet *self, gboolean cells_changed)
{
    gboolean had_focus = stk_sheet_cells_have_focus(self);
    StkSpot first = block_of_cursor(self);

    if (cells_changed || first.line != self->described.line ||
        first.column != self->described.column)
        describe_block(self, first);
    if (had_focus)
        gtk_widget_grab_focus(self->grid);
}

static void place(GtkWidget *widget, GdkRectangle area)
{
    gtk_widget_measure(widget, GTK_ORIENTATION_HORIZONTAL, -1, NULL, NULL, NULL, NULL);
    gtk_widget_size_allocate(widget, &area, -1);
}

/* Magnifiers follow the focus by its place. */
void stk_sheet_place_stand_ins(StkSheet *self, int width)
{
    for (guint i = 0; i < self->stand_ins->len && stk_sheet_has_cells(self); i++) {
        GtkWidget *row = self->stand_ins->pdata[i];
        GdkRectangle line = stk_sheet_cell_area(self, (StkSpot){STK_STAND_IN(row)->spot.line, 0});
        if (!gtk_widget_get_visible(row))
            continue;
        place(row, (GdkRectangle){0, i > 0 ? line.y : 0, width, line.height});
        for (GtkWidget *cell = gtk_widget_get_first_child(row); cell;
             cell = gtk_widget_get_next_sibling(cell)) {
            if (!gtk_widget_get_visible(cell) ||
                STK_STAND_IN(cell)->spot.column >= stk_sheet_n_columns(self))
                continue;
            GdkRectangle area = stk_sheet_cell_area(self, STK_STAND_IN(cell)->spot);
            place(cell, (GdkRectangle){area.x, 0, area.width, area.height});
        }
    }
}
