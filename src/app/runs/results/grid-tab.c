#include "app/runs/results/grid-tab.h"

#include "app/runs/control/controller.h"
#include "app/runs/results/grid-table-card.h"
#include "app/runs/results/map-card.h"
#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/common.h"

struct _StkGridTab {
    AdwBin parent_instance;
    StkMapCard *map;
    StkGridTableCard *binding, *areas;
    StkChartCard *lines, *prices, *balances;

    StkRun *awaited; /* the run to show once the tab is in sight */
};

G_DEFINE_FINAL_TYPE(StkGridTab, stk_grid_tab, ADW_TYPE_BIN)

static void show_awaited(StkGridTab *self)
{
    if (self->awaited == NULL || !gtk_widget_get_mapped(GTK_WIDGET(self)))
        return;

    StkGridTable *areas = stk_area_table_new(self->awaited);
    stk_map_card_set_run(self->map, self->awaited);
    stk_grid_table_card_set_table(self->binding, stk_binding_table_new(self->awaited));
    stk_chart_card_offer_chart(self->lines, stk_line_chart_new(self->awaited));
    stk_chart_card_offer_chart(self->prices, stk_area_price_chart_new(self->awaited));
    stk_chart_card_offer_chart(self->balances, stk_area_balance_chart_new(self->awaited));
    gtk_widget_set_visible(GTK_WIDGET(self->areas), areas->rows->len > 0);
    stk_grid_table_card_set_table(self->areas, areas);
    stk_set_run(&self->awaited, NULL);
}

static void show_chosen_limit(StkGridTab *self)
{
    int row = stk_sheet_get_row(stk_grid_table_card_get_sheet(self->binding));

    if (self->awaited == NULL && row >= 0)
        stk_map_card_show_limit(self->map,
                                &g_array_index(stk_grid_table_card_get_table(self->binding)->rows,
                                               StkBindingLimit, row));
}

void stk_grid_tab_set_run(StkGridTab *self, const StkRun *run)
{
    stk_set_run(&self->awaited, run);
    show_awaited(self);
}

void stk_grid_tab_set_state(StkGridTab *self, StkViewState *state)
{
    stk_map_card_set_state(self->map, state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->lines), state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->prices), state);
    stk_chart_view_set_state(stk_chart_card_get_view(self->balances), state);
}

static void finalize(GObject *object)
{
    stk_set_run(&STK_GRID_TAB(object)->awaited, NULL);
    G_OBJECT_CLASS(stk_grid_tab_parent_class)->finalize(object);
}

static void stk_grid_tab_class_init(StkGridTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_CHART_CARD);
    g_type_ensure(STK_TYPE_GRID_TABLE_CARD);
    g_type_ensure(STK_TYPE_MAP_CARD);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("grid-tab.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkGridTab, map);
    gtk_widget_class_bind_template_child(widget_class, StkGridTab, binding);
    gtk_widget_class_bind_template_child(widget_class, StkGridTab, areas);
    gtk_widget_class_bind_template_child(widget_class, StkGridTab, lines);
    gtk_widget_class_bind_template_child(widget_class, StkGridTab, prices);
    gtk_widget_class_bind_template_child(widget_class, StkGridTab, balances);
}

static void stk_grid_tab_init(StkGridTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));

    StkSheet *sheet = stk_grid_table_card_get_sheet(self->binding);
    g_signal_connect(self, "map", G_CALLBACK(show_awaited), NULL);
    g_signal_connect_object(sheet, "cursor-moved", G_CALLBACK(show_chosen_limit), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(sheet, "activated", G_CALLBACK(show_chosen_limit), self,
                            G_CONNECT_SWAPPED);
}
