#include "app/widgets/dialogs.h"

#include "app/widgets/record-form.h"
#include "app/widgets/sheet.h"

#include <adwaita.h>

#define LEAST_HEADING_WIDTH 100

static GtkWidget *find_action_button(GtkWidget *root)
{
    GQueue open = G_QUEUE_INIT;
    GtkWidget *widget = root;

    for (; widget; widget = g_queue_pop_head(&open)) {
        if (GTK_IS_BUTTON(widget) && (gtk_widget_has_css_class(widget, "suggested-action") ||
                                      gtk_widget_has_css_class(widget, "suggested") ||
                                      gtk_widget_has_css_class(widget, "destructive")))
            break;
        for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
             child = gtk_widget_get_next_sibling(child))
            if (gtk_widget_get_visible(child))
                g_queue_push_tail(&open, child);
    }
    g_queue_clear(&open);
    return widget;
}

/* NULL if the window is no modal dialog, or is one of GTK's own. */
static GtkWidget *confirming_button(GtkWindow *dialog)
{
    if (!gtk_window_get_modal(dialog) || GTK_IS_DIALOG(dialog))
        return NULL;
    GtkWidget *button = gtk_window_get_default_widget(dialog);
    return button ? button : find_action_button(GTK_WIDGET(dialog));
}

static gboolean keeps_enter(GtkWidget *focus)
{
    GtkWidget *sheet = gtk_widget_get_ancestor(focus, STK_TYPE_SHEET);

    return !GTK_IS_WINDOW(gtk_widget_get_native(focus)) || GTK_IS_TEXT_VIEW(focus) ||
           (GTK_IS_BUTTON(focus) && !GTK_IS_TOGGLE_BUTTON(focus)) || (sheet && GTK_IS_TEXT(focus));
}

/* FALSE if what was typed is refused. */
static gboolean take_typed(GtkWidget *focus)
{
    GtkWidget *form = gtk_widget_get_ancestor(focus, STK_TYPE_RECORD_FORM);
    GtkWidget *spin = gtk_widget_get_ancestor(focus, GTK_TYPE_SPIN_BUTTON);

    if (spin)
        gtk_spin_button_update(GTK_SPIN_BUTTON(spin));
    return !form || stk_record_form_finish_editing(STK_RECORD_FORM(form));
}

static gboolean on_key_pressed(GtkWindow *dialog, guint key, guint code, GdkModifierType state)
{
    if (key != GDK_KEY_Return && key != GDK_KEY_KP_Enter && key != GDK_KEY_ISO_Enter)
        return GDK_EVENT_PROPAGATE;

    GtkWidget *focus = gtk_window_get_focus(dialog), *button = confirming_button(dialog);
    if (!button || (focus && keeps_enter(focus) && !(state & GDK_CONTROL_MASK)))
        return GDK_EVENT_PROPAGATE;
    if (focus && !take_typed(focus))
        return GDK_EVENT_STOP;
    if (!gtk_widget_is_sensitive(button))
        return GDK_EVENT_PROPAGATE;
    g_signal_emit_by_name(button, "clicked");
    return GDK_EVENT_STOP;
}

static void fit_parent(GtkWindow *dialog)
{
    GtkWidget *parent = GTK_WIDGET(gtk_window_get_transient_for(dialog));
    int width = 0, height = 0;

    if (!parent || gtk_widget_get_width(parent) == 0)
        return;
    gtk_window_get_default_size(dialog, &width, &height);
    gtk_window_set_default_size(dialog, MIN(width, gtk_widget_get_width(parent)),
                                MIN(height, gtk_widget_get_height(parent)));
}

/* GTK puts the first focus on Cancel, where Enter would close the dialog. */
static void move_focus_off_cancel(GtkWindow *dialog, GParamSpec *pspec, gpointer data)
{
    GtkWidget *focus = gtk_window_get_focus(dialog), *button = confirming_button(dialog);

    if (!gtk_window_is_active(dialog))
        return;
    g_signal_handlers_disconnect_by_func(dialog, move_focus_off_cancel, NULL);
    if (button && focus && GTK_IS_BUTTON(focus) && !GTK_IS_TOGGLE_BUTTON(focus) &&
        !gtk_widget_grab_focus(button))
        gtk_window_set_focus(dialog, NULL);
}

/* Newer libadwaita measures a message dialog's large heading at the least width of the small one
 * that stands in for it, and GTK warns each time. Giving both one least width ends that. */
static void let_heading_shrink(GtkWidget *dialog, GParamSpec *pspec, gpointer data)
{
    if (!ADW_IS_MESSAGE_DIALOG(dialog))
        return;
    GType type = ADW_TYPE_MESSAGE_DIALOG;
    GObject *large = gtk_widget_get_template_child(dialog, type, "heading_label");
    GObject *small = gtk_widget_get_template_child(dialog, type, "heading_label_small");

    if (!GTK_IS_LABEL(large) || !GTK_IS_LABEL(small) || gtk_label_get_wrap(GTK_LABEL(large)))
        return;
    gtk_label_set_ellipsize(GTK_LABEL(large), PANGO_ELLIPSIZE_END);
    gtk_widget_set_size_request(GTK_WIDGET(large), LEAST_HEADING_WIDTH, -1);
    gtk_widget_set_size_request(GTK_WIDGET(small), LEAST_HEADING_WIDTH, -1);
}

static void on_toplevels_changed(GListModel *toplevels, guint position, guint removed, guint added)
{
    for (guint i = position; i < position + added; i++) {
        g_autoptr(GtkWindow) window = g_list_model_get_item(toplevels, i);
        GtkEventController *keys = gtk_event_controller_key_new();

        gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
        g_signal_connect_swapped(keys, "key-pressed", G_CALLBACK(on_key_pressed), window);
        gtk_widget_add_controller(GTK_WIDGET(window), keys);
        g_signal_connect(window, "notify::transient-for", G_CALLBACK(fit_parent), NULL);
        g_signal_connect(window, "notify::heading", G_CALLBACK(let_heading_shrink), NULL);
        g_signal_connect(window, "notify::is-active", G_CALLBACK(move_focus_off_cancel), NULL);
    }
}

void stk_dialogs_install_manners(void)
{
    g_signal_connect(gtk_window_get_toplevels(), "items-changed", G_CALLBACK(on_toplevels_changed),
                     NULL);
}
