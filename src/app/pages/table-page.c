/* The page of any table of the fleet that has no page of its own, made from its description. */
#include "app/edits/availability-edits.h"
#include "app/edits/fleet-edits.h"
#include "app/edits/profile-edits.h"
#include "app/pages/profile-chooser.h"
#include "app/pages/record-rows.h"
#include "app/pages/stand-ins.h"

#include <glib/gi18n-lib.h>

#define MOST_ROWS_WITHOUT_SEARCH 20
#define AMPLE_LIMIT 99999 /* MW */

struct _StkTablePage {
    StkEditPage parent;

    GtkStack *stack;
    AdwStatusPage *empty;
    GtkLabel *help;
    GtkWidget *rows_box, *by_period, *state_box, *search;
    GtkBox *state_bar;
    StkSheet *sheet, *state_sheet;

    const StkTableType *table;
    StkRowsKind row_kind, state_kind;
    StkRecordRows *rows, *states; /* the second is NULL if the table has no states */
};

G_DEFINE_FINAL_TYPE(StkTablePage, stk_table_page, STK_TYPE_EDIT_PAGE)

static const GPtrArray *rows_of(StkTablePage *self)
{
    return stk_fleet_rows(stk_document_get_project(stk_edit_page_get_document(self))->fleet,
                          self->table);
}

/* Goes to the series KEY:NAME, which begins as `value` throughout if it is new. */
static void vary(StkTablePage *self, const char *key, const char *whose, double value)
{
    StkDocument *document = stk_edit_page_get_document(self);
    g_autofree char *name = g_strdup(whose), *column = stk_named_series_column(key, name);
    if (!stk_profile_find_named(stk_document_get_profile(document), key, name)) {
        stk_document_begin(document, _("Vary by Period"));
        StkProfile *profile = stk_document_draft_profile(document);
        stk_profile_fill_named(profile, key, name, 0, profile->n_periods, value);
        stk_document_commit(document);
    }
    stk_shell_go_to_finding(stk_edit_page_get_shell(self),
                            &(StkFinding){.table = "periods", .column = column});
}

static gconstpointer settled_row(StkTablePage *self)
{
    int row = stk_sheet_get_row(self->sheet);
    return row >= 0 && stk_sheet_finish_editing(self->sheet) ? rows_of(self)->pdata[row] : NULL;
}

/* A new series must not change the case: a line without a limit begins with one that never binds.
 */
static double first_value(const StkField *field, const StkRecord *row)
{
    double value = stk_field_get_number(field, row);
    if (row->type == &stk_link_type && isnan(value))
        return ((const StkLink *)row)->limit;
    if (row->type == &stk_line_type && isinf(value))
        return AMPLE_LIMIT;
    return isfinite(value) ? value : 0;
}

static void vary_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    StkTablePage *self = STK_TABLE_PAGE(widget);
    const StkField *field =
        stk_record_field(self->table->type, g_variant_get_string(parameter, NULL));
    gconstpointer row = settled_row(self);
    if (field && row)
        vary(self, field->key, stk_record_name(row), first_value(field, row));
}

static void demand_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    const StkBus *bus = settled_row(STK_TABLE_PAGE(widget));
    gboolean of_area = g_str_equal(action, "table.area-demand");
    if (bus && (!of_area || *bus->area))
        vary(STK_TABLE_PAGE(widget), "demand", of_area ? bus->area : bus->name, 0);
}

/* For the first day, which the planner then moves on the timeline. */
static void outage_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    StkDocument *document = stk_edit_page_get_document(widget);
    gconstpointer row = settled_row(STK_TABLE_PAGE(widget));
    if (!row)
        return;

    const StkProfile *profile = stk_document_get_profile(document);
    g_autofree char *name = g_strdup(stk_record_name(row));
    StkPeriodSpan span = {0, MAX(MIN(stk_profile_periods_per_day(profile), profile->n_periods), 1) -
                                 1};
    gboolean is_dated = stk_profile_timeline(profile).dated;
    stk_project_add_entry(stk_document_begin(document, _("Add Availability")),
                          stk_document_get_profile_index(document), is_dated, name, span,
                          STK_STATUS_OUTAGE, NAN);
    stk_document_commit(document);
    stk_shell_go_to_availability(stk_edit_page_get_shell(widget), name, 0);
}

static void on_search_changed(StkTablePage *self)
{
    stk_sheet_set_filter(self->sheet, gtk_editable_get_text(GTK_EDITABLE(self->search)));
}

static void clear_search(StkTablePage *self)
{
    if (*gtk_editable_get_text(GTK_EDITABLE(self->search))) {
        gtk_editable_set_text(GTK_EDITABLE(self->search), "");
        on_search_changed(self);
    }
}

static void on_cursor_moved(StkTablePage *self)
{
    int row = stk_sheet_get_row(self->sheet);
    gtk_widget_set_sensitive(self->by_period, row >= 0);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "table.area-demand",
                                  self->table->type == &stk_bus_type && row >= 0 &&
                                      row < (int)rows_of(self)->len &&
                                      *((const StkBus *)rows_of(self)->pdata[row])->area);
    if (self->states && row >= 0 && row != stk_sheet_get_row(self->state_sheet))
        stk_sheet_set_cursor(self->state_sheet, row, -1);
}

static void fill_period_menu(StkTablePage *self)
{
    const StkRecordType *type = self->table->type;
    g_autoptr(GMenu) fields = g_menu_new();
    g_autoptr(GMenu) menu = g_menu_new();
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++) {
        g_autofree char *action = g_strconcat("table.vary::", field->key, NULL);
        if (field->varies)
            g_menu_append(fields, _(field->label), action);
    }
    if (type == &stk_bus_type) {
        g_menu_append(fields, _("Demand at the Bus"), "table.bus-demand");
        g_menu_append(fields, _("Demand in Its Area"), "table.area-demand");
    }
    g_menu_append_section(menu, _("Give the selected row a series of"), G_MENU_MODEL(fields));
    if (self->table->has_outages) {
        g_autoptr(GMenu) outages = g_menu_new();
        g_menu_append(outages, _("Add an Outage"), "table.outage");
        g_menu_append_section(menu, NULL, G_MENU_MODEL(outages));
    }
    gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(self->by_period), G_MENU_MODEL(menu));
    gtk_widget_set_visible(self->by_period, g_menu_model_get_n_items(G_MENU_MODEL(fields)) > 0);
}

/* The bus is left out until there is one to name. */
static void choose_columns(StkTablePage *self, const StkFleet *fleet)
{
    const StkRecordType *type = self->table->type;
    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++)
        if (field->refers != STK_REFERS_TO_BUS || field->required || fleet->buses->len > 0)
            g_ptr_array_add(keys, (gpointer)field->key);
    stk_record_rows_set_keys(self->rows, (const char *const *)keys->pdata);
}

static void refresh(StkEditPage *page)
{
    StkTablePage *self = STK_TABLE_PAGE(page);
    gtk_stack_set_visible_child_name(self->stack, rows_of(self)->len > 0 ? "table" : "empty");
    gtk_widget_set_visible(self->search, rows_of(self)->len > MOST_ROWS_WITHOUT_SEARCH);
    if (!gtk_widget_get_visible(self->search))
        clear_search(self);
    choose_columns(self, stk_document_get_project(stk_edit_page_get_document(page))->fleet);
    if (self->states)
        stk_record_rows_refresh(self->states);
    stk_record_rows_refresh(self->rows);
    on_cursor_moved(self);
}

static void reset(StkEditPage *page)
{
    clear_search(STK_TABLE_PAGE(page));
    stk_sheet_rewind(STK_TABLE_PAGE(page)->sheet);
    stk_sheet_rewind(STK_TABLE_PAGE(page)->state_sheet);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkTablePage *self = STK_TABLE_PAGE(page);
    gboolean is_of_state = column && self->states && !stk_record_field(self->table->type, column) &&
                           stk_record_field(self->table->state, column);
    clear_search(self);
    stk_record_rows_go_to(is_of_state ? self->states : self->rows, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_TABLE_PAGE(page)->sheet;
}

char *stk_table_icon_name(const StkTableType *table)
{
    return g_strdup_printf("stoker-%s-symbolic",
                           stk_table_kind(table) >= STK_TABLE_BUSES ? "network" : table->key);
}

void stk_table_page_add_row(StkTablePage *self)
{
    gtk_widget_activate_action(self->rows_box, "rows.add", NULL);
}

static void stk_table_page_class_init(StkTablePageClass *class)
{
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;

    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_install_action(widget_class, "table.vary", "s", vary_action);
    gtk_widget_class_install_action(widget_class, "table.bus-demand", NULL, demand_action);
    gtk_widget_class_install_action(widget_class, "table.area-demand", NULL, demand_action);
    gtk_widget_class_install_action(widget_class, "table.outage", NULL, outage_action);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("table-page"));
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, stack);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, empty);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, help);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, rows_box);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, by_period);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, search);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, state_box);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, state_bar);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, sheet);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, state_sheet);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
    gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
    gtk_widget_class_bind_template_callback(widget_class, stk_table_page_add_row);
}

static void stk_table_page_init(StkTablePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

GtkWidget *stk_table_page_new(StkShell *shell, const StkTableType *table)
{
    StkTablePage *self = STK_TABLE_PAGE(stk_edit_page_new(STK_TYPE_TABLE_PAGE, shell));
    g_autofree char *icon = stk_table_icon_name(table);
    self->table = table;
    self->row_kind = stk_rows_of_table(table);
    if (table->type == &stk_limit_type) {
        self->row_kind.summary_title = N_("Meaning");
        self->row_kind.summary = stk_limit_in_words;
    }
    self->rows =
        stk_record_rows_new(STK_EDIT_PAGE(self), self->sheet, &self->row_kind, self->rows_box);
    gtk_label_set_text(self->help, _(table->help));
    g_object_set(self->empty, "title", _(table->label), "description", _(table->help), "icon-name",
                 icon, NULL);
    fill_period_menu(self);
    gtk_widget_set_visible(self->state_box, table->state != NULL);
    if (table->state) {
        self->state_kind = stk_rows_of_states(table);
        self->states =
            stk_record_rows_new(STK_EDIT_PAGE(self), self->state_sheet, &self->state_kind, NULL);
        gtk_box_prepend(self->state_bar, stk_profile_chooser_new(shell));
    }
    return GTK_WIDGET(self);
}
