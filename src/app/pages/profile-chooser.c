#include "app/pages/profile-chooser.h"

#include "app/edits/profile-edits.h"
#include "app/pages/page.h"
#include "app/widgets/choosers.h"

#include <glib/gi18n-lib.h>

struct _StkProfileChooser {
    AdwBin parent;

    GtkDropDown *drop_down;

    /* Borrowed. */
    StkShell *shell;
    StkDocument *document;

    gboolean showing;
};

G_DEFINE_FINAL_TYPE(StkProfileChooser, stk_profile_chooser, ADW_TYPE_BIN)

static void show_profiles(StkProfileChooser *self)
{
    const GPtrArray *profiles = stk_document_get_project(self->document)->profiles;
    g_autofree const char **names = g_new0(const char *, profiles->len + 1);
    for (guint i = 0; i < profiles->len; i++) {
        const char *name = ((StkProfile *)profiles->pdata[i])->settings->name;
        names[i] = *name ? name : _("Unnamed profile");
    }
    self->showing = TRUE;
    stk_drop_down_show(self->drop_down, names, stk_document_get_profile_index(self->document));
    self->showing = FALSE;
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "profile.delete", profiles->len > 1);
}

static void on_selected(StkProfileChooser *self)
{
    if (self->document && !self->showing)
        stk_document_set_profile_index(self->document,
                                       (int)gtk_drop_down_get_selected(self->drop_down));
}

static void rename_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    char column[] = "profile";
    stk_shell_go_to_finding(STK_PROFILE_CHOOSER(widget)->shell,
                            &(StkFinding){.table = "settings", .column = column});
}

static void new_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkDocument *document = STK_PROFILE_CHOOSER(widget)->document;
    StkProject *project = stk_document_begin(document, _("New Profile"));
    stk_project_add_profile_like(project, stk_document_get_profile_index(document),
                                 _("New profile"));
    stk_document_commit_to_profile(document, (int)project->profiles->len - 1);
    rename_action(widget, name, parameter);
}

static void duplicate_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkDocument *document = STK_PROFILE_CHOOSER(widget)->document;
    StkProject *project = stk_document_begin(document, _("Duplicate Profile"));
    StkProfile *copy = stk_profile_copy(stk_document_draft_profile(document));
    g_autofree char *wish = g_strdup_printf(_("%s (copy)"), copy->settings->name);
    g_autofree char *free_name = stk_project_free_profile_name(project, wish);
    stk_set_text(&copy->settings->name, free_name);
    g_ptr_array_add(project->profiles, copy);
    stk_document_commit_to_profile(document, (int)project->profiles->len - 1);
}

static void delete_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkProfileChooser *self = STK_PROFILE_CHOOSER(widget);
    int index = stk_document_get_profile_index(self->document);
    g_autofree char *news = g_strdup_printf(
        _("“%s” deleted"), stk_document_get_profile(self->document)->settings->name);
    g_ptr_array_remove_index(stk_document_begin(self->document, _("Delete Profile"))->profiles,
                             index);
    stk_document_commit_to_profile(self->document, MAX(index - 1, 0));
    stk_shell_toast_with_undo(self->shell, news);
}

static void stk_profile_chooser_class_init(StkProfileChooserClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_install_action(widget_class, "profile.new", NULL, new_action);
    gtk_widget_class_install_action(widget_class, "profile.duplicate", NULL, duplicate_action);
    gtk_widget_class_install_action(widget_class, "profile.rename", NULL, rename_action);
    gtk_widget_class_install_action(widget_class, "profile.delete", NULL, delete_action);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("profile-chooser"));
    gtk_widget_class_bind_template_child(widget_class, StkProfileChooser, drop_down);
    gtk_widget_class_bind_template_callback(widget_class, on_selected);
}

static void stk_profile_chooser_init(StkProfileChooser *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_drop_down_prepare(self->drop_down, 22);
}

GtkWidget *stk_profile_chooser_new(StkShell *shell)
{
    StkProfileChooser *self = g_object_new(STK_TYPE_PROFILE_CHOOSER, NULL);
    self->shell = shell;
    self->document = stk_shell_get_document(shell);
    g_signal_connect_object(self->document, "changed", G_CALLBACK(show_profiles), self,
                            G_CONNECT_SWAPPED);
    show_profiles(self);
    return GTK_WIDGET(self);
}
