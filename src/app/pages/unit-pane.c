#include "app/pages/unit-pane.h"

#include "app/edits/record-edits.h"
#include "app/pages/page.h"
#include "app/widgets/chart-view.h"
#include "chart/kinds.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>

static const struct {
    const char *title;
    const char *keys[7];
} sections[] = {
    {N_("Fuel and Running Cost"),
     {"heat_rate", "fuel_curve", "fuel_price", "variable_cost", "co2_rate", "cost_curve"}},
    {N_("Starts and Stops"),
     {"start_fuel", "shutdown_cost", "cooling_hours", "start_tiers", "max_switches"}},
    {N_("Limits"), {"startup_limit", "shutdown_limit", "max_energy", "prohibited_zones"}},
    {N_("Reserve"), {"holds_reserve", "start_minutes", "shutdown_reserve_limit"}},
    {N_("Warm Weather"), {"derating_slope", "derating_temperature"}},
    {N_("Breakdowns"), {"forced_outage_rate", "repair_hours"}},
};

struct _StkUnitPane {
    AdwBin parent;

    GtkBox *content;
    GtkLabel *name, *cost;
    StkChartView *chart;
    StkRecordForm *forms[G_N_ELEMENTS(sections)];

    StkDocument *document; /* borrowed */
    int index;
};

G_DEFINE_FINAL_TYPE(StkUnitPane, stk_unit_pane, ADW_TYPE_BIN)

static void on_edited(StkRecordForm *form, const char *key, StkUnitPane *self)
{
    if (self->index < 0)
        return;
    StkProject *project = stk_document_begin(self->document, _("Edit Units"));
    stk_field_copy_by_key(key, project->fleet->units->pdata[self->index],
                          stk_record_form_get_record(form));
    stk_document_commit(self->document);
}

static char *describe_cost(const StkUnit *unit, const char *currency)
{
    GString *text = g_string_new(NULL);
    if (unit->pmax > 0) {
        g_autofree char *average =
            stk_format_money(stk_unit_hourly_cost(unit, unit->pmax) / unit->pmax, 2, currency);
        g_string_printf(text, _("At full output a MWh costs %s."), average);
    }
    StkCostFit fit;
    if (unit->cost_curve->len == 0 && stk_unit_fit_heat_rate(unit, &fit)) {
        g_autofree char *no_load = stk_format_short(fit.no_load, 1);
        g_autofree char *linear = stk_format_short(fit.linear, 3);
        g_autofree char *quadratic = stk_format_short(fit.quadratic, 6);
        g_autofree char *error = stk_format_percent(fit.worst_error < 1e-9 ? 0 : fit.worst_error);
        if (text->len > 0)
            g_string_append_c(text, ' ');
        g_string_append_printf(
            text,
            _("The fit to the heat rate, %1$s + %2$s·P + %3$s·P², misses a point by at most %4$s."),
            no_load, linear, quadratic, error);
    }
    return g_string_free(text, FALSE);
}

void stk_unit_pane_show(StkUnitPane *self, StkDocument *document, int index)
{
    const StkProject *project = stk_document_get_project(document);
    self->document = document;
    self->index = index < (int)project->fleet->units->len ? index : -1;
    if (self->index < 0 || !gtk_widget_get_visible(GTK_WIDGET(self)))
        return;

    const StkUnit *unit = project->fleet->units->pdata[index];
    const char *currency = project->settings->currency;
    g_autofree char *cost = describe_cost(unit, currency);
    gtk_label_set_text(self->name, unit->name);
    gtk_label_set_text(self->cost, cost);
    gtk_widget_set_visible(GTK_WIDGET(self->cost), *cost != '\0');
    stk_chart_view_set_chart(self->chart,
                             stk_cost_curve_chart_new(project->fleet, index, currency));
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        stk_record_form_set_record(self->forms[i], unit);
        stk_record_form_set_currency(self->forms[i], currency);
        stk_record_form_set_fuel_measure(self->forms[i], project->settings->fuel_measure);
        stk_record_form_show_findings(self->forms[i], stk_document_get_findings(document), "units",
                                      index);
    }
}

void stk_unit_pane_focus_field(StkUnitPane *self, const char *key)
{
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++)
        stk_record_form_focus_field(self->forms[i], key);
}

static void stk_unit_pane_class_init(StkUnitPaneClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("unit-pane"));
    gtk_widget_class_bind_template_child(widget_class, StkUnitPane, content);
    gtk_widget_class_bind_template_child(widget_class, StkUnitPane, name);
    gtk_widget_class_bind_template_child(widget_class, StkUnitPane, cost);
    gtk_widget_class_bind_template_child(widget_class, StkUnitPane, chart);
}

static void stk_unit_pane_init(StkUnitPane *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    self->index = -1;
    for (size_t i = 0; i < G_N_ELEMENTS(sections); i++) {
        GtkWidget *form = stk_record_form_new(&stk_unit_type, sections[i].keys);
        self->forms[i] = STK_RECORD_FORM(form);
        stk_record_form_set_compact(self->forms[i], TRUE);
        g_signal_connect(form, "edited", G_CALLBACK(on_edited), self);
        GtkWidget *heading = g_object_new(GTK_TYPE_LABEL, "label", _(sections[i].title), "xalign",
                                          0.0, "margin-top", 10, NULL);
        gtk_widget_add_css_class(heading, "heading");
        gtk_box_append(self->content, heading);
        gtk_box_append(self->content, form);
    }
}
