#include "app/runs/compare/pair-summary.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/choosers.h"
#include "model/run-text.h"
#include "model/shortfalls.h"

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

    StkController *controller;
    GtkStringList *names;
    gboolean refreshing;
};

G_DEFINE_FINAL_TYPE(StkPairSummary, stk_pair_summary, GTK_TYPE_BOX)

static gboolean same_currency(const StkRun *a, const StkRun *b)
{
    return g_str_equal(stk_run_currency(a), stk_run_currency(b));
}

/* A narrow window has no room for every figure; the Ranking tab has them all. */
static gboolean gives_way(StkPairSummary *self, StkHeadline figure)
{
    StkShell *shell = stk_controller_get_shell(self->controller);

    return shell != NULL && stk_shell_is_narrow(shell) &&
           (figure == STK_FIGURE_INCOME || figure == STK_FIGURE_MARGIN);
}

static void show_figure(StkPairSummary *self, StkHeadline figure, const StkRun *a, const StkRun *b)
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
    gboolean shown = figure == STK_FIGURE_COST ||
                     ((isfinite(of_a) || isfinite(of_b)) && !gives_way(self, figure));
    for (int row = 0; row < N_ROWS; row++)
        gtk_widget_set_visible(GTK_WIDGET(self->cells[row][figure]), shown);
}

/* FALSE if the run misses nothing. */
static gboolean add_shortfall(GString *text, const StkKeptRun *kept)
{
    const StkRun *run = kept->run;
    g_autoptr(GPtrArray) shortfalls =
        stk_list_shortfalls(run->problem, run->result->schedule, run->verdict);

    if (shortfalls->len > 0)
        g_string_append_printf(text, _("%s: %s"), kept->name,
                               ((const StkShortfall *)shortfalls->pdata[0])->message);
    return shortfalls->len > 0;
}

static void add_caution(GString *text, const StkProject *project, const StkKeptRun *kept)
{
    if (text->len > 0 && text->str[text->len - 1] != '\n')
        g_string_append_c(text, '\n');
    if (kept->run->verdict == NULL)
        g_string_append_printf(text, _("“%s” has no schedule."), kept->name);
    else if (!stk_run_is_valid(kept->run))
        g_string_append_printf(text, _("“%s” is only the closest plan, and breaks rules."),
                               kept->name);
    else if (!add_shortfall(text, kept) && stk_project_run_is_stale(project, kept->run))
        g_string_append_printf(text, _("“%s” is out of date."), kept->name);
}

static void refresh(StkPairSummary *self)
{
    const StkKeptRun *a = stk_controller_get_compared(self->controller, 0);
    const StkKeptRun *b = stk_controller_get_compared(self->controller, 1);
    g_autoptr(GString) caution = g_string_new(NULL);

    if (a == NULL)
        return;
    self->refreshing = TRUE;
    stk_controller_list_names(self->controller, self->names, 0);
    gtk_drop_down_set_selected(self->first, stk_controller_index_of(self->controller, a->run));
    gtk_drop_down_set_selected(self->second, stk_controller_index_of(self->controller, b->run));
    self->refreshing = FALSE;

    for (StkHeadline figure = 0; figure < STK_N_FIGURES; figure++)
        show_figure(self, figure, a->run, b->run);
    g_autofree char *served = stk_describe_energy_served(a->name, a->run, b->name, b->run);
    g_string_assign(caution, served != NULL ? served : "");
    add_caution(caution, stk_controller_get_project(self->controller), a);
    add_caution(caution, stk_controller_get_project(self->controller), b);
    stk_show_text(self->caution, g_strchomp(caution->str));
}

static void on_swap(StkPairSummary *self)
{
    stk_controller_set_compared(self->controller,
                                stk_controller_get_compared(self->controller, 1)->run,
                                stk_controller_get_compared(self->controller, 0)->run);
}

static void on_chosen(StkPairSummary *self)
{
    if (self->refreshing)
        return;

    const StkKeptRun *a =
        stk_controller_get_kept(self->controller, (int)gtk_drop_down_get_selected(self->first));
    const StkKeptRun *b =
        stk_controller_get_kept(self->controller, (int)gtk_drop_down_get_selected(self->second));
    if (a == NULL || b == NULL)
        return;
    if (a == b)
        on_swap(self);
    else
        stk_controller_set_compared(self->controller, a->run, b->run);
}

static void dispose(GObject *object)
{
    StkPairSummary *self = STK_PAIR_SUMMARY(object);

    self->refreshing = TRUE;
    g_clear_object(&self->controller);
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

static void add_column(StkPairSummary *self, StkHeadline figure)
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
    for (StkHeadline figure = 0; figure < STK_N_FIGURES; figure++)
        add_column(self, figure);
}

void stk_pair_summary_attach(StkPairSummary *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
    g_signal_connect_object(stk_controller_get_shell(controller), "narrow-changed",
                            G_CALLBACK(refresh), self, G_CONNECT_SWAPPED);
}
