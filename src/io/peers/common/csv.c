#include "io/peers/common/csv.h"

#include "io/disk.h"
#include "io/table/cells.h"
#include "io/table/numbers.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#define MOST_TITLE_LINES 10

struct StkCsv {
    StkPeer *peer;
    StkTable *table;
    int first; /* the row below the headings */
    GHashTable *named, *folded;
    StkDecimalMark mark;
    gboolean knows_mark;
};

static char *find_entry(const char *folder, const char *name)
{
    g_autofree char *exact = g_build_filename(folder, name, NULL);
    if (g_file_test(exact, G_FILE_TEST_EXISTS))
        return g_steal_pointer(&exact);

    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *entry; dir && (entry = g_dir_read_name(dir));)
        if (g_ascii_strcasecmp(entry, name) == 0)
            return g_build_filename(folder, entry, NULL);
    return NULL;
}

char *stk_find_file(const char *folder, const char *relative)
{
    g_auto(GStrv) parts = g_strsplit_set(relative, "/\\", -1);
    char *path = g_strdup(*relative == '/' ? "/" : folder);

    for (char **part = parts; path && *part; part++) {
        g_autofree char *parent = path;
        path = find_entry(parent, *part);
    }
    return path;
}

gboolean stk_folder_has(const char *folder, const char *relative)
{
    g_autofree char *path = stk_find_file(folder, relative);
    return path != NULL;
}

static char folded(char c)
{
    return (char)(c == '_' || c == '-' ? ' ' : g_ascii_tolower(c));
}

static guint hash_folded(gconstpointer text)
{
    guint hash = 5381;
    for (const char *at = text; *at; at++)
        hash = 33 * hash + (guchar)folded(*at);
    return hash;
}

static gboolean equal_folded(gconstpointer a, gconstpointer b)
{
    const char *one = a, *other = b;
    while (*one && folded(*one) == folded(*other))
        one++, other++;
    return *one == *other;
}

/* Below any lines of title, which have one cell. */
static int find_headings(const StkTable *table, const char *key)
{
    for (int row = 0; row < MIN(stk_table_n_rows(table), MOST_TITLE_LINES); row++)
        if (stk_table_row_length(table, row) > 1 ||
            equal_folded(stk_table_cell(table, row, 0), key ? key : "name"))
            return row;
    return 0;
}

static void check_shape(StkCsv *csv, const char *key)
{
    int width = stk_csv_n_columns(csv);

    for (int column = 0; column < width; column++) {
        const char *heading = stk_csv_heading(csv, column);
        gpointer number = GINT_TO_POINTER(column + 1);
        if (!g_hash_table_insert(csv->named, (gpointer)heading, number) && *heading)
            stk_csv_fail(csv, -1, heading, _("Two columns have this heading."));
        g_hash_table_insert(csv->folded, (gpointer)heading, number);
    }
    if (key && stk_csv_column(csv, key) < 0)
        stk_csv_fail(csv, -1, NULL, _("The column “%s” is missing."), key);
    for (int row = 0; row < stk_csv_n_rows(csv); row++)
        if (stk_table_row_length(csv->table, csv->first + row) > width)
            stk_csv_fail(csv, row, NULL, _("This row has more cells than there are headings."));
    if (csv->table->cut_short)
        stk_csv_fail(csv, stk_csv_n_rows(csv) - 1, NULL,
                     _("The file ends too early. It may be cut off."));
}

static StkTable *read_table(StkPeer *peer, const char *path, GError **error)
{
    g_autoptr(GBytes) bytes = stk_read_file(path, error);
    if (!bytes)
        return NULL;
    peer->n_bytes += g_bytes_get_size(bytes);
    if (peer->n_bytes > STK_MAX_UNPACKED_BYTES) {
        g_set_error(error, STK_ERROR, STK_ERROR_LIMIT,
                    _("%s: The files together are larger than the limit of %d MiB."), peer->source,
                    STK_MAX_UNPACKED_BYTES >> 20);
        return NULL;
    }
    g_autoptr(GPtrArray) tables =
        stk_tables_from_bytes(bytes, path, NULL, &peer->options, peer->log, error);
    return tables ? g_ptr_array_steal_index(tables, 0) : NULL;
}

StkCsv *stk_csv_open(StkPeer *peer, const char *file, const char *key)
{
    g_autofree char *path = peer->error ? NULL : stk_find_file(peer->path, file);
    StkTable *table = path && g_file_test(path, G_FILE_TEST_IS_REGULAR)
                          ? read_table(peer, path, &peer->error)
                          : NULL;
    if (!table)
        return NULL;

    g_autoptr(StkCsv) csv = g_new(StkCsv, 1);
    *csv = (StkCsv){peer, table, find_headings(table, key) + 1,
                    g_hash_table_new(g_str_hash, g_str_equal),
                    g_hash_table_new(hash_folded, equal_folded)};
    check_shape(csv, key);
    return peer->error ? NULL : g_steal_pointer(&csv);
}

StkCsv *stk_csv_need(StkPeer *peer, const char *file, const char *key)
{
    StkCsv *csv = stk_csv_open(peer, file, key);
    if (!csv)
        stk_peer_fail(peer, STK_ERROR_INPUT, NULL, _("The file %s is missing."), file);
    return csv;
}

void stk_csv_free(StkCsv *csv)
{
    if (!csv)
        return;
    g_hash_table_unref(csv->named);
    g_hash_table_unref(csv->folded);
    stk_table_free(csv->table);
    g_free(csv);
}

int stk_csv_n_rows(const StkCsv *csv)
{
    return csv && !csv->peer->error ? stk_table_n_rows(csv->table) - csv->first : 0;
}

int stk_csv_n_columns(const StkCsv *csv)
{
    return csv ? stk_table_row_length(csv->table, csv->first - 1) : 0;
}

const char *stk_csv_heading(const StkCsv *csv, int column)
{
    return stk_csv_cell(csv, -1, column);
}

int stk_csv_column(const StkCsv *csv, const char *heading)
{
    int exact = stk_csv_named_column(csv, heading);
    return csv && exact < 0 ? GPOINTER_TO_INT(g_hash_table_lookup(csv->folded, heading)) - 1
                            : exact;
}

int stk_csv_named_column(const StkCsv *csv, const char *name)
{
    return csv ? GPOINTER_TO_INT(g_hash_table_lookup(csv->named, name)) - 1 : -1;
}

const char *stk_csv_cell(const StkCsv *csv, int row, int column)
{
    return csv ? stk_table_cell(csv->table, csv->first + row, column) : "";
}

const char *stk_csv_text(const StkCsv *csv, int row, const char *heading)
{
    return stk_csv_cell(csv, row, stk_csv_column(csv, heading));
}

double stk_csv_cell_number(StkCsv *csv, int row, int column, double fallback)
{
    const char *text = stk_csv_cell(csv, row, column);
    if (!*text)
        return fallback;

    char *end = NULL;
    double value = g_ascii_strtod(text, &end);
    gboolean is_plain =
        csv->table->separator == ',' && csv->peer->options.decimal_mark != STK_DECIMAL_COMMA;
    if (!*end && (is_plain || !isfinite(value)))
        return isnan(value) ? fallback : value;
    if (stk_text_is_missing(text) || stk_word_in(text, "NA|None"))
        return fallback;

    if (!csv->knows_mark)
        csv->mark = stk_table_choose_mark(csv->table, &csv->peer->options);
    csv->knows_mark = TRUE;
    GError *error = NULL;
    if (stk_table_number(csv->table, csv->first + row, column, csv->mark, &value, &error))
        return value;
    g_autofree char *place =
        stk_table_place(csv->table, csv->first + row, stk_csv_heading(csv, column));
    stk_read_log_ask(csv->peer->log, STK_QUESTION_DECIMAL_MARK, &error);
    stk_peer_take_error(csv->peer, place, error);
    return fallback;
}

double stk_csv_number(StkCsv *csv, int row, const char *heading, double fallback)
{
    return stk_csv_cell_number(csv, row, stk_csv_column(csv, heading), fallback);
}

double stk_csv_need_number(StkCsv *csv, int row, const char *heading)
{
    double value = stk_csv_number(csv, row, heading, NAN);
    if (isfinite(value))
        return value;
    if (stk_csv_column(csv, heading) < 0)
        stk_csv_fail(csv, -1, NULL, _("The column “%s” is missing."), heading);
    stk_csv_fail(csv, row, heading, _("A number is needed here."));
    return 0;
}

gboolean stk_csv_flag(StkCsv *csv, int row, const char *heading, gboolean fallback)
{
    const char *text = stk_csv_text(csv, row, heading);
    if (stk_word_in(text, "true|yes|false|no"))
        return stk_word_in(text, "true|yes");
    return stk_csv_number(csv, row, heading, fallback) != 0;
}

const char *stk_csv_bus(StkCsv *csv, int row, const char *heading)
{
    const char *name = stk_csv_text(csv, row, heading);
    /* A column of numbers with a gap in it comes back from pandas as 1.0, 2.0. */
    g_autofree char *whole =
        g_str_has_suffix(name, ".0") && !g_hash_table_contains(csv->peer->buses, name)
            ? g_strndup(name, strlen(name) - 2)
            : NULL;
    const StkBus *bus = whole ? g_hash_table_lookup(csv->peer->buses, whole) : NULL;

    if (bus)
        return bus->name;
    if (stk_csv_column(csv, heading) < 0)
        stk_csv_fail(csv, -1, NULL, _("The column “%s” is missing."), heading);
    else if (!g_hash_table_contains(csv->peer->buses, name))
        stk_csv_fail(csv, row, heading, _("There is no bus named “%s”."), name);
    return name;
}

void stk_csv_check_names(StkCsv *csv, int column)
{
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);

    for (int row = 0; row < stk_csv_n_rows(csv); row++) {
        const char *name = stk_csv_cell(csv, row, column);
        if (!*name)
            stk_csv_fail(csv, row, stk_csv_heading(csv, column), _("A name is needed here."));
        else if (!g_hash_table_add(seen, (gpointer)name))
            stk_csv_fail(csv, row, stk_csv_heading(csv, column), _("“%s” is listed twice."), name);
    }
}

gboolean stk_csv_fail(const StkCsv *csv, int row, const char *heading, const char *format, ...)
{
    if (!csv)
        return FALSE;

    va_list arguments;
    va_start(arguments, format);
    GError *error = g_error_new_valist(STK_ERROR, STK_ERROR_INPUT, format, arguments);
    va_end(arguments);
    g_autofree char *place = stk_table_place(csv->table, row < 0 ? -1 : csv->first + row, heading);
    return stk_peer_take_error(csv->peer, place, error);
}
