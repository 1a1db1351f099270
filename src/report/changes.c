/* What a re-plan changes in the orders that the control room already has. */
#include "report/sections.h"

#include <glib/gi18n-lib.h>

void stk_report_changes(StkReportContext *context)
{
    const StkChanges *changes = context->options.changes;
    const StkRun *run = context->runs[0].run;

    if (!changes)
        return;
    stk_report_open_section(context, 60);
    stk_pages_add_paragraph(context->pages,
                            stk_pages_keep(context->pages, stk_changes_describe(changes, run)),
                            (StkTextStyle){0});
    context->pages->y += STK_BLOCK_GAP;
    if (changes->orders->len == 0)
        return;

    StkPageTable *table = stk_page_table_new(context->pages, NULL);
    for (int column = 0; column < STK_N_CHANGE_COLUMNS; column++)
        stk_page_table_add_column(table, stk_change_heading(column), STK_GRID_TEXT);
    for (guint row = 0; row < changes->orders->len; row++) {
        const StkOrderChange *change = &g_array_index(changes->orders, StkOrderChange, row);
        stk_page_table_add_row(table, change->cells[0], context->palettes[0]->tints[change->unit]);
        for (int column = 1; column < STK_N_CHANGE_COLUMNS; column++)
            stk_page_table_add_cell(table, change->cells[column]);
    }
    stk_report_add_table(context, table, 1);
}
