#include "app/widgets/view-state.h"

#include <math.h>

#define NARROWEST_SPAN 4.0

struct _StkViewState {
    GObject parent_instance;
    int horizon;
    double from, to;
    int cursor, unit;
};

G_DEFINE_FINAL_TYPE(StkViewState, stk_view_state, G_TYPE_OBJECT)

static guint changed_signal;

static void stk_view_state_class_init(StkViewStateClass *klass)
{
    changed_signal = g_signal_new("changed", G_TYPE_FROM_CLASS(klass), G_SIGNAL_RUN_LAST, 0, NULL,
                                  NULL, NULL, G_TYPE_NONE, 0);
}

static void stk_view_state_init(StkViewState *self)
{
    self->cursor = self->unit = -1;
}

StkViewState *stk_view_state_new(void)
{
    return g_object_new(STK_TYPE_VIEW_STATE, NULL);
}

void stk_view_state_set_horizon(StkViewState *self, int n_periods)
{
    if (self->horizon == n_periods)
        return;
    self->horizon = n_periods;
    self->from = 0;
    self->to = n_periods;
    if (self->cursor >= n_periods)
        self->cursor = -1;
    g_signal_emit(self, changed_signal, 0);
}

int stk_view_state_get_horizon(StkViewState *self)
{
    return self->horizon;
}

static double allowed_width(StkViewState *self, double width)
{
    return fmin(fmax(width, NARROWEST_SPAN), self->horizon);
}

void stk_view_state_set_span(StkViewState *self, double from, double to)
{
    double width = allowed_width(self, to - from);
    double start = fmax(0, fmin(from, self->horizon - width));

    if (start == self->from && start + width == self->to)
        return;
    self->from = start;
    self->to = start + width;
    g_signal_emit(self, changed_signal, 0);
}

void stk_view_state_get_span(StkViewState *self, double *from, double *to)
{
    *from = self->from;
    *to = self->to;
}

void stk_view_state_zoom(StkViewState *self, double factor, double anchor)
{
    double width = self->to - self->from;

    if (width <= 0)
        return;
    if (isnan(anchor)) {
        double cursor = self->cursor + 0.5;
        anchor = cursor > self->from && cursor < self->to ? cursor : self->from + width / 2;
    }
    double new_width = allowed_width(self, width / factor);
    double from = anchor - (anchor - self->from) * new_width / width;
    stk_view_state_set_span(self, from, from + new_width);
}

void stk_view_state_pan(StkViewState *self, double periods)
{
    stk_view_state_set_span(self, self->from + periods, self->to + periods);
}

void stk_view_state_show_all(StkViewState *self)
{
    stk_view_state_set_span(self, 0, self->horizon);
}

gboolean stk_view_state_is_zoomed(StkViewState *self)
{
    return self->to - self->from < self->horizon - 1e-9;
}

void stk_view_state_set_cursor(StkViewState *self, int period)
{
    int cursor = period < 0 ? -1 : MIN(period, self->horizon - 1);

    if (self->cursor == cursor)
        return;
    self->cursor = cursor;
    g_signal_emit(self, changed_signal, 0);
}

int stk_view_state_get_cursor(StkViewState *self)
{
    return self->cursor;
}

void stk_view_state_set_unit(StkViewState *self, int unit)
{
    if (self->unit == unit)
        return;
    self->unit = unit;
    g_signal_emit(self, changed_signal, 0);
}

int stk_view_state_get_unit(StkViewState *self)
{
    return self->unit;
}

void stk_view_state_go_to(StkViewState *self, int period, int unit)
{
    stk_view_state_set_unit(self, unit);
    stk_view_state_set_cursor(self, period);
    if (self->cursor < 0)
        return;
    if (self->cursor < self->from)
        stk_view_state_pan(self, self->cursor - self->from);
    else if (self->cursor + 1 > self->to)
        stk_view_state_pan(self, self->cursor + 1 - self->to);
}
