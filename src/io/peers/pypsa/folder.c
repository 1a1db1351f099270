#include "io/peers/pypsa/folder.h"

#include "io/disk.h"
#include "io/fail.h"
#include "io/peers/common/csv.h"
#include "io/text/words.h"
#include "model/text.h"

#include <errno.h>
#include <glib/gstdio.h>

/* A file, column by column. A column owns its cells, the heading first, and may end early. */
typedef struct {
    GPtrArray *columns;
    GHashTable *names; /* of a list's rows */
} CsvFile;

struct StkPypsaFolder {
    int n_periods;
    GHashTable *files; /* without ".csv", to CsvFile */
    const char *list;  /* of the row that was begun last */
};

static void file_free(gpointer data)
{
    CsvFile *file = data;
    g_hash_table_unref(file->names);
    g_ptr_array_unref(file->columns);
    g_free(file);
}

StkPypsaFolder *stk_pypsa_folder_new(int n_periods)
{
    StkPypsaFolder *folder = g_new(StkPypsaFolder, 1);
    *folder = (StkPypsaFolder){n_periods,
                               g_hash_table_new_full(g_str_hash, g_str_equal, g_free, file_free)};
    return folder;
}

void stk_pypsa_folder_free(StkPypsaFolder *folder)
{
    g_hash_table_unref(folder->files);
    g_free(folder);
}

static GPtrArray *add_column(CsvFile *file, const char *heading)
{
    GPtrArray *column = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(column, g_strdup(heading));
    g_ptr_array_add(file->columns, column);
    return column;
}

static CsvFile *add_file(StkPypsaFolder *folder, const char *name, const char *first_heading)
{
    CsvFile *file = g_new(CsvFile, 1);
    *file = (CsvFile){g_ptr_array_new_with_free_func((GDestroyNotify)g_ptr_array_unref),
                      g_hash_table_new(g_str_hash, g_str_equal)};
    add_column(file, first_heading);
    g_hash_table_insert(folder->files, g_strdup(name), file);
    return file;
}

gboolean stk_pypsa_has_row(const StkPypsaFolder *folder, const char *list, const char *name)
{
    const CsvFile *file = g_hash_table_lookup(folder->files, list);
    return file && g_hash_table_contains(file->names, name);
}

void stk_pypsa_put_row(StkPypsaFolder *folder, const char *list, const char *name)
{
    CsvFile *file = g_hash_table_lookup(folder->files, list);
    char *unique = g_strdup(name);

    if (!file)
        file = add_file(folder, list, g_str_equal(list, "snapshots") ? "" : "name");
    for (int number = 2; g_hash_table_contains(file->names, unique); number++) {
        g_free(unique);
        unique = g_strdup_printf("%s %d", name, number);
    }
    g_hash_table_add(file->names, unique);
    g_ptr_array_add(file->columns->pdata[0], unique);
    folder->list = list;
}

void stk_pypsa_put_text(StkPypsaFolder *folder, const char *attribute, const char *text)
{
    CsvFile *file = g_hash_table_lookup(folder->files, folder->list);
    const GPtrArray *names = file->columns->pdata[0];
    GPtrArray *column = NULL;

    if (!*text)
        return;
    for (guint i = 1; i < file->columns->len && !column; i++)
        if (g_str_equal(((GPtrArray *)file->columns->pdata[i])->pdata[0], attribute))
            column = file->columns->pdata[i];
    column = column ? column : add_column(file, attribute);
    g_ptr_array_set_size(column, (int)names->len - 1);
    g_ptr_array_add(column, g_strdup(text));
}

static char *number_text(double value)
{
    char buffer[G_ASCII_DTOSTR_BUF_SIZE];
    if (!isfinite(value))
        return g_strdup(isnan(value) ? "" : value > 0 ? "inf" : "-inf");
    return g_strdup(stk_number_to_text(buffer, value + 0.0));
}

void stk_pypsa_put_number(StkPypsaFolder *folder, const char *attribute, double value)
{
    g_autofree char *text = number_text(value);
    stk_pypsa_put_text(folder, attribute, text);
}

void stk_pypsa_put_values(StkPypsaFolder *folder, const char *attribute, const double *values,
                          double factor)
{
    int alike = 1;
    while (alike < folder->n_periods && stk_numbers_equal(values[alike], values[0]))
        alike++;
    if (alike == folder->n_periods) {
        stk_pypsa_put_number(folder, attribute, values[0] * factor);
        return;
    }

    g_autofree char *name = g_strconcat(folder->list, "-", attribute, NULL);
    const GPtrArray *names =
        ((CsvFile *)g_hash_table_lookup(folder->files, folder->list))->columns->pdata[0];
    CsvFile *file = g_hash_table_lookup(folder->files, name);
    if (!file) {
        file = add_file(folder, name, "");
        for (int t = 0; t < folder->n_periods; t++)
            g_ptr_array_add(file->columns->pdata[0], number_text(t));
    }
    GPtrArray *column = add_column(file, names->pdata[names->len - 1]);
    for (int t = 0; t < folder->n_periods; t++)
        g_ptr_array_add(column, number_text(values[t] * factor));
}

static GBytes *file_content(const CsvFile *file)
{
    g_autoptr(StkTable) table = stk_table_new("", "");

    for (guint row = 0; row < ((GPtrArray *)file->columns->pdata[0])->len; row++) {
        stk_table_add_row(table, 0);
        for (guint i = 0; i < file->columns->len; i++) {
            const GPtrArray *column = file->columns->pdata[i];
            const char *cell = row < column->len && column->pdata[row] ? column->pdata[row] : "";
            gboolean is_bare =
                stk_word_in(cell, "-inf|==") || stk_number_from_text(cell, &(double){0});
            stk_table_add_cell(table, cell, is_bare ? STK_CELL_NUMBER : STK_CELL_TEXT);
        }
    }
    char *text = stk_table_to_csv(table);
    return g_bytes_new_take(text, strlen(text));
}

/* The lists and series of an earlier network would be read with the new one. */
static void remove_others(const StkPypsaFolder *folder, const char *path)
{
    g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);

    for (const char *entry; dir && (entry = g_dir_read_name(dir));) {
        if (!g_str_has_suffix(entry, ".csv"))
            continue;
        g_autofree char *stem = g_strndup(entry, strlen(entry) - strlen(".csv"));
        g_autofree char *list = g_strndup(stem, strcspn(stem, "-"));
        g_autofree char *file = g_build_filename(path, entry, NULL);
        if (!g_hash_table_contains(folder->files, stem) &&
            stk_word_in(list, "buses|carriers|loads|generators|storage_units|stores|lines|links|"
                              "global_constraints"))
            g_unlink(file);
    }
}

/* Only a folder without tables, or one that Stoker has written, can be replaced without loss. */
static gboolean may_replace(const char *path)
{
    g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);
    g_autoptr(StkPeer) peer = stk_peer_new(path, NULL, NULL);
    g_autoptr(StkCsv) meta = stk_csv_open(peer, "stoker.csv", "written_by");

    for (const char *entry; !meta && dir && (entry = g_dir_read_name(dir));)
        if (g_str_has_suffix(entry, ".csv"))
            return FALSE;
    return TRUE;
}

gboolean stk_pypsa_folder_save(const StkPypsaFolder *folder, const char *path, GError **error)
{
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) contents = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    g_autofree char *shown = g_filename_display_name(path);
    GHashTableIter iter;
    gpointer name, file;

    if (!may_replace(path))
        return STK_BAD_INPUT(
            error,
            _("%s: The folder holds other tables, which would be lost. Choose a new folder."),
            shown);
    if (g_mkdir_with_parents(path, 0777) != 0)
        return stk_fail_to_write(path, errno, error);
    for (g_hash_table_iter_init(&iter, folder->files);
         g_hash_table_iter_next(&iter, &name, &file);) {
        g_autofree char *basename = g_strconcat(name, ".csv", NULL);
        g_ptr_array_add(paths, g_build_filename(path, basename, NULL));
        g_ptr_array_add(contents, file_content(file));
    }
    if (!stk_write_files((const char *const *)paths->pdata, (GBytes *const *)contents->pdata,
                         (int)paths->len, error))
        return FALSE;
    remove_others(folder, path);
    return TRUE;
}
