/* Which file or sheet holds which table of a case, and reading them all. */
#include "io/case/case-folder.h"

#include "io/case/case-size.h"
#include "io/case/grid.h"
#include "io/disk.h"
#include "io/fail.h"
#include "io/table/table-private.h"
#include "io/text/words.h"

#include <errno.h>

#define TABLE_EXTENSIONS "csv|tsv|txt|xlsx"
#define SPARE_ROWS 1000 /* for titles, headings and totals */
#define MOST_FILES_TRIED 50

/* What else people call the tables. */
static const char *const other_names[STK_N_TABLES] = {
    [STK_TABLE_SETTINGS] = "options|parameters|einstellungen",
    [STK_TABLE_UNITS] =
        ("unit|generators|generator|gen|gens|fleet|plants|powerplants|thermal|thermalunits|"
         "kraftwerke|centrales|unidades|generadores"),
    [STK_TABLE_PERIODS] = "period|load|loads|demand|forecast|timeseries|hours|last|demanda|carga",
    [STK_TABLE_AVAILABILITY] =
        ("outage|outages|outageplan|plannedoutages|maintenance|unavailability|"
         "deratings|revisionen|ausfalle|mantenimiento|indisponibilites"),
    [STK_TABLE_STORAGE] = "storages|batteries|speicher",
    [STK_TABLE_BUSES] = "bus|nodes|knoten|nudos",
    [STK_TABLE_LINES] = "line|branch|branches|transmissionlines|leitungen|lineas",
    [STK_TABLE_LINKS] = "link|hvdc|dclines|dclinks|ntc|transfercapacities",
};

/* A file of a folder, or a sheet of a workbook. */
typedef struct {
    char *name;            /* without an extension */
    char *source;          /* for messages */
    char *path;            /* NULL for a sheet */
    int rank;              /* among files of one name; 0 if it is no table */
    GPtrArray *sheets;     /* of a file that has been read */
    const StkTable *table; /* NULL until then */
    gboolean is_settled;
} Source;

typedef struct {
    StkCaseReading reading;
    GPtrArray *sources;
    Source *chosen[STK_N_TABLES];
    Source *transformers; /* more lines */
} Finder;

static gboolean is_required(StkTableKind kind)
{
    return kind == STK_TABLE_UNITS || kind == STK_TABLE_PERIODS;
}

static void source_free(gpointer data)
{
    Source *source = data;
    g_free(source->name);
    g_free(source->source);
    g_free(source->path);
    g_clear_pointer(&source->sheets, g_ptr_array_unref);
    g_free(source);
}

static void finder_init(Finder *finder, const StkReadOptions *options, StkPlaces *places,
                        StkReadLog *log)
{
    *finder = (Finder){.sources = g_ptr_array_new_with_free_func(source_free)};
    stk_case_reading_init(&finder->reading, stk_case_new(0), options, places, log);
}

static void finder_clear(Finder *finder)
{
    stk_case_free(finder->reading.input);
    stk_case_reading_clear(&finder->reading);
    g_ptr_array_unref(finder->sources);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Finder, finder_clear)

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
    g_autofree char *stem = table_stem(name),
                    *lower = g_strstrip(g_ascii_strdown(stem ? stem : name, -1));
    return stk_table_kind_find(lower);
}

int stk_table_kind_of_file(const char *basename)
{
    g_autofree char *stem = table_stem(basename);
    return stem ? kind_of_name(stem) : -1;
}

int stk_table_kind_by_name(const char *name)
{
    g_autofree char *stem = table_stem(name), *squashed = stk_squash(stem ? stem : name);
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        if (other_names[kind] && stk_word_in(squashed, other_names[kind]))
            return kind;
    return kind_of_name(name);
}

gboolean stk_name_means_transformers(const char *name)
{
    g_autofree char *stem = table_stem(name), *squashed = stk_squash(stem ? stem : name);
    return stk_word_in(squashed, "transformers|transformer|trafos|trafo|xfmr|xfmrs|transformatoren|"
                                 "transformadores|transformateurs");
}

/* Gives up early on a table that is far too long. The exact limit applies once it has been read. */
static gboolean guard_row_count(const StkTable *table, GError **error)
{
    int kind = kind_of_name(stk_table_name(table));
    return kind < 0 || stk_check_row_count(kind, table->n_filled_rows - SPARE_ROWS, error);
}

/* Of a workbook in a folder, the sheet that is mapped to the file's table, else the first. */
static const StkTable *choose_sheet(Finder *finder, const Source *source)
{
    for (guint i = 0; source->sheets->len > 1 && i < source->sheets->len; i++) {
        const StkTable *sheet = source->sheets->pdata[i];
        const StkMappingRule *rule =
            stk_case_reading_find_rule(&finder->reading, -1, stk_table_name(sheet));
        int kind = rule ? stk_table_kind_find(rule->key) : -1;
        if (kind >= 0 && (!finder->chosen[kind] || finder->chosen[kind] == source))
            return sheet;
    }
    return source->sheets->pdata[0];
}

static gboolean load(Finder *finder, Source *source, StkReadLog *log, GError **error)
{
    if (source->table && (!source->path || !log))
        return TRUE;
    g_autoptr(GBytes) bytes = stk_read_file(source->path, error);
    g_clear_pointer(&source->sheets, g_ptr_array_unref);
    source->sheets = bytes ? stk_tables_from_bytes(bytes, source->path, guard_row_count,
                                                   &finder->reading.options, log, error)
                           : NULL;
    source->table = source->sheets ? choose_sheet(finder, source) : NULL;
    for (guint i = 0; source->sheets && i < source->sheets->len; i++)
        if (source->sheets->pdata[i] != source->table &&
            stk_table_n_rows(source->sheets->pdata[i]) > 0)
            stk_read_log_warn(log,
                              _("%s: This sheet is ignored, because only one of the file is read. "
                                "To read it instead, map it to its table."),
                              stk_table_source(source->sheets->pdata[i]));
    return source->table != NULL;
}

static void choose(Finder *finder, Source *source, int kind)
{
    Source **slot = kind == STK_TABLE_LINES && stk_name_means_transformers(source->name)
                        ? &finder->transformers
                        : &finder->chosen[kind];
    source->is_settled = TRUE;
    if (*slot)
        stk_read_log_warn(finder->reading.log,
                          _("%s: This is ignored, because %s holds the table “%s”."),
                          source->source, (*slot)->source, stk_tables[kind].key);
    else
        *slot = source;
}

static void choose_by_rule(Finder *finder, Source *source)
{
    const StkMappingRule *rule = stk_case_reading_find_rule(&finder->reading, -1, source->name);
    g_autofree char *basename = source->path ? g_filename_display_basename(source->path) : NULL;
    if (!rule && basename)
        rule = stk_case_reading_find_rule(&finder->reading, -1, basename);
    source->is_settled = rule != NULL;
    if (rule && stk_table_kind_find(rule->key) >= 0)
        choose(finder, source, stk_table_kind_find(rule->key));
}

static void choose_by_name(Finder *finder, Source *source)
{
    if (source->rank > 0 && kind_of_name(source->name) >= 0)
        choose(finder, source, kind_of_name(source->name));
    else if (source->rank > 0 && stk_name_means_transformers(source->name))
        choose(finder, source, STK_TABLE_LINES);
}

static void adopt(Finder *finder, Source *source, int kind)
{
    choose(finder, source, kind);
    stk_read_log_warn(finder->reading.log, _("%s: This is read as the table “%s”."), source->source,
                      stk_tables[kind].key);
}

/* Another name for a table counts if the headings bear it out. */
static void choose_by_other_name(Finder *finder, Source *source)
{
    int kind = source->rank > 0 ? stk_table_kind_by_name(source->name) : -1;
    if (kind < 0 || finder->chosen[kind] || !load(finder, source, NULL, NULL))
        return;
    const StkReadOptions *options = &finder->reading.options;
    /* Outages that cannot be read in full are better refused than left out. */
    if (is_required(kind) || kind == STK_TABLE_AVAILABILITY
            ? stk_table_fits_kind(source->table, kind, options)
            : stk_table_guess_kind(source->table, NULL, options) == kind)
        adopt(finder, source, kind);
}

/* Any table stands in for a required one that is missing, if it has its headings. */
static void choose_by_headings(Finder *finder, Source *source)
{
    if (source->rank == 0 ||
        (finder->chosen[STK_TABLE_UNITS] && finder->chosen[STK_TABLE_PERIODS]) ||
        (source->path && finder->sources->len > MOST_FILES_TRIED) ||
        !load(finder, source, NULL, NULL))
        return;
    int kind = stk_table_guess_kind(source->table, NULL, &finder->reading.options);
    if (kind >= 0 && is_required(kind) && !finder->chosen[kind])
        adopt(finder, source, kind);
}

static void list_unused(Finder *finder, Source *source)
{
    if (!source->path && stk_table_n_rows(source->table) == 0)
        return;
    g_autofree char *squashed = stk_squash(source->name);
    int likely = source->rank > 0 ? stk_table_kind_by_name(source->name) : -1;
    for (int kind = 0; kind < STK_N_TABLES && source->rank > 0; kind++)
        if (stk_is_slip_for(squashed, stk_tables[kind].key))
            likely = kind;
    if (likely < 0 && source->rank > 0 &&
        (!source->path || finder->sources->len <= MOST_FILES_TRIED) &&
        load(finder, source, NULL, NULL))
        likely = stk_table_guess_kind(source->table, NULL, &finder->reading.options);
    if (likely >= 0 && !finder->chosen[likely])
        stk_read_log_warn(finder->reading.log,
                          _("%s: This table is ignored. Should it be called “%s”?"), source->source,
                          stk_tables[likely].key);
    else
        stk_read_log_warn(finder->reading.log,
                          source->path
                              ? _("%s: This file is not a part of the case and is ignored.")
                              : _("%s: This sheet is not a part of the case and is ignored."),
                          source->source);
}

static gboolean has_other_power(const Finder *finder)
{
    for (STK_EACH_TABLE(table))
        if (table->gives_power && finder->chosen[stk_table_kind(table)])
            return TRUE;
    return FALSE;
}

static gboolean choose_all(Finder *finder, const char *path, gboolean is_folder, GError **error)
{
    void (*const passes[])(Finder *, Source *) = {choose_by_rule, choose_by_name,
                                                  choose_by_other_name, choose_by_headings};
    for (gsize pass = 0; pass < G_N_ELEMENTS(passes); pass++)
        for (guint i = 0; i < finder->sources->len; i++)
            if (!((Source *)finder->sources->pdata[i])->is_settled)
                passes[pass](finder, finder->sources->pdata[i]);

    for (guint i = 0; i < finder->sources->len; i++)
        if (!((Source *)finder->sources->pdata[i])->is_settled)
            list_unused(finder, finder->sources->pdata[i]);

    g_autofree char *name = g_filename_display_name(path);
    for (int kind = 0; kind < STK_N_TABLES; kind++) {
        if (finder->chosen[kind] && !load(finder, finder->chosen[kind], finder->reading.log, error))
            return FALSE;
        if (finder->chosen[kind] || !is_required(kind) ||
            (kind == STK_TABLE_UNITS && has_other_power(finder)))
            continue;
        for (guint i = 0; finder->reading.log && i < finder->sources->len; i++)
            if (((Source *)finder->sources->pdata[i])->rank > 0)
                finder->reading.log->question = STK_QUESTION_MAPPING;
        return STK_BAD_INPUT(error,
                             is_folder
                                 ? _("%s: The folder has no file %s.csv, which a case needs.")
                                 : _("%s: The workbook has no sheet “%s”, which a case needs."),
                             name, stk_tables[kind].key);
    }
    return TRUE;
}

static StkCase *read_sources(Finder *finder, const char *path, gboolean is_folder, GError **error)
{
    const StkTable *tables[STK_N_TABLES] = {NULL};
    if (!choose_all(finder, path, is_folder, error))
        return NULL;
    for (int kind = 0; kind < STK_N_TABLES; kind++)
        tables[kind] = finder->chosen[kind] ? finder->chosen[kind]->table : NULL;
    if (finder->transformers && !load(finder, finder->transformers, finder->reading.log, error))
        return NULL;
    if (finder->transformers && stk_table_n_rows(finder->transformers->table) > 1)
        *(tables[STK_TABLE_LINES] ? &finder->reading.transformers : &tables[STK_TABLE_LINES]) =
            finder->transformers->table;
    return stk_case_reading_take_all(&finder->reading, tables, error)
               ? g_steal_pointer(&finder->reading.input)
               : NULL;
}

static int compare_files(gconstpointer a, gconstpointer b)
{
    const Source *first = *(Source *const *)a, *second = *(Source *const *)b;
    return first->rank != second->rank ? second->rank - first->rank
                                       : strcmp(first->path, second->path);
}

/* Of several files for one table, a CSV file wins. */
static int rank_of_file(const char *basename, const char *stem)
{
    g_autofree char *lower = g_ascii_strdown(stem, -1), *proper = g_strconcat(lower, ".csv", NULL);
    return 1 + (g_ascii_strcasecmp(basename, proper) == 0) + g_str_equal(basename, proper);
}

StkCase *stk_folder_read(const char *folder, const StkReadOptions *options, StkPlaces *places,
                         StkReadLog *log, GError **error)
{
    g_autoptr(GDir) directory = g_dir_open(folder, 0, NULL);
    if (!directory) {
        stk_fail_to_read(folder, errno, error);
        return NULL;
    }
    g_auto(Finder) finder;
    finder_init(&finder, options, places, log);
    for (const char *basename; (basename = g_dir_read_name(directory));) {
        /* Hidden files and a spreadsheet's locks are not the user's. */
        if (*basename == '.' || g_str_has_prefix(basename, "~$"))
            continue;
        Source *source = g_new0(Source, 1);
        char *stem = table_stem(basename);
        source->path = g_build_filename(folder, basename, NULL);
        source->source = g_filename_display_name(source->path);
        source->rank = stem ? rank_of_file(basename, stem) : 0;
        source->name = stem ? stem : g_filename_display_name(basename);
        g_ptr_array_add(finder.sources, source);
    }
    g_ptr_array_sort(finder.sources, compare_files);
    return read_sources(&finder, folder, TRUE, error);
}

StkCase *stk_workbook_read(GBytes *bytes, const char *path, const StkReadOptions *options,
                           StkPlaces *places, StkReadLog *log, GError **error)
{
    g_autoptr(GPtrArray) sheets =
        stk_tables_from_bytes(bytes, path, guard_row_count, options, log, error);
    if (!sheets)
        return NULL;
    g_auto(Finder) finder;
    finder_init(&finder, options, places, log);
    for (guint i = 0; i < sheets->len; i++) {
        const StkTable *sheet = sheets->pdata[i];
        Source source = {g_strdup(stk_table_name(sheet)), g_strdup(stk_table_source(sheet)),
                         .rank = 1, .table = sheet};
        g_ptr_array_add(finder.sources, g_memdup2(&source, sizeof source));
    }
    return read_sources(&finder, path, FALSE, error);
}
