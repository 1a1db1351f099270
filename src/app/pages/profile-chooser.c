#include "app/pages/profile-chooser.h"

#include "app/edits/profile-edits.h"
#include "model/copied.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>

#define MOST_WITHOUT_SEARCH 6
#define LIST_CHARS 36

struct _StkProfileChooser {
    AdwBin parent;

    GtkMenuButton *button;
    GtkLabel *name;
    GtkEditable *search;
    GtkListBox *list;

    /* Borrowed. */
    StkShell *shell;
    StkDocument *document;
};

G_DEFINE_FINAL_TYPE(StkProfileChooser, stk_profile_chooser, ADW_TYPE_BIN)

/* What a row of the list knows. */
typedef struct {
    int index;
    gint64 start;
    char words[]; /* that a search looks in */
} Item;

static const Item *item_of(GtkListBoxRow *row)
{
    return g_object_get_data(G_OBJECT(row), "item");
}

static void show_current(StkProfileChooser *self)
{
    gtk_label_set_text(self->name, stk_profile_title(stk_document_get_profile(self->document)));
    gtk_widget_action_set_enabled(GTK_WIDGET(self), "profile.delete",
                                  stk_document_get_project(self->document)->profiles->len > 1);
}

static char *describe(const StkProject *project, const StkProfile *profile)
{
    g_autofree char *span = stk_profile_describe_span(profile);
    int n_runs = 0;

    for (guint i = 0; i < project->runs->len; i++) {
        const StkRun *run = ((const StkKeptRun *)project->runs->pdata[i])->run;
        n_runs +=
            g_str_equal(run->problem->input->profile->settings->name, profile->settings->name);
    }

    g_autofree char *runs =
        n_runs > 0
            ? g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%d run", "%d runs", n_runs), n_runs)
            : g_strdup(_("no run"));
    return g_strjoin(" · ", span, runs,
                     stk_profile_first_copied_lane(profile) >= 0 ? _("copied series") : NULL, NULL);
}

static GtkWidget *new_line(const char *text, const char *style)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "xalign", 0.0, "wrap", TRUE, "wrap-mode",
                        PANGO_WRAP_WORD_CHAR, "width-chars", LIST_CHARS, "max-width-chars",
                        LIST_CHARS, "css-classes", (const char *[]){style, NULL}, NULL);
}

static GtkListBoxRow *new_row(const StkProject *project, int index)
{
    const StkProfile *profile = project->profiles->pdata[index];
    g_autofree char *detail = describe(project, profile);
    g_autofree char *words = stk_profile_search_words(profile);
    GtkWidget *lines = gtk_box_new(GTK_ORIENTATION_VERTICAL, 1);
    GtkListBoxRow *row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", lines, NULL);
    Item *item = g_malloc(sizeof(Item) + strlen(words) + 1);

    item->index = index;
    item->start = stk_profile_timeline(profile).start;
    memcpy(item->words, words, strlen(words) + 1);
    g_object_set_data_full(G_OBJECT(row), "item", item, g_free);
    gtk_box_append(GTK_BOX(lines), new_line(stk_profile_title(profile), NULL));
    gtk_box_append(GTK_BOX(lines), new_line(detail, "figure-detail"));
    gtk_accessible_update_property(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   stk_profile_title(profile), -1);
    return row;
}

/* The latest dates first, since those are the ones in use. */
static int compare_rows(GtkListBoxRow *a, GtkListBoxRow *b, gpointer data)
{
    const Item *x = item_of(a), *y = item_of(b);

    return x->start != y->start ? (x->start < y->start) - (x->start > y->start)
                                : x->index - y->index;
}

static gboolean is_match(GtkListBoxRow *row, gpointer data)
{
    return g_str_match_string(gtk_editable_get_text(STK_PROFILE_CHOOSER(data)->search),
                              item_of(row)->words, TRUE);
}

static void on_shown(StkProfileChooser *self)
{
    const StkProject *project = stk_document_get_project(self->document);
    GtkListBoxRow *row;

    while ((row = gtk_list_box_get_row_at_index(self->list, 0)))
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    gtk_editable_set_text(self->search, "");
    gtk_widget_set_visible(GTK_WIDGET(self->search), project->profiles->len > MOST_WITHOUT_SEARCH);
    for (int i = 0; i < (int)project->profiles->len; i++) {
        row = new_row(project, i);
        gtk_list_box_append(self->list, GTK_WIDGET(row));
        if (i == stk_document_get_profile_index(self->document))
            gtk_list_box_select_row(self->list, row);
    }
}

static void close_list(StkProfileChooser *self)
{
    gtk_menu_button_popdown(self->button);
}

static void on_row_activated(StkProfileChooser *self, GtkListBoxRow *row)
{
    close_list(self);
    stk_document_set_profile_index(self->document, item_of(row)->index);
}

static void on_search_changed(StkProfileChooser *self)
{
    gtk_list_box_invalidate_filter(self->list);
}

static void on_search_activated(StkProfileChooser *self)
{
    GtkListBoxRow *row;

    for (int i = 0; (row = gtk_list_box_get_row_at_index(self->list, i)); i++) {
        if (is_match(row, self)) {
            on_row_activated(self, row);
            return;
        }
    }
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
    gtk_widget_class_bind_template_child(widget_class, StkProfileChooser, button);
    gtk_widget_class_bind_template_child(widget_class, StkProfileChooser, name);
    gtk_widget_class_bind_template_child(widget_class, StkProfileChooser, search);
    gtk_widget_class_bind_template_child(widget_class, StkProfileChooser, list);
    gtk_widget_class_bind_template_callback(widget_class, on_shown);
    gtk_widget_class_bind_template_callback(widget_class, close_list);
    gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_search_activated);
}

static void stk_profile_chooser_init(StkProfileChooser *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_list_box_set_sort_func(self->list, compare_rows, NULL, NULL);
    gtk_list_box_set_filter_func(self->list, is_match, self, NULL);
}

GtkWidget *stk_profile_chooser_new(StkShell *shell)
{
    StkProfileChooser *self = g_object_new(STK_TYPE_PROFILE_CHOOSER, NULL);
    self->shell = shell;
    self->document = stk_shell_get_document(shell);
    g_signal_connect_object(self->document, "changed", G_CALLBACK(show_current), self,
                            G_CONNECT_SWAPPED);
    show_current(self);
    return GTK_WIDGET(self);
}
