/* The profile's wind and solar farms. Their values are columns of the series. */
#include "app/edits/fleet-edits.h"
#include "app/edits/profile-edits.h"
#include "app/pages/marks.h"
#include "app/pages/page.h"
#include "app/widgets/field-display.h"
#include "io/table/cells.h"
#include "model/error.h"
#include "model/renaming.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

enum {
    COLUMN_NAME,
    COLUMN_BUS,
    COLUMN_COST,
    COLUMN_PEAK,
    COLUMN_ENERGY
};

struct _StkRenewablesTab {
    StkEditPage parent;
    GtkStack *stack;
    StkSheet *sheet;
    GHashTable *marks;
};

G_DEFINE_FINAL_TYPE(StkRenewablesTab, stk_renewables_tab, STK_TYPE_EDIT_PAGE)

static const StkField *const cost_field = &stk_loose_series_fields[STK_LOOSE_RENEWABLE_COST];

static const StkProfile *profile_of(gpointer self)
{
    return stk_document_get_profile(stk_edit_page_get_document(self));
}

static int count_rows(gpointer self)
{
    return (int)profile_of(self)->renewables->len;
}

static char *cell_text(gpointer self, int row, int column)
{
    const StkProfile *profile = profile_of(self);
    if (row >= count_rows(self))
        return NULL;
    const StkRenewable *renewable = profile->renewables->pdata[row];
    if (column == COLUMN_NAME || column == COLUMN_BUS)
        return g_strdup(column == COLUMN_NAME ? renewable->name : renewable->bus);
    if (column == COLUMN_COST)
        return stk_cell_range_to_text(stk_profile_named_range(profile, cost_field->key,
                                                              renewable->name, 0,
                                                              profile->n_periods),
                                      2);
    if (column == COLUMN_PEAK)
        return stk_format_quantity(stk_profile_lane_peak(profile, stk_renewable_lane(row)), 0);
    double energy = 0;
    for (int t = 0; t < profile->n_periods; t++)
        energy += fmax(renewable->available[t], 0) * profile->settings->step_minutes / 60;
    return stk_format_quantity(energy, 0);
}

static StkCellStyle cell_style(gpointer self, int row, int column, char **reason)
{
    if (column >= COLUMN_PEAK)
        return STK_CELL_FAINT;
    return stk_marks_style(STK_RENEWABLES_TAB(self)->marks, row, column, reason);
}

static gboolean edit_cell(StkDocument *document, StkProject *project, const StkCellEdit *edit,
                          GError **error)
{
    StkProfile *profile = stk_document_draft_profile(document);
    StkRenewable *renewable = profile->renewables->pdata[edit->row];
    double cost = NAN;
    if (edit->column == COLUMN_COST) {
        if (!stk_series_value_from_cell(cost_field, edit->text, edit->mark, &cost, error))
            return FALSE;
        stk_profile_fill_named(profile, cost_field->key, renewable->name, 0, profile->n_periods,
                               cost);
        return TRUE;
    }
    int namesake = stk_profile_find_renewable(profile, edit->text);
    if (edit->column == COLUMN_NAME && (!*edit->text || (namesake >= 0 && namesake != edit->row))) {
        g_set_error_literal(error, STK_ERROR, STK_ERROR_INPUT,
                            _("A renewable needs a name of its own."));
        return FALSE;
    }
    if (edit->column == COLUMN_NAME)
        stk_project_rename_renewable(project, stk_document_get_profile_index(document), edit->row,
                                     edit->text);
    else
        stk_set_text(&renewable->bus, edit->text);
    return TRUE;
}

static gboolean edit_cells(gpointer self, const StkCellEdit *edits, int n_edits, int *failed,
                           GError **error)
{
    StkDocument *document = stk_edit_page_get_document(self);
    StkProject *project = stk_document_begin(document, _("Edit Renewables"));
    for (*failed = 0; *failed < n_edits; (*failed)++) {
        if (!edit_cell(document, project, &edits[*failed], error)) {
            stk_document_cancel(document);
            return FALSE;
        }
    }
    stk_document_commit(document);
    return TRUE;
}

static const StkSheetSource source = {
    .count_rows = count_rows,
    .text = cell_text,
    .style = cell_style,
    .edit = edit_cells,
};

static void add_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    StkRenewablesTab *self = STK_RENEWABLES_TAB(widget);
    StkDocument *document = stk_edit_page_get_document(self);
    stk_document_begin(document, _("Add Renewable"));
    StkProfile *profile = stk_document_draft_profile(document);
    g_autofree char *name = stk_profile_free_renewable_name(profile, _("Wind"));
    stk_profile_add_renewable(profile, name, "");
    stk_document_commit(document);
    stk_sheet_set_cursor(self->sheet, count_rows(self) - 1, COLUMN_NAME);
    stk_sheet_start_editing(self->sheet);
}

static void delete_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    StkDocument *document = stk_edit_page_get_document(widget);
    g_autoptr(GArray) rows = stk_sheet_get_selected_rows(STK_RENEWABLES_TAB(widget)->sheet);
    int n = (int)rows->len;
    StkProject *project = stk_document_begin(document, _("Delete Renewables"));
    GPtrArray *renewables = stk_document_draft_profile(document)->renewables;
    for (int i = n - 1; i >= 0; i--) {
        int row = g_array_index(rows, int, i);
        g_autofree char *name = g_strdup(((StkRenewable *)renewables->pdata[row])->name);
        g_ptr_array_remove_index(renewables, row);
        stk_project_follow_renewable(project, stk_document_get_profile_index(document), name, NULL);
    }
    stk_document_commit(document);
    g_autofree char *news = g_strdup_printf(
        g_dngettext(GETTEXT_PACKAGE, "%d renewable deleted", "%d renewables deleted", n), n);
    stk_shell_toast_with_undo(stk_edit_page_get_shell(widget), news);
}

static void values_action(GtkWidget *widget, const char *action, GVariant *parameter)
{
    int row = stk_sheet_get_row(STK_RENEWABLES_TAB(widget)->sheet);
    g_autofree char *column = stk_profile_lane_key(profile_of(widget), stk_renewable_lane(row));
    stk_shell_go_to_finding(stk_edit_page_get_shell(widget),
                            &(StkFinding){.table = "periods", .column = column});
}

static void set_columns(StkSheet *sheet, const StkSettings *settings)
{
    g_autofree char *measure = stk_field_measure(cost_field, settings);
    const StkSheetColumn columns[] = {
        {_("Name"), .width = 16, .editable = TRUE},
        {_("Bus"), .help = _("Where it feeds the network; needed if there are lines."), .width = 10,
         .editable = TRUE},
        {_(cost_field->label), measure, _(cost_field->help), STK_COLUMN_NUMBER, 11, TRUE},
        {_("Peak"), "MW", .kind = STK_COLUMN_NUMBER, .width = 8},
        {_("Available energy"), "MWh", .kind = STK_COLUMN_NUMBER, .width = 14},
    };
    stk_sheet_clear_columns(sheet);
    for (size_t i = 0; i < G_N_ELEMENTS(columns); i++)
        stk_sheet_add_column(sheet, &columns[i]);
}

static void attach(StkEditPage *page)
{
    StkSheet *sheet = STK_RENEWABLES_TAB(page)->sheet;
    stk_sheet_set_source(sheet, &source, page);
    stk_sheet_set_label(sheet, _("Renewables"));
    stk_edit_page_adopt_sheet(page, sheet);
}

/* The renewable that a finding's column names, or -1. */
static int row_of(StkEditPage *page, const char *column)
{
    return stk_profile_lane_renewable(profile_of(page),
                                      stk_profile_find_lane(profile_of(page), column));
}

static void refresh(StkEditPage *page)
{
    StkRenewablesTab *self = STK_RENEWABLES_TAB(page);
    const GPtrArray *findings = stk_document_get_findings(stk_edit_page_get_document(page));
    g_hash_table_remove_all(self->marks);
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (finding->row < 0 && row_of(page, finding->column) >= 0)
            stk_marks_add(self->marks, row_of(page, finding->column), COLUMN_NAME, finding);
    }
    gboolean any = count_rows(self) > 0;
    gtk_stack_set_visible_child_name(self->stack, any ? "table" : "empty");
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "renewables.delete", any);
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "renewables.values", any);
    set_columns(self->sheet, stk_document_get_project(stk_edit_page_get_document(page))->settings);
    stk_sheet_reload(self->sheet);
}

static void go_to(StkEditPage *page, const char *table, int row, const char *column)
{
    StkSheet *sheet = STK_RENEWABLES_TAB(page)->sheet;
    stk_sheet_set_cursor(sheet, row_of(page, column), COLUMN_NAME);
    gtk_widget_grab_focus(GTK_WIDGET(sheet));
}

static void stk_renewables_tab_finalize(GObject *object)
{
    g_hash_table_unref(STK_RENEWABLES_TAB(object)->marks);
    G_OBJECT_CLASS(stk_renewables_tab_parent_class)->finalize(object);
}

static void stk_renewables_tab_class_init(StkRenewablesTabClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = stk_renewables_tab_finalize;
    class->parent_class.attach = attach;
    class->parent_class.refresh = refresh;
    class->parent_class.go_to = go_to;
    gtk_widget_class_install_action(widget_class, "renewables.add", NULL, add_action);
    gtk_widget_class_install_action(widget_class, "renewables.delete", NULL, delete_action);
    gtk_widget_class_install_action(widget_class, "renewables.values", NULL, values_action);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Insert, 0, "renewables.add", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Delete, GDK_CONTROL_MASK,
                                        "renewables.delete", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("renewables-tab"));
    gtk_widget_class_bind_template_child(widget_class, StkRenewablesTab, stack);
    gtk_widget_class_bind_template_child(widget_class, StkRenewablesTab, sheet);
}

static void stk_renewables_tab_init(StkRenewablesTab *self)
{
    self->marks = stk_marks_new();
    gtk_widget_init_template(GTK_WIDGET(self));
}
