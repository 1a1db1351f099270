/* Writing a case as a folder or a workbook. */
#include "io/case/case-folder.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/table/table-private.h"
#include "io/workbook/xlsx.h"

#include <errno.h>

static gboolean is_required(StkTableKind kind)
{
    return kind == STK_TABLE_UNITS || kind == STK_TABLE_PERIODS;
}

/* Which tables the folder has already, under any name that reading would take for theirs. Fails if
 * it has one that would be added to those written. */
static gboolean find_existing(const char *folder, gboolean exists[STK_N_TABLES], GError **error)
{
    g_autoptr(GDir) directory = g_dir_open(folder, 0, NULL);
    for (const char *basename; directory && (basename = g_dir_read_name(directory));) {
        g_autofree char *name = g_filename_display_name(basename);
        int kind = stk_table_kind_by_name(name);
        if (kind >= 0)
            exists[kind] = TRUE;
        if (stk_name_means_transformers(name))
            return STK_BAD_INPUT(error,
                                 _("The folder holds %s, which would be read as more lines of this "
                                   "case. Choose another folder."),
                                 name);
    }
    return TRUE;
}

gboolean stk_folder_write(const StkCase *input, const char *folder, GError **error)
{
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return stk_fail_to_write(folder, errno, error);
    gboolean exists[STK_N_TABLES] = {FALSE};
    if (!find_existing(folder, exists, error))
        return FALSE;

    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) contents = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    for (int kind = 0; kind < STK_N_TABLES; kind++) {
        g_autoptr(StkTable) table = stk_case_to_table(input, kind);
        /* An empty table still has to replace the rows of an earlier case. */
        if (stk_table_n_rows(table) < 2 && kind != STK_TABLE_SETTINGS && !is_required(kind) &&
            !exists[kind])
            continue;
        g_autofree char *basename = g_strconcat(stk_table_name(table), ".csv", NULL);
        g_ptr_array_add(paths, g_build_filename(folder, basename, NULL));
        char *text = stk_table_to_csv(table);
        g_ptr_array_add(contents, g_bytes_new_take(text, strlen(text)));
    }
    return stk_write_files((const char *const *)paths->pdata, (GBytes *const *)contents->pdata,
                           (int)paths->len, error);
}

gboolean stk_workbook_write(const StkCase *input, const char *path, GError **error)
{
    g_autoptr(GPtrArray) tables = stk_tables_new();
    for (int kind = STK_TABLE_UNITS; kind < STK_N_TABLES; kind++) {
        g_autoptr(StkTable) table = stk_case_to_table(input, kind);
        if (is_required(kind) || stk_table_n_rows(table) > 1)
            g_ptr_array_add(tables, g_steal_pointer(&table));
    }
    g_ptr_array_add(tables, stk_case_to_table(input, STK_TABLE_SETTINGS));
    return stk_xlsx_write(tables, TRUE, path, error);
}
