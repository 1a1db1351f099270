/* The context menu: zooming, and saving the chart as a picture. */
#include "app/widgets/chart-view-private.h"
#include "app/widgets/save-dialog.h"
#include "io/disk.h"

#include <glib/gi18n-lib.h>

#define LEAST_EXPORT_WIDTH 900

static const StkFileKind svg_kinds[] = {{"svg", N_("SVG drawing")}, {NULL, NULL}};
static const StkFileKind png_kinds[] = {{"png", N_("PNG picture")}, {NULL, NULL}};

/* The picture shows the visible span with every row, in the light style that documents have. */
static void save_picture(GObject *owner, const char *path, gpointer user_data)
{
    StkChartView *self = STK_CHART_VIEW(owner);
    g_autoptr(GError) error = NULL;
    StkView view = STK_VIEW_INIT;

    if (!stk_chart_view_arrange(self))
        return;
    StkTheme theme = self->theme;
    theme.style = STK_STYLE_LIGHT;
    view.start = self->view.start;
    view.end = self->view.end;
    view.cursor = self->view.cursor;
    view.map = self->view.map;
    double width = MAX(gtk_widget_get_width(GTK_WIDGET(self)), LEAST_EXPORT_WIDTH);
    g_autoptr(GBytes) picture =
        stk_chart_render(self->chart, path, width, 0, &view, &theme, &error);
    if (picture &&
        stk_write_file(path, g_bytes_get_data(picture, NULL), g_bytes_get_size(picture), &error))
        stk_announce_saved(GTK_WIDGET(self), path);
    else
        stk_announce_failure(GTK_WIDGET(self), _("Could Not Save the Chart"), error->message);
}

static void save_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkChartView *self = STK_CHART_VIEW(widget);

    if (self->chart == NULL)
        return;
    StkSaveRequest request = {
        .title = _("Save Chart"),
        .name = stk_chart_get_title(self->chart),
        .kinds = g_str_has_suffix(name, "svg") ? svg_kinds : png_kinds,
        .chosen = save_picture,
    };
    stk_ask_where_to_save(widget, &request);
}

static void zoom_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkViewState *state = STK_CHART_VIEW(widget)->state;

    if (stk_chart_view_is_map(STK_CHART_VIEW(widget)))
        stk_chart_view_zoom_map(STK_CHART_VIEW(widget), g_str_equal(name, "chart.zoom-in"));
    else if (g_str_equal(name, "chart.zoom-in"))
        stk_view_state_zoom_in(state);
    else
        stk_view_state_show_all(state);
}

void stk_chart_view_install_actions(GtkWidgetClass *widget_class)
{
    gtk_widget_class_install_action(widget_class, "chart.save-svg", NULL, save_action);
    gtk_widget_class_install_action(widget_class, "chart.save-png", NULL, save_action);
    gtk_widget_class_install_action(widget_class, "chart.zoom-in", NULL, zoom_action);
    gtk_widget_class_install_action(widget_class, "chart.show-all", NULL, zoom_action);
    gtk_widget_class_install_property_action(widget_class, "chart.fit-rows", "fit-rows");
}

static GMenuModel *new_menu(StkChartView *self)
{
    GMenu *menu = g_menu_new();
    g_autoptr(GMenu) zooming = g_menu_new();
    g_autoptr(GMenu) saving = g_menu_new();

    if (self->extra_menu != NULL)
        g_menu_append_section(menu, NULL, self->extra_menu);
    gboolean is_map = stk_chart_view_is_map(self);
    if (is_map || stk_chart_view_has_time(self)) {
        g_menu_append(zooming, _("_Zoom In"), "chart.zoom-in");
        g_menu_append(zooming, is_map ? _("Show the _Whole Map") : _("Show _All Periods"),
                      "chart.show-all");
    }
    if (self->view.fit_rows || gtk_widget_get_child_visible(self->row_bar))
        g_menu_append(zooming, _("Fit All Ro_ws"), "chart.fit-rows");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(zooming));
    g_menu_append(saving, _("Save as _SVG…"), "chart.save-svg");
    g_menu_append(saving, _("Save as _PNG…"), "chart.save-png");
    g_menu_append_section(menu, NULL, G_MENU_MODEL(saving));
    return G_MENU_MODEL(menu);
}

void stk_chart_view_show_menu(StkChartView *self, double x, double y)
{
    g_autoptr(GMenuModel) model = new_menu(self);

    g_clear_pointer(&self->menu, gtk_widget_unparent);
    self->menu = gtk_popover_menu_new_from_model(model);
    gtk_popover_set_has_arrow(GTK_POPOVER(self->menu), FALSE);
    gtk_widget_set_halign(self->menu, GTK_ALIGN_START);
    gtk_widget_set_cursor_from_name(self->menu, "default");
    gtk_widget_set_parent(self->menu, GTK_WIDGET(self));
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "chart.show-all",
                                  stk_chart_view_is_map(self)
                                      ? self->view.map.zoom > 1
                                      : stk_view_state_is_zoomed(self->state));
    gtk_popover_set_pointing_to(GTK_POPOVER(self->menu), &(GdkRectangle){(int)x, (int)y, 1, 1});
    gtk_popover_popup(GTK_POPOVER(self->menu));
}
