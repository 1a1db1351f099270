#include "app/runs/results/changes-tab.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/sheet.h"
#include "model/weeks/replan.h"

#include <glib/gi18n-lib.h>

struct _StkChangesTab {
    GtkBox parent_instance;
    GtkLabel *summary;
    GtkWidget *frame;
    StkSheet *sheet;

    StkController *controller;
    StkChanges *changes; /* NULL if the run on show is no re-plan */
};

G_DEFINE_FINAL_TYPE(StkChangesTab, stk_changes_tab, GTK_TYPE_BOX)

static int count_rows(gpointer data)
{
    const StkChanges *changes = STK_CHANGES_TAB(data)->changes;

    return changes != NULL ? (int)changes->orders->len : 0;
}

static char *cell_text(gpointer data, int row, int column)
{
    const GArray *orders = STK_CHANGES_TAB(data)->changes->orders;

    return g_strdup(g_array_index(orders, StkOrderChange, row).cells[column]);
}

static const StkSheetSource source = {.count_rows = count_rows, .text = cell_text};

static void refresh(StkChangesTab *self)
{
    const StkKeptRun *shown = stk_controller_get_shown(self->controller);

    stk_changes_free(self->changes);
    self->changes = shown != NULL
                        ? stk_run_changes(stk_controller_get_project(self->controller), shown->run)
                        : NULL;

    g_autofree char *summary =
        self->changes != NULL ? stk_changes_describe(self->changes, shown->run) : NULL;
    stk_show_text(self->summary, summary);
    stk_sheet_reload(self->sheet);
    gtk_widget_set_visible(self->frame, count_rows(self) > 0);
}

static void finalize(GObject *object)
{
    g_clear_object(&STK_CHANGES_TAB(object)->controller);
    stk_changes_free(STK_CHANGES_TAB(object)->changes);
    G_OBJECT_CLASS(stk_changes_tab_parent_class)->finalize(object);
}

static void stk_changes_tab_class_init(StkChangesTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_SHEET);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("changes-tab.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkChangesTab, summary);
    gtk_widget_class_bind_template_child(widget_class, StkChangesTab, frame);
    gtk_widget_class_bind_template_child(widget_class, StkChangesTab, sheet);
}

static void stk_changes_tab_init(StkChangesTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_sheet_set_label(self->sheet, _("Changed orders"));
    stk_sheet_set_source(self->sheet, &source, self);
    for (int column = 0; column < STK_N_CHANGE_COLUMNS; column++)
        stk_sheet_add_column(self->sheet,
                             &(StkSheetColumn){.title = stk_change_heading(column), .width = 14});
}

void stk_changes_tab_attach(StkChangesTab *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
