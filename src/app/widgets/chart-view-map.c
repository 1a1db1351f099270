/* Zooming, panning and the keyboard, where the chart is a map. */
#include "app/widgets/chart-view-private.h"
#include "chart/network/map.h"

#include <math.h>

#define ZOOM_STEP 1.75
#define KEY_PAN 60 /* pixels */

gboolean stk_chart_view_is_map(StkChartView *self)
{
    return self->chart != NULL && stk_chart_is_map(self->chart) && !stk_chart_is_empty(self->chart);
}

static gboolean arrange_map(StkChartView *self)
{
    stk_chart_view_hide_readout(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
    return stk_chart_view_is_map(self) && stk_chart_view_arrange(self);
}

void stk_chart_view_set_after_loss(StkChartView *self, gboolean after_loss)
{
    self->view.map.after_loss = after_loss;
    arrange_map(self);
}

void stk_chart_view_zoom_map_at(StkChartView *self, double factor, double x, double y)
{
    if (arrange_map(self))
        stk_map_zoom(self->chart, &self->view.map, factor, x, y);
}

void stk_chart_view_zoom_map(StkChartView *self, int steps)
{
    if (steps == 0)
        self->view.map.zoom = self->view.map.x = self->view.map.y = 0;
    stk_chart_view_zoom_map_at(self, pow(ZOOM_STEP, steps), NAN, NAN);
}

void stk_chart_view_pan_map(StkChartView *self, double dx, double dy)
{
    if (arrange_map(self))
        stk_map_pan(self->chart, &self->view.map, dx, dy);
}

void stk_chart_view_go_to_item(StkChartView *self, int item)
{
    self->view.map.item = item;
    if (arrange_map(self) && item >= 0)
        stk_map_go_to(self->chart, &self->view.map, item, TRUE);
}

GdkRectangle stk_chart_view_map_selection_area(StkChartView *self)
{
    cairo_rectangle_t plot = stk_chart_get_plot(self->chart);
    double x = plot.x + plot.width / 2, y = plot.y + plot.height / 2;

    if (self->view.map.item >= 0)
        stk_map_locate(self->chart, self->view.map.item, &x, &y);
    return (GdkRectangle){(int)CLAMP(x, plot.x, plot.x + plot.width) - 12,
                          (int)CLAMP(y, plot.y, plot.y + plot.height) - 12, 24, 24};
}

static void select_next(StkChartView *self, gboolean among_buses, int step)
{
    stk_map_go_to(self->chart, &self->view.map, stk_map_next_item(self->chart, among_buses, step),
                  FALSE);
    gtk_widget_queue_draw(GTK_WIDGET(self));
    stk_chart_view_show_readout(self);
}

static void show_period(StkChartView *self, int period)
{
    stk_view_state_go_to(self->state, MAX(period, 0), stk_view_state_get_unit(self->state));
    stk_chart_view_show_readout(self);
}

gboolean stk_chart_view_map_key(StkChartView *self, guint key, GdkModifierType state)
{
    int across = (key == GDK_KEY_Right) - (key == GDK_KEY_Left);
    int down = (key == GDK_KEY_Down) - (key == GDK_KEY_Up);
    int cursor = stk_view_state_get_cursor(self->state);
    int horizon = stk_view_state_get_horizon(self->state);

    if ((across || down) && (state & GDK_SHIFT_MASK))
        stk_chart_view_pan_map(self, KEY_PAN * across, KEY_PAN * down);
    else if (across)
        show_period(self, (cursor >= 0 ? cursor : stk_map_default_period(self->chart)) +
                              across * (state & GDK_CONTROL_MASK ? MAX(horizon / 28, 2) : 1));
    else if (state & GDK_CONTROL_MASK)
        return FALSE;
    else if (key == GDK_KEY_Home || key == GDK_KEY_End)
        show_period(self, key == GDK_KEY_Home ? 0 : horizon - 1);
    else if (down)
        select_next(self, FALSE, down);
    else if (key == GDK_KEY_Page_Up || key == GDK_KEY_Page_Down)
        select_next(self, TRUE, key == GDK_KEY_Page_Up ? -1 : 1);
    else if (key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add)
        stk_chart_view_zoom_map(self, 1);
    else if (key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract)
        stk_chart_view_zoom_map(self, -1);
    else if (key == GDK_KEY_0 || key == GDK_KEY_KP_0)
        stk_chart_view_zoom_map(self, 0);
    else if (key == GDK_KEY_Escape && self->view.map.item >= 0)
        stk_chart_view_go_to_item(self, -1);
    else
        return FALSE;
    return TRUE;
}
