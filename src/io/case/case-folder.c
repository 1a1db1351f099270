#include "io/case/case-folder.h"

#include "io/case/case-size.h"
#include "io/case/grid.h"
#include "io/disk.h"
#include "io/fail.h"
#include "io/table/cells.h"
#include "io/table/table-private.h"
#include "io/text/words.h"
#include "io/workbook/xlsx.h"
#include "model/text.h"

#include <errno.h>

#define TABLE_EXTENSIONS "csv|tsv|txt|xlsx"
#define SPARE_ROWS 1000 /* for titles, headings and totals */

static gboolean is_required(StkTableKind kind)
{
    return kind == STK_TABLE_UNITS || kind == STK_TABLE_PERIODS;
}

/* A table that proves no decimal mark follows those that were saved in the same way. */
static StkDecimalMark shared_mark(const StkTable *const *tables, const StkDecimalMark *marks,
                                  int kind)
{
    StkDecimalMark mark = marks[kind];
    for (int other = 0; marks[kind] == STK_DECIMAL_DETECT && other < STK_N_TABLES; other++) {
        if (marks[other] == STK_DECIMAL_DETECT ||
            tables[other]->separator != tables[kind]->separator)
            continue;
        if (mark != STK_DECIMAL_DETECT && mark != marks[other])
            return STK_DECIMAL_DETECT;
        mark = marks[other];
    }
    return mark;
}

/* From each case-folded name to the name itself, or to NULL if several records share it. */
static GHashTable *index_names(const GPtrArray *records)
{
    GHashTable *names = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < records->len; i++) {
        const char *name = stk_record_name(records->pdata[i]);
        char *folded = g_utf8_casefold(name, -1);
        g_hash_table_insert(names, folded,
                            g_hash_table_contains(names, folded) ? NULL : (gpointer)name);
    }
    return names;
}

static void respell(char **reference, GHashTable *names)
{
    g_autofree char *folded = g_utf8_casefold(*reference, -1);
    const char *name = g_hash_table_lookup(names, folded);
    if (name)
        stk_set_text(reference, name);
}

/* A unit or bus may be referred to in another letter case, if that leaves no doubt. */
static void respell_references(StkCase *input)
{
    g_autoptr(GHashTable) units = index_names(input->fleet->units);
    g_autoptr(GHashTable) buses = index_names(input->fleet->buses);
    for (guint i = 0; i < input->profile->availability->len; i++)
        respell(&((StkAvailability *)input->profile->availability->pdata[i])->unit, units);
    for (guint i = 0; i < input->profile->renewables->len; i++)
        respell(&((StkRenewable *)input->profile->renewables->pdata[i])->bus, buses);
    for (guint i = 0; i < input->fleet->units->len; i++)
        respell(&((StkUnit *)input->fleet->units->pdata[i])->bus, buses);
    for (guint i = 0; i < input->fleet->lines->len; i++) {
        StkLine *line = input->fleet->lines->pdata[i];
        respell(&line->from, buses);
        respell(&line->to, buses);
    }
}

/* `tables` has an item for each kind, which may be NULL. */
static StkCase *read_tables(const StkTable *const *tables, const StkReadOptions *options,
                            StkPlaces *places, StkReadLog *log, GError **error)
{
    StkDecimalMark marks[STK_N_TABLES] = {0};
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        if (tables[kind])
            marks[kind] = stk_table_decimal_mark(tables[kind]);

    g_autoptr(StkCase) input = stk_case_new(0);
    for (int kind = 0; kind < STK_N_TABLES; kind++) {
        StkReadOptions own = options ? *options : (StkReadOptions){0};
        if (!tables[kind])
            continue;
        if (own.decimal_mark == STK_DECIMAL_DETECT)
            own.decimal_mark = shared_mark(tables, marks, kind);
        if (!stk_case_read_placed_table(input, kind, tables[kind], &own, places, log, error))
            return NULL;
    }
    respell_references(input);
    return g_steal_pointer(&input);
}

/* NULL unless the file is a table by its extension. */
static char *table_stem(const char *basename)
{
    const char *dot = strrchr(basename, '.');
    if (!dot || !stk_word_in(dot + 1, TABLE_EXTENSIONS))
        return NULL;
    return g_strstrip(g_utf8_make_valid(basename, dot - basename));
}

static int kind_of_name(const char *name)
{
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        if (g_ascii_strcasecmp(name, stk_tables[kind].key) == 0)
            return kind;
    return -1;
}

int stk_table_kind_of_file(const char *basename)
{
    g_autofree char *stem = table_stem(basename);
    return stem ? kind_of_name(stem) : -1;
}

static int kind_of_sheet(const StkTable *sheet)
{
    g_autofree char *name = g_strstrip(g_strdup(stk_table_name(sheet)));
    return MAX(kind_of_name(name), stk_table_kind_of_file(name));
}

/* Gives up early on a table that is far too long. The exact limit applies once it has been read. */
static gboolean guard_row_count(const StkTable *table, GError **error)
{
    int kind = kind_of_sheet(table);
    return kind < 0 || stk_check_row_count(kind, table->n_filled_rows - SPARE_ROWS, error);
}

static void warn_if_misspelt(const char *name, const char *source, StkReadLog *log)
{
    const char *keys[STK_N_TABLES + 1] = {NULL};
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        keys[kind] = stk_tables[kind].key;
    const char *nearest = stk_nearest_word(name, keys);
    if (nearest)
        stk_read_log_warn(log, _("%s: This table is ignored. Should it be called “%s”?"), source,
                          nearest);
}

static int rank_of_file(const char *basename, int kind)
{
    g_autofree char *proper = g_strconcat(stk_tables[kind].key, ".csv", NULL);
    return g_str_equal(basename, proper) ? 2 : g_ascii_strcasecmp(basename, proper) == 0;
}

/* The path of each kind's file, or NULL. If there are several, a CSV file wins. */
static GPtrArray *find_files(const char *folder, StkReadLog *log, GError **error)
{
    g_autoptr(GDir) directory = g_dir_open(folder, 0, NULL);
    if (!directory) {
        stk_fail_to_read(folder, errno, error);
        return NULL;
    }
    GPtrArray *paths = g_ptr_array_new_with_free_func(g_free);
    int ranks[STK_N_TABLES] = {0};
    g_ptr_array_set_size(paths, STK_N_TABLES);
    for (const char *basename; (basename = g_dir_read_name(directory));) {
        g_autofree char *stem = table_stem(basename);
        g_autofree char *path = g_build_filename(folder, basename, NULL);
        int kind = stem ? kind_of_name(stem) : -1;
        if (kind >= 0 && (!paths->pdata[kind] || rank_of_file(basename, kind) > ranks[kind])) {
            char *loser = paths->pdata[kind];
            paths->pdata[kind] = path;
            ranks[kind] = rank_of_file(basename, kind);
            path = loser;
        }
        g_autofree char *source = path ? g_filename_display_name(path) : NULL;
        if (source && kind >= 0)
            stk_read_log_warn(
                log, _("%s: This file is ignored, because another holds the same table."), source);
        else if (source && stem)
            warn_if_misspelt(stem, source, log);
    }
    return paths;
}

StkCase *stk_folder_read(const char *folder, const StkReadOptions *options, StkPlaces *places,
                         StkReadLog *log, GError **error)
{
    g_autoptr(GPtrArray) paths = find_files(folder, log, error);
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref);
    const StkTable *tables[STK_N_TABLES] = {NULL};
    for (int kind = 0; paths && kind < STK_N_TABLES; kind++) {
        if (!paths->pdata[kind] && is_required(kind)) {
            g_autofree char *name = g_filename_display_name(folder);
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("%s: The folder has no file %s.csv, which a case needs."), name,
                        stk_tables[kind].key);
            return NULL;
        }
        if (!paths->pdata[kind])
            continue;
        g_autoptr(GBytes) bytes = stk_read_file(paths->pdata[kind], error);
        GPtrArray *sheets = bytes ? stk_tables_from_bytes(bytes, paths->pdata[kind],
                                                          guard_row_count, options, log, error)
                                  : NULL;
        if (!sheets)
            return NULL;
        g_ptr_array_add(files, sheets);
        tables[kind] = sheets->pdata[0];
    }
    return paths ? read_tables(tables, options, places, log, error) : NULL;
}

/* A sheet that is not named after a table stands in for a required one if it has its headings. */
static void adopt_sheet(const StkTable **tables, const StkTable *sheet, StkReadLog *log)
{
    int kind =
        tables[STK_TABLE_UNITS] && tables[STK_TABLE_PERIODS] ? -1 : stk_table_guess_kind(sheet);
    if (kind < 0 || !is_required(kind) || tables[kind]) {
        warn_if_misspelt(stk_table_name(sheet), stk_table_source(sheet), log);
        return;
    }
    tables[kind] = sheet;
    stk_read_log_warn(log, _("%s: This sheet is read as the table “%s”."), stk_table_source(sheet),
                      stk_tables[kind].key);
}

StkCase *stk_workbook_read(GBytes *bytes, const char *path, const StkReadOptions *options,
                           StkPlaces *places, StkReadLog *log, GError **error)
{
    g_autoptr(GPtrArray) sheets =
        stk_tables_from_bytes(bytes, path, guard_row_count, options, log, error);
    if (!sheets)
        return NULL;
    const StkTable *tables[STK_N_TABLES] = {NULL};
    g_autoptr(GPtrArray) others = g_ptr_array_new();
    for (guint i = 0; i < sheets->len; i++) {
        int kind = kind_of_sheet(sheets->pdata[i]);
        if (kind >= 0 && !tables[kind])
            tables[kind] = sheets->pdata[i];
        else
            g_ptr_array_add(others, sheets->pdata[i]);
    }
    for (guint i = 0; i < others->len; i++)
        adopt_sheet(tables, others->pdata[i], log);
    for (int kind = 0; kind < STK_N_TABLES; kind++) {
        if (!tables[kind] && is_required(kind)) {
            g_autofree char *source = g_filename_display_name(path);
            g_set_error(error, STK_ERROR, STK_ERROR_INPUT,
                        _("%s: The workbook has no sheet “%s”, which a case needs."), source,
                        stk_tables[kind].key);
            return NULL;
        }
    }
    return read_tables(tables, options, places, log, error);
}

gboolean stk_folder_write(const StkCase *input, const char *folder, GError **error)
{
    if (g_mkdir_with_parents(folder, 0777) != 0)
        return stk_fail_to_write(folder, errno, error);
    g_autoptr(GPtrArray) existing = find_files(folder, NULL, error);
    if (!existing)
        return FALSE;

    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) contents = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    for (int kind = 0; kind < STK_N_TABLES; kind++) {
        g_autoptr(StkTable) table = stk_case_to_table(input, kind);
        /* An empty table still has to replace the rows of an earlier case. */
        if (stk_table_n_rows(table) < 2 && kind != STK_TABLE_SETTINGS && !is_required(kind) &&
            !existing->pdata[kind])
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
