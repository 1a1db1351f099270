#include "app/edits/fleet-edits.h"
#include "app/import/paste.h"
#include "app/pages/marks.h"
#include "app/pages/record-rows-private.h"
#include "app/pages/stand-ins.h"
#include "app/widgets/field-display.h"

#include <glib/gi18n-lib.h>

#define MOST_NAMES_IN_MENU 25

StkRowsKind stk_rows_of_table(const StkTableType *table)
{
    return (StkRowsKind){
        .type = table->type,
        .table = table->key,
        .label = table->label,
        .edit_label = N_("Edit Table"),
        .add_label = N_("Add Row"),
        .duplicate_label = N_("Duplicate Rows"),
        .delete_label = N_("Delete Rows"),
        .fleet_table = table,
    };
}

StkRowsKind stk_rows_of_states(const StkTableType *table)
{
    return (StkRowsKind){
        .type = table->state,
        .table = table->key,
        .label = N_("Initial State"),
        .edit_label = N_("Edit Initial State"),
        .fleet_table = table,
    };
}

GPtrArray *stk_rows_records(const StkRowsKind *kind, const StkProject *project,
                            const StkProfile *profile)
{
    if (!kind->fleet_table)
        return kind->records(project, profile);
    return stk_rows_are_states(kind) ? stk_profile_states(profile, kind->fleet_table)
                                     : stk_fleet_rows(project->fleet, kind->fleet_table);
}

static const GPtrArray *records_of(StkRecordRows *self)
{
    return stk_rows_records(self->kind, stk_document_get_project(self->document),
                            self->arranged ? self->arranged
                                           : stk_document_get_profile(self->document));
}

/* NULL if the sheet, being hidden, has not yet heard that the row is gone. */
static gconstpointer record_at(StkRecordRows *self, int row)
{
    const GPtrArray *records = records_of(self);
    return row < (int)records->len ? records->pdata[row] : NULL;
}

/* NULL for the summary. */
static const StkField *field_at(StkRecordRows *self, int column)
{
    return column < (int)self->fields->len ? self->fields->pdata[column] : NULL;
}

static gboolean is_number(const StkField *field)
{
    return field->type == STK_FIELD_NUMBER || field->type == STK_FIELD_WHOLE;
}

static int count_rows(gpointer data)
{
    return (int)records_of(data)->len;
}

static char *stand_in(StkRecordRows *self, gconstpointer record, int column, char **reason)
{
    const StkField *field = field_at(self, column);
    const StkCase *input = stk_document_get_case(self->document);
    if (self->kind->stand_in)
        return self->kind->stand_in(field, record, self->decimals[column], reason);
    return stk_field_stand_in(input, field, record, self->decimals[column], reason);
}

static char *shown_text(StkRecordRows *self, const StkField *field, gconstpointer record)
{
    if (!self->kind->show)
        return NULL;
    return self->kind->show(stk_document_get_profile(self->document), field, record);
}

static char *cell_text(gpointer data, int row, int column)
{
    StkRecordRows *self = data;
    gconstpointer record = record_at(self, row);
    const StkField *field = field_at(self, column);
    if (!record)
        return NULL;
    if (!field)
        return self->kind->summary(stk_document_get_project(self->document)->settings,
                                   stk_document_get_profile(self->document), record);
    g_autofree char *reason = NULL;
    char *text = stand_in(self, record, column, &reason);
    text = text ? text : shown_text(self, field, record);
    return text ? text : stk_field_for_showing(field, record, self->decimals[column]);
}

static char *cell_exact_text(gpointer data, int row, int column)
{
    gconstpointer record = record_at(data, row);
    const StkField *field = field_at(data, column);
    if (!record || !field)
        return cell_text(data, row, column);
    char *text = shown_text(data, field, record);
    return text ? text : stk_field_for_editing(field, record);
}

static double cell_number(gpointer data, int row, int column)
{
    gconstpointer record = record_at(data, row);
    return record ? stk_field_get_number(field_at(data, column), record) : 0;
}

static StkCellStyle cell_style(gpointer data, int row, int column, char **reason)
{
    StkRecordRows *self = data;
    gconstpointer record = record_at(self, row);
    const StkField *field = field_at(self, column);
    StkCellStyle style = stk_marks_style(self->marks, row, column, reason);
    if (style != STK_CELL_PLAIN || !record)
        return style;
    if (!field)
        return STK_CELL_FAINT;
    g_autofree char *other = stand_in(self, record, column, reason);
    gboolean is_default =
        is_number(field) && stk_numbers_equal(stk_field_get_number(field, record), field->fallback);
    return other || is_default ? STK_CELL_FAINT : STK_CELL_PLAIN;
}

static GStrv cell_choices(gpointer data, int row, int column)
{
    StkRecordRows *self = data;
    const StkField *field = field_at(self, column);
    if (field->type == STK_FIELD_CHOICE)
        return stk_choice_labels(field->choices);
    g_auto(GStrv) names =
        stk_fleet_list_referents(stk_document_get_project(self->document)->fleet, field);
    return names && g_strv_length(names) <= MOST_NAMES_IN_MENU ? g_steal_pointer(&names) : NULL;
}

static GdkRGBA row_swatch(gpointer data, int row)
{
    StkRecordRows *self = data;
    if (row >= self->n_colours || !self->kind->has_unit_colours)
        return (GdkRGBA){0};
    StkColour colour = self->colours[row];
    return (GdkRGBA){(float)colour.red, (float)colour.green, (float)colour.blue, 1};
}

static gboolean paste_table(gpointer data, const char *text)
{
    return stk_import_paste_table(stk_edit_page_get_shell(((StkRecordRows *)data)->page), text);
}

static void update_colours(StkRecordRows *self)
{
    const StkFleet *fleet = stk_document_get_project(self->document)->fleet;
    gboolean dark = adw_style_manager_get_dark(adw_style_manager_get_default());
    g_free(self->colours);
    self->colours = stk_fleet_colours(fleet, dark ? STK_STYLE_DARK : STK_STYLE_LIGHT);
    self->n_colours = (int)fleet->units->len;
}

static void on_style_changed(StkSheet *sheet)
{
    update_colours(g_object_get_data(G_OBJECT(sheet), "record-rows"));
}

static void rows_free(gpointer data)
{
    StkRecordRows *self = data;
    g_ptr_array_unref(self->fields);
    g_hash_table_unref(self->marks);
    g_clear_pointer(&self->arranged, stk_profile_free);
    g_clear_object(&self->actions);
    g_free(self->decimals);
    g_free(self->colours);
    g_free(self);
}

StkRecordRows *stk_record_rows_new(StkEditPage *page, StkSheet *sheet, const StkRowsKind *kind,
                                   GtkWidget *scope)
{
    StkRecordRows *self = g_new0(StkRecordRows, 1);
    self->kind = kind;
    self->page = page;
    self->document = stk_edit_page_get_document(page);
    self->sheet = sheet;
    self->fields = g_ptr_array_new();
    self->marks = stk_marks_new();
    self->source = (StkSheetSource){
        .count_rows = count_rows,
        .text = cell_text,
        .exact_text = cell_exact_text,
        .number = cell_number,
        .style = cell_style,
        .choices = cell_choices,
        .edit = stk_record_rows_edit,
        .paste_table = paste_table,
        .swatch = kind->has_unit_colours ? row_swatch : NULL,
        .grows = !stk_rows_are_states(kind),
        .sortable = TRUE,
    };
    g_object_set_data_full(G_OBJECT(sheet), "record-rows", self, rows_free);
    stk_sheet_set_source(sheet, &self->source, self);
    stk_sheet_set_label(sheet, _(kind->label));
    stk_edit_page_adopt_sheet(page, sheet);
    stk_record_rows_set_keys(self, kind->keys);
    if (!stk_rows_are_states(kind))
        stk_record_rows_install_actions(self, scope);
    if (kind->has_unit_colours)
        g_signal_connect_object(adw_style_manager_get_default(), "notify::dark",
                                G_CALLBACK(on_style_changed), sheet, G_CONNECT_SWAPPED);
    return self;
}

void stk_record_rows_set_kind(StkRecordRows *self, const StkRowsKind *kind)
{
    if (kind == self->kind)
        return;
    stk_sheet_rewind(self->sheet);
    self->kind = kind;
    stk_sheet_set_label(self->sheet, _(kind->label));
    stk_record_rows_set_keys(self, kind->keys);
}

void stk_record_rows_set_keys(StkRecordRows *self, const char *const *keys)
{
    const StkRecordType *type = self->kind->type;
    g_ptr_array_set_size(self->fields, 0);
    for (int i = 0; keys ? keys[i] != NULL : i < type->n_fields; i++)
        g_ptr_array_add(self->fields,
                        (gpointer)(keys ? stk_record_field(type, keys[i]) : &type->fields[i]));
    g_free(self->decimals);
    self->decimals = g_new0(int, self->fields->len);
    stk_sheet_clear_columns(self->sheet);
}

static int column_of(StkRecordRows *self, const char *key)
{
    for (guint i = 0; i < self->fields->len; i++)
        if (g_strcmp0(field_at(self, (int)i)->key, key) == 0)
            return (int)i;
    return -1;
}

static void update_marks(StkRecordRows *self)
{
    const GPtrArray *findings = stk_document_get_findings(self->document);
    g_hash_table_remove_all(self->marks);
    for (guint i = 0; i < findings->len; i++) {
        const StkFinding *finding = findings->pdata[i];
        if (finding->row < 0 || !g_str_equal(finding->table, self->kind->table))
            continue;
        /* A finding on a field that has no column marks the row's name. */
        if (finding->column ? stk_record_field(self->kind->type, finding->column) != NULL
                            : !stk_rows_are_states(self->kind))
            stk_marks_add(self->marks, finding->row, MAX(0, column_of(self, finding->column)),
                          finding);
    }
}

/* One count for the whole column, so that its decimal marks line up. */
static int decimals_of(StkRecordRows *self, const StkField *field)
{
    const GPtrArray *records = records_of(self);
    int decimals = self->kind->least_decimals
                       ? self->kind->least_decimals(stk_document_get_project(self->document), field)
                       : 0;
    for (guint i = 0; i < records->len && is_number(field); i++) {
        int needed = stk_decimals_for(stk_field_get_number(field, records->pdata[i]));
        decimals = MAX(decimals, needed);
    }
    return decimals;
}

/* In digits. Names and lists need more room than a number. */
static int width_of(StkRecordRows *self, int column)
{
    const StkField *field = field_at(self, column);
    if (field->refers == STK_REFERS_TO_MEMBERS)
        return 20;
    return column == 0 || field->refers == STK_REFERS_TO_STATION ? 10 : 5;
}

static void update_columns(StkRecordRows *self)
{
    const StkSettings *settings = stk_document_get_project(self->document)->settings;
    stk_sheet_clear_columns(self->sheet);
    for (int i = 0; i < (int)self->fields->len; i++) {
        const StkField *field = field_at(self, i);
        const StkField *heading =
            self->kind->heading
                ? self->kind->heading(stk_document_get_profile(self->document), field)
                : field;
        g_autofree char *measure = stk_field_measure(field, settings);
        StkSheetColumnKind kind = is_number(field) ? STK_COLUMN_NUMBER : STK_COLUMN_TEXT;
        self->decimals[i] = decimals_of(self, field);
        stk_sheet_add_column(self->sheet,
                             &(StkSheetColumn){
                                 .title = _(heading->label),
                                 .measure = measure,
                                 .help = _(heading->help),
                                 .kind = field->type == STK_FIELD_FLAG ? STK_COLUMN_FLAG : kind,
                                 .width = width_of(self, i),
                                 .editable = i > 0 || !stk_rows_are_states(self->kind),
                             });
    }
    if (self->kind->summary)
        stk_sheet_add_column(self->sheet,
                             &(StkSheetColumn){.title = _(self->kind->summary_title), .width = 28});
}

void stk_record_rows_refresh(StkRecordRows *self)
{
    if (stk_rows_are_states(self->kind)) {
        g_clear_pointer(&self->arranged, stk_profile_free);
        self->arranged = stk_profile_copy(stk_document_get_profile(self->document));
        stk_profile_arrange_states(self->arranged, stk_document_get_project(self->document)->fleet,
                                   self->kind->fleet_table);
    }
    if (self->kind->has_unit_colours)
        update_colours(self);
    update_marks(self);
    update_columns(self);
    stk_sheet_reload(self->sheet);
}

gboolean stk_record_rows_go_to(StkRecordRows *self, int row, const char *key)
{
    int column = column_of(self, key);
    stk_sheet_set_cursor(self->sheet, row, MAX(column, 0));
    gtk_widget_grab_focus(GTK_WIDGET(self->sheet));
    return column >= 0;
}
