/* The window's frame: header bar, undo and closing. */
#include "app/edits/profile-edits.h"
#include "app/pages/page.h"
#include "app/problems-button.h"
#include "app/state/preferences.h"
#include "app/welcome-page.h"
#include "app/window-private.h"
#include "model/timeline.h"

#include <glib/gi18n-lib.h>

#define RECOVERY_DELAY_MS 2000

G_DEFINE_FINAL_TYPE(StkWindow, stk_window, ADW_TYPE_APPLICATION_WINDOW)

StkDocument *stk_window_get_document(StkWindow *self)
{
    return self->document;
}

StkShell *stk_window_get_shell(StkWindow *self)
{
    return self->shell;
}

GSettings *stk_window_get_settings(StkWindow *self)
{
    return self->settings;
}

gboolean stk_window_has_project(StkWindow *self)
{
    return g_strcmp0(gtk_stack_get_visible_child_name(self->screens), "project") == 0;
}

/* A name that only gives the first day would repeat the span. */
static char *describe_profile(const StkProfile *profile)
{
    const char *name = profile->settings->name;
    g_autofree char *span = stk_profile_describe_span(profile);
    g_autofree char *dated_name = stk_profile_dated_name(profile);

    if (!*name || g_strcmp0(name, dated_name) == 0)
        return g_steal_pointer(&span);
    return g_strconcat(name, " · ", span, NULL);
}

static void update_title(StkWindow *self)
{
    const char *name = stk_document_get_name(self->document);
    g_autofree char *title =
        g_strconcat(stk_document_is_dirty(self->document) ? "• " : "", name, NULL);
    g_autofree char *subtitle = describe_profile(stk_document_get_profile(self->document));
    g_autofree char *outer = g_strdup_printf("%s – Stoker", title);
    adw_window_title_set_title(self->title, title);
    adw_window_title_set_subtitle(self->title, subtitle);
    gtk_window_set_title(GTK_WINDOW(self), stk_window_has_project(self) ? outer : "Stoker");
}

static void update_actions(StkWindow *self)
{
    const char *const need_project[] = {
        "win.save",          "win.save-as",      "win.close-project", "win.export-workbook",
        "win.export-folder", "win.export-pypsa", "win.paste",         "win.search",
        "win.page",          "win.add-to-system"};
    GtkWidget *widget = GTK_WIDGET(self);
    gboolean open = stk_window_has_project(self);
    for (size_t i = 0; i < G_N_ELEMENTS(need_project); i++)
        gtk_widget_action_set_enabled(widget, need_project[i], open);

    const char *undo = stk_document_get_undo_label(self->document);
    const char *redo = stk_document_get_redo_label(self->document);
    g_autofree char *undo_tip = undo ? g_strdup_printf(_("Undo “%s”"), undo) : g_strdup(_("Undo"));
    g_autofree char *redo_tip = redo ? g_strdup_printf(_("Redo “%s”"), redo) : g_strdup(_("Redo"));
    gtk_widget_action_set_enabled(widget, "win.undo", open && undo);
    gtk_widget_action_set_enabled(widget, "win.redo", open && redo);
    gtk_widget_set_tooltip_text(self->undo, undo_tip);
    gtk_widget_set_tooltip_text(self->redo, redo_tip);
}

static void on_document_changed(StkWindow *self)
{
    /* Its button would now undo something else. */
    stk_window_dismiss_undo_toast(self);
    update_title(self);
    update_actions(self);
    stk_window_update_sidebar(self);
}

void stk_window_show_screen(StkWindow *self, const char *name)
{
    gtk_stack_set_visible_child_name(self->screens, name);
    gtk_spinner_set_spinning(self->spinner, g_str_equal(name, "opening"));
    on_document_changed(self);
}

gboolean stk_window_finish_typing(StkWindow *self)
{
    GtkWidget *focus = gtk_window_get_focus(GTK_WINDOW(self));
    if (!GTK_IS_TEXT(focus) || !gtk_widget_get_ancestor(focus, STK_TYPE_EDIT_PAGE))
        return TRUE;
    GtkWidget *sheet = gtk_widget_get_ancestor(focus, STK_TYPE_SHEET);
    GtkWidget *form = gtk_widget_get_ancestor(focus, STK_TYPE_RECORD_FORM);
    if (sheet)
        return stk_sheet_finish_editing(STK_SHEET(sheet));
    if (form)
        return stk_record_form_finish_editing(STK_RECORD_FORM(form));
    g_signal_emit_by_name(focus, "activate");
    return TRUE;
}

/* A shortcut for running must see the value that is being typed, and needs a project. */
static gboolean on_key_pressed(StkWindow *self, guint key, guint code, GdkModifierType state)
{
    GtkApplication *application = gtk_window_get_application(GTK_WINDOW(self));
    g_autofree char *name =
        gtk_accelerator_name(key, state & gtk_accelerator_get_default_mod_mask());
    if (!application || !gtk_accelerator_parse(name, NULL, NULL))
        return FALSE;
    g_auto(GStrv) actions = gtk_application_get_actions_for_accel(application, name);
    if (!actions[0] || !g_str_has_prefix(actions[0], "runs.") ||
        g_str_equal(actions[0], "runs.stop"))
        return FALSE;
    return !stk_window_has_project(self) || !stk_window_finish_typing(self);
}

static void undo_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkWindow *self = STK_WINDOW(widget);
    /* What is being typed is the latest edit. */
    stk_window_finish_typing(self);
    if (g_str_equal(name, "win.undo"))
        stk_document_undo(self->document);
    else
        stk_document_redo(self->document);
    int page = stk_document_get_place(self->document);
    if (page != (int)stk_window_get_page(self))
        gtk_widget_activate_action(widget, "win.page", "i", page);
}

static void hide_changed_bar(StkWindow *self)
{
    gtk_info_bar_set_revealed(self->changed_bar, FALSE);
}

static void on_recovery_failed(StkWindow *self, const char *why)
{
    g_autofree char *text =
        g_strdup_printf(_("Unsaved changes are not safe from a crash. %s"), why);
    stk_shell_toast(self->shell, text);
}

static void close_now(StkWindow *self, const char *argument)
{
    int width = 0, height = 0;
    gtk_window_get_default_size(GTK_WINDOW(self), &width, &height);
    g_settings_set(self->settings, "window-size", "(ii)", width, height);
    g_settings_set_boolean(self->settings, "window-maximized",
                           gtk_window_is_maximized(GTK_WINDOW(self)));
    gtk_window_destroy(GTK_WINDOW(self));
}

static gboolean stk_window_close_request(GtkWindow *window)
{
    stk_window_guard_changes(STK_WINDOW(window), close_now, NULL);
    return TRUE;
}

static void stk_window_size_allocate(GtkWidget *widget, int width, int height, int baseline)
{
    GTK_WIDGET_CLASS(stk_window_parent_class)->size_allocate(widget, width, height, baseline);
    stk_window_follow_width(STK_WINDOW(widget), width);
}

/* Dialogs and threads may hold the window for a while after it is destroyed. */
static void stk_window_unrealize(GtkWidget *widget)
{
    StkWindow *self = STK_WINDOW(widget);
    g_cancellable_cancel(self->closing);
    stk_run_actions_shut_down(self->runs);
    stk_recovery_discard(self->recovery);
    GTK_WIDGET_CLASS(stk_window_parent_class)->unrealize(widget);
}

static void stk_window_dispose(GObject *object)
{
    StkWindow *self = STK_WINDOW(object);
    if (self->runs) {
        stk_document_remember_left_off(self->document);
        stk_run_actions_shut_down(self->runs);
    }
    g_signal_handlers_disconnect_by_data(self->document, self);
    g_clear_weak_pointer(&self->undo_toast);
    g_clear_object(&self->runs);
    g_clear_object(&self->monitor);
    G_OBJECT_CLASS(stk_window_parent_class)->dispose(object);
}

static void stk_window_finalize(GObject *object)
{
    StkWindow *self = STK_WINDOW(object);
    g_object_unref(self->recovery);
    g_object_unref(self->document);
    g_object_unref(self->settings);
    g_object_unref(self->closing);
    G_OBJECT_CLASS(stk_window_parent_class)->finalize(object);
}

static void install_undo_actions(GtkWidgetClass *class)
{
    gtk_widget_class_install_action(class, "win.undo", NULL, undo_action);
    gtk_widget_class_install_action(class, "win.redo", NULL, undo_action);
    gtk_widget_class_add_binding_action(class, GDK_KEY_z, GDK_CONTROL_MASK, "win.undo", NULL);
    gtk_widget_class_add_binding_action(class, GDK_KEY_z, GDK_CONTROL_MASK | GDK_SHIFT_MASK,
                                        "win.redo", NULL);
    gtk_widget_class_add_binding_action(class, GDK_KEY_y, GDK_CONTROL_MASK, "win.redo", NULL);
}

static void stk_window_class_init(StkWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    G_OBJECT_CLASS(class)->dispose = stk_window_dispose;
    G_OBJECT_CLASS(class)->finalize = stk_window_finalize;
    widget_class->size_allocate = stk_window_size_allocate;
    widget_class->unrealize = stk_window_unrealize;
    GTK_WINDOW_CLASS(class)->close_request = stk_window_close_request;

    install_undo_actions(widget_class);
    stk_window_install_message_actions(widget_class);
    stk_window_install_page_actions(widget_class);
    stk_window_install_open_actions(widget_class);
    stk_window_install_save_actions(widget_class);
    stk_window_install_import_actions(widget_class);

    g_type_ensure(STK_TYPE_PROBLEMS_BUTTON);
    g_type_ensure(STK_TYPE_WELCOME_PAGE);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("window"));
    gtk_widget_class_bind_template_child(widget_class, StkWindow, toasts);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, screens);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, pages);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, welcome);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, problems);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, undo);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, redo);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, spinner);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, sidebar);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, flap);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, folded_badge);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, header);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, title);
    gtk_widget_class_bind_template_child(widget_class, StkWindow, changed_bar);
    gtk_widget_class_bind_template_callback(widget_class, hide_changed_bar);
}

static void restore_size(StkWindow *self)
{
    int width = 0, height = 0;
    g_settings_get(self->settings, "window-size", "(ii)", &width, &height);
    gtk_window_set_default_size(GTK_WINDOW(self), width, height);
    if (g_settings_get_boolean(self->settings, "window-maximized"))
        gtk_window_maximize(GTK_WINDOW(self));
}

static void stk_window_init(StkWindow *self)
{
    self->document = stk_document_new();
    self->settings = stk_preferences_new();
    self->shell = stk_shell_new(GTK_WINDOW(self), self->document, self->settings);
    self->recovery = stk_recovery_new(self->document, RECOVERY_DELAY_MS);
    self->closing = g_cancellable_new();
    gtk_widget_init_template(GTK_WIDGET(self));
    restore_size(self);
    g_signal_connect_swapped(self->document, "changed", G_CALLBACK(on_document_changed), self);
    g_signal_connect_swapped(self->document, "replaced", G_CALLBACK(stk_window_watch_file), self);
    g_signal_connect_object(self->recovery, "failed", G_CALLBACK(on_recovery_failed), self,
                            G_CONNECT_SWAPPED);
}

StkWindow *stk_window_new(GtkApplication *application)
{
    StkWindow *self = g_object_new(STK_TYPE_WINDOW, "application", application, NULL);
    self->runs = stk_run_actions_new(self->shell);
    adw_header_bar_pack_end(self->header, stk_run_actions_get_export_button(self->runs));
    adw_header_bar_pack_end(self->header, stk_run_actions_get_run_button(self->runs));
    stk_welcome_page_attach(STK_WELCOME_PAGE(self->welcome), self->settings);
    stk_problems_button_attach(STK_PROBLEMS_BUTTON(self->problems), self->shell);
    stk_window_add_pages(self);
    stk_window_accept_drops(self);
    stk_window_show_screen(self, "welcome");

    GtkEventController *keys = gtk_event_controller_key_new();
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key_pressed), self);
    gtk_widget_add_controller(GTK_WIDGET(self), keys);
    return self;
}
