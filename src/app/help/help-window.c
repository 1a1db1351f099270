#include "app/help/help-window.h"

#include "app/help/markdown.h"

struct _StkHelpWindow {
    AdwWindow parent;
    GtkListBox *contents;
    GtkScrolledWindow *scroller;
    GtkWidget *text;
};

G_DEFINE_FINAL_TYPE(StkHelpWindow, stk_help_window, ADW_TYPE_WINDOW)

static void on_section_chosen(StkHelpWindow *self, GtkListBoxRow *row)
{
    GtkWidget *heading = g_object_get_data(G_OBJECT(gtk_list_box_row_get_child(row)), "heading");
    graphene_rect_t bounds;
    if (gtk_widget_compute_bounds(heading, self->text, &bounds))
        gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller),
                                 bounds.origin.y);
}

static void stk_help_window_class_init(StkHelpWindowClass *class)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(class);
    gtk_widget_class_set_template_from_resource(widget_class, "/app/stoker/Stoker/help-window.ui");
    gtk_widget_class_bind_template_child(widget_class, StkHelpWindow, contents);
    gtk_widget_class_bind_template_child(widget_class, StkHelpWindow, scroller);
    gtk_widget_class_bind_template_child(widget_class, StkHelpWindow, text);
    gtk_widget_class_bind_template_callback(widget_class, on_section_chosen);
}

static void stk_help_window_init(StkHelpWindow *self)
{
    static const char *const pages[] = {"/app/stoker/Stoker/walk-through.md",
                                        "/app/stoker/Stoker/whole-system.md"};
    gtk_widget_init_template(GTK_WIDGET(self));
    for (size_t i = 0; i < G_N_ELEMENTS(pages); i++) {
        g_autoptr(GBytes) page = g_resources_lookup_data(pages[i], 0, NULL);
        stk_markdown_render(g_bytes_get_data(page, NULL), GTK_BOX(self->text));
    }
    for (GtkWidget *block = gtk_widget_get_first_child(self->text); block;
         block = gtk_widget_get_next_sibling(block)) {
        if (!gtk_widget_has_css_class(block, "title-2"))
            continue;
        GtkWidget *entry =
            g_object_new(GTK_TYPE_LABEL, "label", gtk_label_get_text(GTK_LABEL(block)), "xalign",
                         0.0, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
        g_object_set_data(G_OBJECT(entry), "heading", block);
        gtk_list_box_append(self->contents, entry);
    }
}

void stk_help_window_present(GtkApplication *application)
{
    GList *item = gtk_application_get_windows(application);
    while (item && !STK_IS_HELP_WINDOW(item->data))
        item = item->next;
    gtk_window_present(item ? item->data
                            : g_object_new(STK_TYPE_HELP_WINDOW, "application", application, NULL));
}
