/* A sheet's keys, pointer, tooltips and menus. */
#include "app/widgets/sheet-private.h"

#include <glib/gi18n-lib.h>

static gboolean drop_closed_popover(gpointer data)
{
    StkSheet *self = data;
    if (self->popover && !gtk_widget_get_visible(self->popover)) {
        gboolean had_focus = gtk_widget_get_focus_child(self->grid) == self->popover;
        g_clear_pointer(&self->popover, gtk_widget_unparent);
        if (had_focus)
            gtk_widget_grab_focus(self->grid);
    }
    return G_SOURCE_REMOVE;
}

/* A menu closes before it activates its item, and must still have its parent then. */
static void on_popover_closed(StkSheet *self)
{
    g_idle_add_full(G_PRIORITY_DEFAULT, drop_closed_popover, g_object_ref(self), g_object_unref);
}

static void pop_up(StkSheet *self, GMenu *menu, GdkRectangle at)
{
    g_clear_pointer(&self->popover, gtk_widget_unparent);
    self->popover = gtk_popover_menu_new_from_model(G_MENU_MODEL(menu));
    gtk_widget_set_parent(self->popover, self->grid);
    gtk_widget_set_halign(self->popover, GTK_ALIGN_START);
    gtk_popover_set_has_arrow(GTK_POPOVER(self->popover), FALSE);
    gtk_popover_set_pointing_to(GTK_POPOVER(self->popover), &at);
    g_signal_connect_swapped(self->popover, "closed", G_CALLBACK(on_popover_closed), self);
    gtk_popover_popup(GTK_POPOVER(self->popover));
}

static void show_context_menu(StkSheet *self, GdkRectangle at)
{
    g_autoptr(GMenu) menu = g_menu_new();
    g_autoptr(GMenu) clipboard = g_menu_new();
    if (self->source->edit)
        g_menu_append(clipboard, _("Cu_t"), "sheet.cut");
    g_menu_append(clipboard, _("_Copy"), "sheet.copy");
    g_menu_append(clipboard, _("Copy with _Headings"), "sheet.copy-with-headings");
    if (self->source->edit)
        g_menu_append(clipboard, _("_Paste"), "sheet.paste");

    g_menu_append_section(menu, NULL, G_MENU_MODEL(clipboard));

    if (self->source->sortable) {
        g_autoptr(GMenu) sorting = g_menu_new();
        g_menu_append(sorting, _("Sort _Rising"), "sheet.sort(1)");
        g_menu_append(sorting, _("Sort _Falling"), "sheet.sort(-1)");
        if (self->sort_column >= 0)
            g_menu_append(sorting, _("_Original Order"), "sheet.sort(0)");
        g_menu_append_section(menu, NULL, G_MENU_MODEL(sorting));
    }
    if (self->extra_menu)
        g_menu_append_section(menu, NULL, self->extra_menu);
    pop_up(self, menu, at);
}

static gboolean offer_choices(StkSheet *self)
{
    if (!self->source->choices || !stk_sheet_can_edit(self, self->cursor.column))
        return FALSE;
    g_auto(GStrv) choices =
        self->source->choices(self->data, stk_sheet_get_row(self), self->cursor.column);
    if (!choices || !choices[0])
        return FALSE;
    g_autoptr(GMenu) menu = g_menu_new();
    for (int i = 0; choices[i]; i++) {
        g_autoptr(GString) label = g_string_new(choices[i]);
        g_string_replace(label, "_", "__", 0);
        g_autoptr(GMenuItem) item = g_menu_item_new(label->str, NULL);
        g_menu_item_set_action_and_target(item, "sheet.fill", "s", choices[i]);
        g_menu_append_item(menu, item);
    }
    pop_up(self, menu, stk_sheet_cell_area(self, self->cursor));
    return TRUE;
}

static void activate_cursor(StkSheet *self)
{
    if (!stk_sheet_can_edit(self, self->cursor.column))
        g_signal_emit_by_name(self, "activated", stk_sheet_get_row(self), self->cursor.column);
    else if (stk_sheet_column(self, self->cursor.column)->kind == STK_COLUMN_FLAG)
        stk_sheet_toggle_flag(self);
    else if (!offer_choices(self))
        stk_sheet_start_editing(self);
}

static gboolean move_by_key(StkSheet *self, guint key, GdkModifierType state)
{
    int page =
        MAX(1, (gtk_widget_get_height(self->grid) - self->header_height) / self->line_height - 1);
    int far = MAX(stk_sheet_n_lines(self), stk_sheet_n_columns(self));
    gboolean control = (state & GDK_CONTROL_MASK) != 0;
    int stride = control ? far : 1;
    const struct {
        guint key, keypad_key;
        StkSpot step;
    } moves[] = {
        {GDK_KEY_Up, GDK_KEY_KP_Up, {-stride, 0}},
        {GDK_KEY_Down, GDK_KEY_KP_Down, {stride, 0}},
        {GDK_KEY_Left, GDK_KEY_KP_Left, {0, -stride}},
        {GDK_KEY_Right, GDK_KEY_KP_Right, {0, stride}},
        {GDK_KEY_Page_Up, GDK_KEY_KP_Page_Up, {-page, 0}},
        {GDK_KEY_Page_Down, GDK_KEY_KP_Page_Down, {page, 0}},
        {GDK_KEY_Home, GDK_KEY_KP_Home, {control ? -far : 0, -far}},
        {GDK_KEY_End, GDK_KEY_KP_End, {control ? far : 0, far}},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(moves); i++) {
        if (key != moves[i].key && key != moves[i].keypad_key)
            continue;
        StkSpot to = {self->cursor.line + moves[i].step.line,
                      self->cursor.column + moves[i].step.column};
        stk_sheet_move_to(self, to, (state & GDK_SHIFT_MASK) != 0);
        /* The first column is always on show, so reaching it would not scroll. */
        if (moves[i].step.column == -far)
            gtk_adjustment_set_value(gtk_scrollable_get_hadjustment(GTK_SCROLLABLE(self->grid)), 0);
        return TRUE;
    }
    return FALSE;
}

/* Tab walks along the row, and leaves the sheet at its ends or with Ctrl. */
static gboolean move_by_tab(StkSheet *self, GdkModifierType state)
{
    int column = self->cursor.column + (state & GDK_SHIFT_MASK ? -1 : 1);
    if (!self->source->edit || (state & GDK_CONTROL_MASK) || column < 0 ||
        column >= stk_sheet_n_columns(self))
        return FALSE;
    stk_sheet_set_cursor(self, -1, column);
    return TRUE;
}

static gboolean type_key(StkSheet *self, guint key)
{
    gunichar letter = gdk_keyval_to_unicode(key);
    if (!g_unichar_isprint(letter) || !stk_sheet_can_edit(self, self->cursor.column))
        return FALSE;
    char text[8] = "";
    g_unichar_to_utf8(letter, text);
    stk_sheet_start_typing(self, text);
    return TRUE;
}

static gboolean on_key(StkSheet *self, guint key, guint code, GdkModifierType state)
{
    if (!stk_sheet_cells_have_focus(self) || !stk_sheet_has_cells(self))
        return FALSE;
    if (state & GDK_ALT_MASK)
        return key == GDK_KEY_Down && offer_choices(self);
    if (key == GDK_KEY_Tab || key == GDK_KEY_ISO_Left_Tab)
        return move_by_tab(self, state);
    if (move_by_key(self, key, state))
        return TRUE;
    if (state & GDK_CONTROL_MASK)
        return FALSE;

    switch (key) {
    case GDK_KEY_Return:
    case GDK_KEY_KP_Enter:
    case GDK_KEY_space:
        activate_cursor(self);
        return TRUE;
    case GDK_KEY_F2:
        stk_sheet_start_editing(self);
        return TRUE;
    case GDK_KEY_Delete:
    case GDK_KEY_KP_Delete:
    case GDK_KEY_BackSpace:
        stk_sheet_fill_selection(self, "");
        return TRUE;
    default:
        return type_key(self, key);
    }
}

static void click_heading(StkSheet *self, int column)
{
    if (!self->source->sortable) {
        stk_sheet_move_to(self, (StkSpot){G_MAXINT, column}, FALSE);
        stk_sheet_move_to(self, (StkSpot){0, column}, TRUE);
    } else if (column == self->sort_column && self->descending) {
        stk_sheet_sort(self, -1, FALSE);
    } else {
        stk_sheet_sort(self, column, column == self->sort_column);
    }
}

static gboolean is_selected(StkSheet *self, StkSpot spot)
{
    StkSheetBlock block = stk_sheet_selection(self);
    return spot.line >= block.first.line && spot.line <= block.last.line &&
           spot.column >= block.first.column && spot.column <= block.last.column;
}

static gboolean is_on_flag(StkSheet *self, StkSpot spot, double x)
{
    GdkRectangle area = stk_sheet_cell_area(self, spot);
    return stk_sheet_column(self, spot.column)->kind == STK_COLUMN_FLAG &&
           stk_sheet_can_edit(self, spot.column) && ABS(x - area.x - area.width / 2.0) < 12;
}

static void on_pressed(GtkGestureClick *gesture, int n_presses, double x, double y, StkSheet *self)
{
    self->selecting = FALSE;
    if (!self->source || gtk_widget_pick(self->grid, x, y, GTK_PICK_DEFAULT) != self->grid ||
        !stk_sheet_finish_editing(self))
        return;
    gtk_widget_grab_focus(self->grid);
    GdkEvent *event = gtk_event_controller_get_current_event(GTK_EVENT_CONTROLLER(gesture));
    StkSpot spot = stk_sheet_spot_at(self, x, y);
    gboolean on_column = spot.column < stk_sheet_n_columns(self);
    gboolean on_line = spot.line >= 0 && spot.line < stk_sheet_n_lines(self);

    if (gdk_event_triggers_context_menu(event)) {
        if (!is_selected(self, spot))
            stk_sheet_move_to(self, (StkSpot){on_line ? spot.line : self->cursor.line, spot.column},
                              FALSE);
        show_context_menu(self, (GdkRectangle){(int)x, (int)y, 1, 1});
    } else if (spot.line < 0 && on_column) {
        click_heading(self, spot.column);
    } else if (on_line) {
        gboolean extend = (gdk_event_get_modifier_state(event) & GDK_SHIFT_MASK) != 0;
        gboolean on_flag = on_column && !extend && is_on_flag(self, spot, x);
        stk_sheet_move_to(self, spot, extend);
        if (on_flag || (n_presses == 2 && on_column))
            activate_cursor(self);
        else
            self->selecting = TRUE;
    }
}

static void on_dragged(GtkGestureDrag *gesture, double dx, double dy, StkSheet *self)
{
    double x = 0, y = 0;
    if (!self->selecting || !gtk_drag_check_threshold(self->grid, 0, 0, (int)dx, (int)dy))
        return;
    gtk_gesture_drag_get_start_point(gesture, &x, &y);
    StkSpot spot = stk_sheet_spot_at(self, x + dx, y + dy);
    if (spot.line < 0)
        spot.line = stk_sheet_spot_at(self, 0, self->header_height).line - 1;
    stk_sheet_move_to(self, spot, TRUE);
}

static char *tooltip_text(StkSheet *self, StkSpot spot)
{
    const StkPlacedColumn *column = stk_sheet_column(self, spot.column);
    if (spot.line < 0)
        return g_strdup(column->help);
    char *reason = NULL;
    stk_sheet_cell_style(self, spot, &reason);
    if (reason)
        return reason;

    g_autofree char *text =
        self->source->text(self->data, stk_sheet_row_on_line(self, spot.line), spot.column);
    g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(self->grid, text);
    int width = 0;
    pango_layout_get_pixel_size(layout, &width, NULL);
    return width > column->width - 2 * STK_SHEET_PADDING ? g_steal_pointer(&text) : NULL;
}

static gboolean on_query_tooltip(StkSheet *self, int x, int y, gboolean by_keyboard,
                                 GtkTooltip *tooltip)
{
    StkSpot spot = by_keyboard ? self->cursor : stk_sheet_spot_at(self, x, y);
    if (!self->source || self->editing || spot.line >= stk_sheet_n_lines(self) ||
        spot.column >= stk_sheet_n_columns(self))
        return FALSE;
    g_autofree char *text = tooltip_text(self, spot);
    GdkRectangle area = stk_sheet_cell_area(self, spot);
    if (spot.line < 0)
        area = (GdkRectangle){area.x, 0, area.width, self->header_height};
    gtk_tooltip_set_text(tooltip, text);
    gtk_tooltip_set_tip_area(tooltip, &area);
    return text != NULL;
}

void stk_sheet_watch_input(StkSheet *self)
{
    GtkEventController *keys = gtk_event_controller_key_new();
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key), self);
    gtk_widget_add_controller(self->grid, keys);

    GtkGesture *click = gtk_gesture_click_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);
    g_signal_connect(click, "pressed", G_CALLBACK(on_pressed), self);
    gtk_widget_add_controller(self->grid, GTK_EVENT_CONTROLLER(click));

    GtkGesture *drag = gtk_gesture_drag_new();
    g_signal_connect(drag, "drag-update", G_CALLBACK(on_dragged), self);
    gtk_widget_add_controller(self->grid, GTK_EVENT_CONTROLLER(drag));

    gtk_widget_set_has_tooltip(self->grid, TRUE);
    g_signal_connect_swapped(self->grid, "query-tooltip", G_CALLBACK(on_query_tooltip), self);
    g_signal_connect(self->grid, "state-flags-changed", G_CALLBACK(gtk_widget_queue_draw), NULL);
}

static void copy_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkSheet *self = STK_SHEET(widget);
    g_autofree char *text =
        stk_sheet_copy_text(self, g_str_equal(name, "sheet.copy-with-headings"));
    gdk_clipboard_set_text(gtk_widget_get_clipboard(widget), text);
    if (g_str_equal(name, "sheet.cut"))
        stk_sheet_fill_selection(self, "");
}

static void paste_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkSheet *self = STK_SHEET(widget);
    if (self->source && self->source->edit)
        stk_sheet_paste_clipboard(self);
}

static void select_all_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_sheet_select_all(STK_SHEET(widget));
}

static void fill_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_sheet_fill_selection(STK_SHEET(widget), g_variant_get_string(parameter, NULL));
}

static void sort_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkSheet *self = STK_SHEET(widget);
    int direction = g_variant_get_int32(parameter);
    stk_sheet_sort(self, direction == 0 ? -1 : self->cursor.column, direction < 0);
}

static void menu_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkSheet *self = STK_SHEET(widget);
    if (stk_sheet_has_cells(self))
        show_context_menu(self, stk_sheet_cell_area(self, self->cursor));
}

void stk_sheet_install_actions(GtkWidgetClass *class)
{
    const struct {
        const char *name, *parameter;
        GtkWidgetActionActivateFunc activate;
        guint key;
        GdkModifierType modifiers;
    } actions[] = {
        {"sheet.cut", NULL, copy_action, GDK_KEY_x, GDK_CONTROL_MASK},
        {"sheet.copy", NULL, copy_action, GDK_KEY_c, GDK_CONTROL_MASK},
        {"sheet.copy-with-headings", NULL, copy_action, GDK_KEY_c,
         GDK_CONTROL_MASK | GDK_SHIFT_MASK},
        {"sheet.paste", NULL, paste_action, GDK_KEY_v, GDK_CONTROL_MASK},
        {"sheet.select-all", NULL, select_all_action, GDK_KEY_a, GDK_CONTROL_MASK},
        {"sheet.menu", NULL, menu_action, GDK_KEY_F10, GDK_SHIFT_MASK},
        {"sheet.fill", "s", fill_action},
        {"sheet.sort", "i", sort_action},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(actions); i++) {
        gtk_widget_class_install_action(class, actions[i].name, actions[i].parameter,
                                        actions[i].activate);
        if (actions[i].key)
            gtk_widget_class_add_binding_action(class, actions[i].key, actions[i].modifiers,
                                                actions[i].name, NULL);
    }
    gtk_widget_class_add_binding_action(class, GDK_KEY_Menu, 0, "sheet.menu", NULL);
}
