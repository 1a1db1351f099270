/* The methods and the seeds of trials. */
#include "app/runs/studies/forms.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/record-form.h"
#include "studies/trials/trials.h"

#include <glib/gi18n-lib.h>

#define USUAL_TIME_LIMIT 10
#define AS_PUBLISHED "as_published=yes"

typedef struct {
    StkRecord record;
    double seeds;
    gboolean as_published;
} Effort;

static const StkField effort_fields[] = {
    {STK_FIELD(Effort, seeds, WHOLE), .label = N_("Seeds"),
     .help = N_("How many times each method runs."), .fallback = 5, .low = 1,
     .high = STK_MOST_SEEDS},
    {STK_FIELD(Effort, as_published, FLAG), .label = N_("As published"),
     .help = N_("Run the papers’ methods without Stoker’s additions.")},
};
static const StkRecordType effort_type = {"trials", sizeof(Effort), effort_fields,
                                          G_N_ELEMENTS(effort_fields)};

/* The widgets are borrowed. */
typedef struct {
    StkRecordForm *effort;
    GtkButton *choose_all;
    int n_methods;
    GtkCheckButton *ticks[]; /* in the order of stk_methods() */
} TrialsForm;

static gboolean all_are_chosen(const TrialsForm *form)
{
    for (int i = 0; i < form->n_methods; i++) {
        if (!gtk_check_button_get_active(form->ticks[i]))
            return FALSE;
    }
    return TRUE;
}

static void on_ticked(TrialsForm *form)
{
    gtk_button_set_label(form->choose_all,
                         all_are_chosen(form) ? _("Select _None") : _("Select _All"));
}

static void on_choose_all(TrialsForm *form)
{
    gboolean all = !all_are_chosen(form);

    for (int i = 0; i < form->n_methods; i++)
        gtk_check_button_set_active(form->ticks[i], all);
}

static GtkWidget *new_method_list(TrialsForm *form, const StkStudyDraft *draft)
{
    const StkTrialsParameters *parameters = draft->parameters;
    g_auto(GStrv) chosen = g_strsplit_set(parameters->methods, ", ", -1);

    form->choose_all = g_object_new(GTK_TYPE_BUTTON, "use-underline", TRUE, "valign",
                                    GTK_ALIGN_CENTER, "has-frame", FALSE, NULL);
    g_signal_connect_swapped(form->choose_all, "clicked", G_CALLBACK(on_choose_all), form);

    AdwPreferencesGroup *group = g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", _("Methods"),
                                              "header-suffix", form->choose_all, NULL);
    for (int i = 0; i < form->n_methods; i++) {
        const StkMethod *method = stk_methods()[i];
        g_autofree char *subtitle = stk_method_describe(method);
        gboolean is_chosen = !draft->is_repeat ? i == 0
                             : chosen[0] == NULL
                                 ? !method->proves_bound
                                 : g_strv_contains((const char *const *)chosen, method->name);
        form->ticks[i] = g_object_new(GTK_TYPE_CHECK_BUTTON, "valign", GTK_ALIGN_CENTER, "active",
                                      is_chosen, NULL);
        GtkWidget *row = g_object_new(ADW_TYPE_ACTION_ROW, "title", method->name, "subtitle",
                                      subtitle, "activatable-widget", form->ticks[i], NULL);
        adw_action_row_add_prefix(ADW_ACTION_ROW(row), GTK_WIDGET(form->ticks[i]));
        adw_preferences_group_add(group, row);
        g_signal_connect_swapped(form->ticks[i], "toggled", G_CALLBACK(on_ticked), form);
    }
    on_ticked(form);
    return GTK_WIDGET(group);
}

static GtkWidget *new_form(StkStudyDraft *draft)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 18);
    Effort effort = {{&effort_type}, effort_fields[0].fallback};
    int n_methods = 0;

    while (stk_methods()[n_methods] != NULL)
        n_methods++;
    if (draft->is_repeat) {
        effort.seeds = ((const StkTrialsParameters *)draft->parameters)->seeds;
        effort.as_published = strstr(draft->options->parameters, AS_PUBLISHED) != NULL;
    } else {
        draft->options->time_limit = USUAL_TIME_LIMIT;
    }

    TrialsForm *form = g_malloc0(sizeof *form + n_methods * sizeof(GtkCheckButton *));
    form->n_methods = n_methods;
    form->effort = STK_RECORD_FORM(stk_record_form_new(&effort_type, NULL));
    stk_record_form_set_record(form->effort, &effort);
    g_object_set_data_full(G_OBJECT(box), "form", form, g_free);
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(form->effort));
    gtk_box_append(GTK_BOX(box), new_method_list(form, draft));
    return box;
}

static gboolean read_form(GtkWidget *widget, StkStudyDraft *draft, GError **error)
{
    const TrialsForm *form = g_object_get_data(G_OBJECT(widget), "form");
    StkTrialsParameters *parameters = draft->parameters;
    g_autoptr(GString) names = g_string_new(NULL);
    gboolean has_paper = FALSE;

    if (!stk_record_form_finish_editing(form->effort))
        return FALSE;
    for (int i = 0; i < form->n_methods; i++) {
        if (!gtk_check_button_get_active(form->ticks[i]))
            continue;
        g_string_append_printf(names, "%s%s", names->len > 0 ? "," : "", stk_methods()[i]->name);
        has_paper |= !stk_methods()[i]->proves_bound;
    }
    if (names->len == 0) {
        g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
                            _("Choose at least one method."));
        return FALSE;
    }

    const Effort *effort = stk_record_form_get_record(form->effort);
    parameters->seeds = effort->seeds;
    stk_set_text(&parameters->methods, names->str);
    stk_set_text(&draft->options->method, "");
    stk_set_text(&draft->options->parameters,
                 effort->as_published && has_paper ? AS_PUBLISHED : "");
    return TRUE;
}

const StkStudyForms stk_trials_forms = {"trials", new_form, read_form};
