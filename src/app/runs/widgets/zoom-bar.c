#include "app/runs/widgets/zoom-bar.h"

#include "app/runs/widgets/common.h"

struct _StkZoomBar {
    GtkBox parent_instance;
    GtkWidget *scroll_bar, *zoom_out, *show_all;
    GtkAdjustment *span;
    StkViewState *state;
    gboolean following;
};

G_DEFINE_FINAL_TYPE(StkZoomBar, stk_zoom_bar, GTK_TYPE_BOX)

static void follow_state(StkZoomBar *self)
{
    gboolean zoomed = stk_view_state_is_zoomed(self->state);
    double from, to;

    stk_view_state_get_span(self->state, &from, &to);
    self->following = TRUE;
    gtk_adjustment_configure(self->span, from, 0, stk_view_state_get_horizon(self->state), 1,
                             to - from, to - from);
    self->following = FALSE;
    gtk_widget_set_child_visible(self->scroll_bar, zoomed);
    gtk_widget_set_sensitive(self->zoom_out, zoomed);
    gtk_widget_set_sensitive(self->show_all, zoomed);
}

static void on_scrolled(StkZoomBar *self)
{
    double from, to;

    if (self->following)
        return;
    stk_view_state_get_span(self->state, &from, &to);
    stk_view_state_pan(self->state, gtk_adjustment_get_value(self->span) - from);
}

static void on_zoom_in(StkZoomBar *self)
{
    stk_view_state_zoom_in(self->state);
}

static void on_zoom_out(StkZoomBar *self)
{
    stk_view_state_zoom_out(self->state);
}

static void on_show_all(StkZoomBar *self)
{
    stk_view_state_show_all(self->state);
}

static void stk_zoom_bar_class_init(StkZoomBarClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("zoom-bar.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkZoomBar, scroll_bar);
    gtk_widget_class_bind_template_child(widget_class, StkZoomBar, zoom_out);
    gtk_widget_class_bind_template_child(widget_class, StkZoomBar, show_all);
    gtk_widget_class_bind_template_child(widget_class, StkZoomBar, span);
    gtk_widget_class_bind_template_callback(widget_class, on_scrolled);
    gtk_widget_class_bind_template_callback(widget_class, on_zoom_in);
    gtk_widget_class_bind_template_callback(widget_class, on_zoom_out);
    gtk_widget_class_bind_template_callback(widget_class, on_show_all);
}

static void stk_zoom_bar_init(StkZoomBar *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

void stk_zoom_bar_attach(StkZoomBar *self, StkViewState *state)
{
    self->state = state;
    g_signal_connect_object(state, "changed", G_CALLBACK(follow_state), self, G_CONNECT_SWAPPED);
    follow_state(self);
}
