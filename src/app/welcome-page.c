#include "app/welcome-page.h"

#include "app/state/preferences.h"
#include "app/state/recovery.h"
#include "app/state/shell.h"
#include "io/examples.h"

#include <glib/gi18n-lib.h>

#define EXAMPLES_IN_SIGHT 4
#define ALWAYS_WHOLE 10 /* characters */

struct _StkWelcomePage {
    AdwBin parent;

    GtkWidget *unsaved_group;
    GtkListBox *unsaved, *recent, *examples;

    GSettings *settings;
};

G_DEFINE_FINAL_TYPE(StkWelcomePage, stk_welcome_page, ADW_TYPE_BIN)

static void empty_list(GtkListBox *list)
{
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0));)
        gtk_list_box_remove(list, GTK_WIDGET(row));
}

/* GTK warns about a label that may be cut short but is narrower than the ellipsis. */
static int most_lines(const char *text, int lines)
{
    return g_utf8_strlen(text, -1) > ALWAYS_WHOLE ? lines : 0;
}

/* Both texts are plain. */
static AdwActionRow *row_new(const char *title, const char *subtitle)
{
    g_autofree char *title_markup = g_markup_escape_text(title, -1);
    g_autofree char *subtitle_markup = g_markup_escape_text(subtitle, -1);
    return g_object_new(ADW_TYPE_ACTION_ROW, "title", title_markup, "subtitle", subtitle_markup,
                        "title-lines", most_lines(title, 1), "subtitle-lines",
                        most_lines(subtitle, 2), NULL);
}

static void set_action(gpointer widget, const char *action, GVariant *target)
{
    gtk_actionable_set_action_target_value(widget, target);
    gtk_actionable_set_action_name(widget, action);
    if (GTK_IS_LIST_BOX_ROW(widget))
        gtk_list_box_row_set_activatable(widget, TRUE);
}

static GtkWidget *add_icon_button(AdwActionRow *row, const char *icon, const char *tooltip)
{
    GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", tooltip,
                                     "valign", GTK_ALIGN_CENTER, "has-frame", FALSE, NULL);
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_LABEL, tooltip,
                                   -1);
    adw_action_row_add_suffix(row, button);
    return button;
}

static char *folder_for_showing(const char *path)
{
    g_autofree char *folder = g_path_get_dirname(path);
    const char *home = g_get_home_dir();
    size_t length = strlen(home);
    gboolean at_home =
        length > 1 && g_str_has_prefix(folder, home) && (folder[length] == '/' || !folder[length]);
    g_autofree char *shown = at_home ? g_strconcat("~", folder + length, NULL) : g_strdup(folder);
    return g_filename_display_name(shown);
}

static void show_recent(StkWelcomePage *self)
{
    g_auto(GStrv) paths = stk_preferences_get_recent(self->settings);
    empty_list(self->recent);
    for (int i = 0; paths[i]; i++) {
        g_autofree char *name = g_filename_display_basename(paths[i]);
        g_autofree char *folder = folder_for_showing(paths[i]);
        AdwActionRow *row = row_new(name, folder);
        set_action(row, "win.open-path", g_variant_new_bytestring(paths[i]));
        set_action(add_icon_button(row, "window-close-symbolic", _("Remove from the List")),
                   "welcome.forget", g_variant_new_bytestring(paths[i]));
        gtk_list_box_append(self->recent, GTK_WIDGET(row));
    }
}

static void show_unsaved(StkWelcomePage *self)
{
    g_autoptr(GPtrArray) leftovers = stk_leftovers_list();
    empty_list(self->unsaved);
    gtk_widget_set_visible(self->unsaved_group, leftovers->len > 0);
    for (guint i = 0; i < leftovers->len; i++) {
        const StkLeftover *leftover = leftovers->pdata[i];
        g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(leftover->time);
        /* Translators: a time, in the codes of g_date_time_format(). xgettext:no-c-format */
        g_autofree char *when = g_date_time_format(time, _("%a %-d %b %H:%M"));
        AdwActionRow *row = row_new(leftover->name, when);
        GtkWidget *recover =
            g_object_new(GTK_TYPE_BUTTON, "label", _("Recover"), "valign", GTK_ALIGN_CENTER, NULL);
        set_action(recover, "win.recover", g_variant_new_string(leftover->id));
        adw_action_row_add_suffix(row, recover);
        set_action(add_icon_button(row, "user-trash-symbolic", _("Discard These Changes")),
                   "welcome.discard", g_variant_new_string(leftover->id));
        gtk_list_box_append(self->unsaved, GTK_WIDGET(row));
    }
}

static void add_examples(StkWelcomePage *self)
{
    AdwExpanderRow *more = NULL;
    const StkExample *examples = stk_examples();
    for (int i = 0; examples[i].name; i++) {
        AdwActionRow *row = row_new(_(examples[i].title), _(examples[i].description));
        set_action(row, "win.open-example", g_variant_new_string(examples[i].name));
        if (i == EXAMPLES_IN_SIGHT && examples[i + 1].name) {
            more = g_object_new(ADW_TYPE_EXPANDER_ROW, "title", _("More Examples"), NULL);
            gtk_list_box_append(self->examples, GTK_WIDGET(more));
        }
        if (more)
            adw_expander_row_add_row(more, GTK_WIDGET(row));
        else
            gtk_list_box_append(self->examples, GTK_WIDGET(row));
    }
}

static void forget_action(GtkWidget *widget, const char *name, GVariant *path)
{
    stk_preferences_remove_recent(STK_WELCOME_PAGE(widget)->settings,
                                  g_variant_get_bytestring(path));
}

static void on_discard(AdwMessageDialog *dialog, const char *response, StkWelcomePage *self)
{
    stk_leftover_remove(g_object_get_data(G_OBJECT(dialog), "id"));
    show_unsaved(self);
}

static void discard_action(GtkWidget *widget, const char *name, GVariant *id)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(
        adw_message_dialog_new(GTK_WINDOW(gtk_widget_get_root(widget)), _("Discard These Changes?"),
                               _("They cannot be recovered afterwards.")));
    adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "discard", _("_Discard"), NULL);
    adw_message_dialog_set_response_appearance(dialog, "discard", ADW_RESPONSE_DESTRUCTIVE);
    adw_message_dialog_set_default_response(dialog, "discard");
    g_object_set_data_full(G_OBJECT(dialog), "id", g_variant_dup_string(id, NULL), g_free);
    g_signal_connect_object(dialog, "response::discard", G_CALLBACK(on_discard), widget, 0);
    gtk_window_present(GTK_WINDOW(dialog));
}

void stk_welcome_page_attach(StkWelcomePage *self, GSettings *settings)
{
    self->settings = g_object_ref(settings);
    g_signal_connect_object(settings, "changed::recent-files", G_CALLBACK(show_recent), self,
                            G_CONNECT_SWAPPED);
    g_signal_connect(self, "map", G_CALLBACK(show_unsaved), NULL);
    show_recent(self);
}

static void stk_welcome_page_finalize(GObject *object)
{
    g_clear_object(&STK_WELCOME_PAGE(object)->settings);
    G_OBJECT_CLASS(stk_welcome_page_parent_class)->finalize(object);
}

static void stk_welcome_page_class_init(StkWelcomePageClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->finalize = stk_welcome_page_finalize;
    gtk_widget_class_install_action(widget_class, "welcome.forget", "ay", forget_action);
    gtk_widget_class_install_action(widget_class, "welcome.discard", "s", discard_action);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("welcome-page"));
    gtk_widget_class_bind_template_child(widget_class, StkWelcomePage, unsaved_group);
    gtk_widget_class_bind_template_child(widget_class, StkWelcomePage, unsaved);
    gtk_widget_class_bind_template_child(widget_class, StkWelcomePage, recent);
    gtk_widget_class_bind_template_child(widget_class, StkWelcomePage, examples);
}

static void stk_welcome_page_init(StkWelcomePage *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    gtk_list_box_set_placeholder(
        self->recent, g_object_new(GTK_TYPE_LABEL, "label",
                                   _("Projects that you open or save are listed here. You can also "
                                     "drop a file on this window."),
                                   "wrap", TRUE, "justify", GTK_JUSTIFY_CENTER, "css-classes",
                                   (const char *[]){"dim-label", "placeholder", NULL}, NULL));
    add_examples(self);
}
