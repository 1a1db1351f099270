#include "app/import/paste.h"

#include "app/edits/table-edits.h"
#include "app/import/import-dialog.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"

#include <glib/gi18n-lib.h>

/* Whether words that are no values stand above numbers. */
static gboolean has_headings(const StkTable *table)
{
    const StkField *limit = stk_record_field(&stk_unit_type, "ramp_up");
    gboolean above_number = FALSE;
    for (int c = 0; c < stk_table_row_length(table, 0); c++) {
        double value = 0;
        if (stk_table_has_number(table, 0, c))
            return FALSE;
        above_number |=
            c > 0 && stk_table_has_number(table, 1, c) &&
            !stk_series_value_from_cell(limit, stk_table_cell(table, 0, c), STK_DECIMAL_DETECT,
                                        &value, NULL) &&
            !stk_field_from_cell(stk_record_field(&stk_unit_type, "must_run"), &(StkUnit){0},
                                 stk_table_cell(table, 0, c), STK_DECIMAL_DETECT, NULL);
    }
    return above_number;
}

gboolean stk_import_paste_table(StkShell *shell, const char *text)
{
    StkDocument *document = stk_shell_get_document(shell);
    g_autoptr(StkTable) table = stk_table_from_text(text, NULL);
    if (!table || stk_table_n_rows(table) < 2)
        return FALSE;
    StkReadOptions options = {.remembered = stk_document_get_project(document)->mapping};
    int kind = stk_table_guess_kind(table, stk_document_get_case(document), &options);
    if (kind < 0) {
        /* The pages of series have their own way with a heading above a column of numbers. */
        if (stk_shell_get_page(shell) == STK_PAGE_PROFILES || !has_headings(table))
            return FALSE;
        stk_import_dialog_present_table(shell, g_steal_pointer(&table));
        return TRUE;
    }

    int profile = stk_document_get_profile_index(document);
    StkProject *project = stk_document_begin(document, _("Paste Table"));
    g_auto(StkReadLog) log = {0};
    if (!stk_project_take_table(project, profile, kind, table, FALSE, NULL, &log, NULL) ||
        log.warnings) {
        /* The dialog shows what is wrong or left out, and asks what is open. */
        stk_document_cancel(document);
        stk_import_dialog_present_table(shell, g_steal_pointer(&table));
        return TRUE;
    }
    g_autofree char *news =
        stk_project_describe_table(stk_document_get_project(document), project, profile, kind);
    stk_import_commit(shell, profile, stk_tables[kind].key, NULL, news);
    return TRUE;
}
