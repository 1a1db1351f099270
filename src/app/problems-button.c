#include "app/problems-button.h"

#include "app/state/shell.h"

#include <glib/gi18n-lib.h>

#define MOST_LISTED 50

struct _StkProblemsButton {
    AdwBin parent;

    GtkMenuButton *button;
    GtkWidget *icon;
    GtkLabel *label;
    GtkListBox *list;

    StkShell *shell; /* borrowed */
};

G_DEFINE_FINAL_TYPE(StkProblemsButton, stk_problems_button, ADW_TYPE_BIN)

static const GPtrArray *findings_of(StkProblemsButton *self)
{
    return stk_document_get_findings(stk_shell_get_document(self->shell));
}

static void show_severity(GtkWidget *icon, StkSeverity severity)
{
    gboolean is_error = severity == STK_SEVERITY_ERROR;
    gtk_image_set_from_icon_name(GTK_IMAGE(icon),
                                 is_error ? "dialog-error-symbolic" : "dialog-warning-symbolic");
    gtk_widget_set_css_classes(icon, (const char *[]){is_error ? "error" : "warning", NULL});
}

static void update_button(StkProblemsButton *self)
{
    guint n = findings_of(self)->len;
    gboolean has_error = stk_document_get_first_error(stk_shell_get_document(self->shell)) != NULL;
    g_autofree char *text =
        has_error
            ? g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%u problem", "%u problems", n), n)
            : g_strdup_printf(g_dngettext(GETTEXT_PACKAGE, "%u warning", "%u warnings", n), n);
    gtk_widget_set_visible(GTK_WIDGET(self), n > 0);
    gtk_label_set_text(self->label, text);
    gtk_accessible_update_property(GTK_ACCESSIBLE(self->button), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                   text, -1);
    show_severity(self->icon, has_error ? STK_SEVERITY_ERROR : STK_SEVERITY_WARNING);
}

static void add_row(StkProblemsButton *self, const StkFinding *finding, guint index)
{
    GtkWidget *icon =
        g_object_new(GTK_TYPE_IMAGE, "valign", GTK_ALIGN_START, "margin-top", 2, NULL);
    show_severity(icon, finding->severity);
    GtkWidget *texts = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    gtk_box_append(GTK_BOX(texts), g_object_new(GTK_TYPE_LABEL, "label", finding->message, "xalign",
                                                0.0, "wrap", TRUE, "wrap-mode",
                                                PANGO_WRAP_WORD_CHAR, "max-width-chars", 40, NULL));
    gtk_box_append(GTK_BOX(texts),
                   g_object_new(GTK_TYPE_LABEL, "label",
                                stk_page_title(stk_page_of_finding(finding)), "xalign", 0.0,
                                "css-classes", (const char *[]){"caption", "dim-label", NULL},
                                NULL));
    GtkWidget *box = g_object_new(GTK_TYPE_BOX, "spacing", 10, "css-classes",
                                  (const char *[]){"problem-row", NULL}, NULL);
    gtk_box_append(GTK_BOX(box), icon);
    gtk_box_append(GTK_BOX(box), texts);
    g_object_set_data(G_OBJECT(box), "finding", GUINT_TO_POINTER(index));
    gtk_list_box_append(self->list, box);
}

/* Errors first. */
static void on_shown(StkProblemsButton *self)
{
    for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(self->list, 0));)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    const GPtrArray *findings = findings_of(self);
    int listed = 0;
    for (int severity = STK_SEVERITY_ERROR; severity >= STK_SEVERITY_WARNING; severity--) {
        for (guint i = 0; i < findings->len && listed < MOST_LISTED; i++) {
            const StkFinding *finding = findings->pdata[i];
            if ((int)finding->severity == severity) {
                add_row(self, finding, i);
                listed++;
            }
        }
    }
}

static void on_row_activated(StkProblemsButton *self, GtkListBoxRow *row)
{
    guint index =
        GPOINTER_TO_UINT(g_object_get_data(G_OBJECT(gtk_list_box_row_get_child(row)), "finding"));
    gtk_menu_button_popdown(self->button);
    if (index < findings_of(self)->len)
        stk_shell_go_to_finding(self->shell, findings_of(self)->pdata[index]);
}

void stk_problems_button_attach(StkProblemsButton *self, StkShell *shell)
{
    self->shell = shell;
    g_signal_connect_object(stk_shell_get_document(shell), "changed", G_CALLBACK(update_button),
                            self, G_CONNECT_SWAPPED);
}

static void stk_problems_button_class_init(StkProblemsButtonClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, STK_UI("problems-button"));
    gtk_widget_class_bind_template_child(widget_class, StkProblemsButton, button);
    gtk_widget_class_bind_template_child(widget_class, StkProblemsButton, icon);
    gtk_widget_class_bind_template_child(widget_class, StkProblemsButton, label);
    gtk_widget_class_bind_template_child(widget_class, StkProblemsButton, list);
    gtk_widget_class_bind_template_callback(widget_class, on_shown);
    gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
}

static void stk_problems_button_init(StkProblemsButton *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
