#include "app/runs/studies/answer-table.h"

#include "app/runs/widgets/common.h"
#include "app/widgets/sheet.h"

#include <glib/gi18n-lib.h>

#define MOST_ROWS_IN_SIGHT 12
#define ROW_HEIGHT 30
#define HEADER_HEIGHT 46
#define WIDEST_COLUMN 40

/* All are borrowed. */
typedef struct {
    StkController *controller;
    const StkTable *table;
    const GPtrArray *row_runs;
    StkSheet *sheet;
    GtkWidget *open;
} AnswerTable;

static int count_rows(gpointer data)
{
    return stk_table_n_rows(((AnswerTable *)data)->table) - 1;
}

static char *cell_text(gpointer data, int row, int column)
{
    return g_strdup(stk_table_cell(((AnswerTable *)data)->table, row + 1, column));
}

static const StkSheetSource source = {.count_rows = count_rows, .text = cell_text};

static const StkKeptRun *chosen_run(const AnswerTable *self)
{
    int row = stk_sheet_get_row(self->sheet);

    return self->row_runs != NULL && row >= 0 && row < (int)self->row_runs->len
               ? self->row_runs->pdata[row]
               : NULL;
}

static void on_cursor_moved(AnswerTable *self)
{
    const StkKeptRun *chosen = chosen_run(self);
    g_autofree char *tooltip =
        chosen != NULL ? g_strdup_printf(_("Add “%s” to the runs, and show it"), chosen->name)
                       : NULL;

    gtk_widget_set_sensitive(self->open, chosen != NULL);
    gtk_widget_set_tooltip_text(self->open, tooltip);
}

static void on_open(AnswerTable *self)
{
    if (chosen_run(self) != NULL)
        stk_controller_open_as_run(self->controller, chosen_run(self)->run, chosen_run(self)->name);
}

static void add_columns(const AnswerTable *self)
{
    for (int i = 0; i < stk_table_n_columns(self->table); i++) {
        StkSheetColumn column = {.title = stk_table_cell(self->table, 0, i),
                                 .kind = i == 0 ? STK_COLUMN_TEXT : STK_COLUMN_NUMBER};
        for (int row = 1; row < stk_table_n_rows(self->table); row++)
            column.width =
                MAX(column.width, (int)g_utf8_strlen(stk_table_cell(self->table, row, i), -1));
        column.width = MIN(column.width + 1, WIDEST_COLUMN);
        stk_sheet_add_column(self->sheet, &column);
    }
}

GtkWidget *stk_answer_table_new(StkController *controller, const StkTable *table,
                                const GPtrArray *row_runs)
{
    GtkWidget *card = g_object_new(GTK_TYPE_BOX, "orientation", GTK_ORIENTATION_VERTICAL,
                                   "overflow", GTK_OVERFLOW_HIDDEN, "vexpand", FALSE, "css-classes",
                                   (const char *[]){"card", NULL}, NULL);
    GtkWidget *header = g_object_new(GTK_TYPE_BOX, "css-classes",
                                     (const char *[]){"table-card-header", NULL}, NULL);
    GtkWidget *title = stk_label_new(stk_table_name(table), "heading");
    AnswerTable *self = g_new(AnswerTable, 1);

    *self = (AnswerTable){controller, table, row_runs, g_object_new(STK_TYPE_SHEET, NULL),
                          gtk_button_new_with_mnemonic(_("_Open as Run"))};
    g_object_set_data_full(G_OBJECT(self->sheet), "table", self, g_free);
    g_object_set(title, "hexpand", TRUE, "ellipsize", PANGO_ELLIPSIZE_END, NULL);
    gtk_widget_set_visible(self->open, row_runs != NULL && row_runs->len > 0);
    gtk_widget_set_size_request(GTK_WIDGET(self->sheet), -1,
                                HEADER_HEIGHT +
                                    ROW_HEIGHT * MIN(count_rows(self), MOST_ROWS_IN_SIGHT));
    stk_sheet_set_label(self->sheet, stk_table_name(table));
    stk_sheet_set_source(self->sheet, &source, self);
    add_columns(self);
    stk_sheet_reload(self->sheet);
    on_cursor_moved(self);
    g_signal_connect_swapped(self->sheet, "cursor-moved", G_CALLBACK(on_cursor_moved), self);
    g_signal_connect_swapped(self->sheet, "activated", G_CALLBACK(on_open), self);
    g_signal_connect_swapped(self->open, "clicked", G_CALLBACK(on_open), self);
    gtk_box_append(GTK_BOX(header), title);
    gtk_box_append(GTK_BOX(header), self->open);
    gtk_box_append(GTK_BOX(card), header);
    gtk_box_append(GTK_BOX(card), GTK_WIDGET(self->sheet));
    return card;
}
