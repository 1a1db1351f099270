#include "app/import/file-preview.h"

#include <glib/gi18n-lib.h>

#define MOST_COLUMNS 200
#define WIDEST_DIGITS 32
#define ROWS_THAT_MAY_HOLD_HEADINGS 20

typedef struct {
    const StkTable *table;
    int first_row;
    gboolean unused[MOST_COLUMNS];
} FilePreview;

static int count_rows(gpointer data)
{
    const FilePreview *preview = data;
    return MAX(0, stk_table_n_rows(preview->table) - preview->first_row);
}

static char *cell_text(gpointer data, int row, int column)
{
    const FilePreview *preview = data;
    return g_strdup(stk_table_cell(preview->table, preview->first_row + row, column));
}

static StkCellStyle cell_style(gpointer data, int row, int column, char **reason)
{
    return ((FilePreview *)data)->unused[column] ? STK_CELL_FAINT : STK_CELL_PLAIN;
}

static const StkSheetSource source = {
    .count_rows = count_rows, .text = cell_text, .style = cell_style};

/* Title lines above the headings are shorter than they are. */
static int first_full_row(const StkTable *table)
{
    int best = 0;
    for (int row = 1; row < MIN(stk_table_n_rows(table), ROWS_THAT_MAY_HOLD_HEADINGS); row++)
        if (stk_table_row_length(table, row) > stk_table_row_length(table, best))
            best = row;
    return best;
}

void stk_preview_table(StkSheet *sheet, const StkTable *table, const StkMarketLayout *layout)
{
    FilePreview *preview = g_new0(FilePreview, 1);
    stk_sheet_set_source(sheet, table ? &source : NULL, preview);
    g_object_set_data_full(G_OBJECT(sheet), "preview", preview, g_free);
    stk_sheet_clear_columns(sheet);
    if (!table)
        return;
    preview->table = table;
    preview->first_row = layout ? layout->first_row : first_full_row(table) + 1;
    int n_columns = layout ? layout->n_columns : stk_table_n_columns(table);
    for (int i = 0; i < MIN(n_columns, MOST_COLUMNS); i++) {
        const char *use = layout ? stk_market_use_of_column(layout, i) : NULL;
        const char *heading =
            layout ? layout->columns[i].heading : stk_table_cell(table, preview->first_row - 1, i);
        preview->unused[i] = layout && !use;
        int width = (int)g_utf8_strlen(stk_table_cell(table, preview->first_row, i), -1) * 9 / 10;
        stk_sheet_add_column(sheet,
                             &(StkSheetColumn){heading, preview->unused[i] ? _("Not used") : use,
                                               heading, .width = MIN(width, WIDEST_DIGITS)});
    }
    stk_sheet_reload(sheet);
}
