#include "app/widgets/notice.h"

#define MOST_LINES 3

struct _StkNotice {
    GtkBox parent;
    GtkLabel *label;
};

G_DEFINE_FINAL_TYPE(StkNotice, stk_notice, GTK_TYPE_BOX)

static void stk_notice_class_init(StkNoticeClass *class)
{
}

static void stk_notice_init(StkNotice *self)
{
    self->label = g_object_new(GTK_TYPE_LABEL, "xalign", 0.0, "hexpand", TRUE, "wrap", TRUE,
                               "wrap-mode", PANGO_WRAP_WORD_CHAR, "lines", MOST_LINES, "ellipsize",
                               PANGO_ELLIPSIZE_END, NULL);
    gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->label));
    gtk_widget_add_css_class(GTK_WIDGET(self), "notice");
}

StkNotice *stk_notice_new(gboolean is_warning)
{
    StkNotice *self =
        g_object_new(STK_TYPE_NOTICE, "spacing", 10, "visible", FALSE, "hexpand", FALSE, NULL);

    gtk_widget_add_css_class(GTK_WIDGET(self), is_warning ? "warning-notice" : "plain-notice");
    gtk_box_prepend(
        GTK_BOX(self),
        g_object_new(GTK_TYPE_IMAGE, "icon-name",
                     is_warning ? "dialog-warning-symbolic" : "dialog-information-symbolic",
                     "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL));
    return self;
}

void stk_notice_set_text(StkNotice *self, const char *text)
{
    gtk_label_set_text(self->label, text ? text : "");
    gtk_widget_set_visible(GTK_WIDGET(self), text != NULL);
}

GtkButton *stk_notice_add_button(StkNotice *self, const char *label, const char *action)
{
    GtkWidget *button = gtk_button_new_with_mnemonic(label);

    gtk_widget_set_valign(button, GTK_ALIGN_CENTER);
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(button), action);
    gtk_box_append(GTK_BOX(self), button);
    return GTK_BUTTON(button);
}
