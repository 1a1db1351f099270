/* The scrollable widget that holds a sheet's cells, and where each cell lies in it. */
#include "app/widgets/sheet-private.h"

G_DECLARE_FINAL_TYPE(StkSheetGrid, stk_sheet_grid, STK, SHEET_GRID, GtkWidget)

struct _StkSheetGrid {
    GtkWidget parent;
    StkSheet *sheet;
    GtkAdjustment *adjustments[2]; /* by GtkOrientation */
};

enum {
    PROP_HADJUSTMENT = 1,
    PROP_VADJUSTMENT,
    PROP_HSCROLL_POLICY,
    PROP_VSCROLL_POLICY
};

static gboolean get_border(GtkScrollable *scrollable, GtkBorder *border)
{
    *border = (GtkBorder){.top = (gint16)STK_SHEET_GRID(scrollable)->sheet->header_height};
    return TRUE;
}

static void scrollable_init(GtkScrollableInterface *interface)
{
    interface->get_border = get_border;
}

G_DEFINE_FINAL_TYPE_WITH_CODE(StkSheetGrid, stk_sheet_grid, GTK_TYPE_WIDGET,
                              G_IMPLEMENT_INTERFACE(GTK_TYPE_SCROLLABLE, scrollable_init))

static GtkAdjustment *adjustment_of(StkSheet *sheet, GtkOrientation orientation)
{
    return STK_SHEET_GRID(sheet->grid)->adjustments[orientation];
}

static int scrolled(StkSheet *sheet, GtkOrientation orientation)
{
    return (int)gtk_adjustment_get_value(adjustment_of(sheet, orientation));
}

GdkRectangle stk_sheet_cell_area(StkSheet *self, StkSpot spot)
{
    const StkPlacedColumn *column = stk_sheet_column(self, spot.column);
    return (GdkRectangle){
        .x = column->x - (spot.column > 0 ? scrolled(self, GTK_ORIENTATION_HORIZONTAL) : 0),
        .y = self->header_height + spot.line * self->line_height -
             scrolled(self, GTK_ORIENTATION_VERTICAL),
        .width = column->width,
        .height = self->line_height,
    };
}

StkSpot stk_sheet_spot_at(StkSheet *self, double x, double y)
{
    StkSpot spot = {-1, 0};
    if (y >= self->header_height) {
        double down = y - self->header_height + scrolled(self, GTK_ORIENTATION_VERTICAL);
        spot.line = MIN((int)(down / self->line_height), stk_sheet_n_lines(self));
    }
    for (; spot.column < stk_sheet_n_columns(self); spot.column++) {
        GdkRectangle area = stk_sheet_cell_area(self, spot);
        if (x < area.x + area.width)
            break;
    }
    return spot;
}

static void scroll_to_cursor(StkSheet *self)
{
    if (!stk_sheet_has_cells(self))
        return;
    double top = (double)self->cursor.line * self->line_height;
    gtk_adjustment_clamp_page(adjustment_of(self, GTK_ORIENTATION_VERTICAL), top,
                              top + self->line_height);
    if (self->cursor.column == 0)
        return;
    const StkPlacedColumn *column = stk_sheet_column(self, self->cursor.column);
    gtk_adjustment_clamp_page(adjustment_of(self, GTK_ORIENTATION_HORIZONTAL),
                              column->x - stk_sheet_column(self, 0)->width,
                              column->x + column->width);
}

/* Waits for the next allocation, when the sizes are known. */
void stk_sheet_reveal_cursor(StkSheet *self)
{
    self->reveal_pending = TRUE;
    gtk_widget_queue_resize(self->grid);
}

static void configure(GtkAdjustment *adjustment, double extent, double page, double step)
{
    double upper = MAX(extent, page);
    double value = MIN(gtk_adjustment_get_value(adjustment), upper - page);
    gtk_adjustment_configure(adjustment, value, 0, upper, step, page * 0.9, page);
}

static void place_editor(StkSheet *sheet, int room)
{
    int least_width = 0, least_height = 0;
    gtk_widget_measure(sheet->editor, GTK_ORIENTATION_HORIZONTAL, -1, &least_width, NULL, NULL,
                       NULL);
    gtk_widget_measure(sheet->editor, GTK_ORIENTATION_VERTICAL, -1, &least_height, NULL, NULL,
                       NULL);
    GdkRectangle area = stk_sheet_cell_area(sheet, sheet->cursor);
    g_autoptr(PangoLayout) typed = gtk_widget_create_pango_layout(
        sheet->editor, gtk_editable_get_text(GTK_EDITABLE(sheet->editor)));
    int typed_width = 0;
    pango_layout_get_pixel_size(typed, &typed_width, NULL);
    area.width = MAX(area.width, MIN(typed_width + 2 * STK_SHEET_PADDING + 4, room));
    area.width = MAX(area.width, least_width);
    area.height = MAX(area.height, least_height);
    area.x = MIN(area.x, room - area.width);
    gtk_widget_size_allocate(sheet->editor, &area, -1);
}

static void on_scrolled(StkSheetGrid *self)
{
    gtk_widget_queue_allocate(GTK_WIDGET(self));
}

static void stk_sheet_grid_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    StkSheetGrid *self = STK_SHEET_GRID(widget);
    StkSheet *sheet = self->sheet;
    stk_sheet_measure_columns(sheet);

    int n = stk_sheet_n_columns(sheet);
    int extent =
        n > 0 ? stk_sheet_column(sheet, n - 1)->x + stk_sheet_column(sheet, n - 1)->width : 0;
    for (int i = 0; i < 2; i++)
        g_signal_handlers_block_by_func(self->adjustments[i], on_scrolled, self);
    configure(self->adjustments[GTK_ORIENTATION_HORIZONTAL], extent, width, 40);
    configure(self->adjustments[GTK_ORIENTATION_VERTICAL],
              (double)stk_sheet_n_lines(sheet) * sheet->line_height,
              MAX(1, height - sheet->header_height), sheet->line_height);
    if (sheet->reveal_pending)
        scroll_to_cursor(sheet);
    sheet->reveal_pending = FALSE;
    for (int i = 0; i < 2; i++)
        g_signal_handlers_unblock_by_func(self->adjustments[i], on_scrolled, self);

    stk_sheet_place_stand_ins(sheet, width);
    if (sheet->editing && stk_sheet_has_cells(sheet))
        place_editor(sheet, width);
    if (sheet->popover)
        gtk_popover_present(GTK_POPOVER(sheet->popover));
}

static void stk_sheet_grid_snapshot(GtkWidget *widget, GtkSnapshot *snapshot)
{
    StkSheet *sheet = STK_SHEET_GRID(widget)->sheet;
    stk_sheet_draw(sheet, snapshot);
    if (sheet->editing)
        gtk_widget_snapshot_child(widget, sheet->editor, snapshot);
}

static gboolean stk_sheet_grid_grab_focus(GtkWidget *widget)
{
    GtkWidget *cell = stk_sheet_cursor_stand_in(STK_SHEET_GRID(widget)->sheet);
    return cell ? gtk_widget_grab_focus(cell)
                : GTK_WIDGET_CLASS(stk_sheet_grid_parent_class)->grab_focus(widget);
}

/* For the focus, all the cells together are one stop. */
static gboolean stk_sheet_grid_focus(GtkWidget *widget, GtkDirectionType direction)
{
    GtkWidget *child = gtk_widget_get_focus_child(widget);
    if (stk_sheet_cells_have_focus(STK_SHEET_GRID(widget)->sheet))
        return FALSE;
    return child ? gtk_widget_child_focus(child, direction) : gtk_widget_grab_focus(widget);
}

/* The cursor looks different while the focus is within. */
static void stk_sheet_grid_state_flags_changed(GtkWidget *widget, GtkStateFlags before)
{
    GTK_WIDGET_CLASS(stk_sheet_grid_parent_class)->state_flags_changed(widget, before);
    gtk_widget_queue_draw(widget);
}

static void stk_sheet_grid_system_setting_changed(GtkWidget *widget, GtkSystemSetting setting)
{
    StkSheet *sheet = STK_SHEET_GRID(widget)->sheet;
    GTK_WIDGET_CLASS(stk_sheet_grid_parent_class)->system_setting_changed(widget, setting);
    g_hash_table_remove_all(sheet->layouts);
    sheet->measured = FALSE;
    gtk_widget_queue_allocate(widget);
}

static void set_adjustment(StkSheetGrid *self, GtkOrientation orientation,
                           GtkAdjustment *adjustment)
{
    GtkAdjustment **slot = &self->adjustments[orientation];
    if (*slot)
        g_signal_handlers_disconnect_by_func(*slot, on_scrolled, self);
    g_clear_object(slot);
    *slot = g_object_ref_sink(adjustment ? adjustment : gtk_adjustment_new(0, 0, 0, 0, 0, 0));
    g_signal_connect_object(*slot, "value-changed", G_CALLBACK(on_scrolled), self,
                            G_CONNECT_SWAPPED);
}

static void stk_sheet_grid_set_property(GObject *object, guint id, const GValue *value,
                                        GParamSpec *spec)
{
    if (id == PROP_HADJUSTMENT || id == PROP_VADJUSTMENT)
        set_adjustment(STK_SHEET_GRID(object), id - PROP_HADJUSTMENT, g_value_get_object(value));
}

static void stk_sheet_grid_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    if (id == PROP_HADJUSTMENT || id == PROP_VADJUSTMENT)
        g_value_set_object(value, STK_SHEET_GRID(object)->adjustments[id - PROP_HADJUSTMENT]);
    else
        g_value_set_enum(value, GTK_SCROLL_MINIMUM);
}

static void stk_sheet_grid_finalize(GObject *object)
{
    for (int i = 0; i < 2; i++)
        g_clear_object(&STK_SHEET_GRID(object)->adjustments[i]);
    G_OBJECT_CLASS(stk_sheet_grid_parent_class)->finalize(object);
}

static void stk_sheet_grid_class_init(StkSheetGridClass *class)
{
    GObjectClass *object_class = G_OBJECT_CLASS(class);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    object_class->set_property = stk_sheet_grid_set_property;
    object_class->get_property = stk_sheet_grid_get_property;
    object_class->finalize = stk_sheet_grid_finalize;
    widget_class->size_allocate = stk_sheet_grid_size_allocate;
    widget_class->grab_focus = stk_sheet_grid_grab_focus;
    widget_class->focus = stk_sheet_grid_focus;
    widget_class->state_flags_changed = stk_sheet_grid_state_flags_changed;
    widget_class->snapshot = stk_sheet_grid_snapshot;
    widget_class->system_setting_changed = stk_sheet_grid_system_setting_changed;
    g_object_class_override_property(object_class, PROP_HADJUSTMENT, "hadjustment");
    g_object_class_override_property(object_class, PROP_VADJUSTMENT, "vadjustment");
    g_object_class_override_property(object_class, PROP_HSCROLL_POLICY, "hscroll-policy");
    g_object_class_override_property(object_class, PROP_VSCROLL_POLICY, "vscroll-policy");
    gtk_widget_class_set_css_name(widget_class, "cells");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_GRID);
}

static void stk_sheet_grid_init(StkSheetGrid *self)
{
    gtk_widget_set_focusable(GTK_WIDGET(self), TRUE);
    gtk_widget_set_overflow(GTK_WIDGET(self), GTK_OVERFLOW_HIDDEN);
}

GtkWidget *stk_sheet_grid_new(StkSheet *sheet)
{
    StkSheetGrid *self = g_object_new(stk_sheet_grid_get_type(), NULL);
    self->sheet = sheet;
    return GTK_WIDGET(self);
}
