#include "app/state/view-state.h"

#include <math.h>

#define ZOOM_STEP 1.75

struct _StkViewState {
    GObject parent_instance;
    int horizon;
    int hover;
    StkView view;
};

G_DEFINE_FINAL_TYPE(StkViewState, stk_view_state, G_TYPE_OBJECT)

static guint changed_signal, hovered_signal;

static void stk_view_state_class_init(StkViewStateClass *klass)
{
    changed_signal = g_signal_new("changed", STK_TYPE_VIEW_STATE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
    hovered_signal = g_signal_new("hovered", STK_TYPE_VIEW_STATE, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                  NULL, G_TYPE_NONE, 0);
}

static void stk_view_state_init(StkViewState *self)
{
    self->view = STK_VIEW_INIT;
    self->hover = -1;
}

StkViewState *stk_view_state_new(void)
{
    return g_object_new(STK_TYPE_VIEW_STATE, NULL);
}

static void adopt(StkViewState *self, const StkView *view)
{
    if (view->start == self->view.start && view->end == self->view.end &&
        view->cursor == self->view.cursor && view->unit == self->view.unit)
        return;
    self->view = *view;
    g_signal_emit(self, changed_signal, 0);
}

void stk_view_state_set_horizon(StkViewState *self, int n_periods)
{
    if (self->horizon == n_periods)
        return;
    self->horizon = n_periods;
    self->hover = -1;
    self->view.start = self->view.end = 0;
    if (self->view.cursor >= n_periods)
        self->view.cursor = -1;
    g_signal_emit(self, changed_signal, 0);
}

int stk_view_state_get_horizon(StkViewState *self)
{
    return self->horizon;
}

void stk_view_state_get_span(StkViewState *self, double *from, double *to)
{
    *from = *to = 0;
    if (self->horizon > 0)
        stk_view_get_span(&self->view, self->horizon, from, to);
}

void stk_view_state_zoom(StkViewState *self, double factor, double anchor)
{
    StkView view = self->view;
    double from, to;

    if (self->horizon == 0)
        return;
    stk_view_state_get_span(self, &from, &to);
    if (isnan(anchor)) {
        double cursor = view.cursor + 0.5;
        anchor = cursor > from && cursor < to ? cursor : (from + to) / 2;
    }
    stk_view_zoom(&view, self->horizon, factor, anchor);
    adopt(self, &view);
}

void stk_view_state_zoom_in(StkViewState *self)
{
    stk_view_state_zoom(self, ZOOM_STEP, NAN);
}

void stk_view_state_zoom_out(StkViewState *self)
{
    stk_view_state_zoom(self, 1 / ZOOM_STEP, NAN);
}

void stk_view_state_pan(StkViewState *self, double periods)
{
    StkView view = self->view;

    if (!stk_view_state_is_zoomed(self))
        return;
    stk_view_pan(&view, self->horizon, periods);
    adopt(self, &view);
}

void stk_view_state_show_all(StkViewState *self)
{
    StkView view = self->view;

    view.start = view.end = 0;
    adopt(self, &view);
}

gboolean stk_view_state_is_zoomed(StkViewState *self)
{
    double from, to;

    stk_view_state_get_span(self, &from, &to);
    return to - from < self->horizon - 1e-9;
}

static int within_horizon(StkViewState *self, int period)
{
    return period < 0 ? -1 : MIN(period, self->horizon - 1);
}

void stk_view_state_set_cursor(StkViewState *self, int period)
{
    StkView view = self->view;

    view.cursor = within_horizon(self, period);
    adopt(self, &view);
}

int stk_view_state_get_cursor(StkViewState *self)
{
    return self->view.cursor;
}

void stk_view_state_set_unit(StkViewState *self, int unit)
{
    StkView view = self->view;

    view.unit = unit;
    adopt(self, &view);
}

int stk_view_state_get_unit(StkViewState *self)
{
    return self->view.unit;
}

void stk_view_state_set_hover(StkViewState *self, int period)
{
    if (self->hover == period)
        return;
    self->hover = period;
    g_signal_emit(self, hovered_signal, 0);
}

void stk_view_state_go_to(StkViewState *self, int period, int unit)
{
    StkView view = self->view;

    view.unit = unit;
    view.cursor = within_horizon(self, period);
    if (view.cursor >= 0 && stk_view_state_is_zoomed(self))
        stk_view_reveal(&view, self->horizon, view.cursor);
    stk_view_state_set_hover(self, -1);
    adopt(self, &view);
}

void stk_view_state_apply(StkViewState *self, StkView *view)
{
    view->start = self->view.start;
    view->end = self->view.end;
    view->cursor = self->hover >= 0 ? self->hover : self->view.cursor;
    view->unit = self->view.unit;
}
