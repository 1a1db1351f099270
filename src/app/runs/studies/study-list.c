#include "app/runs/studies/study-list.h"

#include "app/runs/widgets/common.h"

#include <glib/gi18n-lib.h>

struct _StkStudyList {
    AdwBin parent_instance;
    GtkListBox *list;

    StkController *controller;
    gboolean refreshing;
};

G_DEFINE_FINAL_TYPE(StkStudyList, stk_study_list, ADW_TYPE_BIN)

StkBadge stk_study_badge(StkController *controller, const StkStudy *study)
{
    int job = stk_controller_find_study_job(controller, study);

    if (job >= 0)
        return (StkBadge){job == 0 ? _("Running") : _("Waiting"), NULL, "accent"};
    if (stk_project_study_is_stale(stk_controller_get_project(controller), study))
        return (StkBadge){_("Out of date"), _("The inputs have changed since this study began."),
                          "warning"};
    if (!stk_study_is_finished(study))
        return (StkBadge){_("Stopped"), _("It keeps what it has, and can be resumed."), "warning"};
    return (StkBadge){NULL, NULL, "success"};
}

char *stk_study_describe_origin(const StkStudy *study)
{
    const StkStudyKind *kind = stk_study_kind_find(study->kind, NULL);
    g_autoptr(GDateTime) created = g_date_time_new_from_unix_local(study->created);
    /* Translators: a date and time, in the codes of g_date_time_format(). xgettext:no-c-format */
    g_autofree char *date =
        created != NULL ? g_date_time_format(created, _("%-d %b, %H:%M")) : NULL;

    return g_strjoin(" · ", kind != NULL ? _(kind->label) : study->kind,
                     stk_profile_title(study->input->profile), date, NULL);
}

static const StkKeptStudy *kept_at(StkStudyList *self, int position)
{
    const GPtrArray *studies = stk_controller_get_project(self->controller)->studies;

    return position < (int)studies->len ? studies->pdata[studies->len - 1 - position] : NULL;
}

/* Rows are filled anew and not replaced, so that the keyboard keeps its place. */
static GtkListBoxRow *row_at(StkStudyList *self, int position)
{
    static const char *const styles[] = {"heading", "figure-detail", NULL};

    if (gtk_list_box_get_row_at_index(self->list, position) == NULL) {
        GtkWidget *lines = gtk_box_new(GTK_ORIENTATION_VERTICAL, 3);
        for (size_t i = 0; i < G_N_ELEMENTS(styles); i++) {
            GtkWidget *label = stk_label_new(NULL, styles[i]);
            if (styles[i] != NULL)
                g_object_set(label, "ellipsize", PANGO_ELLIPSIZE_END, "max-width-chars", 1, NULL);
            else
                gtk_widget_set_halign(label, GTK_ALIGN_START);
            gtk_box_append(GTK_BOX(lines), label);
        }
        gtk_list_box_append(self->list, lines);
    }
    return gtk_list_box_get_row_at_index(self->list, position);
}

static void fill_row(StkStudyList *self, GtkListBoxRow *row, const StkKeptStudy *kept)
{
    GtkWidget *name = gtk_widget_get_first_child(gtk_list_box_row_get_child(row));
    GtkWidget *detail = gtk_widget_get_next_sibling(name);
    g_autofree char *origin = stk_study_describe_origin(kept->study);
    g_autofree char *tooltip = g_strjoin("\n", kept->name, origin, NULL);

    gtk_label_set_text(GTK_LABEL(name), kept->name);
    gtk_label_set_text(GTK_LABEL(detail), origin);
    stk_show_badge(GTK_LABEL(gtk_widget_get_next_sibling(detail)),
                   stk_study_badge(self->controller, kept->study));
    gtk_widget_set_tooltip_text(GTK_WIDGET(row), tooltip);
    stk_name_for_screen_readers(row, kept->name);
}

static void refresh(StkStudyList *self)
{
    const StkKeptStudy *shown = stk_controller_get_shown_study(self->controller);
    GtkListBoxRow *row;
    int position = 0;

    self->refreshing = TRUE;
    for (; kept_at(self, position) != NULL; position++) {
        row = row_at(self, position);
        fill_row(self, row, kept_at(self, position));
        if (kept_at(self, position) == shown)
            gtk_list_box_select_row(self->list, row);
    }
    while ((row = gtk_list_box_get_row_at_index(self->list, position)) != NULL)
        gtk_list_box_remove(self->list, GTK_WIDGET(row));
    self->refreshing = FALSE;
}

static void on_row_selected(StkStudyList *self, GtkListBoxRow *row)
{
    const StkKeptStudy *kept =
        !self->refreshing && row != NULL ? kept_at(self, gtk_list_box_row_get_index(row)) : NULL;

    if (kept != NULL)
        stk_controller_set_shown_study(self->controller, kept->study);
}

static void finalize(GObject *object)
{
    g_clear_object(&STK_STUDY_LIST(object)->controller);
    G_OBJECT_CLASS(stk_study_list_parent_class)->finalize(object);
}

static void stk_study_list_class_init(StkStudyListClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_Delete, 0, "study.delete", NULL);
    gtk_widget_class_add_binding_action(widget_class, GDK_KEY_F2, 0, "study.rename", NULL);
}

static void stk_study_list_init(StkStudyList *self)
{
    self->list = g_object_new(GTK_TYPE_LIST_BOX, "css-classes",
                              (const char *[]){"navigation-sidebar", "run-list", NULL}, NULL);
    stk_name_for_screen_readers(self->list, _("Studies"));
    g_signal_connect_object(self->list, "row-selected", G_CALLBACK(on_row_selected), self,
                            G_CONNECT_SWAPPED);

    GtkWidget *viewport =
        g_object_new(GTK_TYPE_VIEWPORT, "scroll-to-focus", TRUE, "child", self->list, NULL);
    adw_bin_set_child(ADW_BIN(self), g_object_new(GTK_TYPE_SCROLLED_WINDOW, "hscrollbar-policy",
                                                  GTK_POLICY_NEVER, "child", viewport, NULL));
}

void stk_study_list_attach(StkStudyList *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
