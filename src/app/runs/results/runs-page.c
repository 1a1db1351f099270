#include "app/runs/results/runs-page.h"

#include "app/runs/results/changes-tab.h"
#include "app/runs/results/details-tab.h"
#include "app/runs/results/failed-runs-notice.h"
#include "app/runs/results/grid-tab.h"
#include "app/runs/results/run-list.h"
#include "app/runs/results/run-table.h"
#include "app/runs/results/schedule-tab.h"
#include "app/runs/results/week-notices.h"
#include "app/runs/widgets/activity.h"
#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/chart-list.h"
#include "app/runs/widgets/common.h"
#include "app/runs/widgets/zoom-bar.h"
#include "model/weeks/replan.h"

#include <glib/gi18n-lib.h>

struct _StkRunsPage {
    GtkBox parent_instance;
    StkActivity *activity;
    GtkWidget *empty, *content;
    StkRunList *list;
    GtkLabel *name, *origin, *status;
    GtkMenuButton *rename;
    GtkEditable *name_entry;
    GtkTextBuffer *note_buffer;
    GtkWidget *closest_notice, *stale_notice, *pins_bar, *solve_pins;
    GtkLabel *changes, *pins_title, *pins_detail;
    GtkStack *tabs;
    StkZoomBar *zoom_bar;
    StkScheduleTab *schedule;
    StkChartCard *reserve, *prices, *breakdown, *by_day, *by_unit;
    GtkBox *overview, *products, *resources;
    GtkDropDown *money;
    StkGridTab *grid;
    StkRunTable *table;
    StkDetailsTab *details;
    StkChangesTab *changed_orders;
    StkWeekNotices *notices;

    StkController *controller;
    StkViewState *state;
    StkRun *run;
    StkRun *renamed; /* the run whose name and note are being edited */
};

G_DEFINE_FINAL_TYPE(StkRunsPage, stk_runs_page, GTK_TYPE_BOX)

static void show_money(StkRunsPage *self)
{
    if (self->run == NULL)
        return;
    StkMoney money =
        self->run->problem->has_prices ? gtk_drop_down_get_selected(self->money) : STK_MONEY_COST;
    stk_chart_card_set_chart(self->by_day, stk_day_money_chart_new(self->run, money));
    stk_chart_card_set_chart(self->by_unit, stk_unit_money_chart_new(self->run, money));
}

static void show_tab_tools(StkRunsPage *self)
{
    const char *tab = gtk_stack_get_visible_child_name(self->tabs);

    if (self->run == NULL || tab == NULL)
        return;
    /* Above the map, which has zoom buttons of its own, these would be taken for those. */
    gboolean shows_grid_zoom = g_str_equal(tab, "grid") && stk_view_state_is_zoomed(self->state);
    gtk_widget_set_visible(GTK_WIDGET(self->zoom_bar),
                           self->run->verdict != NULL &&
                               (g_str_equal(tab, "schedule") || g_str_equal(tab, "system") ||
                                g_str_equal(tab, "resources") || shows_grid_zoom));
    gtk_widget_set_visible(GTK_WIDGET(self->money),
                           g_str_equal(tab, "money") && self->run->problem->has_prices);
}

static void show_run(StkRunsPage *self)
{
    static const char *const need_schedule[] = {"system", "money", "table"};
    const StkRun *run = self->run;
    const StkNamedRun named = {NULL, run};

    if (stk_view_state_get_unit(self->state) >= run->problem->n_assets)
        stk_view_state_set_unit(self->state, -1);
    stk_view_state_set_horizon(self->state, run->problem->n_periods);
    stk_chart_card_set_chart(self->reserve, stk_reserve_chart_new(run));
    stk_chart_card_set_chart(self->prices, stk_price_chart_new(run));
    stk_chart_card_set_chart(self->breakdown, stk_cost_breakdown_chart_new(run));
    show_money(self);
    stk_show_topics(self->products, STK_TOPIC_PRODUCTS, STK_TOPIC_PRODUCTS, &named, NULL,
                    self->state);
    gboolean has_resources = stk_show_topics(self->resources, STK_TOPIC_STORAGE, STK_TOPIC_FUEL,
                                             &named, NULL, self->state);
    stk_stack_offer(self->tabs, "resources", has_resources);
    stk_stack_offer(self->tabs, "overview", stk_show_overview(self->overview, run));
    gboolean has_grid = run->verdict != NULL && run->problem->has_grid;
    stk_grid_tab_set_run(self->grid, has_grid ? run : NULL);
    stk_stack_offer(self->tabs, "grid", has_grid);

    if (!stk_run_is_valid(run))
        gtk_stack_set_visible_child_name(self->tabs, "schedule");
    for (guint i = 0; i < G_N_ELEMENTS(need_schedule); i++)
        stk_stack_offer(self->tabs, need_schedule[i], run->verdict != NULL);
    gtk_widget_set_visible(self->closest_notice, run->verdict != NULL && !stk_run_is_valid(run));
    show_tab_tools(self);
}

static char *describe_pins(int in_project, gboolean solved)
{
    if (solved)
        return g_strdup_printf(ngettext("Solved with %d pin", "Solved with %d pins", in_project),
                               in_project);
    if (in_project == 0)
        return g_strdup(_("This run’s pins have been cleared"));
    return g_strdup_printf(
        ngettext("%d pin, set since this run", "%d pins, changed since this run", in_project),
        in_project);
}

static void show_pins(StkRunsPage *self)
{
    const StkProfile *solved = self->run->problem->input->profile;
    const StkProfile *present = stk_controller_get_profile_of(self->controller, self->run);

    if (present == NULL)
        present = solved;
    gboolean same = stk_pins_equal(solved, present);
    int n_pins = stk_pins_count(present);

    gtk_widget_set_visible(self->pins_bar, n_pins > 0 || !same);
    if (n_pins == 0 && same)
        return;
    g_autofree char *title = describe_pins(n_pins, same);
    g_autofree char *detail =
        same || n_pins == 0
            ? stk_run_describe_pin_cost(stk_controller_get_project(self->controller), self->run)
            : g_strdup(_("Run again to see what pinning costs."));
    gtk_label_set_text(self->pins_title, title);
    gtk_label_set_text(self->pins_detail, detail);
    gtk_widget_set_visible(self->solve_pins, !same);
}

static void show_heading(StkRunsPage *self, const StkKeptRun *shown)
{
    const StkProject *project = stk_controller_get_project(self->controller);
    gboolean stale = stk_run_freshness(project, shown->run) == STK_RUN_STALE;
    g_autofree char *origin = stk_run_describe_origin(shown->run);
    g_autofree char *changes = stale ? stk_run_describe_changes(project, shown->run) : NULL;

    gtk_label_set_text(self->name, shown->name);
    gtk_label_set_text(self->origin, origin);
    stk_show_badge(self->status, stk_run_badge(shown->run));
    stk_show_text(self->changes, changes);
    gtk_widget_set_tooltip_text(GTK_WIDGET(self->changes), changes);
    gtk_widget_set_visible(self->stale_notice, stale);
}

/* What changed is the first thing to see of a re-plan. */
static void offer_changes(StkRunsPage *self, gboolean is_new)
{
    gboolean offered = stk_run_is_valid(self->run) &&
                       stk_project_find_replanned(stk_controller_get_project(self->controller),
                                                  self->run->problem->input->profile) != NULL;

    if (!offered && g_strcmp0(gtk_stack_get_visible_child_name(self->tabs), "changes") == 0)
        gtk_stack_set_visible_child_name(self->tabs, "schedule");
    stk_stack_offer(self->tabs, "changes", offered);
    if (offered && is_new)
        gtk_stack_set_visible_child_name(self->tabs, "changes");
}

static void refresh(StkRunsPage *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);
    gboolean busy = stk_run_queue_count(stk_controller_get_queue(self->controller)) > 0;

    stk_activity_set_alone(self->activity, shown == NULL);
    gtk_widget_set_visible(self->empty, shown == NULL && !busy);
    gtk_widget_set_visible(self->content, shown != NULL);
    if (shown == NULL)
        return;
    /* The cursor is a period, which is another hour in a run that begins at another time. */
    if (self->run != NULL && !g_str_equal(self->run->problem->input->profile->settings->start,
                                          shown->run->problem->input->profile->settings->start))
        stk_view_state_go_to(self->state, -1, -1);
    gboolean is_new = stk_set_run(&self->run, shown->run);
    if (is_new)
        show_run(self);
    offer_changes(self, is_new);
    show_heading(self, shown);
    show_pins(self);
}

static void on_rename_shown(StkRunsPage *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);

    stk_set_run(&self->renamed, shown->run);
    gtk_editable_set_text(self->name_entry, shown->name);
    gtk_text_buffer_set_text(self->note_buffer, shown->note, -1);
}

/* However the editor closes, what was typed is kept; undo takes it back. */
static void on_rename_closed(StkRunsPage *self)
{
    g_autoptr(StkRun) run = g_steal_pointer(&self->renamed);
    g_autofree char *name = g_strdup(gtk_editable_get_text(self->name_entry));
    g_autofree char *note = NULL;

    g_object_get(self->note_buffer, "text", &note, NULL);
    if (run != NULL && stk_controller_get_shell(self->controller) != NULL)
        stk_controller_describe_run(self->controller, run, g_strstrip(name), g_strstrip(note));
}

static void on_rename_done(StkRunsPage *self)
{
    gtk_menu_button_popdown(self->rename);
}

static void make_way_for_pins(GtkWidget *bar)
{
    GtkWidget *toasts = gtk_widget_get_ancestor(bar, ADW_TYPE_TOAST_OVERLAY);

    if (toasts != NULL)
        (gtk_widget_get_mapped(bar) ? gtk_widget_add_css_class
                                    : gtk_widget_remove_css_class)(toasts, "above-pins");
}

static void finalize(GObject *object)
{
    StkRunsPage *self = STK_RUNS_PAGE(object);

    g_clear_object(&self->controller);
    g_clear_object(&self->state);
    stk_set_run(&self->run, NULL);
    stk_set_run(&self->renamed, NULL);
    G_OBJECT_CLASS(stk_runs_page_parent_class)->finalize(object);
}

#define BIND(child) gtk_widget_class_bind_template_child(widget_class, StkRunsPage, child)

static void stk_runs_page_class_init(StkRunsPageClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_ACTIVITY);
    g_type_ensure(STK_TYPE_CHANGES_TAB);
    g_type_ensure(STK_TYPE_CHART_CARD);
    g_type_ensure(STK_TYPE_DETAILS_TAB);
    g_type_ensure(STK_TYPE_GRID_TAB);
    g_type_ensure(STK_TYPE_RUN_LIST);
    g_type_ensure(STK_TYPE_RUN_TABLE);
    g_type_ensure(STK_TYPE_SCHEDULE_TAB);
    g_type_ensure(STK_TYPE_WEEK_NOTICES);
    g_type_ensure(STK_TYPE_ZOOM_BAR);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("runs-page.ui"));
    BIND(activity);
    BIND(empty);
    BIND(content);
    BIND(list);
    BIND(name);
    BIND(origin);
    BIND(status);
    BIND(rename);
    BIND(name_entry);
    BIND(note_buffer);
    BIND(closest_notice);
    BIND(stale_notice);
    BIND(pins_bar);
    BIND(solve_pins);
    BIND(changes);
    BIND(pins_title);
    BIND(pins_detail);
    BIND(tabs);
    BIND(zoom_bar);
    BIND(schedule);
    BIND(reserve);
    BIND(prices);
    BIND(grid);
    BIND(breakdown);
    BIND(by_day);
    BIND(by_unit);
    BIND(overview);
    BIND(products);
    BIND(resources);
    BIND(money);
    BIND(table);
    BIND(details);
    BIND(changed_orders);
    BIND(notices);
    gtk_widget_class_bind_template_callback(widget_class, on_rename_shown);
    gtk_widget_class_bind_template_callback(widget_class, on_rename_closed);
    gtk_widget_class_bind_template_callback(widget_class, on_rename_done);
}

static void stk_runs_page_init(StkRunsPage *self)
{
    self->state = stk_view_state_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    g_signal_connect_after(self->pins_bar, "map", G_CALLBACK(make_way_for_pins), NULL);
    g_signal_connect_after(self->pins_bar, "unmap", G_CALLBACK(make_way_for_pins), NULL);
    stk_drop_down_offer_money(self->money);
    stk_zoom_bar_attach(self->zoom_bar, self->state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->reserve), self->state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->prices), self->state);
    stk_grid_tab_set_state(self->grid, self->state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->by_unit), self->state);
    g_signal_connect_object(self->money, "notify::selected", G_CALLBACK(show_money), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->state, "changed", G_CALLBACK(show_tab_tools), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(self->tabs, "notify::visible-child", G_CALLBACK(show_tab_tools), self,
                            G_CONNECT_SWAPPED);
}

GtkWidget *stk_runs_page_new(StkController *controller)
{
    StkRunsPage *self = g_object_new(STK_TYPE_RUNS_PAGE, NULL);

    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
    gtk_box_prepend(GTK_BOX(self),
                    stk_failed_runs_notice_new(stk_controller_get_document(controller)));
    stk_activity_attach(self->activity, controller);
    stk_run_list_attach(self->list, controller);
    stk_schedule_tab_attach(self->schedule, controller, self->state);
    stk_run_table_attach(self->table, controller, self->state);
    stk_details_tab_attach(self->details, controller);
    stk_changes_tab_attach(self->changed_orders, controller);
    stk_week_notices_attach(self->notices, controller);
    return GTK_WIDGET(self);
}

StkViewState *stk_runs_page_get_state(StkRunsPage *self)
{
    return self->state;
}

void stk_runs_page_rename(StkRunsPage *self)
{
    if (gtk_widget_get_mapped(GTK_WIDGET(self->rename)))
        gtk_menu_button_popup(self->rename);
}
