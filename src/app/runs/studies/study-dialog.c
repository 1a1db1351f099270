#include "app/runs/studies/study-dialog.h"

#include "app/runs/studies/forms.h"
#include "app/runs/widgets/common.h"
#include "app/widgets/record-form.h"

#include <glib/gi18n-lib.h>

static const char *const option_keys[] = {"gap", "time_limit", "seed", NULL};

struct _StkStudyDialog {
    AdwWindow parent_instance;
    AdwPreferencesGroup *own_group, *solving_group;
    GtkLabel *refusal;
    GtkWidget *form;
    StkRecordForm *options;

    StkController *controller;
    StkStudyDraft draft;
    StkRun *given;
};

G_DEFINE_FINAL_TYPE(StkStudyDialog, stk_study_dialog, ADW_TYPE_WINDOW)

static gboolean read_forms(StkStudyDialog *self, GError **error)
{
    StkStudyDraft *draft = &self->draft;
    const StkStudyForms *forms = stk_study_forms(draft->kind);

    if (!stk_record_form_finish_editing(self->options))
        return FALSE;
    stk_record_free(draft->options);
    draft->options = stk_record_copy(stk_record_form_get_record(self->options));
    if (forms->new_form != NULL)
        return forms->read_form(self->form, draft, error);
    if (!stk_record_form_finish_editing(STK_RECORD_FORM(self->form)))
        return FALSE;
    stk_record_free(draft->parameters);
    draft->parameters = stk_record_copy(stk_record_form_get_record(STK_RECORD_FORM(self->form)));
    return TRUE;
}

static void on_start(StkStudyDialog *self)
{
    const StkStudyDraft *draft = &self->draft;
    g_autoptr(GError) error = NULL;
    g_autoptr(StkStudy) study = read_forms(self, &error)
                                    ? stk_study_begin(draft->kind, draft->input, draft->options,
                                                      draft->parameters, self->given, &error)
                                    : NULL;

    stk_show_text(self->refusal, error != NULL ? error->message : NULL);
    if (study == NULL)
        return;

    g_autoptr(StkController) controller = g_object_ref(self->controller);
    g_autofree char *name = g_strdup(draft->name);
    gtk_window_destroy(GTK_WINDOW(self));
    stk_controller_start_study(controller, study, name);
}

static void finalize(GObject *object)
{
    StkStudyDialog *self = STK_STUDY_DIALOG(object);

    g_clear_object(&self->controller);
    stk_case_free(self->draft.input);
    stk_record_free(self->draft.options);
    stk_record_free(self->draft.parameters);
    g_free(self->draft.name);
    stk_set_run(&self->given, NULL);
    G_OBJECT_CLASS(stk_study_dialog_parent_class)->finalize(object);
}

static void stk_study_dialog_class_init(StkStudyDialogClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("study-dialog.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkStudyDialog, own_group);
    gtk_widget_class_bind_template_child(widget_class, StkStudyDialog, solving_group);
    gtk_widget_class_bind_template_child(widget_class, StkStudyDialog, refusal);
    gtk_widget_class_bind_template_callback(widget_class, on_start);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Escape, 0, "window.close", NULL);
}

static void stk_study_dialog_init(StkStudyDialog *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}

/* A schedule goes by the positions of rows, whereas a run stays current if they are reordered. */
static gboolean has_same_rows(const StkCase *a, const StkCase *b)
{
    for (STK_EACH_TABLE(table)) {
        const GPtrArray *first = stk_fleet_rows(a->fleet, table);
        const GPtrArray *second = stk_fleet_rows(b->fleet, table);
        for (guint i = 0; i < first->len; i++) {
            if (!g_str_equal(stk_record_name(first->pdata[i]), stk_record_name(second->pdata[i])))
                return FALSE;
        }
    }
    return TRUE;
}

/* The run on show, if it is a schedule of these very inputs. */
static const StkKeptRun *find_given(StkController *controller, const StkCase *input)
{
    const StkKeptRun *shown = stk_controller_get_shown(controller);
    const StkCase *solved = shown != NULL ? shown->run->problem->input : NULL;

    return shown != NULL && stk_run_is_valid(shown->run) &&
                   g_str_equal(solved->profile->settings->name, input->profile->settings->name) &&
                   !stk_project_run_is_stale(stk_controller_get_project(controller), shown->run) &&
                   stk_pins_equal(solved->profile, input->profile) && has_same_rows(solved, input)
               ? shown
               : NULL;
}

static void choose_subject(StkStudyDialog *self)
{
    const StkStudyKind *kind = self->draft.kind;
    StkCase *input = self->draft.input;
    const StkKeptRun *given = kind->takes_run ? find_given(self->controller, input) : NULL;
    g_autofree char *subject =
        given != NULL
            ? g_strdup_printf(_("The study takes the schedule of the run “%s”."), given->name)
        : kind->takes_run ? g_strdup_printf(_("The study first solves the profile “%s”."),
                                            stk_profile_title(input->profile))
                          : g_strdup_printf(_("The study is of the profile “%s”."),
                                            stk_profile_title(input->profile));
    g_autofree char *text = g_markup_printf_escaped("%s\n%s", _(kind->summary), subject);

    if (given != NULL) {
        stk_set_run(&self->given, given->run);
        input->settings->objective = given->run->problem->input->settings->objective;
    }
    adw_preferences_group_set_description(self->own_group, text);
}

static void add_forms(StkStudyDialog *self)
{
    StkStudyDraft *draft = &self->draft;
    const StkStudyForms *forms = stk_study_forms(draft->kind);

    if (forms->new_form != NULL) {
        self->form = forms->new_form(draft);
    } else {
        self->form = stk_record_form_new(draft->kind->parameters, NULL);
        stk_record_form_set_currency(STK_RECORD_FORM(self->form), draft->input->settings->currency);
        stk_record_form_set_record(STK_RECORD_FORM(self->form), draft->parameters);
    }
    adw_preferences_group_add(self->own_group, self->form);
    self->options = STK_RECORD_FORM(stk_record_form_new(&stk_options_type, option_keys));
    stk_record_form_set_record(self->options, draft->options);
    adw_preferences_group_add(self->solving_group, GTK_WIDGET(self->options));
}

void stk_study_dialog_present(StkController *controller, const StkStudyKind *kind,
                              const StkStudy *earlier)
{
    StkObjective objective = earlier != NULL
                                 ? earlier->input->settings->objective
                                 : stk_controller_get_project(controller)->settings->objective;
    StkCase *input = stk_controller_prepare_case(controller, objective);

    if (input == NULL)
        return;

    StkStudyDialog *self = g_object_new(STK_TYPE_STUDY_DIALOG, "title", _(kind->label), NULL);
    const StkOptions *usual = stk_controller_get_options(controller);
    self->controller = g_object_ref(controller);
    self->draft = (StkStudyDraft){kind,
                                  input,
                                  stk_record_copy(earlier != NULL ? earlier->options : usual),
                                  stk_record_new(kind->parameters),
                                  earlier != NULL,
                                  g_strdup(_(kind->label))};
    for (char **text = earlier != NULL ? earlier->parameters : NULL; text && *text; text++)
        stk_records_assign((const gpointer[]){self->draft.parameters, NULL}, *text, NULL);
    choose_subject(self);
    add_forms(self);
    stk_controller_present_dialog(controller, GTK_WINDOW(self));
}
