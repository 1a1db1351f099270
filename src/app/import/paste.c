#include "app/import/paste.h"

#include "app/edits/loose-tables.h"
#include "app/edits/table-edits.h"
#include "app/import/import-dialog.h"
#include "io/files.h"

#include <glib/gi18n-lib.h>

gboolean stk_import_paste_table(StkShell *shell, const char *text)
{
    StkDocument *document = stk_shell_get_document(shell);
    g_autoptr(StkTable) table = stk_table_from_text(text, NULL);
    int kind = table && stk_table_n_rows(table) > 1
                   ? stk_loose_table_guess_kind(table, stk_document_get_case(document))
                   : -1;
    if (kind < 0)
        return FALSE;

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
