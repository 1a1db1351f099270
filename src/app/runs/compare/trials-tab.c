#include "app/runs/compare/trials-tab.h"

#include "app/runs/widgets/common.h"
#include "app/runs/widgets/convergence-card.h"
#include "app/widgets/sheet.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

enum {
    COLUMN_METHOD,
    COLUMN_BEST,
    COLUMN_MEAN,
    COLUMN_WORST,
    COLUMN_DEVIATION,
    COLUMN_SECONDS,
    COLUMN_FOUND,
    COLUMN_ITERATIONS,
    COLUMN_BEST_ITERATION,
    COLUMN_EVALUATIONS,
    N_COLUMNS,
};

struct _StkTrialsTab {
    AdwBin parent_instance;
    GtkStack *stack;
    StkConvergenceCard *chart;
    StkSheet *sheet;
    GtkLabel *caption;
    GtkWidget *keep;

    StkController *controller;
    GPtrArray *trials;
};

G_DEFINE_FINAL_TYPE(StkTrialsTab, stk_trials_tab, ADW_TYPE_BIN)

static int count_rows(gpointer data)
{
    StkTrialsTab *self = data;

    return self->trials != NULL ? (int)self->trials->len : 0;
}

static const StkTrial *trial_at(StkTrialsTab *self, int row)
{
    return g_ptr_array_index(self->trials, row);
}

static double cell_number(gpointer data, int row, int column)
{
    const StkTrial *trial = trial_at(data, row);
    const double numbers[N_COLUMNS] = {
        NAN,
        trial->best,
        trial->mean,
        trial->worst,
        trial->deviation,
        trial->mean_seconds,
        trial->n_valid,
        trial->mean_work.iterations,
        trial->mean_work.best_iteration,
        trial->mean_work.evaluations,
    };

    return numbers[column];
}

static char *cell_text(gpointer data, int row, int column)
{
    const StkTrial *trial = trial_at(data, row);

    if (column == COLUMN_METHOD)
        return g_strdup(trial->method);
    if (column == COLUMN_FOUND)
        return trial->refusal != NULL
                   ? g_strdup(_("Refused"))
                   : g_strdup_printf(_("%u of %u"), (guint)trial->n_valid, trial->runs->len);
    if (column == COLUMN_SECONDS && !isnan(trial->mean_seconds))
        return stk_format_seconds(trial->mean_seconds);
    return stk_format_number(cell_number(data, row, column), 0);
}

static StkCellStyle cell_style(gpointer data, int row, int column, char **reason)
{
    const StkTrial *trial = trial_at(data, row);

    *reason = g_strdup(trial->refusal);
    if (column == COLUMN_FOUND &&
        (trial->refusal != NULL || trial->n_valid < (int)trial->runs->len))
        return STK_CELL_WARNING;
    return trial->n_valid > 0 ? STK_CELL_PLAIN : STK_CELL_FAINT;
}

static const StkSheetSource source = {
    .count_rows = count_rows,
    .text = cell_text,
    .number = cell_number,
    .style = cell_style,
    .sortable = TRUE,
};

static const StkRun *chosen_run(StkTrialsTab *self)
{
    int row = stk_sheet_get_row(self->sheet);

    if (row < 0 || row >= count_rows(self) || trial_at(self, row)->best_run < 0)
        return NULL;
    return g_ptr_array_index(trial_at(self, row)->runs, trial_at(self, row)->best_run);
}

static void on_cursor_moved(StkTrialsTab *self)
{
    gtk_widget_set_sensitive(self->keep, chosen_run(self) != NULL);
}

static void on_keep(StkTrialsTab *self)
{
    if (chosen_run(self) != NULL)
        stk_controller_keep_trial(self->controller, chosen_run(self));
}

static void add_columns(StkTrialsTab *self, const char *currency)
{
    const char *titles[N_COLUMNS] = {
        _("Method"),    _("Best"),      _("Mean"),       _("Worst"),   _("Deviation"),
        _("Mean time"), _("Schedules"), _("Iterations"), _("Best at"), _("Evaluations")};

    stk_sheet_clear_columns(self->sheet);
    for (int i = 0; i < N_COLUMNS; i++) {
        gboolean is_money = i >= COLUMN_BEST && i <= COLUMN_DEVIATION;
        StkSheetColumn column = {
            .title = titles[i],
            .measure = is_money && currency[0] != '\0' ? currency : NULL,
            .kind = i == COLUMN_METHOD ? STK_COLUMN_TEXT : STK_COLUMN_NUMBER,
            .width = i == COLUMN_METHOD     ? 14
                     : i < COLUMN_DEVIATION ? 10
                                            : 8,
        };
        stk_sheet_add_column(self->sheet, &column);
    }
}

static void show_trials(StkTrialsTab *self, const StkCase *input)
{
    g_autoptr(GPtrArray) runs = g_ptr_array_new();
    g_autofree char *caption =
        g_strdup_printf(input->settings->objective == STK_OBJECTIVE_PROFIT
                            ? _("Profit for “%s”. Trials are not saved with the project.")
                            : _("Cost for “%s”. Trials are not saved with the project."),
                        stk_profile_title(input->profile));

    for (int row = 0; row < count_rows(self); row++)
        g_ptr_array_extend(runs, trial_at(self, row)->runs, NULL, NULL);
    stk_convergence_card_set_runs(self->chart, runs);

    gboolean as_published = FALSE;
    for (guint i = 0; i < runs->len; i++)
        as_published |= *((const StkRun *)runs->pdata[i])->options->parameters != '\0';
    g_autofree char *text = g_strjoin(
        " ", caption, as_published ? _("The papers’ methods ran as published.") : NULL, NULL);
    gtk_label_set_text(self->caption, text);
    add_columns(self, input->settings->currency);
}

static void refresh(StkTrialsTab *self)
{
    GPtrArray *trials = stk_controller_get_trials(self->controller);

    gtk_stack_set_visible_child_name(self->stack, trials != NULL ? "results" : "empty");
    if (trials == self->trials)
        return;
    g_clear_pointer(&self->trials, g_ptr_array_unref);
    if (trials != NULL) {
        self->trials = g_ptr_array_ref(trials);
        show_trials(self, stk_controller_get_trials_case(self->controller));
    }
    stk_sheet_reload(self->sheet);
    on_cursor_moved(self);
}

static void finalize(GObject *object)
{
    StkTrialsTab *self = STK_TRIALS_TAB(object);

    g_clear_object(&self->controller);
    g_clear_pointer(&self->trials, g_ptr_array_unref);
    G_OBJECT_CLASS(stk_trials_tab_parent_class)->finalize(object);
}

static void stk_trials_tab_class_init(StkTrialsTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_CONVERGENCE_CARD);
    g_type_ensure(STK_TYPE_SHEET);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("trials-tab.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkTrialsTab, stack);
    gtk_widget_class_bind_template_child(widget_class, StkTrialsTab, chart);
    gtk_widget_class_bind_template_child(widget_class, StkTrialsTab, sheet);
    gtk_widget_class_bind_template_child(widget_class, StkTrialsTab, caption);
    gtk_widget_class_bind_template_child(widget_class, StkTrialsTab, keep);
    gtk_widget_class_bind_template_callback(widget_class, on_cursor_moved);
    gtk_widget_class_bind_template_callback(widget_class, on_keep);
}

static void stk_trials_tab_init(StkTrialsTab *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_sheet_set_label(self->sheet, _("Results of the trials"));
    stk_sheet_set_source(self->sheet, &source, self);
}

void stk_trials_tab_attach(StkTrialsTab *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}
