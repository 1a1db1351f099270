#include "app/runs/dialogs/trials-dialog.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/record-form.h"

#include <glib/gi18n-lib.h>

typedef struct {
    StkRecord record;
    double seeds, time_limit;
    gboolean as_published;
} Effort;

static const StkField effort_fields[] = {
    {STK_FIELD(Effort, seeds, WHOLE), .label = N_("Seeds"),
     .help = N_("How many times each method runs."), .fallback = 5, .low = 1, .high = 1000},
    {STK_FIELD(Effort, time_limit, NUMBER), .label = N_("Time limit"), .measure = "s",
     .help = N_("For each run."), .fallback = 10, .low = 0.01, .high = 86400},
    {STK_FIELD(Effort, as_published, FLAG), .label = N_("As published"),
     .help = N_("Run the papers’ methods without Stoker’s additions.")},
};
static const StkRecordType effort_type = {"trials", sizeof(Effort), effort_fields,
                                          G_N_ELEMENTS(effort_fields)};

struct _StkTrialsDialog {
    AdwWindow parent_instance;
    AdwPreferencesGroup *effort_group, *methods;
    GtkWidget *start;
    GtkButton *choose_all;
    StkRecordForm *effort;

    StkController *controller;
    GPtrArray *ticks; /* GtkCheckButton, borrowed, in the order of stk_methods() */
};

G_DEFINE_FINAL_TYPE(StkTrialsDialog, stk_trials_dialog, ADW_TYPE_WINDOW)

static GStrv chosen_methods(StkTrialsDialog *self)
{
    g_autoptr(GStrvBuilder) names = g_strv_builder_new();

    for (guint i = 0; i < self->ticks->len; i++) {
        if (gtk_check_button_get_active(g_ptr_array_index(self->ticks, i)))
            g_strv_builder_add(names, stk_methods()[i]->name);
    }
    return g_strv_builder_end(names);
}

static guint count_chosen(StkTrialsDialog *self)
{
    g_auto(GStrv) names = chosen_methods(self);

    return g_strv_length(names);
}

static void on_ticked(StkTrialsDialog *self)
{
    gtk_widget_set_sensitive(self->start, count_chosen(self) > 0);
    gtk_button_set_label(self->choose_all, count_chosen(self) < self->ticks->len
                                               ? _("Select _All")
                                               : _("Select _None"));
}

static void on_choose_all(StkTrialsDialog *self)
{
    gboolean all = count_chosen(self) < self->ticks->len;

    for (guint i = 0; i < self->ticks->len; i++)
        gtk_check_button_set_active(g_ptr_array_index(self->ticks, i), all);
}

static void on_start(StkTrialsDialog *self)
{
    g_autoptr(StkController) controller = g_object_ref(self->controller);
    g_auto(GStrv) methods = chosen_methods(self);

    if (!stk_record_form_finish_editing(self->effort))
        return;
    Effort effort = *(const Effort *)stk_record_form_get_record(self->effort);
    gboolean has_paper = FALSE;
    for (char **name = methods; *name != NULL; name++)
        has_paper |= !stk_method_find(*name, NULL)->proves_bound;
    gtk_window_destroy(GTK_WINDOW(self));
    stk_controller_run_trials(controller, (const char *const *)methods, (int)effort.seeds,
                              effort.time_limit,
                              effort.as_published && has_paper ? "as_published=yes" : "");
}

static gboolean was_tried(StkController *controller, const StkMethod *method)
{
    const GPtrArray *trials = stk_controller_get_trials(controller);

    for (guint i = 0; trials != NULL && i < trials->len; i++) {
        if (g_str_equal(((StkTrial *)trials->pdata[i])->method, method->name))
            return TRUE;
    }
    return trials == NULL && method == stk_methods()[0];
}

static void add_method(StkTrialsDialog *self, const StkMethod *method)
{
    g_autofree char *subtitle = stk_method_describe(method);
    GtkWidget *tick = g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, "active",
                                   was_tried(self->controller, method), NULL);
    GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", method->name, "subtitle", subtitle,
                                  "activatable-widget", tick, NULL);

    adw_action_row_add_prefix(ADW_ACTION_ROW(row), tick);
    adw_preferences_group_add(self->methods, row);
    g_signal_connect_swapped(tick, "toggled", G_CALLBACK(on_ticked), self);
    g_ptr_array_add(self->ticks, tick);
}

static void finalize(GObject *object)
{
    StkTrialsDialog *self = STK_TRIALS_DIALOG(object);

    g_clear_object(&self->controller);
    g_ptr_array_unref(self->ticks);
    G_OBJECT_CLASS(stk_trials_dialog_parent_class)->finalize(object);
}

static void stk_trials_dialog_class_init(StkTrialsDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class,
                                                STK_RUNS_RESOURCE("trials-dialog.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkTrialsDialog, effort_group);
    gtk_widget_class_bind_template_child(widget_class, StkTrialsDialog, methods);
    gtk_widget_class_bind_template_child(widget_class, StkTrialsDialog, start);
    gtk_widget_class_bind_template_child(widget_class, StkTrialsDialog, choose_all);
    gtk_widget_class_bind_template_callback(widget_class, on_start);
    gtk_widget_class_bind_template_callback(widget_class, on_choose_all);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void stk_trials_dialog_init(StkTrialsDialog *self)
{
    gpointer defaults = stk_record_new(&effort_type);

    self->ticks = g_ptr_array_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    self->effort = STK_RECORD_FORM(stk_record_form_new(&effort_type, NULL));
    stk_record_form_set_record(self->effort, defaults);
    stk_record_free(defaults);
    adw_preferences_group_add(self->effort_group, GTK_WIDGET(self->effort));
}

void stk_trials_dialog_present(StkController *controller)
{
    StkTrialsDialog *self = g_object_new(STK_TYPE_TRIALS_DIALOG, NULL);

    self->controller = g_object_ref(controller);
    for (const StkMethod *const *method = stk_methods(); *method != NULL; method++)
        add_method(self, *method);
    on_ticked(self);
    stk_controller_present_dialog(controller, GTK_WINDOW(self));
}
