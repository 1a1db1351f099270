/* What a page sets on its chart view: heights, marks, menu and pointer. */
#include "app/widgets/chart-view-private.h"

void stk_chart_view_share_rows(StkChartView *self, StkChartView *leader)
{
    if (self->row_link != NULL)
        g_binding_unbind(self->row_link);
    g_clear_object(&self->row_link);
    if (leader != NULL)
        self->row_link =
            g_object_ref(g_object_bind_property(leader->rows, "value", self->rows, "value",
                                                G_BINDING_BIDIRECTIONAL | G_BINDING_SYNC_CREATE));
}

void stk_chart_view_set_heights(StkChartView *self, int least, int most)
{
    self->least_height = least;
    self->most_height = most;
    gtk_widget_queue_resize(GTK_WIDGET(self));
}

void stk_chart_view_set_mark(StkChartView *self, StkDrag drag, int unit, int from, int to)
{
    if (drag == STK_DRAG_NONE)
        stk_chart_view_set_mark_note(self, NULL, FALSE);
    self->view.drag = drag;
    self->view.drag_unit = unit;
    self->view.drag_from = from;
    self->view.drag_to = to;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void stk_chart_view_set_mark_note(StkChartView *self, const char *note, gboolean warns)
{
    g_free((char *)self->view.drag_note);
    self->view.drag_note = g_strdup(note);
    self->view.drag_note_warns = warns;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

gboolean stk_chart_view_get_marked_span(StkChartView *self, int *from, int *to)
{
    int cursor = stk_view_state_get_cursor(self->state);
    int anchor = self->mark_anchor >= 0 ? self->mark_anchor : cursor;

    *from = MIN(anchor, cursor);
    *to = MAX(anchor, cursor);
    return cursor >= 0;
}

void stk_chart_view_set_entry(StkChartView *self, int entry)
{
    self->view.entry = entry;
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

void stk_chart_view_set_extra_menu(StkChartView *self, GMenuModel *menu)
{
    g_set_object(&self->extra_menu, menu);
}

void stk_chart_view_set_pointer(StkChartView *self, const char *name)
{
    g_free(self->pointer);
    self->pointer = g_strdup(name);
}
