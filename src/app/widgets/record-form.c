#include "app/widgets/record-form.h"

#include "app/widgets/field-display.h"
#include "io/table/cells.h"

#include <glib/gi18n-lib.h>

typedef struct {
    StkRecordForm *form;
    const StkField *field;
    GtkWidget *row, *title, *help, *measure, *control, *reason;
    gboolean refused;
} FormRow;

struct _StkRecordForm {
    AdwBin parent;
    gpointer record;
    GPtrArray *rows;
    StkSettings measures; /* only the currency and the measure of fuel */
    gboolean compact;
    gboolean showing; /* controls are being set from the record, not by the user */
};

G_DEFINE_FINAL_TYPE(StkRecordForm, stk_record_form, ADW_TYPE_BIN)

static guint edited_signal;

static void show_reason(FormRow *row, const char *text, StkSeverity severity)
{
    const char *class = severity == STK_SEVERITY_ERROR ? "error" : "warning";
    gtk_label_set_text(GTK_LABEL(row->reason), text ? text : "");
    gtk_widget_set_visible(row->reason, text != NULL);
    gtk_widget_set_css_classes(row->reason, (const char *[]){"caption", class, NULL});
    gtk_widget_remove_css_class(row->control, "error");
    gtk_widget_remove_css_class(row->control, "warning");
    if (text)
        gtk_widget_add_css_class(row->control, class);
    gtk_accessible_update_property(GTK_ACCESSIBLE(row->control),
                                   GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   text ? text : gtk_label_get_text(GTK_LABEL(row->help)), -1);
}

static void show_value(FormRow *row)
{
    StkRecordForm *self = row->form;
    self->showing = TRUE;
    if (row->field->type == STK_FIELD_FLAG) {
        gtk_switch_set_active(GTK_SWITCH(row->control),
                              stk_field_get_number(row->field, self->record) != 0);
    } else if (row->field->type == STK_FIELD_CHOICE) {
        gtk_drop_down_set_selected(GTK_DROP_DOWN(row->control),
                                   (guint)stk_field_get_number(row->field, self->record));
    } else {
        g_autofree char *text = stk_field_for_editing(row->field, self->record);
        if (!g_str_equal(text, gtk_editable_get_text(GTK_EDITABLE(row->control))))
            gtk_editable_set_text(GTK_EDITABLE(row->control), text);
    }
    self->showing = FALSE;
    if (row->refused)
        show_reason(row, NULL, STK_SEVERITY_ERROR);
    row->refused = FALSE;
}

static void take_text(FormRow *row)
{
    StkRecordForm *self = row->form;
    const char *text = gtk_editable_get_text(GTK_EDITABLE(row->control));
    g_autofree char *before = stk_field_for_editing(row->field, self->record);
    g_autoptr(GError) error = NULL;
    gboolean changed = !g_str_equal(text, before);
    StkField field = stk_field_in_case(row->field, &self->measures);
    if (changed &&
        !stk_field_from_cell(&field, self->record, text, stk_locale_decimal_mark(), &error)) {
        row->refused = TRUE;
        show_reason(row, error->message, STK_SEVERITY_ERROR);
        return;
    }
    show_value(row);
    if (changed)
        g_signal_emit(self, edited_signal, 0, row->field->key);
}

static void take_setting(FormRow *row)
{
    if (row->form->showing)
        return;
    double value = GTK_IS_SWITCH(row->control)
                       ? (double)gtk_switch_get_active(GTK_SWITCH(row->control))
                       : gtk_drop_down_get_selected(GTK_DROP_DOWN(row->control));
    stk_field_set_number(row->field, row->form->record, value);
    g_signal_emit(row->form, edited_signal, 0, row->field->key);
}

static void on_entry_left(FormRow *row)
{
    if (gtk_widget_get_mapped(row->control))
        take_text(row);
}

static gboolean on_entry_key(FormRow *row, guint key, guint code, GdkModifierType state)
{
    g_autofree char *text = stk_field_for_editing(row->field, row->form->record);
    if (key != GDK_KEY_Escape ||
        g_str_equal(text, gtk_editable_get_text(GTK_EDITABLE(row->control))))
        return FALSE;
    show_value(row);
    return TRUE;
}

static GtkWidget *entry_for(FormRow *row)
{
    StkFieldType type = row->field->type;
    gboolean is_number = type == STK_FIELD_NUMBER || type == STK_FIELD_WHOLE;
    g_autofree char *placeholder = stk_field_placeholder(row->field);
    /* Without a history of its own, Ctrl+Z in the entry undoes the project's last edit. */
    GtkWidget *entry =
        g_object_new(GTK_TYPE_ENTRY, "placeholder-text", placeholder, "xalign",
                     is_number ? 1.0 : 0.0, "width-chars", is_number ? 7 : 12, "max-width-chars",
                     is_number ? 7 : 24, "enable-undo", FALSE, NULL);
    g_signal_connect_swapped(entry, "activate", G_CALLBACK(take_text), row);
    GtkEventController *focus = gtk_event_controller_focus_new();
    g_signal_connect_swapped(focus, "leave", G_CALLBACK(on_entry_left), row);
    gtk_widget_add_controller(entry, focus);
    GtkEventController *keys = gtk_event_controller_key_new();
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_entry_key), row);
    gtk_widget_add_controller(entry, keys);
    return entry;
}

static GtkWidget *control_for(FormRow *row)
{
    GtkWidget *control = NULL;
    if (row->field->type == STK_FIELD_FLAG) {
        control = gtk_switch_new();
        g_signal_connect_swapped(control, "notify::active", G_CALLBACK(take_setting), row);
    } else if (row->field->type == STK_FIELD_CHOICE) {
        g_auto(GStrv) labels = stk_choice_labels(row->field->choices);
        control = gtk_drop_down_new_from_strings((const char *const *)labels);
        g_signal_connect_swapped(control, "notify::selected", G_CALLBACK(take_setting), row);
    } else {
        control = entry_for(row);
    }
    gtk_widget_set_valign(control, GTK_ALIGN_CENTER);
    return control;
}

static GtkWidget *wrapping_label(const char *text, const char *class)
{
    GtkWidget *label = g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE,
                                    "wrap-mode", PANGO_WRAP_WORD_CHAR, NULL);
    gtk_widget_add_css_class(label, class);
    return label;
}

static void add_row(StkRecordForm *self, const StkField *field)
{
    FormRow *row = g_new0(FormRow, 1);
    row->form = self;
    row->field = field;
    row->title = wrapping_label(_(field->label), "title");
    row->help = wrapping_label(field->help ? _(field->help) : "", "subtitle");
    row->measure = g_object_new(GTK_TYPE_LABEL, "css-classes",
                                (const char *[]){"dim-label", "caption", NULL}, NULL);
    row->reason = wrapping_label("", "caption");
    row->control = control_for(row);
    g_ptr_array_add(self->rows, row);

    GtkWidget *texts =
        g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 3, "hexpand",
                     TRUE, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_box_append(GTK_BOX(texts), row->title);
    gtk_box_append(GTK_BOX(texts), row->help);
    GtkWidget *line = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 8);
    gtk_box_append(GTK_BOX(line), texts);
    gtk_box_append(GTK_BOX(line), row->measure);
    GtkWidget *content = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                      "spacing", 6, "valign", GTK_ALIGN_CENTER, NULL);
    gtk_box_append(GTK_BOX(content), line);
    /* Points need the whole width. */
    gtk_box_append(GTK_BOX(field->type == STK_FIELD_POINTS ? content : line), row->control);
    gtk_box_append(GTK_BOX(content), row->reason);

    row->row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", content, "activatable", FALSE,
                            "focusable", FALSE, NULL);
    gtk_list_box_append(GTK_LIST_BOX(adw_bin_get_child(ADW_BIN(self))), row->row);
    show_value(row);
    show_reason(row, NULL, STK_SEVERITY_ERROR);
}

static void update_texts(StkRecordForm *self)
{
    for (guint i = 0; i < self->rows->len; i++) {
        const FormRow *row = self->rows->pdata[i];
        const char *help = row->field->help ? _(row->field->help) : NULL;
        g_autofree char *measure = stk_field_measure(row->field, &self->measures);
        g_autofree char *name = measure ? g_strdup_printf("%s (%s)", _(row->field->label), measure)
                                        : g_strdup(_(row->field->label));
        gtk_label_set_text(GTK_LABEL(row->measure), measure ? measure : "");
        gtk_widget_set_visible(row->measure, measure != NULL);
        gtk_widget_set_visible(row->help, help && !self->compact);
        gtk_widget_set_tooltip_text(row->row, self->compact ? help : NULL);
        gtk_accessible_update_property(GTK_ACCESSIBLE(row->control), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                       name, -1);
    }
}

static void stk_record_form_finalize(GObject *object)
{
    StkRecordForm *self = STK_RECORD_FORM(object);
    stk_record_free(self->record);
    g_ptr_array_unref(self->rows);
    g_free(self->measures.currency);
    G_OBJECT_CLASS(stk_record_form_parent_class)->finalize(object);
}

static void stk_record_form_class_init(StkRecordFormClass *class)
{
    G_OBJECT_CLASS(class)->finalize = stk_record_form_finalize;
    gtk_widget_class_set_css_name(GTK_WIDGET_CLASS(class), "recordform");
    edited_signal = g_signal_new("edited", STK_TYPE_RECORD_FORM, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
                                 NULL, G_TYPE_NONE, 1, G_TYPE_STRING);
}

static void stk_record_form_init(StkRecordForm *self)
{
    self->rows = g_ptr_array_new_with_free_func(g_free);
    GtkWidget *list = gtk_list_box_new();
    gtk_list_box_set_selection_mode(GTK_LIST_BOX(list), GTK_SELECTION_NONE);
    gtk_widget_add_css_class(list, "boxed-list");
    adw_bin_set_child(ADW_BIN(self), list);
}

GtkWidget *stk_record_form_new(const StkRecordType *type, const char *const *keys)
{
    StkRecordForm *self = g_object_new(STK_TYPE_RECORD_FORM, NULL);
    self->record = stk_record_new(type);
    for (int i = 0; keys ? keys[i] != NULL : i < type->n_fields; i++)
        add_row(self, keys ? stk_record_field(type, keys[i]) : &type->fields[i]);
    update_texts(self);
    return GTK_WIDGET(self);
}

void stk_record_form_set_record(StkRecordForm *self, gconstpointer record)
{
    gpointer before = self->record;
    self->record = stk_record_copy(record);
    for (guint i = 0; i < self->rows->len; i++) {
        FormRow *row = self->rows->pdata[i];
        /* A change elsewhere, such as a run that ends, must not wipe out what is being typed. */
        gboolean is_typing =
            (gtk_widget_get_state_flags(row->control) & GTK_STATE_FLAG_FOCUS_WITHIN) != 0;
        if (!is_typing || !stk_field_equal(row->field, before, self->record))
            show_value(row);
    }
    stk_record_free(before);
}

gconstpointer stk_record_form_get_record(StkRecordForm *self)
{
    return self->record;
}

gboolean stk_record_form_finish_editing(StkRecordForm *self)
{
    gboolean accepted = TRUE;
    for (guint i = 0; i < self->rows->len; i++) {
        FormRow *row = self->rows->pdata[i];
        if (GTK_IS_ENTRY(row->control))
            take_text(row);
        accepted = accepted && !row->refused;
    }
    return accepted;
}

void stk_record_form_set_fuel_measure(StkRecordForm *self, StkFuelIn measure)
{
    if (measure == self->measures.fuel_measure)
        return;
    self->measures.fuel_measure = measure;
    update_texts(self);
}

void stk_record_form_set_currency(StkRecordForm *self, const char *currency)
{
    if (g_strcmp0(currency, self->measures.currency) == 0)
        return;
    g_free(self->measures.currency);
    self->measures.currency = g_strdup(currency);
    update_texts(self);
}

void stk_record_form_set_compact(StkRecordForm *self, gboolean compact)
{
    self->compact = compact;
    gtk_widget_set_css_classes(GTK_WIDGET(self),
                               (const char *[]){compact ? "compact" : NULL, NULL});
    update_texts(self);
}

static FormRow *find_row(StkRecordForm *self, const char *key)
{
    for (guint i = 0; i < self->rows->len; i++) {
        FormRow *row = self->rows->pdata[i];
        if (g_strcmp0(row->field->key, key) == 0)
            return row;
    }
    return NULL;
}

void stk_record_form_set_field_sensitive(StkRecordForm *self, const char *key, gboolean sensitive)
{
    FormRow *row = find_row(self, key);
    g_return_if_fail(row != NULL);

    gtk_widget_set_sensitive(row->row, sensitive);
}

void stk_record_form_show_findings(StkRecordForm *self, const GPtrArray *findings,
                                   const char *table, int index)
{
    for (guint i = 0; i < self->rows->len; i++) {
        FormRow *row = self->rows->pdata[i];
        const StkFinding *worst = NULL;
        for (guint f = 0; f < findings->len; f++) {
            const StkFinding *finding = findings->pdata[f];
            if ((index < 0 || finding->row == index) && g_str_equal(finding->table, table) &&
                g_strcmp0(finding->column, row->field->key) == 0 &&
                (!worst || finding->severity > worst->severity))
                worst = finding;
        }
        if (!row->refused)
            show_reason(row, worst ? worst->message : NULL,
                        worst ? worst->severity : STK_SEVERITY_ERROR);
    }
}

gboolean stk_record_form_focus_field(StkRecordForm *self, const char *key)
{
    FormRow *row = find_row(self, key);
    if (row)
        gtk_widget_grab_focus(row->control);
    return row != NULL;
}
