/* The fleet as a table, beside a pane with the details of one unit. */
#include "app/pages/record-rows.h"
#include "app/pages/unit-pane.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

struct _StkUnitsPage {
    StkEditPage parent;

    GtkStack *stack;
    GtkWidget *no_match;
    GtkSearchEntry *search;
    GtkLabel *summary;
    GtkToggleButton *all_columns, *details;
    StkSheet *sheet;
    StkUnitPane *pane;

    StkRecordRows *rows;
};

G_DEFINE_FINAL_TYPE(StkUnitsPage, stk_units_page, STK_TYPE_EDIT_PAGE)

static const char *const common_keys[] = {"name",
                                          "fuel",
                                          "pmin",
                                          "pmax",
                                          "no_load_cost",
                                          "linear_cost",
                                          "quadratic_cost",
                                          "min_up",
                                          "min_down",
                                          "ramp_up",
                                          "ramp_down",
                                          "hot_start_cost",
                                          "cold_start_cost",
                                          "cold_start_hours",
                                          "must_run",
                                          "plant",
                                          "bus",
                                          NULL};

/* The common columns, then the other fields. */
static const char **all_keys(void)
{
    GPtrArray *keys = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (int i = 0; common_keys[i]; i++)
        g_ptr_array_add(keys, (gpointer)common_keys[i]);
    for (int i = 0; i < stk_unit_type.n_fields; i++)
        if (!g_strv_contains(common_keys, stk_unit_type.fields[i].key))
            g_ptr_array_add(keys, (gpointer)stk_unit_type.fields[i].key);
    return (const char **)g_ptr_array_free(keys, FALSE);
}

static char *stand_in(const StkField *field, gconstpointer record, int decimals, char **reason)
{
    const StkUnit *unit = record;
    if (field->offset == offsetof(StkUnit, cold_start_cost) && isnan(unit->cold_start_cost)) {
        *reason = g_strdup(_("The same as the hot start cost."));
        return stk_format_quantity(unit->hot_start_cost, decimals);
    }
    gboolean is_no_load = field->offset == offsetof(StkUnit, no_load_cost);
    gboolean is_linear = field->offset == offsetof(StkUnit, linear_cost);
    if (!is_no_load && !is_linear && field->offset != offsetof(StkUnit, quadratic_cost))
        return NULL;
    if (unit->cost_curve->len > 0) {
        *reason = g_strdup(_("The cost curve in the details takes the place of this value."));
        return g_strdup(_("Curve"));
    }
    if (unit->fuel_curve->len > 0 && unit->no_load_cost == 0 && unit->linear_cost == 0 &&
        unit->quadratic_cost == 0) {
        *reason = g_strdup(
            _("The fuel curve in the details gives the cost. A value here is added to it."));
        return g_strdup(_("Fuel"));
    }
    StkCostFit fit;
    if (!stk_unit_fit_heat_rate(unit, &fit))
        return NULL;
    *reason = g_strdup(_("Fitted to the heat rate and the fuel price in the details."));
    if (is_no_load)
        return stk_format_quantity(fit.no_load, decimals);
    return stk_format_number(is_linear ? fit.linear : fit.quadratic, decimals);
}

static int decimals_of_fits(const StkProject *project, const StkField *field)
{
    gboolean is_linear = field->offset == offsetof(StkUnit, linear_cost);
    if (!is_linear && field->offset != offsetof(StkUnit, quadratic_cost))
        return 0;
    for (guint i = 0; i < project->fleet->units->len; i++)
        if (((StkUnit *)project->fleet->units->pdata[i])->heat_rate->len > 0)
            return is_linear ? 2 : 5;
    return 0;
}

static const StkRowsKind unit_rows = {
    .type = &stk_unit_type,
    .table = "units",
    .keys = common_keys,
    .label = N_("Units"),
    .edit_label = N_("Edit Units"),
    .add_label = N_("Add Unit"),
    .duplicate_label = N_("Duplicate Units"),
    .delete_label = N_("Delete Units"),
    .fleet_table = &stk_tables[STK_TABLE_UNITS],
    .stand_in = stand_in,
    .least_decimals = decimals_of_fits,
    .has_unit_colours = TRUE,
};

static void on_cursor_moved(StkUnitsPage *self)
{
    int row = stk_sheet_get_row(self->sheet);
    gboolean searching = *gtk_editable_get_text(GTK_EDITABLE(self->search)) != '\0';
    gtk_widget_set_visible(self->no_match, row < 0 && searching);
    gtk_widget_set_visible(GTK_WIDGET(self->pane),
                           row >= 0 && gtk_toggle_button_get_active(self->details));
    stk_unit_pane_show(self->pane, stk_edit_page_get_document(self), row);
}

static void on_search_changed(StkUnitsPage *self)
{
    stk_sheet_set_filter(self->sheet, gtk_editable_get_text(GTK_EDITABLE(self->search)));
}

static void clear_search(StkUnitsPage *self)
{
    if (*gtk_editable_get_text(GTK_EDITABLE(self->search)) != '\0')
        gtk_editable_set_text(GTK_EDITABLE(self->search), "");
}

static void focus_sheet(StkUnitsPage *self)
{
    gtk_widget_grab_focus(GTK_WIDGET(self->sheet));
}

static void on_stop_search(StkUnitsPage *self)
{
    clear_search(self);
    focus_sheet(self);
}

static void on_columns_toggled(StkUnitsPage *self)
{
    g_autofree const char **keys = all_keys();
    stk_sheet_finish_editing(self->sheet);
    stk_record_rows_set_keys(self->rows,
                             gtk_toggle_button_get_active(self->all_columns) ? keys : common_keys);
    stk_record_rows_refresh(self->rows);
}

/* In a narrow window the pane is closed until it is asked for, and the preference is left alone. */
static void fold_details(StkUnitsPage *self)
{
    StkShell *shell = stk_edit_page_get_shell(self);
    if (stk_shell_is_narrow(shell)) {
        g_settings_unbind(self->details, "active");
        gtk_toggle_button_set_active(self->details, FALSE);
    } else {
        g_settings_bind(stk_shell_get_settings(shell), "show-unit-details", self->details, "active",
                        G_SETTINGS_BIND_DEFAULT);
    }
}

static void attach(StkEditPage *page)
{
    StkUnitsPage *self = STK_UNITS_PAGE(page);
    GSettings *settings = stk_shell_get_settings(stk_edit_page_get_shell(page));
    self->rows = stk_record_rows_new(page, self->sheet, &unit_rows, GTK_WIDGET(self));
    g_signal_connect_object(stk_edit_page_get_shell(page), "narrow-changed",
                            G_CALLBACK(fold_details), self, G_CONNECT_SWAPPED);
    fold_details(self);
    g_settings_bind(settings, "show-all-unit-columns", self->all_columns, "active",
                    G_SETTINGS_BIND_DEFAULT);
}

static void refresh(StkEditPage *page)
{
    StkUnitsPage *self = STK_UNITS_PAGE(page);
    const GPtrArray *units =
        stk_document_get_project(stk_edit_page_get_document(page))->fleet->units;
    double capacity = 0;
    for (guint i = 0; i < units->len; i++)
        capacity += fmax(((StkUnit *)units->pdata[i])->pmax, 0);
    g_autofree char *power = stk_format_power(capacity);
    g_autofree char *summary = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%u unit, %s", "%u units, %s", units->len), units->len, power);
    gtk_label_set_text(self->summary, summary);
    gtk_stack_set_visible_child_name(self->stack, units->len > 0 ? "table" : "empty");
    stk_record_rows_refresh(self->rows);
}

static void reset(StkEditPage *page)
{
    stk_sheet_rewind(STK_UNITS_PAGE(page)->sheet);
    clear_search(STK_UNITS_PAGE(page));
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkUnitsPage *self = STK_UNITS_PAGE(page);
    clear_search(self);
    if (stk_record_rows_go_to(self->rows, row, column) || !column || row < 0)
        return;
    gtk_toggle_button_set_active(self->details, TRUE);
    stk_unit_pane_focus_field(self->pane, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_UNITS_PAGE(page)->sheet;
}

static void stk_units_page_class_init(StkUnitsPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    StkEditPageClass *page_class = STK_EDIT_PAGE_CLASS(class);
    page_class->attach = attach;
    page_class->refresh = refresh;
    page_class->reset = reset;
    page_class->go_to = go_to;
    page_class->main_sheet = main_sheet;

    g_type_ensure(STK_TYPE_UNIT_PANE);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("units-page"));
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, stack);
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, no_match);
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, search);
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, summary);
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, all_columns);
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, details);
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, sheet);
    gtk_widget_class_bind_template_child(widget_class, StkUnitsPage, pane);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
    gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_stop_search);
    gtk_widget_class_bind_template_callback(widget_class, on_columns_toggled);
    gtk_widget_class_bind_template_callback(widget_class, focus_sheet);
}

static void stk_units_page_init(StkUnitsPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
