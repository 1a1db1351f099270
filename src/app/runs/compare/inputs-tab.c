#include "app/runs/compare/inputs-tab.h"

#include "app/runs/compare/pair-summary.h"
#include "app/runs/widgets/common.h"
#include "app/widgets/sheet.h"

#include <glib/gi18n-lib.h>

#define N_COLUMNS 3

struct _StkInputsTab {
    AdwBin parent_instance;
    StkPairSummary *summary;
    GtkWidget *frame, *same;
    StkSheet *sheet;

    StkController *controller;
    GPtrArray *cells; /* texts, row by row */
};

G_DEFINE_FINAL_TYPE(StkInputsTab, stk_inputs_tab, ADW_TYPE_BIN)

static int count_rows(gpointer data)
{
    return (int)STK_INPUTS_TAB(data)->cells->len / N_COLUMNS;
}

static char *cell_text(gpointer data, int row, int column)
{
    return g_strdup(g_ptr_array_index(STK_INPUTS_TAB(data)->cells, row * N_COLUMNS + column));
}

static const StkSheetSource source = {.count_rows = count_rows, .text = cell_text};

static void add_row(StkInputsTab *self, const char *subject, const char *first, const char *second)
{
    g_ptr_array_add(self->cells, g_strdup(subject));
    g_ptr_array_add(self->cells, g_strdup(first));
    g_ptr_array_add(self->cells, g_strdup(second));
}

static void add_option_rows(StkInputsTab *self, const StkRun *a, const StkRun *b)
{
    for (StkRunOption option = 0; option < STK_N_RUN_OPTIONS; option++) {
        g_autofree char *first = stk_option_format(option, a);
        g_autofree char *second = stk_option_format(option, b);
        if (!g_str_equal(first, second))
            add_row(self, stk_option_title(option), first, second);
    }
}

static void refresh(StkInputsTab *self)
{
    const StkKeptRun *a = stk_controller_get_compared(self->controller, 0);
    const StkKeptRun *b = stk_controller_get_compared(self->controller, 1);

    if (a == NULL)
        return;
    g_autoptr(GPtrArray) differences =
        stk_case_differences(a->run->problem->input, b->run->problem->input);
    g_ptr_array_set_size(self->cells, 0);
    for (guint i = 0; i < differences->len; i++) {
        const StkDifference *difference = g_ptr_array_index(differences, i);
        add_row(self, difference->subject, difference->before, difference->after);
    }
    add_option_rows(self, a->run, b->run);

    stk_sheet_clear_columns(self->sheet);
    stk_sheet_add_column(self->sheet, &(StkSheetColumn){.title = _("What differs"), .width = 34});
    stk_sheet_add_column(self->sheet, &(StkSheetColumn){.title = a->name, .width = 24});
    stk_sheet_add_column(self->sheet, &(StkSheetColumn){.title = b->name, .width = 24});
    stk_sheet_reload(self->sheet);
    gtk_widget_set_visible(self->frame, self->cells->len > 0);
    gtk_widget_set_visible(self->same, self->cells->len == 0);
}

static void finalize(GObject *object)
{
    StkInputsTab *self = STK_INPUTS_TAB(object);

    g_clear_object(&self->controller);
    g_ptr_array_unref(self->cells);
    G_OBJECT_CLASS(stk_inputs_tab_parent_class)->finalize(object);
}

static void stk_inputs_tab_class_init(StkInputsTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_PAIR_SUMMARY);
    g_type_ensure(STK_TYPE_SHEET);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("inputs-tab.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkInputsTab, summary);
    gtk_widget_class_bind_template_child(widget_class, StkInputsTab, frame);
    gtk_widget_class_bind_template_child(widget_class, StkInputsTab, same);
    gtk_widget_class_bind_template_child(widget_class, StkInputsTab, sheet);
}

static void stk_inputs_tab_init(StkInputsTab *self)
{
    self->cells = g_ptr_array_new_with_free_func(g_free);
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_sheet_set_label(self->sheet, _("Inputs that differ"));
    stk_sheet_set_source(self->sheet, &source, self);
}

void stk_inputs_tab_attach(StkInputsTab *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_pair_summary_attach(self->summary, controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
