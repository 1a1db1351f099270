/* The profile's values, as a table and as a chart whose points can be dragged. */
#include "app/edits/fleet-edits.h"
#include "app/edits/profile-edits.h"
#include "app/pages/series-dialogs.h"
#include "app/pages/series-rows.h"
#include "app/widgets/chart-view.h"
#include "app/widgets/choosers.h"
#include "app/widgets/field-display.h"
#include "app/widgets/notice.h"
#include "app/widgets/split.h"
#include "chart/kinds.h"
#include "model/copied.h"
#include "model/demand.h"
#include "model/text.h"
#include "model/weeks/imports.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkSeriesTab {
    StkEditPage parent;

    GtkBox *column;
    StkNotice *copied;
    GtkButton *confirm;
    GtkWidget *remove;
    GtkStack *stack;
    GtkDropDown *lanes;
    GtkLabel *summary;
    StkChartView *chart;
    StkSheet *sheet;

    StkSeriesRows *rows;
    int lane;
    gboolean showing;

    /* While a point is dragged: the case with it moved, and the value axis, which holds still. */
    StkCase *dragged;
    double low, high;
};

G_DEFINE_FINAL_TYPE(StkSeriesTab, stk_series_tab, STK_TYPE_EDIT_PAGE)

static char *summarise(const StkCase *input, int lane)
{
    const double *values = stk_profile_lane(input->profile, lane);
    double least = NAN, sum = 0;
    int n = 0;
    for (int t = 0; t < input->profile->n_periods; t++) {
        least = fmin(least, values[t]);
        sum += isnan(values[t]) ? 0 : values[t];
        n += !isnan(values[t]);
    }
    if (n == 0)
        return g_strdup("");
    double peak = stk_profile_lane_peak(input->profile, lane);
    int decimals = fabs(peak) < 100 ? 1 : 0;
    g_autofree char *from = stk_format_quantity(least, decimals);
    g_autofree char *to = stk_format_quantity(peak, decimals);
    g_autofree char *mean = stk_format_quantity(sum / n, decimals);
    g_autofree char *measure = stk_field_measure(
        stk_profile_lane_field(input->profile, input->fleet, lane), input->settings);
    /* Translators: such as "700 to 1,500 MW, mean 1,129". */
    return g_strdup_printf(_("%1$s to %2$s %3$s, mean %4$s"), from, to, measure, mean);
}

static void show_copied(StkSeriesTab *self, const StkProfile *profile)
{
    g_autofree char *warning = stk_profile_describe_copied(profile);
    g_autofree guint8 *copied = stk_profile_copied_periods(profile, self->lane);
    stk_notice_set_text(self->copied, warning);
    gtk_widget_set_sensitive(GTK_WIDGET(self->confirm), copied != NULL);
}

static void confirm_action(GtkWidget *widget, const char *name, GVariant *all)
{
    StkDocument *document = stk_edit_page_get_document(widget);
    stk_project_confirm(stk_document_begin(document, _("Confirm Series")),
                        stk_document_get_profile_index(document),
                        g_variant_get_boolean(all) ? -1 : STK_SERIES_TAB(widget)->lane);
    stk_document_commit(document);
}

static void show_lane(StkSeriesTab *self)
{
    const StkCase *input = stk_document_get_case(stk_edit_page_get_document(self));
    int n_lanes = stk_profile_n_lanes(input->profile);
    self->lane = MIN(self->lane, n_lanes - 1);
    g_auto(GStrv) titles = g_new0(char *, n_lanes + 1);
    for (int lane = 0; lane < n_lanes; lane++)
        titles[lane] = stk_profile_lane_title(input->profile, lane);
    self->showing = TRUE;
    stk_drop_down_show(self->lanes, (const char *const *)titles, self->lane);
    stk_chart_view_set_chart(self->chart, stk_series_chart_new(input, self->lane));
    self->showing = FALSE;

    g_autofree char *summary = summarise(input, self->lane);
    gboolean blank = stk_profile_is_blank(input->profile);
    gtk_label_set_text(self->summary, summary);
    show_copied(self, input->profile);
    gtk_widget_set_visible(self->remove,
                           stk_profile_lane_named(input->profile, self->lane) != NULL);
    gtk_stack_set_visible_child_name(self->stack, blank ? "empty" : "chart");
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "series.scale", *summary != '\0');
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "series.build-week", !blank);
}

static void on_cursor_moved(StkSeriesTab *self)
{
    int lane = stk_sheet_get_column(self->sheet) - 1;
    if (self->showing)
        return;
    if (lane >= 0 && lane != self->lane) {
        self->lane = lane;
        show_lane(self);
    }
    stk_view_state_go_to(stk_chart_view_get_state(self->chart), stk_sheet_get_row(self->sheet), -1);
}

static void on_lane_chosen(StkSeriesTab *self)
{
    if (!self->showing)
        stk_sheet_set_cursor(self->sheet, -1, (int)gtk_drop_down_get_selected(self->lanes) + 1);
}

static void on_chart_clicked(StkSeriesTab *self, const StkHit *hit)
{
    stk_sheet_set_cursor(self->sheet, hit->period, self->lane + 1);
}

static void on_chart_activated(StkSeriesTab *self, const StkHit *hit)
{
    on_chart_clicked(self, hit);
    stk_sheet_start_editing(self->sheet);
}

static void end_drag(StkSeriesTab *self)
{
    if (!self->dragged)
        return;
    stk_series_rows_preview(self->rows, NULL);
    g_clear_pointer(&self->dragged, stk_case_free);
}

static gboolean on_drag_begin(StkSeriesTab *self, const StkHit *start)
{
    if (start->period < 0)
        return FALSE;
    on_chart_clicked(self, start);
    end_drag(self);
    self->dragged = stk_case_copy(stk_document_get_case(stk_edit_page_get_document(self)));
    stk_chart_get_value_range(stk_chart_view_get_chart(self->chart), &self->low, &self->high);
    return TRUE;
}

/* To a round number, about as fine as a pixel. */
static double dragged_value(StkSeriesTab *self, const StkHit *now)
{
    const StkCase *input = stk_document_get_case(stk_edit_page_get_document(self));
    const StkField *field = stk_profile_lane_field(input->profile, input->fleet, self->lane);
    int decimals = (int)ceil(-log10((self->high > self->low ? self->high - self->low : 1) / 200));
    double scale = pow(10, MAX(decimals, 0));
    return fmin(fmax(round(now->value * scale) / scale, field->low), field->high);
}

static void on_drag_update(StkSeriesTab *self, const StkHit *start, const StkHit *now)
{
    if (!self->dragged)
        return;
    stk_profile_lane(self->dragged->profile, self->lane)[start->period] = dragged_value(self, now);
    StkChart *chart = stk_series_chart_new(self->dragged, self->lane);
    stk_chart_set_value_range(chart, self->low, self->high);
    stk_chart_view_set_chart(self->chart, chart);
    stk_series_rows_preview(self->rows, self->dragged->profile);
}

static void on_drag_end(StkSeriesTab *self, const StkHit *start, const StkHit *now)
{
    StkDocument *document = stk_edit_page_get_document(self);
    gboolean moved = self->dragged && now;
    end_drag(self);
    if (moved) {
        stk_document_begin(document, _("Drag Point"));
        stk_profile_lane(stk_document_draft_profile(document), self->lane)[start->period] =
            dragged_value(self, now);
        stk_profile_confirm_periods(stk_document_draft_profile(document), self->lane, start->period,
                                    start->period + 1);
        stk_document_commit(document);
    }
    show_lane(self);
}

static void scale_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_ask_to_scale(stk_edit_page_get_shell(widget), STK_SERIES_TAB(widget)->lane);
}

static void remove_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkDocument *document = stk_edit_page_get_document(widget);
    const StkProfile *profile = stk_document_get_profile(document);
    const StkNamedSeries *series = stk_profile_lane_named(profile, STK_SERIES_TAB(widget)->lane);
    if (!series)
        return;
    g_autofree char *title = stk_profile_lane_title(profile, STK_SERIES_TAB(widget)->lane);
    g_autofree char *news = g_strdup_printf(_("“%s” deleted"), title);
    stk_document_begin(document, _("Delete Series"));
    stk_profile_fill_named(stk_document_draft_profile(document), series->key, series->name, 0,
                           profile->n_periods, NAN);
    stk_document_commit(document);
    stk_shell_toast_with_undo(stk_edit_page_get_shell(widget), news);
}

static void build_week_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    stk_ask_to_build_week(stk_edit_page_get_shell(widget),
                          stk_sheet_get_row(STK_SERIES_TAB(widget)->sheet));
}

static void attach(StkEditPage *page)
{
    StkSeriesTab *self = STK_SERIES_TAB(page);
    self->rows = stk_series_rows_new(page, self->sheet);
    stk_drop_down_prepare(self->lanes, 16);
    stk_chart_view_set_pointer(self->chart, "ns-resize");
}

/* Where all the demand is given by bus, the system's own is empty. */
static int first_demand(StkEditPage *page)
{
    const StkProfile *profile = stk_document_get_profile(stk_edit_page_get_document(page));
    for (int lane = 0; lane < stk_profile_n_lanes(profile); lane++)
        if (stk_profile_lane_is_demand(profile, lane) &&
            !isnan(stk_profile_lane_peak(profile, lane)))
            return lane;
    return STK_SERIES_DEMAND;
}

static void refresh(StkEditPage *page)
{
    StkSeriesTab *self = STK_SERIES_TAB(page);
    self->showing = TRUE;
    end_drag(self);
    stk_series_rows_refresh(self->rows);
    if (stk_sheet_get_column(self->sheet) == 0)
        stk_sheet_set_cursor(self->sheet, -1,
                             (self->lane == STK_SERIES_DEMAND ? first_demand(page) : self->lane) +
                                 1);
    self->lane = MAX(0, stk_sheet_get_column(self->sheet) - 1);
    show_lane(self);
}

static void reset(StkEditPage *page)
{
    StkSeriesTab *self = STK_SERIES_TAB(page);
    self->showing = TRUE;
    self->lane = STK_SERIES_DEMAND;
    stk_sheet_rewind(self->sheet);
    stk_view_state_set_cursor(stk_chart_view_get_state(self->chart), -1);
    self->showing = FALSE;
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkSeriesTab *self = STK_SERIES_TAB(page);
    int lane =
        stk_profile_find_lane(stk_document_get_profile(stk_edit_page_get_document(page)), column);
    stk_sheet_set_cursor(self->sheet, row, MAX(lane, 0) + 1);
    gtk_widget_grab_focus(GTK_WIDGET(self->sheet));
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_SERIES_TAB(page)->sheet;
}

static void stk_series_tab_finalize(GObject *object)
{
    g_clear_pointer(&STK_SERIES_TAB(object)->dragged, stk_case_free);
    G_OBJECT_CLASS(stk_series_tab_parent_class)->finalize(object);
}

static void stk_series_tab_class_init(StkSeriesTabClass *class)
{
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;
    G_OBJECT_CLASS(class)->finalize = stk_series_tab_finalize;

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    g_type_ensure(STK_TYPE_SPLIT);
    gtk_widget_class_install_action(widget_class, "series.scale", NULL, scale_action);
    gtk_widget_class_install_action(widget_class, "series.remove", NULL, remove_action);
    gtk_widget_class_install_action(widget_class, "series.build-week", NULL, build_week_action);
    gtk_widget_class_install_action(widget_class, "series.confirm", "b", confirm_action);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("series-tab"));
    gtk_widget_class_bind_template_child(widget_class, StkSeriesTab, column);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesTab, stack);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesTab, remove);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesTab, lanes);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesTab, summary);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesTab, chart);
    gtk_widget_class_bind_template_child(widget_class, StkSeriesTab, sheet);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
    gtk_widget_class_bind_template_callback(widget_class, on_lane_chosen);
    gtk_widget_class_bind_template_callback(widget_class, on_chart_clicked);
    gtk_widget_class_bind_template_callback(widget_class, on_chart_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_begin);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_update);
    gtk_widget_class_bind_template_callback(widget_class, on_drag_end);
}

static void stk_series_tab_init(StkSeriesTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->copied = stk_notice_new(TRUE);
    self->confirm =
        stk_notice_add_button(self->copied, _("_Confirm This Series"), "series.confirm(false)");
    stk_notice_add_button(self->copied, _("Confirm _All"), "series.confirm(true)");
    gtk_widget_set_margin_top(GTK_WIDGET(self->copied), 8);
    gtk_box_prepend(self->column, GTK_WIDGET(self->copied));
}
