/* The page of any table of the fleet that has no page of its own, made from its description. */
#include "app/edits/fleet-edits.h"
#include "app/pages/profile-chooser.h"
#include "app/pages/record-rows.h"
#include "app/pages/stand-ins.h"

#include <glib/gi18n-lib.h>

struct _StkTablePage {
    StkEditPage parent;

    GtkStack *stack;
    AdwStatusPage *empty;
    GtkLabel *help;
    GtkWidget *rows_box, *by_period, *state_box;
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

static void vary_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    StkTablePage *self = STK_TABLE_PAGE(widget);
    StkDocument *document = stk_edit_page_get_document(self);
    const StkField *field =
        stk_record_field(self->table->type, g_variant_get_string(parameter, NULL));
    int row = stk_sheet_get_row(self->sheet);
    if (!field || row < 0 || !stk_sheet_finish_editing(self->sheet))
        return;

    g_autofree char *name = g_strdup(stk_record_name(rows_of(self)->pdata[row]));
    g_autofree char *column = stk_named_series_column(field->key, name);
    if (!stk_profile_find_named(stk_document_get_profile(document), field->key, name)) {
        double value = stk_field_get_number(field, rows_of(self)->pdata[row]);
        stk_document_begin(document, _("Vary by Period"));
        StkProfile *profile = stk_document_draft_profile(document);
        stk_profile_fill_named(profile, field->key, name, 0, profile->n_periods,
                               isfinite(value) ? value : 0);
        stk_document_commit(document);
    }
    stk_shell_go_to_finding(stk_edit_page_get_shell(self),
                            &(StkFinding){.table = "periods", .column = column});
}

static void on_cursor_moved(StkTablePage *self)
{
    int row = stk_sheet_get_row(self->sheet);
    gtk_widget_set_sensitive(self->by_period, row >= 0);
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
    g_menu_append_section(menu, _("Give the selected row a series of"), G_MENU_MODEL(fields));
    gtk_menu_button_set_menu_model(GTK_MENU_BUTTON(self->by_period), G_MENU_MODEL(menu));
    gtk_widget_set_visible(self->by_period, g_menu_model_get_n_items(G_MENU_MODEL(fields)) > 0);
}

/* The bus is left out until there is one to name. */
static void choose_columns(StkTablePage *self, const StkFleet *fleet)
{
    const StkRecordType *type = self->table->type;
    g_autoptr(GPtrArray) keys = g_ptr_array_new_null_terminated(0, NULL, TRUE);
    for (const StkField *field = type->fields; field < type->fields + type->n_fields; field++)
        if (field->refers != STK_REFERS_TO_BUS || fleet->buses->len > 0)
            g_ptr_array_add(keys, (gpointer)field->key);
    stk_record_rows_set_keys(self->rows, (const char *const *)keys->pdata);
}

static void refresh(StkEditPage *page)
{
    StkTablePage *self = STK_TABLE_PAGE(page);
    gtk_stack_set_visible_child_name(self->stack, rows_of(self)->len > 0 ? "table" : "empty");
    choose_columns(self, stk_document_get_project(stk_edit_page_get_document(page))->fleet);
    if (self->states)
        stk_record_rows_refresh(self->states);
    stk_record_rows_refresh(self->rows);
    on_cursor_moved(self);
}

static void reset(StkEditPage *page)
{
    stk_sheet_rewind(STK_TABLE_PAGE(page)->sheet);
    stk_sheet_rewind(STK_TABLE_PAGE(page)->state_sheet);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkTablePage *self = STK_TABLE_PAGE(page);
    gboolean is_of_state = column && self->states && !stk_record_field(self->table->type, column) &&
                           stk_record_field(self->table->state, column);
    stk_record_rows_go_to(is_of_state ? self->states : self->rows, row, column);
}

static StkSheet *main_sheet(StkEditPage *page)
{
    return STK_TABLE_PAGE(page)->sheet;
}

char *stk_table_icon_name(const StkTableType *table)
{
    return g_strdup_printf("stoker-%s-symbolic", table->key);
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
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("table-page"));
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, stack);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, empty);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, help);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, rows_box);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, by_period);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, state_box);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, state_bar);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, sheet);
    gtk_widget_class_bind_template_child(widget_class, StkTablePage, state_sheet);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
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
