#include "app/runs/results/run-list.h"

#include "app/edits/profile-edits.h"
#include "app/runs/widgets/common.h"

#include <glib/gi18n-lib.h>

#define MOST_WITHOUT_SEARCH 6
#define GROUPS_OPEN_AT_FIRST 3

struct _StkRunList {
    AdwBin parent_instance;
    GtkEditable *search;
    GtkListBox *list;

    StkController *controller;
    GHashTable *opened; /* from a profile's name to whether the user has its group open */
    StkRun *revealed;   /* the run on show when the list was last filled */
    gboolean refreshing;
};

G_DEFINE_FINAL_TYPE(StkRunList, stk_run_list, ADW_TYPE_BIN)

/* The runs of one profile, newest first. */
typedef struct {
    const StkProfile *profile; /* as the newest was solved */
    GPtrArray *runs;           /* StkKeptRun, borrowed */
} Group;

/* A row stands for a run, or is the heading of a group. */
typedef struct {
    StkRun *run;
    char *group;
    gboolean is_open;
    GtkWidget *badges;
    GtkImage *arrow;
    GtkLabel *name, *result, *origin, *status, *freshness;
} RowParts;

static void parts_free(gpointer data)
{
    RowParts *parts = data;

    stk_set_run(&parts->run, NULL);
    g_free(parts->group);
    g_free(parts);
}

static RowParts *parts_of(GtkListBoxRow *row)
{
    return g_object_get_data(G_OBJECT(row), "parts");
}

static GtkLabel *append_line(GtkWidget *box, const char *style)
{
    GtkWidget *label = stk_label_new(NULL, style);

    gtk_label_set_ellipsize(GTK_LABEL(label), PANGO_ELLIPSIZE_END);
    gtk_label_set_max_width_chars(GTK_LABEL(label), 1);
    gtk_box_append(GTK_BOX(box), label);
    return GTK_LABEL(label);
}

/* Rows are filled anew and not replaced, so that the keyboard keeps its place. */
static GtkListBoxRow *row_at(StkRunList *self, int position)
{
    GtkListBoxRow *row = gtk_list_box_get_row_at_index(self->list, position);

    if (row != NULL)
        return row;

    GtkWidget *box = gtk_box_new(GTK_ORIENTATION_HORIZONTAL, 6);
    GtkWidget *lines = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                    "spacing", 2, "hexpand", TRUE, NULL);
    RowParts *parts = g_new0(RowParts, 1);
    parts->arrow =
        g_object_new(GTK_TYPE_IMAGE, "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);
    parts->name = append_line(lines, "heading");
    parts->result = append_line(lines, "numeric");
    parts->origin = append_line(lines, "figure-detail");
    parts->badges = g_object_new(GTK_TYPE_BOX, "spacing", 4, "margin-top", 3, NULL);
    parts->status = GTK_LABEL(gtk_label_new(NULL));
    parts->freshness = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    gtk_box_append(GTK_BOX(parts->badges), GTK_WIDGET(parts->status));
    gtk_box_append(GTK_BOX(parts->badges), GTK_WIDGET(parts->freshness));
    gtk_box_append(GTK_BOX(lines), parts->badges);
    gtk_box_append(GTK_BOX(box), lines);
    gtk_box_append(GTK_BOX(box), GTK_WIDGET(parts->arrow));
    row = g_object_new(GTK_TYPE_LIST_BOX_ROW, "child", box, NULL);
    g_object_set_data_full(G_OBJECT(row), "parts", parts, parts_free);
    gtk_list_box_append(self->list, GTK_WIDGET(row));
    return row;
}

static RowParts *take_row(GtkListBoxRow *row, const StkRun *run, const char *name)
{
    RowParts *parts = parts_of(row);

    stk_set_run(&parts->run, run);
    gtk_list_box_row_set_selectable(row, run != NULL);
    if (run != NULL)
        gtk_widget_remove_css_class(GTK_WIDGET(row), "run-group");
    else
        gtk_widget_add_css_class(GTK_WIDGET(row), "run-group");
    gtk_widget_set_visible(GTK_WIDGET(parts->arrow), run == NULL);
    gtk_widget_set_visible(GTK_WIDGET(parts->result), run != NULL);
    gtk_widget_set_visible(parts->badges, run != NULL);
    gtk_label_set_text(parts->name, name);
    stk_name_for_screen_readers(row, name);
    return parts;
}

static void fill_run(GtkListBoxRow *row, const StkProject *project, const StkKeptRun *kept)
{
    RowParts *parts = take_row(row, kept->run, kept->name);
    g_autofree char *result = stk_run_describe_result(kept->run);
    g_autofree char *origin = stk_run_describe_origin(kept->run);
    g_autofree char *making = stk_run_describe_making(kept->run);
    g_autofree char *tooltip =
        g_strjoin("\n", kept->name, origin, kept->note[0] != '\0' ? kept->note : NULL, NULL);

    gtk_label_set_text(parts->result, result);
    gtk_label_set_text(parts->origin, making);
    stk_show_badge(parts->status, stk_run_badge(kept->run));
    stk_show_badge(parts->freshness, stk_freshness_badge(stk_run_freshness(project, kept->run)));
    gtk_widget_set_tooltip_text(GTK_WIDGET(row), tooltip);
}

static void fill_heading(GtkListBoxRow *row, const Group *group, gboolean is_open)
{
    RowParts *parts = take_row(row, NULL, stk_profile_title(group->profile));
    g_autofree char *detail =
        g_strdup_printf(ngettext("%u run", "%u runs", group->runs->len), group->runs->len);
    g_autofree char *span = stk_profile_describe_span(group->profile);
    g_autofree char *tooltip = g_strjoin("\n", stk_profile_title(group->profile), span, NULL);

    stk_set_text(&parts->group, group->profile->settings->name);
    parts->is_open = is_open;
    gtk_label_set_text(parts->origin, detail);
    gtk_image_set_from_icon_name(parts->arrow, is_open ? "pan-down-symbolic" : "pan-end-symbolic");
    gtk_widget_set_tooltip_text(GTK_WIDGET(row), tooltip);
    gtk_accessible_update_state(GTK_ACCESSIBLE(row), GTK_ACCESSIBLE_STATE_EXPANDED, is_open, -1);
}

static gboolean is_match(const char *search, const StkKeptRun *kept)
{
    if (search[0] == '\0')
        return TRUE;

    g_autofree char *profile = stk_profile_search_words(kept->run->problem->input->profile);
    g_autofree char *words = g_strjoin(" ", kept->name, kept->note, profile, NULL);
    return g_str_match_string(search, words, TRUE);
}

static void group_clear(gpointer data)
{
    g_ptr_array_unref(((Group *)data)->runs);
}

/* In the order of their newest runs. */
static GArray *find_groups(const StkProject *project, const char *search)
{
    GArray *groups = g_array_new(FALSE, FALSE, sizeof(Group));
    g_autoptr(GHashTable) by_name = g_hash_table_new(g_str_hash, g_str_equal);

    g_array_set_clear_func(groups, group_clear);
    for (guint i = project->runs->len; i-- > 0;) {
        StkKeptRun *kept = g_ptr_array_index(project->runs, i);
        const StkProfile *profile = kept->run->problem->input->profile;
        GPtrArray *runs = g_hash_table_lookup(by_name, profile->settings->name);
        if (!is_match(search, kept))
            continue;
        if (runs == NULL) {
            Group group = {profile, runs = g_ptr_array_new()};
            g_array_append_val(groups, group);
            g_hash_table_insert(by_name, profile->settings->name, runs);
        }
        g_ptr_array_add(runs, kept);
    }
    return groups;
}

static gboolean group_is_open(StkRunList *self, const Group *group, guint index)
{
    gpointer choice = NULL;

    if (g_hash_table_lookup_extended(self->opened, group->profile->settings->name, NULL, &choice))
        return GPOINTER_TO_INT(choice);
    return index < GROUPS_OPEN_AT_FIRST;
}

/* Only open groups get rows for their runs, so a year of them costs no more than a few weeks. */
static void refresh(StkRunList *self)
{
    const StkProject *project = stk_controller_get_project(self->controller);
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);
    const char *search = gtk_editable_get_text(self->search);
    g_autoptr(GArray) groups = find_groups(project, search);
    gboolean has_headings = groups->len > 1 || project->profiles->len > 1;
    GtkListBoxRow *row, *selected = NULL;
    int position = 0;

    if (shown != NULL && stk_set_run(&self->revealed, shown->run))
        g_hash_table_insert(self->opened, g_strdup(stk_run_profile_name(shown->run)),
                            GINT_TO_POINTER(TRUE));
    self->refreshing = TRUE;
    for (guint g = 0; g < groups->len; g++) {
        const Group *group = &g_array_index(groups, Group, g);
        gboolean is_open = !has_headings || group_is_open(self, group, g);
        if (has_headings)
            fill_heading(row_at(self, position++), group, is_open);
        for (guint i = 0; is_open && i < group->runs->len; i++) {
            row = row_at(self, position++);
            fill_run(row, project, g_ptr_array_index(group->runs, i));
            selected = g_ptr_array_index(group->runs, i) == shown ? row : selected;
        }
    }
    while ((row = gtk_list_box_get_row_at_index(self->list, position)) != NULL)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    gtk_list_box_select_row(self->list, selected);
    self->refreshing = FALSE;
    gtk_widget_set_visible(GTK_WIDGET(self->search),
                           project->runs->len > MOST_WITHOUT_SEARCH || search[0] != '\0');
}

static void on_row_selected(StkRunList *self, GtkListBoxRow *row)
{
    if (!self->refreshing && row != NULL && parts_of(row)->run != NULL)
        stk_controller_set_shown(self->controller, parts_of(row)->run);
}

static void on_row_activated(StkRunList *self, GtkListBoxRow *row)
{
    const RowParts *parts = parts_of(row);

    if (parts->run != NULL) {
        stk_controller_set_shown(self->controller, parts->run);
        return;
    }
    g_hash_table_insert(self->opened, g_strdup(parts->group), GINT_TO_POINTER(!parts->is_open));
    refresh(self);
}

static void on_search_changed(StkRunList *self)
{
    g_hash_table_remove_all(self->opened);
    refresh(self);
}

static void on_search_activated(StkRunList *self)
{
    g_autoptr(GArray) groups = find_groups(stk_controller_get_project(self->controller),
                                           gtk_editable_get_text(self->search));

    if (groups->len > 0) {
        const StkKeptRun *kept = g_ptr_array_index(g_array_index(groups, Group, 0).runs, 0);
        stk_controller_set_shown(self->controller, kept->run);
    }
}

static void on_replaced(StkRunList *self)
{
    g_hash_table_remove_all(self->opened);
    gtk_editable_set_text(self->search, "");
}

static void finalize(GObject *object)
{
    StkRunList *self = STK_RUN_LIST(object);

    g_clear_object(&self->controller);
    g_hash_table_unref(self->opened);
    stk_set_run(&self->revealed, NULL);
    G_OBJECT_CLASS(stk_run_list_parent_class)->finalize(object);
}

static void stk_run_list_class_init(StkRunListClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Delete, 0, "runs.delete", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_F2, 0, "runs.rename", NULL);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("run-list.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkRunList, search);
    gtk_widget_class_bind_template_child(widget_class, StkRunList, list);
    gtk_widget_class_bind_template_callback(widget_class, on_row_selected);
    gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
    gtk_widget_class_bind_template_callback(widget_class, on_search_changed);
    gtk_widget_class_bind_template_callback(widget_class, on_search_activated);
}

static void stk_run_list_init(StkRunList *self)
{
    self->opened = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    gtk_widget_init_template(GTK_WIDGET(self));
}

void stk_run_list_attach(StkRunList *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
    g_signal_connect_object(stk_controller_get_document(controller), "replaced",
                            G_CALLBACK(on_replaced), self, G_CONNECT_SWAPPED);
}
