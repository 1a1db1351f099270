#include "app/state/view-state.h"

#include <math.h>

#define ZOOM_STEP 1.75

struct _StkViewState {
    GObject parent_instance;
    int horizon;
    int hover;
    StkView view;
    StkRowOrder order; /* owns its texts */
};

G_DEFINE_FINAL_TYPE(StkViewState, stk_view_state, G_TYPE_OBJECT)

static guint changed_signal, hovered_signal, reordered_signal;

static void clear_order(StkRowOrder *order)
{
    g_free((char *)order->search);
    g_strfreev((char **)order->toggled);
}

static void stk_view_state_finalize(GObject *object)
{
    clear_order(&STK_VIEW_STATE(object)->order);
    G_OBJECT_CLASS(stk_view_state_parent_class)->finalize(object);
}

static void stk_view_state_class_init(StkViewStateClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = stk_view_state_finalize;
    reordered_signal = g_signal_new("reordered", STK_TYPE_VIEW_STATE, G_SIGNAL_RUN_LAST, 0, NULL,
                                    NULL, NULL, G_TYPE_NONE, 0);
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

StkRowOrder stk_view_state_get_row_order(StkViewState *self)
{
    return self->order;
}

void stk_view_state_set_row_order(StkViewState *self, const StkRowOrder *order)
{
    StkRowOrder before = self->order;

    self->order = (StkRowOrder){order->sort,
                                order->group,
                                order->filter,
                                order->idle,
                                g_strdup(order->search),
                                (const char *const *)g_strdupv((char **)order->toggled)};
    clear_order(&before);
    g_signal_emit(self, reordered_signal, 0);
}

void stk_view_state_toggle_section(StkViewState *self, const char *section)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    StkRowOrder order = self->order;

    for (const char *const *name = order.toggled; name && *name; name++)
        if (!g_str_equal(*name, section))
            g_strv_builder_add(builder, *name);
    if (!order.toggled || !g_strv_contains(order.toggled, section))
        g_strv_builder_add(builder, section);

    g_auto(GStrv) toggled = g_strv_builder_end(builder);
    order.toggled = (const char *const *)toggled;
    stk_view_state_set_row_order(self, &order);
}

void stk_view_state_show_all_rows(StkViewState *self)
{
    stk_view_state_set_row_order(self, &(StkRowOrder){self->order.sort, self->order.group});
}
