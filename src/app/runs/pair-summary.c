#include "app/runs/pair-summary.h"

#include "app/runs/parts.h"
#include "app/widgets/choosers.h"

#include <glib/gi18n-lib.h>
#include <math.h>

#define MOST_CHARS_IN_BUTTON 22

enum {
    ROW_TITLE,
    ROW_FIRST,
    ROW_SECOND,
    ROW_DIFFERENCE,
    N_ROWS,
};

struct _StkPairSummary {
    GtkBox parent_instance;
    GtkGrid *grid;
    GtkDropDown *first, *second;
    GtkLabel *caution;
    GtkLabel *cells[N_ROWS][STK_N_FIGURES];

    StkDesk *desk;
    GtkStringList *names;
    gboolean refreshing;
};

G_DEFINE_FINAL_TYPE(StkPairSummary, stk_pair_summary, GTK_TYPE_BOX)

static gboolean same_currency(const StkRun *a, const StkRun *b)
{
    return g_str_equal(stk_run_currency(a), stk_run_currency(b));
}

static void show_figure(StkPairSummary *self, StkFigure figure, const StkRun *a, const StkRun *b)
{
    double of_a = stk_figure_value(figure, a), of_b = stk_figure_value(figure, b);
    gboolean subtracts =
        figure != STK_FIGURE_GAP && (figure > STK_FIGURE_PROFIT || same_currency(a, b));
    g_autofree char *first = stk_figure_format(figure, of_a, stk_run_currency(a));
    g_autofree char *second = stk_figure_format(figure, of_b, stk_run_currency(b));
    g_autofree char *change = stk_figure_format_change(figure, of_b - of_a, stk_run_currency(b));

    gtk_label_set_text(self->cells[ROW_FIRST][figure], first);
    gtk_label_set_text(self->cells[ROW_SECOND][figure], second);
    gtk_label_set_text(self->cells[ROW_DIFFERENCE][figure], subtracts ? change : "");
    for (int row = 0; row < N_ROWS; row++)
        gtk_widget_set_visible(GTK_WIDGET(self->cells[row][figure]),
                               figure == STK_FIGURE_COST || isfinite(of_a) || isfinite(of_b));
}

static void add_caution(GString *text, const StkProject *project, const StkKeptRun *kept)
{
    if (text->len > 0 && text->str[text->len - 1] != ' ')
        g_string_append_c(text, ' ');
    if (kept->run->verdict == NULL)
        g_string_append_printf(text, _("“%s” has no schedule."), kept->name);
    else if (!stk_run_is_valid(kept->run))
        g_string_append_printf(text, _("“%s” is only the closest plan, and breaks rules."),
                               kept->name);
    else if (stk_project_run_is_stale(project, kept->run))
        g_string_append_printf(text, _("“%s” is out of date."), kept->name);
}

static void refresh(StkPairSummary *self)
{
    const StkKeptRun *a = stk_desk_get_compared(self->desk, 0);
    const StkKeptRun *b = stk_desk_get_compared(self->desk, 1);
    g_autoptr(GString) caution = g_string_new(NULL);

    if (a == NULL)
        return;
    self->refreshing = TRUE;
    stk_desk_list_names(self->desk, self->names, 0);
    gtk_drop_down_set_selected(self->first, stk_desk_index_of(self->desk, a->run));
    gtk_drop_down_set_selected(self->second, stk_desk_index_of(self->desk, b->run));
    self->refreshing = FALSE;

    for (StkFigure figure = 0; figure < STK_N_FIGURES; figure++)
        show_figure(self, figure, a->run, b->run);
    add_caution(caution, stk_desk_get_project(self->desk), a);
    add_caution(caution, stk_desk_get_project(self->desk), b);
    stk_show_text(self->caution, caution->str);
}

static void on_swap(StkPairSummary *self)
{
    stk_desk_set_compared(self->desk, stk_desk_get_compared(self->desk, 1)->run,
                          stk_desk_get_compared(self->desk, 0)->run);
}

static void on_chosen(StkPairSummary *self)
{
    if (self->refreshing)
        return;

    const StkKeptRun *a =
        stk_desk_get_kept(self->desk, (int)gtk_drop_down_get_selected(self->first));
    const StkKeptRun *b =
        stk_desk_get_kept(self->desk, (int)gtk_drop_down_get_selected(self->second));
    if (a == NULL || b == NULL)
        return;
    if (a == b)
        on_swap(self);
    else
        stk_desk_set_compared(self->desk, a->run, b->run);
}

static void dispose(GObject *object)
{
    StkPairSummary *self = STK_PAIR_SUMMARY(object);

    self->refreshing = TRUE;
    g_clear_object(&self->desk);
    g_clear_object(&self->names);
    G_OBJECT_CLASS(stk_pair_summary_parent_class)->dispose(object);
}

static void stk_pair_summary_class_init(StkPairSummaryClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->dispose = dispose;
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("pair-summary.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkPairSummary, grid);
    gtk_widget_class_bind_template_child(widget_class, StkPairSummary, first);
    gtk_widget_class_bind_template_child(widget_class, StkPairSummary, second);
    gtk_widget_class_bind_template_child(widget_class, StkPairSummary, caution);
    gtk_widget_class_bind_template_callback(widget_class, on_swap);
    gtk_widget_class_bind_template_callback(widget_class, on_chosen);
}

static void add_column(StkPairSummary *self, StkFigure figure)
{
    static const char *const styles[N_ROWS] = {"figure-title", "numeric", "numeric", "difference"};

    for (int row = 0; row < N_ROWS; row++) {
        GtkWidget *cell =
            stk_label_new(row == ROW_TITLE ? stk_figure_title(figure) : NULL, styles[row]);
        self->cells[row][figure] = GTK_LABEL(cell);
        gtk_label_set_xalign(GTK_LABEL(cell), 1);
        gtk_widget_set_hexpand(cell, TRUE);
        gtk_grid_attach(self->grid, cell, (int)figure + 1, row, 1, 1);
    }
}

static void stk_pair_summary_init(StkPairSummary *self)
{
    self->names = gtk_string_list_new(NULL);
    self->refreshing = TRUE;
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_drop_down_prepare(self->first, MOST_CHARS_IN_BUTTON);
    stk_drop_down_prepare(self->second, MOST_CHARS_IN_BUTTON);
    gtk_drop_down_set_model(self->first, G_LIST_MODEL(self->names));
    gtk_drop_down_set_model(self->second, G_LIST_MODEL(self->names));
    for (StkFigure figure = 0; figure < STK_N_FIGURES; figure++)
        add_column(self, figure);
}

void stk_pair_summary_attach(StkPairSummary *self, StkDesk *desk)
{
    self->desk = g_object_ref(desk);
    stk_desk_watch(desk, self, G_CALLBACK(refresh));
}
