#include "app/runs/dialogs/options-dialog.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/record-form.h"

#include <glib/gi18n-lib.h>

/* StkOptions with its gap in per cent, as people think of it. */
static StkRecordType percent_options_type;

static void describe_percent_options(void)
{
    StkField *fields =
        g_memdup2(stk_options_type.fields, stk_options_type.n_fields * sizeof(StkField));
    StkField *gap = fields + (stk_record_field(&stk_options_type, "gap") - stk_options_type.fields);

    gap->measure = "%";
    gap->help = N_("Stop once the schedule is proved this close to the best possible.");
    gap->fallback *= 100;
    gap->high *= 100;
    percent_options_type = stk_options_type;
    percent_options_type.fields = fields;
}

struct _StkOptionsDialog {
    AdwWindow parent_instance;
    AdwComboRow *profile, *objective, *start, *method;
    GtkWidget *run, *bound_row, *parameters_group;
    GtkSwitch *bound;
    GtkLabel *refusal;
    AdwBin *limits, *parameters;
    StkRecordForm *options_form;

    StkController *controller;
    GPtrArray *starts; /* StkRun, in the order of the menu after its first item */
};

G_DEFINE_FINAL_TYPE(StkOptionsDialog, stk_options_dialog, ADW_TYPE_WINDOW)

static const StkMethod *chosen_method(StkOptionsDialog *self)
{
    return stk_methods()[adw_combo_row_get_selected(self->method)];
}

static StkRecordForm *parameters_form(StkOptionsDialog *self)
{
    return STK_RECORD_FORM(adw_bin_get_child(self->parameters));
}

/* Says before the run if the method cannot honour a rule. Faults of the inputs are told on Run. */
static void check_support(StkOptionsDialog *self)
{
    const StkProject *project = stk_controller_get_project(self->controller);
    int profile = (int)adw_combo_row_get_selected(self->profile);
    g_autoptr(GError) refusal = NULL;

    if (profile < (int)project->profiles->len) {
        g_autoptr(StkCase) input = stk_project_make_case(project, profile);
        input->settings->objective = adw_combo_row_get_selected(self->objective);
        g_autoptr(StkProblem) problem = stk_problem_new(input, NULL);
        if (problem != NULL)
            stk_method_supports(chosen_method(self), problem, &refusal);
    }
    stk_show_text(self->refusal, refusal != NULL ? refusal->message : NULL);
    gtk_widget_set_sensitive(self->run, refusal == NULL);
}

static void fill_parameters(StkRecordForm *form, const StkMethod *method, const char *text,
                            gboolean as_published)
{
    gpointer record = NULL;

    if (!stk_method_parse_parameters(method, text, &record, NULL))
        record = stk_method_default_parameters(method, as_published);
    stk_record_form_set_record(form, record);
    for (int i = 0; i < method->parameters->n_fields; i++) {
        const char *key = method->parameters->fields[i].key;
        stk_record_form_set_field_sensitive(form, key,
                                            !stk_parameters_are_as_published(record) ||
                                                !stk_method_lacks_as_published(method, key));
    }
    stk_record_free(record);
}

/* “As published” brings other defaults. Values that the user has changed stay. */
static void on_parameter_edited(StkOptionsDialog *self, const char *key, StkRecordForm *form)
{
    if (!g_str_equal(key, "as_published"))
        return;

    const StkMethod *method = chosen_method(self);
    gpointer before = stk_record_copy(stk_record_form_get_record(form));
    gboolean as_published = stk_parameters_are_as_published(before);

    stk_field_set_number(stk_record_field(method->parameters, key), before, !as_published);
    g_autofree char *changes = stk_method_format_parameters(method, before);
    g_autofree char *text = g_strdup_printf("%s %s=%s", changes, key, as_published ? "yes" : "no");
    fill_parameters(form, method, text, as_published);
    stk_record_free(before);
}

static void show_parameters(StkOptionsDialog *self, const char *text)
{
    const StkMethod *method = chosen_method(self);
    GtkWidget *form = NULL;

    if (method->parameters != NULL) {
        form = stk_record_form_new(method->parameters, NULL);
        fill_parameters(STK_RECORD_FORM(form), method, text, FALSE);
        g_signal_connect_object(form, "edited", G_CALLBACK(on_parameter_edited), self,
                                G_CONNECT_SWAPPED);
    }
    adw_bin_set_child(self->parameters, form);
    gtk_widget_set_visible(self->parameters_group, form != NULL);
}

static void on_reset(StkOptionsDialog *self)
{
    show_parameters(self, "");
}

static void on_method_chosen(StkOptionsDialog *self)
{
    const StkOptions *options = stk_controller_get_options(self->controller);
    const StkMethod *method = chosen_method(self);
    g_autofree char *subtitle = stk_method_describe(method);

    adw_action_row_set_subtitle(ADW_ACTION_ROW(self->method), subtitle);
    gtk_widget_set_visible(self->bound_row, !method->proves_bound);
    show_parameters(self,
                    stk_method_find(options->method, NULL) == method ? options->parameters : "");
    check_support(self);
}

/* NULL if a value is refused. */
static StkOptions *read_options(StkOptionsDialog *self)
{
    const StkMethod *method = chosen_method(self);
    StkRecordForm *parameters = parameters_form(self);
    g_autoptr(GError) error = NULL;
    gpointer record = NULL;

    if (!stk_record_form_finish_editing(self->options_form) ||
        (parameters != NULL && !stk_record_form_finish_editing(parameters))) {
        stk_show_text(self->refusal, _("Mend the values that are marked below."));
        return NULL;
    }
    g_autoptr(StkOptions) options = stk_record_copy(stk_record_form_get_record(self->options_form));
    g_autofree char *text =
        parameters != NULL
            ? stk_method_format_parameters(method, stk_record_form_get_record(parameters))
            : g_strdup("");
    if (!stk_method_parse_parameters(method, text, &record, &error)) {
        stk_show_text(self->refusal, error->message);
        return NULL;
    }
    g_clear_pointer(&record, stk_record_free);
    stk_set_text(&options->method, method->name);
    stk_set_text(&options->parameters, text);
    options->record.type = &stk_options_type;
    options->gap /= 100;
    options->with_bound = gtk_switch_get_active(self->bound);
    return g_steal_pointer(&options);
}

static void on_run(StkOptionsDialog *self)
{
    g_autoptr(StkOptions) options = read_options(self);
    g_autoptr(StkController) controller = g_object_ref(self->controller);
    g_autoptr(StkRun) start = NULL;
    StkDocument *document = stk_controller_get_document(controller);
    guint start_item = adw_combo_row_get_selected(self->start);

    if (options == NULL)
        return;
    if (start_item > 0)
        start = stk_run_ref(g_ptr_array_index(self->starts, start_item - 1));
    stk_controller_set_options(controller, options);
    stk_document_begin(document, _("Change Objective"))->settings->objective =
        adw_combo_row_get_selected(self->objective);
    stk_document_commit(document);
    stk_document_set_profile_index(document, (int)adw_combo_row_get_selected(self->profile));
    gtk_window_destroy(GTK_WINDOW(self));
    stk_controller_run(controller, start);
}

static void offer_inputs(StkOptionsDialog *self)
{
    const StkProject *project = stk_controller_get_project(self->controller);
    GtkStringList *profiles = stk_combo_row_offer_list(self->profile),
                  *objectives = stk_combo_row_offer_list(self->objective);
    GtkStringList *starts = stk_combo_row_offer_list(self->start);

    for (guint i = 0; i < project->profiles->len; i++)
        gtk_string_list_append(profiles, stk_profile_title(project->profiles->pdata[i]));
    adw_combo_row_set_selected(self->profile, stk_document_get_profile_index(
                                                  stk_controller_get_document(self->controller)));
    for (const StkChoice *choice = stk_objective_choices; choice->key != NULL; choice++)
        gtk_string_list_append(objectives, _(choice->label));
    adw_combo_row_set_selected(self->objective, project->settings->objective);

    gtk_string_list_append(starts, _("A fresh start"));
    for (guint i = project->runs->len; i-- > 0;) {
        const StkKeptRun *kept = g_ptr_array_index(project->runs, i);
        if (kept->run->result->schedule == NULL)
            continue;
        gtk_string_list_append(starts, kept->name);
        g_ptr_array_add(self->starts, stk_run_ref(kept->run));
    }
    gtk_widget_set_visible(GTK_WIDGET(self->start), self->starts->len > 0);
}

static void offer_options(StkOptionsDialog *self)
{
    const StkOptions *options = stk_controller_get_options(self->controller);
    GtkStringList *methods = stk_combo_row_offer_list(self->method);
    StkOptions shown = *options;
    char digits[G_ASCII_DTOSTR_BUF_SIZE];

    for (guint i = 0; stk_methods()[i] != NULL; i++) {
        gtk_string_list_append(methods, stk_methods()[i]->name);
        if (stk_methods()[i] == stk_method_find(options->method, NULL))
            adw_combo_row_set_selected(self->method, i);
    }
    /* 0.0007 times 100 is not quite 0.07. */
    g_ascii_formatd(digits, sizeof digits, "%.12g", options->gap * 100);
    shown.gap = g_ascii_strtod(digits, NULL);
    shown.record.type = &percent_options_type;
    stk_record_form_set_record(self->options_form, &shown);
    gtk_switch_set_active(self->bound, options->with_bound);
}

static void finalize(GObject *object)
{
    StkOptionsDialog *self = STK_OPTIONS_DIALOG(object);

    g_clear_object(&self->controller);
    g_ptr_array_unref(self->starts);
    G_OBJECT_CLASS(stk_options_dialog_parent_class)->finalize(object);
}

#define BIND(child) gtk_widget_class_bind_template_child(widget_class, StkOptionsDialog, child)

static void stk_options_dialog_class_init(StkOptionsDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    describe_percent_options();
    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                STK_RUNS_RESOURCE("options-dialog.ui"));
    BIND(profile);
    BIND(objective);
    BIND(start);
    BIND(method);
    BIND(run);
    BIND(bound_row);
    BIND(parameters_group);
    BIND(bound);
    BIND(refusal);
    BIND(limits);
    BIND(parameters);
    gtk_widget_class_bind_template_callback(widget_class, on_run);
    gtk_widget_class_bind_template_callback(widget_class, on_reset);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void stk_options_dialog_init(StkOptionsDialog *self)
{
    static const char *const keys[] = {"gap", "time_limit", "seed", "threads", NULL};

    self->starts = g_ptr_array_new_with_free_func((GDestroyNotify)stk_run_unref);
    gtk_widget_init_template(GTK_WIDGET(self));
    self->options_form = STK_RECORD_FORM(stk_record_form_new(&percent_options_type, keys));
    adw_bin_set_child(self->limits, GTK_WIDGET(self->options_form));
}

void stk_options_dialog_present(StkController *controller)
{
    StkOptionsDialog *self = g_object_new(STK_TYPE_OPTIONS_DIALOG, NULL);

    self->controller = g_object_ref(controller);
    offer_inputs(self);
    offer_options(self);
    on_method_chosen(self);
    stk_combo_row_on_chosen(self->method, G_CALLBACK(on_method_chosen), self);
    stk_combo_row_on_chosen(self->profile, G_CALLBACK(check_support), self);
    stk_combo_row_on_chosen(self->objective, G_CALLBACK(check_support), self);
    stk_controller_present_dialog(controller, GTK_WINDOW(self));
}
