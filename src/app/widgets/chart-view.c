/* Size, style and drawing. Input is in chart-view-pointer.c and chart-view-keys.c. */
#include "app/widgets/chart-view-private.h"

#include <adwaita.h>
#include <math.h>

#define LEAST_WIDTH 200
#define NATURAL_WIDTH 480
#define CAPTION_CHARACTERS 48
#define ANY_WIDTH 10000 /* so wide that no legend wraps */

G_DEFINE_FINAL_TYPE(StkChartView, stk_chart_view, GTK_TYPE_WIDGET)

enum {
    PROP_LEAST_HEIGHT = 1,
    PROP_MOST_HEIGHT,
    PROP_FIT_ROWS,
};

guint stk_chart_view_signals[STK_CHART_N_SIGNALS];

static const StkTheme *current_theme(StkChartView *self)
{
    PangoContext *context = gtk_widget_get_pango_context(GTK_WIDGET(self));
    const PangoFontDescription *font = pango_context_get_font_description(context);
    double size = (double)pango_font_description_get_size(font) / PANGO_SCALE;
    double dpi = pango_cairo_context_get_resolution(context);

    if (!pango_font_description_get_size_is_absolute(font))
        size *= (dpi > 0 ? dpi : 96) / 72;
    g_free(self->font_family);
    self->font_family = g_strdup(pango_font_description_get_family(font));
    self->theme = (StkTheme){
        .style = adw_style_manager_get_dark(adw_style_manager_get_default()) ? STK_STYLE_DARK
                                                                             : STK_STYLE_LIGHT,
        .font_family = self->font_family,
        .font_size = size,
    };
    return &self->theme;
}

static const StkView *current_view(StkChartView *self)
{
    stk_view_state_apply(self->state, &self->view);
    self->view.first_row = gtk_adjustment_get_value(self->rows);
    return &self->view;
}

gboolean stk_chart_view_arrange(StkChartView *self)
{
    int width = gtk_widget_get_width(GTK_WIDGET(self));
    int height = gtk_widget_get_height(GTK_WIDGET(self));

    if (self->chart == NULL || stk_chart_is_empty(self->chart) || width <= 0 || height <= 0)
        return FALSE;
    stk_chart_arrange(self->chart, width, height, current_view(self), current_theme(self));
    return TRUE;
}

gboolean stk_chart_view_has_time(StkChartView *self)
{
    return self->chart != NULL && stk_chart_get_n_periods(self->chart) > 0;
}

gboolean stk_chart_view_rows_are_units(StkChartView *self)
{
    return self->chart != NULL && stk_chart_can_order_rows(self->chart);
}

char *stk_chart_view_describe(StkChartView *self, const StkHit *hit)
{
    g_autofree char *text = stk_chart_tooltip(self->chart, hit);

    if (text == NULL)
        return NULL;
    char *rest = strchr(text, '\n');
    if (rest == NULL)
        return g_markup_escape_text(text, -1);
    *rest = '\0';
    return g_markup_printf_escaped("<b>%s</b>\n%s", text, rest + 1);
}

GtkWidget *stk_chart_view_new_caption(void)
{
    return g_object_new(GTK_TYPE_LABEL, "wrap", TRUE, "wrap-mode", PANGO_WRAP_WORD_CHAR, "xalign",
                        0.0, "max-width-chars", CAPTION_CHARACTERS, NULL);
}

void stk_chart_view_reveal_row(StkChartView *self, int row)
{
    StkView view = *current_view(self);

    if (row < 0 || row >= stk_chart_get_n_rows(self->chart))
        return;
    stk_chart_reveal_row(self->chart, &view, row);
    gtk_adjustment_set_value(self->rows, view.first_row);
}

/* `revealed` is a unit to show even if the order hides it, or -1. */
static void order_rows(StkChartView *self, int revealed)
{
    StkRowOrder order = stk_view_state_get_row_order(self->state);

    if (!stk_chart_view_rows_are_units(self))
        return;
    order.revealed = stk_chart_name_of_unit(self->chart, revealed);
    stk_chart_order_rows(self->chart, &order);
    gtk_widget_queue_resize(GTK_WIDGET(self));
}

/* Scrolls to a unit that was selected elsewhere, once. */
static void reveal_selection(StkChartView *self)
{
    int unit = stk_view_state_get_unit(self->state);

    if (unit == self->revealed_unit || !gtk_widget_get_mapped(GTK_WIDGET(self)) ||
        !stk_chart_view_arrange(self))
        return;
    self->revealed_unit = unit;
    if (stk_chart_view_rows_are_units(self))
        stk_chart_view_reveal_row(self, stk_chart_row_of_unit(self->chart, unit));
}

static void on_state_reordered(StkChartView *self)
{
    stk_chart_view_forget_keys(self);
    self->unhidden_unit = -1;
    order_rows(self, -1);
}

/* A unit that is selected elsewhere comes out from under a fold or a filter. */
static gboolean unhide_selection(StkChartView *self)
{
    int unit = stk_view_state_get_unit(self->state);

    if (unit < 0 || unit == self->revealed_unit || !stk_chart_view_rows_are_units(self) ||
        stk_chart_row_of_unit(self->chart, unit) >= 0)
        return FALSE;
    order_rows(self, self->unhidden_unit = unit);
    return TRUE;
}

static void on_state_changed(StkChartView *self)
{
    if (!unhide_selection(self))
        reveal_selection(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

static void on_state_hovered(StkChartView *self)
{
    if (stk_chart_view_has_time(self) || stk_chart_view_is_map(self))
        gtk_widget_queue_draw(GTK_WIDGET(self));
}

static GtkSizeRequestMode get_request_mode(GtkWidget *widget)
{
    return GTK_SIZE_REQUEST_HEIGHT_FOR_WIDTH;
}

static void measure(GtkWidget *widget, GtkOrientation orientation, int for_size, int *minimum,
                    int *natural, int *minimum_baseline, int *natural_baseline)
{
    StkChartView *self = STK_CHART_VIEW(widget);
    double height = 0;

    if (orientation == GTK_ORIENTATION_HORIZONTAL) {
        *minimum = LEAST_WIDTH;
        *natural = NATURAL_WIDTH;
        return;
    }
    if (self->chart != NULL)
        height = stk_chart_natural_height(self->chart, for_size < 0 ? ANY_WIDTH : for_size,
                                          current_theme(self));
    *natural = MAX((int)ceil(fmin(height, self->most_height)), self->least_height);
    *minimum = self->least_height < 0 ? *natural : self->least_height;
}

static void allocate_row_bar(StkChartView *self, int width)
{
    gboolean arranged = stk_chart_view_arrange(self);
    int n_rows = arranged ? stk_chart_get_n_rows(self->chart) : 0;
    double visible = n_rows > 0 ? fmin(stk_chart_get_visible_rows(self->chart), n_rows) : 0;
    gboolean scrolls = visible < n_rows - 0.01;
    int bar_width, bar_height;

    gtk_adjustment_configure(self->rows,
                             fmin(gtk_adjustment_get_value(self->rows), n_rows - visible), 0,
                             n_rows, 1, visible, visible);
    gtk_widget_set_child_visible(self->row_bar, scrolls);
    if (!scrolls)
        return;

    cairo_rectangle_t plot = stk_chart_get_plot(self->chart);
    gtk_widget_measure(self->row_bar, GTK_ORIENTATION_HORIZONTAL, -1, &bar_width, NULL, NULL, NULL);
    gtk_widget_measure(self->row_bar, GTK_ORIENTATION_VERTICAL, -1, &bar_height, NULL, NULL, NULL);
    GtkAllocation place = {width - bar_width, (int)plot.y, bar_width,
                           MAX((int)plot.height, bar_height)};
    gtk_widget_size_allocate(self->row_bar, &place, -1);
}

static void size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    StkChartView *self = STK_CHART_VIEW(widget);

    allocate_row_bar(self, width);
    reveal_selection(self);
    if (self->menu != NULL)
        gtk_popover_present(GTK_POPOVER(self->menu));
    if (self->readout != NULL)
        gtk_popover_present(GTK_POPOVER(self->readout));
}

static void snapshot(GtkWidget *widget, GtkSnapshot *target)
{
    StkChartView *self = STK_CHART_VIEW(widget);
    int width = gtk_widget_get_width(widget), height = gtk_widget_get_height(widget);

    if (self->chart == NULL || width <= 0 || height <= 0)
        return;
    cairo_t *cr = gtk_snapshot_append_cairo(target, &GRAPHENE_RECT_INIT(0, 0, width, height));
    stk_chart_draw(self->chart, cr, width, height, current_view(self), current_theme(self));
    cairo_destroy(cr);
    gtk_widget_snapshot_child(widget, self->row_bar, target);
}

static void system_setting_changed(GtkWidget *widget, GtkSystemSetting setting)
{
    GTK_WIDGET_CLASS(stk_chart_view_parent_class)->system_setting_changed(widget, setting);
    gtk_widget_queue_resize(widget);
}

static void map(GtkWidget *widget)
{
    GTK_WIDGET_CLASS(stk_chart_view_parent_class)->map(widget);
    gtk_widget_queue_allocate(widget);
}

static void unmap(GtkWidget *widget)
{
    stk_chart_view_cancel_drag(STK_CHART_VIEW(widget));
    stk_chart_view_forget_keys(STK_CHART_VIEW(widget));
    GTK_WIDGET_CLASS(stk_chart_view_parent_class)->unmap(widget);
}

static void dispose(GObject *object)
{
    StkChartView *self = STK_CHART_VIEW(object);

    g_clear_pointer(&self->row_bar, gtk_widget_unparent);
    g_clear_pointer(&self->menu, gtk_widget_unparent);
    g_clear_pointer(&self->readout, gtk_widget_unparent);
    G_OBJECT_CLASS(stk_chart_view_parent_class)->dispose(object);
}

static void finalize(GObject *object)
{
    StkChartView *self = STK_CHART_VIEW(object);

    g_clear_pointer(&self->chart, stk_chart_free);
    g_clear_object(&self->state);
    g_clear_object(&self->row_link);
    g_clear_object(&self->rows);
    g_clear_object(&self->extra_menu);
    g_clear_object(&self->tooltip);
    g_free(self->pointer);
    g_free((char *)self->view.drag_note);
    g_free(self->font_family);
    G_OBJECT_CLASS(stk_chart_view_parent_class)->finalize(object);
}

static void get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
    StkChartView *self = STK_CHART_VIEW(object);

    if (id == PROP_FIT_ROWS)
        g_value_set_boolean(value, self->view.fit_rows);
    else
        g_value_set_int(value, id == PROP_LEAST_HEIGHT ? self->least_height : self->most_height);
}

static void set_property(GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
    StkChartView *self = STK_CHART_VIEW(object);

    if (id == PROP_FIT_ROWS)
        self->view.fit_rows = g_value_get_boolean(value);
    else if (id == PROP_LEAST_HEIGHT)
        self->least_height = g_value_get_int(value);
    else
        self->most_height = g_value_get_int(value);
    gtk_widget_queue_resize(GTK_WIDGET(self));
}

static guint new_hit_signal(const char *name, guint n_hits)
{
    return g_signal_new(name, STK_TYPE_CHART_VIEW, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                        G_TYPE_NONE, n_hits, G_TYPE_POINTER, G_TYPE_POINTER);
}

static void stk_chart_view_class_init(StkChartViewClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);
    const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;

    object_class->dispose = dispose;
    object_class->finalize = finalize;
    object_class->get_property = get_property;
    object_class->set_property = set_property;
    widget_class->get_request_mode = get_request_mode;
    widget_class->measure = measure;
    widget_class->size_allocate = size_allocate;
    widget_class->snapshot = snapshot;
    widget_class->system_setting_changed = system_setting_changed;
    widget_class->map = map;
    widget_class->unmap = unmap;

    g_object_class_install_property(
        object_class, PROP_LEAST_HEIGHT,
        g_param_spec_int("least-height", NULL, NULL, -1, G_MAXINT, 120, flags));
    g_object_class_install_property(
        object_class, PROP_MOST_HEIGHT,
        g_param_spec_int("most-height", NULL, NULL, 0, G_MAXINT, 420, flags));
    g_object_class_install_property(object_class, PROP_FIT_ROWS,
                                    g_param_spec_boolean("fit-rows", NULL, NULL, FALSE, flags));

    stk_chart_view_signals[STK_CHART_CLICKED] = new_hit_signal("clicked", 1);
    stk_chart_view_signals[STK_CHART_ACTIVATED] = new_hit_signal("activated", 1);
    stk_chart_view_signals[STK_CHART_DRAG_UPDATE] = new_hit_signal("drag-update", 2);
    stk_chart_view_signals[STK_CHART_DRAG_END] = new_hit_signal("drag-end", 2);
    stk_chart_view_signals[STK_CHART_DRAG_BEGIN] = g_signal_new(
        "drag-begin", STK_TYPE_CHART_VIEW, G_SIGNAL_RUN_LAST, 0, g_signal_accumulator_true_handled,
        NULL, NULL, G_TYPE_BOOLEAN, 1, G_TYPE_POINTER);

    gtk_widget_class_set_css_name(widget_class, "chart");
    gtk_widget_class_set_accessible_role(widget_class, GTK_ACCESSIBLE_ROLE_IMG);
    stk_chart_view_install_actions(widget_class);
}

static void stk_chart_view_init(StkChartView *self)
{
    g_autoptr(StkViewState) state = stk_view_state_new();

    self->view = STK_VIEW_INIT;
    self->least_height = 120;
    self->most_height = 420;
    self->revealed_unit = self->unhidden_unit = self->key_row = self->mark_anchor = -1;

    self->rows = g_object_ref_sink(gtk_adjustment_new(0, 0, 0, 1, 1, 0));
    self->row_bar = gtk_scrollbar_new(GTK_ORIENTATION_VERTICAL, self->rows);
    gtk_widget_add_css_class(self->row_bar, "overlay-indicator");
    gtk_widget_set_cursor_from_name(self->row_bar, "default");
    gtk_widget_set_parent(self->row_bar, GTK_WIDGET(self));
    gtk_widget_set_child_visible(self->row_bar, FALSE);
    g_signal_connect_object(self->rows, "value-changed", G_CALLBACK(gtk_widget_queue_draw), self,
                            G_CONNECT_SWAPPED);
    stk_chart_view_set_state(self, state);

    stk_chart_view_init_pointer(self);
    stk_chart_view_init_keys(self);
    g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                            G_CALLBACK(gtk_widget_queue_draw), self, G_CONNECT_SWAPPED);
}

static void share_horizon(StkChartView *self)
{
    if (stk_chart_view_has_time(self))
        stk_view_state_set_horizon(self->state, stk_chart_get_n_periods(self->chart));
}

void stk_chart_view_set_chart(StkChartView *self, StkChart *chart)
{
    g_return_if_fail(STK_IS_CHART_VIEW(self));

    g_clear_pointer(&self->chart, stk_chart_free);
    self->chart = chart;
    order_rows(self, self->unhidden_unit);
    stk_chart_view_forget_keys(self);
    share_horizon(self);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   chart != NULL ? stk_chart_get_title(chart) : "",
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   chart != NULL ? stk_chart_get_description(chart) : "", -1);
    gtk_widget_set_focusable(GTK_WIDGET(self), chart != NULL && !stk_chart_is_empty(chart));
    gtk_widget_queue_resize(GTK_WIDGET(self));
}

StkChart *stk_chart_view_get_chart(StkChartView *self)
{
    return self->chart;
}

void stk_chart_view_set_state(StkChartView *self, StkViewState *state)
{
    g_return_if_fail(STK_IS_CHART_VIEW(self) && STK_IS_VIEW_STATE(state));

    if (self->state != NULL)
        g_signal_handlers_disconnect_by_data(self->state, self);
    g_set_object(&self->state, state);
    g_signal_connect_object(state, "changed", G_CALLBACK(on_state_changed), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(state, "hovered", G_CALLBACK(on_state_hovered), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect_object(state, "reordered", G_CALLBACK(on_state_reordered), self,
                            G_CONNECT_SWAPPED);
    order_rows(self, -1);
    share_horizon(self);
    gtk_widget_queue_draw(GTK_WIDGET(self));
}

StkViewState *stk_chart_view_get_state(StkChartView *self)
{
    return self->state;
}
