/* Hovering, clicking, dragging, scrolling and pinching. */
#include "app/widgets/chart-view-private.h"

#include <math.h>

#define DRAG_THRESHOLD 3    /* pixels */
#define WHEEL_PAN_SHARE 0.1 /* of the visible span, for one notch */
#define WHEEL_ZOOM 1.25
#define DOUBLE_CLICK_ZOOM 2
#define WHEEL_ROWS 3
#define PIXELS_PER_NOTCH 40

static gboolean hit_point(StkChartView *self, double x, double y, StkHit *hit)
{
    return stk_chart_view_arrange(self) && stk_chart_hit(self->chart, x, y, hit);
}

/* The hit for a point that may lie outside the plot. */
static void hit_nearest(StkChartView *self, double x, double y, StkHit *hit)
{
    int period = stk_chart_view_has_time(self) ? stk_chart_period_at(self->chart, x) : -1;

    stk_chart_hit_at(self->chart, stk_chart_row_at(self->chart, y), period, hit);
    hit->value = stk_chart_value_at(self->chart, y);
    hit->along = stk_chart_time_at(self->chart, x);
}

static gboolean is_showing(GtkWidget *popover)
{
    return popover != NULL && gtk_widget_get_visible(popover);
}

static gboolean on_query_tooltip(GtkWidget *widget, int x, int y, gboolean by_keyboard,
                                 GtkTooltip *tooltip)
{
    StkChartView *self = STK_CHART_VIEW(widget);
    StkHit hit;

    if (is_showing(self->menu) || is_showing(self->readout))
        return FALSE;
    if (by_keyboard || self->gesture != STK_GESTURE_NONE || !hit_point(self, x, y, &hit))
        return FALSE;
    g_autofree char *markup = stk_chart_view_describe(self, &hit);
    if (markup == NULL)
        return FALSE;
    if (self->tooltip == NULL)
        self->tooltip = g_object_ref_sink(stk_chart_view_new_caption());
    gtk_label_set_markup(GTK_LABEL(self->tooltip), markup);
    gtk_tooltip_set_custom(tooltip, self->tooltip);
    /* A small area makes the tooltip follow the pointer. */
    gtk_tooltip_set_tip_area(tooltip, &(GdkRectangle){x - 12, y - 12, 24, 24});
    return TRUE;
}

static void on_motion(StkChartView *self, double x, double y)
{
    StkHit hit;

    /* GTK repeats the last motion after a relayout, which must not undo the keyboard's work. */
    if (x == self->pointer_x && y == self->pointer_y)
        return;
    self->pointer_x = x;
    self->pointer_y = y;
    if (self->gesture != STK_GESTURE_NONE)
        return;
    stk_chart_view_hide_readout(self);

    gboolean inside = hit_point(self, x, y, &hit);
    const char *pointer = inside && hit.period >= 0 ? self->pointer : NULL;
    if (inside && hit.edge != STK_EDGE_NONE && self->pointer != NULL)
        pointer = "ew-resize";
    if (inside && (hit.section != NULL || (stk_chart_view_is_map(self) && hit.item >= 0)))
        pointer = "pointer";
    gtk_widget_set_cursor_from_name(GTK_WIDGET(self), pointer);
    if (stk_chart_view_has_time(self))
        stk_view_state_set_hover(self->state, inside ? hit.period : -1);
}

static void on_leave(StkChartView *self)
{
    stk_view_state_set_hover(self->state, -1);
}

/* A page that scrolled to its new focus would move the chart from under the pointer. */
static void focus_in_place(StkChartView *self)
{
    GtkWidget *ancestor = gtk_widget_get_ancestor(GTK_WIDGET(self), GTK_TYPE_VIEWPORT);
    gboolean scrolls = ancestor != NULL && gtk_viewport_get_scroll_to_focus(GTK_VIEWPORT(ancestor));

    if (scrolls)
        gtk_viewport_set_scroll_to_focus(GTK_VIEWPORT(ancestor), FALSE);
    gtk_widget_grab_focus(GTK_WIDGET(self));
    if (scrolls)
        gtk_viewport_set_scroll_to_focus(GTK_VIEWPORT(ancestor), TRUE);
}

static void point_at(StkChartView *self, const StkHit *hit)
{
    int cursor = stk_view_state_get_cursor(self->state);
    int unit = stk_view_state_get_unit(self->state);

    if (stk_chart_view_is_map(self)) {
        self->view.map.item = hit->item;
        gtk_widget_queue_draw(GTK_WIDGET(self));
    }
    self->key_row = hit->row;
    if (stk_chart_view_has_time(self) && hit->period >= 0)
        cursor = hit->period;
    if (hit->unit >= 0 || hit->section != NULL)
        unit = self->revealed_unit = hit->unit;
    stk_view_state_set_unit(self->state, unit);
    stk_view_state_set_cursor(self->state, cursor);
}

static gboolean is_marked(StkChartView *self, const StkHit *hit)
{
    int from, to;

    return self->mark_anchor >= 0 && stk_chart_view_get_marked_span(self, &from, &to) &&
           hit->period >= from && hit->period <= to &&
           hit->unit == stk_view_state_get_unit(self->state);
}

static void on_pressed(StkChartView *self, int n_presses, double x, double y, GtkGesture *gesture)
{
    GdkEvent *event = gtk_event_controller_get_current_event(GTK_EVENT_CONTROLLER(gesture));
    StkHit hit;

    if (event == NULL || !gdk_event_triggers_context_menu(event) || !stk_chart_view_arrange(self))
        return;
    gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_CLAIMED);
    focus_in_place(self);
    if (hit_point(self, x, y, &hit) && !is_marked(self, &hit)) {
        stk_chart_view_forget_keys(self);
        point_at(self, &hit);
        g_signal_emit(self, stk_chart_view_signals[STK_CHART_CLICKED], 0, &hit);
    }
    stk_chart_view_show_menu(self, x, y);
}

static void on_released(StkChartView *self, int n_presses, double x, double y, GtkGesture *gesture)
{
    StkHit hit;

    if (gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture)) != GDK_BUTTON_PRIMARY ||
        !hit_point(self, x, y, &hit))
        return;
    point_at(self, &hit);
    if (hit.section != NULL) {
        stk_view_state_toggle_section(self->state, hit.section);
        return;
    }
    if (n_presses == 2 && stk_chart_view_is_map(self))
        stk_chart_view_zoom_map_at(self, DOUBLE_CLICK_ZOOM, x, y);
    StkChartSignal signal = n_presses == 2 ? STK_CHART_ACTIVATED : STK_CHART_CLICKED;
    g_signal_emit(self, stk_chart_view_signals[signal], 0, &hit);
}

static void on_drag_begin(StkChartView *self, double x, double y, GtkGesture *gesture)
{
    guint button = gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(gesture));

    if (button == GDK_BUTTON_SECONDARY ||
        gtk_widget_pick(GTK_WIDGET(self), x, y, GTK_PICK_DEFAULT) != GTK_WIDGET(self) ||
        !hit_point(self, x, y, &self->drag_start)) {
        gtk_gesture_set_state(gesture, GTK_EVENT_SEQUENCE_DENIED);
        return;
    }
    focus_in_place(self);
    stk_chart_view_forget_keys(self);
    self->gesture = STK_GESTURE_PRESSED;
    self->panned_x = self->panned_y = 0;
}

static void start_moving(StkChartView *self)
{
    guint button = gtk_gesture_single_get_current_button(GTK_GESTURE_SINGLE(self->drag));
    gboolean taken = FALSE;

    if (button == GDK_BUTTON_PRIMARY)
        g_signal_emit(self, stk_chart_view_signals[STK_CHART_DRAG_BEGIN], 0, &self->drag_start,
                      &taken);
    self->gesture = taken ? STK_GESTURE_TAKEN : STK_GESTURE_PANNING;
    self->drag_now = self->drag_start;
    if (!taken && (stk_chart_view_is_map(self) ? self->view.map.zoom > 1
                                               : stk_view_state_is_zoomed(self->state)))
        gtk_widget_set_cursor_from_name(GTK_WIDGET(self), "grabbing");
    stk_view_state_set_hover(self->state, -1);
    gtk_gesture_set_state(self->drag, GTK_EVENT_SEQUENCE_CLAIMED);
}

static void pan_by_pixels(StkChartView *self, double dx, double dy)
{
    if (stk_chart_view_is_map(self))
        stk_chart_view_pan_map(self, dx, dy);
    if (stk_chart_get_n_rows(self->chart) > 0) {
        double pitch = stk_chart_y_of_row(self->chart, 1) - stk_chart_y_of_row(self->chart, 0);
        if (pitch > 0)
            gtk_adjustment_set_value(self->rows, gtk_adjustment_get_value(self->rows) + dy / pitch);
    }
    if (stk_chart_view_has_time(self))
        stk_view_state_pan(self->state,
                           stk_chart_time_at(self->chart, dx) - stk_chart_time_at(self->chart, 0));
}

static void on_drag_update(StkChartView *self, double dx, double dy)
{
    double x, y;

    if (self->gesture == STK_GESTURE_PRESSED && hypot(dx, dy) > DRAG_THRESHOLD)
        start_moving(self);
    if (!stk_chart_view_arrange(self))
        return;
    if (self->gesture == STK_GESTURE_PANNING) {
        pan_by_pixels(self, self->panned_x - dx, self->panned_y - dy);
        self->panned_x = dx;
        self->panned_y = dy;
    } else if (self->gesture == STK_GESTURE_TAKEN) {
        gtk_gesture_drag_get_start_point(GTK_GESTURE_DRAG(self->drag), &x, &y);
        hit_nearest(self, x + dx, y + dy, &self->drag_now);
        g_signal_emit(self, stk_chart_view_signals[STK_CHART_DRAG_UPDATE], 0, &self->drag_start,
                      &self->drag_now);
    }
}

static gboolean finish_drag(StkChartView *self, const StkHit *now)
{
    StkGesture gesture = self->gesture;

    self->gesture = STK_GESTURE_NONE;
    if (gesture == STK_GESTURE_PANNING)
        gtk_widget_set_cursor(GTK_WIDGET(self), NULL);
    if (gesture == STK_GESTURE_TAKEN)
        g_signal_emit(self, stk_chart_view_signals[STK_CHART_DRAG_END], 0, &self->drag_start, now);
    return gesture == STK_GESTURE_TAKEN;
}

static void on_drag_end(StkChartView *self)
{
    finish_drag(self, &self->drag_now);
}

gboolean stk_chart_view_cancel_drag(StkChartView *self)
{
    return finish_drag(self, NULL);
}

static gboolean scroll_rows(StkChartView *self, double notches)
{
    double before = gtk_adjustment_get_value(self->rows);

    gtk_adjustment_set_value(self->rows, before + notches * WHEEL_ROWS);
    return gtk_adjustment_get_value(self->rows) != before;
}

static gboolean on_scroll(StkChartView *self, double dx, double dy, GtkEventController *controller)
{
    GdkModifierType state = gtk_event_controller_get_current_event_state(controller);
    double from, to;

    if (!stk_chart_view_arrange(self))
        return GDK_EVENT_PROPAGATE;
    if (gtk_event_controller_scroll_get_unit(GTK_EVENT_CONTROLLER_SCROLL(controller)) ==
        GDK_SCROLL_UNIT_SURFACE) {
        dx /= PIXELS_PER_NOTCH;
        dy /= PIXELS_PER_NOTCH;
    }
    if (stk_chart_view_is_map(self) && (state & GDK_CONTROL_MASK)) {
        stk_chart_view_zoom_map_at(self, pow(WHEEL_ZOOM, -dy), self->pointer_x, self->pointer_y);
        return GDK_EVENT_STOP;
    }
    if (stk_chart_view_has_time(self) && (state & GDK_CONTROL_MASK)) {
        stk_view_state_zoom(self->state, pow(WHEEL_ZOOM, -dy),
                            stk_chart_time_at(self->chart, self->pointer_x));
        return GDK_EVENT_STOP;
    }
    if (stk_chart_view_has_time(self) && ((state & GDK_SHIFT_MASK) || fabs(dx) > fabs(dy))) {
        stk_view_state_get_span(self->state, &from, &to);
        stk_view_state_pan(self->state, (dx + dy) * WHEEL_PAN_SHARE * (to - from));
        return GDK_EVENT_STOP;
    }
    /* Past the last row, the page around the chart scrolls. */
    return scroll_rows(self, dy);
}

static void on_pinch_begin(StkChartView *self)
{
    self->pinched = 1;
    stk_chart_view_cancel_drag(self);
}

static void on_pinch(StkChartView *self, double scale, GtkGesture *gesture)
{
    double x, y;

    if (!stk_chart_view_arrange(self) || !gtk_gesture_get_bounding_box_center(gesture, &x, &y))
        return;
    if (stk_chart_view_is_map(self))
        stk_chart_view_zoom_map_at(self, scale / self->pinched, x, y);
    else if (stk_chart_view_has_time(self))
        stk_view_state_zoom(self->state, scale / self->pinched, stk_chart_time_at(self->chart, x));
    self->pinched = scale;
}

void stk_chart_view_init_pointer(StkChartView *self)
{
    GtkWidget *widget = GTK_WIDGET(self);
    GtkEventController *motion = gtk_event_controller_motion_new();
    GtkEventController *scroll =
        gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
    GtkGesture *click = gtk_gesture_click_new();
    GtkGesture *pinch = gtk_gesture_zoom_new();

    self->drag = gtk_gesture_drag_new();
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(self->drag), 0);
    gtk_gesture_single_set_button(GTK_GESTURE_SINGLE(click), 0);

    g_signal_connect_swapped(motion, "motion", G_CALLBACK(on_motion), self);
    g_signal_connect_swapped(motion, "leave", G_CALLBACK(on_leave), self);
    g_signal_connect_swapped(scroll, "scroll", G_CALLBACK(on_scroll), self);
    g_signal_connect_swapped(click, "pressed", G_CALLBACK(on_pressed), self);
    g_signal_connect_swapped(click, "released", G_CALLBACK(on_released), self);
    g_signal_connect_swapped(pinch, "begin", G_CALLBACK(on_pinch_begin), self);
    g_signal_connect_swapped(pinch, "scale-changed", G_CALLBACK(on_pinch), self);
    g_signal_connect_swapped(self->drag, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(self->drag, "drag-update", G_CALLBACK(on_drag_update), self);
    g_signal_connect_swapped(self->drag, "drag-end", G_CALLBACK(on_drag_end), self);
    g_signal_connect_swapped(self->drag, "cancel", G_CALLBACK(stk_chart_view_cancel_drag), self);
    g_signal_connect(self, "query-tooltip", G_CALLBACK(on_query_tooltip), NULL);

    gtk_widget_set_has_tooltip(widget, TRUE);
    gtk_widget_add_controller(widget, motion);
    gtk_widget_add_controller(widget, scroll);
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(click));
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(pinch));
    gtk_widget_add_controller(widget, GTK_EVENT_CONTROLLER(self->drag));
}
