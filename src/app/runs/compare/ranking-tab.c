#include "app/runs/compare/ranking-tab.h"

#include "app/runs/widgets/chart-card.h"
#include "app/runs/widgets/common.h"
#include "app/widgets/sheet.h"
#include "model/text.h"

#include <glib/gi18n-lib.h>
#include <math.h>

enum {
    COLUMN_NAME,
    COLUMN_CHARTED,
    COLUMN_STATUS,
    COLUMN_FIGURES,
    COLUMN_SECONDS = COLUMN_FIGURES + STK_N_FIGURES,
    COLUMN_METHOD,
    COLUMN_PROFILE,
};

typedef struct {
    char *name;
    StkRun *run;
    gboolean stale;
    double badness; /* lower is better */
} RankedRun;

struct _StkRankingTab {
    AdwBin parent_instance;
    StkChartCard *chart;
    StkSheet *sheet;

    StkController *controller;
    StkMoney money;
    GArray *entries;
    GHashTable *left_out; /* StkRun */
};

G_DEFINE_FINAL_TYPE(StkRankingTab, stk_ranking_tab, ADW_TYPE_BIN)

static const RankedRun *entry_at(StkRankingTab *self, int row)
{
    return &g_array_index(self->entries, RankedRun, row);
}

static int count_rows(gpointer data)
{
    return (int)STK_RANKING_TAB(data)->entries->len;
}

static double cell_number(gpointer data, int row, int column)
{
    const StkRun *run = entry_at(data, row)->run;

    if (column == COLUMN_CHARTED)
        return !g_hash_table_contains(STK_RANKING_TAB(data)->left_out, run);
    if (column >= COLUMN_FIGURES && column < COLUMN_SECONDS)
        return stk_figure_value(column - COLUMN_FIGURES, run);
    return column == COLUMN_SECONDS ? run->result->seconds : NAN;
}

static char *cell_text(gpointer data, int row, int column)
{
    const RankedRun *entry = entry_at(data, row);

    switch (column) {
    case COLUMN_NAME:
        return g_strdup(entry->name);
    case COLUMN_CHARTED:
        return g_strdup(cell_number(data, row, column) != 0 ? _("yes") : _("no"));
    case COLUMN_STATUS:
        return g_strdup(entry->stale && stk_run_is_valid(entry->run)
                            ? stk_freshness_badge(STK_RUN_STALE).text
                            : stk_run_badge(entry->run).text);
    case COLUMN_SECONDS:
        return stk_format_seconds(entry->run->result->seconds);
    case COLUMN_METHOD:
        return g_strdup(stk_run_method_name(entry->run));
    case COLUMN_PROFILE:
        return g_strdup(stk_run_profile_name(entry->run));
    default:
        return stk_figure_format(column - COLUMN_FIGURES, cell_number(data, row, column),
                                 stk_run_currency(entry->run));
    }
}

static StkCellStyle cell_style(gpointer data, int row, int column, char **reason)
{
    const RankedRun *entry = entry_at(data, row);
    gboolean valid = stk_run_is_valid(entry->run);

    if (column != COLUMN_STATUS)
        return valid ? STK_CELL_PLAIN : STK_CELL_FAINT;
    *reason = g_strdup(valid && entry->stale ? stk_freshness_badge(STK_RUN_STALE).help
                                             : stk_run_badge(entry->run).help);
    return !valid ? STK_CELL_INVALID : entry->stale ? STK_CELL_WARNING : STK_CELL_PLAIN;
}

static void show_chart(StkRankingTab *self)
{
    g_autofree StkNamedRun *runs = g_new0(StkNamedRun, self->entries->len + 1);
    int n_runs = 0;

    for (int row = 0; row < count_rows(self); row++) {
        const RankedRun *entry = entry_at(self, row);
        if (!g_hash_table_contains(self->left_out, entry->run))
            runs[n_runs++] = (StkNamedRun){entry->name, entry->run};
    }
    stk_chart_card_set_chart(self->chart, stk_ranking_chart_new(runs, n_runs, self->money));
}

/* The only cells that can be edited are ticks, so an edit turns each over. */
static gboolean edit_cells(gpointer data, const StkCellEdit *edits, int n_edits, int *failed,
                           GError **error)
{
    StkRankingTab *self = data;

    for (int i = 0; i < n_edits; i++) {
        StkRun *run = entry_at(self, edits[i].row)->run;
        if (!g_hash_table_remove(self->left_out, run))
            g_hash_table_add(self->left_out, stk_run_ref(run));
    }
    stk_sheet_reload(self->sheet);
    show_chart(self);
    return TRUE;
}

static const StkSheetSource source = {
    .count_rows = count_rows,
    .text = cell_text,
    .number = cell_number,
    .style = cell_style,
    .edit = edit_cells,
    .sortable = TRUE,
};

static double badness_of(const StkRun *run, StkMoney money)
{
    static const StkHeadline figures[] = {STK_FIGURE_COST, STK_FIGURE_INCOME, STK_FIGURE_PROFIT};
    double value = stk_figure_value(figures[money], run);

    if (!stk_run_is_valid(run) || isnan(value))
        return INFINITY;
    return money == STK_MONEY_COST ? value : -value;
}

static int by_badness(gconstpointer a, gconstpointer b)
{
    double of_a = ((const RankedRun *)a)->badness, of_b = ((const RankedRun *)b)->badness;

    return (of_a > of_b) - (of_a < of_b);
}

static void refresh(StkRankingTab *self)
{
    const StkProject *project = stk_controller_get_project(self->controller);

    g_array_set_size(self->entries, 0);
    for (guint i = 0; i < project->runs->len; i++) {
        const StkKeptRun *kept = g_ptr_array_index(project->runs, i);
        RankedRun entry = {g_strdup(kept->name), stk_run_ref(kept->run),
                           stk_project_run_is_stale(project, kept->run),
                           badness_of(kept->run, self->money)};
        g_array_append_val(self->entries, entry);
    }
    g_array_sort(self->entries, by_badness);
    stk_sheet_reload(self->sheet);
    show_chart(self);
}

static void on_row_activated(StkRankingTab *self, int row)
{
    stk_controller_set_shown(self->controller, entry_at(self, row)->run);
    stk_shell_show_page(stk_controller_get_shell(self->controller), STK_PAGE_RUNS);
}

static void finalize(GObject *object)
{
    StkRankingTab *self = STK_RANKING_TAB(object);

    g_clear_object(&self->controller);
    g_array_unref(self->entries);
    g_hash_table_unref(self->left_out);
    G_OBJECT_CLASS(stk_ranking_tab_parent_class)->finalize(object);
}

static void stk_ranking_tab_class_init(StkRankingTabClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_CHART_CARD);
    g_type_ensure(STK_TYPE_SHEET);
    gtk_widget_class_set_template_from_resource(widget_class, STK_RUNS_RESOURCE("ranking-tab.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkRankingTab, chart);
    gtk_widget_class_bind_template_child(widget_class, StkRankingTab, sheet);
    gtk_widget_class_bind_template_callback(widget_class, on_row_activated);
}

static void clear_entry(gpointer data)
{
    RankedRun *entry = data;

    g_free(entry->name);
    stk_run_unref(entry->run);
}

static void add_columns(StkSheet *sheet)
{
    stk_sheet_add_column(sheet, &(StkSheetColumn){.title = _("Run"), .width = 20});
    stk_sheet_add_column(
        sheet, &(StkSheetColumn){.title = _("Chart"), .kind = STK_COLUMN_FLAG, .editable = TRUE});
    stk_sheet_add_column(sheet, &(StkSheetColumn){.title = _("Status"), .width = 11});
    for (StkHeadline figure = 0; figure < STK_N_FIGURES; figure++) {
        StkSheetColumn column = {.title = stk_figure_title(figure),
                                 .kind = STK_COLUMN_NUMBER,
                                 .width = figure == STK_FIGURE_STARTS   ? 4
                                          : figure <= STK_FIGURE_ENERGY ? 11
                                                                        : 9};
        stk_sheet_add_column(sheet, &column);
    }
    stk_sheet_add_column(
        sheet, &(StkSheetColumn){.title = _("Time taken"), .kind = STK_COLUMN_NUMBER, .width = 8});
    stk_sheet_add_column(sheet, &(StkSheetColumn){.title = _("Method"), .width = 12});
    stk_sheet_add_column(sheet, &(StkSheetColumn){.title = _("Profile"), .width = 16});
}

static void stk_ranking_tab_init(StkRankingTab *self)
{
    self->entries = g_array_new(FALSE, FALSE, sizeof(RankedRun));
    g_array_set_clear_func(self->entries, clear_entry);
    self->left_out = g_hash_table_new_full(NULL, NULL, (GDestroyNotify)stk_run_unref, NULL);
    gtk_widget_init_template(GTK_WIDGET(self));
    stk_sheet_set_label(self->sheet, _("Ranked runs"));
    add_columns(self->sheet);
    stk_sheet_set_source(self->sheet, &source, self);
}

void stk_ranking_tab_attach(StkRankingTab *self, StkController *controller)
{
    self->controller = g_object_ref(controller);
    stk_controller_watch(controller, self, G_CALLBACK(refresh));
}

void stk_ranking_tab_set_money(StkRankingTab *self, StkMoney money)
{
    self->money = money;
    refresh(self);
}
