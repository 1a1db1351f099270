/* Buses and lines, as two tables. */
#include "app/edits/fleet-edits.h"
#include "app/pages/record-rows.h"

#include <glib/gi18n-lib.h>

#define NEW_LINE_REACTANCE 0.1

struct _StkNetworkPage {
    StkEditPage parent;

    GtkStack *stack;
    GtkWidget *bus_box, *line_box, *no_lines;
    StkSheet *bus_sheet, *line_sheet;

    StkRecordRows *buses, *lines;
};

G_DEFINE_FINAL_TYPE(StkNetworkPage, stk_network_page, STK_TYPE_EDIT_PAGE)

static gpointer create_bus(const StkProject *project, const StkProfile *profile)
{
    StkBus *bus = stk_fleet_new_row(project->fleet, &stk_tables[STK_TABLE_BUSES]);
    bus->load_share = project->fleet->buses->len == 0;
    return bus;
}

static gpointer create_line(const StkProject *project, const StkProfile *profile)
{
    const GPtrArray *buses = project->fleet->buses;
    guint n_lines = project->fleet->lines->len;
    StkLine *line = stk_fleet_new_row(project->fleet, &stk_tables[STK_TABLE_LINES]);
    line->reactance = NEW_LINE_REACTANCE;
    if (buses->len >= 2) {
        stk_set_text(&line->from, stk_record_name(buses->pdata[n_lines % buses->len]));
        stk_set_text(&line->to, stk_record_name(buses->pdata[(n_lines + 1) % buses->len]));
    }
    return line;
}

static const StkRowsKind bus_rows = {
    .type = &stk_bus_type,
    .table = "buses",
    .label = N_("Buses"),
    .edit_label = N_("Edit Buses"),
    .add_label = N_("Add Bus"),
    .duplicate_label = N_("Duplicate Buses"),
    .delete_label = N_("Delete Buses"),
    .fleet_table = &stk_tables[STK_TABLE_BUSES],
    .create = create_bus,
};

static const StkRowsKind line_rows = {
    .type = &stk_line_type,
    .table = "lines",
    .label = N_("Lines"),
    .edit_label = N_("Edit Lines"),
    .add_label = N_("Add Line"),
    .duplicate_label = N_("Duplicate Lines"),
    .delete_label = N_("Delete Lines"),
    .fleet_table = &stk_tables[STK_TABLE_LINES],
    .create = create_line,
};

static void attach(StkEditPage *page)
{
    StkNetworkPage *self = STK_NETWORK_PAGE(page);
    self->buses = stk_record_rows_new(page, self->bus_sheet, &bus_rows, self->bus_box);
    self->lines = stk_record_rows_new(page, self->line_sheet, &line_rows, self->line_box);
}

static void refresh(StkEditPage *page)
{
    StkNetworkPage *self = STK_NETWORK_PAGE(page);
    const StkFleet *fleet = stk_document_get_project(stk_edit_page_get_document(page))->fleet;
    gtk_stack_set_visible_child_name(
        self->stack, fleet->buses->len + fleet->lines->len > 0 ? "tables" : "empty");
    gtk_widget_set_visible(self->no_lines, fleet->lines->len == 0);
    stk_record_rows_refresh(self->buses);
    stk_record_rows_refresh(self->lines);
}

static void reset(StkEditPage *page)
{
    stk_sheet_rewind(STK_NETWORK_PAGE(page)->bus_sheet);
    stk_sheet_rewind(STK_NETWORK_PAGE(page)->line_sheet);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkNetworkPage *self = STK_NETWORK_PAGE(page);
    stk_record_rows_go_to(g_str_equal(table, "buses") ? self->buses : self->lines, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_NETWORK_PAGE(page)->bus_sheet;
}

static void add_first_bus(StkNetworkPage *self)
{
    gtk_widget_activate_action(self->bus_box, "rows.add", NULL);
}

static void stk_network_page_class_init(StkNetworkPageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("network-page"));
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, stack);
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, bus_box);
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, line_box);
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, no_lines);
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, bus_sheet);
    gtk_widget_class_bind_template_child(widget_class, StkNetworkPage, line_sheet);
    gtk_widget_class_bind_template_callback(widget_class, add_first_bus);

    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.reset = reset;
    class->parent_class.go_to = go_to;
    class->parent_class.main_sheet = main_sheet;
}

static void stk_network_page_init(StkNetworkPage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
