/* The keyboard's cursor, and the readout that says what is under it. */
#include "app/widgets/chart-view-private.h"

#include <math.h>

/* In a time chart without rows the row is the selected unit, as stk_chart_hit_at() takes it. */
static int current_row(StkChartView *self)
{
    int n_rows = stk_chart_get_n_rows(self->chart);
    int unit = stk_view_state_get_unit(self->state);

    if (n_rows == 0)
        return stk_chart_view_has_time(self) ? unit : self->key_row;
    if (stk_chart_view_rows_are_units(self) && unit >= 0)
        return stk_chart_row_of_unit(self->chart, unit);
    return MIN(self->key_row, n_rows - 1);
}

static void hit_cursor(StkChartView *self, StkHit *hit)
{
    int period = stk_chart_view_has_time(self) ? stk_view_state_get_cursor(self->state) : -1;

    stk_chart_hit_at(self->chart, current_row(self), period, hit);
}

static GdkRectangle cursor_area(StkChartView *self)
{
    cairo_rectangle_t plot = stk_chart_get_plot(self->chart);
    int period = stk_view_state_get_cursor(self->state), row = current_row(self);
    GdkRectangle area = {(int)(plot.x + plot.width / 2), (int)plot.y, 1, (int)plot.height};

    if (stk_chart_view_is_map(self))
        return stk_chart_view_map_selection_area(self);
    if (stk_chart_view_has_time(self) && period >= 0)
        area.x =
            (int)CLAMP(stk_chart_x_of_time(self->chart, period + 0.5), plot.x, plot.x + plot.width);
    if (stk_chart_get_n_rows(self->chart) > 0 && row >= 0) {
        double top = stk_chart_y_of_row(self->chart, row);
        area.y = (int)CLAMP(top, plot.y, plot.y + plot.height);
        area.height = MAX(1, (int)(stk_chart_y_of_row(self->chart, row + 1) - top));
    }
    return area;
}

static GtkLabel *ensure_readout(StkChartView *self)
{
    if (self->readout == NULL) {
        GtkWidget *label = stk_chart_view_new_caption();
        self->readout = g_object_new(GTK_TYPE_POPOVER, "child", label, "autohide", FALSE,
                                     "can-focus", FALSE, "can-target", FALSE, NULL);
        gtk_widget_set_parent(self->readout, GTK_WIDGET(self));
    }
    return GTK_LABEL(gtk_popover_get_child(GTK_POPOVER(self->readout)));
}

static void describe_to_screen_readers(StkChartView *self, const char *text)
{
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, text,
                                   -1);
}

void stk_chart_view_hide_readout(StkChartView *self)
{
    if (self->readout == NULL || !gtk_widget_get_visible(self->readout))
        return;
    gtk_popover_popdown(GTK_POPOVER(self->readout));
    if (self->chart != NULL)
        describe_to_screen_readers(self, stk_chart_get_description(self->chart));
}

void stk_chart_view_show_readout(StkChartView *self)
{
    StkHit hit;

    stk_chart_view_arrange(self);
    hit_cursor(self, &hit);
    g_autofree char *markup = stk_chart_view_describe(self, &hit);
    if (markup == NULL) {
        stk_chart_view_hide_readout(self);
        return;
    }
    GtkLabel *label = ensure_readout(self);
    GdkRectangle area = cursor_area(self);
    gtk_label_set_markup(label, markup);
    describe_to_screen_readers(self, gtk_label_get_text(label));
    gtk_popover_set_pointing_to(GTK_POPOVER(self->readout), &area);
    gtk_popover_popup(GTK_POPOVER(self->readout));
}

static void clear_mark(StkChartView *self)
{
    if (self->mark_anchor < 0)
        return;
    self->mark_anchor = -1;
    stk_chart_view_set_mark(self, STK_DRAG_NONE, -1, 0, 0);
}

void stk_chart_view_forget_keys(StkChartView *self)
{
    stk_chart_view_hide_readout(self);
    clear_mark(self);
}

static int first_visible_period(StkChartView *self)
{
    double from, to;

    stk_view_state_get_span(self->state, &from, &to);
    return (int)ceil(from);
}

static void move_to(StkChartView *self, int row, int period, gboolean marking)
{
    int n_rows = stk_chart_get_n_rows(self->chart);
    int cursor = stk_view_state_get_cursor(self->state);
    int unit = stk_view_state_get_unit(self->state);
    StkHit hit;

    if (stk_chart_view_has_time(self))
        period = cursor < 0 ? first_visible_period(self)
                            : CLAMP(period, 0, stk_chart_get_n_periods(self->chart) - 1);
    else
        period = cursor;
    if (n_rows > 0) {
        self->key_row = CLAMP(row, 0, n_rows - 1);
        stk_chart_hit_at(self->chart, self->key_row, -1, &hit);
        unit = hit.unit >= 0 || stk_chart_view_rows_are_units(self) ? hit.unit : unit;
        stk_chart_view_reveal_row(self, self->key_row);
    }
    stk_view_state_go_to(self->state, period, unit);

    if (marking && cursor >= 0) {
        self->mark_anchor = self->mark_anchor >= 0 ? self->mark_anchor : cursor;
        stk_chart_view_set_mark(self, STK_DRAG_SPAN, n_rows > 0 ? unit : -1, self->mark_anchor,
                                period);
    } else {
        clear_mark(self);
    }
    stk_chart_view_show_readout(self);
}

/* Bars side by side, such as days, have no rows to count: the last is the last with a tooltip. */
static gboolean step_through_bars(StkChartView *self, int step)
{
    int bar = MAX(self->key_row + step, 0);
    StkHit hit;

    stk_chart_hit_at(self->chart, bar, -1, &hit);
    g_autofree char *text = stk_chart_tooltip(self->chart, &hit);
    if (text != NULL)
        self->key_row = bar;
    stk_chart_view_show_readout(self);
    return text != NULL;
}

static gboolean move_along(StkChartView *self, guint key, GdkModifierType state)
{
    int period = stk_view_state_get_cursor(self->state);
    int horizon = stk_view_state_get_horizon(self->state);
    int stride = state & GDK_CONTROL_MASK ? MAX(horizon / 28, 2) : 1;

    if (key == GDK_KEY_Left)
        period -= stride;
    else if (key == GDK_KEY_Right)
        period += stride;
    else if (key == GDK_KEY_Home)
        period = 0;
    else if (key == GDK_KEY_End)
        period = horizon - 1;
    else
        return FALSE;

    if (stk_chart_view_has_time(self)) {
        if (key == GDK_KEY_Home || key == GDK_KEY_End)
            stk_view_state_set_cursor(self->state, MAX(stk_view_state_get_cursor(self->state), 0));
        move_to(self, current_row(self), period, (state & GDK_SHIFT_MASK) != 0);
        return TRUE;
    }
    return stk_chart_get_n_rows(self->chart) == 0 &&
           step_through_bars(self, key == GDK_KEY_Left || key == GDK_KEY_Home ? -1 : 1);
}

static gboolean move_across(StkChartView *self, guint key)
{
    int page = MAX(1, (int)stk_chart_get_visible_rows(self->chart) - 1);
    int step = key == GDK_KEY_Up          ? -1
               : key == GDK_KEY_Down      ? 1
               : key == GDK_KEY_Page_Up   ? -page
               : key == GDK_KEY_Page_Down ? page
                                          : 0;

    if (step == 0 || stk_chart_get_n_rows(self->chart) == 0)
        return FALSE;
    move_to(self, current_row(self) + step, stk_view_state_get_cursor(self->state), FALSE);
    return TRUE;
}

static gboolean zoom(StkChartView *self, guint key)
{
    if (!stk_chart_view_has_time(self))
        return FALSE;
    if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add)
        stk_view_state_zoom_in(self->state);
    else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract)
        stk_view_state_zoom_out(self->state);
    else if (key == GDK_KEY_0 || key == GDK_KEY_KP_0)
        stk_view_state_show_all(self->state);
    else
        return FALSE;
    stk_chart_view_hide_readout(self);
    return TRUE;
}

static gboolean escape(StkChartView *self)
{
    gboolean pointing = stk_view_state_get_cursor(self->state) >= 0 ||
                        stk_view_state_get_unit(self->state) >= 0 || self->key_row >= 0;

    if (stk_chart_view_cancel_drag(self))
        return TRUE;
    stk_chart_view_forget_keys(self);
    self->key_row = -1;
    stk_view_state_go_to(self->state, -1, -1);
    return pointing;
}

static gboolean on_key_pressed(StkChartView *self, guint key, guint code, GdkModifierType state)
{
    if (!gtk_widget_is_focus(GTK_WIDGET(self)) || (state & GDK_ALT_MASK) ||
        !stk_chart_view_arrange(self))
        return GDK_EVENT_PROPAGATE;
    if (stk_chart_view_is_map(self) && stk_chart_view_map_key(self, key, state))
        return GDK_EVENT_STOP;
    if (key == GDK_KEY_Escape)
        return escape(self);
    if (key == GDK_KEY_Menu || (key == GDK_KEY_F10 && (state & GDK_SHIFT_MASK))) {
        GdkRectangle area = cursor_area(self);
        stk_chart_view_hide_readout(self);
        stk_chart_view_show_menu(self, area.x, area.y + area.height / 2.0);
        return GDK_EVENT_STOP;
    }
    if (move_along(self, key, state))
        return GDK_EVENT_STOP;
    if (state & GDK_CONTROL_MASK)
        return GDK_EVENT_PROPAGATE;
    if (key == GDK_KEY_Return || key == GDK_KEY_KP_Enter || key == GDK_KEY_space) {
        StkHit hit;
        hit_cursor(self, &hit);
        if (hit.section != NULL)
            stk_view_state_toggle_section(self->state, hit.section);
        else
            g_signal_emit(self, stk_chart_view_signals[STK_CHART_ACTIVATED], 0, &hit);
        return GDK_EVENT_STOP;
    }
    return move_across(self, key) || zoom(self, key);
}

void stk_chart_view_init_keys(StkChartView *self)
{
    GtkEventController *keys = gtk_event_controller_key_new();
    GtkEventController *focus = gtk_event_controller_focus_new();

    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key_pressed), self);
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(stk_chart_view_hide_readout), self);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
    gtk_widget_add_controller(GTK_WIDGET(self), focus);
}
