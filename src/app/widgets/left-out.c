#include "app/widgets/left-out.h"

#include "io/peers/common/omissions.h"

#include <glib/gi18n-lib.h>

static GtkWidget *label_new(const char *text)
{
    return g_object_new(GTK_TYPE_LABEL, "label", text, "wrap", TRUE, "wrap-mode",
                        PANGO_WRAP_WORD_CHAR, "xalign", 0.0, "max-width-chars", 48, NULL);
}

static void add_item(GtkListBox *list, const char *text)
{
    GtkWidget *label = label_new(text);

    g_object_set(label, "margin-top", 9, "margin-bottom", 9, "margin-start", 12, "margin-end", 12,
                 NULL);
    gtk_list_box_append(
        list, g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", label, "activatable", FALSE, NULL));
}

GtkWidget *stk_left_out_list_new(const char *text)
{
    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 9), *list = NULL;
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);

    for (char **line = lines; *line; line++) {
        if (!g_str_has_prefix(*line, STK_OMISSION_BULLET)) {
            GtkWidget *heading = label_new(*line);
            gtk_widget_add_css_class(heading, "heading");
            gtk_widget_set_margin_top(heading, list ? 9 : 0);
            gtk_box_append(GTK_BOX(box), heading);
            list = NULL;
            continue;
        }
        if (!list) {
            list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);
            gtk_widget_add_css_class(list, "boxed-list");
            gtk_box_append(GTK_BOX(box), list);
        }
        add_item(GTK_LIST_BOX(list), *line + strlen(STK_OMISSION_BULLET));
    }
    return box;
}

void stk_left_out_present(GtkWindow *window, const char *heading, const char *body,
                          const char *text)
{
    AdwMessageDialog *dialog = ADW_MESSAGE_DIALOG(adw_message_dialog_new(window, heading, body));
    GtkWidget *list = stk_left_out_list_new(text);

    /* Room for the lists' shadows. */
    g_object_set(list, "margin-top", 9, "margin-start", 3, "margin-end", 3, "margin-bottom", 3,
                 NULL);
    int room = gtk_widget_get_width(GTK_WIDGET(window)), height = 0;
    if (room == 0)
        g_object_get(window, "default-width", &room, NULL);
    int width = CLAMP(room - 120, 240, 480);
    GtkWidget *scroller = g_object_new(GTK_TYPE_SCROLLED_WINDOW, "child", list, "hscrollbar-policy",
                                       GTK_POLICY_NEVER, NULL);
    adw_message_dialog_set_extra_child(dialog, scroller);
    /* By itself the scroller would take the height of the text before it is wrapped. */
    gtk_widget_measure(list, GTK_ORIENTATION_VERTICAL, width, NULL, &height, NULL, NULL);
    gtk_widget_set_size_request(scroller, width, MIN(height, 400));
    adw_message_dialog_add_response(dialog, "close", _("_Close"));
    adw_message_dialog_set_default_response(dialog, "close");
    gtk_window_present(GTK_WINDOW(dialog));
}
