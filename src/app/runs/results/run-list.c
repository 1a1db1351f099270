#include "app/runs/results/run-list.h"

#include "app/runs/widgets/common.h"

#include <glib/gi18n-lib.h>

struct _StkRunList {
    AdwBin parent_instance;
    GtkListBox *list;
    StkController *controller;
    gboolean refreshing;
};

G_DEFINE_FINAL_TYPE(StkRunList, stk_run_list, ADW_TYPE_BIN)

typedef struct {
    GtkLabel *name, *result, *origin, *status, *freshness;
} RowParts;

static GtkLabel *append_line(GtkWidget *box, const char *style)
{
    GtkWidget *label = stk_label_new(NULL, style);

    gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_END);
    gtk_label_set_max_width_chars(GTK_LABEL(label), 1);
    gtk_box_append(GTK_BOX(box), label);
    return GTK_LABEL(label);
}

static GtkListBoxRow *append_row(StkRunList *self)
{
    GtkWidget *row = gtk_list_box_row_new();
    GtkWidget *lines = gtk_box_new(GTK_ORIENTATION_VERTICAL, 2);
    GtkWidget *badges = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 4);
    RowParts *parts = g_new0(RowParts, 1);

    parts->name = append_line(lines, "heading");
    parts->result = append_line(lines, "numeric");
    parts->origin = append_line(lines, "figure-detail");
    parts->status = GTK_LABEL(gtk_label_new(NULL));
    parts->freshness = GTK_LABEL(gtk_label_new(NULL));
    gtk_label_set_ellipsize(parts->freshness, PANGO_ELLIPSIZE_END);
    gtk_box_append(GTK_BOX(badges), GTK_WIDGET(parts->status));
    gtk_box_append(GTK_BOX(badges), GTK_WIDGET(parts->freshness));
    gtk_widget_set_margin_top(badges, 3);
    gtk_box_append(GTK_BOX(lines), badges);
    gtk_list_box_row_set_child(GTK_LIST_BOX_ROW(row), lines);
    g_object_set_data_full(G_OBJECT(row), "parts", parts, g_free);
    gtk_list_box_append(self->list, row);
    return GTK_LIST_BOX_ROW(row);
}

static void fill_row(GtkListBoxRow *row, const StkProject *project, const StkKeptRun *kept)
{
    RowParts *parts = g_object_get_data(G_OBJECT(row), "parts");
    g_autofree char *result = stk_run_describe_result(kept->run);
    g_autofree char *origin = stk_run_describe_origin(kept->run);
    g_autofree char *tooltip =
        g_strjoin("\n", kept->name, origin, kept->note[0] != '\0' ? kept->note : NULL, NULL);

    gtk_label_set_text(parts->name, kept->name);
    gtk_label_set_text(parts->result, result);
    gtk_label_set_text(parts->origin, origin);
    stk_show_badge(parts->status, stk_run_badge(kept->run));
    stk_show_badge(parts->freshness, stk_freshness_badge(stk_run_freshness(project, kept->run)));
    gtk_widget_set_tooltip_text(GTK_WIDGET(row), tooltip);
    stk_name_for_screen_readers(row, kept->name);
}

static const StkKeptRun *run_at(StkRunList *self, int position)
{
    return stk_controller_get_kept(self->controller,
                                   (int)stk_controller_get_project(self->controller)->runs->len -
                                       1 - position);
}

/* Rows are filled anew and not replaced, so that the keyboard keeps its place. */
static void refresh(StkRunList *self)
{
    const StkProject *project = stk_controller_get_project(self->controller);
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);
    int n_runs = (int)project->runs->len;
    GtkListBoxRow *row;

    self->refreshing = TRUE;
    while ((row = gtk_list_box_get_row_at_index(self->list, n_runs)) != NULL)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    for (int position = 0; position < n_runs; position++) {
        row = gtk_list_box_get_row_at_index(self->list, position);
        if (row == NULL)
            row = append_row(self);
        fill_row(row, project, run_at(self, position));
        if (run_at(self, position) == shown)
            gtk_list_box_select_row(self->list, row);
    }
    self->refreshing = FALSE;
}

static void on_row_selected(StkRunList *self, GtkListBoxRow *row)
{
    if (self->refreshing || row == NULL)
        return;
    const StkKeptRun *kept = run_at(self, gtk_list_box_row_get_index(row));
    if (kept != NULL)
        stk_controller_set_shown(self->controller, kept->run);
}

static void finalize(GObject *object)
{
    g_clear_object(&STK_RUN_LIST(object)->controller);
    G_OBJECT_CLASS(stk_run_list_parent_class)->finalize(object);
}

static void stk_run_list_class_init(StkRunListClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Delete, 0, "runs.delete", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_F2, 0, "runs.rename", NULL);
}

static void stk_run_list_init(StkRunList *self)
{
    GtkWidget *list = gtk_list_box_new();

    self->list = GTK_LIST_BOX(list);
    gtk_list_box_set_selection_mode(self->list, GTK_SELECTION_BROWSE);
    gtk_widget_add_css_class(list, "navigation-sidebar");
    gtk_widget_add_css_class(list, "run-list");
    stk_name_for_screen_readers(list, _("Runs"));
    g_signal_connect_swapped(list, "row-selected", G_CALLBACK(on_row_selected), self);
    adw_bin_set_child(ADW_BIN(self), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy",
                                                  GTK_POLICY_NEVER, "child", list, NULL));
}

void stk_run_list_attach(StkRunList *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
