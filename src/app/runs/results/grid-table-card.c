#include "app/runs/results/grid-table-card.h"

#include "app/runs/widgets/common.h"

#include <math.h>

#define MOST_ROWS_IN_SIGHT 8
#define LEAST_DIGITS 4
#define LEAST_LETTERS 9

struct _StkGridTableCard {
    GtkBox parent_instance;
    GtkLabel *title, *summary;
    StkSheet *sheet;

    StkGridTable *table;
};

G_DEFINE_FINAL_TYPE(StkGridTableCard, stk_grid_table_card, GTK_TYPE_BOX)

static int count_rows(gpointer table)
{
    return (int)((StkGridTable *)table)->rows->len;
}

static char *cell_text(gpointer table, int row, int column)
{
    return g_strdup(stk_grid_table_cell(table, row, column)->text);
}

static char *cell_exact_text(gpointer table, int row, int column)
{
    const StkGridCell *cell = stk_grid_table_cell(table, row, column);

    if (!g_array_index(((StkGridTable *)table)->columns, StkGridHeading, column).is_amount)
        return g_strdup(cell->text);
    return isnan(cell->number) ? g_strdup("") : g_strdup_printf("%.4f", cell->number);
}

static double cell_number(gpointer table, int row, int column)
{
    return stk_grid_table_cell(table, row, column)->number;
}

static const StkSheetSource source = {
    .count_rows = count_rows,
    .text = cell_text,
    .exact_text = cell_exact_text,
    .number = cell_number,
    .sortable = TRUE,
};

void stk_grid_table_card_set_table(StkGridTableCard *self, StkGridTable *table)
{
    stk_sheet_set_source(self->sheet, NULL, NULL);
    stk_sheet_clear_columns(self->sheet);
    stk_grid_table_free(self->table);
    self->table = table;

    gtk_label_set_text(self->title, table->title);
    gtk_label_set_text(self->summary, table->summary);
    gtk_widget_set_visible(GTK_WIDGET(self->sheet), table->rows->len > 0);
    if (table->rows->len == 0)
        return;
    for (guint i = 0; i < table->columns->len; i++) {
        const StkGridHeading *column = &g_array_index(table->columns, StkGridHeading, i);
        stk_sheet_add_column(
            self->sheet, &(StkSheetColumn){column->title, column->measure, column->help,
                                           column->is_text ? STK_COLUMN_TEXT : STK_COLUMN_NUMBER,
                                           column->is_amount ? LEAST_DIGITS : LEAST_LETTERS});
    }
    stk_sheet_set_label(self->sheet, table->title);
    stk_sheet_set_source(self->sheet, &source, table);
    stk_sheet_rewind(self->sheet);
    stk_sheet_reload(self->sheet);
    stk_sheet_fit_rows(self->sheet, MOST_ROWS_IN_SIGHT);
}

const StkGridTable *stk_grid_table_card_get_table(StkGridTableCard *self)
{
    return self->table;
}

StkSheet *stk_grid_table_card_get_sheet(StkGridTableCard *self)
{
    return self->sheet;
}

static void finalize(GObject *object)
{
    stk_grid_table_free(STK_GRID_TABLE_CARD(object)->table);
    G_OBJECT_CLASS(stk_grid_table_card_parent_class)->finalize(object);
}

static void stk_grid_table_card_class_init(StkGridTableCardClass *klass)
{
    GtkWidgetClass *widget_class = GTK_WIDGET_CLASS(klass);

    G_OBJECT_CLASS(klass)->finalize = finalize;
    g_type_ensure(STK_TYPE_SHEET);
    gtk_widget_class_set_template_from_resource(widget_class,
                                                STK_RUNS_RESOURCE("grid-table-card.ui"));
    gtk_widget_class_bind_template_child(widget_class, StkGridTableCard, title);
    gtk_widget_class_bind_template_child(widget_class, StkGridTableCard, summary);
    gtk_widget_class_bind_template_child(widget_class, StkGridTableCard, sheet);
}

static void stk_grid_table_card_init(StkGridTableCard *self)
{
    gtk_widget_init_template(GTK_WIDGET(self));
}
