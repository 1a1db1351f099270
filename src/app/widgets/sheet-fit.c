/* A sheet in a page that scrolls. */
#include "app/widgets/sheet-private.h"

#define PIXELS_PER_NOTCH 60

/* Past its first or last row, the wheel scrolls the page, which GTK would leave standing. */
static gboolean on_scroll(StkSheet *self, double dx, double dy, GtkEventControllerScroll *wheel)
{
    GtkAdjustment *rows = gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(self->scroller));
    GtkWidget *page = gtk_widget_get_ancestor(GTK_WIDGET(self), GTK_TYPE_SCROLLED_WINDOW);
    GdkModifierType state =
        gtk_event_controller_get_current_event_state(GTK_EVENT_CONTROLLER(wheel));
    double above = gtk_adjustment_get_value(rows);
    double below = gtk_adjustment_get_upper(rows) - gtk_adjustment_get_page_size(rows) - above;

    if (!page || ABS(dx) >= ABS(dy) || (state & GDK_SHIFT_MASK) || (dy < 0 ? above : below) > 0.5)
        return GDK_EVENT_PROPAGATE;

    GtkAdjustment *position = gtk_scrolled_window_get_vadjustment(GTK_SCROLLED_WINDOW(page));
    if (gtk_event_controller_scroll_get_unit(wheel) == GDK_SCROLL_UNIT_WHEEL)
        dy *= PIXELS_PER_NOTCH;
    gtk_adjustment_set_value(position, gtk_adjustment_get_value(position) + dy);
    return GDK_EVENT_STOP;
}

void stk_sheet_fit_rows(StkSheet *self, int most)
{
    GtkScrolledWindow *scroller = GTK_SCROLLED_WINDOW(self->scroller);
    int n_lines = stk_sheet_n_lines(self);

    /* The first time, it still has the least height of a sheet that fills a page. */
    if (gtk_scrolled_window_get_min_content_height(scroller) >= 0) {
        GtkEventController *wheel =
            gtk_event_controller_scroll_new(GTK_EVENT_CONTROLLER_SCROLL_BOTH_AXES);
        gtk_event_controller_set_propagation_phase(wheel, GTK_PHASE_CAPTURE);
        g_signal_connect_swapped(wheel, "scroll", G_CALLBACK(on_scroll), self);
        gtk_widget_add_controller(GTK_WIDGET(self), wheel);
        gtk_scrolled_window_set_min_content_height(scroller, -1);
    }
    stk_sheet_measure_columns(self);
    gtk_scrolled_window_set_policy(scroller, GTK_POLICY_AUTOMATIC,
                                   n_lines > most ? GTK_POLICY_AUTOMATIC : GTK_POLICY_NEVER);
    gtk_widget_set_size_request(self->scroller, -1,
                                self->header_height + MIN(n_lines, most) * self->line_height +
                                    STK_SHEET_PADDING);
}
