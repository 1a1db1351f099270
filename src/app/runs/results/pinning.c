#include "app/runs/results/pinning.h"

#include <glib/gi18n-lib.h>

typedef struct {
    StkChartView *gantt;
    StkController *controller;
    char *dragged_unit; /* by name, since another run may come on show during the drag */
    StkForced dragged_state;
} Pinning;

static void pinning_free(gpointer data)
{
    Pinning *self = data;

    g_object_unref(self->controller);
    g_free(self->dragged_unit);
    g_free(self);
}

/* The run on show, if it has a schedule with that unit and period. */
static const StkRun *run_with(Pinning *self, int unit, int period)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);
    const StkSchedule *schedule = shown != NULL ? shown->run->result->schedule : NULL;

    if (schedule == NULL || unit < 0 || unit >= shown->run->problem->n_assets || period < 0 ||
        period >= schedule->n_periods)
        return NULL;
    return shown->run;
}

/* Beginning on a pin takes pins away. */
static StkForced opposite_state(Pinning *self, const StkRun *run, int unit, int period)
{
    const StkProfile *profile = stk_controller_get_profile_of(self->controller, run);

    if (profile != NULL &&
        stk_pins_get(profile, run->problem->assets[unit].name, period) != STK_FORCED_FREE)
        return STK_FORCED_FREE;
    if (unit >= run->problem->n_units)
        return STK_FORCED_OFF;
    return run->result->schedule->on[unit * run->problem->n_periods + period] ? STK_FORCED_OFF
                                                                              : STK_FORCED_ON;
}

static gboolean on_drag_begin(Pinning *self, const StkHit *start)
{
    const StkRun *run = run_with(self, start->unit, start->period);

    if (run == NULL)
        return FALSE;
    stk_set_text(&self->dragged_unit, run->problem->assets[start->unit].name);
    self->dragged_state = opposite_state(self, run, start->unit, start->period);
    return TRUE;
}

static void on_drag_update(Pinning *self, const StkHit *start, const StkHit *now)
{
    StkDrag look = self->dragged_state == STK_FORCED_ON    ? STK_DRAG_ON
                   : self->dragged_state == STK_FORCED_OFF ? STK_DRAG_OFF
                                                           : STK_DRAG_SPAN;

    stk_chart_view_set_mark(self->gantt, look, start->unit, start->period, now->period);
}

static void on_drag_end(Pinning *self, const StkHit *start, const StkHit *now)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);

    stk_chart_view_set_mark(self->gantt, STK_DRAG_NONE, -1, 0, 0);
    if (now == NULL || shown == NULL)
        return;
    StkPin pin = {self->dragged_unit, MIN(start->period, now->period),
                  MAX(start->period, now->period), self->dragged_state};
    stk_controller_pin(self->controller, shown->run, &pin);
}

/* The selected unit over the marked span; NULL if there is none. */
static const StkRun *find_marked(Pinning *self, StkPin *pin, int *unit)
{
    *unit = stk_view_state_get_unit(stk_chart_view_get_state(self->gantt));
    stk_chart_view_get_marked_span(self->gantt, &pin->from, &pin->to);

    const StkRun *run = run_with(self, *unit, pin->from);
    if (run != NULL)
        pin->unit = run->problem->assets[*unit].name;
    return run;
}

static void on_activated(Pinning *self)
{
    StkPin pin;
    int unit;
    const StkRun *run = find_marked(self, &pin, &unit);

    if (run == NULL)
        return;
    pin.state = opposite_state(self, run, unit, pin.from);
    stk_controller_pin(self->controller, run, &pin);
}

/* With one period marked, these act on the whole stretch in which the unit is as it is there. */
static void widen_to_stretch(Pinning *self, const StkRun *run, int unit, StkPin *pin)
{
    StkForced here = opposite_state(self, run, unit, pin->from);

    while (pin->from > 0 && opposite_state(self, run, unit, pin->from - 1) == here)
        pin->from--;
    while (pin->to + 1 < run->problem->n_periods &&
           opposite_state(self, run, unit, pin->to + 1) == here)
        pin->to++;
}

static void pin_action(GSimpleAction *action, GVariant *parameter, gpointer data)
{
    const char *name = g_action_get_name(G_ACTION(action));
    Pinning *self = data;
    StkPin pin;
    int unit;
    const StkRun *run = find_marked(self, &pin, &unit);

    if (run == NULL) {
        stk_shell_toast(stk_controller_get_shell(self->controller),
                        _("Choose a unit and a period first"));
        return;
    }
    if (pin.from == pin.to)
        widen_to_stretch(self, run, unit, &pin);
    pin.state = g_str_equal(name, "on")    ? STK_FORCED_ON
                : g_str_equal(name, "off") ? STK_FORCED_OFF
                                           : STK_FORCED_FREE;
    stk_controller_pin(self->controller, run, &pin);
}

static void install_actions(Pinning *self)
{
    static const GActionEntry entries[] = {
        {"on", pin_action},
        {"off", pin_action},
        {"remove", pin_action},
    };
    g_autoptr(GSimpleActionGroup) group = g_simple_action_group_new();
    g_autoptr(GMenu) menu = g_menu_new();
    GtkEventController *keys = gtk_shortcut_controller_new();

    g_action_map_add_action_entries(G_ACTION_MAP(group), entries, G_N_ELEMENTS(entries), self);
    gtk_widget_insert_action_group(GTK_WIDGET(self->gantt), "pin", G_ACTION_GROUP(group));
    g_menu_append(menu, _("Pin This Stretch _On"), "pin.on");
    g_menu_append(menu, _("Pin This Stretch O_ff"), "pin.off");
    g_menu_append(menu, _("_Remove Pin"), "pin.remove");
    stk_chart_view_set_extra_menu(self->gantt, G_MENU_MODEL(menu));
    gtk_shortcut_controller_add_shortcut(GTK_SHORTCUT_CONTROLLER(keys),
                                         gtk_shortcut_new(gtk_keyval_trigger_new(GDK_KEY_Delete, 0),
                                                          gtk_named_action_new("pin.remove")));
    gtk_widget_add_controller(GTK_WIDGET(self->gantt), keys);
}

void stk_pinning_install(StkChartView *gantt, StkController *controller)
{
    Pinning *self = g_new0(Pinning, 1);

    self->gantt = gantt;
    self->controller = g_object_ref(controller);
    g_object_set_data_full(G_OBJECT(gantt), "stk-pinning", self, pinning_free);
    g_signal_connect_swapped(gantt, "drag-begin", G_CALLBACK(on_drag_begin), self);
    g_signal_connect_swapped(gantt, "drag-update", G_CALLBACK(on_drag_update), self);
    g_signal_connect_swapped(gantt, "drag-end", G_CALLBACK(on_drag_end), self);
    g_signal_connect_swapped(gantt, "activated", G_CALLBACK(on_activated), self);
    stk_chart_view_set_pointer(gantt, "cell");
    install_actions(self);
}
