#include "app/import/import-source.h"

#include "app/import/questions.h"
#include "io/case/case-folder.h"
#include "io/case/mapping.h"
#include "io/files.h"
#include "io/table/scales.h"

#include <glib/gi18n-lib.h>

#define MOST_FILES 100

static int compare_names(gconstpointer a, gconstpointer b)
{
    return strcmp(stk_table_name(*(StkTable *const *)a), stk_table_name(*(StkTable *const *)b));
}

static void read_folder(StkImportSource *source, const StkReadOptions *options)
{
    g_autoptr(GDir) folder = g_dir_open(source->path, 0, &source->error);
    g_autoptr(GPtrArray) tables = g_ptr_array_new_with_free_func((GDestroyNotify)stk_table_free);
    for (const char *name;
         folder && tables->len < MOST_FILES && (name = g_dir_read_name(folder));) {
        g_autofree char *path = g_build_filename(source->path, name, NULL);
        g_autoptr(GError) error = NULL;
        StkFormat format = stk_format_of_path(path);
        GPtrArray *sheets =
            *name != '.' && (format == STK_FORMAT_TABLE || format == STK_FORMAT_WORKBOOK)
                ? stk_tables_from_file(path, options, &source->log, &error)
                : NULL;
        if (sheets)
            g_ptr_array_extend_and_steal(tables, sheets);
        else if (error)
            stk_read_log_warn(&source->log, "%s", error->message);
    }
    g_ptr_array_sort(tables, compare_names);
    if (tables->len > 0)
        source->tables = g_steal_pointer(&tables);
    else if (folder)
        g_set_error(&source->error, G_FILE_ERROR, G_FILE_ERROR_NOENT,
                    _("The folder holds no tables."));
}

void stk_import_source_read(StkImportSource *source, const StkReadOptions *options)
{
    g_clear_pointer(&source->tables, g_ptr_array_unref);
    g_clear_error(&source->error);
    stk_read_log_clear(&source->log);
    if (g_file_test(source->path, G_FILE_TEST_IS_DIR))
        read_folder(source, options);
    else
        source->tables = stk_tables_from_file(source->path, options, &source->log, &source->error);
}

void stk_import_source_clear(StkImportSource *source)
{
    g_clear_pointer(&source->path, g_free);
    g_clear_pointer(&source->tables, g_ptr_array_unref);
    g_clear_pointer(&source->taken, g_hash_table_unref);
    g_clear_error(&source->error);
    stk_read_log_clear(&source->log);
}

int stk_import_source_kind(const StkImportSource *source, guint index, const StkCase *input,
                           const StkReadOptions *options)
{
    const StkTable *table = source->tables->pdata[index];
    const StkMappingRule *rule =
        source->path ? stk_mapping_find(options, -1, stk_table_name(table)) : NULL;
    if (rule)
        return stk_table_kind_find(rule->key);
    g_autofree char *name = g_ascii_strdown(stk_table_name(table), -1);
    int kind = stk_table_kind_find(name);
    if (kind < 0)
        kind = stk_table_guess_kind(table, input, options);
    return kind < 0 ? stk_table_kind_by_name(name) : kind;
}

static gboolean is_open(const StkImportSource *source, guint index)
{
    return stk_table_n_rows(source->tables->pdata[index]) > 0 &&
           !(source->taken && g_hash_table_contains(source->taken, GUINT_TO_POINTER(index)));
}

int stk_import_source_next(const StkImportSource *source, const StkCase *input,
                           const StkReadOptions *options)
{
    int next = -1, first_kind = STK_N_TABLES;
    for (guint i = 0; source->tables && i < source->tables->len; i++) {
        int kind = is_open(source, i) ? stk_import_source_kind(source, i, input, options) : -1;
        if (kind >= 0 && kind < first_kind) {
            first_kind = kind;
            next = (int)i;
        }
    }
    return next;
}

void stk_import_source_mark_taken(StkImportSource *source, guint index)
{
    if (!source->taken)
        source->taken = g_hash_table_new(NULL, NULL);
    g_hash_table_add(source->taken, GUINT_TO_POINTER(index));
}

static char *list_others(const StkImportSource *source, guint index)
{
    GString *names = g_string_new(NULL);
    for (guint i = 0; source->tables && i < source->tables->len; i++)
        if (i != index && is_open(source, i))
            g_string_append_printf(names, "%s“%s”", names->len ? ", " : "",
                                   stk_table_name(source->tables->pdata[i]));
    return g_string_free(names, names->len == 0);
}

/* Takes `place` off the front of each warning, which then begins with its row or column. */
static void shorten_places(GString *text, const char *place)
{
    g_autofree char *line_start = g_strconcat("\n", place, NULL);
    for (char *at; (at = strstr(text->str, line_start));) {
        gssize start = at + 1 - text->str;
        g_string_erase(text, start, (gssize)strlen(place));
        text->str[start] = g_ascii_toupper(text->str[start]);
    }
}

char *stk_import_source_describe(const StkImportSource *source, guint index, const char *outcome,
                                 const StkReadLog *log)
{
    g_autofree char *warnings = stk_describe_warnings(log, G_MAXUINT),
                    *others = list_others(source, index);
    GString *whole = g_string_new(outcome);
    if (warnings)
        g_string_append_printf(whole, "\n%s", warnings);
    if (others)
        g_string_append_printf(g_string_append_c(whole, '\n'), _("Not imported in this step: %s."),
                               others);
    /* The dialog names the file and the sheet already. */
    if (source->tables) {
        g_autofree char *place =
            g_strconcat(stk_table_source(source->tables->pdata[index]), ", ", NULL);
        shorten_places(whole, place);
    }
    if (source->path) {
        g_autofree char *name = g_filename_display_basename(source->path);
        g_string_replace(whole, source->path, name, 0);
    }
    return g_string_free(whole, FALSE);
}

gboolean stk_table_has_several_series(const StkTable *table, const StkCase *input,
                                      const StkReadOptions *options)
{
    g_autoptr(StkCase) read = stk_case_copy(input);
    g_auto(StkReadLog) log = {0};
    int count = 0;
    stk_case_merge_table(read, NULL, STK_TABLE_PERIODS, table, options, &log, NULL);
    for (guint i = 0; log.columns && i < log.columns->len; i++) {
        const StkColumnReport *column = log.columns->pdata[i];
        if (!*column->key)
            return FALSE;
        count += stk_field_takes_measure(column->field);
    }
    return count > 1;
}
