/* Toasts and error dialogs, which pages ask for through actions. */
#include "app/widgets/save-dialog.h"
#include "app/window-private.h"

void stk_window_dismiss_undo_toast(StkWindow *self)
{
    AdwToast *toast = self->undo_toast;
    g_clear_weak_pointer(&self->undo_toast);
    if (toast)
        adw_toast_dismiss(toast);
}

static void on_undo_toast_dismissed(AdwToast *toast, StkWindow *self)
{
    if (self->undo_toast == toast)
        g_clear_weak_pointer(&self->undo_toast);
}

static void toast_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    StkWindow *self = STK_WINDOW(widget);
    const char *text = NULL, *button = NULL, *action = NULL;
    g_variant_get(parameter, "(&s&s&s)", &text, &button, &action);
    g_autofree char *markup = g_markup_escape_text(text, -1);
    AdwToast *toast = adw_toast_new(markup);
    if (*action) {
        adw_toast_set_button_label(toast, button);
        adw_toast_set_detailed_action_name(toast, action);
    }
    if (g_str_equal(action, "win.undo")) {
        stk_window_dismiss_undo_toast(self);
        adw_toast_set_priority(toast, ADW_TOAST_PRIORITY_HIGH);
        g_set_weak_pointer(&self->undo_toast, toast);
        g_signal_connect_object(toast, "dismissed", G_CALLBACK(on_undo_toast_dismissed), self, 0);
    }
    adw_toast_overlay_add_toast(self->toasts, toast);
}

static void show_error_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    const char *heading = NULL, *body = NULL;
    g_variant_get(parameter, "(&s&s)", &heading, &body);
    stk_announce_failure(widget, heading, body);
}

static void show_uri_action(GtkWidget *widget, const char *name, GVariant *parameter)
{
    gtk_show_uri(GTK_WINDOW(widget), g_variant_get_string(parameter, NULL), GDK_CURRENT_TIME);
}

void stk_window_install_message_actions(GtkWidgetClass *class)
{
    gtk_widget_class_install_action(class, "win.toast", "(sss)", toast_action);
    gtk_widget_class_install_action(class, "win.show-error", "(ss)", show_error_action);
    gtk_widget_class_install_action(class, "win.show-uri", "s", show_uri_action);
}
